"""Reading formulas, in plain text or LaTeX. The text is parsed and never executed."""

from __future__ import annotations

from itertools import pairwise

from zrpsym import limits
from zrpsym.errors import NotationError
from zrpsym.syntax import binders, names
from zrpsym.syntax.alphabet import RELATIONS
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.rows import GAP
from zrpsym.syntax.vocabulary import Formula, Vocabulary
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, Expr, Number, Symbol, symbol
from zrpsym.terms.functions import Abs

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_CONDITION_WORDS = ("for", "if", "where", "with", "when")
_PROPERTIES = {"integer": "integer", "integers": "integer", "positive": ">", "negative": "<", "nonzero": "!="}


def read_expression(text: str, vocabulary: Vocabulary) -> Expr:
    parser = Parser(text, vocabulary)
    value = _side(parser)
    parser.finish()
    return value


def read_formula(text: str, vocabulary: Vocabulary) -> Formula:
    """One chain of relations, with any conditions written after it."""
    parser = _after_abbreviations(Parser(text, vocabulary))
    formula = _formula(parser)
    if parser.peek().kind != "end":
        raise parser.error("a second formula starts here: give one at a time")
    return formula


def read_formulas(text: str, vocabulary: Vocabulary) -> list[Formula]:
    """The formulas of a line or a display. A condition belongs to the formula before it."""
    parser = _after_abbreviations(Parser(text, vocabulary))
    formulas = [_formula(parser)]
    while parser.peek().kind != "end":
        formulas.append(_formula(parser))
    return formulas


def read_facts(text: str, vocabulary: Vocabulary) -> list[Relation]:
    r"""Assumptions, such as `0 < x < 1; n integer`, `x, y > 0` or `n \in \mathbb{Z}`."""
    parser = Parser(text, vocabulary)
    facts: list[Relation] = []
    while parser.peek().kind != "end":
        facts += _facts(parser)
        if not _separators(parser):
            parser.finish()
    return facts


def read_name(text: str) -> str:
    r"""The canonical spelling of one name: `\tilde\nu` is `nu_tilde`. A stem such as `y_` keeps its underscore."""
    stem = text.strip().endswith("_")
    parser = Parser(text.strip()[:-1] if stem else text, Vocabulary(open=True))
    name = names.spelling(parser)
    parser.finish()
    return name + "_" * stem


def read_approach(text: str, vocabulary: Vocabulary) -> tuple[Expr, Expr, int]:
    """The variable, the point and the side (1 from above, -1 from below, 0 both) of `x -> 0+`."""
    parser = Parser(text, vocabulary)
    name, point, side = binders.approach(parser)
    if not vocabulary.open and name not in vocabulary.names:
        raise names.unknown(parser, name, parser.tokens[0])
    return symbol(name), point, side


def _after_abbreviations(parser: Parser) -> Parser:
    """Reads a closing "where N = ..., M = ..." first, if N is a new name, and leaves the parser what comes before."""
    clause = next((at for at, token in enumerate(parser.tokens) if token.text == "where"), 0)
    if not clause or parser.vocabulary.open:
        return parser
    parser.at = clause
    while _separators(parser) and (name := _new_name(parser)):
        parser.abbreviations[name] = _side(parser)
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


def _side(parser: Parser) -> Expr:
    value = parser.expression()
    limits.NESTING.check(value.depth / 3)
    return value


def _formula(parser: Parser) -> Formula:
    sides, ops, spans = [], [], []
    while True:
        start = parser.peek().start
        sides.append(_side(parser))
        spans.append((start, parser.peek(-1).end))
        if not (sign := parser.accept(*RELATIONS)):
            break
        ops.append(sign.text)
    if not ops:
        raise parser.unexpected("a relation such as '='")
    return Formula(parser.text, tuple(sides), tuple(ops), tuple(spans), _conditions(parser))


def _separators(parser: Parser) -> list[str]:
    """Steps over what stands between two statements. A line break counts as a semicolon."""
    parser.refuse_decimal_comma(parser.at)
    found = []
    while parser.peek().text in (",", ";", GAP, "and", *_CONDITION_WORDS) or _at_full_stop(parser):
        token = parser.take()
        found.append(";" if token.style == "row" or token.text == "." else token.text)
    return found


def _at_full_stop(parser: Parser) -> bool:
    return parser.peek().text == "." and parser.peek(1).text == GAP


def _conditions(parser: Parser) -> tuple[Relation, ...]:
    """Reads up to the start of the next formula."""
    facts: list[Relation] = []
    announced = False  # by a word such as "for"
    while parser.peek().kind != "end":
        separators = _separators(parser)
        announced |= not set(separators).isdisjoint(_CONDITION_WORDS)
        if not separators:
            raise parser.unexpected()
        if parser.peek().text == "(" and _holds_statement(parser):
            with parser.inside(parser.enclosed()):
                _separators(parser)
                facts += _facts(parser)
                while _separators(parser):
                    facts += _facts(parser)
        elif _introduces_condition(parser, separators, bool(facts)) or (announced and _goes_on(parser, separators)):
            facts += _facts(parser)
        else:
            break
    return tuple(facts)


def _introduces_condition(parser: Parser, separators: list[str], continued: bool) -> bool:
    if not set(separators).isdisjoint(_CONDITION_WORDS):
        return True
    return ";" not in separators and (continued or "and" not in separators) and _at_range(parser)


def _goes_on(parser: Parser, separators: list[str]) -> bool:
    """Whether a list of conditions goes on, as in "for x > 0, x - y > 0". What has conditions of its own ends it."""
    end = parser.at
    while parser.token(end).text not in ("", ";", ",", GAP, "and", *_CONDITION_WORDS):
        end += 1
    texts = [token.text for token in parser.tokens[parser.at : end]]
    while parser.token(end).text in (",", GAP):
        end += 1
    if not set(separators) <= {",", "and"} or parser.token(end).text in _CONDITION_WORDS:
        return False
    if "=" in texts and "and" not in separators:
        raise parser.error("this may be a condition or another formula: put 'and' or ';' before it")
    return {":=", "=:"}.isdisjoint(texts)


def _holds_statement(parser: Parser) -> bool:
    depth = 0
    for token in parser.tokens[parser.at : parser.closing(parser.at)]:
        depth += (token.text == "{") - (token.text == "}")
        if depth == 0 and (token.text in (*_COMPARISONS, r"\in") or token.kind == "keyword"):
            return True
    return False


def _at_range(parser: Parser) -> bool:
    """Whether what follows only restricts a symbol, as 1 <= k <= L does, and so is no claim of its own."""
    end = parser.at
    while parser.token(end).text not in ("", ";", GAP, "and"):
        end += 1
    texts = [token.text for token in parser.tokens[parser.at : end]]
    if r"\in" in texts or "in" in texts or not _PROPERTIES.keys().isdisjoint(texts):
        return True
    if "=" in texts or ":=" in texts:
        return r"\ldots" in texts and texts[1] == "="
    start = parser.at
    facts = _facts(parser)
    parser.at = start
    return all(any(isinstance(side, (Symbol, Abs)) for side in (fact.lhs, fact.rhs)) for fact in facts)


def _facts(parser: Parser) -> list[Relation]:
    subjects = [_side(parser)]
    while parser.peek().text == ",":
        parser.refuse_decimal_comma(parser.at)
        parser.take()
        subjects.append(_side(parser))
    parser.accept("is")
    if parser.accept(r"\in", "in"):
        return _membership(parser, subjects)
    if parser.peek().text in (*_PROPERTIES, "real"):
        found = []
        while word := parser.accept(*_PROPERTIES, "real"):
            found += [Relation(subject, _PROPERTIES[word.text]) for subject in subjects if word.text != "real"]
        return found
    columns, signs = [subjects], []
    while sign := parser.accept(*_COMPARISONS):
        columns.append([_side(parser)])
        signs.append(sign.text)
        if signs == ["="] and (run := _run(parser, subjects, columns[1][0])):
            return run
        columns[-1] += _middle(parser) if len(signs) == 1 and not columns[0][0].symbols else []
    if not signs:
        raise parser.unexpected("a comparison such as '> 0', or 'integer'")
    links = zip(pairwise(columns), signs, strict=True)
    facts = [Relation(lhs, sign, rhs) for (left, right), sign in links for lhs in left for rhs in right]
    return [fact for fact in facts if not _is_unbounded(fact)]


def _middle(parser: Parser) -> list[Expr]:
    """The rest of the list in 0 < x, y < 1."""
    more = []
    while parser.peek().text == "," and parser.peek(1).kind == "name" and parser.peek(2).text in (",", "<", "<=", ""):
        parser.take()
        more.append(_side(parser))
    return more


def _is_unbounded(fact: Relation) -> bool:
    low, high = (fact.lhs, fact.rhs) if fact.op in ("<", "<=") else (fact.rhs, fact.lhs)
    return fact.op not in ("=", "!=", "integer") and (low is -INFINITY or high is INFINITY)


def _run(parser: Parser, subjects: list[Expr], first: Expr) -> list[Relation]:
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
    last = _side(parser) if parser.at_factor() else INFINITY
    return facts + [relation(subject, "<=", last) for subject in subjects if last is not INFINITY]


def _membership(parser: Parser, subjects: list[Expr]) -> list[Relation]:
    if opener := parser.accept("(", "["):
        low, _, high = _side(parser), parser.expect(","), _side(parser)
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
    return [Relation(subject, op) for subject in subjects for op in _SETS[name]]


_SETS = {"Z": ("integer",), "N_0": ("integer", ">="), "R": (), "R_plus": (">",), "Z_plus": ("integer", ">")}
