"""An extremum, from a grid and a golden-section search. It may miss a peak, so it never opposes a verdict."""

from __future__ import annotations

from zrpsym.syntax.extrema import Extremum
from zrpsym.verdict.opinion.arithmetic import FAILURES, Value, is_complex, is_number
from zrpsym.verdict.opinion.names import Surroundings

_GRID, _SECTIONS = 24, 150


def value_of(place: Surroundings, node: Extremum) -> Value:
    numbers, mp = place.numbers, place.numbers.mp
    numbers.doubtful = True

    def height(angle: Value) -> Value:
        try:
            value = numbers.inexact(place.given({node.variable.value: mp.tan(angle)}).value(node.body))
        except FAILURES:
            return -mp.inf
        return node.value * value if is_number(value) and not is_complex(value) else -mp.inf

    low, high = (mp.atan(numbers.inexact(place.value(end))) for end in node.places)
    step = (high - low) / _GRID
    best = max((low + n * step for n in range(1, _GRID)), key=height)
    near, far, peak = best - step, best + step, height(best)
    for _ in range(_SECTIONS):
        near, far = sorted([near, far], key=lambda end: abs(end - best))
        trial = best + (far - best) / mp.phi**2
        if (found := height(trial)) > peak:
            near, best, peak = best, trial, found
        else:
            far = trial
    return node.value * peak
