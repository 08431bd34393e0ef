from __future__ import annotations

from typing import Annotated

from typer import Argument, Exit, Option

from zrpsym.cli import options


def command(
    paths: Annotated[
        list[str] | None, Argument(metavar="[PATH]...", help="Derivation files or folders; they are run as Python.")
    ] = None,
    out: Annotated[str, Option("--out", metavar="DIR", help="The folder for the reports.")] = "reports",
    check: Annotated[bool, Option("--check", help="Write nothing, and fail if the folder is out of date.")] = False,
    pdf: Annotated[bool, Option("--pdf", help="Also compile the LaTeX, with pdflatex.")] = False,
    jobs: options.Jobs = options.JOBS,
    timeout: options.Timeout = 30,
) -> None:
    """Write the results as LaTeX, HTML and notebooks, for the paper or for your own derivation files."""
    from zrpsym.cli import terminal
    from zrpsym.report.build import write_report
    from zrpsym.verdict.budget import Budget

    with terminal.progress_bar("Judging") as progress:
        report = write_report(
            out, paths or (), check=check, pdf=pdf, jobs=jobs, budget=Budget(timeout), progress=progress
        )
    for result in report.results.claims:
        if result.status() or result.verdict == "unchecked":
            terminal.print_result(result, f"{terminal.place(result)}[{result.id}] ")
    terminal.print_counts(report.results)
    for line in (*report.remarks, *report.stale):
        terminal.say(line)
    if report.stale:
        terminal.say(f"The report in {out} is stale; run the same command without --check.", "red")
        raise Exit(1)
    count = len(report.files)
    terminal.say(
        f"The {count} files in {out} are up to date."
        if check
        else f"Wrote {count} files in {out}; start with report.html."
    )
    terminal.conclude(report.results, as_json=False, junit=None, github=False)
