"""Beyond the paper: a chain on which particles leave site k at rate p_k u(n) to the right and q_k u(n) to the left.

Its process file is solved like any other. Weights W_k in detailed balance on every bond turn the chain into resistors
1/(p_k W_k) in series, and y_k and x_k/W_k are both linear in the resistance R_k up to site k. Here the other
quantities follow, by algebra on placeholders for W and R.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from zrpsym.algebra.derivative import derivative
from zrpsym.process.arrangements import Side
from zrpsym.process.eigenvectors import Vector, eigenvector
from zrpsym.process.file import example
from zrpsym.process.modes import Helper, Network, closed, reduced
from zrpsym.process.narration import helpers_of
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, apply, symbol
from zrpsym.terms.functions import exp, log
from zrpsym.terms.trees import substitute, transform
from zrpsym.zrp import beyond, thresholds
from zrpsym.zrp.quantities import Quantity
from zrpsym.zrp.rules import L, k, s
from zrpsym.zrp.tilt_dependence import at_zero, factored, harmonics

p, q = partial(apply, "p_"), partial(apply, "q_")
#: W and R at site k, and at the right reservoir.
_PLACES = [("W_", k), ("R_", k), ("W_", L + 1), ("R_", L + 1)]
_W, _R, *_ = _PLACEHOLDERS = tuple(map(symbol, ("#W", "#R", "#W_end", "#R_end")))
_ALGEBRA = Domain(tuple(relation(name, ">") for name in _PLACEHOLDERS), frozenset(["p_", "q_"]))


def _vector(side: Side) -> Vector:
    return eigenvector(example("disordered"), side)


def _at(expr: Expr) -> Expr:
    """With the products and sums for the placeholders."""
    ((_, chain),) = helpers_of(_vector("y_").generic)
    assert isinstance(chain, Network)
    values = (closed(chain(*place)) for place in _PLACES)
    return substitute(expr, {name.value: value for name, value in zip(_PLACEHOLDERS, values, strict=True)})


def _on_placeholders(expr: Expr) -> Expr:
    def rule(node: Expr) -> Expr:
        return _PLACEHOLDERS[_PLACES.index((node.name, node.args[0]))] if isinstance(node, Helper) else node

    return transform(reduced(expr), rule)


def _component(side: Side, site: Expr = k) -> Expr:
    return _on_placeholders(substitute(_vector(side).generic.formula, {k.value: site}))


def _eigenvalue() -> Expr:
    return factored(_on_placeholders(_vector("y_").generic.eigenvalue), _ALGEBRA)


def _current() -> Expr:
    """The net flow of the effective process across bond 0."""
    return factored(p(ZERO) * exp(s) * _component("y_", ONE) - q(ONE) * exp(-s) * _component("x_", ONE), _ALGEBRA)


def _flow() -> Expr:
    """Ohm's law: p_k x_k - q_{k+1} x_{k+1} is the fall of x/W for each unit of resistance."""
    return factored(-derivative(_component("x_"), _R.value) / _W, _ALGEBRA)


def _fugacity() -> Expr:
    return _component("x_") * _component("y_")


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
    Quantity("W_", "weight in detailed balance with the left reservoir", lambda _: _at(_W), reach=(1, -1)),
    Quantity("R_", "resistance from the left reservoir to site k", lambda _: _at(_R), reach=(1, -1)),
    _derived("y_", "left eigenvector", lambda: _component("y_")),
    _derived("x_", "right eigenvector", lambda: _component("x_")),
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
