"""Reads off what a formula says of each of its sums and integrals. That is only a guess at their values."""

from __future__ import annotations

from zrpsym.terms.expr import Add, Binder, Div, Expr, Mul, Neg, add, mul


def claimed_parts(expr: Expr, claimed: Expr | None) -> list[Expr | None]:
    """For each subterm, the value that makes `expr` equal to `claimed`, if that subterm holds all the binders."""
    parts: list[Expr | None] = [None] * len(expr.args)
    holders = [position for position, arg in enumerate(expr.args) if arg.has(Binder)]
    if claimed is not None and len(holders) == 1:
        (position,) = holders
        parts[position] = _undone(expr, position, claimed)
    return parts


def _undone(expr: Expr, position: int, claimed: Expr) -> Expr | None:
    others = expr.args[:position] + expr.args[position + 1 :]
    match expr:
        case Add():
            return claimed - add(others)
        case Mul():
            return claimed / mul(others)
        case Neg():
            return -claimed
        case Div():
            return expr.numerator / claimed if position else claimed * expr.denominator
    return None
