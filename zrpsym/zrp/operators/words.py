"""Operators on one site: a shift of the occupation n, times a monomial in n and in the values of u."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from math import comb
from typing import NamedTuple

from zrpsym.terms.expr import Expr, mul, number


class Word(NamedTuple):
    """Takes |n) to n^degree * prod u(n + m)^e * |n + shift) if n >= floor, and to 0 otherwise.

    `rates` holds the pairs (m, e). The floor keeps n + shift >= 0 and every n + m >= 1, so u(0) never occurs.
    """

    shift: int = 0
    floor: int = 0
    rates: tuple[tuple[int, int], ...] = ()
    degree: int = 0

    def after(self, first: Word) -> Iterator[tuple[int, Word]]:
        """The product self * first, as words with integer coefficients."""
        floor = max(first.floor, self.floor - first.shift)
        rates = _merged([*first.rates, *((m + first.shift, e) for m, e in self.rates)])
        for power in range(self.degree + 1):  # (n + shift)^degree, by the binomial theorem
            if coefficient := comb(self.degree, power) * first.shift ** (self.degree - power):
                yield coefficient, Word(self.shift + first.shift, floor, rates, first.degree + power)._lowered()

    def _lowered(self) -> Word:
        """A floor of 1 says nothing where the factor n is zero anyway."""
        idle = self.floor == 1 and self.degree and self.shift >= 0 and all(m > 0 for m, _ in self.rates)
        return self._replace(floor=0) if idle else self

    def weighted(self, power: int) -> Word:
        """w^power * self * w^-power, for the diagonal operator w(n) = 1 / (u(1) ... u(n))."""
        crossed = range(min(self.shift, 0) + 1, max(self.shift, 0) + 1)
        return self._replace(rates=_merged([*self.rates, *((m, -power if m > 0 else power) for m in crossed)]))

    def is_falling(self) -> bool:
        """Whether this is the diagonal operator u(n) u(n - 1) ... u(n - floor + 1)."""
        return self == Word(0, self.floor, tuple((m, 1) for m in range(1 - self.floor, 1)))

    def value(self, n: int, u: Callable[[int], Expr]) -> Expr:
        """The entry in column n, for n >= floor."""
        return mul([number(n**self.degree), *(u(n + m) ** e for m, e in self.rates)])


def _merged(rates: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    powers: Counter[int] = Counter()
    for m, e in rates:
        powers[m] += e
    return tuple(sorted((m, e) for m, e in powers.items() if e))


UNIT = Word()
CREATE = Word(shift=1)
DEPARTURE_RATE = Word(floor=1, rates=((0, 1),))
ANNIHILATE = DEPARTURE_RATE._replace(shift=-1)
NUMBER = Word(degree=1)
