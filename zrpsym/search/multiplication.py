"""Guesses at partial products: rising products for linear factors, and the table for quadratic ones."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from zrpsym.algebra.known_sums import PRODUCTS
from zrpsym.algebra.ratio import Poly, Ratio, product
from zrpsym.search.certificates import PartialProduct, Use
from zrpsym.search.gosper import Shifts
from zrpsym.search.summation import telescopes
from zrpsym.search.workspace import Workspace, guess
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import INFINITY, ONE, Expr, Product, Sum, Symbol, mul, number
from zrpsym.terms.functions import exp, log, sqrt
from zrpsym.terms.trees import substitute


def partial_products(node: Product, domain: Domain, claimed: Expr | None = None) -> Iterator[PartialProduct]:
    """`claimed` is what the formula itself says, which makes the proof one by induction."""
    factor, k, lower, upper = node.args
    if found := guess(domain, k, partial(_of_factors, node)):
        yield found
    if claimed and isinstance(upper, Symbol) and upper.value not in factor.symbols | lower.symbols:
        yield PartialProduct(substitute(claimed, {upper.value: k}))


def _of_factors(node: Product, space: Workspace) -> PartialProduct | None:
    """Its rational part goes by its factors, and the rest by the sum of its logarithm."""
    shifts, known, value = Shifts(space), list[Use](), space.value(node.body)
    if value.is_zero():
        return None
    parts = (
        Ratio(f, space.ring.one.num) ** (n * way)
        for p, way in ((value.num, 1), (value.den, -1))
        for f, n in space.factors(p)
    )
    other = product([space.ring.one, *(part for part in parts if not space.is_rational(part))])
    rest = value * other.inverse()
    if node.upper is INFINITY:
        shape = shifts.shape(rest)
        for factors, power in ((shape.uppers, 1), (shape.lowers, -1)):
            known += [_quadratic(shifts, factor, power) for factor in factors if space.degree(factor) == 2]
        rest *= space.value(mul(PRODUCTS[use.family](space.x, *use.parameters).body ** -use.weight for use in known))
    found, growth = _rising(shifts, rest, node.lower), _by_logarithm(space, other, node.lower)
    return PartialProduct(found.value * growth, found.lines, tuple(known)) if found and growth else None


def _by_logarithm(space: Workspace, factor: Ratio, lower: Expr) -> Expr | None:
    if not space.slots(factor):
        return ONE
    k, logarithm = space.x, space.tidy(log(space.write(factor)))
    found = next(telescopes(Sum(logarithm, k, lower, k), space.field.domain, None), None)
    return exp(found.after - substitute(found.after, {k.value: lower - 1})) if found else None


def _quadratic(shifts: Shifts, factor: Poly, power: int) -> Use:
    space, centre = shifts.space, shifts.offset(factor)
    constant, _, lead = space.polynomial(space.ring.whole(factor))
    width, place = sqrt(space.write(constant * lead.inverse() - centre * centre)), centre.rational()
    return Use(
        number(power), "modulus of Gamma", (space.write(centre) if place is None else number(place % 1 or 1), width)
    )


def _rising(shifts: Shifts, factor: Ratio, lower: Expr) -> PartialProduct | None:
    space, k = shifts.space, shifts.space.x
    count = space.write(space.value(k + 1 - lower))
    uppers, lowers = shifts.listed(factor.num), shifts.listed(factor.den)
    rate, parts = space.write(shifts.shape(factor).rate), []
    curved = [[f for f in side if space.degree(f) > 1] for side in (uppers, lowers)]
    for base, h in shifts.pairs(curved[0], curved[1]):
        window = mul(space.ring.polynomial(shifts.shifted(base, j + 1)) for j in range(min(h, 0), max(h, 0)))
        start = substitute(window, {k.value: lower - 1})
        parts.append(window / start if h > 0 else start / window)
    if any(curved):
        return None
    signed = ((f, n) for side, n in ((uppers, 1), (lowers, -1)) for f in side if space.degree(f) == 1)
    lines = tuple((space.write(shifts.offset(f)), n) for f, n in signed)
    return PartialProduct(mul([ONE if rate is ONE else rate**count, *parts]), lines)
