"""The entry: prove an identity of operators, bras or kets for every L and u(n), or find an element where it fails."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.prove.evidence import Argument, Discrepancy, Evidence, Inconclusive, Region
from zrpsym.prove.existence import follows
from zrpsym.prove.routes import evidence_for
from zrpsym.search.points import Search
from zrpsym.syntax.operators import FLAT, ONE_SITE, Operator, has_operators, operators_in
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ZERO, Expr, apply, number, symbol
from zrpsym.terms.trees import name_of, walk
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.model import CONVERGENCE, RULES
from zrpsym.zrp.operators import elements, short
from zrpsym.zrp.operators.collect import Collector, restricted
from zrpsym.zrp.operators.domain import lattice_of
from zrpsym.zrp.operators.elements import Element
from zrpsym.zrp.operators.evaluate import GENERATORS, Evaluator, common_shape
from zrpsym.zrp.operators.fugacities import Fugacities
from zrpsym.zrp.operators.generators import Generators
from zrpsym.zrp.operators.terms import Algebra, negated
from zrpsym.zrp.rules import s

#: How many remainders are followed up, and how many elements are tried, before giving up on a refutation.
_REMAINDERS, _ELEMENTS = 6, 60


def on_operators(
    scope: Scope, written: Relation, conditions: Sequence[Relation], _: Relation, narrowed: Domain, search: bool
) -> Evidence:
    """Evidence on a statement as read, with the conditions written after it, and any more that the gate asks about."""
    conditions = (*conditions, *narrowed.facts)
    if _is_misread_when_empty(written, scope):
        return Inconclusive("the given u(n) is not 0 at n = 0, so u of an occupation is ambiguous: write d_hat")
    try:
        problem = _Problem(written, scope, conditions)
        return problem.equal(search) if written.op == "=" else problem.unequal(search)
    except Stuck as cause:
        found = _on_short_lattices(written, scope, conditions) if search and written.op == "=" else None
        return found or Inconclusive(cause.reason, cause.subject)


def _on_short_lattices(statement: Relation, scope: Scope, conditions: Sequence[Relation]) -> Discrepancy | None:
    for instance, values in short.instances(statement, scope):
        with suppress(Stuck, ZrpsymError):
            found = _Problem(instance, scope, (*conditions, *values)).equal(search=True)
            if isinstance(found, Discrepancy):
                return found._replace(fixed=(*((fact.lhs, fact.rhs) for fact in values), *found.fixed), narrowed=())
    return None


class _Problem:
    def __init__(self, statement: Relation, scope: Scope, conditions: Iterable[Relation]) -> None:
        named = operators_in(statement.lhs, statement.rhs)
        _require_decidable(statement, named, scope)
        self.scope, self.lattice = scope, lattice_of(statement, scope, conditions)
        self._names_rates = any(name in scope.used or scope.hides(name) for name in ("u", "Z", "z_c"))
        facts = (*scope.assumed, *conditions)
        self._bounds_rates = any(map(scope.hides, ("u", "z_c"))) or any("z_c" in fact.symbols for fact in facts)
        algebra = Algebra(self.lattice.last, self.lattice.known)
        self.fugacities = Fugacities(scope, self.lattice.domain)
        self.collector = Collector(algebra, self.fugacities, self.lattice.indices)
        generators = Generators(algebra, self.fugacities)
        evaluator = Evaluator(generators, self.collector, ZERO if is_unconditioned(named) else scope.bind(s))
        self.lhs, self.rhs = (evaluator.value(self.fugacities.bind(side)) for side in (statement.lhs, statement.rhs))
        self.shape = common_shape([self.lhs, self.rhs])
        scope.resolver.drawn |= {operator.label for operator in named} | {RULES for o in named if o.name in GENERATORS}
        if evaluator.has_summed:
            self._require_convergence()
        self.difference = self.lhs.terms + negated(self.rhs.terms)
        if scope.hides("u"):
            self.difference = [part for term in self.difference for part in evaluator.with_given_rates(term)]

    def _require_convergence(self) -> None:
        """A premise for arbitrary rates. A setting that bounds them may have no point that meets it."""
        if self._bounds_rates and self.scope.bind(symbol("z_c")) is not INFINITY:
            raise Stuck("an inner product needs z_k < z_c at every site, which is not decided for bounded rates")
        self.scope.resolver.drawn.add(CONVERGENCE)

    def equal(self, search: bool) -> Evidence:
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

    def unequal(self, search: bool) -> Evidence:
        """Proved by one element on which the sides always differ, and refuted by a lattice on which they are equal."""
        if self.shape != "mean" and self.collector.is_nonzero(self.difference, self._rate):
            return self._proved("a matrix element from the empty lattice, then the signs of coefficients")
        last, indices, known = self.lattice[:3]
        for element in elements.empty_lattices(known, indices, last) if search else ():
            collector = Collector(Algebra(last, known | element.guards), self.fugacities, indices)
            agree = collector.vanishes(self.difference)
            if agree and (refuted := self._refuted_at(element, "!=", collector.divisors())):
                return refuted._replace(compared=f"{refuted.compared}; all other elements agree too")
        raise Stuck("no matrix element was proved to differ on the whole domain")

    def _proved(self, method: str) -> Evidence:
        region = Region(Search(relation(0, "="), self.lattice.domain))
        return Argument((region,), tuple(fact.lhs for fact in self.collector.divisors()), method, self.lattice.stated)

    def _refuted_at(self, element: Element, op: str, divisors: tuple[Relation, ...]) -> Discrepancy | None:
        entries = elements.entries(self.lhs.terms, self.rhs.terms, element, self._rate)
        sides = entries[:2] if entries else self._for_free_particles(element)
        if not sides or self.shape == "mean":
            return None
        domain = restricted(self.lattice.domain.given(*divisors), element.indices)
        lhs, rhs = (self.fugacities.revealed(side, element.indices) for side in sides)
        found = evidence_for(Relation(lhs, op, rhs), domain)
        if not isinstance(found, Discrepancy):
            return None
        place = tuple((symbol(name), value.expr) for name, value in element.indices.items())
        remark = "without the normalisation" * entries.normalised if entries else "for u(n) = n"
        notes = filter(None, [element.describe(self.shape), remark])
        return Discrepancy(found.failing, ", ".join(notes), place, self.lattice.stated)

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
    siteless = {operator.name in ONE_SITE and operator.site is None for operator in named if operator.name not in FLAT}
    if len(siteless) > 1:
        raise Stuck("the formula mixes operators that have a site with operators that have none")


def _is_misread_when_empty(written: Relation, scope: Scope) -> bool:
    """Given rates are for n >= 1, so their formula says nothing of u at an empty site."""
    rates = (node for node in walk(written.lhs, written.rhs) if name_of(node) == "u" and has_operators(node))
    return scope.hides("u") and any(rates) and not follows(relation(scope.bind(apply("u", ZERO)), "="), scope.domain)


def is_unconditioned(named: list[Operator]) -> bool:
    """Whether a bare P* is the stationary state of H. Otherwise it is that of the effective process."""
    return any(name in ("H", "H*") and upper is None and tilt is None for name, _, upper, tilt in named)
