"""Beyond the paper: the generating function of one site with a constant rate, from the spectrum of its generator.

The occupation is a tilted walk on n >= 0. Away from n = 0, each y^n is a left eigenvector, and its eigenvalue is convex
in y. The wall at n = 0 admits one y, summing over the final state has a pole at y = 1, a geometric initial state has
one at z_c/z_init, and the least eigenvalue is the edge of the band. The largest of those that contribute wins.
"""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.process.hops import RESERVOIR, L, Process
from zrpsym.terms.expr import ONE, Expr, add, symbol, when
from zrpsym.terms.functions import sqrt

PHASES = ("isolated eigenvalue", "pile-up", "band edge", "initial state")
z_c, z_init = symbol("z_c"), symbol("z_init")


class Walk(NamedTuple):
    """The tilted weights of a step, and the plain rates. The constant rate u(n) is z_c."""

    up: Expr
    down: Expr
    inflow: Expr
    outflow: Expr

    def eigenvalue(self, y: Expr) -> Expr:
        return self.up * y + self.down / y - self.inflow - self.outflow

    @property
    def wall(self) -> Expr:
        """The y whose eigenvalue is the same at n = 0, where the two terms for leaving are missing."""
        return self.down / self.outflow

    def phases(self) -> list[Expr]:
        """The generating function in each of PHASES."""
        edge = 2 * sqrt(self.up * self.down) - self.inflow - self.outflow
        return [self.eigenvalue(self.wall), self.eigenvalue(ONE), edge, self.eigenvalue(z_c / z_init)]

    def chosen(self, values: list[Expr], with_start: bool) -> Expr:
        """Of a value for each phase, the one that holds. Without a start at fugacity z_init, the site starts empty."""
        (isolated, pile_up, edge, initial), (up, down, *_), wall = values, self, self.wall
        # A pole counts on its own side of the edge at y^2 = down/up: above for y = 1, and below for the others.
        rising = when(up * wall - down, pile_up, isolated)
        if with_start:
            isolated = when(wall * z_init - z_c, initial, isolated)
            edge = when(down * z_init**2 - up * z_c**2, initial, edge)
        return when(up - down, rising, when(down - up * wall**2, isolated, edge))


def walk_of(process: Process) -> Walk | None:
    """That of a process on a lattice of one site, if all its hops enter or leave."""
    if set(process.integers) - {L.value} or process.size({L.value: 1}) != 1:
        return None
    jumps = process.jumps({L.value: 1})
    entering = [jump for jump in jumps if jump.source == RESERVOIR != jump.target]
    leaving = [jump for jump in jumps if jump.target == RESERVOIR != jump.source]
    if not leaving or len(entering) + len(leaving) < len(jumps):
        return None
    up, down = (add(j.hop._replace(rate=j.rate, tilt=j.tilt).weight for j in way) for way in (entering, leaving))
    return Walk(up, z_c * down, add(jump.rate for jump in entering), z_c * add(jump.rate for jump in leaving))
