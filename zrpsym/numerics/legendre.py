"""The Legendre transform of a convex function that may have kinks, and the point at which it is attained."""

from __future__ import annotations

from functools import lru_cache
from typing import Literal

from flint import arb, ctx

from zrpsym.algebra.balls import Value
from zrpsym.numerics.digits import Infinite, Undefined, to_fraction
from zrpsym.numerics.place import Place, Rule
from zrpsym.numerics.rewrite import Numerical
from zrpsym.numerics.roots import crossing
from zrpsym.terms.expr import INFINITY, ZERO, Binder, Expr, limit, number

_FARTHEST, _HALVINGS = 4096, 200


class _Curve(Expr):
    label = "curve"


class Legendre(Numerical, Binder):
    label = "legendre"
    value: Literal["tilt", "cost"]


def legendre(part: Literal["tilt", "cost"], function: Expr, slope: Expr, s: Expr, j: Expr) -> Expr:
    """The supremum of s j - function(s), or the s that gives it. At a kink, the slope may be that of either side."""
    return Legendre(_Curve(function, slope), s, j, value=part)


def _value(place: Place, node: Expr) -> Value:
    (function, slope), s, j = node.args[0].args, node.args[1], place.constant(node.args[2])
    values = tuple((name, place.values[name]) for name in sorted((slope - j).symbols - s.symbols))
    tilt = _root(slope - j, s.value, values, tuple(place.rules.items()), ctx.prec)
    if not tilt.is_finite():
        return _far_away(place, node, limit(s * j - function, s, INFINITY if tilt > 0 else -INFINITY), tilt)
    if node.value == "tilt":
        return tilt
    left = place.moved({s.value: _exact(tilt.lower())})
    least = left.accurate(s * j - function, ctx.prec)
    return arb(least).union(least + left.ball(j - slope) * 2 * tilt.rad())  # a concave function is below its tangent


def _far_away(place: Place, node: Expr, bound: Expr, tilt: arb) -> Value:
    """A concave function that does not fall without end rises all the way to its limit."""
    try:
        value = place.ball(bound)
        if node.value == "cost":
            return value
    except Infinite as cause:
        if cause.subject is not bound or cause.sign < 0:
            raise Undefined("the tilt that makes this current typical is out of reach") from None
    except Undefined:
        raise Undefined("no tilt was found that makes this current typical") from None
    raise Infinite("no finite tilt makes this current typical", node, -1 if node.value == "tilt" and tilt < 0 else 1)


@lru_cache(maxsize=64)
def _root(
    gap: Expr, name: str, values: tuple[tuple[str, Expr], ...], rules: tuple[tuple[str, Rule], ...], _: int
) -> arb:
    """Where a rising function changes sign, which is infinite if it does not within reach. It may end at a pole."""
    place = Place(dict(values), dict(rules))
    way = -place.moved({name: ZERO}).sign(gap)
    inner, outer, pole = arb(0), arb(way), None
    for _ in range(_HALVINGS if way else 0):
        try:
            sign = place.moved({name: _exact(outer)}).sign(gap)
        except Undefined:
            sign, pole = None, outer
        if sign == 0:
            return outer
        if sign == way:
            return crossing(lambda t: arb(place.moved({name: _exact(t)}).ball(gap)), *(inner, outer)[::way])
        inner = inner if sign is None else outer
        outer = 2 * inner if pole is None else ((inner + pole) / 2).mid()
        if abs(outer) > _FARTHEST:
            return way * arb.pos_inf()
    if way:
        raise Undefined("no tilt was found that makes this current typical")
    return inner


def _exact(point: arb) -> Expr:
    return number(to_fraction(point))


RULE = Rule(_value)
