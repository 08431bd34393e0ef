"""Macroscopic fluctuation theory: from the action to the optimal profile, its cost, and the s-ensemble.

The first integral makes z'^2 a quadratic in z, so z is a quadratic form in two solutions of w'' = rate^2 w. The
boundaries fix two of its coefficients and the Euler-Lagrange equation the third, 2 z_0 Q. Writing Q = cosh(theta)
removes the only square root, so everything is derived in theta, which j or s then fixes.
"""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, integral, symbol
from zrpsym.terms.functions import call, sqrt
from zrpsym.terms.trees import substitute
from zrpsym.zrp.quantities import Quantity, z
from zrpsym.zrp.rules import s

if TYPE_CHECKING:
    from zrpsym.zrp.model import Model

nu, x, j, z_l, z_r = symbol("nu"), symbol("x"), symbol("j"), symbol("z_l"), symbol("z_r")
slope, curvature, theta = symbol("z'"), symbol("z''"), symbol("#theta")
_SINH, _COSH = call("sinh", theta), call("cosh", theta)

#: The cost per unit length and time: the square of the noise that the current j needs, for mobility sigma = z.
ACTION = (j + slope / 2 - nu * z) ** 2 / (2 * z)


def euler_lagrange(action: Expr) -> Expr:
    momentum = derivative(action, slope.value)
    along = derivative(momentum, z.value) * slope + derivative(momentum, slope.value) * curvature
    return derivative(action, z.value) - along


def first_integral(action: Expr) -> Expr:
    return slope * derivative(action, slope.value) - action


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

    @cached_property
    def _shape(self) -> Expr:
        """The solution of w'' = rate^2 w that rises from 0 at x = 0 to 1 at x = 1."""
        energy = symbol("#energy")
        (square,) = _solve(substitute(first_integral(self.action), {slope.value: sqrt(symbol("#"))}) - energy, "#")
        rates = _solve(8 * symbol("#") ** 2 - derivative(derivative(square, z.value), z.value), "#")
        rate = min(rates, key=lambda root: root.size)  # either sign gives the same shape
        return x if rate is ZERO else call("sinh", rate * x) / call("sinh", rate)

    def _ansatz(self, weight: Expr) -> Expr:
        rising, falling = self._shape, substitute(self._shape, {x.value: 1 - x})
        cross = 2 * sqrt(self.left * self.right) * weight * rising * falling
        return self.left * falling**2 + self.right * rising**2 + cross

    @cached_property
    def unit(self) -> Expr:
        """The profile with weight cosh(theta) is stationary at the current unit * sinh(theta)."""
        steepness = _proposed(substitute(derivative(self._shape, x.value), {x.value: ZERO}))
        scale, ratio = sqrt(self.left * self.right) * steepness, symbol("#")
        residue = on_profile(euler_lagrange(self.action), self._ansatz(_COSH))
        at_left = substitute(residue, {x.value: ZERO, j.value: ratio * scale * _SINH})
        unit = min(_solve(simplified(at_left, self.domain), ratio.value), key=lambda root: root is not ONE) * scale
        self._confirm(substitute(residue, {j.value: unit * _SINH}), ZERO, "the Euler-Lagrange equation")
        return unit

    @property
    def current(self) -> Expr:
        return self.unit * _SINH

    @property
    def profile(self) -> Expr:
        _ = self.unit  # which proves it stationary
        return self._ansatz(_COSH)

    def along(self, expr: Expr) -> Expr:
        return substitute(on_profile(expr, self.profile), {j.value: self.current})

    @cached_property
    def cost(self) -> Expr:
        total = integral(self.along(self.action), x, 0, 1)
        closed = simplified(total, self.domain.given(relation(theta, ">")))
        self._confirm(total, closed, "the integral of the action")
        return closed

    def at_current(self, expr: Expr) -> Expr:
        """With theta fixed by j."""
        ratio = j / self.unit
        known = {_SINH: ratio, _COSH: sqrt(1 + ratio**2), theta: call("asinh", ratio)}

        def replaced(node: Expr) -> Expr:
            return known.get(node) or (
                node.with_args(map(replaced, node.args)) if theta.value in node.symbols else node
            )

        return replaced(expr)

    def at_tilt(self, expr: Expr) -> Expr:
        """With theta fixed by s."""
        return substitute(expr, {theta.value: self._theta_of_tilt})

    @cached_property
    def tilt(self) -> Expr:
        """F'(j), the value of s that makes this current typical."""
        quotient = derivative(self.cost, theta.value) / derivative(self.current, theta.value)
        closed = simplified(quotient, self.domain)
        self._confirm(quotient, closed, "the slope of F")
        return closed

    @cached_property
    def _theta_of_tilt(self) -> Expr:
        (found,) = _solve(self.tilt - s, theta.value)
        self._confirm(substitute(self.tilt, {theta.value: found}), s, "the inverse of F'")
        return found


def _solve(equation: Expr, unknown: str) -> list[Expr]:
    """The roots of an equation of degree one or two, as SymPy proposes them."""
    import sympy

    from zrpsym.search.bridge import from_sympy, to_sympy

    variable = sympy.Symbol(unknown)
    numerator: Any = sympy.Poly(to_sympy(equation).as_numer_denom()[0], variable)
    return [from_sympy(root) for root in sympy.roots(numerator, multiple=True)]


def _proposed(expr: Expr) -> Expr:
    """The expression as SymPy's constructors leave it, with sinh(0) and the like gone."""
    from zrpsym.search.bridge import from_sympy, to_sympy

    return from_sympy(to_sympy(expr))


def _at_given(model: Model, expr: Expr) -> Expr:
    return model.optimum().at_current(expr) if "j" in model.parameters else model.optimum().at_tilt(expr)


def _rate_function(model: Model) -> Expr:
    return model.optimum().at_current(model.optimum().cost)


def _generating_function(model: Model) -> Expr:
    optimum = model.optimum()
    return model.tidy(optimum.at_tilt(s * optimum.current - optimum.cost))


def _energy(model: Model) -> Expr:
    """The first integral without the action's constant term, -j nu."""
    optimum = model.optimum()
    energy = substitute(optimum.along(first_integral(optimum.action)), {x.value: ZERO})
    return _at_given(model, model.tidy(energy - optimum.current * model.value("nu")))


def _scaled_energy(model: Model) -> Expr:
    return 2 * (model.value("K_tilde") - model.value("j") * model.value("nu")) / model.value("j") ** 2


MACROSCOPIC = [
    Quantity("z_star", "optimal fugacity profile", lambda m: _at_given(m, m.optimum().profile), ("x",)),
    Quantity("Q", "weight of the cross term in z_star", lambda m: _at_given(m, _COSH)),
    Quantity("K_tilde", "first integral of the Euler-Lagrange equation", _energy),
    Quantity("K", "the same, scaled: K_tilde = j^2 K/2 + j nu", _scaled_energy),
    Quantity("F", "rate function of the current", _rate_function, ("j",)),
    Quantity("G", "cumulant generating function of the current", _generating_function, ("s",)),
    Quantity("j", "current that is typical at this s", lambda m: _at_given(m, m.optimum().current)),
    Quantity("s", "tilt that makes this j typical", lambda m: _at_given(m, m.optimum().tilt)),
]
