"""Where a term exists, as a part of the term. A guard survives whatever is done to what holds it."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, Part


class Guarded(Expr):
    """`body` where `fact` holds. Elsewhere it has no value."""

    label = "guarded"
    value: tuple[str, str, bool]
    body = Part(0)

    @property
    def fact(self) -> Relation:
        return Relation(self.args[1], self.value[0], self.args[2])

    @property
    def why(self) -> str:
        """Which name needs the fact, in words."""
        return self.value[1]

    @property
    def at_edges(self) -> bool:
        """Whether nothing is known of the body as the fact comes close to failing, not even that it is bounded."""
        return self.value[2]


def guarded(body: Expr, facts: Iterable[Relation], why: str, at_edges: bool = False) -> Expr:
    """The first fact ends up outermost."""
    for lhs, op, rhs in reversed(list(facts)):
        body = Guarded(body, lhs, rhs, value=(op, why, at_edges))
    return body


def bare(expr: Expr) -> Expr:
    """The term without its guards, which equals it wherever it exists."""
    return _without_guards(expr) if Guarded in expr.kinds else expr


@lru_cache(maxsize=4096)
def _without_guards(node: Expr) -> Expr:
    return bare(node.body) if isinstance(node, Guarded) else node.with_args(map(bare, node.args))
