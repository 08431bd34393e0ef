from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from zrpsym.cli import options

if TYPE_CHECKING:
    from zrpsym.verdict.record import Results


@click.command()
@click.argument("paths", nargs=-1, metavar="[PATH]...")
@click.option("--only", multiple=True, metavar="ID|NUMBER...", help="Only these claims, equations or sections.")
@options.strict
@options.as_json
@options.junit
@options.github
@options.jobs(options.JOBS)
@options.timeout
def command(
    paths: tuple[str, ...],
    only: tuple[str, ...],
    strict: bool,
    as_json: bool,
    junit: Path | None,
    github: bool,
    jobs: int,
    timeout: float,
) -> None:
    """Judge every formula of the paper, or of your own derivation files.

    PATH...: Derivation files or folders; they are run as Python.
    """
    from zrpsym.claims.verify import verify
    from zrpsym.cli import terminal
    from zrpsym.verdict.budget import Budget

    # In `--only 64 71`, the later words arrive among the paths.
    more = [word for word in paths if only and not Path(word).exists() and not word.endswith((".py", "/"))]
    keys = [key for word in (*only, *more) for key in word.split(",") if key]
    with terminal.progress_bar("Judging") as progress:
        results = verify([word for word in paths if word not in more], keys, jobs, Budget(timeout), progress)
    if not as_json:
        _print(results, every=bool(keys))
    terminal.conclude(results, as_json, junit, github, strict)


def _print(results: Results, every: bool) -> None:
    from zrpsym.claims.formats import label
    from zrpsym.cli import terminal
    from zrpsym.verdict.record import Results

    errata = [result for result in results.claims if result.as_recorded]
    groups = {
        "": [r for r in results.claims if every and not r.status(strict=True) and r.verdict != "unchecked"],
        "Errata": [result for result in errata if not result.slip],
        "Slips of notation": [result for result in errata if result.slip],
        "Needs attention": [result for result in results.claims if result.status() or result.verdict == "unchecked"],
    }
    for title, members in groups.items():
        if members and title:
            terminal.say(f"{title}\n", bold=True)
        for result in members:
            name = f"{label(result)} [{result.id}]" if result.equation else f"Section {result.section} [{result.id}]"
            terminal.print_result(result, f"{terminal.place(result) if title == 'Needs attention' else ''}{name} ")
            terminal.say()
    shown = [verdict for verdict, count in results.counts().items() if count or verdict == "undecided"]
    rows = [["section", "", *shown]]
    for number in dict.fromkeys(section.number for section in results.sections):
        counts = Results(tuple(result for result in results.claims if result.section == number)).counts()
        title = next(section.title for section in results.sections if section.number == number)
        rows.append([number, title[:44], *(str(counts[verdict] or ".") for verdict in shown)])
    terminal.print_table(rows, len(shown))
    terminal.say()
    terminal.print_counts(results)
    if errata:
        terminal.say(f"{len(errata)} of the refuted are known errata, each with a proved correction.")
