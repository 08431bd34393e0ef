"""Formulas in lines that fit the page."""

from __future__ import annotations

import re
from collections.abc import Sequence

from zrpsym.report.document import Row
from zrpsym.syntax.layout import broken, width

#: The room for a displayed formula, in the units of `layout.width`.
DISPLAY = 66
_RELATION = re.compile(r":?=|[<>]|\\(?:[lg]eq?|neq?|equiv|to)(?![a-z])")
_SHORT_SIDE, _LONG_SIDE = 9, 24


def lines(latex: str, continues: bool = False) -> list[str]:
    """No lines at all if one of them could not be read even when shrunk to fit."""
    found = broken(latex, DISPLAY - _SHORT_SIDE * continues) if latex else []
    return found if all(width(line) < 3 * DISPLAY for line in found) else []


def row(label: str, formula: Sequence[str], source: str, continues: str = "") -> Row:
    return Row(label, _indented(formula, continues), "" if formula else " ".join(source.split()))


def alike(printed: str, corrected: str) -> tuple[list[str], list[str], list[str]]:
    """The lines of a long left side that two formulas share, and those of the rest of each."""
    left = _left_side(printed)
    if width(left) > _LONG_SIDE and left == _left_side(corrected) and width(printed) > DISPLAY:
        parts = lines(left), lines(printed[len(left) :], True), lines(corrected[len(left) :], True)
        if all(parts):
            return parts
    return [], lines(printed), lines(corrected)


def _indented(formula: Sequence[str], continues: str = "") -> tuple[str, ...]:
    """Later lines, and all lines of a link that `continues` a chain, hang under the first relation if that is near."""
    side = _left_side(continues or "".join(formula[:1]))
    hangs = side and width(side) <= _SHORT_SIDE and r"\changed" not in side
    indent = rf"\hphantom{{{side}}}" if hangs else r"\quad {}"
    return tuple(
        line if not (n or continues) else indent + " " + r"\quad {} " * (not _RELATION.match(line)) + line
        for n, line in enumerate(formula)
    )


def run_on(line: str) -> str:
    """A line as it stands after another one, without its indent."""
    bare = re.sub(r"^\\(hphantom\{.*?\}|quad \{\}) (?=[=<>:]|\\[lgn]e)", "", line)
    return f" {bare}" if bare != line else rf", \qquad {line}"


def continuation(before: str, link: str) -> str | None:
    """The link without its left side, if that is the right side of the link before it."""
    for relation in _RELATION.finditer(before):
        shared = before[relation.end() :].strip()
        rest = link.removeprefix(shared).strip()
        if shared and link.startswith(shared) and _RELATION.match(rest) and is_balanced(shared):
            return rest
    return None


def _left_side(latex: str) -> str:
    return next(filter(is_balanced, (latex[: found.start()] for found in _RELATION.finditer(latex))), "")


def is_balanced(latex: str) -> bool:
    pairs = ((r"(?<!\\)\{", r"(?<!\\)\}"), (r"\\left(?![a-z])", r"\\right(?![a-z])"), (r"\\begin", r"\\end"))
    return all(len(re.findall(opening, latex)) == len(re.findall(closing, latex)) for opening, closing in pairs)
