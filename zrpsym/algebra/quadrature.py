"""Integrals, and derivatives that no rule gives, with a proved bound on their error.

The range is cut wherever the integrand is not analytic. Next to such a point, and towards infinity, the integrand is
expanded, and `tails` integrates that. What lies between is left to Arb's Gauss-Legendre quadrature.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from flint import acb, arb, ctx, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.asymptotics import SOME, Asymptotics, Evaluator
from zrpsym.algebra.enclosure import NoValue, Value
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.tails import integrated, tail
from zrpsym.terms.expr import INFINITY, PI, Binder, Derivative, Expr, Infinity, Ranged, When, number
from zrpsym.terms.functions import Abs, Call, Ceiling, Cos, Floor, Sign, Sin, sqrt
from zrpsym.terms.trees import fresh, substitute, walk

_ROUGH = 24  # bits of a point at which the integrand is not analytic, from which its exact place is guessed


class _Stretch(NamedTuple):
    """An interval between exact binary numbers."""

    low: arb
    high: arb

    @property
    def ball(self) -> arb:
        return self.low.union(self.high)

    @property
    def middle(self) -> arb:
        return ((self.low + self.high) / 2).mid()


def integral(node: Ranged, point: Evaluator, bits: int, evaluations: int) -> Value:
    """An enclosure to about that many bits, if that many evaluations on each piece are enough, and else a wider one.

    Raises Divergent if it is proved that there is no finite value, and NoValue if no enclosure was found.
    """
    x = fresh("x", node.symbols | node.body.symbols)
    integrand = _Integrand(substitute(node.body, {node.variable.value: x}), x, point, bits, evaluations)
    total = acb(integrand.between(node.lower, node.upper))
    return total if point.is_complex(node.body) and not total.imag == 0 else total.real


def along_path(node: Ranged, point: Evaluator, tolerance: arb) -> acb:
    """An integral inside another one. It is holomorphic in the outer variable, as its integrand is all along."""

    def integrand(x: acb, _analytic: bool) -> acb:
        return _analytic_value(point, node.body, node.variable, x)

    ends = (acb(point.value(end)) for end in node.places)
    return _by_arb(integrand, *ends, rel_tol=tolerance, abs_tol=tolerance, eval_limit=10 * ctx.prec, depth_limit=8)


def _by_arb(integrand: Callable[[acb, bool], acb], *ends: acb, **options: Any) -> acb:
    """An exception cannot pass through Arb's integrator, so it is kept until that has given up."""
    raised: list[Exception] = []

    def caught(ball: acb, analytic: bool) -> acb:
        try:
            return acb("nan") if raised else integrand(ball, analytic)
        except Exception as error:
            raised.append(error)
            return acb("nan")

    value = acb.integral(caught, *ends, **options)
    if raised:
        raise raised[0]
    return value


def slope(node: Derivative, point: Evaluator) -> Value:
    """A difference quotient. Cauchy's estimate bounds its error by the size of the function on a disc."""
    x, radius, step = acb(point.value(node.point)), arb(2) ** -10, arb(2) ** -(ctx.prec // 2)
    places = (x + acb(arb(0, radius), arb(0, radius)), x, x + step)
    around, here, there = (_analytic_value(point, node.body, node.variable, place) for place in places)
    error = arb(0, (2 * abs(around) * step / radius**2).abs_upper()) if around.is_finite() else arb.nan()
    value = (there - here) / step + acb(error, error)
    return value if point.is_complex(node) else value.real


def _analytic_value(point: Evaluator, body: Expr, x: Expr, ball: Value) -> acb:
    deadline.check()
    try:
        return acb(point.near(x.value, acb(ball)).value(body))
    except NoValue:
        return acb("nan")


class _Integrand:
    def __init__(self, body: Expr, x: Expr, point: Evaluator, bits: int, evaluations: int) -> None:
        self.body, self.x, self.point, self.bits, self.evaluations = body, x, point, bits, evaluations
        self._tests_left = evaluations

    def _is_analytic(self, ball: Value) -> bool:
        self._tests_left -= 1
        if self._tests_left < 0:
            raise NoValue
        return bool(_analytic_value(self.point, self.body, self.x, ball).is_finite())

    def _place(self, end: Expr) -> Value:
        if end in (INFINITY, -INFINITY):
            return arb.pos_inf() if end is INFINITY else arb.neg_inf()
        value = self.point.value(end)
        if isinstance(value, acb):
            raise NoValue
        return arb(value)

    def between(self, lower: Expr, upper: Expr) -> Value:
        a, b = self._place(lower), self._place(upper)
        if a > b:
            return -self.between(upper, lower)
        if not a < b:
            if lower.has(Infinity) or not self._is_analytic(a.union(b)):
                raise NoValue
            return (b - a) * _analytic_value(self.point, self.body, self.x, a.union(b))
        # A stretch that the two ends leave to each other, and on which the size of the integrand is judged.
        inner = b.min(arb(1)) - 2 if not a.is_finite() else a, a.max(arb(-1)) + 2 if not b.is_finite() else b
        size = self._size(*inner)
        first, start = self._end(lower, 1, inner, size)
        last, end = self._end(upper, -1, inner, size)
        found = self._pieces(_Stretch(start.lower(), end.upper()), a, b)
        if isinstance(found, Expr):
            return self.between(lower, found) + self.between(found, upper)
        total, cuts = first + last, [start, *(edge for gap in found for edge in gap), end]
        for index, (low, high) in enumerate(pairwise(cuts)):
            total += self._across(_Stretch(low, high)) if index % 2 else self._smooth(low, high, size)
        return total

    def _size(self, a: arb, b: arb) -> arb:
        """A guess at the integral, or 1 if that is less, which is only used to set tolerances."""
        samples = (_analytic_value(self.point, self.body, self.x, a + (b - a) * fmpq(n, 23)) for n in (5, 12, 19))
        size = sum((abs(sample).mid() for sample in samples if sample.is_finite()), arb(0)) * (b - a).mid()
        return size if 0 < size < 1 else arb(1)

    # Ends

    def _end(self, end: Expr, inward: int, inner: tuple[arb, arb], size: arb) -> tuple[Value, arb]:
        """The integral over what lies next to an end, if the integrand is not analytic there, and where that stops."""
        place, x = self._place(end), self.x
        if place.is_finite() and self._is_analytic(place):
            return 0, place
        if place.is_finite():
            far, least = substitute(self.body, {x.value: end + inward / x}) / x**2, 4 / (inner[1] - inner[0])
        else:
            far, least = substitute(self.body, {x.value: -inward * x}), 2 * abs(inner[0]).max(abs(inner[1]))
        start, value = tail(
            lambda start, length: Asymptotics(self.point, x, start, min(length, 30)).of(far),
            self._starts(least, far),
            integrated,
            self.bits,
            size,
        )
        return value, place + inward / start if place.is_finite() else -inward * start

    def _starts(self, least: arb, far: Expr) -> Iterator[arb]:
        """Ever further out; but not so far that the quadrature would have too many waves to follow."""
        waves = (node.argument for node in walk(far) if isinstance(node, (Sin, Cos, Floor, Ceiling)))
        phases = [phase for phase in waves if self.x.value in phase.symbols and phase.symbols <= far.symbols]
        origin, step = max(int(least.log_base(2).upper().ceil().unique_fmpz()), 0), 4
        while step < 8 * self.bits:
            start = arb(2) ** (origin + step)
            yield start
            with suppress(NoValue):
                at = self.point.at(self.x.value, start)
                if any(abs(at.value(phase)) > self.evaluations / 100 for phase in phases):
                    return
            step += max(2, step // 2)

    # What lies between

    def _pieces(self, whole: _Stretch, a: arb, b: arb) -> Expr | list[_Stretch]:
        """An exact point at which the integrand is not analytic; or else tiny gaps, outside which it is."""
        gaps: list[_Stretch] = []
        pending = [(whole, 0)]
        while pending:
            stretch, depth = pending.pop()
            if self._is_analytic(stretch.ball):
                continue
            if depth % 4 == 3 and depth < 2 * _ROUGH and (found := self._recognised(stretch, a, b)):
                return found
            (low, high), middle = stretch, stretch.middle
            room = min([abs(middle) + 1, *(abs(middle - end) for end in (a, b) if end.is_finite())], key=arb.mid)
            if high - low > room * arb(2) ** -self.bits and low < middle < high:
                pending += [(_Stretch(middle, high), depth + 1), (_Stretch(low, middle), depth + 1)]
            elif gaps and gaps[-1].high == low:
                gaps[-1] = _Stretch(gaps[-1].low, high)
                if high - gaps[-1].low > 64 * (high - low):
                    raise NoValue
            else:
                gaps.append(stretch)
        return gaps

    def _recognised(self, stretch: _Stretch, a: arb, b: arb) -> Expr | None:
        for guess in self._guesses(stretch.ball):
            with suppress(NoValue):
                place = self._place(guess)
                if place.overlaps(stretch.ball) and a < place < b and not self._is_analytic(place):
                    return guess
        return None

    def _guesses(self, ball: arb) -> Iterator[Expr]:
        """The simplest fraction, multiple of pi and square root in a ball, and the constants of the integrand."""
        yield number(_simplest(ball))
        yield _simplest(ball / arb.pi()) * PI
        if not ball.contains(0):
            yield sqrt(_simplest(ball * ball)) * (1 if ball > 0 else -1)
        free = self.body.symbols - self.x.symbols
        for node in walk(self.body):
            if self.x.value in node.symbols:
                yield from (side for arg in node.args if arg.symbols <= free for side in (arg, -arg))

    def _across(self, gap: _Stretch) -> arb:
        """The width of a gap, times all that the integrand can be in it."""
        ball, x = gap.ball, self.x
        middle, radius = (number(fraction(part.fmpq())) for part in (ball.mid(), ball.rad()))
        bounds = Asymptotics(self.point, x, 4, 2)
        return (gap.high - gap.low) * bounds.ball(bounds.of(substitute(self.body, {x.value: middle + radius * SOME})))

    def _smooth(self, low: arb, high: arb, size: arb) -> acb:
        body = _branch_at(self.body, self.x, self.point.at(self.x.value, _Stretch(low, high).middle))
        tolerance = arb(2) ** -self.bits
        value = _by_arb(
            lambda ball, _analytic: _analytic_value(self.point, body, self.x, ball),
            acb(low),
            acb(high),
            rel_tol=tolerance,
            abs_tol=tolerance * size,
            eval_limit=self.evaluations,
            depth_limit=self.evaluations,
            use_heap=True,
        )
        if not value.is_finite():
            raise NoValue
        return value


def _simplest(ball: arb) -> Fraction:
    """A fraction with a small denominator, close to the ball or in it."""
    middle, radius = (fraction(part.fmpq()) for part in (ball.mid(), ball.rad()))
    guesses = (middle.limit_denominator(4**n) for n in range(_ROUGH // 2))
    return next((guess for guess in guesses if abs(guess - middle) <= radius), middle)


def _branch_at(expr: Expr, x: Expr, inside: Evaluator) -> Expr:
    """On a stretch where it is analytic, a formula keeps to one branch. That one is analytic past the ends, too."""
    if x.value not in expr.symbols or isinstance(expr, Binder) or not expr.has(When, Call):
        return expr
    with suppress(NoValue):
        if isinstance(expr, (Floor, Ceiling, Sign)) and (step := arb(inside.value(expr)).unique_fmpz()) is not None:
            return number(int(step))
        if isinstance(expr, (When, Abs)) and not inside.is_complex(expr):
            test = inside.value(expr.args[0])
            branches = expr.args[1:] or (expr.args[0], -expr.args[0])
            if test > 0 or test <= 0:
                return _branch_at(branches[bool(test <= 0)], x, inside)
    if isinstance(expr, Call) and (meaning := expr.definition()) and meaning.has(When, Abs):
        return _branch_at(meaning, x, inside)
    return expr.with_args(_branch_at(arg, x, inside) for arg in expr.args)
