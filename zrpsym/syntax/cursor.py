"""A place in a list of tokens."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import NamedTuple

from zrpsym import limits
from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, CLOSERS, LOOSE_RELATIONS
from zrpsym.syntax.habits import refuse_other_habits
from zrpsym.syntax.lexer import is_latex, tokenize
from zrpsym.syntax.rows import joined
from zrpsym.syntax.tokens import Token, closings
from zrpsym.syntax.vocabulary import Vocabulary


class Span(NamedTuple):
    """The tokens from `start` up to, but without, `end`."""

    start: int
    end: int


class Cursor:
    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self.text, self.vocabulary, self.latex = text, vocabulary, is_latex(text)
        self.tokens = joined(tokenize(text, vocabulary), text)
        while self.tokens and self.tokens[-1].text in (".", ",", ";", r"\quad"):
            self.tokens.pop()
        refuse_other_habits(self.tokens, text, vocabulary)
        self.at, self.end = 0, len(self.tokens)
        self._depth, self._closings = 0, closings(self.tokens, angles=vocabulary.open)

    def token(self, at: int) -> Token:
        if 0 <= at < self.end:
            return self.tokens[at]
        place = self.tokens[self.end].start if self.end < len(self.tokens) else len(self.text.rstrip())
        return Token("end", "", place, place)

    def peek(self, ahead: int = 0) -> Token:
        return self.token(self.at + ahead)

    def take(self) -> Token:
        token = self.peek()
        if token.kind == "end":
            raise self.unexpected()
        self.at += 1
        return token

    def accept(self, *texts: str) -> Token | None:
        """Takes the next token if it is one of these."""
        return self.take() if self.peek().text in texts else None

    def expect(self, text: str) -> Token:
        if self.peek().text != text:
            raise self.unexpected(f"'{text}'")
        return self.take()

    def finish(self) -> None:
        if self.peek().kind != "end":
            raise self.unexpected()

    def texts(self, span: Span) -> list[str]:
        return [token.text for token in self.tokens[span.start : span.end]]

    def touching(self) -> bool:
        """Whether the next token follows the last with no space."""
        return self.peek(-1).end == self.peek().start

    def closing(self, start: int) -> int:
        """Where the bracket, brace or environment at `start` closes."""
        if (end := self._closings.get(start, self.end)) >= self.end:
            raise self.error(f"this '{self.tokens[start].text}' is never closed", self.tokens[start])
        return end

    def enclosed(self) -> Span:
        """Steps over the bracket or brace that comes next, and gives its inside."""
        inside = Span(self.at + 1, self.closing(self.at))
        self.at = inside.end + 1
        return inside

    def next_bracket(self) -> Span | None:
        r"""The inside of the bracket that comes next, even in braces of its own, as in f{\left(x\right)}."""
        at = self.at + (self.peek().text == "{" and self.latex)
        if self.token(at).text not in BRACKETS or (self.token(at).text == "{" and self.latex):
            return None
        end = self._closings.get(at, self.end)
        return Span(at + 1, end) if end < self.end and (at == self.at or self.token(end + 1).text == "}") else None

    def outermost(self, span: Span) -> list[str]:
        """The tokens of a span that no bracket, brace or environment within it encloses."""
        return [self.tokens[at].text for at in self.places(span)]

    def places(self, span: Span) -> Iterator[int]:
        """Where the outermost tokens stand."""
        at = span.start
        while at < span.end:
            yield at
            at = self._closings.get(at, at) + 1

    def parts(self, span: Span, *separators: str) -> list[Span]:
        cuts = [at for at in self.places(span) if self.tokens[at].text in separators]
        return [Span(start + 1, end) for start, end in pairwise([span.start - 1, *cuts, span.end])]

    def bar_in(self, span: Span) -> int | None:
        """Where the bar of (x|y) stands: one that is no half of a modulus and has no scripts."""
        bars = [at for at in self.places(span) if self.tokens[at].text == "|"]
        is_lone = len(bars) == 1 and span.start < bars[0] < span.end - 1
        return bars[0] if is_lone and self.tokens[bars[0] + 1].text not in ("_", "^") else None

    def argument(self) -> Span:
        """Steps over one argument as TeX takes it: a group in braces, or a single token."""
        token, start = self.peek(), self.at
        if token.text == "{":
            return self.enclosed()
        if token.kind == "number" and len(token.text) > 1 and self.latex:
            raise self.error(f"LaTeX takes only the first digit of {token.text} here: put what is meant in braces")
        if token.text in ACCENTS or token.text in (r"\frac", r"\sqrt"):
            with self.nested():
                self.take()
                for _ in range(1 + (token.text == r"\frac")):
                    self.argument()
        else:
            self.take()
        return Span(start, self.at)

    @contextmanager
    def inside(self, span: Span) -> Iterator[None]:
        """Reads `span` as if it were all the text, and then comes back."""
        saved = self.at, self.end
        self.at, self.end = span
        try:
            yield
            self.finish()
        finally:
            self.at, self.end = saved

    @contextmanager
    def nested(self) -> Iterator[None]:
        self._depth += 1
        try:
            limits.NESTING.check(self._depth - 1)
            yield
        finally:
            self._depth -= 1

    def error(self, cause: str, token: Token | None = None) -> NotationError:
        return NotationError(cause, self.text, (token or self.peek()).start)

    def refuse_decimal_comma(self, at: int) -> None:
        before, comma, after = (self.token(at + step) for step in (-1, 0, 1))
        if (before.kind, comma.text, after.kind) == ("number", ",", "number") and comma.end == after.start:
            thousands = f", or {before.text[:20]}{after.text} if it marks thousands" * (len(after.text) == 3)
            raise self.error(
                f"a decimal comma: write {before.text[:20]}.{after.text[:20]} with a point{thousands}", comma
            )

    def unexpected(self, wanted: str = "") -> NotationError:
        self.refuse_decimal_comma(self.at)
        token = self.peek()
        shown = self.text[token.start : token.end][:40]
        if token.text in LOOSE_RELATIONS:
            return self.error(f"'{shown}' states nothing exact, so it cannot be checked")
        if token.text in _CAUSES:
            return self.error(_CAUSES[token.text])
        if token.kind == "end":
            return self.error(f"{wanted or 'something'} is missing here" if self.tokens else "the formula is empty")
        if wanted:
            return self.error(f"expected {wanted}, found '{shown}'")
        if token.text in CLOSERS:
            return self.error(f"this '{token.text}' closes nothing")
        known = not token.text[1:2].isalpha() or token.kind != "sign" or token.text in (r"\quad", r"\in")
        return self.error(f"unexpected '{shown}'" if known else f"the command {shown} cannot be read here")


_CAUSES = {
    "!": "it is not clear what this is the factorial of: put that in brackets",
    r"\ldots": "dots leave terms unstated: write a sum or a product",
    "%": "'%' has no meaning in a formula",
}
