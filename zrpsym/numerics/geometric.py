"""Long sums of terms c k^m r^k, such as a profile over the whole lattice, at a cost that does not grow with it."""

from __future__ import annotations

from functools import reduce
from math import comb
from typing import NamedTuple

from zrpsym.algebra.balls import NoValue
from zrpsym.algebra.derivative import derivative
from zrpsym.numerics.place import Place
from zrpsym.terms.expr import ONE, ZERO, Add, Div, Expr, Mul, Neg, Number, Pow, Symbol, When, add, number
from zrpsym.terms.functions import Cosh, Exp, Sinh, exp
from zrpsym.terms.trees import substitute

_MOST_TERMS, _MOST_POWER = 2000, 12


class _Term(NamedTuple):
    """coefficient * k^power * ratio^k."""

    coefficient: Expr
    power: int
    ratio: Expr


def geometric_sum(body: Expr, k: Expr, first: int, last: int, place: Place) -> Expr | None:
    """The sum in closed form, or None if the body is not of that kind between its first and last terms."""
    try:
        terms = _Expansion(k, first + 1, last - 1, place).of(body)
    except NoValue:
        return None
    ends = (substitute(body, {k.value: number(end)}) for end in (first, last))
    return add([*ends, *(term.coefficient * _moment(term, first + 1, last - 1, place) for term in terms)])


def _moment(term: _Term, first: int, last: int, place: Place) -> Expr:
    """The sum of k^power ratio^k. Each follows from the lower ones, as the differences of (k^m ratio^k) telescope."""
    flat = not place.sign(term.ratio - 1)
    ratio, sums = ONE if flat else term.ratio, list[Expr]()
    for power in range(term.power + 1):
        m = power + flat
        ends = (last + 1) ** m * ratio ** (last + 1) - first**m * ratio**first
        lower = ratio * add(comb(m, i) * earlier for i, earlier in enumerate(sums))
        sums.append((ends - lower) / (number(m) if flat else ratio - 1))
    return sums[-1]


class _Expansion(NamedTuple):
    k: Expr
    first: int
    last: int
    place: Place

    def of(self, expr: Expr) -> list[_Term]:
        args, name = expr.args, self.k.value
        if name not in expr.symbols:
            return [_Term(expr, 0, ONE)]
        match expr:
            case Symbol():
                return [_Term(ONE, 1, ONE)]
            case Add():
                return _collected([term for arg in args for term in self.of(arg)])
            case Neg():
                return [term._replace(coefficient=-term.coefficient) for term in self.of(args[0])]
            case Mul():
                return reduce(_product, map(self.of, args))
            case Div():
                return _product(self.of(args[0]), _inverse(self.of(args[1])))
            case Pow() if name not in args[0].symbols:
                return [_Term(args[0] ** self._at(args[1], 0), 0, args[0] ** self._slope(args[1]))]
            case Pow() if (
                isinstance(args[1], Number) and args[1].value.denominator == 1 and abs(args[1].value) <= _MOST_POWER
            ):
                base = self.of(args[0]) if args[1].value >= 0 else _inverse(self.of(args[0]))
                return reduce(_product, [base] * abs(int(args[1].value)), [_Term(ONE, 0, ONE)])
            case Exp():
                return [_Term(exp(self._at(args[0], 0)), 0, exp(self._slope(args[0])))]
            case Sinh() | Cosh():
                return self.of(expr.definition() or expr)
            case When() if self._slope(args[0]):
                signs = {self.place.sign(self._at(args[0], end)) > 0 for end in (self.first, self.last)}
                if len(signs) == 1:
                    return self.of(args[1] if signs.pop() else args[2])
        raise NoValue

    def _at(self, expr: Expr, site: int) -> Expr:
        return substitute(expr, {self.k.value: number(site)})

    def _slope(self, expr: Expr) -> Expr:
        if any(term.power > 1 or term.ratio is not ONE for term in self.of(expr)):
            raise NoValue
        return self._at(derivative(expr, self.k.value), 0) if self.k.value in expr.symbols else ZERO


def _product(left: list[_Term], right: list[_Term]) -> list[_Term]:
    if len(left) * len(right) > _MOST_TERMS:
        raise NoValue
    pairs = ((a, b) for a in left for b in right)
    return _collected([_Term(a.coefficient * b.coefficient, a.power + b.power, a.ratio * b.ratio) for a, b in pairs])


def _inverse(terms: list[_Term]) -> list[_Term]:
    if len(terms) != 1 or terms[0].power:
        raise NoValue
    return [_Term(1 / terms[0].coefficient, 0, ONE / terms[0].ratio)]


def _collected(terms: list[_Term]) -> list[_Term]:
    groups: dict[tuple[int, Expr], list[Expr]] = {}
    for term in terms:
        groups.setdefault((term.power, term.ratio), []).append(term.coefficient)
    return [_Term(add(coefficients), *shape) for shape, coefficients in groups.items()]
