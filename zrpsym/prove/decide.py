"""The kernel's entry: prove a statement, or find a point where it fails, or say why neither was possible."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import Principal
from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.sampling import samples
from zrpsym.algebra.signals import Contradiction, NeedSign, NotReal, Singular, Stuck
from zrpsym.prove.calculus import Calculus
from zrpsym.prove.cases import MAX_DEPTH, Case, Failure, Proof
from zrpsym.prove.monotone import follows_from_slope
from zrpsym.prove.poles import is_undefined
from zrpsym.search.points import Search, witness
from zrpsym.search.points import refute as refute
from zrpsym.search.quadratics import solutions
from zrpsym.terms.domain import ALLOWED, NULL, POSITIVE, Counterexample, Decision, Domain, Relation
from zrpsym.terms.expr import Binder, Derivative, Expr, Infinity, Integral, Limit, Opaque, Ranged, Sum, When
from zrpsym.terms.trees import transform

#: Seconds of processor time for a proof, and for the search for points that follows it.
_PROOF_TIME, _SEARCH_TIME = 12.0, 3.0
_EMPTY = "no point was found that satisfies the assumptions, so the domain may be empty"
_NO_VALUE = "no point was found that satisfies the assumptions and keeps every denominator non-zero"
_OPEN = "it holds where {} is not 0; where that is 0, both sides may still exist, and it was not decided"
_STEPS = {
    Derivative: "differentiation",
    Limit: "exact series",
    Integral: "a checked antiderivative",
    Sum: "summation",
}


def decide(statement: Relation, domain: Domain, search: bool = True) -> Decision:
    """Prove the statement on the whole domain, refute it at a point, or say why neither was possible.

    Without `search`, no counterexample is looked for.
    """
    try:
        proof = _prove(statement, domain)
    except Failure as failure:
        return _unproved(statement, domain, failure, search)
    with deadline.allowing(_SEARCH_TIME):
        if doubt := _doubt(proof, domain):
            return Decision("undecided", reason=doubt)
    conditions = []
    for condition in proof.conditions:
        exception = _where_zero(condition, statement, domain)
        if exception is None or exception.conditions:
            conditions.append(Relation(_shown(condition), "!="))
        elif exception.verdict == "refuted" and search:
            return exception
        elif exception.verdict != "proved" and exception.reason != _EMPTY:
            reason = "it fails where {} is 0" if exception.verdict == "refuted" else _OPEN
            return Decision("undecided", reason=reason, subject=_shown(condition))
    return Decision("proved", tuple(conditions), method=_method(proof))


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
            with deadline.allowing(_PROOF_TIME):
                return in_field(domain, Layout(), lambda f: f.ring.expression(f.convert(Calculus(f).resolve(expr))))
        except NeedSign as request:
            domain = domain.given(Relation(request.pivot, ">" if request.possible & POSITIVE else "<"))
        except (Contradiction, deadline.OutOfTime, RecursionError):
            break
    raise Stuck("{} has no normal form on this domain", expr)


def _prove(statement: Relation, domain: Domain) -> Proof:
    try:
        with deadline.allowing(_PROOF_TIME):
            return Proof(statement, domain)
    except (deadline.OutOfTime, RecursionError) as stop:
        reason = "the formula is nested too deeply" if isinstance(stop, RecursionError) else "the proof ran out of time"
        raise Failure(Case(statement, domain, Layout()), Stuck(reason)) from None


def _unproved(statement: Relation, domain: Domain, failure: Failure, search: bool) -> Decision:
    searches = _searches(statement, domain, failure) if search else []
    found = _first(_plain_looks(searches, failure, domain))
    if not found and _by_slope(statement, domain):
        return Decision("proved", method="the sign of a derivative")
    if found := found or _first(_close_looks(searches, statement, domain)):
        return Decision("refuted", counterexample=found)
    if search and all(fact.op != "=" for fact in domain.facts) and not _has_point(domain, {}):
        return Decision("undecided", reason=_EMPTY)
    cause = failure.cause
    return Decision("undecided", reason=cause.reason, subject=cause.subject and _shown(cause.subject))


def _first(looks: Iterator[Counterexample | None]) -> Counterexample | None:
    with deadline.allowing(_SEARCH_TIME), suppress(deadline.OutOfTime, RecursionError):
        return next(filter(None, looks), None)
    return None


def _by_slope(statement: Relation, domain: Domain) -> bool:
    with deadline.allowing(_SEARCH_TIME), suppress(deadline.OutOfTime, RecursionError):
        if follows_from_slope(statement, domain.about(statement.lhs, statement.rhs)):
            point = witness(statement, [], domain, {})
            return point is not None and not point.fails
    return False


def _has_point(domain: Domain, solved: Mapping[Expr, Expr]) -> bool:
    with deadline.allowing(_SEARCH_TIME):
        return any(samples([], domain, solved, 40))


def _shown(expr: Expr) -> Expr:
    """With each opaque generator as the sum, product or integral that it stands for."""
    return transform(expr, lambda node: node.args[0] if isinstance(node, Opaque) else node)


def _where_zero(condition: Expr, statement: Relation, domain: Domain) -> Decision | None:
    """The verdict where a divisor is zero, or None if the formula has no value there.

    A limit, sum or integral can exist, with another value, where its closed form does not. So can a derivative, but
    it has no jumps, so only a strict inequality can fail.
    """
    jumps = statement.has(Limit, Ranged)
    if not jumps and not (statement.has(Derivative) and (statement.has(When) or not ALLOWED[statement.op] & NULL)):
        return None
    fact = Relation(condition, "=")
    with deadline.allowing(_SEARCH_TIME):
        if is_undefined(statement.lhs - statement.rhs, domain.given(fact)):
            return None
    with deadline.allowing(_SEARCH_TIME):
        return Decision("undecided") if fact in domain.facts else decide(statement, domain.given(fact))


def _doubt(proof: Proof, domain: Domain) -> str:
    """A proof over no points is worthless. So is one that a point contradicts, or whose conditions drop a case."""
    conditions, witnessed = list(proof.conditions), False
    for case in proof.cases:
        if witnessed and (case.thin or not conditions):
            continue
        part = domain.given(*case.domain.facts)
        tries = (witness(case.statement, conditions, part, each) for each in solutions(part, case.layout.solved))
        found = next(filter(None, tries), None)
        if found and found.fails:
            return "algebra and ball arithmetic disagree; please report this"
        if not found and not case.thin and _has_point(part, case.layout.solved):
            return _NO_VALUE
        witnessed |= bool(found)
    return "" if witnessed else _NO_VALUE if conditions else _EMPTY


def _searches(statement: Relation, domain: Domain, failure: Failure) -> list[Search]:
    """Where to look for a counterexample: in the case that failed, and on the whole domain for plainer points."""
    case = failure.case
    within = _within(case, domain)
    if not case.depth:
        return [] if isinstance(failure.cause, Singular) else [within]
    plain = not statement.has(Binder)
    return [Search(statement, domain), within] if plain or case.thin else [within, Search(statement, domain)]


def _within(case: Case, domain: Domain) -> Search:
    return Search(case.statement, domain.given(*case.domain.facts), case.divisors, case.layout.solved)


def _plain_looks(searches: list[Search], failure: Failure, domain: Domain) -> Iterator[Counterexample | None]:
    case = failure.case
    yield from (search.plainly(attempts) for attempts in (24, 120) for search in searches)
    if isinstance(failure.cause, NotReal):
        yield from (search._replace(kind=Principal).plainly(120) for search in searches)
    if searches and (gap := _normal_gap(case)):
        yield _within(case, domain)._replace(gap=gap).plainly(24)


def _close_looks(searches: list[Search], statement: Relation, domain: Domain) -> Iterator[Counterexample | None]:
    for search in searches:
        roots = islice(solutions(search.domain, search.solved), 1, None)
        yield from (search._replace(solved=solved).plainly(24) for solved in roots)
    yield from (search.closely() for search in searches)
    yield from (search.near_edges(domain) for search in searches)
    yield from (decide(weaker, domain).counterexample for weaker in _one_sided(statement) if searches)


def _one_sided(statement: Relation) -> Iterator[Relation]:
    """What a statement about a limit from both sides says of each side."""
    lhs, op, rhs = statement
    limit = lhs if isinstance(lhs, Limit) else rhs
    if (
        isinstance(limit, Limit)
        and not limit.value
        and not limit.args[2].has(Infinity)
        and type(lhs) is not type(rhs)
        and op == "="
    ):
        for side in (Limit(*limit.args, value=1), Limit(*limit.args, value=-1)):
            yield Relation(side, op, rhs) if limit is lhs else Relation(lhs, op, side)


def _normal_gap(case: Case) -> Expr | None:
    """The difference of the two sides in normal form, which equals it wherever both are defined in the case."""
    gap = case.statement.lhs - case.statement.rhs
    with suppress(Stuck, Contradiction):
        return in_field(case.domain, case.layout.copy(), lambda field: field.ring.written(field.convert(gap)))
    return None


def _method(proof: Proof) -> str:
    statement = proof.statement
    steps = [step for kind, step in _STEPS.items() if statement.has(kind)]
    steps.append("a polynomial identity in the generators" if statement.op == "=" else "the signs of coefficients")
    return ", then ".join(steps) + (f", in {len(proof.cases)} cases" if len(proof.cases) > 1 else "")
