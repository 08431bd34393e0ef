"""The parts that every report has: the verdict, the derivation, and how the claims were proved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from zrpsym.report.conditions import Definitions
from zrpsym.report.document import Block, Document, Figure, Heading, Paragraph, Picture, Table
from zrpsym.report.entries import entry, quoted
from zrpsym.report.errata import erratum, place
from zrpsym.report.ledger import Ledger, Links, anchor, claim_id, grouped, verdicts
from zrpsym.report.methods import INTRODUCTION, MEANINGS, second_opinions, step_counts
from zrpsym.report.text import Span, Text, counted, joined, prose, text
from zrpsym.verdict.record import Result, Results, Section

#: For a section's number, the figures that follow each of its items; a negative index counts from the end.
Placed = Mapping[str, Mapping[int, Sequence[Figure]]]

_MEANINGS = {
    "proved": "Holds on the whole stated domain, by exact algebra with every parameter left symbolic.",
    "refuted": "Fails at a stated rational point, where rigorous interval arithmetic separates the two sides.",
    "undecided": "Neither proved nor refuted within the budget. This is never a pass.",
    "definition": "Introduces a symbol, so there is nothing to prove.",
    "assumed": "Taken as given. A result that rests on it says so.",
    "unchecked": "Could not be read.",
}
_HOW_TO_READ = (
    "Each formula is set as it was written, with its number on the left and its verdict on the right. Every link of a "
    "chain $a = b = c$ is a claim of its own. An arrow in brackets says that the two sides are compared in that limit. "
    "Where a formula has no direct reading, the one that was judged follows it, marked “read as”. The small print "
    "begins with the name under which `zrpsym show` and `zrpsym verify --only` know the formula. After “with” come the "
    "definitions that belong to the claim, after “for” its conditions, and after “by” the method of its proof."
)


def heading(level: int, title: str, number: str = "", below: tuple[str, ...] = ()) -> Heading:
    """The heading of a part of our own, whose title is its anchor."""
    return Heading(level, number, text(title), anchor("part", title.lower().replace(" ", "-")), below)


def row(*cells: str | Span | Text) -> tuple[Text, ...]:
    return tuple(map(text, cells))


def summary(results: Results) -> str:
    counts = results.counts()
    shown = [f"{count} {verdict}" for verdict, count in counts.items() if count or verdict == "undecided"]
    words = f"{counted(len(results.claims), 'claim')}: {', '.join(shown)}"
    return words.replace("definition", "definition" + "s" * (counts["definition"] > 1))


def refutations(ledger: Ledger) -> dict[str, list[Links]]:
    """The refuted claims, under the headings that they are reported by."""
    groups: dict[str, list[Links]] = {"Errata": [], "Slips of notation": [], "Other refuted formulas": []}
    for links in ledger.having("refuted"):
        first = next(link for link in links if link.verdict == "refuted")
        groups["Other refuted formulas" if not first.erratum else "Slips of notation" if first.slip else "Errata"] += [
            links
        ]
    return {title: members for title, members in groups.items() if members}


def errata(ledger: Ledger, level: int) -> Iterator[Block]:
    for title, members in refutations(ledger).items():
        yield heading(level, title, below=("refuted",))
        yield from (erratum(ledger, links) for links in members)


def errata_tables(ledger: Ledger) -> Iterator[Block]:
    def line(links: Links) -> tuple[Text, ...]:
        first = next(link for link in links if link.verdict == "refuted")
        return row(place(first), prose(first.note) or first.repair, prose(first.affects))

    for title, members in refutations(ledger).items():
        yield heading(1, title)
        yield Table("lpp", row("where", "what is wrong", "effect"), (tuple(map(line, members)),))


def verdict(ledger: Ledger, number: str = "") -> Iterator[Block]:
    yield heading(1, "The verdict", number)
    yield _counts(ledger)
    if groups := refutations(ledger):
        lists = (text(f"{title}: ", joined(map(_erratum_link, members)), ". ") for title, members in groups.items())
        yield Paragraph(text(*lists, "Each follows below. A correction is shown only if it has been proved."))
    yield from errata(ledger, 2)
    if unsettled := [links for links in ledger.claims.values() if any(map(_needs_attention, links))]:
        yield heading(2, "Needs attention")
        yield from (quoted(ledger, links) for links in unsettled)
    yield heading(2, "What is assumed")
    yield from _assumptions(ledger)
    yield heading(2, "How to read the entries")
    yield Paragraph(prose(_HOW_TO_READ))


def derivation(
    ledger: Ledger, titles: Mapping[str, str] | None = None, figures: Placed | None = None
) -> Iterator[Block]:
    """The sections in order. `titles` name those that only hold others; a file that repeats a number is a run of it."""
    sections, waiting, seen = ledger.results.sections, dict(figures or {}), set[str]()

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
        yield from _body(ledger, section, waiting.pop(section.number, {}))


def _body(ledger: Ledger, section: Section, figures: Mapping[int, Sequence[Figure]]) -> Iterator[Block]:
    items, definitions = list(grouped(section.items)), Definitions()
    for n, (before, item) in enumerate(pairwise(["", *items])):
        if isinstance(item, str):
            yield Paragraph(ledger.prose(item))
        else:
            yield entry(ledger, item, definitions, () if isinstance(before, str) else before)
        yield from (*figures.get(n, ()), *figures.get(n - len(items), ()))


def methods(ledger: Ledger) -> Iterator[Block]:
    if counts := step_counts(ledger.results.claims):
        yield heading(1, "Methods of proof")
        yield Paragraph(text(INTRODUCTION))
        lines = (row(step, prose(MEANINGS.get(step, "")), str(count)) for step, count in counts.most_common())
        yield Table("wpr", row("step", "meaning", "claims"), (tuple(lines),))
        yield Paragraph(text(second_opinions(ledger.results.claims)))


def dependency_graph(graph: Picture | None, figure: int) -> Iterator[Block]:
    if not graph:
        return
    yield heading(1, "What rests on what")
    yield Paragraph(
        prose(
            "A claim rests on another if its proof used a quantity that the other introduces. These edges are "
            f"recorded by the proofs themselves. Figure {figure} shows the backbone, and `dependencies.dot` has every "
            "edge, for Graphviz."
        )
    )
    yield Figure(
        figure,
        graph,
        prose(
            "An arrow leads from a claim to one that rests on it, unless a longer path implies that. Claims with the "
            "same arrows share a box. Green is proved, red refuted, grey a definition and blue assumed. A proof that "
            "rests on a refuted claim uses the derived quantity, never the printed form."
        ),
    )


def own_report(ledger: Ledger, graph: Picture | None) -> Document:
    """The report on a user's derivation files."""
    blocks = (*verdict(ledger), *derivation(ledger), *dependency_graph(graph, 1), *methods(ledger))
    return Document(
        _own_title(ledger),
        text("A derivation, with a verdict on each formula"),
        text(summary(ledger.results), "."),
        blocks,
        ledger.counts,
    )


def own_errata(ledger: Ledger) -> Document:
    count = len(ledger.having("refuted"))
    found = f"Refuted: {counted(count, 'formula')}." if count else "No formula was refuted."
    abstract = text(f"{summary(ledger.results)}. {found}")
    return Document(text("Corrections"), _own_title(ledger), abstract, tuple(errata(ledger, 1)), contents=False)


def _erratum_link(links: Links) -> Span:
    first = links[0]
    where = f"§{first.section}" if first.equation is None else f"({first.equation})"
    return Span("link", where, anchor("erratum", claim_id(links)))


def _own_title(ledger: Ledger) -> Text:
    return prose(ledger.results.sections[0].title)


def _verdicts_in(*sections: Section) -> tuple[str, ...]:
    return verdicts(item for section in sections for item in section.items if isinstance(item, Result))


def _needs_attention(result: Result) -> bool:
    return result.verdict == "unchecked" or bool(result.status())


def _counts(ledger: Ledger) -> Table:
    claims = ledger.results.claims
    parts = {
        "numbered": [r for r in claims if r.equation is not None and not r.beyond],
        "unnumbered": [r for r in claims if r.equation is None and not r.beyond],
        "beyond": [r for r in claims if r.beyond],
    }
    parts = {name: members for name, members in parts.items() if members and len(members) < len(claims)}
    parts["all"] = list(claims)
    lines = tuple(
        row(Span("verdict", name), *(str(sum(r.verdict == name for r in part)) for part in parts.values()), meaning)
        for name, meaning in _MEANINGS.items()
        if name != "unchecked" or ledger.having(name)
    )
    total = row("claims", *(str(len(part)) for part in parts.values()), "")
    return Table("l" + "r" * len(parts) + "p", row("verdict", *parts, "meaning"), (lines, (total,)))


def _assumptions(ledger: Ledger) -> Iterator[Block]:
    assumed, resting = ledger.having("assumed"), sum(bool(result.assumptions) for result in ledger.results.claims)
    if not assumed:
        yield Paragraph(text("Nothing is assumed, beyond the conditions that are listed with each claim."))
        return
    yield Paragraph(
        text(
            "The following is taken as given, and is not proved here. A claim whose proof draws on any of it says so "
            f"after “assuming”; there {'is' if resting == 1 else 'are'} {counted(resting, 'such claim')}."
        )
    )
    yield from (quoted(ledger, links) for links in assumed)
