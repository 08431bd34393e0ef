"""The names that a setting adds to a model: symbols, arbitrary functions, definitions and recursions."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple, TypeVar

from zrpsym.errors import NotationError, ZrpsymError
from zrpsym.syntax import averages, calls, imaginary, reader
from zrpsym.syntax.lexer import is_latex
from zrpsym.syntax.number_systems import Settled, in_one_number_system
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.reader import newly_real, read_name
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.spelling import FunctionName, is_letter
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Expr, symbol
from zrpsym.terms.trees import walk

_T = TypeVar("_T")
_DEFINES = re.compile(r":=|\\equiv|\\coloneqq|≡|=")
_CALL = re.compile(r"(?P<name>.+?)\s*(?:\\left)?\((?P<arguments>[^()]*?)(?:\\right)?\)")
_CONDITION = re.compile(r"\sfor\s")
_POSITIVE = re.compile(r"\s*>\s*0\s*$")


class Head(NamedTuple):
    """The left side of a definition: a name, f(x, y), or w_k, whose name is "w_"."""

    name: str
    arguments: tuple[str, ...] = ()


class Definition(NamedTuple):
    arguments: tuple[str, ...]
    body: Expr
    requires: tuple[Relation, ...] = ()


class Recursion(NamedTuple):
    variable: Expr
    bulk: Relation
    boundaries: tuple[Relation, ...]


class Declarations:
    """A setting as it was written. No name in it has been resolved."""

    def __init__(self, setting: Setting, known: Vocabulary) -> None:
        self.setting = setting
        self.vocabulary = replace(known, aliases={read_name(a): read_name(b) for a, b in setting.alias.items()})
        self.arbitrary: set[str] = set()  # these hide whatever the model means by the same name
        self.positive: set[str] = set()
        self._numbers: set[str] = set()
        self._suspect: set[str] = set()  # names before a bracket that a product would not need
        self._presumed: dict[str, NotationError] = {}
        bare = [text for text in setting.define if _CALL.fullmatch(text.strip(" $")) and not _DEFINES.search(text)]
        self.unknown = set(setting.unknown)  # as terms name them, with an underscore after that of a sequence
        for text in (*setting.symbols, *newly_real(setting.assume, self.vocabulary)):
            for name in map(read_name, text.split(",")):
                self._declare(Head(name))
                self.arbitrary.add(name)
        for text in (*setting.functions, *setting.free, *bare):
            head = self._head(_POSITIVE.sub("", text))
            self._declare(head)
            self.arbitrary.add(head.name)
            if head.arguments and (text in setting.free or _POSITIVE.search(text)):
                self.positive.add(head.name)
        parts = [_split(text) for text in setting.define if text not in bare]
        heads = [self._head(head, body) for head, body in parts]
        for head in heads:
            self._declare(head)
        named = {head.name for head in heads if not head.arguments}
        self.vocabulary = replace(self.vocabulary, derived=self.vocabulary.derived - self.arbitrary | named)
        self.recursions: dict[str, Recursion] = {}
        for text in setting.recursion:
            self._recursion(text)
        self.assumed = self._assumed(setting.assume, known)
        self.definitions = {
            head.name: self._definition(head, body) for head, (_, body) in zip(heads, parts, strict=True)
        }
        self._free_customary()
        self.approach = self._read(reader.approach, setting.limit) if setting.limit else None
        self.scale = self._read(reader.expression, setting.scale) if setting.scale else None
        self._refuse_complex(self.scale, *(self.approach or ())[:2])
        self.vocabulary = replace(self.vocabulary, numbers=frozenset(self._numbers), presumed=self._presumed)

    def _free_customary(self) -> None:
        for function, name in self.vocabulary.customary.items():
            if function in self.definitions and name in self.definitions[function].body.symbols - {*self.definitions}:
                self.arbitrary.add(name)
                self.vocabulary = replace(self.vocabulary, derived=self.vocabulary.derived - {name})

    def _read(self, read: Callable[[Parser], _T], text: str, vocabulary: Vocabulary | None = None) -> _T:
        """Reads a doubtful call as a product. Another part of the setting, or the formula, must bear it out."""
        return self._noted(read, Parser(text, vocabulary or self.vocabulary))

    def _noted(self, read: Callable[[Parser], _T], parser: Parser) -> _T:
        found = read(parser)
        if parser.vocabulary.open:
            self._numbers |= parser.census.alone
            self._presumed |= {name: calls.doubt(parser, name) for name in parser.remarks.calls}
            self._suspect |= parser.census.needless
            self._presumed = {n: e for n, e in self._presumed.items() if n not in self._numbers - self._suspect}
        return found

    def _assumed(self, texts: tuple[str, ...], known: Vocabulary) -> list[Relation]:
        parsers = [Parser(text, self.vocabulary) for text in texts]
        written = [imaginary.declared_complex(self._noted(reader.facts, parser)) for parser in parsers]
        names = frozenset[str]().union(*(names for names, _ in written))
        for name in sorted(names & (known.names - self.arbitrary | self.vocabulary.derived)):
            raise ZrpsymError(f"{name} has a meaning already, and cannot be declared complex")
        self.vocabulary = replace(self.vocabulary, complex=names)
        read = zip(parsers, written, strict=True)
        return [fact for parser, (_, facts) in read for fact in self._settled(parser, [], facts).facts]

    def _settled(self, parser: Parser, statements: list[Relation], facts: list[Relation], *own: str) -> Settled:
        """What one part of the setting makes of i holds for the rest. A definition's `own` arguments are hidden."""
        known = self.vocabulary
        symbols = parser.vocabulary.symbols | (known.symbols & {"i"})
        parser.vocabulary = replace(known, symbols=symbols, complex=known.complex.difference(own))
        settled = in_one_number_system(parser, statements, facts)
        had, has = (any("i" in each.symbols for each in (*a, *b)) for a, b in ((statements, facts), settled))
        if "i" not in own and (has or "i" in parser.remarks.real):
            self.vocabulary = replace(known, symbols=known.symbols | {"i"})
        elif had and not has:
            self.vocabulary = replace(known, imaginary=True)
        return settled

    def _refuse_complex(self, *parts: Expr | None) -> None:
        names = self.vocabulary.complex | ({"i"} - self.vocabulary.names)
        for recursion in self.recursions.values():
            parts += tuple(fact.lhs - fact.rhs for fact in (recursion.bulk, *recursion.boundaries))
            names -= recursion.variable.symbols
        for name in sorted(name for part in parts if part for name in part.symbols & names):
            raise ZrpsymError(f"a limit, a scale or a recursion is real, and {name} is not declared so")

    def _head(self, text: str, body: str = "") -> Head:
        if self.vocabulary.open and (moment := _moment(text)):
            return Head(moment)
        if call := _CALL.fullmatch(text.strip(" $")):
            return self._function_head(call["name"], call["arguments"], body)
        name = read_name(text)
        name = self.vocabulary.aliases.get(name, name)
        stem, index = name[:-1], name[-1]
        if stem.endswith("_") and index.isalpha() and name not in self.vocabulary.symbols:
            in_body = _is_in(index, body)
            if index in "ijkmn" or (in_body and stem.count("_") == 1) or stem in self.vocabulary.sequences:
                return Head(stem, (index,))
        return Head(name)

    def _function_head(self, text: str, bracket: str, body: str) -> Head:
        """That of f(x; a), of P(x|y), or of g_n(z), in which n is an index if the body has it."""
        name, parts = read_name(text), re.split(r"([,;|]|\\mid\b|\\vert\b)", bracket)
        arguments = [read_name(part.removesuffix("\\")) for part in parts[::2]]
        if len(set(arguments)) < len(arguments):
            raise NotationError("an argument is named twice", f"{text}({bracket})", len(text))
        given = next((count for count, sign in enumerate(parts[1::2], 1) if sign not in ",;"), 0)
        words, indices = name.split("_"), list[str]()
        while len(words) > 1 and name not in self.vocabulary.names and is_letter(last := words[-1]):
            if last in (*indices, *arguments) or not (
                _is_in(last, body) or (last in "ijkmn" and (not body or f"_{last}" in body))
            ):
                break
            indices.insert(0, words.pop())
        stem = "_".join(words) + "_" * bool(indices)
        return Head(FunctionName(stem, len(indices), given).spelt, (*indices, *arguments))

    def _declare(self, head: Head) -> None:
        known = self.vocabulary
        functions = {name: arguments for name, arguments in known.functions.items() if name != head.name}
        if head.name.endswith("_"):
            known = replace(known, sequences=known.sequences | {head.name})
        elif head.arguments:
            functions[head.name] = head.arguments
        new = set(head.arguments) - ({"i"} if known.open else set()) if head.arguments else {head.name}
        self.vocabulary = replace(known, functions=functions, symbols=(known.symbols | new) - functions.keys())

    def _definition(self, head: Head, body: str) -> Definition:
        known = self.vocabulary
        functions = {name: arguments for name, arguments in known.functions.items() if name not in head.arguments}
        inner = replace(known, functions=functions, symbols=known.symbols | set(head.arguments))
        formula, *conditions = _CONDITION.split(body, maxsplit=1)
        requires, parser = self._read(reader.facts, conditions[0], inner) if conditions else [], Parser(formula, inner)
        value = Relation(self._noted(reader.expression, parser), "=")
        (value,), requires = self._settled(parser, [value], requires, *head.arguments)
        return Definition(head.arguments, value.lhs, tuple(requires))

    def _recursion(self, text: str) -> None:
        first, _, rest = text.partition(";")
        (bulk, *extra) = reader.facts(Parser(first, replace(self.vocabulary, open=True)))
        terms = [node for node in walk(bulk.lhs, bulk.rhs) if isinstance(node, Applied) and node.name.endswith("_")]
        if extra or bulk.op != "=" or not terms or len(terms[0].args[0].symbols) != 1:
            raise ZrpsymError(f"a recursion is written like 'w_k = 2 w_(k-1); w_0 = 1', not {text!r}")
        name, (index,) = terms[0].name, terms[0].args[0].symbols
        self._declare(Head(name, (index,)))
        self._read(reader.facts, first, replace(self.vocabulary, open=True))
        boundaries = self._read(reader.facts, rest) if rest.strip() else []
        if any(fact.op != "=" for fact in boundaries):
            raise ZrpsymError(f"the boundary conditions of a recursion are equations: {text!r}")
        self.recursions[name] = Recursion(symbol(index), bulk, tuple(boundaries))


def _moment(text: str) -> str:
    """The name of the average that the text is, if it is one."""
    with suppress(NotationError):
        parser = Parser(text, Vocabulary(open=True), as_call=True)
        found = averages.read(parser)
        return found.name if isinstance(found, averages.Average) and parser.peek().kind == "end" else ""
    return ""


def _is_in(letter: str, body: str) -> bool:
    """Whether a text has the letter as a name of its own, and not as the subscript of one."""
    if len(letter) > 1 or not is_latex(body):
        return re.search(rf"(?<![A-Za-z_]){letter}(?![A-Za-z])", body) is not None
    return (
        re.search(rf"(?<!_){letter}", re.sub(r"\\(?:math|text|oper)[a-z]*\s*\{[^{}]*\}|\\[a-zA-Z]+", " ", body))
        is not None
    )


def _split(text: str) -> tuple[str, str]:
    depth = 0
    for position, character in enumerate(text):
        depth += (character in "({") - (character in ")}")
        if not depth and position and (sign := _DEFINES.match(text, position)):
            return text[:position], text[sign.end() :]
    raise NotationError("a definition is written 'name := formula'", text, 0)
