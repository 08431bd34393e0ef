"""The gate. Only here does evidence become `proved` or `refuted`, and all evidence meets the same checks.

| evidence | accepted if |
| --- | --- |
| a proof | the sides exist at some point of it, balls do not contradict it there, and no divisor hides a failure |
| a point | it lies in the domain, balls separate the sides there, and all that it gives values to is free |
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from zrpsym.algebra import deadline
from zrpsym.algebra.sampling import lies_in
from zrpsym.prove.evidence import EMPTY, Argument, Discrepancy, Evidence, Inconclusive, Region
from zrpsym.prove.poles import is_undefined
from zrpsym.prove.routes import evidence_for, has_point, nearby_point
from zrpsym.search.points import Witness
from zrpsym.search.quadratics import solutions
from zrpsym.syntax.operators import has_operators
from zrpsym.terms.domain import Counterexample, Domain, Relation
from zrpsym.terms.expr import Binder, Expr, Opaque, Symbol, When
from zrpsym.terms.trees import free_nodes, name_of, transform, walk

_NO_VALUE = "no point was found that satisfies the assumptions and keeps every denominator non-zero"
_CONTRADICTED = "algebra and ball arithmetic disagree; please report this"
_OPEN = "it holds where {} is not 0; where that is 0, both sides may still exist, and it was not decided"


@dataclass(frozen=True)
class Decision:
    """`conditions` narrow the domain that was asked about. "{}" in `reason` stands for `subject`."""

    verdict: Literal["proved", "refuted", "undecided"]
    conditions: tuple[Relation, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""
    subject: Expr | None = None
    method: str = ""
    #: The names that are not free, which kept a point from refuting.
    stand_ins: frozenset[str] = frozenset()


class Route(NamedTuple):
    """A statement that is equivalent to the claim, and a way to find evidence on it."""

    statement: Relation
    domain: Domain
    find: Callable[[Relation, Domain, bool], Evidence] = evidence_for
    refutes: bool = True  # whether a point is wanted of it
    back: Callable[[Expr], Expr] = lambda divisor: divisor  # into the claim's own variables


def decide(statement: Relation, domain: Domain, search: bool = True) -> Decision:
    """The verdict on a statement that holds no names. Without `search`, no counterexample is looked for."""
    return verdict([Route(statement, domain, refutes=search)])


def verdict(routes: Sequence[Route], stand_ins: Collection[str] = ()) -> Decision:
    """That of the first route whose evidence passes. `stand_ins` are arbitrary in a proof, and yet not free."""
    decision = Decision("undecided")
    for route in routes:
        try:
            decision = _by(route, routes, stand_ins)
        except deadline.OutOfTime:
            decision = Decision("undecided", reason="the check of the evidence ran out of time")
        if decision.verdict != "undecided" or decision.stand_ins:
            break
    return decision


def _by(route: Route, routes: Sequence[Route], stand_ins: Collection[str]) -> Decision:
    match evidence := route.find(route.statement, route.domain, route.refutes):
        case Argument():
            return _on_argument(evidence, route, routes, stand_ins)
        case Discrepancy():
            return _on_point(evidence, stand_ins)
        case Inconclusive(reason, subject):
            return Decision("undecided", reason=reason, subject=subject and _shown(subject))


def _on_point(evidence: Discrepancy, stand_ins: Collection[str]) -> Decision:
    search, sample, bits = evidence.failing
    sides = [side for fact in (search.statement, *search.domain.facts) for side in (fact.lhs, fact.rhs)]
    if bound := frozenset(name_of(node) for side in sides for node in free_nodes(side)).intersection(stand_ins):
        reason = f"{min(bound).rstrip('_')} has no closed form here, so a point cannot be given a value of it"
        return Decision("undecided", reason=reason, stand_ins=bound)
    found = search.failure_at(sample, bits) if lies_in(sample, search.domain, bits) else None
    if found is None:
        return Decision("undecided", reason="a counterexample was proposed that could not be confirmed")
    if evidence.fixed:  # the sides compared are a small part of the claim, and most symbols have no bearing on them
        linked = search.statement.symbols.union(*(f.symbols for f in search.domain.facts if len(f.symbols) > 1))
        point = (pair for pair in found.point if not isinstance(pair[0], Symbol) or pair[0].value in linked)
        found = replace(found, point=tuple(dict([*evidence.fixed, *point]).items()))
    return Decision("refuted", evidence.narrowed, found, evidence.compared)


def _on_argument(evidence: Argument, route: Route, routes: Sequence[Route], stand_ins: Collection[str]) -> Decision:
    with deadline.searching():
        if flaw := _flaw(evidence):
            return Decision("undecided", reason=flaw)
    conditions = list(evidence.narrowed)
    for divisor in evidence.divisors:
        there, shown = _where_zero(divisor, route, routes, stand_ins), route.back(_shown(divisor))
        if there is None or (there.verdict == "proved" and len(there.conditions) > len(evidence.narrowed)):
            conditions.append(Relation(shown, "!="))
        elif there.verdict == "refuted" or there.stand_ins:
            return there
        elif there.verdict != "proved" and there.reason != EMPTY.reason:
            return _plainly_false(route, stand_ins) or Decision("undecided", reason=_OPEN, subject=shown)
    return Decision("proved", tuple(conditions), method=evidence.method)


def _plainly_false(route: Route, stand_ins: Collection[str]) -> Decision | None:
    """A plain point may be a zero of a divisor, as n = 1 is of sin(pi/n), without a ball showing that."""
    with deadline.searching(), suppress(deadline.OutOfTime):
        found = nearby_point(route.statement, route.domain, route.refutes and route.find is evidence_for)
        if isinstance(found, Discrepancy) and (decision := _on_point(found, stand_ins)).verdict == "refuted":
            return decision
    return None


def _flaw(evidence: Argument) -> str:
    """A proof over no points is worthless. So is one that a point contradicts, or whose divisors drop a region."""
    witnessed = False
    for region in evidence.regions:
        if witnessed and (region.thin or not evidence.divisors):
            continue
        found = _witness(region, evidence.divisors)
        if found and found.fails:
            return _CONTRADICTED
        if not found and not region.thin and has_point(region.search.domain, region.search.solved):
            return _NO_VALUE
        witnessed |= bool(found)
    return "" if witnessed else _NO_VALUE if evidence.divisors else EMPTY.reason


def _witness(region: Region, divisors: Iterable[Expr]) -> Witness | None:
    search = region.search._replace(conditions=list(divisors))
    tries = (search._replace(solved=solved).witness() for solved in solutions(search.domain, search.solved))
    return next(filter(None, tries), None)


def _where_zero(divisor: Expr, route: Route, routes: Sequence[Route], stand_ins: Collection[str]) -> Decision | None:
    """The verdict where a divisor is zero, or None if the formula has no value there.

    A derivative, limit, sum or integral can exist where its closed form does not. So can a formula in branches.
    """
    fact, gap = Relation(divisor, "="), route.statement.lhs - route.statement.rhs
    if not (gap.has(Binder, When) and any(isinstance(n, Binder | When) and not has_operators(n) for n in walk(gap))):
        return None
    with deadline.searching():
        if is_undefined(gap, route.domain.given(fact)):
            return None
    if fact in route.domain.facts:
        return Decision("undecided")
    alike = (other for other in routes if other.statement == route.statement)
    with deadline.searching():
        return verdict([other._replace(domain=other.domain.given(fact)) for other in alike], stand_ins)


def _shown(expr: Expr) -> Expr:
    """With each opaque generator as the sum, product or integral that it stands for."""
    return transform(expr, lambda node: node.inner if isinstance(node, Opaque) else node)
