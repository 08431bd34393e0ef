"""The stages by which the optimal profile and its cost are found, each as a sentence and an equation."""

from __future__ import annotations

from zrpsym.algebra.derivative import derivative
from zrpsym.process.working import Step
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, apply, integral
from zrpsym.terms.functions import sqrt
from zrpsym.terms.trees import substitute
from zrpsym.zrp.profile_equation import (
    CONSTANTS,
    ENERGY,
    WEIGHT,
    Stationary,
    curvature,
    first_integral,
    j,
    slope,
    x,
    z,
    z_l,
    z_r,
)


def _on_optimum(expr: Expr) -> Expr:
    """With the profile and its derivatives by name."""
    parts = (z, slope, curvature)
    return substitute(expr, {part.value: apply("z_star", x, order=order) for order, part in enumerate(parts)})


def _equation(lhs: Expr, rhs: Expr) -> Relation:
    return relation(lhs, "=", rhs).map(_on_optimum)


def of_profile(action: Expr, stages: Stationary) -> list[Step]:
    ends = tuple(_equation(substitute(stages.general, {x.value: end}), at) for end, at in ((ZERO, z_l), (ONE, z_r)))
    square = 1 + (j / stages.unit) ** 2
    return [
        Step(
            r"The optimal profile $z^*$ minimises the integral of the action $f(z, z')$. As $f$ does not contain $x$, "
            r"the Euler-Lagrange equation has the first integral $z' \, \partial f/\partial z' - f$, like the energy "
            r"in mechanics. Its value defines a constant $\tilde K$.",
            _equation(first_integral(action), ENERGY + stages.offset),
        ),
        Step("Solve for the square of the slope.", _equation(slope**2, stages.slope_squared)),
        Step("Differentiate, and divide by $2 z'$. A linear equation is left.", _equation(curvature, stages.curvature)),
        Step(
            "Its general solution has two constants, and each reservoir puts one condition on them.",
            _equation(z, stages.general),
            ends,
            dummies=tuple(constant.value for constant in CONSTANTS),
        ),
        Step("Solve these two linear equations, and put the constants back.", _equation(z, stages.fitted)),
        Step(
            r"Only $\tilde K$ is still open. Put this profile into the equation for the slope, at $x = 0$. That gives "
            r"a quadratic equation for $\tilde K$; complete its square.",
            _equation(((ENERGY - stages.centre) / stages.spread) ** 2, square),
        ),
        Step("Call the positive root of the right side $Q$.", _equation(WEIGHT, sqrt(square))),
        Step(
            "Of the two solutions take this one. The other has $-Q$, and its profile does not stay positive.",
            _equation(ENERGY, stages.centre + stages.spread * WEIGHT),
        ),
        Step("Put that constant into the profile.", _equation(z, stages.profile)),
    ]


def of_cost(action: Expr, tilt: Expr, cost: Expr) -> list[Step]:
    rate, pull = apply("F", j), apply("F", j, order=1)
    return [
        Step(
            "The cost of the current is the action of this profile.",
            _equation(rate, integral(_on_optimum(action), x, 0, 1)),
        ),
        Step(
            "The action is stationary, so to first order it does not feel how the profile moves with $j$. Only the $j$ "
            "that stands in the integrand counts.",
            _equation(pull, integral(_on_optimum(derivative(action, j.value)), x, 0, 1)),
        ),
        Step("The terms without $j$ integrate at once, and $1/z^*$ does by partial fractions.", _equation(pull, tilt)),
        Step(
            "Integrate by parts, starting from the typical current, where both this slope and the cost vanish.",
            _equation(rate, cost),
        ),
    ]
