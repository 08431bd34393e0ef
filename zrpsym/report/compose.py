"""The parts that every report has: the errata, the verdict, and how the claims were proved."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from zrpsym.report.document import Block, Contents, Document, Figure, Heading, Paragraph, Picture, Register, Table
from zrpsym.report.entries import quoted
from zrpsym.report.errata import erratum, place
from zrpsym.report.ledger import Ledger, Links, anchor, claim_id, verdicts
from zrpsym.report.methods import INTRODUCTION, MEANINGS, second_opinions, step_counts
from zrpsym.report.narrative import derivation
from zrpsym.report.text import Span, Text, counted, joined, prose, text
from zrpsym.verdict.record import Result, Results

_MEANINGS = {
    "proved": "Holds on the whole stated domain, by exact algebra with every parameter left symbolic.",
    "refuted": "Fails at a stated rational point, where rigorous interval arithmetic separates the two sides.",
    "undecided": "Neither proved nor refuted within the budget. This is never a pass.",
    "definition": "Introduces a symbol, so there is nothing to prove.",
    "assumed": "Taken as given. A result that rests on it says so.",
    "unchecked": "Could not be read.",
}
_HOW_TO_READ = (
    " in the margin marks a formula that is proved by exact algebra, for all values of its symbols. The grey line that "
    "opens a section gives the conditions of its formulas. Grey words beside a formula add to these, or take the place "
    "of what they say about the same symbol. An arrow in brackets says that the two sides are compared in that limit. "
    "Where a formula has no direct reading, the one that was judged follows it, marked “read as”. A formula with a "
    "known error is given in its corrected form, and a footnote leads to the erratum. The index of claims, at the end, "
    "has the name of each formula and the method of its proof."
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


def opening(ledger: Ledger, new_page: bool = False) -> Iterator[Block]:
    """The contents, how to read the rest, and whatever is amiss."""
    yield Contents(new_page)
    yield Paragraph(text("The sign ", Span("mark", "proved"), prose(_HOW_TO_READ)))
    if unsettled := [links for links in ledger.claims.values() if any(map(_needs_attention, links))]:
        yield heading(1, "Needs attention")
        yield from (quoted(ledger, links) for links in unsettled)


def verdict(ledger: Ledger) -> Iterator[Block]:
    yield heading(1, "The verdict")
    yield Paragraph(text(f"There are {summary(ledger.results)}. Each link of a chain is a claim of its own."))
    yield _counts(ledger)
    yield heading(2, "What is assumed")
    yield from _assumptions(ledger)


def corrections(ledger: Ledger) -> Iterator[Block]:
    if groups := refutations(ledger):
        yield heading(1, "Corrections", below=("refuted",))
        lists = (text(f"{title}: ", joined(map(_erratum_link, members)), ". ") for title, members in groups.items())
        yield Paragraph(text(*lists, "Each follows below. A correction is shown only if it has been proved."))
        yield from errata(ledger, 2)


def methods(ledger: Ledger) -> Iterator[Block]:
    """The methods of proof by number, and the index of claims, which refers to them."""
    counts, ids = step_counts(ledger.results.claims), {result.id for result in ledger.results.claims}
    claims = [links for links in ledger.claims.values() if links[0].id in ids]
    numbers = {step: str(n) for n, (step, _) in enumerate(counts.most_common(), 1)}
    if counts:
        yield heading(1, "Methods of proof")
        yield Paragraph(text(INTRODUCTION))
        yield Paragraph(text(second_opinions(ledger.results.claims)))
        lines = (row(f"{n}. {step}", prose(MEANINGS.get(step, "")), str(counts[step])) for step, n in numbers.items())
        yield Table("wpr", row("step", "meaning", "claims"), (tuple(lines),))
    yield heading(1, "Index of claims")
    yield Paragraph(
        prose(
            "Each claim in reading order: its place, the name by which `zrpsym show` and `zrpsym verify --only` know "
            "it, its verdict as it was written, the numbers of the methods in its proof, and what it assumes."
        )
    )
    yield Register(tuple(_indexed(ledger, links, numbers) for links in claims))


def _indexed(ledger: Ledger, links: Links, numbers: Mapping[str, str]) -> Text:
    premises = dict.fromkeys(name for link in links for name in link.assumptions if name in ledger.claims)
    assumed = joined(ledger.link(ledger.claims[name]) for name in premises)
    parts: tuple[str | Span | Text, ...] = (
        Span("link", _place(links[0]), anchor("claim", claim_id(links))),
        Span("code", claim_id(links)),
        *(Span("mark", name) for name in verdicts(links)),
        ", ".join(sorted((numbers[step] for step in step_counts(links)), key=int)),
        assumed and text(Span("label", "assuming"), " ", assumed),
    )
    return joined(parts, " ")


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
    blocks = (*opening(ledger), *derivation(ledger), *corrections(ledger), *verdict(ledger))
    blocks += (*dependency_graph(graph, 1), *methods(ledger))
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
    return Document(text("Corrections"), _own_title(ledger), abstract, tuple(errata(ledger, 1)))


def _erratum_link(links: Links) -> Span:
    return Span("link", _place(links[0]), anchor("erratum", claim_id(links)))


def _place(result: Result) -> str:
    return f"§{result.section}" if result.equation is None else f"({result.equation})"


def _own_title(ledger: Ledger) -> Text:
    return prose(ledger.results.sections[0].title)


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
            "The following is taken as given, and is not proved here. A section whose proofs draw on any of it says "
            f"so, and the index does for each claim; there {'is' if resting == 1 else 'are'} ",
            f"{counted(resting, 'such claim')}.",
        )
    )
    yield from (quoted(ledger, links) for links in assumed)
