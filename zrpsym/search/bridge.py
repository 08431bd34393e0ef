"""To and from SymPy, which proposes solutions. What comes back is trusted only once the kernel has proved it."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import sympy

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import (
    PI,
    Add,
    Applied,
    Div,
    Expr,
    Mul,
    Neg,
    Number,
    Pi,
    Pow,
    Symbol,
    When,
    add,
    apply,
    mul,
    number,
    symbol,
    when,
)
from zrpsym.terms.functions import FUNCTIONS, Call, call, exp

_NAMES = {name: getattr(sympy, "Abs" if name == "abs" else name) for name in FUNCTIONS}
_OPS = {function: name for name, function in _NAMES.items()}


def to_sympy(expr: Expr) -> Any:
    done: dict[Expr, Any] = {}

    def visit(node: Expr) -> Any:
        if node not in done:
            done[node] = _build(node, [visit(arg) for arg in node.args])
        return done[node]

    return visit(expr)


def _build(node: Expr, args: list[Any]) -> Any:
    match node:
        case Number():
            return sympy.Rational(node.value.numerator, node.value.denominator)
        case Symbol():
            return sympy.Symbol(node.value)
        case Pi():
            return sympy.pi
        case Add():
            return sympy.Add(*args)
        case Mul():
            return sympy.Mul(*args)
        case Neg():
            return -args[0]
        case Div():
            return args[0] / args[1]
        case Pow():
            return args[0] ** args[1]
        case When():
            return sympy.Piecewise((args[1], args[0] > 0), (args[2], True))
        case Applied() if node.order == 0:
            return sympy.Function(node.name)(*args)
        case Call():
            return _NAMES[node.label](args[0])
    raise Stuck("{} has no counterpart in SymPy", node)


def from_sympy(expr: Any) -> Expr:
    if expr.is_Rational:
        return number(Fraction(int(expr.p), int(expr.q)))
    if expr.is_Symbol:
        return symbol(expr.name)
    if expr is sympy.pi or expr is sympy.E:
        return PI if expr is sympy.pi else exp(1)
    if expr.is_Add:
        return add(sorted(map(from_sympy, expr.args), key=lambda term: isinstance(term, Neg)))
    if expr.is_Mul or expr.is_Pow:
        return _product(expr)
    if isinstance(expr, sympy.Piecewise) and len(expr.args) == 2 and expr.args[0][1].rel_op in ("<", ">"):
        (positive, test), (otherwise, _) = expr.args
        return when(from_sympy(test.gts - test.lts), from_sympy(positive), from_sympy(otherwise))
    if expr.func in _OPS:
        return call(_OPS[expr.func], from_sympy(expr.args[0]))
    if isinstance(expr, sympy.core.function.AppliedUndef):
        return apply(expr.func.__name__, *map(from_sympy, expr.args))
    raise Stuck(f"SymPy's {expr.func.__name__} is not known to the kernel")


def _product(expr: Any) -> Expr:
    constant, factors = expr.as_coeff_mul()
    above, below = [number(abs(int(constant.p)))], [number(int(constant.q))]
    for factor in factors:
        base, power = factor.args if factor.is_Pow else (factor, sympy.S.One)
        side, power = (below, -power) if power.is_Rational and power < 0 else (above, power)
        side.append(call("sqrt", from_sympy(base)) if power is sympy.S.Half else from_sympy(base) ** from_sympy(power))
    quotient = mul(above) / mul(below)
    return quotient if constant > 0 else -quotient
