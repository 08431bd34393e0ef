"""The commands, gathered into one program."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from zrpsym import __version__
from zrpsym.cli import commands

app = typer.Typer(rich_markup_mode=None, no_args_is_help=True, pretty_exceptions_enable=False)

for _found in iter_modules(commands.__path__):
    _module = import_module(f"{commands.__name__}.{_found.name}")
    app.command(_found.name, context_settings=getattr(_module, "CONTEXT", None))(_module.command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"zrpsym {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Print the version.")] = False,
) -> None:
    """Derive, prove and evaluate the theory of the open zero-range process at an atypical current.

    Exit status: 0 all well, 1 a refutation or a stale report, 2 bad input or output, 3 undecided, 4 a fault.
    """
