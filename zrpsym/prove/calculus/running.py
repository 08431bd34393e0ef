"""Sums and products of arbitrary sequences, known by their one-step recursion.

For a term f that is defined at every integer, the running sum T has T(0) = 0 and T(n) = T(n - 1) + f(n), and the sum
from a to b is T(b) - T(a - 1). T(k + 2) is written as T(k) + f(k + 1) + f(k + 2), so that a single opaque generator
serves all neighbouring ends. Products of positive terms go the same way.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from zrpsym import limits
from zrpsym.algebra.field import Field
from zrpsym.algebra.ratio import Ratio, factored, variables
from zrpsym.algebra.signals import NeedSign, NotReal, Stuck
from zrpsym.terms.domain import ANY, NEGATIVE, NONNEGATIVE, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import (
    ONE,
    POLYNOMIAL,
    ZERO,
    Applied,
    Binder,
    Expr,
    Infinity,
    Opaque,
    Product,
    Ranged,
    Sum,
    Symbol,
    add,
    mul,
    symbol,
)
from zrpsym.terms.trees import ordered, substitute

_DUMMY = symbol("#i")
#: Terms that differ by a shift of the index are recognised as one within this range.
_SHIFTS = range(-2, 3)
_NO_FORM = "{} has no closed form that the kernel can check"
_Order = tuple[Relation, tuple[Relation, ...]]


class Running:
    """`bind` gives a bound variable a new name. One name serves each depth of nesting, so that work is shared."""

    def __init__(self, field: Field, bind: Callable[[Expr], Expr]) -> None:
        self.field, self.ring, self.bind = field, field.ring, bind
        #: What the last result rests on: that each of these holds wherever its facts do.
        self.orders: list[_Order] = []
        self._integers = set(field.domain.integers)
        self._indices: list[Expr] = []
        self._resolved: dict[tuple[Expr, tuple[Relation, ...]], tuple[Expr, list[_Order]]] = {}
        self._normal, self._total = cache(self._normal_form), cache(self._unfolded)

    def resolve(self, expr: Expr, facts: tuple[Relation, ...]) -> Expr:
        """An elementary expression."""
        self.orders = []
        return self._resolve(expr, facts, 0)

    def _resolve(self, expr: Expr, facts: tuple[Relation, ...], depth: int) -> Expr:
        if not expr.has(Binder) or isinstance(expr, Opaque):
            return expr
        if not isinstance(expr, Binder):
            return expr.with_args(self._resolve(arg, facts, depth) for arg in expr.args)
        if (expr, facts) not in self._resolved:
            outer, self.orders = self.orders, []
            self._resolved[expr, facts], self.orders = (self._binder(expr, facts, depth), self.orders), outer
        value, orders = self._resolved[expr, facts]
        self.orders += [order for order in orders if order not in self.orders]
        return value

    def _binder(self, expr: Expr, facts: tuple[Relation, ...], depth: int) -> Expr:
        if not isinstance(expr, (Sum, Product)):
            raise Stuck(_NO_FORM, expr)
        body, variable, lower, upper = expr.args
        if upper.has(Infinity):
            raise Stuck(_NO_FORM, expr)
        if not (self._is_whole(lower) and self._is_whole(upper)):
            raise Stuck("the ends of {} are not known to be integers", expr)
        self.orders.append((relation(upper + 1, ">=", lower), facts))
        if depth == len(self._indices):
            self._indices.append(self.bind(variable))
        i = self._indices[depth]
        self._integers.add(i.value)
        inside = (*facts, relation(i, "integer"), relation(i, ">=", lower), relation(i, "<=", upper))
        term = self._everywhere(self._resolve(substitute(body, {variable.value: i}), inside, depth + 1), i, expr)
        return (
            self._sum(term, i, lower, upper, expr)
            if isinstance(expr, Sum)
            else self._product(term, i, lower, upper, expr)
        )

    def _is_whole(self, end: Expr) -> bool:
        if not end.is_made_of(*POLYNOMIAL) or not end.symbols <= self._integers:
            return False
        value = self.field.convert(end)
        generators = (self.ring.generators[slot] for slot in variables(value.num))
        plain = all(
            isinstance(g.meaning, Symbol) and g.root == 1 and g.meaning.value in self._integers for g in generators
        )
        return plain and value.den.is_one() and all(c.q == 1 for c in value.num.coeffs())

    def _everywhere(self, term: Expr, i: Expr, source: Expr) -> Ratio:
        """The value of a term at every i. As with any bound variable, its divisors must never vanish."""
        try:
            value = self.field.convert(self._tidy(term))
        except (NeedSign, NotReal):
            raise Stuck(_NO_FORM, source) from None
        generators = (self.ring.generators[slot] for poly in (value.num, value.den) for slot in variables(poly))
        if any(g.kind == "function" and i.value in g.meaning.symbols for g in generators):
            raise Stuck(_NO_FORM, source)  # each shift of a Gamma function would change its normal form
        return value

    def _tidy(self, node: Expr) -> Expr:
        """With indices such as (i + 1) - 1 worked out, since a generator keeps the spelling that it was met in."""
        if isinstance(node, Applied):
            return node.with_args(self._index(arg) for arg in node.args)
        return (
            node.with_args(map(self._tidy, node.args)) if node.has(Applied) and not isinstance(node, Opaque) else node
        )

    def _index(self, index: Expr) -> Expr:
        value = self.field.convert(index)
        return self.ring.polynomial(value.num) if value.den.is_one() else index

    def _split(self, value: Ratio, i: Expr) -> tuple[Expr, list[tuple[Expr, int]]]:
        """The part that is free of i, and the other factors with their exponents."""
        constant, varying = value, []
        for poly, direction in ((value.num, 1), (value.den, -1)):
            for factor, n in factored(poly)[1]:
                if i.value in self.ring.symbols(factor):
                    constant *= self.ring.whole(factor) ** (-direction * n)
                    varying.append((self.ring.polynomial(factor), direction * n))
        return self.ring.expression(constant), varying

    def _sum(self, term: Ratio, i: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        parts = []
        for c, monomial in self.ring.terms(term.num):
            constant, varying = self._split(Ratio.cancelled(monomial, term.den).scaled(c), i)
            if varying:
                scale, start, end = self._ends(Sum, _joined(varying), i, lower, upper, source)
                parts.append(constant * scale * (end - start))
            else:
                parts.append(constant * (upper - lower + 1))
        return add(parts)

    def _product(self, term: Ratio, i: Expr, lower: Expr, upper: Expr, source: Expr) -> Expr:
        if term.is_zero():
            raise Stuck(_NO_FORM, source)
        constant, varying = self._split(term, i)
        parts = []
        for factor, n in varying:
            scale, start, end = self._ends(Product, factor, i, lower, upper, source)
            parts.append((end / start) ** n)
            constant *= ONE if scale is ONE else scale**n
        return mul(parts if constant is ONE else [constant ** (upper - lower + 1), *parts])

    def _ends(
        self, kind: type[Ranged], piece: Expr, i: Expr, lower: Expr, upper: Expr, source: Expr
    ) -> tuple[Expr, Expr, Expr]:
        """A constant to take out of the piece, and the running total of the rest before it starts and at its end."""
        scale, term, shift, sign = self._normal(piece, i)
        if kind is Product and sign != POSITIVE:
            raise Stuck("the factors of {} are not known to be positive", source)
        start, end = (self._total(kind(term, _DUMMY, ONE, n + shift, value=sign)) for n in (lower - 1, upper))
        return scale, start, end

    def _normal_form(self, piece: Expr, i: Expr) -> tuple[Expr, Expr, int, int]:
        """(scale, term, shift, sign of the term), where piece(i) = scale * term(i + shift) and the term is shortest."""
        forms = {c: self._split(self._everywhere(self._at(piece, i, i - c), i, piece), i) for c in _SHIFTS}
        terms = {c: ordered(substitute(_joined(varying), {i.value: _DUMMY})) for c, (_, varying) in forms.items()}
        shift = min(_SHIFTS, key=lambda c: (terms[c].size, repr(terms[c])))
        scale, varying = forms[shift]
        positive = self.field.signs.of_ratio(self._everywhere(_joined(varying), i, piece)) == POSITIVE
        return scale, terms[shift], shift, POSITIVE if positive else ANY

    def _at(self, term: Expr, variable: Expr, place: Expr) -> Expr:
        """The term at another place, with the offsets taken out of the running totals within it."""

        def renewed(node: Expr) -> Expr:
            if isinstance(node, Opaque):
                return self._total(node.args[0]) if isinstance(node.args[0], (Sum, Product)) else node
            return node.with_args(map(renewed, node.args)) if node.has(Opaque) else node

        return renewed(substitute(term, {variable.value: place}))

    def _unfolded(self, node: Expr) -> Expr:
        """T(base + offset), through T(base). The value of the node is the sign of its terms."""
        term, variable, _, end = node.args
        value = self.field.convert(end)
        offset = int(sum(c for c, monomial in self.ring.terms(value.num) if monomial.is_one()))
        limits.UNROLLED_TERMS.check(abs(offset))
        base = self.ring.polynomial(value.num - offset)
        steps = [self._at(term, variable, base + n) for n in range(min(offset, 0) + 1, max(offset, 0) + 1)]
        total = Opaque(node.with_args([term, variable, ONE, base]), value=self._sign(node, base))
        if isinstance(node, Sum):
            return (ZERO if base is ZERO else total) + (add(steps) if offset > 0 else -add(steps))
        return (ONE if base is ZERO else total) * (mul(steps) if offset > 0 else 1 / mul(steps))

    def _sign(self, node: Expr, base: Expr) -> int:
        if isinstance(node, Product) or node.value != POSITIVE:
            return int(node.value)
        count = self.field.sign(base)
        return ANY if count & NEGATIVE else NONNEGATIVE if count & NULL else POSITIVE


def _joined(factors: list[tuple[Expr, int]]) -> Expr:
    return mul(factor**n for factor, n in factors)
