"""The error functions, Bessel functions and Lambert's W."""

from __future__ import annotations

import math
from collections.abc import Iterator

from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import IMAGINARY_UNIT, ONE, PI, ZERO, Expr, Number, add, number, when
from zrpsym.terms.functions.exponential import Cosh, Exp, Log, Sinh, Sqrt, exp
from zrpsym.terms.functions.gamma import HALF, Factorial, ReciprocalGamma
from zrpsym.terms.functions.piecewise import Abs, Im, Re
from zrpsym.terms.functions.record import Call, Enclosed, Knowledge, PowerSeries, Signed, is_whole, stepped
from zrpsym.terms.functions.trigonometric import Cos, Sin
from zrpsym.terms.trees import walk

#: A recurrence is run for at most this many steps.
_FARTHEST = 24


class _ErrorFunction(Call):
    """2/sqrt(pi) times the integral of exp(`growth` t^2) from 0."""

    growth: int
    keeps_sign = True

    def slope(self, position: int = 0) -> Expr:
        return 2 * Exp(self.growth * self.argument**2) / Sqrt(PI)

    def series(self, n: Expr) -> PowerSeries:
        power = number(self.growth) ** n * self.argument ** (2 * n + 1)
        return PowerSeries(2 * power / (Sqrt(PI) * Factorial(n) * (2 * n + 1)))

    def rewritten(self, known: Knowledge) -> Expr | None:
        x = self.argument
        if known.rational(x) == 0:
            return ZERO
        if known.rational(Re(x)) == 0:
            return IMAGINARY_UNIT * (Erfi if self.growth < 0 else Erf)(Im(x))
        return -type(self)(-x) if known.is_negated(x) else None


class Erf(_ErrorFunction):
    label, growth = "erf", -1
    enclose = staticmethod(lambda x: x.erf())

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        yield Enclosed(-ONE, ONE)
        if known.signs(self.argument) == POSITIVE:
            yield Enclosed(ZERO, ONE)
            yield Enclosed(1 - Exp(-(self.argument**2)) / (Sqrt(PI) * self.argument), ONE)


class Erfi(_ErrorFunction):
    label, growth = "erfi", 1
    enclose = staticmethod(lambda x: x.erfi())


class Erfc(Call):
    label, sign = "erfc", POSITIVE
    enclose = staticmethod(lambda x: x.erfc())

    def definition(self) -> Expr:
        return 1 - Erf(self.argument)


class _Bessel(Call):
    """Of order nu at z. Unless the order is whole, z must be positive."""

    arity = 2
    growth: int  # the sign between the terms of its series
    halves: tuple[type[Call], type[Call]]  # sqrt(pi z/2) times its values at the orders -1/2 and 1/2
    cuts = staticmethod(lambda nu, z: [] if is_whole(nu) else [z])

    def real_where(self) -> tuple[Relation, ...]:
        nu, z = self.args
        if isinstance(nu, Number):
            return () if nu.value.denominator == 1 else (relation(z, ">"),)
        return (relation(when(z, 1, -(Sin(PI * nu) ** 2)), ">="),)

    def _at(self, step: int) -> Expr:
        nu, z = self.args
        return type(self)(stepped(nu, step), z)

    def slope(self, position: int = 0) -> Expr | None:
        return (self._at(-1) + self.growth * self._at(1)) / 2 if position else None

    def series(self, n: Expr) -> PowerSeries:
        nu, z = self.args
        power = number(self.growth) ** n * (z / 2) ** (2 * n + nu)
        is_entire = isinstance(nu, Number) and nu.value.denominator == 1 and nu.value >= 0
        return PowerSeries(power * ReciprocalGamma(n + nu + 1) / Factorial(n), () if is_entire else (relation(z, ">"),))

    def rewritten(self, known: Knowledge) -> Expr | None:
        (nu, z), function = self.args, type(self)
        if known.is_integer(nu):
            if known.is_negated(nu):
                return number(self.growth) ** nu * function(-nu, z)
            if known.rational(z) == 0:
                return when(Abs(nu), 0, 1)
            if known.rational(Re(z)) == 0:
                return IMAGINARY_UNIT**nu * (BesselI if self.growth < 0 else BesselJ)(nu, Im(z))
            if known.is_negated(z):
                return number(-1) ** nu * function(nu, -z)
        if (order := known.rational(nu)) in (-HALF, HALF):
            return Sqrt(2 / PI) / Sqrt(z) * self.halves[order == HALF](z)
        steps = math.floor(known.offset(nu) + HALF)
        if steps in (0, 1) or abs(steps) > _FARTHEST:
            return None
        if not known.is_positive(Abs(z)):
            return function(nu, ZERO)
        return self._run(steps)

    def _run(self, steps: int) -> Expr:
        """By f(nu - 1) = 2 nu f(nu)/z + growth f(nu + 1), from the two orders nearest to 0."""
        (nu, z), low, high = self.args, self._at(-steps), self._at(1 - steps)
        for j in range(1, steps):
            low, high = high, self.growth * (low - 2 * (nu - steps + j) * high / z)
        for j in range(0, steps, -1):
            low, high = 2 * (nu - steps + j) * low / z + self.growth * high, low
        return high if steps > 0 else low


class BesselI(_Bessel):
    label, spellings, growth, halves = "besseli", ("BesselI",), 1, (Cosh, Sinh)
    enclose = staticmethod(lambda nu, z: z.bessel_i(nu))

    def signs(self, known: Knowledge) -> int:
        nu, z = self.args
        is_positive = known.signs(z) == known.signs(nu + 1) == POSITIVE
        return POSITIVE if is_positive or known.rational(nu) == 0 else ANY

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        nu, z = self.args
        if known.rational(nu) == 0:
            yield Enclosed(1 + z**2 / 4, Cosh(z), (False, False))
        elif known.signs(z) == known.signs(nu + HALF) == POSITIVE:
            first = (z / 2) ** nu * ReciprocalGamma(nu + 1)
            yield Enclosed(first, first * Cosh(z))


class BesselJ(_Bessel):
    label, spellings, growth, halves = "besselj", ("BesselJ",), -1, (Cos, Sin)
    enclose = staticmethod(lambda nu, z: z.bessel_j(nu))

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        if known.is_integer(self.args[0]) or not known.signs(self.args[0]) & NEGATIVE:
            yield Enclosed(-ONE, ONE, (False, False))
        nu, z = self.args
        if known.signs(z) == known.signs(nu + HALF) == POSITIVE:
            first = (z / 2) ** nu * ReciprocalGamma(nu + 1)
            yield Enclosed(-first, first)
            wave = Sqrt(2 / (PI * z)) * Cos(z - PI * (2 * nu + 1) / 4)
            error = 5 * (nu**2 + HALF**2) / (4 * z * Sqrt(z))  # I. Krasikov, LMS J. Comput. Math. 17 (2014) 209
            yield Enclosed(wave - error, wave + error)


class LambertW(Call):
    """The w >= -1 for which w exp(w) is the argument."""

    label, spellings, sympy, keeps_sign = "lambertw", ("LambertW",), "LambertW", True
    enclose, cuts = staticmethod(lambda x: x.lambertw()), staticmethod(lambda x: [x + type(x)(-1).exp()])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">=", -exp(-1)),)

    def slope(self, position: int = 0) -> Expr:
        return Exp(-self) / (1 + self)

    def series(self, n: Expr) -> PowerSeries:
        x = self.argument
        return PowerSeries((-n - 1) ** n * x ** (n + 1) / Factorial(n + 1), (relation(Abs(x), "<", exp(-1)),))

    def rewritten(self, known: Knowledge) -> Expr | None:
        x = known.tidy(self.argument)
        parts = list(walk(x))
        exponent = add(part.argument for part in parts if isinstance(part, Exp))
        logarithms = (m * part for part in parts if isinstance(part, Log) for m in (1, 2, HALF))
        for w in (sign * guess for guess in (exponent, *logarithms) for sign in (1, -1)):
            if known.rational(w * Exp(w) - x) == 0 and not known.signs(w + 1) & NEGATIVE:
                return w
        return None

    def vanishing(self) -> Expr:
        return self * Exp(self) - self.argument

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        x = self.argument
        yield Enclosed(-ONE, x, (not known.signs(x + exp(-1)) & NULL, not known.signs(x) & NULL))
        if known.signs(x) == POSITIVE:
            yield Enclosed(x / (1 + x), Log(1 + x))
