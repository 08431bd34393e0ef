"""Judging many claims, each under its own budget, so that one which fails costs the others nothing."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import stages
from zrpsym.errors import ZrpsymError
from zrpsym.verdict.budget import Budget, Outcome, run_all
from zrpsym.verdict.record import Result

Progress = Callable[[int, int], None]  # told how many claims are done, and of how many
DEFAULT_BUDGET = Budget()


def judge_all(
    claims: Sequence[Claim], jobs: int = 1, budget: Budget = DEFAULT_BUDGET, progress: Progress | None = None
) -> list[list[Result]]:
    """The records of each claim, in the claims' order whatever `jobs` is. An unreadable claim is `unchecked`."""
    return [
        records(claim, outcome) for claim, outcome in zip(claims, outcomes(claims, jobs, budget, progress), strict=True)
    ]


def outcomes(
    claims: Sequence[Claim], jobs: int, budget: Budget, progress: Progress | None = None
) -> list[Outcome[list[Result]]]:
    if jobs < 1 or not 0 < budget.seconds < 1e8 or budget.megabytes < 1:
        raise ZrpsymError("the number of jobs and the budget must be positive")
    finished = {}
    for position, outcome in run_all(stages, claims, budget, jobs):
        finished[position] = outcome
        if progress:
            progress(len(finished), len(claims))
    return [finished[position] for position in range(len(claims))]


def records(claim: Claim, outcome: Outcome[list[Result]]) -> list[Result]:
    results = outcome.value or [claim.result("undecided")]
    unfinished = (
        {"verdict": "unchecked", "reason": str(outcome.error)} if outcome.error else {"reason": outcome.stopped}
    )
    return [
        replace(result, **unfinished) if result.verdict == "undecided" and not result.reason else result  # type: ignore[arg-type]
        for result in results
    ]
