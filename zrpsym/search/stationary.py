"""Guesses at the points where a slope is zero."""

from __future__ import annotations

from contextlib import suppress

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import Expr, ImaginaryUnit


def zeros(slope: Expr, variable: Expr) -> list[Expr]:
    import sympy

    from zrpsym.search.bridge import from_sympy, to_sympy

    try:
        roots = sympy.solve(to_sympy(slope), to_sympy(variable), check=False, simplify=False)
    except Exception:  # SymPy fails in many ways, and each only means that there is no guess
        return []
    found = []
    for root in roots:
        with suppress(Stuck):
            found.append(from_sympy(root))
    return [root for root in found if not root.has(ImaginaryUnit)]
