"""Limits and truncated series, read off the series of the body on each side of the point."""

from __future__ import annotations

from collections.abc import Callable
from functools import cmp_to_key
from typing import NamedTuple, TypeVar

from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context, Facts
from zrpsym.prove.calculus.expander import Expander
from zrpsym.prove.calculus.parts import parts
from zrpsym.prove.calculus.scales import Scale
from zrpsym.prove.calculus.series import TooShort, Truncated
from zrpsym.terms.domain import NEGATIVE, POSITIVE, relation
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    INFINITY,
    ZERO,
    Binder,
    Diverges,
    Expr,
    ImaginaryUnit,
    Infinity,
    Limit,
    Pow,
    Product,
    Series,
    Sum,
    add,
    mul,
)
from zrpsym.terms.trees import substitute, walk

T = TypeVar("T")
_LENGTHS = (2, 3, 5, 8, 14)
_LONGEST_SERIES = 40


class Expanded(NamedTuple):
    """A truncated series: each coefficient with its scale, the largest first."""

    terms: tuple[tuple[Expr, Expr], ...]

    @property
    def total(self) -> Expr:
        return add(mul(term) for term in self.terms)


def limit_of(context: Context, node: Limit) -> Expr:
    """An infinite limit is a `Diverges`, which holds the leading coefficient on each side."""
    x, counts = context.bind(node.variable), _is_of_sequence(node)
    body = context.inside(
        substitute(node.body, {node.variable.value: x}), x, _on_the_way(x, node.point, node.side, counts)
    )
    return limit_at(context, body, x, node.point, node.side, counts)


def limit_at(context: Context, body: Expr, x: Expr, point: Expr, side: int = 0, counts: bool = False) -> Expr:
    """Of a body without binders. If x `counts`, it runs through the integers."""
    if body.has(ImaginaryUnit):
        real, imaginary = (limit_at(context, part, x, point, side, counts) for part in parts(body))
        return real + IMAGINARY_UNIT * imaginary
    sides = [_read(context, body, x, path, counts, _LENGTHS, _value) for path in _paths(x, point, side)]
    if all(isinstance(value, Diverges) for value in sides):
        return Diverges(*(value.args[0] for value in sides))
    if any(isinstance(value, Diverges) for value in sides) or not context.is_zero(sides[0] - sides[-1]):
        raise Stuck("the two sides of {} disagree", Limit(body, x, point, value=side))
    return sides[0]


def series_of(context: Context, node: Series) -> Expr:
    order = context.field.convert(node.order).rational()
    if order is None or order.denominator != 1:
        raise Stuck("the order of {} must be an integer", node)
    return expanded(context, node, int(order)).total


def expanded(context: Context, node: Series, order: int) -> Expanded:
    """From the side on which it is taken, if the domain leaves only one."""
    x, point = context.bind(node.variable), node.point
    side = 0 if point.has(Infinity) else {POSITIVE: 1, NEGATIVE: -1}.get(context.field.sign(node.at - point), 0)
    terms = _expanded(context, substitute(node.body, {node.variable.value: x}), x, point, order, side).terms
    return Expanded(tuple((value, substitute(scale, {x.value: node.at})) for value, scale in terms))


def _expanded(context: Context, body: Expr, x: Expr, point: Expr, order: int, side: int) -> Expanded:
    """The terms that outgrow the distance from the point to the power `order`. That of infinity is 1/x."""
    body, found = context.inside(body, x, _on_the_way(x, point, side, False)), []
    lengths = sorted(
        {*(n for n in _LENGTHS if n > order), *(min(max(order, 1) + n, _LONGEST_SERIES) for n in (0, 2, 8))}
    )
    for sign, path in zip((1, -1) if not side else (side,), _paths(x, point, side), strict=False):
        small = (1 / x if point is INFINITY else -1 / x) if point.has(Infinity) else x if point is ZERO else x - point
        small = small if sign == 1 or point.has(Infinity) else -small
        found.append(_read(context, body, x, path, False, lengths, _truncation(small, order)))
    above, below = found[0].total, found[-1].total
    if above is not below:
        try:
            context.require(relation(above, "=", below), (relation(x, "<", point),), body)
        except Stuck:
            raise Stuck("the series of {} differs between the two sides; assume one, as in 'x > 0'", body) from None
    return found[0]


def _truncation(small: Expr, order: int) -> Callable[[Expander, Truncated], Expanded]:
    def read(expander: Expander, series: Truncated) -> Expanded:
        scales = expander.scales
        cut = scales.power(scales.of(0), expander.ring.constant(-order))
        if any(scales.compare(error, cut, True) == POSITIVE for error in series.errors):
            raise TooShort
        kept: list[Scale] = [scale for scale in series.terms if scales.compare(scale, cut, True) == POSITIVE]
        kept.sort(key=cmp_to_key(lambda a, b: {POSITIVE: -1, NEGATIVE: 1}.get(scales.compare(a, b), 0)))
        terms = ((expander.ring.expression(series.terms[scale]), scales.written(scale, small)) for scale in kept)
        return Expanded(tuple(terms))

    return read


def _paths(x: Expr, point: Expr, side: int) -> list[Expr]:
    """Terms in x that tend to the point as x tends to infinity."""
    if point in (INFINITY, -INFINITY):
        return [x if point is INFINITY else -x]
    if point.has(Infinity, ImaginaryUnit):
        raise Stuck("{} is not a place for a limit", point)
    return [point + sign / x for sign in (1, -1) if side in (0, sign)]


def _read(
    context: Context,
    body: Expr,
    x: Expr,
    path: Expr,
    counts: bool,
    lengths: tuple[int, ...] | list[int],
    read: Callable[[Expander, Truncated], T],
) -> T:
    for length in lengths:
        expander = Expander(context, x, length, counts)
        try:
            return read(expander, expander.of(substitute(body, {x.value: path})))
        except TooShort:
            continue
    raise Stuck("{} may have no limit: it oscillates, or too many of its terms cancel", body)


def _value(expander: Expander, series: Truncated) -> Expr:
    if not expander.is_unbounded(series):
        return expander.ring.expression(expander.split(series)[1])
    return Diverges(expander.ring.expression(expander.leading(series)[0]))


def _is_of_sequence(node: Limit) -> bool:
    """Whether the body has values only at integers: it counts the terms of a sum, or a power of a negative number."""
    name, nodes = node.variable.value, list(walk(node.body))
    ends = [end for part in nodes if isinstance(part, (Sum, Product)) for end in part.places]
    ends += [p.exponent for p in nodes if isinstance(p, Pow) and not p.base.args and _is_negative_number(p.base)]
    return node.point.has(Infinity) and any(name in end.symbols and not end.has(Binder) for end in ends)


def _is_negative_number(atom: Expr) -> bool:
    return not atom.symbols and atom.value is not None and atom.value < 0


def _on_the_way(x: Expr, point: Expr, side: int, counts: bool) -> Facts:
    """Facts that hold on the last stretch."""
    if point.has(Infinity):
        far = relation(x, ">", 1) if point is INFINITY else relation(x, "<", -1)
        return (far, relation(x, "integer")) if counts else (far,)
    return (relation(x, {0: "!=", 1: ">", -1: "<"}[side], point),)
