"""The tokens of one file of TeX, each with its place."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

#: "mark" is one of { } [ ] ( ) $ & #; "note" is a `% zrpsym:` comment; "par" is a blank line. The text of "missing"
#: (a file), "unread" (something that may hold mathematics) and "doubt" (a part of a formula) says what is amiss.
Kind = Literal["text", "space", "par", "mark", "command", "note", "begin", "end", "missing", "unread", "doubt"]
REPORTS = ("missing", "unread", "doubt")

_BLANKS = r"[^\S\n]*(?:\n[^\S\n]*+(?!\n))?"
_TOKEN = r"""(?x) (?P<par>[^\S\n]*\n[^\S\n]*\n\s*) | (?P<space>\s+) | (?P<mark>[][(){}$&\#])
    | (?P<text>[^][(){}$&\#\\%\s]{1,40}) | %(?P<comment>.*)(?:\n[^\S\n]*+(?!\n))?
    | (?P<command>\\[LETTERS]+)BLANKS | (?P<sign>\\(?s:.)?)""".replace("BLANKS", _BLANKS)
_TOKENS = {at: re.compile(_TOKEN.replace("LETTERS", "A-Za-z" + "@" * at)) for at in (False, True)}
_NOTE = re.compile(r"[%\s]*zrpsym\s*:(.*)", re.IGNORECASE)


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
    """A part of the manuscript that may hold mathematics, and that could not be followed."""

    reason: str
    place: Place
    is_file: bool = False


def spelled(tokens: Iterable[Token]) -> str:
    """The tokens as LaTeX source again."""
    parts: list[str] = []
    after_name = False
    for token in tokens:
        if token.kind == "note" or token.kind in REPORTS:
            continue
        text = f"\\{token.kind}{{{token.text}}}" if token.kind in ("begin", "end") else token.text
        parts.append(" " + text if after_name and text[:1].isalnum() else text)
        after_name = token.kind == "command" and text[-1].isalpha()
    return "".join(parts).strip()


def plain_text(tokens: Iterable[Token]) -> str:
    """The words of a title, without markup."""
    words = (" " if token.text in ("\\\\", "\\ ") else spelled([token]) or " " for token in tokens)
    kept = (word.replace("~", " ") for word in words if word not in "{}$" and not word.startswith("\\"))
    return " ".join("".join(kept).split())


class Source:
    """One file. Runs of plain text are passed on whole. `lines` has the line in the file of each line of the text."""

    def __init__(self, path: Path, text: str, lines: Sequence[int] = ()) -> None:
        self.path, self.text, self._lines = path, text, lines
        self.at_is_letter = path.suffix in (".sty", ".cls")
        self.folder: Path | None = None  # the one that \import has named for the files that this one includes
        self._at = self._line = 0
        self.place = Place(str(path), lines[0] if lines else 1)

    def next(self) -> Token | None:
        while found := _TOKENS[self.at_is_letter].match(self.text, self._at):
            place, kind = self.place, found.lastgroup or ""
            self._move(found.end())
            if kind in ("space", "par"):
                return Token("par" if kind == "par" else "space", " ", place)
            if kind in ("command", "sign"):
                return Token("command", found[kind] if found[kind][1:].strip() else "\\ ", place)
            if kind != "comment":
                return Token("mark" if kind == "mark" else "text", found[kind], place)
            if note := _NOTE.match(found[kind]):
                return Token("note", note[1].strip(), place)
            if self.text.startswith("\n", self._at) and not self.text.startswith("\n", self._at + 1):
                return Token("par", " ", place)
        return None

    def tokens(self) -> list[Token]:
        return list(iter(self.next, None))

    def skip_past(self, end: re.Pattern[str]) -> bool:
        """Pass over verbatim text."""
        found = end.search(self.text, self._at)
        self._move(found.end() if found else len(self.text))
        return bool(found)

    def end_after_line(self) -> None:
        if not self.text[: self._at].rstrip(" \t").endswith("\n"):
            self.text = self.text[: self._at] + self.text[self._at :].partition("\n")[0]
        else:
            self.text = self.text[: self._at]

    def _move(self, position: int) -> None:
        if count := self.text.count("\n", self._at, position):
            self._line += count
            line = self._lines[min(self._line, len(self._lines) - 1)] if self._lines else self._line + 1
            self.place = Place(self.place.file, line)
        self._at = position
