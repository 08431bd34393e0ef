"""Inequalities in one variable: balls cover the line, but for a few points, where series with bounded remainders do."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import count, pairwise

from flint import arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.asymptotics import Asymptotics, Between
from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.sampling import Exact
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.analysis.goals import Ends, Goal
from zrpsym.prove.analysis.reductions import Problem, Prover, Reduction
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import INFINITY, PI, Applied, Binder, Expr, ImaginaryUnit, limit, number, symbol
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute

_BITS, _BALLS, _EXCEPTIONS, _NARROW = 128, 1500, 6, fmpq(1, 2**24)
#: From where on an expansion is tried, and with how many terms.
_STARTS = [(fmpq(2**n), terms) for n, terms in ((2, 10), (2, 24), (4, 24), (7, 24), (12, 10), (20, 10), (40, 10))]


class _Unsettled(Exception):
    """Balls do not show the sign near `place`."""

    def __init__(self, place: fmpq) -> None:
        self.place = place


class _Expansions(Asymptotics):
    """Where balls leave open whether a leading term cancels, an exact limit is asked."""

    def __init__(self, x: Expr, start: fmpq, terms: int, prover: Prover) -> None:
        super().__init__(Exact({}), x, start, terms)
        self.prover = prover

    def lacks(self, expr: Expr, power: Fraction) -> bool:
        vanishes = Relation(limit(expr * self.variable**power, self.variable, INFINITY), "=")
        return super().lacks(expr, power) or (not expr.has(Between) and self.prover.plainly(vanishes, Domain()))


def by_covering(goal: Goal, prover: Prover) -> Iterator[Reduction]:
    for form in goal.forms:
        if len(form.symbols) == 1 and not form.has(Applied, Binder, ImaginaryUnit):
            x = symbol(min(form.symbols))
            if (points := _exceptions(_Covering(form, x, prover), dict(goal.ends)[x.value])) is not None:
                at_each = (goal.domain.given(Relation(x, "=", point)) for point in points)
                parts = tuple(Problem(Relation(form, goal.op), there) for there in at_each)
                yield Reduction("balls, and series with bounded remainders", parts)


def _exceptions(covering: _Covering, ends: Ends) -> list[Expr] | None:
    """Points, the ends among them, such that the gap exists and is positive everywhere else between the ends."""
    points = [end for end in ends if end]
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
    def __init__(self, gap: Expr, x: Expr, prover: Prover) -> None:
        self.gap, self.x, self.prover, self.balls = gap, x, prover, 0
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
        for start, terms in _STARTS:
            with suppress(NoValue, Stuck):
                expansions = _Expansions(self.x, start, terms, self.prover)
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
