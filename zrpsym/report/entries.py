"""From the records of one claim to its entry in the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from zrpsym.report import display
from zrpsym.report.conditions import Definitions, formulas, is_limit
from zrpsym.report.document import Entry, Row
from zrpsym.report.ledger import Ledger, Links, anchor, claim_id, verdicts
from zrpsym.report.methods import proofs
from zrpsym.report.text import Span, Text, joined, text
from zrpsym.syntax.links import Math
from zrpsym.verdict.record import Result


def entry(ledger: Ledger, links: Links, definitions: Definitions, before: Links = ()) -> Entry:
    """A formula that is proved again in another setting, right after the claim `before`, is not set twice."""
    first, anchors = links[0], [anchor("claim", claim_id(links))]
    if first.equation is not None and ledger.by_equation[first.equation][0] == links:
        anchors.append(anchor("eq", str(first.equation)))
    repeats = _is_repeat(links, before)
    name = text(*("also ", Span("verdict", "proved"), " as ") * repeats, Span("code", claim_id(links)))
    setting = definitions.told(f for link in links for f in link.setting if repeats or not is_limit(f))
    return Entry(
        id=claim_id(links),
        number="" if first.equation is None else f"({first.equation})",
        target=anchors[-1],
        anchors=tuple(anchors),
        rows=() if repeats else tuple(_rows(links)),
        details=joined([name, *_details(ledger, links, setting)], "; "),
        note=ledger.prose(" ".join(dict.fromkeys(link.note for link in links if link.note and not link.erratum))),
        verdicts=verdicts(links),
    )


def quoted(ledger: Ledger, links: Links) -> Entry:
    """The entry away from its place, to which it leads."""
    whole = entry(ledger, links, Definitions())
    section = Span("link", f"§{links[0].section}", whole.anchors[0])
    return replace(whole, anchors=(), details=text(section, ", ", whole.details))


def _is_repeat(links: Links, before: Links) -> bool:
    def shown(link: Result) -> object:
        return link.statement, link.means, link.equation, link.verdict

    keeps_limit = not any(is_limit(formula) for link in before for formula in link.setting)
    return verdicts(links) == ("proved",) and keeps_limit and [*map(shown, links)] == [*map(shown, before)]


def _details(ledger: Ledger, links: Links, setting: Text) -> Iterator[Text]:
    if links[0].case not in ("general", "algebra"):
        yield _labelled("case", text(links[0].case))
    yield _labelled("with", setting)
    yield from _conditions(links)
    yield _labelled("by", joined(proofs(links), ", and by "))
    premises = dict.fromkeys(name for link in links for name in link.assumptions if name in ledger.claims)
    yield _labelled("assuming", joined(ledger.link(ledger.claims[name]) for name in premises))
    yield _labelled("because", joined(dict.fromkeys(link.reason for link in links), "; "))
    if "refuted" in verdicts(links):
        yield text(Span("link", "see the counterexample", anchor("erratum", claim_id(links))))


def _conditions(links: Links) -> Iterator[Text]:
    common = [fact for fact in links[0].conditions if all(fact in link.conditions for link in links)]
    yield _labelled("for", formulas(common))
    further: dict[Text, list[str]] = {}
    for n, link in enumerate(links, 1):
        further.setdefault(formulas(fact for fact in link.conditions if fact not in common), []).append(str(n))
    for facts, numbers in further.items():
        yield _labelled(f"link{'s' * (len(numbers) > 1)} {', '.join(numbers)} for", facts)


def _labelled(label: str, content: Text) -> Text:
    return content and text(Span("label", label), " ", content)


def _rows(links: Links) -> Iterator[Row]:
    if links[0].means:
        yield display.row("", display.lines(links[0].latex), links[0].statement)
    judged = [link.means or Math(link.statement, link.latex) for link in links]
    rows = [row._replace(verdict=link.verdict) for row, link in zip(_chain(judged, links), links, strict=True)]
    yield rows[0]._replace(label="read as" * bool(links[0].means))
    yield from rows[1:]
    # Only a correction of the last link can go without its left side, which is then plain to see.
    before = judged[:-1] if not any(link.correction for link in links[:-1]) else []
    chain = _chain([*before, *(link.correction for link in links if link.correction)], links)
    for n, row in enumerate(chain[len(before) :]):
        yield row._replace(label="corrected" * (not n))


def _chain(members: Sequence[Math], links: Links) -> list[Row]:
    """A link that starts where the last one ended does not repeat that side."""
    rows, head, before = [], "", ""
    for formula in members:
        rest = display.continuation(before, formula.latex)
        head, before = head if rest else formula.latex, formula.latex
        rows.append(_row(formula, links[0], rest, head if rest else ""))
    return rows


def _row(formula: Math, link: Result, rest: str | None, head: str) -> Row:
    """Without its limit a formula would be false, so that stands beside it and not in the small print."""
    latex, source = rest or formula.latex, formula.plain
    for limit in filter(is_limit, link.setting):
        latex, source = latex and rf"{latex} \qquad ({limit.latex})", f"{source} as {limit.plain}"
    return display.row("", display.lines(latex, bool(rest)), source, head)
