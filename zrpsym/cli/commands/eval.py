"""`zrpsym eval`."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from zrpsym.cli import options
from zrpsym.errors import ZrpsymError

if TYPE_CHECKING:
    from zrpsym.numerics.evaluate import Row, Sweep

CONTEXT = {"ignore_unknown_options": True}  # so that an expression may start with a minus sign
_PATIENCE = 1.0  # seconds before a progress bar appears


def command(
    expression: Annotated[str, typer.Argument(help="A formula in the notation, such as z_k or 'I(j)'.")],
    values: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=VALUE...",
            help="Exact values: L=10^12, p=1/2, s=1e-50, k=L. Sweeps: k=1..L, s=-2..2:101, L=[10,20,40].",
        ),
    ] = None,
    case: Annotated[str, typer.Option(help="Which parameters are free; `zrpsym list` shows the cases.")] = "general",
    process: options.Process = None,
    rates: Annotated[str | None, typer.Option(metavar="U(n)", help="The hopping rates, such as '1 + 3/n'.")] = None,
    digits: Annotated[int, typer.Option(help="How many correct significant digits to print.")] = 20,
    json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print comma-separated values.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the sweep: .png, .pdf or .svg.")] = None,
) -> None:
    """Evaluate an expression to guaranteed digits, at a point or over a sweep."""
    from zrpsym.numerics import plots, tables
    from zrpsym.numerics.evaluate import sweep
    from zrpsym.numerics.inputs import assignments

    for word in (expression, *(values or ())):
        if word.startswith("--"):
            raise ZrpsymError(f"no such option: {word}")
    if json and csv:
        raise ZrpsymError("give --json or --csv, not both")
    table = sweep(expression, assignments(values or ()), case=case, process=process, rates=rates, digits=digits)
    if plot:
        plots.check_target(plot)
        plots.check_range(table)
    kept: list[Row] = []
    rows = _remarked(table, kept if plot else None)
    if not table.axes:
        rows = iter(list(rows))  # an error leaves standard output empty
    sys.stdout.writelines((tables.as_json if json else tables.as_csv if csv else tables.as_text)(table, rows))
    sys.stdout.flush()
    if plot:
        plots.save(plot, lambda axes: plots.draw_sweep(axes, table, kept))


def _remarked(table: Sweep, kept: list[Row] | None) -> Iterator[Row]:
    """The rows. Standard error gets the first of each kind that is not a guaranteed number, and any warning."""
    seen, warned = {"guaranteed"}, 0
    for row in _with_progress(table):
        if row.status == "undefined" and not table.axes:
            raise ZrpsymError(row.number.note)
        if row.status not in seen:
            seen.add(row.status)
            where = ", ".join(f"{name} = {row.inputs[name]}" for name in table.axes)
            print(f"zrpsym: {row.status}{where and ', first at ' + where}: {row.number.note}", file=sys.stderr)
        for warning in table.warnings[warned:]:
            print(f"zrpsym: warning: {warning}", file=sys.stderr)
            warned += 1
        if kept is not None:
            kept.append(row)
        yield row


def _with_progress(table: Sweep) -> Iterator[Row]:
    """A long sweep is flushed as it goes. It shows a bar on a terminal, unless the rows themselves are there."""
    rows, done, start = iter(table), 0, time.monotonic()
    flushed, wanted = start, sys.stderr.isatty() and not sys.stdout.isatty()
    for row in rows:
        yield row
        done, now = done + 1, time.monotonic()
        if now - flushed > 0.1:
            sys.stdout.flush()
            flushed = now
        if wanted and now - start > _PATIENCE and done < len(table):
            from rich.console import Console
            from rich.progress import Progress

            with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as progress:
                yield from progress.track(rows, total=len(table), completed=done, description="evaluating")
