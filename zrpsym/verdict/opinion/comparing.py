"""How two sides compare at a point, and how far that can be relied on."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import chain, islice
from math import inf, log10
from random import Random
from typing import NamedTuple

from zrpsym.terms.expr import Expr
from zrpsym.verdict.opinion.arithmetic import NOUGHT, Arithmetic, Effort, Unsure, Value, is_complex
from zrpsym.verdict.opinion.matrices import Linear, Occupations, Space, elements
from zrpsym.verdict.opinion.place import Place
from zrpsym.verdict.opinion.points import Point

BITS, DIGITS = 128, 30
_SHAKEN = ((160, 1.0), (208, -0.37))  # bits, and the factor on the noise
_STEADY, _CLEAR = 1e-4, 1e-9


class Comparison(NamedTuple):
    """`sign` is that of lhs - rhs: 0 if no difference shows, and None for one that has no sign."""

    sign: int | None
    certain: bool = False  # whether it may be held against a verdict
    unseen: float = 0  # where no difference shows, the largest that could have been missed
    digits: float = inf


class Sides(NamedTuple):
    """`probes` are the occupations at which operators are compared; with none, a few are drawn."""

    lhs: Expr
    rhs: Expr
    point: Point
    effort: Effort
    probes: Sequence[Occupations] | None = None

    def quickly(self) -> Comparison | None:
        """From one evaluation. It is certain only if it is exact, and None if rounding may have decided."""
        numbers = Arithmetic(self.effort, BITS)
        pairs = self._pairs(numbers)
        if _is_exact(pairs):
            return _exactly(pairs, numbers)
        worst, sign = 0.0, 0
        sizes = [max(abs(lhs), abs(rhs)) for lhs, rhs in pairs.values()]
        floor = max(sizes, default=0) if all(lhs and rhs for lhs, rhs in pairs.values()) else 1
        for (lhs, rhs), size in zip(pairs.values(), sizes, strict=True):
            if lhs != rhs:
                gap = lhs - rhs
                if abs(gap) > max(_CLEAR, 1e3 * numbers.coarsest) * (1 + size) or numbers.mp.isinf(gap):
                    return Comparison(_sign(gap, pairs, numbers))
                worst = max(worst, float(abs(gap) / max(size, floor)))
        if not worst <= numbers.coarsest:
            return None
        return Comparison(sign, unseen=inf, digits=_digits(worst))

    def carefully(self) -> Comparison:
        """From two shaken evaluations at different precisions. A difference counts if it is the same in both."""
        runs = [Arithmetic(self.effort, *run) for run in _SHAKEN]
        rough, fine = (self._pairs(numbers) for numbers in runs)
        numbers, certain = runs[1], not any(run.doubtful for run in runs)
        if _is_exact(fine):
            return _exactly(fine, numbers)
        unseen = worst = 0.0
        for key, (lhs, rhs) in fine.items():
            if numbers.mp.isinf(lhs) or numbers.mp.isinf(rhs):
                return Comparison(0 if lhs == rhs else _sign(lhs - rhs, fine, numbers), unseen=inf)
            gap, (left, right) = lhs - rhs, rough.get(key, (0, 0))
            if abs(gap - (left - right)) < _STEADY * abs(gap):
                return Comparison(_sign(gap, fine, numbers), certain)
            noise = abs(gap) + abs(left - right) + numbers.mp.ldexp(abs(lhs), -BITS)
            unseen, worst = max(unseen, float(noise)), max(worst, float(noise / (1 + abs(lhs))))
        if not worst < 1e-8:
            raise Unsure
        is_whole = None in fine or self.probes is not None
        return Comparison(0, certain and is_whole, max(100 * unseen, 1e-300), _digits(worst))

    def _pairs(self, numbers: Arithmetic) -> dict[object, tuple[Value, Value]]:
        """The two values, under None; or the two values of each of some elements."""
        place = Place(self.point, numbers)
        lhs, rhs = place.value(self.lhs), place.value(self.rhs)
        like = lhs if isinstance(lhs, Linear) else rhs
        if not isinstance(like, Linear):
            lhs, rhs = numbers.alike(lhs, rhs)
            if type(lhs) is not Fraction and (numbers.mp.isnan(lhs) or numbers.mp.isnan(rhs)):
                raise Unsure
            return {None: (lhs, rhs)}
        probes = [n for n in self.probes or () if len(n) == like.space.sites] or self._drawn(like.space)
        left, right = elements(lhs, like, probes), elements(rhs, like, probes)
        pairs = {key: (left.get(key, NOUGHT), right.get(key, NOUGHT)) for key in left | right}
        return {key: (_entry(a, numbers), _entry(b, numbers)) for key, (a, b) in pairs.items()}

    def _drawn(self, space: Space) -> list[Occupations]:
        """One that fills every site and one that leaves some empty; for a counterexample, the smallest too."""
        random = Random(self.point.attempt)
        drawn = [tuple(random.randint(least, least + 2 - (least < 1)) for _ in range(space.sites)) for least in (1, 0)]
        small = chain.from_iterable(map(space.holding, range(4)))
        return [*drawn, *islice(small, 0 if self.probes is None else 20)]


def _entry(value: Value, numbers: Arithmetic) -> Value:
    return numbers.solved(numbers.mp.convert(numbers.inexact(value)))


def _is_exact(pairs: dict[object, tuple[Value, Value]]) -> bool:
    return None in pairs and type(pairs[None][0]) is Fraction


def _exactly(pairs: dict[object, tuple[Value, Value]], numbers: Arithmetic) -> Comparison:
    lhs, rhs = pairs[None]
    return Comparison(numbers.sign(lhs - rhs), not numbers.doubtful)


def _sign(gap: Value, pairs: dict[object, tuple[Value, Value]], numbers: Arithmetic) -> int | None:
    if None not in pairs or (is_complex(gap) and not numbers.is_tiny(gap.imag, gap.real)):
        return None
    return 1 if gap.real > 0 else -1


def _digits(error: float) -> int:
    return min(DIGITS, int(-log10(error))) if error else DIGITS
