"""A quick numerical test that spares the kernel most wrong candidates for a repair. It proves nothing."""

from __future__ import annotations

from collections.abc import Iterable

from zrpsym.claims.claim import Link
from zrpsym.claims.prove import is_operator
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.balls import NoValue, Point, precision, sign_of
from zrpsym.kernel.domain import ALLOWED, Relation
from zrpsym.kernel.expr import Expr, add
from zrpsym.kernel.sampling import Sample, samples
from zrpsym.kernel.signals import Stuck
from zrpsym.model.scope import Scope
from zrpsym.notation.vocabulary import PLUS_MINUS

_POINTS, _BITS = 24, 128
_Place = tuple[Sample, Point]


class Sieve:
    def __init__(self, link: Link, scope: Scope, others: list[Expr]) -> None:
        self.scope, self.statement = scope, link.relation
        self.points: list[_Place] = []
        written = link.relation.lhs.ops | link.relation.rhs.ops
        if not (
            is_operator(link.relation)
            or scope.approach
            or "limit" in written
            or PLUS_MINUS.value in link.relation.symbols
        ):
            wide = scope.obligation(link.relation._replace(rhs=add([link.relation.rhs, *others])), link.conditions)
            found = list(samples([wide.statement.lhs, wide.statement.rhs], wide.domain, {}, _POINTS, generic=True))
            self.points = [(sample, sample.point()) for sample in found]

    @property
    def is_sharp(self) -> bool:
        """Whether there are points to test at. Without them every candidate passes."""
        return bool(self.points)

    def _holds(self, written: Relation, entry: _Place) -> bool | None:
        """False if the relation fails at the point, None if it has no value there."""
        sample, point = entry
        try:
            with precision(_BITS):
                lhs, rhs = (point.value(sample.concrete(self.scope.bind(side))) for side in (written.lhs, written.rhs))
                return bool(sign_of(lhs - rhs) & ALLOWED[written.op])
        except (NoValue, Stuck, ZrpsymError):
            return None

    def _within(self, facts: Iterable[Relation]) -> Iterable[_Place]:
        return (entry for entry in self.points if all(self._holds(fact, entry) for fact in facts))

    def passes(self, candidate: Relation, facts: tuple[Relation, ...] = ()) -> bool:
        agreed = 0
        for entry in self._within(facts):
            verdict = self._holds(candidate, entry)
            if verdict is False and self._on_lattice(candidate, entry):
                return False
            agreed += bool(verdict)
            if agreed >= 6 and not facts:
                break
        return agreed > 0 or not self.is_sharp

    def _on_lattice(self, candidate: Relation, entry: _Place) -> bool:
        needs = self.scope.ranges(candidate.lhs) + self.scope.ranges(candidate.rhs)
        return all(self._holds(fact, entry) for fact in needs if fact.op != "integer")

    def holds_somewhere(self) -> bool:
        return sum(bool(self._holds(self.statement, entry)) for entry in self.points) > 1

    def is_wide(self, facts: tuple[Relation, ...]) -> bool:
        """Whether the facts leave room around some point, rather than pinning a symbol to one value."""
        strict = [fact._replace(op=fact.op[0]) for fact in facts]
        return not self.is_sharp or any(True for _ in self._within(strict))
