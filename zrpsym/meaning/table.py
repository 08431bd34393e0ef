"""All that is known of a model here: which names it has, and what each stands for."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import Expr


class Derived(NamedTuple):
    """A name of a model. Its value is guarded, and written in its arguments and the model's inputs."""

    arguments: tuple[str, ...]
    value: Expr
    uses: frozenset[str] = frozenset()  # the names and premises that it was derived from, itself included


class Table:
    """The names of a model. This one has none, which is the case `algebra`."""

    vocabulary = Vocabulary(open=True)
    #: The free symbols that values are written in.
    parameters: tuple[str, ...] = ()
    #: The symbols that number its sites.
    indices: tuple[str, ...] = ()
    #: What is known of the parameters, and by convention of a few other symbols.
    domain = Domain()
    #: The derived names.
    quantities: Collection[str] = ()
    #: Inputs that the case or an assumption has fixed, or made equal to another, so that they cannot vary alone.
    pinned: frozenset[str] = frozenset()

    def lookup(self, name: str) -> Derived | None:
        """Raises ZrpsymError for a name that has no value in this case."""
        return None

    def lookup_at(self, name: str, arguments: Sequence[Expr]) -> Derived | None:
        """The entry for one call, where a function has a closed form at some arguments only."""
        return self.lookup(name)

    def sites(self, name: str) -> tuple[Expr, Expr] | None:
        """The first and last index of a sequence. They hold for a user's sequence of the same name too."""
        return None

    def hidden_inputs(self, node: Expr) -> Iterable[Expr]:
        """What a name or an operator depends on without showing it, because it has no closed form."""
        return ()

    def traded_for(self, name: str) -> Expr | None:
        """The parameter whose place a derived name takes when it varies, as in a Legendre transform."""
        return None

    def tidy(self, needs: list[Relation]) -> list[Relation] | None:
        """The same conditions, in the form in which they are listed. None if they plainly never hold."""
        return needs
