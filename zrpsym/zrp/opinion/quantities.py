"""Each name of the chain from what it means. A threshold is found as a root, and never from a formula."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from zrpsym.verdict.opinion import analysis
from zrpsym.verdict.opinion.arithmetic import NOUGHT, Undefined, Unsure, Value
from zrpsym.verdict.opinion.functions import value_of
from zrpsym.verdict.opinion.names import Surroundings
from zrpsym.verdict.opinion.solvers import root
from zrpsym.zrp.opinion.chain import Chain, Rates
from zrpsym.zrp.opinion.continuum import cross_weight


class Quantities:
    """At one place. The tables below say which method gives which name."""

    def __init__(self, place: Surroundings, rates: Rates) -> None:
        self.place, self.numbers, self.rates = place, place.numbers, rates
        self._chains: dict[Value, Chain] = {}

    def tilted(self, s: Value) -> Chain:
        if s not in self._chains:
            self._chains[s] = Chain(self.rates, value_of("exp", [s], self.numbers), self.numbers)
        return self._chains[s]

    @property
    def chain(self) -> Chain:
        return self.tilted(self.place.symbol("s"))

    def _weighted(self, weight: Fraction) -> Chain:
        return Chain(self.rates, weight, self.numbers)

    def _log(self, top: Value, bottom: Value) -> Value:
        return value_of("log", [self.numbers.quotient(top, bottom)], self.numbers)

    def _gap(self, x: Value, y: Value) -> Value:
        return self.numbers.total([x, -y])

    # The parameters, and the eigenvectors

    def asymmetry(self) -> Value:
        return self.numbers.quotient(*self.rates.bulk(1))

    def field(self) -> Value:
        return self.numbers.product([(self.rates.length + 1) / 2, self._log(*self.rates.bulk(1))])

    def reservoir(self, side: int) -> Value:
        """The fugacity at which the bulk would be in balance with that end."""
        numbers, bond, bulk = self.numbers, self.rates.left if side > 0 else self.rates.right, self.rates.bulk(1)
        if not bulk[1]:
            return numbers.quotient(bond[0], bulk[0])
        return numbers.quotient(numbers.quotient(*bond[::side]), numbers.quotient(*bulk[::side]))

    def cross_weight(self) -> Value:
        left, right, (p, q) = self.place.symbol("z_l"), self.place.symbol("z_r"), self.rates.bulk(1)
        free = self.rates._replace(
            left=(self.numbers.product([left, p]), q), right=(p, self.numbers.product([right, q]))
        )
        middle = Chain(free, self.chain.weight, self.numbers).z((self.rates.length + 1) / 2)
        return cross_weight(middle, left, right, self.field(), self.numbers)

    def flow(self) -> Value:
        beta, delta = self.rates.right
        return self._gap(self.numbers.product([beta, self.chain.x(self.rates.length)]), delta)

    def effective_rate(self, direction: int, k: Value) -> Value:
        gain = self.numbers.quotient(self.chain.y(k + direction), self.chain.y(k))
        return self.numbers.product([self.rates.bulk(1)[direction < 0], gain])

    def effective_field(self, k: Value) -> Value:
        return self._log(self.effective_rate(1, k), self.effective_rate(-1, k + 1))

    def balance(self, k: Value) -> Value:
        call = self.place.call
        steps = map(Fraction, range(self._few(k)))
        return self.numbers.product(self.numbers.quotient(call("p_", m), call("q_", m + 1)) for m in steps)

    def resistance(self, k: Value) -> Value:
        steps = map(Fraction, range(self._few(k)))
        return self.numbers.total(1 / self.numbers.product([self.place.call("p_", m), self.balance(m)]) for m in steps)

    def _few(self, k: Value) -> int:
        if not 0 <= (count := self.numbers.whole(k)) <= 50:
            raise Unsure
        return count

    # The statistics of the current

    def crossings(self, direction: int) -> Value:
        """-epsilon_0 is J_plus (w - 1) + J_minus (1/w - 1), which two values of w = e^s fix."""
        along, against = (self._weighted(Fraction(2) ** sign).eigenvalue for sign in (direction, -direction))
        return -self.numbers.total([2 * along, against]) * 2 / 3

    def affinity(self) -> Value:
        return self._log(self.crossings(1), self.crossings(-1))

    def cumulant(self, n: Value) -> Value:
        if not 1 <= (order := self.numbers.whole(n)) <= 8:
            raise Unsure
        finer = self.place.afresh()
        return -analysis.derivative(partial(finer.call, "epsilon_0"), NOUGHT, self.numbers, order)

    def typical_tilt(self, j: Value) -> Value:
        forward, backward, wanted = map(self.numbers.inexact, (self.crossings(1), self.crossings(-1), j))
        return root(lambda s: forward * (w := self.numbers.exp(s)) - backward / w - wanted, NOUGHT, self.numbers)

    def cost(self, j: Value) -> Value:
        s = self.typical_tilt(j)
        return s * self.numbers.inexact(j) + self.numbers.inexact(self.tilted(s).eigenvalue)

    # Condensation

    def unconditioned(self, k: Value) -> Value:
        return self.tilted(NOUGHT).z(k)

    def response(self, k: Value) -> Value:
        other = self._weighted(Fraction(173, 59))
        return self.numbers.quotient(self._gap(self.unconditioned(k), other.z(k)), other.eigenvalue)

    def headroom(self, k: Value) -> Value:
        return self.numbers.quotient(self._gap(self.place.symbol("z_c"), self.unconditioned(k)), self.response(k))

    def _critical(self, height: Callable[[Value], Value], start: Value = NOUGHT, direction: int = 0) -> Value:
        z_c = self.place.symbol("z_c")
        return root(lambda t: self._gap(height(t), z_c), start, self.numbers, direction)

    def critical_tilt(self, direction: int, k: Value) -> Value:
        if self.numbers.sign(self.headroom(k)) <= 0:
            raise Undefined
        return self._critical(lambda s: self.tilted(s).z(k), direction=direction)

    def first_site(self) -> Value:
        sites = list(map(Fraction, range(1, self.tilted(NOUGHT).sites + 1)))
        rooms = [self.numbers.inexact(self.headroom(k)) for k in sites]
        lowest = [k for k, room in zip(sites, rooms, strict=True) if self.numbers.is_tiny(room - min(rooms), room)]
        self.numbers.doubtful |= len(lowest) > 1
        return lowest[0]

    def right_bound(self, k: Value) -> Value:
        return self._critical(lambda s: self.tilted(s).x(k))

    def left_bound(self, k: Value, start: Value) -> Value:
        return self._critical(lambda s: self.numbers.product([self.tilted(s).y(k), start]))

    def peak(self) -> Value:
        """The profile is symmetric about its extremum."""
        z = self.chain.z
        k = root(lambda k: z(k + 0.5) - z(k - 0.5), (self.rates.length + 1) / 2, self.numbers)
        if self.numbers.sign(z(k) - z(k + 1)) < 0:
            raise Undefined
        return k

    def segment_end(self, direction: int) -> Value:
        return self._critical(self.chain.z, self.peak(), direction)


_Q = Quantities
#: Names that also have a meaning where the rates depend on the site.
ANY_CHAIN: dict[str, Callable[..., Value]] = {
    "y_": lambda of, k: of.chain.y(k),
    "x_": lambda of, k: of.chain.x(k),
    "z_": lambda of, k: of.chain.z(k),
    "epsilon_0": lambda of, s: of.tilted(s).eigenvalue,
    "j_star": lambda of, s: of.tilted(s).current,
    "b": _Q.flow,
    "J_plus": lambda of: of.crossings(1),
    "J_minus": lambda of: of.crossings(-1),
    "affinity": _Q.affinity,
    "cumulant": _Q.cumulant,
    "s_star": _Q.typical_tilt,
    "I": _Q.cost,
    "z_bar_": _Q.unconditioned,
    "tau_": _Q.response,
    "lambda_": _Q.headroom,
    "s_up": lambda of, k: of.critical_tilt(1, k),
    "s_down": lambda of, k: of.critical_tilt(-1, k),
}
UNIFORM: dict[str, Callable[..., Value]] = {
    "a": _Q.asymmetry,
    "r_": lambda of, k: of.numbers.quotient(k, of.rates.length + 1),
    "z_l": lambda of: of.reservoir(1),
    "z_r": lambda of: of.reservoir(-1),
    "nu_tilde": _Q.field,
    "Q_tilde": _Q.cross_weight,
    "A": lambda of: of.chain.amplitude("y", 0),
    "B": lambda of: of.chain.amplitude("y", 1),
    "C": lambda of: of.chain.amplitude("x", 0),
    "D": lambda of: of.chain.amplitude("x", 1),
    "p_": lambda of, k: of.effective_rate(1, k),
    "q_": lambda of, k: of.effective_rate(-1, k),
    "E_": _Q.effective_field,
    "k_c": _Q.first_site,
    "s_plus": lambda of: of.critical_tilt(1, of.first_site()),
    "s_minus": lambda of: of.critical_tilt(-1, of.first_site()),
    "s_x": _Q.right_bound,
    "s_y": _Q.left_bound,
    "k_max": _Q.peak,
    "z_max": lambda of: of.chain.z(of.peak()),
    "k_left": lambda of: of.segment_end(-1),
    "k_right": lambda of: of.segment_end(1),
}
DISORDERED: dict[str, Callable[..., Value]] = {
    "alpha": lambda of: of.rates.left[0],
    "gamma": lambda of: of.rates.left[1],
    "beta": lambda of: of.rates.right[0],
    "delta": lambda of: of.rates.right[1],
    "W_": _Q.balance,
    "R_": _Q.resistance,
}
