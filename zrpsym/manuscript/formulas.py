"""The formulas that a manuscript has given for its names, and those that a link draws on."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice

from zrpsym.manuscript.calls import INDICES
from zrpsym.manuscript.sources import Source
from zrpsym.syntax.averages import Average
from zrpsym.syntax.declarations import Definition
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ONE, Applied, Binder, Expr, Number, Symbol, apply, symbol
from zrpsym.terms.trees import fresh, name_of, substitute, transform, walk

_REMEMBERED = 24  # formulas for one name
_DEEPEST = 12  # formulas behind one another, before a closed form is sought to stand for them


def key_of(node: Expr) -> str:
    """The name under which a formula is kept. An element with a fixed index, such as x_0, has one of its own."""
    is_element = name_of(node).endswith("_") and node.args and all(isinstance(index, Number) for index in node.args)
    return name_of(node) + "_".join(str(index.value) for index in node.args) if is_element else name_of(node)


def names_in(*terms: Expr) -> frozenset[str]:
    """The free symbols, functions, sequences and elements."""
    calls = (node for node in walk(*(term for term in terms if term.has(Applied))) if isinstance(node, Applied))
    return frozenset(name for node in calls for name in (node.name, key_of(node))).union(*(t.symbols for t in terms))


@dataclass(frozen=True, eq=False)
class Formula:
    name: str
    arguments: tuple[str, ...]
    body: Expr | None  # None if it could not be read
    source: Source
    requires: tuple[Relation, ...] = ()
    is_explicit: bool = False  # it is written or marked as a definition
    is_partial: bool = False  # it has conditions that could not be read
    is_refuted: bool = False
    is_supposed: bool = False  # as in "For N = 2M, ..."
    is_rival: bool = False  # it takes the place of one with which it was not shown to agree
    doubt: str = ""  # why its body may have been misread
    mentions: frozenset[str] = frozenset()  # the names in its text, which stand in for a body that was not read
    overrides: bool = False  # it goes before what a model means by the name
    behind: tuple[Source, ...] = ()  # if it is a closed form, those of the formulas that it stands for

    @cached_property
    def terms(self) -> list[Expr]:
        return [self.body, *(side for fact in self.requires for side in (fact.lhs, fact.rhs))] if self.body else []

    @cached_property
    def names(self) -> frozenset[str]:
        return (names_in(*self.terms) if self.body else self.mentions) - set(self.arguments)

    @property
    def is_value(self) -> bool:
        """As p = 0 or p = q, which is seldom meant for long."""
        is_plain = (
            self.body is not None
            and not self.body.has(Matrix)
            and (not self.body.symbols or isinstance(self.body, Symbol))
        )
        return is_plain and not self.arguments and not self.is_explicit and not self.behind

    @property
    def is_average(self) -> bool:
        """Whether it gives one average through others, which may follow from linearity."""
        return "(" in self.name and self.body is not None and self.body.has(Average)

    @property
    def is_passing(self) -> bool:
        return self.is_value or (self.is_supposed and not self.is_explicit)

    def with_each_sign(self) -> Iterator[Formula]:
        """To define x_± is to define x_+ and x_-."""
        for word, sign in (("_plus", ONE), ("_minus", -ONE)) if self.body and self.name.endswith("_pm") else ():
            values = {name: symbol(name.removesuffix("_pm") + word) for name in self.names if name.endswith("_pm")}
            body = self.body and substitute(self.body, {**values, PLUS_MINUS.value: sign})
            yield replace(self, name=self.name.removesuffix("_pm") + word, body=body)


@dataclass
class Basis:
    """One choice of formulas for the names of a link."""

    formulas: dict[str, Formula] = field(default_factory=dict)
    names: set[str] = field(default_factory=set)  # all that are met on the way
    #: Each name that is also called, with the arguments that it stands for where it is bare.
    calls: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def free(self) -> set[str]:
        return {name for name in self.names if name not in self.formulas or not self.formulas[name].body}

    @property
    def solved(self) -> set[str]:
        """The names that have a formula in closed form."""
        return {name for name, formula in self.formulas.items() if formula.body and not formula.body.has(Applied)}

    @property
    def unread(self) -> list[Formula]:
        return [formula for formula in self.formulas.values() if formula.body is None]

    @property
    def terms(self) -> list[Expr]:
        return [term for formula in self.formulas.values() for term in formula.terms]

    def reach(self, names: Iterable[str], variable: str = "") -> set[str]:
        """These names, and those that their formulas draw on. A `variable` stands for itself."""
        seen = set(names)
        waiting = list(seen)
        while waiting:
            name = waiting.pop()
            new = self.formulas[name].names - seen if name in self.formulas and name != variable else frozenset()
            seen |= new
            waiting += new
        return seen

    def definitions(self) -> dict[str, Definition]:
        made = {}
        for name, formula in self.formulas.items():
            if formula.body:
                arguments = formula.arguments or self.calls.get(name, ())
                requires = tuple(self.aligned(fact, arguments) for fact in formula.requires)
                hidden = (
                    self.reach(formula.names) if arguments else set()
                )  # an argument keeps its name where other formulas draw on it
                own = {each: fresh(each, hidden) for each in arguments if each in self.formulas and each not in hidden}
                made[name] = Definition(
                    tuple(own[each].value if each in own else each for each in arguments),
                    substitute(self._aligned(formula.body, arguments), own),
                    tuple(fact.substitute(own) for fact in requires),
                )
        return made

    def aligned(self, statement: Relation, variables: Collection[str] = ()) -> Relation:
        """With each name in the one form in which it is defined: F as F(z), and the element x_0 as a symbol."""
        return statement.map(lambda side: self._aligned(side, variables))

    def _aligned(self, term: Expr, variables: Collection[str]) -> Expr:
        bare = (term.symbols & self.calls.keys()).difference(variables)
        term = _with_calls(term, {name: apply(name, *map(symbol, self.calls[name])) for name in bare})
        return transform(term, self._element) if term.has(Applied) else term

    def _element(self, node: Expr) -> Expr:
        return symbol(key) if (key := key_of(node)) != name_of(node) and key in self.formulas else node


class Formulas:
    def __init__(self) -> None:
        self._given: dict[str, deque[Formula]] = defaultdict(lambda: deque(maxlen=_REMEMBERED))  # the latest first
        self._used: set[str] = set()  # the names that some formula draws on
        self._matrices: set[str] = set()  # the names whose formulas draw on a matrix
        self._depths: dict[str, int] = {}
        self._closed: dict[str, Formula] = {}
        self._under_closed: set[str] = set()  # the names that those stand for, or leave free

    def add(self, formula: Formula, first: bool = True) -> None:
        """Unless it comes `first`, it is only another form of the formula that does."""
        for each in (formula, *formula.with_each_sign()):
            given = self._given[each.name]
            if len(given) == _REMEMBERED:
                given.pop()
            given.insert(0 if first or not given else 1, each)
            self._used |= each.names
            self._matrices.discard(each.name)
            if given[0].body and (given[0].body.has(Matrix) or not self._matrices.isdisjoint(given[0].names)):
                self._matrices.add(each.name)
            self._depths[each.name] = 1 + max((self._depths.get(name, 0) for name in given[0].names), default=0)
            self._changed(each.name)

    def _changed(self, name: str) -> None:
        if name in self._under_closed:
            self._closed, self._under_closed = {}, set()

    def is_deep(self, name: str) -> bool:
        return self._depths.get(name, 0) >= _DEEPEST

    def shorten(self, name: str, body: Expr, basis: Basis) -> None:
        """Let a closed form stand for a chain of formulas, so that its length costs later links nothing."""
        behind = [source for each in basis.formulas.values() for source in (each.source, *each.behind)]
        self._closed[name] = replace(basis.formulas[name], body=body, behind=tuple(behind))
        self._under_closed |= basis.names
        self._depths[name] = 1

    def all_for(self, name: str, here: Source) -> list[Formula]:
        """Those that still count, the latest first."""
        found = [each for each in self._given.get(name, ()) if _counts(each, here)]
        is_closed = found and name in self._closed and self._closed[name].source is found[0].source
        return [self._closed[name], *found[1:]] if is_closed else found

    def latest(self, name: str, here: Source) -> Formula | None:
        return next((each for each in self.all_for(name, here) if not each.is_refuted), None)

    def is_circular(self, formula: Formula) -> bool:
        """Whether its own name stands behind its body, as in x = u - 1 after u = x + 1."""
        if not formula.body or formula.name not in self._used:
            return False
        basis = self.basis(
            [substitute(formula.body, dict.fromkeys(formula.arguments, ONE))],
            formula.source,
            lambda each: each.name != formula.name,
        )
        return formula.name in basis.names

    def is_function(self, name: str) -> bool:
        given = [each for each in self._given.get(name, ()) if not each.is_passing]
        return bool(given and given[0].arguments)

    def defaults(self, names: Iterable[str]) -> dict[str, tuple[str, ...]]:
        """The arguments of those that were last defined as functions in so many words."""
        latest = (self._given[name][0] for name in names if self._given.get(name))
        return {each.name: each.arguments for each in latest if each.is_explicit and each.body and each.arguments}

    def is_matrix(self, name: str) -> bool:
        return name in self._matrices

    def is_number(self, name: str) -> bool:
        """Whether its latest formula has no arguments."""
        return any(each.body and not each.arguments for each in islice(self._given.get(name, ()), 1))

    def is_element(self, stem: str, indices: Iterable[str]) -> bool:
        """Whether P_N is a term of a sequence P_k that has a formula, as it is if that formula has an N."""
        given = self._given.get(stem, ())
        return bool(given and given[0].body and all(i in given[0].names | INDICES for i in indices if i.isalpha()))

    def is_used(self, name: str) -> bool:
        return name in self._used

    def heads(self, names: Iterable[str] | None, reserved: Collection[str]) -> dict[str, tuple[str, ...]]:
        """The arguments of these names, or of all that have a formula. A model's names are `reserved`."""
        wanted = self._given if names is None else sorted(name for stem in names for name in (stem, stem[:-1]))
        latest = (self._given[name][0] for name in wanted if self._given.get(name))
        return {f.name: f.arguments for f in latest if f.body and (f.overrides or f.name not in reserved)}

    def basis(
        self,
        terms: Iterable[Expr],
        here: Source,
        admits: Callable[[Formula], bool],
        depth: int = -1,
        chosen: Formula | None = None,
    ) -> Basis:
        """The formulas that the terms draw on, down to a `depth` if one is given.

        Explicit ones and matrices are always taken. The `chosen` one goes before any other for its name.
        """
        basis = Basis()
        waiting: deque[tuple[Expr, tuple[str, ...], int]] = deque((term, (), 0) for term in terms)
        while waiting:
            term, variables, level = waiting.popleft()
            for name, call in _occurrences(term, variables).items():
                if name not in basis.names:
                    formula = chosen if chosen and chosen.name == name else self._fitting(name, call, here)
                    is_wanted = not 0 <= depth <= level or name in self._matrices
                    if formula and admits(formula) and (formula.is_explicit or is_wanted):
                        basis.formulas[name] = formula
                        waiting += ((part, formula.arguments, level + 1) for part in formula.terms)
                basis.names.add(name)
                _note_call(basis, name, call)
        return basis

    def _fitting(self, name: str, call: Expr | None, here: Source) -> Formula | None:
        """The latest formula; for P(n), rather one that was given for P(n) than for P(T)."""
        found = [each for each in self.all_for(name, here) if not each.is_refuted]
        if call is None:
            return next(
                (
                    each
                    for each in found
                    if not each.arguments or each.is_explicit or each.source.heading == here.heading
                ),
                None,
            )
        arguments = tuple(argument.value for argument in call.args)
        alike = [each for each in found if each.arguments == arguments and each.source.reaches(here)]
        fitting = [each for each in found if len(each.arguments) == len(arguments) or _may_take(each, call)]
        is_bare = fitting and not fitting[0].arguments
        return next(iter(fitting if is_bare else alike or fitting), None)


def _with_calls(term: Expr, calls: Mapping[str, Expr]) -> Expr:
    """Unlike a substitution, this lets a derivative in t capture the t of x(t)."""
    if term.symbols.isdisjoint(calls) or isinstance(term, Average):
        return term
    if isinstance(term, Symbol):
        return calls[term.value]
    if not isinstance(term, Binder):
        return term.with_args(_with_calls(part, calls) for part in term.args)
    inner = {name: call for name, call in calls.items() if name != term.variable.value}
    places = (place if place is term.variable else _with_calls(place, calls) for place in term.places)
    return term.with_args([_with_calls(term.body, inner), term.variable, *places])


def _counts(formula: Formula, here: Source) -> bool:
    if formula.is_passing:
        source = formula.source
        is_near = source.sentence == here.sentence if formula.is_supposed else source.is_beside(here)
        return is_near if source.inline else source.heading == here.heading
    return formula.body is not None or formula.source.reaches(here)


def _may_take(formula: Formula, call: Expr) -> bool:
    """Whether Z(beta) may be the Z that was given in terms of beta."""
    return not formula.arguments and all(isinstance(each, Symbol) and each.value in formula.names for each in call.args)


def _occurrences(term: Expr, variables: Collection[str]) -> Mapping[str, Expr | None]:
    """Each free name of a term, with a call of it if there is one."""
    found: dict[str, Expr | None] = dict.fromkeys(sorted(term.symbols.difference(variables)))
    for node in walk(term) if term.has(Applied) else ():
        if isinstance(node, Applied):
            found |= {key_of(node): None} if key_of(node) != node.name else {}
            found[node.name] = found.get(node.name) or node
    return found


def _note_call(basis: Basis, name: str, call: Expr | None) -> None:
    formula = basis.formulas.get(name)
    if formula and name not in basis.calls and not name.endswith("_"):
        if formula.arguments:
            basis.calls[name] = formula.arguments
        elif call and formula.body and _may_take(formula, call):
            basis.calls[name] = tuple(argument.value for argument in call.args)
