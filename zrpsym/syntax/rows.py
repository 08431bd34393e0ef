r"""Line breaks and wide spaces: which of them end a formula, and which only lay it out."""

from __future__ import annotations

from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import LOOSE_RELATIONS, RELATIONS, SIGNS, words
from zrpsym.syntax.lexer import Token

#: The token that stands between two formulas, or between a formula and its condition.
GAP = r"\quad"
_LAYOUT = words(r"\\ \quad &")
_INFIX = SIGNS | RELATIONS | words(r"* / \otimes")
_STATEMENT = RELATIONS | LOOSE_RELATIONS | words(r"\in ->")


def joined(tokens: list[Token], text: str) -> list[Token]:
    """The tokens with their rows joined, and a GAP wherever something new begins."""
    tokens = _unbraced(tokens)
    result: list[Token] = []
    depth = tables = at = 0
    while at < len(tokens):
        token, end = tokens[at], at + 1
        if token.text not in _LAYOUT or (tables and token.text != GAP):
            tables += token.text.startswith(r"\begin{") - token.text.startswith(r"\end{")
            depth += (token.text in ("(", "[", r"\{", "{")) - (token.text in (")", "]", r"\}", "}"))
            result.append(token)
        elif not tables:
            while end < len(tokens) and tokens[end].text in _LAYOUT:
                end += 1
            if result and end < len(tokens):
                layout = [token.text for token in tokens[at:end]]
                if r"\\" in layout and result[-1].text == tokens[end].text and tokens[end].text in _INFIX:
                    end += 1
                elif depth <= 0 and _separates(result[-1], layout, tokens, end, text):
                    result.append(token._replace(text=GAP, style="row" if r"\\" in layout else ""))
        at = end
    return result


def _unbraced(tokens: list[Token]) -> list[Token]:
    """Drops the braces of {and}, {,} and {=}, and the {} that only gives a sign its spacing."""
    result: list[Token] = []
    for token in tokens:
        result.append(token)
        if token.text != "}" or len(result) < 2:
            continue
        scripted = len(result) > 3 and result[-4].text in ("_", "^")
        if result[-2].text == "{" and (len(result) < 3 or result[-3].text in _INFIX | _LAYOUT):
            del result[-2:]
        elif len(result) > 2 and result[-3].text == "{" and not scripted and _is_punctuation(result[-2]):
            result[-3:] = [result[-2]._replace(start=result[-3].start, end=token.end)]
    return result


def _is_punctuation(token: Token) -> bool:
    return token.kind == "keyword" or token.text in RELATIONS or token.text == ","


def _separates(before: Token, layout: list[str], tokens: list[Token], at: int, text: str) -> bool:
    after = tokens[at]
    if before.text in _INFIX or after.text in _INFIX - SIGNS or after.text in _STATEMENT:
        return False
    if before.text in (",", ";", ".") or "keyword" in (before.kind, after.kind):
        return True
    relation = _first_relation(tokens, at)
    if after.text not in SIGNS:
        return relation is not None or (r"\\" not in layout and GAP in layout)
    indented = r"\\" in layout[:-1]
    if relation is None or indented or layout == ["&"]:
        return False
    if tokens[relation - 1].text == "&":
        return True
    cause = "it is not clear whether this sign continues the formula or starts another: put a comma or & before it"
    raise NotationError(cause, text, after.start)


def _first_relation(tokens: list[Token], start: int) -> int | None:
    depth = 0
    for at in range(start, len(tokens)):
        text = tokens[at].text
        depth += (text == "{") - (text == "}")
        if depth == 0 and text in _STATEMENT:
            return at
        if text in (r"\\", GAP) or (text == "&" and at + 1 < len(tokens) and tokens[at + 1].text not in _STATEMENT):
            break
    return None
