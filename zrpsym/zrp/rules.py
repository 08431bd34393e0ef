"""The paper's chain, bond by bond, as its process file gives it. Everything microscopic is derived from that."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from zrpsym.process.file import example
from zrpsym.process.hops import Jump, Process
from zrpsym.terms.expr import ONE, Expr, symbol
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute

L, k, s = symbol("L"), symbol("k"), symbol("s")
p, q = symbol("p"), symbol("q")
alpha, beta, gamma, delta = symbol("alpha"), symbol("beta"), symbol("gamma"), symbol("delta")

#: Bond 0, any of the bonds 1..L-1, and bond L.
Bond = Literal["left", "bulk", "right"]


class Hop(NamedTuple):
    """A jump across a bond, to the right (+1) or to the left (-1).

    It happens at `rate` times u(n) of the site that the particle leaves, or at `rate` if it leaves a reservoir.
    """

    bond: Bond
    direction: int
    rate: Expr

    def ends(self, bond: Expr) -> tuple[Expr | None, Expr | None]:
        """The sites of departure and arrival, on the bond with that number. None is a reservoir."""
        left = None if self.bond == "left" else bond
        right = None if self.bond == "right" else ONE if self.bond == "left" else bond + 1
        return (left, right) if self.direction > 0 else (right, left)

    def tilt(self) -> Expr:
        """The weight of the jump where its bond is the one conditioned on."""
        return exp(s if self.direction > 0 else -s)


class Rules(NamedTuple):
    hops: tuple[Hop, ...]

    def on(self, bond: Bond) -> list[Hop]:
        return [hop for hop in self.hops if hop.bond == bond]

    def hop(self, bond: Bond, direction: int) -> Hop:
        return next(hop for hop in self.on(bond) if hop.direction == direction)

    def substitute(self, values: Mapping[str, Expr]) -> Rules:
        return Rules(tuple(hop._replace(rate=substitute(hop.rate, values)) for hop in self.hops))

    def process(self) -> Process:
        """The chain with these rates. A hop whose rate is zero is left out."""
        hops = (_CHAIN_HOPS[hop.bond, hop.direction]._replace(rate=hop.rate) for hop in self.hops)
        return replace(_CHAIN, hops=tuple(hops)).substitute({})


def _kind(jump: Jump) -> tuple[Bond, int]:
    """On a lattice of two sites."""
    bonds: dict[int, Bond] = {1: "left", 2: "right", 3: "bulk"}
    rightward = jump[:2] in ((0, 1), (1, 2), (2, 0))
    return bonds[jump.source + jump.target], 1 if rightward else -1


_CHAIN = example("paper")
_CHAIN_HOPS = {_kind(jump): jump.hop for jump in _CHAIN.jumps({"L": 2})}
ZRP = Rules(tuple(Hop(*kind, hop.rate) for kind, hop in _CHAIN_HOPS.items()))
