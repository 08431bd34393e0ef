"""One link before the kernel: spelling out ±, choosing the scalar or the operator route, and wording the answer."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import decide, holds_throughout
from zrpsym.search.points import refute
from zrpsym.syntax import writer
from zrpsym.syntax.links import Link, Math, math
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Decision, Domain, Relation
from zrpsym.terms.expr import ONE, Applied, Expr, Mul, apply, mul, symbol
from zrpsym.terms.functions import Sqrt, exp
from zrpsym.terms.trees import substitute, transform
from zrpsym.verdict.named_values import named_values
from zrpsym.verdict.readings import agreed
from zrpsym.verdict.record import Counterexample
from zrpsym.verdict.record import Finding as Finding
from zrpsym.zrp import mft
from zrpsym.zrp.abstraction import in_streams
from zrpsym.zrp.scope import Obligation, Scope

_EITHER_SIGN = Math("for one of the two signs", r"\text{for one of the two signs}")
_z, _n = symbol("z"), symbol("n")
#: Hopping rates with their partition functions. An arbitrary Z can prove a formula, but only a real one refutes it.
_REAL_RATES = [(_n, exp(_z)), (_n + 1, (exp(_z) - 1) / _z)]


def prove(link: Link, scope: Scope, search: bool = True) -> Finding:
    """Without `search`, a link that is not proved is undecided at once."""
    return agreed(link, lambda reading: _with_signs(reading, scope, search))


def _with_signs(link: Link, scope: Scope, search: bool) -> Finding:
    if PLUS_MINUS.value not in link.relation.symbols:
        return _decide(link.relation, link, scope, search)
    upper, lower = (link.relation.substitute({PLUS_MINUS.value: sign}) for sign in (ONE, -ONE))
    one_sided = PLUS_MINUS.value not in link.relation.lhs.symbols or scope.setting.signs == "either"
    if not one_sided or link.relation.op != "=" or is_operator(link.relation):
        readings = ((upper, "with the upper sign"), (lower, "with the lower sign"))
        return _all(_decide(statement, link, scope, search, which) for statement, which in readings)
    sides = dict.fromkeys([upper.lhs, lower.lhs])
    squared = (_squared(lhs, link.relation.rhs, upper.rhs, lower.rhs, scope) for lhs in sides)
    found = _all(_decide(statement, link, scope, search, compared) for statement, compared in squared)
    return found._replace(conditions=(*found.conditions, _EITHER_SIGN))


def _squared(lhs: Expr, rhs: Expr, upper: Expr, lower: Expr, scope: Scope) -> tuple[Relation, str]:
    """A statement free of ± that holds exactly where lhs is `upper` or `lower`, and what it compares."""
    *factors, last = _factors(rhs)
    outside = [factor for factor in factors if factor is not PLUS_MINUS]
    one_sign = len(outside) == len(factors) - 1 and PLUS_MINUS.value not in mul([*outside, last]).symbols
    if isinstance(last, Sqrt) and one_sign and not scope.approach:  # a limit does not survive the division
        return Relation((lhs / mul(outside)) ** 2, "=", last.args[0]), "solved for the square root, and squared"
    statement = Relation((lhs - (upper + lower) / 2) ** 2, "=", ((upper - lower) / 2) ** 2)
    statement = statement.map(lambda side: (scope.scale or ONE) * side)  # a square takes the scale twice
    return statement, "solved for the term with ±, and squared"


def _factors(expr: Expr) -> list[Expr]:
    return [part for factor in expr.args for part in _factors(factor)] if isinstance(expr, Mul) else [expr]


def _all(findings: Iterator[Finding]) -> Finding:
    found = []
    for finding in findings:
        if finding.verdict == "refuted":
            return finding
        found.append(finding)
    worst = next((finding for finding in found if finding.verdict != "proved"), found[0])
    return worst._replace(conditions=tuple(dict.fromkeys(c for finding in found for c in finding.conditions)))


def is_operator(statement: Relation) -> bool:
    return has_operators(statement.lhs) or has_operators(statement.rhs)


def _decide(written: Relation, link: Link, scope: Scope, search: bool, compared: str = "") -> Finding:
    if is_operator(written):
        from zrpsym.zrp.operators.decide import decide_operators

        return _worded(decide_operators(written, scope, link.conditions, search), written, (), scope, compared)
    obligation = scope.obligation(written, link.conditions)
    if PLUS_MINUS.value in obligation.statement.symbols | obligation.domain.symbols:
        raise ZrpsymError("a ± can stand in the formula, but not in a definition or a condition")
    decision = _by_kernel(obligation, scope, search)
    if decision.verdict == "refuted":
        decision = _confirmed(decision, obligation, scope)
    if scope.approach:
        scaled = f" times {writer.plain(scope.scale)}" if scope.scale else ""
        compared = f"the limits of the two sides{scaled}" + (f"; {compared}" if compared else "")
    return _worded(decision, written, obligation.stated, scope, compared)


def _by_kernel(obligation: Obligation, scope: Scope, search: bool) -> Decision:
    """Where a change of variable makes the algebra rational, prove there; a counterexample is still given in j."""
    if general := in_streams(obligation.statement, obligation.domain, scope.model, scope.used):
        return general
    if rational := scope.in_theta(obligation):
        decision = decide(rational.statement, rational.domain, search=False)
        if decision.verdict == "proved" or not search:
            nonzero = (fact._replace(lhs=mft.j) if fact.lhs is mft.theta else fact for fact in decision.conditions)
            return replace(decision, conditions=tuple(nonzero))
        if found := refute(obligation.statement, obligation.domain, attempts=40):
            return Decision("refuted", counterexample=found)
    return decide(obligation.statement, obligation.domain, search)


def _confirmed(refutation: Decision, obligation: Obligation, scope: Scope) -> Decision:
    """A point refutes only if the values that it gives to names left symbolic are values that they can take."""
    quantities = scope.model.quantities
    if opaque := sorted(name for name in scope.used if name in quantities and quantities[name].opaque):
        reason = f"{quantities[opaque[0]].label} has no closed form to compare with; `zrpsym eval` gives its value"
        return Decision("undecided", reason=reason)
    given = [name for name in ("u", "Z") if name in scope.definitions]
    present = (scope.used - {"z_c"}) | obligation.statement.symbols | obligation.domain.symbols
    unknown = {name for name in present & quantities.keys() & {"u", "Z", "z_c"} if not scope.hides(name)}
    if given and unknown:
        return _for_given_rates(obligation, scope, unknown) or Decision(
            "undecided", reason=f"{min(unknown)} is not derived from the {given[0]} that is given; define it as well"
        )
    if "Z" not in unknown:
        return refutation
    for rates, partition in [] if "z_c" in unknown else _REAL_RATES:
        decision = _for_rates(obligation, rates, partition)
        if found := decision.counterexample:
            return replace(decision, counterexample=replace(found, point=(*found.point, (apply("u", _n), rates))))
    return Decision("undecided", reason="it was not proved for arbitrary rates u(n), nor refuted for u(n) = n or n + 1")


def _for_given_rates(obligation: Obligation, scope: Scope, unknown: set[str]) -> Decision | None:
    """The verdict, where the setting defines u(n) as rates whose partition function is known."""
    for rates, partition in _REAL_RATES if unknown == {"Z"} else []:
        if holds_throughout(Relation(scope.bind(apply("u", _n)), "=", rates), Domain()) == ():
            return _for_rates(obligation, rates, partition)
    return None


def _for_rates(obligation: Obligation, rates: Expr, partition: Expr) -> Decision:
    statement, *facts = (_with_rates(f, rates, partition) for f in (obligation.statement, *obligation.domain.facts))
    return decide(statement, replace(obligation.domain, facts=tuple(facts)))


def _with_rates(fact: Relation, rates: Expr, partition: Expr) -> Relation:
    def rule(node: Expr) -> Expr:
        if not isinstance(node, Applied) or node.name not in ("u", "Z"):
            return node
        body, variable = (rates, _n.value) if node.value[0] == "u" else (partition, _z.value)
        for _ in range(node.value[1]):
            body = derivative(body, variable)
        return substitute(body, {variable: node.args[0]})

    return fact.map(lambda side: transform(side, rule))


def _worded(
    decision: Decision, written: Relation, stated: tuple[Relation, ...], scope: Scope, compared: str
) -> Finding:
    facts = (fact.map(scope.as_written) for fact in (*stated, *decision.conditions))
    conditions = tuple(dict.fromkeys(map(math, facts)))
    subject = writer.plain(scope.as_written(decision.subject)) if decision.subject else ""
    reason = decision.reason.replace("{}", subject if len(subject) < 200 else subject[:200] + " ...")
    if found := decision.counterexample:
        point = tuple((math(name), math(value)) for name, value in found.point)
        values = () if scope.approach else tuple(named_values(written, found.point, scope))
        example = Counterexample(point, found.lhs, found.rhs, "; ".join(filter(None, [reason, compared])), values)
        return Finding("refuted", conditions, example)
    return Finding(decision.verdict, conditions, None, decision.method, reason)
