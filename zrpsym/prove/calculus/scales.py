"""Orders of growth as X tends to infinity, such as X^a, X log(X) and exp(-X log(X)), and which of two is larger.

A scale is the exponential of a combination of parts, with constant weights. A part is X, a repeated logarithm of it,
or a scale that tends to infinity. Of two parts one outgrows the other, so the weight of the largest part decides.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache
from typing import TypeAlias

from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import Stuck
from zrpsym.algebra.signs import of_number
from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE, settled
from zrpsym.terms.expr import Expr, mul
from zrpsym.terms.functions import exp, log

#: The integer k stands for the logarithm of X taken k times.
Part: TypeAlias = "int | Scale"


class Scale:
    """One object stands for each combination."""

    def __init__(self, weights: dict[Part, Ratio]) -> None:
        self.weights = weights


class Scales:
    """A comparison gives POSITIVE for larger, NEGATIVE for smaller and NULL for equal.

    Where that hinges on a sign it gives ANY, or with `insist` it asks for the domain to be split.
    """

    def __init__(self, field: Field) -> None:
        self.field, self.ring = field, field.ring
        self._known: dict[frozenset[tuple[Part, str]], Scale] = {}
        self.times, self.compare = cache(self._times), cache(self._compare)
        self.one = self._scale({})

    def _scale(self, weights: Mapping[Part, Ratio]) -> Scale:
        kept = {part: weight for part, weight in weights.items() if not self.field.vanishes(weight)}
        return self._known.setdefault(frozenset((part, weight.key()) for part, weight in kept.items()), Scale(kept))

    def of(self, part: Part) -> Scale:
        return self._scale({part + 1: self.ring.one}) if isinstance(part, int) else part

    def exp(self, exponent: Mapping[Scale, Ratio]) -> Scale:
        """The exponential of a combination of scales that tend to infinity."""
        return self._scale({self._as_part(scale): weight for scale, weight in exponent.items()})

    def _as_part(self, scale: Scale) -> Part:
        first = next(iter(scale.weights))
        return first - 1 if isinstance(first, int) and first and scale is self.of(first - 1) else scale

    def _times(self, a: Scale, b: Scale) -> Scale:
        zero = self.ring.zero
        return self._scale({p: a.weights.get(p, zero) + b.weights.get(p, zero) for p in a.weights | b.weights})

    def power(self, scale: Scale, exponent: Ratio) -> Scale:
        return self._scale({part: self.ring.reduced(weight * exponent) for part, weight in scale.weights.items()})

    def inverse(self, scale: Scale) -> Scale:
        return self.power(scale, -self.ring.one)

    def _compare(self, a: Scale, b: Scale, insist: bool = False) -> int:
        weights = self.times(a, self.inverse(b)).weights
        signs = {part: sign for part, weight in weights.items() if (sign := self._sign(weight)) != NULL}
        if not signs or set(signs.values()) in ({POSITIVE}, {NEGATIVE}):
            return next(iter(signs.values()), NULL)
        top, *others = signs
        for part in others:
            order = self._outgrows(part, top, insist)
            if order == ANY:
                return ANY
            top = part if order == POSITIVE else top
        return signs[top] if settled(signs[top]) else self.field.exact_sign(weights[top]) if insist else ANY

    def _sign(self, weight: Ratio) -> int:
        value = weight.rational()
        return self.field.signs.of_ratio(weight) if value is None else of_number(value)

    def _outgrows(self, a: Part, b: Part, insist: bool) -> int:
        if isinstance(a, int) and isinstance(b, int):
            return of_number(b - a)
        if (order := self.compare(self.of(a), self.of(b), insist)) == NULL:
            raise Stuck("two orders of growth could not be told apart")
        return order

    def peaks(self, scales: Iterable[Scale]) -> list[Scale]:
        """Some of them, such that each of the others is at most as large as one of these."""
        found: list[Scale] = []
        for scale in scales:
            if not self.is_within(scale, found):
                found = [other for other in found if self.compare(scale, other) != POSITIVE] + [scale]
        return found

    def is_within(self, scale: Scale, bounds: Iterable[Scale]) -> bool:
        return any(not self.compare(scale, bound) & POSITIVE for bound in bounds)

    def written(self, part: Part, small: Expr) -> Expr:
        """As a term, where `small` is 1/X."""
        if isinstance(part, int):
            return 1 / small if part == 0 else -log(small) if part == 1 else log(self.written(part - 1, small))
        write = self.ring.expression
        return mul(
            small ** write(-weight)
            if inner == 1
            else self.written(inner - 1, small) ** write(weight)
            if isinstance(inner, int) and inner
            else exp(write(weight) * self.written(inner, small))
            for inner, weight in part.weights.items()
        )
