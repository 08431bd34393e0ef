"""Breaking a long LaTeX formula into lines."""

from __future__ import annotations

import re
from typing import NamedTuple

from zrpsym.syntax.alphabet import words

#: The width of the text in an ordinary article, in the units of `width`.
LINE = 62
_TOKEN = re.compile(r"\\(?:begin|end)\{\w+\}|\\[a-zA-Z]+|\\.|[:=]=|=:|.", re.DOTALL)
_RELATIONS = words(r"= := =: < > \le \leq \ge \geq \neq \equiv \sim \approx \qquad \quad")
_SIGNS = words(r"+ - \pm \mp \otimes \times \cdot")
_SIZES = re.compile(r"\\(?:left|right|[bB]igg?[lrm]?)")
_FRACTIONS = words(r"\frac \dfrac \tfrac")
_SILENT = re.compile(
    r"[ {}&]|\\(?:math[a-z]+|text[a-z]*|mbox|operatorname|boldsymbol|hat|tilde|bar|dot|!|displaystyle)"
)
_WORDS = re.compile(r"\\(?:a?r?c?(?:sin|cos|tan|cot)h?|exp|log|ln|lim|min|max)")
_DERIVATIVE = re.compile(r"\{\s*(\\mathrm\{d\}|d|\\rmd|\\partial)")
_WIDTHS = {r"\quad": 1.8, r"\qquad": 3.6, r"\,": 0.3, r"\;": 0.5, ",": 0.8, ".": 0.5, "|": 0.6, "'": 0.5, r"\sqrt": 1.8}
_WIDTHS |= dict.fromkeys([r"\sum", r"\prod", r"\int"], 3.0) | dict.fromkeys("()[]", 0.75)


class _Piece(NamedTuple):
    """Something that stays on one line, and the cost of breaking just before it; None forbids that."""

    text: str
    cost: float | None
    joint: str = ""  # what a line that starts with it must begin with


def width(latex: str) -> float:
    """An estimate of the printed width, in average letters (0.55 em)."""
    return _width(_units(latex))


def broken(latex: str, limit: float = LINE) -> list[str]:
    r"""Lines no wider than `limit`, where that is possible. Join them with `\\ &`; each is balanced on its own.

    Breaks come before a relation, else before a sign, else between factors. A fraction or a root that is too
    wide for any line is rewritten with brackets. The lines read back as the same formula.
    """
    if width(latex) <= limit:
        return [latex]
    pieces = _with_short_brackets_whole(_pieces(_units(latex), limit - 4, 0), limit / 5)
    starts = [at for at, piece in enumerate(pieces) if at == 0 or piece.cost is not None] + [len(pieces)]
    sizes = [width("".join(p.text for p in pieces[a:b])) for a, b in zip(starts, starts[1:], strict=False)]
    best: list[tuple[float, int]] = [(0, 0)]
    for end in range(1, len(starts)):
        options: list[tuple[float, int]] = []
        size = 0.0
        for start in reversed(range(end)):
            size += sizes[start]
            room = limit - (4 if start else 0)
            if size > room and options:
                break
            slack = (max(0, room - size) / limit) ** 2
            options.append((best[start][0] + 3 + (pieces[starts[start]].cost or 0) + slack, start))
        best.append(min(options))
    lines, end = [], len(starts) - 1
    while end:
        start = best[end][1]
        line = "".join(piece.text for piece in pieces[starts[start] : starts[end]]).strip()
        lines.append((pieces[starts[start]].joint if start else "") + line)
        end = start
    return lines[::-1]


def _units(latex: str) -> list[str]:
    r"""Tokens, with each group in braces, \left...\right and environment kept as one."""
    units, depth = [""], 0
    tokens = _TOKEN.findall(latex)
    for before, token in zip(["", *tokens], tokens, strict=False):
        units[-1] += token
        depth += token in ("{", r"\left") or token.startswith(r"\begin{")
        depth -= token == "}" or before == r"\right" or token.startswith(r"\end{")
        if depth <= 0 and not _SIZES.fullmatch(token):
            units.append("")
    return [unit for unit in units if unit]


def _inside(unit: str) -> tuple[str, str, str]:
    r"""The opening delimiter, the inside and the closing delimiter of a group or a \left...\right."""
    if unit[0] == "{":
        return "", unit[1:-1], ""
    tokens = _TOKEN.findall(unit)
    return (tokens[1], "".join(tokens[2:-2]), tokens[-1]) if len(tokens) > 3 else ("", "", "")


def _is_group(unit: str) -> bool:
    return unit[0] == "{" or re.match(r"\\left(?![a-z])", unit) is not None


def _width(units: list[str], small: bool = False) -> float:
    total, rest = 0.0, [unit for unit in reversed(units) if unit != " "]
    while rest:
        unit = rest.pop()
        if unit in _FRACTIONS and len(rest) > 1:
            total += 0.5 + max(_width([rest.pop()], small), _width([rest.pop()], small))
        elif unit in ("^", "_") and rest:
            scripts = [rest.pop()]
            if len(rest) > 1 and rest[-1] in ("^", "_"):
                scripts.append(rest.pop() and rest.pop())
            total += 0.1 + 0.8 * max(_width([script], True) for script in scripts)
        elif unit.startswith(r"\begin{") and unit.endswith("}") and r"\end{" in unit:
            rows = unit[unit.index("}") + 1 : unit.rindex(r"\end{")].split("\\\\")
            total += 3 + max(width(row) + 2 * row.count("&") for row in rows)
        elif _is_group(unit):
            opening, inside, _ = _inside(unit)
            total += 3 * bool(opening) + _width(_units(inside), small)
        else:
            total += _token_width(unit, small)
    return total


def _token_width(token: str, small: bool) -> float:
    if token in _WIDTHS or _SILENT.fullmatch(token):
        return _WIDTHS.get(token, 0)
    if token in _RELATIONS or token in _SIGNS:
        return 1.4 if small else 2.4 if token in _RELATIONS else 2.2
    if _WORDS.fullmatch(token):
        return 0.8 * len(token)
    return 1.35 if token.isupper() else 1.2 if _SIZES.match(token) else 1


def _pieces(units: list[str], limit: float, depth: int) -> list[_Piece]:
    pieces: list[_Piece] = []
    at, before = 0, ""
    while at < len(units):
        unit, parts = units[at], _arguments(units, at)
        whole = unit + "".join(parts)
        at += 1 + len(parts)
        depth -= _closes(whole)
        inner = [_Piece(whole, None)]
        if (
            parts
            and r"\prod" not in units[:at]
            and _may_unstack(parts, before, next((unit for unit in units[at:] if unit != " "), ""))
            and width(whole) > limit
        ):
            inner = _unstacked([part[1:-1] for part in parts], limit, depth)
            inner[0] = _with_coefficient(inner[0], pieces)
        elif _is_stretchy(unit) and width(unit) > limit * 0.7:
            inner = _opened(*_inside(unit), limit, depth)
        pieces += [_Piece(inner[0].text, *_break_before(whole, before, depth)), *inner[1:]]
        depth += _opens(whole)
        before = before if unit == " " else whole
    return pieces


def _with_short_brackets_whole(pieces: list[_Piece], short: float) -> list[_Piece]:
    starts = []
    for at, piece in enumerate(pieces):
        if piece.text in ("(", "["):
            starts.append(at + 1)
        elif piece.text in (")", "]") and starts:
            inside = slice(starts.pop(), at)
            if width("".join(part.text for part in pieces[inside])) < short:
                pieces[inside] = [part._replace(cost=None) for part in pieces[inside]]
    return pieces


def _with_coefficient(fraction: _Piece, pieces: list[_Piece]) -> _Piece:
    r"""Moves the letters that open the formula into a numerator 1, so that z \frac{1}{b} is \frac{z}{b}."""
    start = max((at + 1 for at, piece in enumerate(pieces) if piece.text in _RELATIONS), default=0)
    coefficient = "".join(piece.text for piece in pieces[start:]).strip()
    letters = re.fullmatch(r"(?:[\w ]|\{\w\})+", coefficient) and "d" not in coefficient
    if not (letters and fraction.text.startswith(r"\frac{1}")):
        return fraction
    del pieces[start:]
    return fraction._replace(text=" " * bool(start) + fraction.text.replace("{1}", f"{{{coefficient}}}", 1))


def _arguments(units: list[str], at: int) -> list[str]:
    """The groups that belong to a fraction or a root."""
    count = 2 if units[at] in _FRACTIONS else int(units[at] == r"\sqrt")
    parts = units[at + 1 : at + 1 + count]
    return parts if len(parts) == count and all(part[0] == "{" for part in parts) else []


def _may_unstack(parts: list[str], before: str, after: str) -> bool:
    bound = before in ("^", "_", "/") or _WORDS.fullmatch("\\" + before.strip("\\{}")) or after in ("^", "_", "'")
    return not bound and not all(_DERIVATIVE.match(part) for part in parts)


def _is_stretchy(unit: str) -> bool:
    return unit[0] != "{" and _is_group(unit)


def _opens(unit: str) -> bool:
    return not _is_group(unit) and unit.endswith(("(", "[", r"\{"))


def _closes(unit: str) -> bool:
    return not _is_group(unit) and unit.endswith((")", "]", r"\}"))


def _is_fraction(unit: str) -> bool:
    return unit.partition("{")[0] in _FRACTIONS and not _DERIVATIVE.match(unit[unit.find("{") :])


def _break_before(unit: str, before: str, depth: int) -> tuple[float | None, str]:
    if not before or before in _RELATIONS or before in _SIGNS or before in ("^", "_", "/") or _opens(before):
        return None, ""
    if unit in _RELATIONS:
        return 4 * depth - 1.5, ""
    if unit in _SIGNS:
        return 2 * max(depth, 0), ""
    complete = _closes(before) or _is_stretchy(before) or _is_fraction(before)
    if complete and (_opens(unit) or _is_stretchy(unit) or _is_fraction(unit) or _WORDS.fullmatch(unit)):
        return 2 * max(depth, 0) + 1, r"\times "
    return None, ""


def _opened(opening: str, inside: str, closing: str, limit: float, depth: int) -> list[_Piece]:
    size = r"\bigg" if r"\frac" in inside or r"\sum" in inside else r"\big"
    inner = _pieces(_units(inside), limit - 2, depth + 1)
    return [_Piece(rf"{size}l{opening} ", None), *inner, _Piece(rf" {size}r{closing}", None)]


def _unstacked(parts: list[str], limit: float, depth: int) -> list[_Piece]:
    """A root as [...]^{1/2}, and a fraction as 1/b [a], or as [a] [b]^{-1} if b is itself too wide."""
    first = _opened("[", parts[0], "]", limit, depth)
    if len(parts) == 1:
        return [*first, _Piece("^{1/2}", None)]
    if width(parts[1]) <= limit - 2:
        return [
            _Piece(rf"\frac{{1}}{{{parts[1]}}} ", None),
            _Piece(first[0].text, 2 * depth + 1, r"\times "),
            *first[1:],
        ]
    second = _opened("[", parts[1], "]", limit, depth)
    return [*first, _Piece(second[0].text, 2 * depth, r"\times "), *second[1:], _Piece("^{-1}", None)]
