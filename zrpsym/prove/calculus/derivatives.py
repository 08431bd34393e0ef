"""A derivative is what the textbook rules give, where that is defined, and else the limit of its quotient."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from zrpsym.algebra.derivative import derivative, unrolled
from zrpsym.algebra.signals import NeedSign, Singular, Stuck
from zrpsym.prove.calculus.context import Context, Facts, at
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Relation, relation
from zrpsym.terms.expr import (
    ZERO,
    Applied,
    Binder,
    Derivative,
    Diverges,
    Expr,
    ImaginaryUnit,
    Infinity,
    Integral,
    Opaque,
    Pow,
    Repeated,
    Sum,
    When,
    diff,
    integral,
    limit,
    number,
    symbol,
)
from zrpsym.terms.trees import substitute, transform, walk


def derivative_of(context: Context, node: Derivative) -> Expr:
    if node.body.has(Sum) and node.body.has(Applied):  # such a sum has no closed form to differentiate
        with suppress(Stuck), context.tentatively():
            return context.resolve(by_rules(context, node))
    x, point = context.bind(node.variable), node.point
    moving = substitute(node.body, {node.variable.value: x})
    body = _near(context, moving, x, point, _lasting(context, node, x))
    try:
        slope = _slope(context, _branches_near(context, body, x, point), x, point)
    except NeedSign:
        raise
    except Stuck as stuck:
        return _by_quotient(context, node, stuck)
    try:
        context.field.convert(slope)
    except Singular as pole:
        return _by_quotient(context, node, pole)
    except NeedSign:
        raise
    except Stuck:
        pass  # it will be met again, and by then the statement is in a form that a point can refute
    return slope


def repeated(context: Context, node: Repeated, claimed: Expr | None) -> Expr:
    """By induction on an integer in the order: near the point, the derivative of each claimed value is the next."""
    once, field = node.derivative, context.field
    if (order := field.convert(node.order).rational()) is not None:
        return context.resolve(unrolled(node, order))
    counters = sorted(node.order.symbols & context.domain.integers)
    is_plain = isinstance(once, Derivative) and once.point is once.variable and once.point not in walk(node.order)
    if not (claimed and counters and is_plain):
        raise Stuck("no closed form was found for {}", node)
    assert isinstance(once, Derivative)
    n, x = symbol(counters[0]), context.bind(once.variable)
    start = next((number(low) for low in range(4, -1, -1) if not field.sign(n - low) & NEGATIVE), ZERO)
    m, near = context.bind(n), _lasting(context, once, x)
    body, value = at(once.body, once.variable, x), at(at(claimed, once.variable, x), n, m)
    first, stride = at(node.order, n, start), at(node.order, n, m + 1) - at(node.order, n, m)
    context.require(relation(n, ">=", start), (), node)
    context.require(Relation(Repeated(diff(body, x), first), "=", at(value, m, start)), near, node)
    onward = (*near, relation(m, "integer"), relation(m, ">=", start))
    context.require(Relation(Repeated(diff(value, x), stride), "=", at(value, m, m + 1)), onward, node)
    return claimed


def by_rules(context: Context, expr: Expr) -> Expr:
    """A term whose only binders are derivatives, without them. Where the result has a value, it is the term's."""
    if not expr.has(Binder) or isinstance(expr, Opaque):
        return expr
    if isinstance(expr, Repeated):
        raise Stuck("no closed form was found for {}", expr)
    if isinstance(expr, Derivative):
        x = context.bind(expr.variable)
        body = by_rules(context, substitute(expr.body, {expr.variable.value: x}))
        return _slope(context, body, x, by_rules(context, expr.point))
    return expr.with_args(by_rules(context, arg) for arg in expr.args)


def _near(context: Context, body: Expr, x: Expr, point: Expr, facts: Facts) -> Expr:
    """Its closed form, or a term with the same value and slope at the point."""

    def closed() -> Expr:
        if (form := context.inside(body, x, facts)).has(Integral) and not form.has(Opaque):
            raise Stuck("no closed form was found for {}", body)
        return form

    if not body.has(Integral):
        return context.inside(body, x, facts)
    attempts: list[Callable[[], Expr]] = [closed, partial(_with_tangents, context, body, x, point)]
    only_ends_move = isinstance(body, Integral) and x.value not in body.body.symbols
    return context.first(attempts[::-1] if only_ends_move else attempts, Stuck("{} cannot be differentiated", body))


def _with_tangents(context: Context, body: Expr, x: Expr, point: Expr) -> Expr:
    """Each integral gives way to its tangent at the point, by Leibniz's rule. That changes no first derivative."""
    if not isinstance(body, Integral) or x.value not in body.symbols:
        if isinstance(body, Binder):
            return context.inside(body, x, ())
        return body.with_args(_with_tangents(context, arg, x, point) for arg in body.args)
    t, there = context.bind(body.variable), {x.value: point}
    integrand = substitute(body.body, {body.variable.value: t})
    if body.has(Infinity, When, ImaginaryUnit) or any(part.has(Binder) for part in (integrand, *body.places)):
        raise Stuck("{} cannot be differentiated", body)
    lower, upper = (substitute(end, there) for end in body.places)
    across = _slope(context, integrand, x, point)
    require_smooth(context, substitute(integrand, there) + across, t, lower, upper, body)
    rate = context.resolve(integral(across, t, lower, upper)) if x.value in integrand.symbols else ZERO
    for sign, end in ((-1, body.lower), (1, body.upper)):
        rate += sign * substitute(substitute(integrand, {t.value: end}), there) * _slope(context, end, x, point)
    return Opaque(substitute(body, there)) + rate * (x - point)


def require_smooth(context: Context, body: Expr, x: Expr, a: Expr, b: Expr, source: Expr) -> None:
    """It has a derivative on the closed interval, and so is continuous on a larger one."""
    context.require_between(Relation(0 * _slope(context, body, x, x), "="), x, a, b, source)


def difference_quotient(context: Context, node: Derivative) -> Expr:
    """The limit that the derivative is by definition."""
    step = context.bind(node.variable)
    moved, there = (substitute(node.body, {node.variable.value: x}) for x in (node.point + step, node.point))
    return limit((moved - context.resolve(there)) / step, step, 0)


def _by_quotient(context: Context, node: Derivative, failure: Stuck) -> Expr:
    try:
        with context.tentatively():
            value = context.resolve(difference_quotient(context, node))
    except NeedSign:
        raise
    except Stuck:
        raise failure from None
    if isinstance(value, Diverges):
        raise failure
    return value


def _slope(context: Context, body: Expr, x: Expr, point: Expr) -> Expr:
    """The products with 0 keep the demand that the function and the point exist."""

    def open_around(node: Expr) -> Expr:
        """The rule for powers is defined at a base of 0, although the power may have no value on one side of it."""
        if not isinstance(node, Pow) or x.value not in node.base.symbols:
            return node
        if node.exponent is ZERO:
            return node + 0 * node.base
        with suppress(Stuck):
            if context.is_whole(node.exponent):
                return node
        return node + 0 / node.base

    slope = derivative(transform(body, open_around) if body.has(Pow) else body, x.value)
    value = substitute(slope + 0 * body, {x.value: point})
    return value if x.value in body.symbols else value + 0 * point


def _branches_near(context: Context, body: Expr, x: Expr, point: Expr) -> Expr:
    """A test that is differentiable at the point, and not zero there, keeps its sign nearby."""
    if not body.has(When) or x.value not in body.symbols or isinstance(body, (Binder, Opaque)):
        return body
    if not isinstance(body, When) or x.value not in body.test.symbols:
        return body.with_args(_branches_near(context, arg, x, point) for arg in body.args)
    test = _branches_near(context, body.test, x, point)
    sign = context.sign(substitute(test, {x.value: point}))
    if sign == NULL:
        raise Stuck("{} cannot be differentiated where its branches meet", body)
    return _branches_near(context, body.positive if sign == POSITIVE else body.otherwise, x, point) + 0 * test


def _lasting(context: Context, node: Derivative, x: Expr) -> Facts:
    """A strict inequality that holds at the point holds near it."""
    if node.point is not node.variable:
        return ()
    name = node.variable.value
    strict = (fact for fact in context.domain.facts if fact.op in ("<", ">", "!=") and fact.is_polynomial)
    return tuple(fact.substitute({name: x}) for fact in strict if name in fact.symbols)
