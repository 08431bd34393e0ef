"""Guesses the antiderivative of a rational function of x or of exp(c x), on which SymPy is slow. It is not trusted."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce
from math import gcd

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.terms.domain import NEGATIVE, Domain
from zrpsym.terms.expr import Expr, Infinity, add, mul
from zrpsym.terms.functions import Exp, call, log, sqrt
from zrpsym.terms.trees import substitute

_MAX_DEGREE = 200
Pair = tuple[Ratio, Ratio]  # a + b u


@lru_cache(maxsize=256)
def rational_antiderivative(f: Expr, x: Expr, lower: Expr, upper: Expr, domain: Domain) -> Expr | None:
    """Raises NeedSign if the form of the integrand hinges on the sign of a constant."""
    try:
        return in_field(domain, Layout(), lambda field: _Integrand(field, f, x).antiderivative(lower, upper))
    except NeedSign as request:
        if x.value in request.pivot.symbols:
            return None
        raise
    except (Stuck, Contradiction):
        return None


class _Integrand:
    """f dx = value du, where u is a power of the one generator that varies, and takes over its slot."""

    def __init__(self, field: Field, f: Expr, x: Expr) -> None:
        self.field, self.ring, self.x = field, field.ring, x
        ring, value = self.ring, field.convert(f)
        slots = {*variables(value.num), *variables(value.den)}
        slots = {slot for slot in slots if x.value in ring.generators[slot].meaning.symbols}
        if len(slots) > 1:
            raise Stuck("several generators vary")
        self.slot = slots.pop() if slots else variables(field.convert(x).num)[0]
        self.variable = ring.variable(self.slot)
        t = ring.expression(self.variable)
        value *= self.variable * field.divisor(derivative(t, x.value)).inverse()  # f dx = value dt/t
        if max(value.num.degrees()[self.slot], value.den.degrees()[self.slot]) > _MAX_DEGREE:
            raise Stuck("the degree is too high")
        num, den = coefficients(value.num, self.slot), coefficients(value.den, self.slot)
        if any(x.value in ring.symbols(part) for part in num + den):
            raise Stuck("several generators vary")
        step = gcd(*(n for parts in (num, den) for n, part in enumerate(parts) if part)) or 1
        self.u = ring.expression(self.variable**step)
        top, bottom = (self._at(parts[::step], self.variable) for parts in (num, den))
        self.value = top * (bottom * self.variable).scaled(step).inverse()

    def antiderivative(self, lower: Expr, upper: Expr) -> Expr:
        terms: list[Expr] = []
        for factor, n in factored(self.value.den)[1]:
            degree = factor.degrees()[self.slot]
            if degree == 1:
                terms += self._linear(factor, n)
            elif degree == 2 and n == 1:
                terms += self._quadratic(factor, lower, upper)
            elif degree:
                raise Stuck("a factor of the denominator has too high a degree")
        for n, part in enumerate(coefficients(self.value.num, self.slot), 1):
            terms += self._term(Ratio.cancelled(part, self.value.den * n), self.u**n)
        return add(terms)

    def _linear(self, factor: Poly, multiplicity: int) -> Iterator[Expr]:
        rest, slope = coefficients(factor, self.slot)
        whole, pole, base = self.ring.whole(factor), Ratio.cancelled(-rest, slope), self._written(factor)
        for n in range(multiplicity, 0, -1):
            regular = self.value * whole**n
            top, bottom = (self._at(coefficients(part, self.slot), pole) for part in (regular.num, regular.den))
            weight = top * bottom.inverse()
            self.value -= weight * whole**-n
            weight *= self.ring.whole(slope * (1 - n or 1)).inverse()
            yield from self._term(weight, 1 / base ** (n - 1) if n > 1 else _log_of_size(base))

    def _quadratic(self, factor: Poly, lower: Expr, upper: Expr) -> Iterator[Expr]:
        c, b, a = q = [self.ring.whole(part) for part in coefficients(factor, self.slot)]
        total, product = -b * a.inverse(), c * a.inverse()  # of the roots, at which u^2 = total u - product

        def remainder(poly: Poly) -> Pair:
            low = high = self.ring.zero
            for part in reversed(coefficients(poly, self.slot)):
                low, high = self.ring.whole(part) - high * product, low + high * total
            return low, high

        (n0, n1), (d0, d1) = remainder(self.value.num), remainder(self.value.den / factor)
        e0 = d0 + d1 * total  # e0 - d1 u is the conjugate of d0 + d1 u
        scale = (d0 * e0 + d1 * d1 * product).inverse()
        low, high = (n0 * e0 + n1 * d1 * product) * scale, (n1 * d0 - n0 * d1) * scale
        self.value -= (low + high * self.variable) * self.ring.whole(factor).inverse()
        slope = high * a.scaled(2).inverse()
        yield from self._term(slope, _log_of_size(self._written(factor)))
        if not self.ring.reduced(low - slope * b).is_zero():
            yield from self._term(low - slope * b, self._of_reciprocal(q, lower, upper))

    def _of_reciprocal(self, q: list[Ratio], lower: Expr, upper: Expr) -> Expr:
        """The antiderivative of 1/q(u), written through the distances to the two ends so that its signs show."""
        ring, u, write = self.ring, self.u, self.ring.expression
        discriminant = ring.reduced(q[1] * q[1] - (q[0] * q[2]).scaled(4))
        slope = 2 * write(q[2]) * u + write(q[1])
        if discriminant.is_zero():
            return -2 / slope
        constant, factors = factored(discriminant.num)
        outside = mul(ring.polynomial(factor) ** (n // 2) for factor, n in factors)
        inside = constant * mul(ring.polynomial(factor) for factor, n in factors if n % 2)
        if self.field.side(self.field.convert(inside)) & NEGATIVE:
            return 2 * call("atan", slope / (outside * sqrt(-inside))) / (outside * sqrt(-inside))
        root = outside * sqrt(inside)
        if lower.has(Infinity) or upper.has(Infinity):
            return _log_of_size((slope - root) / (slope + root)) / root
        u0, u1 = (self.field.convert(substitute(u, {self.x.value: end})) for end in (lower, upper))
        at_end = ring.reduced(q[0] + q[1] * u1 + q[2] * u1 * u1)
        mixed = ring.reduced(q[0].scaled(2) + q[1] * (u0 + u1) + (q[2] * u0 * u1).scaled(2))
        gone, left = u - write(u0), write(u1) - u
        middle, spread = 2 * write(at_end) * gone + write(mixed) * left, root * write(u1 - u0)
        return log((middle - spread * left) / (middle + spread * left)) / root

    def _term(self, weight: Ratio, function: Expr) -> list[Expr]:
        """With square roots cleared from the denominator, so that all that can cancel does."""
        weight = self.ring.reduced(weight)
        for slot, generator in sorted(self.ring.generators.items()):
            if generator.kind == "root" and generator.root == 2 and slot in variables(weight.den):
                rest, slope = coefficients(weight.den, slot)
                conjugate = rest - slope * self.ring.variable(slot).num
                num, den = (self.ring.reduce(part * conjugate) for part in (weight.num, weight.den))
                weight = Ratio.cancelled(num, den) if den else weight
        return [] if weight.is_zero() else [self.ring.expression(weight) * function]

    def _at(self, parts: list[Poly], place: Ratio) -> Ratio:
        return reduce(lambda total, part: total * place + self.ring.whole(part), reversed(parts), self.ring.zero)

    def _written(self, poly: Poly) -> Expr:
        parts = enumerate(coefficients(poly, self.slot))
        return add(mul([self.ring.polynomial(part), *[self.u**n][:n]]) for n, part in parts if part)


def _log_of_size(value: Expr) -> Expr:
    return value.args[0] if isinstance(value, Exp) else log(call("abs", value))
