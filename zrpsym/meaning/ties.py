"""Names that an assumed equation ties together, so that none of them can vary alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from zrpsym.errors import ZrpsymError
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Limit
from zrpsym.terms.trees import bound_names, walk


def require_untied(statement: Relation, assumed: Mapping[Relation, Relation]) -> None:
    """Refuse to hold a name fixed that an assumed equation ties to a variable. `assumed` takes written to bound forms.

    `x = ...` only says at which x a derivative, or what stands outside a sum or an integral, is meant.
    """
    equations = {written: fact for written, fact in assumed.items() if fact.op == "="}
    for node in walk(statement.lhs, statement.rhs) if equations else ():
        if not isinstance(node, Binder):
            continue
        body, variable = node.args[:2]
        ties = {fact: text for text, fact in equations.items() if isinstance(node, Limit) or text.lhs is not variable}
        linked = [fact for fact in bearing_on(variable.symbols, ties) if fact.symbols]
        if tied := body.symbols & {name for fact in linked for name in fact.symbols} - variable.symbols:
            name, given = min(tied), "; ".join(plain(ties[fact]) for fact in linked)
            point = "" if isinstance(node, Limit) else f"; to mean one point, assume {variable.value} = ..."
            raise ZrpsymError(
                f"{given} ties {name} to {variable.value}, which varies here: "
                f"a name that moves with {variable.value} needs a definition, and not an assumption{point}"
            )


def assumed_throughout(statement: Relation, assumed: Iterable[Relation]) -> Relation | None:
    """An assumption such as x_k > 0 that may be meant for every k, where the statement has x at other places too."""
    nodes = [node for node in walk(statement.lhs, statement.rhs) if isinstance(node, Applied)]
    bound = bound_names(statement.lhs, statement.rhs)
    for fact in assumed if nodes else ():
        spoken = {node for node in walk(fact.lhs, fact.rhs) if isinstance(node, Applied) and node.symbols}
        names = {node.name for node in spoken}
        if any(node.name in names and (node not in spoken or node.symbols & bound) for node in nodes):
            return fact
    return None


def bearing_on(names: frozenset[str], facts: Iterable[Relation]) -> list[Relation]:
    """The facts that are linked to the names, directly or through each other."""
    facts = list(facts)
    while True:
        linked = [fact for fact in facts if not fact.symbols or not names.isdisjoint(fact.symbols)]
        wider = names.union(*(fact.symbols for fact in linked))
        if wider == names:
            return linked
        names = wider
