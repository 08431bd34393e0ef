"""The mean value theorem carries an inequality, or an equation, from one point along the sign of a derivative.

Used twice over, that is convexity; used more often, it is Taylor's theorem.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import Protocol

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.prove.continuity import continuity
from zrpsym.prove.goals import bounds_on
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Binder, Expr, Infinity, diff, limit, symbol
from zrpsym.terms.trees import fresh, substitute

_MOST_SYMBOLS = 5
_BEYOND = {1: ">", -1: "<"}


class Prover(Protocol):
    """Each says whether a statement is proved without any condition."""

    def plainly(self, statement: Relation, domain: Domain) -> bool: ...

    def deeply(self, statement: Relation, domain: Domain) -> bool: ...


def follows_from_slope(gap: Expr, op: str, domain: Domain, prover: Prover, tight: bool) -> bool:
    """Whether `gap op 0` wherever it exists, for op =, > or >=. With `tight`, only zeros of it are starting points."""
    names = sorted(gap.symbols) if len(gap.symbols) <= _MOST_SYMBOLS else []
    for x in map(symbol, names):
        found = continuity(gap, x.value)
        with suppress(Stuck):
            if found and _Slope(gap, x, op, domain, prover, found.premises).carries(tight):
                return True
    return False


class _Slope:
    def __init__(self, gap: Expr, x: Expr, op: str, domain: Domain, prover: Prover, premises: list[Relation]) -> None:
        self.gap, self.x, self.op, self.domain, self.prover, self.premises = gap, x, op, domain, prover, premises
        self.slope = diff(gap, x) if gap.has(Binder) else derivative(gap, x.value) + 0 * gap

    def carries(self, tight: bool) -> bool:
        return any(self._from(start, tight) for start in self._starts())

    def _starts(self) -> Iterator[Expr]:
        """0, 1, the bounds on x, a place where the slope vanishes, and the far ends."""
        x, layout = self.x, Layout()
        plain = dict.fromkeys([ZERO, ONE, *bounds_on(x, self.domain), *([-ONE] if self.op == "=" else [])])
        yield from (start for start in plain if not start.has(Infinity))
        with suppress(Stuck, Contradiction):
            in_field(self.domain.given(Relation(self.slope, "=")), layout, lambda _: None)
        for unknown, value in layout.solved.items():
            yield from (start for start in bounds_on(x, Domain((Relation(unknown, "=", value),))) if start not in plain)
        yield from (INFINITY, -INFINITY)

    def _from(self, start: Expr, tight: bool) -> bool:
        x, is_far = self.x, start.has(Infinity)
        if is_far:
            return self._on_side(limit(self.gap, x, start), start, -1 if start is INFINITY else 1, tight)
        first = substitute(self.gap, {x.value: start})
        if self._plainly(Relation(first, "=", first)):
            if not all(self._plainly(premise.substitute({x.value: start})) for premise in self.premises):
                return False
            there = self.op != ">" or self._plainly(Relation(first, ">"), Relation(x, "=", start))
            return there and all(self._on_side(first, start, side, tight) for side in (1, -1))
        sides = (self._on_side(limit(self.gap, x, start, side), start, side, tight) for side in (1, -1))
        return self._is_never(Relation(x, "=", start)) and all(sides)

    def _on_side(self, first: Expr, start: Expr, side: int, tight: bool) -> bool:
        """gap = first + (x - start) slope(t) for some t strictly between the two."""
        beyond = () if start.has(Infinity) else (Relation(self.x, _BEYOND[side], start),)
        if beyond and self._is_never(*beyond):
            return True
        here = self.domain.given(*beyond)
        if tight and not self._plainly(Relation(first, "="), *beyond):
            return False
        if not all(self._plainly(premise, *beyond) for premise in self.premises):
            return False
        wanted = Relation(side * self.slope, ">=" if self.op == ">" and not tight else self.op)
        if not self.prover.deeply(wanted, self._on_the_way(start, side, beyond)):
            return False
        return tight or self.prover.deeply(Relation(first, self.op), here)

    def _on_the_way(self, start: Expr, side: int, beyond: tuple[Relation, ...]) -> Domain:
        """A domain in which x takes every value that lies strictly between the start and one of its own."""
        x, t = self.x, fresh(self.x.value, self.domain.symbols | self.gap.symbols)
        between = (*beyond, Relation(x, _BEYOND[side], t), *(fact.substitute({x.value: t}) for fact in beyond))
        kept = [fact for fact in self.domain.facts if x.value not in fact.symbols]
        for fact in self.domain.facts:
            if x.value in fact.symbols and fact.op not in ("integer", "="):
                choices = dict.fromkeys([fact._replace(op=fact.op[0]) if fact.op != "!=" else fact, fact])
                lasting = (each for each in choices if self._plainly(each.substitute({x.value: t}), *between))
                kept += islice(lasting, 1)
        return replace(self.domain, facts=()).given(*kept, *beyond)

    def _plainly(self, statement: Relation, *facts: Relation) -> bool:
        return self.prover.plainly(statement, self.domain.given(*facts))

    def _is_never(self, fact: Relation) -> bool:
        return self._plainly(relation(fact.lhs - fact.rhs, {">": "<=", "<": ">=", "=": "!="}[fact.op]), fact)
