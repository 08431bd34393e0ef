"""The derivation in reading order: prose, formulas, and the steps of what is worked out."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from zrpsym.process.working import LIKEWISE, RECALL
from zrpsym.report.conditions import Standing, formulas
from zrpsym.report.document import Block, Figure, Heading, Paragraph, Terms
from zrpsym.report.entries import case_in_words, entry
from zrpsym.report.ledger import Ledger, Links, anchor, grouped, verdicts
from zrpsym.report.text import Span, joined, prose, text
from zrpsym.verdict.record import Result, Section

#: For a section's number, the figures that follow each of its items; a negative index counts from the end.
Placed = Mapping[str, Mapping[int, Sequence[Figure]]]


def derivation(
    ledger: Ledger, titles: Mapping[str, str] | None = None, figures: Placed | None = None
) -> Iterator[Block]:
    """The sections in order. `titles` name those that only hold others; a file that repeats a number is a run of it."""
    sections, seen, shown = ledger.results.sections, set[str](), _Shown()
    standing = Standing()

    def opened(number: str, title: str) -> Heading:
        inside = (s for s in sections if f"{s.number}.".startswith(f"{number}."))
        level = min(3, 1 + sum(number.startswith(f"{other}.") for other in seen))
        seen.add(number)
        return Heading(level, number, prose(title), anchor("section", number), _verdicts_in(*inside))

    for n, section in enumerate(sections):
        for number, title in (titles or {}).items():
            if f"{section.number}.".startswith(f"{number}.") and number not in seen:
                yield opened(number, title)
        if section.number not in seen:
            yield opened(section.number, section.title)
        elif section.title != (titles or {}).get(section.number):
            yield Heading(4, "", prose(section.title), anchor("run", str(n)), _verdicts_in(section))
        runs = [other for other in sections if other.number == section.number]
        placed = (figures or {}).get(section.number, {}).items()
        items = list(grouped(map(shown.new, section.items)))
        claims = [link for item in items if not isinstance(item, str) for link in item]
        before, standing = standing, Standing(claims)
        if section is runs[0] or not standing.goes_on(before):
            yield from _terms(ledger, standing, [i for run in runs[runs.index(section) :] for i in run.items])
        yield from _body(ledger, items, standing, {at: them for at, them in placed if section is runs[-(at < 0)]})


def _verdicts_in(*sections: Section) -> tuple[str, ...]:
    return verdicts(item for section in sections for item in section.items if isinstance(item, Result))


class _Shown:
    """The steps that the reader has seen, so that a second result of one calculation does not begin it again."""

    def __init__(self) -> None:
        self._steps: set[tuple[str | None, str]] = set()

    def new(self, item: str | Result) -> str | Result:
        if isinstance(item, str) or not item.steps:
            return item
        *steps, result = item.steps
        kept = []
        for group in _by_sentence(steps):
            case = None if group[0].note.startswith((RECALL, "Here, ")) else item.case
            kept += group * any((case, step.statement) not in self._steps for step in group)
        self._steps |= {(case, step.statement) for step in item.steps for case in (None, item.case)}
        return replace(item, steps=(*kept, result))


def _by_sentence(steps: Sequence[Result]) -> list[list[Result]]:
    groups: list[list[Result]] = []
    for step in steps:
        groups += [[]] * (step.note != LIKEWISE or not groups)
        groups[-1].append(step)
    return groups


def _body(
    ledger: Ledger, items: Sequence[str | Links], standing: Standing, figures: Mapping[int, Sequence[Figure]]
) -> Iterator[Block]:
    for n, (before, item) in enumerate(pairwise(["", *items])):
        if isinstance(item, str):
            yield Paragraph(ledger.prose(item))
        elif item[0].steps:
            yield from _worked(ledger, item, standing)
        else:
            yield entry(ledger, item, standing, () if isinstance(before, str) else before)
        yield from (*figures.get(n, ()), *figures.get(n - len(items), ()))


def _terms(ledger: Ledger, standing: Standing, items: Sequence[str | Result]) -> Iterator[Terms]:
    claims = [item for item in items if isinstance(item, Result)]
    case = case_in_words(standing.case) if standing.case != "general" else ""
    premises = dict.fromkeys(name for claim in claims for name in claim.assumptions if name in ledger.claims)
    parts = {
        "For": joined([case, formulas(standing.conditions)], "; "),
        "With": formulas(standing.setting),
        "Assuming": joined(ledger.link(ledger.claims[name]) for name in premises),
    }
    if words := joined((text(Span("label", label), " ", part, ".") for label, part in parts.items() if part), " "):
        yield Terms(words)


def _worked(ledger: Ledger, links: Links, standing: Standing) -> Iterator[Block]:
    (claim,) = links
    for step in claim.steps:
        if step.note != LIKEWISE:
            yield Paragraph(prose(step.note))
        if step is claim.steps[-1]:
            yield entry(ledger, links, standing)
        else:
            yield replace(entry(ledger, (replace(step, note=""),), standing), anchors=())
