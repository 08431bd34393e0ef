"""The rows of a displayed formula, each with the number that LaTeX gives it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.expander import Expander, plain_text
from zrpsym.manuscript.tex.tokens import Comment, Place, Token, spelled

_ONE_NUMBER = frozenset(["equation", "multline", "dmath", "displaymath"])
_NUMBERED_ROWS = frozenset(["eqnarray", "align", "alignat", "xalignat", "flalign", "gather", "IEEEeqnarray"])
_WITH_COLUMNS = frozenset(["alignat", "xalignat", "IEEEeqnarray"])
_LENGTH = re.compile(r"\[[-+ 0-9.,]*(pt|mm|cm|in|ex|em|bp|pc|\\jot|\\[a-z]*skip[a-z]*) ?\]")
#: What opens a display, other than an environment, and what closes it.
DELIMITERS = {r"\[": r"\]", "$$": "$$"}


def is_display(environment: str) -> bool:
    return environment.rstrip("*") in _ONE_NUMBER | _NUMBERED_ROWS


@dataclass
class Row:
    """What shares one number, or has none."""

    place: Place
    tokens: list[Token] = field(default_factory=list)
    number: str | None = None
    labels: list[str] = field(default_factory=list)
    notes: list[Comment] = field(default_factory=list)
    counted: bool = True


def read_rows(expander: Expander, opening: Token) -> list[Row]:
    """Read up to the end of the display that `opening` begins."""
    stream, kind = expander.stream, opening.text.rstrip("*")
    numbered = opening.kind == "begin" and opening.text == kind != "displaymath"
    if kind in _WITH_COLUMNS:
        stream.argument()
    rows, depth = [Row(opening.place, counted=numbered)], 0
    for token in _body(expander, opening):
        if _is_markup(token, rows[-1], expander):
            continue
        depth += (token.kind == "begin" or token.text == "{") - (token.kind == "end" or token.text == "}")
        if token.text == "\\\\":
            _skip_spacing(expander)
        if token.text == "\\\\" and not depth and kind in _NUMBERED_ROWS:
            _number(rows[-1], expander)
            rows.append(Row(token.place, counted=numbered))
        elif token.kind == "note":
            ends_row = len(rows) > 1 and token.place == rows[-1].place and not spelled(rows[-1].tokens)
            rows[-2 if ends_row else -1].notes.append(Comment(token.text, token.place))
        elif token.kind == "unread":
            raise ZrpsymError(f"{token.place}: {token.text}")
        else:
            rows[-1].tokens.append(token)
    _number(rows[-1], expander)
    for row, following in pairwise(rows):
        if row.number is None:  # its labels stand for the next number
            following.labels, row.labels = row.labels[-9:] + following.labels, []
    return rows


def _body(expander: Expander, opening: Token) -> Iterator[Token]:
    closer = DELIMITERS.get(opening.text)
    while token := expander.next():
        if closer == "$$" and token.text == "$" and expander.stream.take("$"):
            return
        if token.text == closer or (token.kind == "end" and token.text == opening.text):
            return
        if token.kind == "end" and token.text == "document":
            break
        yield token
    name = opening.text if closer else f"\\begin{{{opening.text}}}"
    raise ZrpsymError(f"{opening.place}: {name} is never ended")


def _is_markup(token: Token, row: Row, expander: Expander) -> bool:
    """Act on a command that is about the row's number."""
    if token.text in (r"\nonumber", r"\notag", r"\IEEEnonumber"):
        row.counted = False
    elif token.text == r"\label":
        expander.stream.optional()
        row.labels.append(expander.text())
    elif token.text in (r"\tag", r"\eqno", r"\leqno"):
        expander.stream.take("*")
        bracketed = token.text != r"\tag" and expander.stream.take("(")
        tokens = expander.expanded([], ")") if bracketed else expander.expanded(expander.stream.argument())
        row.number, row.counted = plain_text(tokens).strip("()"), False
    else:
        return False
    return True


def _skip_spacing(expander: Expander) -> None:
    """Pass over the * and [2pt] after a line break, and leave a bracket that starts the next row."""
    stream = expander.stream
    stream.take("*")
    if stream.take("["):
        ahead = [Token("mark", "[", stream.place)]
        while len(ahead) < 8 and ahead[-1].text != "]" and (token := stream.next()):
            ahead.append(token)
        if not _LENGTH.fullmatch(spelled(ahead)):
            stream.push(ahead)


def _number(row: Row, expander: Expander) -> None:
    if row.counted:
        expander.counters.step("equation")
        row.number = expander.printed("equation")
