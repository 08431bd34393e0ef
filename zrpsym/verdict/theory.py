"""A model as the gate sees it: its names, and the routes that it adds."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Self

from zrpsym.meaning.table import Table
from zrpsym.syntax.declarations import Declarations, Definition
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr
from zrpsym.verdict.opinion.names import Physics


class Theory(Table):
    """This one adds nothing, which is the case `algebra`."""

    #: Names that a proof may treat as arbitrary, and to which a counterexample may not give a value of its own.
    stand_ins: frozenset[str] = frozenset()

    def under(self, declared: Declarations) -> tuple[Self, Mapping[str, Definition]]:
        """The theory in a setting, and those of its definitions that the theory has not absorbed."""
        return self, declared.definitions

    def by_numbers(self) -> Physics:
        """The same model for the second opinion, which owes nothing to the closed forms."""
        return Physics()

    def defines(self, name: str) -> bool:
        """Whether a name has a value in this case."""
        return True

    def generic(self, drawn: Collection[str] | None = None) -> list[Relation]:
        """Where the closed forms are written: those that follow from these names and premises, or else all."""
        return []

    def shaped_by(self, name: str, drawn: Collection[str]) -> bool:
        """Whether another value of a derived name would have to change the names that were drawn on."""
        return False

    def remark(self, drawn: Collection[str]) -> str:
        """What a reader of a proof that drew on these names should know."""
        return ""

    def examples(self, stand_ins: frozenset[str]) -> Iterator[tuple[Self, tuple[Expr, Expr]]]:
        """Theories in which the stand-ins have values that they can really take, each with the choice that made it."""
        return iter(())
