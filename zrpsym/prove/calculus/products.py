"""A product is accepted if a guess at its partial products starts at 1 and grows by each factor, or by its log."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from zrpsym.algebra.known_sums import PRODUCTS
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context, at, index_range
from zrpsym.prove.calculus.limits import limit_at
from zrpsym.prove.calculus.sums import sum_of
from zrpsym.search import multiplication
from zrpsym.search.certificates import PartialProduct
from zrpsym.terms.domain import NULL, Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Diverges, Expr, Pow, Product, Sum, mul
from zrpsym.terms.functions import Gamma, ReciprocalGamma, exp, log

_NO_FORM = "no closed form was found for {}"


def product_of(context: Context, node: Product, claimed: Expr | None, source: Expr) -> Expr:
    """The ends are integers in order, or the upper is infinite. The variable is bound, and the term has no binders."""
    if node.upper is INFINITY:
        node = Product(at(node.body, node.variable, node.variable + node.lower), node.variable, ZERO, INFINITY)
    return context.first(_attempts(context, node, claimed, source), Stuck(_NO_FORM, source))


def _attempts(context: Context, node: Product, claimed: Expr | None, source: Expr) -> Iterator[Callable[[], Expr]]:
    domain = context.domain.about(node).given(*index_range(*node.args[1:]))
    if isinstance(power := node.body, Pow) and node.variable.value not in power.exponent.symbols:
        yield partial(_of_powers, context, node, power, source)
    for guess in multiplication.partial_products(node, domain, claimed):
        yield partial(_checked, context, node, guess, source)
    yield partial(_by_logarithm, context, node, claimed, source)


def _of_powers(context: Context, node: Product, power: Pow, source: Expr) -> Expr:
    """Of positive bases with one exponent."""
    context.require(relation(power.base, ">"), index_range(*node.args[1:]), source)
    return product_of(context, Product(power.base, *node.args[1:]), None, source) ** power.exponent


def _checked(context: Context, node: Product, guess: PartialProduct, source: Expr) -> Expr:
    """Each factor is a step of the guess, times linear factors and those of products from the table."""
    factor, k, lower, upper = node.args
    known, step = ONE, mul([guess.value, *((k + a) ** n for a, n in guess.lines)])
    context.require_constants([ONE, *(a for a, _ in guess.lines)], (), k, source)
    for use in guess.known:
        entry = PRODUCTS[use.family](k, *use.parameters)
        if upper is not INFINITY:
            raise Stuck(_NO_FORM, source)
        context.require_constants([use.weight, *use.parameters], entry.facts, k, source)
        known, step = known * entry.value**use.weight, step * entry.body**use.weight
    context.require(relation(at(guess.value, k, lower - 1), "=", 1), (), source)
    context.require(Relation(at(guess.value, k, k - 1) * factor, "=", step), index_range(k, lower, upper), source)
    if upper is not INFINITY:
        return at(guess.up_to(k, lower), k, upper)
    gammas = mul(Gamma(k + a + 1) ** n for a, n in guess.lines)
    last = limit_at(context, guess.value * gammas, k, INFINITY, counts=True)
    constant = mul(ReciprocalGamma(a + lower) ** n for a, n in guess.lines) * known
    if not isinstance(last, Diverges):
        return last * constant
    return ZERO if context.sign(constant) == NULL else Diverges(last.args[0] * constant)


def _by_logarithm(context: Context, node: Product, claimed: Expr | None, source: Expr) -> Expr:
    total = sum_of(context, Sum(log(node.body), *node.args[1:]), claimed and log(claimed), source)
    if isinstance(total, Diverges):
        context.require(relation(total.args[0], "<"), (), source)
        return ZERO
    return exp(total)
