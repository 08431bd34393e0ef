from __future__ import annotations

import click

from zrpsym.cli import options
from zrpsym.errors import ZrpsymError

_PARTS = ["quantities", "hops", "cases", "claims"]


@click.command()
@click.argument("part", type=click.Choice(_PARTS), required=False)
@options.process
@options.as_json
def command(part: str | None, process: str | None, as_json: bool) -> None:
    """List the quantities, the cases and the paper's claims; or the hops and the quantities of a process."""
    from zrpsym.claims.catalogue import catalogue
    from zrpsym.cli import terminal
    from zrpsym.verdict.record import SCHEMA

    tables = {name: rows for name, rows in catalogue(process).items() if part in (None, name)}
    if not tables:
        raise ZrpsymError(f"{part} are listed only {'without' if process else 'with'} --process")
    if as_json:
        terminal.print_json({"schema": SCHEMA, **tables})
        return
    for name, rows in tables.items():
        terminal.say(name.capitalize(), bold=True)
        terminal.print_table([list(rows[0]), *([str(cell or "") for cell in row.values()] for row in rows)])
        terminal.say()
