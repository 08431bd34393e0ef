"""Finds a wrong number, or a missing factor or term, from the values that each part of an equation would need."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple, TypeAlias

from flint import arb

from zrpsym.claims.edits import Place
from zrpsym.claims.repair.sieve import Sieve, is_close
from zrpsym.kernel.balls import NoValue, Value
from zrpsym.kernel.expr import BINDERS, ONE, Expr, add, mul, number
from zrpsym.notation.operators import has_operators

_POINTS = 4
_LARGEST = 5040  # numerator or denominator of a coefficient
_INVERSES = {"exp": "log", "sinh": "asinh", "cosh": "acosh", "tanh": "atanh", "sin": "asin", "cos": "acos"}
_INVERSES |= {second: first for first, second in _INVERSES.items()}
#: Factors, each with its exponent.
_Powers: TypeAlias = tuple[tuple[Expr, int], ...]


class Monomial(NamedTuple):
    coefficient: Fraction
    powers: _Powers

    @property
    def cost(self) -> int:
        return sum(abs(power) for _, power in self.powers) + (abs(self.coefficient) != 1) + (self.coefficient < 0)

    def times(self, node: Expr) -> Expr:
        if node.op == "neg":
            return self._replace(coefficient=-self.coefficient).times(node.args[0])
        factors = list(node.args if node.op == "mul" else [node])
        size = self.coefficient * (factors.pop(0).value if factors[0].op == "num" else 1)
        above, below = ([base ** abs(n) for base, n in self.powers if n * side > 0] for side in (1, -1))
        product = mul([number(abs(size.numerator)), *above, *factors]) / mul([number(size.denominator), *below])
        return -product if size < 0 else product


class Missing(NamedTuple):
    kind: str  # "number", "factor" or "term"
    place: Place
    part: Monomial

    def mended(self) -> Expr:
        node = self.place.node
        if self.kind == "term":
            return add([*(node.args if node.op == "add" else [node]), self.part.times(ONE)])
        return self.part.times(node)


def missing_parts(sieve: Sieve, names: Sequence[Expr]) -> list[Missing]:
    """What would make the equation hold at a few points, simplest first. A part is a number times one or two names."""
    lhs, _, rhs = sieve.statement
    points = [point for point in sieve.points[: 2 * _POINTS] if None not in (point.of(lhs), point.of(rhs))][:_POINTS]
    if len(points) < min(2, len(sieve.points)) or not points:
        return []
    values = [point.value for point in points]
    table, found = _Monomials(names, values), []
    for place, other in ((Place(rhs, "rhs"), lhs), (Place(lhs, "lhs"), rhs)):
        for part, needs in _needs(place, [arb(value(other)) for value in values], values):
            with suppress(NoValue):
                pairs = [(need, value(part.node)) for need, value in zip(needs, values, strict=True)]
                if part.node.op == "num":
                    found += [Missing("term", part, m) for m in table.matching([a - b for a, b in pairs]) if m.powers]
                for match in table.matching([need / has for need, has in pairs]):
                    found.append(Missing("factor" if match.powers or part.node.op != "num" else "number", part, match))
                if part.node.op != "num" and (not part.parent or part.parent.op not in ("add", "neg")):
                    found += [Missing("term", part, match) for match in table.matching([a - b for a, b in pairs])]
    return sorted(found, key=lambda entry: (entry.kind != "number", entry.part.cost + (entry.kind == "term")))


def _needs(place: Place, needs: list[arb], values: list[Callable[[Expr], Value]]) -> Iterator[tuple[Place, list[arb]]]:
    """Each part, with the values that would give the whole the values that it needs."""
    yield place, needs
    node = place.node
    if node.op in BINDERS or (has_operators(node) and node.op not in ("add", "neg", "mul", "div")):
        return
    for part in place.parts():
        if node.op == "mul" and has_operators(part.node) and sum(map(has_operators, node.args)) > 1:
            continue
        with suppress(NoValue):
            inner = [_inverted(node, part.position, need, value) for need, value in zip(needs, values, strict=True)]
            if all(need.is_finite() for need in inner):
                yield from _needs(part, inner, values)


def _inverted(node: Expr, position: int, need: arb, value: Callable[[Expr], Value]) -> arb:
    """What the argument at this position has to be for the node to have the value `need`."""
    own, whole = arb(value(node.args[position])), arb(value(node))
    match node.op, position:
        case "add", _:
            return own + need - whole
        case ("mul", _) | ("neg", _) | ("div", 0):
            return own * need / whole
        case "div", 1:
            return own * whole / need
        case "sqrt", _:
            return need**2
        case "pow", 0:
            return own * (need / whole) ** (1 / arb(value(node.args[1])))
        case "pow", 1:
            return own + (need / whole).log() / arb(value(node.args[0])).log()
        case op, _ if op in _INVERSES:
            return getattr(need, _INVERSES[op])()
    raise NoValue


class _Monomials:
    """Products of a few names, known by how their values vary from point to point."""

    def __init__(self, names: Sequence[Expr], values: list[Callable[[Expr], Value]]) -> None:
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
