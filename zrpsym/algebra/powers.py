"""Exponentials, logarithms and roots as generators. No rule fires before its sign is proved."""

from __future__ import annotations

from fractions import Fraction
from math import prod

from flint import fmpz

from zrpsym import limits
from zrpsym.algebra.generators import Generator
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Poly, Ratio, factored, fraction, product, variables
from zrpsym.algebra.signals import NeedSign, NotReal, Restart
from zrpsym.terms.domain import NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE
from zrpsym.terms.expr import Expr, Symbol, number
from zrpsym.terms.functions import exp, log

#: An exponential whose power would be higher than this is a generator of its own.
_HIGHEST_POWER, _FINEST_ROOT = 20_000, 1000


class Powers:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self._exponentials: dict[str, Ratio] = {}
        self._logarithms: dict[str, Ratio] = {}

    def exp(self, exponent: Ratio) -> Ratio:
        """exp(c m + ...) = exp(m)^c ..., over the monomials m."""
        key = exponent.key()
        if key not in self._exponentials:
            self._exponentials[key] = self._exp(exponent)
        return self._exponentials[key]

    def _exp(self, exponent: Ratio) -> Ratio:
        result = self.ring.one
        for c, unit in self.ring.summands(exponent):
            logarithm = self.ring.single(unit.num) if unit.den.is_one() else None
            if logarithm and logarithm.kind == "log" and logarithm.inner and c.denominator <= _FINEST_ROOT:
                result *= self.root(logarithm.inner, c, logarithm.meaning)
                continue
            meaning = exp(self.ring.written(unit))
            root = self.ring.root_for(meaning, c, _HIGHEST_POWER)
            if not root:
                unit, c = unit.scaled(abs(c)), c / abs(c)
                meaning = exp(self.ring.written(unit))
                root = self.ring.layout.roots.get(meaning, 1)
            generator = Generator("exp", meaning, POSITIVE, root, unit.scaled(Fraction(1, root)))
            result *= self.ring.adjoin(meaning, generator) ** int(c * root)
        return self.ring.reduced(result)

    def log(self, value: Ratio, source: Expr) -> Ratio:
        """The logarithm of a non-zero value, as a sum over its factors."""
        key = value.key()
        if key not in self._logarithms:
            factors = self._nonnegative_factors(value, source)
            self._prefer_quotient(factors)
            self._logarithms[key] = self._sum_of_logs(factors, source)
        return self._logarithms[key]

    def log_of_positive(self, monomials: Ratio) -> Ratio:
        source = log(self.ring.expression(monomials))
        return self._sum_of_logs(self._nonnegative_factors(monomials, source), source)

    def root(self, value: Ratio, exponent: Fraction, source: Expr) -> Ratio:
        """A rational power, factor by factor. For a negative exponent the value must be non-zero."""
        if exponent.denominator == 1:
            return value ** int(exponent)
        if value.is_zero():
            return value
        limits.EXPONENT.check(abs(int(exponent)))
        if exponent.denominator > _FINEST_ROOT and self.field.exact_sign(value) == POSITIVE:
            return self.exp(self.log(value, source).scaled(exponent))
        result = self.ring.one
        for factor, n in self._nonnegative_factors(value, source, exponent):
            result *= self._root_of_factor(factor, n * exponent)
        return self.ring.reduced(result)

    def alternating(self, exponent: Poly) -> Ratio:
        """(-1)^exponent, for a polynomial in integers with integer coefficients."""
        result = self.ring.one
        for c, monomial in self.ring.terms(exponent):
            if c % 2 and monomial.is_one():
                result = -result
            elif c % 2:
                plain = product([self.ring.variable(slot) for slot in variables(monomial)])  # n^2 is odd if n is
                meaning = number(-1) ** self.ring.polynomial(plain.num)
                result *= self.ring.adjoin(meaning, Generator("parity", meaning, NONZERO), (2, self.ring.one.num))
        return result

    def _nonnegative_factors(self, value: Ratio, source: Expr, power: Fraction | None = None) -> list[tuple[Poly, int]]:
        """The value as a product of powers of primes and polynomials, each proved to be >= 0.

        With `power`, a factor is left as it is where only even powers of it occur before and after.
        """
        (top, above), (bottom, below) = factored(value.num), factored(value.den)
        constant, factors = top / bottom, []
        for factor, n in above + [(factor, -n) for factor, n in below]:
            even = power is not None and n % 2 == 0 and n * power % 2 == 0
            if not even and self.field.side(self.ring.whole(factor)) & NEGATIVE:
                factor, constant = -factor, -constant if n % 2 else constant
            factors.append((factor, n))
        if constant < 0:
            for factor, n in factors:  # where one of them is zero, a root is real after all
                if n > 0 and self.field.signs.of(factor) & NULL:
                    raise NeedSign(self.ring.polynomial(factor), self.field.signs.of(factor), exactly=True)
            raise NotReal(source)
        for whole, direction in ((constant.numerator, 1), (constant.denominator, -1)):
            factors += [(self.ring.constant(prime).num, direction * n) for prime, n in _primes(whole)]
        return factors

    def _prefer_quotient(self, factors: list[tuple[Poly, int]]) -> None:
        """On meeting log(c p/q), make c p/q a generator: its powers can then be compared with 1."""
        scale = prod(fraction(factor.leading_coefficient()) ** n for factor, n in factors if factor.is_constant())
        factors = [(factor, n) for factor, n in factors if not factor.is_constant()]
        generators = [(self.ring.single(factor), n) for factor, n in factors]
        if len(generators) != 2 or not all(
            g and isinstance(g.meaning, Symbol) and g.kind == "symbol" for g, _ in generators
        ):
            return
        pair = sorted(((g.meaning, Fraction(n, g.root)) for g, n in generators if g), key=lambda item: -item[1])
        (top, m), (bottom, n) = pair
        quotients = self.ring.layout.quotients
        unused = all(part.symbols.isdisjoint([top.value, bottom.value]) for item in quotients.items() for part in item)
        fitting = m == -n and (m == 1 or scale == 1) and unused
        if fitting and all(self.field.signs.of(factor) == POSITIVE for factor, _ in factors):
            quotients[top] = bottom / scale
            raise Restart

    def _sum_of_logs(self, factors: list[tuple[Poly, int]], source: Expr) -> Ratio:
        return sum((self._log_of_factor(factor, source).scaled(n) for factor, n in factors), self.ring.zero)

    def _log_of_factor(self, factor: Poly, source: Expr) -> Ratio:
        generator, root = self.ring.single(factor), 1
        if generator and generator.kind == "exp" and generator.inner:
            return generator.inner
        if generator and generator.kind == "root" and generator.inner:
            return self._log_of_factor(generator.inner.num, source).scaled(Fraction(1, generator.root))
        if parts := self.field.angles.as_square(factor):
            return self._log_of_factor(parts[0], source).scaled(2) - self._log_of_factor(parts[1], source)
        if generator and generator.kind == "symbol":
            factor, root = factor**generator.root, generator.root
        meaning = log(self.ring.polynomial(factor))
        known = self.ring.find(meaning) or self._log_by_conjugate(factor, source)
        known = known or self.ring.adjoin(meaning, Generator("log", meaning, inner=self.ring.whole(factor)))
        return known.scaled(Fraction(1, root))

    def _log_by_conjugate(self, factor: Poly, source: Expr) -> Ratio | None:
        """log f = log(f g) - log g, where log g is a generator and f g is free of roots."""
        if "root" in self.ring.kinds(factor):
            for slot, other in list(self.ring.generators.items()):
                if other.kind == "log" and other.inner:
                    norm = self.ring.reduce(factor * other.inner.num)
                    if not norm.is_zero() and "root" not in self.ring.kinds(norm):
                        return self.log(self.ring.whole(norm), source) - self.ring.variable(slot)
        return None

    def _root_of_factor(self, factor: Poly, exponent: Fraction) -> Ratio:
        value, generator = self.ring.whole(factor), self.ring.single(factor)
        if exponent.denominator == 1:
            return value ** int(exponent)
        if generator and generator.kind in ("symbol", "exp", "root"):
            self.ring.refine(generator.meaning, generator.root * exponent.denominator)
        if parts := self.field.angles.as_square(factor):
            return self._root_of_factor(parts[0], 2 * exponent) * self._root_of_factor(parts[1], -exponent)
        meaning = self.ring.polynomial(factor)
        root = self.ring.layout.roots.setdefault(meaning, exponent.denominator)
        if root % exponent.denominator:
            self.ring.refine(meaning, exponent.denominator)
        sign = NONNEGATIVE if self.field.signs.of(factor) & NULL else POSITIVE
        variable = self.ring.adjoin(("root", meaning), Generator("root", meaning, sign, root, value), (root, factor))
        whole, rest = divmod(int(exponent * root), root)
        return value**whole * variable**rest


def _primes(n: int) -> list[tuple[int, int]]:
    """Factors of n with multiplicities. A large cofactor stays whole, which loses proofs but never adds one."""
    if n.bit_length() > 20_000:
        return [(n, 1)]
    factors = fmpz(n).factor() if n.bit_length() <= 110 else fmpz(n).factor_smooth(15, 0)
    return [(int(prime), int(power)) for prime, power in factors]
