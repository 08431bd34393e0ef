"""Zeilberger's algorithm: a recurrence for a sum in one of its integer parameters. It is not trusted."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial

from zrpsym.algebra.ratio import Ratio, factored
from zrpsym.search.certificates import Recurrence
from zrpsym.search.gosper import Shifts, summands
from zrpsym.search.multiplication import partial_products
from zrpsym.search.workspace import Workspace, guess
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ZERO, Expr, Product, Sum, add, number, symbol
from zrpsym.terms.trees import substitute

_HIGHEST_ORDER = 3


def parameters(node: Sum, domain: Domain) -> list[Expr]:
    """The integers on which the terms depend, those in the upper end first."""
    names = (node.body.symbols | node.lower.symbols) - node.variable.symbols
    return [symbol(name) for name in sorted(names & domain.integers, key=lambda n: (n not in node.upper.symbols, n))]


def recurrences(family: Sum, m: Expr, start: int, domain: Domain, claimed: Expr | None) -> Iterator[Recurrence]:
    """The sums run from 0, and m from `start`."""
    k, counting = family.variable, domain.given(relation(m, "integer"), relation(m, ">=", start))
    inside = counting.given(relation(k, "integer"), relation(k, ">="), relation(k, "<=", family.upper))
    for order in range(1, _HIGHEST_ORDER + 1):
        if found := _of_order(family, m, start, order, inside):
            for closed in [claimed] if claimed else _solutions(family, m, start + found[0].delay, found[0], counting):
                yield from (each._replace(closed=closed, delay=each.delay + more) for more in (0, 1) for each in found)
            return


def _solutions(family: Sum, m: Expr, start: int, recurrence: Recurrence, domain: Domain) -> Iterator[Expr]:
    """Those of a homogeneous recurrence of the first order, from its first value."""
    count = guess(domain, m, lambda space: space.value(substitute(family.upper, {m.value: number(start)})).rational())
    if len(recurrence.weights) == 1 and count is not None:
        places = ({m.value: number(start), family.variable.value: number(k)} for k in range(int(count) + 1))
        first = add(substitute(family.body, place) for place in places)
        factor = -substitute(recurrence.weights[0], {m.value: m - 1})
        steps = Product(factor, m, number(start + 1), m)
        yield from (
            first * found.up_to(m, steps.lower)
            for found in partial_products(steps, domain.given(relation(m, ">", start)))
        )


@lru_cache(maxsize=256)
def _of_order(family: Sum, m: Expr, start: int, order: int, domain: Domain) -> list[Recurrence] | None:
    return guess(domain, family.variable, partial(_recurrences, family, m, start, order), m)


def _delay(space: Workspace, m: Expr, start: int, values: list[Ratio]) -> int:
    """So that it starts after the last integer at which one of the values has a pole."""
    poles = (space.ring.polynomial(factor) for value in values for factor, _ in factored(value.den)[1])
    offsets = (space.value(pole - m).rational() for pole in poles)
    return max([0, *(1 - int(offset) - start for offset in offsets if offset is not None)])


def _recurrences(family: Sum, m: Expr, start: int, order: int, space: Workspace) -> list[Recurrence] | None:
    """One certificate in two spellings: with the terms as written, and with its poles taken into their factorials."""
    shifts, parts = Shifts(space), summands(space, family.body)
    terms = [substitute(family.body, {m.value: m + j}) for j in range(order + 1)]
    stride = space.value(substitute(family.upper, {m.value: m + 1}) - family.upper).rational()
    if not parts or stride is None or stride % 1 or not (step := shifts.step(kernel := parts[0].kernel)):
        return None
    multiples = [multiple for term in terms if (multiple := shifts.quotient(term, kernel))]
    found = shifts.certificate(step, multiples[-1], multiples[:-1]) if len(multiples) == len(terms) else None
    if not found:
        return None
    weights = tuple(space.write(-weight) for weight in found.weights)
    as_written = [space.write(end) * kernel for end in found[1:]]
    normal = [space.write(end * space.value(kernel)) for end in found[1:]]
    delay = _delay(space, m, start, [*found.weights, *found[1:]])
    return [Recurrence(weights, before, after, int(stride), ZERO, delay) for before, after in (as_written, normal)]
