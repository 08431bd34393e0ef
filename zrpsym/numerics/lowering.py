"""From a term whose names have their meaning to one that has a value at a point.

Derivatives are taken, each derived name gives way to its formula, and guards become checks on the inputs.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple, Protocol

from zrpsym.algebra.derivative import derivative
from zrpsym.numerics.calculus import differentiated
from zrpsym.numerics.degenerate import Tie
from zrpsym.numerics.parameters import Need
from zrpsym.numerics.place import Refusal, only_where, refusal
from zrpsym.numerics.rewrite import Numerical
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    POLYNOMIAL,
    ZERO,
    Applied,
    Binder,
    Derivative,
    Div,
    Expr,
    Infinity,
    Limit,
    Product,
    Ranged,
    Sum,
    When,
    limit,
    symbol,
    when,
)
from zrpsym.terms.guards import Guarded
from zrpsym.terms.trees import fresh, substitute


class Drawn(Expr):
    """A derived name, with an argument for each symbol of its formula. `value` is the name, those symbols, and it."""

    label = "drawn"
    value: tuple[str, tuple[str, ...], Expr]  # the formula may draw on other names


def drawn(name: str, arguments: Iterable[str], formula: Expr) -> Expr:
    inputs = tuple(sorted(formula.symbols.union(arguments)))
    return Drawn(*map(symbol, inputs), value=(name, inputs, formula))


class Draw(NamedTuple):
    """One use of the solution, with the tilts or the current that condition it, or None if those are not known."""

    name: str
    conditioning: tuple[tuple[str, Expr], ...] | None
    needs_window: bool = True  # it rests on the product solution

    def map(self, change: Callable[[Expr], Expr]) -> Draw:
        given = self.conditioning
        return self._replace(conditioning=given and tuple((name, change(value)) for name, value in given))


class Lowered(NamedTuple):
    value: Expr
    needs: tuple[Need, ...] = ()
    draws: tuple[Draw, ...] = ()

    def map(self, change: Callable[[Expr], Expr]) -> Lowered:
        needs = tuple(need.map(change) for need in dict.fromkeys(self.needs))
        draws = tuple(draw.map(change) for draw in dict.fromkeys(self.draws))
        return Lowered(change(self.value), needs, draws)


class Formulas(Protocol):
    parameters: tuple[str, ...]

    def draws(self, name: str, inputs: Mapping[str, Expr]) -> tuple[Draw, ...]: ...

    def require_free(self, variable: Expr, body: Expr) -> None:
        """Raises ZrpsymError if the formulas in the body would not follow the variable."""


class Lowering(NamedTuple):
    """The formulas hold at the special values of the parameters, except `approached`: those are limits."""

    formulas: Formulas
    approached: tuple[Tie, ...] = ()

    def of(self, node: Expr) -> Lowered:
        if not node.has(Drawn, Guarded, Derivative):
            return Lowered(node)
        if isinstance(node, Binder):
            return self._binder(node)
        parts = list(map(self.of, node.args))
        values, draws = [part.value for part in parts], tuple(draw for part in parts for draw in part.draws)
        if isinstance(node, When):
            parts[1:] = (_in_branch(values[0], part, part is parts[1]) for part in parts[1:])
        needs = tuple(need for part in parts for need in part.needs)
        if isinstance(node, Guarded):
            return Lowered(values[0], (_need(Relation(values[1], node.fact.op, values[2]), node.why), *needs), draws)
        if isinstance(node, Drawn):
            name, symbols, formula = node.value
            inputs = dict(zip(symbols, values, strict=True))
            formula = self.of(formula).value if formula.has(Drawn) else self._approach(formula)
            return Lowered(substitute(formula, inputs), needs, (*draws, *self.formulas.draws(name, inputs)))
        return Lowered(node.with_args(values), needs, draws)

    def _binder(self, node: Binder) -> Lowered:
        variable, is_derivative = node.variable, isinstance(node, Derivative)
        still = (tie for tie in self.approached if variable.value not in (tie[0], *tie[1].symbols))
        body, inner, within = Lowering(self.formulas, () if is_derivative else tuple(still)).of(node.body)
        self.formulas.require_free(variable, body)
        places = list(map(self.of, node.places))
        node = node.with_args([body, variable, *(place.value for place in places)])
        needs, draws = [n for p in places for n in p.needs], [draw for place in places for draw in place.draws]
        for need in dict.fromkeys(inner):
            if (at_ends := _at_ends(need, node)) is None:
                body = only_where(need.fact, body, refusal(_somewhere(need, node)))
            needs += at_ends or ()
        draws += (there for draw in within for there in self._across(draw, node))
        value: Expr = node.with_args([body, *node.args[1:]])
        if is_derivative:
            value = substitute(self._approach(differentiated(body, variable)), {variable.value: node.places[0]})
        return Lowered(value, tuple(needs), tuple(draws))

    def _approach(self, value: Expr) -> Expr:
        """The limit along one path to all the ties. It moves inside functions of the fugacity, which are continuous."""
        ties = [tie for tie in self.approached if tie[0] in value.symbols]
        if ties and value.has(Applied, Numerical, Refusal):
            return value.with_args(map(self._approach, value.args))
        t = fresh("t", value.symbols)
        path = {name: point + pace * t for pace, (name, point) in enumerate(ties, 1)}
        return limit(substitute(value, path), t, 0, 1) if ties else value

    def _across(self, draw: Draw, node: Binder) -> Iterable[Draw]:
        """The solution holds on a convex set of tilts, so the ends of a straight range speak for all of it."""
        name, given = node.variable.value, dict(draw.conditioning or ())
        stays = node.places == (node.variable,) and isinstance(node, Derivative)
        moves_model = name in self.formulas.parameters and name not in given and not stays
        is_curved = isinstance(node, Ranged) and any(_slope(value, name) is None for value in given.values())
        if moves_model or is_curved:
            return [draw._replace(conditioning=None)]
        return [draw.map(partial(_at, node, end)) for end in _ends(node)]


def _ends(node: Binder) -> tuple[Expr, ...]:
    return node.places if isinstance(node, Ranged) else node.places[:1]


def _at(node: Binder, end: Expr, value: Expr) -> Expr:
    is_limit = (isinstance(node, Limit) or end.has(Infinity)) and node.variable.value in value.symbols
    if is_limit and value is not node.variable:
        return limit(value, node.variable, end, node.value or 0)
    return substitute(value, {node.variable.value: end})


def _need(fact: Relation, why: str) -> Need:
    """`why` has a slot for the value at fault, and may have one for how that is written."""
    is_written = fact.lhs.symbols and fact.lhs.size < 12 and fact.lhs.is_made_of(*POLYNOMIAL, Div)
    written = f"{plain(fact.lhs)} = ".replace("{", "{{").replace("}", "}}") if is_written else ""
    return Need(fact, why.replace("{written}", written), (fact.lhs,))


def _somewhere(need: Need, node: Binder) -> str:
    return f"in the {node.label} over {node.variable.value}: {need.complaint.format(*['...'] * len(need.shown))}"


def _in_branch(test: Expr, branch: Lowered, positive: bool) -> Lowered:
    """A branch needs nothing where it is not taken."""

    def if_taken(need: Need) -> Need:
        gap, op = need.fact.as_gap()
        idle = ZERO if op in ("=", "integer") else ONE
        return need._replace(fact=relation(when(test, gap, idle) if positive else when(test, idle, gap), op))

    return branch._replace(needs=tuple(map(if_taken, branch.needs)))


def _slope(expr: Expr, name: str) -> Expr | None:
    """That of an expression which is plainly a straight line in the symbol."""

    def is_plain(node: Expr) -> bool:
        return name not in node.symbols or (isinstance(node, (*POLYNOMIAL, Div)) and all(map(is_plain, node.args)))

    slope = derivative(expr, name) if is_plain(expr) else None
    return None if slope is None or name in slope.symbols else slope


def _at_ends(need: Need, node: Binder) -> list[Need] | None:
    """What makes a condition hold wherever the binder looks. None if it has to be tested term by term."""
    name, (gap, op) = node.variable.value, need.fact.as_gap()
    if name not in gap.symbols:  # its message may still show the variable
        return [need.substitute({name: node.places[0]})]
    if op == "integer" and not isinstance(node, Sum | Product):  # the closed form runs on between the sites
        return []
    if isinstance(node, Derivative):
        return [need.substitute({name: node.point})]
    slope = _slope(gap, name)
    return None if slope is None or op in ("=", "!=") else list(_on_line(need, node, slope))


def _on_line(need: Need, node: Binder, slope: Expr) -> Iterator[Need]:
    name, why = node.variable.value, _somewhere(need, node).replace("{", "{{").replace("}", "}}")
    yield from (need.substitute({name: end}) for end in _ends(node) if not end.has(Infinity))
    if need.fact.op == "integer":
        terms = ONE if any(end.has(Infinity) for end in node.places) else node.places[1] - node.places[0]
        yield Need(relation(when(terms, slope, 0), "integer"), why, ())
        return
    for end in (end for end in _ends(node) if end.has(Infinity)):
        yield Need(relation(slope if end is INFINITY else -slope, ">="), why, ())
