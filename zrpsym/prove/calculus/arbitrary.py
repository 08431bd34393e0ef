"""Integrals of arbitrary functions, known by linearity and the substitution rule."""

from __future__ import annotations

from collections.abc import Callable

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Ratio, variables
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.calculus.context import Context, at
from zrpsym.search.workspace import has_arbitrary_function
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import POLYNOMIAL, Applied, Div, Expr, Integral, Opaque, Pow, add, integral, symbol

_DUMMY = symbol("#t")
_NO_FORM = "{} has no closed form that the kernel can check"


def of_arbitrary_function(
    context: Context, node: Integral, elementary: Callable[[Expr, Expr, Expr], Expr], source: Expr
) -> Expr:
    """A combination of integrals of monomials in functions that are smooth, or positive and smooth."""
    body, x, lower, upper = node.args
    if isinstance(lower, Applied) and lower.value == upper.value and len(lower.args) == len(upper.args) == 1:
        path = lower.with_args([x])  # the substitution rule, for ends f(a) and f(b)
        body, lower, upper = at(body, x, path) * derivative(path, x.value), lower.args[0], upper.args[0]
    if not all(part.is_made_of(*POLYNOMIAL, Div, Pow, Applied) for part in (body, lower, upper)):
        raise Stuck(_NO_FORM, source)
    context.require_between(Relation(body, "=", body), x, lower, upper, source)
    terms = []
    for constant, piece in _monomials(context, body, x):
        if x.value in constant.symbols:
            raise Stuck(_NO_FORM, source)
        context.require_between(Relation(piece, "=", piece), x, lower, upper, source)
        if has_arbitrary_function(piece, x):
            terms.append(constant * Opaque(integral(at(piece, x, _DUMMY), _DUMMY, lower, upper)))
        else:
            terms.append(constant * elementary(piece, lower, upper))
    return add(terms)


def _monomials(context: Context, body: Expr, x: Expr) -> list[tuple[Expr, Expr]]:
    """The terms of its normal form, each as the rest and the powers of the generators that vary."""
    field, found = context.field, []
    ring, value = field.ring, field.convert(body)
    field.divisors = {expr: v for expr, v in field.divisors.items() if x.value not in expr.symbols}
    for c, monomial in ring.terms(value.num):
        term, varying = Ratio.cancelled(monomial, value.den).scaled(c), ring.one
        for poly, direction in ((term.num, 1), (term.den, -1)):
            for slot in variables(poly):
                if x.value in ring.generators[slot].meaning.symbols:
                    varying *= ring.variable(slot) ** (direction * int(poly.degrees()[slot]))
        found.append((ring.expression(term * varying.inverse()), ring.expression(varying)))
    return found
