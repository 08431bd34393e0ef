"""Differentiation by the rules of the textbook. Where the result is defined, so is the derivative."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    ONE,
    ZERO,
    Add,
    Applied,
    Derivative,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Mul,
    Neg,
    Number,
    Pow,
    Repeated,
    Sum,
    Symbol,
    When,
    add,
    apply,
    diff,
    mul,
    number,
    when,
)
from zrpsym.terms.functions import Abs, Call, Conj, Im, Log, Re, log
from zrpsym.terms.trees import substitute

_HIGHEST_ORDER = 9


class Smooth(Expr):
    """A function that is no part of the notation, and knows its own derivative in each argument."""

    def slope(self, position: int) -> Expr:
        raise NotImplementedError


def derivative(expr: Expr, name: str) -> Expr:
    done: dict[Expr, Expr] = {}

    def d(node: Expr) -> Expr:
        if name not in node.symbols:
            return ZERO
        if node not in done:
            done[node] = rule(node)
        return done[node]

    def rule(node: Expr) -> Expr:
        args = node.args
        if isinstance(node, (Call, Pow)) and node.has(ImaginaryUnit) and (slope := _of_complex(node, d)):
            return slope
        match node:
            case Symbol():
                return ONE
            case Add():
                return add(map(d, args))
            case Neg():
                return -d(args[0])
            case Mul():
                return add(mul([*args[:n], d(f), *args[n + 1 :]]) for n, f in enumerate(args) if name in f.symbols)
            case Div():
                top, bottom = args
                return d(top) / bottom if name not in bottom.symbols else (d(top) - node * d(bottom)) / bottom
            case Pow() if name in args[1].symbols:
                return node * d(args[1] * log(args[0]))
            case Pow() if args[1] is ZERO:
                return ZERO
            case Pow():
                lowered = number(args[1].value - 1) if isinstance(args[1], Number) else args[1] - 1
                return args[1] * args[0] ** lowered * d(args[0])
            case Applied() if len(args) == 1:
                return apply(node.name, args[0], order=node.order + 1) * d(args[0])
            case Smooth():
                return add(node.slope(n) * d(arg) for n, arg in enumerate(args) if name in arg.symbols)
            case When() if name not in args[0].symbols:
                return when(args[0], d(args[1]), d(args[2]))
            case Sum() if not any(name in end.symbols or end.has(Infinity) for end in node.places):
                return node.with_args([d(node.body), *args[1:]])
            case Call():
                slopes = {n: node.slope(n) for n, arg in enumerate(args) if name in arg.symbols}
                if all(slopes.values()):
                    return add(slope * d(args[n]) for n, slope in slopes.items() if slope)
                if meaning := node.definition():
                    return d(meaning)
        raise Stuck("{} cannot be differentiated", node)

    return d(expr)


def unrolled(node: Repeated, order: Fraction | None) -> Expr:
    """As first derivatives of each other, once the order is known."""
    once = node.derivative
    if not isinstance(once, Derivative) or order not in range(_HIGHEST_ORDER):
        raise Stuck("the order of {} is not known to be a small whole number", node)
    body = once.body
    for _ in range(int(order or 0) - 1):
        body = diff(body, once.variable)
    return diff(body, once.variable, once.point) if order else substitute(body, {once.variable.value: once.point})


def _of_complex(node: Call | Pow, d: Callable[[Expr], Expr]) -> Expr | None:
    """None where the rule for real values holds: for a function that is holomorphic and has no cut."""
    z = node.args[0]
    off_cut = 0 / (Abs(z) + Re(z))
    match node:
        case Re() | Im() | Conj():
            return node.with_args([d(z)])
        case Abs():
            return Re(Conj(z) * d(z)) / node
        case Log():
            return d(z) / z + off_cut
        case Pow(exponent=Number(value=n)) if n.denominator == 1:
            return None
        case Pow():
            return node * d(node.exponent * Log(z + 0 * IMAGINARY_UNIT))
        case Call() if not (node.has_cuts() or node.real_only or node.jumps):
            return None
        case Call() if not node.real_only and (meaning := node.continued()):
            return d(meaning)
    raise Stuck("{} cannot be differentiated", node)
