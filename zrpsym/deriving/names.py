"""Names as they stand in a term."""

from __future__ import annotations

from zrpsym.terms.expr import Expr, apply, symbol
from zrpsym.zrp.model import Model


def head(model: Model, name: str) -> Expr:
    """The left side of a quantity's formula, such as y_k or F(j)."""
    arguments = [symbol(argument) for argument in model.arguments(name)]
    return apply(name, *arguments) if arguments else symbol(name)
