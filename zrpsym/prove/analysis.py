"""A second attempt, for what the normal form and the rules for signs leave open."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from zrpsym.algebra.field import Field
from zrpsym.prove.cases import Failure, Proof
from zrpsym.prove.covering import exceptions
from zrpsym.prove.goals import Goal, bounds_on, goal_of
from zrpsym.prove.monotone import follows_from_slope
from zrpsym.prove.residues import by_residues
from zrpsym.search.points import refute
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, POLYNOMIAL, ZERO, Applied, Binder, Expr, ImaginaryUnit, Opaque, Sum, symbol
from zrpsym.terms.functions import Cos, Floor, Sin
from zrpsym.terms.trees import fresh, substitute, transform

#: Counting lemmas, not seconds, makes the answer the same on every machine.
_LEMMAS, _DEEPEST = 600, 5
_ORDERS = ("<", "<=", ">", ">=")


class Analysed(NamedTuple):
    """The statement holds wherever the conditions are non-zero."""

    conditions: tuple[Expr, ...]
    method: str


def by_analysis(statement: Relation, domain: Domain) -> Analysed | None:
    return _Analysis().proof(statement, domain) if statement.op != "!=" else None


class _Analysis:
    def __init__(self) -> None:
        self._lemmas, self._depth, self._method = _LEMMAS, 0, ""
        self._plain: dict[tuple[Relation, Domain], bool] = {}

    def proof(self, statement: Relation, domain: Domain) -> Analysed | None:
        if (parts := by_residues(statement, domain)) and all(self.deeply(*part) for part in parts):
            return Analysed((), f"each of {len(parts)} residues in turn")
        with suppress(Failure):
            return Analysed(tuple(Proof(statement, domain, last_resort=self._settles).conditions), self._method)
        if statement.op in _ORDERS:
            lhs, op, rhs = statement
            larger, op, smaller = (lhs, op, rhs) if ">" in op else (rhs, op.replace("<", ">"), lhs)
            if any(self._by_induction(larger, op, smaller, symbol(n), domain) for n in sorted(domain.integers)):
                return Analysed((), "induction")
            if statement.has(Sum) and self._termwise(larger - smaller, op, domain):
                return Analysed((), "the sign of a derivative")
        return None

    def plainly(self, statement: Relation, domain: Domain) -> bool:
        if (statement, domain) not in self._plain:
            self._plain[statement, domain] = self._proves(statement, domain, False)
        return self._plain[statement, domain]

    def deeply(self, statement: Relation, domain: Domain) -> bool:
        if self._lemmas < 0 or refute(statement, domain, 16):
            return False
        if self.plainly(statement, domain) or self.plainly(_with_whole_angles(statement, domain), domain):
            return True
        self._depth += 1
        try:
            return self._depth <= (2 if statement.op == "=" else _DEEPEST) and self._proves(statement, domain, True)
        finally:
            self._depth -= 1

    def _proves(self, statement: Relation, domain: Domain, deep: bool) -> bool:
        self._lemmas -= 1
        with suppress(Failure):
            return (
                self._lemmas >= 0
                and not Proof(statement, domain, last_resort=self._settles if deep else None).conditions
            )
        return False

    def _settles(self, statement: Relation, field: Field) -> bool:
        if statement.has(Opaque) or (statement.has(ImaginaryUnit) and statement.op == "="):
            return False
        goal = goal_of(statement, field)
        if self.plainly(_with_whole_angles(Relation(goal.forms[0], goal.op), goal.domain), goal.domain):
            self._method = "the signs of coefficients"
            return True
        if goal.op != "=" and any(self._is_covered(form, goal) for form in goal.forms):
            self._method = "balls, and series with bounded remainders"
            return True
        for tight in (True, False)[: 2 if self._depth < 2 and goal.op != "=" else 1]:
            if any(follows_from_slope(form, goal.op, goal.domain, self, tight) for form in goal.forms):
                self._method = "a zero derivative and one point" if goal.op == "=" else "the sign of a derivative"
                return True
        return False

    def _is_covered(self, form: Expr, goal: Goal) -> bool:
        if len(form.symbols) != 1 or form.has(Applied, Binder, ImaginaryUnit):
            return False
        x = symbol(min(form.symbols))
        points = exceptions(form, x, goal.ends[x.value])
        at_each = (goal.domain.given(Relation(x, "=", point)) for point in points or ())
        return points is not None and all(self.plainly(Relation(form, goal.op), there) for there in at_each)

    def _termwise(self, gap: Expr, op: str, domain: Domain) -> bool:
        """A sum with no closed form may have a derivative with one."""
        return self.plainly(Relation(gap, "=", gap), domain) and follows_from_slope(gap, op, domain, self, True)

    def _by_induction(self, larger: Expr, op: str, smaller: Expr, n: Expr, domain: Domain) -> bool:
        """From the least n up. The step may use the statement, or show that the difference or the ratio grows."""
        others = Domain(tuple(fact for fact in domain.facts if n.value not in fact.symbols), domain.positive_functions)
        statement, after = Relation(larger, op, smaller), {n.value: n + 1}
        if n.value not in statement.symbols:
            return False
        bounds = (bound + step for bound in bounds_on(n, domain) for step in (1, 0) if not bound.symbols)
        least = next((b for b in (*bounds, ONE, ZERO) if self._is_least(b, n, domain)), None)
        if least is None or not self.deeply(statement.substitute({n.value: least}), others):
            return False
        onward = others.given(relation(n, "integer"), Relation(n, ">=", least))
        if self.plainly(statement.substitute(after), onward.given(statement)):
            return True
        next_larger, next_smaller = substitute(larger, after), substitute(smaller, after)
        if self.deeply(Relation(next_larger - larger, ">=", next_smaller - smaller), onward):
            return True
        are_positive = all(self.plainly(Relation(side, ">"), onward) for side in (larger, smaller))
        return are_positive and self.deeply(Relation(next_larger / larger, ">=", next_smaller / smaller), onward)

    def _is_least(self, bound: Expr, n: Expr, domain: Domain) -> bool:
        return self.plainly(Relation(Floor(bound), "=", bound), Domain()) and self.plainly(
            Relation(n, ">=", bound), domain
        )


def _with_whole_angles(statement: Relation, domain: Domain) -> Relation:
    """A stronger statement, with a new symbol for each compound angle: addition theorems can hide a sign."""
    angles: dict[Expr, Expr] = {}

    def rule(node: Expr) -> Expr:
        if not isinstance(node, Sin | Cos) or len(node.symbols) < 2 or node.has(ImaginaryUnit):
            return node
        if not node.argument.is_made_of(*POLYNOMIAL):
            return node
        return node.with_args(
            [angles.setdefault(node.argument, fresh(f"angle{len(angles)}", statement.symbols | domain.symbols))]
        )

    return statement if statement.has(Binder) else statement.map(lambda side: transform(side, rule))
