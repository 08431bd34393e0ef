"""A refuted claim as an erratum: printed beside corrected, with the difference marked, and the counterexample."""

from __future__ import annotations

from zrpsym.report import display
from zrpsym.report.conditions import formulas
from zrpsym.report.difference import marked
from zrpsym.report.document import Comparison, Erratum
from zrpsym.report.ledger import Ledger, Links, anchor, claim_id
from zrpsym.report.text import Span, Text, decimal, joined, text
from zrpsym.syntax.links import Math
from zrpsym.verdict.record import Counterexample, Result
from zrpsym.zrp.cases import find_case


def erratum(ledger: Ledger, links: Links) -> Erratum:
    refuted = {n: link for n, link in enumerate(links, 1) if link.verdict == "refuted"}
    first = next(iter(refuted.values()))
    which = f", link{'s' * (len(refuted) > 1)} {' and '.join(map(str, refuted))} of {len(links)}"
    return Erratum(
        title=text(place(first), which * (len(refuted) < len(links))),
        anchor=anchor("erratum", claim_id(links)),
        target=anchor("claim", claim_id(links)),
        note=ledger.prose(first.note),
        comparisons=tuple(map(_comparison, refuted.values())),
        affects=ledger.prose(first.affects),
    )


def place(result: Result) -> str:
    return f"Section {result.section}, in the text" if result.equation is None else f"Eq. ({result.equation})"


def _comparison(link: Result) -> Comparison:
    judged = link.means or Math(link.statement, link.latex)
    shared, printed, corrected = display.alike(judged.latex, link.correction.latex if link.correction else "")
    if printed and corrected:
        printed, corrected = marked(printed, corrected)
    if shared:
        printed, corrected = shared + printed, [rf"\ldots {corrected[0]}", *corrected[1:]]
    rows = [display.row("printed", display.lines(link.latex), link.statement)] if link.means else []
    rows.append(display.row("read as" if link.means else "printed", printed, judged.plain))
    if link.correction:
        rows.append(display.row("corrected", corrected, link.correction.plain))
    case = text(find_case(link.case).label * (link.case not in ("general", "algebra")))
    facts = {
        "Setting": joined([case, formulas([*link.setting, *link.conditions])]),
        "Counterexample": _counterexample(link.counterexample) if link.counterexample else (),
        "Repair": text(link.repair),
        "Caution": text(link.reason),
    }
    return Comparison(tuple(rows), tuple((label, text(fact, ".")) for label, fact in facts.items() if fact))


def _counterexample(example: Counterexample) -> Text:
    point = formulas(Math(f"{name} = {value}", f"{name.latex} = {value.latex}") for name, value in example.point)
    values = joined(text(Span("math", f"{name.latex} ="), " ", decimal(value)) for name, value in example.values)
    return text(
        text("at ", point, ", ") if point else "",
        text("where ", values, ", ") if values else "",
        "the left side is ",
        decimal(example.lhs),
        " and the right side is ",
        decimal(example.rhs),
        f" ({example.compared})" * bool(example.compared),
    )
