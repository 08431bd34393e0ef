"""A text that has been read, with its i and its complex symbols given their meaning."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from zrpsym.errors import NotationError
from zrpsym.syntax import imaginary, lookup
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ImaginaryUnit


class Settled(NamedTuple):
    statements: list[Relation]
    facts: list[Relation]


def in_each_number_system(parser: Grammar, statements: Sequence[Relation], facts: Sequence[Relation]) -> list[Settled]:
    """One reading, or two if i may be the imaginary unit or a real number."""
    vocabulary = parser.vocabulary
    names, facts = imaginary.declared_complex(facts)
    for name in sorted(names & (vocabulary.names | vocabulary.numbers) - vocabulary.complex):
        raise parser.error(f"{name} has a meaning outside this formula: declare it complex among the assumptions")
    reading, names = reading_of_i(parser, statements, facts), names | vocabulary.complex

    def settled(each: Relation, is_unit: bool) -> Relation:
        return imaginary.relation_in_parts(each.map(imaginary.with_unit) if is_unit else each, names)

    choices = {"real": [False], "imaginary": [True], "either": [True, False]}[reading]
    return [Settled(*([settled(each, unit) for each in part] for part in (statements, facts))) for unit in choices]


def in_one_number_system(parser: Grammar, statements: Sequence[Relation], facts: Sequence[Relation]) -> Settled:
    first, *others = in_each_number_system(parser, statements, facts)
    if others:
        raise doubt(parser)
    return first


def reading_of_i(parser: Grammar, statements: Sequence[Relation], facts: Sequence[Relation]) -> imaginary.Reading:
    """It is "real" too where there is no free i."""
    vocabulary, everything = parser.vocabulary, [*statements, *facts]
    if "i" in vocabulary.names or all("i" not in each.symbols for each in everything):
        return "real"
    is_taken = "i" in parser.census.indices or any(each.has(ImaginaryUnit) for each in everything)
    reading = "real" if "i" in parser.remarks.real else imaginary.reading_of_i(statements, facts, is_taken)
    if reading != "imaginary" and vocabulary.imaginary:
        raise parser.error("i is the imaginary unit in a definition, and may be real here: rename it", _place(parser))
    if reading == "real" and not vocabulary.open:
        raise lookup.unknown(parser, "i", _place(parser))
    return reading if vocabulary.open else "imaginary"


def doubt(parser: Grammar) -> NotationError:
    return parser.error(imaginary.DOUBT, _place(parser))


def _place(parser: Grammar) -> Token:
    return next((token for token in parser.tokens if token.text == "i"), parser.tokens[0])
