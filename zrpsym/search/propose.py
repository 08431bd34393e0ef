"""Guesses at antiderivatives and partial sums. Nothing here is trusted: `calculus` has each guess proved."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from inspect import CO_GENERATOR
from types import FrameType

from zrpsym.algebra.derivative import derivative
from zrpsym.search.partial_fractions import rational_antiderivative
from zrpsym.search.telescoping import telescoped
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import INFINITY, POLYNOMIAL, ZERO, Add, Applied, Div, Expr, Infinity, Mul, Neg, Pow, add, symbol
from zrpsym.terms.functions import Abs
from zrpsym.terms.trees import substitute, walk

#: How many Python calls SymPy may make for one guess.
_CALLS = 1_000_000


class _OutOfCalls(BaseException):
    """Not an Exception, because SymPy catches those."""


def has_arbitrary_function(body: Expr, x: Expr) -> bool:
    return body.has(Applied) and any(isinstance(node, Applied) and x.value in node.symbols for node in walk(body))


def antiderivative(body: Expr, x: Expr, lower: Expr, upper: Expr, domain: Domain) -> Expr | None:
    def guess(f: Expr) -> Expr | None:
        varying = [arg for arg in f.args if x.value in arg.symbols]
        if x.value not in f.symbols:
            return f * x
        if (
            isinstance(f, (Add, Neg))
            or (isinstance(f, Mul) and len(varying) == 1)
            or (isinstance(f, Div) and varying == [f.args[0]])
        ):
            parts = [guess(arg) if isinstance(f, Add) or arg in varying else arg for arg in f.args]
            return f.with_args(part for part in parts if part) if all(parts) else None
        return rational_antiderivative(f, x, lower, upper, domain) or _from_sympy("integrate", f, x)

    return rational_antiderivative(body, x, lower, upper, domain) or guess(body)


def kinks(body: Expr, x: Expr) -> Iterator[tuple[Expr, Expr]]:
    """Each abs(u) with u linear in x, and the x at which u is zero."""
    for node in walk(body):
        if isinstance(node, Abs) and x.value in node.symbols and node.args[0].is_made_of(*POLYNOMIAL):
            slope = derivative(node.args[0], x.value)
            if x.value not in slope.symbols:
                yield node, -substitute(node.args[0], {x.value: ZERO}) / slope


def middle(lower: Expr, upper: Expr) -> Expr:
    """A point between the two."""
    finite = [end for end in (lower, upper) if not end.has(Infinity)]
    if len(finite) == 2:
        return (lower + upper) / 2
    return add(finite) + (1 if INFINITY in (lower, upper) else -1)


def partial_sums(body: Expr, n: Expr, lower: Expr, domain: Domain, claimed: Expr | None) -> Iterator[Expr]:
    """Cheap guesses first. `claimed` is what the formula itself says, which makes the proof one by induction."""
    yield from filter(None, [telescoped(body, n, domain), claimed])
    top = symbol(n.value + "top")
    if total := _from_sympy("summation", body, n, lower, top):
        yield substitute(total, {top.value: n})
    elif any(isinstance(node, Pow) and n.value in node.args[1].symbols for node in walk(body)):  # as in n 0^n
        yield ZERO


def _from_sympy(operation: str, body: Expr, *place: Expr) -> Expr | None:
    import sympy

    from zrpsym.search.bridge import from_sympy, to_sympy

    left, tracer = _CALLS, sys.gettrace()

    def count(frame: FrameType, *_: object) -> None:
        nonlocal left
        left -= 1
        if left < 0 and not frame.f_code.co_flags & CO_GENERATOR:  # one that is being closed would swallow it
            raise _OutOfCalls

    try:
        sys.settrace(count)
        where = tuple(map(to_sympy, place))
        result = getattr(sympy, operation)(to_sympy(body), where if len(where) > 1 else where[0])
        generic = result.replace(sympy.Piecewise, lambda *pieces: max((p[0] for p in pieces), key=_generality))
        return from_sympy(generic)
    except (Exception, _OutOfCalls):  # SymPy fails in many ways, and each only means that there is no guess
        return None
    finally:
        sys.settrace(tracer)


def _generality(piece: object) -> tuple[bool, int]:
    text = str(piece)
    return "Sum" not in text and "Integral" not in text, len(text)
