"""The tilted generator of any hops as a matrix, with at most `cutoff` particles on the whole lattice.

This is a second route to the product solution, so it imports nothing from the rest of zrpsym.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations_with_replacement
from math import exp
from typing import NamedTuple

import numpy as np


class Move(NamedTuple):
    """Sites are counted from 1, and 0 is the reservoir."""

    source: int
    target: int
    rate: float
    tilt: float


class Lowest(NamedTuple):
    """`y` and `x` are read off the configurations with one particle, for the sites from 1."""

    eigenvalue: float
    y: list[float]
    x: list[float]


def lowest(moves: Sequence[Move], sites: int, u: Callable[[int], float], cutoff: int) -> Lowest:
    """No particle enters a full lattice, so the truncated process still conserves probability."""
    places = range(1, sites + 1)
    states = [state for count in range(cutoff + 1) for state in combinations_with_replacement(places, count)]
    position = {state: n for n, state in enumerate(states)}
    generator = np.zeros((len(states), len(states)))
    for state, n in position.items():
        occupation = Counter(state)
        for source, target, rate, tilt in moves:
            if occupation[source] if source else len(state) < cutoff:
                after = occupation - Counter([source]) + Counter([target] if target else [])
                frequency = rate * (u(occupation[source]) if source else 1)
                generator[n, n] += frequency
                generator[position[tuple(sorted(after.elements()))], n] -= frequency * exp(tilt)
    (value, right), (_, left) = (_lowest_pair(matrix) for matrix in (generator, generator.T))
    return Lowest(value, left[1 : sites + 1], [u(1) * component for component in right[1 : sites + 1]])


def _lowest_pair(matrix: np.ndarray) -> tuple[float, list[float]]:
    values, vectors = np.linalg.eig(matrix)
    n = np.argmin(values.real)
    return float(values[n].real), list((vectors[:, n] / vectors[0, n]).real)
