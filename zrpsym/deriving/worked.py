"""An expression worked out: the steps for its names, its calculus, and a tidy result. All of it is then proved."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from zrpsym.algebra import deadline
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.deriving.conditions import readable
from zrpsym.deriving.forms import Proposals, no_proposals
from zrpsym.deriving.record import Line, Working
from zrpsym.deriving.solver import Solver
from zrpsym.deriving.sympy_output import Symbols
from zrpsym.errors import NotationError, ZrpsymError
from zrpsym.process.working import Step
from zrpsym.syntax.links import Link
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import Expr, limit
from zrpsym.theories import scope_of
from zrpsym.verdict.judging import prove
from zrpsym.verdict.scope import Scope

_LONGEST = 200  # characters of a formula in a reason


def work_out(
    text: str, setting: Setting, printed: Proposals = no_proposals, explicit: bool = False
) -> Iterator[Working]:
    """The working so far, again after each stage, so that running out of budget loses nothing before it."""
    expression = _read(text, scope_of(setting))
    setting = replace(setting, limit="", scale="")
    solver = Solver(expression, _scope(setting).afresh(), printed, explicit)
    names = Symbols.on(solver.domain, solver.scope.vocabulary)

    def judged(step: Step) -> Line:
        bare = step._replace(sentence="")
        if (line := _judged(bare, setting)).verdict != "proved":
            _judged.cache_clear()  # a larger budget may settle it
        return replace(line, step=step, names=names)

    yield (working := Working(expression, setting.case, names=names))
    reason = "none of the forms that were proposed could be proved"
    try:
        proved = (pair for steps in solver.proposals() if (pair := (steps, judged(steps[-1])))[1].verdict == "proved")
        steps, result = next(proved, (None, None))
    except Stuck as stuck:
        steps, subject = None, plain(solver.scope.as_written(stuck.subject or expression))
        reason = stuck.reason.replace("{}", subject if len(subject) < _LONGEST else plain(expression))
    except (Contradiction, deadline.OutOfTime) as stop:
        steps, reason = (
            None,
            "the assumptions contradict each other" if isinstance(stop, Contradiction) else "time ran out",
        )
    if steps is None or result is None:
        yield replace(working, reason=reason)
        return
    form = result.equation.rhs
    working = replace(
        working,
        result=result,
        where=solver.where(form),
        explicit=solver.in_parameters(form),
        equations=solver.recursions(),
    )
    yield replace(working, steps=(result,))
    lines = []
    for step in solver.with_recalls(steps)[:-1]:
        with suppress(ZrpsymError):  # the setting leaves no lattice on which the step says anything
            lines.append(judged(step))
    yield replace(working, steps=(*lines, result))


_scope = lru_cache(maxsize=32)(scope_of)


@lru_cache(maxsize=256)
def _judged(step: Step, setting: Setting) -> Line:
    """Remembered, because the workings of A, B and the eigenvalue begin with the same steps."""
    scope = _scope(setting.extended(symbols=step.dummies, free=step.arbitrary)).afresh()
    found = prove(Link(step.equation, step.conditions, ""), scope, search=False)
    return Line(step, found.verdict, readable(found, scope, step.conditions), found.method)


def _read(text: str, scope: Scope) -> Expr:
    try:
        expression = read_expression(text, scope.vocabulary)
    except NotationError as error:
        if not error.text[error.position :].startswith(tuple("=<>")):
            raise
        cause = "derive takes an expression, and `zrpsym check` a formula with two sides"
        raise NotationError(cause, error.text, error.position) from None
    if PLUS_MINUS.value in expression.symbols:
        raise ZrpsymError("derive takes one sign at a time, and no ±")
    expression = scope.scale * expression if scope.scale else expression
    return limit(expression, *scope.approach) if scope.approach else expression
