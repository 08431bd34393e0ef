"""Inequalities such as sinh(x) >= x, which are tight at one point and follow from the sign of a derivative."""

from __future__ import annotations

from collections.abc import Iterator

from zrpsym.kernel.cases import Failure, Proof
from zrpsym.kernel.derivative import derivative
from zrpsym.kernel.domain import Domain, Relation
from zrpsym.kernel.expr import BINDERS, ONE, ZERO, Expr, fresh, substitute, symbol
from zrpsym.kernel.points import refute
from zrpsym.kernel.signals import Stuck

_MAX_ORDER = 5
_REVERSED = {">": "<", ">=": "<=", "<": ">", "<=": ">="}


def follows_from_slope(statement: Relation, domain: Domain, order: int = 1) -> bool:
    """Whether the two sides meet at some x = start, and their gap moves the right way from there to any x."""
    gap = statement.lhs - statement.rhs
    if statement.op not in _REVERSED or order > _MAX_ORDER or len(gap.symbols) > 3 or not gap.ops.isdisjoint(BINDERS):
        return False
    for x in map(symbol, sorted(gap.symbols)):
        for start in _starts(x, domain):
            if _holds(Relation(substitute(gap, {x.value: start}), "="), domain):
                try:
                    if all(_on_side(gap, statement.op, x, start, side, domain, order) for side in "><"):
                        return True
                except Stuck:
                    return False
    return False


def _starts(x: Expr, domain: Domain) -> Iterator[Expr]:
    ends = (b for fact in domain.facts for a, b in ((fact.lhs, fact.rhs), (fact.rhs, fact.lhs)) if a is x)
    yield from (start for start in dict.fromkeys([ZERO, ONE, *ends]) if x.value not in start.symbols)


def _on_side(gap: Expr, op: str, x: Expr, start: Expr, side: str, domain: Domain, order: int) -> bool:
    """By the mean value theorem, gap = (x - start) slope(t) for some t strictly between the two."""
    strict = "=" not in op
    if strict and not _holds(Relation(x, "!=", start), domain):
        return False
    if _holds(Relation(x, _REVERSED[side] + "=", start), domain):
        return True
    t = fresh(x.value, domain.symbols | gap.symbols)
    slope = substitute(derivative(gap, x.value) + 0 * gap, {x.value: t})
    closed = domain.given(Relation(x, side, start), Relation(t, side + "=", start), Relation(x, side + "=", t))
    inside = domain.given(Relation(t, side, start), Relation(x, side, t))
    wanted = Relation(slope, op if side == ">" else _REVERSED[op])
    if refute(wanted, inside, 16) or not _holds(Relation(slope, "=", slope), closed):
        return False
    return _holds(wanted, inside) or follows_from_slope(wanted, inside, order + 1)


def _holds(statement: Relation, domain: Domain) -> bool:
    try:
        return not Proof(statement, domain).conditions
    except Failure:
        return False
