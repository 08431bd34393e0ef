"""The product eigenvectors of the paper's chain, in the paper's terms: two modes, and the flows across a bond."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from zrpsym.process.arrangements import Side as Side
from zrpsym.process.eigenvectors import Vector
from zrpsym.terms.expr import ONE, ZERO, Expr
from zrpsym.zrp.rules import Bond, Hop, Rules

Sequence = Callable[[Expr], Expr]


class Jump(NamedTuple):
    """A hop on one bond, with the current conditioned on at bond 0."""

    hop: Hop
    source: Expr | None
    target: Expr | None

    @property
    def tilted_rate(self) -> Expr:
        return self.hop.rate * self.hop.tilt() if self.hop.bond == "left" else self.hop.rate


def jumps(rules: Rules, bond: Bond, left_site: Expr, right_site: Expr) -> Iterator[Jump]:
    left, right = None if bond == "left" else left_site, None if bond == "right" else right_site
    for hop in rules.on(bond):
        if hop.rate is not ZERO:
            yield Jump(hop, left, right) if hop.direction > 0 else Jump(hop, right, left)


def at(sequence: Sequence, site: Expr | None) -> Expr:
    return ONE if site is None else sequence(site)


def amplitude(vector: Vector, mode: int) -> Expr | None:
    """That of the constant mode, or of the geometric one. With equal rates there are no such two modes.

    With hops in one direction only, the second mode lives on an end site, and has no amplitude unless that is 0.
    """
    found = vector.generic
    pieces = zip(found.pieces, found.amplitudes, strict=True)
    modes, amplitudes = next(((piece.modes, own) for piece, own in pieces if piece.stretch), ((), []))
    if not modes or any(other.degree for other in modes):
        return None
    return amplitudes[mode] if mode < len(modes) else ZERO if len(set(found.forms)) == 1 else None
