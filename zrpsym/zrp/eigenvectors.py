"""The lowest eigenvectors of the tilted generator, from its action on product vectors.

On the left vector with components prod y_i^n_i, a hop takes the value rate * (tilt * y_to - y_from) * d_from / y_from,
where d = u(n). On the right vector with components prod x_i^n_i / (u(1) ... u(n_i)), it takes the value
rate * (tilt * x_from * d_to / x_to - d_from). A reservoir has x = y = d = 1. As u is arbitrary, a product vector
is an eigenvector exactly when the coefficient of each d_i vanishes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Literal, NamedTuple

from zrpsym.prove.decide import holds_throughout
from zrpsym.search.recurrence import Recurrence, Solution
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, add, apply, when
from zrpsym.terms.trees import substitute
from zrpsym.zrp.rules import Bond, Hop, L, Rules, k

Side = Literal["y_", "x_"]  # the left vector, the right vector
Sequence = Callable[[Expr], Expr]


class Jump(NamedTuple):
    """A hop on one bond, with the current conditioned on at bond 0."""

    hop: Hop
    source: Expr | None
    target: Expr | None

    @property
    def tilted_rate(self) -> Expr:
        return self.hop.rate * self.hop.tilt() if self.hop.bond == "left" else self.hop.rate


def jumps(rules: Rules, bond: Bond, left_site: Expr, right_site: Expr) -> Iterator[Jump]:
    left, right = None if bond == "left" else left_site, None if bond == "right" else right_site
    for hop in rules.on(bond):
        if hop.rate is not ZERO:
            yield Jump(hop, left, right) if hop.direction > 0 else Jump(hop, right, left)


def at(sequence: Sequence, site: Expr | None) -> Expr:
    return ONE if site is None else sequence(site)


def balance(rules: Rules, side: Side, site: Expr, before: Bond = "bulk", after: Bond = "bulk") -> Expr:
    """The coefficient of d/y or d/x at a site, in -H acting on the product vector."""

    def value(place: Expr | None) -> Expr:
        return ONE if place is None else apply(side, place)

    terms = []
    for jump in (*jumps(rules, before, site - 1, site), *jumps(rules, after, site, site + 1)):
        if jump.source is site:
            terms.append(-(jump.hop.rate * value(site)))
        if (jump.source if side == "y_" else jump.target) is site:
            terms.append(jump.tilted_rate * value(jump.target if side == "y_" else jump.source))
    return add(terms)


def eigenvalue(rules: Rules, y: Sequence) -> Expr:
    """What is left of H on the left vector once every d_i has gone: the terms that inject particles."""
    boundary = (*jumps(rules, "left", ZERO, ONE), *jumps(rules, "right", L, L + 1))
    return add(jump.hop.rate - jump.tilted_rate * at(y, jump.target) for jump in boundary if jump.source is None)


def solve(rules: Rules, side: Side, domain: Domain) -> Solution:
    """The product vector, proved to balance every site of every lattice."""
    ends = [balance(rules, side, ONE, before="left"), balance(rules, side, L, after="right")]
    origin = L + 1 if side == "y_" else None
    recurrence = Recurrence(side, k, balance(rules, side, k), ends, origin, (ONE, L))
    solution = recurrence.solve()

    def balances(equation: Expr, formula: Expr, region: Domain) -> bool:
        return holds_throughout(relation(recurrence.put(equation, formula), "="), region) is not None

    interior = domain.given(relation(k, ">=", 2), relation(k, "<=", L - 1))
    longer = domain.given(relation(L, ">=", 2))
    if not balances(recurrence.bulk, solution.formula, interior) or not all(
        balances(end, solution.formula, longer) for end in ends
    ):
        raise recurrence.error("has a proposed solution that could not be proved")
    alone = balance(rules, side, ONE, "left", "right")
    if balances(alone, substitute(solution.formula, {"L": ONE}), domain):
        return solution
    source = recurrence.put(alone, ZERO)  # one site with both reservoirs: alone = source - slope * value
    return solution._replace(formula=when(L - 1, solution.formula, source / (source - recurrence.put(alone, ONE))))
