"""A setting and a theory together: from a formula as written to the one obligation that the gate judges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple, Self

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.resolver import Resolver
from zrpsym.meaning.ties import bearing_on, require_untied
from zrpsym.prove.decide import holds_throughout
from zrpsym.prove.existence import Existence, Need, follows, holds_near, without
from zrpsym.prove.recursions import solved
from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.extrema import Extremum
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import ORDERS, Domain, Relation, relation
from zrpsym.terms.expr import Expr, Infinity, Limit, Symbol, apply, limit, symbol
from zrpsym.terms.guards import bare
from zrpsym.terms.patterns import argument_of
from zrpsym.terms.trees import free_nodes, name_of
from zrpsym.verdict.gate import Route
from zrpsym.verdict.theory import Theory

_LONG = 24  # nodes; a shorter closed form is as easy to read as its name


class Obligation(NamedTuple):
    """A statement free of names and guards, and where it is claimed. `stated` are the facts that a verdict lists."""

    statement: Relation
    domain: Domain
    stated: tuple[Relation, ...]


class Scope:
    def __init__(self, setting: Setting, theory: Theory, declared: Declarations | None = None) -> None:
        """`declared` is the setting as it was read, if that has been done already."""
        self.setting, self.declared = setting, declared or Declarations(setting, theory.vocabulary)
        self.vocabulary, self.assumed = self.declared.vocabulary, self.declared.assumed
        self.approach, self.scale = self.declared.approach, self.declared.scale
        self.theory, definitions = theory.under(self.declared)
        self.definitions = dict(definitions)
        self._start()
        for name, recursion in self.declared.recursions.items():
            self.definitions[name] = solved(name, recursion, self.resolver.resolve, self.domain)
            self._start()

    def _start(self) -> None:
        self.resolver = self._resolver()
        vars(self).pop("_existence", None)

    def _resolver(self) -> Resolver:
        return Resolver(self.theory, self.definitions, self.declared.arbitrary, self.declared.unknown)

    def afresh(self, theory: Theory | None = None) -> Self:
        """The same scope with nothing used yet, or in one of the theory's examples."""
        other = copy(self)
        other.theory = theory or self.theory
        other._start()
        return other

    def routes(self, written: Relation, conditions: Sequence[Relation], obligation: Obligation) -> list[Route]:
        """The ways to evidence, in the order in which to try them. A theory's own scope may know more."""
        return [Route(obligation.statement, obligation.domain)]

    # Names

    def hides(self, name: str) -> bool:
        """Whether the setting gives the name a meaning of its own."""
        return name in self.declared.arbitrary or name in self.definitions

    @property
    def used(self) -> set[str]:
        return self.resolver.drawn | self.resolver.defined

    @property
    def stand_ins(self) -> set[str]:
        return {name for name in self.theory.stand_ins if not self.hides(name)} | self.declared.unknown

    def uses(self, own: bool = False) -> tuple[str, ...]:
        """The names that were drawn on, as users write them. With `own`, only those that the setting defines."""
        names = self.used & self.definitions.keys() if own else self.used
        return tuple(sorted(name + "k" if name.endswith("_") else name for name in names))

    def bind(self, expr: Expr) -> Expr:
        """The term with each name replaced by its closed form. `ranges` says where the two are equal."""
        resolved = self.resolver.resolve(expr)
        return self._existence.lift(resolved).term if resolved.has(Limit, Extremum) else bare(resolved)

    def ranges(self, expr: Expr) -> list[Relation]:
        """What must hold for each index to be on the lattice, and for each name to exist."""
        return self._conditions(self._existence.lift(self.resolver.resolve(expr)).needs, self._existence.known)

    def as_written(self, expr: Expr) -> Expr:
        """A bound term with the closed forms folded back into the names that they came from."""
        values = ((bare(value), name) for name, value in reversed(self.resolver.unfolded))
        names = {value: name for value, name in values if value.size > name.size}

        def folded(node: Expr) -> Expr:
            if known := names.get(node) or (node.size > _LONG and self._recognised(node)):
                return known
            return node.with_args(map(folded, node.args))

        return folded(expr)

    def _recognised(self, expr: Expr) -> Expr | None:
        """The name of a quantity that the formula draws on without spelling it, if this is its closed form."""
        aside, site = self._resolver(), symbol("#site")
        for name in sorted(name for name in self.resolver.drawn if name in self.theory.quantities):
            if self.hides(name) or (entry := self.theory.lookup(name)) is None:
                continue
            if not entry.arguments and bare(aside.resolve(symbol(name))) is expr:
                return symbol(name)
            form = bare(aside.resolve(apply(name, site))) if name.endswith("_") else site
            if form.size > _LONG and (index := argument_of(expr, form, site)):
                return apply(name, self.as_written(index)) if index is not expr else None
        return None

    # Domains

    @property
    def domain(self) -> Domain:
        """The case's domain, narrowed by the assumptions and to where the closed forms are written."""
        aside = self.afresh()
        facts = (*self.theory.generic(), *self.assumed)
        narrowing = (f for fact in facts for f in (fact.map(aside.bind), *aside.ranges(fact.lhs - fact.rhs)))
        return self._domain([*self._standing(self.assumed), *narrowing])

    @property
    def known(self) -> Domain:
        """The case's domain, narrowed by the assumptions alone."""
        return self._existence.known

    @cached_property
    def _existence(self) -> Existence:
        return Existence(self._known(self.assumed))

    def _known(self, assumed: Sequence[Relation]) -> Domain:
        aside = self._resolver()
        given = (fact.map(lambda side: bare(aside.resolve(side))) for fact in assumed)
        return self._domain([*self._standing(assumed), *(fact for fact in given if not fact.has(Extremum))])

    def _domain(self, facts: Iterable[Relation]) -> Domain:
        positive = self.theory.domain.positive_functions - self.declared.arbitrary | self.declared.positive
        return Domain(tuple(dict.fromkeys(facts)), positive)

    def _standing(self, assumed: Sequence[Relation]) -> list[Relation]:
        """What the theory says of its symbols, but for those that the user has redeclared or bounded otherwise."""
        hidden = self.declared.arbitrary | {name for name, entry in self.definitions.items() if entry.arguments}
        kept = (fact for fact in self.theory.domain.facts if fact.symbols.isdisjoint(hidden))
        aside = self._resolver()  # a name is not used just because the theory gives its sign
        kept = (fact for fact in kept if not any(_overrides(own, fact) for own in assumed))
        return [fact.map(lambda side: bare(aside.resolve(side))) for fact in kept]

    def _conditions(self, needs: Iterable[Need], known: Domain) -> list[Relation]:
        """The needs that do not go without saying."""
        of_parameters = {fact for fact in self.theory.domain.facts if fact in known.facts and self._is_implicit(fact)}
        plain_facts = Domain(tuple(of_parameters))
        left = [need for need in needs if need.fact not in of_parameters]
        left = [
            n for n in left if not ((n.fact.op == "integer" or not n.fact.symbols) and follows(n.fact, plain_facts))
        ]
        facts = list(dict.fromkeys(need.fact for need in left))
        tidied = facts if self.hides("L") else self.theory.tidy(facts)
        if tidied is None:
            why = next((need.why for need in left if self.theory.tidy([need.fact]) is None), left[0].why)
            raise ZrpsymError(f"{why}, which no lattice allows here")
        return tidied

    def _is_implicit(self, fact: Relation) -> bool:
        """Whether the choice of the case states the fact. Any other is listed with the verdict."""
        implicit = {*self.theory.parameters, *self.theory.indices}
        return fact in self.theory.domain.facts and fact.symbols <= implicit

    # The obligation

    def obligation(self, written: Relation, conditions: Iterable[Relation] = ()) -> Obligation:
        """A formula as read, with its names resolved, the setting's limit taken, and only the facts that bear on it."""
        assumed = [*self.assumed, *conditions]
        existence = self._existence if len(assumed) == len(self.assumed) else Existence(self._known(assumed))

        def lifted(fact: Relation) -> tuple[Relation, list[Need]]:
            lhs, rhs = (existence.lift(self.resolver.resolve(side)) for side in (fact.lhs, fact.rhs))
            return Relation(lhs.term, fact.op, rhs.term), [*lhs.needs, *rhs.needs]

        given = {fact: lifted(fact)[0] for fact in assumed}
        sides = self._scaled(written, self.scale) if self.scale else written
        statement, needs = lifted(self._approached(sides, given, existence.known) if self.approach else sides)
        needs += [need for fact in assumed for need in lifted(fact)[1]]
        require_untied(statement, given)
        self._require_honoured(existence.known)
        generic = {fact: lifted(fact)[0] for fact in self.theory.generic(self.resolver.drawn)}
        shown = given | generic | {fact: fact for fact in self._conditions(needs, existence.known)}
        standing = self._standing(assumed)
        if self.approach:
            name = self.approach[0].value
            chosen = [
                need.fact for need in needs if need.fact in standing and not need.why and name in need.fact.symbols
            ]
            shown = {text: fact for text, fact in shown.items() if name not in fact.symbols or fact in chosen}
        free = statement.symbols.union(*(fact.symbols for text, fact in shown.items() if text not in generic))
        shown = {
            text: fact for text, fact in shown.items() if text in assumed or fact.symbols <= free or text not in generic
        }
        standing = list(without(Domain(tuple(standing)), self.approach[0].value).facts) if self.approach else standing
        facts = bearing_on(statement.symbols.union(*(fact.symbols for fact in shown.values())), standing)
        implicit = set(filter(self._is_implicit, standing))
        stated = [text for text, fact in shown.items() if fact not in implicit and not _is_plain(text, assumed)]
        stated += [fact for fact in assumed if fact not in shown]  # they speak of the variable of the limit
        stated += [fact for fact in facts if fact not in shown.values() and self._narrows(fact, given.values())]
        return Obligation(statement, self._domain([*facts, *shown.values()]), tuple(stated))

    def _narrows(self, standing: Relation, given: Iterable[Relation]) -> bool:
        """Whether a standing fact says more than the case and the user do, as p > 0 does after p := 1 + s."""
        implicit = (fact for fact in self.theory.domain.facts if self._is_implicit(fact))
        stated = Domain((*implicit, *(fact for fact in given if fact.is_polynomial)))
        return bool(standing.symbols) and not follows(standing, stated.near(standing.lhs - standing.rhs))

    def _scaled(self, written: Relation, scale: Expr) -> Relation:
        factor = self.bind(scale)
        if holds_throughout(relation(factor, "="), self.domain) is not None:
            raise ZrpsymError(f"the scale {plain(scale)} is zero")
        if written.op in ORDERS and holds_throughout(relation(factor, ">"), self.domain) is None:
            raise ZrpsymError(f"the scale {plain(scale)} of an inequality must be positive; assume that it is")
        return written.map(lambda side: scale * side)

    def _approached(self, written: Relation, given: Mapping[Relation, Relation], known: Domain) -> Relation:
        """The limits of both sides. What is assumed of the variable must hold all the way, and may choose the side."""
        assert self.approach
        variable, point, side = self.approach
        if self.bind(variable) is not variable:
            raise ZrpsymError(f"the limit is in {plain(variable)}, which is not a free parameter of this case")
        choices = [side] if side or point.has(Infinity) else [0, 1, -1]
        ways = [Limit(variable, variable, self.bind(point), value=side) for side in choices]
        for text, fact in given.items():
            if variable.value in fact.symbols and fact.op in (*ORDERS, "="):
                ways = [way for way in ways if fact.op != "=" and holds_near(fact, way, without(known, variable.value))]
            if not ways:
                raise ZrpsymError(
                    f"cannot show that {plain(text)} stays true as {plain(variable)} -> {plain(point)}; "
                    f"a name that moves with {plain(variable)} needs a definition, and not an assumption"
                )
        return written.map(lambda body: limit(body, variable, point, ways[0].side))

    def _require_honoured(self, known: Domain) -> None:
        """A definition of a derived name is refused if the names in use would ignore it, unless it says nothing new."""
        drawn = frozenset(self.resolver.drawn)
        for name, (variables, _, _) in self.definitions.items() if drawn else ():
            if not self.theory.shaped_by(name, drawn):
                continue
            head = apply(name, *map(symbol, variables)) if variables else symbol(name)
            others = {other: entry for other, entry in self.definitions.items() if other != name}
            entry = self.theory.lookup(name)
            if entry is None or len(entry.arguments) != len(variables):
                continue  # a namesake of another kind
            ours = bare(Resolver(self.theory, others).resolve(head))
            if name in map(name_of, free_nodes(ours)):
                continue  # an input of the model, which every value follows
            if holds_throughout(relation(bare(self._resolver().resolve(head)), "=", ours), known) is None:
                raise ZrpsymError(
                    f"the model derives {plain(head)}, and its other names would not follow this definition; "
                    "define the parameters of the case, assume an equation, or choose another name"
                )


def _overrides(own: Relation, standing: Relation) -> bool:
    """Whether the user bounds a symbol by a number so as to allow what the standing bound forbids."""
    names = own.symbols
    if names != standing.symbols or standing.op not in ORDERS or own.op not in (*ORDERS, "="):
        return False
    if not (own.is_polynomial and (isinstance(own.lhs, Symbol) or isinstance(own.rhs, Symbol))):
        return False
    is_lower = (own.op in (">", ">=")) == isinstance(own.lhs, Symbol)
    if own.op != "=" and is_lower == (standing.op in (">", ">=")):
        return not follows(standing, Domain((own,)))
    return follows(standing.negated(), Domain((own,)))


def _is_plain(fact: Relation, assumed: list[Relation]) -> bool:
    """Whether a condition goes without saying, as p != q does once p > q is listed."""
    sides = {fact.lhs, fact.rhs}
    return fact.op == "!=" and any(other.op in ("<", ">") and {other.lhs, other.rhs} == sides for other in assumed)
