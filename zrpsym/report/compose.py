"""The parts that every report has: the verdict, the derivation, and how the claims were proved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from zrpsym.claims.record import Result, Section
from zrpsym.report.document import Block, Document, Figure, Heading, Paragraph, Picture, Table
from zrpsym.report.entries import Ledger, Links, anchor, claim_id, grouped, place, steps, verdicts
from zrpsym.report.text import Span, Text, counted, prose, text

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
    "chain $a = b = c$ is a claim of its own. The small print begins with the name under which `zrpsym show` and "
    "`zrpsym verify --only` know the formula. After “with” come the definitions and limits that belong to the claim, "
    "after “for” its conditions, and after “by” how it was proved. Where a "
    "formula has no direct reading, the one that was judged follows it, marked “read as”."
)


def heading(level: int, title: str, number: str = "", below: tuple[str, ...] = ()) -> Heading:
    """The heading of a part of our own, whose title is its anchor."""
    return Heading(level, number, text(title), anchor("part", title.lower().replace(" ", "-")), below)


def row(*cells: str | Span | Text) -> tuple[Text, ...]:
    return tuple(map(text, cells))


def summary(ledger: Ledger) -> str:
    counts = ledger.results.counts()
    shown = [f"{count} {verdict}" for verdict, count in counts.items() if count or verdict == "undecided"]
    return f"{counted(len(ledger.results.claims), 'claim')}: {', '.join(shown)}".replace("definition", "definitions")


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
        yield from map(ledger.erratum, members)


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
    if ledger.having("refuted"):
        yield Paragraph(
            prose(
                "Each refuted formula follows, with the difference from its correction marked. A "
                "correction is shown only if it has been proved."
            )
        )
    yield from errata(ledger, 2)
    if unsettled := [links for links in ledger.claims.values() if any(map(_needs_attention, links))]:
        yield heading(2, "Needs attention")
        yield from (ledger.entry(links, quoted=True) for links in unsettled)
    yield heading(2, "What is assumed")
    yield from _assumptions(ledger)
    yield heading(2, "How to read the entries")
    yield Paragraph(prose(_HOW_TO_READ))


def derivation(
    ledger: Ledger, titles: Mapping[str, str] | None = None, figures: Mapping[str, Sequence[Figure]] | None = None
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
        for position, item in enumerate(grouped(section.items)):
            yield Paragraph(ledger.prose(item)) if isinstance(item, str) else ledger.entry(item)
            if not position:
                yield from waiting.pop(section.number, ())


def methods(ledger: Ledger) -> Iterator[Block]:
    used = Counter(step for result in ledger.results.claims for step in steps(result))
    if not used:
        return
    yield heading(1, "Methods of proof")
    yield Paragraph(
        prose(
            "A proof maps both sides to rational functions of a few generators (the parameters, their roots, "
            "exponentials and logarithms) and tests a polynomial for zero, in exact arithmetic. A rule for a root or "
            "a logarithm is used only once the sign that it needs is proved, and every divisor is proved non-zero or "
            "listed as a condition. Nothing is proved by sampling."
        )
    )
    yield Table("pr", row("method", "claims"), (tuple(row(step, str(count)) for step, count in used.most_common()),))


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
            "An arrow leads from a claim to one that rests on it, unless a longer path implies that. In square "
            "brackets is the number of formulas that rest on each. Green is proved, red refuted, grey a definition "
            "and blue assumed."
        ),
    )


def own_report(ledger: Ledger, graph: Picture | None) -> Document:
    """The report on a user's derivation files."""
    blocks = (*verdict(ledger), *derivation(ledger), *dependency_graph(graph, 1), *methods(ledger))
    return Document(
        _own_title(ledger),
        text("A derivation, with a verdict on each formula"),
        text(summary(ledger), "."),
        blocks,
        ledger.counts,
    )


def own_errata(ledger: Ledger) -> Document:
    count = len(ledger.having("refuted"))
    found = f"Refuted: {counted(count, 'formula')}." if count else "No formula was refuted."
    abstract = text(f"{summary(ledger)}. {found}")
    return Document(text("Errata"), _own_title(ledger), abstract, tuple(errata(ledger, 1)), contents=False)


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
        "other": [r for r in claims if r.equation is None and not r.beyond],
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
    yield from (ledger.entry(links, quoted=True) for links in assumed)
