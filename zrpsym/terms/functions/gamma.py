"""The Gamma function, and the factorials and binomial coefficients that are made of it.

All of them reduce to 1/Gamma, which has no poles: its shifts and its multiplication formula divide by nothing.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from zrpsym.terms.domain import ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import ONE, PI, ZERO, Expr, Removable, mul, number
from zrpsym.terms.functions.exponential import Cosh, Exp, Log, Sinh, Sqrt
from zrpsym.terms.functions.record import Ball, Call, Enclosed, Knowledge, Signed, call, is_whole
from zrpsym.terms.functions.trigonometric import Sin

HALF = Fraction(1, 2)
#: Products are written out up to this many factors if those are numbers, and up to the second if they are not.
LONGEST_EXACT, _LONGEST = 5000, 60


def rising(a: Fraction, k: int) -> Fraction | None:
    """a (a + 1) ... (a + k - 1), or its continuation to k < 0."""
    product = Fraction(math.prod(a + j for j in range(min(k, 0), max(k, 0))))
    return product if k >= 0 else 1 / product if product else None


def _rising(a: Expr, k: int) -> Expr:
    return mul(a + j for j in range(k)) / mul(a + j for j in range(k, 0))


def _count(k: Fraction | None, most: int) -> int | None:
    return int(k) if k is not None and k.denominator == 1 and abs(k) <= most else None


def _factorial(n: Fraction) -> int | None:
    return math.factorial(int(n)) if n >= 0 and _count(n, LONGEST_EXACT) is not None else None


class ReciprocalGamma(Call):
    label, sympy = "rgamma", ""
    enclose = staticmethod(lambda x: x.rgamma())
    exactly = staticmethod(lambda x: 0 if x <= 0 and x % 1 == 0 else (n := _factorial(x - 1)) and Fraction(1, n))

    def slope(self, position: int = 0) -> Expr:
        return -self * call("digamma", self.argument)

    def rewritten(self, known: Knowledge) -> Expr | None:
        x, family = self.argument, ReciprocalGamma
        if (value := known.rational(x)) is not None:
            return _at_rational(value)
        if known.is_integer(x) and not known.signs(x) & POSITIVE:
            return ZERO
        if (halves := _count(known.rational(2 * call("re", x)), _LONGEST)) is not None:
            steps = (2 - halves) // 2  # onto one of the two lines on which its modulus is known
            return family(x + steps) * _rising(x, steps) if steps else None
        if (n := known.multiple(family, x)) > 1:
            parts = mul(family((x + j) / n) for j in range(n))
            return (2 * PI) ** Fraction(n - 1, 2) * number(n) ** (HALF - x) * parts
        if not known.is_integer(x) and known.is_mirrored(family, x):
            return Sin(PI * x) / PI * Removable(family(known.tidy(1 - x)))
        steps = known.steps_up(family, x)
        return family(x + steps) * _rising(x, steps) if steps else None

    def modulus(self, known: Knowledge) -> Expr | None:
        x, y = call("re", self.argument), PI * call("im", self.argument)
        if known.rational(x) == HALF:
            return Sqrt(Cosh(y) / PI)
        if known.rational(x) == 1 and known.is_positive(y**2):
            return Sqrt(Sinh(y) / y)
        return call("abs", self) if known.signs(x) == POSITIVE or not known.signs(y) & NULL else None

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        """Stirling's formula and its first correction, for Gamma(x) and for (x - 1)!."""
        if known.is_integer(self.argument):
            yield Enclosed(ZERO, ONE, (known.signs(self.argument) == POSITIVE, False))
        for x, factor in ((self.argument - 1, self.argument - 1), (self.argument, ONE)):
            if x.symbols and known.signs(x) == POSITIVE:
                stirling = Sqrt(x / (2 * PI)) * Exp(x - x * Log(x)) / factor
                yield Enclosed(stirling * Exp(-1 / (12 * x)), stirling)

    def signs(self, known: Knowledge) -> int:
        x = self.argument
        if known.signs(x) == POSITIVE:
            return POSITIVE
        if known.is_integer(x) or not known.signs(x) & NEGATIVE:
            return NONNEGATIVE
        sign = NONZERO if known.is_fractional(x) else ANY
        return sign & known.signs(Sin(PI * x)) if known.signs(1 - x) == POSITIVE else sign


def _at_rational(x: Fraction) -> Expr | None:
    """1/Gamma(x), through its values in (0, 1/2) at denominators that are odd or a multiple of 4."""
    steps, family = math.ceil(x) - 1, ReciprocalGamma
    if x <= 0 and x.denominator == 1:
        return ZERO
    if abs(steps) > LONGEST_EXACT:
        return None
    if steps and (ratio := rising(x - steps, steps)):
        return family(number(x - steps)) / ratio
    if x in (1, HALF):
        return ONE if x == 1 else 1 / Sqrt(PI)
    if x.denominator % 4 == 2:
        return family(number(2 * x)) * number(2) ** (2 * x - 1) / (Sqrt(PI) * family(number(x + HALF)))
    return Sin(PI * x) / (PI * family(number(1 - x))) if x > HALF else None


class Gamma(Call):
    label, spellings, tex, sympy = "Gamma", (), r"\Gamma", "gamma"
    enclose, exactly = staticmethod(lambda x: x.gamma()), staticmethod(lambda x: _factorial(x - 1))

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.argument),)

    def definition(self) -> Expr:
        return 1 / ReciprocalGamma(self.argument)

    def slope(self, position: int = 0) -> Expr:
        return self * call("digamma", self.argument)


class LogGamma(Call):
    label, spellings, real_only = "loggamma", ("lgamma", "gammaln"), True
    enclose = staticmethod(lambda x: x.lgamma())

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball | None:
        return balls[0].lgamma() if balls[0].real > 0 else None

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">"),)

    def definition(self) -> Expr:
        return Log(Gamma(self.argument)) + 0 * Log(self.argument)

    def slope(self, position: int = 0) -> Expr:
        return call("digamma", self.argument)


class Factorial(Call):
    label, tex = "factorial", "#1!"
    enclose, exactly = staticmethod(lambda n: (n + 1).gamma()), staticmethod(lambda n: _factorial(n))

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.argument + 1),)

    def definition(self) -> Expr:
        return Gamma(self.argument + 1)


class Beta(Call):
    label, arity, spellings, sympy = "Beta", 2, ("beta",), "beta"
    enclose = staticmethod(lambda a, b: a.gamma() * b.gamma() * (a + b).rgamma())

    def divisors(self) -> tuple[Expr, ...]:
        return tuple(map(ReciprocalGamma, self.args))

    def definition(self) -> Expr:
        a, b = self.args
        return Gamma(a) * Gamma(b) * ReciprocalGamma(a + b)


class Pochhammer(Call):
    """a (a + 1) ... (a + k - 1) for a whole k, and Gamma(a + k)/Gamma(a) for any other."""

    label, arity, spellings, sympy = "pochhammer", 2, ("rf",), "RisingFactorial"

    @staticmethod
    def enclose(a: Ball, k: Ball) -> Ball:
        if is_whole(k):
            return a.rising(k) if k.real >= 0 else 1 / (a + k).rising(-k)
        return (a + k).gamma() * a.rgamma()

    @staticmethod
    def exactly(*values: Fraction) -> Fraction | None:
        k = _count(values[1], LONGEST_EXACT)
        return None if k is None else rising(values[0], k)

    def slope(self, position: int = 0) -> Expr:
        a, k = self.args
        return self * (call("digamma", a + k) - (ZERO if position else call("digamma", a)))

    def rewritten(self, known: Knowledge) -> Expr:
        a, k = self.args
        if (count := _count(known.rational(k), _LONGEST)) is not None:
            return _rising(a, count)
        if known.is_integer(a) and known.is_integer(k) and not known.is_positive(a):
            return number(-1) ** k * Gamma(1 - a) * ReciprocalGamma(1 - a - k)
        return ReciprocalGamma(a) * Removable(ReciprocalGamma(known.tidy(a + k)))


class Binomial(Call):
    """n (n - 1) ... (n - k + 1)/k! for a whole k >= 0, and n!/(k! (n - k)!) for any other.

    That is 0 for a whole k < 0, unless n is a negative integer too: there authors differ, and it has no value.
    """

    label, arity, spellings, tex = "binomial", 2, ("binom",), r"\binom{#1}{#2}"

    @staticmethod
    def enclose(n: Ball, k: Ball) -> Ball:
        if is_whole(k) and k.real >= 0:
            return (n - k + 1).rising(k) * (k + 1).rgamma()
        return (n + 1).gamma() * (k + 1).rgamma() * (n - k + 1).rgamma()

    @staticmethod
    def exactly(*values: Fraction) -> Fraction | int | None:
        n, k = values[0], _count(values[1], LONGEST_EXACT)
        if k is None or k < 0:
            return 0 if k is not None and (n >= 0 or n.denominator > 1) else None
        return (
            math.comb(int(n), k) if n >= 0 and n % 1 == 0 else (rising(n - k + 1, k) or Fraction()) / math.factorial(k)
        )

    def slope(self, position: int = 0) -> Expr:
        n, k = self.args
        rest = call("digamma", n - k + 1)
        return self * (rest - call("digamma", k + 1) if position else call("digamma", n + 1) - rest)

    def rewritten(self, known: Knowledge) -> Expr:
        n, k = self.args
        if (count := _count(known.rational(k), _LONGEST)) is not None and count >= 0:
            return mul(n - j for j in range(count)) / math.factorial(count)
        below = ReciprocalGamma(k + 1) * ReciprocalGamma(n - k + 1)
        if known.is_integer(n) and known.is_integer(k):
            is_negated = not known.is_positive(n + 1) and known.is_positive(k + 1)
            return number(-1) ** k * Binomial(k - n - 1, k) if is_negated else Gamma(n + 1) * below
        return Removable(ReciprocalGamma(known.tidy(n + 1))) * below
