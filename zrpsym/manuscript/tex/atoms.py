"""A display as one run of characters and commands, without its layout, and with the depth of each in brackets."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from zrpsym.manuscript.tex.displays import Row
from zrpsym.manuscript.tex.tokens import Place, Token, spelled
from zrpsym.syntax.alphabet import words

BREAK = "\\\\"
_BOXES = words(r"\mbox \hbox \text \textrm \textnormal \textup \textit \textsf")
_STACKS = frozenset(["split", "aligned", "alignedat", "gathered", "multlined", "lgathered", "array"])
_OPENERS = {"(": "(", "[": "[", r"\{": r"\{", r"\langle": "<", r"\lbrace": r"\{", r"\lbrack": "["}
_CLOSERS = {")": "([", "]": "([", r"\}": r"\{", r"\rangle": "<", r"\rbrace": r"\{", r"\rbrack": "["}
_THIN = frozenset([" ", "~", r"\,", r"\;", r"\:", r"\!", "\\ ", r"\enspace", r"\thinspace", r"\hfill"])
_JOINING = re.compile(r"(and|for|if|when|where|with)\b")
_COMPOUND = re.compile(r":=|=:|<=|>=|!=|\.\.\.|.", re.DOTALL)


@dataclass
class Atom:
    text: str
    place: Place
    row: Row
    depth: int = 0
    words: str | None = None  # what a \text box says

    @property
    def is_blank(self) -> bool:
        return self.text in _THIN or self.words == ""


def source(atoms: Iterable[Atom]) -> str:
    parts: list[str] = []
    for atom in atoms:
        text = " " if atom.is_blank else atom.text
        if parts and parts[-1][:1] == "\\" and parts[-1][-1].isalpha() and text[:1].isalnum():
            parts.append(" ")
        parts.append(text)
    return " ".join("".join(parts).split())


def solid(atoms: Iterable[Atom]) -> list[Atom]:
    return [atom for atom in atoms if not atom.is_blank]


def atoms_of(rows: Sequence[Row]) -> list[Atom]:
    atoms: list[Atom] = []
    for row in rows:
        atoms += [*_atoms(row), Atom(BREAK, row.place, row)]
    for left, box, right in zip(atoms, atoms[1:], atoms[2:], strict=False):
        if box.words and _JOINING.match(box.words) and (left.text, right.text) == ("{", "}"):
            left.text = right.text = " "
    atoms = _without_null_delimiters(_unstacked(atoms))
    _set_depths(atoms)
    return atoms


def _atoms(row: Row) -> Iterator[Atom]:
    tokens = iter(row.tokens)
    for token in tokens:
        if token.text in _BOXES:
            yield from _box(_group(tokens), row)
        else:
            yield from _characters(token, row)


def _characters(token: Token, row: Row) -> Iterator[Atom]:
    texts = _COMPOUND.findall(token.text) if token.kind == "text" else [spelled([token]) or " "]
    return (Atom("\\ " if text == "\\" else text, token.place, row) for text in texts)


def _group(tokens: Iterator[Token]) -> list[Token]:
    inside, depth = [], 0
    for token in tokens:
        depth += (token.text == "{") - (token.text == "}")
        inside.append(token)
        if depth <= 0 and token.kind != "space":
            break
    return inside[1:-1] if len(inside) > 1 and inside[0].text == "{" else inside


def _box(tokens: list[Token], row: Row) -> Iterator[Atom]:
    """Words stay in their box, and the formulas between dollar signs come out of it."""
    parts: list[list[Token]] = [[]]
    for token in tokens:
        if token.text in ("$", r"\(", r"\)"):
            parts.append([])
        else:
            parts[-1].append(token)
    for index, part in enumerate(parts):
        if index % 2:
            yield from (atom for token in part for atom in _characters(token, row))
        elif part:
            said = source(atom for token in part for atom in _characters(token, row))
            yield Atom(rf"\text{{{said}}}", part[0].place, row, words=said)


def _unstacked(atoms: list[Atom]) -> list[Atom]:
    """Drop the environments that only stack rows, and a brace around a system of equations."""
    kept: list[Atom] = []
    dropped: list[bool] = []
    at = 0
    while at < len(atoms):
        atom, at = atoms[at], at + 1
        if atom.text.startswith(r"\begin{"):
            name, before = atom.text[7:-1], [last.text for last in solid(kept[-12:])]
            braced = before[-2:] == [r"\left", r"\{"] and before[-3:-2] in ([], [BREAK])
            dropped.append(name in _STACKS and not any(not outer for outer in dropped[-1:]))
            if name == "array" and not braced and before[-1:] not in ([], [BREAK]):
                dropped[-1] = False
            if dropped[-1]:
                at = _past_options(atoms, at, name in ("array", "alignedat"))
                if braced:
                    next(last for last in reversed(kept) if last.text == r"\{").text = "."
                continue
        elif atom.text.startswith(r"\end{") and dropped and dropped.pop():
            continue
        kept.append(atom)
    return kept


def _past_options(atoms: list[Atom], at: int, has_columns: bool) -> int:
    if source(atoms[at : at + 3]) in ("[t]", "[b]", "[c]"):
        at += 3
    depth = 0
    while has_columns and at < len(atoms):
        depth += (atoms[at].text == "{") - (atoms[at].text == "}")
        has_columns, at = depth > 0 or atoms[at].is_blank, at + 1
    return at


def _without_null_delimiters(atoms: list[Atom]) -> list[Atom]:
    """`\\right.` and `\\left.` only carry a bracket over a line break, except in `\\left. f \\right|`."""
    marks = solid(atoms)
    lefts: list[tuple[Atom, Atom]] = []
    for size, mark in zip(marks, marks[1:], strict=False):
        if size.text == r"\left":
            lefts.append((size, mark))
        elif size.text == r"\right" and lefts:
            left = lefts.pop()
            nulls = [left] * (left[1].text == "." and mark.text not in ("|", r"\vert", r"\rvert"))
            for pair in nulls + [(size, mark)] * (mark.text == "."):
                pair[0].text = pair[1].text = " "
    return atoms


def _set_depths(atoms: list[Atom]) -> None:
    """Brackets that have no partner, as in |n) and <S|, do not count."""
    steps = [0] * (len(atoms) + 1)
    groups: list[tuple[int, list[tuple[int, str]]]] = [(-1, [])]  # where each brace opened, and the brackets in it
    for at, atom in enumerate(atoms):
        brackets, start = groups[-1][1], None
        if atom.text == "{" or atom.text.startswith(r"\begin{"):
            groups.append((at, []))
        elif (atom.text == "}" or atom.text.startswith(r"\end{")) and len(groups) > 1:
            start = groups.pop()[0]
        elif atom.text in _OPENERS:
            brackets.append((at, _OPENERS[atom.text]))
        elif atom.text in _CLOSERS:
            while atom.text != r"\rangle" and brackets and brackets[-1][1] == "<":
                brackets.pop()
            if brackets and brackets[-1][1] in _CLOSERS[atom.text]:
                start = brackets.pop()[0]
        elif atom.text in ("|", "=") and brackets and brackets[-1][1] == "<":
            brackets.pop()
        if start is not None:
            steps[start + 1] += 1
            steps[at] -= 1
    depth = 0
    for atom, step in zip(atoms, steps, strict=False):
        atom.depth = depth = depth + step
