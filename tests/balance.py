"""The balance equations of the product vectors, solved as a plain linear system by mpmath. Uses nothing of zrpsym."""

from fractions import Fraction
from typing import NamedTuple

import mpmath


def real(value):
    if isinstance(value, str | Fraction):
        value = Fraction(value)
        return mpmath.mpf(value.numerator) / value.denominator
    return mpmath.mpf(value)


class Balanced(NamedTuple):
    y: list
    x: list
    z: list
    epsilon_0: object
    j_star: object


def balanced(rightward, leftward, s):
    """The rates are those across bonds 0..L. Works at mpmath's current precision."""
    right, left, tilt = list(map(real, rightward)), list(map(real, leftward)), mpmath.exp(real(s))
    sites = len(right) - 1
    hops, exits, entries = mpmath.zeros(sites), mpmath.zeros(sites, 1), mpmath.zeros(sites, 1)
    for k in range(sites):
        hops[k, k] = right[k + 1] + left[k]
        if k:
            hops[k - 1, k], hops[k, k - 1] = -right[k], -left[k]
    exits[0], entries[0] = left[0] / tilt, right[0] * tilt
    exits[sites - 1] += right[-1]
    entries[sites - 1] += left[-1]
    y, x = list(mpmath.lu_solve(hops, exits)), list(mpmath.lu_solve(hops.T, entries))
    epsilon_0 = right[0] * (1 - tilt * y[0]) + left[-1] * (1 - y[-1])
    return Balanced(y, x, [a * b for a, b in zip(x, y, strict=True)], epsilon_0, right[-1] * x[-1] - left[-1] * y[-1])
