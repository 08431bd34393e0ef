"""Guesses at partial products: rising products for linear factors, and sinh or cosh for quadratic ones."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import partial

from zrpsym.algebra.known_sums import PRODUCTS
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.search.certificates import PartialProduct, Use
from zrpsym.search.gosper import Shifts
from zrpsym.search.workspace import Workspace, guess
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import INFINITY, ONE, Expr, Product, Symbol, mul, number
from zrpsym.terms.functions import sqrt
from zrpsym.terms.trees import substitute


def partial_products(node: Product, domain: Domain, claimed: Expr | None = None) -> Iterator[PartialProduct]:
    """`claimed` is what the formula itself says, which makes the proof one by induction."""
    factor, k, lower, upper = node.args
    if found := guess(domain, k, partial(_of_rational, node)):
        yield found
    if claimed and isinstance(upper, Symbol) and upper.value not in factor.symbols | lower.symbols:
        yield PartialProduct(substitute(claimed, {upper.value: k}))


def _of_rational(node: Product, space: Workspace) -> PartialProduct | None:
    shifts, rest, known = Shifts(space), space.value(node.body), list[Use]()
    if rest.is_zero() or not space.is_rational(rest):
        return None
    if node.upper is INFINITY:
        shape = shifts.shape(rest)
        for factors, power in ((shape.uppers, 1), (shape.lowers, -1)):
            known += [_quadratic(shifts, factor, power) for factor in factors if space.degree(factor) == 2]
        rest *= space.value(mul(PRODUCTS[use.family](space.x, *use.parameters).body ** -use.weight for use in known))
    found = _rising(shifts, rest, node.lower)
    return found._replace(known=tuple(known)) if found else None


def _quadratic(shifts: Shifts, factor: Poly, power: int) -> Use:
    space, centre = shifts.space, shifts.offset(factor)
    constant, _, lead = space.polynomial(space.ring.whole(factor))
    width = sqrt(space.write(constant * lead.inverse() - centre * centre))
    return Use(number(power), "cosh" if (centre.rational() or 0) % 1 == Fraction(1, 2) else "sinh", (width,))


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
