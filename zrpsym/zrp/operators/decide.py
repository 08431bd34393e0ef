"""The entry: prove an identity of operators, bras or kets for every L and u(n), or find an element where it fails."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import decide
from zrpsym.syntax.operators import ONE_SITE, Operator, operators_in
from zrpsym.terms.domain import Decision, Relation, relation
from zrpsym.terms.expr import ZERO, Expr, Symbol, apply, number, symbol
from zrpsym.zrp.model import RULES
from zrpsym.zrp.operators import elements, short
from zrpsym.zrp.operators.collect import Collector, restricted
from zrpsym.zrp.operators.domain import lattice_of
from zrpsym.zrp.operators.elements import Element
from zrpsym.zrp.operators.evaluate import GENERATORS, Evaluator, common_shape
from zrpsym.zrp.operators.fugacities import Fugacities
from zrpsym.zrp.operators.generators import Generators
from zrpsym.zrp.operators.terms import Algebra, negated
from zrpsym.zrp.rules import s
from zrpsym.zrp.scope import Scope

#: How many remainders are followed up, and how many elements are tried, before giving up on a refutation.
_REMAINDERS, _ELEMENTS = 6, 60


def decide_operators(
    statement: Relation, scope: Scope, conditions: Sequence[Relation] = (), search: bool = True
) -> Decision:
    """The verdict on a statement as read, with the conditions written after it.

    The decision's `conditions` are all that narrow the domain of the case. After a refutation, `reason` says which
    element was compared. Without `search`, a statement that is not proved is undecided at once.
    """
    try:
        problem = _Problem(statement, scope, conditions)
        return problem.equal(search) if statement.op == "=" else problem.unequal(search)
    except Stuck as cause:
        refuted = _on_short_lattices(statement, scope, conditions) if search and statement.op == "=" else None
        return refuted or Decision("undecided", reason=cause.reason, subject=cause.subject)


def _on_short_lattices(statement: Relation, scope: Scope, conditions: Sequence[Relation]) -> Decision | None:
    for instance, values in short.instances(statement, scope):
        with suppress(Stuck, ZrpsymError):
            decision = _Problem(instance, scope, (*conditions, *values)).equal(search=True)
            if found := decision.counterexample:
                point = tuple({**{fact.lhs: fact.rhs for fact in values}, **dict(found.point)}.items())
                return replace(decision, conditions=tuple(conditions), counterexample=replace(found, point=point))
    return None


class _Problem:
    def __init__(self, statement: Relation, scope: Scope, conditions: Iterable[Relation]) -> None:
        named = operators_in(statement.lhs, statement.rhs)
        _require_decidable(statement, named, scope)
        self.scope, self.lattice = scope, lattice_of(statement, scope, conditions)
        self._names_rates = any(name in scope.used or scope.hides(name) for name in ("u", "Z", "z_c"))
        algebra = Algebra(self.lattice.last, self.lattice.known)
        self.fugacities = Fugacities(scope, self.lattice.domain)
        self.collector = Collector(algebra, self.fugacities, self.lattice.indices)
        generators = Generators(algebra, self.fugacities)
        evaluator = Evaluator(generators, self.collector, ZERO if is_unconditioned(named) else scope.bind(s))
        self.lhs, self.rhs = (evaluator.value(self.fugacities.bind(side)) for side in (statement.lhs, statement.rhs))
        self.shape = common_shape([self.lhs, self.rhs])
        scope.used |= {operator.label for operator in named} | {RULES for o in named if o.name in GENERATORS}
        self.difference = self.lhs.terms + negated(self.rhs.terms)
        if scope.hides("u"):
            self.difference = [part for term in self.difference for part in evaluator.with_given_rates(term)]

    def equal(self, search: bool) -> Decision:
        remainders = list(islice(self.collector.remainders(self.difference), _REMAINDERS if search else 1))
        if not remainders:
            return self._proved("collecting like operators, for arbitrary u(n), then polynomial identities")
        if self.shape == "mean":
            raise Stuck("the formula has a mean that depends on the form of u(n)")
        last, indices = self.lattice[:2]
        found = (element for part in remainders for element in elements.candidates(part, indices, last) if search)
        for element in sorted(found, key=lambda element: element.size)[:_ELEMENTS]:
            if refuted := self._refuted_at(element, "=", ()):
                return refuted
        if len({term.gauge.norms for term in self.difference}) > 1:
            raise Stuck("the terms are normalised differently, by a constant that depends on the form of u(n)")
        raise Stuck("a coefficient was not proved to vanish, yet no matrix element was found on which the sides differ")

    def unequal(self, search: bool) -> Decision:
        """Proved by one element on which the sides always differ, and refuted by a lattice on which they are equal."""
        if self.shape != "mean" and self.collector.is_nonzero(self.difference, self._rate):
            return self._proved("a matrix element from the empty lattice, then the signs of coefficients")
        last, indices, known = self.lattice[:3]
        for element in elements.empty_lattices(known, indices, last) if search else ():
            collector = Collector(Algebra(last, known | element.guards), self.fugacities, indices)
            agree = collector.vanishes(self.difference)
            if agree and (refuted := self._refuted_at(element, "!=", collector.divisors())):
                return replace(refuted, reason=f"{refuted.reason}; all other elements agree too")
        raise Stuck("no matrix element was proved to differ on the whole domain")

    def _proved(self, method: str) -> Decision:
        divisors = self.collector.divisors()
        witness = decide(relation(0, "="), self.lattice.domain.given(*divisors))
        if witness.verdict != "proved":
            return witness
        return Decision("proved", (*self.lattice.stated, *divisors), method=method)

    def _refuted_at(self, element: Element, op: str, divisors: tuple[Relation, ...]) -> Decision | None:
        entries = elements.entries(self.lhs.terms, self.rhs.terms, element, self._rate)
        sides = entries[:2] if entries else self._for_free_particles(element)
        if not sides or self.shape == "mean":
            return None
        domain = restricted(self.lattice.domain.given(*divisors), element.indices)
        lhs, rhs = (self.fugacities.revealed(side, element.indices) for side in sides)
        failure = decide(Relation(lhs, op, rhs), domain).counterexample
        if failure is None:
            return None
        place = tuple((symbol(name), value.expr) for name, value in element.indices.items())
        linked = lhs.symbols.union(rhs.symbols, *(fact.symbols for fact in domain.facts if len(fact.symbols) > 1))
        point = tuple(pair for pair in failure.point if not isinstance(pair[0], Symbol) or pair[0].value in linked)
        remark = "without the normalisation" * entries.normalised if entries else "for u(n) = n"
        notes = filter(None, [element.describe(self.shape), remark])
        return Decision("refuted", self.lattice.stated, replace(failure, point=place + point), ", ".join(notes))

    def _for_free_particles(self, element: Element) -> tuple[Expr, ...]:
        """Nothing if the formula or its setting speaks of the rates, which are then not ours to choose."""
        if self._names_rates:
            return ()

        def z(site: int, tilt: Expr) -> Expr:
            return self.fugacities.value("z_", number(site), tilt)

        return tuple(elements.for_free_particles(side.terms, element, z) for side in (self.lhs, self.rhs))

    def _rate(self, n: int) -> Expr:
        return self.scope.bind(apply("u", number(n)))


def _require_decidable(statement: Relation, named: list[Operator], scope: Scope) -> None:
    if statement.op not in ("=", "!="):
        raise Stuck("operators can be equal or unequal, but have no order")
    if scope.approach:
        raise Stuck("the algebra of operators takes no limits")
    if len({operator.site is None for operator in named if operator.name in ONE_SITE}) > 1:
        raise Stuck("the formula mixes operators that have a site with operators that have none")


def is_unconditioned(named: list[Operator]) -> bool:
    """Whether a bare P* is the stationary state of H. Otherwise it is that of the effective process."""
    return any(name in ("H", "H*") and upper is None and tilt is None for name, _, upper, tilt in named)
