"""Remembers at which arguments a function has been met, so that its functional equations all lead to one form.

Every answer only chooses between equal forms. When a new argument outdates an earlier answer, the conversion restarts.
"""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from zrpsym.algebra.generators import Ring
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import Restart
from zrpsym.terms.expr import IMAGINARY_UNIT, ONE
from zrpsym.terms.trees import ordered

#: Arguments that are further apart than this, or a higher multiple of each other, are taken to be unrelated.
_FARTHEST, _HIGHEST_MULTIPLE = 100, 12


class Argument(NamedTuple):
    """scale * direction + offset. The direction is named in a way that outlasts a restart."""

    direction: Hashable
    scale: Fraction
    offset: Fraction

    @staticmethod
    def of(ring: Ring, real: Ratio, imaginary: Ratio) -> Argument:
        terms = {repr(ordered(ring.written(unit))): c for c, unit in ring.summands(real)}
        offset = terms.pop(repr(ONE), Fraction(0))
        terms = dict(sorted(terms.items()))
        turned = ((repr(ordered(IMAGINARY_UNIT * ring.written(unit))), c) for c, unit in ring.summands(imaginary))
        terms.update(sorted(turned))
        scale = next(iter(terms.values()), Fraction(1))
        return Argument(tuple((unit, c / scale) for unit, c in terms.items()), scale, offset)


class Families:
    def __init__(self, choices: dict[Hashable, Fraction]) -> None:
        self._choices = choices
        self._answered: set[Hashable] = set()

    def is_mirrored(self, family: Hashable, x: Argument) -> bool:
        return self._choices.setdefault(("side", family, x.direction), x.scale) * x.scale < 0

    def multiple(self, family: Hashable, x: Argument) -> int:
        key, size = ("unit", family, x.direction), abs(x.scale)
        met = self._choices.get(key, size)
        unit = Fraction(gcd(met.numerator, size.numerator), lcm(met.denominator, size.denominator))
        if not x.direction or max(met, size) > _HIGHEST_MULTIPLE * unit:
            return 1
        return int(size / self._choose(key, unit))

    def steps_up(self, family: Hashable, x: Argument) -> int:
        key = ("top", family, x.direction, x.scale, x.offset % 1)
        met = self._choices.get(key, x.offset)
        return 0 if abs(met - x.offset) > _FARTHEST else int(self._choose(key, max(met, x.offset)) - x.offset)

    def _choose(self, key: Hashable, value: Fraction) -> Fraction:
        is_outdated = key in self._answered and self._choices[key] != value
        self._choices[key] = value
        if is_outdated:
            raise Restart
        self._answered.add(key)
        return value
