"""The grammar of expressions, by recursive descent.

    expression = term {("+" | "-" | "±") term}
    term       = factor {["*" | "/"] factor}
    factor     = atom ["!"] ["^" exponent]

Where two readers of a formula could disagree about its meaning, the parser refuses it.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from zrpsym import limits
from zrpsym.syntax import (
    averages,
    binders,
    custom,
    derivatives,
    extrema,
    functions,
    increments,
    lookup,
    matrices,
    names,
    operators,
    orders,
    places,
)
from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, FENCES, RELATIONS, root
from zrpsym.syntax.alphabet import SIGNS as SIGNS
from zrpsym.syntax.census import taken
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Census, Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.vocabulary import PLUS_MINUS, Vocabulary
from zrpsym.terms.expr import Add, Div, Expr, Mul, Neg, add, mul, number
from zrpsym.terms.functions import call, sqrt

_CONSTRUCTS = (
    derivatives.read, binders.read, matrices.read, averages.read, orders.read, extrema.read, functions.read,
    increments.bracketed,
)  # fmt: skip
_NO_NUMBER = re.compile(r"^[^(]*_(vec|bf|hat)(_|$)")


class Parser(Grammar):
    def __init__(self, text: str, vocabulary: Vocabulary, as_call: bool = False) -> None:
        super().__init__(text, vocabulary, as_call)
        self._bracket = Span(0, 0)  # the last visible bracket
        self._digits = 0

    @cached_property
    def census(self) -> Census:
        depth, self._depth = self._depth, 0
        try:
            return taken(self)
        finally:
            self._depth = depth

    def expression(self, until: tuple[str, ...] = ()) -> Expr:
        saved = self.until, self.expired
        self.until, self.expired = until, []
        try:
            with self.nested():
                terms = [self._signed_term(is_first=True)]
                while self.peek().text in SIGNS:
                    if len(terms) > 1 and (rest := orders.dots(self, terms[-1])):
                        return add([*terms, rest])
                    token, expired = self.peek(1), set(self.expired).difference(self.bound)
                    terms.append(self._signed_term())
                    for name in sorted(expired & terms[-1].symbols):
                        raise self.error(
                            f"it is not clear whether this term is in the range of {name}: add brackets", token
                        )
        finally:
            self.until, self.expired = saved
        return add(terms)

    def _signed_term(self, is_first: bool = False) -> Expr:
        signs, term = self._signs(), self.term()
        return _signed(signs, term if "|" in self.until else increments.barred(self, term, is_first))

    def _signs(self) -> list[str]:
        signs = []
        while self.peek().text in SIGNS:
            signs.append(self.take().text)
        return signs

    def term(self, first: Expr | None = None) -> Expr:
        start = self.peek()
        factors = [first or self.factor()]
        while True:
            if self.accept("*"):
                factors.append(_signed(self._signs(), self.factor()))
            elif slash := self.accept("/"):
                divisor = custom.divisor(self, mul(factors), _signed(self._signs(), self.factor()))
                factors = [Div(mul(factors), divisor)]
                limits.NESTING.check(factors[0].depth / 3)
                if self.at_factor() and self.at not in self.differentials:
                    raise self.error("a/b c is ambiguous: write a/(b c) or (a/b) c", slash)
            elif self.at_factor():
                self._refuse_two_numbers()
                factors.append(self.factor())
            else:
                self._refuse_noncommuting(factors, start)
                return mul(factors)

    def _refuse_noncommuting(self, factors: list[Expr], start: Token) -> None:
        """An undeclared name is a real number, which would make a false rule for vectors or operators true."""
        if len(factors) > 1 and self.vocabulary.open:
            known = self.vocabulary.names | {"I_bf"}
            found = [set(filter(_NO_NUMBER.search, factor.symbols)) - known for factor in factors]
            if sum(map(bool, found)) > 1 and len(set().union(*found)) > 1:
                raise self.error("a product of vectors or operators cannot be checked as one of numbers", start)

    def _refuse_two_numbers(self) -> None:
        if self.peek(-1).kind != "number" or self.peek(-2).text in ("^", "_"):
            return
        if self.peek().kind == "number":
            raise self.error("two numbers side by side: put a sign between them, or join their digits")
        if self.peek().text == r"\frac" and self.peek(-2).text != r"\frac":
            start = self.at
            self.take()
            parts = self.texts(self.argument()) + self.texts(self.argument())
            self.at = start
            if all(part.isdigit() for part in parts):
                raise self.error(r"a number before a fraction of numbers is ambiguous: put + or \cdot between them")

    def factor(self) -> Expr:
        first = self.peek()
        base = matrices.marked(self, places.held(self, functions.exclaimed(self, self.atom(), first)))
        if self.peek().text not in ("^", "**"):
            return base
        return self.raised(base, self.exponent(), first.text == "e")

    def exponent(self) -> Expr:
        sign, token = self.take(), self.peek()
        if token.text == "{" or (self.latex and sign.text == "^" and token.text != "("):
            if token.text in SIGNS:
                raise self.error("LaTeX raises only the sign here: put the exponent in braces")
            exponent = self.group()
            if self.peek().text in ("^", "**"):
                raise self.error("a double superscript: add brackets")
            return exponent
        with self.nested():
            exponent = _signed(self._signs(), self.factor())
        runs_on = self.peek().kind == "name" and self.peek(-1).kind == "name" and self.touching()
        if runs_on or self.peek(-1).text == "!":
            raise self.error("it is not clear where this exponent ends: put it in brackets", token)
        return exponent

    def atom(self) -> Expr:
        token = self.peek()
        if self.at in self.differentials:
            self.at = self.differentials[self.at]
            return binders.DIFFERENTIAL
        if self.vocabulary.operators and (operator := operators.read_atom(self)) is not None:
            return operator
        for reader in _CONSTRUCTS:
            if (special := reader(self)) is not None:
                return special
        if token.kind == "number":
            return self._number(self.take())
        if token.kind == "name" or token.text in ACCENTS or names.is_braced(self):
            return lookup.read(self)
        if token.text == "{" and self.latex:
            return self._braces()
        if token.text in BRACKETS or (token.text in FENCES and token.style != "right"):
            return self.bracket()
        if self.accept(r"\frac"):
            return Div(self.group(), self.group())
        if self.accept(r"\sqrt"):
            return self._root()
        raise self.unexpected()

    def bracket(self) -> Expr:
        start, opener = self.at, self.take()
        inner = self.expression(until=("|",) if opener.text == "|" else ())
        self._close(opener)
        self._bracket = Span(start, self.at)
        return call(FENCES[opener.text][1], inner) if opener.text in FENCES else inner

    def arguments(self, names: Sequence[str] = ()) -> list[Expr]:
        inside = self.next_bracket()
        if inside and inside.start > self.at + 1:
            with self.inside(self.enclosed()):
                return self.arguments(names)
        bar = ("|",) if inside and self.vocabulary.open and self.bar_in(inside) else ()
        opener, found = self.take(), list[Expr]()
        while not found or self.accept(",", ";", *bar):
            if self.peek(1).text == "=" and self.peek().text in names[len(found) : len(found) + 1]:
                self.at += 2
            found.append(self.expression(bar))
        self._close(opener)
        return found

    def _close(self, opener: Token) -> None:
        closer = BRACKETS.get(opener.text) or FENCES[opener.text][0]
        if self.peek().kind == "end" or self.peek().text in RELATIONS:
            raise self.error(f"this '{opener.text}' is never closed", opener)
        if self.peek().text == "," and self.peek(1).kind != "number":
            raise self.error("a comma in a bracket: only a function takes several arguments")
        self.expect(closer)

    def _braces(self) -> Expr:
        """Braces are not printed, so they may not change the meaning of what is."""
        before, opener = self.peek(-1), self.peek()
        span = self.enclosed()
        inner = self.read(span)
        if self._bracket == span or self.tokens[span.start].text in (r"\frac", "{"):
            self._bracket = Span(span.start - 1, span.end + 1) if self._bracket == span else self._bracket
            return inner
        alone = before.kind == "end" or before.text in RELATIONS or before.text in BRACKETS or before.text == "+"
        tight = self.peek().text in ("^", "**") or before.text == "/"
        multiplied = tight or self.at_factor() or self.peek().text in ("*", "/")
        signed = self.tokens[span.start].text in SIGNS and not alone and before.text not in SIGNS | {"*", "/"}
        if (
            (isinstance(inner, Add) and (multiplied or not alone))
            or (tight and isinstance(inner, (Mul, Div, Neg)))
            or signed
        ):
            raise self.error("braces are not printed, so this reads two ways: use brackets", opener)
        return inner

    def _root(self) -> Expr:
        degree = self.read(self.enclosed()) if self.peek().text == "[" else None
        radicand = self.bracket() if self.peek().text == "(" else self.group()
        return sqrt(radicand) if degree is None else root(radicand, degree)

    def _number(self, token: Token) -> Expr:
        exponent = token.text.lower().partition("e")[2]
        self._digits += abs(int(exponent or 0)) if len(exponent) < 20 else limits.EXPONENT.most + 1
        limits.EXPONENT.check(self._digits)
        return number(Fraction(Decimal(token.text)))


def _signed(signs: list[str], value: Expr) -> Expr:
    if (signs.count(r"\pm") + signs.count(r"\mp")) % 2:
        value = mul([PLUS_MINUS, value])
    return -value if (signs.count("-") + signs.count(r"\mp")) % 2 else value
