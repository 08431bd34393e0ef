"""Assumptions, and the conditions that follow a formula."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from zrpsym import limits
from zrpsym.syntax import binders, names
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.rows import GAP
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, Expr, Number, Symbol, limit, symbol
from zrpsym.terms.functions import Abs

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_CONDITION_WORDS = ("for", "if", "where", "with", "when")
_PROPERTIES = {"integer": "integer", "integers": "integer", "positive": ">", "negative": "<", "nonzero": "!="}
_PROPERTIES |= {"real": "real", "complex": "complex"}


def read_side(parser: Grammar) -> Expr:
    value = parser.expression()
    limits.NESTING.check(value.depth / 3)
    return value


def read_separators(parser: Grammar) -> list[str]:
    """Steps over what stands between two statements. A line break counts as a semicolon."""
    parser.refuse_decimal_comma(parser.at)
    found = []
    while parser.peek().text in (",", ";", GAP, "and", *_CONDITION_WORDS) or _at_full_stop(parser):
        token = parser.take()
        found.append(";" if token.style == "row" or token.text == "." else token.text)
    return found


def _at_full_stop(parser: Grammar) -> bool:
    return parser.peek().text == "." and parser.peek(1).text == GAP


def read_conditions(parser: Grammar) -> tuple[Relation, ...]:
    """Reads up to the start of the next formula. An x -> 0 among them is given as that limit of x, with the op "->"."""
    facts: list[Relation] = []
    announced = False  # by a word such as "for"
    while parser.peek().kind != "end":
        separators = read_separators(parser)
        announced |= not set(separators).isdisjoint(_CONDITION_WORDS)
        if not separators:
            raise parser.unexpected()
        if way := _approach(parser):
            facts.append(Relation(way, "->"))
        elif parser.peek().text == "(" and _holds_statement(parser):
            with parser.inside(parser.enclosed()):
                read_separators(parser)
                facts += read_fact(parser)
                while read_separators(parser):
                    facts += read_fact(parser)
        elif _introduces_condition(parser, separators, bool(facts)) or (announced and _goes_on(parser, separators)):
            facts += read_fact(parser)
        else:
            break
    return tuple(facts)


def _approach(parser: Grammar) -> Expr | None:
    span = Span(parser.at, _next(parser, ";", ",", GAP, "and", *_CONDITION_WORDS))
    is_bracketed = parser.peek().text == "(" and parser.closing(parser.at) == span.end - 1
    inside = Span(span.start + 1, span.end - 1) if is_bracketed else span
    if "->" not in parser.outermost(inside):
        return None
    with parser.inside(inside):
        name, point, side = binders.approach(parser)
    parser.at = span.end
    return limit(symbol(name), symbol(name), point, side)


def _introduces_condition(parser: Grammar, separators: list[str], continued: bool) -> bool:
    if not set(separators).isdisjoint(_CONDITION_WORDS):
        return True
    return ";" not in separators and (continued or "and" not in separators) and _at_range(parser)


def _goes_on(parser: Grammar, separators: list[str]) -> bool:
    """Whether a list of conditions goes on, as in "for x > 0, x - y > 0". What has conditions of its own ends it."""
    end = _next(parser, ";", ",", GAP, "and", *_CONDITION_WORDS)
    texts = [token.text for token in parser.tokens[parser.at : end]]
    while parser.token(end).text in (",", GAP):
        end += 1
    if not set(separators) <= {",", "and"} or parser.token(end).text in _CONDITION_WORDS:
        return False
    if "=" in texts and "and" not in separators:
        raise parser.error("this may be a condition or another formula: put 'and' or ';' before it")
    return {":=", "=:"}.isdisjoint(texts)


def _next(parser: Grammar, *texts: str) -> int:
    """Where the first of these stands outside all brackets, or else the end."""
    return next((at for at in parser.places(Span(parser.at, parser.end)) if parser.token(at).text in texts), parser.end)


def _holds_statement(parser: Grammar) -> bool:
    depth = 0
    for token in parser.tokens[parser.at : parser.closing(parser.at)]:
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0 and (token.text in (*_COMPARISONS, r"\in") or token.kind == "keyword"):
            return True
    return False


def _at_range(parser: Grammar) -> bool:
    """Whether what follows only restricts a symbol, as 1 <= k <= L does, and so is no claim of its own."""
    end = _next(parser, ";", GAP, "and")
    texts = [token.text for token in parser.tokens[parser.at : end]]
    if r"\in" in texts or "in" in texts or not _PROPERTIES.keys().isdisjoint(texts):
        return True
    if "=" in texts or ":=" in texts:
        return r"\ldots" in texts and texts[1] == "="
    start = parser.at
    facts = read_fact(parser)
    parser.at = start
    return all(any(isinstance(side, (Symbol, Abs)) for side in (fact.lhs, fact.rhs)) for fact in facts)


def read_fact(parser: Grammar) -> list[Relation]:
    """One assumption as written, which may be several, as `0 < x, y < 1` is."""
    subjects = [read_side(parser)]
    while parser.peek().text == ",":
        parser.refuse_decimal_comma(parser.at)
        parser.take()
        subjects.append(read_side(parser))
    parser.accept("is")
    if parser.accept(r"\in", "in"):
        return _membership(parser, subjects)
    if parser.peek().text in _PROPERTIES:
        found = []
        while word := parser.accept(*_PROPERTIES):
            found += _stated(parser, subjects, [_PROPERTIES[word.text]])
        return found
    columns, signs = [subjects], []
    while sign := parser.accept(*_COMPARISONS):
        columns.append([read_side(parser)])
        signs.append(sign.text)
        if signs == ["="] and (run := _run(parser, subjects, columns[1][0])):
            return run
        columns[-1] += _middle(parser) if len(signs) == 1 and not columns[0][0].symbols else []
    if not signs:
        raise parser.unexpected("a comparison such as '> 0', or 'integer'")
    links = zip(pairwise(columns), signs, strict=True)
    facts = [Relation(lhs, sign, rhs) for (left, right), sign in links for lhs in left for rhs in right]
    return [fact for fact in facts if not _is_unbounded(fact)]


def _middle(parser: Grammar) -> list[Expr]:
    """The rest of the list in 0 < x, y < 1."""
    more = []
    while parser.peek().text == "," and parser.peek(1).kind == "name" and parser.peek(2).text in (",", "<", "<=", ""):
        parser.take()
        more.append(read_side(parser))
    return more


def _is_unbounded(fact: Relation) -> bool:
    low, high = (fact.lhs, fact.rhs) if fact.op in ("<", "<=") else (fact.rhs, fact.lhs)
    return fact.op not in ("=", "!=", "integer") and (low is -INFINITY or high is INFINITY)


def _run(parser: Grammar, subjects: list[Expr], first: Expr) -> list[Relation]:
    r"""The rest of k = 1, \ldots, L or of k = 1, 2, \ldots; nothing if that is not what follows."""
    ahead = [parser.peek(step).text for step in range(4)]
    if (
        ahead[0] == ","
        and ahead[2:] == [",", r"\ldots"]
        and isinstance(first, Number)
        and ahead[1] == str(first.value + 1)
    ):
        parser.at += 2
    elif ahead[ahead[0] == ","] != r"\ldots":
        return []
    parser.accept(",")
    parser.expect(r"\ldots")
    parser.accept(",")
    facts = [fact for subject in subjects for fact in (Relation(subject, "integer"), relation(first, "<=", subject))]
    last = read_side(parser) if parser.at_factor() else INFINITY
    return facts + [relation(subject, "<=", last) for subject in subjects if last is not INFINITY]


def _membership(parser: Grammar, subjects: list[Expr]) -> list[Relation]:
    if opener := parser.accept("(", "["):
        low, _, high = read_side(parser), parser.expect(","), read_side(parser)
        closer = parser.accept("]") or parser.expect(")")
        above, below = "<=" if opener.text == "[" else "<", "<=" if closer.text == "]" else "<"
        facts = [fact for x in subjects for fact in (Relation(low, above, x), Relation(x, below, high))]
        return [fact for fact in facts if not _is_unbounded(fact)]
    token = parser.peek()
    name = names.spelling(parser).replace("_bb", "").replace("_bf", "")
    if name not in _SETS:
        cause = r"expected \mathbb{Z}, \mathbb{N}_0, \mathbb{R} or an interval"
        raise parser.error(
            r"\mathbb{N} may or may not hold 0: write 'n integer; n >= 1'" if name == "N" else cause, token
        )
    return _stated(parser, subjects, _SETS[name])


def _stated(parser: Grammar, subjects: list[Expr], ops: Sequence[str]) -> list[Relation]:
    """That a symbol is real goes without saying, unless it is i."""
    parser.remarks.real.update(*(subject.symbols for subject in subjects if "real" in ops))
    return [Relation(subject, op) for subject in subjects for op in ops if op != "real"]


_SETS = {"Z": ("integer",), "N_0": ("integer", ">="), "R": ("real",), "R_plus": (">",), "Z_plus": ("integer", ">")}
_SETS |= {"C": ("complex",)}
