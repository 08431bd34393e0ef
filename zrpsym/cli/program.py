"""The commands, gathered into one program."""

from __future__ import annotations

from importlib import import_module

import click

from zrpsym import __version__
from zrpsym.cli import completion
from zrpsym.cli.statuses import INTERRUPTED

_COMMANDS = ("check", "derive", "verify", "audit", "report", "latex", "eval", "condensation", "show", "list")


class _Program(click.Group):
    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # which Click would call an abort
            raise SystemExit(INTERRUPTED) from None


@click.group(cls=_Program, context_settings={"show_default": True, "max_content_width": 120})
@click.version_option(__version__, message="%(prog)s %(version)s", help="Print the version.")
@completion.install
@completion.show
def app() -> None:
    """Derive, prove and evaluate the theory of the open zero-range process at an atypical current.

    Exit status: 0 all well, 1 a refutation or a stale report, 2 bad input or output, 3 undecided, 4 a fault.
    """


for _name in _COMMANDS:
    _command = import_module(f"zrpsym.cli.commands.{_name}").command
    _command.short_help = _command.help.partition("\n")[0]
    app.add_command(_command, _name)
