"""The pieces that a text is cut into."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.syntax.alphabet import BRACKETS

_PAIRS = BRACKETS | {r"\langle": r"\rangle"}


class Token(NamedTuple):
    r"""`kind` is "number", "name", "keyword", "end", or "sign" for all else: `+`, `(`, `\frac`, `\hat`, `\langle`."""

    kind: str
    text: str
    start: int
    end: int
    #: For a name: "upright", "command" (as \alpha), or the run of letters that it was cut from.
    #: For a delimiter: "left" or "right", if the text says which.
    style: str = ""


def closings(tokens: list[Token], angles: bool = False) -> dict[int, int]:
    """Where each opener is closed. Each kind pairs up on its own, whatever stands between."""
    found: dict[int, int] = {}
    waiting: dict[str, list[int]] = {}
    pairs = _PAIRS if angles else BRACKETS
    for at, token in enumerate(tokens):
        if closer := pairs.get(token.text) or (token.text.startswith(r"\begin{") and r"\end" + token.text[6:]):
            waiting.setdefault(closer, []).append(at)
        elif waiting.get(token.text):
            found[waiting[token.text].pop()] = at
    return found
