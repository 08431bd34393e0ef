"""The conditions of a verdict, as short as they can be put. The new ones are proved to imply the old."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra import deadline
from zrpsym.deriving.monomials import ink
from zrpsym.deriving.nesting import tidy
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout
from zrpsym.search.points import refute
from zrpsym.syntax.links import Math, math
from zrpsym.syntax.operators import has_operators
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Binder, Expr, When
from zrpsym.terms.trees import transform
from zrpsym.verdict.record import Finding
from zrpsym.verdict.scope import Scope

_SECONDS = 1  # for each proof
_BRANCHED = 30  # nodes; a longer condition in branches only uses up that time
_HOPELESS = 300  # with more ink than this, a condition is left as it is


def readable(found: Finding, scope: Scope, given: Sequence[Relation] = ()) -> tuple[Math, ...]:
    """Without those that follow from the others, and with the rest tidied. What the user wrote stays as it is."""
    facts, scope = list(dict.fromkeys(found.grounds.conditions)), scope.afresh()
    if scope.approach or any(has_operators(side) for fact in facts for side in (fact.lhs, fact.rhs)):
        return found.conditions
    shown: dict[Math, Math | None] = {}
    for fact in sorted(facts, key=_ink, reverse=True):
        has_rival = any(other != fact and other.lhs is fact.lhs and other.op[0] == fact.op[0] for other in facts)
        if fact in (*scope.assumed, *given) or (_is_plain(fact) and not has_rival) or _ink(fact) > _HOPELESS:
            continue
        with suppress(ZrpsymError):
            others = scope.known.given(*(other.map(scope.bind) for other in facts if other != fact))
            if _holds(fact.map(scope.bind), others):
                facts.remove(fact)
                shown[math(fact)] = None
            elif usual := _usual(fact.map(scope.bind), scope, others):
                facts[facts.index(fact)], shown[math(fact)] = usual, math(usual)
            else:
                shown[math(fact)] = math(_tidied(fact, scope, others))
    return tuple(dict.fromkeys(filter(None, (shown.get(text, text) for text in found.conditions))))


def _ink(fact: Relation) -> float:
    return ink(fact.lhs) + ink(fact.rhs)


def _is_plain(fact: Relation) -> bool:
    """One that says no more than how two letters compare, or how far an index runs."""
    return not (fact.lhs.args or fact.rhs.args) or (not fact.lhs.args and fact.is_polynomial and fact.rhs.size < 5)


def _holds(fact: Relation, domain: Domain) -> bool:
    if fact.op == "integer" or (fact.has(When) and (fact.op == "!=" or fact.lhs.size > _BRANCHED)):
        return False
    domain = replace(domain, facts=tuple(f for f in domain.facts if not (f.has(When) and f.lhs.size > _BRANCHED)))
    with deadline.allowing(_SECONDS):
        return not refute(fact, domain, attempts=4) and holds_throughout(fact, domain) == ()


def _usual(fact: Relation, scope: Scope, domain: Domain) -> Relation | None:
    """A condition that the theory's closed forms have anyway, such as p != q, if a divisor needs no more than that."""
    generic = (usual for usual in scope.theory.generic() if usual.symbols <= fact.symbols and fact.op == "!=")
    return next((usual for usual in generic if _holds(fact, domain.given(usual.map(scope.bind)))), None)


def _tidied(fact: Relation, scope: Scope, domain: Domain) -> Relation:
    with_a = "a" in scope.theory.quantities and not scope.hides("a") and {"p", "q"} <= fact.symbols

    def chosen(node: Expr) -> Expr:
        if not isinstance(node, When):
            return node
        signs = {">": node.positive, "<=": node.otherwise}
        return next((v for op, v in signs.items() if _holds(relation(scope.bind(node.test), op), domain)), node)

    def side(old: Expr) -> Expr:
        new = tidy(transform(old, chosen), with_a)
        return new if ink(new) < ink(old) and _holds(relation(old, "=", new).map(scope.bind), domain) else old

    return fact if fact.has(Binder) else fact.map(side)
