"""Statements, the sets of points on which they are claimed, and the kernel's answers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from zrpsym.kernel.expr import ZERO, Expr, Operand, number, substitute

#: What is known of a sign is the set of signs still possible, held as bits.
NEGATIVE, NULL, POSITIVE, ANY = 1, 2, 4, 7
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | NULL, NEGATIVE | NULL, POSITIVE | NEGATIVE
#: The signs of lhs - rhs that each comparison allows.
ALLOWED = {"=": NULL, "!=": NONZERO, ">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE}


class Relation(NamedTuple):
    """`lhs op rhs`, with op a key of ALLOWED; or, with op "integer", the fact that lhs is one."""

    lhs: Expr
    op: str
    rhs: Expr = ZERO

    @property
    def symbols(self) -> frozenset[str]:
        return self.lhs.symbols | self.rhs.symbols

    def map(self, change: Callable[[Expr], Expr]) -> Relation:
        return Relation(change(self.lhs), self.op, change(self.rhs))

    def substitute(self, values: Mapping[str, Expr]) -> Relation:
        return self.map(lambda side: substitute(side, values))


def relation(lhs: Operand, op: str, rhs: Operand = 0) -> Relation:
    return Relation(number(lhs), op, number(rhs))


@dataclass(frozen=True)
class Domain:
    """All real values of the symbols at which every fact is defined and true."""

    facts: tuple[Relation, ...] = ()
    positive_functions: frozenset[str] = frozenset()

    def given(self, *facts: Relation) -> Domain:
        return replace(self, facts=tuple(dict.fromkeys(self.facts + facts)))

    @property
    def integers(self) -> frozenset[str]:
        return frozenset(fact.lhs.value for fact in self.facts if fact.op == "integer" and fact.lhs.op == "sym")

    @property
    def symbols(self) -> frozenset[str]:
        return frozenset[str]().union(*(fact.symbols for fact in self.facts))


@dataclass(frozen=True)
class Counterexample:
    """A point of the domain, with the value of each symbol and function, and the two sides there in decimal."""

    point: tuple[tuple[Expr, Expr], ...]
    lhs: str
    rhs: str


@dataclass(frozen=True)
class Decision:
    """`conditions` are the divisors that a proof takes to be non-zero; `method` says how it went."""

    verdict: Literal["proved", "refuted", "undecided"]
    conditions: tuple[Relation, ...] = ()
    counterexample: Counterexample | None = None
    reason: str = ""
    subject: Expr | None = None  # the expression that `reason` speaks of, where it has "{}"
    method: str = ""
