"""Spellings that the grammar could read, but that other habits of writing give another meaning. Each is refused."""

from __future__ import annotations

import re
from collections.abc import Iterator

from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import ACCENTS, CLOSERS, COUNTING, ELEMENTARY, GREEK, RELATIONS, SPECIAL, words
from zrpsym.syntax.lexer import Token, is_latex
from zrpsym.syntax.vocabulary import Vocabulary

_GLUED = re.compile(
    f"({'|'.join(sorted(sorted(ELEMENTARY), key=len, reverse=True))})([0-9]+[a-z]?|[xyzs]|{'|'.join(GREEK)})"
)
_LEFT_SIDE = re.compile(r"[^\s=+/(-]+(\(\w\))? *&? *=")
_COUNTS, _SERIES = COUNTING | words(r"! \binom"), words(r"\prod \sum product sum")
_END = Token("end", "", -1, -1)


def refuse_other_habits(tokens: list[Token], text: str, vocabulary: Vocabulary) -> None:
    padded, latex = [_END, *tokens, *[_END] * 4], is_latex(text)
    for at, token in enumerate(tokens):
        before, ahead = padded[at], padded[at + 1 : at + 6]
        causes = [*_of_name(before, ahead, vocabulary)] if token.kind == "name" else [*_of_sign(before, ahead, text)]
        if token.text == "!=" and before.end == token.start and _may_be_factorial(tokens, at, text):
            causes.append("'!=' may be a factorial or 'not equal': put a space after or before the !")
        if _starts_a_formula(before, token, text):
            causes.append("this line may go on with a product or start a new formula: put * or ; before it")
        for cause in causes if latex else [*causes, *_in_plain_text(before, ahead, vocabulary)]:
            raise NotationError(cause, text, token.start)


def _may_be_factorial(tokens: list[Token], at: int, text: str) -> bool:
    """Whether `!=` is typed so, and follows a lone number, stands among factorials, or comes before a series."""
    texts = [token.text for token in tokens]
    counts = not _COUNTS.isdisjoint(texts) or (RELATIONS.isdisjoint(texts[:at]) and not _SERIES.isdisjoint(texts[at:]))
    return text[tokens[at].start] == "!" and (counts or (at == 1 and tokens[0].kind == "number"))


def _starts_a_formula(before: Token, token: Token, text: str) -> bool:
    """Whether `name =` opens a line, straight after a line that is a whole formula too."""
    complete = before.kind in ("name", "number") or before.text in CLOSERS
    named = token.kind == "name" or token.text in ACCENTS
    left = complete and named and "\n" in text[before.end : token.start] and _LEFT_SIDE.match(text, token.start)
    return bool(left and left[0].count("{") == left[0].count("}") and "=" in text[: before.end].rpartition("\n")[2])


def _of_name(before: Token, ahead: list[Token], vocabulary: Vocabulary) -> Iterator[str]:
    name, *after = (token.text for token in ahead)
    known = vocabulary.names
    if before.text in ("_", "^"):
        return
    if f"{name}_star" in known and after[:2] == ["*", "("] and ahead[3].kind == "name" and after[3] == ")":
        yield f"'*' multiplies: write {name}^* or {name}_star"
    if after[0] == "(" and after[1] in ("k", "x") and after[2] == ")" and name in vocabulary.symbols:
        namesake, meant = (f"{name}_", f"{name}_k") if after[1] == "k" else (f"{name}_star", f"{name}^*(x)")
        if namesake in known and name not in vocabulary.functions:
            yield f"{name} is not a function: write {meant}, or {name} {after[1]} for the product"
    if name in known or name in ELEMENTARY or name in SPECIAL:
        return
    if name in ("const", "constant"):
        yield "a constant needs a name or a value; or state that a derivative is 0"
    if name.lower() in ELEMENTARY | SPECIAL and len(name) > 2 and after[0] in ("(", "["):
        yield f"letter case matters: the function is {name.lower()}"
    if glued := _GLUED.fullmatch(name):
        yield f"write {glued[1]}({glued[2]}), with brackets"


def _of_sign(before: Token, ahead: list[Token], text: str) -> Iterator[str]:
    sign, first, second, third = ahead[:4]
    if {sign.text, first.text} == {"+", "-"} and sign.end == first.start and before.text not in ("_", "^"):
        yield f"'{sign.text}{first.text}' may be ± or a minus: write the one that is meant"
    gap = text[before.end : sign.start]
    set_apart = before is not _END and before.text not in "+-*/=" and gap.isspace() and gap != " " and "\n" not in gap
    if set_apart and (sign.text, first.kind, second.text, third.kind) == ("(", "number", ")", "end"):
        yield "this looks like the number of the equation: leave it out"


def _in_plain_text(before: Token, ahead: list[Token], vocabulary: Vocabulary) -> Iterator[str]:
    sign, first, second, third = ahead[:4]
    touching = first.end == second.start
    if sign.text in ("^", "**"):
        power = [token.text for token in ahead[1 + (first.text == "-") :]]
        root = power[:2] == ["1", "/"] and power[2].isdigit()
        number, after = (second, third) if first.text == "-" else (first, second)
        runs_on = number.kind == "number" and after.kind == "name" and number.end == after.start
        if root or (runs_on and (before.text == "e" or before.kind == "number")):
            yield "it is not clear where this exponent ends: put it in brackets"
    if sign.text == "_" and first.text in ("+", "-") and second.kind == "number" and touching:
        yield "it is not clear where this subscript ends: put it in braces"
    indexed = before.kind == "name" and before.end == sign.start and before.text not in ELEMENTARY
    if indexed and (sign.text, second.text) == ("[", "]") and vocabulary.open and before.text not in vocabulary.names:
        yield f"this may be an index or a factor: write {before.text}_{first.text} or {before.text}*{first.text}"
