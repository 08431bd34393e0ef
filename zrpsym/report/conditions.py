"""The settings and conditions of a claim, as short as they can be put."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

from zrpsym.report import display
from zrpsym.report.text import Span, Text, inline, joined, text
from zrpsym.syntax.layout import width
from zrpsym.syntax.links import Math

_BOUND = re.compile(r"(?P<left>[^<>=,]+?) (?P<sign>[<>]|\\[lg]eq?) (?P<right>[^<>=,]+)")
_TURNED = {">": "<", r"\ge": r"\le", r"\geq": r"\leq"}
#: A longer definition is spelt out only once in a section.
_SHORT = 16


def formulas(members: Iterable[Math]) -> Text:
    return joined(inline(formula.latex, formula.plain) for formula in ranges(list(dict.fromkeys(members))))


def ranges(conditions: Sequence[Math]) -> list[Math]:
    """A lower bound and an upper bound that follow each other become one: 1 <= k <= L."""
    merged: list[Math] = []
    for condition in conditions:
        low, high = (_BOUND.fullmatch(c.latex) for c in (merged[-1], condition)) if merged else (None, None)
        if low and high and high["sign"] not in _TURNED:
            least, sign, middle = low.groups()[:: -1 if low["sign"] in _TURNED else 1]
            if middle == high["left"] and re.search("[a-zA-Z]", middle):
                both = f"{least} {_TURNED.get(sign, sign)} {condition.latex}"
                merged[-1] = Math(f"{merged[-1].plain}, {condition.plain}", both)
                continue
        merged.append(condition)
    return list({condition.latex: condition for condition in merged}.values())


def is_limit(setting: Math) -> bool:
    return re.fullmatch(r"[^=]+ -> [^=]+", setting.plain) is not None


class Definitions:
    """The latest meaning of each name in a section, so that a long one need not be repeated."""

    def __init__(self) -> None:
        self._latest: dict[str, Math] = {}

    def told(self, setting: Iterable[Math]) -> Text:
        new, known = [], []
        for formula in dict.fromkeys(setting):
            name, equals, _ = formula.latex.partition(" = ")
            is_long = equals and width(formula.latex) > _SHORT and display.is_balanced(name) and "+" not in name
            if is_long and self._latest.get(name) == formula:
                known.append(Span("math", name))
                continue
            self._latest[name] = formula
            new.append(formula)
        return joined([text(joined(known), " as before") if known else (), formulas(new)])
