"""Refutation: a matrix element, between small configurations of a short lattice, on which two sides differ."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from itertools import combinations_with_replacement, islice
from typing import NamedTuple, TypeAlias

from zrpsym.terms.expr import Expr, add, mul, number
from zrpsym.terms.functions import exp
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.collect import Remainder
from zrpsym.zrp.operators.evaluate import Shape
from zrpsym.zrp.operators.sites import ALWAYS, ORIGIN, Guards, Site
from zrpsym.zrp.operators.terms import Gauge, Term, Terms, at

Configuration: TypeAlias = tuple[int, ...]
_LONGEST, _LATTICES, _CONFIGURATIONS, _WRITTEN_OUT = 200, 6, 12, 8


class Element(NamedTuple):
    """The entry from one configuration to another, where L and the free indices have these values."""

    indices: dict[str, Site]
    before: Configuration
    after: Configuration

    @property
    def size(self) -> tuple[int, int]:
        return len(self.before), sum(self.before)

    @property
    def guards(self) -> Guards:
        return ALWAYS.union(*(sites.same(Site(name), value) for name, value in self.indices.items()))

    def describe(self, shape: Shape) -> str:
        before, after = _written(self.before), _written(self.after)
        if shape == "operator":
            return f"the matrix element from the occupations {before} to {after}"
        return f"the component at the occupations {before}" if shape in ("bra", "ket") else ""


class Entries(NamedTuple):
    """One element of each side. If they are `normalised`, a common factor Z_1 ... Z_L is left out."""

    lhs: Expr
    rhs: Expr
    normalised: bool


def _written(configuration: Configuration) -> str:
    if len(configuration) <= _WRITTEN_OUT:
        return f"({', '.join(map(str, configuration))})"
    return f"({''.join(f'{n} on site {i}, ' for i, n in enumerate(configuration, 1) if n)}0 on all other sites)"


def candidates(remainder: Remainder, indices: list[str], last: Site) -> Iterator[Element]:
    """Elements to which the words contribute: with just enough particles, and then with one or two more."""
    names = [*indices, *(place.name for place, _ in remainder.words)]
    for values in islice(sites.solutions(remainder.guards, names, reach=3), _LATTICES):
        length = last.moved(values).offset
        if length > _LONGEST:
            return
        words = {place.moved(values).offset: word for place, word in remainder.words}
        lattice = range(1, length + 1)
        extras = (extra for count in range(3) for extra in combinations_with_replacement(lattice, count))
        for extra in islice(extras, _CONFIGURATIONS):
            before = tuple(extra.count(i) + (words[i].floor if i in words else 0) for i in lattice)
            after = tuple(n + (words[i].shift if i in words else 0) for i, n in enumerate(before, 1))
            yield Element({name: values[name] for name in indices}, before, after)


def empty_lattices(known: Guards, indices: list[str], last: Site) -> Iterator[Element]:
    for values in islice(sites.solutions(known, indices, reach=3), _LATTICES):
        if (length := last.moved(values).offset) <= _LONGEST:
            yield Element(values, (0,) * length, (0,) * length)


def entries(lhs: Terms, rhs: Terms, element: Element, u: Callable[[int], Expr]) -> Entries | None:
    """None if the sides are normalised differently, since that constant depends on all of u."""
    parts = [[(term.gauge.norms, e) for term in side for e in _contributions(term, element, u)] for side in (lhs, rhs)]
    norms = {norm for side in parts for norm, _ in side}
    left, right = (add(part for _, part in side) for side in parts)
    return Entries(left, right, any(norms)) if len(norms) <= 1 else None


def for_free_particles(side: Terms, element: Element, z: Callable[[int, Expr], Expr]) -> Expr:
    """One element where u(n) = n, so that the normalisation is known: Z_i = exp(z_i). `z` takes a site and a tilt."""
    lattice = range(1, len(element.before) + 1)
    return add(
        mul([part, *(exp(power * add(z(i, tilt) for i in lattice)) for tilt, power in term.gauge.norms)])
        for term in side
        for part in _contributions(term, element, number)
    )


def _contributions(term: Term, element: Element, u: Callable[[int], Expr]) -> Iterator[Expr]:
    fixed = element.guards
    change = {i: b - a for i, (a, b) in enumerate(zip(element.before, element.after, strict=True), 1) if a != b}
    if [word.shift for _, word in term.words if word.shift] != list(change.values()):
        return
    for values in sites.solutions(term.guards | fixed, sorted(term.summed), reach=sys.maxsize):
        words = {site.moved(values | element.indices).offset: word for site, word in term.words}
        shifts = {i: word.shift for i, word in words.items() if word.shift}
        if shifts == change and all(element.before[i - 1] >= word.floor for i, word in words.items()):
            local = (word.value(element.before[i - 1], u) for i, word in words.items())
            yield mul([at(term.coefficient, values), *local, *_diagonal(term.gauge, element.before, fixed, u)])


def _diagonal(gauge: Gauge, configuration: Configuration, fixed: Guards, u: Callable[[int], Expr]) -> Iterator[Expr]:
    for i, n in enumerate(configuration, 1):
        if n:
            ((_, factor),) = gauge.on(Site(ORIGIN, i), fixed, n)
            yield factor / mul(map(u, range(1, n + 1))) ** gauge.weight if gauge.weight else factor
