"""The definitions that a manuscript has made so far, and formulas read in their light."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.calls import INDICES, Calls, labelled, uses
from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.reader import read_approach, read_expression, read_facts, read_name
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import Applied, Expr, Number, Symbol
from zrpsym.terms.trees import walk
from zrpsym.zrp.model import model

_RESTRICTS = re.compile(r"\b(for|if|when|at|even|odd|large|small|limit|only|case|otherwise|else|unless)\b|[<>=]|\\[^t]")
_LEADING_WORDS = re.compile(r"^\\text\{\W*(for|if|when|where|with)( all| any)?\W*\}")
_NOT_A_NUMBER = re.compile(r"_(hat|vec|bf|sf|dagger)(_|'|$)")
_DIFFERENTIALS = {"d": "d", "delta": r"\delta"}
_MOST_NESTED = 200  # definitions behind one formula


@dataclass(frozen=True)
class Definition:
    name: str  # ends in an underscore for a sequence
    arguments: tuple[str, ...]
    head: str
    body: str
    names: frozenset[str]  # those in the body
    functions: tuple[str, ...]  # the undeclared ones in the body
    labelled: tuple[str, ...]  # the names in the body whose subscript is no index
    overrides: bool = False  # it goes before what a model means by the name

    def with_each_sign(self) -> Iterator[Definition]:
        """To define x_± is to define x_+ and x_-."""
        for word, upper, lower in (("_plus", "+", "-"), ("_minus", "-", "+")) * self.name.endswith("_pm"):
            name = self.name.removesuffix("_pm") + word
            body = re.sub(r"\\mp(?![a-zA-Z])", lower, re.sub(r"\\pm(?![a-zA-Z])", upper, self.body))
            names = self.names | {other.removesuffix("_pm") + word for other in self.names if other.endswith("_pm")}
            yield replace(self, name=name, head=self.head.replace(self.name, name, 1), body=body, names=names)

    def added_to(self, setting: Setting) -> Setting:
        is_labelled = not self.arguments and self.name[-2:-1] == "_" and self.name[-1].isalpha()  # E_k, with no k in it
        functions = [text for text in self.functions if text not in setting.functions]
        symbols = [name for name in (*self.labelled, *[self.head] * is_labelled) if name not in setting.symbols]
        return setting.extended(define=f"{self.head} := {self.body}", functions=functions, symbols=symbols)


class Conditions(NamedTuple):
    read: list[str]
    unread: tuple[str, ...]  # without remarks that restrict nothing
    names: frozenset[str]


def names_in(*exprs: Expr) -> frozenset[str]:
    """The free symbols, functions and sequences. An element with a fixed index, such as x_0, counts as a name too."""
    found = set().union(*(expr.symbols for expr in exprs))
    for node in walk(*exprs):
        if isinstance(node, Applied):
            is_fixed = node.value[0].endswith("_") and isinstance(node.args[0], Number)
            found |= {node.value[0] + str(node.args[0].value)} if is_fixed else set()
            found.add(node.value[0])
    return frozenset(found)


class Context:
    """A setting, with the manuscript's definitions added to its vocabulary."""

    def __init__(self, setting: Setting, definitions: Definitions) -> None:
        self.setting, self.model_names = setting, model(setting.case).vocabulary.names
        made = definitions.made
        hidden = {name for name in self.model_names if name in made and not made[name].overrides}
        base = _with_heads(model(setting.case).vocabulary, (made[name] for name in made if name not in hidden))
        declared = Declarations(setting, base)
        self.vocabulary = declared.vocabulary
        #: Names to which the setting gives a meaning. It goes before the manuscript's.
        self.own = {*declared.definitions, *declared.arbitrary, *declared.recursions}
        self.meant = self.own - declared.arbitrary
        self.own |= hidden
        self.defined = self.meant | definitions.made.keys() - self.own
        self.open = replace(self.vocabulary, open=True)
        facts = [fact for text in setting.assume for fact in read_facts(text, self.vocabulary)]
        exprs = [side for fact in facts for side in (fact.lhs, fact.rhs)]
        exprs += read_approach(setting.limit, self.vocabulary)[:2] if setting.limit else ()
        exprs += [read_expression(setting.scale, self.vocabulary)] if setting.scale else ()
        exprs += [f.lhs - f.rhs for each in declared.recursions.values() for f in (each.bulk, *each.boundaries)]
        self.names = names_in(*exprs)
        self.bodies = {name: names_in(d.body) - set(d.arguments) for name, d in declared.definitions.items()}


def _with_heads(vocabulary: Vocabulary, definitions: Iterable[Definition]) -> Vocabulary:
    symbols, sequences, functions = set(vocabulary.symbols), set(vocabulary.sequences), dict(vocabulary.functions)
    derived = set(vocabulary.derived)
    for each in definitions:
        if each.name.endswith("_"):
            sequences.add(each.name)
        elif each.arguments:
            functions[each.name] = each.arguments
            symbols.discard(each.name)
        else:
            functions.pop(each.name, None)
            symbols.add(each.name)
            derived.add(each.name)
    return replace(
        vocabulary,
        symbols=frozenset(symbols),
        sequences=frozenset(sequences),
        functions=functions,
        derived=frozenset(derived),
    )


class Reading:
    """Reads the texts of one link. In the algebra case, it first decides which undeclared names are functions."""

    def __init__(self, texts: Sequence[str], context: Context, calls: Calls) -> None:
        self.context, known = context, context.vocabulary
        found = calls.functions(texts, known) if known.open else {}
        self.labelled = [name for name in labelled(texts, known) if name not in found] if known.open else []
        self.vocabulary = known
        if found or self.labelled:
            symbols = known.symbols.union(self.labelled)
            self.vocabulary = replace(known, functions={**known.functions, **found}, symbols=symbols)
        self.functions = {name: f"{name}({', '.join(arguments)})" for name, arguments in found.items()}

    def expression(self, text: str) -> Expr:
        return read_expression(f"${text}$", self.vocabulary)

    def require_numbers(self, names: frozenset[str], text: str) -> None:
        """Vectors, operators and differentials look like products of real symbols, and obey other rules."""
        names = names - self.context.own if self.vocabulary.open else frozenset()
        marked = sorted(name for name in names if _NOT_A_NUMBER.search(name))
        if len(marked) < 2 and all("_hat" in name for name in marked):
            marked = [name for name, use in _DIFFERENTIALS.items() if name in names and _only_precedes(use, text)]
        if marked:
            listed = ", ".join(name.rstrip("_") for name in marked)
            cause = f"{listed} may stand for a vector, an operator or a differential"
            raise ZrpsymError(f"{cause}: for real numbers, put `% zrpsym: symbols {listed}` before it")

    def conditions(self, texts: Iterable[str]) -> Conditions:
        read, unread, names = [], [], frozenset[str]()
        for written in texts:
            text = _LEADING_WORDS.sub("", written)
            text = "$" + re.sub(r"\\mathbb\s*(\{N\}|N)(?!\s*_)", r"\\mathbb{Z}_+", text) + "$"
            try:
                facts = read_facts(text, self.vocabulary)
            except ZrpsymError:
                unread += [written] * bool(_RESTRICTS.search(written))
            else:
                read.append(text)
                names |= names_in(*(side for fact in facts for side in (fact.lhs, fact.rhs)))
        return Conditions(read, tuple(unread), names)

    def head(self, text: str) -> Expr | None:
        """The text as something that could be defined: a name, f(x, y) or w_k."""
        vocabulary = self.context.open
        for use in uses(text)[:1] if len(text) < 80 else ():
            if use.name and use.arguments and all(use.arguments) and use.name not in vocabulary.marked:
                symbols = vocabulary.symbols | set(use.arguments)
                vocabulary = replace(vocabulary, symbols=symbols, functions={**vocabulary.functions, use.name: ()})
            elif self.vocabulary.open and not use.arguments and use.name not in self.context.own:
                functions = {name: each for name, each in vocabulary.functions.items() if name != use.name}
                vocabulary = replace(vocabulary, functions=functions)  # a plain c ends an earlier c(x)
        try:
            node = read_expression(f"${text}$", vocabulary) if len(text) < 80 else None
        except ZrpsymError:
            return None
        if node is None or not isinstance(node, Applied):
            return node if node and isinstance(node, Symbol) else None
        if node.value[0].endswith("_"):
            return node if len(node.args) == 1 and isinstance(node.args[0], (Symbol, Number)) else None
        are_names = all(isinstance(argument, Symbol) for argument in node.args) and len(set(node.args)) == len(
            node.args
        )
        return node if are_names and not node.value[1] else None

    def definition(self, head: Expr, text: str, body: str, conditions: Iterable[str] = ()) -> Definition:
        """Raises ZrpsymError if the body cannot be read."""
        name, arguments = name_of(head), tuple(a.value for a in head.args if isinstance(a, Symbol))
        known = self.vocabulary
        functions = {other: defaults for other, defaults in known.functions.items() if other not in arguments}
        inner = replace(known, symbols=known.symbols | set(arguments), functions=functions)
        value = read_expression(f"${body}$", inner)
        is_sequence = bool(arguments) and arguments[0] in INDICES & value.symbols
        if name.endswith("_") and not is_sequence:
            name, arguments = read_name(f"${text}$"), ()
        facts = [fact for condition in conditions for fact in read_facts(condition, inner)]
        names = names_in(value, *(side for fact in facts for side in (fact.lhs, fact.rhs))) - set(arguments)
        undeclared = tuple(declared for other, declared in self.functions.items() if other in names)
        where = " for " + ", ".join(map(plain, facts)) if facts else ""
        return Definition(
            name,
            arguments,
            plain(head) if arguments else name,
            f"${body}${where}",
            names,
            undeclared,
            tuple(n for n in self.labelled if n in names),
        )


def _only_precedes(use: str, text: str) -> bool:
    """Whether the sign occurs more than once, and always in front of a name or a bracket."""
    text = re.sub(r"\\(?:mathrm|text)\{d\}|\\rmd\b", "d", text)
    signs = re.findall(r"\\[a-zA-Z]+|\S", text)
    following = [after for sign, after in pairwise(signs) if sign == use]
    return len(following) > 1 and all(re.fullmatch(r"[a-zA-Z(]|\\(?!right|cdot|times)[a-zA-Z]+", s) for s in following)


def name_of(head: Expr) -> str:
    return str(head.value if isinstance(head, Symbol) else head.value[0])


class Definitions:
    def __init__(self) -> None:
        self.made: dict[str, Definition] = {}
        self._contexts: dict[Setting, Context] = {}

    def context(self, setting: Setting) -> Context:
        """Raises ZrpsymError if the setting cannot be read."""
        if setting not in self._contexts:
            self._contexts[setting] = Context(setting, self)
        return self._contexts[setting]

    def add(self, definition: Definition) -> None:
        for each in (definition, *definition.with_each_sign()):
            self.made[each.name] = each
        self._contexts.clear()

    def forget(self, name: str) -> None:
        if self.made.pop(name, None):
            self._contexts.clear()

    def behind(self, names: Iterable[str], context: Context) -> tuple[list[Definition], frozenset[str]]:
        """The definitions that these names draw on, and all the names that are met on the way."""
        found, seen = [], set(names)
        waiting = sorted(seen)
        while waiting:
            name = waiting.pop()
            made = None if name in context.own else self.made.get(name)
            found += [made] if made else []
            new = (made.names if made else context.bodies.get(name, frozenset())) - seen
            seen |= new
            waiting += sorted(new)
            if len(found) > _MOST_NESTED:
                raise ZrpsymError(f"it rests on more than {_MOST_NESTED} definitions")
        return found, frozenset(seen)

    def undefined(self, names: Iterable[str], context: Context) -> frozenset[str]:
        behind, met = self.behind(names, context)
        return met - context.meant - {definition.name for definition in behind}

    def setting_for(self, names: Iterable[str], reading: Reading) -> Setting:
        """The setting with just those definitions that are needed, so that its size does not grow with the text."""
        context = reading.context
        setting = context.setting.extended(functions=list(reading.functions.values()), symbols=reading.labelled)
        needed = context.names.union(names, *context.bodies.values())
        for definition in self.behind(needed, context)[0]:
            setting = definition.added_to(setting)
        return setting
