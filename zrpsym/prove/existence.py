"""Turns the guards in a term into conditions on its free symbols, under which all of it exists.

A guard that speaks of a bound variable has to hold wherever its binder looks. That is proved, or reduced to conditions
on the free symbols, or else the term is refused.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import OutOfReach, ZrpsymError
from zrpsym.prove.decide import closed_form, holds_throughout
from zrpsym.prove.extrema import extreme_value
from zrpsym.syntax.extrema import Extremum
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import ORDERS, Domain, Relation, relation
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Binder,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Limit,
    Neg,
    Number,
    Product,
    Ranged,
    Series,
    Symbol,
    When,
    when,
)
from zrpsym.terms.functions import Abs
from zrpsym.terms.guards import Guarded

_LARGE = 200  # nodes; a larger fact is listed without an attempt to prove it


class Need(NamedTuple):
    """A fact that a term needs, with the words and the flag of the guard that it came from."""

    fact: Relation
    why: str = ""
    at_edges: bool = False


class Lifted(NamedTuple):
    """A term without guards. The guarded term exists, and equals it, wherever it exists and all the needs hold."""

    term: Expr
    needs: tuple[Need, ...] = ()


class Existence:
    """`known` is what may be taken for granted of the free symbols."""

    def __init__(self, known: Domain) -> None:
        self.known = known
        self._done: dict[Expr, Lifted] = {}

    def lift(self, node: Expr) -> Lifted:
        if not node.has(Guarded, Limit, Extremum):
            return Lifted(node)
        if node not in self._done:
            term, needs = self._lift(node)
            self._done[node] = Lifted(term, tuple(dict.fromkeys(needs)))
        return self._done[node]

    def _lift(self, node: Expr) -> tuple[Expr, Iterable[Need]]:
        if isinstance(node, Extremum):
            return self._extremum(node)
        if isinstance(node, Binder):
            return self._binder(node)
        parts = list(map(self.lift, node.args))
        terms = [part.term for part in parts]
        if isinstance(node, Guarded):
            own = Need(Relation(terms[1], node.fact.op, terms[2]), node.why, node.at_edges)
            return terms[0], [*parts[1].needs, *parts[2].needs, own, *parts[0].needs]
        if isinstance(node, When):
            branches = self._in_branch(terms[0], parts[1], True), self._in_branch(terms[0], parts[2], False)
            return node.with_args(terms), [*parts[0].needs, *branches[0], *branches[1]]
        return node.with_args(terms), [need for part in parts for need in part.needs]

    def _extremum(self, node: Extremum) -> tuple[Expr, list[Need]]:
        name, is_whole = node.variable.value, node.places == (-INFINITY, INFINITY)
        for fact in self.known.facts:
            if node.variable in (fact.lhs, fact.rhs) and (fact.op == "integer" or (is_whole and fact.op in ORDERS)):
                raise OutOfReach(
                    f"an extremum is taken over a real interval that is written with it, so {plain(fact)} would be "
                    f"ignored: give the ends, as in sup(f, {name}, a, b), or rename the variable"
                )
        others = without(self.known, name)
        body, *ends = Existence(others).lift(node.body), *map(self.lift, node.places)
        for need in (need for need in body.needs if node.variable.value in need.fact.symbols):
            raise _refusal(need, f"over the whole range of {plain(node.variable)}")
        needs = [need for part in (body, *ends) for need in part.needs]
        node = node.with_args([body.term, node.variable, *(end.term for end in ends)])
        value = self.lift(extreme_value(node, others.given(*(need.fact for need in needs))))
        return value.term, [*needs, *value.needs]

    def _in_branch(self, test: Expr, branch: Lifted, positive: bool) -> Iterator[Need]:
        """A branch needs nothing where it is not taken."""
        taken = self.known.given(relation(test, ">" if positive else "<="))
        for need in branch.needs:
            if not follows(need.fact, taken):
                gap, op = need.fact.as_gap()
                idle = ZERO if op in ("=", "integer") else ONE
                yield need._replace(fact=relation(when(test, gap, idle) if positive else when(test, idle, gap), op))

    def _binder(self, node: Binder) -> tuple[Expr, list[Need]]:
        name, places = node.variable.value, list(map(self.lift, node.places))
        node = node.with_args([node.body, node.variable, *(place.term for place in places)])
        others = without(self.known, name)
        inside = Existence(others.given(*_range(node))).lift(node.body)
        node = node.with_args([inside.term, *node.args[1:]])
        varying = [need for need in inside.needs if name in need.fact.symbols]
        needs = [need for part in (*places, inside) for need in part.needs if part is not inside or need not in varying]
        if isinstance(node, Limit):
            node, chosen = self._from_one_side(node, varying)
            return node, [*needs, *chosen, *(n for need in varying for n in _near(need, node, others))]
        if isinstance(node, Series):
            way = Limit(node.body, node.variable, node.point, value=0)
            return node, [*needs, *(n for need in varying for n in _near(need, way, others))]
        across = _at_point if isinstance(node, Derivative) else _throughout
        return node, [*needs, *(n for need in varying for n in across(need, node, others))]

    def _from_one_side(self, node: Limit, varying: list[Need]) -> tuple[Limit, list[Need]]:
        """A limit that names no side is taken from the only one that the domain and the guards leave, if so."""
        if node.side or node.point.has(Infinity):
            return node, []
        name = node.variable.value
        bounds = [f for f in self.known.facts if name in f.symbols and f.op in ORDERS and f.is_polynomial]
        others, sides = without(self.known, name), [Limit(*node.args, value=side) for side in (1, -1)]
        for facts in (bounds, [need.fact for need in varying if need.fact.op in ORDERS]):
            left = [side for side in sides if all(holds_near(fact, side, others) for fact in facts)]
            if len(left) == 1:
                return left[0], [Need(fact) for fact in bounds if facts is bounds]
        return node, []


def without(domain: Domain, name: str) -> Domain:
    """A bound variable is free of whatever the domain says of its namesake."""
    return replace(domain, facts=tuple(fact for fact in domain.facts if name not in fact.symbols))


@lru_cache(maxsize=4096)
def follows(fact: Relation, domain: Domain) -> bool:
    """Whether the fact is shown to hold on the whole domain, at little cost."""
    if fact.op == "integer":
        return _is_plainly_whole(fact.lhs, domain.integers)
    return fact in domain.facts or (fact.lhs.size + fact.rhs.size < _LARGE and holds_throughout(fact, domain) == ())


def _is_plainly_whole(expr: Expr, integers: frozenset[str]) -> bool:
    if isinstance(expr, Number):
        return expr.value.denominator == 1
    if isinstance(expr, Symbol):
        return expr.value in integers
    return Relation(expr, "=").is_polynomial and all(_is_plainly_whole(part, integers) for part in expr.args)


def holds_near(fact: Relation, approach: Limit, domain: Domain) -> bool:
    """Whether an inequality is shown to hold on the last stretch of the way to a limit."""
    gap, _ = fact.as_gap()
    sign = approach.with_args([gap / Abs(gap), *approach.args[1:]])
    domain = domain.about(gap, approach.point)
    return follows(fact, domain.given(*_way(approach))) or follows(relation(sign, "=", 1), domain)


def _way(approach: Limit) -> list[Relation]:
    """What is plain of the variable on the last stretch."""
    variable, point = approach.variable, approach.point
    if point in (INFINITY, -INFINITY):
        return [relation(variable if point is INFINITY else -variable, ">=", 1)]
    is_usable = approach.side and variable.value not in point.symbols and not point.has(Infinity)
    return [relation(variable, ">" if approach.side > 0 else "<", point)] if is_usable else []


def _range(node: Binder) -> list[Relation]:
    """What is known of the index of a sum or a product."""
    if not isinstance(node, Ranged) or isinstance(node, Integral):
        return []
    ends = zip((">=", "<="), node.places, strict=True)
    usable = (end for end in ends if not end[1].has(Infinity) and node.variable.value not in end[1].symbols)
    return [relation(node.variable, "integer"), *(relation(node.variable, op, end) for op, end in usable)]


def _refusal(need: Need, where: str) -> ZrpsymError:
    fact = plain(need.fact) if need.fact.lhs.size + need.fact.rhs.size < 40 else "this holds"
    return ZrpsymError(f"{need.why}, and it was not shown that {fact} {where}")


def _at_point(need: Need, node: Binder, known: Domain) -> list[Need]:
    """A derivative or a limit in an index is that of the closed form, between the integers too."""
    if need.fact.op == "=":
        raise _refusal(need, f"as {plain(node.variable)} varies")
    there = need.fact.substitute({node.variable.value: node.places[0]})
    return [] if there.op == "integer" else [need._replace(fact=there)]


def _near(need: Need, node: Limit, known: Domain) -> Iterator[Need]:
    """The fact has to hold on the way to the limit, and at the limit itself if the body may blow up there."""
    if need.fact.op == "integer":
        return
    gap, op = need.fact.as_gap()
    gap = Abs(gap) if op == "!=" else gap
    on_the_way = op != "=" and holds_near(relation(gap, ">" if op == "!=" else op), node, known)
    if on_the_way and not need.at_edges:
        return
    end = closed_form(node.with_args([gap, *node.args[1:]]), known.about(gap, node.point))
    if op == "=" or end is None or end.has(Infinity):
        raise _refusal(need, f"as {plain(node.variable)} -> {plain(node.point)}")
    yield need._replace(fact=relation(end, ">=" if on_the_way and op == ">=" else ">"))


def _throughout(need: Need, node: Binder, known: Domain) -> list[Need]:
    """What makes a fact hold over the whole range of a sum, a product or an integral."""
    fact, variable, (lower, upper) = need.fact, node.variable, node.places
    counts, finite = not isinstance(node, Integral), not (lower.has(Infinity) or upper.has(Infinity))
    if counts and follows(fact, known.given(*_range(node))):
        return []
    if fact.op == "integer" and counts and fact.lhs.is_made_of(Number, Symbol, Add, Neg):
        return [need._replace(fact=fact.substitute({variable.value: lower}))]
    if not counts and fact.op != "integer" and _on_interval(need, node, known):
        return []
    if finite and fact.op in ORDERS and _is_linear(fact, variable):
        at_ends = [need._replace(fact=fact.substitute({variable.value: end})) for end in (lower, upper)]
        blind = not counts and not need.at_edges  # an integral does not see its ends
        touches = [blind and follows(there.fact._replace(op="="), known) for there in at_ends]
        return [there for there, is_idle in zip(at_ends, touches, strict=True) if all(touches) or not is_idle]
    if finite and counts and fact.op in ORDERS:
        gap, op = fact.as_gap()
        holds = when(gap, 1, 0) if op == ">" else when(-gap, 0, 1)
        return [Need(relation(Product(holds, variable, lower, upper), ">"), need.why)]
    raise _refusal(need, f"over the whole range of {plain(variable)}")


def _on_interval(need: Need, node: Binder, known: Domain) -> bool:
    name, (a, b), closed = node.variable.value, node.places, "=" * need.at_edges
    if name in a.symbols | b.symbols:
        return False
    for low, high in ((a, b), (b, a)):
        ends = ((">" + closed, low), ("<" + closed, high))
        is_empty = isinstance(low, Infinity) or (isinstance(high, Neg) and high.has(Infinity))
        inside = known.given(*(relation(node.variable, op, end) for op, end in ends if not end.has(Infinity)))
        if not is_empty and not follows(need.fact, inside):
            return False
    return True


def _is_linear(fact: Relation, variable: Expr) -> bool:
    with suppress(Stuck):
        return variable.value not in derivative(fact.lhs - fact.rhs, variable.value).symbols
    return False
