"""Goes through a manuscript, and gives each link the meaning that is in force where it stands."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import reduce

from zrpsym.claims.claim import Claim
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.comments import read_comment
from zrpsym.manuscript.meaning import Directive, Meaning
from zrpsym.manuscript.notation_file import Notation, squeezed
from zrpsym.manuscript.sources import Source
from zrpsym.manuscript.tex.chains import Chain, Link
from zrpsym.manuscript.tex.document import Heading, Manuscript, Maths
from zrpsym.manuscript.tex.tokens import Comment, Unread


@dataclass(frozen=True)
class Entry:
    """A link, with all that surrounds it."""

    link: Link
    position: int  # in its chain
    chain: Chain
    maths: Maths
    meaning: Meaning
    directives: tuple[Directive, ...]
    headings: tuple[Heading, ...]  # the chapter, section and so on that it is in
    is_singled_out: bool  # its treatment was given for this equation, not for a whole section
    is_link_singled_out: bool  # or even for this link
    is_repeated: bool  # another formula of its display has the same left side
    source: Source

    def claim(self, text: str) -> Claim:
        number, (file, line) = self.link.row.number, self.link.place
        equation = int(number) if number and re.fullmatch("[0-9]{1,9}", number) else None
        claim = Claim(self.source.id, text, self.meaning.setting, equation=equation, section=self.section)
        return replace(claim, note=self.meaning.note, file=file, line=line)

    def meaning_of_first(self, count: int) -> Meaning:
        return reduce(Meaning.given, self.directives[:count], Meaning())

    @property
    def section(self) -> str | None:
        return next((heading.number for heading in reversed(self.headings) if heading.number), None)

    @property
    def is_marked_in_file(self) -> bool:
        """Whether a notation file gives this very link its treatment."""
        return self.is_link_singled_out and not self.link.own_row.notes

    @property
    def is_meant(self) -> bool:
        """Whether a comment says that it is an identity."""
        return self.meaning.treatment in ("check", "introduce") or self.meaning.expect

    @property
    def doubt(self) -> str:
        """Why what TeX prints here is not known, if that is so."""
        return next((row.doubt for row in self.maths.rows if row.doubt), "")

    @property
    def is_claimed(self) -> bool:
        """Formulas in the running text get a verdict only where one is asked for."""
        return not self.maths.inline or self.meaning.inline


@dataclass
class _Level:
    heading: Heading | None
    directives: list[Directive] = field(default_factory=list)


class Scopes:
    def __init__(self, manuscript: Manuscript, notation: Notation) -> None:
        self.items, self.notation = manuscript.items, notation
        self.unread: list[tuple[Unread, bool]] = []  # each with whether a comment excuses it
        self._levels = [_Level(None, list(notation.document))]
        self._waiting: list[Directive] = []  # for the next equation
        self._waiting_line = 0
        self._for_heading: list[Directive] = []
        self._ids: Counter[str] = Counter()
        self._displays = self._headings = 0
        self._displayed = {  # the last display of each paragraph
            item.sentence.paragraph: at
            for at, item in enumerate(self.items)
            if isinstance(item, Maths) and not item.inline
        }

    def entries(self) -> Iterator[Entry]:
        for at, item in enumerate(self.items):
            if isinstance(item, Comment):
                self._waiting_line = item.place.line
                for scope, directive in read_comment(item.text, item.place):
                    self._file(scope, directive, item.heads_section)
            elif isinstance(item, Heading):
                self._enter(item)
            elif isinstance(item, Unread):
                is_excused = any(directive.key == "skip" for directive in self._waiting)
                self.unread.append((item, is_excused))
                self._waiting = [] if is_excused else self._waiting
            else:
                self._displays += not item.inline
                yield from self._links(item, self._taken_by(item, at))
        self._require_nothing_waiting("the end of the manuscript")

    def _file(self, scope: str, directive: Directive, heads_section: bool = False) -> None:
        if scope == "equation":
            self._waiting.append(directive)
        elif scope == "document" or (not scope and len(self._levels) == 1):
            self._levels[0].directives.append(directive)
        else:
            (self._for_heading if heads_section else self._levels[-1].directives).append(directive)

    def _enter(self, heading: Heading) -> None:
        self._require_nothing_waiting("the next heading")
        while (outer := self._levels[-1].heading) and outer.level >= heading.level:
            self._levels.pop()
        self._levels.append(_Level(heading, [*self.notation.sections.get(id(heading), ()), *self._for_heading]))
        self._for_heading = []
        self._headings += 1

    def _require_nothing_waiting(self, end: str) -> None:
        for key, _, origin in self._waiting:
            wider = f"for a whole section or document, write `section: {key}` or `document: {key}`"
            raise ZrpsymError(f"{origin}: `{key}` is for the next equation, and none comes before {end}; {wider}")

    def _taken_by(self, maths: Maths, at: int) -> list[Directive]:
        """The waiting directives, if they are for this formula."""
        taken = self._waiting
        if maths.inline and taken:
            is_next = 0 <= maths.rows[0].place.line - self._waiting_line <= 1
            is_alone = self._displayed.get(maths.sentence.paragraph, -1) < at
            is_asked = any(directive.key == "inline" for directive in taken)
            if not (_links_of(maths) and (is_asked or (is_next and is_alone))):
                return []
            taken = [Directive("inline", True, taken[0].origin), *taken]
        self._waiting = []
        return taken

    def _links(self, maths: Maths, own: list[Directive]) -> Iterator[Entry]:
        of_row = {id(row): self._notes(row.notes) for row in maths.rows}
        own = [*own, *self._notes(maths.notes)]
        links = _links_of(maths)
        outer = [directive for level in self._levels for directive in level.directives] if links else []
        headings = tuple(level.heading for level in self._levels if level.heading)
        counts, counts_in_row = Counter[int](), Counter(id(link.own_row) for _, _, link in links)
        lefts = Counter(chain.links[0].lhs for chain in maths.chains if chain.conditions)
        for chain, position, link in links:
            counts[id(link.row)] += 1
            tables = [self.notation.equations.get((id(link.row), part), ()) for part in (0, counts[id(link.row)])]
            if maths.inline and headings:
                tables = [self.notation.text.get((id(headings[-1]), squeezed(chain.links[0].lhs)), ())]
            in_row = of_row[id(link.own_row)]
            directives = (*outer, *(entry for table in tables for entry in table), *own, *in_row)
            meaning = reduce(Meaning.given, directives, Meaning())
            is_singled_out = any(directive.is_treatment for directive in directives[len(outer) :])
            of_link = [*tables[-1], *(in_row if len(maths.rows) > 1 and counts_in_row[id(link.own_row)] == 1 else ())]
            flags = is_singled_out, any(d.is_treatment for d in of_link), not position and lefts[link.lhs] > 1
            yield Entry(
                link, position, chain, maths, meaning, directives, headings, *flags, self._source(link, maths, meaning)
            )

    def _source(self, link: Link, maths: Maths, meaning: Meaning) -> Source:
        number, line = link.row.number, link.place.line
        stem = f"eq-{number}" if number else f"line-{line}" if not maths.inline or meaning.inline else f"text-{line}"
        self._ids[stem] += 1
        name = (
            f"Eq. ({number})"
            if number
            else f"${link}$ (line {line})"
            if maths.inline
            else f"the display at line {line}"
        )
        own = stem + f"/{self._ids[stem]}" * (self._ids[stem] > 1)
        return Source(own, name, self._displays, maths.sentence.number, self._headings, maths.inline)

    def _notes(self, notes: Iterable[Comment]) -> list[Directive]:
        """Comments within a display are about it alone, unless they name a wider scope."""
        found = []
        for note in notes:
            for scope, directive in read_comment(note.text, note.place):
                if scope in ("", "equation"):
                    found.append(directive)
                else:
                    self._file(scope, directive)
        return found


def _links_of(maths: Maths) -> list[tuple[Chain, int, Link]]:
    links = ((chain, *each) for chain in maths.chains for each in enumerate(chain.links))
    return [each for each in links if each[2].relation or not maths.inline]
