"""What passes between two sites, as a formula in their numbers. A reservoir has the number 0."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from zrpsym.process.exact import holds
from zrpsym.process.hops import Hop, Process, affine, k, satisfies, shortened
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Add, Expr, When, add, when
from zrpsym.terms.trees import transform, walk

Component = Callable[[Expr], Expr]
_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Bonds:
    """`domain` is what is known of the sites that will be asked about."""

    def __init__(self, process: Process, left: Component, right: Component, domain: Domain) -> None:
        self.process, self.left, self.right, self.domain = process, left, right, domain

    def effective_rate(self, source: Expr, target: Expr) -> Expr:
        """The Doob transform multiplies the weight of a hop by y_target / y_source."""
        weight = self._weight(source, target)
        return ZERO if weight is ZERO else weight * self._at(self.left, target) / self._at(self.left, source)

    def by_cases(self, expr: Expr) -> Expr:
        """With all the tests on sites in front, and none that those before it decide."""
        test = next((node.test for node in walk(expr) if isinstance(node, When) and affine(node.test)), None)
        if test is None:
            return expr

        def branch(fact: Relation) -> Expr:
            inside = Bonds(self.process, self.left, self.right, self.domain.given(fact))

            def decided(node: Expr) -> Expr:
                if isinstance(node, When) and affine(node.test):
                    truth = fact.op == ">" if node.test is test else inside._truth(relation(node.test, ">"))
                    return node if truth is None else node.args[1 if truth else 2]
                return add(node.args) if isinstance(node, Add) else node

            return inside.by_cases(transform(expr, decided))

        if (known := self._truth(relation(test, ">"))) is not None:
            return branch(relation(test, ">" if known else "<="))
        above, below = branch(relation(test, ">")), branch(relation(test, "<="))
        return above if above is below else when(shortened(test), above, below)

    def flow(self, source: Expr, target: Expr) -> Expr:
        """The net current of the effective process, whose product measure gives u(n) the mean x y."""
        return self._one_way(source, target) - self._one_way(target, source)

    def imbalance(self, site: Expr) -> Expr:
        """The square of the net flow along each hop that leaves the site or enters it from a reservoir."""
        terms = []
        for hop in self.process.hops:
            hop, facts = self._through(hop, site)
            other = hop.target if hop.source else None
            if self._given(facts, ONE) is not ZERO:
                inside = Bonds(self.process, self.left, self.right, self.domain.given(*facts))
                terms.append(self._given(facts, inside.flow(site, other or ZERO) ** 2))
        return add(terms)

    def _one_way(self, source: Expr, target: Expr) -> Expr:
        weight = self._weight(source, target)
        return ZERO if weight is ZERO else weight * self._at(self.right, source) * self._at(self.left, target)

    def _at(self, vector: Component, site: Expr) -> Expr:
        return ONE if site is ZERO else self._given([relation(site, ">")], vector(site), otherwise=ONE)

    def _weight(self, source: Expr, target: Expr) -> Expr:
        terms = []
        for written in self.process.hops:
            hop, facts = self._through(written, source if written.source else target)
            ends = relation(hop.source or ZERO, "=", source), relation(hop.target or ZERO, "=", target)
            terms.append(self._given([*ends, *facts], hop.weight))
        return add(terms)

    def _through(self, hop: Hop, site: Expr) -> tuple[Hop, list[Relation]]:
        """The hop with its first end on the lattice at that site, and what must hold for there to be one."""
        if hop.is_repeated:
            hop = hop.substitute({k.value: shortened(site - hop.ends[0] + k)})
        hop = hop._replace(source=hop.source and shortened(hop.source), target=hop.target and shortened(hop.target))
        inside = (
            fact for end in hop.ends for fact in (relation(end, ">=", 1), relation(end, "<=", self.process.length))
        )
        return hop, [relation(hop.ends[0], "=", site), *inside, *hop.where]

    def _given(self, facts: Iterable[Relation], value: Expr, otherwise: Expr = ZERO) -> Expr:
        open_ = []
        for fact in facts:
            known = self._truth(fact)
            if known is False:
                return otherwise
            open_ += [fact] if known is None else []
        for lhs, op, rhs in reversed(list(dict.fromkeys(open_))):
            above, below = shortened(lhs - rhs), shortened(rhs - lhs)
            high, level, low = (value if satisfies(side, op) else otherwise for side in (1, 0, -1))
            rest = level if low is level else when(below, low, level)
            value = rest if high is level else when(above, high, rest)
        return value

    def _truth(self, fact: Relation) -> bool | None:
        form = affine(fact.lhs - fact.rhs)
        if form is not None and form.keys() <= {""}:
            return satisfies(form.get("", 0), fact.op)
        fact = relation(shortened(fact.lhs - fact.rhs), fact.op)
        near = self.domain.about(fact.lhs)
        return True if holds(fact, near) else False if holds(fact._replace(op=_OPPOSITE[fact.op]), near) else None
