from __future__ import annotations

from pathlib import Path

import click

from zrpsym.cli import options
from zrpsym.errors import ZrpsymError


@click.command(context_settings=options.MINUS_MAY_LEAD)
@click.argument("formula", required=False, metavar="['LHS = RHS']")
@click.option("--file", type=Path, metavar="FILE", help="Check one formula a line.")
@options.case
@options.process
@options.assume
@options.define
@click.option("--limit", default="", metavar="TEXT", help="Compare the sides in a limit: 'L -> infinity'.")
@options.as_json
@options.junit
@options.github
@options.jobs(1)
@options.timeout
def command(
    formula: str | None,
    file: Path | None,
    case: str,
    process: str | None,
    assume: tuple[str, ...],
    define: tuple[str, ...],
    limit: str,
    as_json: bool,
    junit: Path | None,
    github: bool,
    jobs: int,
    timeout: float,
) -> None:
    """Prove or refute a formula, and look for its repair.

    'LHS = RHS': In plain text or LaTeX.
    """
    from zrpsym.claims.check import check, check_file
    from zrpsym.cli import terminal
    from zrpsym.verdict.budget import Budget

    budget = Budget(timeout)
    if formula is not None and file is None:
        results = check(formula, case, assume, process=process, define=define, limit=limit, budget=budget)
    elif formula is None and file is not None:
        with terminal.progress_bar("Checking") as progress:
            results = check_file(
                file,
                case,
                assume,
                process=process,
                define=define,
                limit=limit,
                jobs=jobs,
                budget=budget,
                progress=progress,
            )
    else:
        raise ZrpsymError("give either one formula, in quotes, or --file")
    if not as_json:
        for result in results.claims:
            terminal.print_result(result, terminal.place(result))
        if file:
            terminal.print_counts(results)
    terminal.conclude(results, as_json, junit, github)
