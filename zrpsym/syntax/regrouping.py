"""Several spellings of one structure, brought to one: fractions, operators in braces, arrays and nested lists."""

from __future__ import annotations

import re

from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.tokens import Token, closings

_HATS = words(r"\hat \widehat hat")


def regrouped(tokens: list[Token], text: str) -> list[Token]:
    return _with_tables(_without_idle_braces(_with_fractions(tokens, text)))


def _with_fractions(tokens: list[Token], text: str) -> list[Token]:
    r"""Respells {a \over b} as {\frac{a}{b}}, and {n \choose k} as {\binom{n}{k}}."""
    commands = {r"\over": r"\frac", r"\choose": r"\binom"}
    if all(token.text not in commands for token in tokens):
        return tokens
    result: list[Token] = []
    groups: list[tuple[int, bool]] = []  # where each open group starts, and whether it has had its \over
    for token in tokens:
        opening, closing, command = (token._replace(text=s, style="") for s in ("{", "}", commands.get(token.text, "")))
        if command.text:
            if not groups or groups[-1][1]:
                raise NotationError(
                    f"{token.text} needs braces of its own, as in {{a {token.text} b}}", text, token.start
                )
            start = groups.pop()[0]
            result[start:] = [command, opening, *result[start:], closing, opening]
            groups.append((start, True))
            continue
        if groups and (token.text == "}" or token.style == "right") and groups.pop()[1]:
            result.append(closing)
        result.append(token)
        if token.text == "{" or token.style == "left":
            groups.append((len(result), False))
    return result


def _without_idle_braces(tokens: list[Token]) -> list[Token]:
    r"""Drops those of z{^2}, of \frac{d{}}{dt}, and of {\frac{d}{dt}}, which acts on what follows."""
    texts, ends, idle = [token.text for token in tokens], closings(tokens), set[int]()
    for start in sorted((at for at in ends if texts[at] == "{"), key=ends.__getitem__):
        end, before = ends[start], texts[start - 1] if start else ""
        inside = [at for at in range(start + 1, min(end, start + 40)) if at not in idle]
        head = [texts[at] for at in inside[:4]]
        is_operator = head[:2] == [r"\frac", "{"] and head[2:3] in (["d"], [r"\partial"])
        if is_operator and (above := ends.get(inside[1])) and ends.get(above + 1) == inside[-1]:
            order = [texts[at] for at in inside[3:] if at < above and texts[at] not in "{}"]
            is_idle = (not order or (len(order) == 2 and order[0] == "^")) and before not in ("^", "_", r"\frac")
            is_idle &= texts[above + 2] == head[2]
        elif head[:1] == ["^"]:
            is_idle = before[-1:].isalnum() and len(inside) == 2
        else:
            is_idle = not inside and (before in ("d", r"\partial") or texts[end + 1 : end + 2] == ["}"] != [before])
            is_idle &= before not in ("^", "_", r"\frac")
        idle.update((start, end) if is_idle else ())
    return [token for at, token in enumerate(tokens) if at not in idle]


def _with_tables(tokens: list[Token]) -> list[Token]:
    """An array is a list of cases after a lone brace, a determinant between bars, and else a matrix, as [[a, b]] is."""
    ends, changed = closings(tokens), dict[int, str]()
    texts = [*(token.text for token in tokens), "", ""]
    for start, end in ends.items():
        if texts[start] in (r"\begin{array}", r"\begin{matrix}"):
            fence = texts[start - 1], texts[end + 1]
            is_cases = fence[0] == r"\{" and start - 1 not in ends
            kind = "cases" if is_cases else "vmatrix" if fence == ("|", "|") else "matrix"
            changed |= {start: rf"\begin{{{kind}}}", end: rf"\end{{{kind}}}"}
            changed |= dict.fromkeys([start - 1] if is_cases else [start - 1, end + 1] * (kind == "vmatrix"), "")
        elif texts[start] == texts[start + 1] == "[":
            changed |= _nested_list(texts, ends, start)
    respelt = (token._replace(text=changed.get(at, token.text)) for at, token in enumerate(tokens))
    return [token for token in respelt if token.text] if changed else tokens


def _nested_list(texts: list[str], ends: dict[int, int], start: int) -> dict[int, str]:
    """The new spellings of its signs; none if it is rather a bracket in a bracket, or a commutator."""
    changed, at = {start: r"\begin{matrix}"}, start + 1
    while texts[at] == "[" and at in ends:
        changed |= {at: "", ends[at]: "", ends[at] + 1: r"\\"}
        inner, at = at + 1, ends[at] + 2
        while inner < at - 2:
            changed |= {inner: "&"} if texts[inner] == "," else {}
            inner = ends.get(inner, inner) + 1
        if texts[at - 1] != ",":
            break
    is_matrix = at - 1 == ends[start] and len(changed) > 4 and _HATS.isdisjoint(texts[start:at])
    is_matrix &= not re.search(r"\ba_(plus|minus)", "".join(texts[start:at]))
    return changed | {ends[start]: r"\end{matrix}"} if is_matrix else {}
