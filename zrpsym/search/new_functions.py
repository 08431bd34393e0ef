"""The functions that integration may bring in: logarithms, arctangents, dilogarithms and error functions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.search.workspace import Workspace
from zrpsym.terms.domain import NEGATIVE, POSITIVE
from zrpsym.terms.expr import ONE, ZERO, Expr, mul, number
from zrpsym.terms.functions import Abs, Atan, Erf, Erfi, Polylog, log, sqrt


def of_poles(space: Workspace, poles: list[Poly], value: Ratio) -> Iterator[Expr]:
    for pole in poles:
        yield log(Abs(space.ring.polynomial(pole)))
        for c, b, a in _quadratics(space, list(map(space.write, space.polynomial(space.ring.whole(pole))))):
            slope, gap = 2 * a * space.x + b, space.tidy(4 * a * c - b**2)
            is_positive = space.field.is_positive(space.value(gap))
            yield Atan(slope / sqrt(gap)) if is_positive else log(Abs((slope - sqrt(-gap)) / (slope + sqrt(-gap))))
            yield log(Abs(a * space.x**2 + b * space.x + c))
    generators = (space.ring.generators[slot] for slot in space.slots(value))
    if arguments := [generator.inner.num for generator in generators if generator.kind == "log" and generator.inner]:
        yield from _dilogarithms(space, poles + arguments)


def _quadratics(space: Workspace, parts: list[Expr]) -> list[list[Expr]]:
    """The real factors of a quadratic, or of a quadratic in x^2, by their coefficients."""
    if len(parts) != 5 or parts[1] is not ZERO or parts[3] is not ZERO:
        return [parts] * (len(parts) == 3)
    q, p = parts[0] / parts[4], parts[2] / parts[4]
    if space.field.is_positive(space.value(p**2 - 4 * q)):
        return [[(p + sign * sqrt(p**2 - 4 * q)) / 2, ZERO, ONE] for sign in (1, -1)]
    return [[sqrt(q), sign * sqrt(2 * sqrt(q) - p), ONE] for sign in (1, -1)]


def _dilogarithms(space: Workspace, polys: list[Poly]) -> Iterator[Expr]:
    """For the logarithm of one line over another."""
    lines = (space.polynomial(space.ring.whole(poly)) for poly in polys)
    offsets = dict.fromkeys(space.write(line[0] * line[1].inverse()) for line in lines if len(line) == 2)
    for a, b in permutations(offsets, 2):
        if space.field.sign(share := (space.x + a) / (a - b)) == POSITIVE:
            yield from (Polylog(number(2), 1 - share), log(share) * log(Abs(space.x + b)))


def of_scale(space: Workspace, scale: Ratio) -> Iterator[Expr]:
    """For a product of exponentials and roots: a Gaussian, or the reciprocal root of a quadratic."""
    x, generators = space.x.value, [space.ring.generators[slot] for slot in [*space.slots(scale), space.slot]]
    radicand = mul(generator.meaning for generator in generators if generator.root == 2 and generator.kind != "exp")
    rate, rise = space.tidy(derivative(space.exponent(scale), x)), derivative(radicand, x)
    curvature = space.tidy(derivative(rise if rate is ZERO else rate, x) / 2)
    if space.varies(curvature) or (curvature is ZERO and ZERO in (rate, rise)):
        return
    square = space.tidy(rate * radicand / rise) if curvature is ZERO else curvature
    is_falling = space.field.side(space.value(square)) & NEGATIVE
    size = sqrt(-square if is_falling else square)
    if rate is ZERO:
        root = 2 * size * sqrt(radicand)
        yield Atan(rise / root) if is_falling else log(Abs(rise + root))
    else:
        yield (Erf if is_falling else Erfi)(space.tidy(size if curvature is ZERO else rate / (2 * size)))
