"""One link before the gate: spelling out ±, and wording the answer."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra import deadline
from zrpsym.errors import ZrpsymError
from zrpsym.meaning.ties import assumed_throughout
from zrpsym.syntax import writer
from zrpsym.syntax.links import Link, Math, math
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ONE, Expr, Mul, mul
from zrpsym.terms.functions import Sqrt
from zrpsym.verdict.gate import Decision, verdict
from zrpsym.verdict.named_values import named_values
from zrpsym.verdict.opinion.answer import opinion
from zrpsym.verdict.readings import agreed
from zrpsym.verdict.record import Counterexample, Grounds
from zrpsym.verdict.record import Finding as Finding
from zrpsym.verdict.reductions.parts import together
from zrpsym.verdict.reductions.reducer import Reducer
from zrpsym.verdict.scope import Scope

_EITHER_SIGN = Math("for one of the two signs", r"\text{for one of the two signs}")


def prove(link: Link, scope: Scope, search: bool = True) -> Finding:
    """Without `search`, a link that is not proved is undecided at once."""
    reducer = Reducer(scope, lambda numeric, allowed: _seconded(numeric, scope, search and allowed))
    return agreed(link, reducer.judge)


def _seconded(link: Link, scope: Scope, search: bool) -> Finding:
    found = _with_signs(link, scope, search)
    if found.verdict == "undecided" and (not search or deadline.is_spent()):
        return found
    answer, remark = opinion(link, scope.declared, scope.theory.by_numbers(), found.verdict, found.grounds)
    if answer == "disagrees":
        return _withdrawn(link, found, remark)
    if found.verdict == "undecided" and remark:
        return found._replace(reason=f"{found.reason}; numerically, {remark}")
    return found._replace(second_opinion=answer)


def _withdrawn(link: Link, found: Finding, remark: str) -> Finding:
    outcome = f"{found.verdict} ({found.counterexample})" if found.counterexample else found.verdict
    reason = f"{link.text} was {outcome}, but the second opinion finds that {remark}; please report this as a bug"
    return Finding("undecided", found.conditions, reason=reason, second_opinion="disagrees")


def _with_signs(link: Link, scope: Scope, search: bool) -> Finding:
    if PLUS_MINUS.value not in link.relation.symbols:
        return _decide(link.relation, link, scope, search)
    upper, lower = (link.relation.substitute({PLUS_MINUS.value: sign}) for sign in (ONE, -ONE))
    one_sided = PLUS_MINUS.value not in link.relation.lhs.symbols or scope.setting.signs == "either"
    if not one_sided or link.relation.op != "=" or is_operator(link.relation):
        readings = ((upper, "with the upper sign"), (lower, "with the lower sign"))
        return together(_decide(statement, link, scope, search, which) for statement, which in readings)
    sides = dict.fromkeys([upper.lhs, lower.lhs])
    squared = (_squared(lhs, link.relation.rhs, upper.rhs, lower.rhs, scope) for lhs in sides)
    found = together(_decide(statement, link, scope, search, compared) for statement, compared in squared)
    return found._replace(conditions=(*found.conditions, _EITHER_SIGN))


def _squared(lhs: Expr, rhs: Expr, upper: Expr, lower: Expr, scope: Scope) -> tuple[Relation, str]:
    """A statement free of ± that holds exactly where lhs is `upper` or `lower`, and what it compares."""
    *factors, last = _factors(rhs)
    outside = [factor for factor in factors if factor is not PLUS_MINUS]
    one_sign = len(outside) == len(factors) - 1 and PLUS_MINUS.value not in mul([*outside, last]).symbols
    if isinstance(last, Sqrt) and one_sign and not scope.approach:
        return Relation(lhs**2, "=", mul(outside) ** 2 * last.args[0]), "squared"
    statement = Relation((lhs - (upper + lower) / 2) ** 2, "=", ((upper - lower) / 2) ** 2)
    statement = statement.map(lambda side: (scope.scale or ONE) * side)  # a square takes the scale twice
    return statement, "solved for the term with ±, and squared"


def _factors(expr: Expr) -> list[Expr]:
    return [part for factor in expr.args for part in _factors(factor)] if isinstance(expr, Mul) else [expr]


def is_operator(statement: Relation) -> bool:
    return has_operators(statement.lhs) or has_operators(statement.rhs)


def _decide(written: Relation, link: Link, scope: Scope, search: bool, compared: str = "") -> Finding:
    decision, stated = _through_gate(written, link, scope, search)
    for theory, choice in scope.theory.examples(decision.stand_ins):
        example = scope.afresh(theory)
        with suppress(ZrpsymError):  # the formula has no value in this example
            if found := _through_gate(written, link, example, search)[0].counterexample:
                found = replace(found, point=(*found.point, choice))
                decision = Decision("refuted", counterexample=found)
                break
    if scope.approach:
        scaled = f" times {writer.plain(scope.scale)}" if scope.scale else ""
        compared = f"the limits of the two sides{scaled}" + (f"; {compared}" if compared else "")
    return _worded(decision, written, stated, scope, compared)


def _through_gate(written: Relation, link: Link, scope: Scope, search: bool) -> tuple[Decision, tuple[Relation, ...]]:
    obligation = scope.obligation(written, link.conditions)
    if PLUS_MINUS.value in obligation.statement.symbols | obligation.domain.symbols:
        raise ZrpsymError("a ± can stand in the formula, but not in a definition or a condition")
    routes = scope.routes(written, link.conditions, obligation)
    wanted = [route._replace(refutes=route.refutes and search) for route in routes]
    decision = verdict(wanted, scope.stand_ins)
    if decision.counterexample and (fact := assumed_throughout(obligation.statement, scope.assumed)):
        decision = Decision("undecided", reason=f"it can fail, unless {writer.plain(fact)} is meant at every place")
    return decision, obligation.stated


def _worded(
    decision: Decision, written: Relation, stated: tuple[Relation, ...], scope: Scope, compared: str
) -> Finding:
    facts = tuple(fact.map(scope.as_written) for fact in (*stated, *decision.conditions))
    grounds = Grounds(facts, decision.counterexample, decision.reason)
    conditions = tuple(dict.fromkeys(map(math, facts)))
    subject = writer.plain(scope.as_written(decision.subject)) if decision.subject else ""
    reason = decision.reason.replace("{}", subject if len(subject) < 200 else subject[:200] + " ...")
    if found := decision.counterexample:
        point = tuple((math(name), math(value)) for name, value in found.point)
        values = () if scope.approach else tuple(named_values(written, found.point, scope))
        example = Counterexample(point, found.lhs, found.rhs, "; ".join(filter(None, [reason, compared])), values)
        return Finding("refuted", conditions, example, grounds=grounds)
    return Finding(decision.verdict, conditions, None, decision.method, reason, grounds=grounds)
