"""A user's process, as the second opinion is handed it: its hops are laid out one by one, and solved linearly."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial

from zrpsym.process.hops import Hop, k
from zrpsym.process.opinion import site
from zrpsym.process.opinion.lattice import MOST_SITES, Jump, Lattice
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import symbol
from zrpsym.terms.functions import exp
from zrpsym.verdict.opinion import analysis
from zrpsym.verdict.opinion.arithmetic import NOUGHT, Undefined, Unsure, Value
from zrpsym.verdict.opinion.names import Physics, Surroundings
from zrpsym.zrp.model import model
from zrpsym.zrp.process_quantities import field_names

_MARGIN = 13  # how far outside the lattice k may be, for a hop that is on it


class ProcessPhysics(Physics):
    large = frozenset(["z_c"])

    def __init__(self, case: str) -> None:
        written = model(case)
        self.process = process = written.process
        rules: dict[str, Callable[..., Value]] = {
            "y_": partial(self._component, "y"),
            "x_": partial(self._component, "x"),
            "z_": self._fugacity,
            "z_bar_": lambda place, at: self._fugacity(place, at, *[NOUGHT] * len(process.fields)),
            "epsilon_0": lambda place, *fields: self._lattice(place, *fields).eigenvalue,
            "effective_rate": self._effective_rate,
            "flow": self._flow,
            "imbalance_": self._imbalance,
            "p_": partial(self._to_neighbour, 1),
            "q_": partial(self._to_neighbour, -1),
        }
        if "a" not in process.names:
            rules["a"] = lambda place: place.numbers.quotient(place.symbol("p"), place.symbol("q"))
        for field, name in field_names(process):
            rules[name["j"]] = partial(self._slope, field, 1)
            rules[name["cumulant"]] = partial(self._cumulant, field)
            rules[name["mean"]] = partial(self._cumulant, field, order=Fraction(1))
        for number, label in enumerate(process.names, 1):
            for stem in ("", "y_", "x_", "z_", "rho_"):
                rules.setdefault(stem + label, partial(_at_site, stem, Fraction(number)))
        self.open = frozenset(["u", *process.sequences])
        self._names = {name: rule for name, rule in (rules | site.NAMES).items() if name in written.quantities}
        self._names |= {name: partial(lambda v, place: place.value(v), v) for name, v in written.case.tied.items()}
        self.derived = frozenset([*self._names, *written.quantities]) - process.sequences
        self.ingredients = self.open | {*written.parameters, "z_c"}
        self.facts = (*written.domain.facts, relation(symbol("z_c"), ">"))

    def value(self, name: str, arguments: Sequence[Value], place: Surroundings) -> Value:
        if name not in self._names or name in self.open - {"u"}:
            raise Unsure
        return self._names[name](place, *arguments)

    def _lattice(self, place: Surroundings, *fields: Value) -> Lattice:
        return place.kept(("process", fields), lambda: self._solved(place, fields))

    def _solved(self, place: Surroundings, fields: Sequence[Value]) -> Lattice:
        numbers = place.numbers
        if not 1 <= (sites := numbers.whole(place.value(self.process.length))) <= MOST_SITES:
            raise Unsure
        tilts = dict(zip(self.process.fields, fields, strict=False))
        if not all(map(place.holds, self.process.assumed)):
            raise Unsure
        jumps = [jump for hop in self.process.hops for jump in _jumps(hop, sites, tilts, place)]
        lattice = Lattice(sites, jumps, numbers)
        if any(numbers.sign(y) <= 0 for y in lattice.y.values()):
            raise Undefined
        return lattice

    def _site(self, place: Surroundings, at: Value, first: int = 1) -> int | None:
        if not first <= (number := place.numbers.whole(at)) <= place.value(self.process.length):
            raise Undefined
        return number or None

    def _component(self, side: str, place: Surroundings, at: Value, *fields: Value) -> Value:
        return getattr(self._lattice(place, *fields), side)[self._site(place, at)]

    def _fugacity(self, place: Surroundings, at: Value, *fields: Value) -> Value:
        return place.numbers.product(self._component(side, place, at, *fields) for side in "xy")

    def _weight(self, place: Surroundings, source: int | None, target: int | None) -> Value:
        numbers, jumps = place.numbers, self._lattice(place).jumps
        return numbers.total(numbers.product(jump[2:]) for jump in jumps if jump[:2] == (source, target))

    def _effective_rate(self, place: Surroundings, *ends: Value) -> Value:
        (source, target), y = (self._site(place, end, 0) for end in ends), self._lattice(place).y
        return place.numbers.product([self._weight(place, source, target), y[target], 1 / y[source]])

    def _to_neighbour(self, step: int, place: Surroundings, at: Value) -> Value:
        if place.value(self.process.length) < 3:  # a hop round a ring joins the same two sites
            raise Unsure
        return self._effective_rate(place, at, at + step)

    def _flow(self, place: Surroundings, *ends: Value) -> Value:
        sites, lattice = [self._site(place, end, 0) for end in ends], self._lattice(place)
        forth, back = (
            place.numbers.product([self._weight(place, a, b), lattice.x[a], lattice.y[b]])
            for a, b in (sites, sites[::-1])
        )
        return place.numbers.total([forth, -back])

    def _imbalance(self, place: Surroundings, at: Value) -> Value:
        site, jumps = self._site(place, at), self._lattice(place).jumps
        others = (jump.target if jump.source else None for jump in jumps if (jump.source or jump.target) == site)
        return place.numbers.total(self._flow(place, at, Fraction(other or 0)) ** 2 for other in others)

    def _slope(self, field: str, order: int, place: Surroundings, *fields: Value) -> Value:
        position, finer = self.process.fields.index(field), place.afresh()

        def eigenvalue(moved: Value) -> Value:
            return self._solved(finer, (*fields[:position], moved, *fields[position + 1 :])).eigenvalue

        return -analysis.derivative(eigenvalue, fields[position], place.numbers, order)

    def _cumulant(self, field: str, place: Surroundings, order: Value) -> Value:
        if not 1 <= (whole := place.numbers.whole(order)) <= 8:
            raise Unsure
        return self._slope(field, whole, place, *[NOUGHT] * len(self.process.fields))


def _at_site(stem: str, number: Value, place: Surroundings) -> Value:
    return place.call(stem, number) if stem else number


def _jumps(hop: Hop, sites: int, tilts: dict[str, Value], place: Surroundings) -> Iterator[Jump]:
    """The tilts change the weights only, and not a rate that is defined through a field."""
    for at in range(-_MARGIN, sites + _MARGIN) if hop.is_repeated else [0]:
        here = place.given({k.value: Fraction(at)})
        source, target = (here.numbers.whole(here.value(end)) if end else None for end in hop[:2])
        if all(end is None or 1 <= end <= sites for end in (source, target)) and all(map(here.holds, hop.where)):
            yield Jump(source, target, here.value(hop.rate), here.given(tilts).value(exp(hop.tilt)))


process_physics = cache(ProcessPhysics)
