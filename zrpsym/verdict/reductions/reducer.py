"""Each reduction takes one kind of construct out of a statement, and hands the rest back."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from zrpsym.errors import OutOfReach
from zrpsym.meaning.matrices import Matrices
from zrpsym.syntax.averages import Average
from zrpsym.syntax.endless import Endless
from zrpsym.syntax.links import Link
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.orders import Order
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Limit, Sum
from zrpsym.terms.trees import walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.entries import by_entries
from zrpsym.verdict.reductions.moments import by_moments
from zrpsym.verdict.reductions.partial_sums import by_partial_sums, is_arbitrary_series
from zrpsym.verdict.reductions.parts import withheld
from zrpsym.verdict.reductions.remainders import by_remainder
from zrpsym.verdict.reductions.samples import by_samples
from zrpsym.verdict.scope import Scope

_ASSUMED = "an average is no free number, so a point cannot be given a value of it"


class Reducer(NamedTuple):
    scope: Scope
    #: Judges a statement about numbers, and looks for a counterexample if it is told to.
    through_gate: Callable[[Link, bool], Finding]

    def judge(self, link: Link, search: bool = True) -> Finding:
        def of_scalars(link: Link, search: bool = search) -> Finding:
            return self._of_scalars(link, search)

        try:
            if link.relation.has(Order):
                return by_remainder(link, self.scope, self.judge)
            unfolded = self._unfolded(link.relation)
            return by_entries(link, unfolded, of_scalars) if unfolded.has(Matrix) else of_scalars(link)
        except OutOfReach as error:
            return Finding("undecided", reason=str(error))

    def _of_scalars(self, link: Link, search: bool) -> Finding:
        unfolded = self._unfolded(link.relation)
        if unfolded.has(Average):
            return by_moments(link, unfolded.map(Matrices().value), self.scope, self.judge)
        if unfolded.has(Endless):
            return by_samples(link, unfolded.map(Matrices().value), self.scope, self.judge)
        if self._has_series(unfolded) and (found := by_partial_sums(link, unfolded, self.judge)).verdict == "proved":
            return found
        found, facts = self.through_gate(link, search), (*self.scope.assumed, *link.conditions)
        is_open = found.verdict == "refuted" and any(self._unfolded(fact).has(Average) for fact in facts)
        return withheld(found, _ASSUMED) if is_open else found

    def _has_series(self, unfolded: Relation) -> bool:
        """A model's series have a radius of convergence that is known, and may not be taken for granted."""
        if unfolded.op != "=" or unfolded.has(Matrix, Limit) or self.scope.approach or not self.scope.vocabulary.open:
            return False
        return unfolded.has(Sum) and any(map(is_arbitrary_series, walk(unfolded.lhs, unfolded.rhs)))

    def _unfolded(self, statement: Relation) -> Relation:
        return statement.map(self.scope.resolver.unfold)
