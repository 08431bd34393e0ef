"""Expands macros and carries out commands, so that only what would be typeset is left."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from zrpsym import limits
from zrpsym.errors import LimitError
from zrpsym.manuscript.tex.counters import Counters
from zrpsym.manuscript.tex.macros import Macro
from zrpsym.manuscript.tex.project import Project
from zrpsym.manuscript.tex.stream import Stream
from zrpsym.manuscript.tex.tokens import Source, Token, spelled


class InDoubt(NamedTuple):
    """The meaning of a command that something which was not followed may have defined."""

    reason: str
    may_display: bool = False


#: A macro, or the name of the built-in command that \let made this one equal to.
Meaning = Macro | InDoubt | str
#: Carries out a command, and gives the token that it typesets, if any.
Action = Callable[["Expander", Token], "Token | None"]

_EXPANDABLE = re.compile(r"\\(if.*|else|or|fi|unless|csname|expandafter|the|number|value|@?(arabic|[Aa]lph|[Rr]oman))")


class Expander:
    """The state of TeX. `actions` has the built-in commands; the one under "" is for all others."""

    def __init__(self, project: Project, actions: Mapping[str, Action]) -> None:
        self.project, self.actions = project, actions
        self.stream, self.counters = Stream(project.open(project.main)), Counters()
        self.meanings: dict[str, Meaning] = {}
        self.in_maths = self.in_preamble = self.is_global = False
        self.styles: list[Source] = []  # the packages and classes that are being read
        self.loaded: set[str] = set()
        self.open_conditionals = 0
        self.groups: list[dict[str, Meaning | None]] = []  # for each open one, the meanings to restore
        self.depth = 0  # of expansions within expansions

    def meaning(self, name: str) -> Meaning:
        return self.meanings.get(name, name)

    def next(self) -> Token | None:
        while token := self.stream.next():
            if token.kind == "mark" and token.text in "{}":
                self.begin_group() if token.text == "{" else self.end_group()
            if token.kind != "command" or (token := self.carry_out(token)):
                return token
        return None

    def carry_out(self, token: Token) -> Token | None:
        """Hands the command back if it is one to typeset."""
        meaning = self.meaning(token.text)
        if isinstance(meaning, Macro):
            self.stream.push_expansion(meaning.expansion(token, self.stream), token)
            return None
        if isinstance(meaning, InDoubt):
            return self.actions[""](self, token)
        return self.actions.get(meaning, self.actions[""])(self, token._replace(text=meaning))

    def is_expandable(self, token: Token) -> bool:
        meaning = self.meaning(token.text) if token.kind == "command" else ""
        is_built_in = isinstance(meaning, str) and meaning in self.actions and _EXPANDABLE.fullmatch(meaning)
        return isinstance(meaning, Macro) or bool(is_built_in)

    def unexpandable(self) -> Token | None:
        """The next character, or command that does not expand, as TeX looks for it in a test or a number."""
        while (token := self.stream.single()) and self.is_expandable(token):
            if token := self.carry_out(token):
                break
        return token

    def number(self) -> int | None:
        """None if it is not a plain number or a counter."""
        text = ""
        while (token := self.unexpandable()) and len(text) < 12:
            is_open = not text[-1:].isdigit()
            if is_open and token.text.startswith(r"\c@") and token.text[3:] != "page":
                return (-1 if text.count("-") % 2 else 1) * self.counters.values[token.text[3:]]
            if token.text in tuple("0123456789") or (is_open and token.text in ("+", "-", " ")):
                text += token.text.strip("+ ")
                continue
            self.stream.push([token] * (token.kind != "space"))
            break
        return (-1 if text.count("-") % 2 else 1) * int(text.lstrip("-")) if text[-1:].isdigit() else None

    def expanded(self, tokens: list[Token], closer: str = "") -> list[Token]:
        """The tokens with every macro expanded; with a `closer`, what follows in the stream up to that."""
        self.depth += 1
        if self.depth > limits.NESTING.most:
            raise LimitError(f"{self.stream.place}: macros are {limits.NESTING.error()}")
        if not closer:
            self.stream.push([*tokens, Token("mark", closer := f"end of {self.depth}", self.stream.place)])
        in_preamble, self.in_preamble = self.in_preamble, False
        result = []
        while (token := self.next()) and token.text != closer:
            result.append(token)
        self.depth, self.in_preamble = self.depth - 1, in_preamble
        return result

    def text(self) -> str:
        """The next argument, expanded."""
        return spelled(self.expanded(self.stream.argument()))

    def run(self, latex: str) -> None:
        self.expanded(Source(Path("prelude.sty"), latex).tokens())

    def define(self, name: str, meaning: Meaning, everywhere: bool = False) -> None:
        everywhere, self.is_global = everywhere or self.is_global, False
        if everywhere:
            for saved in self.groups:
                saved.pop(name, None)
        elif self.groups:
            self.groups[-1].setdefault(name, self.meanings.get(name))
        self.meanings[name] = meaning

    def begin_group(self) -> None:
        self.groups.append({})

    def end_group(self) -> None:
        for name, meaning in self.groups.pop().items() if self.groups else ():
            self.meanings[name] = name if meaning is None else meaning
