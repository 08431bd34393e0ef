"""What the special functions come to far out and at their singular points. These forms are trusted."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from math import factorial, prod

from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context
from zrpsym.terms import functions as f
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import ONE, PI, Expr, add, mul, number
from zrpsym.terms.functions import Gamma, ReciprocalGamma, bernoulli, exp, log, sqrt

#: Each but Floor is analytic in its last argument wherever it has a value, except at the places that `near` names.
EXPANDED = (
    f.Sin, f.Cos, f.Atan, f.Erf, f.Erfi, ReciprocalGamma, f.LogGamma, f.Digamma, f.HurwitzZeta, f.Zeta, f.Polylog,
    f.BesselI, f.BesselJ, f.LambertW, f.Hyp2F1, f.Floor,
)  # fmt: skip
HALF = Fraction(1, 2)
_FARTHEST_POLE = 200


class Order(Expr):
    """Some bounded multiple of its argument."""

    label = "order"


def through_gamma(node: Expr, x: Expr, is_whole: Callable[[Expr], bool]) -> Expr | None:
    """A form that equals the function wherever the form has a value."""
    match node:
        case f.Pochhammer(args=(a, k)):
            return Gamma(a + k) * ReciprocalGamma(a)
        case f.Binomial(args=(n, k)) if x.value in k.symbols - n.symbols and is_whole(k) and not is_whole(n):
            return number(-1) ** k * Gamma(k - n) * ReciprocalGamma(-n) / Gamma(k + 1)
        case f.Binomial(args=(n, k)):
            return Gamma(n + 1) * ReciprocalGamma(k + 1) * ReciprocalGamma(n - k + 1)
        case f.Polygamma(args=(m, y)) if m.value in range(100):
            return -(number(-1) ** m) * Gamma(m + 1) * f.HurwitzZeta(m + 1, y) if m.value else f.Digamma(y)
    return None


def _series(term: Callable[[int], Expr], scale: Expr, length: int) -> Expr:
    """The sum of term(k) scale^k."""
    return add(term(k) * scale**k for k in range(length)) + Order(scale**length)


def far_out(node: Expr, side: int, length: int, context: Context) -> Expr:
    """As its last argument tends to infinity on that side."""
    x, s = node.args[-1], node.args[0]
    match node:
        case f.Sin() | f.Cos():
            return Order(ONE)
        case f.Floor():
            return x + Order(ONE)
        case f.Atan():
            return (PI if side == POSITIVE else -PI) / 2 - f.Atan(1 / x)
    if form := (_to_infinity if side == POSITIVE else _to_minus_infinity)(node, s, x, (length + 1) // 2, context):
        return form
    raise Stuck("the argument of {} grows without bound", node)


def _to_infinity(node: Expr, s: Expr, x: Expr, length: int, context: Context) -> Expr | None:
    def euler_maclaurin(weight: Callable[[int], Expr | Fraction]) -> Expr:
        return _series(lambda k: number(bernoulli(2 * k + 2) * weight(2 * k + 2)), 1 / x**2, length)

    def gaussian_tail(sign: int) -> Expr:
        tail = _series(lambda k: number(prod(range(1, 2 * k, 2))), sign / (2 * x**2), length)
        return exp(sign * x**2) / (x * sqrt(PI)) * tail

    match node:
        case ReciprocalGamma():
            return exp(-f.LogGamma(x))
        case f.LogGamma():
            return (x - HALF) * log(x) - x + log(2 * PI) / 2 + euler_maclaurin(lambda n: Fraction(1, n * n - n)) / x
        case f.Digamma():
            return log(x) - 1 / (2 * x) - euler_maclaurin(lambda n: Fraction(1, n)) / x**2
        case f.HurwitzZeta():
            rest = euler_maclaurin(lambda n: mul(s + j for j in range(n - 1)) / factorial(n))
            return x**-s * (x / (s - 1) + HALF + rest / x)
        case f.Zeta():
            return add(number(k) ** -x for k in range(1, length + 2)) + Order(number(length + 2) ** -x)
        case f.Erf():
            return 1 - gaussian_tail(-1)
        case f.Erfi():
            return gaussian_tail(1)
        case f.BesselI():
            weights = [mul((2 * j + 1) ** 2 - 4 * s**2 for j in range(k)) / factorial(k) for k in range(length)]
            return exp(x) / sqrt(2 * PI * x) * _series(weights.__getitem__, 1 / (8 * x), length)
        case f.BesselJ():
            return Order(1 / sqrt(x)) + 0 * s
        case f.LambertW():
            return log(x) - log(log(x)) + log(log(x)) / log(x) + Order((log(log(x)) / log(x)) ** 2)
    return None


def _to_minus_infinity(node: Expr, s: Expr, x: Expr, length: int, context: Context) -> Expr | None:
    match node:
        case f.Erf() | f.Erfi():
            return -node.with_args([-x])
        case ReciprocalGamma():
            return f.Sin(PI * x) * Gamma(1 - x) / PI
        case f.Polylog() if (n := _whole(s, context)) and n > 0:
            even = (f.Polylog(number(k), -ONE) * log(-x) ** (n - k) / factorial(n - k) for k in range(2, n + 1, 2))
            return 2 * add(even) - log(-x) ** n / factorial(n) - number(-1) ** n * f.Polylog(s, 1 / x)
    return None


def near(node: Expr, centre: Expr, length: int, context: Context) -> Expr | None:
    """As its last argument tends to the centre; None where Taylor's formula holds."""
    x, s, place = node.args[-1], node.args[0], _whole(centre, context)
    is_pole = place is not None and place <= 0
    match node:
        case ReciprocalGamma() if is_pole:
            return x * ReciprocalGamma(x + 1)
        case f.LogGamma():
            return log(Gamma(x)) + 0 * log(x)
        case f.Digamma() if is_pole:
            return f.Digamma(x + 1) - 1 / x
        case f.HurwitzZeta() if is_pole:
            return f.HurwitzZeta(s, x + 1) + x**-s
        case f.Zeta() if place == 1:
            return 1 / (x - 1) - f.Digamma(ONE) + Order(x - 1)
        case f.BesselI() | f.BesselJ() if context.sign(centre) == NULL:
            return _bessel_at_zero(node, length, context)
        case f.Polylog() if place == 0:
            return x * _series(lambda k: number(k + 1) ** -s, x, length)
        case f.Polylog() if context.sign(1 - centre) == NULL:
            return _polylog_at_one(s, -log(x), length, context)
        case f.Hyp2F1() if context.sign(1 - centre) == NULL:
            return _gauss_at_one(*node.args, context=context)
    return None


def _whole(expr: Expr, context: Context) -> int | None:
    value = context.field.convert(expr).rational()
    return int(value) if value is not None and value.denominator == 1 and abs(value) <= _FARTHEST_POLE else None


def _bessel_at_zero(node: f.BesselI | f.BesselJ, length: int, context: Context) -> Expr:
    nu, x = node.args
    if (order := _whole(nu, context)) is not None and order < 0:
        return number(node.growth) ** -order * node.with_args([-nu, x])
    square = node.growth * x**2 / 4
    return (x / 2) ** nu * _series(lambda k: ReciprocalGamma(nu + (k + 1)) / factorial(k), square, length)


def _polylog_at_one(s: Expr, w: Expr, length: int, context: Context) -> Expr:
    """Of exp(-w), for w > 0."""
    n = _whole(s, context)
    if context.field.convert(s).rational() is None and context.sign(s - 1) == POSITIVE:
        return f.Zeta(s) + Order(sqrt(w)) + Order(w ** ((s - 1) / 2))
    regular = _series(lambda k: number(0) if k + 1 == n else f.Zeta(s - k) / factorial(k), -w, length)
    if n is None or n < 1:
        return regular + Gamma(1 - s) * w ** (s - 1)
    return regular + (-w) ** (n - 1) / factorial(n - 1) * (sum(Fraction(1, j) for j in range(1, n)) - log(w))


def _gauss_at_one(a: Expr, b: Expr, c: Expr, x: Expr, *, context: Context) -> Expr:
    excess, w = c - a - b, 1 - x
    sign = context.sign(excess)
    if sign == NEGATIVE:
        return w**excess * f.Hyp2F1(c - a, c - b, c, x)
    if sign == NULL:
        return -Gamma(c) * ReciprocalGamma(a) * ReciprocalGamma(b) * log(w) + Order(ONE)
    value = Gamma(c) * Gamma(excess) * ReciprocalGamma(c - a) * ReciprocalGamma(c - b)
    return value + Order(sqrt(w)) + Order(w ** (excess / 2))
