"""Exponentials, logarithms, square roots and the hyperbolic functions."""

from __future__ import annotations

from fractions import Fraction

from zrpsym.terms.domain import NONNEGATIVE, POSITIVE, Relation, relation
from zrpsym.terms.expr import Expr, Operand, number
from zrpsym.terms.functions.record import Call, PowerSeries, call


class Exp(Call):
    label, tex, numpy, inverse, sign = "exp", r"\exp", "numpy.exp", "log", POSITIVE
    enclose = staticmethod(lambda x: x.exp())

    def slope(self, position: int = 0) -> Expr:
        return self

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(self.argument**n / call("factorial", n))


class Log(Call):
    label, spellings, tex, numpy, inverse = "log", ("ln",), r"\log", "numpy.log", "exp"
    enclose, cuts = staticmethod(lambda x: x.log()), staticmethod(lambda x: [x])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">"),)

    def slope(self, position: int = 0) -> Expr:
        return 1 / self.argument

    def series(self, n: Expr) -> PowerSeries:
        x = self.argument
        return PowerSeries(-((1 - x) ** (n + 1)) / (n + 1), (relation(x, ">"), relation(x, "<=", 2)))


class Sqrt(Call):
    label, tex, numpy, sign, keeps_sign = "sqrt", r"\sqrt{#1}", "numpy.sqrt", NONNEGATIVE, True
    enclose, cuts = staticmethod(lambda x: x.sqrt()), staticmethod(lambda x: [x])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">="),)

    def definition(self) -> Expr:
        return self.argument ** Fraction(1, 2)

    def slope(self, position: int = 0) -> Expr:
        return 1 / (2 * self)


class Expm1(Call):
    label, sympy, numpy, keeps_sign = "expm1", "", "numpy.expm1", True
    enclose = staticmethod(lambda x: x.expm1())

    def definition(self) -> Expr:
        return Exp(self.argument) - 1


class Log1p(Call):
    label, sympy, numpy, keeps_sign = "log1p", "", "numpy.log1p", True
    enclose, cuts = staticmethod(lambda x: x.log1p()), staticmethod(lambda x: [1 + x])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">", -1),)

    def definition(self) -> Expr:
        return Log(1 + self.argument)


class _LogToBase(Call):
    base: int
    cuts = staticmethod(lambda x: [x])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">"),)

    def definition(self) -> Expr:
        return Log(self.argument) / log(self.base)


class Log2(_LogToBase):
    label, sympy, numpy, base = "log2", "", "numpy.log2", 2
    enclose = staticmethod(lambda x: x.log() / type(x)(2).log())


class Log10(_LogToBase):
    label, sympy, numpy, base = "log10", "", "numpy.log10", 10
    enclose = staticmethod(lambda x: x.log() / type(x)(10).log())


class Sinh(Call):
    label, tex, numpy, inverse, keeps_sign = "sinh", r"\sinh", "numpy.sinh", "asinh", True
    enclose = staticmethod(lambda x: x.sinh())

    def definition(self) -> Expr:
        return (Exp(self.argument) - 1 / Exp(self.argument)) / 2

    def slope(self, position: int = 0) -> Expr:
        return Cosh(self.argument)

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(self.argument ** (2 * n + 1) / call("factorial", 2 * n + 1))


class Cosh(Call):
    label, tex, numpy, inverse, sign = "cosh", r"\cosh", "numpy.cosh", "acosh", POSITIVE
    enclose = staticmethod(lambda x: x.cosh())

    def definition(self) -> Expr:
        return (Exp(self.argument) + 1 / Exp(self.argument)) / 2

    def slope(self, position: int = 0) -> Expr:
        return Sinh(self.argument)

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(self.argument ** (2 * n) / call("factorial", 2 * n))


class Tanh(Call):
    label, tex, numpy, inverse, keeps_sign = "tanh", r"\tanh", "numpy.tanh", "atanh", True
    enclose = staticmethod(lambda x: x.tanh())

    def definition(self) -> Expr:
        return Sinh(self.argument) / Cosh(self.argument)


class Coth(Call):
    label, tex, inverse, keeps_sign = "coth", r"\coth", "acoth", True
    enclose = staticmethod(lambda x: x.coth())

    def divisors(self) -> tuple[Expr, ...]:
        return (Sinh(self.argument),)

    def definition(self) -> Expr:
        return Cosh(self.argument) / Sinh(self.argument)


class Sech(Call):
    label, inverse, sign = "sech", "asech", POSITIVE
    enclose = staticmethod(lambda x: x.sech())

    def definition(self) -> Expr:
        return 1 / Cosh(self.argument)


class Csch(Call):
    label, spellings, inverse, keeps_sign = "csch", ("cosech",), "acsch", True
    enclose = staticmethod(lambda x: x.csch())

    def divisors(self) -> tuple[Expr, ...]:
        return (Sinh(self.argument),)

    def definition(self) -> Expr:
        return 1 / Sinh(self.argument)


class Asinh(Call):
    label, spellings, tex = "asinh", ("arsinh", "arcsinh"), r"\operatorname{arcsinh}"
    numpy, inverse, keeps_sign, disputed_cut = "numpy.arcsinh", "sinh", True, True
    enclose, cuts = staticmethod(lambda x: x.asinh()), staticmethod(lambda x: [1 + x * x])

    def definition(self) -> Expr:
        x = self.argument
        return Log(x + Sqrt(x**2 + 1))

    def series(self, n: Expr) -> PowerSeries:
        x, weight = (
            self.argument,
            call("factorial", 2 * n) / (number(-4) ** n * call("factorial", n) ** 2 * (2 * n + 1)),
        )
        return PowerSeries(weight * x ** (2 * n + 1), (relation(x, ">=", -1), relation(x, "<=", 1)))


class Acosh(Call):
    label, spellings, tex = "acosh", ("arcosh", "arccosh"), r"\operatorname{arccosh}"
    numpy, inverse, sign = "numpy.arccosh", "cosh", NONNEGATIVE
    enclose, cuts = staticmethod(lambda x: x.acosh()), staticmethod(lambda x: [x - 1])

    def real_where(self) -> tuple[Relation, ...]:
        return (relation(self.argument, ">=", 1),)

    def definition(self) -> Expr:
        x = self.argument
        return Log(x + Sqrt(x**2 - 1))

    def continued(self) -> Expr:
        x = self.argument
        return Log(x + Sqrt(x + 1) * Sqrt(x - 1))


class Atanh(Call):
    label, spellings, tex = "atanh", ("artanh", "arctanh"), r"\operatorname{arctanh}"
    numpy, inverse, keeps_sign, disputed_cut = "numpy.arctanh", "tanh", True, True
    enclose, cuts = staticmethod(lambda x: x.atanh()), staticmethod(lambda x: [1 - x, 1 + x])

    def real_where(self) -> tuple[Relation, ...]:
        return relation(self.argument, ">", -1), relation(self.argument, "<", 1)

    def definition(self) -> Expr:
        x = self.argument
        return Log((1 + x) / (1 - x)) / 2

    def continued(self) -> Expr:
        return (Log(1 + self.argument) - Log(1 - self.argument)) / 2

    def series(self, n: Expr) -> PowerSeries:
        return PowerSeries(self.argument ** (2 * n + 1) / (2 * n + 1), self.real_where())


class OfReciprocal(Call):
    """The function `of`, taken at 1/x."""

    of: type[Call]
    disputed_cut = True

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.spellings, cls.tex = (f"ar{cls.inverse}", f"arc{cls.inverse}"), rf"\operatorname{{arc{cls.inverse}}}"
        cls.enclose = staticmethod(lambda x: cls.of.enclose(1 / x))
        cls.cuts = staticmethod(lambda x: cls.of.cuts(1 / x))

    def real_where(self) -> tuple[Relation, ...]:
        return self.definition().real_where()

    def divisors(self) -> tuple[Expr, ...]:
        return (self.argument,)

    def definition(self) -> Call:
        return self.of(1 / self.argument)


class Acoth(OfReciprocal):
    label, inverse, of = "acoth", "coth", Atanh


class Asech(OfReciprocal):
    label, inverse, of = "asech", "sech", Acosh


class Acsch(OfReciprocal):
    label, inverse, of = "acsch", "csch", Asinh


def exp(argument: Operand) -> Expr:
    return Exp(number(argument))


def log(argument: Operand) -> Expr:
    return Log(number(argument))


def sqrt(argument: Operand) -> Expr:
    return Sqrt(number(argument))
