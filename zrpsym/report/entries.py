"""From the records of one claim to its entry in the report, and to its erratum."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from zrpsym.claims.record import VERDICTS, Counterexample, Math, Result, Results
from zrpsym.report import display
from zrpsym.report.difference import marked
from zrpsym.report.document import Comparison, Entry, Erratum, Row
from zrpsym.report.text import Span, Text, joined, prose, text

#: The records of one claim: one for each link of its chain.
Links = tuple[Result, ...]


def grouped(items: Iterable[str | Result]) -> Iterator[str | Links]:
    """Paragraphs as they are, and the links of each claim together."""

    def origin(item: str | Result) -> object:
        return None if isinstance(item, str) else (item.file, item.line, re.sub(r"\.\d+$", "", item.id))

    for _, run in groupby(items, origin):
        members = list(run)
        links = tuple(item for item in members if isinstance(item, Result))
        if links and all(link.id.endswith(f".{n}") for n, link in enumerate(links, 1)):
            yield links
        else:
            yield from (item if isinstance(item, str) else (item,) for item in members)


def claim_id(links: Links) -> str:
    return links[0].id.rpartition(".")[0] if len(links) > 1 else links[0].id


def anchor(kind: str, name: str) -> str:
    """A different anchor for each name, made of letters, digits, full stops and hyphens."""
    return f"{kind}-" + re.sub(r"[^A-Za-z0-9-]", lambda found: f".{ord(found[0]):x}.", name)


def verdicts(results: Iterable[Result]) -> tuple[str, ...]:
    found = {result.verdict for result in results}
    return tuple(verdict for verdict in VERDICTS if verdict in found)


class Ledger:
    """All the claims of a report, with what it takes to refer from one to another."""

    def __init__(self, results: Results) -> None:
        self.results = results
        items = (item for section in results.sections for item in grouped(section.items))
        self.claims = {claim_id(item): item for item in items if not isinstance(item, str)}
        self.by_equation: dict[int, list[Links]] = {}
        for links in self.claims.values():
            if links[0].equation is not None:
                self.by_equation.setdefault(links[0].equation, []).append(links)
        self._anchors = {str(number): anchor("eq", str(number)) for number in self.by_equation}
        self.counts: dict[str, int] = {verdict: count for verdict, count in results.counts().items() if count}

    def prose(self, source: str) -> Text:
        return prose(source, self._anchors)

    def having(self, verdict: str) -> list[Links]:
        return [links for links in self.claims.values() if verdict in verdicts(links)]

    def link(self, links: Links) -> Span:
        number = links[0].equation
        return Span("link", claim_id(links) if number is None else f"({number})", anchor("claim", claim_id(links)))

    def entry(self, links: Links, quoted: bool = False) -> Entry:
        first, anchors = links[0], [anchor("claim", claim_id(links))]
        if first.equation is not None and self.by_equation[first.equation][0] == links:
            anchors.append(self._anchors[str(first.equation)])
        return Entry(
            id=claim_id(links),
            number="" if first.equation is None else f"({first.equation})",
            target=anchors[-1],
            anchors=() if quoted else tuple(anchors),
            rows=tuple(_rows(links)),
            details=joined(self._details(links, quoted), "; "),
            note=self.prose(" ".join(dict.fromkeys(link.note for link in links if link.note and not link.erratum))),
            verdicts=verdicts(links),
        )

    def erratum(self, links: Links) -> Erratum:
        refuted = [(n, link) for n, link in enumerate(links, 1) if link.verdict == "refuted"]
        first = refuted[0][1]
        which = f", link{'s' * (len(refuted) > 1)} {' and '.join(str(n) for n, _ in refuted)} of {len(links)}"
        return Erratum(
            title=text(place(first), which * (len(links) > 1)),
            anchor=anchor("erratum", claim_id(links)),
            target=anchor("claim", claim_id(links)),
            note=self.prose(first.note),
            comparisons=tuple(_comparison(link) for _, link in refuted),
            affects=self.prose(first.affects),
        )

    def _details(self, links: Links, quoted: bool) -> Iterator[Text]:
        name = claim_id(links)
        yield text(
            Span("code", name), text(" in ", Span("link", f"§{links[0].section}", anchor("claim", name))) * quoted
        )
        if links[0].case not in ("general", "algebra"):
            yield _labelled("case", text(links[0].case))
        yield _labelled("with", _formulas(formula for link in links for formula in link.setting))
        common = [fact for fact in links[0].conditions if all(fact in link.conditions for link in links)]
        yield _labelled("for", _formulas(common))
        for n, link in enumerate(links, 1):
            yield _labelled(f"link {n} for", _formulas(fact for fact in link.conditions if fact not in common))
        yield _labelled("by", joined(dict.fromkeys(step for link in links for step in steps(link)), "; "))
        premises = dict.fromkeys(name for link in links for name in link.assumptions if name in self.claims)
        yield _labelled("assuming", joined(self.link(self.claims[name]) for name in premises))
        yield _labelled("because", text("; ".join(dict.fromkeys(link.reason for link in links if link.reason))))
        if "refuted" in verdicts(links):
            yield text(Span("link", "see the counterexample and correction", anchor("erratum", name)))


def place(result: Result) -> str:
    return f"Section {result.section}, in the text" if result.equation is None else f"Eq. ({result.equation})"


def steps(result: Result) -> list[str]:
    return [step for step in result.method.split("; ") if step]


def _labelled(label: str, content: Text) -> Text:
    return content and text(Span("label", label), " ", content)


def _formulas(formulas: Iterable[Math]) -> Text:
    return joined(map(display.inline, dict.fromkeys(formulas)))


def _row(label: str, lines: Sequence[str], source: str, verdict: str = "", continues: str = "") -> Row:
    return Row(label, display.indented(lines, continues), "" if lines else " ".join(source.split()), verdict)


def _rows(links: Links) -> Iterator[Row]:
    """A chain is set as a chain: a link that starts where the last one ended does not repeat that side."""
    if links[0].means:
        yield _row("", display.lines(links[0].latex), links[0].statement)
    head = before = ""
    for link in links:
        formula = link.means or Math(link.statement, link.latex)
        rest = display.continuation(before, formula.latex)
        head, before = head if rest else formula.latex, formula.latex
        lines = display.lines(rest or formula.latex, bool(rest))
        label = "read as" if link.means and link is links[0] else ""
        yield _row(label, lines, formula.plain, link.verdict, head if rest else "")


def _comparison(link: Result) -> Comparison:
    judged = link.means or Math(link.statement, link.latex)
    printed, corrected = display.lines(judged.latex), display.lines(link.correction.latex) if link.correction else []
    if printed and corrected:
        printed, corrected = marked(printed, corrected)
    rows = [_row("printed", display.lines(link.latex), link.statement)] if link.means else []
    rows.append(_row("read as" if link.means else "printed", printed, judged.plain))
    if link.correction:
        rows.append(_row("corrected", corrected, link.correction.plain))
    case = text(f"the {link.case} case" * (link.case not in ("general", "algebra")))
    facts = {
        "Setting": joined([case, _formulas([*link.setting, *link.conditions])]),
        "Counterexample": _counterexample(link.counterexample) if link.counterexample else (),
        "Repair": text(link.repair),
        "Caution": text(link.reason),
    }
    return Comparison(tuple(rows), tuple((label, text(fact, ".")) for label, fact in facts.items() if fact))


def _counterexample(example: Counterexample) -> Text:
    point = _formulas(Math(f"{name} = {value}", f"{name.latex} = {value.latex}") for name, value in example.point)
    return text(
        text("At ", point, ", the") if point else "The",
        " left side is ",
        decimal(example.lhs),
        " and the right side is ",
        decimal(example.rhs),
        f" ({example.compared})" * bool(example.compared),
    )


def decimal(value: str) -> Span:
    """A decimal number as mathematics, with a true minus sign and a power of ten; anything else as it is."""
    found = re.fullmatch(r"(-?\d{1,60}(?:\.\d{0,60})?)(?:e([-+]?\d{1,12}))?", value)
    if not found:
        return Span("text", value)
    return Span("math", found[1] + (rf" \times 10^{{{int(found[2])}}}" if found[2] else ""))
