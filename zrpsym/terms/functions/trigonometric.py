"""The trigonometric functions and their inverses."""

from __future__ import annotations

from zrpsym.terms.domain import NONNEGATIVE, Relation, relation
from zrpsym.terms.expr import IMAGINARY_UNIT, PI, Expr, number, when
from zrpsym.terms.functions.exponential import Log, OfReciprocal, Sqrt
from zrpsym.terms.functions.record import Call, PowerSeries, call


def _unit_interval(x: Expr) -> tuple[Relation, ...]:
    return relation(x, ">=", -1), relation(x, "<=", 1)


class Sin(Call):
    label, tex, numpy, inverse = "sin", r"\sin", "numpy.sin", "asin"
    enclose = staticmethod(lambda x: x.sin())

    def slope(self, position: int = 0) -> Expr:
        return Cos(self.argument)

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(number(-1) ** n * self.argument ** (2 * n + 1) / call("factorial", 2 * n + 1))


class Cos(Call):
    label, tex, numpy, inverse = "cos", r"\cos", "numpy.cos", "acos"
    enclose = staticmethod(lambda x: x.cos())

    def slope(self, position: int = 0) -> Expr:
        return -Sin(self.argument)

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(number(-1) ** n * self.argument ** (2 * n) / call("factorial", 2 * n))


class Tan(Call):
    label, tex, numpy, inverse = "tan", r"\tan", "numpy.tan", "atan"
    enclose = staticmethod(lambda x: x.tan())

    def divisors(self) -> tuple[Expr, ...]:
        return (Cos(self.argument),)

    def definition(self) -> Expr:
        return Sin(self.argument) / Cos(self.argument)


class Cot(Call):
    label, tex, inverse = "cot", r"\cot", "acot"
    enclose = staticmethod(lambda x: x.cot())

    def divisors(self) -> tuple[Expr, ...]:
        return (Sin(self.argument),)

    def definition(self) -> Expr:
        return Cos(self.argument) / Sin(self.argument)


class Sec(Call):
    label, tex, inverse = "sec", r"\sec", "asec"
    enclose = staticmethod(lambda x: x.sec())

    def divisors(self) -> tuple[Expr, ...]:
        return (Cos(self.argument),)

    def definition(self) -> Expr:
        return 1 / Cos(self.argument)


class Csc(Call):
    label, spellings, tex, inverse = "csc", ("cosec",), r"\csc", "acsc"
    enclose = staticmethod(lambda x: x.csc())

    def divisors(self) -> tuple[Expr, ...]:
        return (Sin(self.argument),)

    def definition(self) -> Expr:
        return 1 / Sin(self.argument)


class Sinc(Call):
    """sin(x)/x, and 1 at 0."""

    label = "sinc"
    enclose = staticmethod(lambda x: x.sinc())

    def definition(self) -> Expr:
        x = self.argument
        return when(call("abs", x), Sin(x) / x, 1)

    def slope(self, position: int = 0) -> Expr:
        x = self.argument
        return when(call("abs", x), (Cos(x) - self) / x, 0)


class Asin(Call):
    label, spellings, tex = "asin", ("arcsin",), r"\operatorname{arcsin}"
    numpy, inverse, keeps_sign, disputed_cut = "numpy.arcsin", "sin", True, True
    enclose, cuts = staticmethod(lambda x: x.asin()), staticmethod(lambda x: [1 - x, 1 + x])

    def real_where(self) -> tuple[Relation, ...]:
        return _unit_interval(self.argument)

    def definition(self) -> Expr:
        x = self.argument
        return 2 * Atan(x / (1 + Sqrt(1 - x**2)))

    def continued(self) -> Expr:
        x = self.argument
        return -IMAGINARY_UNIT * Log(IMAGINARY_UNIT * x + Sqrt(1 - x**2))

    def slope(self, position: int = 0) -> Expr:
        return 1 / Sqrt(1 - self.argument**2)

    def series(self, n: Expr) -> PowerSeries:
        weight = call("factorial", 2 * n) / (number(4) ** n * call("factorial", n) ** 2 * (2 * n + 1))
        return PowerSeries(weight * self.argument ** (2 * n + 1), self.real_where())


class Acos(Call):
    label, spellings, tex = "acos", ("arccos",), r"\operatorname{arccos}"
    numpy, inverse, sign, disputed_cut = "numpy.arccos", "cos", NONNEGATIVE, True
    enclose, cuts = staticmethod(lambda x: x.acos()), staticmethod(lambda x: [1 - x, 1 + x])

    def real_where(self) -> tuple[Relation, ...]:
        return _unit_interval(self.argument)

    def definition(self) -> Expr:
        return PI / 2 - Asin(self.argument)


class Atan(Call):
    label, spellings, tex = "atan", ("arctan",), r"\operatorname{arctan}"
    numpy, inverse, keeps_sign, disputed_cut = "numpy.arctan", "tan", True, True
    enclose, cuts = staticmethod(lambda x: x.atan()), staticmethod(lambda x: [1 + x * x])

    def continued(self) -> Expr:
        turned = IMAGINARY_UNIT * self.argument
        return IMAGINARY_UNIT * (Log(1 - turned) - Log(1 + turned)) / 2

    def slope(self, position: int = 0) -> Expr:
        return 1 / (1 + self.argument**2)

    def series(self, n: Expr) -> PowerSeries:
        x = self.argument
        return PowerSeries(number(-1) ** n * x ** (2 * n + 1) / (2 * n + 1), _unit_interval(x))


class Acot(OfReciprocal):
    label, inverse, of = "acot", "cot", Atan


class Asec(OfReciprocal):
    label, inverse, of = "asec", "sec", Acos


class Acsc(OfReciprocal):
    label, inverse, of = "acsc", "csc", Asin


class Atan2(Call):
    """atan2(y, x) is the angle of the point (x, y), in (-pi, pi]. The origin has none."""

    label, arity, numpy, jumps, real_only = "atan2", 2, "numpy.arctan2", True, True
    enclose = staticmethod(lambda y, x: type(x).atan2(y, x) + 0 / (abs(x) + abs(y)))

    def divisors(self) -> tuple[Expr, ...]:
        y, x = self.args
        return (x**2 + y**2,)

    def definition(self) -> Expr:
        y, x = self.args
        on_axis = when(y, PI / 2, -PI / 2 + 0 / y)
        return when(x, Atan(y / x), when(-x, Atan(y / x) + when(-y, -PI, PI), on_axis))

    def slope(self, position: int = 0) -> Expr:
        y, x = self.args
        return (-y if position else x) / (x**2 + y**2) + 0 / (x + Sqrt(x**2 + y**2))
