"""How alike the two sides of an equation are. This only ever decides whether to report a failure, never a proof."""

from __future__ import annotations

from collections import Counter
from functools import cache

from zrpsym.kernel.expr import Expr, symbol, walk

_Term = frozenset[tuple[Expr, int]]
_MOST_TERMS = 400


def unknowns(expr: Expr) -> set[Expr]:
    """The free symbols, and the values of arbitrary functions and sequences."""
    return {*map(symbol, expr.symbols - {"±"}), *(node for node in walk(expr) if node.op == "apply")}


def shared_terms(lhs: Expr, rhs: Expr) -> int:
    """How many terms the sides have in common once their brackets are multiplied out, whatever the coefficients."""

    @cache
    def terms(node: Expr) -> set[_Term]:
        if node.op == "num":
            return {frozenset()}
        if node.op in ("add", "neg"):
            return set().union(*map(terms, node.args))
        factors = [terms(factor) for factor in node.args] if node.op == "mul" else []
        if node.op == "div":
            factors = [terms(node.args[0]), {frozenset([(node.args[1], -1)] * (node.args[1].op != "num"))}]
        if node.op == "pow" and node.args[1].op == "num" and node.args[1].value in range(2, 13):
            factors = [terms(node.args[0])] * int(node.args[1].value)
        product = factors[0] if factors else None
        for factor in factors[1:]:
            fits = product is not None and len(product) * len(factor) <= _MOST_TERMS
            product = {_times(a, b) for a in product or () for b in factor} if fits else None
        return product or {frozenset([(node, 1)])}

    return len(terms(lhs) & terms(rhs))


def _times(first: _Term, second: _Term) -> _Term:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset(item for item in powers.items() if item[1])
