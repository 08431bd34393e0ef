"""A first layout, read off the formula, which saves most restarts. It rests only on signs that the domain states."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache

from zrpsym.algebra.generators import Layout
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import ZERO, Div, Expr, Mul, Pow, Symbol
from zrpsym.terms.functions import Log, Sqrt
from zrpsym.terms.trees import walk


def first_layout(statement: Relation, domain: Domain) -> Layout:
    if any(fact.op == "=" for fact in domain.facts):  # a symbol may be eliminated
        return Layout()
    positive = {
        fact.lhs for fact in domain.facts if fact.op == ">" and fact.rhs is ZERO and isinstance(fact.lhs, Symbol)
    }
    layout, (logarithms, radicands) = Layout(), _survey(statement.lhs, statement.rhs)
    for top, bottom in (node.args for node in logarithms if isinstance(node, Div)):
        if top is not bottom and {top, bottom} <= positive - {*layout.quotients, *layout.quotients.values()}:
            layout.quotients[top] = bottom
    for factors in (node.args if isinstance(node, Mul) else (node,) for node in radicands):
        if positive.issuperset(factors):
            powers = Counter(factor / layout.quotients[factor] for factor in factors if factor in layout.quotients)
            powers.update(layout.quotients.get(factor, factor) for factor in factors)
            layout.roots.update((meaning, 2) for meaning, n in powers.items() if n % 2)
    return layout


@lru_cache(maxsize=256)
def _survey(*sides: Expr) -> tuple[list[Expr], list[Expr]]:
    """What logarithms are taken of, and what square roots."""
    nodes = list(walk(*sides))
    logarithms = [n.args[0] for n in nodes if isinstance(n, Log) or (isinstance(n, Pow) and n.args[1].symbols)]
    return logarithms, [n.args[0] for n in nodes if isinstance(n, Sqrt)]
