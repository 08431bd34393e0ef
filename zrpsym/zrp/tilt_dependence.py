"""Functions of the form constant + rising w + falling / w with w = e^s, and the roots of such a function.

That is the form of -epsilon_0, x_k, y_k and z_k.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Singular
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.search.recurrence import HiddenPowers
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ZERO, Expr, When, when
from zrpsym.terms.functions import exp, sqrt
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.zrp.rules import s


class Harmonics(NamedTuple):
    constant: Expr
    rising: Expr
    falling: Expr


@lru_cache(256)
def harmonics(expr: Expr, domain: Domain) -> Harmonics:
    """The three coefficients, read off the derivatives at 0 and then proved to give the expression back."""
    first = derivative(expr, s.value)
    value, odd, even = (at_zero(f, s) for f in (expr, first, derivative(first, s.value)))
    found = Harmonics(*(factored(part, domain) for part in (value - even, (even + odd) / 2, (even - odd) / 2)))
    confirm(expr, found.constant + found.rising * exp(s) + found.falling / exp(s), domain)
    return found


def at_zero(expr: Expr, variable: Expr) -> Expr:
    return substitute(expr, {variable.value: ZERO})


def confirm(lhs: Expr, rhs: Expr, domain: Domain) -> None:
    if holds_throughout(relation(lhs, "=", rhs), domain) is None:
        raise ZrpsymError("a form proposed for this quantity could not be proved with these hopping rules")


def factored(expr: Expr, domain: Domain) -> Expr:
    """A proposal for the factored form, branch by branch, in which a branch that vanishes is plainly 0."""
    tests = (node.args[0] for node in walk(expr) if isinstance(node, When))
    test = next((test for test in tests if not test.has(When)), None)
    if test is None:
        powers = HiddenPowers()
        return powers.reveal(simplified(powers.hide(expr), domain))

    def branch(taken: int, op: str) -> Expr:
        chosen = transform(
            expr, lambda node: node.args[taken] if isinstance(node, When) and node.args[0] is test else node
        )
        return factored(chosen, domain.given(relation(test, op)))

    for taken, op in ((1, ">"), (2, "<=")):
        if holds_throughout(relation(test, op), domain) is not None:
            return branch(taken, op)
    positive, otherwise = branch(1, ">"), branch(2, "<=")
    return positive if positive is otherwise else when(test, positive, otherwise)


def quotient(top: Expr, bottom: Expr, domain: Domain) -> Expr:
    """Factored, unless the denominator vanishes in some branch."""
    try:
        return factored(top / bottom, domain)
    except Singular:
        return top / bottom


def unless_zero(weight: Expr, usual: Expr, degenerate: Expr) -> Expr:
    """`usual` where a weight that `factored` gave is positive, and `degenerate` where it is 0."""
    if isinstance(weight, When):
        positive, otherwise = (unless_zero(part, usual, degenerate) for part in weight.args[1:])
        return positive if positive is otherwise else when(weight.args[0], positive, otherwise)
    return degenerate if weight is ZERO else usual


def larger_root(rising: Expr, falling: Expr, level: Expr) -> Expr:
    """The larger w with rising w + falling / w = level, for rising > 0."""
    return (level + sqrt(level**2 - 4 * rising * falling)) / (2 * rising)
