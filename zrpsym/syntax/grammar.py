"""What the readers of single constructs may ask of the parser."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from zrpsym.syntax.alphabet import CLOSERS, LOOSE_RELATIONS, RELATIONS, SIGNS, words
from zrpsym.syntax.cursor import Cursor, Span
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.expr import ONE, Expr
from zrpsym.terms.functions import exp

_ENDS = SIGNS | CLOSERS | RELATIONS | LOOSE_RELATIONS
_ENDS |= words(r"* / , ; . & \\ \quad \in -> \rangle \rfloor \rceil \end{cases}")


class Scripts(NamedTuple):
    sub: Span | None
    sup: Span | None


class Census(NamedTuple):
    """The names of a text, by what follows them."""

    alone: set[str]  # no bracket, at least once
    needless: set[str]  # a bracket that a product would not need, as in f(x)
    listed: set[str]  # a bracket with several things in it
    indices: set[str]  # the letters in subscripts


@dataclass
class Remarks:
    """What the terms of a text do not show."""

    calls: dict[str, Token] = field(default_factory=dict)  # the names that may be called, or be factors
    real: set[str] = field(default_factory=set)  # the names that are said to be real
    unrefutable: str = ""  # why a point at which the terms differ would not refute the text


class Grammar(Cursor, ABC):
    """To look ahead, save `at` and set it back."""

    def __init__(self, text: str, vocabulary: Vocabulary, as_call: bool = False) -> None:
        super().__init__(text, vocabulary)
        self.as_call = as_call  # how to read a name that may be called, or be a factor
        self.by_custom = False  # whether kT/2m and cos ωt are read, and not refused
        self.remarks = Remarks()
        self.bound: list[str] = []  # the variables of the enclosing sums, integrals and limits
        self.differentials: dict[int, int] = {}  # where each dx of an integral starts -> where it ends
        self.integrated: list[str] = []  # the variables of the integrals that have been read
        self.expired: list[str] = []  # variables of sums and the like whose end no bracket marks
        self.abbreviations: dict[str, Expr] = {}  # what a closing "where N = ..." names
        self.until: tuple[str, ...] = ()  # what ends the present expression, besides the usual signs

    @property
    @abstractmethod
    def census(self) -> Census:
        """Of the whole text."""

    @abstractmethod
    def expression(self, until: tuple[str, ...] = ()) -> Expr:
        """A sum of terms. Besides the usual signs, any token in `until` ends it."""

    @abstractmethod
    def term(self, first: Expr | None = None) -> Expr:
        """A product or quotient, whose first factor may have been read already."""

    @abstractmethod
    def factor(self) -> Expr:
        """An atom with its factorial sign and its power."""

    @abstractmethod
    def exponent(self) -> Expr:
        """The ^ that comes next, with what it raises."""

    @abstractmethod
    def atom(self) -> Expr:
        """A number, a name, a bracket or a construct."""

    @abstractmethod
    def bracket(self) -> Expr:
        """A bracket, or a modulus."""

    @abstractmethod
    def arguments(self, names: Sequence[str] = ()) -> list[Expr]:
        """A bracket with a list in it. An item may repeat the name of its place, as in p(x, t = 0)."""

    def read(self, span: Span) -> Expr:
        with self.inside(span):
            return self.expression()

    def group(self) -> Expr:
        """One argument of a command: a group in braces, or a single token."""
        return self.read(self.argument())

    def scripts(self) -> Scripts:
        """Steps over a subscript and a superscript, in either order, and leaves them unread."""
        found: dict[str, Span] = {}
        while (sign := self.peek().text) in ("_", "^") and sign not in found:
            self.take()
            found[sign] = self.enclosed() if self.peek().text == "(" else self.argument()
        return Scripts(found.get("_"), found.get("^"))

    @contextmanager
    def binding(self, name: str) -> Iterator[None]:
        self.bound.append(name)
        try:
            yield
        finally:
            self.bound.pop()

    def operand(self, *variables: str) -> Expr:
        """The term that a big operator acts on."""
        with ExitStack() as stack:
            for name in variables:
                stack.enter_context(self.binding(name))
            body = -self.term() if self.accept("-") else self.term()
        self.expired += variables
        return body

    def at_factor(self) -> bool:
        """Whether another factor follows, with no sign before it."""
        token = self.peek()
        if token.text == "|" and self.peek(1).text in ("_", "^"):
            return False
        if token.text == "|" and token.style:
            return token.style == "left" or (self.vocabulary.operators and "|" not in self.until)
        return token.kind not in ("end", "keyword") and token.text not in _ENDS and token.text not in self.until

    @staticmethod
    def raised(base: Expr, exponent: Expr, euler: bool = False) -> Expr:
        return exp(exponent) if euler and base is exp(ONE) else base**exponent
