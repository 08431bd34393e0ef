"""Functions that are not analytic: sizes, signs, roundings, extremes, and the parts of a complex number."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction

from zrpsym.terms.domain import NONNEGATIVE, POSITIVE
from zrpsym.terms.expr import PI, ZERO, Expr, number, when
from zrpsym.terms.functions.record import Ball, Call, Enclosed, Knowledge, Signed
from zrpsym.terms.functions.trigonometric import Atan2, Sin


class Abs(Call):
    label, spellings, tex, sympy, numpy, sign = "abs", ("Abs",), r"\left|#1\right|", "Abs", "numpy.abs", NONNEGATIVE
    enclose, exactly = staticmethod(abs), staticmethod(lambda x: abs(x))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_abs(analytic=True)

    def slope(self, position: int = 0) -> Expr:
        return self.argument / self


class Sign(Call):
    label, spellings, numpy, keeps_sign, jumps, real_only = "sign", ("sgn",), "numpy.sign", True, True, True
    enclose, exactly = staticmethod(lambda x: x.sgn()), staticmethod(lambda x: (x > 0) - (x < 0))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_sgn(analytic=True)

    def definition(self) -> Expr:
        return when(self.argument, 1, when(-self.argument, -1, 0))

    def slope(self, position: int = 0) -> Expr:
        return 0 / self.argument


class Floor(Call):
    label, tex, numpy, jumps, real_only = "floor", r"\left\lfloor #1\right\rfloor", "numpy.floor", True, True
    enclose, exactly = staticmethod(lambda x: x.floor()), staticmethod(lambda x: math.floor(x))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_floor(analytic=True)

    def slope(self, position: int = 0) -> Expr:
        return 0 / Sin(PI * self.argument)

    def rewritten(self, known: Knowledge) -> Expr | None:
        x = self.argument
        if (value := known.floor(x)) is not None:
            return number(value)
        whole = known.whole_part(x)
        return None if whole is ZERO else whole + Floor(x - whole)

    def signs(self, known: Knowledge) -> int:
        side = known.signs(self.argument)
        return side & ~POSITIVE | (NONNEGATIVE if side & POSITIVE else 0)

    def bounds(self, known: Signed) -> Iterator[Enclosed]:
        x = self.argument
        parts = next((n for n in range(2, 13) if known.is_integer(n * x)), None)
        yield Enclosed(x - 1 + Fraction(1, parts), x, (False, False)) if parts else Enclosed(x - 1, x, (True, False))
        if not known.signs(1 - x) & POSITIVE:
            yield Enclosed(number(1), None, (False, False))


class Ceiling(Call):
    label, spellings, tex, numpy = "ceiling", ("ceil",), r"\left\lceil #1\right\rceil", "numpy.ceil"
    jumps, real_only = True, True
    enclose, exactly = staticmethod(lambda x: x.ceil()), staticmethod(lambda x: math.ceil(x))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_ceil(analytic=True)

    def definition(self) -> Expr:
        return -Floor(-self.argument)


class Max(Call):
    label, arity, spellings, tex, sympy, numpy, real_only = "max", 2, ("Max",), r"\max", "Max", "numpy.maximum", True
    enclose, exactly = staticmethod(lambda a, b: a.max(b)), staticmethod(lambda a, b: max(a, b))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_max(balls[1], analytic=True)

    def definition(self) -> Expr:
        a, b = self.args
        return (a + b + Abs(a - b)) / 2


class Min(Call):
    label, arity, spellings, tex, sympy, numpy, real_only = "min", 2, ("Min",), r"\min", "Min", "numpy.minimum", True
    enclose, exactly = staticmethod(lambda a, b: a.min(b)), staticmethod(lambda a, b: min(a, b))

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball:
        return balls[0].real_min(balls[1], analytic=True)

    def definition(self) -> Expr:
        a, b = self.args
        return (a + b - Abs(a - b)) / 2


class ComplexPart(Call):
    """Its definition is the one for a real argument."""

    @classmethod
    def holomorphic(cls, *balls: Ball) -> None:
        return None

    def continued(self) -> Expr | None:
        return None


class Re(ComplexPart):
    label, spellings, tex, numpy = "re", ("Re",), r"\operatorname{Re}", "numpy.real"
    enclose = staticmethod(lambda x: x.real)

    def definition(self) -> Expr:
        return self.argument


class Im(ComplexPart):
    label, spellings, tex, numpy = "im", ("Im",), r"\operatorname{Im}", "numpy.imag"
    enclose = staticmethod(lambda x: x.imag)

    def definition(self) -> Expr:
        return 0 * self.argument


class Conj(ComplexPart):
    label, spellings, sympy, numpy = "conj", ("conjugate",), "conjugate", "numpy.conj"
    enclose = staticmethod(lambda x: 2 * x.real - x)

    def definition(self) -> Expr:
        return self.argument


class Arg(ComplexPart):
    label, tex, numpy, jumps = "arg", r"\arg", "numpy.angle", True
    enclose = staticmethod(lambda x: Atan2.enclose(x.imag, x.real))

    def divisors(self) -> tuple[Expr, ...]:
        return (self.argument,)

    def definition(self) -> Expr:
        return Atan2(ZERO, self.argument)
