"""Sums of reciprocal powers: the digamma function, the zeta functions and the polylogarithms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache

from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import ONE, PI, ZERO, Expr, Number, Removable, add, number, when
from zrpsym.terms.functions.exponential import Log, Sqrt, log
from zrpsym.terms.functions.gamma import HALF, Factorial, Gamma, ReciprocalGamma
from zrpsym.terms.functions.record import Ball, Call, Enclosed, Knowledge, PowerSeries, Signed, is_whole, stepped
from zrpsym.terms.functions.trigonometric import Cos, Cot, Sin

#: Closed forms are written out up to this order, and shifts up to this many steps.
_HIGHEST, _FARTHEST = 100, 2000
TWO = number(2)


@cache
def bernoulli(n: int) -> Fraction:
    """With B_1 = -1/2."""
    return -sum((math.comb(n + 1, k) * bernoulli(k) for k in range(n)), Fraction()) / (n + 1) if n else Fraction(1)


def _order(s: Expr, known: Knowledge) -> int | None:
    value = known.rational(s)
    return int(value) if value is not None and value.denominator == 1 and abs(value) <= _HIGHEST else None


def _is_whole_number(s: Expr) -> bool:
    return isinstance(s, Number) and s.value.denominator == 1


def _unless_zero(divisor: Expr, form: Expr) -> Expr:
    """A form that may have poles where the function has none, but only where the divisor is zero."""
    return Removable(divisor) * divisor * form


def _shifted(at: Callable[[Expr], Expr], term: Callable[[Expr], Expr], x: Expr, steps: int) -> Expr:
    """f(x), if f(x) = term(x) + f(x + 1)."""
    return at(x + steps) + add(term(x + j) for j in range(steps)) - add(term(x + j) for j in range(steps, 0))


def _two_sided(s: int, x: Expr) -> Expr:
    """The sum of (x + n)^-s over all integers n. It is pi cot(pi x) for s = 1, and each follows by differentiation."""
    weights = [Fraction(0), Fraction(1)]  # of the powers of the cotangent
    for order in range(1, s):
        padded = [Fraction(0), *(n * weight for n, weight in enumerate(weights)), Fraction(0), Fraction(0)]
        weights = [(padded[n] + padded[n + 2]) / order for n in range(len(weights) + 1)]
    return PI**s * add(weight * Cot(PI * x) ** n for n, weight in enumerate(weights) if weight)


class Digamma(Call):
    label = "digamma"
    enclose = staticmethod(lambda x: x.digamma())

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.argument),)

    def slope(self, position: int = 0) -> Expr:
        return HurwitzZeta(TWO, self.argument)

    def rewritten(self, known: Knowledge) -> Expr | None:
        x, value = self.argument, known.rational(self.argument)
        if value is None and (n := known.multiple(Digamma, x)) > 1:
            return log(n) + add(Digamma((x + j) / n) for j in range(n)) / n
        if value is None and not known.is_integer(x) and known.is_mirrored(Digamma, x):
            return _unless_zero(Sin(PI * x), Digamma(1 - x) - _two_sided(1, x))
        steps = known.steps_up(Digamma, x) if value is None else 1 - math.ceil(value)
        if 0 < abs(steps) <= _FARTHEST:
            return _shifted(Digamma, lambda y: -1 / y, x, steps)
        if value is None or steps or not 1 < (q := value.denominator) <= 12:
            return None
        waves = (Cos(2 * j * value * PI) * Log(Sin(j * PI / q)) for j in range(1, (q + 1) // 2))  # Gauss's theorem
        return Digamma(ONE) - log(2 * q) - _two_sided(1, x) / 2 + 2 * add(waves)

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        for x, step in ((self.argument, 0), (self.argument - 1, 1)):
            if known.signs(x) == POSITIVE:
                leading = Log(x) + (step - HALF) / x
                yield Enclosed(leading - 1 / (2 * x), leading)
                yield Enclosed(leading - 1 / (12 * x**2), leading)


class Harmonic(Call):
    """1 + 1/2 + ... + 1/n."""

    label = "harmonic"
    enclose = staticmethod(lambda n: (n + 1).digamma() - type(n)(1).digamma())

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.argument + 1),)

    def definition(self) -> Expr:
        return Digamma(self.argument + 1) - Digamma(ONE)


class Polygamma(Call):
    """The m-th derivative of the digamma function."""

    label, arity = "polygamma", 2

    @staticmethod
    def enclose(m: Ball, x: Ball) -> Ball:
        if not (is_whole(m) and m.real >= 0):
            return type(x)("nan")
        return x.digamma() if m.is_zero() else -m.cos_pi() * (m + 1).gamma() * HurwitzZeta.enclose(m + 1, x)

    def real_where(self) -> tuple[Relation, ...]:
        return relation(self.args[0], "integer"), relation(self.args[0], ">=")

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.argument),)

    def slope(self, position: int = 0) -> Expr | None:
        m, x = self.args
        return Polygamma(m + 1, x) if position else None

    def rewritten(self, known: Knowledge) -> Expr:
        m, x = map(known.tidy, self.args)
        return (
            -(number(-1) ** m) * Factorial(m) * HurwitzZeta(known.tidy(m + 1), x)
            if known.is_positive(m)
            else Digamma(x)
        )


class Zeta(Call):
    label, tex = "zeta", r"\zeta"
    enclose = staticmethod(lambda s: s.zeta())

    def divisors(self) -> tuple[Expr, ...]:
        return (self.argument - 1,)

    def rewritten(self, known: Knowledge) -> Expr | None:
        s, n = self.argument, _order(self.argument, known)
        if n is not None and n <= 0:
            return number((-1) ** -n * bernoulli(1 - n) / (1 - n))
        if n is not None:
            return None if n % 2 else abs(bernoulli(n)) / (2 * math.factorial(n)) * (2 * PI) ** n
        if known.is_integer(s / 2) and known.signs(s) == NEGATIVE:
            return ZERO
        if known.rational(s) != HALF and known.has_met(Zeta(1 - s)):
            mirrored = 2 * (2 * PI) ** (s - 1) * Sin(PI * s / 2) * Gamma(1 - s) * Zeta(1 - s)
            return _unless_zero(s * ReciprocalGamma(1 - s), mirrored)
        return None

    def signs(self, known: Knowledge) -> int:
        s = self.argument
        return known.signs(s - 1) & ~NULL if known.signs(s) == POSITIVE else ANY

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        s = self.argument
        if known.signs(s - 1) == POSITIVE:
            yield from (Enclosed(low, s / (s - 1)) for low in (ONE, 1 / (s - 1)))


class HurwitzZeta(Call):
    """The sum of (a + n)^-s over n >= 0, continued in s."""

    label, arity, spellings, tex, sympy = "hurwitz_zeta", 2, ("zeta",), r"\zeta", "zeta"
    cuts = staticmethod(lambda s, a: [] if is_whole(s) else [a])

    @staticmethod
    def enclose(s: Ball, a: Ball) -> Ball:
        steps = 1 - int(float(a.real)) if is_whole(s) and -_FARTHEST < a.real < 0 else 0  # Arb wants a real a > 0
        return s.zeta(a + steps) + sum((a + j) ** -s for j in range(steps))

    def real_where(self) -> tuple[Relation, ...]:
        s, a = self.args
        return () if _is_whole_number(s) and s.value > 0 else (relation(a, ">"),)

    def divisors(self) -> tuple[Expr, ...]:
        s, a = self.args
        return s - 1, ReciprocalGamma(a)

    def slope(self, position: int = 0) -> Expr | None:
        s, a = self.args
        return -s * HurwitzZeta(stepped(s, 1), a) if position else None

    def rewritten(self, known: Knowledge) -> Expr | None:
        s, a = known.tidy(self.args[0]), self.argument
        order, value, family = _order(s, known), known.rational(a), (HurwitzZeta, s)
        if order is not None and order <= 0:
            m = 1 - order
            return -add(math.comb(m, k) * bernoulli(k) * a ** (m - k) for k in range(m + 1)) / m
        if value is None and (n := known.multiple(family, a)) > 1:
            return number(n) ** -s * add(HurwitzZeta(s, (a + j) / n) for j in range(n))
        if value is None and order and not known.is_integer(a) and known.is_mirrored(family, a):
            return _unless_zero(Sin(PI * a), _two_sided(order, a) - (-1) ** order * HurwitzZeta(s, 1 - a))
        steps = known.steps_up(family, a) if value is None else 1 - math.ceil(value)
        if 0 < abs(steps) <= _FARTHEST:
            return _shifted(lambda y: HurwitzZeta(s, y), lambda y: y**-s, a, steps)
        return None if value is None or steps else _hurwitz_at_rational(s, order, value)

    def signs(self, known: Knowledge) -> int:
        s, a = self.args
        return (
            POSITIVE
            if known.signs(s - 1) == POSITIVE and (known.signs(a) == POSITIVE or known.is_integer(s / 2))
            else ANY
        )

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        s, a = self.args
        if known.signs(s - 1) == known.signs(a) == POSITIVE:
            integral = a ** (1 - s) / (s - 1)
            yield Enclosed(integral + a**-s / 2, integral + a**-s)


def _hurwitz_at_rational(s: Expr, order: int | None, a: Fraction) -> Expr | None:
    """For 0 < a <= 1. The values at the fractions with denominator q add up to a multiple of zeta(s)."""
    q, mirror = a.denominator, HurwitzZeta(s, number(1 - a))
    if q in (1, 2, 3, 4, 6):
        total = math.prod((1 - number(p) ** -s for p in (2, 3) if q % p == 0), start=number(q) ** s * Zeta(s))
        if q <= 2:
            return total
        if order and order % 2:
            return (total + _two_sided(order, number(a))) / 2
        return total - mirror if a > HALF else None
    return _two_sided(order, number(a)) - (-1) ** order * mirror if order and a > HALF else None


class Polylog(Call):
    """The sum of z^n/n^s over n >= 1, continued in z."""

    label, arity, tex, disputed_cut = "polylog", 2, r"\operatorname{Li}_{#1}(#2)", True
    enclose = staticmethod(
        lambda s, z: s.zeta() if z == 1 and s.real > 1 else z.polylog(s) + (0 if s.real > 1 else 0 / (1 - z))
    )
    cuts = staticmethod(lambda s, z: [1 - z])

    def real_where(self) -> tuple[Relation, ...]:
        s, z = self.args
        if isinstance(s, Number):
            return (relation(z, "<=" if s.value > 1 else "!=" if s.value <= 0 and _is_whole_number(s) else "<", 1),)
        return relation(z, "<=", 1), relation(when(1 - z, 1, s - 1), ">")

    def slope(self, position: int = 0) -> Expr | None:
        s, z = self.args
        return Polylog(stepped(s, -1), z) / z + 0 / (1 - z) if position else None

    def series(self, n: Expr) -> PowerSeries:
        s, z = self.args
        return PowerSeries(z ** (n + 1) / (n + 1) ** s, (relation(z, ">", -1), relation(z, "<", 1)))

    def rewritten(self, known: Knowledge) -> Expr | None:
        s, z = known.tidy(self.args[0]), self.argument
        order, value = _order(s, known), known.rational(z)
        if order is not None and order <= 1:
            return -Log(1 - z) if order == 1 else _geometric_moment(-order, z)
        if value in (0, 1):
            return Zeta(s) if value else ZERO
        if value == -1 and not known.signs(s - 1) & NULL:
            return (TWO ** (1 - s) - 1) * Zeta(s)
        if value == HALF and order in (2, 3):
            two = log(2)
            return PI**2 / 12 - two**2 / 2 if order == 2 else 7 * Zeta(s) / 8 - PI**2 * two / 12 + two**3 / 6
        for others, form in _polylog_relations(s, z, order, known):
            if all(known.has_met(Polylog(s, other)) for other in others):
                return form
        return None

    def signs(self, known: Knowledge) -> int:
        s, z = self.args
        return known.signs(z) if not known.signs(s) & NEGATIVE and not known.signs(1 - z) & NEGATIVE else ANY

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        s, z = self.args
        if known.signs(s - 1) == POSITIVE and not (known.signs(1 - z) | known.signs(1 + z)) & NEGATIVE:
            yield Enclosed(z - z**2 * (Zeta(s) - 1), z + z**2 * (Zeta(s) - 1), (False, False))


def _geometric_moment(m: int, z: Expr) -> Expr:
    """The sum of n^m z^n over n >= 1, through the Eulerian numbers."""
    eulerian = (sum((-1) ** j * math.comb(m + 1, j) * (k + 1 - j) ** m for j in range(k + 1)) for k in range(m or 1))
    return add(count * z ** (k + 1) for k, count in enumerate(eulerian)) / (1 - z) ** (m + 1)


def _polylog_relations(s: Expr, z: Expr, order: int | None, known: Knowledge) -> Iterator[tuple[list[Expr], Expr]]:
    """Forms of Li_s(z) that hold here, each with the other arguments that it needs."""
    side, is_below_one = known.signs(z), known.signs(1 - z) == POSITIVE
    if is_below_one and known.signs(1 + z) == POSITIVE:
        yield [-z, z**2], TWO ** (1 - s) * Polylog(s, z**2) - Polylog(s, -z)
        if not side & NEGATIVE:
            yield [Sqrt(z), -Sqrt(z)], TWO ** (s - 1) * (Polylog(s, Sqrt(z)) + Polylog(s, -Sqrt(z)))
    if order == 2 and is_below_one:
        yield [z / (z - 1)], -Polylog(s, z / (z - 1)) - Log(1 - z) ** 2 / 2
        if side == POSITIVE:
            yield [1 - z], PI**2 / 6 - Log(z) * Log(1 - z) - Polylog(s, 1 - z)
    if order and side == NEGATIVE:
        terms = (
            Polylog(number(k), -ONE) * Log(-z) ** (order - k) / math.factorial(order - k)
            for k in range(2, order + 1, 2)
        )
        yield [1 / z], 2 * add(terms) - Log(-z) ** order / math.factorial(order) - (-1) ** order * Polylog(s, 1 / z)
