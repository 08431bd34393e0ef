"""The series Z(z) = sum z^n / (u(1) ... u(n)) and its derivatives, inside the radius of convergence or on it."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from math import comb, factorial, perm

from flint import arb, arb_poly, ctx, fmpq

from zrpsym import limits
from zrpsym.kernel.balls import NoValue, Value, precision
from zrpsym.kernel.expr import INFINITY, ZERO, Expr, limit, number, substitute, symbol
from zrpsym.numerics import near_radius, rewrite
from zrpsym.numerics.bounds import bounds, n
from zrpsym.numerics.digits import Undefined, to_fraction
from zrpsym.numerics.hypergeometric import as_rational
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import Place

#: Within this fraction of the radius, the tail is expanded rather than summed.
_NEAR = 0.01


class TooSlow(Undefined):
    """A series that needs more terms than the limit allows."""

    def __init__(self) -> None:
        super().__init__(f"Z(z) converges too slowly here: {limits.SERIES_TERMS.error()}")


def _at_infinity(expr: Expr) -> Expr | None:
    """The limit for large n, if the kernel proves one."""
    constants = Place({})
    form = constants.form(limit(expr, n, INFINITY))
    if form and form.expr.op == "diverges":
        return INFINITY if constants.sign(form.expr.args[0]) > 0 else -INFINITY
    return form.expr if form else None


class Partition:
    """For a rate u(n) that is known to be positive."""

    def __init__(self, u: Expr) -> None:
        self.u, self.rational, self._constants = u, as_rational(u), Place({})
        self._line = Line(u, n.value, self._constants)
        self._rates: tuple[int, list[arb]] = (0, [])

    @cached_property
    def radius(self) -> Expr | None:
        """The limit of u, which may be INFINITY; None if none was proved."""
        if not self.rational:
            return _at_infinity(self.u)
        growth = self.rational.growth
        return INFINITY if growth > 0 else ZERO if growth < 0 else number(to_fraction(self.rational.scale))

    @cached_property
    def decay(self) -> Expr | None:
        """At a finite radius the terms fall as n^-decay. This may be infinite, of either sign."""
        if not self.rational:
            return _at_infinity(self._excess)
        _, top, bottom = self.rational
        return number(to_fraction((top - bottom)[top.degree() - 1]) if top.degree() else 0)

    @cached_property
    def _excess(self) -> Expr:
        """n (u/z_c - 1), with its leading terms cancelled where the kernel can do that."""
        assert self.radius
        excess, root = n * (self.u / self.radius - 1), symbol("root")
        at = Place({root.value: number(1000)})
        form = next(rewrite.forms(substitute(excess, {n.value: root**2}), at.values, at.sign, normal=True), None)
        if form is None or any(fact.op == "=" or fact.lhs is not root for fact in form.facts if fact.op != "!="):
            return excess
        return substitute(form.expr, {root.value: n ** Fraction(1, 2)})

    def derivative(self, z: Value, order: int) -> arb:
        """Inside the radius. Where the radius is unknown, the bound on the tail is what shows convergence."""
        if z == 0:
            return factorial(order) / self._product(order)
        x = None if self.radius in (None, INFINITY) else arb(z / self._constants.ball(self.radius or ZERO))
        near = x is not None and not x < 1 - _NEAR
        closed = self.rational.derivative(z, order, near) if self.rational else None
        if closed is not None:
            return closed
        if near and not x < 1:
            raise NoValue
        return self._expanded(arb(z), x, order) if near else self._summed(arb(z), order)

    def derivative_at_radius(self, order: int) -> arb:
        """Given that it converges."""
        z = self._constants.ball(self.radius or ZERO)
        closed = self.rational.derivative(z, order, True) if self.rational else None
        return self._expanded(arb(z), arb(1), order) if closed is None else closed

    def _product(self, count: int) -> arb:
        product = arb(1)
        for rate in self._first_rates(count)[:count]:
            product *= rate
        return product

    def _first_rates(self, count: int) -> list[arb]:
        if self._rates[0] < ctx.prec:
            self._rates = (ctx.prec, [])
        bits, rates = self._rates
        rates.extend(arb(self._line.accurate(m, bits)) for m in range(len(rates) + 1, count + 1))
        return rates

    def _head(self, z: arb, order: int, first: int, end: int, weight: arb) -> tuple[arb, arb]:
        """The terms first <= m < end, and the weight z^(m - order) / (u(1) ... u(m)) carried from first to end."""
        total, rates = arb(0), self._first_rates(end)
        for m in range(first, end):
            total += perm(m, order) * weight
            weight *= z / rates[m]
        return total, weight

    def _expanded(self, z: arb, x: arb, order: int) -> arb:
        start = 4 * ctx.prec + 64 * order
        with precision(ctx.prec + ctx.prec // 8 + 32):
            while self.decay and "infinity" not in self.decay.ops and start < limits.SERIES_TERMS.most // 4:
                try:
                    ratio = self._ratio(self._constants.ball(self.decay), start)
                    tail = near_radius.tail(ratio.of_derivative(order), x, start)
                except NoValue:
                    start *= 8
                    continue
                head, weight = self._head(z, order, order, start + order, 1 / self._product(order))
                return head + perm(start + order, order) * weight * tail
        return self._summed(z, order)

    def _ratio(self, sigma: Value, start: int) -> near_radius.Ratio:
        if not self.rational:
            return near_radius.expanded(self.u / (self.radius or ZERO), sigma, start)
        top, bottom = (arb_poly(part.coeffs()) for part in self.rational[1:])
        return near_radius.Ratio(top, bottom, sigma, arb(0))

    def _summed(self, z: arb, order: int) -> arb:
        """Term by term, until the rest is enclosed more tightly than rounding has enclosed the sum."""
        most = limits.SERIES_TERMS.most
        if not self._rest(z, order, most).is_finite():
            raise TooSlow
        total, weight, done = arb(0), 1 / self._product(order), order
        while done < most:
            end = min(done + done // 3 + 24, most)
            part, weight = self._head(z, order, done, end, weight)
            total, done = total + part, end
            rest = weight * self._rest(z, order, done)
            if rest.is_finite() and rest.rad() < 4 * (total + rest.mid()) * _noise(z, weight, done):
                return total + rest
        raise TooSlow

    def _rest(self, z: arb, order: int, start: int) -> arb:
        """The terms from `start` on, in units of the weight there. Not finite if no bound was found."""
        rates = bounds(self.u, start + 1)
        if rates and rates.low > z:
            least = _geometric((z / rates.high).lower() if rates.high.is_finite() else arb(0), order, start)
            most = _geometric((z / rates.low).upper(), order, start)
            if most.is_finite():
                return least.union(most)
        excess = bounds(self._excess, start + 1) if self.radius not in (None, INFINITY) else None
        if excess and excess.low.is_finite():  # Raabe: each term is at most m / (m + slope) of the one before
            slope = excess.low * (1 - fmpq(order, start)) - order
            if slope > 1:
                return perm(start, order) * arb(1).union(1 + (start + 1) / (slope - 1))
        return arb.nan()


def _noise(z: arb, weight: arb, terms: int) -> arb:
    return (arb(2) ** -ctx.prec).max((weight.rad() / weight).upper() / terms if weight > 0 else z.rad())


def _geometric(ratio: arb, order: int, start: int) -> arb:
    """The sum over m >= 0 of ratio^m times the falling factorial (start + m)_order."""
    if not ratio < 1:
        return arb.nan()
    weights = (comb(order, i) * perm(start, order - i) * factorial(i) for i in range(order + 1))
    return sum((weight * ratio**i / (1 - ratio) ** (i + 1) for i, weight in enumerate(weights)), arb(0))
