"""Points of a domain that a quadratic equation cuts out, such as x^2 = x + 1. Each is only a proposal."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import coefficients, variables
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import Expr, Symbol
from zrpsym.terms.functions import sqrt
from zrpsym.terms.trees import substitute


def solutions(domain: Domain, solved: Mapping[Expr, Expr]) -> Iterator[Mapping[Expr, Expr]]:
    """`solved`, and then `solved` with one more symbol, at either root of an equation among the facts."""
    yield solved
    if any(fact.op == "=" for fact in domain.facts):
        with suppress(Stuck, Contradiction, deadline.OutOfTime):
            yield from in_field(domain, Layout(solved=dict(solved)), lambda field: list(_roots(field)))


def _roots(field: Field) -> Iterator[dict[Expr, Expr]]:
    ring = field.ring
    for poly in field.facts.vanishing:
        for slot in variables(poly):
            unknown, parts = ring.generators[slot].meaning, coefficients(poly, slot)
            if not isinstance(unknown, Symbol) or ring.generators[slot].root > 1 or len(parts) != 3:
                continue
            c, b, a = parts
            middle, discriminant = (ring.expression(ring.whole(p)) for p in (-b, b * b - 4 * a * c))
            for root in ((middle + sign * sqrt(discriminant)) / ring.polynomial(2 * a) for sign in (1, -1)):
                if unknown.value not in root.symbols:
                    known = field.layout.solved.items()
                    yield {name: substitute(value, {unknown.value: root}) for name, value in known} | {unknown: root}
