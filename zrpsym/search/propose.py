"""Asks SymPy for an antiderivative, within a count of steps. It is not trusted."""

from __future__ import annotations

import sys
from functools import lru_cache
from inspect import CO_GENERATOR
from types import FrameType

import sympy

from zrpsym.search.bridge import from_sympy, to_sympy
from zrpsym.terms.expr import Expr

#: How many Python calls SymPy may make for one guess.
_CALLS = 1_000_000


class _OutOfCalls(BaseException):
    """Not an Exception, because SymPy catches those."""


@lru_cache(maxsize=256)
def antiderivative(body: Expr, x: Expr) -> Expr | None:
    left, tracer = _CALLS, sys.gettrace()

    def count(frame: FrameType, *_: object) -> None:
        nonlocal left
        left -= 1
        if left < 0 and not frame.f_code.co_flags & CO_GENERATOR:  # one that is being closed would swallow it
            raise _OutOfCalls

    try:
        sys.settrace(count)
        result = sympy.integrate(to_sympy(body), to_sympy(x))
        generic = result.replace(sympy.Piecewise, lambda *pieces: max((p[0] for p in pieces), key=_generality))
        return from_sympy(generic)
    except (Exception, _OutOfCalls):  # SymPy fails in many ways, and each only means that there is no guess
        return None
    finally:
        sys.settrace(tracer)


def _generality(piece: object) -> tuple[bool, int]:
    text = str(piece)
    return "Sum" not in text and "Integral" not in text, len(text)
