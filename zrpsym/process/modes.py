"""The general solution of the recursion along a stretch of like sites."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import factorial
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.process.exact import factors, holds, normal, sign
from zrpsym.process.hops import NoClosedForm, affine, k, shortened, written
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import (
    ONE,
    ZERO,
    Applied,
    Expr,
    Number,
    Pow,
    Product,
    add,
    apply,
    mul,
    number,
    summation,
    symbol,
    when,
)
from zrpsym.terms.functions import call, sqrt
from zrpsym.terms.trees import fresh, substitute, transform

ROOT = symbol("#root")


class Stencil(NamedTuple):
    """The sum of weights[j] times the vector at k + j, and of `source`, is zero. No weight is zero."""

    weights: Mapping[int, Expr]
    source: Expr

    @property
    def varies(self) -> bool:
        return any(k.value in part.symbols for part in self.weights.values())

    def polynomial(self, root: Expr) -> Expr:
        low = min(self.weights)
        return add(w * (root ** (j - low) if j > low else ONE) for j, w in sorted(self.weights.items(), reverse=True))


class Helper(Applied):
    """A sequence that the algebra knows by its recursion. `value` is its name, an order of 0, and the sequence."""

    value: tuple[str, int, Lucas | Network]  # type: ignore[assignment]


@dataclass(frozen=True)
class Lucas:
    """U_0 = 0, U_1 = 1 and U_(n+1) = total U_n - product U_(n-1). It is real, whatever the two roots are."""

    total: Expr
    product: Expr
    domain: Domain

    def __call__(self, n: Expr) -> Expr:
        return Helper(shortened(n), value=("U_", 0, self))

    def reduced(self, name: str, n: Expr) -> Expr:
        """Through the two terms at the symbolic part of the index."""
        form = dict(affine(n) or {})
        steps, base = int(form.pop("", 0)), written(form)
        here, following = (self(base), self(base + 1)) if form else (ZERO, ONE)
        for _ in range(steps):
            here, following = following, self.total * following - self.product * here
        for _ in range(-steps):
            here, following = (self.total * here - following) / self.product, here
        return here

    @cached_property
    def discriminant(self) -> Expr:
        return normal(self.total**2 - 4 * self.product, self.domain)

    @cached_property
    def polar(self) -> tuple[Expr, Expr] | None:
        """The roots are radius e^(±φ), with cosh φ the second of these."""
        side = sign(self.total, self.domain)
        if sign(self.product, self.domain) < 1 or not side:
            return None
        radius = normal(side * sqrt(self.product), self.domain)
        cosine = normal(self.total / (2 * radius), self.domain)
        facts = relation(radius**2, "=", self.product), relation(2 * radius * cosine, "=", self.total)
        return (radius, cosine) if all(holds(fact, self.domain) for fact in facts) else None

    @cached_property
    def is_real(self) -> bool:
        """Whether the two roots are proved to be real and distinct."""
        return sign(self.polar[1] - 1 if self.polar else self.total**2 - 4 * self.product, self.domain) > 0

    @cached_property
    def form(self) -> Expr:
        """U_k = (first^k - second^k)/(first - second), written for real, complex and equal roots."""
        if self.polar:
            cosine = self.polar[1]
            real, angle = self.hyperbolic, call("acos", cosine)
            complex_ = self._scale * call("sin", k * angle) / call("sin", angle)
            return real if self.is_real else when(cosine - 1, real, when(1 - cosine, complex_, self._scale * k))
        if not self.is_real:
            raise NoClosedForm("it was not decided whether the characteristic roots are real")
        root = sqrt(self.discriminant)
        return (((self.total + root) / 2) ** k - ((self.total - root) / 2) ** k) / root

    @property
    def _scale(self) -> Expr:
        return self.polar[0] ** (k - 1) if self.polar and self.polar[0] is not ONE else ONE

    @property
    def angle(self) -> Expr:
        assert self.polar
        return call("acosh", self.polar[1])

    @property
    def hyperbolic(self) -> Expr:
        return self._scale * call("sinh", k * self.angle) / call("sinh", self.angle)

    def slope(self, n: Expr, name: str) -> Expr:
        """The derivative of U_n in a parameter, where the roots are distinct."""

        def in_total(m: Expr) -> Expr:
            return (m * (2 * self(m + 1) - self.total * self(m)) - self.total * self(m)) / self.discriminant

        rates = ((derivative(self.total, name), in_total(n)), (derivative(-self.product, name), in_total(n - 1)))
        return add(rate * slope for rate, slope in rates if rate is not ZERO)

    def series(self, order: int) -> Expr:
        """U_k as a polynomial with the same derivatives, up to that order, where the two roots meet."""
        if not self.polar:
            raise NoClosedForm("two characteristic roots meet")
        binomials = (mul(shortened(k + n) for n in range(-j, j + 1)) / factorial(2 * j + 1) for j in range(order + 1))
        return self._scale * add(c * ((2 * self.polar[1] - 2) ** j if j else ONE) for j, c in enumerate(binomials))

    def at(self, point: Mapping[str, Expr], n: Expr) -> Expr:
        """U_n with some parameters fixed, at which the roots are distinct. They may be rational there."""
        total, product = (normal(substitute(part, point), self.domain) for part in (self.total, self.product))
        parts = characteristic(Stencil({0: product, 1: -total, 2: ONE}, ZERO), self.domain)
        if len(parts) < 2:
            return Lucas(total, product, self.domain)(n)
        first, second = (normal(-constant / linear, self.domain) for (constant, linear), _ in parts)
        first_power, second_power = (ONE if root is ONE else Pow(root, n) for root in (first, second))
        return (first_power - second_power) / (first - second)

    def closed(self, name: str, n: Expr) -> Expr:
        return self.reduced(name, n) if isinstance(n, Number) else substitute(self.form, {k.value: n})


@dataclass(frozen=True)
class Network:
    """A chain whose rates vary from site to site, as resistors in series.

    The weights W_k are in detailed balance on every bond, and R_k adds up the resistances 1/(forward W) from `start`.
    """

    forward: Expr
    backward: Expr
    start: int
    end: int  # the algebra counts from L + end

    def __call__(self, name: str, n: Expr) -> Expr:
        return Helper(shortened(n), value=(name, 0, self))

    def _rates(self, site: Expr) -> tuple[Expr, Expr]:
        """Those across the bond to the right of a site."""
        there = ((self.forward, site), (self.backward, site + 1))
        forward, backward = (_indices(substitute(rate, {k.value: shortened(at)})) for rate, at in there)
        return forward, backward

    def reduced(self, name: str, n: Expr) -> Expr:
        form = dict(affine(n) or {})
        offset, base = int(form.pop("", 0)), written(form)
        first = self.end if "L" in form else 0 if form else self.start
        weight, resistance = (self("W_", base + first), self("R_", base + first)) if form else (ONE, ZERO)
        for step in range(first, offset):
            forward, backward = self._rates(base + step)
            weight, resistance = weight * forward / backward, resistance + 1 / (forward * weight)
        for step in range(first - 1, offset - 1, -1):
            forward, backward = self._rates(base + step)
            weight, resistance = weight * backward / forward, resistance - 1 / (backward * weight)
        return weight if name == "W_" else resistance

    def closed(self, name: str, n: Expr) -> Expr:
        taken = self.forward.symbols | self.backward.symbols
        m, i = (fresh(letter, taken) if letter in taken else symbol(letter) for letter in "mi")
        if name == "W_":
            forward, backward = self._rates(m - 1)
            return Product(forward / backward, m, number(self.start + 1), n)
        return summation(1 / (self._rates(i)[0] * self.closed("W_", i)), i, self.start, shortened(n - 1))


def _indices(expr: Expr) -> Expr:
    return transform(expr, lambda n: n.with_args(map(shortened, n.args)) if isinstance(n, Applied) else n)


def reduced(expr: Expr) -> Expr:
    """With each helper stepped by its recursion to as few indices as can be."""
    return transform(_indices(expr), lambda n: n.value[2].reduced(n.name, n.args[0]) if isinstance(n, Helper) else n)


def closed(expr: Expr) -> Expr:
    """With each helper in closed form."""
    return transform(_indices(expr), lambda n: n.value[2].closed(n.name, n.args[0]) if isinstance(n, Helper) else n)


def named(expr: Expr, names: Mapping[tuple[str, Lucas | Network], str]) -> Expr:
    """With each helper as the sequence that a user would write."""
    return transform(
        _indices(expr),
        lambda n: apply(names.get((n.name, n.value[2]), n.name), *n.args) if isinstance(n, Helper) else n,
    )


class Mode(NamedTuple):
    """A solution of the homogeneous recursion, written in k. `root` is None for one that is not k^degree root^k."""

    form: Expr
    root: Expr | None = None
    degree: int = 0


def particular(stencil: Stencil, domain: Domain) -> Expr:
    """A solution for a constant source: a multiple of the lowest power of k that the stencil does not annul."""
    if stencil.source is ZERO:
        return ZERO
    if stencil.varies or k.value in stencil.source.symbols:
        raise NoClosedForm("the recursion has a source, and coefficients that vary from site to site")
    for degree in range(len(stencil.weights)):
        moment = normal(add(weight * j**degree for j, weight in stencil.weights.items()), domain)
        if moment is not ZERO:
            return normal(-stencil.source / moment, domain) * (k**degree if degree else ONE)
    raise NoClosedForm("the recursion has no polynomial solution")


def characteristic(stencil: Stencil, domain: Domain) -> list[tuple[list[Expr], int]]:
    """The irreducible factors of the characteristic polynomial, as coefficients from the lowest, and their powers."""
    found = []
    for factor, power in factors(normal(stencil.polynomial(ROOT), domain)):
        coefficients = list[Expr]()
        while factor is not ZERO and (coefficients or ROOT.value in factor.symbols):
            coefficients.append(normal(substitute(factor, {ROOT.value: ZERO}) / factorial(len(coefficients)), domain))
            factor = normal(derivative(factor, ROOT.value), domain)
        found += [(coefficients, power)] if coefficients else []
    return found


def constant_modes(stencil: Stencil, start: Expr, end: Expr, domain: Domain, downward: bool) -> list[Mode]:
    """Powers are counted up from `start`, or down from `end`. An irreducible pair of roots has a mode from each."""
    modes = []
    for coefficients, power in characteristic(stencil, domain):
        if len(coefficients) == 2:
            root = normal(-coefficients[0] / coefficients[1], domain)
            base, distance = (normal(1 / root, domain), end - k) if downward else (root, k - start)
            geometric = ONE if root is ONE else Pow(base, shortened(distance))
            modes += [Mode((k**degree if degree else ONE) * geometric, root, degree) for degree in range(power)]
        elif len(coefficients) == 3 and power == 1:
            constant, linear, leading = coefficients
            lucas = Lucas(normal(-linear / leading, domain), normal(constant / leading, domain), domain)
            mirror = ONE if lucas.product is ONE else Pow(lucas.product, shortened(k - start))
            modes += [Mode(lucas(k - start)), Mode(mirror * lucas(end - k))]
        else:
            raise NoClosedForm(f"the characteristic polynomial has a factor of degree {len(coefficients) - 1}")
    return sorted(modes, key=lambda mode: mode.root is not ONE)


def network(stencil: Stencil, process_sequences: frozenset[str], domain: Domain) -> Network:
    """From the stencil of the left vector. Arbitrary rates run on to the reservoirs, as sites 0 and L + 1."""
    if stencil.weights.keys() != {-1, 0, 1} or not holds(relation(add(stencil.weights.values()), "="), domain):
        raise NoClosedForm("rates that vary from site to site are solved only for untilted hops to both neighbours")
    forward, backward = stencil.weights[1], stencil.weights[-1]
    outer = all(sign(rate, Domain(domain.facts, process_sequences)) > 0 for rate in (forward, backward))
    return Network(forward, backward, start=1 - outer, end=int(outer))


def varying_modes(chain: Network, left: bool) -> list[Mode]:
    weight = ONE if left else chain("W_", k)
    return [Mode(weight), Mode(weight * chain("R_", k))]
