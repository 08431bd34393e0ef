"""Equality wherever both sides are defined, which needs no proof of the sign of a divisor or a radicand."""

from __future__ import annotations

from zrpsym.kernel.decide import holds_throughout
from zrpsym.kernel.domain import Domain, Relation
from zrpsym.kernel.expr import ONE, Expr, mul, symbol, transform


def agree(first: Expr, second: Expr, domain: Domain) -> bool:
    """Whether the kernel proves them equal, with one free symbol for roots or logarithms of equal things."""
    seen: dict[Expr, Expr] = {}

    def equal(one: Expr, other: Expr) -> bool:
        (top, bottom), (other_top, other_bottom) = _quotient(one), _quotient(other)
        crossed = Relation(top * other_bottom, "=", other_top * bottom)
        return one is other or holds_throughout(crossed, domain) is not None

    def hide(node: Expr) -> Expr:
        if node.op in ("sqrt", "log", "acosh") and node not in seen:
            twins = (seen[old] for old in seen if old.op == node.op and equal(old.args[0], node.args[0]))
            seen[node] = next(twins, None) or symbol(f"#{len(seen)}")
        return seen.get(node, node)

    return first is second or equal(transform(first, hide), transform(second, hide))


def _quotient(expr: Expr) -> tuple[Expr, Expr]:
    """A numerator and a denominator. The denominator is a product of divisors that the expression has already."""
    whole = expr.op == "pow" and expr.args[1].op == "num" and expr.args[1].value.denominator == 1
    if expr.op not in ("add", "mul", "div", "neg") and not (whole and expr.args[1].value > 0):
        return expr, ONE
    tops, bottoms = zip(*map(_quotient, expr.args), strict=True)
    match expr.op:
        case "add":
            distinct = list(dict.fromkeys(bottoms))
            terms = (mul([top, *(d for d in distinct if d is not own)]) for top, own in zip(tops, bottoms, strict=True))
            return expr.with_args(terms), mul(distinct)
        case "div":
            return tops[0] * bottoms[1], bottoms[0] * tops[1]
        case "pow":
            return tops[0] ** tops[1], bottoms[0] ** tops[1]
    return expr.with_args(tops), mul(bottoms)
