from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from zrpsym.cli import options

_BY_SUFFIX = {".sty": "sty", ".py": "python", ".c": "c", ".h": "c", ".m": "mathematica", ".wl": "mathematica"}
_FORMATS = "latex, equation, align, sty, python, c or mathematica. By default, what the file's name says, or latex."


def command(
    names: Annotated[list[str] | None, Argument(metavar="EXPRESSION|ID|NUMBER...", help="What to export.")] = None,
    case: Annotated[
        str | None, Option("--case", metavar="CASE", help="The case in which to derive quantities.")
    ] = None,
    process: options.Process = None,
    format: Annotated[str | None, Option("--format", "--env", metavar="FORMAT", help=_FORMATS)] = None,
    rhs: Annotated[bool, Option("--rhs", help="Print the right-hand side only.")] = False,
    label: Annotated[str | None, Option("--label", metavar="LABEL", help="The label, or the start of each.")] = None,
    name_denominators: Annotated[bool, Option("--name-denominators", help="Write a shared denominator once.")] = False,
    definitions: Annotated[bool, Option("--definitions", help="Also print the abbreviations that are used.")] = False,
    explicit: options.Explicit = False,
    steps: Annotated[bool, Option("--steps", help="Print the working too, as an align.")] = False,
    assume: options.Assume = None,
    define: options.Define = None,
    limit: Annotated[str, Option(metavar="TEXT", help="Take a limit of each expression: 'L -> infinity'.")] = "",
    width: Annotated[int, Option(metavar="LETTERS", help="Break formulas that would print wider than this.")] = 62,
    everything: Annotated[bool, Option("--all", help="Every quantity of the case that has a closed form.")] = False,
    out: Annotated[Path | None, Option("--out", metavar="FILE", help="Write to this file.")] = None,
    path: Annotated[
        list[Path] | None, Option("--in", metavar="PATH", help="Take claims from your derivations.")
    ] = None,
    jobs: options.Jobs = options.JOBS,
    timeout: options.Timeout = 30,
) -> None:
    """Print proved formulas as LaTeX, or as Python, C or Mathematica code."""
    from zrpsym.claims.export import export
    from zrpsym.files import write_file
    from zrpsym.verdict.budget import Budget

    text = export(
        names or (),
        case,
        process=process,
        format=format or _BY_SUFFIX.get(out.suffix if out else "", "equation" if label and not steps else "latex"),
        everything=everything,
        rhs=rhs,
        label=label,
        name_denominators=name_denominators,
        definitions=definitions,
        explicit=explicit,
        steps=steps,
        assume=assume or (),
        define=define or (),
        limit=limit,
        width=width,
        paths=path or (),
        jobs=jobs,
        budget=Budget(timeout),
    )
    if out:
        write_file(out, text + "\n")
    else:
        print(text)
