"""Assumptions about the variable of a limit. They can be set aside only if they hold all the way to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Expr, Infinity, limit
from zrpsym.terms.functions import call


def side_of_approach(approach: tuple[Expr, Expr, int], assumed: Mapping[Relation, Relation], rest: Domain) -> int:
    """The side from which the assumptions let the variable come: 1 above, -1 below, 0 both.

    `assumed` takes each as written to its bound form, and `rest` is what is known of the other symbols.
    """
    variable, point, given = approach
    sides = [given] if given or point.has(Infinity) else [0, 1, -1]
    for written, fact in assumed.items():
        if variable.value not in fact.symbols or fact.op in ("integer", "!="):
            continue
        sides = [side for side in sides if fact.op != "=" and _holds_near(fact, variable, point, side, rest)]
        if not sides:
            raise ZrpsymError(
                f"cannot show that {plain(written)} stays true as {plain(variable)} -> {plain(point)}; "
                f"a name that moves with {plain(variable)} needs a definition, and not an assumption"
            )
    return sides[0]


def within(node: Expr, domain: Domain) -> Expr:
    """A limit that names no side is taken from the only one that the domain's plain inequalities leave, if so."""
    body, variable, point = node.args
    if node.value or point.has(Infinity):
        return node
    rest = replace(domain, facts=tuple(fact for fact in domain.facts if variable.value not in fact.symbols))
    facts = [f for f in domain.facts if variable.value in f.symbols and f.op in ("<", "<=", ">", ">=")]
    sides = [side for side in (1, -1) if all(_holds_near(fact, variable, point, side, rest) for fact in facts)]
    return limit(body, variable, point, sides[0]) if len(sides) == 1 else node


def _holds_near(fact: Relation, variable: Expr, point: Expr, side: int, rest: Domain) -> bool:
    gap = fact.lhs - fact.rhs if fact.op in (">", ">=") else fact.rhs - fact.lhs
    sign = limit(gap / call("abs", gap), variable, point, side)
    return holds_throughout(relation(sign, "=", 1), rest) == ()
