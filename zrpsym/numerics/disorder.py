"""A chain with site-dependent rates, evaluated in O(L) steps with guaranteed digits.

The forms are those of `zrpsym.zrp.disorder` with their denominators multiplied out. What remains are sums of products
of rates, with no subtraction, so nothing cancels and any rate may be zero.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

from flint import arb, fmpq, fmpz

from zrpsym import limits
from zrpsym.algebra.balls import precision
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import bits_for, to_mpmath
from zrpsym.numerics.inputs import exact
from zrpsym.terms.expr import Number

_GUARD_BITS = 8


@dataclass(frozen=True)
class DisorderedChain:
    """mpmath numbers. `y`, `x` and `z` hold sites 1 to L, so that site k is at index k - 1."""

    epsilon_0: Any
    j_star: Any
    J_plus: Any
    J_minus: Any
    y: tuple[Any, ...]
    x: tuple[Any, ...]
    z: tuple[Any, ...]


def disordered_chain(
    p: Iterable[Any], q: Iterable[Any], *, alpha: Any, beta: Any, gamma: Any, delta: Any, s: Any = 0, digits: int = 15
) -> DisorderedChain:
    """The product eigenvectors, the eigenvalue and the current of a chain of len(p) + 1 sites.

    `p` and `q` list the rates to the right and to the left across each inner bond: p_1..p_{L-1} and q_2..q_L.
    Every input is exact, and every result has a relative error below 10^-digits; one that is zero is exactly so.
    """
    bits = bits_for(digits) + _GUARD_BITS
    inner_right, inner_left = _rates("p", p), _rates("q", q)
    if len(inner_right) != len(inner_left):
        raise ZrpsymError(
            f"p and q need one rate for each inner bond, but have {len(inner_right)} and {len(inner_left)}"
        )
    rightward = [_rate("alpha", alpha), *inner_right, _rate("beta", beta)]
    leftward = [_rate("gamma", gamma), *inner_left, _rate("delta", delta)]
    tilt, extra = _rational("s", s), 32 + 2 * len(rightward).bit_length()
    while True:
        limits.NUMBER_SIZE.check(extra)
        with precision(bits + extra):
            scalars, profiles = _enclosures(rightward, leftward, tilt)
        if all(_is_accurate(ball, bits) for part in (scalars, *profiles) for ball in part):
            y, x, z = (tuple(map(to_mpmath, profile)) for profile in profiles)
            epsilon_0, j_star, forward, backward = map(to_mpmath, scalars)
            return DisorderedChain(epsilon_0, j_star, forward, backward, y, x, z)
        extra *= 4


def _rates(name: str, values: Iterable[Any]) -> list[fmpq]:
    if isinstance(values, str | bytes | Mapping | Set) or not isinstance(values, Iterable):
        raise ZrpsymError(f"{name} must be a list of rates, one for each inner bond")
    rates = []
    for index, value in enumerate(values):
        limits.SWEEP_SIZE.check(index)
        rates.append(_rate(f"{name}[{index}]", value))
    return rates


def _rate(name: str, value: Any) -> fmpq:
    rate = _rational(name, value)
    if rate < 0:
        raise ZrpsymError(f"the rate {name} is negative")
    return rate


def _rational(name: str, value: Any) -> fmpq:
    plain_float = isinstance(value, float) and math.isfinite(value)  # spared the reader, as lists of them are long
    given = exact(name, Fraction(str(value)) if plain_float else value)
    if not isinstance(given, Number):
        raise ZrpsymError(f"{name} must be a rational number, such as 0.25 or 1/3")
    return fmpq(given.value.numerator, given.value.denominator)


def _is_accurate(ball: arb, bits: int) -> bool:
    return bool(ball.is_finite() and (ball.is_exact() or ball.rel_accuracy_bits() >= bits))


class _Side(NamedTuple):
    """Over the bonds between a reservoir and each site, counted from that reservoir."""

    inward: list[arb]  # the product of the rates away from the reservoir
    outward: list[arb]  # the product of the rates towards it
    broken: list[arb]  # the sum, over one bond left out, of outward rates before it times inward rates after it


def _side(inward_rates: Sequence[fmpq], outward_rates: Sequence[fmpq]) -> _Side:
    inward, outward = (list(accumulate(rates, mul, initial=arb(1))) for rates in (inward_rates, outward_rates))
    broken = [arb(0)]
    for rate, product in zip(inward_rates, outward, strict=False):
        broken.append(broken[-1] * rate + product)
    return _Side(inward, outward, broken)


def _enclosures(rightward: list[fmpq], leftward: list[fmpq], s: fmpq) -> tuple[list[arb], list[list[arb]]]:
    """[epsilon_0, j_star, J_plus, J_minus] and [y, x, z], at the working precision."""
    left, right = _side(rightward, leftward), _side(leftward[::-1], rightward[::-1])
    total = left.broken[-1]
    if total.is_zero():
        raise ZrpsymError(_trap(rightward, leftward))
    up, down = arb(s).exp(), arb(-s).exp()
    y, x = [], []
    for k in range(1, len(rightward)):
        near, far = left.broken[k] / total, right.broken[-1 - k] / total
        y.append(near * right.outward[-1 - k] + down * left.outward[k] * far)
        x.append(near * right.inward[-1 - k] + up * left.inward[k] * far)
    forward, backward = left.inward[-1] / total, left.outward[-1] / total
    drift = forward - backward
    if drift.contains(0):
        drift = _exact_difference(rightward, leftward) / total
    gained, lost = arb(s).expm1(), arb(-s).expm1()
    near_zero = abs(s) < 1  # there the typical current is split off, as it may be exactly zero
    epsilon_0 = -gained * (drift - backward * lost if near_zero else forward - backward * down)
    j_star = drift + forward * gained - backward * lost if near_zero else forward * up - backward * down
    return [epsilon_0, j_star, forward, backward], [y, x, list(map(mul, x, y))]


def _exact_difference(first: list[fmpq], second: list[fmpq]) -> arb:
    """The difference of two products, which in equilibrium is zero."""
    (a, b), (c, d) = ((_product([r.p for r in rates]), _product([r.q for r in rates])) for rates in (first, second))
    return arb(a * d - c * b) / (b * d)


def _product(factors: list[fmpz]) -> fmpz:
    """In halves, which keeps the cost close to linear."""
    middle = len(factors) // 2
    return _product(factors[:middle]) * _product(factors[middle:]) if middle else factors[0]


def _trap(rightward: list[fmpq], leftward: list[fmpq]) -> str:
    """The denominator vanishes only where a bond closed to the left comes before one closed to the right."""
    first = leftward.index(fmpq(0)) + 1
    last = rightward.index(fmpq(0), first)
    where = f"site {first}" if first == last else f"sites {first} to {last}"
    return f"no particle can leave {where}, so there is no unique solution"
