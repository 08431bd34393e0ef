"""The MFT action of the zero-range process, discretised on a grid and minimised numerically.

This is a second route to the closed forms, so it imports nothing from the rest of zrpsym.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import optimize

from zrpsym.numerics.brute_force import Floats


class Minimum(NamedTuple):
    action: float
    profile: Floats  # the fugacity at x = 0, 1/cells, ..., 1


@dataclass(frozen=True)
class Action:
    """The integral of (j + z'/2 - nu z)^2 / (2 z) by the midpoint rule, with z fixed at both ends."""

    z_l: float
    z_r: float
    nu: float
    j: float

    def minimum(self, cells: int) -> Minimum:
        """Descend from the straight profile. The unknowns are the logarithms of the inner values, which keeps z > 0."""
        start = np.log(np.linspace(self.z_l, self.z_r, cells + 1)[1:-1])
        rough = optimize.minimize(self._value_and_gradient, start, jac=True, method="L-BFGS-B").x
        # Near a minimum the action is flat to rounding, while its gradient still shows the way.
        best = optimize.root(lambda logs: self._value_and_gradient(logs)[1], rough, tol=1e-13).x
        return Minimum(self._value_and_gradient(best)[0], self._profile(best))

    def _profile(self, logs: Floats) -> Floats:
        return np.concatenate([[self.z_l], np.exp(logs), [self.z_r]])

    def _value_and_gradient(self, logs: Floats) -> tuple[float, Floats]:
        z = self._profile(logs)
        width = 1 / (len(z) - 1)
        middle, slope = (z[1:] + z[:-1]) / 2, np.diff(z) / width
        field = (self.j + slope / 2 - self.nu * middle) / middle
        by_middle, by_slope = -self.nu * field - field**2 / 2, field / 2
        gradient = width * (by_middle[1:] + by_middle[:-1]) / 2 - np.diff(by_slope)
        return float(width * np.sum(middle * field**2) / 2), gradient * z[1:-1]
