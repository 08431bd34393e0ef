"""Arithmetic on expansions for large x that carry a bound on their remainder, valid for every x from a start on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

from flint import acb, arb, arb_series, ctx, fmpq, fmpq_series

from zrpsym.algebra import deadline
from zrpsym.algebra.enclosure import NoValue, Value
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.scales import CONSTANT, LOG, UNIT, Growth, Scale, X, in_units, sizes
from zrpsym.threads import EXCLUSIVE

#: The first few Taylor coefficients of a function about a number, or about every number in a ball.
Taylor = Callable[[Value, int], Sequence[Value]]
_INFINITE = arb.pos_inf()


class Expansion(NamedTuple):
    """A real function differs from the sum of `terms`, coefficients times scales, by no more than that of `rest`.

    Oscillating terms come in conjugate pairs, and the others are real. The largest comes first.
    """

    terms: dict[Scale, Value]
    rest: dict[Scale, arb]

    def scaled(self, factor: Value, scale: Scale = CONSTANT) -> Expansion:
        terms = {own.times(scale): value * factor for own, value in self.terms.items()}
        return Expansion(terms, {own.times(scale): bound * abs(factor) for own, bound in self.rest.items()})

    def without(self, *scales: Scale) -> Expansion:
        return Expansion({scale: value for scale, value in self.terms.items() if scale not in scales}, self.rest)

    def magnitudes(self) -> Iterator[tuple[Scale, arb]]:
        yield from ((scale.modulus, arb(abs(value))) for scale, value in self.terms.items())
        yield from self.rest.items()

    def dominant(self) -> Scale | None:
        """The scale of a term that does not oscillate, and beside which all else becomes negligible."""
        lead = next(iter(self.terms), None)
        if lead is None or lead.oscillates:
            return None
        return lead if all(scale.over(lead).trend() == -1 for scale, _ in self.without(lead).magnitudes()) else None


def constant(value: Value, scale: Scale = CONSTANT) -> Expansion:
    return Expansion({} if value == 0 else {scale: value}, {})


ONE = constant(fmpq(1))


class Expansions:
    """The arithmetic for x >= start >= 3, with about `length` terms. What is not defined there raises NoValue."""

    def __init__(self, start: arb, length: int) -> None:
        self.start, self.length = start, length
        self.most = cache(lambda scale: scale.most(start))

    def gathered(self, terms: Iterable[tuple[Scale, Value]], rest: Iterable[tuple[Scale, arb]] = ()) -> Expansion:
        """Like terms are added up, and small ones go into the remainder."""
        deadline.check()
        sums, bounds = _totals(terms), _totals(rest)
        size = sizes([*sums, *bounds])
        order = sorted(sums, key=size.__getitem__, reverse=True)
        floors = [size[scale] for scale in (*bounds, *order[self.length - 1 : self.length])]
        floor, kept = max(floors, default=()), {}
        for scale in order:
            value = sums[scale]
            if size[scale] >= floor:
                kept[scale] = value.real if isinstance(value, acb) and not scale.oscillates else value
            else:
                size[scale.modulus] = size[scale]
                bounds[scale.modulus] = bounds.get(scale.modulus, 0) + arb(abs(value))
        top = max(bounds, key=size.__getitem__, default=CONSTANT)
        for scale in bounds.keys() - {top}:
            if (ratio := self.most(scale.over(top))).is_finite():
                bounds[top] += bounds.pop(scale) * ratio
        return Expansion(kept, bounds)

    def add(self, *parts: Expansion) -> Expansion:
        terms = (entry for part in parts for entry in part.terms.items())
        return self.gathered(terms, (entry for part in parts for entry in part.rest.items()))

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        terms = ((first.times(second), x * y) for first, x in a.terms.items() for second, y in b.terms.items())
        pairs = ((a, b), (b, a._replace(rest={})))
        rest = ((s.times(t), x * y) for f, g in pairs for s, x in f.rest.items() for t, y in g.magnitudes())
        return self.gathered(terms, rest)

    def no_larger_than(self, *parts: Expansion) -> Expansion:
        return self.gathered((), (entry for part in parts for entry in part.magnitudes()))

    # Ranges

    def span(self, f: Expansion) -> tuple[arb, arb]:
        """A lower and an upper bound, which may be infinite."""
        lead = next(iter(f.terms), CONSTANT)
        if not lead.oscillates and lead.trend() == 1:
            (low, high), least = self._span(f.scaled(1, lead.to_the(-1))), 1 / self.most(lead.to_the(-1))
            return (low * least).lower() if low > 0 else -_INFINITE, (high * least).upper() if high < 0 else _INFINITE
        return self._span(f)

    def _span(self, f: Expansion) -> tuple[arb, arb]:
        low = high = arb(f.terms.get(CONSTANT, 0))
        for scale, value in f.without(CONSTANT).terms.items():
            reach = abs(value) * self.most(scale)
            low -= reach if scale.oscillates or not value > 0 else 0
            high += reach if scale.oscillates or not value < 0 else 0
        reach = sum(bound * self.most(scale) for scale, bound in f.rest.items())
        low, high = low - reach, high + reach
        return low.lower() if low.is_finite() else -_INFINITE, high.upper() if high.is_finite() else _INFINITE

    def ball(self, f: Expansion) -> arb:
        ball = arb.union(*self.span(f))
        if not ball.is_finite():
            raise NoValue
        return ball

    def sign(self, f: Expansion) -> int | None:
        if not (f.terms or f.rest):
            return 0
        lead = next(iter(f.terms), CONSTANT).modulus
        low, high = self._span(f.scaled(1, lead.to_the(-1)))
        return 1 if low > 0 else -1 if high < 0 else None

    def _factored(self, f: Expansion) -> tuple[Value, Scale, Expansion]:
        """As a coefficient times a scale times a positive function that is about 1."""
        lead = next((scale for scale in f.terms if not scale.oscillates), None)
        if lead is None or not f.terms[lead] != 0:
            raise NoValue
        others = f.without(lead).scaled(1 / f.terms[lead], lead.to_the(-1))
        factor = Expansion(ONE.terms | others.terms, others.rest)
        if not self._span(factor)[0] > 0:
            raise NoValue
        return f.terms[lead], lead, factor

    # Functions

    def smooth(self, taylor: Taylor, f: Expansion) -> Expansion:
        """A function of a bounded argument, by Taylor's formula with Lagrange's remainder."""
        centre, small = f.terms.get(CONSTANT, fmpq(0)), f.without(CONSTANT)
        if not (small.terms or small.rest):
            return constant(taylor(centre, 1)[0])
        ball, step = self.ball(f), self.no_larger_than(small)
        over_all = taylor(ball.union(arb(centre)), self.length + 1)
        count = len(over_all) - 1
        if not count or any(scale.trend() != -1 for scale in step.rest):
            return self.gathered([(CONSTANT, over_all[0].mid())], [(CONSTANT, over_all[0].rad())])
        parts, power = [self.power(step, fmpq(count)).scaled(over_all[-1])], ONE
        for coefficient in taylor(centre, count):
            parts.append(power.scaled(coefficient))
            power = self.multiply(power, small)
        return self.add(*parts)

    def power(self, f: Expansion, exponent: Value) -> Expansion:
        whole = isinstance(exponent, fmpq) and exponent.q == 1
        if whole and exponent >= 0:
            half = self.power(f, fmpq(exponent.p // 2)) if exponent else ONE
            return reduce(self.multiply, [half, half, *[f] * int(exponent.p % 2)])
        if not (f.terms or f.rest) and exponent > 0:
            return f
        value, scale, factor = self._factored(f)
        rational = fraction(exponent) if isinstance(exponent, fmpq) else None
        if rational is None or any((part * rational).denominator != 1 for part in scale[:2]):
            return self.exp(self.log(f).scaled(exponent))
        if not (whole or value > 0):
            raise NoValue
        binomial = self.smooth(series(lambda s: (s.log() * exponent).exp()), factor)
        return binomial.scaled(_raised(value, exponent), scale.to_the(rational))

    def log(self, f: Expansion) -> Expansion:
        value, scale, factor = self._factored(f)
        if not value > 0:
            raise NoValue
        terms = [*scale.exponent().items(), (CONSTANT, fmpq(0) if value == 1 else arb(value).log())]
        log_of_log = [(LOG, arb(abs(in_units(scale.logs))))]  # log(log(x)) < log(x)
        return self.add(self.gathered(terms, log_of_log), self.smooth(series(lambda s: s.log()), factor))

    def exp(self, f: Expansion) -> Expansion:
        scale, bounded = _exponential(f, imaginary=False)
        if self.span(bounded)[0].is_finite():
            return self.smooth(series(lambda s: s.exp()), bounded).scaled(1, scale)
        high = self.span(self.add(f, constant(fmpq(1), X)))[1]  # it may fall faster than any scale
        if not high.is_finite():
            raise NoValue
        return Expansion({}, {_exponential(constant(fmpq(-1), X), imaginary=False)[0]: high.exp()})

    def cos_and_sin(self, f: Expansion) -> tuple[Expansion, Expansion]:
        wave, bounded = _exponential(f, imaginary=True)
        if not all(end.is_finite() for end in self.span(bounded)):
            return Expansion({}, {CONSTANT: arb(1)}), Expansion({}, {CONSTANT: arb(1)})
        cos, sin = (self.smooth(series(part), bounded) for part in (lambda s: s.cos(), lambda s: s.sin()))
        if wave == CONSTANT:
            return cos, sin

        half, back = acb(0.5), wave.to_the(-1)
        far_cos = Expansion({wave: half, back: half}, {})
        far_sin = Expansion({wave: half * acb(0, -1), back: half * acb(0, 1)}, {})
        return (
            self.add(self.multiply(far_cos, cos), self.multiply(far_sin, sin).scaled(-1)),
            self.add(self.multiply(far_sin, cos), self.multiply(far_cos, sin)),
        )


def _totals(entries: Iterable[tuple[Scale, Value]]) -> dict[Scale, Value]:
    sums: dict[Scale, Value] = {}
    for scale, value in entries:
        sums[scale] = sums[scale] + value if scale in sums else value
    return {scale: value for scale, value in sums.items() if not value == 0}


def _raised(value: Value, exponent: fmpq) -> Value:
    if isinstance(value, fmpq) and abs(exponent) < 1000:
        root = fmpq(*(part.root(int(exponent.q)) for part in (abs(value.p), value.q)))
        if exponent.q == 1 or root ** int(exponent.q) == value:
            return (value if exponent.q == 1 else root) ** int(exponent.p)
    return arb(value) ** (exponent.p if exponent.q == 1 else arb(exponent))


@cache
def _exact_growth(power: int, logs: int, imaginary: bool) -> Growth:
    return Growth(fmpq(1), power, logs, imaginary)


def _exponential(f: Expansion, imaginary: bool) -> tuple[Scale, Expansion]:
    """The exponential of the terms that grow, or of i times them, and the terms that are left."""
    growing = {scale: value for scale, value in f.terms.items() if not scale.growths and scale > CONSTANT}
    result = CONSTANT
    for scale, rate in growing.items():
        if not isinstance(rate, fmpq):
            factor = Scale(growths=frozenset([(Growth(rate, *scale[:2], imaginary), Fraction(1))]))
        elif scale == LOG and not imaginary and (rate * UNIT).q == 1:
            factor = Scale(int(rate * UNIT))
        else:
            factor = Scale(growths=frozenset([(_exact_growth(*scale[:2], imaginary), fraction(rate))]))
        result = result.times(factor)
    return result, f.without(*growing)


def series(function: Callable[[Any], Any]) -> Taylor:
    """The Taylor coefficients of a function of FLINT's power series. They are exact where they can be."""

    def taylor(centre: Value, count: int) -> Sequence[Value]:
        with series_length(count):
            if isinstance(centre, fmpq):
                with suppress(ValueError, AttributeError, TypeError):
                    exact = function(fmpq_series([centre, 1], prec=count))
                    return [exact[n] for n in range(count)]
            found = function(arb_series([centre, 1], prec=count))
        if not all(found[n].is_finite() for n in range(count)):
            raise NoValue
        return [found[n] for n in range(count)]

    return taylor


@contextmanager
def series_length(length: int) -> Iterator[None]:
    with EXCLUSIVE:
        before, ctx.cap = ctx.cap, length
        try:
            yield
        finally:
            ctx.cap = before
