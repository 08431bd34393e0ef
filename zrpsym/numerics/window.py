"""The window of tilts in which the product solution describes the real process, as formulas that are positive there.

With bounded rates, the right eigenvector has to be summable, and so has its product with the left one, which is the
conditioned state. The left one has to be summable against the initial state.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from zrpsym.numerics.process import highest
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Expr, Infinity, Product, When, apply, limit, symbol, when
from zrpsym.terms.functions import sqrt
from zrpsym.terms.trees import substitute
from zrpsym.zrp.model import Model
from zrpsym.zrp.rules import L, k

_z_c, _z_init, _nu = map(symbol, ("z_c", "z_init", "nu"))


class Margin(NamedTuple):
    """`value` is written in the model's names. `failure` says what is wrong where it is not positive."""

    failure: str
    value: Expr


def of_model(model: Model, with_start: bool, by_lattice: bool = True) -> list[Margin]:
    """`with_start` is for a product state of fugacity z_init; otherwise the lattice starts empty."""
    below = _on_chain if not model.case.process else _at_highest if by_lattice else _at_every_site
    parts = [("z_k", "z_", ONE), ("x_k", "x_", ONE), *[("y_k z_init", "y_", _z_init)] * with_start]
    margins = [
        Margin(f"{label} >= z_c at some site", value) for label, name, weight in parts for value in below(name, weight)
    ]
    return margins + [Margin("z_init >= z_c", _z_c - _z_init)] * with_start


def _at_highest(name: str, weight: Expr) -> list[Expr]:
    return [_z_c - weight * highest(name)]


def _at_every_site(name: str, weight: Expr) -> list[Expr]:
    return [Product(when(_z_c - weight * apply(name, k), 1, 0), k, ONE, L)]


def _on_chain(name: str, weight: Expr) -> list[Expr]:
    """x_k and y_k are monotone. So is z_bar_k, and z_k is highest at an end or at the site that condenses first."""
    first = _z_c - apply("z_", symbol("k_c"))
    for test in (symbol("J_plus") + symbol("J_minus"), *(_z_c - apply("z_bar_", end) for end in (ONE, L))):
        first = when(test, first, ONE)
    return [*(_z_c - weight * apply(name, end) for end in (ONE, L)), *[first] * (name == "z_")]


def of_profile() -> list[Margin]:
    """The optimal profile obeys z''' = 4 nu^2 z', so its slope and curvature at 0 give the height of its one peak."""
    height, slope, curvature = (apply("z_star", ZERO, order=order) for order in range(3))
    peak = height + slope**2 / (sqrt(curvature**2 - (2 * _nu * slope) ** 2) - curvature)
    inside = when(slope, when(-apply("z_star", ONE, order=1), _z_c - peak, ONE), ONE)
    return [Margin("z_star >= z_c at some x", value) for value in (_z_c - symbol("z_l"), _z_c - symbol("z_r"), inside)]


def at_tilts(margin: Expr, tilts: Mapping[str, Expr]) -> Expr:
    """A tilt may be infinite, in some of its branches or in all. The margin then is its limit."""
    for name, tilt in tilts.items():
        if tilt in (INFINITY, -INFINITY):
            others = {other: value for other, value in tilts.items() if other != name}
            return limit(at_tilts(margin, others), symbol(name), tilt)
        if isinstance(tilt, When) and tilt.has(Infinity):
            return when(tilt.test, *(at_tilts(margin, {**tilts, name: branch}) for branch in tilt.args[1:]))
    return substitute(margin, tilts)
