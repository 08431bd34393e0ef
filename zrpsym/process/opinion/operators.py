"""The operators, bras and kets of a process, as matrices over the occupations."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from math import prod

from zrpsym.process.opinion.lattice import Jump
from zrpsym.process.opinion.site import departure_rate
from zrpsym.verdict.opinion.arithmetic import UNIT, Undefined, Unsure, Value
from zrpsym.verdict.opinion.matrices import Line, Matrix, Occupations, Space, Vector, gathered
from zrpsym.verdict.opinion.names import Surroundings

Weights = Callable[[Occupations], Value]


class Operators:
    def __init__(self, sites: int, place: Surroundings) -> None:
        self.place, self.numbers, self.space = place, place.numbers, Space(sites, place.numbers)
        self.u = cache(lambda n: place.numbers.inexact(departure_rate(place, n)))

    def hopping(self, jumps: Iterable[Jump]) -> Matrix:
        """The weighted jumps alone, each from its column to its row."""
        inexact = self.numbers.inexact
        moves = [(source, target, inexact(rate) * inexact(weight)) for source, target, rate, weight in jumps]

        def entries(n: Occupations, across: bool) -> Iterator[tuple[Occupations, Value]]:
            for source, target, rate in moves:
                if (other := _moved(n, target, source) if across else _moved(n, source, target)) is not None:
                    yield other, rate * self.u((other if across else n)[source - 1]) if source else rate

        return Matrix(self.space, lambda n, across: gathered(entries(n, across)))

    def generator(self, jumps: Sequence[Jump]) -> Value:
        """The rate of leaving a configuration, less the weighted jumps."""
        rates = [(jump.source, self.numbers.inexact(jump.rate)) for jump in jumps]
        leaving = self.diagonal(lambda n: sum(rate * self.u(n[site - 1]) if site else rate for site, rate in rates))
        return leaving + -self.hopping(jumps)

    def effective(self, jumps: Sequence[Jump], left: Weights) -> Value:
        """The Markov generator whose rates are the weighted ones, times left(after)/left(before)."""
        moves = _conjugated(self.hopping(jumps), left)
        return self.diagonal(lambda n: sum(moves.line(n, False).values())) + -moves

    def reversed_in_time(self, generator: Matrix, stationary: Weights) -> Matrix:
        return _conjugated(generator.transposed(), stationary)

    def diagonal(self, entry: Weights) -> Matrix:
        return Matrix.diagonal(self.space, entry)

    def of_site(self, name: str, site: int, sign: Value = None) -> Matrix:
        if not 1 <= site <= self.space.sites:
            raise Unsure
        if name == "a":
            return self.hopping([Jump(None, site, UNIT) if sign == 1 else Jump(site, None, UNIT)])
        return self.diagonal(lambda n: self.u(n[site - 1]) if name == "d" else n[site - 1])

    def powers(self, fugacities: Iterable[Value]) -> Weights:
        bases = list(map(self.numbers.inexact, fugacities))
        return cache(lambda n: prod(base**count for base, count in zip(bases, n, strict=True)))

    def measure(self, fugacities: Iterable[Value], norm: Value = UNIT) -> Weights:
        """The product of z^n/(u(1) ... u(n)) over the sites, divided by the norm."""
        powers, scale = self.powers(fugacities), 1 / self.numbers.inexact(norm)
        return lambda n: scale * powers(n) / prod(self.u(m) for count in n for m in range(1, count + 1))

    def norm(self, fugacities: Iterable[Value]) -> Value:
        """A formula with operators takes the partition functions to converge, and does not list that."""
        try:
            return self.numbers.product(self.place.call("Z", z) for z in fugacities)
        except Undefined:
            raise Unsure from None

    def shaped(self, name: str, weights: Weights) -> Matrix | Vector:
        """A bra, a ket or a diagonal operator, as the name says."""
        return Vector(self.space, weights, name.endswith("|")) if "|" in name else self.diagonal(weights)


def _moved(n: Occupations, source: int | None, target: int | None) -> Occupations | None:
    if source and not n[source - 1]:
        return None
    return tuple(count - (site == source) + (site == target) for site, count in enumerate(n, 1))


def _conjugated(matrix: Matrix, weights: Weights) -> Matrix:
    def line(n: Occupations, across: bool) -> Line:
        entries = matrix.line(n, across).items()
        return {m: value * (weights(n) / weights(m) if across else weights(m) / weights(n)) for m, value in entries}

    return Matrix(matrix.space, line)
