"""Proves a statement on a domain, splitting it into cases wherever a sign is needed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.first_layout import first_layout
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.pivots import split_for
from zrpsym.algebra.ratio import factored
from zrpsym.algebra.signals import Contradiction, NeedSign, Singular, Stuck
from zrpsym.prove.calculus import Calculus
from zrpsym.search import points
from zrpsym.terms.domain import ALLOWED, ANY, NULL, Domain, Relation, one_sided, settled
from zrpsym.terms.expr import INFINITY, Add, Div, Diverges, Expr, Integral, Mul, Neg, Number, Pi, Pow, add
from zrpsym.terms.functions import Abs, Cosh, Exp, Sinh, Sqrt, Tanh
from zrpsym.terms.trees import ordered

MAX_DEPTH = 12
_MANY_CASES, _FEW_CASES = 400, 7
_BOUND = "a denominator depends on a bound variable, and may vanish"


@dataclass
class Case:
    """A part of the domain. Once worked on, `statement` is elementary, and valid where `divisors` are non-zero."""

    statement: Relation
    domain: Domain
    layout: Layout
    depth: int = 0
    thin: bool = False  # cut out by an equality
    divisors: list[Expr] = field(default_factory=list)


class Failure(Exception):
    def __init__(self, case: Case, cause: Stuck) -> None:
        self.case, self.cause = case, cause


class Proof:
    """Shows that the statement holds on the domain wherever `conditions` are non-zero, or raises Failure.

    With `where_defined` it shows only that it holds wherever it is defined, and lists no conditions.
    """

    def __init__(self, statement: Relation, domain: Domain, where_defined: bool = False) -> None:
        self.statement, self.domain = statement, domain.about(statement.lhs, statement.rhs)
        self.conditions: dict[Expr, None] = {}
        self.cases: list[Case] = []
        self._free = statement.symbols | self.domain.symbols
        self._where_defined, self._visited = where_defined, 0
        self._cover(Case(statement, self.domain, first_layout(statement, self.domain)))

    def _cover(self, case: Case) -> None:
        self._visited += 1
        try:
            in_field(case.domain, case.layout, lambda field: self._attempt(case, field))
        except Contradiction:
            return
        except NeedSign as request:
            cause = request
        except Stuck as stuck:
            self._exclude(case, stuck)
            return
        else:
            self.cases.append(case)
            return
        if self._is_hopeless(case, cause):
            raise Failure(case, cause)
        for op in _comparisons(cause)[:: -1 if self._where_defined else 1]:  # a divisor fails soonest on an edge
            layout = Layout(solved=dict(case.layout.solved)) if op == "=" else case.layout.copy()
            domain = case.domain.given(Relation(cause.pivot, op))
            self._cover(Case(self.statement, domain, layout, case.depth + 1, case.thin or op == "="))

    def _is_hopeless(self, case: Case, request: NeedSign) -> bool:
        if self._visited > (_FEW_CASES if self._where_defined else _MANY_CASES) or case.depth >= MAX_DEPTH:
            return True
        if not request.pivot.symbols <= self._free or Relation(request.pivot, "=") in case.domain.facts:
            return True
        cheap = case.depth == 2 and not self.statement.has(Integral)
        return cheap and points.refute(self.statement, self.domain, 16) is not None

    def _exclude(self, case: Case, cause: Stuck) -> None:
        """A case that an equality cuts out, and in which a divisor is zero, is left out by a condition."""
        divisor = cause.subject if isinstance(cause, Singular) and case.thin else None
        if divisor is None or not divisor.symbols or not divisor.symbols <= self._free:
            raise Failure(case, cause)
        self.conditions[_vanishing_part(divisor, case)] = None

    def _attempt(self, case: Case, field: Field) -> None:
        calculus = Calculus(field)
        try:
            try:
                self._work(case, field, calculus)
            except Stuck:
                field.facts.load()  # the case may be empty
                raise
        except (NeedSign, Singular, Contradiction):  # each speaks only of the points where the divisors are non-zero
            self._note(field, [])
            raise
        self._note(field, calculus.conditions)

    def _work(self, case: Case, field: Field, calculus: Calculus) -> None:
        lhs, op, rhs = self.statement
        statement = Relation(calculus.resolve(lhs, rhs), op, calculus.resolve(rhs, lhs))
        hidden = self._doubtful(field, [divisor for divisor in field.divisors if not divisor.symbols <= self._free])
        if not all(condition.symbols <= self._free for condition in hidden):
            raise Stuck(_BOUND)  # so not even a counterexample can be read from the result
        try:
            _establish(statement, field)
        finally:
            case.statement = statement
            case.divisors = [d for d in (*calculus.conditions, *hidden, *field.divisors) if d.symbols <= self._free]

    def _note(self, field: Field, conditions: list[Expr]) -> None:
        if self._where_defined:
            return
        conditions = conditions + self._doubtful(field, list(field.divisors))
        if not all(condition.symbols <= self._free for condition in conditions):
            raise Stuck(_BOUND)
        self.conditions.update(dict.fromkeys(conditions))

    def _doubtful(self, field: Field, divisors: list[Expr]) -> list[Expr]:
        """The parts of the divisors that are not proved to be non-zero."""
        conditions = []
        for part in dict.fromkeys(part for divisor in divisors for part in _factors(divisor)):
            if field.facts.signs.get(part, ANY) & NULL == 0:
                continue
            factors = (field.ring.polynomial(factor) for factor, _ in factored(field.convert(part).num)[1])
            doubtful = [factor for factor in factors if not self._is_nonzero(factor, field)]
            if doubtful and not (isinstance(part, Add) and self._is_nonzero(part, field)):
                simpler = not field.layout.solved and all(factor.symbols < part.symbols for factor in doubtful)
                conditions += doubtful if simpler else [part]
        return conditions

    def _is_nonzero(self, factor: Expr, field: Field) -> bool:
        """Whether it is non-zero wherever it is defined. That is a proof of its own: no divisor vouches for itself."""
        return all(
            _is_never_zero(part, self.domain.near(part)) or _is_never_zero(part, field.domain.about(part))
            for part in map(_up_to_sign, _factors(factor))
            if field.facts.signs.get(part, ANY) & NULL
        )


def _comparisons(request: NeedSign) -> list[str]:
    """Comparisons of the pivot with zero that together cover all its possible signs."""
    if request.possible == ANY and not request.exactly:
        return [">=", "<"]
    return [op for op in (">", "<", "=") if request.possible & ALLOWED[op]]


def _establish(statement: Relation, field: Field) -> None:
    """Return only if the statement holds throughout the field's domain."""
    for side, other in ((statement.lhs, statement.rhs), (statement.rhs, statement.lhs)):
        if isinstance(side, Diverges) and other in (INFINITY, -INFINITY) and statement.op == "=":
            for lead in side.args:
                _establish(Relation(lead, ">" if other is INFINITY else "<"), field)
            return
    gap = field.ring.reduced(field.convert(statement.lhs) - field.convert(statement.rhs))
    allowed = ALLOWED[statement.op]
    if allowed & NULL and field.is_zero(gap):
        return
    if statement.op == "=":
        raise Stuck("the two sides differ as functions of the generators, yet no counterexample was found")
    sign = field.sign(statement.lhs - statement.rhs)
    if sign & ~allowed:
        seen = field.probes.signs_of_ratio(gap)
        if not sign & allowed or gap.is_zero() or seen & ~allowed:
            raise Stuck("the inequality was not proved, yet no counterexample was found")
        raise split_for(field, gap, settled if one_sided(sign) else one_sided)


@lru_cache(maxsize=4096)
def _is_never_zero(factor: Expr, domain: Domain) -> bool:
    try:
        Proof(Relation(factor, "!="), domain, where_defined=True)
    except Failure:
        return False
    return True


def _up_to_sign(expr: Expr) -> Expr:
    """One spelling for a sum and its negative, so that one proof serves wherever either turns up."""
    expr = ordered(expr)
    return add(-term for term in expr.args) if isinstance(expr, Add) and isinstance(expr.args[0], Neg) else expr


def _factors(divisor: Expr) -> Iterator[Expr]:
    """Parts of a defined expression, such that it is non-zero if all of them are."""
    if isinstance(divisor, (Mul, Neg, Div, Sqrt, Abs, Sinh, Tanh)):
        for part in divisor.args[:1] if isinstance(divisor, Div) else divisor.args:
            yield from _factors(part)
    elif isinstance(divisor, Pow) and isinstance(divisor.args[1], Number) and divisor.args[1].value:
        yield from _factors(divisor.args[0])
    elif not isinstance(divisor, (Exp, Cosh, Pi)) and not (isinstance(divisor, Number) and divisor.value):
        yield divisor


def _vanishing_part(divisor: Expr, case: Case) -> Expr:
    def work(field: Field) -> Expr:
        return next((part for part in _factors(divisor) if field.convert(part).is_zero()), divisor)

    try:
        return in_field(case.domain, case.layout, work)
    except (Stuck, Contradiction):
        return divisor
