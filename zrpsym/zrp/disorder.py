"""Beyond the paper: a chain on which particles leave site k at rate p_k u(n) to the right and q_k u(n) to the left.

The reservoirs are sites 0 and L+1, with the tilt on bond 0. Weights W_k in detailed balance on every bond turn the
chain into resistors 1/(p_k W_k) in series, and the bond equations then say that y_k and x_k/W_k are both linear in the
resistance R_k up to site k. The algebra is done on placeholders for W and R, and proved for the products and sums.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial

from zrpsym.algebra.derivative import derivative
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, Product, apply, summation, symbol
from zrpsym.terms.functions import exp, log
from zrpsym.terms.trees import substitute
from zrpsym.zrp import beyond, thresholds
from zrpsym.zrp.quantities import Quantity
from zrpsym.zrp.rules import L, k, s
from zrpsym.zrp.tilt_dependence import at_zero, confirm, factored, harmonics

p, q = partial(apply, "p_"), partial(apply, "q_")
#: W and R at site k, and at the right reservoir.
_W, _R, _W_END, _R_END = _PLACEHOLDERS = tuple(map(symbol, ("#W", "#R", "#W_end", "#R_end")))
_ALGEBRA = Domain(tuple(relation(name, ">") for name in _PLACEHOLDERS), frozenset(["p_", "q_"]))
_LATTICE = Domain((relation(L, "integer"), *thresholds.on_lattice()), _ALGEBRA.positive_functions)


def weight(site: Expr) -> Expr:
    """p_k W_k = q_{k+1} W_{k+1}, from W_0 = 1."""
    m = symbol("m")
    return Product(p(m - 1) / q(m), m, ONE, site)


def resistance(site: Expr) -> Expr:
    """R_{k+1} = R_k + 1/(p_k W_k), from R_0 = 0."""
    i = symbol("i")
    return summation(1 / (p(i) * weight(i)), i, 0, L if site is L + 1 else site - 1)


def _at(expr: Expr, site: Expr = k) -> Expr:
    values = (weight(site), resistance(site), weight(L + 1), resistance(L + 1))
    return substitute(expr, {name.value: value for name, value in zip(_PLACEHOLDERS, values, strict=True)})


def _line(left: Expr, right: Expr) -> Expr:
    return left + (right - left) * _R / _R_END


#: A hop out of the left reservoir carries e^s, and one into it e^-s.
_Y, _X = _line(exp(-s), ONE), _W * _line(exp(s), 1 / _W_END)


@cache
def _eigenvectors() -> tuple[Expr, Expr]:
    """y_k and x_k on placeholders, once the coefficient of u(n_k) is proved to vanish at every site."""
    y, x = partial(_at, _Y), partial(_at, _X)
    confirm(p(k) * (y(k + 1) - y(k)), q(k) * (y(k) - y(k - 1)), _LATTICE)
    confirm(p(k - 1) * x(k - 1) + q(k + 1) * x(k + 1), (p(k) + q(k)) * x(k), _LATTICE)
    return _Y, _X


def _next_to_reservoirs(vector: Expr) -> tuple[Expr, Expr]:
    """The values at sites 1 and L, one step of the recursions away from the reservoirs."""
    first = {_W.value: p(ZERO) / q(ONE), _R.value: 1 / p(ZERO)}
    last = {_W.value: _W_END * q(L + 1) / p(L), _R.value: _R_END - 1 / (q(L + 1) * _W_END)}
    return substitute(vector, first), substitute(vector, last)


@cache
def _eigenvalue() -> Expr:
    """What is left of H on the left vector: the terms that inject particles."""

    def injection(first: Expr, last: Expr) -> Expr:
        return p(ZERO) * (1 - exp(s) * first) + q(L + 1) * (1 - last)

    y = _eigenvectors()[0]
    short = factored(injection(*_next_to_reservoirs(y)), _ALGEBRA)
    confirm(injection(_at(y, ONE), _at(y, L)), _at(short), _LATTICE)
    return short


def _current() -> Expr:
    """The net flow of the effective process across bond 0."""
    y, x = (_next_to_reservoirs(vector)[0] for vector in _eigenvectors())
    return factored(p(ZERO) * exp(s) * y - q(ONE) * exp(-s) * x, _ALGEBRA)


def _flow() -> Expr:
    """Ohm's law: p_k x_k - q_{k+1} x_{k+1} is the fall of x/W for each unit of resistance."""
    return factored(-derivative(_eigenvectors()[1], _R.value) / _W, _ALGEBRA)


def _fugacity() -> Expr:
    y, x = _eigenvectors()
    return x * y


def _one_way(direction: int) -> Expr:
    parts = harmonics(-_eigenvalue(), _ALGEBRA)
    return parts.rising if direction > 0 else parts.falling


def _derived(name: str, meaning: str, derive: Callable[[], Expr], *arguments: str) -> Quantity:
    return Quantity(name, meaning, lambda _: _at(derive()), arguments)


QUANTITIES = [
    Quantity("p_", "rate from site k to the right", lambda _: p(k), reach=(1, 0)),
    Quantity("q_", "rate from site k to the left", lambda _: q(k), reach=(0, -1)),
    Quantity("alpha", "rate in from the left reservoir", lambda _: p(ZERO)),
    Quantity("beta", "rate out to the right reservoir", lambda _: p(L)),
    Quantity("gamma", "rate out to the left reservoir", lambda _: q(ONE)),
    Quantity("delta", "rate in from the right reservoir", lambda _: q(L + 1)),
    Quantity("W_", "weight in detailed balance with the left reservoir", lambda _: weight(k), reach=(1, -1)),
    Quantity("R_", "resistance from the left reservoir to site k", lambda _: resistance(k), reach=(1, -1)),
    _derived("y_", "left eigenvector", lambda: _eigenvectors()[0]),
    _derived("x_", "right eigenvector", lambda: _eigenvectors()[1]),
    _derived("z_", "fugacity of the conditioned process", _fugacity),
    _derived("b", "flow of x_k, the same across every bond", _flow),
    _derived("epsilon_0", "lowest eigenvalue of the tilted generator", _eigenvalue, "s"),
    _derived("j_star", "current of the conditioned process", _current, "s"),
    _derived("J_plus", "rate of crossings from the left reservoir to the right", lambda: _one_way(+1)),
    _derived("J_minus", "rate of crossings from the right reservoir to the left", lambda: _one_way(-1)),
    _derived("affinity", "Gallavotti-Cohen affinity", lambda: log(_one_way(+1) / _one_way(-1))),
    _derived("z_bar_", "fugacity of the unconditioned process", lambda: factored(at_zero(_fugacity(), s), _ALGEBRA)),
    _derived(
        "tau_",
        "response of the fugacity: z_k = z_bar_k - epsilon_0 tau_k",
        lambda: factored(harmonics(_fugacity(), _ALGEBRA).rising / _one_way(+1), _ALGEBRA),
    ),
    *beyond.STATISTICS,
    *thresholds.OF_A_SITE,
]
