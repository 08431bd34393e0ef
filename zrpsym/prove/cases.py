"""Proves a statement on a domain, splitting it into cases wherever a sign is needed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.first_layout import first_layout
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.pivots import split_for
from zrpsym.algebra.ratio import factored
from zrpsym.algebra.signals import Contradiction, Exceptional, NeedSign, Singular, Stuck
from zrpsym.prove.calculus.resolve import Calculus
from zrpsym.prove.continuity import continuity, free_directions, written_divisors
from zrpsym.search import points
from zrpsym.terms.domain import ALLOWED, ANY, NULL, Domain, Relation, one_sided, settled
from zrpsym.terms.expr import (
    INFINITY,
    Add,
    Div,
    Diverges,
    Expr,
    ImaginaryUnit,
    Integral,
    Mul,
    Neg,
    Number,
    Pi,
    Pow,
    add,
)
from zrpsym.terms.functions import Abs, Cosh, Exp, Sinh, Sqrt, Tanh
from zrpsym.terms.trees import ordered

MAX_DEPTH = 12
_MANY_CASES, _SOME_CASES, _FEW_CASES, _BRIEF_EFFORT = 400, 40, 7, 100
_BOUND = "a denominator depends on a bound variable, and may vanish"
#: Says whether an elementary statement holds wherever it exists in the field's domain.
Resort = Callable[[Relation, Field], bool]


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
    With `brief` it gives up sooner.
    """

    def __init__(
        self,
        statement: Relation,
        domain: Domain,
        where_defined: bool = False,
        last_resort: Resort | None = None,
        brief: bool = False,
    ) -> None:
        self.statement, self.domain = statement, domain.about(statement.lhs, statement.rhs)
        self.conditions: dict[Expr, None] = {}
        self.cases: list[Case] = []
        self._free = statement.symbols | self.domain.symbols
        self._where_defined, self._last_resort, self._visited = where_defined, last_resort, 0
        self._most_cases = _FEW_CASES if where_defined else _SOME_CASES if brief else _MANY_CASES
        layout = first_layout(statement, self.domain)
        self._cover(Case(statement, self.domain, replace(layout, effort=_BRIEF_EFFORT) if brief else layout))

    def _cover(self, case: Case) -> None:
        self._visited += 1
        try:
            in_field(case.domain, case.layout, lambda field: self._attempt(case, field))
        except Contradiction:
            return
        except NeedSign as request:
            cause = request.with_traceback(None)  # which would keep the field alive
        except Stuck as stuck:
            self._exclude(case, stuck)
            return
        else:
            self.cases.append(case)
            return
        if self._is_hopeless(case, cause):
            raise Failure(case, cause)
        for op in _comparisons(cause)[:: -1 if self._where_defined else 1]:  # a divisor fails soonest on an edge
            layout = (
                Layout(effort=case.layout.effort, solved=dict(case.layout.solved)) if op == "=" else case.layout.copy()
            )
            domain = case.domain.given(Relation(cause.pivot, op))
            self._cover(Case(self.statement, domain, layout, case.depth + 1, case.thin or op == "="))

    def _is_hopeless(self, case: Case, request: NeedSign) -> bool:
        if self._visited > self._most_cases or case.depth >= MAX_DEPTH:
            return True
        if not request.pivot.symbols <= self._free or Relation(request.pivot, "=") in case.domain.facts:
            return True
        cheap = case.depth == 2 and not self.statement.has(Integral)
        return cheap and points.refute(self.statement, self.domain, 16) is not None

    def _exclude(self, case: Case, cause: Stuck) -> None:
        """A case that an equality cuts out, and in which a divisor is zero, is left out by a condition."""
        divisor = cause.subject if isinstance(cause, Singular) and case.thin else None
        if divisor and not divisor.symbols:  # the equality has been put into it
            divisor = [fact.lhs for fact in case.domain.facts if fact.op == "="][-1]
        if divisor is None or not divisor.symbols or not divisor.symbols <= self._free:
            raise Failure(case, cause)
        self._list([_vanishing_part(divisor, case)], case.domain)

    def _list(self, conditions: list[Expr], domain: Domain) -> None:
        """Where an equality holds, a divisor that is already listed may turn up in another form."""
        is_thin = domain != self.domain and any(fact.op == "=" for fact in domain.facts)
        for condition in conditions:
            listed = (Relation(other, "!=") for other in self.conditions)
            is_repeated = is_thin and self.conditions and _is_never_zero(condition, domain.given(*listed))
            if not is_repeated:
                self.conditions[condition] = None

    def _attempt(self, case: Case, field: Field) -> None:
        calculus = calculus_in(field)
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
        statement = calculus.relation(self.statement)
        hidden = self._doubtful(field, [divisor for divisor in field.divisors if not divisor.symbols <= self._free])
        if not all(condition.symbols <= self._free for condition in hidden):
            raise Stuck(_BOUND)  # so not even a counterexample can be read from the result
        try:
            _establish(statement, field, self._last_resort)
        except Exceptional as request:
            if not self._extends(statement, field, request):
                raise
        finally:
            case.statement = statement
            case.divisors = [d for d in (*calculus.conditions, *hidden, *field.divisors) if d.symbols <= self._free]

    def _extends(self, statement: Relation, field: Field, request: Exceptional) -> bool:
        """Whether the statement is proved off the zeros of a removable divisor, and nothing is hidden at them."""
        domain, gap, generic = field.domain, statement.lhs - statement.rhs, Relation(request.divisor, "!=")
        if generic in domain.facts or not gap.symbols <= self._free:
            return False
        names = list(free_directions(request.divisor, domain)) if ALLOWED[statement.op] & NULL else []
        defined = domain.given(*(Relation(divisor, "!=") for divisor in written_divisors(gap)))
        is_pole = defined != domain and _is_never_zero(request.pivot, defined)
        if not is_pole and not any(continuity(gap, name, field.known) for name in names):
            return False
        proof = Proof(statement, domain.given(generic), self._where_defined)
        divisors = (
            _unless_nonzero([request.pivot], domain)
            if is_pole
            else _at_zeros(add([gap, *proof.conditions]), names, field)
        )
        if divisors is None:
            return False
        self.cases += proof.cases
        self.conditions.update(dict.fromkeys([] if self._where_defined else [*proof.conditions, *divisors]))
        return True

    def _note(self, field: Field, conditions: list[Expr]) -> None:
        if self._where_defined:
            return
        conditions = conditions + self._doubtful(field, list(field.divisors))
        if not all(condition.symbols <= self._free for condition in conditions):
            raise Stuck(_BOUND)
        self._list([each for each in conditions if each not in self.conditions], field.domain)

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


def calculus_in(field: Field) -> Calculus:
    return Calculus(field, _conditions_for)


@lru_cache(maxsize=1024)
def _conditions_for(lemma: Relation, domain: Domain) -> tuple[Expr, ...] | None:
    try:
        return tuple(Proof(lemma, domain).conditions)
    except Failure:
        return None


def _at_zeros(expr: Expr, names: list[str], field: Field) -> list[Expr] | None:
    """The conditions under which the term is continuous in one of these symbols, if there is one."""
    for found in filter(None, (continuity(expr, name, field.known) for name in names)):
        if all(_holds_outright(premise, field.domain) for premise in found.premises):
            return _unless_nonzero(found.divisors, field.domain)
    return None


def _unless_nonzero(divisors: list[Expr], domain: Domain) -> list[Expr]:
    sizes = (Abs(divisor) if divisor.has(ImaginaryUnit) else divisor for divisor in divisors)
    return [size for size in sizes if not _is_never_zero(size, domain)]


def _holds_outright(statement: Relation, domain: Domain) -> bool:
    try:
        return not Proof(statement, domain).conditions
    except Failure:
        return False


def _comparisons(request: NeedSign) -> list[str]:
    """Comparisons of the pivot with zero that together cover all its possible signs."""
    if isinstance(request, Exceptional):
        return ["!=", "="]
    if request.possible == ANY and not request.exactly:
        return [">=", "<"]
    return [op for op in (">", "<", "=") if request.possible & ALLOWED[op]]


def _establish(statement: Relation, field: Field, last_resort: Resort | None = None) -> None:
    """Return only if the statement holds throughout the field's domain."""
    if statement.op == "=" and statement.lhs is statement.rhs and statement.lhs in (INFINITY, -INFINITY):
        return
    for side, other in ((statement.lhs, statement.rhs), (statement.rhs, statement.lhs)):
        if isinstance(side, Diverges) and other in (INFINITY, -INFINITY) and statement.op == "=":
            for lead in side.args:
                _establish(Relation(lead, ">" if other is INFINITY else "<"), field)
            return
    is_complex = statement.has(ImaginaryUnit) and statement.op in ("=", "!=")
    gap = field.ring.reduced(field.gap(statement))
    allowed = ALLOWED[statement.op]
    if allowed & NULL and field.is_zero(gap):
        return
    if last_resort and (
        statement.op == "=" or (not is_complex and field.sign(statement.lhs - statement.rhs) & ~allowed)
    ):
        if not last_resort(statement, field):
            raise Stuck("no method applies")
        return
    if statement.op == "=":
        raise Stuck("the two sides differ as functions of the generators, yet no counterexample was found")
    sign = field.signs.of_ratio(gap) if is_complex else field.sign(statement.lhs - statement.rhs)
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
    if divisor.has(ImaginaryUnit):
        yield divisor
    elif isinstance(divisor, (Mul, Neg, Div, Sqrt, Abs, Sinh, Tanh)):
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
