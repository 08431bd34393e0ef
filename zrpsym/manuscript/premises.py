"""What a manuscript has stated besides formulas for names: equations that are no identities, ranges, and ties."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property

from zrpsym.manuscript.formulas import names_in
from zrpsym.manuscript.sources import Source
from zrpsym.syntax.writer import Construct
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Derivative
from zrpsym.terms.trees import walk

_REMEMBERED = 24
_RECENT = 4  # displays, among which the premises of a step are sought


@dataclass(frozen=True, eq=False)
class Premise:
    relation: Relation
    source: Source
    labels: tuple[str, ...] = ()
    is_restricted: bool = False  # conditions are written after it
    is_supposed: bool = False  # as in "For p = q, ..."

    @cached_property
    def names(self) -> frozenset[str]:
        return names_in(self.relation.lhs, self.relation.rhs)

    @property
    def called(self) -> frozenset[str]:
        """The names that it is an equation for, if it is a law."""
        nodes = list(walk(self.relation.lhs, self.relation.rhs))
        varied = names_in(*(node.body for node in nodes if isinstance(node, Derivative)))
        return varied.union(node.name for node in nodes if isinstance(node, Applied))

    @property
    def is_algebraic(self) -> bool:
        """Whether a counterexample can be made to satisfy it."""
        return not (self.is_restricted or self.relation.has(Applied, Binder, Construct))

    @property
    def is_boundary(self) -> bool:
        """As m(0) = 1, x'(0) = v or w_0 = 1."""
        calls = [node for node in walk(self.relation.lhs, self.relation.rhs) if isinstance(node, Applied)]
        return bool(calls) and not any(argument.symbols - {"L", "N"} for node in calls for argument in node.args)

    @property
    def is_law(self) -> bool:
        """Whether it is a differential equation or a recursion."""
        nodes = list(walk(self.relation.lhs, self.relation.rhs))
        calls = [node for node in nodes if isinstance(node, Applied)]
        is_differential = any(node.order for node in calls) or any(isinstance(node, Derivative) for node in nodes)
        return is_differential or len({node.name for node in calls}) < len(calls)


class Premises:
    def __init__(self) -> None:
        self._equations: deque[Premise] = deque(maxlen=_REMEMBERED)  # the latest first
        self._ranges: dict[str, list[Premise]] = {}
        self._ties: dict[str, dict[str, Source]] = defaultdict(dict)  # a variable -> what may move with it

    def add(self, premise: Premise) -> None:
        self._equations.appendleft(premise)
        sides = (premise.relation.lhs, premise.relation.rhs)
        arguments = (argument for node in walk(*sides) if isinstance(node, Applied) for argument in node.args)
        if not (premise.is_supposed or premise.relation.has(Binder)) and not any(
            argument.symbols for argument in arguments
        ):
            self.tie(premise.relation.symbols, premise.source)

    def add_ranges(self, facts: Iterable[Relation], source: Source) -> None:
        """What is said of a symbol replaces what earlier sentences said of it."""
        for premise in (Premise(fact, source) for fact in facts):
            for name in premise.names:
                kept = [each for each in self._ranges.get(name, ()) if each.source.sentence == source.sentence]
                self._ranges[name] = [*kept[-4:], premise]

    def tie(self, names: Collection[str], source: Source) -> None:
        for name in names if len(names) <= _REMEMBERED else ():
            self._ties[name] |= {other: source for other in names if other != name}

    def moving_with(self, variable: str, here: Source) -> dict[str, Source]:
        return {name: source for name, source in self._ties.get(variable, {}).items() if source.reaches(here)}

    def ranges(self, names: Collection[str], here: Source) -> list[Premise]:
        """Those of this section that speak only of these names, and that nothing has replaced."""
        found = {id(each): each for name in sorted(names) for each in self._ranges.get(name, ())}.values()
        found_here = (each for each in found if each.source.heading == here.heading and each.names <= set(names))
        return [each for each in found_here if all(each in self._ranges[name] for name in each.names)]

    def about(self, names: Collection[str], here: Source, cited: Collection[str] = ()) -> list[Premise]:
        """The equations that speak of these names, and that were just stated or are cited. The latest comes first."""
        return [
            each
            for each in self._equations
            if not each.names.isdisjoint(names) and (_is_at_hand(each, here) or set(each.labels) & set(cited))
        ]

    def constraining(self, names: Collection[str], here: Source) -> list[Premise]:
        """The equations that speak of these names alone."""
        found = (each for each in self._equations if each.names and each.names <= set(names))
        return [
            each for each in found if _is_at_hand(each, here) or (each.source.reaches(here) and not each.is_supposed)
        ]


def _is_at_hand(premise: Premise, here: Source) -> bool:
    if premise.is_supposed:
        return premise.source.sentence == here.sentence
    return premise.source.heading == here.heading and here.display - premise.source.display <= _RECENT
