"""The series Z(z) = sum z^n / (u(1) ... u(n)) and its derivatives, inside the radius of convergence or on it."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from math import comb, factorial, perm

from flint import acb, arb, arb_poly, ctx, fmpq

from zrpsym import limits
from zrpsym.algebra.balls import NoValue, Value, precision
from zrpsym.numerics import near_radius, rewrite
from zrpsym.numerics.bounds import bounds, eventually, highest, n
from zrpsym.numerics.digits import Undefined, to_fraction
from zrpsym.numerics.hypergeometric import as_rational
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import Place
from zrpsym.numerics.roots import secant
from zrpsym.terms.expr import INFINITY, ZERO, Add, Diverges, Expr, Infinity, Number, Pow, add, limit, number, symbol
from zrpsym.terms.functions import Exp, Log, Sqrt, log
from zrpsym.terms.trees import substitute, transform

#: Within this fraction of the radius, the tail is expanded rather than summed.
_NEAR = 0.01
_FARTHEST = 2**15  # the logarithm of the largest occupation that is looked for
_PATIENT_TERMS = 8000  # before asking whether the limit on terms can be met at all


def _at_infinity(expr: Expr) -> Expr | None:
    """The limit for large n, if the kernel proves one for the whole or for each part."""
    constants = Place({})
    form = constants.form(limit(expr, n, INFINITY))
    if form and isinstance(form.expr, Diverges):
        return INFINITY if constants.sign(form.expr.args[0]) > 0 else -INFINITY
    if form or not isinstance(expr, (Add, Pow, Exp, Log, Sqrt)):
        return form.expr if form else None
    parts = [expr.args[1] * log(expr.args[0])] if isinstance(expr, Pow) else expr.args
    ends = [end for end in map(_at_infinity, parts) if end and end is not -INFINITY]
    if len(ends) < len(parts):
        return None
    return INFINITY if INFINITY in ends else add(ends) if isinstance(expr, Add) else None


class Partition:
    """For a rate u(n) that is known to be positive."""

    def __init__(self, u: Expr) -> None:
        self.u, self.rational, self._constants = u, as_rational(u), Place({})
        #: The formula that u follows from `_settled` on.
        self._far, self._settled = eventually(u)
        self._far_rational = as_rational(self._far)
        self._line = Line(u, n.value, self._constants)
        self._rates: tuple[int, list[Value]] = (0, [])

    @cached_property
    def radius(self) -> Expr | None:
        """The limit of u, which may be INFINITY; None if none was proved."""
        if not self._far_rational:
            return _at_infinity(self._far)
        growth = self._far_rational.growth
        return INFINITY if growth > 0 else ZERO if growth < 0 else number(to_fraction(self._far_rational.scale))

    @cached_property
    def decay(self) -> Expr | None:
        """At a finite radius the terms fall as n^-decay. This may be infinite, of either sign."""
        if not self._far_rational:
            return _at_infinity(self._excess)
        _, top, bottom = self._far_rational
        return number(to_fraction((top - bottom)[top.degree() - 1]) if top.degree() else 0)

    @cached_property
    def _excess(self) -> Expr:
        """n (u/z_c - 1), with its leading terms cancelled where the kernel can do that."""
        assert self.radius
        excess, root = n * (self._far / self.radius - 1), symbol("root")
        at = Place({root.value: number(1000)})
        form = next(rewrite.forms(substitute(excess, {n.value: root**2}), at.values, at.sign, normal=True), None)
        if form is None or any(fact.op == "=" or fact.lhs is not root for fact in form.facts if fact.op != "!="):
            return excess

        def halved(node: Expr) -> Expr:
            power = isinstance(node, Pow) and node.args[0] is root and isinstance(node.args[1], Number)
            return n ** (node.args[1].value / 2) if power else node

        return substitute(transform(form.expr, halved), {root.value: n ** Fraction(1, 2)})

    def derivative(self, z: Value, order: int) -> arb:
        """Inside the radius. Where the radius is unknown, the bound on the tail is what shows convergence."""
        if z == 0:
            return factorial(order) / self._product(order)
        x = None if self.radius in (None, INFINITY) else arb(z / self._constants.ball(self.radius or ZERO))
        near = x is not None and not x < 1 - _NEAR
        closed = self.rational.derivative(z, order, near) if self.rational else None
        if closed is not None:
            return closed
        if x is None or not near:
            return self._summed(z, order)
        if not x < 1:
            raise NoValue
        return self._expanded(z, x, order)

    def derivative_at_radius(self, order: int) -> arb:
        """Given that it converges."""
        z = self._constants.ball(self.radius or ZERO)
        closed = self.rational.derivative(z, order, True) if self.rational else None
        return self._expanded(z, arb(1), order) if closed is None else closed

    def roughly(self, z: acb, order: int) -> acb:
        """On a complex ball. The tail is bounded by that of the series at the largest modulus."""
        modulus, first = z.abs_upper(), 1 / self._product(order)
        for end in (order + 4**power for power in range(2, 7)):
            if not (factor := self._rest(modulus, order, end)).is_finite():
                continue
            total, weight = self._head(modulus, order, order, end, first)
            rest = (weight * factor).abs_upper()
            if rest < total * z.rad().max(arb(2) ** -ctx.prec) / 16:
                return acb(arb(0, rest), arb(0, rest)) + self._head(z, order, order, end, first)[0]
        raise NoValue

    def mean_of_peak(self, z: arb) -> arb | None:
        """The density, where the largest term lies too far out to be reached. None if it does not.

        The terms fall at least geometrically on both sides of a window around it, so the mean is close to that window.
        """

        def gap(t: arb) -> arb:
            return (self._line.accurate(int(t.exp().mid().ceil().fmpz()), ctx.prec) / z).log()

        near, far = arb(limits.SERIES_TERMS.most // 2).log().mid(), arb(32)
        if self.radius is not INFINITY or not gap(near) < 0:
            return None
        while not gap(far) > 0:
            far *= 2
            if far > _FARTHEST:
                return None
        peak = int(secant(gap, near, far).exp().mid().ceil().fmpz())
        width = max(math.isqrt(peak), peak >> max(ctx.prec - 24, 8))
        below, above = highest(self.u, peak - width), bounds(self.u, peak + width)
        if not (below is not None and above and below < z < above.low):
            return None
        return (peak - width - z / (z - below)).union(peak + width + above.low / (above.low - z))

    def _product(self, count: int) -> arb:
        product = arb(1)
        for rate in self._first_rates(count)[:count]:
            product *= rate
        return product

    def _first_rates(self, count: int) -> list[Value]:
        if self._rates[0] < ctx.prec:
            self._rates = (ctx.prec, [])
        bits, rates = self._rates
        rate = self.rational.at if self.rational else lambda m: self._line.accurate(m, bits)
        rates.extend(map(rate, range(len(rates) + 1, count + 1)))
        return rates

    def _head(self, z: Value, order: int, first: int, end: int, weight: arb) -> tuple[arb, arb]:
        """The terms first <= m < end, and the weight z^(m - order) / (u(1) ... u(m)) carried from first to end."""
        total, rates = arb(0), self._first_rates(end)
        for m in range(first, end):
            total += perm(m, order) * weight
            step = z / rates[m]
            weight = weight * step.p / step.q if isinstance(step, fmpq) else weight * step
        return total, weight

    def _expanded(self, z: Value, x: arb, order: int) -> arb:
        bits, start = ctx.prec, 4 * ctx.prec + 64 * order + self._settled
        with precision(bits + bits // (8 if self.rational else 2) + 32):
            while self.decay and not self.decay.has(Infinity) and start < limits.SERIES_TERMS.most // 4:
                try:
                    ratio = self._ratio(self._constants.ball(self.decay), start)
                    tail = near_radius.tail(ratio.of_derivative(order), x, start, bits)
                except NoValue:
                    start *= 8
                    continue
                head, weight = self._head(z, order, order, start + order, 1 / self._product(order))
                return head + perm(start + order, order) * weight * tail
        return self._summed(z, order)

    def _ratio(self, sigma: Value, start: int) -> near_radius.Ratio:
        if not self._far_rational:
            return near_radius.expanded(self._far / (self.radius or ZERO), sigma, start)
        top, bottom = (arb_poly(part.coeffs()) for part in self._far_rational[1:])
        return near_radius.Ratio(top, bottom, sigma, arb(0))

    def _summed(self, z: Value, order: int) -> arb:
        """Term by term, until the bound on the rest is as tight as rounding, or as the limit on terms, allows."""
        most = limits.SERIES_TERMS.most
        total, weight, done = arb(0), 1 / self._product(order), order
        accuracy: list[float] = []
        while done < most and (done > order or self._rest(arb(z), order, most).is_finite()):
            end = min(done + done // 3 + 24, most)
            part, weight = self._head(z, order, done, end, weight)
            total, done = total + part, end
            rest = weight * self._rest(arb(z), order, done)
            if rest.is_finite():
                accuracy.append(
                    float(((total + rest.mid()) / rest.rad()).log()) / math.log(2) if rest.rad() > 0 else math.inf
                )
                if done == most or accuracy[-1] > total.rel_accuracy_bits() or _is_stalled(accuracy, done):
                    return total + rest
        if self.radius is None:
            raise Undefined("it could not be shown that Z converges here, since z_c is unknown for these rates")
        raise Undefined(f"no bound on the tail of Z was found here: {limits.SERIES_TERMS.error()}")

    def _rest(self, z: arb, order: int, start: int) -> arb:
        """The terms from `start` on, in units of the weight there. Not finite if no bound was found."""
        found = (self._geometric_rest(z, order, start), self._power_law_rest(order, start))
        return min((rest for rest in found if rest.is_finite()), key=arb.rad, default=arb.nan())

    def _geometric_rest(self, z: arb, order: int, start: int) -> arb:
        with precision(128):
            rates = bounds(self.u, start + 1)
        if rates and rates.low < z * (1 + _NEAR) and rates.high < z * 2:  # the width of the range is then the error
            rates = bounds(self.u, start + 1)
        if not (rates and rates.low > z):
            return arb.nan()
        least = _geometric((z / rates.high).lower() if rates.high.is_finite() else arb(0), order, start)
        return least.union(_geometric((z / rates.low).upper(), order, start))

    def _power_law_rest(self, order: int, start: int) -> arb:
        """Raabe's bound, for any z up to the radius: each term is at most m / (m + slope) of the one before."""
        with precision(128):
            applies = self.radius not in (None, INFINITY) and start >= self._settled
            excess = bounds(self._excess, start + 1) if applies else None
        slope = excess.low * (1 - fmpq(order, start)) - order if excess else arb.nan()
        return perm(start, order) * arb(1).union(1 + (start + 1) / (slope - 1)) if slope > 1 else arb.nan()


def _is_stalled(accuracy: list[float], done: int) -> bool:
    """Whether the bits gained in the last rounds, each a third longer than the one before, promise too little."""
    if len(accuracy) < 3:
        return False
    before, last = accuracy[-2] - accuracy[-3], accuracy[-1] - accuracy[-2]
    if last < 0.1 and accuracy[-1] > ctx.prec / 2:
        return True
    growth = min(max(last / before, 1), 4 / 3) if before > 0 else 4 / 3
    reach = limits.SERIES_TERMS.most if growth > 1.05 else 10 * _PATIENT_TERMS  # a power law gains little more
    rounds = range(1, int(math.log(reach / done, 4 / 3)) + 1)
    return done > _PATIENT_TERMS and accuracy[-1] + sum(last * growth**m for m in rounds) < ctx.prec - 40


def _geometric(ratio: arb, order: int, start: int) -> arb:
    """The sum over m >= 0 of ratio^m times the falling factorial (start + m)_order."""
    if not ratio < 1:
        return arb.nan()
    weights = (comb(order, i) * perm(start, order - i) * factorial(i) for i in range(order + 1))
    return sum((weight * ratio**i / (1 - ratio) ** (i + 1) for i, weight in enumerate(weights)), arb(0))
