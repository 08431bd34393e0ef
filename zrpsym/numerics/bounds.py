"""Bounds on a formula in n over a range of integers that may have no end."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, reduce
from typing import Any, NamedTuple

from flint import arb, ctx

from zrpsym.algebra.balls import NoValue
from zrpsym.numerics.digits import to_mpmath
from zrpsym.numerics.place import Place
from zrpsym.terms.expr import ONE, POLYNOMIAL, Add, Div, Expr, Mul, Neg, Number, Pow, Symbol, add, symbol
from zrpsym.terms.functions import Abs, Call, Cos, Exp, Log, Sin, exp, log

n = symbol("n")
#: Each of these names its argument once, so that no width is lost to dependence.
_MONOTONE: dict[str, Callable[[Expr], Expr]] = {
    "sqrt": lambda x: x ** Fraction(1, 2),
    "sinh": lambda x: (exp(x) - exp(-x)) / 2,
    "cosh": lambda x: (exp(x) + exp(-x)) / 2,
    "tanh": lambda x: 1 - 2 / (exp(2 * x) + 1),
    "coth": lambda x: 1 + 2 / (exp(2 * x) - 1),
    "asinh": lambda x: log(x + (x**2 + 1) ** Fraction(1, 2)),
    "acosh": lambda x: log(x + (x**2 - 1) ** Fraction(1, 2)),
    "atanh": lambda x: log(2 / (1 - x) - 1) / 2,
}


class Range(NamedTuple):
    """Every value lies between `low` and `high`, which may be infinite. `positive` can hold even if `low` is 0."""

    low: arb
    high: arb
    positive: bool


class _Bound(NamedTuple):
    """The value lies in the interval `plain`, and the value over n^order lies in `scaled`."""

    plain: Any
    order: Fraction
    scaled: Any
    positive: bool


def bounds(expr: Expr, first: int, last: int | None = None) -> Range | None:
    """The range for first <= n <= last; None unless the formula is shown to be defined throughout."""
    try:
        bound = _Intervals(first, last).of(expr)
    except (NoValue, ValueError, OverflowError, ZeroDivisionError):  # mpmath raises ValueError on a complex result
        return None
    low, high = map(_to_arb, bound.plain._mpi_)
    return Range(low, high, bound.positive)


def _to_arb(end: tuple[int, int, int, int]) -> arb:
    negative, mantissa, exponent, _ = end
    size = arb((int(mantissa), exponent)) if mantissa or not exponent else arb.pos_inf()
    return size.neg(exact=True) if negative else size


@cache
def _private_context() -> Any:
    from mpmath.ctx_iv import MPIntervalContext

    return MPIntervalContext()


class _Intervals:
    def __init__(self, first: int, last: int | None) -> None:
        self.iv = _private_context()
        self.iv.prec = ctx.prec
        self.n = self.iv.mpf([first, self.iv.inf if last is None else last])
        self._constants = Place({})

    def of(self, expr: Expr) -> _Bound:
        args = expr.args
        if n.value not in expr.symbols:
            ball = arb(self._constants.ball(expr))
            return self._flat(self.iv.mpf([to_mpmath(ball.lower()), to_mpmath(ball.upper())]))
        match expr:
            case Symbol():
                return self._bound(self.n, Fraction(1), self.iv.mpf(1), True)
            case Add():
                return reduce(self._add, map(self.of, args))
            case Mul():
                return reduce(self._multiply, map(self.of, args))
            case Neg():
                return self._multiply(self._flat(self.iv.mpf(-1)), self.of(args[0]))
            case Div():
                return self._multiply(self.of(args[0]), self._power(self.of(args[1]), Fraction(-1)))
            case Pow():
                return self._raised(*args)
            case Exp() | Cos() | Sin():
                return self._flat(getattr(self.iv, expr.label)(self.of(args[0]).plain), isinstance(expr, Exp))
            case Log() if (argument := self.of(args[0])).positive:
                return self._next_to_one(args[0], argument) or self._logarithm(argument)
            case Abs():
                inner = self.of(args[0])
                return self._bound(abs(inner.plain), inner.order, abs(inner.scaled), inner.positive)
            case Call(label=op) if op in _MONOTONE:
                return self.of(_MONOTONE[op](args[0]))
        raise NoValue

    def _raised(self, base: Expr, exponent: Expr) -> _Bound:
        if not exponent.symbols and not isinstance(power := self._constants.ball(exponent), arb):
            return self._power(self.of(base), Fraction(int(power.p), int(power.q)))
        if isinstance(base, Number) and base.value == -1 and exponent.is_made_of(*POLYNOMIAL):
            return self._flat(self.iv.mpf([-1, 1]))
        return self.of(exp(exponent * log(base)))

    def _next_to_one(self, expr: Expr, argument: _Bound) -> _Bound | None:
        """log(1 + x) is x over something between 1 and 1 + x, so it falls off as x does."""
        if not isinstance(expr, Add) or expr.args.count(ONE) != 1 or not argument.plain.a > 0:
            return None
        x = self.of(add(term for term in expr.args if term is not ONE))
        if x.order >= 0:
            return None
        between = self.iv.mpf([min(argument.plain.a, 1), max(argument.plain.b, 1)])
        return self._multiply(x, self._flat(1 / between))

    def _logarithm(self, argument: _Bound) -> _Bound:
        """That of a growing power is less than a multiple of n^(1/8), since log n < 3 n^(1/8)."""
        plain = self.iv.log(argument.plain)
        if argument.order <= 0 or plain.a < 0:
            return self._flat(plain)
        most = abs(self.iv.log(argument.scaled.b)) + 3 * math.ceil(argument.order)
        return self._bound(plain, Fraction(1, 8), self.iv.mpf([0, most.b]), False)

    def _flat(self, interval: Any, positive: bool = False) -> _Bound:
        return self._bound(interval, Fraction(0), interval, positive)

    def _bound(self, plain: Any, order: Fraction, scaled: Any, positive: bool) -> _Bound:
        other = scaled * self._to_the(self.n, order)
        both = self.iv.mpf([max(plain.a, other.a), min(plain.b, other.b)])
        return _Bound(both, order, scaled, bool(positive or both.a > 0 or scaled.a > 0))

    def _to_the(self, interval: Any, power: Fraction) -> Any:
        if power.denominator == 1:
            return interval ** int(power)
        return self.iv.exp(self.iv.log(interval) * power.numerator / power.denominator)

    def _add(self, a: _Bound, b: _Bound) -> _Bound:
        order = max(a.order, b.order)
        scaled = sum(term.scaled * self._to_the(self.n, term.order - order) for term in (a, b))
        return self._bound(a.plain + b.plain, order, scaled, a.positive and b.positive)

    def _multiply(self, a: _Bound, b: _Bound) -> _Bound:
        return self._bound(a.plain * b.plain, a.order + b.order, a.scaled * b.scaled, a.positive and b.positive)

    def _power(self, base: _Bound, power: Fraction) -> _Bound:
        nonzero = base.positive or base.plain.b < 0 or base.scaled.b < 0
        if (power < 0 and not nonzero) or (power.denominator > 1 and base.plain.a < 0):
            raise NoValue
        scaled = abs(base.scaled) if base.plain.a >= 0 else base.scaled
        return self._bound(
            self._to_the(base.plain, power), base.order * power, self._to_the(scaled, power), base.positive
        )
