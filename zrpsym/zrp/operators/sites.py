"""Sites with symbolic positions, and exact reasoning about their order.

Every condition on sites has the form x - y <= c in integers. A set of those can be met exactly if the graph with an
edge of length c for each has no cycle of negative length.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Add, Expr, Mul, Neg, Number, Pow, Symbol, number, symbol

#: The name of the position 0.
ORIGIN = ""


class Site(NamedTuple):
    """An integer symbol plus a constant."""

    name: str
    offset: int = 0

    def plus(self, steps: int) -> Site:
        return Site(self.name, self.offset + steps)

    def moved(self, places: Mapping[str, Site]) -> Site:
        return places[self.name].plus(self.offset) if self.name in places else self

    @property
    def expr(self) -> Expr:
        return number(self.offset) if self.name == ORIGIN else symbol(self.name) + self.offset


FIRST = Site(ORIGIN, 1)


class Gap(NamedTuple):
    """The condition x - y <= most."""

    x: str
    y: str
    most: int

    def negated(self) -> Gap:
        return Gap(self.y, self.x, -self.most - 1)

    @property
    def relation(self) -> Relation:
        if self.x == ORIGIN:
            return Relation(Site(self.y).expr, ">=", number(-self.most))
        return Relation(symbol(self.x), "<=", Site(self.y, self.most).expr)


Guards: TypeAlias = frozenset[Gap]
ALWAYS: Guards = frozenset()


def ordered(*sites: Site) -> Guards:
    """Each site is at or before the next."""
    gaps = (Gap(a.name, b.name, b.offset - a.offset) for a, b in zip(sites, sites[1:], strict=False))
    return frozenset(gap for gap in gaps if gap.x != gap.y or gap.most < 0)


def before(a: Site, b: Site) -> Guards:
    return ordered(a.plus(1), b)


def same(a: Site, b: Site) -> Guards:
    return ordered(a, b, a)


def moved(guards: Guards, places: Mapping[str, Site]) -> Guards:
    return ALWAYS.union(*(ordered(Site(g.x).moved(places), Site(g.y, g.most).moved(places)) for g in guards))


def names_in(guards: Guards) -> set[str]:
    return {name for gap in guards for name in gap[:2]}


@lru_cache(maxsize=4096)
def _distances(guards: Guards) -> dict[tuple[str, str], int] | None:
    """The largest value of each difference x - y that has one, or None if the guards contradict each other."""
    most: dict[tuple[str, str], int] = {}
    for x, y, bound in guards:
        most[x, y] = min(bound, most.get((x, y), bound))
    names = names_in(guards)
    for via, x, y in product(names, repeat=3):
        if (x, via) in most and (via, y) in most:
            bound = most[x, via] + most[via, y]
            most[x, y] = min(bound, most.get((x, y), bound))
    return None if any(most.get((x, x), 0) < 0 for x in names) else most


def possible(guards: Guards) -> bool:
    return _distances(guards) is not None


def implies(guards: Guards, wanted: Iterable[Gap]) -> bool:
    most = _distances(guards)
    return most is None or all(most.get((x, y), 0 if x == y else bound + 1) <= bound for x, y, bound in wanted)


def essential(guards: Guards, given: Guards) -> list[Gap]:
    """The guards, less those that follow from the rest and from what is given."""
    for gap in sorted(guards):
        if implies(given | (guards - {gap}), [gap]):
            guards -= {gap}
    return sorted(guards)


def split(guards: Guards, test: Guards) -> Iterator[tuple[Guards, bool]]:
    """Disjoint cases that cover `guards`, and whether the test holds in each."""
    if not possible(guards | test):
        yield guards, False
        return
    for gap in sorted(test):
        if not implies(guards, [gap]):
            yield guards | {gap.negated()}, False
            guards |= {gap}
    yield guards, True


def cases(guards: Guards, tests: list[Guards]) -> list[tuple[Guards, tuple[bool, ...]]]:
    """Disjoint cases that cover `guards`, and which of the tests hold in each."""
    found: list[tuple[Guards, dict[Guards, bool]]] = [(guards, {})] if possible(guards) else []
    for test in dict.fromkeys(tests):
        found = [(part, {**known, test: holds}) for case, known in found for part, holds in split(case, test)]
    return [(case, tuple(known[test] for test in tests)) for case, known in found]


def pinned(guards: Guards, names: list[str]) -> dict[str, Site]:
    """The names that the guards hold at a fixed distance from an earlier one, or from the origin."""
    most, places, anchors = _distances(guards) or {}, {}, [ORIGIN]
    for name in names:
        fixed = (y for y in anchors if (name, y) in most and most.get((y, name)) == -most[name, y])
        if (anchor := next(fixed, None)) is None:
            anchors.append(name)
        else:
            places[name] = Site(anchor, most[name, anchor])
    return places


def solutions(guards: Guards, names: list[str], reach: int) -> Iterator[dict[str, Site]]:
    """Values of the names that meet the guards, smallest first, with at most `reach` values for each name."""
    most = _distances(guards)
    if most is None:
        return
    if not names:
        yield {}
        return
    name = names[0]
    lowest = -most.get((ORIGIN, name), -min(0, most.get((name, ORIGIN), 0)))
    for value in range(lowest, min(lowest + reach - 1, most.get((name, ORIGIN), lowest + reach)) + 1):
        place = {name: Site(ORIGIN, value)}
        yield from (place | rest for rest in solutions(moved(guards, place), names[1:], reach))


def linear(expr: Expr) -> dict[str, int] | None:
    """The integer coefficient of each symbol in a signed sum of symbols and integers; the constant is under ORIGIN."""
    if isinstance(expr, Symbol):
        return {expr.value: 1}
    if isinstance(expr, Number):
        return {ORIGIN: int(expr.value)} if expr.value.denominator == 1 else None
    if isinstance(expr, Pow):
        base, power = (integer(part) or 0 for part in expr.args)
        return {ORIGIN: base**power} if 0 < power < 9 and 0 < abs(base) < 99 else None
    parts = [part for part in map(linear, expr.args) if part is not None] if isinstance(expr, (Add, Neg, Mul)) else []
    if not parts or len(parts) < len(expr.args):
        return None
    factor = -1 if isinstance(expr, Neg) else 1
    if isinstance(expr, Mul):
        *constants, last = sorted(parts, key=lambda part: bool(part.keys() - {ORIGIN}))
        if any(part.keys() - {ORIGIN} for part in constants):
            return None
        for constant in constants:
            factor *= constant.get(ORIGIN, 0)
        parts = [last]
    total = {name: factor * sum(part.get(name, 0) for part in parts) for part in parts for name in part}
    return {name: count for name, count in total.items() if count}


def integer(expr: Expr) -> int | None:
    counts = linear(expr)
    return None if counts is None or counts.keys() - {ORIGIN} else counts.get(ORIGIN, 0)


def site_of(expr: Expr) -> Site | None:
    counts = linear(expr)
    if counts is None:
        return None
    offset = counts.pop(ORIGIN, 0)
    return Site(next(iter(counts), ORIGIN), offset) if list(counts.values()) in ([], [1]) else None


def guards_of(fact: Relation, integers: frozenset[str]) -> Guards:
    """What a fact says of the order of integer symbols; nothing, if it is of another kind."""
    a, b = site_of(fact.lhs), site_of(fact.rhs)
    if a is None or b is None or not fact.symbols <= integers:
        return ALWAYS
    readings = {"<=": ordered(a, b), ">=": ordered(b, a), "<": before(a, b), ">": before(b, a), "=": same(a, b)}
    return readings.get(fact.op, ALWAYS)
