"""Solves the Euler-Lagrange equation of an action whose first integral makes z'^2 a quadratic in z.

SymPy does the work, so everything here is a proposal, which `mft` has the kernel confirm.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.terms.expr import Expr, add, symbol
from zrpsym.terms.functions import Cosh, Sinh
from zrpsym.terms.trees import substitute

x, z, j, slope, curvature = map(symbol, ("x", "z", "j", "z'", "z''"))
z_l, z_r, z_0 = symbol("z_l"), symbol("z_r"), symbol("z_0")
ENERGY, WEIGHT, CONSTANTS = symbol("K_tilde"), symbol("Q"), (symbol("c_1"), symbol("c_2"))


class Stationary(NamedTuple):
    """Each stage of the solution between the fugacities z_l and z_r, whose geometric mean is z_0."""

    offset: Expr  # the first integral is K_tilde + offset, which leaves out the action's constant term
    slope_squared: Expr  # in z and K_tilde
    curvature: Expr  # linear in z
    general: Expr  # with two constants of integration
    fitted: Expr  # between the reservoirs, and still in K_tilde
    centre: Expr  # the first integral holds where ((K_tilde - centre)/spread)^2 = 1 + (j/unit)^2
    spread: Expr  # its sign is such that the profile rises with Q = (K_tilde - centre)/spread
    unit: Expr
    profile: Expr  # in Q


def first_integral(action: Expr) -> Expr:
    return slope * derivative(action, slope.value) - action


@cache
def stationary(action: Expr) -> Stationary:
    import sympy

    from zrpsym.search.bridge import from_sympy, to_sympy

    position, value, speed, energy, left, right = map(to_sympy, (x, z, slope, ENERGY, z_l, z_r))
    offset = -to_sympy(action).expand().as_independent(value, speed, as_Add=True)[0]
    rest, steep = (to_sympy(first_integral(action)) - offset - energy).expand().as_independent(speed, as_Add=True)
    square = (-rest * speed**2 / steep).expand()
    bend = square.diff(value) / 2

    function = sympy.Function("z")(position)
    equation = function.diff(position, 2) - bend.subs(value, function)
    general = sympy.dsolve(equation, function, "nth_linear_constant_coeff_undetermined_coefficients", False).rhs
    constants = list(map(to_sympy, CONSTANTS))
    general = general.xreplace(dict(zip(sympy.symbols("C1 C2"), constants, strict=True)))

    powers = _Exponentials(general, position)
    ends = [powers.hidden(general.subs(position, end)) - fugacity for end, fugacity in ((0, left), (1, right))]
    (values,) = sympy.linsolve(ends, constants)
    known = dict(zip(constants, values, strict=True))
    fitted, start = (powers.hidden(e).xreplace(known) for e in (general, general.diff(position).subs(position, 0)))

    # At x = 0 the first integral is a quadratic equation for the energy. Complete its square.
    current = to_sympy(j)
    gap = sympy.Poly(start**2 - square.subs(value, left), energy, current)
    second, first, constant, cost = map(gap.coeff_monomial, (energy**2, energy, 1, current**2))
    centre = sympy.factor(-first / (2 * second))
    depth = sympy.factor((centre**2 - constant / second) / (left * right))
    response = fitted.diff(energy)
    sign = 1 if powers.in_the_middle(response) > 0 else -1
    spread = sign * powers.root(depth)
    return Stationary(
        offset=from_sympy(offset),
        slope_squared=from_sympy(square),
        curvature=from_sympy(bend),
        general=from_sympy(general),
        fitted=powers.linear(fitted, [left, right, energy]),
        centre=powers.linear(centre, [left, right]),
        spread=powers.written(spread * to_sympy(z_0)),
        unit=powers.written(powers.root(-depth * second / cost) * to_sympy(z_0)),
        profile=powers.linear(fitted.subs(energy, centre), [left, right])
        + powers.written(powers.factored(response) * spread * to_sympy(z_0 * WEIGHT)),
    )


class _Exponentials:
    """Algebra on a solution as a rational function of e^(r x) and e^r, and the way back to hyperbolic sines."""

    def __init__(self, general: Any, position: Any) -> None:
        import sympy

        rates = {power.exp / position for power in general.atoms(sympy.exp)}
        rate = next((rate for rate in rates if not rate.could_extract_minus_sign()), sympy.S.Zero)
        self._sympy, self._position = sympy, position
        self._logs = dict(zip(sympy.symbols("#at_x #at_1", positive=True), (rate * position, rate), strict=True))
        self._factors: dict[Expr, str] = {}  # each is kept from SymPy under a name

    def hidden(self, expr: Any) -> Any:
        exp = self._sympy.exp
        return expr.xreplace({exp(n * log): power**n for power, log in self._logs.items() if log for n in (1, -1)})

    def in_the_middle(self, expr: Any) -> Any:
        """The value at x = 1/2, with every other symbol 1."""
        expr = expr.xreplace({power: self._sympy.exp(log) for power, log in self._logs.items()})
        return expr.xreplace({**dict.fromkeys(expr.free_symbols, 1), self._position: self._sympy.S.Half})

    def factored(self, expr: Any) -> Any:
        """A product of factors that are positive inside the interval, with two exponentials as a sinh or a cosh."""
        powers = (factor.as_base_exp() for factor in self._sympy.Mul.make_args(self._sympy.factor(expr)))
        return self._sympy.Mul(*(self._positive(base) ** exponent for base, exponent in powers))

    def _positive(self, factor: Any) -> Any:
        from zrpsym.search.bridge import from_sympy

        sympy = self._sympy
        if not factor.is_Add or len(factor.args) != 2 or not factor.free_symbols <= {self._position, *self._logs}:
            return factor
        sign = 1 if self.in_the_middle(factor) > 0 else -1
        first, second = sorted((sign * term for term in factor.args), key=self.in_the_middle, reverse=True)
        if factor.has(self._position):
            return sign * self._named(from_sympy(first) + from_sympy(second))
        function, second = (Sinh, -second) if second.could_extract_minus_sign() else (Cosh, second)
        logs = {sympy.log(power): log for power, log in self._logs.items()}
        angle = sympy.factor_terms(sympy.expand_log(sympy.log(first / second)).xreplace(logs) / 2)
        return 2 * sign * sympy.sqrt(first * second) * self._named(function(from_sympy(angle)))

    def _named(self, factor: Expr) -> Any:
        return self._sympy.Symbol(self._factors.setdefault(factor, f"#{len(self._factors)}"), positive=True)

    def root(self, square: Any) -> Any:
        powers = (factor.as_base_exp() for factor in self._sympy.Mul.make_args(self.factored(square)))
        return self._sympy.Mul(*(base ** (exponent / 2) for base, exponent in powers))

    def linear(self, expr: Any, variables: list[Any]) -> Expr:
        return add(self.written(self.factored(expr.diff(variable)) * variable) for variable in variables)

    def written(self, expr: Any) -> Expr:
        from zrpsym.search.bridge import from_sympy

        expr = expr.xreplace({power: self._sympy.exp(log) for power, log in self._logs.items()})
        return substitute(from_sympy(expr), {name: factor for factor, name in self._factors.items()})
