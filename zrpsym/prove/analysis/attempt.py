"""Searches, ever deeper, for reductions that end in problems which the first attempt proves."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from itertools import tee
from typing import NamedTuple

from zrpsym.algebra.field import Field
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.analysis.covering import by_covering
from zrpsym.prove.analysis.goals import Goal, goals_of
from zrpsym.prove.analysis.induction import by_induction
from zrpsym.prove.analysis.monotone import by_slope
from zrpsym.prove.analysis.reductions import Problem, Reduction
from zrpsym.prove.analysis.restating import by_both_signs, by_orderings, by_residues, by_scaling, with_whole_angles
from zrpsym.prove.cases import Failure, Proof
from zrpsym.search.points import refute
from zrpsym.terms.domain import ORDERS, Domain, Relation
from zrpsym.terms.expr import Expr, Opaque, Sum
from zrpsym.terms.functions import Abs

#: Counting lemmas, not seconds, makes the answer the same on every machine.
_LEMMAS, _DEEPEST, _DEEPEST_EQUATION, _POINTS = 600, 6, 2, 24
_BY_SIGNS = "the signs of coefficients"


class Analysed(NamedTuple):
    """The statement holds wherever the conditions are non-zero."""

    conditions: tuple[Expr, ...]
    method: str


class _Cases(NamedTuple):
    """A problem follows from these goals, wherever the conditions are non-zero."""

    goals: tuple[Goal, ...]
    conditions: tuple[Expr, ...]


def by_analysis(statement: Relation, domain: Domain) -> Analysed | None:
    search, problem = _Search(), Problem(statement, domain)
    depths = range(1, 1 + (_DEEPEST if statement.op in ORDERS else _DEEPEST_EQUATION))
    return next(filter(None, (search.solve(problem, room, conditional=True) for room in depths)), None)


class _Search:
    def __init__(self) -> None:
        self._lemmas = _LEMMAS
        self._plain: dict[Problem, bool] = {}
        self._standing: dict[Problem, bool] = {}
        self._cases: dict[Problem, _Cases | None] = {}
        self._reductions: dict[Problem | Goal, Iterator[Reduction]] = {}
        self._methods: dict[Problem | Goal, str] = {}
        self._failed_with: dict[Problem | Goal, int] = {}

    def may_hold(self, statement: Relation, domain: Domain) -> bool:
        problem = Problem(statement, domain)
        if problem not in self._standing:
            self._standing[problem] = not refute(statement, domain, _POINTS)
        return self._standing[problem]

    def plainly(self, statement: Relation, domain: Domain) -> bool:
        problem = Problem(statement, domain)
        if problem not in self._plain:
            self._plain[problem] = False
            with suppress(Failure):
                is_worth_it = self.may_hold(statement, domain) and self._spend()
                self._plain[problem] = is_worth_it and not Proof(statement, domain, brief=True).conditions
        return self._plain[problem]

    def solve(self, problem: Problem, room: int, conditional: bool = False) -> Analysed | None:
        """By reductions that cost at most `room` along each branch."""
        if problem.statement.has(Abs) and (method := self._method(problem, room)):
            return Analysed((), method)
        cases = self._cases_of(problem)
        if cases and (conditional or not cases.conditions):
            methods = []
            for goal in cases.goals:
                methods.append(self._method(goal, room))
                if not methods[-1]:
                    break
            else:
                return Analysed(cases.conditions, "; ".join(dict.fromkeys(methods)) or _BY_SIGNS)
        return Analysed((), method) if (method := self._method(problem, room)) else None

    def _spend(self) -> bool:
        self._lemmas -= 1
        return self._lemmas >= 0

    def _cases_of(self, problem: Problem) -> _Cases | None:
        goals: list[Goal] = []

        def put_off(statement: Relation, field: Field) -> bool:
            if statement.has(Opaque) or statement.op == "!=":
                return False
            goals.extend(goals_of(statement, field))
            return True

        if problem not in self._cases:
            self._cases[problem] = None
            with suppress(Failure):
                if self._spend():
                    conditions = tuple(Proof(*problem, last_resort=put_off, brief=True).conditions)
                    self._cases[problem] = _Cases(tuple(dict.fromkeys(goals)), conditions)
        return self._cases[problem]

    def _method(self, node: Problem | Goal, room: int) -> str:
        """That of a reduction whose parts are all proved, or else nothing."""
        if node not in self._methods and self._failed_with.get(node, -1) < room and self._lemmas > 0:
            self._failed_with[node] = room  # a problem that leads back to itself is not proved
            if node not in self._reductions:
                found = self._of_goal(node) if isinstance(node, Goal) else self._of_problem(node)
                (self._reductions[node],) = tee(self._promising(found), 1)
            for method, parts, cost in copy(self._reductions[node]):
                if cost <= room and all(self._is_proved(part, room - cost) for part in parts):
                    self._methods[node] = method
                    break
        return self._methods.get(node, "")

    def _is_proved(self, problem: Problem, room: int) -> bool:
        return self.plainly(*problem) or bool(room and self.solve(problem, room))

    def _promising(self, reductions: Iterator[Reduction]) -> Iterator[Reduction]:
        with suppress(Stuck):
            yield from (each for each in reductions if all(self.may_hold(*part) for part in each.parts))

    def _of_problem(self, problem: Problem) -> Iterator[Reduction]:
        (lhs, op, rhs), domain = problem
        statement = Relation(rhs, op.replace("<", ">"), lhs) if "<" in op else problem.statement
        yield from by_residues(statement, domain)
        yield from with_whole_angles(statement, domain)
        if statement.op in ORDERS:
            gap, op = statement.as_gap()
            yield from by_both_signs(statement, domain)
            yield from by_induction(statement, domain, self)
            if statement.has(Sum) and self.plainly(Relation(gap, "=", gap), domain):
                yield from by_slope((gap,), op, domain, self)  # a sum may have a derivative with a closed form

    def _of_goal(self, goal: Goal) -> Iterator[Reduction]:
        yield from with_whole_angles(Relation(goal.forms[0], goal.op), goal.domain)
        if goal.op != "=":
            yield from by_covering(goal, self)
            yield from by_scaling(goal, self)
            yield from by_orderings(goal)
        yield from by_slope(goal.forms, goal.op, goal.domain, self)
