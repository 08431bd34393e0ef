"""Results on the terminal. Text is printed as it is, never as markup, and coloured only where that shows."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from zrpsym.claims import formats
from zrpsym.claims.run import Progress
from zrpsym.files import write_file
from zrpsym.verdict.record import VERDICTS, Result, Results

_COLOURS = {"proved": "green", "refuted": "red", "undecided": "yellow", "unchecked": "yellow"}


def say(text: str = "", colour: str | None = None, bold: bool = False) -> None:
    click.secho(printable(text), fg=colour, bold=bold or None)


def printable(text: str) -> str:
    """Users' text without the control characters that could steer a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def print_json(record: Any) -> None:
    print(json.dumps(record, indent=2))


@contextmanager
def progress_bar(title: str) -> Iterator[Progress | None]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, auto_refresh=False) as bar:
        task = bar.add_task(title, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total, refresh=done % 5 == 0)


def print_result(result: Result, heading: str = "") -> None:
    known = " (known erratum)" if result.as_recorded else ""
    verdict = click.style(result.verdict + known, fg=_COLOURS.get(result.verdict), bold=True)
    click.echo(f"{printable(heading)}{verdict}: {printable(result.statement)}")
    for title, text in formats.details(result):
        say(f"  {title}: " + text.replace("\n", "\n  "))


def place(result: Result) -> str:
    return f"{result.file}:{result.line}: " if result.file else ""


def print_counts(results: Results) -> None:
    counts = ", ".join(
        f"{count} {verdict}" for verdict, count in results.counts().items() if count or verdict in VERDICTS[:3]
    )
    say(f"{len(results.claims)} claim{'s' * (len(results.claims) != 1)}: {counts}", bold=True)


def print_table(rows: list[list[str]], numeric: int = 0) -> None:
    """Columns in line, the last `numeric` of them flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (
            c.rjust(w) if n >= len(row) - numeric else c.ljust(w)
            for n, (c, w) in enumerate(zip(row, widths, strict=True))
        )
        say("  ".join(cells).rstrip())


def conclude(results: Results, as_json: bool, junit: Path | None, github: bool, strict: bool = False) -> None:
    """Write the outputs for machines, and exit. A claim that could not be read is bad input."""
    if as_json:
        print_json(results.to_json())
    if junit:
        write_file(junit, formats.junit(results, strict, unchecked_fails=True))
    if github:
        print(formats.github(results, strict), end="", file=sys.stderr if as_json else sys.stdout)
    status = results.status(strict)
    raise SystemExit(2 if status != 1 and results.counts()["unchecked"] else status)
