from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from zrpsym.cli import options
from zrpsym.errors import ZrpsymError

CONTEXT = {"ignore_unknown_options": True}  # a formula may begin with a minus sign


def command(
    formula: Annotated[str | None, Argument(metavar="['LHS = RHS']", help="In plain text or LaTeX.")] = None,
    file: Annotated[Path | None, Option("--file", metavar="FILE", help="Check one formula a line.")] = None,
    case: options.Case = "general",
    process: options.Process = None,
    assume: Annotated[list[str] | None, Option(metavar="FACT", help="Narrow the domain: 'x > 0', 'n integer'.")] = None,
    define: Annotated[list[str] | None, Option(metavar="TEXT", help="Name a formula: 'f(x) := x^2'.")] = None,
    limit: Annotated[str, Option(metavar="TEXT", help="Compare the sides in a limit: 'L -> infinity'.")] = "",
    as_json: options.Json = False,
    junit: options.Junit = None,
    github: options.Github = False,
    jobs: options.Jobs = 1,
    timeout: options.Timeout = 30,
) -> None:
    """Prove or refute a formula, and look for its repair."""
    from zrpsym.claims.check import check, check_file
    from zrpsym.cli import terminal
    from zrpsym.verdict.budget import Budget

    budget, facts, names = Budget(timeout), assume or (), define or ()
    if formula is not None and file is None:
        results = check(formula, case, facts, process=process, define=names, limit=limit, budget=budget)
    elif formula is None and file is not None:
        with terminal.progress_bar("Checking") as progress:
            results = check_file(
                file,
                case,
                facts,
                process=process,
                define=names,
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
