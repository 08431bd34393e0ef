"""The value of a term as written. A name is looked up where it is used, so it follows whatever is bound there."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial
from typing import Any, cast

from zrpsym.syntax import matrices
from zrpsym.syntax.declarations import Definition
from zrpsym.syntax.extrema import Extremum
from zrpsym.syntax.operators import OperatorTerm, Transpose
from zrpsym.syntax.places import At, Holding
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import (
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Mul,
    Neg,
    Number,
    Pi,
    Pow,
    Repeated,
    Symbol,
    When,
    symbol,
)
from zrpsym.terms.functions import Call
from zrpsym.verdict.opinion import analysis, binders, extrema, functions
from zrpsym.verdict.opinion.arithmetic import UNIT, Arithmetic, Undefined, Unsure, Value, is_number
from zrpsym.verdict.opinion.arrays import Array
from zrpsym.verdict.opinion.matrices import Linear, Matrix, function_of
from zrpsym.verdict.opinion.points import Point
from zrpsym.verdict.opinion.recursions import solution

SIGNS = {"=": (0,), "!=": (-1, 1, None), ">": (1,), ">=": (0, 1), "<": (-1,), "<=": (-1, 0)}
_ORDINARY = 1000  # a constant further than this from 1 can make features that numerical calculus steps over


class Place:
    """A point, and the variables that are bound around a term. What does not depend on its own, `outer` evaluates."""

    def __init__(self, point: Point, numbers: Arithmetic) -> None:
        self.point, self.names, self.numbers = point, point.names, numbers
        self.bound: dict[str, Value] = {}
        self._own: frozenset[str] = frozenset()
        self._outer: Place | None = None
        self._origin, self._watchful = self, False
        self._known: dict[object, Value] = {}

    def given(self, values: dict[str, Value], watchful: bool = False) -> Place:
        """With more variables bound. A `watchful` place has doubts if it meets an extreme constant."""
        inner = Place(self.point, self.numbers)
        inner.bound, inner._origin = self.bound | values, self._origin
        inner._own, inner._outer, inner._watchful = frozenset(values), self, watchful
        return inner

    def afresh(self) -> Place:
        """The same place with nothing worked out yet, for a higher precision."""
        inner = self.given({})
        inner._outer = None
        return inner

    def kept(self, key: object, work: Callable[[], Value]) -> Any:
        """Work of the physics, which is shared by all places at which its ingredients are the same."""
        if self._outer and self._own.isdisjoint(self.names.of_physics):
            return self._outer.kept(key, work)
        if (key, self.numbers.bits) not in self._known:
            self._known[key, self.numbers.bits] = work()
        return self._known[key, self.numbers.bits]

    def value(self, node: Expr) -> Value:
        found = self._known.get(node)
        if found is None:
            if self._outer and self._own.isdisjoint(self.names.reach(node)):
                found = self._outer.value(node)
                if self._watchful and is_number(found) and found and not 1 / _ORDINARY <= abs(found) <= _ORDINARY:
                    self.numbers.doubtful = True
            else:
                self.numbers.effort.spend(1)
                found = self.numbers.rounded(_rule(cast(type, type(node)))(self, node))
            self._known[node] = found
        return found

    def holds(self, fact: Relation) -> bool:
        """Raises Unsure where rounding decides. An equation holds if nothing but rounding tells its sides apart."""
        numbers, lhs = self.numbers, self.value(fact.lhs)
        if fact.op == "complex":
            return True
        if fact.op == "integer":
            return lhs.denominator == 1 if type(lhs) is Fraction else numbers.whole(lhs) is not None
        gap = numbers.total([lhs, -self.value(fact.rhs)])
        if type(gap) is not Fraction:
            is_close = abs(gap) < 1e4 * numbers.coarsest * (1 + abs(numbers.inexact(lhs))) and numbers.mp.isfinite(gap)
            if is_close and fact.op != "=":
                raise Unsure
            if fact.op in ("=", "!="):
                return bool(is_close) == (fact.op == "=")
        return numbers.sign(gap) in SIGNS[fact.op]

    # Names

    def symbol(self, name: str) -> Value:
        return self.value(symbol(name))

    def hides(self, name: str) -> bool:
        """Whether the name has a meaning here that is not the model's."""
        return (
            name in self.names.definitions or name in self.names.declarations.arbitrary or name in self.names.recursions
        )

    def is_chosen(self, name: str) -> bool:
        """Whether the setting or the counterexample says anything of the function."""
        return self.hides(name) or name in self.point.curves or self.has_table(name)

    def has_table(self, name: str) -> bool:
        return name in self.point.tables

    def free(self, name: str) -> Value:
        """The coordinate of the point."""
        origin = self._origin
        if name not in origin._known:
            origin._known[name] = self.point.value(name, origin)
        return origin._known[name]

    def _symbol(self, node: Symbol) -> Value:
        name = node.value
        if name in self.bound:
            return self.bound[name]
        if self._is_identity(name):
            return UNIT
        if self.names.is_defined(name):
            return self._unfolded(self.names.definitions[name], ())
        if self.names.is_derived(name) and name in self.names.declarations.vocabulary.symbols:
            return self._derived(name, ())
        return self.free(name)

    def _is_identity(self, name: str) -> bool:
        """Among matrices, a name may be the identity, or stand for a part of one of them."""
        stem = name.rstrip("'").partition("_")[0]
        if not self.names.has_matrices or name in self.names.definitions:
            return False
        if stem in self.names.definitions:
            raise Unsure
        self.numbers.doubtful |= stem in ("I", "Id")
        return stem in ("I", "Id") and name not in self.names.physics.derived

    def _derived(self, name: str, arguments: Sequence[Value]) -> Value:
        """To bind or define a name of the model only hides it; but whoever did so may have meant more."""
        physics, known = self.names.physics, self.names.declarations.vocabulary
        hidden = (self.bound.keys() | self.names.definitions.keys()) & physics.derived - physics.ingredients
        self.numbers.doubtful |= not hidden.isdisjoint(known.symbols)
        self.numbers.effort.spend(4)
        return self.numbers.solved(physics.value(name, arguments, self))

    def _unfolded(self, definition: Definition, arguments: Sequence[Value]) -> Value:
        inner = self.given(dict(zip(definition.arguments, arguments, strict=True))) if arguments else self
        if not all(map(inner.holds, definition.requires)):
            raise Undefined
        return inner.value(definition.body)

    def call(self, name: str, *arguments: Value, orders: Sequence[int] = ()) -> Value:
        """A function or a sequence; or its derivative, of that order in each argument."""
        names, point = self.names, self.point
        if name.endswith("_") and name in self.bound:
            return self.bound[name](*arguments)
        formula = names.definitions.get(name)
        formula = formula if formula and formula.arguments else None
        is_open = not (formula or name in names.recursions) and (
            not names.is_derived(name) or name in names.physics.open
        )
        if is_open and name not in point.curves and name not in point.tables and not names.is_derived(name):
            return point.curve(name, arguments, orders or [0] * len(arguments), self.numbers)
        if any(orders):
            return self._differentiated(name, arguments, orders)
        if formula := formula or (point.curves.get(name) if is_open else None):
            return self._unfolded(formula, arguments)
        if name in names.recursions:
            return solution(name, arguments[0], self)
        if is_open and name in point.tables:
            if all(type(argument) is Fraction for argument in arguments) and arguments in point.tables[name]:
                return self.value(point.tables[name][arguments])
            self.numbers.doubtful |= not names.is_derived(name)
        if names.is_derived(name):
            return self._derived(name, arguments)
        return point.curve(name, arguments, [0] * len(arguments), self.numbers)

    def _differentiated(self, name: str, arguments: Sequence[Value], orders: Sequence[int]) -> Value:
        n = next(position for position, order in enumerate(orders) if order)
        rest = [*orders[:n], 0, *orders[n + 1 :]]

        def along(x: Value) -> Value:
            return self.call(name, *arguments[:n], x, *arguments[n + 1 :], orders=rest)

        return analysis.derivative(along, arguments[n], self.numbers, orders[n])

    # Nodes

    def _applied(self, node: Applied) -> Value:
        if node.name.endswith("_") and self._is_identity(node.name):
            return UNIT
        order: Any = node.value[1]
        orders = order if isinstance(order, tuple) else (order, *[0] * (len(node.args) - 1))
        return self._of_values(partial(self.call, node.name, orders=orders), node.args)

    def _call(self, node: Call) -> Value:
        if isinstance(array := self.value(node.argument), Array):
            return array.under(node.label)
        return self._of_values(lambda *values: functions.value_of(node.label, values, self.numbers), node.args)

    def _power(self, node: Pow) -> Value:
        base = self.value(node.base)
        if isinstance(base, Array) and node.exponent is symbol("T"):
            return base.transposed()
        exponent = self.value(node.exponent)
        if isinstance(base, Matrix | Array) and type(exponent) is Fraction and exponent.denominator == 1:
            return base ** int(exponent)
        return self._of_values(self.numbers.power, node.args)

    def _of_values(self, function: Callable[..., Value], parts: Sequence[Expr]) -> Value:
        values = [self.value(part) for part in parts]
        if any(isinstance(value, Matrix) for value in values):
            return function_of(function, *values)
        if any(isinstance(value, Linear | Array) for value in values):
            raise Unsure
        return function(*values)

    def _when(self, node: When) -> Value:
        return self.value(node.positive if self.numbers.sign(self.value(node.test)) > 0 else node.otherwise)

    def _entry(self, node: matrices.Entry) -> Value:
        whole, (row, column) = self.value(node.operand), node.value
        return whole.entry(row, column) if isinstance(whole, Array) else whole * (row == column)

    def _transpose(self, node: Expr) -> Value:
        value = self.value(node.args[0])
        return value if is_number(value) else value.transposed()


_RULES: dict[type, Callable[[Place, Any], Value]] = {
    Number: lambda _, node: node.value,
    Symbol: Place._symbol,
    Pi: lambda place, _: +place.numbers.mp.pi,
    ImaginaryUnit: lambda place, _: place.numbers.mp.mpc(0, 1),
    Infinity: lambda place, _: place.numbers.mp.inf,
    Add: lambda place, node: place.numbers.total(map(place.value, node.args)),
    Mul: lambda place, node: place.numbers.product(map(place.value, node.args)),
    Neg: lambda place, node: -place.value(node.operand),
    Div: lambda place, node: place.numbers.quotient(place.value(node.numerator), place.value(node.denominator)),
    Pow: Place._power,
    When: Place._when,
    Applied: Place._applied,
    Call: Place._call,
    Binder: binders.value_of,
    Repeated: binders.repeated,
    OperatorTerm: lambda place, node: place.names.physics.operator(node, place),
    Transpose: Place._transpose,
    matrices.Matrix: lambda place, node: Array.of([[*map(place.value, row)] for row in node.rows], place.numbers),
    matrices.Determinant: lambda place, node: _array(place.value(node.operand)).determinant(),
    matrices.Trace: lambda place, node: _array(place.value(node.operand)).trace(),
    matrices.Entry: Place._entry,
    At: lambda place, node: place.given({node.variable.value: place.value(node.point)}).value(node.body),
    Holding: lambda place, node: place.value(node.derivative),
    Extremum: extrema.value_of,
}


def _array(value: Value) -> Array:
    if not isinstance(value, Array):
        raise Unsure
    return value


def _unknown(place: Place, node: Expr) -> Value:
    raise Unsure


@cache
def _rule(kind: type) -> Callable[[Place, Any], Value]:
    return next((_RULES[base] for base in kind.__mro__ if base in _RULES), _unknown)
