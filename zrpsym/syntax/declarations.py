"""The names that a setting adds to a model: symbols, arbitrary functions, definitions and recursions."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

from zrpsym.errors import NotationError, ZrpsymError
from zrpsym.syntax.reader import read_approach, read_expression, read_facts, read_name
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Expr, symbol
from zrpsym.terms.trees import walk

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
        for text in setting.symbols:
            for name in map(read_name, text.split(",")):
                self._declare(Head(name))
                self.arbitrary.add(name)
        for text in (*setting.functions, *setting.free):
            head = self._head(_POSITIVE.sub("", text))
            self._declare(head)
            self.arbitrary.add(head.name)
            if head.arguments and (text in setting.free or _POSITIVE.search(text)):
                self.positive.add(head.name)
        parts = [_split(text) for text in setting.define]
        heads = [self._head(head, body) for head, body in parts]
        for head in heads:
            self._declare(head)
        named = {head.name for head in heads if not head.arguments}
        self.vocabulary = replace(self.vocabulary, derived=self.vocabulary.derived - self.arbitrary | named)
        self.recursions: dict[str, Recursion] = {}
        for text in setting.recursion:
            self._recursion(text)
        self.definitions = {
            head.name: self._definition(head, body) for head, (_, body) in zip(heads, parts, strict=True)
        }
        self.assumed = [fact for text in setting.assume for fact in read_facts(text, self.vocabulary)]
        self.approach = read_approach(setting.limit, self.vocabulary) if setting.limit else None
        self.scale = read_expression(setting.scale, self.vocabulary) if setting.scale else None

    def _head(self, text: str, body: str = "") -> Head:
        if call := _CALL.fullmatch(text.strip(" $")):
            arguments = tuple(map(read_name, call["arguments"].split(",")))
            if len(set(arguments)) < len(arguments):
                raise NotationError("an argument is named twice", text, text.index("("))
            return Head(read_name(call["name"]), arguments)
        name = read_name(text)
        name = self.vocabulary.aliases.get(name, name)
        stem, index = name[:-1], name[-1]
        if stem.endswith("_") and index.isalpha() and name not in self.vocabulary.symbols:
            in_body = re.search(rf"(?<![A-Za-z\\_]){index}(?![A-Za-z])", body)
            if index in "ijkmn" or (in_body and stem.count("_") == 1) or stem in self.vocabulary.sequences:
                return Head(stem, (index,))
        return Head(name)

    def _declare(self, head: Head) -> None:
        known = self.vocabulary
        functions = {name: arguments for name, arguments in known.functions.items() if name != head.name}
        if head.name.endswith("_"):
            known = replace(known, sequences=known.sequences | {head.name})
        elif head.arguments:
            functions[head.name] = head.arguments
        new = set(head.arguments or [head.name])
        self.vocabulary = replace(known, functions=functions, symbols=(known.symbols | new) - functions.keys())

    def _definition(self, head: Head, body: str) -> Definition:
        known = self.vocabulary
        functions = {name: arguments for name, arguments in known.functions.items() if name not in head.arguments}
        inner = replace(known, functions=functions, symbols=known.symbols | set(head.arguments))
        formula, *conditions = _CONDITION.split(body, maxsplit=1)
        requires = read_facts(conditions[0], inner) if conditions else []
        return Definition(head.arguments, read_expression(formula, inner), tuple(requires))

    def _recursion(self, text: str) -> None:
        first, _, rest = text.partition(";")
        (bulk, *extra) = read_facts(first, replace(self.vocabulary, open=True))
        terms = [node for node in walk(bulk.lhs, bulk.rhs) if isinstance(node, Applied) and node.name.endswith("_")]
        if extra or bulk.op != "=" or not terms or len(terms[0].args[0].symbols) != 1:
            raise ZrpsymError(f"a recursion is written like 'w_k = 2 w_(k-1); w_0 = 1', not {text!r}")
        name, (index,) = terms[0].value[0], terms[0].args[0].symbols
        self._declare(Head(name, (index,)))
        boundaries = read_facts(rest, self.vocabulary) if rest.strip() else []
        if any(fact.op != "=" for fact in boundaries):
            raise ZrpsymError(f"the boundary conditions of a recursion are equations: {text!r}")
        self.recursions[name] = Recursion(symbol(index), bulk, tuple(boundaries))


def _split(text: str) -> tuple[str, str]:
    depth = 0
    for position, character in enumerate(text):
        depth += (character in "({") - (character in ")}")
        if not depth and position and (sign := _DEFINES.match(text, position)):
            return text[:position], text[sign.end() :]
    raise NotationError("a definition is written 'name := formula'", text, 0)
