"""The notebooks: the derivation in chapters, and a tour of what can be asked of it."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Sequence
from itertools import groupby

from zrpsym.report import gallery
from zrpsym.report.document import Block, Entry, Figure, Heading, Paragraph
from zrpsym.report.ledger import Ledger
from zrpsym.report.notebook import Code, Notebook, call
from zrpsym.report.pictures import STYLE, WIDTH
from zrpsym.report.text import Span, text
from zrpsym.verdict.record import Results

_SHOW = '''def show(*ids):
    """These claims, each with its verdict."""
    return zrpsym.Results(tuple(claim for claim in results.claims if claim.id in ids))


print(results.counts())'''
_PLOTTING = """from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from zrpsym import condensation, draw_phase_diagram, evaluate, vectorize

"""
_TOUR = (
    (
        "The model starts from the hopping rules and solves for each quantity when it is first asked for. This is the "
        "lowest eigenvalue, derived afresh as LaTeX and then read back and proved.",
        'eigenvalue = zrpsym.export("epsilon_0")\nprint(eigenvalue)\nzrpsym.check(eigenvalue)',
    ),
    (
        "A formula of your own is proved for every $L$, or refuted at a point. Here is the symmetry of Gallavotti and "
        "Cohen at its fixed point, where the current must vanish.",
        'zrpsym.check("j_star = 0", case="barrier-free", define="s := -nu_tilde - Delta_mu/2")',
    ),
    (
        "After a refutation, zrpsym looks for a small change that it can prove. This exponent is off by one.",
        'zrpsym.check("y_k = A + B a^(L - k)")',
    ),
    (
        "Any expression can be had to any number of digits, and each digit is guaranteed. Change a parameter and run "
        "the cell again.",
        'lattice = {"L": 40, "p": 1, "q": "1/2", "z_l": 1, "z_r": "0.4"}\n'
        'for row in zrpsym.sweep("j_star", lattice, s="-1..1:5", case="barrier-free", digits=50):\n'
        "    print(f\"s = {row.inputs['s']:>4}  {row.text}\")",
    ),
    (
        "With $u(n) = 1 + 4/n$ a site is stationary only up to a critical fugacity. A large enough tilt, of either "
        "sign, pushes a segment of the lattice past it.",
        "found = zrpsym.condensation(\n"
        '    L=40, p="1/2", z_l="1/2", z_r="1/5", s=3, rates="1 + 4/n", case="symmetric-barrier-free", digits=20\n'
        ")\n"
        'print("subcritical for", found.s_minus.text, "< s <", found.s_plus.text)\n'
        'print("supercritical sites:", found.segments)',
    ),
    (
        "The closed forms also agree with a route that shares no code with them: the generator as a sparse matrix. The "
        "relative deviation falls as the cut-off on the occupations grows.",
        "for check in zrpsym.cross_checks():\n"
        '    if check.quantity == "lowest eigenvalue":\n'
        '        print(f"{check.system:20}", *check.deviations, sep="   ")',
    ),
)


def tour(title: Heading) -> Notebook:
    notebook = Notebook(title)
    notebook.run("import zrpsym")
    for words, source in _TOUR:
        notebook.say(words)
        notebook.run(source)
    return notebook


def chapter(ledger: Ledger, blocks: Sequence[Block], **which: object) -> Notebook:
    """The blocks of a derivation, after a cell that judges its claims by calling `verify` with `which`."""
    title, *rest = blocks
    assert isinstance(title, Heading)
    notebook = Notebook(title)
    ids = {link.id for block in blocks if isinstance(block, Entry) for link in ledger.claims[block.id]}
    results = _some(ledger, ids)
    notebook.say("The first cell derives the results and judges each formula against them. The others display them.")
    notebook.show(
        f"import zrpsym\n\n{call('results = zrpsym.verify', **which)}\n\n\n{_SHOW}", printed=f"{results.counts()}\n"
    )
    defined: set[object] = set()
    for kind, run in groupby(rest, lambda block: type(block) if isinstance(block, Entry | Figure) else None):
        members = list(run)
        if kind is None:
            notebook.write(*members)
        if entries := [block for block in members if isinstance(block, Entry)]:
            _claims(notebook, ledger, entries)
        for figure in (block for block in members if isinstance(block, Figure)):
            _figure(notebook, figure, defined)
    return notebook


def _some(ledger: Ledger, ids: Iterable[str]) -> Results:
    wanted = set(ids)
    return Results(tuple(result for result in ledger.results.claims if result.id in wanted))


def _claims(notebook: Notebook, ledger: Ledger, entries: list[Entry]) -> None:
    links = [link for entry in entries for link in ledger.claims[entry.id]]
    ids = [link.id for link in links]
    notebook.show(call("show", *ids), _some(ledger, ids))
    remarks = []
    for entry in entries:
        said = (words for link in ledger.claims[entry.id] for words in (link.note, link.affects))
        note = ledger.prose(" ".join(filter(None, dict.fromkeys(said))))
        reason = "; ".join(filter(None, dict.fromkeys(link.reason for link in ledger.claims[entry.id])))
        if note or reason:
            remarks.append(
                Paragraph(text(entry.number or Span("code", entry.id), ": ", note, " " * bool(note and reason), reason))
            )
    notebook.write(*remarks)


def _figure(notebook: Notebook, figure: Figure, defined: set[object]) -> None:
    plate = next(plate for plate in gallery.PLATES if plate.name == figure.picture.name)
    if not defined:
        notebook.show(_PLOTTING + call("plt.rcParams.update", STYLE))
    if plate.draw not in defined:
        notebook.show(inspect.getsource(plate.draw).strip())
    defined.add(plate.draw)
    lines = (
        f'figure = plt.figure(figsize=({WIDTH}, {plate.height}), layout="constrained")',
        call(plate.draw.__name__, Code("figure"), **plate.arguments),
        "plt.show()",
    )
    notebook.show("\n".join(lines), figure.picture)
    notebook.write(Paragraph(text(f"Figure {figure.number}. ", figure.caption)))
