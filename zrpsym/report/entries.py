"""From the records of one claim to its entry in the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from zrpsym.report import display
from zrpsym.report.conditions import Standing, family, formulas, is_limit
from zrpsym.report.document import Entry, Footnote, Row
from zrpsym.report.ledger import Ledger, Links, anchor, claim_id, verdicts
from zrpsym.report.text import Span, Text, joined, text
from zrpsym.syntax.layout import width
from zrpsym.syntax.links import Math
from zrpsym.verdict.record import Result

_CASES = {
    "general": "any rates",
    "algebra": "",
    "barrier-free": "barrier-free reservoirs",
    "symmetric": "symmetric hopping",
    "symmetric-barrier-free": "symmetric hopping between barrier-free reservoirs",
    "totally-asymmetric": "hops to the right only",
    "disordered": "rates that depend on the site",
    "mft": "the macroscopic theory",
}


def case_in_words(case: str) -> str:
    """Nothing for plain algebra, or for a process of the user's."""
    return ", and ".join(filter(None, (_CASES.get(part, "") for part in case.split("+"))))


def entry(ledger: Ledger, links: Links, standing: Standing, before: Links = ()) -> Entry:
    """A formula that is proved again in another setting, right after the claim `before`, is not set twice."""
    first, anchors = links[0], [anchor("claim", claim_id(links))]
    if first.equation is not None and ledger.by_equation[first.equation][0] == links:
        anchors.append(anchor("eq", str(first.equation)))
    repeats = _is_repeat(links, before)
    rows = [] if repeats else _with_footnote(ledger, links, list(_rows(links)))
    details = joined(_changes(links, before, standing) if repeats else _details(links, standing), "; ")
    if first.verdict == "definition":
        standing.displayed(first.latex)
    if repeats:
        details = text("also ", Span("verdict", "proved"), " " * bool(details), details)
    elif rows[-1].lines and _width(details) + width(rows[-1].lines[-1]) < display.DISPLAY:
        rows[-1], details = rows[-1]._replace(aside=details), ()
    return Entry(
        id=claim_id(links),
        number="" if first.equation is None else f"({first.equation})",
        target=anchors[-1],
        anchors=tuple(anchors),
        rows=tuple(rows),
        details=details,
        note=ledger.prose(" ".join(dict.fromkeys(link.note for link in links if link.note and not link.erratum))),
        verdicts=verdicts(links),
    )


def quoted(ledger: Ledger, links: Links) -> Entry:
    """The entry away from its place, to which it leads."""
    whole = entry(ledger, links, Standing())
    place = text(Span("link", f"§{links[0].section}", whole.anchors[0]), ", ", Span("code", whole.id))
    return replace(whole, anchors=(), details=joined([place, whole.details], "; "))


def _width(words: Text) -> float:
    return 0.85 * sum(width(span.content) if span.kind == "math" else 0.9 * len(span.content) for span in words)


def _is_repeat(links: Links, before: Links) -> bool:
    def shown(link: Result) -> object:
        return link.statement, link.means, link.equation, link.verdict

    keeps_limit = not any(is_limit(formula) for link in before for formula in link.setting)
    return verdicts(links) == ("proved",) and keeps_limit and [*map(shown, links)] == [*map(shown, before)]


def _details(links: Links, standing: Standing) -> Iterator[Text]:
    """Only what the section has not said already."""
    first, setting = links[0], [formula for link in links for formula in link.setting]
    usual = standing.case if standing.case not in ("", "algebra") else "general"
    if family(first) != usual and first.verdict not in ("definition", "assumed"):
        yield _labelled("for", text(case_in_words(family(first))))
    yield _labelled("with", standing.told(formula for formula in setting if not is_limit(formula)))
    yield _labelled("for", _conditions(links, standing))
    yield _labelled("because", joined(dict.fromkeys(link.reason for link in links), "; "))


def _changes(links: Links, before: Links, standing: Standing) -> Iterator[Text]:
    """How a claim differs from the one that it repeats. A limit leads from another case into this one."""
    setting = [formula for link in links for formula in link.setting]
    if not (limits := formulas(filter(is_limit, setting))):
        yield _labelled("for", text(case_in_words(family(links[0])) * (links[0].case != before[0].case)))
    same = {f for f in setting if not is_limit(f)} == {formula for link in before for formula in link.setting}
    yield _labelled("as", limits)
    yield _labelled("with", () if same else standing.told(formula for formula in setting if not is_limit(formula)))
    conditions = _conditions(links, standing)
    yield _labelled("for", () if conditions == _conditions(before, standing) else conditions)


def _conditions(links: Links, standing: Standing) -> Text:
    """Those of all the links together, unless they give an index different ranges."""
    each = [standing.further(link) for link in links]
    ranges = {tuple(fact.latex for fact in facts if ", " in fact.plain) for facts in each}
    if len(ranges - {()}) < 2:
        return formulas(fact for facts in each for fact in facts)
    numbers: dict[Text, list[str]] = {}
    for n, facts in enumerate(each, 1):
        numbers.setdefault(formulas(facts), []).append(str(n))
    return joined((text(facts, f" in formula {' and '.join(ns)}") for facts, ns in numbers.items() if facts), "; ")


def _labelled(label: str, content: Text) -> Text:
    return content and text(Span("label", label), " ", content)


def _is_mended(link: Result) -> bool:
    """A recorded erratum gives way to its correction. A repair that zrpsym found is only a suggestion."""
    return link.as_recorded and link.correction is not None


def _rows(links: Links) -> Iterator[Row]:
    mended = [link.correction for link in links if _is_mended(link)]
    if whole := next((formula for formula in mended if formula and "; " in formula.plain), None):
        yield _row(whole, links[0])._replace(verdict="proved")
        return
    has_reading = bool(links[0].means) and not mended
    if has_reading:
        yield display.row("", display.lines(links[0].latex), links[0].statement)
    shown = [(_is_mended(link) and link.correction) or link.means or Math(link.statement, link.latex) for link in links]
    rows = _side_by_side(list(_chain(shown, links)))
    yield rows[0]._replace(label="read as" * has_reading)
    yield from rows[1:]


def _chain(members: Sequence[Math], links: Links) -> Iterator[Row]:
    """A link that starts where the last one ended does not repeat that side."""
    head, before = "", ""
    for formula, link in zip(members, links, strict=True):
        rest = display.continuation(before, formula.latex)
        head, before = head if rest else formula.latex, formula.latex
        row = _row(formula, link, rest, head if rest else "")
        yield row._replace(verdict="proved" if _is_mended(link) else link.verdict)


def _side_by_side(rows: list[Row]) -> list[Row]:
    """Links with one verdict share a line, if all of them fit on it."""
    if len({row.verdict for row in rows}) > 1 or any(len(row.lines) != 1 for row in rows):
        return rows
    line = rows[0].lines[0] + "".join(display.run_on(row.lines[0]) for row in rows[1:])
    return [rows[0]._replace(lines=(line,))] if width(line) < display.DISPLAY else rows


def _row(formula: Math, link: Result, rest: str | None = None, head: str = "") -> Row:
    """Without its limit a formula would be false, so that stands beside it and not in the small print."""
    latex, source = rest or formula.latex, formula.plain
    for limit in filter(is_limit, link.setting):
        latex, source = latex and rf"{latex} \qquad ({limit.latex})", f"{source} as {limit.plain}"
    return display.row("", display.lines(latex, bool(rest)), source, head)


def _with_footnote(ledger: Ledger, links: Links, rows: list[Row]) -> list[Row]:
    if (first := next((link for link in links if link.verdict == "refuted"), None)) is None:
        return rows
    target = anchor("erratum", claim_id(links))
    opening = "Corrected here; as printed it is false. " if _is_mended(first) else "This formula is false. "
    note = ledger.prose(first.note) if first.erratum else ()
    words = text(opening, note, " " * bool(note), "See ", Span("link", "the counterexample", target), ".")
    return [*rows[:-1], rows[-1]._replace(footnote=Footnote(words, target))]
