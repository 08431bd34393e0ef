"""Any expression as a function of NumPy arrays.

The closed form runs in floating point with a running bound on its rounding error. Elements where that bound is
poor, because terms cancel, overflow or divide by zero, are done again in ball arithmetic.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping
from functools import reduce
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from flint import arb
from numpy.typing import ArrayLike, NDArray

from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import Undefined, missing
from zrpsym.numerics.evaluate import NumericsWarning
from zrpsym.numerics.inputs import exact, merged
from zrpsym.numerics.place import Place
from zrpsym.numerics.problem import Problem
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Add, Div, Expr, Mul, Neg, Number, Pow, Symbol, When
from zrpsym.terms.functions import Call, Coth, exp, log
from zrpsym.theories import case_of
from zrpsym.threads import in_turn

Floats = NDArray[np.float64]
_EPSILON, _TINY, _TOLERANCE = 2.0**-51, 1e-307, 1e-12
_TESTS = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}


def vectorize(
    expression: str,
    values: Mapping[str, Any] | None = None,
    *,
    case: str = "general",
    process: str | PathLike[str] | None = None,
    rates: str | None = None,
    **more: Any,
) -> Callable[..., Floats]:
    """A function of the remaining parameters, given by name as arrays that broadcast together.

    Results are good to about 12 digits, and are NaN where a site is supercritical or the expression undefined.

    >>> vectorize("r_k", L=3)(k=[1, 2, 3])
    array([0.25, 0.5 , 0.75])
    """
    fixed, case = merged(values, more), case_of(case, process)
    expr = Problem({}, case, rates).read(expression)

    @in_turn
    def function(**given: ArrayLike) -> Floats:
        arrays = {name: _floats(name, value) for name, value in given.items() if np.ndim(value)}
        inputs = merged(fixed, {name: [0] if name in arrays else value for name, value in given.items()})
        problem = Problem(inputs, case, rates)
        if len(problem.inputs.axes) != len(arrays):
            raise ZrpsymError("give the values that vary as arrays when calling the function, not as ranges")
        try:
            columns = np.broadcast_arrays(*arrays.values())
        except ValueError:
            raise ZrpsymError(f"the shapes of {', '.join(arrays)} do not broadcast together") from None
        return _evaluated(problem, expr, dict(zip(problem.inputs.axes, columns, strict=True)))

    return function


def _floats(name: str, value: ArrayLike) -> Floats:
    try:
        return np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ZrpsymError(f"{name} must be an array of real numbers") from None


def _evaluated(problem: Problem, expr: Expr, arrays: dict[str, Floats]) -> Floats:
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    result, good = np.full(shape, np.nan), np.zeros(shape, dtype=bool)
    if not any(map(problem.varies_rates, arrays)):
        place = problem.place(problem.inputs.fixed)
        value, facts = problem.interior(expr, place)
        with np.errstate(all="ignore"):
            run = _Run(arrays, place)
            result[...], error = run.of(value)
            good[...] = reduce(np.logical_and, map(run.holds, facts), error < _TOLERANCE * abs(result))
    estimates = set()
    for index in map(tuple, np.argwhere(~good)):
        point = {**problem.inputs.fixed, **{name: exact(name, float(array[index])) for name, array in arrays.items()}}
        try:
            number = problem.number(expr, problem.place(point), 17)
        except Undefined as cause:
            number = missing(cause)
        result[index] = float(number.ball)
        estimates |= {number.note} if number.status == "estimate" else set()
    if estimates:
        warnings.warn(f"some values are estimates: {min(estimates)}", NumericsWarning, stacklevel=4)
    return result


class _Rounded(NamedTuple):
    value: Any
    error: Any


def _rounded(value: Any, error: Any) -> _Rounded:
    return _Rounded(value, error + _EPSILON * abs(value) + _TINY)


def _add(a: _Rounded, b: _Rounded) -> _Rounded:
    total, error = a.value + b.value, a.error + b.error
    whole = (error == 0) & (abs(total) < 2.0**53)  # only integers are held with no error
    return _Rounded(total, np.where(whole, 0.0, _rounded(total, error).error))


def _multiply(a: _Rounded, b: _Rounded) -> _Rounded:
    return _rounded(a.value * b.value, abs(a.value) * b.error + abs(b.value) * a.error + a.error * b.error)


def _divide(a: _Rounded, b: _Rounded) -> _Rounded:
    quotient = a.value / b.value
    return _rounded(quotient, (a.error + abs(quotient) * b.error) / np.maximum(abs(b.value) - b.error, 0))


def _through(function: Callable[[Any], Any], x: _Rounded) -> _Rounded:
    value = function(x.value)
    return _rounded(value, np.maximum(*(abs(function(x.value + side * x.error) - value) for side in (1, -1))))


def _given(value: Any) -> _Rounded:
    whole = (value == np.round(value)) & (abs(value) < 2.0**53)
    return _Rounded(value, np.where(whole, 0.0, _rounded(value, 0.0).error))


_UNKNOWN = _Rounded(np.float64("nan"), np.float64("nan"))


class _Run:
    def __init__(self, arrays: Mapping[str, Floats], place: Place) -> None:
        self.arrays, self.place = arrays, place
        self._done: dict[Expr, _Rounded] = {}

    def holds(self, fact: Relation) -> Any:
        """Where a fact plainly holds."""
        value, error = self.of(fact.lhs - fact.rhs)
        if fact.op not in _TESTS:
            return (error == 0) & (fact.op == "integer")
        return _TESTS[fact.op](value - error, 0) & _TESTS[fact.op](value + error, 0)

    def of(self, expr: Expr) -> _Rounded:
        if expr not in self._done:
            self._done[expr] = self._constant(expr) if expr.symbols.isdisjoint(self.arrays) else self._varying(expr)
        return self._done[expr]

    def _constant(self, expr: Expr) -> _Rounded:
        try:
            ball = self.place.accurate(expr, 60)
        except Undefined:
            return _UNKNOWN
        value = np.float64(float(arb(ball)))
        if self.place.estimates:
            return _UNKNOWN
        return _given(value) if arb(ball) == float(value) and ball == int(value) else _rounded(value, 0.0)

    def _varying(self, expr: Expr) -> _Rounded:
        args, of = expr.args, self.of
        match expr:
            case Symbol():
                return _given(self.arrays[expr.value])
            case Add() | Mul():
                return reduce(_add if isinstance(expr, Add) else _multiply, map(of, args))
            case Neg():
                return _Rounded(-of(args[0]).value, of(args[0]).error)
            case Div():
                return _divide(*map(of, args))
            case Pow() if isinstance(args[1], Number):
                return _through(lambda base: base ** of(args[1]).value, of(args[0]))
            case Pow():
                return of(exp(args[1] * log(args[0])))
            case When():
                test, positive, otherwise = map(of, args)
                value, error = (np.where(test.value > 0, *pair) for pair in zip(positive, otherwise, strict=True))
                return _Rounded(value, np.where((abs(test.value) > test.error) | (test.error == 0), error, np.nan))
            case Coth():
                return _through(lambda x: 1 / np.tanh(x), of(args[0]))
            case Call(numpy=name) if name and len(args) == 1 and not expr.divisors():
                return _through(getattr(np, name.removeprefix("numpy.")), of(args[0]))
            case Call() if meaning := expr.definition():
                return of(meaning)
        return _UNKNOWN
