"""Differentiation by the rules of the textbook. Where the result is defined, so is the derivative."""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import DEFINITIONS, ONE, ZERO, Expr, add, apply, call, log, mul, number, when

_OUTER: dict[str, Callable[[Expr], Expr]] = {
    "exp": lambda x: call("exp", x),
    "log": lambda x: 1 / x,
    "sqrt": lambda x: 1 / (2 * call("sqrt", x)),
    "abs": lambda x: x / call("abs", x),
    "sinh": lambda x: call("cosh", x),
    "cosh": lambda x: call("sinh", x),
    "sin": lambda x: call("cos", x),
    "cos": lambda x: -call("sin", x),
    "atan": lambda x: 1 / (1 + x**2),
}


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
        match node.op:
            case "sym":
                return ONE
            case "add":
                return add(map(d, args))
            case "neg":
                return -d(args[0])
            case "mul":
                return add(mul([*args[:n], d(f), *args[n + 1 :]]) for n, f in enumerate(args) if name in f.symbols)
            case "div":
                top, bottom = args
                return d(top) / bottom if name not in bottom.symbols else (d(top) - node * d(bottom)) / bottom
            case "pow" if name in args[1].symbols:
                return node * d(args[1] * log(args[0]))
            case "pow" if args[1] is ZERO:
                return ZERO
            case "pow":
                lowered = number(args[1].value - 1) if args[1].op == "num" else args[1] - 1
                return args[1] * args[0] ** lowered * d(args[0])
            case "apply" if len(args) == 1:
                return apply(node.value[0], args[0], order=node.value[1] + 1) * d(args[0])
            case "when" if name not in args[0].symbols:
                return when(args[0], d(args[1]), d(args[2]))
            case op if op in _OUTER:
                return _OUTER[op](args[0]) * d(args[0])
            case op if op in DEFINITIONS:
                return d(DEFINITIONS[op](args[0]))
        raise Stuck("{} cannot be differentiated", node)

    return d(expr)
