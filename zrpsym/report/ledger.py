"""All the claims of a report, with what it takes to refer from one to another."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import groupby

from zrpsym.report.text import Span, Text, prose
from zrpsym.verdict.record import VERDICTS, Result, Results

#: The records of one claim: one for each link of its chain.
Links = tuple[Result, ...]


def grouped(items: Iterable[str | Result]) -> Iterator[str | Links]:
    """Paragraphs as they are, and the links of each claim together."""

    def origin(item: str | Result) -> object:
        return None if isinstance(item, str) else (item.file, item.line, re.sub(r"\.\d+$", "", item.id))

    for _, run in groupby(items, origin):
        members = list(run)
        links = tuple(item for item in members if isinstance(item, Result))
        if links and all(link.id.endswith(f".{n}") for n, link in enumerate(links, 1)):
            yield links
        else:
            yield from (item if isinstance(item, str) else (item,) for item in members)


def claim_id(links: Links) -> str:
    return links[0].id.rpartition(".")[0] if len(links) > 1 else links[0].id


def anchor(kind: str, name: str) -> str:
    """A different anchor for each name, made of letters, digits, full stops and hyphens."""
    return f"{kind}-" + re.sub(r"[^A-Za-z0-9-]", lambda found: f".{ord(found[0]):x}.", name)


def verdicts(results: Iterable[Result]) -> tuple[str, ...]:
    found = {result.verdict for result in results}
    return tuple(verdict for verdict in VERDICTS if verdict in found)


class Ledger:
    """Without `linked`, prose has no links to equations, as suits a document that does not hold them."""

    def __init__(self, results: Results, linked: bool = True) -> None:
        self.results = results
        items = (item for section in results.sections for item in grouped(section.items))
        self.claims = {claim_id(item): item for item in items if not isinstance(item, str)}
        self.by_equation: dict[int, list[Links]] = {}
        for links in self.claims.values():
            if links[0].equation is not None:
                self.by_equation.setdefault(links[0].equation, []).append(links)
        self._anchors = {str(number): anchor("eq", str(number)) for number in self.by_equation if linked}
        self.counts: dict[str, int] = {verdict: count for verdict, count in results.counts().items() if count}

    def prose(self, source: str) -> Text:
        return prose(source, self._anchors)

    def having(self, verdict: str) -> list[Links]:
        return [links for links in self.claims.values() if verdict in verdicts(links)]

    def link(self, links: Links) -> Span:
        number = links[0].equation
        name = claim_id(links).replace("-", " ")
        return Span("link", name if number is None else f"({number})", anchor("claim", claim_id(links)))
