"""Judging formulas given directly, or one to a line in a file."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike

from zrpsym.claims.claim import Claim
from zrpsym.claims.run import DEFAULT_BUDGET, Progress, judge_all, outcomes, records
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.syntax.setting import Setting
from zrpsym.theories import scope_of
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Results

Texts = str | Iterable[str]


def check(
    formula: str,
    case: str = "general",
    assume: Texts = (),
    *,
    define: Texts = (),
    limit: str = "",
    budget: Budget = DEFAULT_BUDGET,
) -> Results:
    """Prove or refute each link of a formula, in plain text or LaTeX. Raises ZrpsymError if it cannot be read."""
    if not isinstance(formula, str):
        raise ZrpsymError(f"a formula is text, not {type(formula).__name__}")
    claim = Claim("formula", formula, _setting(case, assume, define, limit))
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
    define: Texts = (),
    limit: str = "",
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Results:
    """Check one formula a line. Blank lines and comments after # or % are skipped; a bad line is `unchecked`."""
    setting = _setting(case, assume, define, limit)
    scope_of(setting)  # a fault in the setting is reported once, not on every line
    lines = (
        (n, line.partition("#")[0].partition("%")[0].strip()) for n, line in enumerate(read_text(path).split("\n"), 1)
    )
    claims = [Claim(f"line-{n}", text, setting, file=str(path), line=n) for n, text in lines if text]
    if not claims:
        raise ZrpsymError(f"{path} holds no formula")
    return Results(tuple(result for results in judge_all(claims, jobs, budget, progress) for result in results))


def _setting(case: str, assume: Texts, define: Texts, limit: str) -> Setting:
    lists = {"assume": assume, "define": define}
    return Setting().extended(
        case=case, limit=limit, **{k: v if isinstance(v, str) else list(v) for k, v in lists.items()}
    )
