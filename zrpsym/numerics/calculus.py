"""Values of limits, integrals, sums and products; and derivatives of formulas that have branches."""

from __future__ import annotations

import math
from contextlib import suppress
from functools import reduce

from flint import ctx, fmpq

from zrpsym import limits
from zrpsym.algebra import quadrature, tails
from zrpsym.algebra.balls import NoValue, Point, Value
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import Infinite, Undefined
from zrpsym.numerics.geometric import geometric_sum
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import ELEMENTARY, Place, Rule, refusal
from zrpsym.terms.expr import Diverges, Expr, Infinity, Integral, Limit, Ranged, Series, Sum, When, when
from zrpsym.terms.trees import fresh, substitute, transform, walk

_EXACT_TERMS, _QUICK_TERMS = 50, 20_000
_QUICK_BITS, _SPARE_BITS = 2000, 16  # where an enclosure gives way to a closed form; what rounding may cost it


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


class _Constants(Point):
    """What stands fixed under a binder. `cause` is why some of it had no value."""

    def __init__(self, place: Place) -> None:
        super().__init__({})
        self.place = place
        self.cause: Undefined | None = None

    def _evaluate(self, expr: Expr) -> Value:
        try:
            return self.place.ball(expr)
        except Undefined as cause:
            self.cause = self.cause or cause
            raise NoValue from None

    def is_zero(self, expr: Expr) -> bool:
        with suppress(Undefined):
            return not self.place.sign(expr)
        return False

    def foreign(self, expr: Expr, point: Point) -> Value:
        rule = self.place.rules.get(expr.label)
        if rule is None or rule.continued is None:
            raise NoValue
        return rule.continued(expr, point.value(expr.args[-1]))


def _limit(place: Place, node: Expr) -> Value:
    form = place.form(node)
    if form is None:
        assert isinstance(node, Limit)
        with suppress(NoValue):
            return tails.limit(node, _Constants(place))
        raise Undefined("a limit in the formula does not exist, or could not be found")
    if not isinstance(form.expr, Diverges):
        return place.ball(form.expr)
    sides = [place.form(Limit(*node.args, value=side)) for side in ([node.value] if node.value else [1, -1])]
    signs = {place.sign(side.expr.args[0]) if side else 0 for side in sides}
    if signs not in ({1}, {-1}):
        raise Undefined("a limit in the formula is infinite, with a different sign on each side")
    raise Infinite("a limit in the formula is infinite", node, signs.pop())


def _series(place: Place, node: Expr) -> Value:
    form = place.form(node)
    if form is None or form.expr.has(Series):
        raise Undefined("a series in the formula does not exist, or could not be found")
    return place.ball(form.expr)


def _closed(place: Place, node: Expr) -> Expr | None:
    form = place.form(node) if node.args[0].is_made_of(*ELEMENTARY) else None
    if form and isinstance(form.expr, Diverges):
        raise Undefined(f"the {node.label} over {node.args[1].value} diverges")
    return form.expr if form and not form.expr.has(Diverges) else None


def _enclosed(place: Place, node: Expr) -> Value:
    """An integral, or an infinite sum or product. A closed form serves where no enclosure is found, or is quicker."""
    assert isinstance(node, Ranged)
    if (ctx.prec > _QUICK_BITS or node in place.failed) and (closed := _closed(place, node)):
        return place.ball(closed)
    subject, point, bits = f"the {node.label} over {node.variable.value}", _Constants(place), ctx.prec - _SPARE_BITS
    try:
        if isinstance(node, Integral):
            value = quadrature.integral(node, point, bits, 20_000 + 50 * bits)
        else:
            value = tails.infinite_sum(node, point, bits, _QUICK_TERMS + 20 * bits)
    except tails.Divergent:
        raise Undefined(f"{subject} diverges") from None
    except NoValue:
        if closed := _closed(place, node):
            place.failed.add(node)
            return place.ball(closed)
        if ctx.prec < 300:  # it may only be short of precision
            raise
        raise point.cause or Undefined(f"{subject} could not be enclosed, nor shown to have no finite value") from None
    if value.rel_accuracy_bits() < bits // 2:
        place.failed.add(node)
    return value


# Sums and products


def _whole(place: Place, end: Expr, node: Expr) -> int:
    value = place.ball(end)
    if not (isinstance(value, fmpq) and value.q == 1):
        raise Undefined(f"the ends of the {node.label} over {node.args[1].value} must be integers")
    return int(value.p)


def _sum_or_product(place: Place, node: Expr) -> Value:
    body, variable, lower, upper = node.args
    if lower.has(Infinity) or upper.has(Infinity):
        return _enclosed(place, node)
    first = _whole(place, lower, node)
    count = _whole(place, upper, node) - first + 1
    if count < 0:
        raise Undefined(f"the ends of the {node.label} over {variable.value} are not in order")
    if count > _QUICK_TERMS and isinstance(node, Sum):
        closed = geometric_sum(body, variable, first, first + count - 1, place)
        if closed:
            return place.accurate(closed, ctx.prec)
    if count > _QUICK_TERMS and (closed := _closed(place, node)):
        return place.ball(closed)
    limits.SERIES_TERMS.check(count)
    line, places = Line(body, variable.value, place), range(first, first + count)
    terms = (line.at(fmpq(m)).ball(body) if count <= _EXACT_TERMS else line.accurate(m, ctx.prec) for m in places)
    return sum(terms, fmpq(0)) if isinstance(node, Sum) else math.prod(terms, start=fmpq(1))


RULES = {
    "limit": Rule(_limit),
    "series": Rule(_series),
    "sum": Rule(_sum_or_product),
    "product": Rule(_sum_or_product),
    "integral": Rule(_enclosed),
}
