"""The tokens that are still to be read: those of open files, and those that macros have put back in front."""

from __future__ import annotations

import re
from collections.abc import Sequence

from zrpsym import limits
from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.manuscript.tex.tokens import Source, Token

_VERBATIM_ARGUMENT = re.compile(r"\*?(?:\{[^}\n]{0,999}\}|([^\s{]).{0,999}?\1)|")
_REFILL = 50  # characters of expansion that each character of the source pays for


class Stream:
    def __init__(self, source: Source) -> None:
        self.sources, self.place = [source], source.place
        self._stack: list[Token | Source] = [source]
        self._expanded = 0

    def next(self) -> Token | None:
        while self._stack:
            top = self._stack[-1]
            if isinstance(top, Token):
                self._stack.pop()
                return top
            if token := top.next():
                self.place = token.place
                self._expanded = self._expanded and max(0, self._expanded - _REFILL * len(token.text))
                return token
            self._stack.pop()
            self.sources.pop()
        return None

    @property
    def in_expansion(self) -> bool:
        """Whether the next token comes from a macro, and not from a file."""
        return bool(self._stack) and isinstance(self._stack[-1], Token)

    def push(self, tokens: Sequence[Token]) -> None:
        self._stack.extend(reversed(tokens))

    def push_expansion(self, tokens: Sequence[Token], macro: Token) -> None:
        self.charge(len(macro.text) + sum(len(token.text) + 1 for token in tokens), macro)
        self.push(tokens)

    def charge(self, characters: int, macro: Token) -> None:
        self._expanded += characters
        if self._expanded > limits.MACRO_EXPANSION.most:
            raise LimitError(f"{macro.place}: {macro.text} is {limits.MACRO_EXPANSION.error()}")

    def include(self, source: Source) -> None:
        self.sources.append(source)
        self._stack.append(source)

    def single(self) -> Token | None:
        """The next token, with plain text taken one character at a time."""
        token = self.next()
        if token and token.kind == "text" and len(token.text) > 1:
            self._stack.append(token._replace(text=token.text[1:]))
            return token._replace(text=token.text[0])
        return token

    def peek(self) -> str:
        """The text of the next token that is no space."""
        passed = []
        while (token := self.single()) and token.kind in ("space", "note"):
            passed.append(token)
        self.push([*passed, token] if token else passed)
        return token.text if token else ""

    def take(self, text: str) -> bool:
        """Consume `text` if it comes next, after any spaces."""
        passed = []
        while (token := self.single()) and token.kind in ("space", "note"):
            passed.append(token)
        if token and token.text == text:
            self.push([note for note in passed if note.kind == "note"])
            return True
        self.push([*passed, token] if token else passed)
        return False

    def until(self, closer: str) -> list[Token]:
        """The tokens before the next `closer` that is outside braces."""
        start, depth = self.place, 0
        tokens: list[Token] = []
        while token := self.next():
            if token.text == closer and not depth:
                return tokens
            if token.kind == "mark":
                depth += (token.text == "{") - (token.text == "}")
            tokens.append(token)
        raise ZrpsymError(f"{start}: the {closer} that should close this is missing")

    def argument(self) -> list[Token]:
        while (token := self.single()) and token.kind in ("space", "note"):
            pass
        if token and token.text == "}":
            self.push([token])
            return []
        return [] if token is None else self.until("}") if token.text == "{" else [token]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.take("[") else None

    def groups(self) -> list[Token]:
        """All the arguments in braces that follow, for a command of which it is not known how many it takes."""
        tokens: list[Token] = []
        while self.peek() == "{":
            tokens += self.argument()
        return tokens

    def skip_verbatim(self) -> None:
        """Pass over the argument of \\verb or \\url, in which % and $ are plain characters."""
        if self._stack and isinstance(source := self._stack[-1], Source):
            source.skip_past(_VERBATIM_ARGUMENT)
