"""Running text as a row of typed spans, so that each format escapes it and none has to trust it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from zrpsym.syntax.layout import broken, width
from zrpsym.syntax.writer import typeset


class Span(NamedTuple):
    """Only a `math` span holds markup, and that has passed the reader or `typeset`."""

    kind: Literal["text", "math", "code", "label", "link", "verdict", "mark"]
    content: str
    target: str = ""

    @property
    def is_wide(self) -> bool:
        """Whether this is a formula that may not fit on a line."""
        return self.kind == "math" and width(self.content) > INLINE


Text = tuple[Span, ...]
Part = str | Span | Text

#: The room for a formula in running text, in the units of `layout.width`.
INLINE = 56
_PROSE = re.compile(
    r"(?P<dollar>\\\$)|(?P<fence>\$\$?)(?P<math>(?:\\.|[^$\\])+)(?P=fence)|`(?P<code>[^`]+)`"
    r"|(?<![\w)])\((?P<number>\d+)\)|(?P<dash>(?<=\d\))-(?=\(\d))"
)


def text(*parts: Part) -> Text:
    """The parts in a row. A string is taken literally."""
    spans: list[Span] = []
    for part in parts:
        spans += [Span("text", part)] if isinstance(part, str) else [part] if isinstance(part, Span) else part
    return tuple(span._replace(content=_printable(span.content)) for span in spans if span.content)


def joined(parts: Iterable[Part], separator: str = ", ") -> Text:
    return text(*(piece for part in parts if text(part) for piece in (separator, part)))[1:]


def prose(source: str, equations: Mapping[str, str] | None = None) -> Text:
    """Text with $formulas$ and `code`. A number in brackets becomes a link if `equations` has an anchor for it."""
    spans: list[Part] = []
    end = 0
    for found in _PROSE.finditer(source):
        spans += [_with_quotes(source, end, found.start()), _span(found, equations or {})]
        end = found.end()
    return text(*spans, _with_quotes(source, end, len(source)))


def inline(latex: str, source: str) -> Text:
    """A formula in pieces between which a line may end, or as its source if one could not be read when shrunk."""
    pieces = broken(latex, INLINE)
    if any(width(piece) > 3 * INLINE for piece in pieces):
        return text(Span("code", source))
    return joined((Span("math", piece) for piece in pieces), " ")


def plain(words: Text) -> str:
    """The text without formulas' commands, for a bookmark or a title bar."""
    return "".join(re.sub(r"\\math\w+|[\\{}]", "", s.content) if s.kind == "math" else s.content for s in words)


def decimal(value: str) -> Span:
    """A decimal number or a fraction as mathematics, with any exponent as a power of ten; anything else as it is."""
    found = re.fullmatch(r"(-?\d{1,60}(?:[./]\d{0,60})?)(?:e([-+]?\d{1,12}))?", value)
    if not found:
        return Span("text", value)
    return Span("math", found[1] + (rf" \times 10^{{{int(found[2])}}}" if found[2] else ""))


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count} {one if count == 1 else many or one + 's'}"


def _span(found: re.Match[str], equations: Mapping[str, str]) -> Part:
    if found["math"]:
        formula = typeset(found["math"])
        return inline(formula, found[0]) if formula else Span("code", found[0])
    if found["code"]:
        return Span("code", found["code"])
    if found["number"] in equations:
        return Span("link", found[0], equations[found["number"]])
    return "$" if found["dollar"] else "–" if found["dash"] else found[0]


def _with_quotes(source: str, start: int, end: int) -> str:
    def curled(quote: re.Match[str]) -> str:
        place = start + quote.start()
        opens = not place or source[place - 1] in " (["
        return {"'": "’‘", '"': "”“"}[quote[0]][opens]

    return re.sub("['\"]", curled, source[start:end])


def _printable(content: str) -> str:
    return content if content.isprintable() else "".join(c if c.isprintable() else " " for c in content)
