"""The `zrpsym` program."""

from __future__ import annotations

import os
import signal
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from zrpsym import __version__
from zrpsym.cli import commands
from zrpsym.errors import ZrpsymError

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

    Exit status: 0 all well, 1 a refutation or a stale report, 2 bad input, 3 undecided.
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and idle threads spin
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="zrpsym")
    except ZrpsymError as error:
        print(f"zrpsym: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        os._exit(130)
