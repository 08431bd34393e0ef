"""A sum whose terms depend on an integer n has a closed form if both obey one recurrence in n and start alike."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context, at
from zrpsym.search import zeilberger
from zrpsym.search.certificates import Recurrence
from zrpsym.terms.domain import NEGATIVE, Relation, relation
from zrpsym.terms.expr import ZERO, Expr, Sum, add, number

_LOWEST_START, _HIGHEST_START = -2, 4


def by_induction(context: Context, node: Sum, claimed: Expr | None, source: Expr) -> Iterator[Callable[[], Expr]]:
    term, k, lower, upper = node.args
    for n in zeilberger.parameters(node, context.domain):
        starts = range(_HIGHEST_START, _LOWEST_START - 1, -1)
        start = next((value for value in starts if not context.field.sign(n - value) & NEGATIVE), None)
        if start is None or n.value not in context.domain.integers:
            continue
        m = context.bind(n)
        family = at(Sum(at(term, k, k + lower), k, ZERO, upper - lower), n, m)
        assert isinstance(family, Sum)
        for recurrence in zeilberger.recurrences(family, m, start, context.domain, claimed and at(claimed, n, m)):
            yield partial(_checked, context, family, m, n, start, recurrence, source)


def _checked(context: Context, family: Sum, m: Expr, n: Expr, start: int, recurrence: Recurrence, source: Expr) -> Expr:
    """The family of sums equals the closed form for each m from `start` to n."""
    (term, k, _, upper), delay = family.args, recurrence.delay
    weights, closed, order = (*recurrence.weights, number(1)), recurrence.closed, len(recurrence.weights)
    if any(k.value in part.symbols for part in (*weights, closed)) or min(recurrence.stride, delay) < 0:
        raise Stuck("no closed form was found for {}", source)
    for value in map(number, range(start, start + delay + order)):
        context.require(Relation(at(family, m, value), "=", at(closed, m, value)), (relation(n, ">=", value),), source)
    steps = (relation(m, "integer"), relation(m, ">=", start + delay), relation(m + order, "<=", n))
    context.require(relation(at(upper, m, m + 1), "=", upper + recurrence.stride), steps, source)
    context.require(relation(upper, ">="), steps, source)

    def shared_part(j: int) -> Expr:
        """Of the sum at m + j: the terms up to the end of the sum at m."""
        beyond = (at(at(term, m, m + j), k, upper + i) for i in range(1, j * recurrence.stride + 1))
        return at(closed, m, m + j) - add(beyond)

    total = at(recurrence.after, k, upper) - at(recurrence.before, k, ZERO)
    context.require(Relation(add(w * shared_part(j) for j, w in enumerate(weights)), "=", total), steps, source)
    combined = add(weight * at(term, m, m + j) for j, weight in enumerate(weights))
    context.require_telescoping(combined, recurrence.before, recurrence.after, k, ZERO, upper, steps, source)
    return at(closed, m, n)
