"""From a question to better and better records. None of them refutes on a guess."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import deduction, expansions, granted
from zrpsym.manuscript.doubts import Doubt
from zrpsym.manuscript.formulas import Basis
from zrpsym.manuscript.granted import Granted
from zrpsym.manuscript.motion import presumed_continuous
from zrpsym.manuscript.question import Attempt, Question, comment, finished, held_free, in_words, unchecked
from zrpsym.manuscript.resemblance import has_both_orders
from zrpsym.manuscript.sources import named
from zrpsym.prove.decide import closed_form
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.writer import Construct, typeset
from zrpsym.terms.expr import POLYNOMIAL, Applied, Binder, Derivative, Expr, Product, Sum
from zrpsym.terms.trees import walk
from zrpsym.verdict.budget import Budget, Outcome, run_all
from zrpsym.verdict.record import Result, Verdict


def verdicts(questions: Sequence[Question], budget: Budget, jobs: int = 1) -> Iterator[tuple[int, Result]]:
    """Each question's position and record, as the workers finish."""
    for position, outcome in run_all(examine, questions, budget, jobs):
        yield position, _record(questions[position], outcome)


def _record(question: Question, outcome: Outcome[Result]) -> Result:
    latex = typeset(question.claim.text) or ""
    result = outcome.value or question.claim.result("undecided", latex=latex)
    if result.verdict == "undecided" and not result.reason:
        verdict: Verdict = "unchecked" if outcome.error else "undecided"
        return replace(result, verdict=verdict, reason=str(outcome.error or outcome.stopped))
    return replace(result, latex=result.latex or latex)


def closed_form_of(question: Question, budget: Budget) -> Expr | None:
    """A short form that is proved equal to the left side, if there is one."""
    return dict(run_all(closed, [question], budget))[0].value


def examine(question: Question) -> Iterator[Result]:
    if question.approaches:
        records = expansions.records(question)
    else:
        records = _as_identity(question) if question.is_meant else _in_doubt(question)
    return (finished(result, question.here) for result in records)


def closed(question: Question) -> Iterator[Expr]:
    attempt = Attempt(question, question.bases[-1])
    with suppress(Stuck):
        if form := closed_form(attempt.scope.bind(attempt.relation.lhs), attempt.scope.domain):
            yield form


def _as_identity(question: Question) -> Iterator[Result]:
    """A comment has said that it is one, so nothing is taken for granted but that the ends of a sum are whole."""
    for basis in question.bases:
        attempt = Attempt(question, basis)
        facts = Granted(attempt).whole
        result = attempt.judged(facts, search=basis is question.bases[-1])
        if result.verdict == "proved":
            break
    if result.verdict != "proved" and (held := _with_names_held(question)):
        result = held
    yield result
    if result.verdict == "refuted":
        yield attempt.repaired(result, facts)


def _in_doubt(question: Question) -> Iterator[Result]:
    if question.defines and not question.restates:
        yield question.claim.result("definition")  # it stands if the budget runs out
    solution = deduction.as_solution(question) if question.defines else None
    if solution and solution.verdict == "proved":
        yield solution
        return
    if question.defines and not question.restates:
        by_itself = question.defines.is_average and granted.proof(Attempt(question, Basis()))
        yield by_itself or solution or deduction.deduced(question) or question.claim.result("definition")
        return
    attempts, error = _readings(question)
    own = [attempt for attempt in attempts if any(attempt.basis is each for each in question.bases)]
    doubts = [] if error else list(map(Doubt, own))
    if reason := str(error) if error else doubts[-1].at_sight():  # it stands if the budget runs out
        yield unchecked(question.claim.result("unchecked"), reason)
    for attempt in attempts:
        if result := granted.proof(attempt):
            yield _if_sound(attempt, result)
            return
    if found := _with_names_held(question) or deduction.deduced(question) or solution:
        yield found
    elif error:
        raise error
    else:
        yield from _failed(question, doubts)


def _readings(question: Question) -> tuple[list[Attempt], ZrpsymError | None]:
    """Those that have a meaning; and why the likeliest has none, if that is so."""
    attempts, error = [], None
    for basis in (*question.bases, *question.others):
        try:
            attempt = Attempt(question, basis)
            if not (has_operators(attempt.relation.lhs - attempt.relation.rhs) or attempt.bound.has(Construct)):
                attempt.scope.afresh().obligation(attempt.relation)
            attempts.append(attempt)
        except ZrpsymError as fault:
            error = fault if basis is question.bases[-1] else error
    return attempts, error


def _with_names_held(question: Question) -> Result | None:
    """After y = 2x, d(xy)/dx = y holds only if y does not move. A partial derivative may mean just that."""
    return next(filter(None, (_held(question, basis) for basis in question.held)), None)


def _held(question: Question, basis: Basis) -> Result | None:
    try:
        result = granted.proof(attempt := Attempt(question, basis))
    except ZrpsymError:
        return None
    moving = {
        name: source for name, source in question.moving.items() if name in basis.free and name not in basis.calls
    }
    if not result or result.verdict != "proved" or not moving:
        return None
    binders = [node for node in walk(attempt.bound.lhs, attempt.bound.rhs) if isinstance(node, Binder)]
    are_partial = all(
        isinstance(b, Derivative) and b.variable.value in question.partials & b.body.symbols for b in binders
    )
    bodies = [formula.body for name, formula in question.bases[-1].formulas.items() if name in moving]
    names = ", ".join(moving)
    are_sums = not bodies and all(isinstance(binder, (Sum, Product)) for binder in binders)  # their indices are dummies
    if binders and (are_partial or are_sums) and all(body and body.is_made_of(*POLYNOMIAL) for body in bodies):
        return replace(result, conditions=(*result.conditions, in_words(f"{names} held fixed")))
    ties = [source for source in moving.values() if source != question.here]
    cause = f"it holds if {names} stays fixed, but {named(ties) if ties else 'the text'} may make it move"
    return unchecked(result, f"{cause}: if it does not, {held_free(names)}")


def _if_sound(attempt: Attempt, result: Result) -> Result:
    """What follows only from a refuted formula is not proved. Nor is a limit of a function that may jump."""
    if result.verdict != "proved" or not attempt.scope.vocabulary.open:
        return result
    if presumed := sorted(set(presumed_continuous(attempt.bound.lhs, attempt.bound.rhs))):
        return unchecked(result, f"it holds if {', '.join(presumed)} is smooth: if so, {comment('check')}")
    for node in walk(attempt.bound.lhs, attempt.bound.rhs):
        is_constant = isinstance(node, Derivative) and node.variable.value not in node.body.symbols
        if is_constant and node.args[0].symbols and not (node.has(Construct) or attempt.basis.solved):
            return unchecked(
                result, f"it holds if nothing here depends on {node.args[1].value}: if so, {comment('check')}"
            )
    if has_both_orders(*attempt.relation[::2]) and not attempt.bound.has(Matrix):
        return unchecked(result, f"it holds if its factors commute: if they are numbers, {comment('check')}")
    wrong = [formula.source for formula in attempt.basis.formulas.values() if formula.is_refuted]
    if wrong:
        return unchecked(result, f"it follows from {named(wrong)}, which is refuted: mend that, or {comment('skip')}")
    return result


def _failed(question: Question, doubts: list[Doubt]) -> Iterator[Result]:
    """The likeliest reading must fail, and the one to refute is the barest that looks like an identity."""
    last = doubts[-1]
    if question.restates and last.is_another_case():
        yield question.claim.result("definition")
        return
    reason = last.at_sight()
    candidates = [doubt for doubt in doubts if not doubt.at_sight() or doubt.is_off_by_a_constant]
    if not candidates:
        return
    outcome = granted.failure(last.attempt)
    if outcome.verdict in ("proved", "unchecked"):
        yield _if_sound(last.attempt, outcome)
        return
    if outcome.verdict != "refuted":
        if question.constraints and not reason and not last.of_model:
            reason = f"it may rest on {named(each.source for each in question.constraints)}"
        if not (reason or last.of_model or "sides agree" in outcome.reason) and last.attempt.bound.has(Applied):
            reason = "it may be an equation for a function"
        yield unchecked(outcome, reason) if reason else outcome
        return
    yield unchecked(outcome, reason := reason or "it may be no identity")
    for doubt in candidates:
        result = outcome if doubt is last else granted.failure(doubt.attempt)
        if result.verdict == "refuted":
            if doubt.is_off_by_a_constant:
                yield result
            result = doubt.attempt.repaired(result, doubt.facts())
            if not (reason := doubt.in_light_of(result)):
                yield result
                return
    yield unchecked(outcome, reason)
