"""Conditions that an author may have taken for granted."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from zrpsym.prove.decide import holds_throughout
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Div, Expr, Neg, Number, Pow, Symbol
from zrpsym.terms.functions import Abs, Call, Log, Sqrt
from zrpsym.terms.trees import walk
from zrpsym.verdict.scope import Scope


def where_real(statement: Relation, scope: Scope) -> tuple[Relation, ...]:
    """What the roots and logarithms of a formula need, beyond what is known. Edges are left out."""
    bound, domain, _ = scope.obligation(statement)
    facts = (fact for node in walk(bound.lhs, bound.rhs) for fact in _needed_by(node))
    free = [fact for fact in dict.fromkeys(facts) if fact.symbols and fact.symbols <= bound.symbols]
    return tuple(fact.map(scope.as_written) for fact in free if holds_throughout(fact, domain) is None)


def _needed_by(node: Expr) -> list[Relation]:
    is_root = isinstance(node, Pow) and node.args[1].is_made_of(Number, Div, Neg) and node.args[1].has(Div)
    if is_root:
        return [relation(node.args[0], ">")]
    facts = node.real_where() if isinstance(node, Call) else ()
    return [fact._replace(op=fact.op[0]) for fact in facts if fact.op[0] in "<>"]


def restrictions(statement: Relation, symbols: list[Expr], others: list[Expr]) -> Iterator[tuple[Relation, ...]]:
    """Simplest first."""
    nodes, names = list(walk(statement.lhs, statement.rhs)), symbols + others
    inner = [node.args[0] for node in nodes if isinstance(node, (Sqrt, Log, Abs, Pow)) and node.args[0].symbols]
    has_pole = any(
        isinstance(node, Log) or (isinstance(node, Div) and isinstance(node.args[1], Symbol)) for node in nodes
    )
    above, below = ((">", ">="), ("<", "<=")) if has_pole else ((">=", ">"), ("<=", "<"))
    yield from ((relation(part, op),) for part in names + inner for op in (*above, *below))
    yield from ((relation(name, op, edge),) for name in names for op in (">=", "<=") for edge in (1, 2))
    pairs = list(combinations(names[:10], 2))
    yield from ((relation(a, op, b),) for a, b in pairs for op in (">=", "<=", ">", "<"))
    yield from ((relation(a, op), relation(b, op)) for a, b in pairs for op in above)
    yield tuple(relation(name, ">") for name in symbols)
