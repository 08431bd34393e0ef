"""Points: a seeded value for each free symbol and arbitrary function, chosen when it is first asked for."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor, prod
from random import Random
from typing import NamedTuple

from zrpsym.syntax.declarations import Definition
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Expr, Number, Symbol, symbol
from zrpsym.verdict.opinion.arithmetic import FAILURES, NOUGHT, Arithmetic, Unsure, Value
from zrpsym.verdict.opinion.names import Names, Surroundings
from zrpsym.verdict.opinion.solvers import root

_FLIPPED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
#: The attempt at which every symbol is 0, or at an end of its range, if it may be.
_ON_THE_EDGE = 1
_NARROW = 12  # attempts, after which the values spread out


class _Luck(NamedTuple):
    """The same for a name in every statement."""

    share: Fraction  # between 0 and 1
    size: Fraction
    sign: int
    steps: int
    special: int | None  # a round value to take, if the range has it


@lru_cache(maxsize=4096)
def _luck(name: str, attempt: int) -> _Luck:
    random, wide = Random(f"{name} {attempt}"), attempt >= _NARROW
    size = Fraction(random.randint(25, 230), 101) * Fraction(3) ** (random.randint(-2, 2) * wide)
    special = random.choice([0, 1, -1, *[None] * 12]) if attempt > 2 else 0 if attempt == _ON_THE_EDGE else None
    steps = random.randint(0, 8 if wide else 3) if attempt else random.randint(1, 2)
    return _Luck(Fraction(random.randint(3, 94), 97), size, random.choice([1, -1]), steps, special)


class Point:
    """`given` are the coordinates of a counterexample. Whatever they leave open is drawn."""

    def __init__(self, names: Names, attempt: int, given: Iterable[tuple[Expr, Expr]] = ()) -> None:
        self.names, self.attempt = names, attempt
        self.terms: dict[str, Expr] = {}
        self.curves: dict[str, Definition] = {}
        self.tables: dict[str, dict[tuple[Fraction, ...], Expr]] = {}
        self.drawn: dict[str, Value] = {}
        self.has_curves = False  # whether a function was drawn
        self._open: set[str] = set()
        for name, value in given:
            if not isinstance(name, Applied):
                self.terms[name.value] = value
            elif all(isinstance(argument, Symbol) for argument in name.args):
                self.curves[name.name] = Definition(tuple(argument.value for argument in name.args), value)
            elif all(isinstance(argument, Number) for argument in name.args):
                self.tables.setdefault(name.name, {})[tuple(argument.value for argument in name.args)] = value
        self._equations: dict[str, Relation] = {}
        for fact in names.facts:
            if fact.op == "=":
                self._take_as_equation(fact)

    def is_solved(self, name: str) -> bool:
        return name in self._equations or name.startswith("#")

    def _take_as_equation(self, fact: Relation) -> None:
        """Let it fix one symbol: by a formula if it is one, and otherwise as a root."""
        taken = self.terms.keys() | self._equations.keys()
        for alone, other in ((fact.lhs, fact.rhs), (fact.rhs, fact.lhs)):
            if self.names.is_free(alone) and alone.value not in taken | self.names.reach(other):
                self.terms[alone.value] = other
                return
        unknowns = [name for name in sorted(fact.symbols - taken) if self.names.is_free(symbol(name))]
        if reals := [name for name in unknowns if not self.names.is_integer(name)]:
            self._equations[reals[-1 - self.attempt % len(reals)]] = fact

    def value(self, name: str, place: Surroundings) -> Value:
        """`place` is this point itself, with nothing bound."""
        if name in self._open:
            raise Unsure
        self._open.add(name)
        try:
            if name in self.terms:
                return place.value(self.terms[name])
            if name not in self.drawn:
                self.drawn[name] = self._draw(name, place)
            if fact := self._equations.get(name):
                return root(
                    lambda t: place.given({name: t}).value(fact.lhs - fact.rhs), self.drawn[name], place.numbers
                )
            if Relation(symbol(name), "complex") in self.names.facts:
                luck = _luck(f"im {name}", self.attempt)
                return place.numbers.mp.mpc(*map(place.numbers.inexact, (self.drawn[name], luck.sign * luck.size)))
            return self.drawn[name]
        finally:
            self._open.remove(name)

    def _draw(self, name: str, place: Surroundings) -> Fraction:
        luck, whole = _luck(name, self.attempt), self.names.is_integer(name)
        (low, low_open), (high, high_open) = self._ends(name, place, whole)
        if luck.special is not None:
            for value in (low, luck.special) if whole and luck.special <= 0 else (luck.special, low, high):
                above = low is None or (value is not None and (value > low or (value == low and not low_open)))
                below = high is None or (value is not None and (value < high or (value == high and not high_open)))
                if value is not None and above and below:
                    return Fraction(value)
        step = Fraction(luck.steps) if whole else luck.size
        step *= 300 if name in self.names.physics.large and self.attempt % 3 != 2 else 1
        if low is not None and high is not None:
            return min(low + step, high) if whole else low + (high - low) * luck.share
        return low + step if low is not None else high - step if high is not None else luck.sign * step

    def _ends(self, name: str, place: Surroundings, whole: bool) -> list[tuple[Fraction | None, bool]]:
        """The lower and the upper end that the facts give plainly, and whether each is left out."""
        lows, highs, variable = [], [], symbol(name)
        for fact in (*self.names.standing, *self.names.facts):
            if fact.op in _FLIPPED and variable in (fact.lhs, fact.rhs):
                op, other = (fact.op, fact.rhs) if fact.lhs is variable else (_FLIPPED[fact.op], fact.lhs)
                with suppress(*FAILURES):
                    end = place.value(other)
                    end = end if type(end) is Fraction else Fraction(float(end))
                    if op[0] == ">":
                        lows.append((floor(end) + 1 if op == ">" else ceil(end), False) if whole else (end, op == ">"))
                    else:
                        highs.append(
                            (1 - ceil(end) if op == "<" else -floor(end), False) if whole else (-end, op == "<")
                        )
        low, high = max(lows, default=None), max(highs, default=None)
        return [
            (Fraction(low[0]), low[1]) if low else (None, False),
            (-Fraction(high[0]), high[1]) if high else (None, False),
        ]

    def curve(self, name: str, arguments: Sequence[Value], orders: Sequence[int], numbers: Arithmetic) -> Value:
        """A smooth function, or a derivative of it: a constant and a wave. It is positive if it has to be."""
        mp, first, self.has_curves = numbers.mp, _luck(name, self.attempt), True
        rates = [_luck(f"{name} {n}", self.attempt).share + Fraction(1, 3) for n in range(len(arguments))]
        phase = numbers.total([first.size, *(numbers.product(pair) for pair in zip(rates, arguments, strict=True))])
        if abs(phase) > 2**600:
            raise Unsure
        wave = (mp.cos if sum(orders) % 2 else mp.sin)(numbers.inexact(phase))
        factor = prod(rate**order for rate, order in zip(rates, orders, strict=True)) * (-1) ** (sum(orders) // 2)
        is_positive = (
            name in self.names.declarations.positive or name in self.names.physics.derived | self.names.physics.open
        )
        level = Fraction(3, 2) + first.share if is_positive else first.sign * 2 * first.share
        return numbers.total([numbers.product([Fraction(factor), wave]), NOUGHT if any(orders) else level])
