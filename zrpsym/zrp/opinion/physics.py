"""A case of the chain, as the second opinion is handed it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, partial

from zrpsym.process.opinion import site
from zrpsym.process.opinion.operators import Operators
from zrpsym.syntax.operators import ONE_SITE, Operator, operators_in
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Expr, symbol
from zrpsym.verdict.opinion.arithmetic import NOUGHT, Undefined, Unsure, Value
from zrpsym.verdict.opinion.functions import value_of
from zrpsym.verdict.opinion.names import ANY_SITE, Physics, Surroundings
from zrpsym.zrp.cases import Case, find_case
from zrpsym.zrp.opinion import continuum
from zrpsym.zrp.opinion.chain import Bond, Chain, Rates
from zrpsym.zrp.opinion.quantities import ANY_CHAIN, DISORDERED, UNIFORM, Quantities
from zrpsym.zrp.rules import L, Rules, k

_POSITIVE = ("p", "q", "alpha", "beta", "gamma", "delta", "z_l", "z_r")
_WITHOUT_NUMBERS = ("Omega_x", "Omega_y", "F_1", "scgf", "rate_function")


def _of_reservoirs(function: str, left: float, right: float, place: Surroundings) -> Value:
    """A function of a product of powers of z_l and z_r."""
    numbers, powers = place.numbers, {"z_l": Fraction(left), "z_r": Fraction(right)}
    product = numbers.product(numbers.power(place.symbol(name), power) for name, power in powers.items() if power)
    return value_of(function, [product], numbers)


_RESERVOIRS = {
    "mu_l": ("log", 1, 0),
    "mu_r": ("log", 0, 1),
    "Delta_mu": ("log", 1, -1),
    "mu_bar": ("log", 0.5, 0.5),
    "z_0": ("sqrt", 1, 1),
}


class ChainPhysics(Physics):
    large = frozenset(["z_c"])

    def __init__(self, case: Case, rules: Rules) -> None:
        self.case, self.rules = case, rules
        self._names: dict[str, Callable[..., Value]] = dict(site.NAMES)
        if case.microscopic:
            table = ANY_CHAIN | (DISORDERED if case.disordered else UNIFORM)
            self._names |= {name: partial(self._of_chain, rule) for name, rule in table.items()}
        if case.macroscopic:
            self._names |= continuum.names("j" in case.parameters)
        self._names |= {
            name: partial(_of_reservoirs, *rule) for name, rule in _RESERVOIRS.items() if not case.disordered
        }
        self._names |= {name: partial(_tied, value) for name, value in case.tied.items()}
        self.derived = frozenset([*self._names, *_WITHOUT_NUMBERS]).difference(case.parameters)
        self.open = frozenset(["u", *["p_", "q_"] * case.disordered])
        self.ingredients = self.open | {*case.parameters, "z_c", ANY_SITE}
        self.facts = _standing(case)

    def value(self, name: str, arguments: Sequence[Value], place: Surroundings) -> Value:
        if name not in self._names:
            raise Unsure
        if name in ("epsilon_0", "j_star", "G", "F", "I", "s_star") and self._moves_with(name, place):
            place.numbers.doubtful = True
        return self._names[name](place, *arguments)

    def _moves_with(self, name: str, place: Surroundings) -> bool:
        """Whether a parameter is defined by the function's own variable, so that a call has two readings."""
        variable, names = "s" if name in ("epsilon_0", "j_star", "G") else "j", place.names
        defined = (
            names.definitions[other].body for other in self.ingredients - {variable} if other in names.definitions
        )
        return any(variable in names.reach(body) for body in defined)

    def _of_chain(self, rule: Callable[..., Value], place: Surroundings, *arguments: Value) -> Value:
        return rule(self._quantities(place), *arguments)

    def _quantities(self, place: Surroundings) -> Quantities:
        return place.kept("chain", lambda: Quantities(place, self._rates(place)))

    def _rates(self, place: Surroundings) -> Rates:
        length = place.symbol("L")
        if self.case.disordered:

            def bond(number: Value) -> Bond:
                return place.call("p_", NOUGHT + number), place.call("q_", NOUGHT + number + 1)

            return Rates(length, bond(0), cache(bond), bond(length), uniform=False)
        hop = self.rules.hop
        left, bulk, right = (
            (place.value(hop(kind, 1).rate), place.value(hop(kind, -1).rate)) for kind in ("left", "bulk", "right")
        )
        return Rates(length, left, lambda _: bulk, right)

    def operator(self, node: Expr, place: Surroundings) -> Value:
        name, index, upper, tilt = Operator.of(node)
        quantities, numbers = self._quantities(place), place.numbers
        sites = quantities.tilted(NOUGHT).sites
        make = place.kept("operators", lambda: Operators(sites, place))
        position = upper if name[0] in "HG" and name != "Gamma" else index
        at = numbers.whole(place.value(position)) if position else None
        if at is not None and not (name in ONE_SITE) <= at <= sites:
            raise Undefined
        if name in ONE_SITE:
            return make.of_site(name, at or numbers.whole(place.free(ANY_SITE)), upper and place.value(upper))
        if name == "N":
            return make.diagonal(lambda n: sum(n[:at]))
        if name in ("<S|", "(s|", "|S>"):
            return make.shaped(name, lambda _: 1)
        s = place.value(tilt) if tilt else NOUGHT if _is_unweighted(node, place) else place.symbol("s")
        return _weighted(name, at or 0, quantities.tilted(s), make, place)


@cache
def chain_physics(case: str, rules: Rules) -> Physics:
    return ChainPhysics(find_case(case), rules)


def _is_unweighted(node: Expr, place: Surroundings) -> bool:
    """So are h and H without an argument, and P* in a formula that has that H."""
    name, _, upper, _ = Operator.of(node)
    if "P*" not in name:
        return name == "h" or (name in ("H", "H*") and not upper)
    written = operators_in(place.names.written.lhs, place.names.written.rhs)
    return any(other.name in ("H", "H*") and not other.upper and not other.tilt for other in written)


def _weighted(name: str, bond: int, chain: Chain, make: Operators, place: Surroundings) -> Value:
    numbers, sites = place.numbers, list(map(Fraction, range(1, chain.sites + 1)))

    def of(stem: str) -> list[Value]:
        """A setting can leave y_k or x_k arbitrary."""
        if stem == "z_" and not place.hides(stem):
            return list(map(numbers.product, zip(of("x_"), of("y_"), strict=True)))
        return [place.call(stem, i) if place.hides(stem) else getattr(chain, stem[0])(i) for i in sites]

    def left() -> Callable[..., Value]:
        return make.powers(numbers.product([y, *[chain.weight] * (i < bond)]) for i, y in enumerate(of("y_")))

    match name.rstrip("*"):
        case "h":
            return make.generator(chain.across(bond, weighted=True))
        case "H" | "G":
            jumps = chain.jumps(bond)
            generator = make.generator(jumps) if name[0] == "H" else make.effective(jumps, left())
            return make.reversed_in_time(generator, make.measure(of("z_"))) if "*" in name else generator
        case "D" | "<Y|" | "<0|":
            return make.shaped(name, left())
        case "|X>":
            return make.shaped(name, make.measure(of("x_")))
        case "Gamma" | "P" | "|P*>":
            return make.shaped(name, make.measure(of("x_" if name == "Gamma" else "z_"), make.norm(of("z_"))))
    raise Unsure


def _tied(value: Expr, place: Surroundings) -> Value:
    return place.value(value)


def _standing(case: Case) -> tuple[Relation, ...]:
    positive = [name for name in case.parameters if name in _POSITIVE] + ["z", "z_c", "z_init"]
    facts = [relation(symbol(name), ">") for name in positive]
    if case.microscopic:
        counted = (L, symbol("n"), symbol(ANY_SITE))
        facts += [relation(count, "integer") for count in (*counted, k)]
        facts += [*(relation(count, ">=", 1) for count in counted), relation(symbol(ANY_SITE), "<=", L)]
    if case.macroscopic:
        facts += [relation(symbol("x"), ">="), relation(symbol("x"), "<=", 1)]
    return tuple(facts)
