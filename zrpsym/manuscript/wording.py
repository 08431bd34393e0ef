"""What the running text says of a name without a formula: that it is positive, small, large, or near a value."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues
from zrpsym.manuscript.calls import uses
from zrpsym.manuscript.question import Approach
from zrpsym.manuscript.reading import Reader, Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.tex.chains import Link
from zrpsym.manuscript.tex.document import Manuscript, Maths
from zrpsym.syntax.reader import read_approach
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import INFINITY, ZERO, Add, Div, Expr, Mul, Neg, Number, Pow, Symbol
from zrpsym.terms.functions import Abs
from zrpsym.terms.trees import walk

_REGIMES = frozenset([r"\to", r"\rightarrow", r"\ll", r"\gg", r"\approx", r"\simeq"])
_BETWEEN = 12  # sentences


class Wording:
    def __init__(self, manuscript: Manuscript) -> None:
        self._sentences = manuscript.sentences
        self._inline: dict[int, list[Maths]] = defaultdict(list)
        #: With "all" among them, if the text says so of all its parameters.
        self.positive = frozenset(["all"] * any(cues.ALL_POSITIVE.search(" ".join(s.words)) for s in self._sentences))
        for item in manuscript.items:
            if isinstance(item, Maths) and item.inline and item.chains:
                self._inline[item.sentence.number].append(item)
                kind = [word for word in item.lead.split() if word not in ("§", "and", ",", "of", "is")][-2:]
                if cues.POSITIVE.search(" ".join(kind)) and len(found := uses(item.chains[0].links[0].lhs)) == 1:
                    self.positive |= {found[0].name}

    def between(self, first: int, last: int) -> str:
        """The words after one sentence, up to the end of another."""
        if last - first > _BETWEEN:
            return "other"
        return " ".join(word for sentence in self._sentences[first + 1 : last + 1] for word in sentence.words)

    def names_a_regime(self, entry: Entry) -> bool:
        inline = self._inline.get(entry.maths.sentence.number, ())
        return any(link.relation in _REGIMES for each in inline for chain in each.chains for link in chain.links)

    def approaches(self, entry: Entry, relation: Relation, reader: Reader) -> list[list[Approach]]:
        """For each thing that the sentence of a link calls small or large, the ways to make it so."""
        found = []
        said = [
            (link, each.lead) for each in self._inline.get(entry.maths.sentence.number, ()) for link in _links(each)
        ]
        for link, lead in [*said, *((link, "") for link in _conditions(entry))]:
            with suppress(ZrpsymError):
                reading = reader.reading((link.lhs, link.rhs), reader.context_of(entry))
                found.append(list(_approaches(link, lead, reading, (relation.lhs, relation.rhs))))
        return [each for each in found if each]


def _links(maths: Maths) -> list[Link]:
    return [link for chain in maths.chains for link in chain.links]


def _conditions(entry: Entry) -> Iterator[Link]:
    for text in entry.chain.conditions:
        for sign in (r"\ll", r"\gg", r"\to", r"\rightarrow"):
            lhs, found, rhs = (text.partition("}")[2] if text.startswith(r"\text") else text).partition(sign)
            if found and not rhs[:1].isalpha():
                yield Link(lhs, sign, rhs, entry.link.place, entry.link.row, entry.link.own_row)


def _approaches(link: Link, lead: str, reading: Reading, sides: tuple[Expr, Expr]) -> Iterator[Approach]:
    if link.relation in (r"\to", r"\rightarrow"):
        yield Approach(*read_approach(rf"${link.lhs} \to {link.rhs}$", reading.vocabulary))
        return
    lhs = reading.expression(link.lhs)
    if link.relation in (r"\ll", r"\gg"):
        small, large = (lhs, reading.expression(link.rhs))[:: 1 if link.relation == r"\ll" else -1]
        yield from (*_towards(small, True), *_towards(large, False))
    elif not link.relation and (cues.SMALL.search(lead) or cues.LARGE.search(lead)):
        yield from _towards(lhs, not cues.LARGE.search(lead))
    elif isinstance(lhs, Symbol) and (link.relation in (r"\approx", r"\simeq") or cues.NEAR.search(lead[-60:])):
        distances = [node for node in walk(*sides) if isinstance(node, Add) and len(node.args) == 2]
        others = [
            -part if lhs in node.args else part
            for node in distances
            for part in node.args
            if {lhs, -lhs} & {*node.args}
        ]
        point = reading.expression(link.rhs) if link.relation else None
        variables = [other for other in others if isinstance(other, Symbol) and other is not lhs and other is not point]
        if variables:
            yield Approach(variables[0], lhs)
        elif point:
            yield Approach(lhs, point)


def _towards(term: Expr, is_small: bool, side: int = 1) -> Iterator[Approach]:
    """Each way to make a term small or large by moving one symbol."""
    if isinstance(term, Symbol):
        yield Approach(term, ZERO, side) if is_small else Approach(term, INFINITY)
    elif isinstance(term, Abs):
        yield from _towards(term.args[0], is_small, 0)
    elif isinstance(term, Mul):
        yield from (each for factor in term.args for each in _towards(factor, is_small, side))
    elif isinstance(term, Div):
        yield from (*_towards(term.numerator, is_small, side), *_towards(term.denominator, not is_small, side))
    elif isinstance(term, Pow) and isinstance(term.exponent, Number):
        yield from _towards(term.base, is_small == (term.exponent.value > 0), side)
    elif isinstance(term, Add) and len(term.args) == 2 and is_small:
        first, second = term.args[0], -term.args[1]
        if isinstance(first, Symbol) and not isinstance(second, Neg):
            yield Approach(first, second, side)
        if isinstance(second, Symbol):
            yield Approach(second, first, -side)
