"""Orders of growth for large x, such as x^2 log(x) exp(-x) or exp(i x)/x, and bounds on them from some x on."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from flint import acb, arb, fmpq

from zrpsym.algebra.enclosure import Value

#: Powers are whole multiples of 1/UNIT, which makes them quick to add and to compare.
UNIT = 1000 * lcm(*range(1, 21))


@dataclass(frozen=True, eq=False)
class Growth:
    """A term of an exponent: rate x^power log(x)^logs, or i times that. A ball equals only itself, and so does this."""

    rate: Value
    power: int
    logs: int
    imaginary: bool


class Scale(NamedTuple):
    """x^power log(x)^logs exp(...), where the exponent is a sum of rational multiples of growths."""

    power: int = 0
    logs: int = 0
    growths: frozenset[tuple[Growth, Fraction]] = frozenset()

    def times(self, other: Scale) -> Scale:
        growths = self.growths or other.growths
        if self.growths and other.growths:
            multiples = dict(self.growths)
            for growth, multiple in other.growths:
                multiples[growth] = multiples.get(growth, 0) + multiple
            growths = frozenset(entry for entry in multiples.items() if entry[1])
        return Scale(self.power + other.power, self.logs + other.logs, growths)

    def over(self, other: Scale) -> Scale:
        return self.times(other.to_the(-1))

    def to_the(self, exponent: Fraction | int) -> Scale:
        """Given that the powers stay multiples of 1/UNIT."""
        growths = frozenset((growth, multiple * exponent) for growth, multiple in self.growths if exponent)
        return Scale(int(self.power * exponent), int(self.logs * exponent), growths)

    @property
    def modulus(self) -> Scale:
        if not self.oscillates:
            return self
        return self._replace(growths=frozenset(entry for entry in self.growths if not entry[0].imaginary))

    @property
    def oscillates(self) -> bool:
        return bool(self.growths) and any(growth.imaginary for growth, _ in self.growths)

    def exponent(self) -> dict[Scale, Value]:
        """The scale is log(x)^logs times the exponential of this sum of powers and logarithms, the largest first."""
        terms: dict[Scale, Value] = {LOG: in_units(self.power)}
        for growth, multiple in self.growths:
            scale, rate = Scale(growth.power, growth.logs), growth.rate * fmpq(multiple.numerator, multiple.denominator)
            terms[scale] = terms.get(scale, 0) + (acb(0, rate) if growth.imaginary else rate)
        return {scale: terms[scale] for scale in sorted(terms, reverse=True) if not terms[scale] == 0}

    def trend(self) -> int | None:
        """1, 0 or -1 as the modulus tends to infinity, is 1, or tends to 0. None if that is not known."""
        lead = next(iter(self.modulus.exponent().values()), self.logs) if self.growths else self.power or self.logs
        return 1 if lead > 0 else -1 if lead < 0 else 0 if lead == 0 else None

    def most(self, start: arb) -> arb:
        """An upper bound on the modulus for x >= start >= 3, which may be infinite."""
        exponent, logs = self.modulus.exponent(), in_units(self.logs)
        if exponent.keys() <= {LOG}:
            return _most(exponent.get(LOG, fmpq(0)), logs, start)
        if logs > 0:  # log(x) < sqrt(x)
            exponent[LOG] = exponent.get(LOG, 0) + logs / 2
        top = max(exponent)
        rate = exponent.pop(top)
        for scale, other in exponent.items():
            rate += 0 if other < 0 else abs(other) * scale.over(top).most(start)
        return (rate / top.to_the(-1).most(start)).exp().upper() if rate < 0 else arb.pos_inf()


CONSTANT, X, LOG = Scale(), Scale(UNIT), Scale(0, UNIT)


def in_units(count: int) -> fmpq:
    return fmpq(count, UNIT)


def _most(power: Value, logs: fmpq, start: arb) -> arb:
    if not (power < 0 or (power == 0 and logs <= 0)):
        return arb.pos_inf()
    log = start.log()
    if logs > 0:
        log = log.max(arb(-logs / power))  # the maximum over all x
    return ((power * log).exp() * log**logs).upper()


def sizes(scales: Iterable[Scale]) -> dict[Scale, tuple[float, ...]]:
    """Keys that sort scales by their modulus. They only steer: nothing is concluded from them."""
    scales = list(scales)
    if not any(scale.growths for scale in scales):
        return {scale: scale[:2] for scale in scales}
    exponents = {scale: scale.modulus.exponent() for scale in scales}
    places = sorted({place for exponent in exponents.values() for place in exponent}, reverse=True)
    return {
        scale: (*(float(exponent.get(place, 0)) for place in places), scale.logs)
        for scale, exponent in exponents.items()
    }
