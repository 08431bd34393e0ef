"""Cuts a display into clauses: its formulas, their conditions, and remarks."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from zrpsym.manuscript.tex.atoms import BREAK, Atom, solid
from zrpsym.syntax.alphabet import words

#: How each exact relation is written, and its plain spelling.
EXACT = {
    **{sign: sign for sign in ("=", ":=", "=:", "<", ">", "<=", ">=", "!=")},
    **dict.fromkeys([r"\equiv", r"\coloneqq", r"\coloneq", r"\triangleq", r"\doteq", "≡", "≔"], ":="),
    **dict.fromkeys([r"\eqqcolon", r"\eqcolon"], "=:"),
    **dict.fromkeys([r"\le", r"\leq", r"\leqslant", r"\leqq", "≤"], "<="),
    **dict.fromkeys([r"\ge", r"\geq", r"\geqslant", r"\geqq", "≥"], ">="),
    **dict.fromkeys([r"\ne", r"\neq", "≠"], "!="),
}
EQUALS = frozenset(["=", ":=", "=:"])
#: A relation that the author asks to hold, as in \overset{!}{=}.
DEMANDED = r"\overset{!}{=}"
_INEXACT = words(r"\approx \sim \simeq \cong \propto \asymp \ll \gg \lesssim \gtrsim \in \notin \subset ≈ ∼ ∈")
RELATIONS = frozenset([*EXACT, DEMANDED, *_INEXACT, *words(r"\to \rightarrow \longrightarrow \mapsto →")])

_OPERATORS = frozenset(["+", "-", "−", "*", "/", r"\pm", r"\mp", r"\times", r"\cdot", r"\otimes"])
_GAPS = frozenset(["&", BREAK, r"\quad", r"\qquad"])
_STOPS = words(r"\Rightarrow \Longrightarrow \implies \iff \Leftrightarrow \Longleftrightarrow")
_FOR = re.compile(r"\W*(for|if|when|whenever|provided|valid for|at|as)( all| any| every| that)?\b\W*", re.IGNORECASE)
_WHERE = re.compile(r"\W*(where|with)\W*", re.IGNORECASE)
_AND = re.compile(r"\W*(and|so|hence|thus|then|whence|therefore|i\.e\.|while|whereas|and so|so that|or)?\W*")

Role = Literal["", "for", "where", "remark"]


@dataclass
class Clause:
    atoms: list[Atom] = field(default_factory=list)
    role: Role = ""
    #: The strongest thing between this and the clause before: nothing, a gap, a comma, or a stop.
    after: Literal["", "gap", "comma", "stop"] = ""
    after_gap: bool = False
    is_listed: bool = True  # only a comma or "and" stands between this and the clause before
    line: int = 0  # of the typeset display
    last_line: int = 0
    at_margin: bool = False  # first on its line, and left of every &

    relations: list[str] = field(default_factory=list)

    @property
    def is_complete(self) -> bool:
        *_, before, last = ["", *(atom.text for atom in solid(self.atoms[-12:]) or self.atoms[-1:])]
        return bool(self.relations) and (before in ("^", "_") or (last not in RELATIONS and last not in _OPERATORS))

    def extend(self, piece: Clause) -> None:
        self.atoms += [Atom(" ", piece.atoms[0].place, piece.atoms[0].row), *piece.atoms]
        self.relations += piece.relations
        self.last_line = piece.last_line


def clauses(atoms: list[Atom], one_formula: bool) -> list[Clause]:
    """With `one_formula`, as in multline, a line break by itself never starts another."""
    atoms = list(_with_plain_relations(atoms))
    is_aligned = any(atom.text == "&" and not atom.depth for atom in atoms)
    found: list[Clause] = []
    formula = Clause()  # the last one that is not a condition, and so may go on in the next line
    pieces = list(_pieces(atoms))
    for piece, following in zip(pieces, [*pieces[1:], Clause()], strict=False):
        last = formula if found and piece.line > found[-1].last_line else found[-1] if found else None
        if last and last.atoms and _continues(piece, last, is_aligned, one_formula):
            last.extend(piece)
            continue
        if found and piece.after and not piece.role and _is_aside(piece):
            piece.role = "remark"
        after_condition = found and found[-1].role == "for" and found[-1].relations
        if after_condition and piece.is_listed and piece.relations and following.role != "for":
            piece.role = "for"  # as in "for p > 0, p + q = 1"
        is_equation = piece.role in ("", "where") and any(EXACT.get(sign) in EQUALS for sign in piece.relations)
        is_bound = piece.relations and not piece.at_margin  # a condition on a line of its own, unless it is an equation
        if (
            not found
            or (piece.role in ("", "where") and piece.line > found[-1].last_line and not is_bound)
            or is_equation
        ):
            formula = piece
        found.append(piece)
    return found


def _with_plain_relations(atoms: list[Atom]) -> Iterator[Atom]:
    """A relation with something written above it, or in braces, becomes one atom."""
    at = 0
    while at < len(atoms):
        atom, end = atoms[at], at + 1
        if atom.text in (r"\stackrel", r"\overset", r"\underset") and not atom.depth:
            above, middle = _argument(atoms, end)
            sign, after = _argument(atoms, middle)
            if sign in RELATIONS:
                sign = ":=" if re.search(r"def|\\Delta|\\triangle", above) else DEMANDED if above == "!" else sign
                atom, end = Atom(r"\to" if r"\to" in above else sign, atom.place, atom.row), after
        elif atom.text == "{" and not atom.depth and (group := _argument(atoms, at))[0] in RELATIONS | {""}:
            is_argument = at > 0 and atoms[at - 1].text[-1] in "^_"
            if not is_argument and (group[0] or atoms[group[1] : group[1] + 1] and atoms[group[1]].text not in "^_"):
                atom, end = Atom(group[0] or " ", atom.place, atom.row), group[1]
        elif atom.text == r"\not" and atoms[end : end + 1] and atoms[end].text in RELATIONS:
            atom, end = Atom("!=" if atoms[end].text == "=" else r"\notin", atom.place, atom.row, atom.depth), end + 1
        yield atom
        at = end


def _argument(atoms: list[Atom], at: int) -> tuple[str, int]:
    while at < len(atoms) and atoms[at].is_blank:
        at += 1
    if at >= len(atoms) or atoms[at].text != "{":
        return "".join(atom.text for atom in atoms[at : at + 1]), at + 1
    end = at + 1
    while end < len(atoms) and atoms[end].depth > atoms[at].depth:
        end += 1
    return "".join(atom.text for atom in solid(atoms[at + 1 : end])), end + 1


def _pieces(atoms: list[Atom]) -> Iterator[Clause]:
    """The stretches between every gap, comma and joining word that is outside brackets."""
    piece, line, at_margin = Clause(), 0, True
    braces, marks = 0, solid(atoms)
    neighbours = {id(b): (a, c) for a, b, c in zip(marks[-1:] + marks, marks, marks[1:] + marks[:1], strict=False)}
    for at, atom in enumerate(atoms):
        braces += atom.text.startswith(r"\begin{") - atom.text.startswith(r"\end{")
        before, after = neighbours.get(id(atom), (atom, atom))
        kind = None if atom.depth or atom.is_blank else _separator(atoms, at, before)
        is_beside_relation = atom.text != BREAK and (before.text in RELATIONS or after.text in RELATIONS)
        if atom.text in _GAPS and not braces and (atom.depth or is_beside_relation):
            piece.atoms.append(Atom(" ", atom.place, atom.row))
        elif kind is None:
            if not atom.is_blank and not solid(piece.atoms[:1]):
                piece.atoms, piece.line, piece.at_margin = [], line, at_margin
            piece.atoms.append(atom)
            piece.relations += [atom.text] * (not atom.depth and atom.text in RELATIONS)
            piece.last_line = piece.last_line if atom.is_blank else line
        else:
            if solid(piece.atoms):
                yield piece
                piece = Clause()
            _note_separator(piece, kind)
        line += atom.text == BREAK and not braces
        at_margin = atom.text == BREAK or (at_margin and atom.is_blank)
    if solid(piece.atoms):
        yield piece


def _separator(atoms: list[Atom], at: int, before: Atom) -> str | None:
    atom = atoms[at]
    if atom.text in _GAPS:
        return "gap"
    if atom.text in (",", "."):
        following = atoms[at + 1].text if at + 1 < len(atoms) else ""
        in_number = following.isdigit() and (atom.text == "." or atoms[at - 1].text.isdigit())
        return None if in_number or before.text == r"\left" else "comma" if atom.text == "," else "stop"
    if atom.text == ";" or atom.text in _STOPS:
        return "stop"
    if atom.text == r"\forall":
        return "for"
    if atom.words is None or before.text in ("_", "^"):
        return None
    if _WHERE.fullmatch(atom.words):
        return "where"
    if _FOR.fullmatch(atom.words):
        return "for"
    if atom.words.strip(" ,~") == "and":
        return "and"
    return "stop" if _AND.fullmatch(atom.words) and not re.search(r"[()]", atom.words) else None


def _note_separator(piece: Clause, kind: str) -> None:
    piece.is_listed &= kind in ("comma", "and")
    if kind == "gap":
        piece.after, piece.after_gap = piece.after or "gap", True
    elif kind == "comma":
        piece.after = "stop" if piece.after == "stop" else "comma"
    else:
        piece.after = "stop"
    if kind in ("for", "where"):
        piece.role = "for" if kind == "for" else "where"


def _continues(piece: Clause, last: Clause, is_aligned: bool, one_formula: bool) -> bool:
    first = piece.atoms[0]
    if piece.role or (piece.after != "gap" and first.text not in RELATIONS):
        return False
    if first.text in RELATIONS or not last.is_complete:
        return True
    if first.text in _OPERATORS:
        stands_apart = piece.line == last.last_line or (piece.at_margin and not one_formula)
        return not (first.text in "-−" and piece.relations and stands_apart)
    if _is_aside(piece):
        return False
    if piece.relations:
        return one_formula and piece.at_margin
    return not (piece.at_margin and is_aligned and not one_formula)


def _is_aside(piece: Clause) -> bool:
    """Words, or a condition in brackets, after a gap."""
    atoms = solid(piece.atoms)
    if atoms[0].words is not None:
        return len(atoms) == 1 or " " in atoms[0].words or bool(_FOR.match(atoms[0].words))
    has_aside = any(atom.text in RELATIONS or (atom.words and atom.depth <= 1) for atom in atoms if atom.depth <= 1)
    return has_aside and (is_bracketed(atoms) or not piece.relations and atoms[-1].words is not None)


def is_bracketed(atoms: list[Atom]) -> bool:
    outside = [atom.text for atom in solid(atoms) if not atom.depth and atom.text != r"\left"]
    return outside == ["(", ")"]
