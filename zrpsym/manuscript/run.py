"""`audit`: from a manuscript to its records."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from os import PathLike

from zrpsym.claims.run import DEFAULT_BUDGET, Progress
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.argument import SKIPPED, Argument, Step
from zrpsym.manuscript.examine import verdicts
from zrpsym.manuscript.meaning import directive
from zrpsym.manuscript.notation_file import read_notation, shipped_notation
from zrpsym.manuscript.scopes import Scopes
from zrpsym.manuscript.tex.auxiliary import disagreements
from zrpsym.manuscript.tex.document import read_manuscript
from zrpsym.syntax.links import Math
from zrpsym.theories import case_of
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Result, Results

_UNREAD = "input"


@dataclass(frozen=True)
class Audit(Results):
    warnings: tuple[str, ...] = ()  # where the numbers differ from those of LaTeX's last run

    title: str = ""

    def summary(self) -> str:
        """How many of the numbered equations were judged."""
        verdicts: dict[str, set[str]] = {}
        for claim in self.claims:
            verdicts.setdefault(claim.number or "", set()).add(claim.verdict)
        verdicts.pop("", None)
        judged = sum(not found.isdisjoint(["proved", "refuted"]) for found in verdicts.values())
        left = sum(not found.isdisjoint(["unchecked", "undecided"]) for found in verdicts.values())
        equations = f"{len(verdicts)} numbered equation{'s' * (len(verdicts) != 1)}"
        return f"{equations}: {judged} proved or refuted, {left} not fully checked"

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
    process: str | PathLike[str] | None = None,
) -> Audit:
    """Judge the formulas of a LaTeX manuscript, each link of a chain on its own.

    What its symbols mean comes from its `% zrpsym:` comments and from the TOML file `notation`; without one, from the
    file that zrpsym ships for a manuscript of that title. Where neither names a case, it is `case`, the `process`
    of that file, or else algebra. Included files may lie anywhere below `root`, by default that of the repository.
    """
    if jobs < 1 or not 0 < budget.seconds < 1e8:
        raise ZrpsymError("the number of jobs and the budget must be positive")
    manuscript = read_manuscript(path, root)
    meanings = shipped_notation(manuscript) if notation is None else read_notation(notation, manuscript)
    case = case if process is None else case_of(case or "general", process)
    meanings.document[:0] = [directive("case", case, "--case")] if case else []
    scopes = Scopes(manuscript, meanings)
    steps = _judged(Argument(manuscript, list(scopes.entries()), budget), jobs, progress)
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
    return Audit((*unread, *_records(steps)), warnings=tuple(disagreements(manuscript)), title=manuscript.title)


def _judged(argument: Argument, jobs: int, progress: Progress | None) -> list[Step]:
    """The links whose verdicts others hang on are judged in order, and the rest side by side."""
    steps, total, report = [], sum(entry.is_claimed for entry in argument.entries), progress or (lambda *_: None)
    done = 0
    for step in argument.steps():
        steps.append(step)
        report(done := done + bool(step.result), total)
    waiting = [(step, step.question) for step in steps if step.question and not step.result]
    for position, result in verdicts([question for _, question in waiting], argument.budget, jobs):
        waiting[position][0].result = result
        report(done := done + 1, total)
    return steps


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
