"""Finds a wrong number, or a missing factor or term, from the values that each part of an equation would need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, TypeAlias

from flint import arb

from zrpsym.algebra.balls import NoValue, Value
from zrpsym.repair.edits import Spot
from zrpsym.repair.sieve import TELLING, Sieve, is_close
from zrpsym.syntax.operators import has_operators
from zrpsym.terms.expr import ONE, Add, Binder, Div, Expr, Mul, Neg, Number, Pow, add, mul, number
from zrpsym.terms.functions import FUNCTIONS, Call, Sqrt

_LARGEST = 5040  # numerator or denominator of a coefficient
#: Factors, each with its exponent.
_Powers: TypeAlias = tuple[tuple[Expr, int], ...]

_Evaluators: TypeAlias = Sequence[Callable[[Expr], Value]]  # one for each point


class Monomial(NamedTuple):
    coefficient: Fraction
    powers: _Powers

    @property
    def cost(self) -> int:
        return sum(abs(power) for _, power in self.powers) + (abs(self.coefficient) != 1) + (self.coefficient < 0)

    def times(self, node: Expr) -> Expr:
        if isinstance(node, Neg):
            return self._replace(coefficient=-self.coefficient).times(node.args[0])
        if isinstance(node, Div) and node.args[0] is ONE and self.coefficient.denominator == 1:
            return self.times(ONE) / node.args[1]
        factors = list(node.args if isinstance(node, Mul) else [node])
        size = self.coefficient * (factors.pop(0).value if isinstance(factors[0], Number) else 1)
        above, below = ([base ** abs(n) for base, n in self.powers if n * side > 0] for side in (1, -1))
        product = mul([number(abs(size.numerator)), *above, *factors]) / mul([number(size.denominator), *below])
        return -product if size < 0 else product


class Missing(NamedTuple):
    kind: str  # "number", "factor" or "term"
    place: Spot
    part: Monomial

    @property
    def cost(self) -> int:
        """How unlikely the slip is. A term is seldom lost where there was no sum."""
        is_new_sum = bool(self.place.above and not isinstance(self.place.node, Add) and self.part.powers)
        return {"number": 0, "factor": self.part.cost, "term": self.part.cost + 1 + 3 * is_new_sum}[self.kind]

    def mended(self) -> Expr:
        node = self.place.node
        if self.kind == "term":
            return add([*(node.args if isinstance(node, Add) else [node]), self.part.times(ONE)])
        return self.part.times(node)


def _factors(node: Expr, side: int) -> Iterator[tuple[Expr, int]]:
    """Each factor with 1, and each divisor with -1."""
    yield node, side
    for position, part in enumerate(node.args if isinstance(node, (Mul, Neg, Div)) else ()):
        yield from _factors(part, -side if isinstance(node, Div) and position else side)
    if isinstance(node, Pow) and isinstance(node.args[1], Number):
        yield from _factors(node.args[0], side if node.args[1].value > 0 else -side)


def missing_parts(sieve: Sieve, names: Sequence[Expr]) -> list[Missing]:
    """What would make the equation hold at a few points, simplest first. A part is a number times one or two names."""
    lhs, _, rhs = sieve.statement
    points = [point for point in sieve.points[: 2 * TELLING] if None not in (point.of(lhs), point.of(rhs))][:TELLING]
    if len(points) < min(2, len(sieve.points)) or all(is_close(p.value(lhs), p.value(rhs)) for p in points):
        return []
    values = [point.value for point in points]
    table, found = _Monomials(names, values), list[Missing]()
    for place, other in ((Spot(rhs, "rhs"), lhs), (Spot(lhs, "lhs"), rhs)):
        for part, needs in _needs(place, [arb(value(other)) for value in values], values):
            with suppress(NoValue):
                pairs = [(need, value(part.node)) for need, value in zip(needs, values, strict=True)]
                found += _missing_at(part, pairs, table)
    return sorted(found, key=lambda entry: (entry.cost, entry.kind == "number" and isinstance(entry.mended(), Div)))


def _missing_at(place: Spot, pairs: list[tuple[arb, Value]], table: _Monomials) -> Iterator[Missing]:
    """From the value that a part needs and the one that it has, at each point."""
    around, is_number = place.parent, isinstance(place.node, Number)
    inside = set(_factors(place.node, 1))
    for factor in table.matching([need / arb(has) for need, has in pairs]):
        cancels = any((base, -1 if power > 0 else 1) in inside for base, power in factor.powers)
        if is_number and not factor.powers:
            yield Missing("number", place, factor)
        elif not isinstance(around, (Mul, Neg, Div)) and not cancels:  # to divide out what is there would mend anything
            yield Missing("factor", place, factor)
    if not isinstance(around, (Add, Neg)):
        terms = table.matching([need - has for need, has in pairs])
        yield from (Missing("term", place, term) for term in terms if term.powers or not is_number)


def _needs(place: Spot, needs: list[arb], values: _Evaluators) -> Iterator[tuple[Spot, list[arb]]]:
    """Each part, with the values that would give the whole the values that it needs."""
    yield place, needs
    node = place.node
    if isinstance(node, Binder) or (has_operators(node) and not isinstance(node, (Add, Neg, Mul, Div))):
        return
    for part in place.parts():
        if isinstance(node, Mul) and has_operators(part.node) and sum(map(has_operators, node.args)) > 1:
            continue
        with suppress(NoValue):
            inner = [_inverted(node, part.position, need, value) for need, value in zip(needs, values, strict=True)]
            if all(need.is_finite() for need in inner):
                yield from _needs(part, inner, values)


def _inverted(node: Expr, position: int, need: arb, value: Callable[[Expr], Value]) -> arb:
    """What the argument at this position has to be for the node to have the value `need`."""
    own, whole = arb(value(node.args[position])), arb(value(node))
    match node, position:
        case Add(), _:
            return own + need - whole
        case (Mul(), _) | (Neg(), _) | (Div(), 0):
            return own * need / whole
        case Div(), 1:
            return own * whole / need
        case Sqrt(), _:
            return need**2
        case Pow(), 0:
            return own * (need / whole) ** (1 / arb(value(node.args[1])))
        case Pow(), 1:
            return own + (need / whole).log() / arb(value(node.args[0])).log()
        case Call(), _ if node.inverse:
            return FUNCTIONS[node.inverse].enclose(need)
    raise NoValue


class _Monomials:
    """Products of a few names, known by how their values vary from point to point."""

    def __init__(self, names: Sequence[Expr], values: _Evaluators) -> None:
        single: dict[_Powers, list[float]] = {}
        for name in names:
            with suppress(NoValue, ArithmeticError):
                for power in (1, -1, 2, -2):
                    single[((name, power),)] = [float(value(name)) ** power for value in values]
        products = {(): [1.0] * len(values), **single}
        for (first, a), (second, b) in combinations(single.items(), 2):
            if first[0][0] is not second[0][0] and abs(first[0][1]) + abs(second[0][1]) < 4:
                products[first + second] = [x * y for x, y in zip(a, b, strict=True)]
        self.value = values[0]
        self.by_shape: dict[str, list[_Powers]] = defaultdict(list)
        for powers, numbers in products.items():
            self.by_shape[_shape(numbers)].append(powers)

    def matching(self, wanted: list[arb]) -> Iterator[Monomial]:
        shape = _shape([float(each) for each in wanted])
        for powers in self.by_shape.get(shape, ())[:40] if shape else ():
            ratio = wanted[0] / self.value(mul(base**power for base, power in powers))
            if abs(ratio) <= _LARGEST:
                size = Fraction(float(ratio)).limit_denominator(_LARGEST)
                if size and abs(size.numerator) <= _LARGEST and is_close(ratio * size.denominator, size.numerator):
                    yield Monomial(size, powers)


def _shape(numbers: list[float]) -> str:
    """A text that all multiples of these numbers share."""
    total = sum(weight * each for weight, each in zip((1, 0.7310585, 0.3678794, 0.1591549), numbers, strict=False))
    return f"{total / numbers[0]:.9g}" if numbers[0] else ""
