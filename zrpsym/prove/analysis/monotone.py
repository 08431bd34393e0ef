"""The mean value theorem carries an inequality, or an equation, from one point along the sign of a derivative.

Used twice over, that is convexity; used more often, it is Taylor's theorem.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.analysis.goals import bounds_on
from zrpsym.prove.analysis.reductions import Problem, Prover, Reduction
from zrpsym.prove.continuity import continuity
from zrpsym.search.zeros import zeros
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Binder, Expr, Infinity, diff, limit, symbol
from zrpsym.terms.trees import fresh, substitute

_MOST_SYMBOLS = 5
_BEYOND = {1: ">", -1: "<"}


def by_slope(gaps: Sequence[Expr], op: str, domain: Domain, prover: Prover) -> Iterator[Reduction]:
    """Of `gap op 0` for one of the gaps, which all exist on the domain. The op is =, > or >=."""
    slopes = []
    for gap in gaps:
        for name in sorted(gap.symbols) if len(gap.symbols) <= _MOST_SYMBOLS else ():
            with suppress(Stuck):
                if found := continuity(gap, name):
                    slopes.append(_Slope(gap, symbol(name), op, domain, prover, found.premises))
    method = "a zero derivative and one point" if op == "=" else "the sign of a derivative"
    for tight in (True,) if op == "=" else (True, False):
        for slope in slopes:
            for start in slope.starts:
                with suppress(_NoWay):
                    yield Reduction(method, tuple(slope.parts(start, tight)), 1 if tight else 2)


class _NoWay(Exception):
    """Something that this start needs is false, or was not proved."""


class _Slope:
    def __init__(self, gap: Expr, x: Expr, op: str, domain: Domain, prover: Prover, premises: list[Relation]) -> None:
        self.gap, self.x, self.op, self.domain, self.prover, self.premises = gap, x, op, domain, prover, premises
        self.slope = diff(gap, x) if gap.has(Binder) else derivative(gap, x.value) + 0 * gap

    @cached_property
    def starts(self) -> list[Expr]:
        """0, 1, the bounds on x, the places where the slope vanishes, and the far ends."""
        starts = [ZERO, ONE, *bounds_on(self.x, self.domain)]
        starts += [-ONE] if self.op == "=" else zeros(self.slope, self.x, self.domain)
        return [*(start for start in dict.fromkeys(starts) if not start.has(Infinity)), INFINITY, -INFINITY]

    def parts(self, start: Expr, tight: bool) -> list[Problem]:
        """With `tight`, the gap is zero at the start, and is strictly monotonic if it has to be positive."""
        x, is_far = self.x, start.has(Infinity)
        if not is_far:
            self._require(Relation(start, "=", start))  # or else x is on neither side of it
        beyond = {side: () if is_far else (Relation(x, op, start),) for side, op in _BEYOND.items()}
        sides = [-1 if start is INFINITY else 1] if is_far else [s for s in beyond if not self._is_never(*beyond[s])]
        op = ">=" if self.op == ">" and not tight else self.op
        wanted = {side: Relation(side * self.slope, op) for side in sides}
        if not all(self.prover.may_hold(wanted[side], self.domain.given(*beyond[side])) for side in sides):
            raise _NoWay
        parts, first = self._at(start)
        for side in sides:  # gap = first + (x - start) slope(t) for some t strictly between the two
            value = first or limit(self.gap, x, start, 0 if is_far else side)
            if tight:
                self._require(Relation(value, "="), *beyond[side])
            else:
                parts.append(Problem(Relation(value, self.op), self.domain.given(*beyond[side])))
            for premise in self.premises:
                self._require(premise, *beyond[side])
        return parts + [Problem(wanted[side], self._on_the_way(start, side, beyond[side])) for side in sides]

    def _at(self, start: Expr) -> tuple[list[Problem], Expr | None]:
        """What is to be shown where x is the start; and the gap there, unless only its limits will do."""
        if start.has(Infinity):
            return [], None
        there, first = Relation(self.x, "=", start), substitute(self.gap, {self.x.value: start})
        needs = [Relation(first, "=", first), *(premise.substitute({self.x.value: start}) for premise in self.premises)]
        parts = [] if self._is_never(there) else [Problem(Relation(self.gap, self.op), self.domain.given(there))]
        return parts, first if all(map(self._plainly, needs)) else None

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

    def _require(self, statement: Relation, *facts: Relation) -> None:
        if not self._plainly(statement, *facts):
            raise _NoWay

    def _is_never(self, fact: Relation) -> bool:
        return self._plainly(relation(fact.lhs - fact.rhs, fact.negated().op))
