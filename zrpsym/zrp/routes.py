"""The routes that the chain adds: its operators, a change of variable, and proofs that need only a few signs."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from zrpsym.errors import OutOfReach
from zrpsym.prove.existence import follows
from zrpsym.prove.routes import nearby_point
from zrpsym.syntax.operators import OperatorTerm
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Expr, Limit
from zrpsym.terms.functions import Asinh, Sinh
from zrpsym.terms.trees import name_of, substitute, transform, walk
from zrpsym.verdict.gate import Route
from zrpsym.verdict.scope import Obligation, Scope
from zrpsym.zrp.abstraction import from_signs
from zrpsym.zrp.eigenrelations import in_numbers
from zrpsym.zrp.mft import j, theta
from zrpsym.zrp.model import ACTION
from zrpsym.zrp.recursions import by_recursions, in_angles
from zrpsym.zrp.theory import model_of


class ChainScope(Scope):
    def obligation(self, written: Relation, conditions: Iterable[Relation] = ()) -> Obligation:
        solved, conditions = model_of(self), list(conditions)
        if solved.case.process and written.has(OperatorTerm):
            given = {*self.declared.arbitrary, *self.definitions} | {
                name for fact in (*self.assumed, *conditions) for name in fact.symbols
            }
            if given & {"k", "x_", "y_", "z_", "epsilon_0", "imbalance_"}:
                raise OutOfReach("the operators of a process are decided for its own eigenvectors, at all sites")
            written = in_numbers(written, solved.process)
        return super().obligation(written, conditions)

    def routes(self, written: Relation, conditions: Sequence[Relation], obligation: Obligation) -> list[Route]:
        statement, domain, _ = obligation
        if statement.has(OperatorTerm):
            from zrpsym.zrp.operators.decide import on_operators

            return [Route(statement, Domain(), partial(on_operators, self, written, conditions))]
        routes = [Route(statement, domain, partial(from_signs, model_of(self), self.resolver.drawn))]
        if process := model_of(self).case.process and model_of(self).process:
            routes = routes if process.fields == ("s",) else []
            routes += [
                Route(statement, domain, partial(by_recursions, process)),
                *in_angles(process, statement, domain),
            ]
        if rational := self.in_theta(obligation):
            routes += [rational, Route(statement, domain, nearby_point)]
        return [*routes, Route(statement, domain)]

    def as_written(self, expr: Expr) -> Expr:
        folded = super().as_written(expr)
        short = model_of(self).in_names(folded)
        return folded if any(map(self.hides, map(name_of, walk(short)))) else short

    def in_theta(self, obligation: Obligation) -> Route | None:
        """The statement with j = unit * sinh(theta), which takes every value once and removes the root in Q."""
        statement, domain, _ = obligation
        is_current = ACTION in self.resolver.drawn and j.value in self.theory.parameters
        if not is_current or j.value not in statement.symbols or statement.has(Limit):
            return None
        unit = self.bind(model_of(self).optimum().unit)
        if j.value in unit.symbols or not follows(relation(unit, "!="), domain):
            return None
        current = unit * Sinh(theta)

        def in_current(divisor: Expr) -> Expr:
            folded = transform(divisor, lambda node: j if node is current else node)
            return j if divisor is theta else substitute(folded, {theta.value: Asinh(j / unit)})

        facts = tuple(fact.substitute({j.value: current}) for fact in domain.facts)
        return Route(
            statement.substitute({j.value: current}), replace(domain, facts=facts), refutes=False, back=in_current
        )
