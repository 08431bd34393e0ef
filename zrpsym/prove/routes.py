"""The general route to evidence: try for a proof, and failing that, look for a point where the statement fails."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import Principal
from zrpsym.algebra.complexes import with_principal_values
from zrpsym.algebra.field import in_field
from zrpsym.algebra.sampling import samples
from zrpsym.algebra.signals import Contradiction, NotReal, Singular, Stuck
from zrpsym.prove.analysis.attempt import Analysed, by_analysis
from zrpsym.prove.cases import Case, Failure, Proof
from zrpsym.prove.decide import holds_throughout, proof_of
from zrpsym.prove.evidence import EMPTY, Argument, Discrepancy, Evidence, Inconclusive, Region
from zrpsym.search.points import Failing, Search, refute
from zrpsym.search.quadratics import solutions
from zrpsym.search.zeros import tight_points
from zrpsym.terms.domain import ORDERS, Domain, Relation
from zrpsym.terms.expr import Binder, Derivative, Expr, Infinity, Integral, Limit, Ranged, Sum
from zrpsym.terms.trees import walk

_STEPS = {
    Derivative: "differentiation",
    Limit: "exact series",
    Integral: "a checked antiderivative",
    Sum: "summation",
}


def evidence_for(statement: Relation, domain: Domain, search: bool = True) -> Evidence:
    """Without `search`, no counterexample is looked for."""
    statement = with_principal_values(statement)
    try:
        proof = proof_of(statement, domain)
    except Failure as failure:
        return _unproved(statement, domain, failure, search)
    regions = tuple(Region(_within(case, domain), case.thin) for case in proof.cases)
    return Argument(regions, _needed(proof), _method(proof))


def _needed(proof: Proof) -> tuple[Expr, ...]:
    """Without the divisors that only a closed form brought in, and that the others keep from being zero."""
    kept, written = list(proof.conditions), set(walk(proof.statement.lhs, proof.statement.rhs))
    for divisor in sorted(kept, key=lambda each: -each.size) if proof.statement.has(Ranged) and len(kept) > 1 else ():
        others = proof.domain.given(*(Relation(other, "!=") for other in kept if other is not divisor))
        if divisor not in written and holds_throughout(Relation(divisor, "!="), others) == ():
            kept.remove(divisor)
    return tuple(kept)


def nearby_point(statement: Relation, domain: Domain, search: bool = True) -> Evidence:
    """A quick look for a counterexample, for where a proof would take long to fail."""
    found = search and refute(statement, domain, attempts=40)
    return Discrepancy(found) if found else Inconclusive()


def has_point(domain: Domain, solved: Mapping[Expr, Expr]) -> bool:
    with deadline.searching():
        return any(samples([], domain, solved, 40))


def _unproved(statement: Relation, domain: Domain, failure: Failure, search: bool) -> Evidence:
    searches = _searches(statement, domain, failure) if search else []
    found = _first(_plain_looks(searches, statement, domain, failure))
    if (
        not found
        and (search or _is_promising(statement, domain, failure))
        and (analysed := _by_analysis(statement, domain))
    ):
        return Argument((Region(Search(statement, domain)),), *analysed)
    if found := found or _first(_close_looks(searches, statement, domain)):
        return Discrepancy(found)
    if search and all(fact.op != "=" for fact in domain.facts) and not has_point(domain, {}):
        return EMPTY
    return Inconclusive(failure.cause.reason, failure.cause.subject)


def _is_promising(statement: Relation, domain: Domain, failure: Failure) -> bool:
    """Where a quick answer is wanted, the second attempt is only for an inequality that a few points leave standing."""
    return statement.op in ORDERS and not _first(each.plainly(8) for each in _searches(statement, domain, failure))


def _first(looks: Iterator[Failing | None]) -> Failing | None:
    with deadline.searching(), suppress(deadline.OutOfTime, RecursionError):
        return next(filter(None, looks), None)
    return None


def _by_analysis(statement: Relation, domain: Domain) -> Analysed | None:
    seconds = 6 if statement.op in ORDERS else 3
    with deadline.allowing(seconds), suppress(deadline.OutOfTime, RecursionError):
        return by_analysis(statement, domain.about(statement.lhs, statement.rhs))
    return None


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


def _plain_looks(
    searches: list[Search], statement: Relation, domain: Domain, failure: Failure
) -> Iterator[Failing | None]:
    case = failure.case
    yield from (search.plainly(attempts) for attempts in (24, 120) for search in searches)
    if isinstance(failure.cause, NotReal):
        yield from (search._replace(kind=Principal).plainly(120) for search in searches)
    if searches and (gap := _normal_gap(case)):
        yield _within(case, domain)._replace(gap=gap).plainly(24)
    for solved in tight_points(statement, domain) if searches else ():
        yield Search(statement, domain, solved=solved).plainly(24)


def _close_looks(searches: list[Search], statement: Relation, domain: Domain) -> Iterator[Failing | None]:
    for search in searches:
        roots = islice(solutions(search.domain, search.solved), 1, None)
        yield from (search._replace(solved=solved).plainly(24) for solved in roots)
    yield from (search.closely() for search in searches)
    yield from (search.near_edges(domain) for search in searches)
    of_one_side = (evidence_for(weaker, domain) for weaker in _one_sided(statement) if searches)
    yield from (evidence.failing for evidence in of_one_side if isinstance(evidence, Discrepancy))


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
