"""Binding: from names as written to closed forms in the parameters, and the domain on which a formula is claimed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import NamedTuple

from zrpsym import limits
from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.process.recurrence import Recurrence
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.declarations import Declarations, Definition
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import (
    ZERO,
    Add,
    Applied,
    Binder,
    Derivative,
    Expr,
    Infinity,
    Limit,
    Neg,
    Number,
    Symbol,
    When,
    apply,
    diff,
    limit,
    symbol,
)
from zrpsym.terms.functions import call
from zrpsym.terms.trees import substitute
from zrpsym.zrp import mft
from zrpsym.zrp.approach import side_of_approach, within
from zrpsym.zrp.lattice import linear, tightest
from zrpsym.zrp.model import ACTION, RATES, model
from zrpsym.zrp.patterns import argument_of
from zrpsym.zrp.rules import ZRP, Rules, k
from zrpsym.zrp.variables import Variables, bearing_on, called, require_untied

_Names = frozenset[str]
_LONG = 24  # nodes; a shorter closed form is as easy to read as its name


class Bound(NamedTuple):
    """An expression in the parameters, and what must hold for the names in it to exist."""

    value: Expr
    needs: tuple[Relation, ...] = ()


class Obligation(NamedTuple):
    """What the kernel is asked. `stated` are the facts that narrow the case's own domain, fit to show."""

    statement: Relation
    domain: Domain
    stated: tuple[Relation, ...]


class Scope:
    def __init__(self, setting: Setting, rules: Rules = ZRP) -> None:
        self.setting, self.model = setting, model(setting.case, rules)
        self._names = Declarations(setting, self.model.vocabulary)
        self.vocabulary, self.definitions = self._names.vocabulary, dict(self._names.definitions)
        self.recursions = self._names.recursions
        self.assumed, self.approach, self.scale = self._names.assumed, self._names.approach, self._names.scale
        self.used: set[str] = set()
        self._bound: dict[tuple[Expr, _Names], Bound] = {}
        self._written: dict[Expr, Expr] = {}
        self._unfolding: list[str] = []
        self._pinned = _Names()
        self._specialise()
        for name, (index, bulk, ends) in self.recursions.items():
            recurrence = Recurrence(name, index, bulk.lhs - bulk.rhs, [end.lhs - end.rhs for end in ends])
            self.definitions[name] = self._solved(recurrence)

    def _specialise(self) -> None:
        """Solve the model afresh where a rate is set to zero or to another, which the general forms may not cover."""
        ties = [relation(symbol(name), "=", entry.body) for name, entry in self.definitions.items()]
        if "p" in self.definitions and self.definitions["p"] == self.definitions.get("q"):
            ties.append(relation(symbol("q"), "=", symbol("p")))
        for tie in ties + [fact for fact in self.assumed if fact.op == "="]:
            ends = [
                self.model.value(e.value) if isinstance(e, Symbol) and e.value in RATES else e
                for e in (tie.lhs, tie.rhs)
            ]
            for unknown, value in (ends, ends[::-1]) if tie not in ties else (ends,):
                special = value is ZERO or {unknown.value, value.value} == {"p", "q"}
                special &= tie in ties or unknown.value not in self.definitions
                if special and unknown.value in (*RATES, "nu") and unknown.value in self.model.parameters:
                    self._pinned |= value.symbols if tie not in ties else _Names()
                    self.model = self.model.specialised({unknown.value: value})
                    self.definitions.pop(unknown.value, None)
                    return self._specialise()

    def _solved(self, written: Recurrence) -> Definition:
        recurrence = written._replace(bulk=self.bind(written.bulk), boundaries=list(map(self.bind, written.boundaries)))
        needs = [fact for equation in (written.bulk, *written.boundaries) for fact in self.ranges(equation)]
        self._bound.clear()
        solution = recurrence.solve()
        needs.append(relation(recurrence.index, "integer"))
        nonzero = (relation(factor, "!=") for factor in (solution.determinant, solution.leading))
        stated = self._domain([*self._standing(), *self._facts(self.assumed)])
        needs += [fact for fact in nonzero if holds_throughout(fact, stated) != ()]
        needs += [relation(place, "integer") for place in recurrence.places()]
        for equation in (recurrence.bulk, *recurrence.boundaries):
            divisors = holds_throughout(
                relation(recurrence.put(equation, solution.formula), "="), self.domain.given(*needs)
            )
            if divisors is None:
                raise recurrence.error(
                    "has a proposed solution that could not be proved; assume the signs of its rates"
                )
            needs += [relation(divisor, "!=") for divisor in divisors]
        self._bound.clear()
        return Definition((recurrence.index.value,), solution.formula, tuple(needs))

    def afresh(self) -> Scope:
        """The same scope with nothing used yet."""
        other = copy(self)
        other.used, other._bound = set(), {}
        return other

    def hides(self, name: str) -> bool:
        """Whether the setting gives the name a meaning of its own."""
        return name in self._names.arbitrary or name in self.definitions

    def uses(self, own: bool = False) -> tuple[str, ...]:
        """The names that binding has drawn on, as users write them. With `own`, only those that the setting defines."""
        names = self.used & self.definitions.keys() if own else self.used
        return tuple(sorted(name + "k" if name.endswith("_") else name for name in names))

    # Domains

    def _generic(self) -> list[Relation]:
        return [fact for start, facts in self.model.generic.items() if start in self.used for fact in facts]

    @property
    def domain(self) -> Domain:
        """The case's domain, narrowed by the assumptions and to where the closed forms are written."""
        generic = [fact for facts in self.model.generic.values() for fact in facts]
        return self._domain([*self._standing(), *self._facts(generic), *self._facts(self.assumed)])

    def _domain(self, facts: Iterable[Relation]) -> Domain:
        positive = self.model.domain.positive_functions - self._names.arbitrary | self._names.positive
        return Domain(tuple(dict.fromkeys(facts)), positive)

    def _standing(self) -> list[Relation]:
        hidden = self._names.arbitrary | {name for name, entry in self.definitions.items() if entry.arguments}
        unrecorded = self.afresh()  # a name is not used just because the case gives its sign
        return unrecorded._facts(fact for fact in self.model.domain.facts if fact.symbols.isdisjoint(hidden))

    def _facts(self, facts: Iterable[Relation]) -> list[Relation]:
        return [bound for fact in facts for bound in (fact.map(self.bind), *self.ranges(fact.lhs - fact.rhs))]

    def obligation(self, written: Relation, conditions: Iterable[Relation] = ()) -> Obligation:
        """A formula as read, with its names unfolded, the setting's limit taken, and only the facts that bear on it."""
        sides = self._scaled(written, self.scale) if self.scale else written
        statement, assumed = sides.map(self.bind), [*self.assumed, *conditions]
        needs = [fact for each in (sides, *assumed) for fact in self.ranges(each.lhs - each.rhs)]
        if "L" in self.model.parameters and not self.hides("L"):
            needs = _on_one_lattice(needs)
        generic = self._generic()
        shown = {fact: fact.map(self.bind) for fact in (*assumed, *generic)} | {fact: fact for fact in needs}
        standing, given = self._standing(), {fact: shown[fact] for fact in assumed}
        require_untied(statement, given)
        if self.approach:
            variable, point, side = self.approach
            if self.bind(variable) is not variable:
                raise ZrpsymError(f"the limit is in {plain(variable)}, which is not a free parameter of this case")
            point = self.bind(point)
            shown = {text: fact for text, fact in shown.items() if variable.value not in fact.symbols}
            standing = [fact for fact in standing if variable.value not in fact.symbols]
            side = side_of_approach((variable, point, side), given, self._domain([*standing, *shown.values()]))
            statement = statement.map(lambda body: limit(body, variable, point, side))
        free = statement.symbols.union(*(fact.symbols for text, fact in shown.items() if text not in generic))
        shown = {text: fact for text, fact in shown.items() if text in assumed or fact.symbols <= free}
        facts = bearing_on(statement.symbols.union(*(fact.symbols for fact in shown.values())), standing)
        stated = [text for text, fact in shown.items() if fact not in standing and not _is_plain(text, assumed)]
        stated += [fact for fact in assumed if fact not in shown]  # they speak of the variable of the limit
        stated += [fact for fact in facts if self._comes_from_definition(fact)]
        return Obligation(statement, self._domain([*facts, *shown.values()]), tuple(stated))

    def _scaled(self, written: Relation, scale: Expr) -> Relation:
        factor, is_ordered = self.bind(scale), written.op not in ("=", "!=")
        if holds_throughout(relation(factor, "="), self.domain) is not None:
            raise ZrpsymError(f"the scale {plain(scale)} is zero")
        if is_ordered and holds_throughout(relation(factor, ">"), self.domain) is None:
            raise ZrpsymError(f"the scale {plain(scale)} of an inequality must be positive; assume that it is")
        return written.map(lambda side: scale * side)

    def _comes_from_definition(self, standing: Relation) -> bool:
        """Whether a definition narrows the case's domain, as p := 1 + s does to s > -1."""
        return bool(standing.symbols) and standing not in self.model.domain.facts and not self._always(standing)

    def in_theta(self, obligation: Obligation) -> Obligation | None:
        """The same obligation with j = unit * sinh(theta), which takes every value once and removes the root in Q."""
        statement, domain, stated = obligation
        if (
            ACTION not in self.used
            or "j" not in self.model.parameters
            or "j" not in statement.symbols
            or statement.has(Limit)
        ):
            return None
        unit = self.bind(self.model.optimum().unit)
        if "j" in unit.symbols or holds_throughout(relation(unit, "!="), domain) != ():
            return None
        current = unit * call("sinh", mft.theta)
        self._written |= {current: mft.j, mft.theta: call("asinh", mft.j / unit)}
        facts = (fact.substitute({"j": current}) for fact in domain.facts)
        return Obligation(statement.substitute({"j": current}), self._domain(facts), stated)

    # Binding

    def bind(self, expr: Expr) -> Expr:
        """The expression with every defined name replaced by its closed form."""
        return self._bind(expr, frozenset()).value

    def as_written(self, expr: Expr) -> Expr:
        """A bound expression with the closed forms folded back into the names that they came from."""
        if known := self._written.get(expr) or (expr.size > _LONG and self._recognised(expr)):
            return known
        return expr.with_args(map(self.as_written, expr.args)) if expr.args else expr

    def _recognised(self, expr: Expr) -> Expr | None:
        """The name of a quantity that the formula draws on without spelling it, if this is its closed form."""
        for name in sorted(name for name in self.used & self.model.quantities.keys() if not self.hides(name)):
            form = self.model.value(name)
            form = substitute(form, {other: self.bind(symbol(other)) for other in form.symbols - {k.value}})
            if form is expr and not self.model.arguments(name):
                return symbol(name)
            if name.endswith("_") and form.size > _LONG and (index := argument_of(expr, form, k)):
                return apply(name, self.as_written(index)) if index is not expr else None
        return None

    def ranges(self, expr: Expr) -> list[Relation]:
        """What must hold for each index to be on the lattice, and for each name to exist."""
        return list(self._bind(expr, frozenset()).needs)

    def _bind(self, node: Expr, local: _Names) -> Bound:
        if (node, local) not in self._bound:
            self._bound[node, local] = self._unfold(node, local)
        return self._bound[node, local]

    def _unfold(self, node: Expr, local: _Names) -> Bound:
        if isinstance(node, Binder):
            return self._binder(node, local)
        parts = [self._bind(argument, local) for argument in node.args]
        arguments, needs = [part.value for part in parts], [fact for part in parts for fact in part.needs]
        if isinstance(node, When):  # a branch needs nothing that its own test provides
            tests = [relation(arguments[0], op) for op in (">", "<=")]
            branches = zip(parts[1:], tests, strict=True)
            needs = [
                *parts[0].needs,
                *(f for part, test in branches for f in part.needs if not self._always(f, [test], local)),
            ]
        name = (
            node.value
            if isinstance(node, Symbol) and node.value not in local
            else node.value[0]
            if isinstance(node, Applied)
            else ""
        )
        entry = self._definition(name, local) if name else None
        if entry is None or (entry.arguments and isinstance(node, Symbol)):
            return _gathered(node.with_args(arguments), needs + self._on_lattice(name, node, arguments))
        if len(arguments) != len(entry.arguments):
            raise ZrpsymError(f"{name.rstrip('_')} takes {len(entry.arguments)} argument(s), not {len(arguments)}")
        body, values = entry.body, dict(zip(entry.arguments, arguments, strict=True))
        for _ in range(node.value[1] if isinstance(node, Applied) else 0):
            body = diff(body, symbol(entry.arguments[0]))
        if name not in self.definitions:  # the model's forms are written in parameters, which may be defined
            mentioned = body.symbols.union(*(fact.symbols for fact in entry.requires)) - values.keys()
            values |= {other: self._bind(symbol(other), local).value for other in mentioned & self.definitions.keys()}
        needs += [fact.substitute(values) for fact in entry.requires] + self._on_lattice(name, node, arguments)
        value = substitute(body, values)
        if "Z" in self.definitions and name not in self.definitions and "Z" in called(value):
            value, more = self._bind(value, value.symbols)  # densities follow a partition function that is given
            needs += more
        if value.size > node.size:
            self._written.setdefault(value, node)
        return _gathered(value, needs)

    def _definition(self, name: str, local: _Names) -> Definition | None:
        if name in self.definitions:
            return self._own_definition(name, local)
        if name in self._names.arbitrary:
            return None
        if name in self.model.case.tied:
            return Definition((), self.model.value(name))
        if name not in self.model.quantities:
            return None
        self.used |= self.model.uses(name)
        requires = self.model.quantities[name].requires
        return Definition(
            self.model.arguments(name), self.model.value(name), tuple(requires(self.model) if requires else ())
        )

    def _own_definition(self, name: str, local: _Names) -> Definition:
        entry = self.definitions[name]
        if name in self._unfolding:
            raise ZrpsymError(f"the definition of {name.rstrip('_')} refers to itself")
        limits.NESTING.check(len(self._unfolding))
        for argument in set(entry.arguments) - local:
            self._variables().require_free(argument, entry.body, "argument")
        self._unfolding.append(name)
        self.used.add(name)
        try:
            inner = local | set(entry.arguments)
            body = self._bind(entry.body, inner)
            requires = tuple(fact.map(lambda side: self._bind(side, inner).value) for fact in entry.requires)
        finally:
            self._unfolding.pop()
        return Definition(entry.arguments, body.value, requires + body.needs)

    def _on_lattice(self, name: str, node: Expr, arguments: list[Expr]) -> list[Relation]:
        if not (name.endswith("_") and name in self.model.quantities and isinstance(node, Applied)):
            return []
        index, (first, last) = arguments[0], map(self.bind, self.model.sites(name))
        needs = tightest([relation(index, ">=", first), relation(index, "<=", last)])
        whole = linear(index) is not None and index.symbols <= self.model.domain.integers
        if needs is None or not (whole or index.symbols or not isinstance(index, Number)):
            raise ZrpsymError(f"{plain(node)} is off the lattice: {name}k has k from {plain(first)} to {plain(last)}")
        return needs if whole else [*needs, relation(index, "integer")]

    def _always(self, fact: Relation, given: Sequence[Relation] = (), local: _Names = frozenset()) -> bool:
        """Whether the case implies the fact. Its bounds on n, say, are not bounds on a variable of that name."""
        facts = bearing_on(fact.symbols.union(*(other.symbols for other in given)), self.model.domain.facts)
        facts = [other for other in facts if other.symbols.isdisjoint(self._names.arbitrary)]
        facts = [other for other in facts if other.op == "integer" or other.symbols.isdisjoint(local)]
        return fact.op != "integer" and holds_throughout(fact, Domain((*facts, *given))) == ()

    def _binder(self, node: Expr, local: _Names) -> Bound:
        variable = node.args[1]
        inside = self._bind(node.args[0], local | variable.symbols)
        if variable.value not in local:
            self._variables().require_free(variable.value, node.args[0], node.label)
            if isinstance(node, (Derivative, Limit)):
                self._require_unrelated(variable, inside.value)
        places = [self._bind(place, local) for place in node.args[2:]]
        ends, needs = [place.value for place in places], [fact for place in places for fact in place.needs]
        for fact in inside.needs:
            needs += self._throughout(fact, node, ends, local) if variable.value in fact.symbols else [fact]
        bound = node.with_args([inside.value, variable, *ends])
        if isinstance(node, Limit) and variable.value not in local:
            plain_facts = (fact for fact in (*self.model.domain.facts, *self.assumed) if fact.is_polynomial)
            bound = within(bound, Domain(tuple(fact for fact in plain_facts if not any(map(self.hides, fact.symbols)))))
        return _gathered(bound, needs)

    def _throughout(self, fact: Relation, binder: Expr, ends: list[Expr], local: _Names) -> list[Relation]:
        """What makes a fact about a bound variable hold over its whole range."""
        op, variable = binder.label, binder.args[1]
        if op == "limit":
            return []
        if op == "diff":
            return [] if fact.op == "integer" else [fact.substitute({variable.value: ends[0]})]
        if fact.op == "integer" and op != "integral" and fact.lhs.is_made_of(Number, Symbol, Add, Neg):
            return [fact.substitute({variable.value: ends[0]})] if fact.lhs is not variable else []
        place = symbol("#place")
        inside = [
            relation(place, sign, end) for sign, end in zip((">=", "<="), ends, strict=True) if not end.has(Infinity)
        ]
        if op != "integral" and self._always(fact.substitute({variable.value: place}), inside, local):
            return []
        linear = variable.value not in derivative(fact.lhs - fact.rhs, variable.value).symbols
        if linear and len(inside) == 2 and fact.op not in ("integer", "!="):
            return [fact.substitute({variable.value: end}) for end in ends]
        raise ZrpsymError(f"cannot show that {plain(fact)} over the whole range of {plain(variable)}")

    def _variables(self) -> Variables:
        return Variables(
            self.model, self.definitions, _Names([*self._names.arbitrary, *self.definitions]), self._pinned
        )

    def _require_unrelated(self, variable: Expr, body: Expr) -> None:
        """With w := exp(s), a body that is written in s would not follow a change of w."""
        name = variable.value
        is_abbreviation = name in self.definitions and name not in self.model.parameters
        if is_abbreviation and (shared := body.symbols & self.bind(variable).symbols - {name}):
            raise ZrpsymError(
                f"{name} is defined through {min(shared)}, so {min(shared)} cannot stay fixed as it varies"
            )


def _on_one_lattice(needs: list[Relation]) -> list[Relation]:
    if (reduced := tightest(needs)) is None:
        raise ZrpsymError("an index is off the lattice, whatever L is")
    return reduced


def _is_plain(fact: Relation, assumed: list[Relation]) -> bool:
    """Whether a condition goes without saying: that 2 is an integer, or that p != q once p > q is listed."""
    if fact.op == "integer":
        return not fact.symbols and linear(fact.lhs) is not None
    sides = {fact.lhs, fact.rhs}
    return fact.op == "!=" and any(other.op in ("<", ">") and {other.lhs, other.rhs} == sides for other in assumed)


def _gathered(value: Expr, needs: Iterable[Relation]) -> Bound:
    return Bound(value, tuple(dict.fromkeys(needs)))
