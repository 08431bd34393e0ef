"""Which files a report consists of, for the paper and for a user's own derivations."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from zrpsym.report import chapters, compose, graph, paper
from zrpsym.report.document import CONTENTS, STAMP, Block, Document, Figure, Files, Paragraph, Picture
from zrpsym.report.entries import quoted
from zrpsym.report.folder import Output, digest
from zrpsym.report.gallery import PLATES
from zrpsym.report.latex import latex
from zrpsym.report.ledger import Ledger
from zrpsym.report.markdown import markdown
from zrpsym.report.notebook import Notebook
from zrpsym.report.text import prose, text
from zrpsym.report.webpage import webpage
from zrpsym.verdict.record import Results


class Edition(NamedTuple):
    ledger: Ledger
    report: Document
    errata: Document
    notebooks: Mapping[str, Notebook]

    def files(self) -> dict[str, Output]:
        pictures = self.report.pictures
        texts = {
            "report.tex": latex(self.report),
            "errata.tex": latex(self.errata),
            "dependencies.dot": graph.dot(self.ledger),
            "README.md": f"<!-- {STAMP} -->\n# {markdown(self._overview(), github=True)}\n",
        }
        return {
            **{name: _output(content) for name, content in texts.items()},
            "report.html": _output(webpage(self.report), pictures, "svg"),
            **{name: _output(notebook.to_json(), pictures, "png") for name, notebook in self.notebooks.items()},
            **{
                f"figures/{picture.name}.{kind}": Output(picture.saved[kind], picture.fingerprint)
                for picture in pictures
                for kind in ("pdf", "png")
            },
        }

    def _overview(self) -> Iterator[Block]:
        yield from map(
            Paragraph, (self.report.title, self.report.subtitle, text(compose.summary(self.ledger.results), "."))
        )
        fixed = {name: prose(about) for name, about in CONTENTS.items()}
        notebooks = {name: notebook.title for name, notebook in self.notebooks.items()}
        yield Files(tuple((name, about) for name, about in (fixed | notebooks).items() if about))
        yield from compose.errata_tables(self.ledger)
        if self.ledger.having("refuted"):
            yield compose.heading(1, "Printed and corrected")
            yield from compose.errata(self.ledger, 2)
        if figures := [block for block in self.report.blocks if isinstance(block, Figure)]:
            yield compose.heading(1, "Figures")
            yield from figures


def of_paper(results: Results) -> Edition:
    ledger = Ledger(results)
    parts = paper.parts(ledger, {plate.name: plate.picture() for plate in PLATES})
    notebooks = {"notebooks/1-tour.ipynb": chapters.tour(compose.heading(1, "Deriving, checking and evaluating"))}
    for (number, blocks), name in zip(parts.items(), paper.NOTEBOOKS, strict=True):
        notebooks[f"notebooks/{name}.ipynb"] = chapters.chapter(ledger, blocks, only=f"{number}.")
    refuted = [quoted(ledger, links) for links in ledger.having("refuted")]
    notebooks["notebooks/errata.ipynb"] = chapters.chapter(
        ledger, [compose.heading(1, "Errata"), *refuted], only=[entry.id for entry in refuted]
    )
    report = paper.report(ledger, [block for blocks in parts.values() for block in blocks], graph.graph_picture(ledger))
    return Edition(ledger, report, paper.errata(Ledger(results, linked=False)), notebooks)


def of_own(results: Results, paths: Sequence[str]) -> Edition:
    """`paths` lead from the folder of notebooks to the derivation files."""
    ledger = Ledger(results)
    notebook = chapters.chapter(ledger, list(compose.derivation(ledger)), paths=list(paths))
    report = compose.own_report(ledger, graph.graph_picture(ledger))
    return Edition(
        ledger, report, compose.own_errata(Ledger(results, linked=False)), {"notebooks/derivation.ipynb": notebook}
    )


def _output(content: str, pictures: Sequence[Picture] = (), kind: str = "") -> Output:
    """The fingerprint is taken before the pictures go in."""
    content = content.encode(errors="backslashreplace").decode()  # half a surrogate pair has no bytes
    fingerprint = digest(content)
    for picture in pictures:
        content = picture.embedded(content, kind)
    return Output(content.encode(), fingerprint)
