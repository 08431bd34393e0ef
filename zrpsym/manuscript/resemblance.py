"""How alike the two sides of an equation are. This only ever decides whether to report a failure, never a proof."""

from __future__ import annotations

from collections import Counter
from functools import cache
from itertools import pairwise

from zrpsym.terms.expr import Add, Applied, Div, Expr, Mul, Neg, Number, Pow, Symbol, symbol
from zrpsym.terms.trees import walk

_Term = frozenset[tuple[Expr, int]]
_MOST_TERMS = 400


def unknowns(expr: Expr) -> set[Expr]:
    """The free symbols, and the values of arbitrary functions and sequences."""
    return {*map(symbol, expr.symbols - {"±"}), *(node for node in walk(expr) if isinstance(node, Applied))}


def shared_terms(lhs: Expr, rhs: Expr) -> int:
    """How many terms the sides have in common once their brackets are multiplied out, whatever the coefficients.

    None count if the sides differ in degree, as those of an equation to solve do.
    """

    @cache
    def terms(node: Expr) -> set[_Term]:
        if isinstance(node, Number):
            return {frozenset()}
        if isinstance(node, (Add, Neg)):
            return set().union(*map(terms, node.args))
        factors = [terms(factor) for factor in node.args] if isinstance(node, Mul) else []
        if isinstance(node, Div):
            factors = [terms(node.args[0]), {frozenset([(node.args[1], -1)] * (not isinstance(node.args[1], Number)))}]
        if isinstance(node, Pow) and isinstance(node.args[1], Number) and node.args[1].value in range(2, 13):
            factors = [terms(node.args[0])] * int(node.args[1].value)
        product = factors[0] if factors else None
        for factor in factors[1:]:
            fits = product is not None and len(product) * len(factor) <= _MOST_TERMS
            product = {_times(a, b) for a in product or () for b in factor} if fits else None
        return product or {frozenset([(node, 1)])}

    left, right = terms(lhs), terms(rhs)
    degrees = [max(sum(power for _, power in term) for term in side) for side in (left, right)]
    return len(left & right) if degrees[0] == degrees[1] or len(left & right) > 2 else 0


def is_multiplied_out(side: Expr) -> bool:
    """Whether it is a plain sum of monomials. Nobody writes an identity between two of those."""
    terms = (
        term.args[0] if isinstance(term, Neg) else term for term in (side.args if isinstance(side, Add) else [side])
    )
    return all(term.is_made_of(Number, Symbol, Mul, Div, Pow, Neg) for term in terms)


def has_both_orders(lhs: Expr, rhs: Expr) -> bool:
    """Whether two capitals are multiplied in both orders, as in AB - BA, which suggests matrices."""
    products = (node.args for node in walk(lhs, rhs) if isinstance(node, Mul))
    pairs = {pair for factors in products for pair in pairwise(factors) if all(map(_is_capital, pair))}
    return any((second, first) in pairs for first, second in pairs if first is not second)


def _is_capital(node: Expr) -> bool:
    return isinstance(node, Symbol) and node.value[0].isupper()


def _times(first: _Term, second: _Term) -> _Term:
    powers = Counter(dict(first))
    powers.update(dict(second))
    return frozenset(item for item in powers.items() if item[1])
