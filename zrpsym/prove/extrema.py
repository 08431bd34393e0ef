"""The supremum of a smooth concave function: its value where its slope is zero, or else at an end."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import OutOfReach
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.prove.routes import has_point
from zrpsym.search.stationary import zeros
from zrpsym.syntax.extrema import Extremum
from zrpsym.terms.domain import ORDERS, Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, PI, POLYNOMIAL, Div, Expr, Infinity, Number, Pi, Pow, when
from zrpsym.terms.functions import Abs, Call, Max, Min, Sin
from zrpsym.terms.guards import guarded
from zrpsym.terms.trees import bound_names, fresh, substitute, transform, walk

_WHY = "the extremum is attained only there"


def extreme_value(node: Extremum, known: Domain) -> Expr:
    """A guarded closed form. `known` says nothing of the variable. Raises OutOfReach if none is proved."""
    if any(end.has(Infinity) and end is not far for end, far in zip(node.places, (-INFINITY, INFINITY), strict=True)):
        raise OutOfReach(f"the ends of the extremum over {node.variable.value} are not in order")
    try:
        x = fresh(node.variable.value, known.symbols | node.symbols | node.body.symbols)
        body = substitute(node.body, {node.variable.value: x})
        found = _Peak(body if node.value > 0 else -body, x, node.lower, node.upper, known).height()
    except Stuck:
        shape = "concave" if node.value > 0 else "convex"
        hint = (
            f"its function must be smooth and {shape}, with a stationary point in closed form; signs or ends may help"
        )
        raise OutOfReach(f"the extremum over {node.variable.value} was not found: {hint}") from None
    return found if node.value > 0 else -found


def without_extrema(term: Expr, known: Domain) -> Expr:
    """For numbers. Nothing is taken for granted of a symbol that the term binds."""
    if not term.has(Extremum):
        return term
    bound = bound_names(term)
    known = replace(known, facts=tuple(fact for fact in known.facts if bound.isdisjoint(fact.symbols)))
    return transform(term, lambda node: extreme_value(node, known) if isinstance(node, Extremum) else node)


class _Peak:
    def __init__(self, body: Expr, x: Expr, lower: Expr, upper: Expr, known: Domain) -> None:
        self.body, self.x, self.lower, self.upper, self.known = body, x, lower, upper, known
        self.slope = derivative(body, x.value)
        self.curvature = derivative(self.slope, x.value)
        #: Where the function is real. Each fact is linear, so that this is an interval.
        self.natural = [
            fact for fact in real_needs(body, self._may_be_whole) if x.value in fact.symbols and _is_linear(fact, x)
        ]
        self.ends = [relation(x, op, end) for op, end in ((">", lower), ("<", upper)) if not end.has(Infinity)]
        self.inside = known.given(*(self.ends or self.natural))

    def _may_be_whole(self, exponent: Expr) -> bool:
        """Then the power is real at a negative base too, and the variable runs there."""
        if isinstance(exponent, Number) or self.x.value in exponent.symbols:
            return _is_whole_number(exponent)
        return holds_throughout(relation(Sin(PI * exponent), "!="), self.known) is None

    def at(self, term: Expr, point: Expr) -> Expr:
        return substitute(term, {self.x.value: point})

    def height(self) -> Expr:
        self._require_smooth()
        is_concave = self._holds(relation(self.curvature, "<="), self.inside)
        if not self.ends:
            return self._at_stationary_point(self.known, is_concave)
        if not is_concave or (
            len(self.ends) > 1 and not self._holds(relation(self.lower, "<", self.upper), self.known)
        ):
            raise Stuck("")
        return self._clipped(
            [(end, sign) for end, sign in ((self.lower, 1), (self.upper, -1)) if not end.has(Infinity)]
        )

    def _clipped(self, ends: list[tuple[Expr, int]], facts: tuple[Relation, ...] = ()) -> Expr:
        """The peak is at an end from which the function does not rise."""
        known = self.known.given(*facts)
        if not ends:
            return self._at_stationary_point(known, is_concave=True)
        (end, sign), *others = ends
        rise = sign * self.at(self.slope, end)
        if holds_throughout(relation(rise, "<="), known) == ():
            return self.at(self.body, end)
        if holds_throughout(relation(rise, "=", rise), known) != ():  # then the peak has to be inside
            return self._clipped(others, facts)
        return when(rise, self._clipped(others, (*facts, relation(rise, ">"))), self.at(self.body, end))

    def _at_stationary_point(self, known: Domain, is_concave: bool) -> Expr:
        candidates = [(point, self._needs_at(point, is_concave)) for point in zeros(self.slope, self.x)]
        possible = [(point, needs) for point, needs in candidates if has_point(known.given(*needs), {})]
        if len(possible) != 1:
            raise Stuck("")
        point, needs = possible[0]
        needs = [fact for fact in needs if holds_throughout(fact, known) != ()]
        is_level = holds_throughout(relation(self.at(self.slope, point), "="), known.given(*needs)) == ()
        # If the curvature keeps one sign, then the other sign leaves no maximum.
        ratio = relation(self.curvature * self.at(self.curvature, point), ">")
        others = [fact._replace(op="!=") if fact == self._bending(point) else fact for fact in needs]
        bends = is_concave or self._holds(ratio, self.inside.given(*others))
        if not (is_level and bends) or (needs and len(self.ends) > 1):
            raise Stuck("")
        return guarded(self.at(self.body, point), _fewest(needs, known), _WHY)

    def _needs_at(self, point: Expr, is_concave: bool) -> list[Relation]:
        within = (fact.substitute({self.x.value: point}) for fact in self.ends or self.natural)
        divisors = (relation(node.denominator, "!=") for node in walk(point) if isinstance(node, Div))
        bending = [] if is_concave else [self._bending(point)]
        return [*dict.fromkeys([*divisors, *real_needs(point), *within, *bending])]

    def _bending(self, point: Expr) -> Relation:
        return relation(self.at(self.curvature, point), "<")

    def _require_smooth(self) -> None:
        """Without kinks and poles, and real wherever the variable runs."""
        for node in (node for node in walk(self.body) if self.x.value in node.symbols):
            is_rough = isinstance(node, Abs | Max | Min) or (isinstance(node, Call) and node.jumps)
            if is_rough or not isinstance(node, (*POLYNOMIAL, Div, Pow, Pi, Call)):
                raise Stuck("")
        needs = (fact for fact in real_needs(self.body) if self.x.value in fact.symbols)
        if not all(self._holds(fact, self.inside) for fact in (*needs, relation(self.body, "=", self.body))):
            raise Stuck("")

    def _holds(self, fact: Relation, domain: Domain) -> bool:
        divisors = holds_throughout(fact, domain)
        return divisors is not None and not any(self.x.value in divisor.symbols for divisor in divisors)


def _is_whole_number(exponent: Expr) -> bool:
    return isinstance(exponent, Number) and exponent.value.denominator == 1


def real_needs(term: Expr, is_whole: Callable[[Expr], bool] = _is_whole_number) -> Iterator[Relation]:
    """What its roots, logarithms and the like need, without the edges."""
    for node in reversed([*walk(term)]):
        if isinstance(node, Call):
            yield from (fact._replace(op=fact.op[0]) for fact in node.real_where() if fact.op in ORDERS)
        elif isinstance(node, Pow) and not is_whole(node.exponent):
            yield relation(node.base, ">")


def _fewest(facts: list[Relation], known: Domain) -> list[Relation]:
    """The same conditions in short forms, without those that follow from the others."""
    kept = [_shortened(fact, known.given(*facts[:n])) for n, fact in enumerate(facts)]
    for fact in sorted(kept, key=lambda fact: (fact.op != "!=", -fact.lhs.size)):
        others = [other for other in kept if other is not fact]
        kept = others if holds_throughout(fact, known.given(*others)) == () else kept
    return kept


def _shortened(fact: Relation, known: Domain) -> Relation:
    gap, op = fact.as_gap()
    with suppress(Stuck):
        if holds_throughout(relation(gap, "=", form := simplified(gap, known)), known) == ():
            return relation(form, op)
    return fact


def _is_linear(fact: Relation, x: Expr) -> bool:
    return x.value not in derivative(fact.lhs - fact.rhs, x.value).symbols
