"""What the hopping rates u(n) make of one site: its partition function Z(z), and the radius z_c of that series.

For arbitrary rates Z is a stand-in: smooth and positive below z_c, which serves a proof, but not every such function
is a partition function. For given rates it is the sum of its series, where that has a closed form.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.prove.decide import closed_form
from zrpsym.prove.existence import follows, without
from zrpsym.search.points import refute
from zrpsym.syntax.declarations import Definition
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Expr, Product, Sum, apply, limit, number, summation, symbol, when
from zrpsym.terms.guards import bare, guarded
from zrpsym.terms.trees import fresh, substitute

z, n, z_c = symbol("z"), symbol("n"), symbol("z_c")
#: The names whose values follow from the rates.
OF_RATES = ("Z", "z_c", "rho_c", "z_of_rho")
#: Rates with which to look for a counterexample.
EXAMPLES = (n, n + 1, ONE)
_RADIUS = "Z(z) needs 0 <= z < z_c"


def _converging(value: Expr, radius: Expr, at_edges: bool) -> Definition:
    facts = [] if radius is INFINITY else [relation(z, "<", radius)]
    return Definition((z.value,), guarded(value, facts, _RADIUS, at_edges))


@dataclass(frozen=True)
class Occupation:
    """`functions` and `constants` take the place of u, Z, z_c and rho_c. The default is for arbitrary rates."""

    functions: Mapping[str, Definition] = field(default_factory=lambda: {"Z": _converging(apply("Z", z), z_c, True)})
    constants: Mapping[str, Expr] = field(default_factory=dict)
    stand_ins: frozenset[str] = frozenset(OF_RATES) - {"z_c"}
    inputs: tuple[Expr, ...] = ()  # the symbols in the rates that were given
    is_free: bool = True  # whether the setting leaves the rates for us to choose

    @staticmethod
    @cache
    def example(rates: Expr) -> Occupation:
        found = occupation(frozenset(["u"]), {"u": rates}, Domain())
        functions = {**found.functions, "u": Definition((n.value,), rates)}
        return Occupation(functions, found.constants, found.stand_ins, is_free=False)

    def with_constants(self, value: Expr) -> Expr:
        return substitute(value, self.constants)


def occupation(own: frozenset[str], given: Mapping[str, Expr], domain: Domain) -> Occupation:
    """`own` are the names that the setting defines or declares, and `given` the values of u(n) and Z(z) among them."""
    inputs = tuple(symbol(name) for value in given.values() for name in sorted(value.symbols - {n.value, z.value}))
    functions, constants = dict(Occupation().functions), dict[str, Expr]()
    domain, stand_ins = without(without(domain, n.value), z.value), {*OF_RATES, *["u"] * ("Z" in given)}
    if "Z" in own:
        del functions["Z"]
    elif "u" in given and (radius := _radius(bare(given["u"]), domain)):
        constants["z_c"] = radius
        total = _partition(bare(given["u"]), radius, domain)
        functions["Z"] = _summed(total, radius, domain) if total else _converging(apply("Z", z), radius, at_edges=True)
        if total and (density := _critical_density(total, radius, domain)):
            constants["rho_c"] = density
    elif "u" in given:
        total = guarded(apply("Z", z), _positivity(bare(given["u"]), domain), "the rates u(n) must be positive")
        functions["Z"] = _converging(total, z_c, at_edges=True)
    if own == {"z_c"}:
        stand_ins.remove("z_c")
    return Occupation(functions, constants, frozenset(stand_ins), inputs, is_free=False)


def _positivity(rates: Expr, domain: Domain) -> list[Relation]:
    """That the rates are positive, at each n where a search finds that they need not be."""
    needs: list[Relation] = []
    for op in ("<=", ">=", ">="):  # first at n = 1, which is the worst for most rates
        counts = relation(n, "integer"), relation(n, ">=", 1), relation(n, op, 1)
        if found := refute(relation(rates, ">"), domain.about(rates).given(*counts, *needs), attempts=60):
            place = int(found.sample.values[n.value].p)
            needs.append(relation(substitute(rates, {n.value: number(place)}), ">"))
    return needs


def _radius(rates: Expr, domain: Domain) -> Expr | None:
    """By the ratio test it is the limit of the rates, if they are positive and have one."""
    if not follows(relation(rates, ">"), domain.given(relation(n, "integer"), relation(n, ">=", 1))):
        return None
    return closed_form(limit(rates, n, INFINITY), domain.about(rates))


def _partition(rates: Expr, radius: Expr, domain: Domain) -> Expr | None:
    """For 0 < z < z_c."""
    m = fresh("m", rates.symbols)
    series = summation(z**n / Product(substitute(rates, {n.value: m}), m, ONE, n), n, 0, INFINITY)
    inside = domain.given(relation(z, ">"), *([] if radius is INFINITY else [relation(z, "<", radius)]))
    total = closed_form(series, inside.about(series))
    return None if total is None or total.has(Sum, Product) else total


def _summed(total: Expr, radius: Expr, domain: Domain) -> Definition:
    """The closed form may divide by z, although Z(0) is 1."""
    value = (
        total
        if follows(relation(substitute(total, {z.value: ZERO}), "=", 1), domain.about(total))
        else when(z, total, 1)
    )
    return _converging(guarded(value, [relation(z, ">=")], _RADIUS), radius, at_edges=False)


def _critical_density(total: Expr, radius: Expr, domain: Domain) -> Expr | None:
    try:
        density = z * derivative(total, z.value) / total
    except Stuck:
        return None
    return closed_form(limit(density, z, radius, 0 if radius is INFINITY else -1), domain.about(total, radius))
