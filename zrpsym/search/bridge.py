"""To and from SymPy, which proposes solutions. What comes back is trusted only once the kernel has proved it."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce
from typing import Any

import sympy

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    PI,
    Add,
    Applied,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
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
from zrpsym.terms.functions import FUNCTIONS, Call, Hyp2F1, ReciprocalGamma, call, exp

_CONSTANTS = {sympy.pi: PI, sympy.E: exp(1), sympy.I: IMAGINARY_UNIT, sympy.EulerGamma: -call("digamma", 1)}
_RECORDS = {
    (getattr(sympy, function.sympy), function.arity): function for function in FUNCTIONS.values() if function.sympy
}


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
        case ImaginaryUnit():
            return sympy.I
        case Infinity():
            return sympy.oo
        case Hyp2F1():
            return sympy.hyper(args[:2], args[2:3], args[3])
        case ReciprocalGamma():
            return 1 / sympy.gamma(args[0])
        case Call() if node.sympy:
            return getattr(sympy, node.sympy)(*args)
        case Call() if meaning := node.definition():
            return to_sympy(meaning)
    raise Stuck("{} has no counterpart in SymPy", node)


def from_sympy(expr: Any) -> Expr:
    if expr.is_Rational:
        return number(Fraction(int(expr.p), int(expr.q)))
    if expr.is_Symbol:
        return symbol(expr.name)
    if expr in _CONSTANTS:
        return _CONSTANTS[expr]
    if expr.is_Add:
        return add(sorted(map(from_sympy, expr.args), key=lambda term: isinstance(term, Neg)))
    if expr.is_Mul or expr.is_Pow:
        return _product(expr)
    if isinstance(expr, sympy.Piecewise) and len(expr.args) == 2 and expr.args[0][1].rel_op in ("<", ">"):
        (positive, test), (otherwise, _) = expr.args
        return when(from_sympy(test.gts - test.lts), from_sympy(positive), from_sympy(otherwise))
    if isinstance(expr, sympy.hyper) and (len(expr.ap), len(expr.bq)) == (2, 1):
        return Hyp2F1(*map(from_sympy, (*expr.ap, *expr.bq, expr.argument)))
    if isinstance(expr, (sympy.Max, sympy.Min)):
        return reduce(_RECORDS[expr.func, 2], map(from_sympy, expr.args))
    if function := _RECORDS.get((expr.func, len(expr.args))):
        return function(*map(from_sympy, expr.args))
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
