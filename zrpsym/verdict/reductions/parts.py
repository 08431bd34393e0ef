"""What the reductions share."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Protocol

from zrpsym.syntax.links import Link, Math
from zrpsym.verdict.record import Finding, Grounds


class Judge(Protocol):
    def __call__(self, link: Link, search: bool = ...) -> Finding: ...


def together(findings: Iterable[Finding]) -> Finding:
    """The verdict on all of several statements. It stops at the first that is refuted."""
    found = []
    for finding in findings:
        if finding.verdict == "refuted":
            return finding
        found.append(finding)
    worst = next((finding for finding in found if finding.verdict != "proved"), found[0])
    conditions = tuple(dict.fromkeys(c for finding in found for c in finding.conditions))
    facts = tuple(fact for finding in found for fact in finding.grounds.conditions)
    opinion = worst.second_opinion if all(f.second_opinion == "agrees" for f in found) else "none"
    opinion = "disagrees" if any(f.second_opinion == "disagrees" for f in found) else opinion
    return worst._replace(conditions=conditions, grounds=Grounds(facts), second_opinion=opinion)


def given(finding: Finding, *conditions: Math) -> Finding:
    return finding._replace(conditions=tuple(dict.fromkeys([*finding.conditions, *conditions])))


def without_word(finding: Finding, word: str) -> Finding:
    """Without the conditions on names that only the reduction knows. Its own condition has to cover them."""
    return finding._replace(conditions=tuple(each for each in finding.conditions if word not in each.plain))


def in_words(text: str, subject: Math | None = None) -> Math:
    plain, latex = (f"{subject.plain} ", rf"{subject.latex}\ ") if subject else ("", "")
    return Math(plain + text, rf"{latex}\text{{{text}}}")


def comparing(finding: Finding, what: str) -> Finding:
    """With a refutation saying what was compared."""
    if (found := finding.counterexample) is None:
        return finding
    return finding._replace(counterexample=replace(found, compared="; ".join(filter(None, [what, found.compared]))))


def withheld(finding: Finding, reason: str) -> Finding:
    """A proof stands. Anything else is undecided, for this reason."""
    is_kept = finding.verdict == "proved" or finding.second_opinion == "disagrees"
    return finding if is_kept else Finding("undecided", reason=reason)
