"""Hands each binder to its rule, and resolves those within its body on the range of its variable."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from weakref import proxy

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, NeedSign, Singular, Stuck
from zrpsym.prove.calculus.context import Context, Facts, Prover
from zrpsym.prove.calculus.derivatives import by_rules, derivative_of, repeated
from zrpsym.prove.calculus.integrals import integral_of
from zrpsym.prove.calculus.limits import limit_of, series_of
from zrpsym.prove.calculus.running import Running
from zrpsym.prove.calculus.totals import total_of
from zrpsym.search.claimed import claimed_parts
from zrpsym.terms.domain import ALLOWED, Domain, Relation
from zrpsym.terms.expr import (
    Applied,
    Binder,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Limit,
    Opaque,
    Product,
    Ranged,
    Repeated,
    Series,
    Sum,
    When,
    add,
    when,
)
from zrpsym.terms.trees import walk

#: How often the range of a bound variable may be split by a sign.
_SPLITS = 3


class Calculus(Context):
    def __init__(self, field: Field, prove: Prover) -> None:
        super().__init__(field, prove)
        self._running = Running(field, partial(Context.bind, proxy(self)))  # a cycle would keep the field alive

    def relation(self, statement: Relation) -> Relation:
        """Both sides resolved. What one comes to is the guess for the other."""
        lhs, op, rhs = statement
        if lhs.has(Binder) and rhs.has(Binder):
            with suppress(Stuck), self.tentatively():
                rhs = self.resolve(rhs)
        lhs = self.resolve(lhs, rhs)
        return Relation(lhs, op, self.resolve(rhs, lhs))

    def resolve(self, expr: Expr, claimed: Expr | None = None) -> Expr:
        """`claimed` is what the formula says that it equals, and serves only as a guess."""
        self.taken |= expr.symbols | (claimed.symbols if claimed else set())
        try:
            return self._resolve(expr, claimed if claimed and not claimed.has(Binder, Infinity) else None)
        except NeedSign as request:
            if not self.bound.isdisjoint(request.pivot.symbols):
                raise
            # A guess sees only the points where its range is not empty, and a split has to cover all.
            possible = self.field.signs.of_ratio(self.field.convert(request.pivot))
            raise NeedSign(request.pivot, possible, request.exactly) from None

    def _resolve(self, expr: Expr, claimed: Expr | None = None) -> Expr:
        if not expr.has(Binder) or isinstance(expr, Opaque):
            return expr
        if isinstance(expr, When):  # the branch not taken need not have a value
            test = self._resolve(expr.test)
            branch = expr.positive if self.field.is_positive(self.field.convert(test)) else expr.otherwise
            value = self._resolve(branch, claimed)
            return when(test, value, value)
        if isinstance(expr, Repeated):
            return repeated(self, expr, claimed)
        if not isinstance(expr, Binder):
            return expr.with_args(map(self._resolve, expr.args, claimed_parts(expr, claimed)))
        node = expr.with_args([expr.body, expr.variable, *map(self._resolve, expr.places)])
        for place in node.places:
            if not place.has(Infinity):
                self.field.convert(place)  # it must exist, whether or not the closed form mentions it
        return self._binder(node, claimed)

    def _binder(self, node: Binder, claimed: Expr | None) -> Expr:
        if isinstance(node, (Sum, Product)):
            return total_of(self, node, claimed, self._running)
        if not isinstance(node, Limit) and _varies_an_index(node):
            raise Stuck("a sequence has no values between the integers, as {} needs", node)
        match node:
            case Derivative():
                return derivative_of(self, node)
            case Limit():
                return limit_of(self, node)
            case Series():
                return series_of(self, node)
            case Integral():
                return integral_of(self, node, claimed)
        raise Stuck("{} has no closed form that the kernel can check", node)

    def inside(self, body: Expr, variable: Expr, facts: Facts) -> Expr:
        if not body.has(Limit, Ranged, Repeated, Series):
            with suppress(Stuck):
                return by_rules(self, body)
        try:
            value = self._in_pieces(body, variable, self.domain.given(*facts), _SPLITS)
        except Contradiction:
            return body
        except Singular as zero:  # it may be zero only where the range is not empty
            if zero.subject and self.bound.isdisjoint(zero.subject.symbols):
                self.field.divisor(zero.subject)
            raise Stuck(zero.reason, zero.subject) from None
        if any(isinstance(node, Opaque) and variable.value in node.symbols for node in walk(value)):
            raise Stuck("{} has no closed form that the kernel can check", body)
        return value

    def _in_pieces(self, body: Expr, variable: Expr, domain: Domain, splits: int) -> Expr:
        """Where the closed form hinges on a sign that varies, it gets branches. One that is stuck stays as written."""

        def branch(request: NeedSign, op: str) -> Expr:
            if request.possible & ALLOWED[op]:
                with suppress(Contradiction):
                    try:
                        return self._in_pieces(body, variable, domain.given(Relation(request.pivot, op)), splits - 1)
                    except Stuck as stuck:
                        if isinstance(stuck, NeedSign) and variable.value not in stuck.pivot.symbols:
                            raise
            return body

        try:
            layout = Layout(solved=dict(self.field.layout.solved))
            return in_field(domain, layout, lambda field: Calculus(field, self.prove)._guarded(body, self.taken))
        except NeedSign as request:
            pivot = request.pivot
            if not pivot.symbols <= domain.symbols | body.symbols:
                raise Stuck(request.reason, pivot) from None
            if variable.value not in pivot.symbols or not splits:
                raise
            rest = when(pivot, branch(request, ">"), branch(request, "=")) if request.exactly else branch(request, ">=")
            return when(-pivot, branch(request, "<"), rest)

    def _guarded(self, body: Expr, taken: set[str]) -> Expr:
        """The closed form, with each of its conditions in it as a term 0/divisor."""
        self.taken |= taken
        value = self.resolve(body)
        divisors = dict.fromkeys([*self.conditions, *self.field.divisors])
        hidden = [divisor for divisor in divisors if not self.bound.isdisjoint(divisor.symbols)]
        if not all(self.holds(Relation(divisor, "!=")) for divisor in hidden):
            raise Stuck("a denominator may vanish within the range of {}", body)
        return add([value, *(0 / divisor for divisor in divisors if divisor not in hidden)])


def _varies_an_index(node: Binder) -> bool:
    parts = walk(node.body) if node.body.has(Applied) else ()
    return any(isinstance(p, Applied) and p.name.endswith("_") and node.variable.value in p.symbols for p in parts)
