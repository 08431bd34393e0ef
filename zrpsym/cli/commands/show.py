from __future__ import annotations

from pathlib import Path

import click

from zrpsym.cli import options


@click.command()
@click.argument("key", metavar="ID|NUMBER|QUANTITY")
@click.option("--case", metavar="CASE", help="The case in which to derive a quantity.")
@options.process
@click.option("--in", "path", type=Path, multiple=True, metavar="PATH", help="Look in your own derivations.")
@options.as_json
def command(key: str, case: str | None, process: str | None, path: tuple[Path, ...], as_json: bool) -> None:
    """Show a claim with its proof and what it rests on, or a quantity with its derived form.

    ID|NUMBER|QUANTITY: A claim, an equation, a section or a quantity.
    """
    from zrpsym.claims.catalogue import describe
    from zrpsym.claims.formats import label
    from zrpsym.cli import terminal
    from zrpsym.zrp.cases import find_case

    found = describe(key, case, path, process=process)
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
        for step in result.steps[:-1]:
            terminal.say(f"  step {step.id}: {step.statement}")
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
