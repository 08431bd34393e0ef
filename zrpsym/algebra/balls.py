"""Values at a point: exact rationals while they last, then Arb's balls, which enclose the true value."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import lru_cache, reduce
from operator import add, mul, truediv

from flint import acb, arb, ctx, fmpq

from zrpsym import limits
from zrpsym.algebra import quadrature, tails
from zrpsym.algebra.enclosure import NoValue as NoValue
from zrpsym.algebra.enclosure import Value as Value
from zrpsym.algebra.enclosure import precision as precision
from zrpsym.algebra.enclosure import sign_of as sign_of
from zrpsym.algebra.ratio import fraction
from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import (
    Add,
    Applied,
    Binder,
    Derivative,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Integral,
    Limit,
    Mul,
    Neg,
    Number,
    Opaque,
    Pi,
    Pow,
    Product,
    Removable,
    Sum,
    Symbol,
    When,
)
from zrpsym.terms.functions import Abs, Call, Log, Sqrt

#: A rational power with more bits than this is enclosed in a ball instead.
_EXACT_BITS = 20_000
#: A sum of sums is written out only up to this many terms.
_NESTED_TERMS = 30
_FOLDS: dict[type, Callable[[Value, Value], Value]] = {Add: add, Mul: mul, Div: truediv}


class Point:
    """Evaluates expressions at the working precision. `table` gives arbitrary functions their values.

    A value is complex only if i or a complex value goes into it. Functions of those take their principal values.
    """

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
            if type(value) is not fmpq and not value.is_finite():
                raise NoValue
            self._done[expr] = value
        return value

    def at(self, name: str, value: Value) -> Point:
        """The same point, with a real value for one more symbol."""
        return _Term(self, name, value)

    def near(self, name: str, ball: acb) -> Point:
        """The same on a complex ball, where only what is holomorphic in that symbol has a value."""
        return Analytic(self, name, ball)

    def is_zero(self, expr: Expr) -> bool:
        """Whether it is shown to be exactly zero."""
        return bool(self.value(expr) == 0)

    def foreign(self, expr: Expr, point: Point) -> Value:
        """The value of a kind of node that is not known here, at this point or at one made from it."""
        raise NoValue

    def _evaluate(self, expr: Expr) -> Value:
        args, value, kind = expr.args, self.value, type(expr)
        if fold := _FOLDS.get(kind):
            return reduce(fold, map(value, args))
        if kind is Symbol and expr.value in self.values:
            return self.values[expr.value]
        if kind is Number:
            return _rational(expr)
        match expr:
            case Neg():
                return -value(args[0])
            case Pow():
                return self._power(value(args[0]), value(args[1]))
            case Call():
                return self._function(expr)
            case Removable():
                return 1 / value(expr.divisor)
            case ImaginaryUnit():
                return acb(0, 1)
            case Pi():
                return arb.pi()
            case When():
                return value(args[1] if self._real_sign(value(args[0])) == POSITIVE else args[2])
            case Opaque():
                return value(args[0])
            case Applied() if self.table and expr.order == 0 and all(isinstance(value(a), fmpq) for a in args):
                return self.table(expr.name, tuple(map(value, args)))
            case Sum() | Product() if not any(end.has(Infinity) for end in expr.places):
                return self._unrolled(expr)
            case Sum() | Product() | Integral() | Limit() | Derivative():
                return self._limiting(expr)
        return self.foreign(expr, self)

    def _real_sign(self, value: Value) -> int:
        sign = sign_of(value)
        if sign == ANY:
            raise NoValue
        return sign

    def _function(self, expr: Call) -> Value:
        values = list(map(self.value, expr.args))
        if isinstance(expr, Sqrt):
            return self._power(values[0], fmpq(1, 2))
        if isinstance(expr, Abs):
            return abs(values[0])
        kinds = set(map(type, values))
        if acb in kinds:
            if expr.real_only:
                raise NoValue
            return expr.enclose(*map(acb, values))
        if arb not in kinds and type(expr).exactly is not Call.exactly:
            exact = expr.exactly(*map(fraction, values))
            if exact is not None:
                return fmpq(exact.numerator, exact.denominator)
        result = expr.enclose(*map(arb, values))
        return result.fmpq() if result.is_exact() and abs(result) < 2**64 and result.is_integer() else result

    def _power(self, base: Value, exponent: Value) -> Value:
        exact = isinstance(base, fmpq) and isinstance(exponent, fmpq)
        if isinstance(exponent, fmpq) and exponent.q == 1:
            if exact and base.height_bits() * abs(exponent.p) <= _EXACT_BITS:
                return base ** int(exponent.p)
            return (arb(base) if exact else base) ** exponent.p
        if isinstance(base, acb) or isinstance(exponent, acb):
            return _complex_power(acb(base), acb(exponent))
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
        terms = (self.at(variable.value, fmpq(n)).value(body) for n in range(int(lower.p), int(upper.p) + 1))
        return reduce(add, terms, fmpq(0)) if isinstance(expr, Sum) else reduce(mul, terms, fmpq(1))

    def _limiting(self, expr: Binder) -> Value:
        """With the modest effort that a search can afford at each of its points."""
        bits = min(ctx.prec // 5, 100)
        if isinstance(expr, Limit):
            return tails.limit(expr, self)
        if isinstance(expr, Derivative):
            return quadrature.slope(expr, self)
        if isinstance(expr, Integral):
            return quadrature.integral(expr, self, bits, 3000)
        assert isinstance(expr, (Sum, Product))
        return tails.infinite_sum(expr, self, bits, limits.UNROLLED_TERMS.most)

    def is_complex(self, expr: Expr) -> bool:
        """Whether anything that goes into the expression is."""
        return expr.has(ImaginaryUnit) or any(isinstance(self.values.get(name), acb) for name in expr.symbols)


@lru_cache(maxsize=1024)
def _rational(number: Expr) -> fmpq:
    return fmpq(number.value.numerator, number.value.denominator)


def _complex_power(base: acb, exponent: acb) -> Value:
    if base.is_zero() and not exponent.real > 0:
        raise NoValue
    return fmpq(0) if base.is_zero() else base.sqrt() if exponent == 0.5 else base**exponent


class _Term(Point):
    """One value of a bound variable. What does not depend on it is worked out once, by `constants`."""

    def __init__(self, constants: Point, variable: str, value: Value) -> None:
        super().__init__({**constants.values, variable: value}, constants.table)
        self.constants, self.variable = constants, variable

    def _evaluate(self, expr: Expr) -> Value:
        return super()._evaluate(expr) if self.variable in expr.symbols else self.constants.value(expr)

    def foreign(self, expr: Expr, point: Point) -> Value:
        return self.constants.foreign(expr, point)


class Principal(Point):
    """Where a function of a real number is not real, it takes its principal value, if authors agree on that."""

    def at(self, name: str, value: Value) -> Point:
        return Point(self.values, self.table).at(name, value)

    def _limiting(self, expr: Binder) -> Value:
        return Point(self.values, self.table).value(expr)

    def _function(self, expr: Call) -> Value:
        balls = [acb(self.value(arg)) for arg in expr.args]
        value = super()._function(expr)
        if isinstance(value, acb) and expr.disputed_cut and expr.holomorphic(*balls) is None:
            raise NoValue
        if isinstance(value, arb) and not value.is_finite() and not (expr.disputed_cut or expr.real_only):
            return expr.enclose(*balls)
        return value

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, fmpq) and exponent.q == 2 and sign_of(base) == NEGATIVE:
            return acb(base).sqrt() ** exponent.p
        is_on_cut = isinstance(base, acb) and base.imag.contains(0) and not base.real > 0
        if is_on_cut and not (isinstance(exponent, fmpq) and exponent.q <= 2):
            raise NoValue  # authors differ on the cube root of -1
        return super()._power(base, exponent)


class Analytic(_Term):
    """A function of one real variable, continued to a complex ball. It has a value only if it is holomorphic there."""

    def at(self, name: str, value: Value) -> Point:
        return Analytic(self, name, value)

    def is_complex(self, expr: Expr) -> bool:
        return self.constants.is_complex(expr)

    def _limiting(self, expr: Binder) -> Value:
        if not isinstance(expr, Integral):
            raise NoValue
        ball = acb(self.values[self.variable])
        return quadrature.along_path(expr, self, arb(2) ** -max(min(ball.rel_accuracy_bits(), ctx.prec) * 3 // 4, 2))

    def _real_sign(self, value: Value) -> int:
        """A branch is continued for as long as the real part of its test keeps its sign."""
        sign = super()._real_sign(value.real if isinstance(value, acb) else value)
        if sign == NULL and isinstance(value, acb):
            raise NoValue
        return sign

    def _function(self, expr: Call) -> Value:
        is_piecewise = isinstance(expr, Abs) or expr.real_only
        value = expr.holomorphic(*(acb(self.value(arg)) for arg in expr.args))
        if value is None or (is_piecewise and self.constants.is_complex(expr)):
            raise NoValue
        return value

    def _power(self, base: Value, exponent: Value) -> Value:
        if isinstance(exponent, fmpq) and exponent.q == 1:
            return super()._power(base, exponent)
        return acb(base) ** acb(exponent) if Log.holomorphic(acb(base)) is not None else acb("nan")
