"""Factorials and binomial coefficients, which are read as the products that they stand for."""

from __future__ import annotations

from zrpsym.syntax.alphabet import ACCENTS, COUNTING, ELEMENTARY
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.expr import ONE, Applied, Expr, Product, Symbol
from zrpsym.terms.trees import fresh


def factorial(n: Expr) -> Expr:
    index = fresh("i", n.symbols)
    return Product(index, index, ONE, n)


def binomial(n: Expr, k: Expr) -> Expr:
    """For any real n and whole k >= 0. It is 0 where k is past a whole n >= 0."""
    index = fresh("i", n.symbols | k.symbols)
    return Product((n + 1 - index) / index, index, ONE, k)


def read(parser: Grammar) -> Expr | None:
    r"""The \binom{n}{k}, binomial(n, k) or factorial(n) that comes next, if one does."""
    if parser.accept(r"\binom"):
        return binomial(parser.group(), parser.group())
    token = parser.peek()
    if token.text not in COUNTING or token.text in parser.vocabulary.names:
        return None
    parser.take()
    arguments = parser.arguments() if parser.peek().text == "(" else []
    if len(arguments) != 1 + (token.text == "binomial"):
        raise parser.error("write factorial(n) or binomial(n, k)", token)
    return binomial(*arguments) if token.text == "binomial" else factorial(*arguments)


def exclaimed(parser: Grammar, atom: Expr, first: Token) -> Expr:
    """The atom that began with `first`, or its factorial if a ! follows."""
    if parser.peek().text != "!":
        return atom
    if first.text not in ("(", "[", r"\{", "{"):
        is_name = isinstance(atom, Symbol) or (isinstance(atom, Applied) and atom.name.endswith("_"))
        is_spelt = first.text in ACCENTS or (first.kind == "name" and first.text not in ELEMENTARY)
        if first.kind != "number" and not (is_name and is_spelt):
            raise parser.unexpected()
    if parser.peek(1).text == "!":
        raise parser.error("double factorials are not supported: write a product")
    parser.take()
    return factorial(atom)
