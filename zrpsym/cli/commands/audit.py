from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zrpsym.cli import options

if TYPE_CHECKING:
    from zrpsym.manuscript.run import Audit


@click.command()
@click.argument("file", type=Path, metavar="FILE.tex")
@click.option("--notation", type=Path, metavar="FILE.toml", help="What its symbols mean.")
@click.option("--case", metavar="CASE", help="The case where nothing names one; else algebra.")
@options.process
@click.option("--root", type=Path, metavar="FOLDER", help="Included files may lie anywhere below it.")
@click.option("--all", "every", is_flag=True, help="Also list what is proved, defined, assumed or skipped.")
@click.option("--strict", is_flag=True, help="Fail on a known erratum or an unchecked formula too.")
@click.option("--html", type=Path, metavar="FILE", help="Also write one page for a referee to this file.")
@options.as_json
@options.junit
@options.github
@options.jobs(options.JOBS)
@options.timeout
def command(
    file: Path,
    notation: Path | None,
    case: str | None,
    process: str | None,
    root: Path | None,
    every: bool,
    strict: bool,
    html: Path | None,
    as_json: bool,
    junit: Path | None,
    github: bool,
    jobs: int,
    timeout: float,
) -> None:
    """Judge the formulas of a manuscript, from its LaTeX source.

    FILE.tex: The main file: LaTeX, Markdown or a notebook.
    """
    from zrpsym.claims import formats
    from zrpsym.cli import terminal
    from zrpsym.files import write_file
    from zrpsym.manuscript.run import audit
    from zrpsym.verdict.budget import Budget

    if html and (html.suffix.lower() in (".tex", ".toml") or html.resolve() == file.resolve()):
        raise click.BadParameter(f"{html} would be overwritten with a web page", param_hint="--html")
    with terminal.progress_bar("Judging") as progress:
        results = audit(file, notation, jobs, Budget(timeout), progress, case, root, process)
    for warning in results.warnings:
        print(terminal.printable(f"zrpsym: {warning}"), file=sys.stderr)
    if as_json:
        terminal.print_json(results.to_json())
    else:
        _print(results, every)
    if junit:
        write_file(junit, formats.junit(results, strict))
    if html:
        from zrpsym.report.referee import referee_page

        write_file(html, referee_page(results, file.name))
    if github:
        print(formats.github(results, strict), end="", file=sys.stderr if as_json else sys.stdout)
    if results.checked_nothing:
        advice = (
            "`% zrpsym:` comments or a notation file say what its symbols mean"
            if results.claims
            else "it has no display"
        )
        print(terminal.printable(f"zrpsym: nothing was checked in {file}; {advice}"), file=sys.stderr)
    raise SystemExit(results.status(strict))


def _print(results: Audit, every: bool) -> None:
    from zrpsym.cli import terminal
    from zrpsym.manuscript.argument import SKIPPED

    for result in results.claims:
        if every or result.status(strict=True) or (result.verdict == "unchecked" and result.reason != SKIPPED):
            terminal.print_result(result, terminal.place(result) + f"Eq. ({result.number}): " * bool(result.number))
    terminal.print_counts(results)
    terminal.say(results.summary())
