"""The optimal profile of MFT, as the product of two fields that solve linear equations (the Cole-Hopf transform).

y''/2 + nu y' = 0 from e^-s to 1, and x''/2 - nu x' = 0 from z_l e^s to z_r. The solved model does not go this way.
"""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.verdict.opinion.arithmetic import NOUGHT, Arithmetic, Value
from zrpsym.verdict.opinion.names import Surroundings
from zrpsym.verdict.opinion.solvers import root


class Fields:
    def __init__(self, place: Surroundings) -> None:
        self.numbers, self.mp = place.numbers, place.numbers.mp
        self.left, self.right, self.nu = (place.numbers.inexact(place.symbol(name)) for name in ("z_l", "z_r", "nu"))
        self._span = self._rise(1)
        self._entry = 1 / self._span  # the slope of the mode at its flat end, and below at its steep end
        self._exit = self.mp.exp(2 * self.nu) / self._span

    def _rise(self, position: Value) -> Value:
        return self.mp.expm1(2 * self.nu * position) / (2 * self.nu) if self.nu else position

    def profile(self, s: Value, position: Value) -> Value:
        w, position = self.numbers.exp(s), self.numbers.inexact(position)
        x = self.left * w + (self.right - self.left * w) * self._rise(position) / self._span
        return x * (1 + (1 / w - 1) * self._rise(1 - position) / self._span)

    def _slopes(self, w: Value) -> tuple[Value, Value]:
        """x' y and x y' at the left end."""
        return (self.right / w - self.left) * self._entry, self.left * (w - 1) * self._exit

    def current(self, s: Value) -> Value:
        of_x, of_y = self._slopes(self.numbers.exp(s))
        return self.nu * self.left + (of_y - of_x) / 2

    def generating(self, s: Value) -> Value:
        w = self.numbers.exp(s)
        return (self._slopes(w)[1] - self.right * (1 - 1 / w) * self._entry) / 2

    def energy(self, s: Value) -> Value:
        """The first integral of the action, at the left end and without its constant term."""
        j, slope = self.current(s), sum(self._slopes(self.numbers.exp(s)))
        return (slope**2 / 4 - (j - self.nu * self.left) ** 2) / (2 * self.left) - j * self.nu


def cross_weight(middle: Value, left: Value, right: Value, nu: Value, numbers: Arithmetic) -> Value:
    """Q, from the value of a profile halfway between its reservoirs."""
    middle, left, right, nu = map(numbers.inexact, (middle, left, right, nu))
    return (4 * numbers.mp.cosh(nu / 2) ** 2 * middle - left - right) / (2 * numbers.mp.sqrt(left * right))


def _fields(place: Surroundings) -> Fields:
    return place.kept("fields", lambda: Fields(place))


def _tilt(place: Surroundings, j: Value) -> Value:
    fields, wanted = _fields(place), place.numbers.inexact(j)
    return place.kept(("tilt", j), lambda: root(lambda s: fields.current(s) - wanted, NOUGHT, place.numbers))


def _cost(place: Surroundings, j: Value) -> Value:
    s = _tilt(place, j)
    return s * place.numbers.inexact(j) - _fields(place).generating(s)


def names(current_is_given: bool) -> dict[str, Callable[..., Value]]:
    def s(place: Surroundings) -> Value:
        return _tilt(place, place.symbol("j")) if current_is_given else place.symbol("s")

    def weight(place: Surroundings) -> Value:
        fields = _fields(place)
        return cross_weight(
            fields.profile(s(place), fields.mp.mpf(0.5)), fields.left, fields.right, fields.nu, place.numbers
        )

    def scaled_energy(place: Surroundings) -> Value:
        fields, j = _fields(place), place.numbers.inexact(place.symbol("j"))
        return place.numbers.quotient(2 * (fields.energy(s(place)) - j * fields.nu), j**2)

    return {
        "s": s,
        "j": lambda place: _fields(place).current(s(place)),
        "z_star": lambda place, x: _fields(place).profile(s(place), x),
        "Q": weight,
        "K_tilde": lambda place: _fields(place).energy(s(place)),
        "K": scaled_energy,
        "F": _cost,
        "G": lambda place, tilt: _fields(place).generating(tilt),
    }
