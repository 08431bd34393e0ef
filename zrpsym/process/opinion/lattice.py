"""A lattice of a given size with given rates, and its product eigenvectors by a linear solve."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from zrpsym.verdict.opinion.arithmetic import NOUGHT, UNIT, Arithmetic, Value
from zrpsym.verdict.opinion.solvers import solve

MOST_SITES = 40


class Jump(NamedTuple):
    """Sites are counted from 1, and None is a reservoir. `weight` is e to the tilt."""

    source: int | None
    target: int | None
    rate: Value
    weight: Value = UNIT


class Lattice:
    def __init__(self, sites: int, jumps: Sequence[Jump], numbers: Arithmetic) -> None:
        self.sites, self.jumps, self.numbers = sites, [jump for jump in jumps if jump.rate], numbers

    @cached_property
    def y(self) -> dict[int | None, Value]:
        return self._balanced(forward=True)

    @cached_property
    def x(self) -> dict[int | None, Value]:
        return self._balanced(forward=False)

    @cached_property
    def eigenvalue(self) -> Value:
        """The component of <Y|H on the empty lattice."""
        total, product = self.numbers.total, self.numbers.product
        injections = (jump for jump in self.jumps if jump.source is None)
        return total(product([jump.rate, 1 - product([jump.weight, self.y[jump.target]])]) for jump in injections)

    def _balanced(self, forward: bool) -> dict[int | None, Value]:
        """At each site, what leaves equals the weighted jumps: those out of it for y, and those into it for x."""
        numbers = self.numbers
        numbers.effort.spend(2 * len(self.jumps))
        rows: dict[int | None, dict[int | None, Value]] = {site: {} for site in range(1, self.sites + 1)}
        for source, target, rate, weight in self.jumps:
            here, there = (source, target) if forward else (target, source)
            for site, unknown, value in ((source, source, -rate), (here, there, numbers.product([rate, weight]))):
                if site is not None:
                    rows[site][unknown] = numbers.total([rows[site].get(unknown, NOUGHT), value])
        return {None: UNIT} | solve(rows.values(), numbers)
