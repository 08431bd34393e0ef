"""Laying out a directed graph in rows, so that edges run downwards, pass between the boxes and seldom cross."""

from __future__ import annotations

from collections.abc import Hashable
from graphlib import TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple

Point = tuple[float, float]
#: The room that an edge needs to pass through a row, where a box needs 1.
_PASSAGE = 0.12
_SWEEPS = 12


class Layout(NamedTuple):
    """Across runs from 0 to 1, and down counts the rows. A route leads from one box to another."""

    places: dict[str, Point]
    routes: list[list[Point]]
    width: float  # the room for one box


def layout(graph: dict[str, list[str]], across: int) -> Layout:
    """`graph` gives the nodes above each one, and has no cycle. No row has more than `across` boxes."""
    depth = _depths(graph, across)
    rows: list[list[Hashable]] = [[] for _ in range(max(depth.values()) + 1)]
    routes: list[list[Hashable]] = [
        [base, *((base, row) for row in range(depth[base] + 1, depth[name])), name]  # edges from one box share a way
        for name in graph
        for base in graph[name]
    ]
    for route in routes:
        for row, node in enumerate(route, depth[str(route[0])]):
            rows[row] += [node] * (node not in rows[row])
    steps = list(dict.fromkeys(step for route in routes for step in pairwise(route)))
    places = _places(_untangled(rows, steps))
    boxes = {name: places[name] for name in depth}
    return Layout(boxes, [[places[node] for node in route] for route in routes], 1 / max(across, *map(_room, rows)))


def _depths(graph: dict[str, list[str]], across: int) -> dict[str, int]:
    """Each box in the first row with room below its bases; then each as near to its users as there is room."""
    depth: dict[str, int] = {}

    def free(rows: range) -> int:
        return next(row for row in rows if [*depth.values()].count(row) < across)

    order = list(TopologicalSorter(graph).static_order())
    for name in order:
        depth[name] = free(range(max((depth[base] + 1 for base in graph[name]), default=0), len(graph)))
    for name in reversed(order):
        users = [depth[user] for user in graph if name in graph[user]]
        if len(users) > len(graph[name]):
            del depth[name]
            depth[name] = free(range(min(users) - 1, -1, -1))
    used = sorted(set(depth.values()))
    return {name: used.index(row) for name, row in depth.items()}


def _untangled(rows: list[list[Hashable]], steps: list[tuple[Hashable, Hashable]]) -> list[list[Hashable]]:
    """Sweeps down and up, sorting each row by its neighbours in the row before. The best order wins."""
    orders = []
    for sweep in range(_SWEEPS):
        way = -1 if sweep % 2 else 1
        for members in rows[::way]:
            places = _places(rows)
            pulls = {node: [places[a][0] for a, b in (s[::way] for s in steps) if b == node] for node in members}
            members.sort(key=lambda node: sum(pulls[node]) / len(pulls[node]) if pulls[node] else places[node][0])
        orders.append([list(members) for members in rows])
    return min(orders, key=lambda order: _crossings(_places(order), steps))


def _crossings(places: dict[Hashable, Point], steps: list[tuple[Hashable, Hashable]]) -> int:
    lines = [(*places[above], places[below][0]) for above, below in steps]
    return sum(a[1] == b[1] and (a[0] - b[0]) * (a[2] - b[2]) < 0 for a, b in combinations(lines, 2))


def _room(nodes: list[Hashable]) -> float:
    return sum(1 if isinstance(node, str) else _PASSAGE for node in nodes)


def _places(rows: list[list[Hashable]]) -> dict[Hashable, Point]:
    widest = max(map(_room, rows))
    places: dict[Hashable, Point] = {}
    for row, members in enumerate(rows):
        gap = (widest - _room(members)) / (len(members) + 1)
        for n, node in enumerate(members):
            places[node] = (round((_room(members[:n]) + _room([node]) / 2 + gap * (n + 1)) / widest, 6), row)
    return places
