"""Writing a report, or checking that the one in a folder is current."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePath
from typing import Any

from zrpsym.claims.derivation import load
from zrpsym.claims.run import DEFAULT_BUDGET, Progress
from zrpsym.claims.verify import judge_sections
from zrpsym.errors import ZrpsymError
from zrpsym.report import workings
from zrpsym.report.document import CONTENTS
from zrpsym.report.folder import MANIFEST, Folder, Output, digest
from zrpsym.report.pdf import compiled, find_pdflatex
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Results

Place = str | os.PathLike[str]
_COMPILED = {"report.pdf": "report.tex", "errata.pdf": "errata.tex"}


@dataclass(frozen=True)
class Report:
    """`stale` has a line for each fault that a check found, and `remarks` for each file that was removed or edited."""

    results: Results = field(repr=False)
    files: tuple[Path, ...]
    stale: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()


def write_report(
    out: Place = "reports",
    paths: Place | Sequence[Place] = (),
    *,
    process: Place | None = None,
    at: Mapping[str, Any] | None = None,
    check: bool = False,
    pdf: bool = False,
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Report:
    """Judge the paper, or the derivation files in `paths`, and write LaTeX, HTML and notebooks in the folder `out`.

    With `check` nothing is written, and the files there are compared with what would be. `pdf` needs pdflatex.
    With `process`, the report is the worked solution of that model, and `at` has values for its figures.
    """
    if not os.fspath(out):
        raise ZrpsymError("the folder for the reports has an empty name")
    folder, sources = Folder(Path(out)), [paths] if isinstance(paths, str | os.PathLike) else paths
    if (process is not None and sources) or (at and process is None):
        raise ZrpsymError(
            "give derivation files or a process, not both" if sources and process else "--at needs --process"
        )
    if not check:
        folder.refuse_foreign([MANIFEST, *CONTENTS, *(_COMPILED if pdf else ())])
    if pdf and not check:
        find_pdflatex()
    if process is not None:
        from zrpsym.report.process import of_process

        results, own = of_process(process, at or {}, jobs, budget, progress)
        return (compare if check else publish)(results, own.files(), folder, pdf)
    sections = load(sources)
    results = judge_sections(sections, (), jobs, budget, progress, readable=True)
    if not sources:
        results = workings.added(results, sections, jobs, budget)
    from zrpsym.report import edition  # slow to import, so bad input is refused first

    routes = [_route(folder.path / "notebooks", source) for source in sources]
    files = (edition.of_own(results, routes) if sources else edition.of_paper(results, jobs)).files()
    return compare(results, files, folder, pdf) if check else publish(results, files, folder, pdf)


def compare(results: Results, files: Mapping[str, Output], folder: Folder, pdf: bool) -> Report:
    """A PDF is checked if it is there or is asked for. That takes no TeX."""
    fingerprints = {name: output.fingerprint for name, output in files.items()}
    fingerprints |= {name: fingerprint for name, fingerprint in _pdfs(files) if pdf or folder.has(name)}
    return Report(results, tuple(folder.path / name for name in fingerprints), stale=tuple(folder.faults(fingerprints)))


def publish(results: Results, files: Mapping[str, Output], folder: Folder, pdf: bool) -> Report:
    """Without `pdf`, an earlier PDF stays for as long as its source does not change."""
    outputs = dict(files)
    for name, fingerprint in _pdfs(files):
        if pdf:
            sources = {path: output.content for path, output in files.items()}
            outputs[name] = Output(compiled(_COMPILED[name], sources).pdf, fingerprint)
        elif kept := folder.current(name, fingerprint):
            outputs[name] = kept
    remarks = folder.write(outputs)
    return Report(results, tuple(folder.path / name for name in outputs), remarks=tuple(remarks))


def _pdfs(files: Mapping[str, Output]) -> Iterator[tuple[str, str]]:
    """Each PDF, with a fingerprint of its source and of the figures that this includes."""
    for name, source in _COMPILED.items():
        used = [path for path in files if path == source or f"{{{path}}}".encode() in files[source].content]
        yield name, digest(" ".join(files[path].fingerprint for path in used))


def _route(start: Path, place: Place) -> str:
    """A relative path, so that a notebook works in any checkout."""
    try:
        return PurePath(os.path.relpath(Path(place).resolve(), start.resolve())).as_posix()
    except ValueError:  # on another drive
        return Path(place).resolve().as_posix()
