"""Limits, as leading terms of exact series in a small positive variable t."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from math import factorial
from typing import NamedTuple

from zrpsym import limits
from zrpsym.kernel.derivative import derivative
from zrpsym.kernel.domain import NEGATIVE, NULL, POSITIVE
from zrpsym.kernel.expr import DEFINITIONS, INFINITY, ONE, Expr, exp, fresh, log, substitute
from zrpsym.kernel.field import Field
from zrpsym.kernel.ratio import Ratio
from zrpsym.kernel.signals import NotReal, Stuck

_LENGTHS = (2, 3, 5, 8, 14)


class Series(NamedTuple):
    """exp(rate/t) t^order (terms[0] + terms[1] t + ... + O(t^len(terms))) as t -> 0+."""

    rate: Ratio
    order: int
    terms: list[Ratio]


class _TooShort(Exception):
    """Every term that was kept has cancelled."""


def limit_of(node: Expr, field: Field) -> Expr:
    """The value of a limit whose body is elementary. An infinite one is a "diverges" node."""
    body, variable, point = node.args
    t = fresh("t", body.symbols | point.symbols | field.domain.symbols)
    if "infinity" in point.ops:
        if point not in (INFINITY, -INFINITY):
            raise Stuck("{} is not a place for a limit", point)
        paths = [1 / t if point is INFINITY else -1 / t]
    else:
        paths = [point + side * t for side in (1, -1) if node.value in (0, side)]
    first, *others = (_from_above(substitute(body, {variable.value: path}), t, field) for path in paths)
    for other in others:
        if first.op == other.op == "diverges":
            continue
        if "diverges" in (first.op, other.op) or not field.convert(first - other).is_zero():
            raise Stuck("the two sides of {} disagree", node)
    return first


def _from_above(body: Expr, t: Expr, field: Field) -> Expr:
    for length in _LENGTHS:
        try:
            return _Expansion(field, t, length).limit(body)
        except _TooShort:
            continue
    raise Stuck(f"the first {_LENGTHS[-1]} terms of a series cancel")


class _Expansion:
    def __init__(self, field: Field, t: Expr, length: int) -> None:
        self.field, self.ring, self.t, self.length = field, field.ring, t, length
        self._done: dict[Expr, Series] = {}

    def limit(self, body: Expr) -> Expr:
        series = self.of(body)
        growth = self.field.exact_sign(series.rate)
        if growth == NEGATIVE or (growth == NULL and series.order > 0):
            return self.ring.expression(self.ring.zero)
        if not series.terms:
            raise _TooShort
        lead = self.ring.expression(series.terms[0])
        return lead if growth == NULL and series.order == 0 else Expr("diverges", (lead,))

    def of(self, expr: Expr) -> Series:
        if expr not in self._done:
            self._done[expr] = self._expand(expr)
        return self._done[expr]

    def _expand(self, expr: Expr) -> Series:
        if self.t.value not in expr.symbols:
            return self._constant(self.field.convert(expr))
        args = expr.args
        match expr.op:
            case "sym":
                return self._constant(self.ring.one)._replace(order=1)
            case "add":
                return reduce(self._add, map(self.of, args))
            case "mul":
                return reduce(self._multiply, map(self.of, args))
            case "neg":
                return self._multiply(self._constant(-self.ring.one), self.of(args[0]))
            case "div":
                return self._multiply(self.of(args[0]), self._power(self.of(args[1]), Fraction(-1), expr))
            case "pow":
                rational = None if self.t.value in args[1].symbols else self.field.convert(args[1]).rational()
                if rational is None:
                    return self.of(exp(args[1] * log(args[0])))
                return self._power(self.of(args[0]), rational, expr)
            case "exp":
                return self._exp(self.of(args[0]), expr)
            case "log":
                return self._log(self.of(args[0]), expr)
            case "abs":
                return self.of(args[0] if self._eventual_sign(args[0]) == POSITIVE else -args[0])
            case "when" if self.t.value not in args[0].symbols:
                return self.of(args[1] if self.field.is_positive(self.field.convert(args[0])) else args[2])
            case "when":
                return self.of(args[1] if self._eventual_sign(args[0]) == POSITIVE else args[2])
            case "sin" | "cos" | "apply" if len(args) == 1:
                return self._smooth(lambda x: expr.with_args([x]), self._bounded(self.of(args[0]), 0, expr))
            case op if op in DEFINITIONS:
                return self.of(DEFINITIONS[op](args[0]))
        raise Stuck("{} has no series", expr)

    def _constant(self, value: Ratio) -> Series:
        return self._trimmed(self.ring.zero, 0, [value] + [self.ring.zero] * (self.length - 1))

    def _trimmed(self, rate: Ratio, order: int, terms: list[Ratio]) -> Series:
        terms = [self.ring.reduced(term) for term in terms]
        skipped = next((n for n, term in enumerate(terms) if not term.is_zero()), len(terms))
        return Series(rate, order + skipped, terms[skipped:])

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
        faster = self.field.exact_sign(a.rate - b.rate)
        if faster != NULL:
            return a if faster == POSITIVE else b  # the other one is smaller than any O(t^n) of this
        start, end = min(a.order, b.order), min(a.order + len(a.terms), b.order + len(b.terms))
        return self._trimmed(a.rate, start, [self._term(a, n) + self._term(b, n) for n in range(start, end)])

    def _multiply(self, a: Series, b: Series) -> Series:
        terms = [
            sum((a.terms[m] * b.terms[n - m] for m in range(n + 1)), self.ring.zero)
            for n in range(min(len(a.terms), len(b.terms)))
        ]
        return self._trimmed(a.rate + b.rate, a.order + b.order, terms)

    def _power(self, base: Series, exponent: Fraction, source: Expr) -> Series:
        limits.EXPONENT.check(abs(exponent))
        if exponent.denominator == 1 and 0 <= exponent <= 8:
            return reduce(self._multiply, [base] * int(exponent), self._constant(self.ring.one))
        lead = self._lead(base)
        if (base.order * exponent).denominator != 1:
            raise Stuck("{} needs a series in fractional powers", source)
        terms, inverse = [self.field.powers.root(lead, exponent, source)], lead.inverse()
        for n in range(1, len(base.terms)):  # from f g' = exponent f' g, for g = f^exponent
            parts = ((base.terms[m] * terms[n - m]).scaled((exponent * m - n + m) / n) for m in range(1, n + 1))
            terms.append(self.ring.reduced(sum(parts, self.ring.zero) * inverse))
        return self._trimmed(base.rate.scaled(exponent), int(base.order * exponent), terms)

    def _bounded(self, series: Series, order: int, source: Expr) -> Series:
        """The same series without an exponential factor, given that it is O(t^order)."""
        growth = self.field.exact_sign(series.rate)
        if growth == NEGATIVE:
            return Series(self.ring.zero, self.length, [])
        if growth == POSITIVE or (series.order < order and series.terms):
            raise Stuck("the argument of {} grows too fast", source)
        if series.order + len(series.terms) < 1:
            raise _TooShort
        return series._replace(rate=self.ring.zero)

    def _exp(self, exponent: Series, source: Expr) -> Series:
        exponent = self._bounded(exponent, -1, source)
        rest = exponent if exponent.order >= 0 else self._trimmed(self.ring.zero, 0, exponent.terms[1:])
        return self._smooth(exp, rest)._replace(rate=self._term(exponent, -1))

    def _log(self, argument: Series, source: Expr) -> Series:
        lead = self._lead(argument)
        if argument.order:
            raise Stuck("{} needs a series with logarithms", source)
        if self.field.side(lead) & NEGATIVE:
            raise NotReal(source)
        logarithm = self._smooth(log, argument._replace(rate=self.ring.zero))
        if argument.rate.is_zero():
            return logarithm
        return self._add(logarithm, self._multiply(self._constant(argument.rate), self.of(ONE / self.t)))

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
            nth = -(n or -1) * (nth if n else ONE) / self.t if function is log else derivative(nth, self.t.value)
        return self._trimmed(self.ring.zero, 0, total)
