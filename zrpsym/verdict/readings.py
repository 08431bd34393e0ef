"""A link that can be read in several ways gets a verdict only if all its readings agree."""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.syntax.extrema import Extremum
from zrpsym.syntax.links import Link, math
from zrpsym.terms.trees import walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import given, in_words


def agreed(link: Link, judge: Callable[[Link], Finding]) -> Finding:
    """`judge` takes one reading."""
    found = _one(link, judge)
    for rival in link.rivals:
        other = _one(rival, judge) if found.verdict != "undecided" else found
        if other.second_opinion == "disagrees":
            return other
        if other.verdict != found.verdict or other.verdict == "undecided":
            return Finding("undecided", reason=link.doubt)
        if found.verdict == "proved":
            found = found._replace(conditions=tuple(dict.fromkeys(found.conditions + other.conditions)))
    return found


def _one(reading: Link, judge: Callable[[Link], Finding]) -> Finding:
    found = judge(reading._replace(rivals=()))
    if not reading.unrefutable or found.verdict == "undecided":
        return found
    if found.verdict == "refuted":
        return Finding("undecided", reason=reading.unrefutable)
    nodes = walk(reading.relation.lhs, reading.relation.rhs)
    counters = (node.variable for node in nodes if isinstance(node, Extremum) and node.may_count)
    return given(found, *(in_words("runs over the reals", math(name)) for name in counters))
