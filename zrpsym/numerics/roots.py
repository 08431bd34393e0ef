"""Searches: the root of a function that changes sign once, and the first integer at which a test holds."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from flint import arb, ctx

from zrpsym.algebra.balls import NoValue, precision

_ROUGH_BITS = 1000


def first_true(test: Callable[[int], bool], low: int, high: int) -> int:
    """The least integer in low..high that passes a test which stays true once it is; high + 1 if there is none."""
    high += 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if test(middle) else (middle + 1, high)
    return low


def crossing(f: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """An enclosure of the one point between `low` and `high` where f turns from negative to positive.

    The secant method proposes it. The signs of f on either side of the proposal are what proves it.
    """
    if ctx.prec > _ROUGH_BITS:  # all but the last steps need far fewer bits
        with precision(ctx.prec // 2 + 32), suppress(NoValue):
            rough = crossing(f, low, high)
            low, high = rough.lower().max(low), rough.upper().min(high)
    guess = secant(f, low, high)
    width = (abs(guess) if guess != 0 else high - low) * arb(2) ** (12 - ctx.prec)
    for widening in range(ctx.prec.bit_length() + 2):
        left, right = (guess - width).lower().max(low), (guess + width).upper().min(high)
        if f(left) < 0 < f(right):
            return left.union(right)
        width *= arb(2) ** (4 << widening)
    raise NoValue


def secant(f: Callable[[arb], arb], low: arb, high: arb) -> arb:
    """A guess at that point, which falls back on bisection."""
    (old, before), (x, value) = (low, f(low)), (high, f(high))
    steps = [high - low] * 2
    for _ in range(4 * ctx.prec):
        proposal = (x - value.mid() * (x - old) / (value.mid() - before.mid())).mid()
        if abs(proposal - x) < abs(x) * arb(2) ** (8 - ctx.prec):
            break
        if not (low < proposal < high and abs(proposal - x) < steps[-2]):
            proposal = ((low + high) / 2).mid()
        steps.append(abs(proposal - x) / 2)
        old, before, x, value = x, value, proposal, f(proposal)
        if not (value < 0 or value > 0) or x == old:
            break
        low, high = (x, high) if value < 0 else (low, x)
    return x
