"""Intervals that contain a generator: those that the facts state, and those that its function keeps to."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import comb
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from zrpsym.algebra.balls import sign_of
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Poly, Ratio, variables
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NULL, POSITIVE, one_sided
from zrpsym.terms.expr import PI, Expr
from zrpsym.terms.functions import Call


class Bound(NamedTuple):
    value: Ratio
    strict: bool


#: A generator lies between two bounds, in either order; or above the first alone; or below the second alone.
Interval = tuple[Bound | None, Bound | None]


class Intervals:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self.lower: dict[int, list[Bound]] = {}
        self.upper: dict[int, list[Bound]] = {}

    def around(self, slot: int, fixed: frozenset[int], beside: list[int]) -> Iterator[Interval]:
        """Those whose ends are free of the generators in `fixed`. `beside` are the others in the polynomial."""
        for interval in self._all(slot, beside):
            ends = [bound.value for bound in interval if bound]
            if all(fixed.isdisjoint(variables(end.num) + variables(end.den)) for end in ends):
                yield interval

    def _sign(self, value: Ratio) -> int:
        return self.field.signs.of_ratio(value)

    def _stated(self, slot: int) -> Iterator[Interval]:
        lower, upper = self.lower.get(slot, []), self.upper.get(slot, [])
        sign = self.ring.generators[slot].sign
        whole = not sign & NULL and self.field.is_integer(self.ring.variable(slot).num)
        least, strict = (self.ring.one, False) if whole else (self.ring.zero, not sign & NULL)
        if sign in (POSITIVE, NONNEGATIVE):
            lower = [*lower, Bound(least, strict)]
        if sign in (NEGATIVE, NONPOSITIVE):
            upper = [*upper, Bound(-least, strict)]
        yield from ((start, end) for start in lower for end in upper)
        yield from ((start, None) for start in lower)
        yield from ((None, end) for end in upper)

    def _all(self, slot: int, beside: list[int]) -> Iterator[Interval]:
        kind, inner, one = self.ring.generators[slot].kind, self.ring.generators[slot].inner, self.ring.one
        if kind == "exp" and inner:
            yield from self._exponential(inner)
        yield from self._stated(slot)
        if kind == "exp" and inner and not set(beside).isdisjoint(variables(inner.num)):
            strict = not self._sign(inner) & NULL  # it lies above its Taylor polynomials of odd degree
            yield Bound(one + inner, strict), None
            if len(beside) == 2:
                yield (
                    Bound(one + inner + (inner**2).scaled(Fraction(1, 2)) + (inner**3).scaled(Fraction(1, 6)), strict),
                    None,
                )
        if kind == "log" and inner:
            strict = not self._sign(inner - one) & NULL
            yield Bound(one - inner.inverse(), strict), Bound(inner - one, strict)
        if kind in ("sin", "cos", "atan") and inner:
            yield from self._angular(kind, inner)
        if kind in ("sin", "cos", "parity"):
            yield Bound(-one, False), Bound(one, False)
        if kind == "function":
            yield from self._recorded(self.ring.generators[slot].meaning)
        if kind == "pi":
            yield Bound(one.scaled(Fraction(333, 106)), True), Bound(one.scaled(Fraction(355, 113)), True)

    def _recorded(self, call: Expr) -> Iterator[Interval]:
        """The bounds that the record of a function gives, as far as they have a normal form here."""
        convert = self.field.convert
        for *ends, strict in call.bounds(self.field.known) if isinstance(call, Call) else ():
            try:
                low, high = (Bound(convert(end), s) if end else None for end, s in zip(ends, strict, strict=True))
            except Stuck:
                continue
            yield low, high

    def _angular(self, kind: str, x: Ratio) -> Iterator[Interval]:
        zero, one, pi, side = self.ring.zero, self.ring.one, self.field.convert(PI), self._sign(x)
        right, strict = pi.scaled(Fraction(1, 2)), not side & NULL
        if kind == "atan":
            yield Bound(zero, strict), Bound(x, strict)
            yield (
                Bound(-right, True) if side & NEGATIVE else Bound(zero, strict),
                Bound(right, True) if side & POSITIVE else Bound(zero, strict),
            )
            return
        reach = pi if kind == "sin" else right
        room = self._sign(reach - x) | self._sign(reach + x)
        if not room & NEGATIVE:
            yield (
                Bound(zero, room == POSITIVE and (strict or kind == "cos")),
                Bound(x if kind == "sin" else one, strict),
            )
        elif sign := self.field.angles.sign(x, kind == "cos") % ANY:
            yield Bound(zero, not sign & NULL), Bound(-one if sign & NEGATIVE else one, False)
        if kind == "sin":
            yield Bound(-x, strict), Bound(x, strict)
        if not self.field.angles.sign(x, kind == "sin") & NULL:  # the other of the two is not zero
            yield Bound(-one, True), Bound(one, True)

    def _exponential(self, exponent: Ratio) -> Iterator[Interval]:
        """exp(v w) is monotonic in v, so bounds on v give bounds on it."""
        for slot in variables(exponent.num) if exponent.den.is_one() else []:
            rate = exponent * self.ring.variable(slot).inverse()
            if self.ring.generators[slot].kind != "symbol" or slot in variables(rate.num):
                continue
            direction = self._sign(rate)
            for ends in list(self._stated(slot)):
                start, end = (
                    bound and Bound(self.field.powers.exp(bound.value * rate), bound.strict and not direction & NULL)
                    for bound in ends
                )
                if start and end:
                    yield start, end
                elif one_sided(direction):
                    bound = start or end
                    rising = bool(start) != bool(direction & NEGATIVE)
                    yield (bound, None) if rising else (Bound(self.ring.zero, True), bound)


def weights(parts: list[Ratio], interval: Interval) -> list[Ratio]:
    """The polynomial with these coefficients, in a basis that is positive inside the interval.

    The first weight has the sign of its value at the first end, and the last that of its value at the second, if any.
    """
    start, end = interval
    origin = start or end
    assert origin
    for low in range(0 if origin.value.is_zero() else len(parts) - 1):  # p(origin + t), by Horner's scheme
        for n in range(len(parts) - 2, low - 1, -1):
            parts[n] += parts[n + 1] * origin.value
    if not (start and end):
        return [-part if end and n % 2 else part for n, part in enumerate(parts)]
    degree, width = len(parts) - 1, end.value - start.value
    scaled = [part * width**n for n, part in enumerate(parts)]
    return [  # Bernstein's basis
        reduce(Ratio.__add__, (scaled[n].scaled(comb(degree - n, m - n)) for n in range(m + 1)))
        for m in range(degree + 1)
    ]


def sign_between_roots(parts: list[Poly], interval: Interval) -> int:
    """A polynomial with rational coefficients has one sign on a closed interval that holds none of its roots."""
    ends = [bound.value.rational() for bound in interval if bound]
    places = [fmpq(end.numerator, end.denominator) for end in ends if end is not None]
    if len(places) < len(ends):
        return ANY
    poly = fmpq_poly([part.leading_coefficient() if part else 0 for part in parts])
    for root, _ in poly.complex_roots():
        outside = (interval[0] and root.real < min(places)) or (interval[1] and root.real > max(places))
        if root.imag.contains(0) and not outside:
            return ANY
    return sign_of(poly(places[0] if places else 0))
