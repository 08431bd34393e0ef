"""The tail of Z at and next to its radius of convergence, where summing term by term would never end.

Let the terms be x^n w(n), with P(n) w(n) = Q(n) w(n - 1) for monic polynomials of one degree d, and
P/Q = 1 + sigma/n + ... In the basis phi_m(n) = n! / Gamma(n + 1 + sigma + m), that recurrence is banded, so it is
solved term by term by g = sum c_m phi_m. What g leaves over bounds how far w/g can drift, and the tail of each
x^n phi_m is a Gauss function, which follows from the one before.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

from flint import arb, arb_poly, arb_series, ctx, fmpq

from zrpsym.algebra.balls import NoValue, Value
from zrpsym.algebra.expansions import series_length
from zrpsym.numerics.hypergeometric import gauss
from zrpsym.numerics.place import Place
from zrpsym.terms.expr import Add, Div, Expr, Mul, Neg, Pow, Symbol
from zrpsym.terms.functions import Call, Cos, Exp, Log, Sin, exp, log


class Ratio(NamedTuple):
    """For n past the start, u(n)/z_c is top(n)/bottom(n), up to factors whose product is within 1 +- drift."""

    top: arb_poly
    bottom: arb_poly
    sigma: Value
    drift: arb

    def of_derivative(self, order: int) -> Ratio:
        """The same for the series of a derivative of Z, counted from its first term."""
        if not order:
            return self
        n, shifted = arb_poly([0, 1]), arb_poly([order, 1])
        return Ratio(self.top(shifted) * n, self.bottom(shifted) * shifted, self.sigma - order, self.drift)


def tail(ratio: Ratio, x: arb, start: int, bits: int) -> arb:
    """The sum of the terms from `start` on, in units of the first of them, expanded to that many bits."""
    sigma, degree = ratio.sigma, ratio.top.degree()
    residue: defaultdict[int, arb] = defaultdict(arb)
    phi = [arb(1)]  # phi_m(start), with phi_0(start) = 1
    total, height, spread = arb(0), arb(0), arb(0)
    for m, partial, image in zip(range(start // 4), _tails(sigma, x, start), _images(ratio), strict=False):
        c = residue.pop(m - degree, arb(0)) / m if m else arb(1)
        total, height, spread = total + c * partial, height + c * phi[m], spread + (abs(c) * phi[m] if m else 0)
        for j, weight in enumerate(image[:-1]):  # the last is -m, which c is chosen to cancel
            residue[m - j] += c * weight
        phi.append(phi[m] / (start + 1 + sigma + m))
        if m >= degree:
            left_over = sum(abs(e) * phi[i] for i, e in residue.items()) / arb(start) ** degree
            if left_over < arb(2) ** -bits:
                drift = 4 * left_over + ratio.drift
                if spread < 0.5 and drift < 0.25 and start + sigma > 0 and _leads(ratio.top, start):
                    return total / height * arb(1, (2 * drift).upper())
                break
    raise NoValue


def _leads(poly: arb_poly, start: int) -> bool:
    """Whether a monic polynomial is at least half its leading term from `start` on."""
    lower = reversed(poly.coeffs()[:-1])
    return bool(sum((abs(c) / arb(start) ** i for i, c in enumerate(lower, 1)), arb(0)) < 0.5)


def _images(ratio: Ratio) -> Iterator[list[arb]]:
    """For m = 0, 1, ...: n (P(n) phi_m(n) - Q(n) phi_m(n - 1)) in phi_m, phi_(m-1), ..., phi_(m-d).

    Since phi_(m-1) = y phi_m with y = n + sigma + m, the weights are those of n P - y Q in falling powers of y.
    """
    degree, y = ratio.top.degree(), arb_poly([ratio.sigma, 1])
    image = _in_falling_powers(ratio.top * arb_poly([0, 1]) - ratio.bottom * y, ratio.sigma, degree)
    bottom = _in_falling_powers(ratio.bottom, ratio.sigma, degree)
    image[degree] = arb(0)  # by the choice of sigma
    while True:
        yield image
        image = [a - b for a, b in zip(image, bottom, strict=True)]
        for weights in (image, bottom):
            for j in reversed(range(degree)):
                weights[j] -= (j + 1) * weights[j + 1]


def _in_falling_powers(poly: arb_poly, sigma: Value, degree: int) -> list[arb]:
    weights = [poly[j] for j in range(degree + 1)]
    for j in range(degree):
        for i in reversed(range(j, degree)):
            weights[i] += (j - sigma) * weights[i + 1]
    return weights


def _tails(sigma: Value, x: arb, start: int) -> Iterator[arb]:
    """The sums over n >= start of x^(n - start) phi_m(n), for m = 0, 1, ..."""

    def afresh(excess: Value) -> arb:
        if x == 1:
            return arb((start + excess) / (excess - 1))
        return gauss(fmpq(1), fmpq(start + 1), start + 1 + excess, x)

    excess, phi, partial = sigma, arb(1), afresh(sigma)
    while True:
        yield partial
        following = phi / (start + 1 + excess)
        partial = following * afresh(fmpq(1)) if excess == 0 else (phi - (1 - x) * partial) / (x * excess)
        excess, phi = excess + 1, following


def expanded(scaled_rate: Expr, sigma: Value, start: int) -> Ratio:
    """u/z_c as its Taylor polynomial in 1/n, with Lagrange's remainder. Raises NoValue if it has none."""
    degree = ctx.prec // (start.bit_length() - 4) + 1
    with series_length(degree + 2):
        at_infinity, beyond = (_in_reciprocal(scaled_rate, h) for h in (arb(0), arb(0).union(1 / arb(start))))
        top = arb_poly([*(at_infinity[i] for i in range(degree, 0, -1)), 1])
        drift = 2 * abs(beyond[degree + 1]) / arb(start) ** degree
    if not _leads(top, start):
        raise NoValue
    return Ratio(top, arb_poly([0] * degree + [1]), sigma, drift)


def _in_reciprocal(expr: Expr, centre: arb) -> arb_series:
    """The Taylor series in h = 1/n about a ball. Each part is held as n^order times a series."""
    h, constants = arb_series([centre, 1]), Place({})

    def at_order(part: tuple[fmpq, arb_series], order: fmpq | int) -> arb_series:
        gap = order - part[0]
        if gap < 0 or gap.q != 1:
            raise NoValue
        return reduce(lambda series, _: series * h, range(int(gap.p)), part[1])

    def visit(node: Expr) -> tuple[fmpq, arb_series]:
        if not node.symbols:
            return fmpq(0), arb_series([constants.ball(node)])
        if isinstance(node, Call) and (meaning := node.definition()):
            return visit(meaning)
        if isinstance(node, Pow):
            power = None if node.args[1].symbols else constants.ball(node.args[1])
            if not isinstance(power, fmpq):
                return visit(exp(node.args[1] * log(node.args[0])))
            order, series = visit(node.args[0])
            return order * power, (_positive(series).log() * arb(power)).exp()
        parts = [visit(arg) for arg in node.args]
        match node:
            case Symbol():
                return fmpq(1), arb_series([1])
            case Neg():
                return parts[0][0], -parts[0][1]
            case Add():
                order = max(part[0] for part in parts)
                return order, sum((at_order(part, order) for part in parts), arb_series([]))
            case Mul():
                return reduce(lambda a, b: (a[0] + b[0], a[1] * b[1]), parts)
            case Div() if parts[1][1][0] != 0:
                return parts[0][0] - parts[1][0], parts[0][1] / parts[1][1]
            case Log():
                return fmpq(0), _positive(at_order(parts[0], 0)).log()
            case Exp() | Sin() | Cos():
                return fmpq(0), getattr(at_order(parts[0], 0), node.label)()
        raise NoValue

    return at_order(visit(expr), 0)


def _positive(series: arb_series) -> arb_series:
    if not series[0] > 0:
        raise NoValue
    return series
