"""One record for each function: a class, whose instances are its calls."""

from __future__ import annotations

from fractions import Fraction

from zrpsym.terms.expr import PI, Expr, Operand, Part, number

#: Each function under its name.
FUNCTIONS: dict[str, type[Call]] = {}


class Call(Expr):
    """A known function of one argument."""

    argument = Part(0)

    def __init_subclass__(cls) -> None:
        FUNCTIONS[cls.label] = cls

    def definition(self) -> Expr | None:
        """The same value through exp, log, powers, sin, cos and atan, unless it is one of those."""
        return None

    def slope(self) -> Expr | None:
        """The derivative in the argument, unless that is to be taken from the definition."""
        return None


class Exp(Call):
    label = "exp"

    def slope(self) -> Expr:
        return Exp(self.argument)


class Log(Call):
    label = "log"

    def slope(self) -> Expr:
        return 1 / self.argument


class Sqrt(Call):
    label = "sqrt"

    def definition(self) -> Expr:
        return self.argument ** Fraction(1, 2)

    def slope(self) -> Expr:
        return 1 / (2 * Sqrt(self.argument))


class Abs(Call):
    label = "abs"

    def slope(self) -> Expr:
        x = self.argument
        return x / Abs(x)


class Sinh(Call):
    label = "sinh"

    def definition(self) -> Expr:
        x = self.argument
        return (Exp(x) - 1 / Exp(x)) / 2

    def slope(self) -> Expr:
        return Cosh(self.argument)


class Cosh(Call):
    label = "cosh"

    def definition(self) -> Expr:
        x = self.argument
        return (Exp(x) + 1 / Exp(x)) / 2

    def slope(self) -> Expr:
        return Sinh(self.argument)


class Tanh(Call):
    label = "tanh"

    def definition(self) -> Expr:
        x = self.argument
        return Sinh(x) / Cosh(x)


class Coth(Call):
    label = "coth"

    def definition(self) -> Expr:
        x = self.argument
        return Cosh(x) / Sinh(x)


class Asinh(Call):
    label = "asinh"

    def definition(self) -> Expr:
        x = self.argument
        return Log(x + Sqrt(x**2 + 1))


class Acosh(Call):
    label = "acosh"

    def definition(self) -> Expr:
        x = self.argument
        return Log(x + Sqrt(x**2 - 1))


class Atanh(Call):
    label = "atanh"

    def definition(self) -> Expr:
        x = self.argument
        return Log((1 + x) / (1 - x)) / 2


class Sin(Call):
    label = "sin"

    def slope(self) -> Expr:
        return Cos(self.argument)


class Cos(Call):
    label = "cos"

    def slope(self) -> Expr:
        return -Sin(self.argument)


class Tan(Call):
    label = "tan"

    def definition(self) -> Expr:
        x = self.argument
        return Sin(x) / Cos(x)


class Asin(Call):
    label = "asin"

    def definition(self) -> Expr:
        x = self.argument
        return 2 * Atan(x / (1 + Sqrt(1 - x**2)))


class Acos(Call):
    label = "acos"

    def definition(self) -> Expr:
        return PI / 2 - Asin(self.argument)


class Atan(Call):
    label = "atan"

    def slope(self) -> Expr:
        return 1 / (1 + self.argument**2)


def call(function: str, argument: Operand) -> Expr:
    return FUNCTIONS[function](number(argument))


def exp(argument: Operand) -> Expr:
    return Exp(number(argument))


def log(argument: Operand) -> Expr:
    return Log(number(argument))


def sqrt(argument: Operand) -> Expr:
    return Sqrt(number(argument))
