"""The syntax of `% zrpsym:` comments."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.meaning import KEYS, SWITCHES, TREATMENTS, Directive, directive
from zrpsym.manuscript.tex.tokens import Place

_SCOPE = re.compile(r"(document|section|equation)\b\s*:?\s*")
_NEXT = re.compile(rf";\s*(?=(?:{'|'.join(KEYS)})\b)")
_KEY = re.compile(r"([^\s:=]*)\s*[:=]?\s*(.*)", re.DOTALL)
_ALIAS = re.compile(r"\s+as\s+|->|\\to\b|:=|=")
_NAME = re.compile(r"\\?\w+(\(\w+\))?")
_SHORT = {"symbol": "symbols", "function": "functions", "expected": "expect", "erratum": "expect"}
#: Keys that are about one equation, unless the comment names a wider scope.
_OF_ONE_EQUATION = (*SWITCHES, "limit", "scale", "signs", "note")


def read_comment(text: str, place: Place) -> list[tuple[str, Directive]]:
    """Each directive with its scope: "document", "section", "equation", or "" for as far as its place suggests."""
    named = _SCOPE.match(text)
    found = []
    for part in _NEXT.split(text[named.end() if named else 0 :]):
        key, rest = _KEY.fullmatch(part.strip()).groups()  # type: ignore[union-attr]
        key = _SHORT.get(key.lower(), key.lower())
        made = directive(key, _value(key, rest.rstrip("; "), place), str(place), Path(place.file).parent)
        is_local = made.is_treatment or key in _OF_ONE_EQUATION
        found.append((named[1] if named else "equation" if is_local else "", made))
    return found


def _value(key: str, text: str, place: Place) -> Any:
    if key in (*TREATMENTS, *SWITCHES) and text in ("", "on", "true", "off", "false"):
        return text not in ("off", "false")
    if key in KEYS and not text:
        raise ZrpsymError(f"{place}: {key} needs a value")
    if key == "define" and _NAME.fullmatch(text):
        raise ZrpsymError(f"{place}: write `define` alone before the equation, or `define name := formula`")
    if key != "alias":
        return text
    pairs = [[name.strip() for name in _ALIAS.split(pair)] for pair in re.split(r"[,;](?![^{]*\})", text)]
    if any(len(pair) != 2 or not pair[0] for pair in pairs):
        raise ZrpsymError(f"{place}: an alias is written like `alias N = L`")
    return {pair[0]: pair[1] for pair in pairs}
