"""The tilted generator as a block matrix, built from the hopping rules with at most `cutoff` particles on a site.

This is a second route to the closed forms, so it imports nothing from the rest of zrpsym.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Places: TypeAlias = NDArray[np.intp]

_MAX_ITERATIONS = 5000
_TOLERANCE = 1e-13


@dataclass(frozen=True)
class Chain:
    """The rates across bonds 0..L: (alpha, p, ..., p, beta) to the right, (gamma, q, ..., q, delta) to the left."""

    rightward: Sequence[float]
    leftward: Sequence[float]
    u: Callable[[int], float]

    @property
    def sites(self) -> int:
        return len(self.rightward) - 1


class Jumps(NamedTuple):
    """All jumps across one bond in one direction, as parallel arrays over the configurations that allow them."""

    bond: int
    direction: int
    source: Places
    target: Places
    rate: Floats


@dataclass(frozen=True)
class Solution:
    """The arrays have one axis a site. Both eigenvectors are 1 on the empty lattice."""

    eigenvalue: float
    left: Floats
    right: Floats
    stationary: Floats  # of the effective process
    currents: Floats  # of the effective process, across each bond


def solve(chain: Chain, s: float, cutoff: int, bond: int = 0) -> Solution:
    """The lowest eigenpair of the generator tilted on `bond`, and the steady state of its Doob transform."""
    shape = (cutoff + 1,) * chain.sites
    jumps = list(_jumps(chain, cutoff))
    tilted = [j._replace(rate=j.rate * np.exp(s * j.direction)) if j.bond == bond else j for j in jumps]
    eigenvalue, left, right = _lowest(jumps, tilted, shape)

    effective = [j._replace(rate=j.rate * left[j.target] / left[j.source]) for j in tilted]
    stationary = _lowest(effective, effective, shape)[2]
    stationary /= stationary.sum()
    currents = np.zeros(chain.sites + 1)
    for j in effective:
        currents[j.bond] += j.direction * (j.rate @ stationary[j.source])
    return Solution(eigenvalue, left.reshape(shape), right.reshape(shape), stationary.reshape(shape), currents)


def _jumps(chain: Chain, cutoff: int) -> Iterator[Jumps]:
    """A jump onto a full site does not happen, so the truncated process still conserves probability."""
    shape = (cutoff + 1,) * chain.sites
    before = np.indices(shape).reshape(chain.sites, -1)
    u = np.array([0.0, *map(chain.u, range(1, cutoff + 1))])
    for bond in range(chain.sites + 1):
        for origin, goal, rates in ((bond, bond + 1, chain.rightward), (bond + 1, bond, chain.leftward)):
            after, rate = before.copy(), np.full(before.shape[1], float(rates[bond]))
            if 1 <= origin <= chain.sites:
                after[origin - 1] -= 1
                rate *= u[before[origin - 1]]
            if 1 <= goal <= chain.sites:
                after[goal - 1] += 1
            source = np.flatnonzero((rate > 0) & (after <= cutoff).all(axis=0))
            target = np.asarray(np.ravel_multi_index(tuple(after[:, source]), shape))
            yield Jumps(bond, goal - origin, source, target, rate[source])


def _lowest(escapes: list[Jumps], gains: list[Jumps], shape: tuple[int, ...]) -> tuple[float, Floats, Floats]:
    """Inverse iteration, shifted to the least column sum: no eigenvalue has a real part below that."""
    size = math.prod(shape)
    lost, gained = (sum(np.bincount(j.source, j.rate, size) for j in jumps) for jumps in (escapes, gains))
    shift = np.min(lost - gained) - 1e-3
    everywhere = np.arange(size)
    entries = [(everywhere, everywhere, lost - shift), *((j.target, j.source, -j.rate) for j in gains)]
    rows, columns, values = map(np.concatenate, zip(*entries, strict=True))
    factors = _factorised(rows, columns, values, shape)
    left, right = _dominant(factors.transposed().solve, size), _dominant(factors.solve, size)
    return float(shift + left @ right / (left @ factors.solve(right))), left, right


class _Factors(NamedTuple):
    """Block LU. `below[i]` and `above[i]` link blocks i and i + 1, and are multiplied by the inverse of pivot i."""

    below: list[Floats]
    inverses: list[Floats]
    above: list[Floats]
    blocks: list[Places]

    def transposed(self) -> _Factors:
        above, inverses, below = ([block.T for block in band] for band in (self.below, self.inverses, self.above))
        return _Factors(below, inverses, above, self.blocks)

    def solve(self, vector: Floats) -> Floats:
        parts, result = [vector[block] for block in self.blocks], np.empty_like(vector)
        for i, below in enumerate(self.below):
            parts[i + 1] -= below @ parts[i]
        parts = [inverse @ part for inverse, part in zip(self.inverses, parts, strict=True)]
        for i in reversed(range(len(self.above))):
            parts[i] -= self.above[i] @ parts[i + 1]
        result[np.concatenate(self.blocks)] = np.concatenate(parts)
        return result


def _factorised(rows: Places, columns: Places, values: Floats, shape: tuple[int, ...]) -> _Factors:
    """A jump changes the number of particles by at most one, so the matrix is tridiagonal in blocks of equal number.

    It is an M-matrix, and so elimination keeps the relative accuracy of even the smallest components.
    """
    total = np.indices(shape).sum(axis=0).ravel()
    blocks = [np.flatnonzero(total == count) for count in range(total[-1] + 1)]

    def block(i: int, j: int) -> Floats:
        inside, matrix = (total[rows] == i) & (total[columns] == j), np.zeros((len(blocks[i]), len(blocks[j])))
        at = blocks[i].searchsorted(rows[inside]), blocks[j].searchsorted(columns[inside])
        np.add.at(matrix, at, values[inside])
        return matrix

    factors = _Factors([], [np.linalg.inv(block(0, 0))], [], blocks)
    for i in range(len(blocks) - 1):
        below = block(i + 1, i)
        factors.below.append(below @ factors.inverses[i])
        factors.above.append(factors.inverses[i] @ block(i, i + 1))
        factors.inverses.append(np.linalg.inv(block(i + 1, i + 1) - below @ factors.above[i]))
    return factors


def _dominant(apply: Callable[[Floats], Floats], size: int) -> Floats:
    vector: Floats = np.ones(size)
    for _ in range(_MAX_ITERATIONS):
        before, vector = vector, apply(vector)
        vector /= vector[0]
        if np.allclose(vector, before, rtol=_TOLERANCE, atol=0):
            return vector
    raise ArithmeticError("inverse iteration did not converge: the gap of the truncated generator is too small")
