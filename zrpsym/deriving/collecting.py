"""An expression as a sum of terms that depend on one variable in different ways, each with its coefficient."""

from __future__ import annotations

from fractions import Fraction
from functools import reduce

from zrpsym.deriving.monomials import Monomial, Power, times, written
from zrpsym.deriving.nesting import powers_in
from zrpsym.terms.expr import ONE, Add, Div, Expr, Mul, Neg, Number, Pow, mul

_Terms = dict[Monomial, Expr]
_MOST_TERMS = 12  # a product that has more is left as it is
_CONSTANT: Monomial = frozenset()


def collected(expr: Expr, variable: Expr) -> dict[Expr, Expr]:
    """Each function of the variable with its coefficient, the constant first: {1: C, a^k: D} for C + D a^k."""
    terms = _terms(expr, variable.value)
    order = sorted(terms, key=lambda monomial: sorted((abs(power), power < 0) for _, power in monomial))
    return {_product(monomial): terms[monomial] for monomial in order}


def _product(monomial: Monomial) -> Expr:
    above, below = written(monomial, False)
    return mul(above) / mul(below)


def _terms(node: Expr, name: str) -> _Terms:
    if name not in node.symbols:
        return {_CONSTANT: node}
    whole: _Terms = {frozenset([(Power(node), Fraction(1))]): ONE}
    match node:
        case Add():
            return _gathered([item for part in node.args for item in _terms(part, name).items()])
        case Neg():
            return {monomial: -value for monomial, value in _terms(node.operand, name).items()}
        case Mul():
            found = reduce(_times, (_terms(part, name) for part in node.args))
        case Div():
            found = _times(_terms(node.numerator, name), _raised(node.denominator, -1, name))
        case Pow() if isinstance(node.exponent, Number) and node.exponent.value.denominator == 1:
            found = _raised(node.base, int(node.exponent.value), name)
        case _:
            monomial = powers_in(node, False) or _CONSTANT
            moving = frozenset(item for item in monomial if name in item[0].base.symbols | item[0].exponent.symbols)
            found = {moving: _product(monomial - moving)}
    return found if len(found) <= _MOST_TERMS else whole


def _raised(base: Expr, power: int, name: str) -> _Terms:
    terms = _terms(base, name)
    if len(terms) == 1:
        ((monomial, value),) = terms.items()
        return {times(_CONSTANT, monomial, power): value**power if power >= 0 else 1 / value**-power}
    if 0 < power <= 4:
        return reduce(_times, [terms] * power)
    return {frozenset([(Power(base), Fraction(power))]): ONE}


def _times(first: _Terms, second: _Terms) -> _Terms:
    return _gathered([(times(m, n), a * b) for m, a in first.items() for n, b in second.items()])


def _gathered(terms: list[tuple[Monomial, Expr]]) -> _Terms:
    total: _Terms = {}
    for monomial, value in terms:
        total[monomial] = total[monomial] + value if monomial in total else value
    return total
