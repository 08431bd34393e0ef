"""Limits, as leading terms of exact series in a small positive variable t."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from itertools import zip_longest
from math import factorial
from typing import NamedTuple

from zrpsym import limits
from zrpsym.algebra import deadline
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import NotReal, Singular, Stuck
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import INFINITY, PI, Add, Applied, Div, Diverges, Expr, Infinity, Mul, Neg, Pow, Symbol, When
from zrpsym.terms.functions import Abs, Atan, Call, Cos, Exp, Log, Sin, call, exp, log
from zrpsym.terms.trees import fresh, substitute

_LENGTHS = (2, 3, 5, 8, 14)


#: The coefficients of 1/t, 1/t^2, ... in an exponent.
Rate = tuple[Ratio, ...]


class Series(NamedTuple):
    """exp(rate) t^order (terms[0] + terms[1] t + ... + O(t^len(terms))) as t -> 0+."""

    rate: Rate
    order: int
    terms: list[Ratio]


class _TooShort(Exception):
    """Every term that was kept has cancelled."""


class _Fractional(Exception):
    """The series needs roots of t, of this degree."""

    def __init__(self, degree: int) -> None:
        self.degree = degree


class _Logarithmic(Exception):
    """The series needs log t."""


def limit_of(node: Expr, field: Field) -> Expr:
    """The value of a limit whose body is elementary.

    An infinite one is a "diverges" node, which holds the leading coefficient on each side.
    """
    body, variable, point = node.args
    t = fresh("t", body.symbols | point.symbols | field.domain.symbols)
    if point.has(Infinity):
        if point not in (INFINITY, -INFINITY):
            raise Stuck("{} is not a place for a limit", point)
        paths = [1 / t if point is INFINITY else -1 / t]
    else:
        field.convert(point)
        paths = [point + side * t for side in (1, -1) if node.value in (0, side)]
    sides = [_from_above(substitute(body, {variable.value: path}), t, field) for path in paths]
    if all(isinstance(side, Diverges) for side in sides):
        return Diverges(*tuple(side.args[0] for side in sides))
    if any(isinstance(side, Diverges) for side in sides) or not field.is_zero(field.convert(sides[0] - sides[-1])):
        raise Stuck("the two sides of {} disagree", node)
    return sides[0]


def _from_above(body: Expr, t: Expr, field: Field, changes: int = 3) -> Expr:
    """Both t^n and exp(-1/t) tend to 0 from above as t does, so either may take its place."""
    for length in _LENGTHS:
        try:
            return _Expansion(field, t, length).limit(body)
        except _TooShort:
            continue
        except (_Fractional, _Logarithmic) as need:
            if not changes:
                raise Stuck("a limit needs a series with roots or logarithms") from None
            path = t**need.degree if isinstance(need, _Fractional) else exp(-1 / t)
        return _from_above(substitute(body, {t.value: path}), t, field, changes - 1)
    raise Stuck(f"the first {_LENGTHS[-1]} terms of a series cancel")


class _Expansion:
    def __init__(self, field: Field, t: Expr, length: int) -> None:
        self.field, self.ring, self.t, self.length = field, field.ring, t, length
        self._done: dict[Expr, Series] = {}

    def limit(self, body: Expr) -> Expr:
        series = self.of(body)
        growth = self._growth(series.rate)
        if growth == NEGATIVE or (growth == NULL and series.order > 0):
            return self.ring.expression(self.ring.zero)
        if not series.terms:
            raise _TooShort
        lead = self.ring.expression(series.terms[0])
        return lead if growth == NULL and series.order == 0 else Diverges(lead)

    def of(self, expr: Expr) -> Series:
        if expr not in self._done:
            deadline.check()
            self._done[expr] = self._expand(expr)
        return self._done[expr]

    def _expand(self, expr: Expr) -> Series:
        if self.t.value not in expr.symbols:
            return self._constant(self.field.convert(expr))
        args = expr.args
        match expr:
            case Symbol():
                return self._constant(self.ring.one)._replace(order=1)
            case Add():
                return reduce(self._add, map(self.of, args))
            case Mul():
                return reduce(self._multiply, map(self.of, args))
            case Neg():
                return self._multiply(self._constant(-self.ring.one), self.of(args[0]))
            case Div():
                return self._multiply(self.of(args[0]), self._power(self.of(args[1]), Fraction(-1), expr))
            case Pow():
                rational = None if self.t.value in args[1].symbols else self.field.convert(args[1]).rational()
                if rational is None:
                    return self._general_power(*args)
                return self._power(self.of(args[0]), rational, expr)
            case Exp():
                return self._exp(self.of(args[0]), expr)
            case Log():
                return self._log(self.of(args[0]), expr)
            case Abs() if not self.of(args[0]).terms:
                return self.of(args[0])  # only an order of error is known, and that has no sign
            case Abs():
                return self.of(args[0] if self._eventual_sign(args[0]) == POSITIVE else -args[0])
            case When() if self.t.value not in args[0].symbols:
                return self.of(args[1] if self.field.is_positive(self.field.convert(args[0])) else args[2])
            case When():
                return self.of(args[1] if self._eventual_sign(args[0]) == POSITIVE else args[2])
            case Sin() | Cos() | Atan() | Applied() if len(args) == 1:
                return self._function(expr)
            case Call() if meaning := expr.definition():
                return self.of(meaning)
        raise Stuck("{} has no series", expr)

    def _constant(self, value: Ratio) -> Series:
        return self._trimmed((), 0, [value] + [self.ring.zero] * (self.length - 1))

    def _trimmed(self, rate: Rate, order: int, terms: list[Ratio]) -> Series:
        terms = [self.ring.reduced(term) for term in terms]
        skipped = next((n for n, term in enumerate(terms) if not self.field.vanishes(term)), len(terms))
        return Series(rate, order + skipped, terms[skipped:])

    def _combined(self, a: Rate, b: Rate, weight: Fraction | int = 1) -> Rate:
        return tuple(x + y.scaled(weight) for x, y in zip_longest(a, b, fillvalue=self.ring.zero))

    def _growth(self, rate: Rate) -> int:
        signs = (self.field.exact_sign(coefficient) for coefficient in reversed(rate))
        return next((sign for sign in signs if sign != NULL), NULL)

    def _term(self, series: Series, n: int) -> Ratio:
        return series.terms[n - series.order] if n >= series.order else self.ring.zero

    def _lead(self, series: Series) -> Ratio:
        """The leading coefficient, under the condition that it is not zero."""
        if not series.terms:
            raise _TooShort
        self.field.divisor(self.ring.expression(series.terms[0]))
        return series.terms[0]

    def _eventual_sign(self, expr: Expr) -> int:
        return POSITIVE if self.field.side(self._lead(self.of(expr))) & POSITIVE else NEGATIVE

    def _add(self, a: Series, b: Series) -> Series:
        faster = self._growth(self._combined(a.rate, b.rate, -1))
        if faster != NULL:
            return a if faster == POSITIVE else b  # the other one is smaller than any O(t^n) of this
        start, end = min(a.order, b.order), min(a.order + len(a.terms), b.order + len(b.terms))
        return self._trimmed(a.rate, start, [self._term(a, n) + self._term(b, n) for n in range(start, end)])

    def _multiply(self, a: Series, b: Series) -> Series:
        terms = [
            sum((a.terms[m] * b.terms[n - m] for m in range(n + 1)), self.ring.zero)
            for n in range(min(len(a.terms), len(b.terms)))
        ]
        return self._trimmed(self._combined(a.rate, b.rate), a.order + b.order, terms)

    def _power(self, base: Series, exponent: Fraction, source: Expr) -> Series:
        limits.EXPONENT.check(abs(int(exponent)))
        if exponent.denominator == 1 and 0 <= exponent <= 8:
            return reduce(self._multiply, [base] * int(exponent), self._constant(self.ring.one))
        lead = self._lead(base)
        if (base.order * exponent).denominator != 1:
            raise _Fractional((base.order * exponent).denominator)
        terms, inverse = [self.field.powers.root(lead, exponent, source)], lead.inverse()
        for n in range(1, len(base.terms)):  # from f g' = exponent f' g, for g = f^exponent
            parts = ((base.terms[m] * terms[n - m]).scaled((exponent * m - n + m) / n) for m in range(1, n + 1))
            terms.append(self.ring.reduced(sum(parts, self.ring.zero) * inverse))
        return self._trimmed(self._combined((), base.rate, exponent), int(base.order * exponent), terms)

    def _general_power(self, base: Expr, exponent: Expr) -> Series:
        constant = self.t.value not in base.symbols
        if constant and self.field.exact_sign(self.field.convert(base)) == NULL:
            if self._eventual_sign(exponent) != POSITIVE:
                raise Singular(base)
            return self._constant(self.ring.zero)
        return self.of(exp(exponent * log(base)))

    def _bounded(self, series: Series) -> Series | None:
        """The same series without an exponential factor; None if it may grow."""
        growth = self._growth(series.rate)
        if growth == NEGATIVE:
            return Series((), self.length, [])
        if growth == POSITIVE or (series.order < 0 and series.terms):
            return None
        if series.order + len(series.terms) < 1:
            raise _TooShort
        return series._replace(rate=())

    def _function(self, node: Expr) -> Series:
        (argument,) = node.args
        bounded = self._bounded(self.of(argument))
        if bounded:
            return self._smooth(lambda x: node.with_args([x]), bounded)
        if isinstance(node, Atan):
            return self.of((PI if self._eventual_sign(argument) == POSITIVE else -PI) / 2 - call("atan", 1 / argument))
        if isinstance(node, Applied):
            raise Stuck("the argument of {} grows without bound", node)
        return Series((), 0, [])

    def _exp(self, exponent: Series, source: Expr) -> Series:
        poles = -exponent.order if exponent.terms and self._growth(exponent.rate) == NULL else 0
        if poles <= 0:
            bounded = self._bounded(exponent)
            if not bounded:
                raise Stuck("the argument of {} grows too fast", source)
            return self._smooth(exp, bounded)
        if len(exponent.terms) <= poles:
            raise _TooShort
        rest = self._trimmed((), 0, exponent.terms[poles:])
        return self._smooth(exp, rest)._replace(rate=tuple(reversed(exponent.terms[:poles])))

    def _log(self, argument: Series, source: Expr) -> Series:
        lead = self._lead(argument)
        if argument.order:
            raise _Logarithmic
        if self.field.side(lead) & NEGATIVE:
            raise NotReal(source)
        logarithm = self._smooth(log, argument._replace(rate=()))
        for n, coefficient in enumerate(argument.rate, 1):
            if not coefficient.is_zero():
                logarithm = self._add(logarithm, self._constant(coefficient)._replace(order=-n))
        return logarithm

    def _smooth(self, function: Callable[[Expr], Expr], argument: Series) -> Series:
        """Taylor's formula about the limit of a bounded argument."""
        known = min(argument.order + len(argument.terms), self.length + max(argument.order, 0))
        centre = {self.t.value: self.ring.expression(self._term(argument, 0))}
        small = [self.ring.zero, *(self._term(argument, n) for n in range(1, known))]
        power = [self.ring.one] + [self.ring.zero] * (known - 1)
        total, nth = [self.ring.zero] * known, function(self.t)
        for n in range(known):
            weight = self.field.convert(substitute(nth, centre)).scaled(Fraction(1, factorial(n)))
            total = [term + weight * part for term, part in zip(total, power, strict=True)]
            power = [sum((power[m] * small[k - m] for m in range(k)), self.ring.zero) for k in range(known)]
            if all(part.is_zero() for part in power):
                break
            nth = (
                Fraction((-1) ** n * factorial(n)) / self.t ** (n + 1)
                if function is log
                else derivative(nth, self.t.value)
            )
        return self._trimmed((), 0, total)
