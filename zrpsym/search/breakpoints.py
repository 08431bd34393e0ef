"""Guesses where a function has a kink, a jump or a pole. A place that is missed loses a proof, and no more."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial

from zrpsym.algebra.ratio import Poly, Ratio, coefficients
from zrpsym.search.workspace import Workspace, guess
from zrpsym.terms import functions as f
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Domain
from zrpsym.terms.expr import PI, Div, Expr, Infinity, Number, Pow, When, number
from zrpsym.terms.functions import exp, log, sqrt
from zrpsym.terms.trees import substitute, walk

#: A wave is tried at the multiples of pi over this.
_PARTS_OF_PI = 12
_MOST_PLACES = 200


def breakpoints(function: Expr, x: Expr, lower: Expr, upper: Expr, domain: Domain) -> Iterator[Expr]:
    """Innermost first, since a kink within another has to be cut out before the other can be found."""
    for node in sorted((node for node in walk(function) if x.value in node.symbols), key=lambda node: node.depth):
        for test in _tests(node):
            yield from _zeros(test, x, lower, upper, domain) if x.value in test.symbols else ()


def kinks(function: Expr, x: Expr) -> list[Expr]:
    """The terms whose sign chooses between its pieces."""
    nodes = (node for node in walk(function) if isinstance(node, (When, f.Abs, f.Sign, f.Max, f.Min)))
    return [test for node in nodes for test in _tests(node) if x.value in test.symbols]


def _tests(node: Expr) -> tuple[Expr, ...]:
    """Terms that are zero wherever the node is not smooth."""
    match node:
        case Div():
            return (node.denominator,)
        case Pow(exponent=Number(value=n)) if n >= 0 and n % 1 == 0:
            return ()
        case Pow() | When() | f.Abs() | f.Sign() | f.Sqrt() | f.Log() | f.Sinc():
            return node.args[:1]
        case f.Max() | f.Min():
            return (node.args[0] - node.args[1],)
        case f.Floor() | f.Ceiling():
            return (f.Sin(PI * node.argument),)
    return node.divisors() if isinstance(node, f.Call) else ()


@lru_cache(maxsize=256)
def _zeros(test: Expr, x: Expr, lower: Expr, upper: Expr, domain: Domain) -> list[Expr]:
    return guess(domain, x, partial(_places, test, lower, upper)) or []


def _places(test: Expr, lower: Expr, upper: Expr, space: Workspace) -> list[Expr]:
    def zeros(value: Ratio) -> Iterator[Expr]:
        for factor, _ in space.factors(value.num) if not value.is_zero() else ():
            if space.field.signs.of(factor) & NULL:
                yield from of_factor(factor)

    def of_factor(factor: Poly) -> Iterator[Expr]:
        slot, *others = space.slots(space.ring.whole(factor))
        generator = space.ring.generators[slot]
        if generator.kind in ("sin", "cos") and generator.inner:
            yield from _of_wave(space, factor, generator.inner, lower, upper)
        for root in () if others else _roots(space, factor, slot):
            if generator.kind == "symbol":
                yield root**generator.root
            elif generator.inner and generator.kind == "log":
                yield from zeros(generator.inner - space.value(exp(root)))
            elif generator.inner and generator.kind in ("exp", "root") and space.field.is_positive(space.value(root)):
                yield from zeros(
                    generator.inner - space.value(log(root) if generator.kind == "exp" else root**generator.root)
                )

    return list(zeros(space.value(test)))


def _roots(space: Workspace, factor: Poly, slot: int) -> list[Expr]:
    match [space.ring.polynomial(part) for part in coefficients(factor, slot)]:
        case [c, b]:
            return [space.write(space.value(-c / b))]
        case [c, b, a] if space.field.side(space.value(b**2 - 4 * a * c)) & (POSITIVE | NEGATIVE) == POSITIVE:
            return [(sign * sqrt(b**2 - 4 * a * c) - b) / (2 * a) for sign in (1, -1)]
    return []


def _of_wave(space: Workspace, factor: Poly, angle: Ratio, lower: Expr, upper: Expr) -> Iterator[Expr]:
    line = space.polynomial(angle)
    if len(line) != 2 or lower.has(Infinity) or upper.has(Infinity):
        return
    unit = space.write(space.value(PI / _PARTS_OF_PI) * line[1].inverse())
    ends = [n for end in (lower, upper) if (n := space.field.known.floor(end / unit)) is not None]
    wave = space.ring.polynomial(factor)
    for n in range(min(ends), max(ends) + 1)[:_MOST_PLACES] if len(ends) == 2 else ():
        place = space.write(space.value(number(n) * unit))
        if space.value(substitute(wave, {space.x.value: place})).is_zero():
            yield place
