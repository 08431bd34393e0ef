"""Which files a report consists of, for the paper and for a user's own derivations."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.report import chapters, compose, graph, paper, tables
from zrpsym.report.document import CONTENTS, STAMP, Block, Document, Figure, Files, Paragraph, Picture
from zrpsym.report.folder import Output, digest
from zrpsym.report.gallery import PLATES
from zrpsym.report.latex import latex
from zrpsym.report.ledger import Ledger
from zrpsym.report.markdown import markdown
from zrpsym.report.narrative import derivation
from zrpsym.report.notebook import Notebook
from zrpsym.report.text import prose, text
from zrpsym.report.webpage import webpage
from zrpsym.verdict.budget import Budget, run_all
from zrpsym.verdict.record import Results

_AMPLE = Budget(seconds=600, megabytes=8000)


class Edition(NamedTuple):
    ledger: Ledger
    report: Document
    errata: Document
    notebooks: Mapping[str, Notebook]
    sources: Mapping[str, str] = {}  # further files of text

    def files(self) -> dict[str, Output]:
        pictures = self.report.pictures
        texts = {
            "report.tex": latex(self.report),
            "errata.tex": latex(self.errata),
            "dependencies.dot": graph.dot(self.ledger),
            "README.md": f"<!-- {STAMP} -->\n# {markdown(self._overview(), github=True)}\n",
        }
        return {
            **{name: _output(content) for name, content in {**texts, **self.sources}.items()},
            "report.html": _output(webpage(self.report), pictures, "svg"),
            **{name: _output(book.to_json(), book.pictures, "png") for name, book in self.notebooks.items()},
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


def of_paper(results: Results, jobs: int = 1) -> Edition:
    """`results` have the report's own working among them; see `workings`."""
    ledger, count = Ledger(results), len(chapters.WORKSHEETS)
    sheets = [partial(chapters.worksheet, name) for name in chapters.WORKSHEETS]
    made = _made([*sheets, tables.chapters, *(plate.picture for plate in PLATES)], jobs)
    notebooks, numbers = dict(zip(chapters.WORKSHEETS, made, strict=False)), made[count]
    pictures = {picture.name: picture for picture in made[count + 1 :]}
    figures = paper.figures(pictures)
    for name, part in chapters.WORKSHEETS.items():
        own = [figures[plate.name] for plate in PLATES if plate.section.partition(".")[0] == part]
        chapters.add_figures(notebooks[name], own)
    chapters.add_errata(notebooks["errata"], ledger)
    return Edition(
        ledger,
        paper.report(ledger, pictures, numbers, graph.graph_picture(ledger)),
        paper.errata(Ledger(results, linked=False)),
        {f"notebooks/{name}.ipynb": notebook for name, notebook in notebooks.items()},
    )


def of_own(results: Results, paths: Sequence[str]) -> Edition:
    """`paths` lead from the folder of notebooks to the derivation files."""
    ledger = Ledger(results)
    notebook = chapters.of_derivation(ledger, derivation(ledger), paths)
    report = compose.own_report(ledger, graph.graph_picture(ledger))
    return Edition(
        ledger, report, compose.own_errata(Ledger(results, linked=False)), {"notebooks/derivation.ipynb": notebook}
    )


def _made(pieces: Sequence[Callable[[], Any]], jobs: int) -> list[Any]:
    """What each of these gives, from as many processes as there are jobs."""
    if jobs == 1:
        return [piece() for piece in pieces]
    outcomes = dict(run_all(_make, pieces, _AMPLE, jobs))
    if failed := next((outcome for outcome in outcomes.values() if outcome.value is None), None):
        raise failed.error or ZrpsymError(f"a part of the report was not made: {failed.stopped}")
    return [outcomes[n].value for n in range(len(pieces))]


def _make(piece: Callable[[], Any]) -> Iterator[Any]:
    yield piece()


def _output(content: str, pictures: Sequence[Picture] = (), kind: str = "") -> Output:
    """The fingerprint is taken before the pictures go in."""
    content = content.encode(errors="backslashreplace").decode()  # half a surrogate pair has no bytes
    fingerprint = digest(content)
    for picture in pictures:
        content = picture.embedded(content, kind)
    return Output(content.encode(), fingerprint)
