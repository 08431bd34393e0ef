"""Guesses at the values of one symbol at which a term is zero."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.terms.domain import ALLOWED, NULL, Domain, Relation
from zrpsym.terms.expr import Add, Binder, Div, Expr, Mul, Neg, Pow, add, mul, symbol
from zrpsym.terms.functions import Call, call


def tight_points(statement: Relation, domain: Domain) -> Iterator[dict[Expr, Expr]]:
    """Values of one symbol at which the sides of a strict inequality may meet: they cross there, or they touch."""
    gap = statement.lhs - statement.rhs
    if not (ALLOWED[statement.op] & NULL or gap.has(Binder) or any(fact.op == "=" for fact in domain.facts)):
        for x in map(symbol, sorted(gap.symbols - domain.integers)):
            yield from ({x: root} for root in zeros(gap, x, domain))
            with suppress(Stuck):
                yield from ({x: root} for root in zeros(derivative(gap, x.value), x, domain))


def zeros(expr: Expr, x: Expr, domain: Domain) -> list[Expr]:
    def work(field: Field) -> list[Expr]:
        value = field.convert(expr)
        factors = [] if value.is_zero() else [factor for factor, _ in factored(value.num)[1]]
        simpler = [form.num for form in map(field.signs.simpler_form, factors) if form]
        return [root for poly in (*factors, *simpler) for root in _roots(poly, x, field)]

    with suppress(Stuck, Contradiction):
        return in_field(domain, Layout(), work)
    return []


def _roots(poly: Poly, x: Expr, field: Field) -> Iterator[Expr]:
    """If just one generator depends on x, and only one power of it occurs."""
    ring = field.ring
    slots = [slot for slot in variables(poly) if x.value in ring.generators[slot].meaning.symbols]
    if len(slots) == 1:
        generator, (rest, *between, lead) = ring.generators[slots[0]], coefficients(poly, slots[0])
        if not any(between):
            value = ring.expression(Ratio.cancelled(-rest, lead) ** generator.root)
            yield from _isolated(generator.meaning ** (len(between) + 1), value, x)


def _isolated(expr: Expr, value: Expr, x: Expr) -> Iterator[Expr]:
    """An x at which the term has the value, if it occurs there once."""
    if expr is x:
        yield value
    inner = [arg for arg in expr.args if x.value in arg.symbols]
    if len(inner) != 1:
        return
    rest, is_first = [arg for arg in expr.args if arg is not inner[0]], inner[0] is expr.args[0]
    match expr:
        case Add():
            yield from _isolated(inner[0], value - add(rest), x)
        case Mul():
            yield from _isolated(inner[0], value / mul(rest), x)
        case Neg():
            yield from _isolated(inner[0], -value, x)
        case Div():
            yield from _isolated(inner[0], value * rest[0] if is_first else rest[0] / value, x)
        case Pow() if is_first:
            yield from _isolated(inner[0], value ** (1 / rest[0]), x)
        case Call() if expr.inverse:
            yield from _isolated(inner[0], call(expr.inverse, value), x)
