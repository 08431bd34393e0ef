"""Values at a point: exact rationals while they last, then Arb's balls, which enclose the true value."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from operator import add, mul
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from zrpsym import limits
from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import (
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Integral,
    Mul,
    Neg,
    Number,
    Opaque,
    Pi,
    Pow,
    Product,
    Sum,
    Symbol,
    When,
)
from zrpsym.terms.functions import Abs, Call, Log, Sqrt

Value: TypeAlias = Any  # fmpq, arb or acb

#: A rational power with more bits than this is enclosed in a ball instead.
_EXACT_BITS = 20_000
#: A sum of sums is written out only up to this many terms.
_NESTED_TERMS = 30


class NoValue(Exception):
    """The expression is undefined at the point, or the working precision cannot show that it is defined."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    before, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = before


def sign_of(value: Value) -> int:
    """The sign of a real value, or ANY if its ball does not show it."""
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NULL if value == 0 else ANY


class Point:
    """Evaluates expressions at the working precision. `table` gives arbitrary functions their values."""

    def __init__(self, values: Mapping[str, Value], table: Callable[[str, tuple[fmpq, ...]], fmpq] | None = None):
        self.values, self.table = values, table
        self._done: dict[Expr, Value] = {}

    def value(self, expr: Expr) -> Value:
        value = self._done.get(expr)
        if value is None:
            try:
                value = self._evaluate(expr)
            except ZeroDivisionError:
                raise NoValue from None
            if not isinstance(value, fmpq) and not value.is_finite():
                raise NoValue
            self._done[expr] = value
        return value

    def _evaluate(self, expr: Expr) -> Value:
        args, value = expr.args, self.value
        match expr:
            case Number():
                return fmpq(expr.value.numerator, expr.value.denominator)
            case Symbol() if expr.value in self.values:
                return self.values[expr.value]
            case Add():
                return reduce(add, map(value, args))
            case Mul():
                return reduce(mul, map(value, args))
            case Neg():
                return -value(args[0])
            case Div():
                return value(args[0]) / value(args[1])
            case Pow():
                return self._power(value(args[0]), value(args[1]))
            case Pi():
                return arb.pi()
            case When():
                return value(args[1] if self._real_sign(value(args[0])) == POSITIVE else args[2])
            case Opaque():
                return value(args[0])
            case Applied() if self.table and expr.order == 0 and all(isinstance(value(a), fmpq) for a in args):
                return self.table(expr.name, tuple(map(value, args)))
            case Sum() | Product():
                return self._unrolled(expr)
            case Integral():
                return self._integral(expr)
            case Call():
                return self._function(expr)
        raise NoValue

    def _real_sign(self, value: Value) -> int:
        sign = ANY if isinstance(value, acb) else sign_of(value)
        if sign == ANY:
            raise NoValue
        return sign

    def _function(self, expr: Call) -> Value:
        argument = self.value(expr.args[0])
        if isinstance(expr, Abs):
            return abs(argument)
        if isinstance(expr, Sqrt):
            return self._power(argument, fmpq(1, 2))
        result = getattr(arb(argument), expr.label)()
        return result.fmpq() if argument in (0, 1) and result.is_exact() and result.is_finite() else result

    def _power(self, base: Value, exponent: Value) -> Value:
        exact = isinstance(base, fmpq) and isinstance(exponent, fmpq)
        if isinstance(exponent, fmpq) and exponent.q == 1:
            if exact and base.height_bits() * abs(exponent.p) <= _EXACT_BITS:
                return base ** int(exponent.p)
            return (arb(base) if exact else base) ** exponent.p
        if self._real_sign(base) != POSITIVE:
            if base == 0 and exponent > 0:
                return fmpq(0)
            raise NoValue
        if exact and exponent.q == 2 and base.p.is_square() and base.q.is_square():
            return self._power(fmpq(base.p.isqrt(), base.q.isqrt()), 2 * exponent)
        return arb(base) ** arb(exponent)

    def _unrolled(self, expr: Expr) -> Value:
        body, variable, *ends = expr.args
        lower, upper = map(self.value, ends)
        if not all(isinstance(end, fmpq) and end.q == 1 for end in (lower, upper)):
            raise NoValue
        most = _NESTED_TERMS if body.has(Binder) else limits.UNROLLED_TERMS.most
        if not -1 <= upper - lower <= most:
            raise NoValue
        constants = self if type(self) in (Point, _Term) else Point(self.values, self.table)
        places = range(int(lower.p), int(upper.p) + 1)
        terms = (_Term(constants, variable.value, fmpq(n)).value(body) for n in places)
        return reduce(add, terms, fmpq(0)) if isinstance(expr, Sum) else reduce(mul, terms, fmpq(1))

    def _integral(self, expr: Expr) -> Value:
        body, variable, lower, upper = expr.args
        constants = Point(self.values, self.table)

        def integrand(x: acb, _analytic: bool) -> acb:
            try:
                return acb(_Path(constants, variable.value, x).value(body))
            except NoValue:
                return acb("nan")

        ends, tolerance = (acb(self.value(lower)), acb(self.value(upper))), 2.0 ** -min(ctx.prec // 10, 100)
        return acb.integral(integrand, *ends, rel_tol=tolerance, abs_tol=tolerance, eval_limit=3000).real


class _Term(Point):
    """One value of an index. What does not depend on it is worked out once, by `constants`."""

    def __init__(self, constants: Point, index: str, value: fmpq) -> None:
        super().__init__({**constants.values, index: value}, constants.table)
        self.constants, self.index = constants, index

    def _evaluate(self, expr: Expr) -> Value:
        return super()._evaluate(expr) if self.index in expr.symbols else self.constants.value(expr)


class Principal(Point):
    """Square roots and logarithms of negative numbers take their principal, complex, values."""

    analytic = False

    def _function(self, expr: Call) -> Value:
        if meaning := expr.definition():
            return self.value(meaning)
        argument = acb(self.value(expr.args[0]))
        if isinstance(expr, Abs):
            return argument.real_abs(analytic=True) if self.analytic else abs(argument)
        return argument.log(analytic=self.analytic) if isinstance(expr, Log) else getattr(argument, expr.label)()

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, fmpq) and exponent.q == 1:
            return super()._power(base, exponent)
        if not (isinstance(exponent, fmpq) and exponent.q == 2) and not acb(base).real > 0:
            raise NoValue  # people disagree on the cube root of -1
        return acb(base).pow(acb(exponent), analytic=self.analytic)


class _Path(Principal):
    """The integrand near the path. It has no value on a branch cut, so a finite integral is real."""

    analytic = True

    def __init__(self, constants: Point, variable: str, x: acb) -> None:
        super().__init__({variable: x})
        self.constants, self.variable = constants, variable

    def _evaluate(self, expr: Expr) -> Value:
        if self.variable not in expr.symbols:
            return self.constants.value(expr)
        if isinstance(expr, (Sum, Product, Integral)):
            raise NoValue
        return super()._evaluate(expr)
