"""Splits a statement by the residue of a symbol, where a rounding or a fraction of a turn depends on it."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import lcm, prod

from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Div, Expr, ImaginaryUnit, Neg, Number, Pi, Pow, symbol
from zrpsym.terms.functions import Call, Ceiling, Floor
from zrpsym.terms.trees import fresh, walk

_MOST_CLASSES = 36
Class = tuple[Expr, tuple[Relation, ...]]  # a value of the symbol, and what is known of the symbols in that


def by_residues(statement: Relation, domain: Domain) -> list[tuple[Relation, Domain]]:
    """Statements that together say as much; none if no symbol calls for it. Each split symbol names its quotient."""
    nodes = list(walk(statement.lhs, statement.rhs))
    classes = {name: found for name in sorted(statement.symbols) if (found := _classes(name, nodes, domain))}
    if not classes or prod(map(len, classes.values())) > _MOST_CLASSES:
        return []
    parts = []
    for choice in product(*classes.values()):
        values = {name: value for name, (value, _) in zip(classes, choice, strict=True)}
        facts = tuple(fact.substitute(values) for fact in domain.facts)
        within = replace(domain, facts=facts).given(*(fact for _, own in choice for fact in own))
        parts.append((statement.substitute(values), within))
    return parts


def _classes(name: str, nodes: list[Expr], domain: Domain) -> list[Class]:
    x, is_whole = symbol(name), name in domain.integers
    periodic = [node for node in nodes if name in node.symbols and _is_periodic(node, is_whole)]
    if not periodic:
        return []
    parts = list(walk(*(node.args[-1] for node in periodic)))
    numbers = [part.value for part in parts if isinstance(part, Number) and part.value]
    below = [part.denominator.value for part in parts if isinstance(part, Div) and isinstance(part.denominator, Number)]
    period = lcm(*(value.denominator for value in numbers), *(value.numerator for value in below if value))
    if is_whole:
        period = max(period, 2)
        return [(period * x + n, (relation(x, "integer"),)) for n in range(period)] if period <= _MOST_CLASSES else []
    steps, rest = lcm(period, *(value.numerator for value in numbers)), fresh(name, domain.symbols)
    facts = relation(x, "integer"), relation(rest, ">="), relation(rest, "<", Fraction(1, steps))
    count = period * steps
    return [(period * x + Fraction(n, steps) + rest, facts) for n in range(count)] if count <= _MOST_CLASSES else []


def _is_periodic(node: Expr, is_whole: bool) -> bool:
    if isinstance(node, Pow):
        is_turn = isinstance(node.base, Neg) or node.base.has(ImaginaryUnit)
        return (
            is_whole and not node.base.symbols and (is_turn or (isinstance(node.base, Number) and node.base.value < 0))
        )
    return isinstance(node, Floor | Ceiling) or (is_whole and isinstance(node, Call) and node.argument.has(Pi))
