"""Sums, products, derivatives, integrals and limits as written, and when their numerical values are open to doubt."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from zrpsym.syntax.operators import OperatorTerm
from zrpsym.terms.expr import (
    Binder,
    Derivative,
    Expr,
    Integral,
    Limit,
    Pow,
    Product,
    Repeated,
    Series,
    Sum,
    When,
    symbol,
)
from zrpsym.terms.functions import Call, Log
from zrpsym.terms.trees import substitute, walk
from zrpsym.verdict.opinion import analysis
from zrpsym.verdict.opinion.arithmetic import FAILURES, Unsure, Value
from zrpsym.verdict.opinion.arrays import Array
from zrpsym.verdict.opinion.names import Names, Surroundings
from zrpsym.verdict.opinion.solvers import root

_MOST_TERMS, _GRID, _HIGHEST_ORDER = 3000, 13, 12
_KINKED = ("abs", "sign", "min", "max")


def value_of(place: Surroundings, node: Binder) -> Value:
    if place.names.has_matrices and isinstance(_function(place, node)(Fraction(1)), Array):
        raise Unsure
    match node:
        case Sum() | Product():
            return _over_integers(place, node)
        case Derivative():
            return _derivative(place, node)
        case Integral():
            return _integral(place, node)
        case Limit():
            return _limit(place, node)
        case Series():
            return _series(place, node)
    raise Unsure


def _function(place: Surroundings, node: Binder, watchful: bool = False) -> analysis.Function:
    return lambda x: place.given({node.variable.value: x}, watchful).value(node.body)


def _derivative(place: Surroundings, node: Derivative) -> Value:
    """Repeated derivatives at one point are taken in one go."""
    order, inner = 1, node
    while isinstance(inner.body, Derivative) and inner.body.variable is inner.body.point is node.variable:
        order, inner = order + 1, inner.body
    return analysis.derivative(_function(place, inner), place.value(node.point), place.numbers, order)


def repeated(place: Surroundings, node: Repeated) -> Value:
    once, order = node.derivative, place.numbers.whole(place.value(node.order))
    if not isinstance(once, Derivative) or not 0 <= order <= _HIGHEST_ORDER:
        raise Unsure
    function, point = _function(place, once), place.value(once.point)
    return analysis.derivative(function, point, place.numbers, order) if order else function(point)


def _series(place: Surroundings, node: Series) -> Value:
    """In powers of x - point, or of 1/x at infinity, from one side."""
    numbers, finer = place.numbers, place.afresh()
    body, point, at = _function(finer, node, watchful=True), place.value(node.point), place.value(node.at)
    order = numbers.whole(place.value(node.order))
    if type(point) is not Fraction and numbers.mp.isinf(point):
        side = 1 if point > 0 else -1
        return analysis.expansion(lambda t: body(side / t), order, numbers.quotient(Fraction(side), at), numbers)
    distance = numbers.total([at, -point])
    return analysis.expansion(lambda t: body(numbers.total([finer.value(node.point), t])), order, distance, numbers)


def _over_integers(place: Surroundings, node: Sum | Product) -> Value:
    numbers, name = place.numbers, node.variable.value
    if name in place.names.physics.ingredients and node.has(OperatorTerm):  # it numbers sites, and is no parameter
        site = symbol(f"#{name}")
        node = node.with_args([substitute(node.body, {name: site}), site, *node.places])
    lower, upper = place.value(node.lower), place.value(node.upper)
    if any(type(end) is not Fraction and numbers.mp.isinf(end) for end in (lower, upper)):
        return _infinite(place, node, lower, upper)
    first, last, term = numbers.whole(lower), numbers.whole(upper), _function(place, node)
    if not -1 <= last - first <= _MOST_TERMS:
        raise Unsure
    terms = (term(Fraction(n)) for n in range(first, last + 1))
    return numbers.total(terms) if isinstance(node, Sum) else numbers.product(terms)


def _infinite(place: Surroundings, node: Sum | Product, lower: Value, upper: Value) -> Value:
    numbers, body = place.numbers, _function(place, node, watchful=True)
    numbers.doubtful |= any(_turns(place.names, node))
    rising, falling = upper == numbers.mp.inf, lower == -numbers.mp.inf
    start = 0 if rising and falling else numbers.whole(lower if rising else upper)

    def half(first: int, direction: int) -> Value:
        def term(n: int) -> Value:
            value = body(Fraction(first + direction * n))
            return value if isinstance(node, Sum) else numbers.mp.log(numbers.inexact(value))

        return analysis.series(term, numbers)

    total = (half(start, 1) if rising else 0) + (half(start - rising, -1) if falling else 0)
    return total if isinstance(node, Sum) else numbers.exp(total)


def _moving(names: Names, node: Binder) -> Iterator[Expr]:
    """The parts of the body, and of the definitions that it draws on, that may move with the variable."""
    yield from (part for part in walk(node.body) if node.variable.value in names.reach(part))
    yield from walk(
        *(names.definitions[name].body for name in sorted(names.reach(node.body) & names.definitions.keys()))
    )


def _turns(names: Names, node: Binder) -> Iterator[Expr]:
    """Terms at whose zeros the body may have a kink or a jump."""
    for part in _moving(names, node):
        if isinstance(part, When):
            yield part.test
        elif isinstance(part, Call) and part.label in (*_KINKED, "floor", "ceiling"):
            yield part.args[0] - part.args[1] if len(part.args) == 2 else part.args[0]


def _integral(place: Surroundings, node: Integral) -> Value:
    """In pieces between the kinks that a grid finds. It may miss a narrow piece, which matters if the body jumps."""
    numbers = place.numbers
    lower, upper = (numbers.inexact(place.value(end)) for end in node.places)
    if lower == upper:
        return lower * 0
    cuts: list[Value] = []
    for turn in dict.fromkeys(_turns(place.names, node)):
        numbers.doubtful |= not all(part.label in ("abs", "min", "max") for part in _pieces(place.names, node))
        with suppress(*FAILURES):
            cuts += _zeros(place, node, turn, lower, upper)
    if any(abs(end) > 100 and numbers.mp.isfinite(end) for end in (lower, upper)):
        numbers.doubtful = True
    cuts.sort(reverse=bool(cuts and upper < lower))
    return analysis.integral(_function(place, node, watchful=True), [lower, *cuts, upper], numbers)


def _pieces(names: Names, node: Binder) -> Iterator[Expr]:
    return (part for part in _moving(names, node) if part.label in (*_KINKED, "when", "floor", "ceiling"))


def _zeros(place: Surroundings, node: Binder, term: Expr, lower: Value, upper: Value) -> Iterator[Value]:
    mp = place.numbers.mp
    low, high = (max(-20, min(end, 20)) for end in sorted([lower, upper]))
    width = (high - low) / _GRID

    def at(cell: Value) -> Value:
        return place.numbers.inexact(place.given({node.variable.value: low + width * cell}).value(term))

    values = [at(mp.mpf(cell)) for cell in range(_GRID + 1)]
    for cell in range(_GRID):
        if values[cell] * values[cell + 1] < 0 or (cell and not values[cell]):
            yield low + width * root(at, mp.mpf(cell), place.numbers, direction=1)


def _limit(place: Surroundings, node: Limit) -> Value:
    """Powers of logarithms, and their logarithms, can put off their true behaviour beyond any reach."""
    numbers, name = place.numbers, node.variable.value
    for part in _moving(place.names, node):
        inner = part.base if isinstance(part, Pow) else part.args[0] if isinstance(part, Log) else None
        numbers.doubtful |= inner is not None and inner.has(Log) and name in place.names.reach(inner)
    whole, finer = place.names.is_integer(name) and name not in place.bound, place.afresh()
    sides = _sides(place, node, whole)
    return analysis.limit(_function(finer, node, watchful=True), lambda: finer.value(node.point), sides, numbers, whole)


def _sides(place: Surroundings, node: Limit, whole: bool) -> list[int]:
    """Those from which the variable can come without breaking a fact."""
    names, name, numbers = place.names, node.variable.value, place.numbers
    point = place.value(node.point)
    sides = [node.side] if node.side else [1] if type(point) is not Fraction and numbers.mp.isinf(point) else [1, -1]
    facts = [fact for fact in (*names.standing, *names.facts) if names.bears_on(fact, name) and fact.op != "integer"]

    def is_open(side: int) -> bool:
        near = place.given({name: analysis.approaching(point, side, 20, numbers, whole)})
        try:
            return all(map(near.holds, facts))
        except FAILURES:
            return False

    allowed = sides if name in place.bound else list(filter(is_open, sides))
    numbers.doubtful |= not allowed
    return allowed or sides
