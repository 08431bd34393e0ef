r"""What is drawn around a part of a formula and leaves its value alone, such as \underbrace and its label."""

from __future__ import annotations

import re

_DECORATION = re.compile(r"\\(?:(?P<brace>(?:over|under)brace(?:ket)?|(?:over|under)bracket)|[bx]?cancel)(?![a-zA-Z])")
_SCRIPT = re.compile(r"\s*(?:\\limits\s*)?[_^]")
_COMMAND = re.compile(r"\s*(\\(?:text[a-z]*|math[a-z]*|mbox|substack)(?![a-zA-Z])|)\s*(\\[a-zA-Z]+|\\.|[^\s\\])")
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)


def undecorated(source: str) -> str:
    """The text with spaces in their place, so that all else stays where it was."""
    signs = list(source) if "brac" in source or "cancel" in source else []
    closings = _closings(source) if signs else {}
    for found in _DECORATION.finditer(source):
        signs[found.start() : found.end()] = " " * len(found[0])
        script = _SCRIPT.match(source, _argument_end(source, found.end(), closings)) if found["brace"] else None
        if script:
            end = _argument_end(source, script.end(), closings)
            signs[script.start() : end] = " " * (end - script.start())
    return "".join(signs) or source


def _argument_end(source: str, start: int, closings: dict[int, int]) -> int:
    found = _COMMAND.match(source, start)
    return closings.get(found.start(2), found.end()) if found else start


def _closings(source: str) -> dict[int, int]:
    """For each opening brace, the place after its closing one."""
    found, waiting = {}, []
    for brace in _BRACE.finditer(source):
        if brace[0] == "{":
            waiting.append(brace.start())
        elif brace[0] == "}" and waiting:
            found[waiting.pop()] = brace.end()
    return found
