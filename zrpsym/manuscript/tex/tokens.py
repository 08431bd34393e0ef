"""The tokens of a manuscript, from its main file and from the files that it includes."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from pylatexenc.latexwalker import LatexWalker, LatexWalkerEndOfStream
from pylatexenc.macrospec import LatexContextDb

from zrpsym import limits
from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.files import read_text

#: "mark" is one of { } [ ] ( ) $ & #; "note" is a `% zrpsym:` comment; "par" is a blank line.
Kind = Literal["text", "space", "par", "mark", "command", "note", "begin", "end", "unread"]

_PLAIN = re.compile(
    r"(?P<par>\s*\n[^\S\n]*\n\s*)|(?P<space>\s+)|(?P<mark>[][(){}$&#])|(?P<text>[^][(){}$&#\\%\s]{1,40})"
)
_NOTE = re.compile(r"[%\s]*zrpsym\s*:(.*)", re.IGNORECASE)
_INTERNAL_NAME = re.compile(r"[A-Za-z@]+")
_VERBATIM_ARGUMENT = re.compile(r"\*?(?:\{[^}\n]{0,999}\}|([^\s{]).{0,999}?\1)|")
_REFILL = 50  # characters of expansion that each character of the source pays for


class Place(NamedTuple):
    file: str
    line: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Token(NamedTuple):
    kind: Kind
    text: str
    place: Place


@dataclass
class Comment:
    """What follows `% zrpsym:`."""

    text: str
    place: Place
    heads_section: bool = False  # a heading comes right after it


class Unread(NamedTuple):
    """A file that the manuscript includes, and that could not be read."""

    reason: str
    place: Place


def spelled(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX source again."""
    parts: list[str] = []
    after_name = False
    for token in tokens:
        if token.kind in ("note", "unread"):
            continue
        text = f"\\{token.kind}{{{token.text}}}" if token.kind in ("begin", "end") else token.text
        parts.append(" " + text if after_name and text[:1].isalnum() else text)
        after_name = token.kind == "command" and text[-1].isalpha()
    return "".join(parts).strip()


class Source:
    """One file. Commands and comments come from pylatexenc; runs of plain text are passed on whole, for speed."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        self.path, self.text = path, read_text(path) if text is None else text
        self.place, self.at_is_letter, self._at = Place(str(path), 1), path.suffix == ".sty", 0
        self._walker = LatexWalker(self.text, latex_context=LatexContextDb())

    def next(self) -> Token | None:
        while self._at < len(self.text):
            place = self.place
            if plain := _PLAIN.match(self.text, self._at):
                self._move(plain.end())
                kind: Kind = plain.lastgroup  # type: ignore[assignment]
                return Token(kind, " " if kind in ("space", "par") else plain.group(), place)
            if token := self._command_or_comment(place):
                return token
        return None

    def tokens(self) -> list[Token]:
        return list(iter(self.next, None))

    def _command_or_comment(self, place: Place) -> Token | None:
        start = self._at
        try:
            found = self._walker.get_token(start, environments=False)
        except (LatexWalkerEndOfStream, IndexError):
            self._at = len(self.text)
            return None
        if found.tok == "comment":
            self._move(start + found.len)
            note = _NOTE.match(found.arg)
            return Token("note", note[1].strip(), place) if note else None
        name = _INTERNAL_NAME.match(self.text, start + 1)
        text = "\\" + found.arg if found.tok == "macro" else found.arg
        if name and self.at_is_letter and "@" in name.group():
            text = "\\" + name.group()
        elif name and not text.isascii():  # TeX ends a name at the first letter outside ASCII
            text = "\\" + name.group().partition("@")[0]
        self._move(start + max(len(text), found.len if name and text[1:] == found.arg else 0))
        return Token("command", "\\ " if text[1:].isspace() else text, place)

    def skip_past(self, end: re.Pattern[str]) -> bool:
        """Pass over verbatim text."""
        found = end.search(self.text, self._at)
        self._move(found.end() if found else len(self.text))
        return bool(found)

    def _move(self, position: int) -> None:
        if lines := self.text.count("\n", self._at, position):
            self.place = Place(self.place.file, self.place.line + lines)
        self._at = position


class Stream:
    """Tokens as they stand, with those that macros have put back in front."""

    def __init__(self, path: Path) -> None:
        self.folder = path.parent
        self.sources = [Source(path)]
        self.place = self.sources[0].place
        self._stack: list[Token | Source] = [self.sources[0]]
        self._expanded = self._files = 0

    def next(self) -> Token | None:
        while self._stack:
            top = self._stack[-1]
            if isinstance(top, Token):
                self._stack.pop()
                return top
            if token := top.next():
                self.place, self._expanded = token.place, max(0, self._expanded - _REFILL * len(token.text))
                return token
            self._stack.pop()
            self.sources.pop()
        return None

    def push(self, tokens: Sequence[Token]) -> None:
        self._stack.extend(reversed(tokens))

    def push_expansion(self, tokens: Sequence[Token], macro: Token) -> None:
        self.charge(len(macro.text) + sum(len(token.text) + 1 for token in tokens), macro)
        self.push(tokens)

    def charge(self, characters: int, macro: Token) -> None:
        self._expanded += characters
        if self._expanded > limits.MACRO_EXPANSION.most:
            raise LimitError(f"{macro.place}: {macro.text} is {limits.MACRO_EXPANSION.error()}")

    def single(self) -> Token | None:
        """The next token, with plain text taken one character at a time."""
        token = self.next()
        if token and token.kind == "text" and len(token.text) > 1:
            self._stack.append(token._replace(text=token.text[1:]))
            return token._replace(text=token.text[0])
        return token

    def take(self, text: str) -> bool:
        """Consume `text` if it comes next, after any spaces."""
        passed = []
        while (token := self.single()) and token.kind in ("space", "note"):
            passed.append(token)
        if token and token.text == text:
            self.push([note for note in passed if note.kind == "note"])
            return True
        self.push([*passed, token] if token else passed)
        return False

    def until(self, closer: str) -> list[Token]:
        """The tokens before the next `closer` that is outside braces."""
        start, depth = self.place, 0
        tokens: list[Token] = []
        while token := self.next():
            if token.text == closer and not depth:
                return tokens
            if token.kind == "mark":
                depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        raise ZrpsymError(f"{start}: the {closer} that should close this is missing")

    def argument(self) -> list[Token]:
        while (token := self.single()) and token.kind in ("space", "note"):
            pass
        if token and token.text == "}":
            self.push([token])
            return []
        return [] if token is None else self.until("}") if token.text == "{" else [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.take("[") else None

    def find(self, name: str, suffix: str) -> Path | None:
        """The file that a name stands for, as seen from the main file or else from the file that asks."""
        for folder in (self.folder, *(source.path.parent for source in self.sources[-1:])):
            for path in (folder / (name + suffix), folder / name):
                if os.path.isfile(path):
                    return path
        return None

    def is_inside(self, name: str, suffix: str) -> bool:
        """Whether the name leads to a place within the manuscript's folder, once links are followed."""
        path = self.find(name, suffix) or self.folder / name
        return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(self.folder))

    def include(self, path: Path, place: Place) -> None:
        if any(os.path.samefile(path, source.path) for source in self.sources):
            raise ZrpsymError(f"{place}: {path} includes itself")
        self._files += 1
        for limit, amount in ((limits.INCLUDE_DEPTH, len(self.sources)), (limits.INCLUDED_FILES, self._files)):
            if amount > limit.most:
                raise LimitError(f"{place}: {limit.error()}")
        self.sources.append(Source(path))
        self._stack.append(self.sources[-1])

    def skip_verbatim(self) -> None:
        """Pass over the argument of \\verb or \\url, in which % and $ are plain characters."""
        if self._stack and isinstance(source := self._stack[-1], Source):
            source.skip_past(_VERBATIM_ARGUMENT)

    def end_file(self) -> None:
        if self.sources:
            self.sources[-1].skip_past(re.compile(r"\Z"))
