"""The rows of a displayed formula, each with the number that LaTeX gives it."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.environments import NUMBERED_ROWS, is_display
from zrpsym.manuscript.tex.expander import Expander
from zrpsym.manuscript.tex.tokens import REPORTS, Comment, Place, Token, spelled

_WITH_COLUMNS = frozenset(["alignat", "xalignat", "xxalignat", "IEEEeqnarray"])
_LENGTH = re.compile(r"\[[-+ 0-9.,]*(pt|mm|cm|in|ex|em|bp|pc|\\jot|\\[a-z]*skip[a-z]*) ?\]")
_SIGNS = {r"\star": "⋆", r"\ast": "*", r"\dagger": "†", r"\dag": "†", r"\ddagger": "‡", r"\ddag": "‡", r"\prime": "'"}
_UNSEEN = re.compile(r"\\(text[a-z]*|math[a-z]*|mbox|rm|bf|it|emph|[,;! ()])|[{}$^]")
#: What opens a display, other than an environment, and what closes it.
DELIMITERS = {r"\[": r"\]", "$$": "$$"}


@dataclass
class Row:
    """What shares one number, or has none. A number may hold a \\ref{label}, until all labels are known."""

    place: Place
    tokens: list[Token] = field(default_factory=list)
    number: str | None = None
    labels: list[str] = field(default_factory=list)
    notes: list[Comment] = field(default_factory=list)
    counted: bool = True
    doubt: str = ""  # why it is not known what it prints


def printed(tex: Expander, counter: str) -> str:
    return _as_number(tex.expanded([Token("command", rf"\the{counter}", tex.stream.place)]))


def _as_number(tokens: list[Token]) -> str:
    parts = re.split(r"(\\(?:eq)?ref\{[^{}]*\})", re.sub(r"\\ref\*", r"\\ref", spelled(tokens)))
    for at, part in list(enumerate(parts))[::2]:
        signs = re.sub(r"\\[a-zA-Z]+ ?", lambda found: _SIGNS.get(found[0].strip(), found[0]), part)
        parts[at] = _UNSEEN.sub(lambda found: " " * (found[0] == "\\ "), signs).replace("~", " ")
    return " ".join("".join(parts).split())


def read_rows(tex: Expander, opening: Token, shown: Container[str] | None) -> list[Row]:
    """Read to the end of the display that `opening` begins. With `shown`, only rows with those labels are numbered."""
    stream, kind = tex.stream, opening.text.rstrip("*")
    numbered = opening.kind == "begin" and opening.text == kind not in ("displaymath", "xxalignat")
    if kind in _WITH_COLUMNS:
        stream.optional()
        stream.argument()
    left = tex.expanded(stream.argument()) if kind == "numcases" else []
    rows, depth = [Row(opening.place, counted=numbered)], 0
    for token in _body(tex, opening):
        if _is_markup(token, rows[-1], tex):
            continue
        depth += (token.kind == "begin" or token.text == "{") - (token.kind == "end" or token.text == "}")
        if token.text in ("\\\\", "&") and not depth and kind in NUMBERED_ROWS:  # each cell is a group
            tex.end_group()
            tex.begin_group()
        if token.text == "\\\\":
            _skip_spacing(tex)
        if token.text == "\\\\" and not depth and kind in NUMBERED_ROWS:
            _number(rows[-1], tex, shown)
            rows.append(Row(token.place, counted=numbered))
        elif token.kind == "note":
            ends_row = len(rows) > 1 and token.place == rows[-1].place and not spelled(rows[-1].tokens)
            rows[-2 if ends_row else -1].notes.append(Comment(token.text, token.place))
        elif token.kind in REPORTS:
            rows[-1].doubt = token.text
        else:
            rows[-1].tokens.append(token)
    _number(rows[-1], tex, shown)
    for row, following in pairwise(rows):
        if row.number is None and shown is None:  # its labels stand for the next number
            following.labels, row.labels = row.labels[-9:] + following.labels, []
    for row in rows if kind == "numcases" else ():
        row.tokens = _as_case(left, row)
    return rows


def _as_case(left: list[Token], row: Row) -> list[Token]:
    """A row of `numcases` as a formula of its own. What follows its & is text."""
    at = next((at for at, token in enumerate(row.tokens) if token.text == "&"), len(row.tokens))
    gap, box = (Token("command", text, row.place) for text in (r"\quad", r"\text"))
    opening, closing = (Token("mark", brace, row.place) for brace in "{}")
    start = next((token.place for token in row.tokens if token.kind != "space"), row.place)
    condition = [gap, box, opening, *row.tokens[at + 1 :], closing] if row.tokens[at:] else []
    return [*(token._replace(place=start) for token in left), *row.tokens[:at], *condition]


def _body(tex: Expander, opening: Token) -> Iterator[Token]:
    closer = DELIMITERS.get(opening.text)
    while token := tex.next():
        if closer == "$$" and token.text == "$" and tex.stream.take("$"):
            return
        if token.text == r"\]" or (token.kind == "end" and is_display(token.text)):
            return
        if token.kind == "end" and token.text == "document":
            break
        yield token
    name = opening.text if closer else f"\\begin{{{opening.text}}}"
    raise ZrpsymError(f"{opening.place}: {name} is never ended")


def _is_markup(token: Token, row: Row, tex: Expander) -> bool:
    """Act on a command that is about the row's number."""
    if token.text in (r"\nonumber", r"\notag", r"\IEEEnonumber"):
        row.counted = False
    elif token.text == r"\IEEEyesnumber":
        row.counted = True
    elif token.text == r"\label":
        tex.stream.optional()
        row.labels.append(tex.text())
    elif token.text in (r"\tag", r"\eqno", r"\leqno"):
        is_bare = tex.stream.take("*") or token.text != r"\tag"
        bracketed = token.text != r"\tag" and tex.stream.take("(")
        number = _as_number(tex.expanded([], ")") if bracketed else tex.expanded(tex.stream.argument()))
        row.number, row.counted = number.strip("()") if is_bare else number, False
    else:
        return False
    return True


def _skip_spacing(tex: Expander) -> None:
    """Pass over the * and [2pt] after a line break, and leave a bracket that starts the next row."""
    stream = tex.stream
    stream.take("*")
    if stream.take("["):
        ahead = [Token("mark", "[", stream.place)]
        while len(ahead) < 12 and ahead[-1].text != "]" and (token := stream.next()):
            ahead.append(token)
        if not _LENGTH.fullmatch(spelled(ahead)):
            stream.push(ahead)


def _number(row: Row, tex: Expander, shown: Container[str] | None) -> None:
    if shown is not None and not any(label in shown for label in row.labels):
        row.number = None
    elif row.counted:
        tex.counters.step("equation")
        row.number = printed(tex, "equation")
