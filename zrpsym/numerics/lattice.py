"""The product eigenvectors of a process on one lattice, at one point, with their derivatives in the parameters."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cache, cached_property, lru_cache
from itertools import product
from math import comb, prod
from operator import mul

from flint import arb, ctx, fmpq

from zrpsym.algebra.balls import NoValue, Point, Value
from zrpsym.algebra.derivative import derivative
from zrpsym.numerics.digits import Undefined
from zrpsym.numerics.elimination import Factors, NotPositive
from zrpsym.process import hops
from zrpsym.process.hops import RESERVOIR, Jump, Process, k
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import ZERO, Expr

#: How often a quantity is differentiated in each of the process's `inputs`.
Orders = tuple[int, ...]
#: Fractions are kept on a few sites, and on more once balls have failed to tell a value from 0.
_EXACT_SITES, _EXACT_BITS, _MOST_EXACT_SITES = 40, 1000, 1000
_NOUGHT, _UNIT = fmpq(0), fmpq(1)


class PastPole(Undefined):
    """The eigenvectors are not positive."""


class Lattice:
    """Site 0 is the reservoir. Raises Undefined where there is no positive solution."""

    def __init__(self, process: Process, values: Mapping[str, Value]) -> None:
        self.process, self._values = process, values
        places = {name: int(values[name].p) for name in process.integers}
        self.size, self.flat = process.size(places), (0,) * len(process.inputs)
        is_exact = self.size <= (_MOST_EXACT_SITES if ctx.prec > _EXACT_BITS else _EXACT_SITES)
        self._kept = (lambda value: value) if is_exact else arb
        self._point = cache(lambda at: Point({**values, k.value: fmpq(at)}))
        self._value, self.vector = cache(self._evaluated), cache(self._vector)
        self._all = process.jumps(places)
        self.jumps = [jump for jump in self._all if self._happens(jump)]
        self._factors = self._factorised(self.jumps)

    def _evaluated(self, expr: Expr, at: int) -> Value:
        return self._kept(self._point(at).value(expr))

    def _of(self, expr: Expr, jump: Jump, orders: Orders = ()) -> Value:
        slope = _differentiated(expr, self.process.inputs, orders) if any(orders) else expr
        return self._value(slope, jump.at if k.value in slope.symbols else 0)

    def _happens(self, jump: Jump) -> bool:
        rate = self._of(jump.hop.rate, jump)
        if rate < 0:
            raise Undefined(f"the rate {plain(jump.rate)} is negative here")
        if not (rate > 0 or rate == 0):
            raise NoValue
        return bool(rate > 0)

    def _factorised(self, jumps: list[Jump]) -> Factors:
        try:
            self.process.require_open(jumps, self.size, ", so there is no unique solution")
        except hops.Undefined as cause:
            raise Undefined(str(cause)) from None
        sites = range(1, self.size + 1)
        diagonal, links = dict.fromkeys(sites, _NOUGHT), {site: dict[int, Value]() for site in sites}
        for jump in (jump for jump in jumps if jump.source):
            diagonal[jump.source] += self._of(jump.hop.rate, jump)
            weight = self._of(jump.hop.weight, jump)
            if jump.target == jump.source:
                diagonal[jump.source] -= weight
            elif jump.target:
                links[jump.source][jump.target] = links[jump.source].get(jump.target, 0) + weight
        try:
            return Factors(diagonal, links)
        except NotPositive:
            raise PastPole(
                "there is no product solution here: the tilt is at or past a pole, where y_k stops being positive"
            ) from None

    # The vectors

    def _excess(self, jump: Jump) -> Value:
        """The weight less the rate. It is exactly 0 with no tilt, and accurate with a small one."""
        tilt = _NOUGHT if jump.hop.tilt is ZERO else self._of(jump.hop.tilt, jump)
        return _NOUGHT if tilt == 0 else self._of(jump.hop.rate, jump) * arb(tilt).expm1()

    @cached_property
    def _rise(self) -> list[Value]:
        """y - 1."""
        sources = [_NOUGHT] * (self.size + 1)
        for jump in (jump for jump in self._all if jump.source):
            sources[jump.source] += self._excess(jump)
        return self._factors.solve(sources)

    def _vector(self, side: str, orders: Orders) -> list[Value]:
        """The balance of each site is differentiated by Leibniz's rule, and solved for its highest derivative."""
        sources = [_NOUGHT] * (self.size + 1)
        if not any(orders) and side == "y_":
            return [1 + rise for rise in self._rise]
        if not any(orders):
            for jump in (jump for jump in self._all if not jump.source):
                sources[jump.target] += self._of(jump.hop.weight, jump)
        for times, own, rest in _shares(orders):
            lower = self.vector(side, rest) if any(own) else []
            for jump in self._all if lower else ():
                here, there = jump[:2] if side == "y_" else jump[1::-1]
                sources[here] += times * self._of(jump.hop.weight, jump, own) * lower[there]
                sources[jump.source] -= times * self._of(jump.hop.rate, jump, own) * lower[jump.source]
        sources[RESERVOIR] = _NOUGHT if any(orders) else _UNIT
        return self._factors.solve(sources, transposed=side == "x_")

    def profile(self, name: str) -> list[Value]:
        """x_k, y_k or z_k, for k from 1."""
        if name == "z_":
            return list(map(mul, self.profile("x_"), self.profile("y_")))
        return self.vector(name, self.flat)[1:]

    def eigenvalue(self, orders: Orders) -> Value:
        entering = [jump for jump in self._all if not jump.source]
        if not any(orders):
            gains = (self._excess(j) + self._of(j.hop.weight, j) * self._rise[j.target] for j in entering)
            return -sum(gains, _NOUGHT)
        total = sum((self._of(jump.hop.rate, jump, orders) for jump in entering), _NOUGHT)
        for times, own, rest in _shares(orders):
            y = self.vector("y_", rest)
            total -= times * sum(self._of(jump.hop.weight, jump, own) * y[jump.target] for jump in entering)
        return total

    # The bonds

    @cached_property
    def _leaving(self) -> dict[int, dict[int, list[Jump]]]:
        found: dict[int, dict[int, list[Jump]]] = {site: {} for site in range(self.size + 1)}
        for jump in self._all:
            found[jump.source].setdefault(jump.target, []).append(jump)
        return found

    def weight(self, source: int, target: int, orders: Orders, step: int = 0) -> Value:
        """The entry of the tilted generator between two sites; with a `step`, of the hops of that length alone."""
        jumps = (jump for jump in self._leaving[source].get(target, ()) if not step or jump.hop.step == step)
        return sum((self._of(jump.hop.weight, jump, orders) for jump in jumps), _NOUGHT)

    def imbalance(self, site: int) -> Value:
        x, y = (self.vector(side, self.flat) for side in ("x_", "y_"))
        jumps = [*self._leaving[RESERVOIR].get(site, ()), *(j for own in self._leaving[site].values() for j in own)]
        flows = (
            self.weight(a, b, self.flat) * x[a] * y[b] - self.weight(b, a, self.flat) * x[b] * y[a]
            for a, b, *_ in jumps
        )
        return sum((flow * flow for flow in flows), _NOUGHT)


def _shares(orders: Orders) -> Iterator[tuple[int, Orders, Orders]]:
    """The ways to share the derivatives between two factors, each with how often it arises."""
    for own in product(*(range(order + 1) for order in orders)):
        yield prod(map(comb, orders, own)), own, tuple(order - part for order, part in zip(orders, own, strict=True))


@lru_cache(maxsize=4096)
def _differentiated(expr: Expr, names: tuple[str, ...], orders: Orders) -> Expr:
    for name, order in zip(names, orders, strict=True):
        for _ in range(order):
            expr = derivative(expr, name)
    return expr
