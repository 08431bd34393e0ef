"""The kernel's entry: prove a statement case by case, or find a point where it fails."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from zrpsym.kernel import points
from zrpsym.kernel.balls import Point, Principal
from zrpsym.kernel.calculus import Calculus
from zrpsym.kernel.domain import ALLOWED, NEGATIVE, NULL, POSITIVE, Counterexample, Decision, Domain, Relation
from zrpsym.kernel.expr import BINDERS, Expr
from zrpsym.kernel.field import Field, in_field
from zrpsym.kernel.generators import Layout
from zrpsym.kernel.ratio import Ratio, factored
from zrpsym.kernel.sampling import samples
from zrpsym.kernel.signals import Contradiction, NeedSign, NotReal, Singular, Stuck
from zrpsym.kernel.signs import one_sided, settled

_MAX_CASES, _FEW_CASES, _MAX_DEPTH = 400, 4, 12
_EMPTY = "no point was found that satisfies the assumptions and keeps every denominator non-zero"
_STEPS = {
    "diff": "differentiation",
    "limit": "exact series",
    "integral": "a checked antiderivative",
    "sum": "summation",
}


@dataclass
class _Case:
    """A part of the domain. Once it has been worked on, `statement` is elementary and valid where `divisors` are non-zero."""

    statement: Relation
    domain: Domain
    layout: Layout
    depth: int = 0
    thin: bool = False  # cut out by an equality
    divisors: list[Expr] = field(default_factory=list)


class _Failure(Exception):
    def __init__(self, case: _Case, cause: Stuck) -> None:
        self.case, self.cause = case, cause


class _Proof:
    """Proves one statement on all of a domain, or raises _Failure."""

    def __init__(self, statement: Relation, domain: Domain, budget: int = _MAX_CASES, listing: bool = True) -> None:
        self.statement, self._listing = statement, listing
        self.conditions: dict[Expr, None] = {}
        self.cases: list[_Case] = []
        self._budget = budget
        self._cover(_Case(statement, domain.about(statement.lhs, statement.rhs), Layout()))

    def _cover(self, case: _Case) -> None:
        self._budget -= 1
        try:
            in_field(case.domain, case.layout, lambda field: self._prove(case, field))
        except Contradiction:
            return
        except NeedSign as request:
            if self._budget < 0 or case.depth >= _MAX_DEPTH:
                raise _Failure(case, request) from None
            for sign, op in ((POSITIVE, ">"), (NEGATIVE, "<"), (NULL, "=")):
                if request.possible & sign:
                    domain = case.domain.given(Relation(request.pivot, op))
                    layout = Layout(solved=dict(case.layout.solved)) if sign == NULL else case.layout.copy()
                    self._cover(_Case(self.statement, domain, layout, case.depth + 1, case.thin or sign == NULL))
        except Stuck as cause:
            if not (isinstance(cause, Singular) and case.thin and cause.subject and _is_free(cause.subject, case)):
                raise _Failure(case, cause) from None
            self.conditions[_vanishing_part(cause.subject, case)] = None  # which excludes this case
        else:
            self.cases.append(case)

    def _prove(self, case: _Case, field: Field) -> None:
        calculus = Calculus(field)
        try:
            elementary = self.statement.map(calculus.resolve)
            case.statement = elementary
            try:
                _establish(elementary, field)
            finally:
                case.divisors = [*calculus.conditions, *field.divisors]
        except (NeedSign, Contradiction):  # both speak only of the points where the divisors so far are non-zero
            self._note(field, [], case)
            raise
        self._note(field, calculus.conditions, case)

    def _note(self, field: Field, conditions: list[Expr], case: _Case) -> None:
        conditions = conditions + _conditions(field) if self._listing else []
        if not all(condition.symbols <= self.statement.symbols | case.domain.symbols for condition in conditions):
            raise Stuck("a denominator depends on a bound variable, and may vanish")
        self.conditions.update(dict.fromkeys(conditions))


def _is_free(divisor: Expr, case: _Case) -> bool:
    return bool(divisor.symbols) and divisor.symbols <= case.statement.symbols | case.domain.symbols


def _establish(statement: Relation, field: Field) -> None:
    """Return only if the statement holds throughout the field's domain."""
    gap = field.ring.reduced(field.convert(statement.lhs) - field.convert(statement.rhs))
    if statement.op == "=":
        if not _is_zero(gap, field):
            raise Stuck("the two sides differ as functions of the generators, yet no counterexample was found")
        return
    sign = field.sign(statement.lhs - statement.rhs)
    if not sign & ALLOWED[statement.op] or (gap.is_zero() and sign & ~ALLOWED[statement.op]):
        raise Stuck("the inequality seems to fail, yet no counterexample was found")
    if sign & ~ALLOWED[statement.op]:
        raise field.split_for(gap, settled if one_sided(sign) else one_sided)


def _is_zero(gap: Ratio, field: Field) -> bool:
    rest = gap.num
    for poly in field.vanishing:
        rest %= poly
    if rest.is_zero():
        return True
    # Generators can be dependent, as in sqrt(3 + 2 sqrt(2)) = 1 + sqrt(2). The rules for signs see that.
    return not field.ring.kinds(gap.num).isdisjoint(["root", "log"]) and field.signs.of(gap.num) == NULL


def _conditions(field: Field) -> list[Expr]:
    """The parts of the divisors that are not proved to be non-zero."""
    conditions = []
    for part in dict.fromkeys(part for divisor in list(field.divisors) for part in _factors(divisor)):
        factors = (field.ring.polynomial(factor) for factor, _ in factored(field.convert(part).num)[1])
        doubtful = [factor for factor in factors if not _is_nonzero(factor, field.domain)]
        if doubtful and not (part.op == "add" and _is_nonzero(part, field.domain)):
            simpler = not field.layout.solved and all(factor.symbols < part.symbols for factor in doubtful)
            conditions += doubtful if simpler else [part]
    return conditions


def _is_nonzero(factor: Expr, domain: Domain) -> bool:
    """Whether it is non-zero wherever it is defined. This is a proof of its own, so no divisor vouches for itself."""
    return factor.op == "exp" or _is_never_zero(factor, domain.about(factor))


@lru_cache(maxsize=4096)
def _is_never_zero(factor: Expr, domain: Domain) -> bool:
    try:
        _Proof(Relation(factor, "!="), domain, _FEW_CASES, listing=False)
    except _Failure:
        return False
    return True


def _factors(divisor: Expr) -> Iterator[Expr]:
    """Parts of a defined expression, such that it is non-zero if all of them are."""
    if divisor.op in ("mul", "neg", "div", "sqrt", "abs", "sinh", "tanh"):
        for part in divisor.args[:1] if divisor.op == "div" else divisor.args:
            yield from _factors(part)
    elif divisor.op == "pow" and divisor.args[1].op == "num" and divisor.args[1].value:
        yield from _factors(divisor.args[0])
    elif divisor.op not in ("exp", "cosh"):
        yield divisor


def _vanishing_part(divisor: Expr, case: _Case) -> Expr:
    def work(field: Field) -> Expr:
        return next((part for part in _factors(divisor) if field.convert(part).is_zero()), divisor)

    try:
        return in_field(case.domain, case.layout, work)
    except (Stuck, Contradiction):
        return divisor


@lru_cache(maxsize=1024)
def holds_throughout(statement: Relation, domain: Domain) -> tuple[Expr, ...] | None:
    """The divisors under which the statement is proved, or None. Unlike `decide`, this accepts an empty domain."""
    try:
        return tuple(_Proof(statement, domain).conditions)
    except _Failure:
        return None


def decide(statement: Relation, domain: Domain, search: bool = True) -> Decision:
    """Prove the statement on the whole domain, refute it at a point, or say why neither was possible.

    Without `search`, a statement that is not proved is undecided at once.
    """
    try:
        proof = _Proof(statement, domain)
    except _Failure as failure:
        found = _search(statement, domain, failure) if search else None
        if found:
            return Decision("refuted", counterexample=found)
        return Decision("undecided", reason=failure.cause.reason, subject=failure.cause.subject)
    conditions = list(proof.conditions)
    for case in proof.cases:
        # A proof over no points is worthless, and so is one that a point contradicts.
        if sample := points.witness(case.statement, conditions, domain.given(*case.domain.facts), case.layout.solved):
            if points.failure_at(case.statement, conditions, sample):
                return Decision("undecided", reason="algebra and ball arithmetic disagree; please report this")
            return Decision("proved", tuple(Relation(c, "!=") for c in conditions), method=_method(statement, proof))
    return Decision("undecided", reason=_EMPTY)


def refute(statement: Relation, domain: Domain, attempts: int) -> Counterexample | None:
    """Look for a counterexample at a few points, without trying for a proof."""
    found = samples([statement.lhs, statement.rhs], domain, {}, attempts)
    return next(filter(None, (points.failure_at(statement, [], sample) for sample in found)), None)


def _search(statement: Relation, domain: Domain, failure: _Failure) -> Counterexample | None:
    case = failure.case
    kinds = [Point, Principal] if isinstance(failure.cause, NotReal) else [Point]
    places = [(case.statement, case.divisors, domain.given(*case.domain.facts), case.layout.solved)]
    if case.depth:
        places.append((statement, [], domain, {}))
    found = (points.counterexample(*place, kind=kind) for kind in kinds for place in places)
    return next(filter(None, found), None)


def _method(statement: Relation, proof: _Proof) -> str:
    ops = (statement.lhs.ops | statement.rhs.ops) & BINDERS
    steps = [step for op, step in _STEPS.items() if op in ops]
    steps.append("a polynomial identity in the generators" if statement.op == "=" else "the signs of coefficients")
    return ", then ".join(steps) + (f", in {len(proof.cases)} cases" if len(proof.cases) > 1 else "")


def simplified(expr: Expr, domain: Domain) -> Expr:
    """A factored form that equals `expr` on some part of the domain: a proposal, for `decide` to confirm.

    Raises Stuck if there is none.
    """
    domain = domain.about(expr)
    for _ in range(_MAX_DEPTH):
        try:
            return in_field(domain, Layout(), lambda f: f.ring.expression(f.convert(Calculus(f).resolve(expr))))
        except NeedSign as request:
            domain = domain.given(Relation(request.pivot, ">" if request.possible & POSITIVE else "<"))
        except Contradiction:
            break
    raise Stuck("{} has no normal form on this domain", expr)
