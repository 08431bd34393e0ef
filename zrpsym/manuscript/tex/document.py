"""A manuscript: its title, and its headings, formulas and `% zrpsym:` comments in reading order."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex import displays
from zrpsym.manuscript.tex.chains import Chain, chains
from zrpsym.manuscript.tex.commands import expander
from zrpsym.manuscript.tex.displays import Row
from zrpsym.manuscript.tex.environments import FLOATS, is_display
from zrpsym.manuscript.tex.project import Project
from zrpsym.manuscript.tex.prose import Prose, Sentence
from zrpsym.manuscript.tex.tokens import REPORTS, Comment, Place, Token, Unread, plain_text, spelled
from zrpsym.syntax.alphabet import GREEK, words

_LEVELS = {r"\chapter": 0, r"\section": 1, r"\subsection": 2, r"\subsubsection": 3}
_INLINE = {"$": "$", r"\(": r"\)"}
_REFERENCES = words(r"\ref \eqref \refeq \noeqref \cref \Cref \autoref \pageref")
_ONLY_IN_MATHS = words(r"\frac \sum \int \prod \sqrt \partial \left \lim \cdot").union("\\" + name for name in GREEK)
_LEAD_WORDS = 30


@dataclass
class Heading:
    level: int
    number: str | None
    title: str
    place: Place
    labels: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Maths:
    """A display, or a formula in the running text."""

    rows: tuple[Row, ...]
    chains: tuple[Chain, ...]
    inline: bool
    sentence: Sentence
    span: range  # the words of its sentence that lead up to it, since the last display
    is_aside: bool = False  # it stands in a figure or a table
    labels: tuple[str, ...] = ()  # of the `subequations` around it
    notes: list[Comment] = field(default_factory=list)  # those on the lines that begin and end it

    @property
    def lead(self) -> str:
        return " ".join(self.sentence.words[at] for at in self.span[-_LEAD_WORDS:])

    @property
    def remarks(self) -> list[str]:
        """The phrases that a display has between its lines."""
        texts = (text for row in self.rows for text in re.findall(r"\\text\s*\{([^{}]*)\}", spelled(row.tokens)))
        return [text for text in texts if len(text.split()) > 3]

    @property
    def trail(self) -> str:
        return " ".join(self.sentence.words[self.span.stop + 1 : self.span.stop + _LEAD_WORDS])


@dataclass
class Manuscript:
    title: str = ""
    items: list[Heading | Comment | Maths | Unread] = field(default_factory=list)
    sentences: list[Sentence] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        """The numbered equations."""
        displayed = (item for item in self.items if isinstance(item, Maths))
        return [row for item in displayed for row in item.rows if row.number is not None]


def read_manuscript(path: str | os.PathLike[str], root: str | os.PathLike[str] | None = None) -> Manuscript:
    """Like LaTeX, this takes a second run where the numbers depend on what is referred to."""
    referred: set[str] = set()
    for _ in range(2):
        reader = _Reader(Project(Path(path), None if root is None else Path(root)), referred)
        try:
            manuscript = reader.read()
        except RecursionError:
            raise ZrpsymError(f"{reader.tex.stream.place}: macros are nested too deeply") from None
        if not reader.numbers_only_referred:
            break
    _resolve_references(manuscript)
    return manuscript


def _resolve_references(manuscript: Manuscript) -> None:
    rows = manuscript.rows
    labelled: list[Row | Heading] = [*rows, *(item for item in manuscript.items if isinstance(item, Heading))]
    known = {label: item for item in labelled for label in item.labels}

    def number(found: re.Match[str]) -> str:
        text = known[found[2]].number if found[2] in known else None
        return f"({text or '??'})" if found[1] else text or "??"

    for row in rows:
        row.number = re.sub(r"\\(eq)?ref\{([^{}]*)\}", number, row.number or "")[:200]


class _Reader:
    def __init__(self, project: Project, referred: set[str]) -> None:
        self.tex, self.prose = expander(project), Prose()
        self.manuscript = Manuscript(sentences=self.prose.sentences, files=project.read)
        self.numbers_only_referred = False
        self._referred, self._shows_all = referred, True
        self._labels: list[str] = []  # those of what a \label here would refer to
        self._environments: list[tuple[Token, list[str]]] = []
        self._fresh: list[Comment] = []  # with nothing typeset since
        self._ended: tuple[Place, Maths] | None = None  # the last display
        self._reported: object = None  # the environment or paragraph in which stray mathematics was last found

    def read(self) -> Manuscript:
        while (token := self.tex.next()) and not (token.kind == "end" and token.text == "document"):
            if token.kind not in ("note", "space", "par") and token.text not in _LEVELS:
                self._fresh = []
            if token.kind == "text":
                self._text(token)
            elif token.kind == "space":
                self.prose.space()
            elif token.kind == "par":
                self.prose.end_sentence(new_paragraph=True)
            elif token.kind == "note":
                self._comment(Comment(token.text, token.place))
            elif token.kind in REPORTS:
                self.manuscript.items.append(Unread(token.text, token.place, token.kind == "missing"))
            elif token.kind in ("begin", "end"):
                self._environment(token)
            else:
                self._command(token)
        return self.manuscript

    def _text(self, token: Token) -> None:
        self.prose.add(token.text.replace("~", " "))
        is_relation = token.text == "=" and self._environments and _may_be_maths(self._environments[-1][0].text)
        if "^" in token.text or is_relation:
            self._stray(token)

    def _stray(self, token: Token) -> None:
        """TeX would refuse this in text, so something that is not known here has begun a formula."""
        opening = self._environments[-1][0] if self._environments else None
        opening = opening if opening and _may_be_maths(opening.text) else None
        is_aside = self._within(*FLOATS, "thebibliography") or self.tex.in_preamble
        if (where := opening or self.prose.sentence.paragraph) != self._reported and not is_aside:
            self._reported = where
            what = f"the environment {opening.text}" if opening else "a command that is not known"
            reason = f"{what} seems to hold mathematics, and cannot be followed; later numbers may be off too"
            self.manuscript.items.append(Unread(reason, (opening or token).place))

    def _within(self, *names: str) -> bool:
        return any(opening.text.startswith(names) for opening, _ in self._environments)

    def _comment(self, comment: Comment) -> None:
        if self._ended and self._ended[0] == comment.place:
            self._ended[1].notes.append(comment)
        else:
            self.manuscript.items.append(comment)
            self._fresh.append(comment)

    def _environment(self, token: Token) -> None:
        if token.kind == "begin" and is_display(token.text):
            self._display(token)
        elif token.kind == "begin":
            self._environments.append((token, self._labels))
            self._labels = []
        elif self._environments and not is_display(token.text):
            self._labels = self._environments.pop()[1]

    def _command(self, token: Token) -> None:
        tex = self.tex
        if token.text == "$" and (following := tex.stream.next()):
            if following.text == "$":
                token = token._replace(text="$$")
            else:
                tex.stream.push([following])
        if token.text in displays.DELIMITERS:
            self._display(token)
        elif token.text in _INLINE:
            self._inline(token)
        elif token.text in _LEVELS:
            self._heading(token)
        elif token.text in _ONLY_IN_MATHS:
            self._stray(token)
        elif token.text == r"\label":
            self._labels.append(tex.text())
        elif token.text in _REFERENCES:
            tex.stream.take("*")
            labels = [label.strip() for label in tex.text().split(",")]
            self.prose.sentence.cited += labels
            self._referred.update(labels if "eq" in token.text else ())
        elif token.text == r"\mathtoolsset" and (found := re.search(r"showonlyrefs\s*(=\s*false)?", tex.text())):
            self._shows_all, self.numbers_only_referred = bool(found[1]), True
        elif token.text == r"\title":
            tex.stream.optional()
            self.manuscript.title = plain_text(tex.expanded(tex.stream.argument()))
        elif token.text == "\\\\":
            tex.stream.optional()

    def _heading(self, token: Token) -> None:
        tex, counter, level = self.tex, token.text[1:], _LEVELS[token.text]
        for comment in self._fresh:
            comment.heads_section = True
        number, is_counted = None, level or tex.meaning(r"\if@mainmatter") == r"\iftrue"
        if not tex.stream.take("*") and is_counted and level <= tex.counters.values["secnumdepth"]:
            tex.counters.step(counter)
            number = displays.printed(tex, counter)
        tex.stream.optional()
        title = tex.stream.argument()
        heading = Heading(level, number, plain_text(title), token.place)
        self.manuscript.items.append(heading)
        self._labels = heading.labels
        self.prose.end_sentence(new_paragraph=True)
        opening, closing = (Token("mark", brace, token.place) for brace in "{}")
        tex.stream.push([opening, *title, Token("text", ".", token.place), closing, Token("space", " ", token.place)])

    def _display(self, opening: Token) -> None:
        self.tex.in_maths = True
        self.tex.begin_group()
        rows = displays.read_rows(self.tex, opening, None if self._shows_all else self._referred)
        self.tex.end_group()
        self.tex.in_maths = False
        for row in rows:
            self._referred.update(re.findall(r"\\eqref\{([^{}]*)\}", spelled(row.tokens)))
        maths = self._add(rows, chains(rows, one_formula=opening.text.startswith(("multline", "dmath"))), inline=False)
        is_alone_on_line = len(rows) < 2 or rows[1].place != opening.place
        if rows[0].notes and rows[0].notes[0].place == opening.place and is_alone_on_line:
            maths.notes.append(rows[0].notes.pop(0))
        self._ended = self.tex.stream.place, maths

    def _inline(self, opening: Token) -> None:
        self.tex.in_maths = True
        self.tex.begin_group()
        row, depth = Row(opening.place), 0
        while (token := self.tex.next()) and (depth > 0 or token.text != _INLINE[opening.text]):
            if token.kind == "par" or token.text == r"\[" or (token.kind == "begin" and is_display(token.text)):
                self.tex.stream.push([token])  # a stray $ ends here, and costs nothing further on
                row.tokens = []
                break
            depth += (token.text == "{") - (token.text == "}")
            row.notes += [Comment(token.text, token.place)] * (token.kind == "note")
            row.doubt = token.text if token.kind in REPORTS else row.doubt
            row.tokens.append(token)
        self.tex.end_group()
        self.tex.in_maths = False
        self._add([row], chains([row]), inline=True)

    def _add(self, rows: list[Row], found: list[Chain], inline: bool) -> Maths:
        sentence, labels = self.prose.sentence, self._labels if self._within("@subequations") else []
        span = range(self.prose.start, len(sentence.words))
        maths = Maths(tuple(rows), tuple(found), inline, sentence, span, self._within(*FLOATS), tuple(labels))
        self.manuscript.items.append(maths)
        self.prose.formula(inline)
        if not inline and spelled(rows[-1].tokens).rstrip("\\,;! ").endswith("."):
            self.prose.end_sentence()
        return maths


def _may_be_maths(environment: str) -> bool:
    return not environment.startswith(
        ("document", "@", "tab", "item", "enum", "center", "abstract", "proof", "algo", "ref")
    )
