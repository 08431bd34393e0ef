"""What every method of the second attempt gives: simpler problems from which the one at hand follows."""

from __future__ import annotations

from typing import NamedTuple, Protocol

from zrpsym.terms.domain import Domain, Relation


class Problem(NamedTuple):
    """To show that, at every point of the domain, both sides exist and the statement holds."""

    statement: Relation
    domain: Domain


class Reduction(NamedTuple):
    """The search goes `cost` levels deeper with each part."""

    method: str
    parts: tuple[Problem, ...] = ()
    cost: int = 1


class Prover(Protocol):
    def plainly(self, statement: Relation, domain: Domain) -> bool:
        """Whether the first attempt proves it, without any condition."""

    def may_hold(self, statement: Relation, domain: Domain) -> bool:
        """Whether a few points leave it standing. This only steers the search."""
