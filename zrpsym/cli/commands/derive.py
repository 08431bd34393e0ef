from __future__ import annotations

import click

from zrpsym.cli import options


@click.command(context_settings=options.MINUS_MAY_LEAD)
@click.argument("expression", metavar="EXPRESSION")
@options.case
@options.process
@options.assume
@options.define
@click.option("--limit", default="", metavar="TEXT", help="Take a limit of it: 'L -> infinity'.")
@options.explicit
@options.as_json
@options.timeout
def command(
    expression: str,
    case: str,
    process: str | None,
    assume: tuple[str, ...],
    define: tuple[str, ...],
    limit: str,
    explicit: bool,
    as_json: bool,
    timeout: float,
) -> None:
    """Work an expression out, step by step, and prove its closed form.

    EXPRESSION: In plain text or LaTeX: 'diff(z_k, s)'.
    """
    from zrpsym.claims.derive import derive
    from zrpsym.cli import terminal, working
    from zrpsym.verdict.budget import Budget

    found = derive(
        expression,
        case,
        assume,
        process=process,
        define=define,
        limit=limit,
        explicit=explicit,
        budget=Budget(timeout),
    )
    if as_json:
        terminal.print_json(found.to_json())
    else:
        working.print_working(found)
    raise SystemExit(found.status())
