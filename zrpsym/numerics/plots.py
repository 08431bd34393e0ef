"""Pictures of a sweep and of the phase diagram, drawn on any matplotlib Axes."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

from flint import arb

from zrpsym.errors import ZrpsymError
from zrpsym.files import write_file
from zrpsym.numerics.digits import Infinite, Undefined
from zrpsym.numerics.inputs import exact
from zrpsym.numerics.place import Place, Refusal
from zrpsym.numerics.thresholds import Thresholds
from zrpsym.syntax.writer import latex
from zrpsym.terms.expr import INFINITY, When, apply, number, symbol
from zrpsym.zrp.rules import k

if TYPE_CHECKING:
    from zrpsym.numerics.condensation import Condensation
    from zrpsym.numerics.evaluate import Row, Sweep

_FORMATS = ("png", "pdf", "svg")
_MOST_LABELS, _MOST_SITES = 10, 240
_LOPSIDED = 100  # thresholds that differ by more than this factor get a logarithmic axis
_SHADE, _EDGE = "#f2b8a2", "#b2371b"


def _format(path: Path) -> str:
    kind = path.suffix.lower().lstrip(".")
    if kind not in _FORMATS:
        raise ZrpsymError(f"cannot draw {path}: the name must end in .{', .'.join(_FORMATS[:-1])} or .{_FORMATS[-1]}")
    return kind


_TILTS = 240


def check_target(path: Path) -> None:
    """Refuses a picture that could not be saved, before the work is done."""
    _format(path)
    folder = next(parent for parent in path.absolute().parents if os.path.exists(parent))
    if os.path.isdir(path) or not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        cause = "it is a folder" if os.path.isdir(path) else f"{folder} is not a folder that can be written to"
        raise ZrpsymError(f"cannot write {path}: {cause}")


def check_range(sweep: Sweep) -> None:
    if not sweep.axes:
        raise ZrpsymError("a plot needs a range, such as k=1..L or s=-2..2:101")


def save(path: Path, draw: Callable[[Any], None]) -> None:
    from matplotlib.figure import Figure

    figure, content = Figure(figsize=(7, 4.5), layout="constrained"), io.BytesIO()
    draw(figure.subplots())
    figure.savefig(content, format=_format(path), dpi=150)
    write_file(path, content.getvalue())


def _float(name: str, text: str) -> float:
    try:
        return float(Fraction(text))
    except (ValueError, OverflowError):
        return float(arb(Place({}).sharp(exact(name, text))))


def draw_sweep(axes: Any, sweep: Sweep, rows: Iterable[Row] | None = None) -> None:
    """The value against the swept name with the most values, with one curve for each combination of the others."""
    check_range(sweep)
    rows = list(sweep if rows is None else rows)
    along = max(reversed(sweep.axes), key=lambda name: len({row.inputs[name] for row in rows}))
    curves: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        label = ", ".join(f"{name} = {row.inputs[name]}" for name in sweep.axes if name != along)
        value = float(row.number.ball)
        curves.setdefault(label, []).append(
            (_float(along, row.inputs[along]), value if abs(value) < 1e300 else math.nan)
        )
    from matplotlib import colormaps

    for index, (label, points) in enumerate(curves.items()):
        many = len(curves) > _MOST_LABELS
        named = not many or index in {round(m * (len(curves) - 1) / 4) for m in range(5)}
        colour = colormaps["viridis"](index / len(curves)) if many else None
        marker = "." if len(points) <= 60 and not many else ""
        axes.plot(*zip(*sorted(points), strict=True), marker=marker, color=colour, label=label if named else None)
    critical = [_float(along, row.inputs[along]) for row in rows if row.status == "supercritical"]
    if critical:
        top = axes.get_xaxis_transform()
        axes.margins(y=0.15)  # keeps the crosses clear of the values
        axes.plot(critical, [0.98] * len(critical), "x", color=_EDGE, transform=top, label="supercritical")
    if len(curves) > 1 or critical:
        axes.legend(fontsize="small")
    if all(x.is_integer() for points in curves.values() for x, _ in points):
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    axes.set_xlabel(along, parse_math=False)
    axes.set_ylabel(" ".join(sweep.expression.split())[:60], parse_math=False)
    axes.grid(alpha=0.3)


def _sites(length: int) -> list[int]:
    """Evenly spread, and dense in the layers at both ends."""
    if length <= _MOST_SITES:
        return list(range(1, length + 1))
    near = {*range(1, 20), *(2**m for m in range(length.bit_length() - 1))}
    even = (1 + m * (length - 1) // _MOST_SITES for m in range(_MOST_SITES))
    return sorted({*near, *(length + 1 - site for site in near), *even})


def subcritical_window(result: Condensation, site: int) -> tuple[float, float]:
    """The interval of s in which one site is subcritical. It is (inf, inf) if there is none."""
    problem = result.problem
    place = problem.place({**problem.inputs.fixed, k.value: number(site)})
    if problem.checked(symbol("z_c"), place) is INFINITY:
        return -math.inf, math.inf
    if not place.sign(problem.checked(symbol("J_plus") + symbol("J_minus"), place)):  # s moves nothing
        below = place.sign(problem.lowered(apply("z_bar_", k) - symbol("z_c"), place, k.value).value) < 0
        return -math.inf if below else math.inf, math.inf

    def end(name: str) -> float:
        value = problem.lowered(apply(name, k), place, k.value).value
        while isinstance(value, When) and any(
            isinstance(branch, Refusal) for branch in value.args[1:]
        ):  # s = 0 may lie outside
            value = value.args[1 if isinstance(value.args[2], Refusal) else 2]
        try:
            return float(arb(place.accurate(value, 30)))
        except Infinite as cause:
            return cause.sign * math.inf

    try:
        return end("s_down"), end("s_up")
    except Undefined:
        return math.inf, math.inf


def draw_phase_diagram(axes: Any, result: Condensation) -> None:
    """The plane of site and tilt, shaded where the site is supercritical."""
    own, name = result.problem.model.case.process, result.tilt
    sites, shown = _sites(result.length), latex(symbol(name))
    lower, upper = zip(*(subcritical_window(result, site) for site in sites), strict=True) if not own else ((), ())
    given = result.problem.value(name) if name in result.inputs else None
    tilt = None if given is None else float(arb(result.problem.place(result.problem.inputs.fixed).sharp(given)))
    marks = {"s_-": float(result.s_minus.ball), "s_+": float(result.s_plus.ball)}
    bottom, top = _view([*marks.values()] if any(map(math.isfinite, marks.values())) else [*lower, *upper], tilt)
    places = [0.5, *map(float, sites), result.length + 0.5]
    if own:
        _shade(axes, result, bottom, top)
    for edge, far in () if own else ((lower, bottom), (upper, top)):
        clipped = [min(max(value, bottom), top) for value in (edge[0], *edge, edge[-1])]
        label = "supercritical, $z_k \\geq z_c$" if far == top else None
        axes.fill_between(places, clipped, far, step="mid", color=_SHADE, linewidth=0, label=label)
    for (mark, value), style in zip(marks.items(), (":", "--"), strict=True):
        if math.isfinite(value):
            axes.axhline(value, color=_EDGE, linestyle=style, linewidth=1.2, label=f"${mark}$ = {value:.5g}")
    if tilt is not None:
        axes.axhline(tilt, color="black", linewidth=0.8, label=f"${shown}$ = {tilt:.5g}")
        for first, last in result.segments or ():
            axes.plot([first - 0.5, last + 0.5], [tilt, tilt], color="black", linewidth=3, solid_capstyle="butt")
    axes.set(xlim=(places[0], places[-1]), ylim=(bottom, top), xlabel="site $k$", ylabel=f"tilt ${shown}$")
    sizes = [abs(value) for value in marks.values() if math.isfinite(value)]
    if sizes and max(sizes) > _LOPSIDED * max(min(sizes), 1):
        axes.set_yscale("symlog", linthresh=10 ** math.ceil(math.log10(2 * max(min(sizes), 1))), linscale=3)
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    axes.legend(fontsize="small", loc="center left", bbox_to_anchor=(0.02, 0.5), framealpha=0.9)


def _shade(axes: Any, result: Condensation, bottom: float, top: float) -> None:
    """For a process, whose sites are all solved together at each tilt."""
    tilts = [bottom + (top - bottom) * n / _TILTS for n in range(_TILTS + 1)]
    rows = Thresholds(result.problem, 5).shading(tilts)
    for level, colour, label in ((1, _SHADE, "supercritical, $z_k \\geq z_c$"), (2, "0.8", "no product solution")):
        for site in _sites(result.length):
            if any(inside := [row[site - 1] == level for row in rows]):
                width = max(0.5, result.length / _MOST_SITES)
                axes.fill_betweenx(tilts, site - width, site + width, inside, color=colour, linewidth=0, label=label)
                label = ""


def _view(values: list[float], tilt: float | None) -> tuple[float, float]:
    finite = [0.0, *(value for value in (*values, tilt or 0.0) if abs(value) < 1e300)]
    margin = max(1.0, (max(finite) - min(finite)) * 0.4)
    return min(finite) - margin, max(finite) + margin
