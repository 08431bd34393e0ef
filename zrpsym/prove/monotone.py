"""Inequalities such as sinh(x) >= x, which are tight at one point and follow from the sign of a derivative."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.prove.cases import Failure, Proof
from zrpsym.search.points import refute
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import ONE, ZERO, Binder, Expr, symbol
from zrpsym.terms.trees import fresh, substitute

_MAX_ORDER, _MAX_SYMBOLS = 5, 4
_REVERSED = {">": "<", ">=": "<=", "<": ">", "<=": ">="}


def follows_from_slope(statement: Relation, domain: Domain, order: int = 1) -> bool:
    """Whether it holds or is tight at some x = start, and its gap moves the right way from there to any x."""
    gap = statement.lhs - statement.rhs
    too_large = order > _MAX_ORDER or len(gap.symbols) > _MAX_SYMBOLS
    if statement.op not in _REVERSED or too_large or gap.has(Binder):
        return False
    loose = []  # these cost more, so they wait
    with suppress(Stuck):
        for x in map(symbol, sorted(gap.symbols)):
            for start in _starts(gap, x, domain):
                first = substitute(gap, {x.value: start})
                if not _holds(Relation(first, "="), domain):
                    loose.append((first, x, start))
                elif _from(start, x, gap, statement.op, domain, order):
                    return True
        weak = statement.op[0] + "="  # it is enough that the gap does not shrink
        return order <= 2 and any(
            _holds(Relation(first, statement.op), domain) and _from(start, x, gap, weak, domain, order)
            for first, x, start in loose
        )
    return False


def _starts(gap: Expr, x: Expr, domain: Domain) -> Iterator[Expr]:
    """0, 1, the bounds on x, and then a place where the slope vanishes."""
    ends = (b for fact in domain.facts for a, b in ((fact.lhs, fact.rhs), (fact.rhs, fact.lhs)) if a is x)
    plain = dict.fromkeys([ZERO, ONE, *ends])
    yield from (start for start in plain if x.value not in start.symbols)
    layout = Layout()
    with suppress(Stuck, Contradiction):
        in_field(domain.given(Relation(derivative(gap, x.value), "=")), layout, lambda _: None)
    for unknown, value in layout.solved.items():
        if unknown is x and value not in plain:
            yield value
        elif x.value in value.symbols and x.value not in (rate := derivative(value, x.value)).symbols:
            yield (unknown - substitute(value, {x.value: ZERO})) / rate


def _from(start: Expr, x: Expr, gap: Expr, op: str, domain: Domain, order: int) -> bool:
    return all(_on_side(gap, op, x, start, side, domain, order) for side in "><")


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
