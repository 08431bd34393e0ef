"""The series and products that are taken on trust. Each runs over k = 0, 1, 2, ... and has real parameters."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from zrpsym.terms import functions as f
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import IMAGINARY_UNIT, PI, Expr, add, number, when
from zrpsym.terms.functions import Factorial, Pochhammer, bernoulli, exp, log, sqrt

HALF = Fraction(1, 2)


class Entry(NamedTuple):
    """Where the facts hold and the value exists, the sum or product of the body converges to it."""

    body: Expr
    value: Expr
    facts: tuple[Relation, ...] = ()


def _of_record(function: type[f.Call], k: Expr, *arguments: Expr) -> Entry:
    value = function(*arguments)
    series = value.series(k)
    assert series
    return Entry(series.term, value, series.range)


def _in_disc(z: Expr, at_minus_one: Expr, at_one: Expr) -> tuple[Relation, ...]:
    """-1 <= z <= 1, and at either end its term is positive."""
    at_ends = relation(when(1 + z, 1, at_minus_one), ">"), relation(when(1 - z, 1, at_one), ">")
    return relation(z, ">=", -1), relation(z, "<=", 1), *at_ends


def _binomial(k: Expr, a: Expr, z: Expr) -> Entry:
    return Entry(Pochhammer(a, k) * z**k / Factorial(k), (1 - z) ** -a, _in_disc(z, 1 - a, -a))


def _gauss(k: Expr, a: Expr, b: Expr, c: Expr, z: Expr) -> Entry:
    return _of_record(f.Hyp2F1, k, a, b, c, z)._replace(facts=_in_disc(z, c - a - b + 1, c - a - b))


def _polylog(k: Expr, s: Expr, z: Expr) -> Entry:
    return _of_record(f.Polylog, k, s, z)._replace(facts=_in_disc(z, s, s - 1))


def _central(k: Expr, z: Expr) -> Entry:
    term = f.Binomial(2 * k + 2, k + 1) * (z / 4) ** (k + 1) / (k + 1)
    return Entry(term, 2 * log(2 / (1 + sqrt(1 - z))), (relation(z, ">=", -1), relation(z, "<=", 1)))


def _arcsine(power: int, k: Expr, z: Expr) -> Entry:
    """The square of asin(sqrt(z)), and z times its derivative."""
    term = (4 * z) ** (k + 1) / (f.Binomial(2 * k + 2, k + 1) * (k + 1) ** power)
    angle = when(z, f.Asin(sqrt(z)), f.Asinh(sqrt(-z)))
    value = 2 * f.Sign(z) * angle * (angle if power == 2 else sqrt(f.Abs(z) / (1 - z)))
    return Entry(term, value, (relation(z, ">", -1), relation(z, "<=", 1)))


def _half_exp(k: Expr, z: Expr) -> Entry:
    root = sqrt(f.Abs(z))
    return Entry(z**k * f.ReciprocalGamma(k + 1 + HALF), exp(z) * when(z, f.Erf(root), f.Erfi(root)) / root)


def _zeta(stride: int, is_integrated: bool, k: Expr, a: Expr, x: Expr) -> Entry:
    """Taylor's series of log Gamma(a - x) or of its slope, from the square on: with all terms, or the even ones."""
    n = stride * k + 2

    def rest(y: Expr) -> Expr:
        return (
            f.LogGamma(a - y) - f.LogGamma(a) + y * f.Digamma(a)
            if is_integrated
            else y * (f.Digamma(a) - f.Digamma(a - y))
        )

    term, value = (
        f.HurwitzZeta(n, a) * x**n / (n if is_integrated else 1),
        rest(x) if stride == 1 else (rest(x) + rest(-x)) / 2,
    )
    return Entry(term, value, (relation(x, ">=" if is_integrated else ">", -a), relation(x, "<", a)))


def _lorentzian(sign: int, k: Expr, a: Expr) -> Entry:
    wave = f.Cosh(PI * a) if sign > 0 else number(1)
    return Entry(number(sign) ** k / (k**2 + a**2), (PI * a * wave / f.Sinh(PI * a) + 1) / (2 * a**2))


def _half_lorentzian(k: Expr, a: Expr) -> Entry:
    return Entry(1 / ((k + HALF) ** 2 + a**2), PI * f.Tanh(PI * a) / (2 * a))


def _fourier(k: Expr, order: Expr, x: Expr) -> Entry:
    """Of cos(n x)/n^order for an even order, and sin(n x)/n^order for an odd one: a Bernoulli polynomial."""
    m, op = int(order.value), "=" * (order.value > 1)
    weights = (bernoulli(j) / (Factorial(number(j)) * Factorial(number(m - j))) for j in range(m + 1))
    value = add(weight * (2 * PI) ** j * x ** (m - j) for j, weight in enumerate(weights)) * (-1) ** (m // 2 + 1) / 2
    term = (f.Sin if m % 2 else f.Cos)((k + 1) * x) / (k + 1) ** m
    return Entry(term, value, (relation(m, ">=", 1), relation(x, ">" + op), relation(x, "<" + op, 2 * PI)))


def _odd(entry: Callable[..., Entry], is_angle: bool, k: Expr, order: Expr, x: Expr) -> Entry:
    """Every second term. The others cancel against the series at -x, or at the angle x + pi."""
    first, second = entry(2 * k, order, x), entry(k, order, x + PI if is_angle else -x)
    return Entry(first.body, (first.value - second.value) / 2, first.facts + second.facts)


def _damped(is_sine: bool, k: Expr, r: Expr, x: Expr) -> Entry:
    """The two parts of -log(1 - r exp(i x))."""
    term, across = r ** (k + 1) * (f.Sin if is_sine else f.Cos)((k + 1) * x) / (k + 1), 1 - r * f.Cos(x)
    value = f.Atan(r * f.Sin(x) / across) if is_sine else -log(2 * across + r**2 - 1) / 2
    return Entry(term, value, (relation(r, ">=", -1), relation(r, "<=", 1)))


def _turning(is_sine: bool, k: Expr, r: Expr, x: Expr) -> Entry:
    """The two parts of exp(r exp(i x))."""
    wave = f.Sin if is_sine else f.Cos
    return Entry(r**k * wave(k * x) / Factorial(k), exp(r * f.Cos(x)) * wave(r * f.Sin(x)))


_RECORDS = (f.Exp, f.Atan, f.Atanh, f.Asin, f.Asinh, f.Erf, f.Erfi, f.BesselI, f.BesselJ, f.LambertW)

SUMS: dict[str, Callable[..., Entry]] = {
    **{function.label: partial(_of_record, function) for function in _RECORDS},
    "binomial": _binomial,
    "hyp2f1": _gauss,
    "polylog": _polylog,
    "central binomial": _central,
    "asin squared": partial(_arcsine, 2),
    "asin over root": partial(_arcsine, 1),
    "half exp": _half_exp,
    "digamma": partial(_zeta, 1, False),
    "even digamma": partial(_zeta, 2, False),
    "loggamma": partial(_zeta, 1, True),
    "even loggamma": partial(_zeta, 2, True),
    "coth": partial(_lorentzian, 1),
    "csch": partial(_lorentzian, -1),
    "tanh": _half_lorentzian,
    "fourier": _fourier,
    "odd fourier": partial(_odd, _fourier, True),
    "odd polylog": partial(_odd, _polylog, False),
    "log cosine": partial(_damped, False),
    "log sine": partial(_damped, True),
    "exp cosine": partial(_turning, False),
    "exp sine": partial(_turning, True),
}

PRODUCTS: dict[str, Callable[..., Entry]] = {
    "modulus of Gamma": lambda k, x, y: Entry(
        1 + y**2 / (k + x) ** 2,
        (f.Gamma(x) * f.Abs(f.ReciprocalGamma(x + IMAGINARY_UNIT * y))) ** 2,
        (relation(x, ">"),),
    ),
}
