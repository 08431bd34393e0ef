"""Beyond the paper: the statistics of the current on a finite lattice. Condensation is in `thresholds`."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from zrpsym.prove.decide import simplified
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ZERO, Expr, limit, number, symbol, when
from zrpsym.terms.functions import log
from zrpsym.terms.trees import substitute
from zrpsym.zrp import thresholds, true_statistics
from zrpsym.zrp.mft import j
from zrpsym.zrp.quantities import Quantity, Source, Undefined
from zrpsym.zrp.rules import L, s
from zrpsym.zrp.tilt_dependence import Harmonics, confirm, factored, harmonics, larger_root, unless_zero

n = symbol("n")
_FORWARD, _BACKWARD = symbol("#forward"), symbol("#backward")


def _generating_function(model: Source) -> Harmonics:
    """-epsilon_0 in powers of e^s. It vanishes at s = 0, so the constant adds nothing to the other two."""
    return harmonics(-model.value("epsilon_0"), model.generic_domain)


def _currents(model: Source) -> tuple[Expr, Expr]:
    return model.value("J_plus"), model.value("J_minus")


def _affinity(model: Source) -> Expr:
    forward, backward = _currents(model)
    if ZERO in (forward, backward):
        raise Undefined("affinity is infinite where particles cross the lattice in one direction only")
    ratio = log(forward / backward)
    return unless_zero(backward, unless_zero(forward, ratio, -INFINITY), unless_zero(forward, INFINITY, ratio))


def _cumulant(model: Source) -> Expr:
    """At s = 0, the n-th derivative of e^(m s) is m^n."""
    forward, backward = _currents(model)
    return forward + (ZERO if backward is ZERO else number(-1) ** n * backward)


class _Transform(NamedTuple):
    tilt: Expr
    cost: Expr


@cache
def _legendre(forward: Expr, backward: Expr) -> _Transform:
    """Solve forward w - backward / w = j for w = e^s. Each one-way current is a placeholder, or else 0."""
    if forward is backward is ZERO:
        return _Transform(when(j, INFINITY, when(-j, -INFINITY, 0)), when(j**2, INFINITY, 0))
    if forward is ZERO:
        tilt, cost = (substitute(part, {"j": -j, _FORWARD.value: backward}) for part in _legendre(_FORWARD, ZERO))
        return _Transform(when(-j, -tilt.args[1], INFINITY), cost)
    domain = Domain((relation(forward, ">"), relation(j if backward is ZERO else backward, ">")))
    w = j / forward if backward is ZERO else larger_root(forward, -backward, j)
    confirm(forward * w - backward / w, j, domain)
    generating = factored(2 * forward * w - j - forward - backward, domain)
    confirm(forward * (w - 1) + backward * (1 / w - 1), generating, domain)
    tilt, cost = log(w), j * log(w) - generating
    if backward is ZERO:  # no current flows against the hops, and none at all costs the rate of crossings
        return _Transform(when(j, tilt, -INFINITY), when(j, cost, when(-j, INFINITY, forward)))
    return _Transform(tilt, cost)


def _transformed(part: str) -> Callable[[Source], Expr]:
    def derive(model: Source) -> Expr:
        forward, backward = _currents(model)

        def given(first: Expr) -> Expr:
            usual, one_way = (getattr(_legendre(first, second), part) for second in (_BACKWARD, ZERO))
            return unless_zero(backward, usual, one_way)

        value = unless_zero(forward, given(_FORWARD), given(ZERO))
        return substitute(value, {_FORWARD.value: forward, _BACKWARD.value: backward})

    return derive


def _attainable(model: Source) -> list[Relation]:
    """The currents at which the rate function is finite."""
    return [relation(j, op) for current, op in zip(_currents(model), ("<=", ">="), strict=True) if current is ZERO]


def _typical_somewhere(model: Source) -> list[Relation]:
    return [fact._replace(op=fact.op[0]) for fact in _attainable(model)]


def _finite_size_correction(model: Source) -> Expr:
    """To first order, a change in epsilon_0 changes its Legendre transform by as much, at the same tilt."""
    half, field, optimum = number(Fraction(1, 2)), model.value("nu"), model.optimum()
    lattice = model.other_case("symmetric-barrier-free" if field is ZERO else "barrier-free")
    fugacities = {name: model.value(name) for name in ("z_l", "z_r")}
    scaled = L * substitute(lattice.value("epsilon_0"), {"p": half + field / L, "q": half, **fugacities})
    first_order = limit(L * (scaled + model.value("G")), L, INFINITY)
    closed = simplified(first_order, model.generic_domain)
    confirm(first_order, closed, model.generic_domain)
    return substitute(closed, {s.value: optimum.at_current(optimum.tilt)})


#: These need only J_plus and J_minus, so they hold for site-dependent rates too.
STATISTICS = [
    Quantity(
        "cumulant",
        "n-th cumulant of the integrated current, per unit time",
        _cumulant,
        ("n",),
        requires=lambda m: [relation(n, "integer"), relation(n, ">=", 1)],
    ),
    Quantity(
        "s_star", "tilt that makes the current j typical", _transformed("tilt"), ("j",), requires=_typical_somewhere
    ),
    Quantity(
        "I", "rate function of the current on a finite lattice", _transformed("cost"), ("j",), requires=_attainable
    ),
]

QUANTITIES = [
    Quantity(
        "J_plus", "rate of crossings from the left reservoir to the right", lambda m: _generating_function(m).rising
    ),
    Quantity(
        "J_minus", "rate of crossings from the right reservoir to the left", lambda m: _generating_function(m).falling
    ),
    Quantity("affinity", "Gallavotti-Cohen affinity, log(J_plus/J_minus)", _affinity),
    *STATISTICS,
    *thresholds.QUANTITIES,
    true_statistics.scgf(("s",)),
    true_statistics.RATE_FUNCTION,
]

MACROSCOPIC = [
    Quantity("F_1", "coefficient of 1/L in L I(j/L), for q = 1/2 and p - q = nu/L", _finite_size_correction, ("j",)),
]
