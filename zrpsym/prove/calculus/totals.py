"""What sums and products share: short ones are written out, and the ends of the others must be integers in order."""

from __future__ import annotations

from zrpsym import limits
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.prove.calculus.context import Context, at, index_range
from zrpsym.prove.calculus.products import product_of
from zrpsym.prove.calculus.running import Running
from zrpsym.prove.calculus.sums import sum_of
from zrpsym.search.workspace import has_arbitrary_function
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Expr, Infinity, Product, Ranged, Sum, add, mul, number


def indices(context: Context, node: Ranged) -> range | None:
    """Those of a sum or product, if its ends are numbers."""
    if any(end.has(Infinity) for end in node.places):
        return None
    lower, upper = (context.field.convert(end).rational() for end in node.places)
    if lower is None or upper is None:
        return None
    if lower.denominator != 1 or upper.denominator != 1 or upper < lower - 1:
        raise Stuck("the ends of {} are not integers in order", node)
    return range(int(lower), int(upper) + 1)


def total_of(context: Context, node: Sum | Product, claimed: Expr | None, running: Running) -> Expr:
    join, listed = add if isinstance(node, Sum) else mul, indices(context, node)
    if listed is not None and listed.stop - listed.start <= limits.UNROLLED_TERMS.most + 1:
        return join(context.resolve(at(node.body, node.variable, number(n))) for n in listed)
    if node.lower is -INFINITY:
        cut = ZERO if node.upper is INFINITY else node.upper
        halves = [node.with_args([at(node.body, node.variable, -node.variable), node.variable, -cut, INFINITY])]
        halves += [node.with_args([node.body, node.variable, ONE, INFINITY])] * (node.upper is INFINITY)
        return join(map(context.resolve, halves))
    if has_arbitrary_function(node.body, node.variable):
        return _by_recursion(context, node, running)
    try:
        with context.tentatively():
            return _closed_form(context, node, claimed)
    except NeedSign:
        raise
    except Stuck as stuck:
        if listed is not None:
            raise limits.UNROLLED_TERMS.error() from None
        if node.has(Infinity) or not all(map(context.is_whole, node.places)):
            raise
        try:
            return _by_recursion(context, node, running)
        except Stuck:
            raise stuck from None


def _by_recursion(context: Context, node: Expr, running: Running) -> Expr:
    total = running.resolve(node, ())
    for order, facts in running.orders:
        context.require(order, facts, node)
    return total


def _closed_form(context: Context, node: Sum | Product, claimed: Expr | None) -> Expr:
    put = context.field.layout.put
    lower, upper = node.places
    if not context.is_whole(lower) or not (upper is INFINITY or context.is_whole(upper)):
        raise Stuck("the ends of {} are not known to be integers; assume so, as in 'n integer'", node)
    if upper is not INFINITY and not context.holds(relation(upper + 1, ">=", lower)):
        raise Stuck("the ends of {} are not known to be in order; assume so, as in 'n >= 1'", node)
    k = context.bind(node.variable)
    term = put(context.inside(at(node.body, node.variable, k), k, index_range(k, lower, upper)))
    if isinstance(node, Sum):
        return sum_of(context, Sum(term, k, lower, upper), claimed and put(claimed), node)
    return product_of(context, Product(term, k, lower, upper), claimed and put(claimed), node)
