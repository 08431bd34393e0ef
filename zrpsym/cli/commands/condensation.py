"""`zrpsym condensation`."""

from __future__ import annotations

import json as json_format
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from zrpsym.cli import options

if TYPE_CHECKING:
    from zrpsym.numerics.condensation import Condensation

_MEANINGS = {
    "z_c": "radius of convergence of Z",
    "rho_c": "critical density",
    "s_minus": "every site is subcritical above this {s} ...",
    "s_plus": "... and below this one",
    "s_right": "the right eigenvector is normalisable below this {s}",
    "s_left": "the left eigenvector is normalisable above this {s}",
}
_OF_PROCESS = {"s_right": "the eigenvectors are normalisable below this {s} ...", "s_left": "... and above this one"}


@click.command()
@click.option("--rates", required=True, metavar="U(n)", help="The hopping rates, such as '1 + 3/n'.")
@click.argument("values", nargs=-1, metavar="NAME=VALUE...")
@click.option("--case", default="general", help="Which parameters are free; `zrpsym list` shows the cases.")
@options.process
@click.option("--digits", default=20, help="How many correct significant digits to print.")
@click.option("--json", is_flag=True, help="Print one JSON object.")
@click.option("--plot", type=Path, metavar="FILE", help="Draw the phase diagram: .png, .pdf or .svg.")
def command(
    rates: str, values: tuple[str, ...], case: str, process: str | None, digits: int, json: bool, plot: Path | None
) -> None:
    """Find the interval of s in which no site condenses and, if s is given, the sites that do.

    NAME=VALUE...: The parameters of the case; s and z_init are optional.
    """
    from zrpsym.numerics import plots
    from zrpsym.numerics.condensation import condensation
    from zrpsym.numerics.inputs import assignments

    if plot:
        plots.check_target(plot)
    result = condensation(assignments(values), rates=rates, case=case, process=process, digits=digits)
    if plot:
        plots.save(plot, lambda axes: plots.draw_phase_diagram(axes, result))
    print(json_format.dumps(_record(result)) if json else _text(result))


def _record(result: Condensation) -> dict[str, Any]:
    numbers = {name: getattr(result, name) for name in _MEANINGS}
    return {
        "schema": 1,
        "inputs": result.inputs,
        **{name: number and number.text for name, number in numbers.items()},
        "tilt": result.tilt,
        "k_c": result.first_site,
        "segments": result.segments,
        "notes": {name: f"{n.status}: {n.note}" for name, n in numbers.items() if n and n.note},
    }


def _text(result: Condensation) -> str:
    from zrpsym.numerics.condensation import described

    lines = []
    own = result.problem.model.case.process
    for name, meaning in (_MEANINGS | (_OF_PROCESS if own else {})).items():
        if number := getattr(result, name):
            estimate = "estimate: " if number.status == "estimate" else ""
            lines.append((f"{name} = {number.text}", estimate + number.note or meaning.format(s=result.tilt)))
    if result.first_site:
        lines.insert(
            4, (f"k_c = {own.label(result.first_site) if own else result.first_site}", "the site that condenses first")
        )
    width = min(max(len(left) for left, _ in lines), 40)
    text = "\n".join(f"{left:<{width}}   {right}" for left, right in lines)
    if result.segments is not None:
        sites = described(result.segments)
        if own and own.names and result.segments:
            sites = ", ".join(name for first, last in result.segments for name in own.names[first - 1 : last])
        text += f"\nsupercritical sites at {result.tilt} = {result.inputs[result.tilt]}: {sites}"
    return text
