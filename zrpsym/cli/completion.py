"""The options that print or install Click's script for completion in the user's shell."""

from __future__ import annotations

import os
from pathlib import Path

import click

from zrpsym.errors import ZrpsymError

#: Where each shell looks, below the home folder.
_PLACES = {
    "bash": ".local/share/bash-completion/completions/zrpsym",
    "fish": ".config/fish/completions/zrpsym.fish",
    "zsh": ".zfunc/_zrpsym",
}


def _shell() -> str:
    if (shell := Path(os.environ.get("SHELL", "")).name) not in _PLACES:
        raise ZrpsymError(f"there is completion for {', '.join(_PLACES)}, and SHELL names none of them")
    return shell


def _script(context: click.Context) -> str:
    from click.shell_completion import get_completion_class

    completion = get_completion_class(_shell())
    assert completion
    return completion(context.command, {}, "zrpsym", "_ZRPSYM_COMPLETE").source()


def _show(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        print(_script(context))
        context.exit()


def _install(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted:
        from zrpsym.files import write_file

        write_file(place := Path.home() / _PLACES[_shell()], _script(context))
        print(f"Wrote {place}, for new shells." + " Its folder has to be on fpath." * (_shell() == "zsh"))
        context.exit()


show = click.option(
    "--show-completion", is_flag=True, expose_value=False, callback=_show, help="Print the script for completion."
)
install = click.option(
    "--install-completion", is_flag=True, expose_value=False, callback=_install, help="Add completion to your shell."
)
