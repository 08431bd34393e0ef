"""A worked expression on the terminal."""

from __future__ import annotations

import re
import textwrap

from zrpsym.cli.terminal import say
from zrpsym.deriving.record import Working
from zrpsym.deriving.showing import shown
from zrpsym.process.working import LIKEWISE
from zrpsym.syntax.writer import plain

_WIDTH = 100
_ACCENT = re.compile(r"\\(hat|tilde) ?\{?(\w)\}?")
_FRACTION = re.compile(r"\\frac\{([^{}]*)\}\{([^{}]*)\}")
_RESPELT = {
    r"\cdots": "...",
    r"\mathrm{e}": "e",
    "^*": "_star",
    r"\pm ": "±",
    r"\partial ": "d",
    r"\, ": "",
    r"\to": "->",
    "\\": "",
}


def print_working(working: Working) -> None:
    number = 0
    for step in working.steps:
        if step.sentence != LIKEWISE:
            number += 1
            say(textwrap.fill(_spoken(step.sentence), _WIDTH, initial_indent=f"{number:2}. ", subsequent_indent="    "))
        if step != working.result:
            say(f"      {step.plain}" + f"   [{step.verdict}]" * (step.verdict != "proved"))
    if working.result is None:
        say(f"no closed form: {shown(working.expression)}", "yellow", bold=True)
        say(f"  reason: {working.reason}")
        return
    say(f"proved: {working.plain}", "green", bold=True)
    for n, equation in enumerate(working.where):
        say(("         " if n else "  where: ") + plain(equation))
    if working.error:
        say(f"  error: {working.error}")
    if working.conditions:
        say(f"  conditions: {', '.join(working.conditions)}")


def _spoken(sentence: str) -> str:
    """With the mathematics spelt as in the equations."""

    def spelt(found: re.Match[str]) -> str:
        formula = _ACCENT.sub(r"\2_\1", re.sub(r"\\(left|right)\b", "", found[1]))
        formula = _FRACTION.sub(lambda parts: "/".join(p if p.isalnum() else f"({p})" for p in parts.groups()), formula)
        for old, new in _RESPELT.items():
            formula = formula.replace(old, new)
        return re.sub(r"\^\{([^{}]*)\}", r"^(\1)", formula)

    return re.sub(r"\$([^$]+)\$", spelt, sentence)
