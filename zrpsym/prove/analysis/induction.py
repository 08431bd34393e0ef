"""An inequality in an integer n holds from some least n on, if it holds there and each step keeps it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from zrpsym.prove.analysis.goals import bounds_on
from zrpsym.prove.analysis.reductions import Problem, Prover, Reduction
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import (
    ONE,
    ZERO,
    Add,
    Binder,
    Expr,
    ImaginaryUnit,
    Infinity,
    Product,
    Sum,
    When,
    add,
    mul,
    symbol,
)
from zrpsym.terms.functions import Floor
from zrpsym.terms.trees import fresh, substitute

_STRIDES = (1, 2, 3, 4)


def by_induction(statement: Relation, domain: Domain, prover: Prover) -> Iterator[Reduction]:
    """The larger side stands on the left."""
    for n in map(symbol, sorted(domain.integers & statement.symbols)):
        if least := _least(n, domain, prover):
            yield from _from(least, n, statement, domain, prover)
            first, rest = (domain.given(Relation(n, *each)) for each in (("=", least), (">=", least + 1)))
            for method, parts, cost in _from(least + 1, n, statement, rest, prover):
                yield Reduction(method, (Problem(statement, first), *parts), cost)


def _least(n: Expr, domain: Domain, prover: Prover) -> Expr | None:
    """An integer, free of n, below which n never is."""
    bounds = sorted(bounds_on(n, domain), key=lambda bound: not bound.symbols)
    for bound in (*(bound + step for bound in bounds for step in (1, 0)), ONE, ZERO):
        if prover.plainly(Relation(n, ">=", bound), domain) and prover.plainly(
            relation(Floor(bound), "=", bound), domain
        ):
            return bound
    return None


def _from(least: Expr, n: Expr, statement: Relation, domain: Domain, prover: Prover) -> Iterator[Reduction]:
    """The step may use the statement at n, or show that the difference or the ratio of its sides grows."""
    others = replace(domain, facts=tuple(fact for fact in domain.facts if n.value not in fact.symbols))
    onward, after = others.given(relation(n, "integer"), Relation(n, ">=", least)), {n.value: n + 1}
    about_n = (fact for fact in domain.facts if n.value in fact.symbols and fact.op != "integer")
    ceilings = [fact for fact in about_n if prover.plainly(fact, onward.given(fact.substitute(after)))]
    at_least = others.given(*(fact.substitute({n.value: least}) for fact in ceilings))
    if not prover.plainly(relation(Floor(least), "=", least), others):
        return
    base = Problem(statement.substitute({n.value: least}), at_least)
    onward = onward.given(*(fact.substitute(after) for fact in ceilings))
    steps = _Steps(n, onward, prover, statement.symbols | domain.symbols)
    (larger, next_larger), (smaller, next_smaller) = steps.of(statement.lhs), steps.of(statement.rhs)
    op = statement.op
    difference = [Relation(next_larger - larger, ">=", next_smaller - smaller)]
    ratio = [relation(smaller, ">"), relation(next_smaller, ">")]
    ratio.append(Relation(next_larger / larger, ">=", next_smaller / smaller))
    for step in (difference, ratio) if isinstance(larger, Add) or isinstance(smaller, Add) else (ratio, difference):
        yield Reduction("induction", (base, *(Problem(part, onward) for part in step)))
    given = onward.given(Relation(larger, op, smaller))
    yield Reduction("induction", (base, Problem(Relation(next_larger, op, next_smaller), given)))


class _Steps:
    """A term at n and at n + 1, with a new symbol for each real sum or product that only gains terms at its end."""

    def __init__(self, n: Expr, domain: Domain, prover: Prover, taken: frozenset[str]) -> None:
        self.n, self.domain, self.prover, self.taken = n, domain, prover, taken
        self._unknowns: dict[Expr, Expr] = {}

    def of(self, expr: Expr) -> tuple[Expr, Expr]:
        if isinstance(expr, Sum | Product) and not expr.has(ImaginaryUnit) and (gained := self._gained(expr)):
            unknown = self._unknowns.setdefault(expr, fresh(f"total{len(self._unknowns)}", self.taken))
            return unknown, (add if isinstance(expr, Sum) else mul)([unknown, *gained])
        if isinstance(expr, Binder | When) or not expr.has(Sum, Product):
            return expr, substitute(expr, {self.n.value: self.n + 1})
        now, later = zip(*map(self.of, expr.args), strict=True)
        return expr.with_args(now), expr.with_args(later)

    def _gained(self, node: Sum | Product) -> list[Expr]:
        name, upper = self.n.value, node.upper
        if name in (node.body.symbols - node.variable.symbols) | node.lower.symbols or upper.has(Infinity):
            return []
        later = substitute(upper, {name: self.n + 1})
        stride = next((s for s in _STRIDES if self.prover.plainly(Relation(later, "=", upper + s), self.domain)), 0)
        return [substitute(node.body, {node.variable.value: upper + j + 1}) for j in range(stride)]
