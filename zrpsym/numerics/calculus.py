"""Values of limits, integrals, sums and products; and derivatives of formulas that have branches."""

from __future__ import annotations

import math
from functools import reduce
from typing import Any

from flint import acb, arb, ctx, fmpq

from zrpsym import limits
from zrpsym.algebra.balls import Analytic, NoValue, Point, Value, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.bounds import bounds, n
from zrpsym.numerics.digits import Infinite, Undefined, to_fraction, to_mpmath
from zrpsym.numerics.geometric import geometric_sum
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import ELEMENTARY, Place, Rule, refusal
from zrpsym.numerics.rates import rates_for
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    Div,
    Diverges,
    Expr,
    Infinity,
    Limit,
    Mul,
    Neg,
    Pow,
    Sum,
    When,
    number,
    when,
)
from zrpsym.terms.functions import Exp
from zrpsym.terms.trees import fresh, substitute, transform, walk

_EXACT_TERMS, _QUICK_TERMS = 50, 20_000
_QUICK_BITS, _ESTIMATE_BITS = 8000, 700  # where quadrature gives way to a closed form; where an estimate stops


def differentiated(body: Expr, variable: Expr) -> Expr:
    """The derivative, branch by branch. It has a value only where the body has, and not where branches meet."""
    frozen = fresh(variable.value, body.symbols)
    tests = [node.args[0] for node in walk(body) if isinstance(node, When) and variable.value in node.args[0].symbols]

    def freeze(node: Expr) -> Expr:
        return (
            when(substitute(node.args[0], {variable.value: frozen}), *node.args[1:]) if isinstance(node, When) else node
        )

    try:
        slope = substitute(derivative(transform(body, freeze), variable.value), {frozen.value: variable})
    except Stuck:
        raise ZrpsymError(f"the formula cannot be differentiated with respect to {variable.value}") from None
    kink = refusal(f"there is no derivative with respect to {variable.value} here")
    return reduce(lambda inner, test: when(test**2, inner, kink), tests, slope + 0 * body)


def _limit(place: Place, node: Expr) -> Value:
    form = place.form(node)
    if form is None:
        raise Undefined("a limit in the formula does not exist, or could not be found")
    if not isinstance(form.expr, Diverges):
        return place.ball(form.expr)
    sides = [place.form(Limit(*node.args, value=side)) for side in ([node.value] if node.value else [1, -1])]
    signs = {place.sign(side.expr.args[0]) if side else 0 for side in sides}
    if signs not in ({1}, {-1}):
        raise Undefined("a limit in the formula is infinite, with a different sign on each side")
    raise Infinite("a limit in the formula is infinite", node, signs.pop())


def _closed(place: Place, node: Expr) -> Expr | None:
    form = place.form(node) if node.args[0].is_made_of(*ELEMENTARY) else None
    if form and form.expr.has(Diverges):
        raise Undefined(f"the {node.label} over {node.args[1].value} diverges")
    return form.expr if form else None


# Sums and products


def _whole(place: Place, end: Expr, node: Expr) -> int:
    value = None if end.has(Infinity) else place.ball(end)
    if not (isinstance(value, fmpq) and value.q == 1):
        raise Undefined(f"the ends of the {node.label} over {node.args[1].value} must be integers")
    return int(value.p)


def _sum_or_product(place: Place, node: Expr) -> Value:
    body, variable, lower, upper = node.args
    first = _whole(place, lower, node)
    count = math.inf if upper is INFINITY else _whole(place, upper, node) - first + 1
    if count < 0:
        raise Undefined(f"the ends of the {node.label} over {variable.value} are not in order")
    if upper is INFINITY and (total := _series(place, node, first)) is not None:
        return total
    if _QUICK_TERMS < count < math.inf and isinstance(node, Sum):
        closed = geometric_sum(body, variable, first, first + int(count) - 1, place)
        if closed:
            return place.accurate(closed, ctx.prec)
    if count > _QUICK_TERMS and (closed := _closed(place, node)):
        return place.ball(closed)
    if upper is INFINITY:
        raise Undefined(f"the infinite {node.label} over {variable.value} diverges, or has no bound on its tail")
    limits.SERIES_TERMS.check(count)
    line, places = Line(body, variable.value, place), range(first, first + int(count))
    terms = (line.at(fmpq(m)).ball(body) if count <= _EXACT_TERMS else line.accurate(m, ctx.prec) for m in places)
    return sum(terms, fmpq(0)) if isinstance(node, Sum) else math.prod(terms, start=fmpq(1))


def _series(place: Place, node: Expr, first: int) -> Value:
    """A series of terms of one sign is its first term times Z(1), for rates that are the ratios of its terms."""
    name = node.args[1].value
    term = place.constant(substitute(node.args[0], {name: fresh(name, place.values) + first}))
    term = substitute(term, dict.fromkeys(term.symbols, n))
    if not isinstance(node, Sum) or not term.is_made_of(*ELEMENTARY):
        return None
    skipped = next((m for m in range(8) if Place({n.value: number(m)}).sign(term)), 0)
    term = substitute(term, {n.value: n + skipped})
    try:
        if not any(found and found.positive for found in (bounds(term, 1), bounds(-term, 1))):
            return None
        total = rates_for(_term_ratio(term)).node("Z", ONE)
        return place.ball(substitute(term, {n.value: number(0)}) * total)
    except ZrpsymError:
        return None


def _term_ratio(term: Expr) -> Expr:
    """term(n - 1) / term(n), factor by factor, so that powers with n in the exponent cancel."""
    if n.value not in term.symbols:
        return ONE
    if isinstance(term, (Mul, Neg)):
        return math.prod(map(_term_ratio, term.args), start=ONE)
    if isinstance(term, Div):
        return _term_ratio(term.args[0]) / _term_ratio(term.args[1])
    if isinstance(term, Exp) or (isinstance(term, Pow) and not term.args[0].symbols):
        step = derivative(term.args[-1], n.value)
        if not step.symbols:
            return term.with_args([*term.args[:-1], -step])
    return substitute(term, {n.value: n - 1}) / term


# Integrals


class _Integrand(Analytic):
    """The integrand near the path. It has no value on a branch cut, so a finite integral is real."""

    def __init__(self, place: Place, variable: str, x: acb) -> None:
        super().__init__(Point({}), variable, x)
        self.place = place

    def _evaluate(self, expr: Expr) -> Value:
        if self.variable not in expr.symbols:
            return self.place.ball(expr)
        if not isinstance(expr, ELEMENTARY):
            raise NoValue
        return super()._evaluate(expr)


def _integral(place: Place, node: Expr) -> Value:
    if ctx.prec > _QUICK_BITS and (closed := _closed(place, node)):
        return place.ball(closed)
    proper = not any(end.has(Infinity) for end in node.args[2:])
    if proper and node not in place.failed and node.args[0].is_made_of(*ELEMENTARY):
        enclosure = _quadrature(place, node)
        if enclosure.is_finite():
            return enclosure
        if ctx.prec < 300:  # the integrand may only be short of precision
            raise NoValue
        place.failed.add(node)
    closed = _closed(place, node)
    return place.ball(closed) if closed else _estimate(place, node)


def _quadrature(place: Place, node: Expr) -> arb:
    body, variable, lower, upper = node.args

    def integrand(x: acb, _analytic: bool) -> acb:
        try:
            return acb(_Integrand(place, variable.value, x).value(body))
        except NoValue:
            return acb("nan")

    ends = acb(place.ball(lower)), acb(place.ball(upper))
    return acb.integral(integrand, *ends, depth_limit=200, eval_limit=20_000 + 20 * ctx.prec).real


def _estimate(place: Place, node: Expr) -> arb:
    """Tanh-sinh quadrature, with its own guess at the error."""
    import mpmath

    body, variable = node.args[:2]
    context = mpmath.mp.clone()
    context.prec = bits = min(ctx.prec, _ESTIMATE_BITS)

    def ball(value: Any) -> arb:
        return arb((int(mpmath.sign(value)) * int(value.man), int(value.exp)))

    def end(expr: Expr) -> Any:
        if expr in (INFINITY, -INFINITY):
            return context.inf if expr is INFINITY else -context.inf
        return context.mpf(to_mpmath(arb(place.ball(expr))))

    def integrand(x: Any) -> Any:
        at = place.moved({variable.value: number(to_fraction(ball(x)))})
        return context.convert(to_mpmath(arb(at.accurate(body, bits))))

    with precision(bits + 32):
        value, error = context.quad(integrand, [end(node.args[2]), end(node.args[3])], error=True, maxdegree=7)
    if not error < 1e-6 * max(1, abs(value)):
        raise Undefined(f"the integral over {variable.value} diverges, or could not be found")
    place.estimates[f"the integral over {variable.value} comes from quadrature with no bound on its error"] = None
    return arb(ball(value), (16 * ball(context.mpf(error))).upper())


RULES = {
    "limit": Rule(_limit),
    "sum": Rule(_sum_or_product),
    "product": Rule(_sum_or_product),
    "integral": Rule(_integral),
}
