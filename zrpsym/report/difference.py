r"""Where two LaTeX formulas differ, marked with \changed{...} so that both stay well formed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import groupby, pairwise

from zrpsym.report.display import is_balanced

_TOKEN = re.compile(
    r"\\begin\{(\w+)\}.*?\\end\{\1\}|\\(?:text|operatorname|math[a-z]+)\{(?:\\.|[^{}\\])*\}|\\sqrt\[[^]]*\]"
    r"|\\[a-zA-Z]+|\\.|\S"
)
_SIZE = re.compile(r"\\(?:left|right|[bB]igg?[lrm]?)(?![a-z])")
_SPACE = re.compile(r"\\(?:[,;:! ]|q?quad|displaystyle|textstyle)|~")
_ACCENT = re.compile(r"\\(?:hat|tilde|bar|d?dot|vec)")
_SHORT_BRACKET = 10
_SIGN = re.compile(r"[-+=<>]|\\(?:pm|mp|times|cdot|otimes|leq?|geq?|neq?|equiv)")


@dataclass
class _Atom:
    """A symbol with its arguments and scripts; each part is a prefix ("", "^" or "_") and what is in its braces."""

    head: str
    parts: list[tuple[str, list[_Atom]]] = field(default_factory=list)
    changed: bool = False

    @property
    def shape(self) -> tuple[str, ...]:
        """An accent is one with its letter, since a mark between the two would pull them apart."""
        letter = "".join(atom.head for atom in self.insides[0]) if self.parts and _ACCENT.fullmatch(self.head) else ""
        return _SIZE.sub("", self.head) + letter, *sorted(prefix for prefix, _ in self.parts)

    @property
    def insides(self) -> list[list[_Atom]]:
        return [atoms for _, atoms in sorted(self.parts, key=lambda part: part[0])]

    @property
    def key(self) -> tuple[object, ...]:
        """The same for atoms that differ only in spacing, in the size of a bracket or in the order of scripts."""
        return self.shape, *(tuple(atom.key for atom in _visible(atoms)) for atoms in self.insides)


def marked(printed: Sequence[str], corrected: Sequence[str]) -> tuple[list[str], list[str]]:
    """The lines of both formulas, each with what the other lacks marked."""
    tokens = [[[token[0] for token in _TOKEN.finditer(line)] for line in formula] for formula in (printed, corrected)]
    if not all(
        not re.match(r"\\(begin|sqrt)", token) or is_balanced(token)
        for formula in tokens
        for line in formula
        for token in line
    ):
        return list(printed), list(corrected)  # a table within a table, or a root in the degree of a root
    old, new = ([_atoms(line[::-1]) for line in formula] for formula in tokens)
    _compare([atom for line in old for atom in line], [atom for line in new for atom in line])
    return [_written(line, n > 0) for n, line in enumerate(old)], [_written(line, n > 0) for n, line in enumerate(new)]


def _atoms(rest: list[str]) -> list[_Atom]:
    """Takes tokens from the end of `rest`, up to the brace that closes the group."""
    atoms: list[_Atom] = []
    while rest and (token := rest.pop()) != "}":
        if token in ("^", "_"):
            atoms = atoms or [_Atom("")]
            script = rest.pop()
            atoms[-1].parts.append((token, _atoms(rest) if script == "{" else [_Atom(script)]))
        elif token == "{":
            if not atoms or not _takes_argument(atoms[-1]):
                atoms.append(_Atom(""))
            atoms[-1].parts.append(("", _atoms(rest)))
        elif token == "'" and atoms and not atoms[-1].parts:
            atoms[-1].head += token
        else:
            atoms.append(_Atom(token + rest.pop() if _SIZE.fullmatch(token) else token))
    return atoms


def _takes_argument(atom: _Atom) -> bool:
    wanted = 2 if re.fullmatch(r"\\([dt]?frac|binom)", atom.head) else 1
    is_command = re.fullmatch(r"\\[a-zA-Z]+(\[.*\])?", atom.head) and not _SIZE.match(atom.head)
    return bool(is_command) and len(atom.parts) < wanted


def _visible(atoms: list[_Atom]) -> list[_Atom]:
    return [atom for atom in atoms if atom.parts or not (_SPACE.fullmatch(atom.head) or atom.head == r"\times")]


def _compare(old: list[_Atom], new: list[_Atom]) -> None:
    """Match equal operands; between them equal signs, and then atoms of one shape, which are compared inside."""
    for some, others in _unmatched(_visible(old), _visible(new), "key", _is_operand):
        for left, right in _unmatched(some, others, "shape", lambda atom: True):
            for atom in (*left, *right):
                atom.changed = True
        for a, b in zip(*([atom for atom in side if not atom.changed] for side in (some, others)), strict=True):
            for pair in zip(a.insides, b.insides, strict=True):
                _compare(*pair)
    _widen(old)
    _widen(new)


def _widen(atoms: list[_Atom]) -> None:
    """A short bracket in which signs and terms both changed is marked whole, since its pieces would mean little."""
    opened: list[int] = []
    for n, atom in enumerate(atoms):
        if atom.head.endswith(("(", "[")):
            opened.append(n)
        elif atom.head.endswith((")", "]")) and opened:
            inside = atoms[opened.pop() + 1 : n]
            if len(inside) <= _SHORT_BRACKET and len({_is_operand(a) for a in inside if a.changed}) == 2:
                for member in inside:
                    member.changed = True


def _is_operand(atom: _Atom) -> bool:
    return atom.head not in ("+", "-")


def _unmatched(
    old: list[_Atom], new: list[_Atom], by: str, counts: Callable[[_Atom], bool]
) -> Iterator[tuple[list[_Atom], list[_Atom]]]:
    """What lies between the matches among the atoms that count."""
    places = [[n for n, atom in enumerate(side) if counts(atom)] for side in (old, new)]
    first, second = ([getattr(side[n], by) for n in chosen] for side, chosen in zip((old, new), places, strict=True))
    blocks = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()
    matches = [(places[0][i + n], places[1][j + n]) for i, j, size in blocks for n in range(size)]
    for (i, j), (k, l) in pairwise([(-1, -1), *matches, (len(old), len(new))]):
        yield old[i + 1 : k], new[j + 1 : l]


def _written(atoms: list[_Atom], continues: bool = False) -> str:
    r"""\left and \right stay outside the marks, since they must pair up within one group."""
    pieces: list[str] = []
    for changed, group in groupby(atoms, lambda a: a.changed and not re.match(r"\\(left|right)(?![a-z])", a.head)):
        run = list(group)
        body = " ".join(a.head + "".join(f"{prefix}{{{_written(part)}}}" for prefix, part in a.parts) for a in run)
        if changed:  # an empty group beside a sign keeps the space around it
            follows_term = not re.search(r"([=<>(\[]|\\[lg]eq?)$", pieces[-1]) if pieces else continues
            before = "{}" * bool(follows_term and _SIGN.fullmatch(run[0].head))
            after = "{}" * bool((follows_term or len(run) > 1) and _SIGN.fullmatch(run[-1].head))
            body = rf"\changed{{{before}{body}{after}}}"
        pieces.append(body)
    return " ".join(pieces)
