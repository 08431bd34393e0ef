"""The integrals that are taken on trust. Each is over T, and has real parameters."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.terms import functions as f
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, PI, ZERO, Expr, mul, symbol, when
from zrpsym.terms.functions import Cos, Gamma, ReciprocalGamma, Sin, exp, log, sqrt
from zrpsym.terms.trees import substitute

T, _A, _B = symbol("#T"), symbol("#a"), symbol("#b")
_HALF_LINE, _LINE = (ZERO, INFINITY), (-INFINITY, INFINITY)


class Entry(NamedTuple):
    """Where the facts hold, the body is continuous between each pair of ends, and has that integral."""

    body: Expr
    values: dict[tuple[Expr, Expr], Expr]
    facts: tuple[Relation, ...] = ()


def _differentiated(value: Expr, parameter: Expr, count: Expr, at: Expr) -> Expr:
    """A logarithm beside a power in the body is a derivative in its exponent."""
    for _ in range(int(count.value)):
        value = derivative(value, parameter.value)
    return substitute(value, {parameter.value: at})


def _gamma(m: Expr, s: Expr) -> Entry:
    body = mul([T ** (s - 1), exp(-T), *[log(T)] * int(m.value)])
    return Entry(body, {_HALF_LINE: _differentiated(Gamma(_A), _A, m, s)}, (relation(s, ">"),))


def _beta(m: Expr, n: Expr, a: Expr, b: Expr) -> Entry:
    body = mul([T ** (a - 1), (1 - T) ** (b - 1), *[log(T)] * int(m.value), *[log(1 - T)] * int(n.value)])
    value = _differentiated(_differentiated(f.Beta(_A, _B), _A, m, a), _B, n, b)
    return Entry(body, {(ZERO, ONE): value}, (relation(a, ">"), relation(b, ">")))


def _hurwitz(s: Expr, a: Expr) -> Entry:
    facts = relation(s, ">", 1), relation(a, ">")
    return Entry(T ** (s - 1) * exp(-a * T) / (1 - exp(-T)), {_HALF_LINE: Gamma(s) * f.HurwitzZeta(s, a)}, facts)


def _damped_bessel(function: type[f.BesselI | f.BesselJ], nu: Expr, a: Expr) -> Entry:
    root, facts = sqrt(a**2 - function.growth), (relation(nu, ">", -1), relation(a, ">=", max(function.growth, 0)))
    return Entry(exp(-a * T) * function(nu, T), {_HALF_LINE: (a + root) ** -nu / root}, facts)


def _bose(s: Expr, z: Expr) -> Entry:
    facts = relation(z, "<=", 1), relation(when(1 - z, s, s - 1), ">")
    return Entry(z * T ** (s - 1) / (exp(T) - z), {_HALF_LINE: Gamma(s) * f.Polylog(s, z)}, facts)


def _mellin(is_sine: bool, s: Expr) -> Entry:
    wave, other = (Sin, Cos) if is_sine else (Cos, Sin)
    value = PI * ReciprocalGamma(1 - s) / (2 * other(PI * s / 2))
    return Entry(T ** (s - 1) * wave(T), {_HALF_LINE: value}, (relation(s, ">", -is_sine), relation(s, "<", 1)))


def _even(body: Expr, half: Expr, *facts: Relation) -> Entry:
    return Entry(body, {_HALF_LINE: half, _LINE: 2 * half}, facts)


def _lorentzian(power: int, is_sine: bool, b: Expr) -> Entry:
    body, fact = T**power * (Sin if is_sine else Cos)(b * T) / (1 + T**2), relation(b, ">")
    return _even(body, PI * exp(-b) / 2, fact) if is_sine == power else Entry(body, {_LINE: ZERO}, (fact,))


def _circle(body: Expr, half: Expr, n: Expr) -> Entry:
    """A body that is even and has the period 2 pi."""
    return Entry(body, {(ZERO, PI): half, (ZERO, 2 * PI): 2 * half, (-PI, PI): 2 * half}, (relation(Sin(PI * n), "="),))


INTEGRALS: dict[str, Callable[..., Entry]] = {
    "gamma": _gamma,
    "beta": _beta,
    "bose": _bose,
    "hurwitz": _hurwitz,
    "digamma": lambda a: Entry(
        exp(-T) / T - exp(-a * T) / (1 - exp(-T)), {_HALF_LINE: f.Digamma(a)}, (relation(a, ">"),)
    ),
    "inverse gaussian": lambda b: Entry(
        exp(-(T**2) - b**2 / T**2), {_HALF_LINE: sqrt(PI) * exp(-2 * b) / 2}, (relation(b, ">"),)
    ),
    "erfc": lambda a: _even(exp(-a * T**2) / (1 + T**2), PI * exp(a) * f.Erfc(sqrt(a)) / 2, relation(a, ">")),
    "sech cosine": lambda b: _even(Cos(b * T) / f.Cosh(T), PI / (2 * f.Cosh(PI * b / 2))),
    "damped besseli": partial(_damped_bessel, f.BesselI),
    "damped besselj": partial(_damped_bessel, f.BesselJ),
    "sine": partial(_mellin, True),
    "cosine": partial(_mellin, False),
    "gaussian cosine": lambda b: _even(exp(-(T**2)) * Cos(b * T), sqrt(PI) * exp(-(b**2) / 4) / 2),
    "gaussian sine": lambda b: Entry(exp(-(T**2)) * Sin(b * T), {_LINE: ZERO}),
    "lorentzian cosine": partial(_lorentzian, 0, False),
    "lorentzian sine": partial(_lorentzian, 0, True),
    "dispersive cosine": partial(_lorentzian, 1, False),
    "dispersive sine": partial(_lorentzian, 1, True),
    "frullani": lambda a, b: Entry(
        (exp(-T) - exp(-a * T) * Cos(b * T)) / T, {_HALF_LINE: log(a**2 + b**2) / 2}, (relation(a, ">="),)
    ),
    "damped sine": lambda a, b: Entry(exp(-a * T) * Sin(b * T) / T, {_HALF_LINE: f.Atan(b / a)}, (relation(a, ">"),)),
    "besseli": lambda n, z: _circle(exp(z * Cos(T)) * Cos(n * T), PI * f.BesselI(n, z), n),
    "besselj": lambda n, z: _circle(Cos(n * T - z * Sin(T)), PI * f.BesselJ(n, z), n),
    "log sine": lambda: Entry(log(Sin(T)), {(ZERO, PI / 2): -PI * log(2) / 2, (ZERO, PI): -PI * log(2)}),
}
