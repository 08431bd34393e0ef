"""What the hopping rates u(n) decide: z_c, Z(z), the density and its variance, the critical density, and z(rho)."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache

from flint import acb, arb, ctx, fmpq

from zrpsym.algebra.balls import NoValue, Point, Value, precision
from zrpsym.algebra.derivative import Smooth, derivative
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.bounds import bounds, n
from zrpsym.numerics.digits import Infinite, Supercritical, Undefined
from zrpsym.numerics.partition import Partition
from zrpsym.numerics.place import Place, Rule, Unresolved
from zrpsym.numerics.rewrite import Numerical
from zrpsym.numerics.roots import crossing
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import INFINITY, ONE, Expr, Infinity, number, symbol, when
from zrpsym.terms.functions import Log, exp
from zrpsym.terms.trees import substitute

#: The highest derivative of Z that each function of the fugacity needs.
MOMENTS = {"Z": 0, "rho": 1, "variance": 2}
_RANGES = 2000  # how many ranges of n are tried to show that the rates are positive


@lru_cache(maxsize=16)
def rates_for(u: Expr) -> Rates:
    return Rates(u)


def _value(place: Place, node: Expr) -> Value:
    rates: Rates = node.value[0]
    name, order = node.value[1:]
    if name == "rho_c":
        return rates.critical_density(node)
    (argument,) = node.args
    sign = place.sign(argument)
    if sign < 0:
        raise Undefined(f"the {'fugacity' if name in MOMENTS else 'density'} {brief(place, argument)} is negative")
    if name == "z_of_rho":
        return rates.fugacity(place, argument) if sign else fmpq(0)
    if not sign:
        return rates.inside(fmpq(0), name, order)
    side = -1 if rates.partition.radius in (None, INFINITY) else place.sign(argument - rates.radius)
    if side > 0 or (side == 0 and not rates.converges_at_radius(0)):
        where = "is past" if side else "is at"
        raise Supercritical(f"the fugacity {brief(place, argument)} {where} z_c = {brief(place, rates.radius)}")
    return rates.inside(place.ball(argument), name, order) if side else rates.at_radius(name, order, node)


def _along(place: Place, node: Expr) -> Callable[[arb], arb]:
    """The function that a node applies, for arguments that are plainly subcritical."""
    rates, name, order = node.value
    if name not in MOMENTS:
        raise NoValue
    ceiling = arb.pos_inf() if rates.partition.radius in (None, INFINITY) else place.ball(rates.radius)
    return lambda z: rates.inside(z, name, order) if 0 < z < ceiling else arb.nan()


def _continued(node: Expr, argument: Value) -> Value:
    """Under a binder. A real number gets all its digits, and a ball only what shows the function to be holomorphic."""
    rates, name, order = node.value
    z, radius = acb(argument), rates.partition.radius
    is_thin = z.imag == 0 and z.real >= 0 and z.rel_accuracy_bits() > ctx.prec // 2
    with suppress(Undefined):
        if name == "z_of_rho":
            value = rates.inverse(z.real) if is_thin else rates.inverse_around(z)
        elif is_thin and (radius in (None, INFINITY) or z.real < Point({}).value(radius)):
            value = rates.inside(z.real, name, order)
        else:
            value = _moment(lambda m: rates.partition.roughly(z, m), z, name, order)
        return acb(value) if isinstance(argument, acb) else acb(value).real if z.real >= 0 else arb.nan()
    raise NoValue


RULE = Rule(_value, _along, _continued)


def brief(place: Place, expr: Expr) -> str:
    """A value for a message."""
    value = place.sharp(expr)
    if isinstance(value, fmpq) and value.q == 1 and value.height_bits() < 200:
        return str(value)
    text = place.number(expr, 8).text
    return text.rstrip("0").rstrip(".") if "." in text and "e" not in text else text


class OfRates(Numerical, Smooth):
    label = "rates"
    value: tuple[Rates, str, int]

    def slope(self, position: int) -> Expr:
        (rates, name, order), z = self.value, symbol("z")
        if name == "Z":
            return rates.node(name, *self.args, order=order + 1)
        if name == "z_of_rho":
            return 1 / rates.node("rho", self).slope(0)
        value = _moment(lambda m: rates.node("Z", z, order=m), z, name, 0)
        return substitute(derivative(value, z.value), {z.value: self.args[0]})


class Rates:
    def __init__(self, u: Expr) -> None:
        self.u, self._constants = u, Place({})
        self._demand_positive()
        self.partition = Partition(u)

    def _demand_positive(self) -> None:
        ranges: list[tuple[int, int | None]] = [(1, None)]
        for _ in range(_RANGES):
            if not ranges:
                return
            first, last = ranges.pop()
            if first == last:
                self._demand_positive_at(first)
                continue
            with precision(128 + first.bit_length()):
                found = bounds(self.u, first, last)
            if not (found and found.positive):
                middle = 2 * first if last is None else (first + last) // 2
                ranges += [(middle + 1, last), (first, middle)]
        if holds_throughout(relation(self.u, ">"), Domain((relation(n, "integer"), relation(n, ">=", 1)))) != ():
            raise ZrpsymError(f"the rates {plain(self.u)} could not be shown to be positive at every n >= 1")

    def _demand_positive_at(self, count: int) -> None:
        try:
            sign = Place({n.value: number(count)}).sign(self.u)
        except Undefined as cause:
            raise ZrpsymError(f"the rates {plain(self.u)} have no value at n = {count}: {cause}") from None
        if sign <= 0:
            found = "negative" if sign else "zero"
            raise ZrpsymError(
                f"the rates must be positive at every n >= 1, but {plain(self.u)} is {found} at n = {count}"
            )

    @property
    def is_constant(self) -> bool:
        rational = self.partition.rational
        return not self.u.symbols or bool(rational and rational.top == rational.bottom)

    @property
    def radius(self) -> Expr:
        """z_c as a constant expression, or INFINITY."""
        if self.partition.radius is None:
            raise Undefined(f"z_c is unknown: no limit of the rates {plain(self.u)} was found for large n")
        return self.partition.radius

    def node(self, name: str, *arguments: Expr, order: int = 0) -> OfRates:
        """Z, rho, variance or z_of_rho of an argument, or rho_c. Only Z may have an order of derivative."""
        return OfRates(*arguments, value=(self, name, order))

    def function(self, name: str, argument: Expr, order: int = 0) -> Expr:
        """The same, but written out inside the radius if Z is elementary, as it is for u = 1 and u = n."""
        node, rational, z = self.node(name, argument, order=order), self.partition.rational, symbol("z")
        logarithm = rational.elementary_logarithm(z) if rational else None
        if rational is None or logarithm is None:
            return node
        if name == "z_of_rho":
            return when(-argument, node, rational.elementary_fugacity(argument))
        value = exp(logarithm) if name == "Z" else logarithm
        for _ in range(order + MOMENTS[name]):
            value = derivative(value, z.value) * (ONE if name == "Z" else z)
        value = substitute(value, {z.value: argument})
        return value if self.radius is INFINITY else when(self.radius - argument, value, node)

    def converges_at_radius(self, order: int) -> bool:
        """Raabe's test, and Gauss's on the borderline, which holds unless logarithms correct the decay."""
        decay = self.partition.decay
        if decay is not None:
            side = self._constants.sign(decay - order - 1) if not decay.has(Infinity) else 0
            if side or decay.has(Infinity):
                return side > 0 or decay is INFINITY
            if not self.u.has(Log):
                return False
        raise Undefined(f"it could not be decided whether Z converges at z_c for the rates {plain(self.u)}")

    def inside(self, z: Value, name: str, order: int = 0) -> Value:
        if z == 0 and not order:
            return fmpq(name == "Z")
        try:
            return _moment(lambda m: self.partition.derivative(z, m), z, name, order)
        except Undefined:
            mean = self.partition.mean_of_peak(arb(z)) if name == "rho" else None
            if mean is None:
                raise
            return mean

    def at_radius(self, name: str, order: int, node: Expr) -> Value:
        if not self.converges_at_radius(order + MOMENTS[name]):
            raise Infinite(f"{name} is infinite at z_c", node)
        mean = self.partition.rational.mean_at_radius() if self.partition.rational and name == "rho" else None
        if mean is not None:
            return mean
        return _moment(self.partition.derivative_at_radius, self._constants.ball(self.radius), name, order)

    def critical_density(self, node: Expr) -> Value:
        if self.radius is INFINITY or (self._constants.sign(self.radius) and not self.converges_at_radius(1)):
            raise Infinite("rho_c is infinite with these rates", node)
        return self.at_radius("rho", 0, node) if self._constants.sign(self.radius) else fmpq(0)

    def fugacity(self, place: Place, density: Expr) -> Value:
        critical = self.node("rho_c")
        radius = self.partition.radius or INFINITY
        if radius is not INFINITY and (not place.sign(radius) or self.converges_at_radius(1)):
            side = self._side_of_critical(place, density)
            if side > 0:
                raise Supercritical(f"the density {brief(place, density)} is past rho_c = {brief(place, critical)}")
            if side == 0:
                return place.ball(radius)
        return self.inverse(arb(place.ball(density)))

    def inverse(self, target: arb) -> arb:
        """The inverse of rho(z), which rises with z. It is sought in the variable t, which covers the real line."""
        radius = self.partition.radius or INFINITY
        if target == 0:
            return target

        def z(t: arb) -> arb:
            return t.exp() if radius is INFINITY else self._constants.ball(radius) / (1 + (-t).exp())

        def gap(t: arb) -> arb:
            value = (self.inside(z(t), "rho") / target).log()
            if not value.is_finite():
                raise NoValue
            return value

        low, high = arb(-1), arb(-0.5)
        while not gap(low) < 0:
            low *= 2
        while not gap(high) > 0:
            if high > ctx.prec and radius is not INFINITY:
                raise NoValue
            high += 1 if high < 16 else (high / 4).floor()
        return z(crossing(gap, low, high))

    def inverse_around(self, density: acb) -> acb:
        """The same on a complex ball. Newton's map with a fixed slope contracts the disc that is returned."""

        def slope(z: acb) -> acb:
            total, first, second = (self.partition.roughly(z, m) for m in range(3))
            return (first + z * second) / total - z * (first / total) ** 2

        with precision(64):
            middle = density.real.mid().max(arb(0))
            centre = acb(self.inverse(middle))
            steepness = slope(centre)
            reach = arb(0, (2 * abs((density - middle) / steepness)).abs_upper())
            disc = centre + acb(reach, reach)
            if not abs(1 - slope(disc) / steepness) < 0.5:
                raise NoValue
        return disc

    def _side_of_critical(self, place: Place, density: Expr) -> int:
        critical = self.node("rho_c")
        try:
            return 0 if density is critical else place.sign(density - critical)
        except Unresolved:
            place.estimates["the density could not be told from rho_c"] = None
            return 0


def _moment(of_order: Callable[[int], arb], z: Value, name: str, order: int) -> arb:
    if name == "Z":
        return of_order(order)
    total = of_order(0)
    density = z * of_order(1) / total
    return density if name == "rho" else z * z * of_order(2) / total + density - density * density
