"""From names as written to something that can be evaluated, for one pattern of degenerate parameters."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.numerics.calculus import differentiated
from zrpsym.numerics.degenerate import Tie
from zrpsym.numerics.digits import Supercritical
from zrpsym.numerics.parameters import Need
from zrpsym.numerics.place import Refusal, refusal
from zrpsym.numerics.profile import FirstSite, first_site
from zrpsym.numerics.rates import MOMENTS, Rates
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    ZERO,
    Applied,
    Binder,
    Derivative,
    Expr,
    Infinity,
    Limit,
    Number,
    Symbol,
    apply,
    limit,
    symbol,
    when,
)
from zrpsym.terms.trees import fresh, substitute, transform
from zrpsym.zrp.model import Model
from zrpsym.zrp.rules import L, k

_z_c = symbol("z_c")
_THRESHOLDS = {"s_plus": "s_up", "s_minus": "s_down"}
_DISCRETE = frozenset(["k", "L", "n", "z_init"])


class Bound(NamedTuple):
    value: Expr
    needs: tuple[Need, ...] = ()


class Binding(NamedTuple):
    """`model` has been solved with the special values of the parameters, except `approached`: those are limits."""

    model: Model
    rates: Rates | None
    approached: tuple[Tie, ...] = ()
    local: frozenset[str] = frozenset()

    def bind(self, expr: Expr) -> Bound:
        value, needs = self._unfold(expr)
        return Bound(self._with_rates(value), tuple(need.map(self._with_rates) for need in dict.fromkeys(needs)))

    def _unfold(self, node: Expr) -> Bound:
        if isinstance(node, Binder):
            return self._binder(node)
        parts = [self._unfold(argument) for argument in node.args]
        arguments, needs = [part.value for part in parts], tuple(need for part in parts for need in part.needs)
        name, order = (
            node.value if isinstance(node, Applied) else (node.value, 0) if isinstance(node, Symbol) else ("", 0)
        )
        if isinstance(node, Symbol) and (name in self.local or name not in self.model.quantities):
            return Bound(node if name in self.local else self.model.value(name))
        if name not in self.model.quantities:
            return Bound(node.with_args(arguments), needs)
        names = self.model.arguments(name)
        if len(names) != len(arguments):
            raise ZrpsymError(f"{name} takes {len(names)} argument(s), not {len(arguments)}")
        value, values = self._quantity(name), dict(zip(names, arguments, strict=True))
        for _ in range(order):
            value = differentiated(value, symbol(names[0]))
        own = (need.substitute(values) for need in self._needs(name, node))
        return Bound(substitute(self._approach(value), values), (*needs, *own))

    def _binder(self, node: Expr) -> Bound:
        variable = node.args[1]
        moving = tuple(tie for tie in self.approached if variable.value in (tie[0], *tie[1].symbols))
        still = tuple(tie for tie in self.approached if tie not in moving and not isinstance(node, Derivative))
        derived = variable.value in (*self.model.quantities, *self.model.case.tied)
        body, inner = self._replace(approached=still, local=self.local | variable.symbols)._unfold(node.args[0])
        hidden = body.symbols & set(self.model.parameters) - node.symbols
        if derived and hidden and isinstance(node, (Derivative, Limit)) and variable.value not in body.symbols:
            raise ZrpsymError(f"{variable.value} is not a free parameter in the {self.model.case.name} case")
        places = [self._unfold(place) for place in node.args[2:]]
        ends = [place.value for place in places]
        needs = (*(need for place in places for need in place.needs), *_at_ends(inner, node.label, variable, ends))
        if not isinstance(node, Derivative):
            return Bound(node.with_args([body, variable, *ends]), needs)
        slope = self._approach(differentiated(body, variable))
        return Bound(substitute(slope, {variable.value: ends[0]}), needs)

    def _approach(self, value: Expr) -> Expr:
        """The limit along one path to all the ties. It moves inside functions of the fugacity, which are continuous."""
        ties = [tie for tie in self.approached if tie[0] in value.symbols]
        if ties and value.has(Applied, FirstSite, Refusal):
            return value.with_args(map(self._approach, value.args))
        t = fresh("t", value.symbols)
        path = {name: point + pace * t for pace, (name, point) in enumerate(ties, 1)}
        return limit(substitute(value, path), t, 0, 1) if ties else value

    # Quantities

    def _quantity(self, name: str) -> Expr:
        """The value, written in the quantity's own arguments."""
        model, stem = self.model, name.rstrip("_")
        if stem in MOMENTS:
            return apply(stem, symbol("z") if name == stem else model.value("z_"))
        if name in (*_THRESHOLDS, "k_c"):
            return self._threshold(name)
        value = model.value(name)
        for fact in reversed(self._requirements(name)):
            if not fact.symbols <= _DISCRETE and fact.symbols != {"j"}:  # I(j) is infinite where j is out of reach
                value = _guarded(value, fact, refusal(f"{model.quantities[name].label} has no value at this point"))
        return value

    def _requirements(self, name: str) -> list[Relation]:
        requires = self.model.quantities[name].requires
        return requires(self.model) if requires and name not in (*_THRESHOLDS, "k_c", *MOMENTS) else []

    def _threshold(self, name: str) -> Expr:
        model, endless = self.model, self._rates().radius is INFINITY
        if endless or model.value("J_plus") is model.value("J_minus") is ZERO:
            value = {"s_plus": INFINITY, "s_minus": -INFINITY, "k_c": refusal("no site ever condenses")}[name]
        else:
            site = first_site(self._approach(model.value("lambda_")), model.rules)
            at_site = k if name == "k_c" else self._approach(model.value(_THRESHOLDS[name]))
            value = substitute(at_site, {k.value: site})
        for end in () if endless else (L, ONE):  # the unconditioned profile is monotone
            reason = f"site {plain(end)} is supercritical already at s = 0, so no interval around it is subcritical"
            value = when(_z_c - model.call("z_bar_", end), value, refusal(reason, Supercritical))
        return value

    def _needs(self, name: str, node: Expr) -> Iterator[Need]:
        label = self.model.quantities[name].label
        if name.endswith("_"):
            first, last = self.model.sites(name)
            site = "{}" if isinstance(node.args[0], Number) else _escaped(plain(node.args[0])) + " = {}"
            complaint = f"site {site} is off the lattice: {label} exists for whole k from {{}} to {{}}"
            for fact in (relation(k, "integer"), relation(k, ">=", first), relation(k, "<=", last)):
                yield Need(fact, complaint, (k, first, last))
        facts = [fact for fact in self._requirements(name) if fact.symbols <= _DISCRETE]
        if name == "u":
            facts = [relation(symbol("n"), "integer"), relation(symbol("n"), ">=")]
        elif name in (*MOMENTS, "z_of_rho"):
            facts = [relation(symbol(self.model.arguments(name)[0]), ">=")]
        elif name == "z_star":
            facts = [relation(symbol("x"), ">="), relation(symbol("x"), "<=", 1)]
        for fact in facts:
            wanted = f"a whole {plain(fact.lhs)}" if fact.op == "integer" else plain(fact)
            yield Need(fact, f"{label} needs {wanted}, but {plain(fact.lhs)} = {{}}", (fact.lhs,))

    # The hopping rates

    def _rates(self) -> Rates:
        if self.rates is None:
            raise ZrpsymError(
                "this depends on the hopping rates u(n), which are missing; give them as in --rates '1+3/n'"
            )
        return self.rates

    def _with_rates(self, expr: Expr) -> Expr:
        def rule(node: Expr) -> Expr:
            if isinstance(node, Applied):
                return self._applied(node.value[0], node.value[1], node.args[0])
            if isinstance(node, Symbol) and node.value in ("z_c", "rho_c") and self.model.quantities:
                return self._rates().radius if node is _z_c else self._rates().node("rho_c")
            return node

        return transform(expr, rule)

    def _applied(self, name: str, order: int, argument: Expr) -> Expr:
        rates = self._rates()
        if name == "Z" or (name != "u" and not order):
            return rates.function(name, argument, order)
        (variable,) = map(symbol, self.model.arguments(name))
        value = rates.u if name == "u" else self.model.value(name)
        if name == "z_of_rho":
            value, order = value / apply("variance", value), order - 1
        for _ in range(order):
            value = differentiated(value, variable)
        return substitute(self._with_rates(value), {variable.value: argument})


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _guarded(value: Expr, fact: Relation, otherwise: Expr) -> Expr:
    gap = fact.lhs - fact.rhs if fact.op[0] == ">" else fact.rhs - fact.lhs
    if fact.op == "!=":
        return when(gap**2, value, otherwise)
    return when(-gap, otherwise, value) if "=" in fact.op else when(gap, value, otherwise)


def _at_ends(needs: Iterable[Need], op: str, variable: Expr, ends: list[Expr]) -> Iterator[Need]:
    """Conditions on a bound variable are checked at the ends of its range."""
    for need in needs:
        if variable.value not in need.fact.symbols:  # its message may still show the variable
            yield need.substitute({variable.value: ends[0]})
        elif op != "limit" and (need.fact.op != "integer" or op in ("sum", "product")):
            yield from (need.substitute({variable.value: end}) for end in ends if not end.has(Infinity))
