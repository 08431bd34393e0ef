"""Statements, the sets of points on which they are claimed, and points at which they fail."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from zrpsym.terms.expr import POLYNOMIAL, ZERO, Applied, Expr, Kind, Operand, Symbol, number
from zrpsym.terms.trees import substitute

#: What is known of a sign is the set of signs still possible, held as bits.
NEGATIVE, NULL, POSITIVE, ANY = 1, 2, 4, 7
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | NULL, NEGATIVE | NULL, POSITIVE | NEGATIVE
#: The signs of lhs - rhs that each comparison allows.
ALLOWED = {"=": NULL, "!=": NONZERO, ">": POSITIVE, ">=": NONNEGATIVE, "<": NEGATIVE, "<=": NONPOSITIVE}
ORDERS = (">", ">=", "<", "<=")
_OPPOSITE = {"=": "!=", "!=": "=", ">": "<=", ">=": "<", "<": ">=", "<=": ">"}


def one_sided(sign: int) -> bool:
    return sign & NONZERO != NONZERO


def settled(sign: int) -> bool:
    return sign in (NEGATIVE, NULL, POSITIVE)


class Relation(NamedTuple):
    """`lhs op rhs`, with op a key of ALLOWED; or, with op "integer", the fact that lhs is one."""

    lhs: Expr
    op: str
    rhs: Expr = ZERO

    @property
    def symbols(self) -> frozenset[str]:
        return self.lhs.symbols | self.rhs.symbols

    @property
    def is_polynomial(self) -> bool:
        return self.is_made_of(*POLYNOMIAL)

    def has(self, *kinds: Kind) -> bool:
        return self.lhs.has(*kinds) or self.rhs.has(*kinds)

    def is_made_of(self, *kinds: Kind) -> bool:
        return self.lhs.is_made_of(*kinds) and self.rhs.is_made_of(*kinds)

    def map(self, change: Callable[[Expr], Expr]) -> Relation:
        return Relation(change(self.lhs), self.op, change(self.rhs))

    def substitute(self, values: Mapping[str, Expr]) -> Relation:
        return self.map(lambda side: substitute(side, values))

    def as_gap(self) -> tuple[Expr, str]:
        """The fact as `gap op 0`, with an op that is not < or <=."""
        lhs, op, rhs = self
        return (rhs - lhs, op.replace("<", ">")) if "<" in op else (lhs if rhs is ZERO else lhs - rhs, op)

    def negated(self) -> Relation:
        return self._replace(op=_OPPOSITE[self.op])


def relation(lhs: Operand, op: str, rhs: Operand = 0) -> Relation:
    return Relation(number(lhs), op, number(rhs))


@dataclass(frozen=True)
class Domain:
    """All real values of the symbols at which every fact is defined and true."""

    facts: tuple[Relation, ...] = ()
    positive_functions: frozenset[str] = frozenset()

    def given(self, *facts: Relation) -> Domain:
        return replace(self, facts=tuple(dict.fromkeys(self.facts + facts)))

    @cached_property
    def integers(self) -> frozenset[str]:
        return frozenset(fact.lhs.value for fact in self.facts if fact.op == "integer" and isinstance(fact.lhs, Symbol))

    @cached_property
    def symbols(self) -> frozenset[str]:
        return frozenset[str]().union(*(fact.symbols for fact in self.facts))

    def groups(self) -> tuple[Domain, ...]:
        """The facts, in groups that share no symbol. Those about arbitrary functions are in one group."""
        return _groups(self)

    def near(self, expr: Expr) -> Domain:
        """A larger domain, and so one that more claims share: that of the facts about these symbols alone."""
        facts = (fact for fact in self.facts if fact.symbols <= expr.symbols)
        in_order = sorted(facts, key=lambda fact: (fact.lhs.size + fact.rhs.size, sorted(fact.symbols), fact.op))
        return Domain(tuple(in_order), self.positive_functions)

    def about(self, *exprs: Expr) -> Domain:
        """A domain at least as large, without the inequalities that have no bearing on the expressions."""
        names = frozenset[str]().union(*(expr.symbols for expr in exprs))
        apart = {fact for group, own in _separable(self) if own.isdisjoint(names) for fact in group.facts}
        return Domain(tuple(f for f in self.facts if f not in apart), self.positive_functions) if apart else self


@lru_cache(maxsize=1024)
def _groups(domain: Domain) -> tuple[Domain, ...]:
    groups: dict[frozenset[str], list[Relation]] = {}
    for fact in domain.facts:
        names = fact.symbols | {"()"} if fact.has(Applied) or not fact.symbols else fact.symbols
        met = [key for key in groups if not key.isdisjoint(names)]
        facts = [earlier for key in met for earlier in groups.pop(key)]
        groups[names.union(*met)] = [*facts, fact]
    return tuple(Domain(tuple(facts), domain.positive_functions) for facts in groups.values())


@lru_cache(maxsize=1024)
def _separable(domain: Domain) -> list[tuple[Domain, frozenset[str]]]:
    plain = (g for g in domain.groups() if not any(f.op == "=" or f.has(Applied) for f in g.facts))
    return [(group, group.symbols) for group in plain]


@dataclass(frozen=True)
class Counterexample:
    """A point of the domain, with the value of each symbol and function, and the two sides there in decimal."""

    point: tuple[tuple[Expr, Expr], ...]
    lhs: str
    rhs: str
