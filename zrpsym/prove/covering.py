"""Inequalities in one variable: balls cover the line, but for a few points, where series with bounded remainders do."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count, pairwise

from flint import arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.asymptotics import Asymptotics
from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.constants import sign_of_constant
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import is_zero_constant
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import NULL
from zrpsym.terms.expr import PI, Expr, number
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute

_BITS, _BALLS, _EXCEPTIONS, _TERMS, _NARROW = 128, 4000, 6, 10, fmpq(1, 2**24)
_STARTS = [fmpq(2**n) for n in (2, 4, 7, 12, 20, 40)]
#: The lower and the upper end, each a constant or else None for no end.
Ends = tuple[Expr | None, Expr | None]


class _Unsettled(Exception):
    """Balls do not show the sign near `place`."""

    def __init__(self, place: fmpq) -> None:
        self.place = place


class _Exact(Point):
    def is_zero(self, expr: Expr) -> bool:
        return sign_of_constant(expr) == NULL or is_zero_constant(expr)


def exceptions(gap: Expr, x: Expr, ends: Ends) -> list[Expr] | None:
    """Points, the ends among them, such that the gap exists and is positive everywhere else between the ends."""
    points, covering = [end for end in ends if end], _Covering(gap, x)
    with precision(_BITS), suppress(NoValue):
        while len(points) <= _EXCEPTIONS:
            try:
                for low, high in pairwise([None] * (not ends[0]) + points + [None] * (not ends[1])):
                    covering.between(low, high)
                return points
            except _Unsettled as near:
                points = sorted([*points, _simplest_near(near.place)], key=lambda point: _ball(point).mid())
                if not all(_ball(low) < _ball(high) for low, high in pairwise(points)):
                    break
                if any(end and end is not points[-n] for n, end in enumerate(ends)):
                    break
    return None


def _ball(constant: Expr) -> arb:
    return arb(Point({}).value(constant))


class _Covering:
    def __init__(self, gap: Expr, x: Expr) -> None:
        self.gap, self.x, self.balls = gap, x, 0
        self.beyond = cache(self._beyond)
        self.slopes = [gap]
        with suppress(Stuck):
            while len(self.slopes) < 4:
                self.slopes.append(derivative(self.slopes[-1], x.value))

    def between(self, low: Expr | None, high: Expr | None) -> None:
        """Return only if the gap is positive strictly between the two."""
        pending = [(self.beyond(low, 1), self.beyond(high, -1))]
        while pending:
            a, b = pending.pop()
            if a <= b and not self._is_positive(a, b):
                middle, self.balls = (a + b) / 2, self.balls + 1
                deadline.check()
                if self.balls > _BALLS or self._is_negative(middle):
                    raise NoValue
                if b - a < _NARROW:
                    raise _Unsettled(middle)
                pending += [(a, middle), (middle, b)]

    def _beyond(self, end: Expr | None, inward: int) -> fmpq:
        """A number such that the gap is positive from the end up to there, and a little further."""
        far = -inward * self.x if end is None else end + inward / self.x
        for start in _STARTS:
            with suppress(NoValue, Stuck):
                expansions = Asymptotics(_Exact({}), self.x, start, _TERMS)
                if (sign := expansions.sign(expansions.of(substitute(self.gap, {self.x.value: far})))) == 1:
                    return -inward * start if end is None else _ball(end).mid().fmpq() + inward * fmpq(15, 16) / start
                if sign is not None:
                    break
        raise NoValue

    def _is_positive(self, a: fmpq, b: fmpq) -> bool:
        """By Taylor's formula about the middle, to each order in turn."""
        middle, reach = (a + b) / 2, arb(0, (b - a) / 2)
        at_middle, throughout = Point({self.x.value: middle}), Point({self.x.value: middle + reach})
        total, weight = arb(0), arb(1)
        with suppress(NoValue):
            for order, slope in enumerate(self.slopes, 1):
                if total + weight * throughout.value(slope) > 0:
                    return True
                total, weight = total + weight * at_middle.value(slope), weight * reach / order
        return False

    def _is_negative(self, place: fmpq) -> bool:
        with suppress(NoValue):
            return bool(Point({self.x.value: place}).value(self.gap) < 0)
        return False


def _simplest_near(place: fmpq) -> Expr:
    """A guess at the constant at which the gap is zero, or has no value."""
    units = number(1), PI, exp(1), exp(-1)
    ratios = {unit: fraction((place / _ball(unit)).mid().fmpq()) for unit in units}
    close = (
        (n, unit) for n in count(1) for unit in units if abs(ratios[unit] * n - round(ratios[unit] * n)) < n / 2000
    )
    n, unit = next(close)
    return Fraction(round(ratios[unit] * n), n) * unit
