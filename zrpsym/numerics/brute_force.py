"""The tilted generator as a sparse matrix, built from the hopping rules with at most `cutoff` particles on a site.

This is a second route to the closed forms, so it imports nothing from the rest of zrpsym.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

Floats: TypeAlias = NDArray[np.float64]
Matrix: TypeAlias = Any  # a SciPy sparse array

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
    source: NDArray[np.intp]
    target: NDArray[np.intp]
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
    size = (cutoff + 1) ** chain.sites
    generator = _escape(jumps, size) - _gain(tilted, size)
    eigenvalue, left, right = _lowest(generator)

    effective = [j._replace(rate=j.rate * left[j.target] / left[j.source]) for j in tilted]
    stationary = _steady_state(_escape(effective, size) - _gain(effective, size))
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


def _gain(jumps: list[Jumps], size: int) -> Matrix:
    rate, target, source = (np.concatenate([getattr(j, part) for j in jumps]) for part in ("rate", "target", "source"))
    return sparse.csc_array((rate, (target, source)), shape=(size, size))


def _escape(jumps: list[Jumps], size: int) -> Matrix:
    return sparse.diags(_gain(jumps, size).sum(axis=0), format="csc")


def _factorised(matrix: Matrix) -> Any:
    """An M-matrix needs no pivoting, and without it even the smallest components keep their relative accuracy."""
    options = {"SymmetricMode": True}
    return splu(sparse.csc_matrix(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


def _lowest(generator: Matrix) -> tuple[float, Floats, Floats]:
    """Inverse iteration, shifted to the least column sum: no eigenvalue has a real part below that."""
    size = generator.shape[0]
    shift = generator.sum(axis=0).min() - 1e-3
    factors = _factorised(generator - shift * sparse.identity(size))
    left = _dominant(lambda vector: factors.solve(vector, trans="T"), size)
    right = _dominant(factors.solve, size)
    return float(left @ (generator @ right) / (left @ right)), left, right


def _dominant(apply: Callable[[Floats], Floats], size: int) -> Floats:
    vector: Floats = np.ones(size)
    for _ in range(_MAX_ITERATIONS):
        before, vector = vector, apply(vector)
        vector /= vector[0]
        if np.allclose(vector, before, rtol=_TOLERANCE, atol=0):
            return vector
    raise ArithmeticError("inverse iteration did not converge: the gap of the truncated generator is too small")


def _steady_state(generator: Matrix) -> Floats:
    """The null vector: fix the weight of the empty lattice, and solve for the others."""
    weights = np.append(1.0, _factorised(generator[1:, 1:]).solve(-generator[1:, [0]].toarray().ravel()))
    return np.asarray(weights / weights.sum())
