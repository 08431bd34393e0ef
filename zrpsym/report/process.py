"""The report on a process: the model, its worked solution, a profile, and a check against the truncated generator."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from os import PathLike
from typing import Any

from zrpsym.claims.run import Progress
from zrpsym.claims.verify import judge_sections
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import Undefined
from zrpsym.numerics.truncated import lowest
from zrpsym.process.file import source_of
from zrpsym.process.hops import NoClosedForm, Process, at_site
from zrpsym.report import chapters, compose, drawing
from zrpsym.report.compose import heading, row
from zrpsym.report.document import STAMP, Block, Document, Figure, Paragraph, Table
from zrpsym.report.edition import Edition
from zrpsym.report.ledger import Ledger
from zrpsym.report.narrative import derivation
from zrpsym.report.pictures import picture
from zrpsym.report.process_outline import COPY, Outline, outline
from zrpsym.report.specimen import Specimen, specimen
from zrpsym.report.text import Span, Text, counted, decimal, joined, prose, text
from zrpsym.syntax.writer import latex, plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ZERO, Expr, apply, symbol
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Results
from zrpsym.zrp.cases import case_of
from zrpsym.zrp.model import Model, model

#: The length of the lattice that is drawn, of the one with the profile, and of the one that is checked.
_DRAWN, _PROFILED, _CHECKED = 6, 20, 3
_MOST_STATES, _MOST_PARTICLES, _MOST_ROWS, _LISTED_HOPS = 600, 10, 4, 80
_AGREEMENT = 1e-3


def of_process(
    process: str | PathLike[str], given: Mapping[str, Any], jobs: int, budget: Budget, progress: Progress | None
) -> tuple[Results, Edition]:
    """`given` are values for the figures."""
    written = model(case := case_of(None, process))
    own = written.process
    rates = {name: value for name, value in given.items() if name not in own.integers}
    profiled = specimen(own, _PROFILED, given)
    drawn, checked = (specimen(own, n, rates) if own.integers else profiled for n in (_DRAWN, _CHECKED))
    solved, plan, remark = _plan(written, checked)
    results = plan.answered(judge_sections(plan.sections(case), (), jobs, budget, progress, readable=True))
    ledger, last = Ledger(results), str(len(plan.parts) + 2)
    body = [*_model(own, drawn), *remark, *derivation(ledger), heading(1, "Numbers", last)]
    figures = sum(isinstance(block, Figure) for block in body)
    body += [*_profile(profiled, figures + 1), *_cross_check(checked, solved)]
    title = text(own.title) or text("A zero-range process")
    closing = (*compose.verdict(ledger), *compose.methods(ledger)) if results.claims else ()
    summary = text(compose.summary(results), ".")
    report = Document(
        title, text("Solved from its hops"), summary, (*compose.opening(ledger), *body, *closing), ledger.counts
    )
    errata = Document(text("Corrections"), title, text("No formula was refuted."), ())
    notebook = chapters.of_derivation(ledger, body, ["../derivation.py"])
    files = {COPY: f"# {STAMP}\n{source_of(process)}", "derivation.py": plan.source(results)}
    return results, Edition(ledger, report, errata, {"notebooks/derivation.ipynb": notebook}, files)


def _plan(written: Model, small: Specimen) -> tuple[Model | None, Outline, list[Block]]:
    """The model that has closed forms, on every lattice or else on the small one, and what to say of that."""
    places, remarks = {name: small.values[name] for name in written.process.integers}, list[Block]()
    for solved in dict.fromkeys([written, written.specialised(places) if places else written]):
        try:
            solved.solution("x_")
            solved.positivity()
        except NoClosedForm as cause:
            where = "for every lattice" if solved is written and places else "on a small lattice" * bool(places)
            remarks.append(Paragraph(text(f"No closed form was found {where}".strip(), f": {cause}.")))
            continue
        define = () if solved is written else tuple(f"{name} := {plain(value)}" for name, value in places.items())
        remarks += [Paragraph(text("The formulas below are for ", _values(places), "."))] * bool(define)
        return solved, outline(solved, define), remarks
    return None, Outline([]), remarks


def _math(formula: Expr | Relation) -> Span:
    return Span("math", latex(formula))


def _values(values: Mapping[str, Expr]) -> Text:
    return joined(_math(relation(symbol(name), "=", value)) for name, value in values.items())


def _model(process: Process, drawn: Specimen) -> Iterator[Block]:
    yield heading(1, "The model", "1")
    assumed = joined(_math(fact) for fact in process.assumed if fact.op != "integer")
    words = (
        r"A hop out of a site that holds $n$ particles happens at its rate times $u(n)$, for any $u$, and a hop out "
        "of a reservoir at its rate alone. Each hop multiplies the weight of a history by the exponential of its tilt."
    )
    sites = text("The sites are numbered from 1 to ", _math(process.length), ". ")
    yield Paragraph(text(sites, prose(words), text(" It is assumed that ", assumed, ".") if assumed else ()))

    def end(site: Expr | None) -> Text:
        if site is None:
            return text("reservoir")
        return text(f"{process.label(int(site.value))} ({plain(site)})") if process.names else text(_math(site))

    lines = tuple(
        row(
            end(h.source),
            end(h.target),
            _math(h.rate),
            () if h.tilt is ZERO else _math(h.tilt),
            joined(map(_math, h.where)),
        )
        for h in process.hops[:_LISTED_HOPS]
    )
    caption = (
        prose(f"The first {_LISTED_HOPS} hops; `{COPY}` has them all.") if len(process.hops) > _LISTED_HOPS else ()
    )
    yield Table("lllll", row("from", "to", "rate", "tilt", "where"), (lines,), caption)
    if drawn.size <= drawing.MOST_DRAWN:
        places = _values({name: drawn.values[name] for name in process.integers})
        caption = text(
            "The sites and hops",
            text(", for ", places) if places else (),
            ". A square is a reservoir. Each hop has its tilted rate, and those that are counted are red.",
        )
        yield Figure(1, picture("model", drawing.height(drawn), partial(drawing.draw_hops, drawn=drawn)), caption)


def _stated(one: Specimen) -> Text:
    sequences = (_math(relation(apply(name, symbol("k")), "=", body)) for name, body in one.sequences.items())
    return joined([_values({name: one.values[name] for name in one.written.inputs}), *sequences]) or text("its rates")


def _profile(one: Specimen, number: int) -> Iterator[Block]:
    options = {"tilted": one, "untilted": one.scaled(0), "tilted the other way": one.scaled(-1)}
    curves = {name: found for name, found in options.items() if found} if one.written.fields else {"stationary": one}
    caption = text("The profile for ", _stated(one), prose(". It does not depend on $u(n)$."))
    yield Figure(number, picture("profile", 2.7, partial(drawing.draw_profile, curves=curves)), caption)


def _cross_check(one: Specimen, solved: Model | None) -> Iterator[Block]:
    """The rates u(n) are so high that the lattice is mostly empty, and the truncation matters little."""
    cutoff = max(n for n in range(_MOST_PARTICLES + 1) if math.comb(one.size + n, n) <= _MOST_STATES)
    if cutoff < 2:
        yield Paragraph(text(f"With {one.size} sites, the generator is too large to be checked as a matrix."))
        return
    scale = 2 ** max(
        0, math.ceil(math.log2((5 if cutoff > 4 else 500) * sum(one.profiles["z_"] + one.profiles["x_"]) or 1))
    )
    found = [lowest(one.moves(), one.size, lambda n: scale * n**2, most) for most in (1, cutoff)]
    lines = [(symbol("epsilon_0"), _exact(one, solved, "epsilon_0"), [pair.eigenvalue for pair in found])]
    for name in ("y_", "x_"):
        for site in range(1, min(one.size, _MOST_ROWS) + 1):
            truncated = [getattr(pair, name[0])[site - 1] for pair in found]
            lines.append((apply(name, ZERO + site), _exact(one, solved, name, site), truncated))
    for head, exact, truncated in lines:
        if abs(exact - truncated[-1]) > _AGREEMENT * max(1, abs(exact)):
            raise ZrpsymError(f"{plain(head)} is {exact}, but {truncated[-1]} by the truncated generator")
    yield Paragraph(
        text(
            "As a check, the tilted generator is written out as a matrix, with a bound on the number of particles, and "
            "its lowest eigenvectors are found in floating point. Nothing in that assumes a product. The values are ",
            _stated(one),
            prose(f", and $u(n) = {scale} n^2$."),
        )
    )
    titles = row(
        "", "closed form" if solved else "product solution", *(f"at most {counted(n, 'particle')}" for n in (1, cutoff))
    )
    cells = (
        row(_math(name), *(decimal(f"{round(v, 9) + 0:.7g}") for v in (exact, *others)))
        for name, exact, others in lines
    )
    yield Table("lrrr", titles, (tuple(cells),))


def _exact(one: Specimen, solved: Model | None, name: str, site: int = 0) -> float:
    """From the closed form, unless that divides by zero at these values."""
    if solved:
        with suppress(Undefined):
            return one.number(at_site(solved.value(name), site))
    return one.profiles[name][site - 1] if site else one.eigenvalue
