"""What rests on what: every edge for Graphviz, and a picture of the claims that others rest on."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from functools import partial
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from zrpsym.report.document import STAMP, Picture
from zrpsym.report.layers import Layout, Point, layout
from zrpsym.report.ledger import Ledger, verdicts
from zrpsym.report.pictures import picture

Graph = dict[str, list[str]]
#: The picture fits on one page, with this many boxes in a row.
_MOST_NODES, _ACROSS, _ROW_HEIGHT, _TALLEST = 60, 7, 0.72, 8.0
#: Half the height of a box, in rows.
_HALF = 0.25
_FILLS = {"proved": "#dcefdf", "refuted": "#fbdcd6", "definition": "#ececec", "assumed": "#dde7f7"}
_OTHER_FILL = "#fdf0c8"


def dependencies(ledger: Ledger) -> Graph:
    """For each claim, the claims that its links rest on."""
    return {
        name: list(dict.fromkeys(base for link in links for base in link.rests_on if base in ledger.claims))
        for name, links in ledger.claims.items()
    }


def dot(ledger: Ledger) -> str:
    """Nodes are numbered, so that an id is only ever a quoted label."""
    nodes = {name: f"n{n}" for n, name in enumerate(ledger.claims)}
    lines = [f"// {STAMP}", "digraph dependencies {", "  rankdir=LR; node [shape=box, style=filled];"]
    for name, node in nodes.items():
        label = _label(ledger, name).replace("\\", "\\\\").replace('"', '\\"')
        lines.append(f'  {node} [label="{label}", fillcolor="{_fill(ledger, name)}"];')
    lines += [f"  {nodes[base]} -> {nodes[name]};" for name, bases in dependencies(ledger).items() for base in bases]
    return "\n".join([*lines, "}", ""])


def skeleton(graph: Graph) -> Graph:
    """The graph without the edges that a longer path implies. If it is large, only the claims most rested on."""
    users = Counter(base for bases in graph.values() for base in bases)
    kept = {name for name, bases in graph.items() if bases or users[name]}
    if len(kept) > _MOST_NODES:
        kept = {name for name, _ in users.most_common(_MOST_NODES)}
    direct = {name: [base for base in bases if base in kept] for name, bases in graph.items() if name in kept}
    below: dict[str, set[str]] = {}
    for name in _in_order(direct):
        below[name] = {other for base in direct[name] for other in (base, *below[base])}
    return {name: [b for b in bases if not any(b in below[other] for other in bases)] for name, bases in direct.items()}


def graph_picture(ledger: Ledger) -> Picture | None:
    shown = skeleton(dependencies(ledger))
    twins: dict[object, list[str]] = {}
    for name, bases in shown.items():
        if (users := tuple(user for user in shown if name in shown[user])) or bases:
            twins.setdefault((frozenset(bases), users, _fill(ledger, name)), []).append(name)
    if not twins:
        return None
    boxes = {first: (_box(ledger, [first, *rest]), _fill(ledger, first)) for first, *rest in twins.values()}
    laid_out = layout({name: [base for base in shown[name] if base in boxes] for name in boxes}, _ACROSS)
    rows = 1 + max(row for _, row in laid_out.places.values())
    return picture("dependencies", min(_TALLEST, _ROW_HEIGHT * rows), partial(_draw, laid_out=laid_out, boxes=boxes))


def _box(ledger: Ledger, names: list[str]) -> str:
    """Claims that share a box go by their numbers alone."""
    labels = [_label(ledger, name) for name in names]
    words = ", ".join(re.sub(r"(?<=\d\)) .*", "", label) for label in labels) if names[1:] else labels[0]
    return "\n".join(textwrap.wrap(words, 15, max_lines=3, placeholder="…"))


def _label(ledger: Ledger, name: str) -> str:
    number = ledger.claims[name][0].equation
    return ("" if number is None else f"({number}) ") + "".join(c if c.isprintable() else " " for c in name)


def _fill(ledger: Ledger, name: str) -> str:
    return _FILLS.get(verdicts(ledger.claims[name])[-1], _OTHER_FILL)


def _in_order(graph: Graph) -> list[str]:
    """Each claim after those that it rests on. Where claims rest on each other, one edge is taken out."""
    while True:
        try:
            return list(TopologicalSorter(graph).static_order())
        except CycleError as error:
            base, name = error.args[1][:2]
            graph[name].remove(base)


def _draw(figure: Any, laid_out: Layout, boxes: dict[str, tuple[str, str]]) -> None:
    axes = figure.subplots()
    axes.set(xlim=(-0.01, 1.01), ylim=(max(row for _, row in laid_out.places.values()) + 0.4, -0.4))
    axes.axis("off")
    width = 0.93 * laid_out.width
    for name, (x, y) in laid_out.places.items():
        words, fill = boxes[name]
        axes.add_patch(Rectangle((x - width / 2, y - _HALF), width, 2 * _HALF, fc=fill, ec="0.5", lw=0.4, zorder=2))
        axes.text(x, y, words, ha="center", va="center", fontsize=6, family="DejaVu Sans", parse_math=False)
    for route in laid_out.routes:
        axes.add_patch(FancyArrowPatch(path=_curve(route), arrowstyle="-|>", mutation_scale=6, color="0.45", lw=0.5))


def _curve(route: list[Point]) -> Path:
    """Straight down through each row, and swinging across between two rows."""
    points, codes = [route[0]], [Path.MOVETO]
    for (x, y), (next_x, next_y) in pairwise(route):
        middle = (y + next_y) / 2
        points += [(x, y + _HALF), (x, middle), (next_x, middle - _HALF / 3), (next_x, next_y - _HALF)]
        codes += [Path.LINETO, *[Path.CURVE4] * 3]
    return Path(points, codes)
