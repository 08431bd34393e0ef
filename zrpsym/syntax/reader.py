"""Reading formulas, in plain text or LaTeX. The text is parsed and never executed."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from zrpsym import limits
from zrpsym.errors import NotationError
from zrpsym.syntax import binders, calls, lookup, names
from zrpsym.syntax.alphabet import RELATIONS
from zrpsym.syntax.conditions import read_conditions, read_fact, read_separators, read_side
from zrpsym.syntax.number_systems import in_one_number_system
from zrpsym.syntax.orders import Order, approaching
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.rows import GAP
from zrpsym.syntax.vocabulary import Formula, Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, symbol

_T = TypeVar("_T")
_NAME = r"[A-Za-z]+(?:_[A-Za-z0-9]+)?"
_REAL = re.compile(rf"(?:^|;|\bfor\b|\band\b) *({_NAME}(?:, *{_NAME})*) real\b")


def read_expression(text: str, vocabulary: Vocabulary) -> Expr:
    parser = Parser(text, vocabulary)
    return in_one_number_system(parser, [Relation(_with_one_reading(expression, parser), "=")], []).statements[0].lhs


def read_formula(text: str, vocabulary: Vocabulary) -> Formula:
    """One chain of relations, with any conditions written after it."""
    first, *others = read_formulas(text, vocabulary)
    if others:
        raise NotationError("a second formula starts here: give one at a time", text, others[0].spans[0][0])
    return first


def read_formulas(text: str, vocabulary: Vocabulary) -> list[Formula]:
    """The formulas of a line or a display. A condition belongs to the formula before it."""
    parser, found = Parser(text, vocabulary), []
    for formula in _with_one_reading(formulas, parser):
        links, conditions = in_one_number_system(parser, formula.links, formula.conditions)
        found.append(
            replace(formula, sides=(links[0].lhs, *(link.rhs for link in links)), conditions=tuple(conditions))
        )
    return found


def read_facts(text: str, vocabulary: Vocabulary) -> list[Relation]:
    r"""Assumptions, such as `0 < x < 1; n integer`, `x, y > 0` or `n \in \mathbb{Z}`."""
    parser = Parser(text, vocabulary)
    return in_one_number_system(parser, [], _with_one_reading(facts, parser)).facts


def read_name(text: str) -> str:
    r"""The canonical spelling of one name: `\tilde\nu` is `nu_tilde`. A stem such as `y_` keeps its underscore."""
    stem = text.strip().endswith("_")
    parser = Parser(text.strip()[:-1] if stem else text, Vocabulary(open=True))
    name = names.spelling(parser)
    parser.finish()
    return name + "_" * stem


def newly_real(texts: Iterable[str], vocabulary: Vocabulary) -> list[str]:
    """The names that a model does not have, and that a condition such as `c_1, c_2 real` brings in."""
    listed = (
        name for text in texts if not vocabulary.open for found in _REAL.findall(text) for name in found.split(",")
    )
    found = (name.strip() for name in listed)
    return [name for name in found if vocabulary.names.isdisjoint([name, name.rpartition("_")[0] + "_"])]


def read_approach(text: str, vocabulary: Vocabulary) -> tuple[Expr, Expr, int]:
    """The variable, the point and the side (1 from above, -1 from below, 0 both) of `x -> 0+`."""
    return _with_one_reading(approach, Parser(text, vocabulary))


def _with_one_reading(read: Callable[[Parser], _T], parser: Parser) -> _T:
    """Refuses a text that has two."""
    found = read(parser)
    for name in parser.remarks.calls:
        raise calls.doubt(parser, name)
    require_presumed(parser)
    return found


def require_presumed(parser: Parser) -> None:
    """What the setting took for a factor must stand alone in the text."""
    for name, error in parser.vocabulary.presumed.items():
        if name not in parser.census.alone:
            raise error


# These read all that the parser holds, in one way, and leave its doubts in its remarks.


def expression(parser: Parser) -> Expr:
    value = read_side(parser)
    parser.finish()
    return value


def formulas(parser: Parser) -> list[Formula]:
    found = [_formula(_after_abbreviations(parser))]
    while parser.peek().kind != "end":
        found.append(_formula(parser))
    return found


def facts(parser: Parser) -> list[Relation]:
    found: list[Relation] = []
    while parser.peek().kind != "end":
        found += read_fact(parser)
        if not read_separators(parser):
            parser.finish()
    return found


def approach(parser: Parser) -> tuple[Expr, Expr, int]:
    name, point, side = binders.approach(parser)
    if not parser.vocabulary.open and name not in parser.vocabulary.names:
        raise lookup.unknown(parser, name, parser.tokens[0])
    return symbol(name), point, side


def _after_abbreviations(parser: Parser) -> Parser:
    """Reads a closing "where N = ..., M = ..." first, if N is a new name, and leaves the parser what comes before."""
    clause = next((at for at, token in enumerate(parser.tokens) if token.text == "where"), 0)
    if not clause or parser.vocabulary.open:
        return parser
    parser.at = clause
    while read_separators(parser) and (name := _new_name(parser)):
        parser.abbreviations[name] = read_side(parser)
        limits.FORMULA_LENGTH.check(parser.abbreviations[name].size)
    if parser.abbreviations:
        parser.finish()
        parser.end = clause
        while parser.token(parser.end - 1).text in (",", GAP):
            parser.end -= 1
    parser.at = 0
    return parser


def _new_name(parser: Parser) -> str | None:
    """Steps over "N =" if nothing gives N a meaning yet."""
    start = parser.at
    try:
        name = names.spelling(parser)
    except NotationError:
        name = ""
    known = parser.vocabulary.names | parser.abbreviations.keys() | {"", "e", "pi"}
    if known.isdisjoint([name, name.rpartition("_")[0] + "_"]) and parser.accept("=", ":="):
        return name
    parser.at = start
    return None


def _formula(parser: Parser) -> Formula:
    sides, ops, spans = [], [], []
    while True:
        start = parser.peek().start
        sides.append(read_side(parser))
        spans.append((start, parser.peek(-1).end))
        if not (sign := parser.accept(*RELATIONS)):
            break
        ops.append(sign.text)
    if not ops:
        raise parser.unexpected("a relation such as '='")
    after, conditions = parser.peek(), read_conditions(parser)
    ways = [fact.lhs for fact in conditions if fact.op == "->"]
    if ways and (len(ways) > 1 or not all(a.has(Order) or b.has(Order) for a, b in pairwise(sides))):
        raise parser.error("one arrow can go with order terms; for anything else, write a limit", after)
    sides = [approaching(side, *ways) if ways else side for side in sides]
    facts = tuple(fact for fact in conditions if fact.op != "->")
    return Formula(parser.text, tuple(sides), tuple(ops), tuple(spans), facts)
