"""A few points of the domain, which show early that a search for a sign is hopeless. They never add a proof."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from flint import arb, fmpq

from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.drawing import Sample, Style, dice, drawn
from zrpsym.algebra.generators import Generator, Ring
from zrpsym.algebra.ratio import Poly, Ratio
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Domain
from zrpsym.terms.expr import Expr, Symbol

_COUNTS, _BITS = {"generic": 6, "spread": 18}, 160
_NOISE, _LOW_NOISE = fmpq(1, 2**70), fmpq(-1, 2**70)


class Probes:
    def __init__(self, ring: Ring, domain: Domain) -> None:
        self.ring, self.domain = ring, domain
        self._styles: list[Style] = ["generic"]  # of the points that have yet to be drawn
        self._rows: list[tuple[_Probe, list[fmpq]]] = []
        self._seen: dict[str, int] = {}
        self._filled = 0
        self.is_wide = False

    def exist(self) -> bool:
        """Whether a point of the domain is known."""
        return bool(_probes(self.domain, tuple(self.ring.layout.solved.items()), "generic"))

    def widen(self) -> None:
        """Add points that lie further apart, since a long search suggests that the first few have misled it."""
        if not self.is_wide:
            self.is_wide = True
            self._styles.append("spread")
            self._seen.clear()

    def signs(self, poly: Poly) -> int:
        """Signs that the polynomial seems to take. The search ends once both are seen."""
        table, key = self._table(), str(poly)
        seen = self._seen.get(key)
        if seen is None:
            seen = 0
            for _, row in table:
                seen |= _sign(poly(*row))
                if seen & POSITIVE and seen & NEGATIVE:
                    break
            self._seen[key] = seen
        return seen

    def signs_of_ratio(self, value: Ratio) -> int:
        return self.signs(value.num if value.den.is_one() else value.num * value.den)

    def floors(self, value: Ratio) -> set[int]:
        """The integer part of the value, if it seems to have just one."""
        found = {
            int((value.num(*row) / value.den(*row) + _NOISE).floor()) for _, row in self._table() if value.den(*row)
        }
        return found if len(found) == 1 else set()

    def explains(self, part: Poly, whole: Poly) -> bool:
        """Whether `whole` seems to keep to one side of zero wherever `part` does."""
        seen = {(part(*row) > 0, _sign(whole(*row))) for _, row in self._table()}
        return not any((side, POSITIVE) in seen and (side, NEGATIVE) in seen for side in (True, False))

    def _table(self) -> list[tuple[_Probe, list[fmpq]]]:
        while self._styles:
            probes = _probes(self.domain, tuple(self.ring.layout.solved.items()), self._styles.pop())
            self._rows += [(probe, [fmpq(0)] * self.ring.layout.capacity) for probe in probes]
            self._filled = 0
        if self._filled < len(self.ring.generators):
            new = list(self.ring.generators.items())[self._filled :]
            self._filled += len(new)
            with precision(_BITS):
                self._rows = [(probe, row) for probe, row in self._rows if probe.fill(row, new)]
        return self._rows


class _Probe(Point):
    """A point that gives a value to every symbol, also to those that the domain says nothing about."""

    def __init__(self, sample: Sample, seed: int) -> None:
        super().__init__(sample.values, sample.table)
        self.pool, self.seed = sample.table.pool, seed
        self._rounded: dict[tuple[Expr, int], fmpq] = {}

    def _evaluate(self, expr: Expr) -> fmpq | arb:
        if isinstance(expr, Symbol) and expr.value not in self.values:
            return self.pool[dice(expr.value, self.seed) % len(self.pool)]
        return super()._evaluate(expr)

    def fill(self, row: list[fmpq], generators: Sequence[tuple[int, Generator]]) -> bool:
        try:
            for slot, generator in generators:
                key = generator.meaning, generator.root
                if key not in self._rounded:
                    value = self.value(generator.meaning)
                    self._rounded[key] = _rational(value if key[1] == 1 else self._power(value, fmpq(1, key[1])))
                row[slot] = self._rounded[key]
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
def _probes(domain: Domain, solved: tuple[tuple[Expr, Expr], ...], style: Style) -> list[_Probe]:
    found = islice(drawn([], domain, dict(solved), 2 * _COUNTS[style], style, lambda *_: True), _COUNTS[style])
    return [_Probe(sample, seed) for seed, sample in enumerate(found)]
