"""A formula along a line on which one symbol varies: what does not depend on it is evaluated once.

This is the fast path of sweeps and searches. Where it gives no answer, `Place` does.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

from flint import arb, fmpq

from zrpsym.algebra.balls import NoValue, Value, precision
from zrpsym.numerics.digits import Number, Undefined, bits_for, rounded, to_fraction
from zrpsym.numerics.place import Place
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Add, Expr, Limit, Mul, Symbol, When, number
from zrpsym.terms.functions import FUNCTIONS

_OPERATORS = {"add": operator.add, "mul": operator.mul, "div": operator.truediv, "pow": operator.pow}
_UNARY: dict[str, Any] = {"neg": operator.neg, "opaque": operator.pos} | {
    name: function.enclose for name, function in FUNCTIONS.items() if function.arity == 1
}
_TESTS: dict[str, Callable[[Value, int], Any]] = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    "integer": lambda value, _: value.is_integer(),
}


class _Tape:
    """A straight-line program over a list of balls, at the precision in force when it was made."""

    def __init__(self, expr: Expr, name: str, place: Place, facts: tuple[Relation, ...] = ()) -> None:
        self.name, self.place = name, place
        self.slots: list[Value] = [None]
        self.steps: list[tuple[int, Callable[..., Value], int, int | None]] = []
        self._where: dict[Expr, int] = {}
        for fact in facts:
            self._demand(fact)
        self.result = self._slot(expr)

    def __call__(self, x: arb) -> Value:
        slots = self.slots
        slots[0] = x
        for target, function, first, second in self.steps:
            value = function(slots[first]) if second is None else function(slots[first], slots[second])
            if not value.is_finite():
                raise NoValue
            slots[target] = value
        return slots[self.result]

    def _slot(self, expr: Expr) -> int:
        if expr not in self._where:
            self._where[expr] = self._compile(expr)
        return self._where[expr]

    def _store(self, value: Value) -> int:
        self.slots.append(value)
        return len(self.slots) - 1

    def _step(self, function: Callable[..., Value], first: int, second: int | None = None) -> int:
        self.steps.append((len(self.slots), function, first, second))
        return self._store(None)

    def _compile(self, expr: Expr) -> int:
        op, args = expr.label, expr.args
        if self.name not in expr.symbols:
            return self._store(arb(self.place.ball(expr)))
        if isinstance(expr, Symbol):
            return 0
        if isinstance(expr, (Add, Mul)):
            fixed = [arg for arg in args if self.name not in arg.symbols]
            args = (*([expr.with_args(fixed)] if fixed else []), *(arg for arg in args if self.name in arg.symbols))
        if op in _OPERATORS:
            return reduce(lambda a, b: self._step(_OPERATORS[op], a, b), map(self._slot, args))
        if op in _UNARY:
            return self._step(_UNARY[op], self._slot(args[0]))
        if isinstance(expr, When):
            return self._branch(*args)
        if isinstance(expr, Limit) and (form := self.place.form(expr)):
            for fact in form.facts:
                self._demand(fact)
            return self._slot(form.expr)
        rule = self.place.rules.get(op)
        if rule and rule.along and not any(self.name in arg.symbols for arg in args[:-1]):
            return self._step(rule.along(self.place, expr), self._slot(args[-1]))
        raise NoValue

    def _demand(self, fact: Relation) -> None:
        test = _TESTS[fact.op]
        if self.name in fact.symbols:
            self._step(lambda value: value if test(value, 0) else arb.nan(), self._slot(fact.lhs - fact.rhs))

    def _branch(self, test: Expr, *branches: Expr) -> int:
        if self.name not in test.symbols:
            return self._slot(branches[self.place.sign(test) <= 0])
        tapes: dict[int, _Tape] = {}

        def choose(value: arb, x: arb) -> Any:
            if not (value > 0 or value <= 0):
                raise NoValue
            side = int(value <= 0)
            if side not in tapes:
                tapes[side] = _Tape(branches[side], self.name, self.place)
            return tapes[side](x)

        return self._step(choose, self._slot(test), 0)


class Line:
    """`expr` as a function of the symbol `name`, the others being as in `place`. It is quick where `facts` hold."""

    def __init__(self, expr: Expr, name: str, place: Place, facts: tuple[Relation, ...] = ()) -> None:
        self.expr, self.name, self.place, self.facts = expr, name, place, facts
        self._tapes: dict[int, _Tape | None] = {}

    def at(self, x: fmpq) -> Place:
        return self.place.moved({self.name: number(to_fraction(x))})

    def quick_number(self, x: fmpq, digits: int, bits: int) -> Number | None:
        for working in (bits + 64, bits + 1600):
            with precision(working):
                value = self._ball(x, working)
                if value is not None and (text := rounded(value, digits)):
                    return None if self.place.estimates else Number(text, value)
        return None

    def is_positive(self, x: fmpq) -> bool | None:
        """None unless a quick look shows it."""
        with precision(128):
            value = self._ball(x, 128)
        return None if value is None or not (value > 0 or value <= 0) else bool(value > 0)

    def accurate(self, x: int, bits: int) -> Value:
        with precision(bits + 100):
            value = self._ball(fmpq(x), bits + 100)
        if value is not None and (value.is_exact() or value.rel_accuracy_bits() >= bits):
            return value
        return self.at(fmpq(x)).accurate(self.expr, bits)

    def sign(self, x: int) -> int:
        value = self.accurate(x, bits_for(1))
        return 1 if value > 0 else -1 if value < 0 else 0

    def _ball(self, x: fmpq, bits: int) -> Value:
        try:
            if bits not in self._tapes:
                self._tapes[bits] = None
                self._tapes[bits] = _Tape(self.expr, self.name, self.at(x), self.facts)
            tape = self._tapes[bits]
            return tape(arb(x)) if tape else None
        except (NoValue, Undefined):
            return None
