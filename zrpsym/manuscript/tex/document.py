"""A manuscript: its title, and its headings, formulas and `% zrpsym:` comments in reading order."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex import displays
from zrpsym.manuscript.tex.chains import Chain, chains
from zrpsym.manuscript.tex.displays import Row
from zrpsym.manuscript.tex.expander import Expander, plain_text
from zrpsym.manuscript.tex.tokens import Comment, Place, Token, Unread

_LEVELS = {r"\chapter": 0, r"\section": 1, r"\subsection": 2, r"\subsubsection": 3}
_INLINE = {"$": "$", r"\(": r"\)"}
_LEAD_WORDS = 14
_ABBREVIATION = re.compile(r"\b(Eqs?|Refs?|Figs?|Sec|cf|i\.e|e\.g)\.$")


@dataclass
class Heading:
    level: int
    number: str | None
    title: str
    place: Place
    labels: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Maths:
    """A display, or a formula in the running text. `lead` is the end of the sentence that leads up to it."""

    rows: tuple[Row, ...]
    chains: tuple[Chain, ...]
    inline: bool
    paragraph: int
    sentence: int
    lead: str
    labels: tuple[str, ...] = ()  # of the `subequations` around it
    notes: list[Comment] = field(default_factory=list)  # those on the lines that begin and end it


@dataclass
class Manuscript:
    title: str = ""
    items: list[Heading | Comment | Maths | Unread] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        """The numbered equations."""
        displayed = (item for item in self.items if isinstance(item, Maths))
        return [row for item in displayed for row in item.rows if row.number is not None]


def read_manuscript(path: str | os.PathLike[str]) -> Manuscript:
    reader = _Reader(Expander(Path(path)))
    try:
        return reader.read()
    except RecursionError:
        raise ZrpsymError(f"{reader.expander.stream.place}: macros are nested too deeply") from None


class _Reader:
    def __init__(self, expander: Expander) -> None:
        self.expander, self.manuscript = expander, Manuscript()
        self._paragraph, self._sentence, self._words = 0, 0, list[str]()
        self._labels: list[str] = []  # those of what a \label here would refer to
        self._environments: list[tuple[str, list[str]]] = []
        self._parent: list[str] | None = None
        self._fresh: list[Comment] = []  # with nothing typeset since
        self._ended: tuple[Place, Maths] | None = None  # the last display

    def read(self) -> Manuscript:
        while (token := self.expander.next()) and not (token.kind == "end" and token.text == "document"):
            if token.kind not in ("note", "space", "par") and token.text not in _LEVELS:
                self._fresh = []
            if token.kind == "text":
                self._word(token.text)
            elif token.kind == "par":
                self._paragraph += 1
                self._end_sentence()
            elif token.kind == "note":
                self._comment(Comment(token.text, token.place))
            elif token.kind == "unread":
                self.manuscript.items.append(Unread(token.text, token.place))
            elif token.kind in ("begin", "end"):
                self._environment(token)
            elif token.kind != "space":
                self._command(token)
        return self.manuscript

    def _word(self, word: str) -> None:
        if not self._words and word[0].isupper():  # after a display, with or without its full stop
            self._end_sentence()
        self._words = [*self._words[-_LEAD_WORDS:], word]
        if word.endswith(".") and not _ABBREVIATION.search(word):
            self._end_sentence()

    def _end_sentence(self) -> None:
        self._sentence, self._words = self._sentence + 1, []

    def _comment(self, comment: Comment) -> None:
        if self._ended and self._ended[0] == comment.place:
            self._ended[1].notes.append(comment)
        else:
            self.manuscript.items.append(comment)
            self._fresh.append(comment)

    def _environment(self, token: Token) -> None:
        if token.kind == "begin" and displays.is_display(token.text):
            self._display(token)
        elif token.kind == "begin":
            self._environments.append((token.text, self._labels))
            self._labels = []
            self._parent = self._labels if token.text == "@subequations" else self._parent
        elif self._environments:
            name, self._labels = self._environments.pop()
            self._parent = None if name == "@subequations" else self._parent

    def _command(self, token: Token) -> None:
        stream = self.expander.stream
        if token.text == "$" and (following := stream.next()):
            if following.text == "$":
                token = token._replace(text="$$")
            else:
                stream.push([following])
        if token.text in displays.DELIMITERS:
            self._display(token)
        elif token.text in _INLINE:
            self._inline(token)
        elif token.text in _LEVELS:
            self._heading(token)
        elif token.text == r"\label":
            self._labels.append(self.expander.text())
        elif token.text == r"\title":
            stream.optional()
            self.manuscript.title = plain_text(self.expander.expanded(stream.argument()))
        elif token.text == "\\\\":
            stream.optional()

    def _heading(self, token: Token) -> None:
        expander, counter, level = self.expander, token.text[1:], _LEVELS[token.text]
        for comment in self._fresh:
            comment.heads_section = True
        number = None
        if not expander.stream.take("*") and level <= expander.counters.values["secnumdepth"]:
            expander.counters.step(counter)
            number = expander.printed(counter)
        expander.stream.optional()
        title = expander.stream.argument()
        heading = Heading(level, number, plain_text(title), token.place)
        self.manuscript.items.append(heading)
        self._labels, self._paragraph = heading.labels, self._paragraph + 1
        self._end_sentence()
        opening, closing = (Token("mark", brace, token.place) for brace in "{}")
        expander.stream.push([opening, *title, Token("text", ".", token.place), closing])

    def _display(self, opening: Token) -> None:
        self.expander.in_maths = True
        rows = displays.read_rows(self.expander, opening)
        self.expander.in_maths = False
        maths = self._add(rows, chains(rows, one_formula=opening.text.startswith(("multline", "dmath"))), inline=False)
        if (
            rows[0].notes
            and rows[0].notes[0].place == opening.place
            and (len(rows) < 2 or rows[1].place != opening.place)
        ):
            maths.notes.append(rows[0].notes.pop(0))
        self._ended = self.expander.stream.place, maths

    def _inline(self, opening: Token) -> None:
        self.expander.in_maths = True
        row, depth = Row(opening.place), 0
        while (token := self.expander.next()) and (depth > 0 or token.text != _INLINE[opening.text]):
            if token.kind == "par" or (token.kind == "begin" and displays.is_display(token.text)):
                self.expander.stream.push([token])  # a stray $ ends here, and costs nothing further on
                row.tokens = []
                break
            depth += (token.text == "{") - (token.text == "}")
            row.notes += [Comment(token.text, token.place)] * (token.kind == "note")
            row.tokens.append(token)
        self.expander.in_maths = False
        self._add([row], chains([row]), inline=True)

    def _add(self, rows: list[Row], found: list[Chain], inline: bool) -> Maths:
        lead, labels = " ".join(self._words), tuple(self._parent or ())
        maths = Maths(tuple(rows), tuple(found), inline, self._paragraph, self._sentence, lead, labels)
        self.manuscript.items.append(maths)
        self._words = self._words if inline else []
        return maths
