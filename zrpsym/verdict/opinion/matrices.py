"""Operators as sparse matrices over the occupations of the sites, and bras and kets as their vectors.

A row or column is worked out when it is asked for, so nothing is cut off but the sum in an inner product.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations_with_replacement
from operator import mul
from typing import NamedTuple, TypeAlias

from zrpsym.verdict.opinion.arithmetic import Arithmetic, Unsure, Value

Occupations: TypeAlias = tuple[int, ...]
Line: TypeAlias = dict[Occupations, Value]
_NEGLIGIBLE, _MOST_PARTICLES, _HIGHEST_POWER = 1e-13, 60, 16


class Space(NamedTuple):
    sites: int
    numbers: Arithmetic

    def holding(self, particles: int) -> Iterator[Occupations]:
        for places in combinations_with_replacement(range(self.sites), particles):
            yield tuple(map(places.count, range(self.sites)))

    def total(self, term: Callable[[Occupations], Value]) -> Value:
        """The sum over all occupations, by their number of particles, until two such shells add nothing."""
        shells: list[Value] = []
        size = last = 0
        for particles in range(_MOST_PARTICLES):
            terms = [term(occupations) for occupations in self.holding(particles)]
            shells.append(self.numbers.mp.fsum(terms))
            before, last = last, self.numbers.mp.fsum(terms, absolute=True)
            size = max(size, last)
            if particles > 3 and last <= _NEGLIGIBLE * size and before <= _NEGLIGIBLE**0.5 * size:
                self.numbers.doubtful |= not size or (particles < 6 and not last)
                self.numbers.coarsest = max(self.numbers.coarsest, 10 * _NEGLIGIBLE)
                return self.numbers.blurred(self.numbers.mp.fsum(shells), 10 * _NEGLIGIBLE * size)
        raise Unsure


def gathered(entries: Iterable[tuple[Occupations, Value]]) -> Line:
    line: Line = {}
    for occupations, value in entries:
        line[occupations] = line[occupations] + value if occupations in line else value
    return line


class Linear:
    """What operators and vectors have in common."""

    space: Space

    def __mul__(self, other: Value) -> Value:
        raise NotImplementedError

    def __add__(self, other: Value) -> Value:
        raise NotImplementedError

    def __radd__(self, number: Value) -> Value:
        return self + number

    def __rmul__(self, number: Value) -> Value:
        return self * number

    def __neg__(self) -> Value:
        return self * -1

    def __truediv__(self, other: Value) -> Value:
        return self * (1 / other)


class Matrix(Linear):
    """`line(n, False)` is the column of the occupations n, and `line(n, True)` is their row."""

    def __init__(self, space: Space, line: Callable[[Occupations, bool], Line]) -> None:
        def counted(occupations: Occupations, across: bool) -> Line:
            found = line(occupations, across)
            space.numbers.effort.spend(1 + len(found) // 2)
            return found

        self.space, self.line = space, cache(counted)

    @staticmethod
    def diagonal(space: Space, entry: Callable[[Occupations], Value]) -> Matrix:
        return Matrix(space, lambda n, _: {n: entry(n)})

    def transposed(self) -> Matrix:
        return Matrix(self.space, lambda n, across: self.line(n, not across))

    def eigenvalue(self, occupations: Occupations) -> Value:
        line = self.line(occupations, False)
        if line.keys() != {occupations}:
            raise Unsure
        value = line[occupations]
        return Fraction(int(value)) if abs(value) < 1000 and value == int(value.real) else value

    def __add__(self, other: Value) -> Matrix:
        if isinstance(other, Vector):
            raise Unsure
        addend = other if isinstance(other, Matrix) else Matrix.diagonal(self.space, lambda _: other)
        return Matrix(self.space, lambda *at: gathered([*self.line(*at).items(), *addend.line(*at).items()]))

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, Vector):
            return other.under(self, as_bra=False)
        if not isinstance(other, Matrix):
            return Matrix(self.space, lambda *at: {n: other * value for n, value in self.line(*at).items()})

        def line(start: Occupations, across: bool) -> Line:
            first, second = (self, other) if across else (other, self)
            steps = first.line(start, across).items()
            return gathered((end, a * b) for middle, a in steps for end, b in second.line(middle, across).items())

        return Matrix(self.space, line)

    def __rtruediv__(self, number: Value) -> Matrix:
        return function_of(self.space.numbers.quotient, self.space.numbers.inexact(number), self)

    def __pow__(self, times: int) -> Matrix:
        if abs(times) > _HIGHEST_POWER:
            raise Unsure
        factors = [self if times > 0 else 1 / self] * abs(times)
        return reduce(mul, factors) if factors else Matrix.diagonal(self.space, lambda _: 1)


def function_of(function: Callable[..., Value], *parts: Value) -> Matrix:
    """A function of numbers and of diagonal operators."""
    space = next(part.space for part in parts if isinstance(part, Matrix))

    def entry(occupations: Occupations) -> Value:
        values = (part.eigenvalue(occupations) if isinstance(part, Matrix) else part for part in parts)
        return space.numbers.inexact(function(*values))

    return Matrix.diagonal(space, entry)


class Vector(Linear):
    def __init__(self, space: Space, component: Callable[[Occupations], Value], is_bra: bool) -> None:
        def counted(occupations: Occupations) -> Value:
            space.numbers.effort.spend(1)
            return component(occupations)

        self.space, self.component, self.is_bra = space, cache(counted), is_bra

    def transposed(self) -> Vector:
        return Vector(self.space, self.component, not self.is_bra)

    def under(self, matrix: Matrix, as_bra: bool) -> Vector:
        if as_bra != self.is_bra:
            raise Unsure

        def component(occupations: Occupations) -> Value:
            return sum(value * self.component(n) for n, value in matrix.line(occupations, not as_bra).items())

        return Vector(self.space, component, as_bra)

    def __add__(self, other: Value) -> Vector:
        if isinstance(other, Vector) and other.is_bra == self.is_bra:
            return Vector(self.space, lambda n: self.component(n) + other.component(n), self.is_bra)
        if isinstance(other, Linear) or other:
            raise Unsure
        return self

    def __mul__(self, other: Value) -> Value:
        if isinstance(other, Matrix):
            return self.under(other, as_bra=True)
        if not isinstance(other, Vector):
            return Vector(self.space, lambda n: other * self.component(n), self.is_bra)
        if other.is_bra or not self.is_bra:
            raise Unsure
        return self.space.total(lambda n: self.component(n) * other.component(n))


def elements(side: Value, like: Linear, probes: Iterable[Occupations]) -> dict[object, Value]:
    """Some columns or components. Beside an operator, a number is that multiple of the identity."""
    whole = side if isinstance(side, Linear) else like * 0 + like.space.numbers.inexact(side)
    if isinstance(whole, Vector) and isinstance(like, Vector) and whole.is_bra == like.is_bra:
        return {n: whole.component(n) for n in probes}
    if isinstance(whole, Matrix) and isinstance(like, Matrix):
        return {(n, m): value for n in probes for m, value in whole.line(n, False).items()}
    raise Unsure
