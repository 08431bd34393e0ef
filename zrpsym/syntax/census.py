"""How a text uses each of its names: alone, as a number is used, or only ever before a bracket."""

from __future__ import annotations

from zrpsym.errors import NotationError
from zrpsym.syntax import names
from zrpsym.syntax.alphabet import SIGNS
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Census, Grammar

#: How many arguments follow these in LaTeX. A bracket after them does not belong to a name in them.
_ARGUMENTS = {r"\frac": 2, r"\binom": 2, r"\sqrt": 1, "^": 1, "_": 1}


def taken(parser: Grammar) -> Census:
    census = Census(set(), set(), set(), set())
    _scan(parser, Span(0, len(parser.tokens)), census)
    return census


def _scan(parser: Grammar, span: Span, census: Census) -> None:
    with parser.nested(), parser.inside(span):
        while (token := parser.peek()).kind != "end":
            start = parser.at
            try:
                if names.starts_name(token) or names.is_braced(parser):
                    _count(parser, census)
                    continue
                parser.take()
                for _ in range(_ARGUMENTS.get(token.text, 0) * parser.latex):
                    if parser.peek().text not in ("(", "["):
                        _scan(parser, parser.argument(), census)
            except NotationError:  # the parser will report it, if it is a fault
                parser.at = start + 1


def _count(parser: Grammar, census: Census) -> None:
    written = names.written(parser)
    name = names.key(parser, written)
    for span in written.subscripts:
        is_word = len(letters := parser.texts(span)) > 2 and all(map(str.isalpha, letters)) and "j" not in letters
        census.indices.update(() if is_word else letters)
    inside = bracket_ahead(parser)
    if inside is None:
        census.alone.add(name)
    elif is_list(parser, inside):
        census.listed.add(name)
        census.needless.add(name)
    elif SIGNS.isdisjoint(parser.outermost(inside)) and parser.token(inside.start - 1).text != r"\{":
        census.needless.add(name)


def is_list(parser: Grammar, inside: Span) -> bool:
    """Whether a bracket holds several things, as those of f(x, y), f(x; a) and P(x|y) do."""
    texts = parser.outermost(inside)
    return "," in texts or ";" in texts or parser.bar_in(inside) is not None


def bracket_ahead(parser: Grammar) -> Span | None:
    """The inside of the bracket that comes next, or next after a power, as in f^2(x)."""
    start = parser.at
    try:
        if sign := parser.accept("^", "**"):
            is_plain = not parser.latex or sign.text == "**"
            while is_plain and parser.accept(*SIGNS):
                pass
            parser.enclosed() if parser.peek().text == "(" else parser.argument()
        return parser.next_bracket()
    except NotationError:
        return None
    finally:
        parser.at = start
