"""Recognising a quantity's closed form inside a larger expression."""

from __future__ import annotations

from zrpsym.terms.expr import Expr
from zrpsym.terms.trees import substitute


def argument_of(node: Expr, pattern: Expr, variable: Expr) -> Expr | None:
    """What to put for the variable in the pattern to get the node, if anything does."""
    found, part = node, pattern
    while part is not variable and variable.value in part.symbols:
        if (type(found), len(found.args)) != (type(part), len(part.args)):
            return None
        found, part = next(
            pair for pair in zip(found.args, part.args, strict=True) if variable.value in pair[1].symbols
        )
    return found if substitute(pattern, {variable.value: found}) is node else None
