"""TeX's conditionals. Where a test cannot be worked out here, its first branch is read."""

from __future__ import annotations

import operator
import re
from collections.abc import Mapping

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.tokens import Stream, Token, spelled
from zrpsym.syntax.alphabet import words

_PRIMITIVES = words(r"\if \iftrue \iffalse \ifx \ifnum \ifdim \ifodd \ifcase \ifcat \ifdefined \ifcsname \ifpdf")
_PRIMITIVES |= words(r"\ifmmode \ifhmode \ifvmode")
_COMPARISON = re.compile(r"(-?[0-9]{1,9})([<=>])(-?[0-9]{1,9})")
_ORDERS = {"<": operator.lt, "=": operator.eq, ">": operator.gt}


class Conditionals:
    def __init__(self, stream: Stream, meanings: Mapping[str, Macro | str]) -> None:
        self._stream, self._meanings = stream, meanings
        self._switches: dict[str, bool] = {}  # those of \newif, by their name without "if"
        self._open = 0

    def follow(self, token: Token, in_maths: bool) -> bool:
        """Act on the command if it belongs to a conditional, and say whether it did."""
        name = token.text
        setter = re.fullmatch(r"\\(.+)(true|false)", name) if name.endswith("e") else None
        if name == r"\newif":
            self._switches[spelled(self._stream.argument())[3:]] = False
        elif self._is_test(name):
            if self._holds(name, in_maths) or self._skip(token, r"\else"):
                self._open += 1
        elif setter and setter[1] in self._switches:
            self._switches[setter[1]] = setter[2] == "true"
        elif name in (r"\else", r"\or", r"\fi"):
            if self._open and name != r"\fi":
                self._skip(token, r"\fi")
            self._open = max(0, self._open - 1)
        else:
            return False
        return True

    def _is_test(self, name: str) -> bool:
        return name in _PRIMITIVES or (name.startswith(r"\if") and name[3:] in self._switches)

    def _holds(self, name: str, in_maths: bool) -> bool:
        if name == r"\ifx":
            return self._next_meaning() == self._next_meaning()
        if name == r"\ifdefined":
            return self._next_meaning() is not None
        if name in (r"\if", r"\ifnum"):
            return self._compare(name)
        known = {"false": False, "mmode": in_maths, **self._switches}
        return known.get(name[3:], True)

    def _next_meaning(self) -> str | None:
        name = spelled(self._stream.argument())
        meaning = self._meanings.get(name, name)
        if isinstance(meaning, Macro):
            return spelled(meaning.body)
        return None if meaning == name and name.startswith("\\") else meaning

    def _compare(self, name: str) -> bool:
        if name == r"\if":  # as in \if0 ... \fi, and \if1\blind
            return self._next_meaning() == self._next_meaning()
        text = ""
        while not (found := _COMPARISON.fullmatch(text)) and len(text) < 30:
            if not (part := self._next_meaning()):
                return True
            text += part
        while found and (digit := self._stream.single()):
            if not (longer := _COMPARISON.fullmatch(found.group() + digit.text)):
                self._stream.push([digit])
                break
            found = longer
        return not found or bool(_ORDERS[found[2]](int(found[1]), int(found[3])))

    def _skip(self, start: Token, stop: str) -> bool:
        """Pass over a branch, up to `stop` or \\fi. True if another branch follows."""
        depth = 0
        while token := self._stream.next():
            meaning = self._meanings.get(token.text, token.text)
            if token.kind != "command" or isinstance(meaning, Macro):
                continue
            if not depth and meaning in (stop, r"\fi"):
                return meaning != r"\fi"
            depth += self._is_test(meaning) - (meaning == r"\fi")
        raise ZrpsymError(f"{start.place}: {start.text} has no \\fi")
