r"""The increment of an antiderivative between two ends: [F]_a^b, or F\big|_a^b.

It is the difference of the limits from inside, so that an end may be infinite or singular.
"""

from __future__ import annotations

from contextlib import ExitStack
from fractions import Fraction

from zrpsym.syntax import names
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.places import At
from zrpsym.terms.expr import Expr, Infinity, Neg, Number, Symbol, limit, symbol


def bracketed(parser: Grammar) -> Expr | None:
    """The [F]_a^b that comes next, if one does."""
    opener, start = parser.peek(), parser.at
    if opener.text != "[" or not _has_ends_somewhere(parser):
        return None
    inside = parser.enclosed()
    if not (ends := _ends(parser)):
        parser.at = start
        return None
    name, first, last = ends
    with ExitStack() as stack:
        for variable in [name] if name else parser.integrated:
            stack.enter_context(parser.binding(variable))
        body = parser.read(inside)
    return _increment(body, name or _variable(parser, body, opener), first, last)


def _has_ends_somewhere(parser: Grammar) -> bool:
    return any(
        parser.tokens[at].text == "]" and parser.token(at + 1).text in ("_", "^") for at in range(parser.at, parser.end)
    )


def barred(parser: Grammar, body: Expr, is_first: bool) -> Expr:
    """The term that has just been read, or its increment if a bar with two ends follows."""
    bar, start = parser.peek(), parser.at
    if not parser.accept("|") or not (ends := _ends(parser)):
        parser.at = start
        return body
    if not is_first or parser.text.startswith(r"\right", bar.start):
        raise parser.error("it is not clear where this bar starts to act: write [F]_a^b", bar)
    name, first, last = ends
    return _increment(body, name or _variable(parser, body, bar), first, last)


def _ends(parser: Grammar) -> tuple[str, Expr, Expr | None] | None:
    """Steps over the scripts. Gives the variable that they name, if any, and the two ends or the one point."""
    token = parser.peek()
    sub, sup = parser.scripts()
    if sub is None or sup is None:
        return (*_end(parser, sub), None) if sub and "=" in parser.outermost(sub) else None
    (below, first), (above, last) = _end(parser, sub), _end(parser, sup)
    if below and above and below != above:
        raise parser.error("the two ends name different variables", token)
    return below or above, first, last


def _end(parser: Grammar, span: Span) -> tuple[str, Expr]:
    name = ""
    with parser.inside(span):
        if "=" in parser.texts(span):
            name = parser.vocabulary.meant(names.spelling(parser))
            parser.expect("=")
        return name, parser.expression()


def _variable(parser: Grammar, body: Expr, token: Token) -> str:
    """That of an integral earlier in the formula; if there is none, the only name in a body that is more than that."""
    found = body.symbols.difference(parser.bound)
    if parser.integrated:
        found &= set(parser.integrated)
    elif isinstance(body, Symbol) or not found.isdisjoint(parser.vocabulary.derived | parser.vocabulary.marked):
        found = frozenset()
    if len(found) != 1:
        raise parser.error("it is not clear which variable runs between these ends: write [F]_{x=a}^{b}", token)
    return next(iter(found))


def _increment(body: Expr, name: str, first: Expr, last: Expr | None) -> Expr:
    """Where the order of the ends is not plain to see, the limits are taken from both sides."""
    if last is None:
        return At(body, symbol(name), first)
    low, high = (_size(end) for end in (first, last))
    side = 0 if low is None or high is None else (high > low) - (high < low)
    below, above = (0 if end.has(Infinity) else side for end in (first, last))
    return limit(body, symbol(name), last, -above) - limit(body, symbol(name), first, below)


def _size(end: Expr) -> Fraction | float | None:
    if isinstance(end, Neg):
        size = _size(end.operand)
        return size and -size
    return end.value if isinstance(end, Number) else float("inf") if isinstance(end, Infinity) else None
