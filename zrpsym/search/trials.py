"""Functions of which an antiderivative is likely to be a combination, after the method of Risch and Norman."""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from itertools import product
from math import prod

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.search.new_functions import of_poles, of_scale
from zrpsym.search.workspace import Workspace
from zrpsym.terms.expr import Expr
from zrpsym.terms.functions import Cos, Log, Sin

_MOST_TRIALS = 250


def trials(space: Workspace, body: Expr, whole_denominator: bool) -> list[Expr]:
    """Monomials in the generators over a denominator, and then the new functions that integration brings in."""
    value = space.value(body)
    slope = space.value(derivative(space.write(value), space.x.value))
    normal = [(p, n) for p, n in space.factors(value.den) if not _is_scale(space, p)]
    normal += [
        (p, 1) for p, _ in space.factors(slope.den) if whole_denominator and value.den % p and not _is_scale(space, p)
    ]
    below = space.ring.whole(prod((p ** (n - 1 + whole_denominator) for p, n in normal), start=space.ring.one.num))
    scales = _scales(space, value, slope, below)
    choices = [scales, *_powers(space, value, slope, below)]
    if prod(map(len, choices)) > _MOST_TRIALS:
        return []
    monomials = (reduce(Ratio.__mul__, parts) * below.inverse() for parts in product(*choices))
    poles = [p for each in (value, slope) for p, _ in space.factors(each.den) if not _is_scale(space, p)]
    new = [*of_poles(space, poles, value), *(new for scale in scales for new in of_scale(space, scale))]
    new += [space.x * function for function in new if isinstance(function, Log) and function.has(Sin, Cos)]
    return list(dict.fromkeys([*map(space.write, sorted(monomials, key=lambda m: m.num.total_degree())), *new]))


def _is_scale(space: Workspace, factor: Poly) -> bool:
    """An exponential or a root, which a derivative keeps as a factor."""
    generator = space.ring.single(factor)
    return generator is not None and generator.kind in ("exp", "root")


def _scale_slots(space: Workspace, *values: Ratio) -> list[int]:
    return [slot for slot in space.slots(*values) if _is_scale(space, space.ring.variable(slot).num)]


def _scales(space: Workspace, value: Ratio, slope: Ratio, below: Ratio) -> list[Ratio]:
    slots, found = _scale_slots(space, value, slope), dict[str, Ratio]()
    for each in (value, slope):
        common = space.monomial(slots, (int(each.den.term_content().degrees()[slot]) for slot in slots))
        for powers in space.collected(each.num, slots):
            scale = space.monomial(slots, powers) * common.inverse()
            found[scale.key()] = scale
    for powers in [*space.collected(below.num, slots), (0,) * len(slots)]:
        scale = space.monomial(slots, powers)
        found[scale.key()] = scale
    return list(found.values())


def _powers(space: Workspace, value: Ratio, slope: Ratio, below: Ratio) -> Iterator[list[Ratio]]:
    """The monomials in x, in each angle, and in the other functions."""
    generators, slots = space.ring.generators, space.slots(value, slope)

    def monomials(family: list[int], more: int) -> list[Ratio]:
        top, bottom, kept = (max(map(sum, space.collected(p, family))) for p in (value.num, value.den, below.num))
        most = max(top - bottom, 0) + kept + more
        ranges = (range(min(most, 1 if generators[slot].kind == "sin" else most) + 1) for slot in family)
        return [space.monomial(family, powers) for powers in product(*ranges) if sum(powers) <= most]

    radicands = (
        g.inner for g in generators.values() if g.kind in ("root", "log") and g.inner and g.root * space.slots(g.inner)
    )
    yield monomials([space.slot], max(generators[space.slot].root, sum(space.degree(inner.num) for inner in radicands)))
    waves = [slot for slot, g in generators.items() if g.kind in ("sin", "cos") and g.inner and space.slots(g.inner)]
    for angle in dict.fromkeys(generators[slot].meaning.args for slot in waves if slot in slots):
        family = [slot for slot in waves if generators[slot].meaning.args == angle]
        yield monomials(family, int(not any(value.num.degrees()[slot] > 0 for slot in family)))
    yield monomials([slot for slot in slots if generators[slot].kind in ("log", "atan", "function")], 1)
