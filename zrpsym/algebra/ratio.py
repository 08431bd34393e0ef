"""Quotients of FLINT polynomials, in lowest terms."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from itertools import compress, count
from math import comb, prod
from typing import Any, TypeAlias

from flint import fmpq

from zrpsym import limits

Poly: TypeAlias = Any  # flint.fmpq_mpoly
Factored: TypeAlias = tuple[Fraction, list[tuple[Poly, int]]]

#: Past these a polynomial is treated as if it were irreducible, which loses proofs but never adds one.
_FACTOR_DEGREE, _FACTOR_TERMS, _TAME = 400, 5_000, 30_000
#: Factors do not depend on what the variables stand for, so those of small polynomials serve every later proof.
_FACTORED: dict[tuple[int, str], Factored] = {}
_REMEMBERED, _REMEMBERED_TERMS = 10_000, 100


class Ratio:
    """num/den with den monic. Whoever builds one vouches that den is non-zero at every point considered."""

    __slots__ = ("den", "num")

    def __init__(self, num: Poly, den: Poly) -> None:
        self.num, self.den = num, den

    @staticmethod
    def cancelled(num: Poly, den: Poly) -> Ratio:
        if den.is_one():
            return Ratio(num, den)
        common = _gcd(num, den) * den.leading_coefficient()
        return Ratio(num, den) if common.is_one() else Ratio(num / common, den / common)

    def __add__(self, other: Ratio) -> Ratio:
        if self.den == other.den:
            return Ratio.cancelled(self.num + other.num, self.den)
        common = _gcd(self.den, other.den)
        if common.is_one():
            return Ratio(_times(self.num, other.den) + _times(other.num, self.den), _times(self.den, other.den))
        mine, theirs = self.den / common, other.den / common
        num = _times(self.num, theirs) + _times(other.num, mine)
        if num.is_zero():
            return Ratio(num, common / common)
        shared = _gcd(num, common)  # nothing else can cancel
        return Ratio(num / shared, _times(self.den / shared, theirs))

    def __neg__(self) -> Ratio:
        return Ratio(-self.num, self.den)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        if self.den.is_one() and other.den.is_one():
            return Ratio(_times(self.num, other.num), self.den)
        if len(self.den) == len(other.den) == 1:
            return Ratio.cancelled(_times(self.num, other.num), self.den * other.den)
        a, b = Ratio.cancelled(self.num, other.den), Ratio.cancelled(other.num, self.den)
        num = _times(a.num, b.num)
        return Ratio.cancelled(num, a.den) if num.is_zero() else Ratio(num, _times(a.den, b.den))

    def __pow__(self, n: int) -> Ratio:
        if n == 1:
            return self
        limits.EXPONENT.check(abs(n))
        base = self if n >= 0 else self.inverse()
        return Ratio(_power(base.num, abs(n)), _power(base.den, abs(n)))

    def inverse(self) -> Ratio:
        lead = self.num.leading_coefficient()
        return Ratio(self.den / lead, self.num / lead)

    def scaled(self, factor: Fraction | int) -> Ratio:
        num = self.num * fmpq(factor.numerator, factor.denominator)
        return Ratio(num, self.den) if factor else Ratio.cancelled(num, self.den)

    def is_zero(self) -> bool:
        return bool(self.num.is_zero())

    def rational(self) -> Fraction | None:
        """The value, if it is a rational number."""
        if self.is_zero():
            return Fraction(0)
        return fraction(self.num.leading_coefficient()) if self.num.is_constant() and self.den.is_one() else None

    def key(self) -> str:
        return f"{self.num}|{self.den}"


def total(terms: list[Ratio]) -> Ratio:
    return reduce(Ratio.__add__, terms)


def product(factors: list[Ratio]) -> Ratio:
    return reduce(Ratio.__mul__, factors)


def _gcd(a: Poly, b: Poly) -> Poly:
    """A monic common divisor: the greatest, unless dividing by that could make a sparse polynomial huge."""
    if len(a) > 1 and len(b) > 1 and not (_is_tame(a) and _is_tame(b)):
        return a / a.leading_coefficient() if a == b else a.term_content().gcd(b.term_content())
    return a.gcd(b)


def _is_tame(poly: Poly) -> bool:
    return poly.total_degree() < 40 or prod(int(n) // 4 for n in poly.degrees() if n > 8) < _TAME


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def _times(a: Poly, b: Poly) -> Poly:
    if len(a) * len(b) > limits.POLYNOMIAL_SIZE.most:
        limits.POLYNOMIAL_SIZE.check(min(len(a) * len(b) / 20, _box(a, b)))  # terms merge in a product, up to a point
    return a * b


def _box(a: Poly, b: Poly) -> int:
    return prod(int(m + n + 1) for m, n in zip(a.degrees(), b.degrees(), strict=True))


def _power(base: Poly, n: int) -> Poly:
    if n > 2 or len(base) > 100:
        terms = 1
        if len(base) > 1:
            terms = prod(int(degree) * n + 1 for degree in base.degrees())
            if min(n, len(base)) < 200:
                terms = min(terms, comb(n + len(base) - 1, n))
            limits.POLYNOMIAL_SIZE.check(terms)
        bits = n * (max((c.height_bits() for c in base.coeffs()), default=0) + len(base).bit_length() - 2)
        limits.NUMBER_SIZE.check(max(bits, bits * terms / 200))
        limits.EXPONENT.check(int(base.total_degree()) * n / 10)
    return base**n


def variables(poly: Poly) -> list[int]:
    """The slots of the generators that occur, newest generator first."""
    return list(compress(count(), poly.degrees())) if poly else []


def coefficients(poly: Poly, slot: int) -> list[Poly]:
    """The coefficients of the powers 0, 1, ... of one generator."""
    variable, found = poly.context().gen(slot), []
    while not poly.is_zero():
        poly, rest = divmod(poly, variable)
        found.append(rest)
    return found


def factored(poly: Poly) -> Factored:
    """A constant and factors with multiplicities, whose product is the non-zero polynomial.

    The factors have coprime integer coefficients, and the leading one is positive.
    """
    if poly.is_constant():
        return fraction(poly.leading_coefficient()), []
    if len(poly) > _REMEMBERED_TERMS:
        return _factored(poly)
    key = poly.context().nvars(), str(poly)
    if key not in _FACTORED:
        if len(_FACTORED) > _REMEMBERED:
            _FACTORED.clear()
        _FACTORED[key] = _factored(poly)
    return _FACTORED[key]


def _factored(poly: Poly) -> Factored:
    content, context = poly.term_content(), poly.context()
    factors = [] if content.is_one() else [(context.gen(i), int(n)) for i, n in enumerate(content.degrees()) if n]
    if len(poly) > 1:
        factors += _factors(poly / content)
    lead = poly.leading_coefficient()
    for factor, n in factors:
        lead /= factor.leading_coefficient() ** n
    return fraction(lead), factors


def _factors(poly: Poly) -> list[tuple[Poly, int]]:
    """FLINT's factoring is slow to start, and a polynomial that is linear in some generator needs only a gcd."""
    if poly.is_constant():
        return []
    degrees = poly.degrees()
    if 1 in degrees:
        common = _gcd(poly, poly.derivative(degrees.index(1)))
        return [(_primitive(poly / common), 1), *_factors(common)]
    if poly.total_degree() > _FACTOR_DEGREE or len(poly) > _FACTOR_TERMS or not _is_tame(poly):
        return [(_primitive(poly), 1)]
    return [(factor, int(power)) for factor, power in poly.factor()[1]]


def _primitive(poly: Poly) -> Poly:
    numbers = poly.coeffs()
    content = abs(reduce(fmpq.gcd, numbers))
    return poly / (content if numbers[0] > 0 else -content)
