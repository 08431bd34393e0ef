"""`audit`: from a manuscript to its records."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from os import PathLike

from zrpsym.claims.run import DEFAULT_BUDGET, Progress
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.doubts import Question, examine
from zrpsym.manuscript.earlier import Given, Statements, reconsider
from zrpsym.manuscript.meaning import directive
from zrpsym.manuscript.notation_file import read_notation, shipped_notation
from zrpsym.manuscript.plan import SKIPPED, Planner, Step
from zrpsym.manuscript.scopes import Scopes
from zrpsym.manuscript.tex.auxiliary import disagreements
from zrpsym.manuscript.tex.document import read_manuscript
from zrpsym.syntax.links import Math
from zrpsym.verdict.budget import Budget, run_all
from zrpsym.verdict.record import Result, Results, Verdict

_UNREAD = "input"


@dataclass(frozen=True)
class Audit(Results):
    warnings: tuple[str, ...] = ()  # where the numbers differ from those of LaTeX's last run

    @property
    def checked_nothing(self) -> bool:
        return all(claim.verdict not in ("proved", "refuted") for claim in self.claims)

    def status(self, strict: bool = False) -> int:
        """1 after a refutation; else 2 if a file could not be included, and 3 if something is undecided.

        It is 3 too if nothing was checked, or with `strict` if anything is unchecked that no comment skips.
        """
        status = super().status(strict)
        unchecked = [claim for claim in self.claims if claim.verdict == "unchecked" and claim.reason != SKIPPED]
        if status != 1 and any(claim.id.startswith(_UNREAD) for claim in unchecked):
            return 2
        return status or 3 * (self.checked_nothing or (strict and bool(unchecked)))


def audit(
    path: str | PathLike[str],
    notation: str | PathLike[str] | None = None,
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
    case: str | None = None,
    root: str | PathLike[str] | None = None,
) -> Audit:
    """Judge the formulas of a LaTeX manuscript, each link of a chain on its own.

    What its symbols mean comes from its `% zrpsym:` comments and from the TOML file `notation`; without one, from the
    file that zrpsym ships for a manuscript of that title. Where neither names a case, it is `case`, or else algebra.
    Included files may lie anywhere below `root`, which is by default that of the manuscript's repository.
    """
    if jobs < 1 or not 0 < budget.seconds < 1e8:
        raise ZrpsymError("the number of jobs and the budget must be positive")
    manuscript = read_manuscript(path, root)
    meanings = shipped_notation(manuscript) if notation is None else read_notation(notation, manuscript)
    meanings.document[:0] = [directive("case", case, "--case")] if case else []
    scopes = Scopes(manuscript, meanings)
    steps = list(Planner(manuscript).steps(scopes.entries()))
    _examine(steps, jobs, budget, progress)
    _reconsider(steps, jobs, budget)
    unread = [
        Result(
            f"{_UNREAD if is_file else 'unread'}-{n}",
            "unchecked",
            "",
            reason=SKIPPED if excused else reason,
            file=file,
            line=line,
        )
        for n, ((reason, (file, line), is_file), excused) in enumerate(scopes.unread, 1)
    ]
    return Audit((*unread, *_records(steps)), warnings=tuple(disagreements(manuscript)))


def _examine(steps: list[Step], jobs: int, budget: Budget, progress: Progress | None) -> None:
    asked = [(step, step.question) for step in steps if step.question]
    for done, (position, outcome) in enumerate(run_all(examine, [each[1] for each in asked], budget, jobs), 1):
        step, question = asked[position]
        step.result = outcome.value or question.claim.result("undecided")
        if step.result.verdict == "undecided" and not step.result.reason:
            verdict: Verdict = "unchecked" if outcome.error else "undecided"
            step.result = replace(step.result, verdict=verdict, reason=str(outcome.error or outcome.stopped))
        if progress:
            progress(done, len(asked))


def _reconsider(steps: list[Step], jobs: int, budget: Budget) -> None:
    asked = list(_resting_on_others(steps))
    for position, outcome in run_all(reconsider, [job for _, job in asked], budget, jobs):
        asked[position][0].result = outcome.value or asked[position][0].result


def _resting_on_others(steps: list[Step]) -> Iterator[tuple[Step, tuple[Question, Result, list[Given]]]]:
    """The links that nothing marks as identities, each with what is said of its symbols, if that may matter."""
    statements = Statements()
    for _, run in groupby(steps, lambda step: step.entry.maths.sentence.number):
        for step in sorted(run, key=lambda step: step.entry.is_claimed):  # its sentence may explain a display after it
            result, question, given = step.result, step.question, step.given
            if result and question and not question.is_meant:
                said = statements.bearing_on(step.names | step.parameters, step.called, step.entry.maths)
                if earlier := (_ties if result.verdict == "proved" else _premises)(step, said):
                    yield step, (question, result, earlier)
            if given and (result is None or result.verdict == "unchecked"):
                statements.add(given)


def _ties(step: Step, earlier: list[Given]) -> list[Given]:
    """A proof stands whatever is said of its symbols, unless one that it held fixed moves with its variable."""
    ties = [each for each in earlier if each.definition and each.definition.name not in step.varied]
    return ties if any(each.definition and step.varied & each.definition.names for each in ties) else []


def _premises(step: Step, earlier: list[Given]) -> list[Given]:
    defined = step.given.definition.name if step.given and step.given.definition else None
    matters = any(not defined or (defined in each.names and each.kind != "range") for each in earlier)
    return earlier if matters else []


def _records(steps: list[Step]) -> Iterator[Result]:
    """The records as the manuscript prints them, with the errata that it expects marked."""
    judged = [(step, step.entry, step.result) for step in steps if step.result]
    failed = {id(entry.maths) for _, entry, result in judged if entry.meaning.expect and result.verdict == "refuted"}
    for step, entry, result in judged:
        conditions = [text for text in entry.chain.conditions if not re.fullmatch(r"\\text\{[^{}]*\}", text)]
        statement = r", \quad ".join([str(entry.link), *conditions])
        result = replace(result, statement=statement, number=entry.link.row.number)
        if entry.meaning.phrases and step.question and result.latex and step.question.claim.text != f"${entry.link}$":
            result = replace(result, means=Math(step.question.claim.text.strip("$"), result.latex))
        if entry.meaning.treatment == "introduce" and result.verdict != "refuted":
            result = replace(result, verdict="definition", reason="")
        elif entry.meaning.expect and result.verdict == "refuted":
            result = replace(result, erratum=True)
        elif entry.meaning.expect and result.verdict == "proved" and id(entry.maths) not in failed:
            failed.add(id(entry.maths))
            result = replace(result, erratum=True, reason="it is marked as a known erratum, but holds: remove `expect`")
        yield result
