"""The terms of a series, as the kernel proposes them."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.limits import expanded
from zrpsym.prove.cases import calculus_in
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Div, Expr, Infinity, Number, Pow, Series


class Term(NamedTuple):
    coefficient: Expr
    scale: Expr


def terms_of(node: Series, domain: Domain, more: int = 0) -> list[Term]:
    """The largest first, up to `more` orders beyond those that were asked for. Raises NeedSign or Stuck."""
    if not isinstance(node.order, Number) or node.order.value.denominator != 1:
        raise Stuck("the order of {} must be an integer", node)
    order = int(node.order.value) + more

    def read(field: Field) -> list[Term]:
        return [Term(value, _plain(scale)) for value, scale in expanded(calculus_in(field), node, order).terms]

    with deadline.proving():
        return in_field(domain, Layout(), read)


def _plain(scale: Expr) -> Expr:
    """1/L^2 for (1/L)^2, and 1/x for x^(-1)."""
    base, power = scale.args if isinstance(scale, Pow) and isinstance(scale.exponent, Number) else (scale, ONE)
    exponent: Fraction = power.value
    if isinstance(base, Div) and base.numerator is ONE:
        base, exponent = base.denominator, -exponent
    return base**exponent if exponent > 0 else 1 / base**-exponent


def error_of(node: Series) -> Expr:
    """What the function differs from its series by, at most and up to a constant."""
    if node.point.has(Infinity):
        return _plain((node.variable if node.point is INFINITY else -node.variable) ** -node.order)
    return _plain((node.variable if node.point is ZERO else node.variable - node.point) ** node.order)
