"""Equations by numbers: sparse linear systems, and the root of a function of one variable."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import TypeVar

from zrpsym.verdict.opinion.arithmetic import Arithmetic, Unsure, Value

Key = TypeVar("Key", bound=Hashable)


def solve(equations: Iterable[dict[Key | None, Value]], numbers: Arithmetic) -> dict[Key, Value]:
    """The one solution of equations `sum of coefficient * unknown = 0`, in which the unknown None is 1."""
    rows = [{key: value for key, value in row.items() if value} for row in equations]
    if any(type(value) is not Fraction for row in rows for key, value in row.items() if key is not None):
        rows = [{key: numbers.inexact(value) for key, value in row.items()} for row in rows]
    unknowns = dict.fromkeys(key for row in rows for key in row if key is not None)
    if len(unknowns) != len(rows):
        raise Unsure
    eliminated = []
    for unknown in unknowns:
        holding = [row for row in rows if row.get(unknown)]
        if not holding:
            raise Unsure
        pivot = max(holding, key=lambda row: abs(row[unknown]))
        rows = [row for row in rows if row is not pivot]
        lead = -pivot.pop(unknown)
        formula = {key: value / lead for key, value in pivot.items()}
        for row in rows:
            if factor := row.pop(unknown, None):
                row.update({key: row.get(key, 0) + factor * value for key, value in formula.items()})
        eliminated.append((unknown, formula))
    found: dict[Key, Value] = {}
    for unknown, formula in reversed(eliminated):
        found[unknown] = numbers.total(value if key is None else value * found[key] for key, value in formula.items())
    return found


def root(f: Callable[[Value], Value], start: Value, numbers: Arithmetic, direction: int = 0) -> Value:
    """A real zero, found by stepping away from `start` until the sign changes: both ways, or in one direction."""
    mp, start = numbers.mp, numbers.inexact(start)

    def value(x: Value) -> Value:
        numbers.effort.spend(5)
        return numbers.inexact(numbers.real(f(x)))

    if not (first := value(start)):
        return start
    inner = dict.fromkeys([direction] if direction else [1, -1], (start, first))
    for doubling in range(-1, 10):
        for side, before in inner.items():
            x = start + side * mp.ldexp(1, doubling)
            inner[side] = x, value(x)
            if inner[side][1] * first <= 0:
                return _narrowed(value, before, inner[side], numbers)
    raise Unsure


def _narrowed(f: Callable[[Value], Value], old: Value, new: Value, numbers: Arithmetic) -> Value:
    """The Anderson-Björck method. Unlike mpmath's, it stops by the size of the step, whatever the scale of f."""
    (a, fa), (b, fb) = old, new
    size = abs(fa) + abs(fb)
    for _ in range(60):
        step = fb * (b - a) / (fa - fb)
        if abs(step) <= numbers.mp.ldexp(1 + abs(b), 8 - numbers.bits) and numbers.is_tiny(fb, size):
            return b + step
        value = f(b + step)
        if value * fb < 0:
            a, fa = b, fb
        else:
            fa *= 1 - value / fb if abs(value) < abs(fb) else 0.5
        b, fb = b + step, value
    raise Unsure
