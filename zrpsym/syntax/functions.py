"""Elementary functions, and how far their arguments reach."""

from __future__ import annotations

from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, ELEMENTARY, UNSUPPORTED
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.expr import ONE, Applied, Expr, Number, Symbol, mul, number
from zrpsym.terms.functions import log


def read(parser: Grammar) -> Expr | None:
    """The call that comes next, if one does."""
    token = parser.peek()
    if token.kind != "name" or token.text in parser.vocabulary.names or token.text in parser.bound:
        return None
    _refuse_unsupported(parser, token)
    if token.text not in ELEMENTARY:
        return None
    parser.take()
    base = parser.group() if token.text == "log" and parser.accept("_") else None
    power = parser.exponent() if parser.peek().text in ("^", "**") else ONE
    if power is number(-1):
        raise parser.error(f"{token.text}^-1 may be the inverse or the reciprocal: write the one that is meant", token)
    with parser.nested():
        value = ELEMENTARY[token.text](_argument(parser, token))
    return (value if base is None else value / log(base)) ** power


def _refuse_unsupported(parser: Grammar, token: Token) -> None:
    called = parser.peek(1).text in BRACKETS
    if token.text in ("min", "max", "sup") and parser.peek(1).text == "_" and token.style == "upright":
        raise parser.error(f"'{token.text}' over a variable cannot be checked: state the condition for the optimum")
    gamma = token.text == "Gamma" and called and not token.style
    operator = token.style == "upright" and parser.text.startswith(r"\operatorname", token.start)
    if token.text in UNSUPPORTED or gamma or (operator and token.text not in ELEMENTARY and len(token.text) > 1):
        raise parser.error(f"the function '{token.text}' is not supported")
    if token.text == "i" and token.style == "upright":
        raise parser.error("complex numbers are not supported")


def _argument(parser: Grammar, function: Token) -> Expr:
    token = parser.peek()
    if token.text == "{" and parser.latex:
        argument = parser.group()
        if parser.peek().text not in ("^", "_", "'"):
            return argument
        parser.at = parser.tokens.index(token)
        if parser.peek(1).text in BRACKETS:
            raise parser.error(f"it is not clear whether the power is inside '{function.text}': add brackets", token)
    elif token.text in BRACKETS or token.text == "|":
        argument = parser.bracket()
        grouping = token.text == "|" or (parser.latex and not isinstance(argument, (Symbol, Number, Applied)))
        if function.text in ("log", "ln") and grouping and parser.peek().text == "^":
            raise parser.error(rf"it is not clear whether the power is inside '{function.text}': add brackets")
        return argument
    if not parser.at_factor():
        raise parser.error(f"'{function.text}' needs an argument in brackets")
    factors = [parser.factor()]
    if isinstance(factors[0], Number) and function.text != "sqrt" and _at_letter(parser):
        factors.append(parser.factor())
    divided = parser.peek().text == "/" and parser.peek(1).text not in ELEMENTARY
    if divided or (
        parser.at_factor() and parser.peek().text not in ELEMENTARY and parser.at not in parser.differentials
    ):
        raise parser.error(f"it is not clear where the argument of '{function.text}' ends: put it in brackets")
    return mul(factors)


def _at_letter(parser: Grammar) -> bool:
    r"""Whether a name follows a number closely, as in \sinh 2x but not in \log 2\, x."""
    token = parser.peek()
    if parser.text[parser.peek(-1).end : token.start].strip() or parser.at in parser.differentials:
        return False
    return token.text in ACCENTS or (token.kind == "name" and token.text not in ELEMENTARY and token.text != "e")
