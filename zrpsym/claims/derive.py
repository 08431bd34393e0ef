"""Working an expression out, under a budget."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from typing import Any

from zrpsym.claims.printed import printed_forms
from zrpsym.deriving.record import Working
from zrpsym.deriving.worked import work_out
from zrpsym.errors import ZrpsymError
from zrpsym.sympy_input import Written, as_text
from zrpsym.syntax.setting import Setting
from zrpsym.theories import case_of
from zrpsym.verdict.budget import Budget, run_all

_BUDGET = Budget()


def derive(
    expression: Written,
    case: str = "general",
    assume: Any = (),
    *,
    process: str | PathLike[str] | None = None,
    define: Any = (),
    limit: str = "",
    explicit: bool = False,
    budget: Budget = _BUDGET,
) -> Working:
    """Work out an expression, given as text or in SymPy: its steps, and a closed form that is proved equal to it.

    `explicit` writes the result in the parameters alone. Raises ZrpsymError if the expression cannot be read.

    >>> derive("sum(k^2, k, 1, n)", "algebra", "n integer; n >= 0")
    sum(k^2, k, 1, n) = n*(n + 1)*(2*n + 1)/6
    """
    case = case_of(case, process)
    text, setting = as_text(expression, Setting(), case=case, assume=assume, define=define, limit=limit)
    return worked(text, setting, explicit, budget)


def worked(text: str, setting: Setting, explicit: bool = False, budget: Budget = _BUDGET) -> Working:
    if not 0 < budget.seconds < 1e8 or budget.megabytes < 1:
        raise ZrpsymError("the budget must be positive")
    ((_, outcome),) = run_all(_stages, [(text, setting, explicit)], budget)
    if outcome.error or outcome.value is None:
        raise outcome.error or ZrpsymError(f"the expression could not be read: {outcome.stopped}")
    return replace(outcome.value, reason=outcome.stopped) if outcome.stopped else outcome.value


def _stages(request: tuple[str, Setting, bool]) -> Iterator[Working]:
    text, setting, explicit = request
    return work_out(text, setting, printed_forms, explicit)
