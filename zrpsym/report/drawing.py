"""The figures of a process: its sites and hops, and its profile."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from random import Random
from typing import Any

import numpy as np
from matplotlib.mathtext import MathTextParser

from zrpsym.process.hops import RESERVOIR, Jump, L, Process
from zrpsym.report.specimen import Specimen
from zrpsym.syntax.writer import latex, plain
from zrpsym.terms.expr import ZERO, Expr, symbol

#: More sites than this are drawn without their rates and names.
_LABELLED = 12
MOST_DRAWN, _SWEEPS = 60, 100


def height(drawn: Specimen) -> float:
    """In inches."""
    sites, _ = _layout(drawn)
    return 3.6 if any(place.imag for place in sites.values()) else 1.8


def draw_hops(figure: Any, drawn: Specimen) -> None:
    """Sites are circles, and each has a square for its reservoir if it has one. Counted hops are red."""
    axes, process, is_labelled = figure.subplots(), drawn.written, drawn.size <= _LABELLED
    sites, outside = _layout(drawn)
    axes.set_aspect("equal")
    axes.axis("off")
    bonds: dict[tuple[int, int], list[Jump]] = {}
    for jump in drawn.jumps:
        bonds.setdefault(jump[:2], []).append(jump)
    for (source, target), jumps in bonds.items():
        start, end = sites[source] if source else outside[target], sites[target] if target else outside[source]
        if start != end:
            _arrow(axes, start, end, jumps, is_labelled)
    for site, place in sites.items():
        axes.plot(place.real, place.imag, "o", markersize=19 if is_labelled else 6, color="C0", markerfacecolor="white")
        if is_labelled:
            _name(axes, place, process, site, drawn.values)
    for place in (outside[site] for site in sites if (site, RESERVOIR) in bonds or (RESERVOIR, site) in bonds):
        axes.plot(place.real, place.imag, "s", markersize=13 if is_labelled else 4, color="0.75")
    axes.margins(0.12)
    axes.update_datalim(
        [(0, min(p.imag for p in sites.values()) - 0.7), (0, max(p.imag for p in sites.values()) + 0.7)]
    )


def _layout(drawn: Specimen) -> tuple[dict[int, complex], dict[int, complex]]:
    """The places of the sites and of their reservoirs: in a row for a chain, and else where the hops pull them."""
    sites, pairs = range(1, drawn.size + 1), [jump[:2] for jump in drawn.jumps if jump.source and jump.target]
    is_row = all(abs(a - b) <= (1 if drawn.written.names else 2) for a, b in pairs)
    if is_row:
        row = {site: complex(site) for site in sites}
        return row, {site: row[site] - 1j for site in sites} | {1: 0j, drawn.size: complex(drawn.size + 1)}
    places = _by_distances(drawn.size, pairs)
    outward = (place / abs(place) if abs(place) > 0.1 else np.exp(0.5j) * 0.7 for place in places)
    return dict(zip(sites, places, strict=True)), {n: p + d for n, p, d in zip(sites, places, outward, strict=True)}


def _by_distances(size: int, pairs: Sequence[tuple[int, int]]) -> list[complex]:
    """Stress majorisation, the best of a few: two sites lie about as far apart as the fewest hops between them."""
    distance = np.where(np.eye(size), 0.0, float(size))
    for a, b in pairs:
        distance[a - 1, b - 1] = distance[b - 1, a - 1] = a != b
    for middle in range(size):
        distance = np.minimum(distance, distance[:, middle, None] + distance[middle])
    weight, random = np.where(np.eye(size), 0, 1 / np.maximum(distance, 1) ** 2), Random(0)

    def relaxed(places: Any) -> Any:
        for site in list(range(size)) * _SWEEPS:
            away = places[site] - places
            wished = places + distance[site] * away / np.maximum(abs(away), 1e-9)
            places[site] = weight[site] @ wished / weight[site].sum()
        return places - places.mean()

    starts = [-np.exp(-2j * np.pi * np.arange(size) / size) * size / 6]
    starts += (np.array([complex(random.random(), random.random()) for _ in range(size)]) for _ in range(4))
    places = min(map(relaxed, starts), key=lambda p: round((weight * (abs(p[:, None] - p) - distance) ** 2).sum(), 1))
    first = next((place for place in places if abs(place) > 0.3), -1)
    places *= -abs(first) / first
    is_upright = next((place.imag for place in places if abs(place.imag) > 0.1), 1) > 0
    return [complex(place) for place in np.round((places if is_upright else places.conj()) * 1.15, 3)]


def _arrow(axes: Any, start: complex, end: complex, jumps: Sequence[Jump], is_labelled: bool) -> None:
    colour = "C3" if any(jump.hop.tilt is not ZERO for jump in jumps) else "0.25"
    bend, gap = 0.22 if abs(end - start) < 1.5 else 0.42, 10 if is_labelled else 3
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 0.7, "shrinkA": gap, "shrinkB": gap}
    style["connectionstyle"] = f"arc3,rad={-bend}"
    axes.annotate("", (end.real, end.imag), (start.real, start.imag), arrowprops=style)
    if is_labelled:
        side = 1j * (end - start) / abs(end - start)
        place = (start + end) / 2 + side * (bend * abs(end - start) / 2 + 0.04)
        across = "center" if abs(side.real) < 0.5 else "left" if side.real > 0 else "right"
        up = "center" if abs(side.imag) < 0.5 else "bottom" if side.imag > 0 else "top"
        label = ", ".join(_typeset(jump.hop.weight) for jump in jumps[:3])
        axes.text(place.real, place.imag, label, ha=across, va=up, fontsize=8, color=colour)


def _name(axes: Any, place: complex, process: Process, site: int, values: Mapping[str, Expr]) -> None:
    named = (name for name in process.integers if values[name].value == site)
    label = next((_typeset(symbol(name)) for name in named), None) if process.length is L else None
    axes.text(place.real, place.imag, label or str(site), ha="center", va="center_baseline", fontsize=8)


def _typeset(expr: Expr) -> str:
    """As mathematics, if Matplotlib can set it."""
    try:
        MathTextParser("path").parse(formula := f"${latex(expr)}$")
    except ValueError:
        return plain(expr)[:40].replace("$", "")
    return formula


def draw_profile(figure: Any, curves: Mapping[str, Specimen]) -> None:
    """The fugacities, and the left eigenvector that turns the rates into the effective ones."""
    panels = figure.subplots(1, 2)
    for axes, name, label in zip(panels, ("z_", "y_"), ("fugacity $z_k$", "left eigenvector $y_k$"), strict=True):
        for marker, (title, one) in zip("osv", curves.items(), strict=False):
            line = "none" if one.written.names else "-"
            axes.plot(
                range(1, one.size + 1), one.profiles[name], marker=marker, markersize=3, linestyle=line, label=title
            )
        axes.set(xlabel="site $k$", ylabel=label)
        axes.ticklabel_format(useOffset=False)
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
