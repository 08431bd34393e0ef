"""A few points of the domain, which show early that a search for a sign is hopeless. They never add a proof."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from flint import arb, fmpq

from zrpsym.kernel.balls import NoValue, Point, precision
from zrpsym.kernel.domain import NEGATIVE, NULL, POSITIVE, Domain
from zrpsym.kernel.expr import Expr
from zrpsym.kernel.generators import Generator, Ring
from zrpsym.kernel.ratio import Poly, Ratio
from zrpsym.kernel.sampling import GENERIC, dice, samples

_COUNT, _BITS = 8, 160
_NOISE, _LOW_NOISE = fmpq(1, 2**70), fmpq(-1, 2**70)


class Probes:
    def __init__(self, ring: Ring, domain: Domain) -> None:
        self.ring, self.domain = ring, domain
        self._rows: list[tuple[_Probe, list[fmpq]]] | None = None
        self._filled = 0

    def signs(self, poly: Poly) -> int:
        """Signs that the polynomial seems to take. The search ends once both are seen."""
        seen = 0
        for _, row in self._table():
            seen |= _sign(poly(*row))
            if seen & POSITIVE and seen & NEGATIVE:
                break
        return seen

    def signs_of_ratio(self, value: Ratio) -> int:
        return self.signs(value.num if value.den.is_one() else value.num * value.den)

    def explains(self, part: Poly, whole: Poly) -> bool:
        """Whether `whole` seems to keep to one side of zero wherever `part` does."""
        seen = {(part(*row) > 0, _sign(whole(*row))) for _, row in self._table()}
        return not any((side, POSITIVE) in seen and (side, NEGATIVE) in seen for side in (True, False))

    def _table(self) -> list[tuple[_Probe, list[fmpq]]]:
        if self._rows is None:
            probes = _probes(self.domain, tuple(self.ring.layout.solved.items()))
            self._rows = [(probe, [fmpq(0)] * self.ring.layout.capacity) for probe in probes]
        if self._filled < len(self.ring.generators):
            new = list(self.ring.generators.items())[self._filled :]
            self._filled += len(new)
            with precision(_BITS):
                self._rows = [(probe, row) for probe, row in self._rows if probe.fill(row, new)]
        return self._rows


class _Probe(Point):
    """A point that gives a value to every symbol, also to those that the domain says nothing about."""

    seed = 0

    def _evaluate(self, expr: Expr) -> fmpq | arb:
        if expr.op == "sym" and expr.value not in self.values:
            return GENERIC[dice(expr.value, self.seed) % len(GENERIC)]
        return super()._evaluate(expr)

    def fill(self, row: list[fmpq], generators: Sequence[tuple[int, Generator]]) -> bool:
        try:
            for slot, generator in generators:
                value = self.value(generator.meaning)
                row[slot] = _rational(value if generator.root == 1 else self._power(value, fmpq(1, generator.root)))
        except NoValue:
            return False
        return True


def _sign(value: fmpq) -> int:
    return POSITIVE if value > _NOISE else NEGATIVE if value < _LOW_NOISE else 0 if value else NULL


def _rational(value: fmpq | arb) -> fmpq:
    if isinstance(value, fmpq):
        return value
    if abs(value.mid().man_exp()[1]) > 2 * _BITS:
        raise NoValue
    return value.mid().fmpq()


@lru_cache(maxsize=512)
def _probes(domain: Domain, solved: tuple[tuple[Expr, Expr], ...]) -> list[_Probe]:
    found = []
    for sample in samples([], domain, dict(solved), 2 * _COUNT, generic=True):
        found.append(_Probe(sample.values, sample.table))
        found[-1].seed = len(found)
        if len(found) == _COUNT:
            break
    return found
