"""A sum is accepted if its terms are differences of neighbours, up to series from the table, or by induction."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from zrpsym.algebra.known_sums import HALF, SUMS
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context, Facts, at, index_range
from zrpsym.prove.calculus.induction import by_induction
from zrpsym.prove.calculus.limits import limit_at
from zrpsym.search import summation
from zrpsym.search.certificates import Telescope
from zrpsym.terms.domain import NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import INFINITY, ZERO, Expr, Sum, add, number

_NO_FORM = "no closed form was found for {}"


def sum_of(context: Context, node: Sum, claimed: Expr | None, source: Expr) -> Expr:
    """The ends are integers in order, or the upper is infinite. The variable is bound, and the term has no binders."""
    if node.upper is INFINITY:
        node = Sum(at(node.body, node.variable, node.variable + node.lower), node.variable, ZERO, INFINITY)
    return context.first(_attempts(context, node, claimed, source), Stuck(_NO_FORM, source))


def _attempts(context: Context, node: Sum, claimed: Expr | None, source: Expr) -> Iterator[Callable[[], Expr]]:
    _, k, lower, upper = node.args
    domain = context.domain.about(node).given(*index_range(k, lower, upper))
    if summation.may_vanish(node, domain):
        yield from (partial(_by_few_terms, context, node, count, source) for count in range(summation.FEW + 1))
    for place in summation.kinks(node, domain):
        yield partial(_in_pieces, context, node, place, source)
    for telescope in summation.telescopes(node, domain, claimed):
        yield partial(_telescoped, context, node, telescope, source)
    for end in summation.natural_ends(node, context.domain):
        yield partial(_with_other_end, context, node, end, claimed, source)
    if upper is not INFINITY:
        yield from by_induction(context, node, claimed, source)


def _telescoped(context: Context, node: Sum, telescope: Telescope, source: Expr) -> Expr:
    term, k, lower, upper = node.args
    if telescope.skipped < 0 or ((telescope.known or telescope.skipped) and upper is not INFINITY):
        raise Stuck(_NO_FORM, source)
    first, rest, known = lower + telescope.skipped, term, []
    for use in telescope.known:
        entry = SUMS[use.family](k, *use.parameters)
        context.require_constants([use.weight, *use.parameters], entry.facts, k, source)
        rest -= use.weight * entry.body
        known.append(use.weight * entry.value)
    head = [at(rest, k, lower + n) for n in range(telescope.skipped)]
    after, before = telescope.after, telescope.before or at(telescope.after, k, k - 1)
    if telescope.before and upper is not INFINITY and context.sign(upper + 1 - lower) == NULL:
        return ZERO
    context.require_telescoping(rest, before, after, k, first, upper, (), source)
    last = limit_at(context, after, k, INFINITY, counts=True) if upper is INFINITY else at(after, k, upper)
    finite = add([*head, *known]) - at(before, k, first)
    return context.total(last, finite)


def _in_pieces(context: Context, node: Sum, place: Expr, source: Expr) -> Expr:
    """The terms before a place within the range, the one there, and those after it."""
    term, k, lower, upper = node.args
    gaps = [place - lower, *([upper - place] * (upper is not INFINITY))]
    if not context.is_whole(place) or any(context.sign(gap + HALF) != POSITIVE for gap in gaps):
        raise Stuck(_NO_FORM, source)
    before, after = (context.resolve(Sum(term, k, *ends)) for ends in ((lower, place - 1), (place + 1, upper)))
    return context.total(before + at(term, k, place), after)


def _is_zero_on(context: Context, term: Expr, facts: Facts, source: Expr) -> None:
    context.require(Relation(term, "="), facts, source)


def _by_few_terms(context: Context, node: Sum, count: int, source: Expr) -> Expr:
    """All but the first and the last few terms are zero, as where a power has the base 0."""
    term, k, lower, upper = node.args
    if upper is INFINITY:
        _is_zero_on(context, term, index_range(k, lower + count, upper), source)
        return add(at(term, k, lower + n) for n in range(count))
    _is_zero_on(context, term, index_range(k, lower + count, upper - count), source)
    for length in range(2 * count):
        if context.sign(upper + 1 - lower - length) == NULL:
            return add(at(term, k, lower + n) for n in range(length))
    return add(at(term, k, place) for n in map(number, range(count)) for place in (lower + n, upper - n))


def _with_other_end(context: Context, node: Sum, end: Expr, claimed: Expr | None, source: Expr) -> Expr:
    """The terms between the two ends are zero."""
    term, k, lower, upper = node.args
    if not context.is_whole(end) or not context.holds(relation(end + 1, ">=", lower)):
        raise Stuck(_NO_FORM, source)
    _is_zero_on(context, term, index_range(k, end + 1, upper), source)
    if upper is not INFINITY:
        _is_zero_on(context, term, index_range(k, upper + 1, end), source)
    return sum_of(context, Sum(term, k, lower, end), claimed, source)
