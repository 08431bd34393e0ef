"""f = g + O(h) says that (f - g)/h stays bounded, and f = g + o(h) that it tends to 0."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from zrpsym.errors import OutOfReach, ZrpsymError
from zrpsym.prove.existence import follows, holds_near, without
from zrpsym.syntax.links import Link, Math, math
from zrpsym.syntax.orders import Order
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import ORDERS, Domain, relation
from zrpsym.terms.expr import INFINITY, ZERO, Add, Div, Expr, Infinity, Limit, Mul, Neg, Number, add, limit, symbol
from zrpsym.terms.functions import Abs
from zrpsym.terms.trees import walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, given, together
from zrpsym.verdict.scope import Scope

_MOST_VARIABLES = 4
_SAY_WHERE = "say where the order term holds, as in 'as x -> 0' or with a limit in the setting"


class _Side(NamedTuple):
    """What is left without the order terms, and each of those with the factors that stand around it."""

    kept: Expr
    orders: list[Order]


def by_remainder(link: Link, scope: Scope, judge: Judge) -> Finding:
    left, right = _split(link.relation.lhs), _split(link.relation.rhs)
    if link.relation.op != "=" or not right.orders or scope.scale:
        raise ZrpsymError("an order term belongs on the right side of an equation, without a scale")
    remainder, stated = _Remainder(link, left, right, scope, judge), right.orders[0].approach
    if stated and scope.approach:
        raise ZrpsymError("the setting takes a limit already: leave out the arrow")
    if stated or scope.approach:
        return remainder.judged(stated)
    findings = map(remainder.guessed, remainder.ways())
    first = next(findings)
    if first.verdict != "undecided" and any(other.verdict != first.verdict for other in findings):
        raise OutOfReach(_SAY_WHERE)
    return first


def _split(term: Expr) -> _Side:
    if not term.has(Order):
        return _Side(term, [])
    if isinstance(term, Order) and not term.scale.has(Order):
        return _Side(ZERO, [term])
    if isinstance(term, Add):
        parts = [*map(_split, term.args)]
        return _Side(add(part.kept for part in parts), [order for part in parts for order in part.orders])
    at, *others = (n for n, part in enumerate(term.args) if part.has(Order))
    if others or not (isinstance(term, Mul | Neg) or (isinstance(term, Div) and not at)):
        raise OutOfReach("an order term can be added and multiplied, but not put inside a function or a divisor")

    def around(inner: Expr) -> Expr:
        return term.with_args([*term.args[:at], inner, *term.args[at + 1 :]])

    kept, orders = _split(term.args[at])
    scaled = [order.with_args([around(order.scale), *order.args[1:]]) for order in orders]
    return _Side(kept if kept is ZERO else around(kept), scaled)


class _Remainder:
    def __init__(self, link: Link, left: _Side, right: _Side, scope: Scope, judge: Judge) -> None:
        self.link, self.left, self.right, self.judge = link, left, right, judge
        self.scale, self.bind = _size(right.orders), scope.bind
        self.facts = (*scope.assumed, *link.conditions)

    @cached_property
    def known(self) -> Domain:
        return Domain().given(*(fact.map(self.bind) for fact in self.facts))

    def judged(self, way: Limit | None) -> Finding:
        """Without a way, the setting takes the limit. An order term on the left must fit into those on the right."""
        orders = self._leading(way)
        scale, is_little = _size(orders), orders[0].value
        parts = [(self.left.kept - self.right.kept, is_little)]
        parts += [(order.scale, is_little and not order.value) for order in self.left.orders]
        found = together(self._small(part, scale, vanishes, way) for part, vanishes in parts)
        return given(found, _in_words(way)) if way else found

    def _leading(self, way: Limit | None) -> list[Order]:
        """Of o(g) + O(h), the kind that takes in the other."""
        little, big = ([order for order in self.right.orders if order.value == kind] for kind in (True, False))
        if not (little and big):
            return little or big
        for kept, other in ((big, little), (little, big)):
            found = self._small(_size(other), _size(kept), kept is little, way)
            if found.verdict == "proved" and not any(fact.op == "!=" for fact in found.grounds.conditions):
                return kept
        raise OutOfReach("neither of the terms o(...) and O(...) was shown to take in the other")

    def _small(self, part: Expr, scale: Expr, vanishes: bool, way: Limit | None) -> Finding:
        ratio = part / scale
        tested = (
            ratio if vanishes else 1 / (1 + Abs(ratio) ** 2)
        )  # this has a positive limit if the ratio has a finite one
        statement = relation(way.with_args([tested, *way.args[1:]]) if way else tested, "=" if vanishes else ">")
        found = self.judge(self.link._replace(relation=statement))
        if found.verdict == "proved":
            self._require_nonzero(scale, part, found)
        if example := found.counterexample:
            example = replace(example, compared=f"the limit of the remainder over {math(scale)}")
            found = found._replace(
                counterexample=example if vanishes else replace(example, lhs="infinite", rhs="finite")
            )
        return found

    def _require_nonzero(self, scale: Expr, part: Expr, found: Finding) -> None:
        """Only the proof divides by the scale. Where that is 0, the statement says that the remainder is 0."""
        divisors = (fact.map(self.bind) for fact in found.grounds.conditions if fact.op == "!=")
        names = self.bind(scale).symbols
        zeros = [fact.negated() for fact in divisors if fact.symbols & names and not follows(fact, self.known)]
        for facts in (each for count in range(_MOST_VARIABLES) for each in combinations(zeros, count + 1)):
            edge = self.known.given(*facts)
            if follows(relation(self.bind(scale), "="), edge) and not follows(relation(self.bind(part), "="), edge):
                where = " and ".join(f"{math(fact.lhs)} = {math(fact.rhs)}" for fact in facts)
                raise OutOfReach(f"the order term is 0 where {where}: exclude that")

    def guessed(self, way: Limit) -> Finding:
        """From both sides, or else from above, where the other has no values."""
        found = self.judged(way)
        is_open = found.verdict == "undecided" and found.second_opinion != "disagrees" and not way.point.has(Infinity)
        above, below = (Limit(*way.args, value=side) for side in (1, -1))
        if not is_open or _is_ruled_out(above, self.known):
            return found
        one_sided = self.judged(above)
        is_split = one_sided.verdict == "proved" and not _is_ruled_out(below, self.known)
        return found if is_split and self.judged(below).verdict == "refuted" else one_sided

    def ways(self) -> list[Limit]:
        """The places at which the order term is negligible beside the terms that are kept; if there is none, all."""
        written = (node.scale for node in walk(self.link.relation.rhs) if isinstance(node, Order))
        scale = add(written)
        names = (self.bind(scale).symbols or self.bind(self.left.kept - self.right.kept).symbols) - {PLUS_MINUS.value}
        if not 0 < len(names) <= _MOST_VARIABLES:
            raise OutOfReach(_SAY_WHERE)
        ways = [Limit(x, x, at, value=0) for x in map(symbol, sorted(names)) for at in (_centre(scale, x), INFINITY)]
        likely = [way for way in ways if self._is_negligible(way)] or ways
        if not (allowed := [way for way in likely if not _is_ruled_out(way, self.known)]):
            raise OutOfReach(_SAY_WHERE)
        return allowed

    def _is_negligible(self, way: Limit) -> bool:
        if self.right.kept is ZERO:
            return False
        ratio = limit(self.scale / self.right.kept, way.variable, way.point, int(not way.point.has(Infinity)))
        return self.judge(self.link._replace(relation=relation(ratio, "=")), search=False).verdict == "proved"


def _is_ruled_out(way: Limit, known: Domain) -> bool:
    name = way.variable.value
    kinds = {fact.op for fact in known.facts if name in fact.symbols}
    if "=" in kinds or ("integer" in kinds and not way.point.has(Infinity)):
        return True
    bounds = (fact for fact in known.facts if name in fact.symbols and fact.op in ORDERS)
    sides = [way] if way.side or way.point.has(Infinity) else [Limit(*way.args, value=side) for side in (1, -1)]
    others = without(known, name)
    failing = [fact for fact in bounds if any(holds_near(fact.negated(), side, others) for side in sides)]
    return not any(all(holds_near(fact, side, others) for fact in failing) for side in sides)


def _size(orders: list[Order]) -> Expr:
    return orders[0].scale if len(orders) == 1 else add(Abs(order.scale) for order in orders)


def _centre(scale: Expr, x: Expr) -> Expr:
    """The a of (x - a)^n, or else 0."""
    for node in walk(scale):
        if isinstance(node, Add) and len(node.args) == 2:
            other, shift = sorted(node.args, key=lambda part: isinstance(part, Number))
            if isinstance(shift, Number) and other in (x, -x):
                return -shift if other is x else shift
    return ZERO


def _in_words(way: Limit) -> Math:
    (x, point), side = map(math, way.args[1:]), ["", "+", "-"][way.side]
    return Math(f"as {x} -> {point}{side}", rf"{x.latex} \to {point.latex}{side and '{}^' + side}")
