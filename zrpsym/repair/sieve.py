"""A quick numerical test that spares the kernel nearly all wrong candidates for a repair. It proves nothing.

A formula is evaluated as it is written, so a candidate costs only the few nodes in which it differs from the original.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from flint import acb, arb, fmpq

from zrpsym.algebra.balls import NoValue, Point, Value, sign_of
from zrpsym.algebra.sampling import Sample, samples
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import simplified
from zrpsym.repair.columns import Column
from zrpsym.syntax.links import Link
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import ALLOWED, NULL, Domain, Relation
from zrpsym.terms.expr import (
    INFINITY,
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Infinity,
    Integral,
    Limit,
    Neg,
    Sum,
    Symbol,
    add,
    limit,
    number,
)
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.verdict.judging import is_operator
from zrpsym.verdict.scope import Scope

BITS = 320
TELLING = 4  # the first points, chosen to tell symbols apart
#: How many points are drawn, at how many a candidate has to have a value once, and how many agreements suffice.
_POINTS, _TRIED, _AGREED = 24, 8, 7
_DEAR = 24  # integrals and series that the search may evaluate, besides those of the formula itself
_NEAR = number(Fraction(1, 10**24))  # a limit is replaced by the value this close to its point
_TOLERANCE = arb(10) ** -14


def is_close(a: Value, b: Value) -> bool:
    return not abs(arb(a - b)) > _TOLERANCE * (abs(a) + abs(b) + _TOLERANCE**0.25)


class Sieve:
    """Used at a precision of BITS."""

    def __init__(self, link: Link, scope: Scope, others: list[Expr]) -> None:
        self.scope, self.statement = scope, link.relation
        extra = [*others, *(Column.ingredients(scope) if is_operator(link.relation) else ())]
        wide = scope.obligation(link.relation._replace(rhs=add([link.relation.rhs, *extra])), link.conditions)
        self.domain: Domain = wide.domain
        self._dear: set[Expr] = {
            node for node in walk(link.relation.lhs, link.relation.rhs) if isinstance(node, Binder)
        }
        self._most_dear = len(self._dear) + _DEAR
        self._forms: dict[Expr, tuple[Expr, list[Relation]]] = {}
        self._true_at: dict[Relation, set[_Written]] = {}
        self._closed: dict[Expr, Expr | None] = {}
        found = samples([wide.statement.lhs, wide.statement.rhs], wide.domain, {}, _POINTS, generic=True)
        self.points = [_Written(self, sample) for sample in _chosen(list(found), link.relation, wide.statement)]

    def form(self, name: Expr) -> tuple[Expr, list[Relation]]:
        """What a name, or a sum or the like, stands for; and what must hold for it to exist."""
        if name not in self._forms:
            value, approach = self.scope.bind(name), self.scope.approach
            needs = self.scope.ranges(name)
            if value.has(Integral) or (value.has(Infinity) and value.has(Sum)):
                self._dear.add(name)
                if len(self._dear) > self._most_dear:
                    self._dear.remove(name)
                    raise NoValue
            if approach:
                value = limit(value, approach[0], self.scope.bind(approach[1]), approach[2])
                needs = [fact for fact in needs if approach[0].value not in fact.symbols]
            self._forms[name] = transform(value, _nearby) if value.has(Limit) else value, needs
        return self._forms[name]

    def closed(self, form: Expr) -> Expr:
        """Improper integrals and infinite sums have values only once the kernel has done them."""
        if form not in self._closed:
            self._closed[form] = None
            with suppress(Stuck):
                self._closed[form] = simplified(form, self.domain)
        if closed := self._closed[form]:
            return closed
        raise NoValue

    def _holds(self, written: Relation, point: _Written) -> bool | None:
        """None if the relation has no value at the point."""
        if PLUS_MINUS.value in written.symbols:
            found = [self._holds(written.substitute({PLUS_MINUS.value: number(sign)}), point) for sign in (1, -1)]
            return None if None in found else any(found)
        lhs, rhs = point.of(written.lhs), point.of(written.rhs)
        if lhs is None or rhs is None:
            return None
        return bool(ALLOWED[written.op] & (NULL if is_close(lhs, rhs) else sign_of(lhs - rhs)))

    def outcomes(self, candidate: Relation, facts: tuple[Relation, ...] = ()) -> Iterator[bool]:
        """Whether the candidate holds, at each point where it has a value and the facts are true."""
        scale, valued = self.scope.scale, False
        scaled = candidate.map(lambda side: scale * side) if scale else candidate
        for tried, point in enumerate(self.within(facts)):
            if (outcome := self._holds(scaled, point)) is not None:
                valued = True
                yield outcome
            elif tried >= _TRIED and not valued:
                return

    def agreements(self, candidate: Relation, facts: tuple[Relation, ...] = ()) -> tuple[int, bool]:
        """At how many points in a row the candidate holds, and whether it then fails."""
        agreed = 0
        for holds in islice(self.outcomes(candidate, facts), None if facts or candidate.op != "=" else _AGREED):
            if not holds:
                return agreed, True
            agreed += 1
        return agreed, False

    def within(self, facts: tuple[Relation, ...]) -> list[_Written]:
        for fact in facts:
            if fact not in self._true_at:
                self._true_at[fact] = {point for point in self.points if self._holds(fact, point)}
        return [point for point in self.points if all(point in self._true_at[fact] for fact in facts)]


def _chosen(found: list[Sample], written: Relation, bound: Relation) -> list[Sample]:
    """The telling points, then those with most negative values. Operators and integrals are dear, and get fewer."""
    found.sort(key=_unfitness)
    if is_operator(written) and written.op == "=":
        return sorted(found, key=lambda sample: sample.values.get("L", 3) not in (3, 4))[:TELLING]
    found[TELLING:] = sorted(found[TELLING:], key=lambda sample: -sum(value < 0 for value in sample.values.values()))
    return found[TELLING // 2 : _TRIED] if bound.has(Integral) else found


def _unfitness(sample: Sample) -> tuple[bool, int]:
    """At the best points nothing is negative, few values are 1 or equal, and the lattice is short but has a bulk."""
    values = list(sample.values.values())
    coincidences = len(values) - len({abs(value) for value in values} - {fmpq(1)})
    return any(value < 0 for value in values), coincidences + 2 * (sample.values.get("L", 3) not in (3, 4))


def _real(value: Value) -> Value:
    """Repairs are sought among real formulas."""
    if isinstance(value, acb):
        raise NoValue
    return value


def _nearby(node: Expr) -> Expr:
    if not isinstance(node, Limit):
        return node
    body, variable, point = node.args
    if point.has(Infinity):
        return substitute(body, {variable.value: (1 if point is INFINITY else -1) / _NEAR})
    return substitute(body, {variable.value: point + (node.value or 1) * _NEAR})


class _Written(Point):
    """Evaluates a formula as it is written. Each name is unfolded once, and an operator counts as a number."""

    def __init__(self, sieve: Sieve, sample: Sample) -> None:
        super().__init__({PLUS_MINUS.value: fmpq(1)})
        self.sieve, self.sample, self.bound = sieve, sample, sample.point()
        self._column: Column | None = None
        self._valueless: set[Expr] = set()

    def of(self, expr: Expr) -> Value | None:
        try:
            return self.value(expr)
        except NoValue:
            return None

    def _evaluate(self, expr: Expr) -> Value:
        is_name = isinstance(expr, (Symbol, Applied, Binder)) and expr is not PLUS_MINUS
        if not (is_name or has_operators(expr)):
            return _real(super()._evaluate(expr))
        if expr not in self._valueless:
            with suppress(NoValue, Stuck, ZrpsymError):
                return self._operator(expr) if has_operators(expr) else self._name(expr)
        self._valueless.add(expr)
        raise NoValue

    def _operator(self, expr: Expr) -> Value:
        if isinstance(expr, (Add, Neg)) or (isinstance(expr, Div) and not has_operators(expr.args[1])):
            return super()._evaluate(expr)
        self._column = self._column or Column(self.sieve.scope, self.sieve.domain, self.sieve.statement, self.sample)
        return self._column.value(expr, self.value)

    def _name(self, name: Expr) -> Value:
        form, needs = self.sieve.form(name)
        for fact in needs:
            gap = self._bound(fact.lhs) - self._bound(fact.rhs)
            is_whole = isinstance(gap, fmpq) and gap.q == 1
            if not (is_whole if fact.op == "integer" else sign_of(gap) & ALLOWED[fact.op]):
                raise NoValue
        return self._bound(self.sieve.closed(form) if form.has(Infinity) else form)

    def _bound(self, expr: Expr) -> Value:
        return _real(self.bound.value(self.sample.concrete(expr)))
