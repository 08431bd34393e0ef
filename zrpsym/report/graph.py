"""What rests on what: every edge for Graphviz, and a picture of the claims that others rest on."""

from __future__ import annotations

import textwrap
from collections import Counter
from functools import partial
from graphlib import CycleError, TopologicalSorter
from typing import Any

from zrpsym.report.document import STAMP, Picture
from zrpsym.report.entries import Ledger, verdicts
from zrpsym.report.pictures import picture

Graph = dict[str, list[str]]
#: The picture fits on one page, with this many boxes in a row.
_MOST_NODES, _ACROSS, _ROW_HEIGHT, _TALLEST = 70, 7, 0.62, 8.2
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
    graph = dependencies(ledger)
    rows = _rows(shown := skeleton(graph))
    if not rows:
        return None
    users = Counter(base for bases in graph.values() for base in bases)
    boxes = {name: (_label(ledger, name), users[name], _fill(ledger, name)) for name in shown}
    height = min(_TALLEST, _ROW_HEIGHT * len(rows))
    return picture("dependencies", height, partial(_draw, graph=shown, rows=rows, boxes=boxes))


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


def _rows(graph: Graph) -> list[list[str]]:
    """Each claim in the first row with room that is below all that it rests on, and near to those."""
    rows: list[list[str]] = []
    depth: dict[str, int] = {}
    linked = {other for name, bases in graph.items() if bases for other in (name, *bases)}
    for name in (name for name in _in_order(graph) if name in linked):
        row = max((depth[base] + 1 for base in graph[name]), default=0)
        while row < len(rows) and len(rows[row]) == _ACROSS:
            row += 1
        rows += [[]] * (row == len(rows))
        rows[row].append(name)
        depth[name] = row
    neighbours = {name: graph[name] + [other for other in graph if name in graph[other]] for name in depth}
    for members in [*rows, *reversed(rows)] * 4:
        places = _places(rows)
        pull = {name: sum(places[other][0] for other in neighbours[name]) / len(neighbours[name]) for name in members}
        members.sort(key=pull.__getitem__)
    return rows


def _places(rows: list[list[str]]) -> dict[str, tuple[float, float]]:
    return {name: ((n + 0.5) / len(row), -depth) for depth, row in enumerate(rows) for n, name in enumerate(row)}


def _draw(figure: Any, graph: Graph, rows: list[list[str]], boxes: dict[str, tuple[str, int, str]]) -> None:
    axes, places, drawn = figure.subplots(), _places(rows), {}
    axes.set(xlim=(0, 1), ylim=(0.5 - len(rows), 0.5))
    axes.axis("off")
    for name, (x, y) in places.items():
        label, users, fill = boxes[name]
        words = textwrap.wrap(label + f" [{users}]" * bool(users), 16, max_lines=3, placeholder="…")
        frame = {"boxstyle": "round,pad=0.3", "facecolor": fill, "edgecolor": "0.5", "linewidth": 0.4}
        style = {"ha": "center", "va": "center", "fontsize": 6.3, "family": "DejaVu Sans", "parse_math": False}
        drawn[name] = axes.text(x, y, "\n".join(words), bbox=frame, zorder=3, **style).get_bbox_patch()
    for name, place in places.items():
        for base in graph[name]:
            bend = 0.12 * (places[base][1] - place[1] > 1 and abs(places[base][0] - place[0]) < 0.1)
            arrow = {"arrowstyle": "-|>", "color": "0.45", "linewidth": 0.5, "mutation_scale": 7, "shrinkB": 0}
            ends = {"patchA": drawn[base], "patchB": drawn[name], "connectionstyle": f"arc3,rad={bend}"}
            axes.annotate("", place, places[base], arrowprops=arrow | ends, zorder=2)
