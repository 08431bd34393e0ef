"""The series of a term as its variable tends to infinity. Finding one shows that the term exists far out."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import reduce
from math import factorial

from zrpsym import limits
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import NotReal, Singular, Stuck
from zrpsym.prove.calculus import asymptotic_forms as forms
from zrpsym.prove.calculus.context import Context
from zrpsym.prove.calculus.series import Arithmetic, Truncated
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import (
    ZERO,
    Add,
    Applied,
    Div,
    Expr,
    ImaginaryUnit,
    Mul,
    Neg,
    Pow,
    Symbol,
    When,
    number,
)
from zrpsym.terms.functions import Abs, Atan, Call, Cos, Erf, Exp, Floor, Log, Sin, exp, log
from zrpsym.terms.trees import substitute

_NO_SERIES = "{} has no series"
_BOUNDED = (Sin, Cos, Atan, Erf)


class Expander(Arithmetic):
    """If the variable `counts`, the series need hold only where it is an integer."""

    def __init__(self, context: Context, variable: Expr, length: int, counts: bool = False) -> None:
        super().__init__(context.field, length)
        self.context, self.variable, self.counts = context, variable, counts
        self._done: dict[Expr, Truncated] = {}

    def of(self, expr: Expr) -> Truncated:
        if expr not in self._done:
            self._done[expr] = self._expand(expr)
        return self._done[expr]

    def _varies(self, expr: Expr) -> bool:
        return self.variable.value in expr.symbols

    def _expand(self, expr: Expr) -> Truncated:
        if isinstance(expr, forms.Order):
            return self.order(self.of(expr.args[0]))
        if not self._varies(expr) and not expr.has(forms.Order):
            return self.constant(self.field.convert(expr))
        match expr:
            case _ if expr.has(ImaginaryUnit):
                pass
            case Symbol():
                return self.term(self.ring.one, self.scales.of(0))
            case Add():
                return self.add(*map(self.of, expr.args))
            case Mul():
                return reduce(self.multiply, map(self.of, expr.args))
            case Neg():
                return self.scaled(self.of(expr.operand), -self.ring.one)
            case Div():
                return self.multiply(self.of(expr.numerator), self._power(expr.denominator, number(-1)))
            case Pow():
                return (self._varying_power if self._varies(expr.exponent) else self._power)(*expr.args)
            case Exp():
                return self._exp(expr.argument)
            case When():
                return self.of(expr.positive if self._is_positive(expr.test) else expr.otherwise)
            case Log():
                return self._log(expr)
            case Abs():
                return self._size(expr.argument)
            case Call() | Applied():
                return self._function(expr)
        raise Stuck(_NO_SERIES, expr)

    def _is_positive(self, test: Expr) -> bool:
        return self.sign(self.of(test)) == POSITIVE if self._varies(test) else self.field.is_positive(self._value(test))

    def _value(self, constant: Expr) -> Ratio:
        return self.field.convert(constant)

    def _size(self, argument: Expr) -> Truncated:
        series = self.of(argument)
        return series if not series.terms or self.sign(series) == POSITIVE else self.of(-argument)

    def _power(self, base: Expr, exponent: Expr) -> Truncated:
        series, power = self.of(base), self._value(exponent)
        rational = power.rational()
        if rational is not None:
            limits.EXPONENT.check(abs(int(rational)))
            if rational in range(9):
                return self.whole_power(series, int(rational))
        if not series.scales:
            if rational is not None and rational < 0:
                raise Singular(base)
            return self.constant(self._value(ZERO**exponent))
        lead, scale, small = self.factored(series)
        if rational is None:
            lead = self._value(self.ring.expression(lead) ** exponent)
        else:
            lead = self.field.powers.root(lead, rational, base**exponent)
        return self.multiply(
            self.term(lead, self.scales.power(scale, power)), self.compose(self.binomial(power), small)
        )

    def _varying_power(self, base: Expr, exponent: Expr) -> Truncated:
        """A negative base makes a sequence of it, whose sign is left open."""
        sign = self.sign(self.of(base)) if self._varies(base) else self.field.exact_sign(self._value(base))
        if sign == NULL:
            if not self._is_positive(exponent):
                raise Stuck(_NO_SERIES, base**exponent)
            return self.constant(self.ring.zero)
        if sign == NEGATIVE and self._is_whole(exponent):
            return self.order(self.of(exp(exponent * log(-base))))
        if sign == NEGATIVE:
            raise Stuck(_NO_SERIES, base**exponent)
        return self.of(exp(exponent * log(base)))

    def _is_whole(self, expr: Expr) -> bool:
        return self.context.is_whole(expr, self.variable.symbols if self.counts else frozenset())

    def _exp(self, exponent: Expr) -> Truncated:
        series = self.of(exponent)
        is_bounded = all(self.growth(scale) != POSITIVE for scale in series.scales)
        if is_bounded and any(self.growth(error) == NULL for error in series.errors):
            return self.order(self.one)
        large, level, small = self.split(series)
        lead = self.term(self._value(exp(self.ring.expression(level))), self.scales.exp(large))
        weights = (self.ring.constant(Fraction(1, factorial(n))) for n in range(self.length))
        return self.multiply(lead, self.compose(weights, small))

    def _log(self, node: Log) -> Truncated:
        series = self.of(node.argument)
        if not series.scales:
            raise Singular(node.argument)
        lead, scale, small = self.factored(series)
        if self.field.side(lead) & NEGATIVE:
            raise NotReal(node)
        large = (self.term(weight, self.scales.of(part)) for part, weight in scale.weights.items())
        weights = (self.ring.constant(Fraction(-((-1) ** n), n) if n else 0) for n in range(self.length))
        return self.add(*large, self.of(log(self.ring.expression(lead))), self.compose(weights, small))

    def _function(self, node: Call | Applied) -> Truncated:
        if isinstance(node, Call) and not isinstance(node, forms.EXPANDED) and (meaning := node.definition()):
            return self.of(meaning)
        try:
            if form := forms.through_gamma(node, self.variable, self._is_whole):
                return self.of(form)
            return self._in_last_argument(node)
        except (Singular, NotReal):  # of the form or of a derivative, which says nothing of the function
            raise Stuck(_NO_SERIES, node) from None

    def _in_last_argument(self, node: Expr) -> Truncated:
        *orders, argument = node.args
        if not isinstance(node, (*forms.EXPANDED, Applied)) or any(map(self._varies, orders)):
            raise Stuck(_NO_SERIES, node)
        series = self.of(argument)
        if self.is_unbounded(series):
            sign = POSITIVE if isinstance(node, (Sin, Cos)) else self.sign(series)
            return self.of(forms.far_out(node, sign, self.length, self.context))
        if isinstance(node, _BOUNDED) and any(self.growth(error) != NEGATIVE for error in series.errors):
            return self.order(self.one)
        _, level, small = self.split(series)
        centre = self.ring.expression(level)
        if not small.scales:
            return self.of(node.with_args([*orders, centre]))
        if isinstance(node, Floor):
            return self._floor(centre, small)
        if form := forms.near(node, centre, self.length, self.context):
            return self.of(form)
        return self.compose(self._taylor(node.with_args([*orders, self.variable]), centre), small)

    def _floor(self, centre: Expr, small: Truncated) -> Truncated:
        is_at_jump = self.context.sign(centre - Floor(centre)) == NULL
        return self.of(Floor(centre) - int(is_at_jump and self.sign(small) == NEGATIVE))

    def _taylor(self, function: Expr, centre: Expr) -> Iterator[Ratio]:
        for n in range(self.length):
            yield self._value(substitute(function, {self.variable.value: centre})).scaled(Fraction(1, factorial(n)))
            try:
                function = derivative(function, self.variable.value)
            except Stuck:
                if function.has(Applied):
                    raise
                return  # it is analytic, although its derivative has no name
