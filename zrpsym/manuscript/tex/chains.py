"""The formulas of a display, as chains whose links each know their equation number and their place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from zrpsym import limits
from zrpsym.manuscript.tex.atoms import BREAK, Atom, atoms_of, solid, source
from zrpsym.manuscript.tex.clauses import EQUALS, EXACT, RELATIONS, Clause, clauses, is_bracketed
from zrpsym.manuscript.tex.displays import Row
from zrpsym.manuscript.tex.tokens import Place, spelled

_SHORT = re.compile(r"-?[0-9./]+|((\\[a-zA-Z]+(\{[^{}]*\})?|[a-zA-Z])(_(\{[^{}]*\}|.))?(,|$))+")
_OPPOSITE = {"<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=", "!=": "="}


@dataclass(frozen=True)
class Link:
    """`relation` is as written, and `row` is the row whose number it goes by."""

    lhs: str
    relation: str
    rhs: str
    place: Place
    row: Row
    own_row: Row

    @property
    def op(self) -> str | None:
        """The plain spelling of the relation, if it is an exact one."""
        return EXACT.get(self.relation)

    def __str__(self) -> str:
        return f"{self.lhs} {self.relation} {self.rhs}".strip()


@dataclass(frozen=True)
class Chain:
    """A formula. One without any relation has a single link, whose relation is empty."""

    links: tuple[Link, ...]
    conditions: tuple[str, ...] = ()  # what is written after it, words included
    explains: bool = False  # it follows "where" or "with"
    cases: str = ""  # if it is one case of several, all of them as written


def chains(rows: Sequence[Row], one_formula: bool = False) -> list[Chain]:
    numbers = _numbered_rows(rows)
    for row in rows:
        if sum(len(token.text) for token in row.tokens) > 2 * limits.FORMULA_LENGTH.most:
            cut = spelled(row.tokens)[: limits.FORMULA_LENGTH.most + 1]  # enough for the reader to refuse it
            return [Chain((Link(cut, "=", r"\dots", row.place, numbers[id(row)], row),))]
    found: list[Chain] = []
    on_line: list[int] = []  # the chains that a condition here applies to
    line = 0
    for clause in _with_lists_joined(clauses(atoms_of(rows), one_formula)):
        if found and _is_condition(clause, clause.line <= line):
            for index in on_line:
                found[index] = replace(found[index], conditions=(*found[index].conditions, _condition(clause)))
        else:
            start = len(found)
            found += _branches(clause, numbers)
            is_open = clause.line <= line and on_line and not found[on_line[-1]].conditions
            on_line = [*(on_line[-8:] if is_open else ()), *range(start, len(found))]
        line = max(line, clause.last_line)
    return found


def _numbered_rows(rows: Sequence[Row]) -> dict[int, Row]:
    """For each row, the next one with a number, or else the last one before it."""
    numbered = next((row for row in reversed(rows) if row.number is not None), None)
    nearest = {}
    for row in reversed(rows):
        numbered = row if row.number is not None else numbered
        nearest[id(row)] = numbered or row
    return nearest


def _with_lists_joined(found: list[Clause]) -> list[Clause]:
    """Put `k = 1, 2, \\dots` and `x, y > 0` together again."""
    joined: list[Clause] = []
    for clause in found:
        last = joined[-1] if joined else None
        is_item = not clause.relations and len(solid(clause.atoms)) < 12 and clause.atoms[0].words is None
        follows = clause.after == "comma" and not clause.role and not clause.after_gap
        if last and follows and len(last.atoms) < 80 and (is_item or not last.relations):
            last.atoms += [replace(clause.atoms[0], text=",", words=None), *clause.atoms]
            last.relations += clause.relations
        else:
            joined.append(clause)
    return joined


def _is_condition(clause: Clause, same_line: bool) -> bool:
    relations = {EXACT.get(relation) for relation in clause.relations}
    if clause.role in ("for", "remark"):
        return True
    is_range = relations == {"="} and re.fullmatch(r"[^=]{1,12}=[^,=]{1,12},.*", source(clause.atoms)) is not None
    is_range = is_range and any(atom.text == "," and not atom.depth for atom in clause.atoms)
    is_aside = same_line or clause.role == "where" or not clause.at_margin
    is_aside = is_aside and (not relations or _has_short_side(clause))
    return is_range or (is_aside and not relations & EQUALS and (same_line or len(clause.atoms) < 30))


def _has_short_side(clause: Clause) -> bool:
    """A condition bounds a name, or bounds something by a number."""
    sides = groupby(solid(clause.atoms), lambda atom: not atom.depth and atom.text in RELATIONS)
    texts = (source(side) for is_relation, side in sides if not is_relation)
    return any(_SHORT.fullmatch(re.sub(r"\\(left|right|[lr]?vert)|[| ]", "", text)) for text in texts)


def _condition(clause: Clause) -> str:
    atoms = clause.atoms
    if is_bracketed(atoms):
        atoms = [atom for atom in atoms if atom.depth and atom.text != r"\right"]
    return source(atoms)


def _branches(clause: Clause, numbers: dict[int, Row]) -> Iterator[Chain]:
    """The chain; or, where its last side is a `cases`, one chain for each case."""
    atoms, explains = clause.atoms, clause.role == "where"
    marks = [atom for atom in solid(atoms) if not atom.depth]
    ending = [atom.text for atom in marks[-3:]]
    if len(ending) < 3 or ending[0] not in RELATIONS or ending[1] not in (r"\begin{cases}", r"\begin{dcases}"):
        yield Chain(tuple(_links(atoms, numbers)), explains=explains)
        return
    start = next(at for at, atom in enumerate(atoms) if atom is marks[-2])
    *before, last = _links(atoms, numbers)
    if before:
        yield Chain(tuple(before), explains=explains)
    earlier: list[str] = []
    for case in _split([atom for atom in atoms[start:] if atom.depth], BREAK):
        value, *rest = _split(case, "&") or [[]]
        condition = re.sub(r"^\\text\{(if|for|when)\}", "", " ".join(map(source, rest))).strip(" ,.;")
        conditions = _otherwise(earlier) if re.search("otherwise|else", condition) else None
        earlier.append(condition)
        link = replace(last, rhs=source(value).strip(" ,;"), place=solid(case)[0].place)
        yield Chain((link,), conditions or (condition,), explains, last.rhs)


def _otherwise(earlier: list[str]) -> tuple[str, ...] | None:
    opposites = []
    for condition in earlier:
        parts = re.split(r"(\\[a-z]+|[<>!]=|[<>=])", condition)
        signs = [at for at, part in enumerate(parts) if part in RELATIONS or part.startswith(r"\text")]
        if len(signs) != 1 or (opposite := _OPPOSITE.get(EXACT.get(parts[signs[0]], ""))) is None:
            return None
        opposites.append("".join([*parts[: signs[0]], f" {opposite} ", *parts[signs[0] + 1 :]]))
    return tuple(opposites)


def _split(atoms: list[Atom], separator: str) -> list[list[Atom]]:
    runs = groupby(atoms, lambda atom: atom.text == separator and atom.depth == 1)
    return [part for is_separator, run in runs if not is_separator and solid(part := list(run))]


def _links(atoms: list[Atom], numbers: dict[int, Row]) -> Iterator[Link]:
    cuts = [at for at, atom in enumerate(atoms) if not atom.depth and atom.text in RELATIONS]
    sides = [atoms[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(atoms)], strict=True)]
    if not cuts:
        yield Link(source(atoms), "", "", atoms[0].place, numbers[id(atoms[0].row)], atoms[0].row)
    own = [atom.row for atom in solid(atoms) if atom.row.number is not None]
    within = {id(row) for row in own}
    lhs = source(sides[0])
    for cut, side in zip(cuts, sides[1:], strict=True):
        if not solid(side) and cut != cuts[-1]:  # a row that ends with the sign that the next one starts with
            continue
        first = (solid(side) or [atoms[cut]])[0]
        row = numbers[id(first.row)]
        if own and id(row) not in within:
            row = own[-1]
        yield Link(lhs, atoms[cut].text, rhs := source(side), atoms[cut].place, row, first.row)
        lhs = rhs
