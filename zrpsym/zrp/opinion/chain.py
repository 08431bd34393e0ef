"""The chain at a point: by a linear solve if it is short, and otherwise from the two modes of its bulk."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache, cached_property
from typing import NamedTuple

from zrpsym.process.opinion.lattice import MOST_SITES, Jump, Lattice
from zrpsym.verdict.opinion.arithmetic import NOUGHT, UNIT, Arithmetic, Unsure, Value

#: The rates to the right and to the left across a bond.
Bond = tuple[Value, Value]
_SHORT = 8


class Rates(NamedTuple):
    """`bulk` gives the rates on the bonds 1 to L - 1; `uniform` says that they are all the same."""

    length: Value
    left: Bond
    bulk: Callable[[int], Bond]
    right: Bond
    uniform: bool = True


class Chain:
    """`weight` is e^s, which a particle takes as it enters from the left."""

    def __init__(self, rates: Rates, weight: Value, numbers: Arithmetic) -> None:
        self.rates, self.weight, self.numbers, self.length = rates, weight, numbers, rates.length
        self.modes = cache(self._modes)

    @property
    def sites(self) -> int:
        if not 1 <= (sites := self.numbers.whole(self.length)) <= MOST_SITES:
            raise Unsure
        return sites

    def across(self, bond: int, weighted: bool) -> list[Jump]:
        rates, last = self.rates, self.sites
        forth, back = rates.left if bond == 0 else rates.right if bond == last else rates.bulk(bond)
        before, after, weight = bond or None, bond + 1 if bond < last else None, self.weight if weighted else UNIT
        return [Jump(before, after, forth, weight), Jump(after, before, back, 1 / weight)]

    def jumps(self, counted: int = 0) -> list[Jump]:
        return [jump for bond in range(self.sites + 1) for jump in self.across(bond, bond == counted)]

    @cached_property
    def _lattice(self) -> Lattice:
        return Lattice(self.sites, self.jumps(), self.numbers)

    def y(self, k: Value) -> Value:
        return self._component("y", k)

    def x(self, k: Value) -> Value:
        return self._component("x", k)

    def z(self, k: Value) -> Value:
        return self.numbers.product([self.x(k), self.y(k)])

    def _component(self, side: str, k: Value) -> Value:
        numbers, length = self.numbers, self.length
        is_site = type(k) is type(length) is Fraction and k.denominator == length.denominator == 1 and 1 <= k <= length
        if is_site and (length <= _SHORT or not self.rates.uniform):
            return getattr(self._lattice, side)[int(k)]
        if is_site and not self.rates.bulk(1)[1]:
            return self._one_way(side, 1 if k == 1 else 3 if k == length else 2)
        flat, steep = self.modes(side)
        return numbers.total([flat, numbers.product([steep, self._mode(side, k)])])

    def _one_way(self, side: str, site: int) -> Value:
        """With no hops to the left in the bulk, all inner sites are alike, so three sites will do."""
        return getattr(Chain(self.rates._replace(length=Fraction(3)), self.weight, self.numbers)._lattice, side)[site]

    def amplitude(self, side: str, mode: int) -> Value:
        forth, back = self.rates.bulk(1)
        if forth == back or (mode and not back):
            raise Unsure
        return self.modes(side)[mode] if back else self._one_way(side, 2)

    def _mode(self, side: str, k: Value) -> Value:
        """The solution of the bulk's equation that is not constant."""
        numbers = self.numbers
        if (ratio := numbers.quotient(*self.rates.bulk(1))) == 1:
            return k
        return numbers.power(ratio, k if side == "x" else numbers.total([self.length, 1 - k]))

    def _modes(self, side: str) -> tuple[Value, Value]:
        """Their amplitudes. At each end, the reservoir does to the site what one more site of the bulk would."""
        if not self.rates.uniform or not all(self.rates.bulk(1)):
            raise Unsure
        numbers, length = self.numbers, self.length
        numbers.effort.spend(20)
        given = (*self.rates.left, *self.rates.bulk(1), *self.rates.right, self.weight)
        ends = (self._mode(side, k) for k in (NOUGHT, UNIT, length, length + 1))
        alpha, gamma, p, q, beta, delta, w, before, first, last, after = map(numbers.inexact, (*given, *ends))
        if side == "y":
            rows = (
                (gamma, gamma * first + q * (before - first), gamma / w),
                (beta, beta * last + p * (after - last), beta),
            )
        else:
            rows = (
                (gamma + p - q, (gamma - q) * first + p * before, alpha * w),
                (beta + q - p, (beta - p) * last + q * after, delta),
            )
        (a, b, e), (c, d, f) = rows
        return numbers.quotient(e * d - b * f, a * d - b * c), numbers.quotient(a * f - e * c, a * d - b * c)

    @cached_property
    def eigenvalue(self) -> Value:
        numbers, alpha, delta = self.numbers, self.rates.left[0], self.rates.right[1]
        entering = (alpha, 1 - numbers.product([self.weight, self.y(UNIT)])), (delta, 1 - self.y(self.length))
        return numbers.total(map(numbers.product, entering))

    @cached_property
    def current(self) -> Value:
        """Counted at the right reservoir, where no weight comes in."""
        numbers, (beta, delta) = self.numbers, self.rates.right
        return numbers.total(map(numbers.product, [(beta, self.x(self.length)), (-delta, self.y(self.length))]))
