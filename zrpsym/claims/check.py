"""Judging formulas given directly, or one to a line in a file."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike

from zrpsym.claims.claim import Claim
from zrpsym.claims.run import DEFAULT_BUDGET, Progress, judge_all, outcomes, records
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.sympy_input import Written, as_text, extended
from zrpsym.syntax.setting import Setting
from zrpsym.theories import case_of, scope_of
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Results

Texts = Written | Iterable[Written]


def check(
    formula: Written,
    case: str = "general",
    assume: Texts = (),
    *,
    process: str | PathLike[str] | None = None,
    define: Texts = (),
    limit: str = "",
    budget: Budget = DEFAULT_BUDGET,
) -> Results:
    """Prove or refute each link of a formula, in plain text, LaTeX or SymPy. Raises ZrpsymError if it is unread."""
    claim = Claim("formula", *as_text(formula, _setting(case_of(case, process), assume, define, limit)))
    (outcome,) = outcomes([claim], 1, budget)
    results = records(claim, outcome)
    if outcome.error and any(result.verdict == "unchecked" for result in results):
        raise outcome.error
    return Results(tuple(results))


def check_file(
    path: str | PathLike[str],
    case: str = "general",
    assume: Texts = (),
    *,
    process: str | PathLike[str] | None = None,
    define: Texts = (),
    limit: str = "",
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Results:
    """Check one formula a line. Blank lines and comments after # or % are skipped; a bad line is `unchecked`."""
    setting = _setting(case_of(case, process), assume, define, limit)
    scope_of(setting)  # a fault in the setting is reported once, not on every line
    lines = (
        (n, line.partition("#")[0].partition("%")[0].strip()) for n, line in enumerate(read_text(path).split("\n"), 1)
    )
    claims = [Claim(f"line-{n}", text, setting, file=str(path), line=n) for n, text in lines if text]
    if not claims:
        raise ZrpsymError(f"{path} holds no formula")
    return Results(tuple(result for results in judge_all(claims, jobs, budget, progress) for result in results))


def _setting(case: str, assume: Texts, define: Texts, limit: str) -> Setting:
    return extended(Setting(), case=case, limit=limit, assume=assume, define=define)
