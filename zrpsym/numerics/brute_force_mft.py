"""The MFT action of the zero-range process, discretised on a grid and minimised numerically.

This is a second route to the closed forms, so it imports nothing from the rest of zrpsym.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from zrpsym.numerics.brute_force import Floats

_MAX_STEPS = 200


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
        logs = np.log(np.linspace(self.z_l, self.z_r, cells + 1)[1:-1])
        for _ in range(_MAX_STEPS):
            value, gradient = self._value_and_gradient(logs)
            step = self._newton_step(logs, gradient)
            if np.max(np.abs(step)) < 1e-12:
                return Minimum(value, self._profile(logs))
            while not self._value_and_gradient(logs - step)[0] <= value + 1e-13 * (1 + value):
                step /= 2
            logs = logs - step
        raise ArithmeticError("Newton's method did not find the minimum of the action")

    def _newton_step(self, logs: Floats, gradient: Floats) -> Floats:
        """With the curvatures from differences of the gradient, and all taken as positive, so that it descends."""
        hessian = np.array([self._value_and_gradient(logs + 1e-7 * unit)[1] - gradient for unit in np.eye(len(logs))])
        curvatures, axes = np.linalg.eigh(hessian / 1e-7)
        step = axes @ (gradient @ axes / np.abs(curvatures))
        return np.asarray(step / max(1, np.max(np.abs(step))))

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
