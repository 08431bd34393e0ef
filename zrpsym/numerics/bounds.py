"""Bounds on a formula in n over a range of integers that may have no end."""

from __future__ import annotations

from contextlib import suppress
from functools import reduce
from typing import NamedTuple

from flint import arb

from zrpsym.algebra.asymptotics import Asymptotics
from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.algebra.tails import residues
from zrpsym.terms.expr import Expr, When, symbol
from zrpsym.terms.functions import Abs, Max, Min
from zrpsym.terms.trees import transform

n = symbol("n")
_TERMS, _FIRST = 4, 16  # of an expansion; and the least n from which one is tried
_PIECEWISE = (When, Abs, Min, Max)


class Range(NamedTuple):
    """Every value lies between `low` and `high`, which may be infinite. `positive` can hold even if `low` is 0."""

    low: arb
    high: arb
    positive: bool


def bounds(expr: Expr, first: int, last: int | None = None) -> Range | None:
    """The range for first <= n <= last; None unless the formula is shown to be defined throughout."""
    with suppress(NoValue):
        if last is not None:
            return _of_ball(expr, first, last)
        classes = residues(expr, n, Point({}))
        if first >= _FIRST:
            far = Asymptotics(Point({}), n, first - first % len(classes), _TERMS, step=len(classes))
            return reduce(_union, (Range(*far.span(f), far.sign(f) == 1) for f in map(far.of, classes)))
    return None


def _of_ball(expr: Expr, first: int, last: int) -> Range:
    ball = arb(Point({n.value: arb(first).union(arb(last))}).value(expr))
    return Range(ball.lower(), ball.upper(), bool(ball > 0))


def _union(a: Range, b: Range) -> Range:
    return Range(min(a.low, b.low), max(a.high, b.high), a.positive and b.positive)


def highest(expr: Expr, last: int) -> arb | None:
    """An upper bound for 1 <= n <= last, if the formula is shown to rise from some n on."""
    with suppress(NoValue, Stuck):
        slope = derivative(expr, n.value)
        for start in (_FIRST, _FIRST**2, _FIRST**3):
            if (found := bounds(slope, start)) and found.positive:
                return max(_of_ball(expr, m, m).high for m in (*range(1, start), last))
    return None


def eventually(expr: Expr) -> tuple[Expr, int]:
    """The branch that a piecewise formula keeps to, and the n from which it does. Failing that, the formula itself."""
    for start in (_FIRST**power for power in range(1, 6) if expr.has(*_PIECEWISE)):
        with precision(128), suppress(NoValue):
            return _branch(expr, Asymptotics(Point({}), n, start, _TERMS, step=1)), start
    return expr, 1


def _branch(expr: Expr, far: Asymptotics) -> Expr:
    def rule(node: Expr) -> Expr:
        if not isinstance(node, _PIECEWISE):
            return node
        a, b = node.args[0], node.args[-1]
        test, positive, otherwise = node.args if isinstance(node, When) else (a, a, -a)
        if isinstance(node, (Min, Max)):
            test, positive, otherwise = a - b if isinstance(node, Max) else b - a, a, b
        if (side := far.sign(far.of(test))) is None:
            raise NoValue
        return positive if side > 0 else otherwise

    return transform(expr, rule)
