"""Searches along the lattice. Each is a bisection, so a long lattice costs little more than a short one."""

from __future__ import annotations

from functools import lru_cache

from flint import fmpq

from zrpsym.algebra.balls import Value
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import Place, Rule
from zrpsym.numerics.rewrite import Numerical
from zrpsym.numerics.roots import first_true
from zrpsym.terms.expr import ZERO, Expr, number
from zrpsym.terms.trees import substitute, transform
from zrpsym.zrp.rules import L, Rules, k

#: Stands for k in what a node carries, so that k is not among the node's symbols.


class FirstSite(Numerical):
    label = "first_site"


class _Site(Expr):
    label = "site"


_SITE = _Site()


def first_site(headroom: Expr, rules: Rules) -> Expr:
    """A node for the first site at which `headroom`, a formula in k that falls and then rises, is least."""
    one_way = any(hop.rate is ZERO for hop in rules.on("bulk"))
    return FirstSite(substitute(headroom, {k.value: _SITE}), L, value=one_way)


def _value(place: Place, node: Expr) -> Value:
    values = tuple((name, place.values[name]) for name in sorted(node.symbols))
    return fmpq(_least(node, values, tuple(place.rules.items())))


@lru_cache(maxsize=64)
def _least(node: Expr, values: tuple[tuple[str, Expr], ...], rules: tuple[tuple[str, Rule], ...]) -> int:
    place = Place(dict(values), dict(rules))
    headroom, length = transform(node.args[0], lambda part: k if part is _SITE else part), size(place, node.args[1])
    if not node.value:
        step = _step(headroom, place)
        return first_true(lambda site: step.sign(site) >= 0, 1, length - 1)
    best = 1  # where the bulk hops one way, all sites between the ends are alike
    for site in (min(2, length), length):
        here, there = (substitute(headroom, {k.value: number(m)}) for m in (site, best))
        best = site if place.sign(here - there) < 0 else best
    return best


RULE = Rule(_value)


def size(place: Place, length: Expr) -> int:
    return int(place.sharp(length).p)


def _step(profile: Expr, place: Place) -> Line:
    return Line(substitute(profile, {k.value: k + 1}) - profile, k.value, place)


def segments(excess: Expr, place: Place, length: int) -> list[tuple[int, int]]:
    """The runs of sites at which `excess` >= 0. Between the end sites, it may turn once."""
    line, step = Line(excess, k.value, place), _step(excess, place)
    turn = length - 1
    if length > 4 and (rising := step.sign(2)) * step.sign(length - 2) < 0:
        turn = first_true(lambda site: step.sign(site) != rising, 2, length - 2)
    runs: list[tuple[int, int]] = []
    for low, high in ((1, 1), (2, turn), (max(turn + 1, 2), length - 1), (max(length, 2), length)):
        run = _within(line, low, high) if low <= high else None
        if run and runs and runs[-1][1] + 1 == run[0]:
            run = (runs.pop()[0], run[1])
        runs += [run] if run else []
    return runs


def _within(line: Line, low: int, high: int) -> tuple[int, int] | None:
    """The same on a stretch where it is monotone."""
    at_low, at_high = line.sign(low) >= 0, line.sign(high) >= 0
    if at_low == at_high:
        return (low, high) if at_low else None
    edge = first_true(lambda site: (line.sign(site) >= 0) == at_high, low, high)
    return (edge, high) if at_high else (low, edge - 1)
