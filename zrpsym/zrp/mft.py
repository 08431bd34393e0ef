"""Macroscopic fluctuation theory: from the action to the optimal profile, its cost, and the s-ensemble.

`profile_equation` solves for the profile, up to the weight Q = sqrt(1 + (j/unit)^2). Writing Q = cosh(theta) removes
the only square root, so everything is proved in theta, which j or s then fixes.
"""

from __future__ import annotations

from functools import cached_property

from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.process.working import Step
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, integral, symbol
from zrpsym.terms.functions import call, exp, sqrt
from zrpsym.terms.trees import substitute
from zrpsym.zrp import mft_working
from zrpsym.zrp.profile_equation import (
    WEIGHT,
    Stationary,
    curvature,
    first_integral,
    slope,
    stationary,
    z,
    z_0,
    z_l,
    z_r,
)
from zrpsym.zrp.profile_equation import j as j
from zrpsym.zrp.profile_equation import x as x
from zrpsym.zrp.quantities import Quantity, Source
from zrpsym.zrp.rules import s

nu, theta = symbol("nu"), symbol("#theta")
_SINH, _COSH, _SHIFT = call("sinh", theta), call("cosh", theta), symbol("#shift")

#: The cost per unit length and time: the square of the noise that the current j needs, for mobility sigma = z.
ACTION = (j + slope / 2 - nu * z) ** 2 / (2 * z)


def euler_lagrange(action: Expr) -> Expr:
    momentum = derivative(action, slope.value)
    along = derivative(momentum, z.value) * slope + derivative(momentum, slope.value) * curvature
    return derivative(action, z.value) - along


def on_profile(expr: Expr, profile: Expr) -> Expr:
    first = derivative(profile, x.value)
    return substitute(expr, {z.value: profile, slope.value: first, curvature.value: derivative(first, x.value)})


class Optimum:
    """The minimiser of an action. Each part is derived when it is first asked for, and proved before it is given."""

    def __init__(self, action: Expr, left: Expr, right: Expr, domain: Domain) -> None:
        self.action, self.left, self.right, self.domain = action, left, right, domain

    def _confirm(self, lhs: Expr, rhs: Expr, what: str) -> None:
        if holds_throughout(relation(lhs, "=", rhs), self.domain) is None:
            raise ZrpsymError(f"{what} could not be proved for this action")

    def _between_reservoirs(self, expr: Expr) -> Expr:
        ends = {z_l.value: self.left, z_r.value: self.right, z_0.value: sqrt(self.left * self.right)}
        return substitute(expr, {**ends, WEIGHT.value: _COSH})

    @cached_property
    def unit(self) -> Expr:
        """The profile with weight cosh(theta) is stationary at the current unit * sinh(theta)."""
        unit, profile = map(self._between_reservoirs, (self.stages.unit, self.stages.profile))
        residue = substitute(on_profile(euler_lagrange(self.action), profile), {j.value: unit * _SINH})
        self._confirm(residue, ZERO, "the Euler-Lagrange equation")
        for end, fugacity in ((ZERO, self.left), (ONE, self.right)):
            self._confirm(substitute(profile, {x.value: end}), fugacity, "a boundary condition")
        return unit

    @property
    def stages(self) -> Stationary:
        return stationary(self.action)

    @property
    def current(self) -> Expr:
        return self.unit * _SINH

    @property
    def profile(self) -> Expr:
        _ = self.unit  # which proves it stationary
        return self._between_reservoirs(self.stages.profile)

    def along(self, expr: Expr) -> Expr:
        return substitute(on_profile(expr, self.profile), {j.value: self.current})

    @cached_property
    def energy(self) -> Expr:
        energy = self._between_reservoirs(self.stages.centre + self.stages.spread * WEIGHT)
        at_left = substitute(self.along(first_integral(self.action) - self.stages.offset), {x.value: ZERO})
        self._confirm(at_left, energy, "the first integral")
        return energy

    @cached_property
    def _shift(self) -> Expr:
        """F'(j) - theta. The action is stationary in the profile, so only its explicit dependence on j counts."""
        pull = integral(self.along(derivative(self.action, j.value)), x, 0, 1)
        return simplified(pull - theta, self.domain.given(relation(theta, ">")))

    @cached_property
    def _area(self) -> Expr:
        """The integral of sinh from the typical current's angle, -shift, up to theta."""
        import sympy

        from zrpsym.search.bridge import from_sympy, to_sympy

        primitive = from_sympy(sympy.integrate(to_sympy(_SINH), to_sympy(theta)))
        return primitive - substitute(primitive, {theta.value: -_SHIFT})

    @cached_property
    def cost(self) -> Expr:
        """F = j s - (the integral of j ds), which vanishes at the typical current."""
        cost = self.unit * substitute((theta + _SHIFT) * _SINH - self._area, {_SHIFT.value: self._shift})
        self._confirm(integral(self.along(self.action), x, 0, 1), cost, "the integral of the action")
        return cost

    @cached_property
    def tilt(self) -> Expr:
        """F'(j), the value of s that makes this current typical."""
        rise, run = (derivative(part, theta.value) for part in (self.cost, self.current))
        self._confirm(rise, (theta + self._shift) * run, "the slope of F")
        return theta + self._shift

    def at_current(self, expr: Expr) -> Expr:
        """With theta fixed by j."""
        ratio = j / self.unit
        return _with_angle(expr, ratio, sqrt(1 + ratio**2))

    def at_tilt(self, expr: Expr) -> Expr:
        """With theta fixed by s."""
        return substitute(expr, {theta.value: s - substitute(self.tilt, {theta.value: ZERO})})

    def profile_steps(self) -> list[Step]:
        return mft_working.of_profile(self.action, self.stages)

    def cost_steps(self) -> list[Step]:
        unit, tilt = self.stages.unit, theta + _SHIFT
        shift = simplified(substitute(self._shift, {z_l.value: z_r * exp(symbol("Delta_mu"))}), self.domain)
        forms = (substitute(form, {_SHIFT.value: shift}) for form in (tilt, j * tilt - unit * self._area))
        return mft_working.of_cost(self.action, *(_with_angle(form, j / unit, WEIGHT) for form in forms))


def _with_angle(expr: Expr, sine: Expr, cosine: Expr) -> Expr:
    known = {_SINH: sine, _COSH: cosine, theta: call("asinh", sine)}

    def replaced(node: Expr) -> Expr:
        return known.get(node) or (node.with_args(map(replaced, node.args)) if theta.value in node.symbols else node)

    return replaced(expr)


def _at_given(model: Source, expr: Expr) -> Expr:
    optimum: Optimum = model.optimum()
    return optimum.at_current(expr) if "j" in model.parameters else optimum.at_tilt(expr)


def _rate_function(model: Source) -> Expr:
    optimum: Optimum = model.optimum()
    return optimum.at_current(optimum.cost)


def _generating_function(model: Source) -> Expr:
    optimum = model.optimum()
    return model.tidy(optimum.at_tilt(s * optimum.current - optimum.cost))


def _scaled_energy(model: Source) -> Expr:
    return 2 * (model.value("K_tilde") - model.value("j") * model.value("nu")) / model.value("j") ** 2


MACROSCOPIC = [
    Quantity("z_star", "optimal fugacity profile", lambda m: _at_given(m, m.optimum().profile), ("x",)),
    Quantity("Q", "weight of the cross term in z_star", lambda m: _at_given(m, _COSH)),
    Quantity("K_tilde", "first integral of the Euler-Lagrange equation", lambda m: _at_given(m, m.optimum().energy)),
    Quantity("K", "the same, scaled: K_tilde = j^2 K/2 + j nu", _scaled_energy),
    Quantity("F", "rate function of the current", _rate_function, ("j",)),
    Quantity("G", "cumulant generating function of the current", _generating_function, ("s",)),
    Quantity("j", "current that is typical at this s", lambda m: _at_given(m, m.optimum().current)),
    Quantity("s", "tilt that makes this j typical", lambda m: _at_given(m, m.optimum().tilt)),
]
