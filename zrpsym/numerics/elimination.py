"""Sparse linear systems with no positive entry off the diagonal, solved in balls or in exact fractions.

Such a matrix is an M-matrix exactly when every pivot of Gaussian elimination is positive, in whatever order the sites
are taken. Elimination then only adds terms of one sign off the diagonal, so the balls stay tight. Sites go one at a
time, those with the fewest neighbours first, and what is left when the matrix has filled up is inverted in blocks.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

from flint import arb_mat, fmpq, fmpq_mat

from zrpsym import limits
from zrpsym.algebra.balls import NoValue, Value

_DENSE = 150  # a site whose elimination would change more entries than this is left to the blocks


class NotPositive(Exception):
    """The matrix is not an M-matrix."""


class _Pivot(NamedTuple):
    site: int
    inverse: Value
    row: Mapping[int, Value]
    column: Mapping[int, Value]


class Factors:
    """Of the matrix with this diagonal, and minus `links[i][j]` off it. Both arguments are used up.

    Raises NoValue if the precision is too low to show the sign of a pivot.
    """

    def __init__(self, diagonal: dict[int, Value], links: dict[int, dict[int, Value]]) -> None:
        self._pivots = list(_eliminated(diagonal, links))
        self._core = list(diagonal)
        limits.DENSE_SITES.check(len(self._core))
        if self._core:
            entries = [[diagonal[i] if i == j else -links[i].get(j, 0) for j in self._core] for i in self._core]
            self._matrix = fmpq_mat if all(isinstance(v, int | fmpq) for row in entries for v in row) else arb_mat
            self._inverse = _inverse(self._matrix(entries))

    def solve(self, sources: Sequence[Value], transposed: bool = False) -> list[Value]:
        """Both lists are indexed by site."""
        values = list(sources)
        for site, inverse, row, column in self._pivots:
            values[site] *= inverse
            for other, link in (row if transposed else column).items():
                values[other] += link * values[site]
        if self._core:
            given = [[values[site]] for site in self._core]
            matrix = self._matrix if all(isinstance(row[0], fmpq) for row in given) else arb_mat
            found = matrix(self._inverse.transpose() if transposed else self._inverse) * matrix(given)
            for site, value in zip(self._core, found.entries(), strict=True):
                values[site] = value
        for site, inverse, row, column in reversed(self._pivots):
            for other, link in (column if transposed else row).items():
                values[site] += inverse * link * values[other]
        return values


def _reciprocal(pivot: Value) -> Value:
    if pivot > 0:
        return 1 / pivot
    raise NotPositive if pivot <= 0 else NoValue


def _eliminated(diagonal: dict[int, Value], rows: dict[int, dict[int, Value]]) -> Iterator[_Pivot]:
    feeders: dict[int, set[int]] = {site: set() for site in rows}
    for site, row in rows.items():
        for other in row:
            feeders[other].add(site)

    def cost(site: int) -> int:
        return len(rows[site]) * len(feeders[site])

    waiting = [(cost(site), site) for site in rows]
    heapify(waiting)
    while waiting and waiting[0][0] <= _DENSE:
        listed, site = heappop(waiting)
        if site not in rows or listed != cost(site):
            continue
        row, inverse = rows.pop(site), _reciprocal(diagonal.pop(site))
        column = {other: rows[other].pop(site) for other in feeders.pop(site)}
        for target in row:
            feeders[target].remove(site)
        for source, link in column.items():
            share, own = link * inverse, rows[source]
            for target, onward in row.items():
                if target == source:
                    diagonal[source] -= share * onward
                else:
                    own[target] = own.get(target, 0) + share * onward
                    feeders[target].add(source)
        for other in row.keys() | column.keys():
            heappush(waiting, (cost(other), other))
        yield _Pivot(site, inverse, row, column)


def _inverse(matrix: Any) -> Any:
    """By the Schur complement of the first half, down to single pivots."""
    rows, half, make = matrix.tolist(), matrix.nrows() // 2, type(matrix)
    if not half:
        return make([[_reciprocal(rows[0][0])]])
    halves = slice(half), slice(half, None)
    a, b, c, d = (make([row[across] for row in rows[down]]) for down in halves for across in halves)
    first = _inverse(a)
    right, below = first * b, c * first
    second = _inverse(d - c * right)
    corner = -(right * second)
    blocks = (first - corner * below, corner), (-(second * below), second)
    return make([start + end for left, more in blocks for start, end in zip(left.tolist(), more.tolist(), strict=True)])
