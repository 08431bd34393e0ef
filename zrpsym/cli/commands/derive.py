from __future__ import annotations

from typing import Annotated

from typer import Argument, Exit, Option

from zrpsym.cli import options

CONTEXT = {"ignore_unknown_options": True}  # an expression may begin with a minus sign


def command(
    expression: Annotated[str, Argument(metavar="EXPRESSION", help="In plain text or LaTeX: 'diff(z_k, s)'.")],
    case: options.Case = "general",
    process: options.Process = None,
    assume: options.Assume = None,
    define: options.Define = None,
    limit: Annotated[str, Option(metavar="TEXT", help="Take a limit of it: 'L -> infinity'.")] = "",
    explicit: options.Explicit = False,
    as_json: options.Json = False,
    timeout: options.Timeout = 30,
) -> None:
    """Work an expression out, step by step, and prove its closed form."""
    from zrpsym.claims.derive import derive
    from zrpsym.cli import terminal, working
    from zrpsym.verdict.budget import Budget

    found = derive(
        expression,
        case,
        assume or (),
        process=process,
        define=define or (),
        limit=limit,
        explicit=explicit,
        budget=Budget(timeout),
    )
    if as_json:
        terminal.print_json(found.to_json())
    else:
        working.print_working(found)
    raise Exit(found.status())
