"""One site: the rates u(n), and the series that they give.

Arbitrary rates are taken as u(n) = z_c n/(n + b), for which the occupation is negative binomial.
"""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import partial

from zrpsym.verdict.opinion import analysis
from zrpsym.verdict.opinion.arithmetic import NOUGHT, UNIT, Undefined, Unsure, Value
from zrpsym.verdict.opinion.names import Surroundings
from zrpsym.verdict.opinion.solvers import root

_B = Fraction(5, 7)


def departure_rate(place: Surroundings, n: int) -> Value:
    """Nothing leaves an empty site, whatever the formula for u says."""
    return place.kept(("u", n), lambda: place.call("u", Fraction(n))) if n else NOUGHT


def _rate(place: Surroundings, n: Value) -> Value:
    numbers = place.numbers
    numbers.doubtful |= place.hides("Z")
    if numbers.sign(n) <= 0:
        return NOUGHT
    return numbers.product([place.symbol("z_c"), numbers.quotient(n, numbers.total([n, _B]))])


def _radius(place: Surroundings) -> Value:
    if not place.is_chosen("u") or place.has_table("u"):
        place.numbers.doubtful |= place.hides("Z")
        return place.free("z_c")
    rate = partial(place.afresh().call, "u")
    return analysis.limit(rate, lambda: place.numbers.mp.inf, [1], place.numbers, whole=True)


def _moments(place: Surroundings, z: Value) -> Callable[[int], Value]:
    """The sums of n^m z^n/(u(1) ... u(n))."""
    numbers, weights = place.numbers, [UNIT]
    if not place.is_chosen("u"):
        room = 1 - numbers.quotient(z, place.symbol("z_c"))
        if numbers.sign(room) <= 0:
            raise Undefined
        mean = (1 + _B) * (1 - room) / room
        return lambda m: numbers.product([numbers.power(room, -1 - _B), (UNIT, mean, mean / room + mean**2)[m]])

    def term(m: int, n: int) -> Value:
        while len(weights) <= n:
            weights.append(numbers.inexact(weights[-1]) * numbers.quotient(z, departure_rate(place, len(weights))))
        return n**m * weights[n]

    return lambda m: analysis.series(partial(term, m), numbers) if z else Fraction(not m)


def _cumulant(order: int, place: Surroundings, z: Value) -> Value:
    numbers, lower = place.numbers, ("Z", "rho")[order - 1]
    if place.hides("Z") or place.hides(lower):
        slope = numbers.product([z, analysis.derivative(partial(place.afresh().call, lower), z, numbers)])
        return numbers.quotient(slope, place.call("Z", z)) if order == 1 else slope
    total, first, *second = (numbers.inexact(moment) for moment in map(_moments(place, z), range(order + 1)))
    return second[0] / total - (first / total) ** 2 if second else first / total


def _critical_density(place: Surroundings) -> Value:
    if not place.is_chosen("u"):
        raise Unsure
    place.numbers.doubtful = True
    return place.call("rho", place.symbol("z_c"))


def _fugacity(place: Surroundings, density: Value) -> Value:
    """Sought as z_c/(1 + e^-t), which keeps the search below the radius."""
    numbers = place.numbers
    radius, wanted = numbers.inexact(place.symbol("z_c")), numbers.inexact(density)

    def z(t: Value) -> Value:
        return numbers.exp(t) if numbers.mp.isinf(radius) else radius / (1 + numbers.exp(-t))

    return z(root(lambda t: place.call("rho", z(t)) - wanted, NOUGHT, numbers))


NAMES: dict[str, Callable[..., Value]] = {
    "u": _rate,
    "z_c": _radius,
    "Z": lambda place, z: _moments(place, z)(0),
    "rho": partial(_cumulant, 1),
    "variance": partial(_cumulant, 2),
    "rho_c": _critical_density,
    "z_of_rho": _fugacity,
    "Z_": lambda place, k: place.call("Z", place.call("z_", k)),
    "rho_": lambda place, k: place.call("rho", place.call("z_", k)),
    "variance_": lambda place, k: place.call("variance", place.call("z_", k)),
}
