"""A link in the light of the equations before it that are no identities: it may solve them, or follow from them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra import deadline
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues, granted
from zrpsym.manuscript.formulas import Basis, key_of, names_in
from zrpsym.manuscript.premises import Premise
from zrpsym.manuscript.question import Attempt, Question, comment, resting_on, unchecked
from zrpsym.manuscript.sources import named
from zrpsym.syntax.links import math
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Expr, symbol
from zrpsym.terms.trees import ordered
from zrpsym.verdict.record import Result

_CONSTANT_OF_INTEGRATION = re.compile(r"[ABCc](_[0-9]|')?|\w+_0|[ABCc]_")
_MOST_PREMISES = 4
_FOLLOWS = "it follows from"


def as_solution(question: Question) -> Result | None:
    """The verdict on a formula as a solution of the last equation for its name. None if it may be meant otherwise."""
    formula = question.defines
    assert formula
    about = [each for each in question.premises if formula.name in each.names and not each.is_restricted or each.is_law]
    about = [each for each in about if formula.name in each.names and not each.is_supposed]
    equations = [each for each in about if not each.is_boundary]
    if not equations or has_operators(question.relation.rhs):
        return None
    equation = next((each for each in equations if each.is_law), equations[0])
    basis = question.unfolded
    formulas = {name: each for name, each in basis.formulas.items() if not (each.is_value and "_" in name)}
    basis = replace(basis, formulas=formulas)
    result = _satisfies(question, basis, equation)
    if result is None or result.verdict != "proved":
        return result and _unsolved(question, equation, result)
    is_general = any(map(_CONSTANT_OF_INTEGRATION.fullmatch, formula.names - names_of(about)))
    for boundary in [] if is_general else [each for each in about if each.is_boundary]:
        found = _satisfies(question, basis, boundary)
        if found and found.verdict == "proved":
            result = replace(result, conditions=tuple(dict.fromkeys(result.conditions + found.conditions)))
            result = resting_on(result, [boundary.source])
        elif boundary.source.display >= equation.source.display:
            return (found and _unsolved(question, boundary, found, about)) or unchecked(
                result, f"it solves {equation.source.name}, but not {plain(boundary.relation)}: {comment('define')}"
            )
    return result


def names_of(premises: Sequence[Premise]) -> frozenset[str]:
    return frozenset[str]().union(*(each.names for each in premises))


def _satisfies(question: Question, basis: Basis, premise: Premise) -> Result | None:
    try:
        attempt = Attempt(replace(question, constraints=()), basis, premise.relation)
        result = granted.proof(attempt) or (granted.failure(attempt) if cues.SOLVES.search(question.lead) else None)
    except ZrpsymError:
        return None
    if result is None:
        return None
    method = result.method and f"it satisfies {premise.source.name}, by {result.method}"
    return resting_on(replace(result, means=math(premise.relation), method=method), [premise.source])


def _unsolved(question: Question, premise: Premise, result: Result, about: Sequence[Premise] = ()) -> Result | None:
    """It is refuted if the text calls it the solution, and nothing in either is left open that could mend it."""
    if not cues.SOLVES.search(question.lead) or cues.GUESSES.search(question.lead):
        return None
    assert question.defines
    unfolded, name = question.unfolded, question.defines.name
    own, given = (_free(names, unfolded) for names in (question.defines.names, names_of(about or [premise]) - {name}))
    given |= set(question.defines.arguments)
    boundaries = _free(names_of([each for each in question.premises if each.is_boundary]), unfolded)
    foreign = [each for each in own - given - boundaries if not _CONSTANT_OF_INTEGRATION.fullmatch(each)]
    missing = [each for each in given - own - set(question.defines.arguments) if not each.startswith(name)]
    is_next = question.here.display - premise.source.display <= 2 or premise.is_law
    if result.verdict == "refuted" and is_next and not (foreign or missing or question.caveat):
        return result
    if result.verdict == "unchecked" or not (premise.is_law and name in premise.called):
        return result if result.verdict == "unchecked" else None
    return unchecked(
        result, f"it is not shown to solve {premise.source.name}: to take it as given, {comment('define')}"
    )


def _free(names: frozenset[str], basis: Basis) -> set[str]:
    """The names that these come to, once their formulas are unfolded."""
    return basis.reach(names) - basis.formulas.keys()


def is_deduced(result: Result) -> bool:
    return result.verdict == "proved" and result.method.startswith(_FOLLOWS)


def deduced(question: Question) -> Result | None:
    """The proof of a link from the equations just before it, by algebra alone."""
    premises = [each for each in (*question.premises, *question.constraints) if not each.is_restricted]
    premises = sorted(dict.fromkeys(premises), key=lambda each: -each.source.display)[:_MOST_PREMISES]
    if question.relation.op != "=" or any(restates(question.relation, each.relation) for each in premises):
        return None
    own = key_of(question.relation.lhs) if question.defines else ""
    formulas = {name: each for name, each in question.unfolded.formulas.items() if name != own}
    basis = replace(
        question.unfolded, formulas=formulas, calls={n: c for n, c in question.unfolded.calls.items() if n != own}
    )
    for chosen in _choices(premises):
        with suppress(ZrpsymError):
            if result := _follows(question, basis, chosen):
                return result
    return None


def restates(one: Relation, other: Relation) -> bool:
    """To prove a formula from itself would say nothing."""
    return {ordered(one.lhs), ordered(one.rhs)} == {ordered(other.lhs), ordered(other.rhs)}


def _choices(premises: list[Premise]) -> Iterator[list[Premise]]:
    yield from ([each] for each in premises)
    yield from [premises] * (len(premises) > 1)


def _follows(question: Question, basis: Basis, premises: list[Premise]) -> Result | None:
    attempt = Attempt(question, basis)
    scope = attempt.scope.afresh()
    statement, *facts = (
        basis.aligned(each).map(scope.bind) for each in (question.relation, *(p.relation for p in premises))
    )
    if any(has_operators(each.lhs - each.rhs) for each in (statement, *facts)):
        return None
    statement, *facts = (each.map(_opaque) for each in (statement, *facts))
    if len(premises) == 1 and not facts[0].symbols <= statement.symbols | names_in(question.relation.lhs):
        return None  # an equation with a name of its own says nothing of the others
    attempt = Attempt(question, Basis(), statement)
    with deadline.allowing(0.5):
        result = attempt.holds(facts)
    if result is None:
        return None
    given = set(map(math, facts))
    conditions = [each for each in result.conditions if each not in given]
    conditions += [math(each.relation) for each in premises if each.source.inline]
    method = f"{_FOLLOWS} {named(each.source for each in premises)}, by {result.method}"
    sources = [formula.source for name, formula in basis.formulas.items() if name in scope.resolver.defined]
    return resting_on(
        replace(result, conditions=tuple(conditions), method=method), [*sources, *(p.source for p in premises)]
    )


def _opaque(term: Expr) -> Expr:
    """With a symbol for each value of an arbitrary function, and for each derivative, sum or integral of one."""
    if not term.has(Applied):
        return term
    return symbol(plain(term)) if isinstance(term, (Applied, Binder)) else term.with_args(map(_opaque, term.args))
