"""Questions that a derivation asks of the kernel on its way. None of the answers is a verdict."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from zrpsym.algebra import deadline
from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.prove.cases import MAX_DEPTH, Case, Failure, Proof, calculus_in
from zrpsym.terms.domain import POSITIVE, Domain, Relation
from zrpsym.terms.expr import INFINITY, Expr, Limit


def proof_of(statement: Relation, domain: Domain) -> Proof:
    """Raises Failure if none is found."""
    try:
        with deadline.proving():
            return Proof(statement, domain)
    except (deadline.OutOfTime, RecursionError) as stop:
        reason = "the formula is nested too deeply" if isinstance(stop, RecursionError) else "the proof ran out of time"
        raise Failure(Case(statement, domain, Layout()), Stuck(reason)) from None


def holds_throughout(statement: Relation, domain: Domain) -> tuple[Expr, ...] | None:
    """The divisors under which the statement is proved, or None. Unlike the gate, this accepts an empty domain."""
    try:
        return tuple(proof_of(statement, domain).conditions)
    except Failure:
        return None


def simplified(expr: Expr, domain: Domain) -> Expr:
    """A factored form that equals `expr` on some part of the domain: a proposal, still to be confirmed.

    Raises Stuck if there is none.
    """
    domain = domain.about(expr)
    for _ in range(MAX_DEPTH):
        try:
            return normal_form(expr, domain)
        except NeedSign as request:
            domain = domain.given(Relation(request.pivot, ">" if request.possible & POSITIVE else "<"))
        except (Contradiction, deadline.OutOfTime, RecursionError):
            break
    raise Stuck("{} has no normal form on this domain", expr)


def normal_form(expr: Expr, domain: Domain) -> Expr:
    """A proposal like that of `simplified`. Raises NeedSign where it hinges on a sign that the domain leaves open."""
    with deadline.proving():
        return in_field(domain, Layout(), lambda f: f.ring.expression(f.convert(calculus_in(f).resolve(expr))))


def closed_form(expr: Expr, domain: Domain) -> Expr | None:
    """A factored form, or an infinity, that is proved equal to the expression on the whole domain."""

    def proposals() -> Iterator[Expr]:
        with suppress(Stuck):
            yield simplified(expr, domain)
        if isinstance(expr, Limit):
            yield from (INFINITY, -INFINITY)

    return next((form for form in proposals() if holds_throughout(Relation(expr, "=", form), domain) == ()), None)
