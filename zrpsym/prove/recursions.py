"""A sequence that the user gives by a recursion. SymPy proposes the solution, which is then proved."""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.prove.decide import holds_throughout
from zrpsym.prove.existence import Existence
from zrpsym.search.recurrence import Recurrence
from zrpsym.syntax.declarations import Definition, Recursion
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import Expr


def solved(name: str, written: Recursion, resolve: Callable[[Expr], Expr], domain: Domain) -> Definition:
    """The closed form, with the conditions under which it is the one solution."""
    equations = [Existence(domain).lift(resolve(fact.lhs - fact.rhs)) for fact in (written.bulk, *written.boundaries)]
    bulk, *boundaries = (equation.term for equation in equations)
    recurrence = Recurrence(name, written.variable, bulk, boundaries)
    solution = recurrence.solve()
    needs = [need.fact for equation in equations for need in equation.needs]
    needs += [relation(place, "integer") for place in (recurrence.index, *recurrence.places())]
    nonzero = (relation(factor, "!=") for factor in (solution.determinant, solution.leading))
    needs += [fact for fact in nonzero if holds_throughout(fact, domain) != ()]
    for equation in (bulk, *boundaries):
        divisors = holds_throughout(relation(recurrence.put(equation, solution.formula), "="), domain.given(*needs))
        if divisors is None:
            raise recurrence.error("has a proposed solution that could not be proved; assume the signs of its rates")
        needs += [relation(divisor, "!=") for divisor in divisors]
    return Definition((recurrence.index.value,), solution.formula, tuple(needs))
