"""An integral is accepted if its integrand is the derivative of a guess, up to integrands from the table.

The interval may be cut into pieces first. On each, the guess need exist only between the ends, if it has limits there.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.known_integrals import INTEGRALS, T
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.prove.calculus.arbitrary import of_arbitrary_function
from zrpsym.prove.calculus.context import Context, at, interval
from zrpsym.prove.calculus.derivatives import require_smooth
from zrpsym.prove.calculus.limits import limit_at
from zrpsym.search import integration
from zrpsym.search.breakpoints import breakpoints
from zrpsym.search.certificates import Primitive, Use
from zrpsym.search.workspace import has_arbitrary_function
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE, Relation
from zrpsym.terms.expr import (
    INFINITY,
    ZERO,
    Binder,
    Div,
    Diverges,
    Expr,
    ImaginaryUnit,
    Infinity,
    Integral,
    Limit,
    Ranged,
    add,
)
from zrpsym.terms.trees import walk

_NO_FORM = "no antiderivative was found for {}"
_MOST_CUTS, _MOST_HALVINGS = 24, 3


def integral_of(context: Context, node: Integral, claimed: Expr | None) -> Expr:
    lower, upper = node.places
    if any(end.has(ImaginaryUnit) or (end.has(Infinity) and end not in (INFINITY, -INFINITY)) for end in node.places):
        raise Stuck("the ends of {} are not real numbers", node)
    x = context.bind(node.variable)
    body, rule = (
        at(node.body, node.variable, x),
        _Integral(context, x, node, integration.claimed_primitive(node, x, claimed)),
    )
    if body.has(Limit, Ranged):  # what they come to depends on the range of x
        direction = rule.direction(lower, upper)
        if direction == NULL:
            return rule.nothing()
        body = context.inside(body, x, interval(x, *node.places[:: 1 if direction == POSITIVE else -1]))
    else:
        body = context.inside(body, x, ())
    body = context.field.layout.put(body)
    if has_arbitrary_function(body, x):
        return of_arbitrary_function(context, Integral(body, x, lower, upper), rule.over, node)
    return rule.over(body, lower, upper)


class _Integral:
    def __init__(self, context: Context, x: Expr, source: Expr, claimed: Primitive | None) -> None:
        self.context, self.x, self.source, self.claimed = context, x, source, claimed
        self._cuts, self._halvings = 0, _MOST_HALVINGS

    def direction(self, lower: Expr, upper: Expr) -> int:
        if lower is upper and lower.has(Infinity):
            raise Stuck("the ends of {} are not real numbers", self.source)
        if lower.has(Infinity) or upper.has(Infinity):
            return POSITIVE if upper is INFINITY or lower is -INFINITY else NEGATIVE
        return self.context.sign(upper - lower)

    def nothing(self) -> Expr:
        """The value between equal ends. The integrand still must not divide by a constant 0."""
        free = self.source.symbols - self.source.args[1].symbols
        divisors = (node.denominator for node in walk(self.source.args[0]) if isinstance(node, Div))
        return add(0 / divisor for divisor in divisors if divisor.symbols <= free and not divisor.has(Binder))

    def over(self, body: Expr, lower: Expr, upper: Expr) -> Expr:
        """With the ends in either order. That need not be known if all is smooth up to the ends."""
        attempts = [partial(self._in_order, body, lower, upper)]
        if not (lower.has(Infinity) or upper.has(Infinity)):
            guess = integration.plain_antiderivative(Integral(body, self.x, lower, upper), self.context.domain)
            attempts[:0] = [partial(self._proper, body, lower, upper, guess)] if guess else []
        return self.context.first(attempts, Stuck(_NO_FORM, self.source))

    def _slope_is(self, primitive: Expr, body: Expr) -> Relation:
        return Relation(derivative(primitive, self.x.value) + 0 * primitive, "=", body)

    def _proper(self, body: Expr, lower: Expr, upper: Expr, primitive: Expr) -> Expr:
        self.context.require_between(self._slope_is(primitive, body), self.x, lower, upper, self.source)
        return at(primitive, self.x, upper) - at(primitive, self.x, lower)

    def _in_order(self, body: Expr, lower: Expr, upper: Expr) -> Expr:
        direction = self.direction(lower, upper)
        if direction == NULL:
            return self.nothing()
        return self._rising(body, lower, upper) if direction == POSITIVE else _negated(self._rising(body, upper, lower))

    def _rising(self, body: Expr, lower: Expr, upper: Expr) -> Expr:
        if cut := self._cut(body, lower, upper):
            return self.context.total(self._rising(body, lower, cut), self._rising(body, cut, upper))
        return self.context.first(self._attempts(body, lower, upper), Stuck(_NO_FORM, self.source))

    def _cut(self, function: Expr, lower: Expr, upper: Expr) -> Expr | None:
        """A place between the ends at which the function may have a kink, a jump or a pole."""
        domain = self.context.domain.given(*interval(self.x, lower, upper))
        for place in breakpoints(function, self.x, lower, upper, domain) if self._cuts < _MOST_CUTS else ():
            if self._is_below(lower, place) and self._is_below(place, upper):
                self._cuts += 1
                return place
        return None

    def _is_below(self, a: Expr, b: Expr) -> bool:
        field = self.context.field
        return a is -INFINITY or b is INFINITY or field.is_positive(field.convert(b - a))

    def _attempts(self, body: Expr, lower: Expr, upper: Expr) -> Iterator[Callable[[], Expr]]:
        node = Integral(body, self.x, lower, upper)
        domain = self.context.domain.about(node).given(*interval(self.x, lower, upper))
        for guess in integration.primitives(node, domain, partial(self._fits, lower, upper)):
            yield partial(self._improper, body, lower, upper, guess)
        if self.claimed:
            yield partial(self._improper, body, lower, upper, self.claimed)
        if self._halvings and (mean := integration.symmetrised(node, domain)):
            yield partial(self._by_symmetry, body, lower, upper, mean)
        cut = integration.centre(node)
        if cut and self._halvings and self._is_below(lower, cut) and self._is_below(cut, upper):
            self._halvings -= 1
            yield lambda: self.context.total(self._rising(body, lower, cut), self._rising(body, cut, upper))
        if last := integration.last_resort(node, domain):
            yield partial(self._improper, body, lower, upper, last)

    def _by_symmetry(self, body: Expr, lower: Expr, upper: Expr, mean: Expr) -> Expr:
        """A continuous integrand has the same integral as its mirror image."""
        self._halvings -= 1
        require_smooth(self.context, body, self.x, lower, upper, self.source)
        lemma = Relation(body + at(body, self.x, lower + upper - self.x), "=", 2 * mean)
        self.context.require(lemma, interval(self.x, lower, upper), self.source)
        return self._rising(mean, lower, upper)

    def _improper(self, body: Expr, lower: Expr, upper: Expr, guess: Primitive) -> Expr:
        if not guess.known and (cut := self._cut(guess.function, lower, upper)):
            return self.context.total(self._improper(body, lower, cut, guess), self._improper(body, cut, upper, guess))
        known = ZERO
        for use in guess.known:
            integrand, value = self._from_table(lower, upper, use)
            body, known = body - use.weight * integrand, known + use.weight * value
        self.context.require(self._slope_is(guess.function, body), interval(self.x, lower, upper), self.source)
        start, end = self._at_ends(guess.function, lower, upper)
        return self.context.total(self.context.total(end, _negated(start)), known)

    def _at_ends(self, function: Expr, lower: Expr, upper: Expr) -> tuple[Expr, Expr]:
        return limit_at(self.context, function, self.x, lower, 1), limit_at(self.context, function, self.x, upper, -1)

    def _from_table(self, lower: Expr, upper: Expr, use: Use) -> tuple[Expr, Expr]:
        """The integrand after the substitution, which stays within the range of the entry and runs through it."""
        context, path = self.context, use.substitution
        entry = INTEGRALS[use.family](*use.parameters)
        context.require_constants([use.weight, *use.parameters], entry.facts, self.x, self.source)
        start, end = self._at_ends(path, lower, upper)
        for (low, high), value in entry.values.items():
            for sign, (first, last) in ((1, (start, end)), (-1, (end, start))):
                if self._is_at(first, low) and self._is_at(last, high) and not path.has(ImaginaryUnit):
                    for fact in interval(path, low, high):
                        context.require(fact, interval(self.x, lower, upper), self.source)
                    return at(entry.body, T, path) * derivative(path, self.x.value), sign * value
        raise Stuck(_NO_FORM, self.source)

    def _is_at(self, value: Expr, end: Expr) -> bool:
        if isinstance(value, Diverges):
            return end.has(Infinity) and self.context.holds(Relation(value.args[0], ">" if end is INFINITY else "<"))
        return not end.has(Infinity) and self.context.is_zero(value - end)

    def _fits(self, lower: Expr, upper: Expr, use: Use) -> bool:
        """Whether the entry can be used. Asking leaves no condition behind."""
        try:
            with self.context.tentatively(keep=False):
                self._from_table(lower, upper, use)
        except NeedSign:
            raise
        except Stuck:
            return False
        return True


def _negated(value: Expr) -> Expr:
    return Diverges(-value.args[0]) if isinstance(value, Diverges) else -value
