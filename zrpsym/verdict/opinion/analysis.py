"""Calculus by numbers: derivatives, limits, integrals and infinite sums of Python functions."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import accumulate, count, islice, pairwise
from math import comb
from typing import TypeAlias

from zrpsym.verdict.opinion.arithmetic import Arithmetic, NoLimit, Undefined, Unsure, Value

Function: TypeAlias = Callable[[Value], Value]
_QUADRATURE = 1e-11  # the relative error that is asked of an integral, or of an extrapolation
_MOST_TERMS, _DEEPEST_POLE = 600, 4


def derivative(f: Function, x: Value, numbers: Arithmetic, order: int = 1) -> Value:
    """A central difference. The one of next order has to be small, as it is not at a kink or a jump."""
    bits = numbers.bits // 2
    step, mp = Fraction(1, 2**bits), numbers.mp
    with numbers.at(numbers.bits + order * bits + 8):
        offsets = (step * (2 * n - order - 1) for n in range(order + 2))
        values = [numbers.inexact(f(numbers.total([x, offset]))) for offset in offsets]
        for _ in range(order):
            values = [(b - a) * mp.ldexp(1, bits - 1) for a, b in pairwise(values)]
        before, after = values
        if abs(after - before) > mp.ldexp(1 + abs(before), -bits // 2):
            raise Unsure
        slope = (before + after) / 2
    return numbers.blurred(+slope, (1 + abs(slope)) * mp.ldexp(1, 12 - numbers.bits))


def expansion(f: Callable[[Fraction], Value], order: int, distance: Value, numbers: Arithmetic) -> Value:
    """The terms of the Laurent series of f about 0 below that order, at a distance. Roots and logarithms defeat it."""
    nodes = max(order, 0) + _DEEPEST_POLE + 4
    steps = [Fraction(n, 2 ** (numbers.bits // 4)) for n in (2, 3)]
    with numbers.at(numbers.bits + 2 * nodes * (numbers.bits // 4)):
        fits = (
            _interpolated(lambda t: numbers.product([t**_DEEPEST_POLE, f(t)]), step, nodes, numbers) for step in steps
        )
        first, second = (fit[: max(order + _DEEPEST_POLE, 0)] for fit in fits)
    error = sum(abs(a - b) for a, b in zip(first, second, strict=True))
    if not error < 1e-20:
        raise Unsure
    kept = ((n, c) for n, c in enumerate(first, -_DEEPEST_POLE) if abs(c) > 1e3 * error)
    value = numbers.total(numbers.product([c, numbers.power(distance, Fraction(n))]) for n, c in kept)
    numbers.coarsest = max(numbers.coarsest, 1e-20)
    return numbers.blurred(value, 1e-20 * (1 + abs(value)))


def _interpolated(f: Callable[[Fraction], Value], step: Fraction, nodes: int, numbers: Arithmetic) -> list[Value]:
    """The coefficients of the polynomial through the values at step, 2 step, ..., by Newton's differences."""
    values, leading = [numbers.inexact(f(step * n)) for n in range(1, nodes + 1)], []
    for n in range(1, nodes + 1):
        leading.append(values[0])
        values = [(b - a) / n for a, b in pairwise(values)]
    found: list[Value] = []
    for n in range(nodes, 0, -1):
        found = [lower - n * same for lower, same in zip([leading[n - 1], *found], [*found, 0], strict=True)]
    return [c / numbers.inexact(step) ** n for n, c in enumerate(found)]


def approaching(point: Value, side: int, bits: int, numbers: Arithmetic, whole: bool) -> Value:
    """A number about 2^-bits from the point, or beyond 2^bits. It is not round, lest it beat with a period."""
    far = Fraction(2**bits + bits // 8 % 2) + (0 if whole else Fraction(bits % 7 + 1, 11))
    if type(point) is not Fraction and numbers.mp.isinf(point):
        return far if point > 0 else -far
    return numbers.total([point, side / far])


def limit(f: Function, point: Callable[[], Value], sides: Sequence[int], numbers: Arithmetic, whole: bool) -> Value:
    """The value very near the point, if it has all but stopped changing. Growth is taken, doubtfully, as infinite."""
    mp, near = numbers.mp, numbers.bits * 5 // 16
    found = []
    with numbers.at(numbers.bits * 3):
        for side in sides:
            places = (
                approaching(point(), side, bits, numbers, whole) for bits in (near, 2 * near + 8 * (near % 2 == 0))
            )
            with suppress(Undefined):
                rough, fine = (numbers.inexact(f(place)) for place in places)
                found.append(_settled(rough, fine, numbers))
    if not found:
        raise Undefined
    numbers.doubtful |= len(found) < len(sides)
    (first, error), (second, other) = found[0], found[-1]
    if mp.isinf(first) or mp.isinf(second):
        if first != second:
            raise Unsure
        return first
    if abs(first - second) > 1e6 * (error + other) + 1e-6 * (1 + abs(first)):
        raise NoLimit
    return numbers.blurred(+first, error + other + (1 + abs(first)) * mp.ldexp(1, -near))


def _settled(near: Value, nearer: Value, numbers: Arithmetic) -> tuple[Value, Value]:
    change = abs(nearer - near)
    if change < 1e-5 * (1 + abs(nearer)):
        numbers.coarsest = max(numbers.coarsest, 2.0 ** (-numbers.bits // 6), float(change / (1 + abs(nearer))) ** 1.5)
        return nearer, change
    if abs(nearer) > 1.9 * abs(near) > 10 and numbers.sign(near) == numbers.sign(nearer):
        numbers.doubtful = True
        return numbers.sign(near) * numbers.mp.inf, change
    raise Unsure


def integral(f: Function, ends: Sequence[Value], numbers: Arithmetic) -> Value:
    """Over the pieces between the ends. Shaken evaluations cut them further, and so use other nodes."""
    mp, bits = numbers.mp, numbers.bits
    ends = [numbers.inexact(end) for end in ends]
    if numbers.shake and all(map(mp.isfinite, ends[:2])):
        ends.insert(1, ends[0] + (ends[1] - ends[0]) * (0.45 + numbers.shake / 7))
    if all(map(mp.isinf, ends)):  # lest an odd function cancel where each half diverges
        ends.insert(1, mp.mpf(0))
    known: dict[Value, Value] = {}

    def integrand(x: Value) -> Value:
        if x not in known:
            with numbers.at(bits):
                known[x] = numbers.inexact(f(x))
        return known[x]

    rules = [("gauss-legendre", 4), ("gauss-legendre", 5)] * all(map(mp.isfinite, ends)) + [("tanh-sinh", 6)]
    numbers.coarsest = max(numbers.coarsest, _QUADRATURE)
    for method, degree in rules:
        with numbers.at(bits * 3 // 8 if method == "gauss-legendre" else bits * 5 // 8):
            value, error = mp.quad(integrand, ends, method=method, maxdegree=degree, error=True)
        if mp.isfinite(value) and error < _QUADRATURE * (1 + abs(value)) / 100:
            return numbers.blurred(value, _QUADRATURE * (1 + abs(value)))
    raise Unsure


def series(term: Callable[[int], Value], numbers: Arithmetic) -> Value:
    """The sum of the terms from 0 on: term by term if they soon vanish, and otherwise by extrapolation."""
    terms: list[Value] = []
    coming: Iterator[Value] = (numbers.inexact(term(n)) for n in count())
    while len(terms) < _MOST_TERMS:
        terms += islice(coming, 16)
        size = max(map(abs, terms))
        if all(numbers.is_tiny(last, size) for last in terms[-4:]):
            if size and all(numbers.is_tiny(term(len(terms) * far), size) for far in (2, 5)):
                numbers.coarsest = max(numbers.coarsest, 2.0 ** (8 - numbers.bits // 2))
                return numbers.blurred(numbers.mp.fsum(terms), size * numbers.mp.ldexp(1, 8 - numbers.bits // 2))
        elif len(terms) == 32 and (value := _extrapolated(terms, numbers)) is not None:
            return value
    raise Unsure


def _extrapolated(terms: list[Value], numbers: Arithmetic) -> Value | None:
    """Levin's transformation sums divergent series too, so the terms must fall: fast, if they keep their sign."""
    late = terms[8:]
    if not all(late) or any(abs(after) >= abs(before) for before, after in pairwise(late)):
        return None
    turning = abs(terms[-1] / abs(terms[-1]) - terms[-2] / abs(terms[-2])) > 0.1
    if abs(terms[-1] / terms[15]) > (0.9 if turning else 0.4):
        return None
    sums = list(accumulate(terms))

    def transformed(last: int) -> Value:
        places = range(8, last)
        weights = [(-1) ** n * comb(len(places) - 1, n - 8) * (n + 1) ** (len(places) - 3) / terms[n] for n in places]
        return numbers.mp.fdot(weights, sums[8:last]) / numbers.mp.fsum(weights)

    rough, value = transformed(26), transformed(32)
    if abs(rough - value) > _QUADRATURE * abs(value):
        return None
    numbers.coarsest = max(numbers.coarsest, _QUADRATURE)
    return numbers.blurred(value, _QUADRATURE * (1 + abs(value)))
