"""Differentiation by the rules of the textbook. Where the result is defined, so is the derivative."""

from __future__ import annotations

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import (
    ONE,
    ZERO,
    Add,
    Applied,
    Div,
    Expr,
    ImaginaryUnit,
    Mul,
    Neg,
    Number,
    Pow,
    Symbol,
    When,
    add,
    apply,
    mul,
    number,
    when,
)
from zrpsym.terms.functions import Call, Cos, Exp, Sin, log


class Smooth(Expr):
    """A function of one argument that is no part of the notation, and knows its own derivative."""

    def slope(self) -> Expr:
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
        if isinstance(node, (Call, Pow)) and node.has(ImaginaryUnit) and not _is_single_valued(node):
            raise Stuck("{} cannot be differentiated", node)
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
                return node.slope() * d(args[0])
            case When() if name not in args[0].symbols:
                return when(args[0], d(args[1]), d(args[2]))
            case Call():
                slopes = {n: node.slope(n) for n, arg in enumerate(args) if name in arg.symbols}
                if all(slopes.values()):
                    return add(slope * d(args[n]) for n, slope in slopes.items() if slope)
                if meaning := node.definition():
                    return d(meaning)
        raise Stuck("{} cannot be differentiated", node)

    return d(expr)


def _is_single_valued(node: Expr) -> bool:
    """Whether it is sure to be holomorphic in a complex argument, with no cut at which it jumps."""
    if isinstance(node, Pow):
        return isinstance(node.exponent, Number) and node.exponent.value.denominator == 1
    return isinstance(node, (Exp, Sin, Cos))
