"""A link as terms: read with the setting that is in force, and with the names that the manuscript has given so far."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.calls import Calls, uses
from zrpsym.manuscript.formulas import Formula, Formulas, names_in
from zrpsym.manuscript.phrases import rephrased, unbraced, without_dots
from zrpsym.manuscript.scopes import Entry
from zrpsym.syntax import reader
from zrpsym.syntax.averages import Average
from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.number_systems import in_each_number_system
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import ORDERS, Relation
from zrpsym.terms.expr import Add, Applied, Binder, Div, Expr, Mul, Neg, Number, Product, Symbol, symbol
from zrpsym.theories import scope_of
from zrpsym.verdict.theory import Theory

_RESTRICTS = re.compile(r"\b(for|if|when|at|even|odd|large|small|limit|only|case|otherwise|else|unless)\b|[<>=]|\\[^t]")
_LEADING_WORDS = re.compile(r"^\\text\{\W*(for|if|when|where|with)( all| any)?\W*\}")
_WHOLE = re.compile(
    r"^\\text\{\W*(?:for\s*)?(?:any |all )?(positive|non-?negative)?\s*integers?\W*\}\s*(\\?[a-zA-Z]+)(.*)"
)
_IN = re.compile(r"\\text\{\s*in\s*\}")
_DIFFERENTIAL = re.compile(r"(?:(?<![a-zA-Z])d|\{d\})\s*\{?\\?([a-zA-Z]|theta|phi|rho|tau|omega)(?![a-zA-Z_])")
_NOT_A_NUMBER = re.compile(r"_(hat|vec|bf|sf|dagger)(_|'|$)")
_DIFFERENTIALS = {"d": "d", "delta": r"\delta"}
_LONGEST_HEAD = 160  # characters


class Conditions(NamedTuple):
    facts: tuple[Relation, ...] = ()
    unread: tuple[str, ...] = ()  # without remarks that restrict nothing


@dataclass(frozen=True)
class Context:
    """A setting as it was read. What it says of a name goes before what the manuscript's equations say."""

    declared: Declarations
    model_names: frozenset[str]
    model_parameters: frozenset[str]

    @property
    def meant(self) -> set[str]:
        return {*self.declared.definitions, *self.declared.recursions}

    @property
    def settled(self) -> set[str]:
        """The names of which the setting or the model says all."""
        return {*self.meant, *self.declared.arbitrary, *self.model_names}

    def admits(self, formula: Formula) -> bool:
        own = formula.name in self.meant or formula.name in self.declared.arbitrary
        return not own and (formula.overrides or formula.name not in self.model_names)

    def parameters(self, names: Collection[str]) -> frozenset[str]:
        """Those of the model, if these names draw on it."""
        return frozenset() if self.model_names.isdisjoint(names) else self.model_parameters

    @property
    def terms(self) -> list[Expr]:
        """All that it says, for the names in it."""
        declared = self.declared
        facts = [
            *declared.assumed,
            *(f for each in declared.recursions.values() for f in (each.bulk, *each.boundaries)),
        ]
        terms = [side for fact in facts for side in (fact.lhs, fact.rhs)]
        terms += [*(declared.approach or ())[:2], *([declared.scale] if declared.scale else [])]
        return terms + [each.body for each in declared.definitions.values()]

    def with_vocabulary(self, vocabulary: Vocabulary) -> Context:
        declared = copy(self.declared)
        declared.vocabulary = vocabulary
        return replace(self, declared=declared)

    def assuming(self, facts: Iterable[Relation]) -> Context:
        declared = copy(self.declared)
        declared.assumed = [*declared.assumed, *facts]
        return replace(self, declared=declared)


class Reader:
    def __init__(self, calls: Calls, formulas: Formulas) -> None:
        self.calls, self.formulas = calls, formulas
        self._contexts: dict[object, Context] = {}
        self._models: dict[str, Theory] = {}
        self._assumed: dict[int, list[Relation]] = {}  # by the heading that they stand under

    def reading_of(self, entry: Entry) -> tuple[Entry, Reading]:
        """The link with its aliases and dots spelt out, and a way to read it."""
        link, context = entry.link, self.context_of(entry)
        phrases, known = dict(entry.meaning.phrases), context.declared.vocabulary

        def moves_in_time(name: str) -> bool:
            formula = self.formulas.latest(name, entry.source)
            is_called = name in self.calls.functions_of("t") or known.functions.get(name) == ("t",)
            return is_called or bool(formula and "t" in formula.names)

        lhs, rhs = (without_dots(unbraced(rephrased(side, phrases)), moves_in_time) for side in (link.lhs, link.rhs))
        return replace(entry, link=replace(link, lhs=lhs, rhs=rhs)), self.reading((lhs, rhs), context)

    def assume(self, relation: Relation, entry: Entry, reading: Reading) -> None:
        if any(reading.conditions(entry.chain.conditions)):
            raise ZrpsymError("a constraint that has conditions of its own cannot be assumed")
        self._assumed.setdefault(id(entry.headings[-1]) if entry.headings else 0, []).append(relation)

    def context_of(self, entry: Entry) -> Context:
        try:
            context = self.context(entry.meaning.setting)
        except ZrpsymError as error:
            raise ZrpsymError(f"{self._culprit(entry)}: {error}") from None
        assumed = [fact for key in (0, *map(id, entry.headings)) for fact in self._assumed.get(key, ())]
        return context.assuming(assumed) if assumed else context

    def _culprit(self, entry: Entry) -> str:
        """The place of the first directive from which on the setting cannot be read."""
        for count in range(len(entry.directives), 0, -1):
            with suppress(ZrpsymError):
                self.context(entry.meaning_of_first(count - 1).setting)
                return entry.directives[count - 1].origin
        return str(entry.link.place)

    def context(self, setting: Setting) -> Context:
        """Raises ZrpsymError if the setting cannot be read."""
        if setting.case not in self._models:
            self._models[setting.case] = scope_of(Setting(case=setting.case)).theory
        theory = self._models[setting.case]
        known = theory.vocabulary
        said = " ".join([*setting.assume, *setting.define, *setting.recursion, setting.limit, setting.scale])
        names = {*re.findall(r"[A-Za-z]\w*", said), *(use.name for use in uses(said))} if known.open else None
        heads = self.formulas.heads(names, known.names)
        if (key := (setting, *heads.items())) not in self._contexts:
            self._contexts[key] = Context(
                Declarations(setting, _with_heads(known, heads)), known.names, frozenset(theory.parameters)
            )
        return self._contexts[key]

    def reading(self, texts: tuple[str, ...], context: Context) -> Reading:
        known = context.declared.vocabulary
        if not known.open:
            return Reading(texts, context, known)
        found = [use for text in texts for use in uses(text)]
        functions = [use.name for use in found if self.formulas.is_function(use.name)]
        stems = {use.stem for use in found if self.formulas.is_element(use.stem, use.indices)}
        stems -= {use.stem for use in found if not self.formulas.is_element(use.stem, use.indices)}
        bare = {use.name for use in found if not use.arguments} - known.names
        factors = {use.name for use in found if use.is_raised or (use.arguments and not use.is_simple)}
        called = self.formulas.defaults(sorted(bare - factors))
        wider = replace(known, numbers=frozenset(), presumed={}, sequences=known.sequences | stems)
        wider = replace(wider, functions={**known.functions, **called})
        numbers = [use.name for use in found if self.formulas.is_number(use.name)]
        vocabulary = self.calls.vocabulary(texts, wider, functions, numbers)
        doubtful = [name for name in self.calls.doubtful(texts, vocabulary) if name not in known.names]
        return Reading(texts, context, vocabulary, "".join(doubtful[:1]), self.calls.alone, self.formulas.is_matrix)


def _with_heads(known: Vocabulary, heads: Mapping[str, tuple[str, ...]]) -> Vocabulary:
    sequences = {name for name in heads if name.endswith("_")}
    symbols = {name for name, arguments in heads.items() if not arguments}
    functions = {name: heads[name] for name in heads.keys() - sequences - symbols}
    return replace(
        known,
        symbols=known.symbols - functions.keys() | symbols,
        sequences=known.sequences | sequences,
        functions={name: each for name, each in known.functions.items() if name not in symbols} | functions,
        derived=known.derived | symbols,
    )


@dataclass(frozen=True)
class Reading:
    """Reads the texts of one link. Each method raises ZrpsymError where it cannot."""

    texts: tuple[str, ...]
    context: Context
    vocabulary: Vocabulary
    factor: str = ""  # a name that is read as a factor, and may be a function
    alone: Collection[str] = ()  # the names that the manuscript uses as numbers
    is_matrix: Callable[[str], bool] = lambda name: False
    unrefutable: list[str] = field(default_factory=list)  # why a failure of what was read would say nothing

    def expression(self, text: str, variables: Iterable[str] = ()) -> Expr:
        """`variables` are the arguments of a function that is being defined."""
        known = self.vocabulary
        if variables := set(variables):
            functions = {name: each for name, each in known.functions.items() if name not in variables}
            known = replace(known, symbols=known.symbols | variables, functions=functions)
        parser = Parser(f"${text}$", known, as_call=True)
        parser.by_custom = True
        parser.integrated += (
            _DIFFERENTIAL.findall(self.texts[0]) if r"\int" in self.texts[0] and text != self.texts[0] else ()
        )
        value = reader.expression(parser)
        self.unrefutable.extend(filter(None, [parser.remarks.unrefutable]))
        return in_each_number_system(parser, [Relation(value, "=")], [])[0].statements[0].lhs

    def facts(self, text: str) -> list[Relation]:
        text = re.sub(r"\\mathbb\s*(\{N\}|N)(?!\s*_)", r"\\mathbb{Z}_+", _LEADING_WORDS.sub("", text))
        text = _IN.sub(r"\\in ", _WHOLE.sub(_whole, text))
        parser = Parser(f"${text}$", self.vocabulary, as_call=True)
        return in_each_number_system(parser, [], reader.facts(parser))[0].facts

    def conditions(self, texts: Collection[str]) -> Conditions:
        facts, unread = [], []
        for text in texts:
            try:
                facts += self.facts(text)
            except ZrpsymError:
                unread += [text] * bool(_RESTRICTS.search(text))
        if len({(fact.lhs, fact.rhs) for fact in facts if fact.op in ORDERS}) < len(
            {f for f in facts if f.op in ORDERS}
        ):
            return Conditions((), (", ".join(texts),))  # as in "x > a if s > 0, x < a if s < 0"
        return Conditions(tuple(facts), tuple(unread))

    def head(self, text: str) -> Expr | None:
        """The text as something that could be given a formula: a name, f(x, y), w_k or w_0."""
        if len(text) > _LONGEST_HEAD:
            return None
        reading = replace(self, vocabulary=self._opened(text), unrefutable=[])
        try:
            node = reading.expression(text)
        except ZrpsymError:
            return None
        if isinstance(node, Average):
            return symbol(node.name)
        if not isinstance(node, Applied):
            return node if isinstance(node, Symbol) else None
        are_names = all(isinstance(argument, Symbol) for argument in node.args) and len(set(node.args)) == len(
            node.args
        )
        is_element = node.name.endswith("_") and all(isinstance(argument, Number) for argument in node.args)
        return node if (are_names or is_element) and not node.order else None

    def _opened(self, text: str) -> Vocabulary:
        """One in which the text may be a new name, and its arguments are symbols."""
        known = replace(self.vocabulary, open=True)
        for use in uses(text)[:1]:
            if use.arguments and all(use.arguments) and known.marked.isdisjoint([use.name, use.stem]):
                functions = {name: each for name, each in known.functions.items() if name not in use.arguments}
                functions |= {} if self.vocabulary.open else {use.name: ()}
                return replace(known, symbols=known.symbols | set(use.arguments), functions=functions)
            if not use.arguments and self.vocabulary.open and use.name not in self.context.settled:  # c ends a c(x)
                functions = {name: each for name, each in known.functions.items() if name != use.name}
                return replace(
                    known, symbols=known.symbols | (known.functions.keys() & {use.name}), functions=functions
                )
        return known

    def require_numbers(self, *terms: Expr) -> None:
        """Vectors, operators and differentials look like products of real symbols, and obey other rules."""
        names = names_in(*terms) - self.context.declared.arbitrary - self.context.meant
        if not self.vocabulary.open:
            return
        marked = sorted(name for name in names if _NOT_A_NUMBER.search(name) and "(" not in name)
        matrices = set(filter(self.is_matrix, names))
        is_linear = not matrices and all(not term.has(Matrix) and _is_linear(term, set(marked)) for term in terms)
        if is_linear or matrices.issuperset(marked) or (len(marked) == 1 and "_hat" in marked[0]):
            text = " ".join(self.texts)
            marked = [name for name, use in _DIFFERENTIALS.items() if name in names and _only_precedes(use, text)]
            marked = [name for name in marked if name not in self.alone]
        if marked:
            listed = ", ".join(name.rstrip("_") for name in marked)
            cause = f"{listed} may stand for a vector, an operator or a differential"
            raise ZrpsymError(f"{cause}: for real numbers, put `% zrpsym: symbols {listed}` before it")


def _whole(found: re.Match[str]) -> str:
    """The condition "for positive integer k" in signs."""
    sign, name, rest = found.groups()
    bound = rest.strip() or {None: "", "positive": "> 0"}.get(sign, r"\ge 0")
    return rf"{name} \in \mathbb{{Z}}" + f", {name} {bound}" * bool(bound)


def _is_linear(term: Expr, vectors: set[str]) -> bool:
    """What is linear in vectors holds if it does for each component."""
    inner = [part for part in term.args if not vectors.isdisjoint(names_in(part))]
    is_scaled = isinstance(term, (Mul, Div, Binder, Average)) and len(inner) == 1
    is_scaled = is_scaled and (isinstance(term, Mul) or inner[0] is term.args[0]) and not isinstance(term, Product)
    return not inner or (
        (is_scaled or isinstance(term, (Add, Neg))) and all(_is_linear(part, vectors) for part in inner)
    )


def _only_precedes(use: str, text: str) -> bool:
    """Whether the sign occurs more than once, and always in front of a name or a bracket."""
    text = re.sub(r"\\(?:mathrm|text)\{d\}|\\rmd\b", "d", text)
    signs = re.findall(r"\\[a-zA-Z]+|\S", text)
    following = [after for sign, after in pairwise(signs) if sign == use]
    return len(following) > 1 and all(re.fullmatch(r"[a-zA-Z(]|\\(?!right|cdot|times)[a-zA-Z]+", s) for s in following)
