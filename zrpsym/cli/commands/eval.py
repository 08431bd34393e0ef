"""`zrpsym eval`."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from zrpsym.cli import options
from zrpsym.errors import ZrpsymError

if TYPE_CHECKING:
    from zrpsym.numerics.evaluate import Row, Sweep

_PATIENCE = 1.0  # seconds before a progress bar appears


@click.command(context_settings=options.MINUS_MAY_LEAD)
@click.argument("expression")
@click.argument("values", nargs=-1, metavar="NAME=VALUE...")
@click.option("--case", default="general", help="Which parameters are free; `zrpsym list` shows the cases.")
@options.process
@click.option("--rates", metavar="U(n)", help="The hopping rates, such as '1 + 3/n'.")
@click.option("--digits", default=20, help="How many correct significant digits to print.")
@click.option("--json", is_flag=True, help="Print one JSON object.")
@click.option("--csv", is_flag=True, help="Print comma-separated values.")
@click.option("--plot", type=Path, metavar="FILE", help="Draw the sweep: .png, .pdf or .svg.")
def command(
    expression: str,
    values: tuple[str, ...],
    case: str,
    process: str | None,
    rates: str | None,
    digits: int,
    json: bool,
    csv: bool,
    plot: Path | None,
) -> None:
    """Evaluate an expression to guaranteed digits, at a point or over a sweep.

    EXPRESSION: A formula in the notation, such as z_k or 'I(j)'.

    NAME=VALUE...: Exact values: L=10^12, p=1/2, s=1e-50, k=L. Sweeps: k=1..L, s=-2..2:101, L=[10,20,40].
    """
    from zrpsym.numerics import plots, tables
    from zrpsym.numerics.evaluate import sweep
    from zrpsym.numerics.inputs import assignments

    for word in (expression, *values):
        if word.startswith("--"):
            raise ZrpsymError(f"no such option: {word}")
    if json and csv:
        raise ZrpsymError("give --json or --csv, not both")
    table = sweep(expression, assignments(values), case=case, process=process, rates=rates, digits=digits)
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
