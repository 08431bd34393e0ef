"""Arithmetic on finite series in scales of growth, each with the exact order of its error."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import reduce
from itertools import accumulate, islice
from typing import NamedTuple

from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.scales import Scale, Scales
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE


class Truncated(NamedTuple):
    """From some X on the function exists, and is the sum of the terms up to a bounded multiple of the errors."""

    terms: dict[Scale, Ratio]
    errors: list[Scale]

    @property
    def scales(self) -> list[Scale]:
        return [*self.terms, *self.errors]


class TooShort(Exception):
    """What is needed is lost in the error."""


class Arithmetic:
    """It keeps about `length` terms."""

    def __init__(self, field: Field, length: int) -> None:
        self.field, self.ring, self.scales, self.length = field, field.ring, Scales(field), length
        self.one = self.constant(self.ring.one)

    def constant(self, value: Ratio) -> Truncated:
        return self.term(value, self.scales.one)

    def term(self, coefficient: Ratio, scale: Scale) -> Truncated:
        return self._trimmed({scale: coefficient}, [])

    def order(self, series: Truncated) -> Truncated:
        """Any bounded multiple of it."""
        return Truncated({}, self.scales.peaks(series.scales))

    def _trimmed(self, terms: dict[Scale, Ratio], errors: list[Scale]) -> Truncated:
        scales, reduced = self.scales, ((scale, self.ring.reduced(c)) for scale, c in terms.items())
        terms = {scale: c for scale, c in reduced if not self.field.vanishes(c)}
        if len(terms) > self.length:
            errors = errors + [s for s in terms if sum(scales.compare(t, s) == POSITIVE for t in terms) >= self.length]
        errors = scales.peaks(errors)
        return Truncated({scale: c for scale, c in terms.items() if not scales.is_within(scale, errors)}, errors)

    def add(self, *parts: Truncated) -> Truncated:
        errors, terms = self.scales.peaks(error for part in parts for error in part.errors), dict[Scale, Ratio]()
        for scale, c in (item for part in parts for item in part.terms.items()):
            if not self.scales.is_within(scale, errors):
                terms[scale] = terms[scale] + c if scale in terms else c
        return self._trimmed(terms, errors)

    def multiply(self, a: Truncated, b: Truncated) -> Truncated:
        deadline.check()
        scales, terms = self.scales, dict[Scale, Ratio]()
        errors = scales.peaks(scales.times(e, s) for f, g in ((a, b), (b, a)) for e in f.errors for s in g.scales)
        for first, c in a.terms.items():
            for second, d in b.terms.items():
                if not scales.is_within(scale := scales.times(first, second), errors):
                    terms[scale] = terms[scale] + c * d if scale in terms else c * d
        return self._trimmed(terms, errors)

    def scaled(self, series: Truncated, factor: Ratio) -> Truncated:
        return self.multiply(series, self.constant(factor))

    def leading(self, series: Truncated) -> tuple[Ratio, Scale]:
        """The term that outgrows the rest, unless its coefficient is zero."""
        if not series.terms:
            raise TooShort
        top, *others = self.scales.peaks(series.terms)
        for scale in others:
            top = scale if self.scales.compare(scale, top, True) == POSITIVE else top
        if any(self.scales.compare(error, top, True) != NEGATIVE for error in series.errors):
            raise TooShort
        if any(scale is not top and self.scales.compare(scale, top, True) != NEGATIVE for scale in series.terms):
            raise Stuck("two orders of growth could not be told apart")
        return series.terms[top], top

    def factored(self, series: Truncated) -> tuple[Ratio, Scale, Truncated]:
        """c, s and a small e for which it is c s (1 + e), under the condition that c is not zero."""
        lead, scale = self.leading(series)
        self.field.divisor(self.ring.expression(lead))
        rest = Truncated({s: c for s, c in series.terms.items() if s is not scale}, series.errors)
        return lead, scale, self.multiply(rest, self.term(lead.inverse(), self.scales.inverse(scale)))

    def sign(self, series: Truncated) -> int:
        """The sign that it ends up with."""
        if not series.scales:
            return NULL
        lead, _ = self.leading(series)
        self.field.divisor(self.ring.expression(lead))
        return POSITIVE if self.field.side(lead) & POSITIVE else NEGATIVE

    def growth(self, scale: Scale) -> int:
        return self.scales.compare(scale, self.scales.one, True)

    def split(self, series: Truncated) -> tuple[dict[Scale, Ratio], Ratio, Truncated]:
        """The terms that grow, the constant, and what tends to zero."""
        if any(self.growth(error) != NEGATIVE for error in series.errors):
            raise TooShort
        large, level, small = (
            {s: c for s, c in series.terms.items() if self.growth(s) == sign} for sign in (POSITIVE, NULL, NEGATIVE)
        )
        return large, sum(level.values(), self.ring.zero), Truncated(small, series.errors)

    def is_unbounded(self, series: Truncated) -> bool:
        return any(self.growth(scale) == POSITIVE for scale in series.terms)

    def compose(self, coefficients: Iterable[Ratio], small: Truncated) -> Truncated:
        """A power series with a positive radius, at an argument that tends to zero. Coefficients may run out."""
        given = list(islice(coefficients, self.length if small.scales else 1))
        count = self.ring.constant(len(given))
        error = Truncated({}, self.scales.peaks(self.scales.power(scale, count) for scale in small.scales))
        powers = accumulate(
            [small] * (len(given) - 1), lambda p, e: self.add(self.multiply(p, e), error), initial=self.one
        )
        return self.add(error, *(self.scaled(power, c) for power, c in zip(powers, given, strict=True)))

    def whole_power(self, base: Truncated, n: int) -> Truncated:
        return reduce(self.multiply, [base] * n, self.one)

    def binomial(self, exponent: Ratio) -> Iterator[Ratio]:
        """The coefficients of (1 + e)^exponent."""
        coefficient = self.ring.one
        for n in range(self.length):
            yield coefficient
            coefficient = (coefficient * (exponent - self.ring.constant(n))).scaled(Fraction(1, n + 1))
