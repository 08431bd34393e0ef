"""The operators of the ZRP as truncated matrices, written from the paper's definitions with NumPy alone."""

from functools import reduce
from itertools import product
from math import exp

import numpy as np

RATES = {"p": 1.3, "q": 0.6, "alpha": 0.7, "beta": 1.9, "gamma": 0.4, "delta": 0.3, "s": 0.35}
U = (0.0, 1.1, 2.7, 1.6, 3.4, 2.3)
#: Entries are compared up to this occupation, which leaves room for three more particles below the cut-off.
SAFE = 2


class Matrices:
    def __init__(self, length, u=U, **rates):
        self.L, self.u = length, np.array(u)
        vars(self).update(RATES | rates)
        self.configurations = list(product(range(len(u)), repeat=length))
        self.safe = [n for n, configuration in enumerate(self.configurations) if max(configuration) <= SAFE]
        self.one = np.eye(len(self.configurations))
        self.y, self.x = self._fugacities()
        self.epsilon = self.alpha * (1 - self.y[0] * exp(self.s)) + self.delta * (1 - self.y[-1])

    def _fugacities(self):
        """From the generator of one particle, which is lost at the reservoirs."""
        walk = np.diag([self.p] * (self.L - 1), -1) + np.diag([self.q] * (self.L - 1), 1)
        first, last = np.eye(self.L)[[0, -1]]
        walk -= np.diag(walk.sum(axis=0) + self.gamma * first + self.beta * last)
        y = np.linalg.solve(-walk.T, self.gamma * exp(-self.s) * first + self.beta * last)
        return y, np.linalg.solve(-walk, self.alpha * exp(self.s) * first + self.delta * last)

    def _on(self, k, matrix):
        return reduce(np.kron, [matrix if i == k else np.eye(len(self.u)) for i in range(1, self.L + 1)])

    def up(self, k):
        return self._on(k, np.eye(len(self.u), k=-1))

    def down(self, k):
        return self._on(k, np.diag(self.u[1:], 1))

    def d(self, k):
        return self._on(k, np.diag(self.u))

    def n(self, k):
        return self._on(k, np.diag(np.arange(len(self.u))))

    def N(self, k):
        return sum((self.n(i) for i in range(1, k + 1)), 0 * self.one)

    def h(self, k, s=0.0):
        up, down, d, L = self.up, self.down, self.d, self.L
        if k == 0:
            return self.alpha * (self.one - exp(s) * up(1)) + self.gamma * (d(1) - exp(-s) * down(1))
        if k == L:
            return self.delta * (self.one - exp(-s) * up(L)) + self.beta * (d(L) - exp(s) * down(L))
        return self.p * (d(k) - exp(s) * down(k) @ up(k + 1)) + self.q * (d(k + 1) - exp(-s) * up(k) @ down(k + 1))

    def H(self, s=0.0, k=0):
        return sum(self.h(bond, s * (bond == k)) for bond in range(self.L + 1))

    def gauge(self, fugacities, weight=0):
        weights = np.cumprod([1, *self.u[1:]]) ** -weight
        return np.diag(reduce(np.kron, [z ** np.arange(len(self.u)) * weights for z in fugacities]))

    def D(self, power=1):
        return self.gauge(self.y**power)

    def Gamma(self, power=1):
        return self.gauge(self.x**power, power)

    def G(self):
        return self.D() @ self.H(self.s) @ self.D(-1) - self.epsilon * self.one

    def reversed_G(self):
        return self.D() @ self.Gamma() @ self.G().T @ self.D(-1) @ self.Gamma(-1)

    def agree(self, a, b):
        """Whether two matrices or vectors are equal away from the cut-off."""
        return np.allclose(*(side[np.ix_(*[self.safe] * side.ndim)] for side in (a, b)), rtol=1e-9, atol=1e-9)
