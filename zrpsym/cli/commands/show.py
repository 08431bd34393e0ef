from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from zrpsym.cli import options


def command(
    key: Annotated[str, Argument(metavar="ID|NUMBER|QUANTITY", help="A claim, an equation, a section or a quantity.")],
    case: Annotated[
        str | None, Option("--case", metavar="CASE", help="The case in which to derive a quantity.")
    ] = None,
    process: options.Process = None,
    path: Annotated[list[Path] | None, Option("--in", metavar="PATH", help="Look in your own derivations.")] = None,
    as_json: options.Json = False,
) -> None:
    """Show a claim with its proof and what it rests on, or a quantity with its derived form."""
    from zrpsym.claims.catalogue import describe
    from zrpsym.claims.formats import label
    from zrpsym.cli import terminal
    from zrpsym.zrp.cases import find_case

    found = describe(key, case, path or (), process=process)
    if as_json:
        terminal.print_json(found.to_json())
        return
    if quantity := found.quantity:
        terminal.say(f"{quantity.name}: {quantity.meaning}, in {find_case(quantity.case).label}", bold=True)
        terminal.say(f"  {quantity.formula or 'It has no closed form.'}")
        for definition in quantity.definitions:
            terminal.say(f"  where {definition}")
        if quantity.conditions:
            terminal.say(f"  for {', '.join(quantity.conditions)}")
        terminal.say(f"  derived from: {', '.join(quantity.uses) or 'its definition'}")
        terminal.say(f"  appears in: {', '.join(quantity.claims) or 'no claim'}")
    for result in found.results.claims:
        terminal.say(f"{label(result)}, section {result.section}, case {result.case} [{result.id}]", bold=True)
        terminal.print_result(result, "  ")
        if result.method:
            terminal.say(f"  steps: names unfolded, then {result.method}")
        if result.uses:
            terminal.say(f"  uses: {', '.join(result.uses)}")
        for title, ids in (
            ("rests on", [i for i in result.rests_on if i not in result.assumptions]),
            ("assumes", result.assumptions),
        ):
            if ids:
                terminal.say(f"  {title}: " + ", ".join(found.labels[id] for id in ids))
        terminal.say()
