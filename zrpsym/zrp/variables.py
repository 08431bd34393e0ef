"""Which names can be the variable of a derivative, a limit, an integral, a sum or a defined function.

Closed forms are written in the free parameters, so a name that is tied to those would vary with nothing following it.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.syntax.declarations import Definition
from zrpsym.syntax.operators import OperatorTerm
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Expr, Limit
from zrpsym.terms.trees import walk
from zrpsym.zrp.model import RATES, Model

#: Names that no one takes for a mere dummy, since some case has them as parameters.
_PHYSICAL = frozenset([*RATES, "z_l", "z_r", "nu"])
#: Each is derived from the other, yet a Legendre transform varies one with the other held.
_CONJUGATE = frozenset(["j", "s"])


class Variables(NamedTuple):
    """`hidden` are the names with a meaning of the user's, and `pinned` the rates assumed equal to another."""

    model: Model
    definitions: Mapping[str, Definition]
    hidden: frozenset[str]
    pinned: frozenset[str]

    def require_free(self, name: str, body: Expr, role: str) -> None:
        """Refuse a variable whose change would not reach the body. `role` is the kind of binder, or "argument"."""
        varies = role in ("diff", "limit")
        if name in self.pinned or (self._is_derived(name) and (varies or name in _PHYSICAL)):
            parameters = self.model.value(name).symbols if varies and name not in _CONJUGATE else frozenset()
            if other := next(
                iter(sorted({*self._derived_in(body, name), *parameters & self._names(body) - {name}})), ""
            ):
                raise ZrpsymError(f"{name} is not a free parameter here, so {other.rstrip('_')} cannot vary with it")
        elif (
            role in ("sum", "product") and name in self.model.parameters and name != "L" and not body.has(OperatorTerm)
        ):
            for other in self._derived_in(body, name):
                if name in self.model.value(other).symbols:
                    raise ZrpsymError(
                        f"{other.rstrip('_')} depends on the parameter {name}, so the {role} needs another index"
                    )

    def _derived_in(self, body: Expr, name: str) -> list[str]:
        """The derived names in the body, but for functions that take `name` as their argument."""
        quantities = self.model.quantities
        others = (other for other in sorted(self._names(body) - {name}) if self._is_derived(other))
        return [other for other in others if other not in quantities or name not in self.model.arguments(other)]

    def _is_derived(self, name: str) -> bool:
        return (name in self.model.quantities or name in self.model.case.tied) and name not in self.hidden

    def _names(self, body: Expr) -> set[str]:
        """The names in the body, and in the user's definitions that it draws on."""
        found, pending = set[str](), {*body.symbols, *called(body)}
        while pending:
            found.add(name := pending.pop())
            if entry := self.definitions.get(name):
                pending |= {*entry.body.symbols, *called(entry.body)} - {*entry.arguments} - found
        return found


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


def bearing_on(names: frozenset[str], facts: Iterable[Relation]) -> list[Relation]:
    """The facts that are linked to the names, directly or through each other."""
    facts = list(facts)
    while True:
        linked = [fact for fact in facts if not fact.symbols or not names.isdisjoint(fact.symbols)]
        wider = names.union(*(fact.symbols for fact in linked))
        if wider == names:
            return linked
        names = wider


def called(expr: Expr) -> set[str]:
    return {node.value[0] for node in walk(expr) if isinstance(node, Applied)}
