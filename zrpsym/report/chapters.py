"""The notebooks: worksheets for the paper, and one that judges a user's derivation."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterable, Sequence
from importlib.resources import files
from typing import Any

from zrpsym.report import gallery
from zrpsym.report.document import Block, Entry, Figure, Heading, Paragraph
from zrpsym.report.errata import place
from zrpsym.report.ledger import Ledger, Links, claim_id
from zrpsym.report.notebook import Code, Notebook, call, literal
from zrpsym.report.pictures import STYLE, WIDTH
from zrpsym.report.text import Span, prose, text
from zrpsym.verdict.record import Results

#: Each is a page in templates/worksheets, with the part of the report whose figures it ends with.
WORKSHEETS = {
    "1-tour": "",
    "2-model": "2",
    "3-exact-solution": "3",
    "4-macroscopic-theory": "4",
    "5-beyond-the-paper": "B",
    "errata": "",
}
_PLOTTING = """from typing import Any

import matplotlib.pyplot as plt
import numpy as np

from zrpsym import condensation, draw_phase_diagram, evaluate, vectorize

"""


def worksheet(name: str) -> Notebook:
    """The page's prose, and its blocks of Python with what they give."""
    page = (files(__package__) / "templates" / "worksheets" / f"{name}.md").read_text("utf-8")
    notebook = Notebook(prose(page.partition("\n")[0].removeprefix("# ")))
    names: dict[str, Any] = {}
    for n, part in enumerate(re.split(r"^```(?:python)?\n", page, flags=re.MULTILINE)):
        if n % 2:
            notebook.run(part.strip(), names)
        elif part.strip():
            notebook.markdown(part.strip())
    return notebook


def add_figures(notebook: Notebook, figures: Sequence[Figure]) -> None:
    """The report's own figures, each with the code that draws it."""
    if figures:
        notebook.markdown("## The figures of the report")
        notebook.show(_PLOTTING + call("plt.rcParams.update", STYLE))
    defined = set()
    for figure in figures:
        plate = next(plate for plate in gallery.PLATES if plate.name == figure.picture.name)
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


def add_errata(notebook: Notebook, ledger: Ledger) -> None:
    for links in ledger.having("refuted"):
        first = next(link for link in links if link.verdict == "refuted")
        notebook.write(Paragraph(text(place(first), ". ", ledger.prose(f"{first.note} {first.affects}"))))
        _judged(notebook, links)


def of_derivation(ledger: Ledger, blocks: Iterable[Block], paths: Sequence[str]) -> Notebook:
    """The prose and the steps, with a cell for each claim that judges it from the files as they then are."""
    title, *rest = blocks
    assert isinstance(title, Heading)
    notebook = Notebook(title.title)
    notebook.write(title)
    notebook.show(f"import zrpsym\n\nfiles = {literal(list(paths))}")
    for block in rest:
        if isinstance(block, Entry) and block.anchors:
            _judged(notebook, links := ledger.claims[block.id], Code("files"))
            said = (words for link in links for words in (link.note, link.affects))
            note = ledger.prose(" ".join(filter(None, dict.fromkeys(said))))
            reason = "; ".join(filter(None, dict.fromkeys(link.reason for link in links)))
            remark = text(block.number or Span("code", block.id), ": ", note, " " * bool(note and reason), reason)
            notebook.write(*[Paragraph(remark)] * bool(note or reason))
        else:
            notebook.write(block)
    return notebook


def _judged(notebook: Notebook, links: Links, *files: Code) -> None:
    notebook.show(call("zrpsym.verify", *files, only=claim_id(links)), Results(links))
