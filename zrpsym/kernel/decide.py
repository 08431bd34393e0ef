"""The kernel's entry: prove a statement, or find a point where it fails, or say why neither was possible."""

from __future__ import annotations

from zrpsym.kernel import budget, points
from zrpsym.kernel.balls import Point, Principal
from zrpsym.kernel.calculus import Calculus
from zrpsym.kernel.cases import MAX_DEPTH, Case, Failure, Proof
from zrpsym.kernel.domain import POSITIVE, Counterexample, Decision, Domain, Relation
from zrpsym.kernel.expr import BINDERS, Expr
from zrpsym.kernel.field import in_field
from zrpsym.kernel.generators import Layout
from zrpsym.kernel.monotone import follows_from_slope
from zrpsym.kernel.points import refute as refute
from zrpsym.kernel.sampling import samples
from zrpsym.kernel.signals import Contradiction, NeedSign, NotReal, Stuck

#: Seconds of processor time for a proof, and for the search for points that follows it.
_PROOF_TIME, _SEARCH_TIME = 12.0, 3.0
_EMPTY = "no point was found that satisfies the assumptions and keeps every denominator non-zero"
_STEPS = {
    "diff": "differentiation",
    "limit": "exact series",
    "integral": "a checked antiderivative",
    "sum": "summation",
}


def decide(statement: Relation, domain: Domain, search: bool = True) -> Decision:
    """Prove the statement on the whole domain, refute it at a point, or say why neither was possible.

    Without `search`, no counterexample is looked for.
    """
    try:
        proof = _prove(statement, domain)
    except Failure as failure:
        with budget.allowing(_SEARCH_TIME):
            found = _counterexample(statement, domain, failure) if search else None
        if found:
            return Decision("refuted", counterexample=found)
        if _by_slope(statement, domain) and points.witness(statement, [], domain, {}):
            return Decision("proved", method="the sign of a derivative")
        return Decision("undecided", reason=failure.cause.reason, subject=failure.cause.subject)
    with budget.allowing(_SEARCH_TIME):
        doubt = _doubt(proof, domain)
    if doubt:
        return Decision("undecided", reason=doubt)
    return Decision("proved", tuple(Relation(c, "!=") for c in proof.conditions), method=_method(proof))


def holds_throughout(statement: Relation, domain: Domain) -> tuple[Expr, ...] | None:
    """The divisors under which the statement is proved, or None. Unlike `decide`, this accepts an empty domain."""
    try:
        return tuple(_prove(statement, domain).conditions)
    except Failure:
        return None


def simplified(expr: Expr, domain: Domain) -> Expr:
    """A factored form that equals `expr` on some part of the domain: a proposal, for `decide` to confirm.

    Raises Stuck if there is none.
    """
    domain = domain.about(expr)
    for _ in range(MAX_DEPTH):
        try:
            with budget.allowing(_PROOF_TIME):
                return in_field(domain, Layout(), lambda f: f.ring.expression(f.convert(Calculus(f).resolve(expr))))
        except NeedSign as request:
            domain = domain.given(Relation(request.pivot, ">" if request.possible & POSITIVE else "<"))
        except (Contradiction, budget.OutOfTime, RecursionError):
            break
    raise Stuck("{} has no normal form on this domain", expr)


def _prove(statement: Relation, domain: Domain) -> Proof:
    try:
        with budget.allowing(_PROOF_TIME):
            return Proof(statement, domain)
    except (budget.OutOfTime, RecursionError) as stop:
        reason = "the formula is nested too deeply" if isinstance(stop, RecursionError) else "the proof ran out of time"
        raise Failure(Case(statement, domain, Layout()), Stuck(reason)) from None


def _by_slope(statement: Relation, domain: Domain) -> bool:
    try:
        with budget.allowing(_SEARCH_TIME):
            return follows_from_slope(statement, domain.about(statement.lhs, statement.rhs))
    except (budget.OutOfTime, RecursionError):
        return False


def _doubt(proof: Proof, domain: Domain) -> str:
    """A proof over no points is worthless. So is one that a point contradicts, or whose conditions drop a whole case."""
    conditions, witnessed = list(proof.conditions), False
    for case in proof.cases:
        if witnessed and (case.thin or not conditions):
            continue
        place = domain.given(*case.domain.facts), case.layout.solved
        found = points.witness(case.statement, conditions, *place)
        if found and found.fails:
            return "algebra and ball arithmetic disagree; please report this"
        if not found and not case.thin and any(samples([], *place, 40)):
            return _EMPTY
        witnessed |= bool(found)
    return "" if witnessed else _EMPTY


def _counterexample(statement: Relation, domain: Domain, failure: Failure) -> Counterexample | None:
    case = failure.case
    kinds = [Point, Principal] if isinstance(failure.cause, NotReal) else [Point]
    places = [(case.statement, case.divisors, domain.given(*case.domain.facts), case.layout.solved)]
    if case.depth:  # points of the whole domain are more readable than those on an edge between cases
        places.insert(0 if case.thin else 1, (statement, [], domain, {}))
    try:
        found = (points.counterexample(*place, kind=kind) for kind in kinds for place in places)
        return next(filter(None, found), None)
    except RecursionError:
        return None


def _method(proof: Proof) -> str:
    statement = proof.statement
    ops = (statement.lhs.ops | statement.rhs.ops) & BINDERS
    steps = [step for op, step in _STEPS.items() if op in ops]
    steps.append("a polynomial identity in the generators" if statement.op == "=" else "the signs of coefficients")
    return ", then ".join(steps) + (f", in {len(proof.cases)} cases" if len(proof.cases) > 1 else "")
