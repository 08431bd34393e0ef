from __future__ import annotations

from pathlib import Path

import click

from zrpsym.cli import options

_BY_SUFFIX = {".sty": "sty", ".py": "python", ".c": "c", ".h": "c", ".m": "mathematica", ".wl": "mathematica"}
_FORMATS = "latex, equation, align, sty, python, c or mathematica. By default, what the file's name says, or latex."


@click.command()
@click.argument("names", nargs=-1, metavar="EXPRESSION|ID|NUMBER...")
@click.option("--case", metavar="CASE", help="The case in which to derive quantities.")
@options.process
@click.option("--format", "--env", metavar="FORMAT", help=_FORMATS)
@click.option("--rhs", is_flag=True, help="Print the right-hand side only.")
@click.option("--label", metavar="LABEL", help="The label, or the start of each.")
@click.option("--name-denominators", is_flag=True, help="Write a shared denominator once.")
@click.option("--definitions", is_flag=True, help="Also print the abbreviations that are used.")
@options.explicit
@click.option("--steps", is_flag=True, help="Print the working too, as an align.")
@options.assume
@options.define
@click.option("--limit", default="", metavar="TEXT", help="Take a limit of each expression: 'L -> infinity'.")
@click.option("--width", default=62, metavar="LETTERS", help="Break formulas that would print wider than this.")
@click.option("--all", "everything", is_flag=True, help="Every quantity of the case that has a closed form.")
@click.option("--out", type=Path, metavar="FILE", help="Write to this file.")
@click.option("--in", "path", type=Path, multiple=True, metavar="PATH", help="Take claims from your derivations.")
@options.jobs(options.JOBS)
@options.timeout
def command(
    names: tuple[str, ...],
    case: str | None,
    process: str | None,
    format: str | None,
    rhs: bool,
    label: str | None,
    name_denominators: bool,
    definitions: bool,
    explicit: bool,
    steps: bool,
    assume: tuple[str, ...],
    define: tuple[str, ...],
    limit: str,
    width: int,
    everything: bool,
    out: Path | None,
    path: tuple[Path, ...],
    jobs: int,
    timeout: float,
) -> None:
    """Print proved formulas as LaTeX, or as Python, C or Mathematica code.

    EXPRESSION|ID|NUMBER...: What to export.
    """
    from zrpsym.claims.export import export
    from zrpsym.files import write_file
    from zrpsym.verdict.budget import Budget

    text = export(
        names,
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
        assume=assume,
        define=define,
        limit=limit,
        width=width,
        paths=path,
        jobs=jobs,
        budget=Budget(timeout),
    )
    if out:
        write_file(out, text + "\n")
    else:
        print(text)
