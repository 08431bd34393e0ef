"""Where a manuscript says something, and how far that reaches."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

_NEARBY = 12  # displays for which something is remembered past the next heading
_MOST_NAMED = 8


@dataclass(frozen=True)
class Source:
    id: str  # that of its record
    name: str  # as in "Eq. (3)"
    display: int  # how many displays have begun
    sentence: int
    heading: int  # how many headings have been passed
    inline: bool

    def reaches(self, later: Source) -> bool:
        return self.heading == later.heading or later.display - self.display <= _NEARBY

    def is_beside(self, later: Source) -> bool:
        """Whether it is in the same sentence or the one before. A paragraph's end counts as a sentence."""
        return abs(later.sentence - self.sentence) <= 2 and self.heading == later.heading


def named(sources: Iterable[Source]) -> str:
    *others, last = dict.fromkeys(source.name for source in sorted(sources, key=lambda source: source.display))
    if len(others) >= _MOST_NAMED:
        return f"{last} and {len(others)} equations before it, back to {others[0]}"
    return ", ".join(others) + " and " * bool(others) + last
