"""The real and the imaginary part of a term, as terms. Where both have a value, the term has theirs."""

from __future__ import annotations

from functools import reduce

from zrpsym.algebra.signals import Stuck
from zrpsym.terms import functions as f
from zrpsym.terms.expr import ONE, ZERO, Add, Div, Expr, ImaginaryUnit, Mul, Neg, Number, Pow, When, add, when
from zrpsym.terms.functions import Cos, Cosh, Sin, Sinh, exp, log

Parts = tuple[Expr, Expr]
_HIGHEST_POWER = 8


def parts(expr: Expr) -> Parts:
    if not expr.has(ImaginaryUnit):
        return expr, ZERO
    match expr:
        case ImaginaryUnit():
            return ZERO, ONE
        case Add():
            real, imaginary = zip(*map(parts, expr.args), strict=True)
            return add(real), add(imaginary)
        case Mul():
            return reduce(_times, map(parts, expr.args))
        case Div():
            c, d = parts(expr.denominator)
            return _times(
                parts(expr.numerator), (1 / c, ZERO) if d is ZERO else (c / (c**2 + d**2), -d / (c**2 + d**2))
            )
        case Pow(exponent=Number(value=n)) if n in range(1, _HIGHEST_POWER):
            return reduce(_times, [parts(expr.base)] * int(n))
        case Pow():
            return parts(exp(expr.exponent * log(Add(expr.base, ZERO * ImaginaryUnit()))))
        case When() if not expr.test.has(ImaginaryUnit):
            (a, b), (c, d) = parts(expr.positive), parts(expr.otherwise)
            return when(expr.test, a, c), when(expr.test, b, d)
        case f.Sinh() | f.Cosh() | f.Tanh() | f.Tan() | f.Sqrt():
            return parts(_through_others(expr))
    return _of_function(expr, *parts(expr.args[-1]))


def _times(first: Parts, second: Parts) -> Parts:
    (a, b), (c, d) = first, second
    return (a * c, ZERO) if b is ZERO and d is ZERO else (a * c - b * d, a * d + b * c)


def _through_others(node: f.Call) -> Expr:
    z = node.argument
    if isinstance(node, (Sinh, Cosh)):
        return (exp(z) + (exp(-z) if isinstance(node, Cosh) else -exp(-z))) / 2
    return (
        exp(log(z) / 2)
        if isinstance(node, f.Sqrt)
        else Sin(z) / Cos(z)
        if isinstance(node, f.Tan)
        else Sinh(z) / Cosh(z)
    )


def _of_function(node: Expr, x: Expr, y: Expr) -> Parts:
    match node:
        case Neg():
            return -x, -y
        case f.Exp():
            return exp(x) * Cos(y), exp(x) * Sin(y)
        case f.Log():
            return log(x**2 + y**2) / 2, f.Atan2(y, x)
        case Sin():
            return Sin(x) * Cosh(y), Cos(x) * Sinh(y)
        case Cos():
            return Cos(x) * Cosh(y), -Sin(x) * Sinh(y)
        case f.Re():
            return x + 0 * y, ZERO
        case f.Im():
            return y + 0 * x, ZERO
        case f.Conj():
            return x, -y
        case f.Abs():
            return f.Sqrt(x**2 + y**2), ZERO
    raise Stuck("{} has no series", node)
