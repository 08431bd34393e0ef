from __future__ import annotations

import click

from zrpsym.cli import options


@click.command()
@click.argument("paths", nargs=-1, metavar="[PATH]...")
@click.option("--out", default="reports", metavar="DIR", help="The folder for the reports.")
@options.process
@click.option("--at", multiple=True, metavar="NAME=VALUE", help="A value for the figures of a process.")
@click.option("--check", is_flag=True, help="Write nothing, and fail if the folder is out of date.")
@click.option("--pdf", is_flag=True, help="Also compile the LaTeX, with pdflatex.")
@options.jobs(options.JOBS)
@options.timeout
def command(
    paths: tuple[str, ...],
    out: str,
    process: str | None,
    at: tuple[str, ...],
    check: bool,
    pdf: bool,
    jobs: int,
    timeout: float,
) -> None:
    """Write the results as LaTeX, HTML and notebooks, for the paper, your derivation files or a process.

    PATH...: Derivation files or folders; they are run as Python.
    """
    from zrpsym.cli import terminal
    from zrpsym.numerics.inputs import assignments
    from zrpsym.report.build import write_report
    from zrpsym.verdict.budget import Budget

    with terminal.progress_bar("Judging") as progress:
        report = write_report(
            out,
            paths,
            process=process,
            at=assignments(at),
            check=check,
            pdf=pdf,
            jobs=jobs,
            budget=Budget(timeout),
            progress=progress,
        )
    for result in report.results.claims:
        if result.status() or result.verdict == "unchecked":
            terminal.print_result(result, f"{terminal.place(result)}[{result.id}] ")
    terminal.print_counts(report.results)
    for line in (*report.remarks, *report.stale):
        terminal.say(line)
    if report.stale:
        terminal.say(f"The report in {out} is stale; run the same command without --check.", "red")
        raise SystemExit(1)
    count = len(report.files)
    terminal.say(
        f"The {count} files in {out} are up to date."
        if check
        else f"Wrote {count} files in {out}; start with report.html."
    )
    terminal.conclude(report.results, as_json=False, junit=None, github=False)
