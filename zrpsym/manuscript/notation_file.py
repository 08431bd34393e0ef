"""The notation file: what the symbols of a manuscript mean, kept outside it in TOML."""

from __future__ import annotations

import os
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from zrpsym.claims.derivation import paper_folder
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.manuscript.meaning import KEYS, Directive, directive, unknown
from zrpsym.manuscript.tex.document import Heading, Manuscript, Maths

VERSION = 1
_TABLES = ("document", "labels", "section", "equation", "text")
_SHIFTS = sorted(range(-12, 13), key=abs)  # how far an equation may have moved from the place that is given
_OFFSET = re.compile(r"(.+?)\s*([-+/])\s*([0-9]{1,6})")

Directives = list[Directive]


@dataclass
class Notation:
    """A notation file, as it applies to one manuscript. Headings and rows are known by their `id`."""

    document: Directives = field(default_factory=list)
    sections: dict[int, Directives] = field(default_factory=lambda: defaultdict(list))
    #: (row, which of its links, or 0 for all)
    equations: dict[tuple[int, int], Directives] = field(default_factory=lambda: defaultdict(list))
    #: (heading, the left side of formulas in the running text)
    text: dict[tuple[int, str], Directives] = field(default_factory=lambda: defaultdict(list))


def squeezed(latex: str) -> str:
    return re.sub(r"[\s{}]", "", latex)


def read_notation(path: str | os.PathLike[str], manuscript: Manuscript) -> Notation:
    return _Resolver(str(path), manuscript, lenient=False).notation(_parsed(read_text(path), str(path)))


def shipped_notation(manuscript: Manuscript) -> Notation:
    """The notation file that comes with zrpsym for a manuscript of this title; an empty one if there is none."""
    for entry in sorted(paper_folder().glob("*.toml")) if manuscript.title else ():
        table = _parsed(read_text(entry), entry.name)
        if _letters(table.get("title", "")) == _letters(manuscript.title):
            return _Resolver(entry.name, manuscript, lenient=True).notation(table)
    return Notation()


def _letters(title: str) -> str:
    return "".join(filter(str.isalnum, title.casefold()))


def _parsed(text: str, file: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        hint = "; put LaTeX in 'single quotes'" if "scape" in cause or "hex" in cause else ""
        raise ZrpsymError(f"{file}: not valid TOML: {cause}{hint}") from None
    version = table.pop("version", None)
    if type(version) is not int or version != VERSION:
        found = "the format version is missing" if version is None else f"format version {version!r} is not known"
        raise ZrpsymError(f"{file}: {found}; start the file with `version = {VERSION}`")
    if not isinstance(table.get("title", ""), str):
        raise ZrpsymError(f"{file}: title takes text")
    return table


class _Resolver:
    """A `lenient` one passes over places that the manuscript lacks, since the user did not write the file."""

    def __init__(self, file: str, manuscript: Manuscript, lenient: bool) -> None:
        self.file, self.lenient, self.rows = file, lenient, manuscript.rows
        self.headings: dict[str, Heading] = {}
        self.positions: dict[str, list[int]] = defaultdict(list)  # number or label -> places in `rows`
        self.spans: dict[int, range] = {}  # heading -> the places in `rows` of its own equations
        self.lefts: dict[int, list[str]] = defaultdict(list)  # row -> the left side of each of its links
        count, heading = 0, None
        for item in manuscript.items:
            if isinstance(item, Heading):
                heading, self.spans[id(item)] = item, range(count, count)
                self.headings |= dict.fromkeys([item.title, item.number or item.title, *item.labels], item)
            elif isinstance(item, Maths):
                count = self._index(item, count)
                if heading:
                    self.spans[id(heading)] = range(self.spans[id(heading)].start, count)

    def _index(self, maths: Maths, count: int) -> int:
        for row in maths.rows:
            if row.number is not None:
                for name in {row.number, *row.labels, *maths.labels}:
                    self.positions[name].append(count)
                count += 1
        for link in (link for chain in maths.chains for link in chain.links):
            self.lefts[id(link.row)].append(squeezed(link.lhs))
        return count

    def notation(self, table: dict[str, Any]) -> Notation:
        made = Notation()
        for key in table.keys() - {"title", *_TABLES, *KEYS}:
            raise ZrpsymError(f"{self.file}: {unknown('key', key, ('title', *_TABLES, *KEYS))}")
        made.document += self._directives({key: table[key] for key in table if key in KEYS}, "")
        made.document += self._directives(table.get("document", {}), "document")
        for name, entry, path in self._entries(table.get("labels", {}), "labels"):
            self.positions[name] = self._labelled(entry, path)
        for name, entry, path in self._entries(table.get("section", {}), "section"):
            directives = self._directives(entry, path)
            for heading in self._heading(name, path):
                made.sections[id(heading)] += directives
        for name, entry, path in self._entries(table.get("equation", {}), "equation"):
            self._equation(made, self._positions(name, path), entry, path)
        for name, entries, outer in self._entries(table.get("text", {}), "text"):
            for left, entry, path in self._entries(entries, outer):
                directives = [Directive("inline", True, self.file), *self._directives(entry, path)]
                for heading in self._heading(name, outer):
                    made.text[id(heading), squeezed(left)] += directives
        return made

    def _labelled(self, entry: dict[str, Any], path: str) -> list[int]:
        """The equation nearest to `at` that `starts` so; or the one at `at`, in case its start was edited."""
        if entry.keys() != {"at", "starts"} or not all(isinstance(text, str) for text in entry.values()):
            raise ZrpsymError(f"{self.file}: [{path}] is written {{ at = \"label+1\", starts = 'F(j)' }}")
        given = self._positions(entry["at"], path)[:1]
        near = (position + shift for position in given for shift in _SHIFTS if 0 <= position + shift < len(self.rows))
        start = squeezed(entry["starts"])
        return [at for at in near if "".join(self.lefts[id(self.rows[at])][:1]).startswith(start)][:1] or given

    def _equation(self, made: Notation, positions: list[int], entry: dict[str, Any], path: str) -> None:
        whole = self._directives({key: entry[key] for key in entry if key != "link"}, path)
        for position in positions:
            made.equations[id(self.rows[position]), 0] += whole
        for number, inner, where in self._entries(entry.get("link", {}), f"{path}.link"):
            directives = self._directives(inner, where)
            for row in (self.rows[position] for position in positions):
                count = len(self.lefts[id(row)])
                if number in map(str, range(1, count + 1)):
                    made.equations[id(row), int(number)] += directives
                else:
                    self._missing(where, f"Eq. ({row.number}) has {count} link(s), counted from 1")

    def _entries(self, table: Any, path: str) -> Iterator[tuple[str, dict[str, Any], str]]:
        for name, entry in self._table(table, path).items():
            yield name, self._table(entry, f'{path}."{name}"'), f'{path}."{name}"'

    def _table(self, value: Any, path: str) -> dict[str, Any]:
        if not isinstance(value, dict):
            raise ZrpsymError(f'{self.file}: {path} must be a table, as in [section."2.1"] or [equation."label"]')
        return value

    def _directives(self, table: Any, path: str) -> Directives:
        origin = f"{self.file}: [{path}]" if path else self.file
        for key, value in self._table(table, path).items():
            if key.isdigit() and isinstance(value, Mapping):
                raise ZrpsymError(f'{origin}: put a number with dots in quotes, as in [section."2.1"]')
        return [directive(key, value, origin, Path(self.file).parent) for key, value in table.items()]

    def _missing(self, path: str, cause: str) -> list[Any]:
        if not self.lenient:
            raise ZrpsymError(f"{self.file}: [{path}]: {cause}")
        return []

    def _heading(self, name: str, path: str) -> list[Heading]:
        if name not in self.headings:
            return self._missing(path, "no section of the manuscript has this number, label or title")
        return [self.headings[name]]

    def _positions(self, name: str, path: str) -> list[int]:
        """`name` is a number, a label, label+2, section/3, a range first..last, or a list of those with commas."""
        if name in self.positions:
            return self.positions[name]
        if "," in name:
            return [position for part in name.split(",") for position in self._positions(part.strip(), path)]
        if name.count("..") == 1:
            first, last = (self._positions(part.strip(), path) for part in name.split(".."))
            found = list(range(first[0], last[-1] + 1)) if first and last else []
            return found or self._missing(path, "this range is empty")
        anchor, sign, steps = offset.groups() if (offset := _OFFSET.fullmatch(name)) else ("", "", "")
        if sign == "/" and anchor in self.headings and int(steps):
            if found := list(self.spans[id(self.headings[anchor])][int(steps) - 1 : int(steps)]):
                return found
        elif sign in ("+", "-") and anchor in self.positions:
            position = self.positions[anchor][-1 if sign == "+" else 0] + int(sign + steps)
            if 0 <= position < len(self.rows):
                return [position]
        return self._missing(path, f"no equation of the manuscript has the number or label {name[:60]!r}")
