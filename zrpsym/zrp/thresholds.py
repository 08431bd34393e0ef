"""Beyond the paper: the tilts at which a site condenses, or an eigenvector stops being normalisable."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Expr, symbol, when
from zrpsym.terms.functions import Log, call, log, sqrt
from zrpsym.zrp.quantities import Quantity, Source, Undefined
from zrpsym.zrp.rules import L, k, s
from zrpsym.zrp.tilt_dependence import (
    Harmonics,
    at_zero,
    confirm,
    factored,
    harmonics,
    larger_root,
    quotient,
    unless_zero,
)

z_c, z_init, k_c = symbol("z_c"), symbol("z_init"), symbol("k_c")


def on_lattice(site: Expr = k) -> list[Relation]:
    return [relation(site, "integer"), relation(site, ">=", 1), relation(site, "<=", L)]


def _every_site(model: Source) -> Domain:
    first, last = model.sites("z_")
    return model.generic_domain.given(relation(k, ">=", first), relation(k, "<=", last))


def _in_s(model: Source, name: str) -> Harmonics:
    return harmonics(model.value(name), _every_site(model))


# Each site, as s varies


def _unconditioned(model: Source) -> Expr:
    return factored(at_zero(model.value("z_"), s), _every_site(model))


def _sojourn(model: Source) -> Expr:
    """z_k follows epsilon_0 in s, so the ratio of their curvatures is all that there is to find."""
    forward, backward, profile = model.value("J_plus"), model.value("J_minus"), _in_s(model, "z_")
    if forward is backward is ZERO:
        raise Undefined("tau_k has no value where no particle crosses the lattice")
    domain = _every_site(model)
    tau = quotient(profile.rising + profile.falling, forward + backward, domain)
    shift = unless_zero(factored(forward + backward, domain), model.value("epsilon_0") * tau, ZERO)
    confirm(model.value("z_"), model.value("z_bar_") - shift, domain)
    return tau


def _headroom(model: Source) -> Expr:
    return (z_c - model.value("z_bar_")) / model.value("tau_")


def _critical_tilt(direction: int) -> Callable[[Source], Expr]:
    """A root of -epsilon_0(s) = lambda_k, which is quadratic in e^s."""

    def derive(model: Source) -> Expr:
        along, against = (model.value(name) for name in ("J_plus", "J_minus")[::direction])
        if along is ZERO:
            return INFINITY if direction > 0 else -INFINITY
        level = along + against + model.value("lambda_")
        size = log(unless_zero(against, larger_root(along, against, level), level / along))
        return unless_zero(along, size, INFINITY) if direction > 0 else unless_zero(along, -size, -INFINITY)

    return derive


def _subcritical(model: Source, site: Expr = k) -> list[Relation]:
    """tau_k is always positive, but with site-dependent rates the kernel has to be told."""
    facts = [*on_lattice(site), relation(model.call("z_bar_", site), "<", z_c)]
    return [*facts, relation(model.call("tau_", site), ">")] if model.case.disordered else facts


def _right_bound(model: Source) -> Expr:
    x = _in_s(model, "x_")
    return unless_zero(x.rising, log((z_c - x.constant) / x.rising), INFINITY)


def _left_bound(model: Source) -> Expr:
    y = _in_s(model, "y_")
    return unless_zero(y.falling, -log((z_c / z_init - y.constant) / y.falling), -INFINITY)


def _right_bound_exists(model: Source) -> list[Relation]:
    return [*on_lattice(), relation(_in_s(model, "x_").constant, "<", z_c)]


def _left_bound_exists(model: Source) -> list[Relation]:
    return [*on_lattice(), relation(z_init, ">"), relation(z_init * _in_s(model, "y_").constant, "<", z_c)]


# The site that condenses first


def _only_rightward(model: Source) -> bool:
    return all(hop.rate is ZERO for hop in model.rules.hops if hop.direction < 0)


def _first_site(model: Source) -> Expr:
    """With hops to the right alone, all sites but the last are alike. Otherwise `_first_site_is` pins k_c down."""
    if not _only_rightward(model):
        return k_c
    gap = model.call("lambda_", ONE) - model.call("lambda_", L)
    return factored(when(factored(gap, model.generic_domain), L, 1), model.generic_domain)


def _first_site_is(model: Source) -> list[Relation]:
    """If both ends are subcritical at s = 0, lambda_k falls and then rises, so its one local minimum is the least."""
    facts = [relation(model.call("z_bar_", end), "<", z_c) for end in (ONE, L)]
    if _only_rightward(model):
        return facts
    before, here, after = (model.call("lambda_", k_c + step) for step in (-1, 0, 1))
    lowest = [relation(when(k_c - 1, before - here, 1), ">"), relation(when(L - k_c, after - here, 0), ">=")]
    return [*_subcritical(model, k_c), *facts, *lowest]


def _at_first_site(name: str) -> Callable[[Source], Expr]:
    def derive(model: Source) -> Expr:
        site, threshold = model.value("k_c"), model.value(name)
        if site is k_c or not isinstance(threshold, Log):
            return model.call(name, site)
        return log(factored(model.call(name, site).args[0], model.generic_domain))

    return derive


# The profile, as k varies over the reals


class _Peak(NamedTuple):
    """The maximum of the profile, and how far to each side of it the profile stays above z_c."""

    site: Expr
    height: Expr
    half_width: Expr
    exists: list[Relation]


def _peak(model: Source) -> _Peak:
    right, left = (model.rules.hop("bulk", direction).rate for direction in (1, -1))
    if ZERO in (right, left):
        raise Undefined("the profile has no smooth maximum where the bulk hops in one direction only")
    profile, domain = model.value("z_"), model.generic_domain
    if right is left:
        return _parabolic_peak(profile, domain)
    return _exponential_peak(profile, domain, model.value("a"), tuple(map(model.value, "ABCD")))


@lru_cache(16)
def _parabolic_peak(profile: Expr, domain: Domain) -> _Peak:
    slope = derivative(profile, k.value)
    bend = factored(-derivative(slope, k.value) / 2, domain)
    if bend is ZERO:
        raise Undefined("the profile is straight with these rates, and has no maximum")
    site = factored(at_zero(slope, k) / (2 * bend), domain)
    height = factored(at_zero(profile, k) + bend * site**2, domain)
    confirm(profile, height - bend * (k - site) ** 2, domain.given(relation(bend, "!=")))
    return _Peak(site, height, sqrt((height - z_c) / bend), [relation(bend, ">")])


@lru_cache(16)
def _exponential_peak(profile: Expr, domain: Domain, a: Expr, amplitudes: tuple[Expr, ...]) -> _Peak:
    """The modes of y_k times those of x_k. With both coefficients negative, that is a constant less a cosh."""
    if ZERO in amplitudes:
        raise Undefined("the profile is monotonic with these rates, and has no maximum")
    flat_y, steep_y, flat_x, steep_x = amplitudes
    constant = flat_y * flat_x + steep_y * steep_x * a ** (L + 1)
    rising, falling = flat_y * steep_x, steep_y * flat_x * a ** (L + 1)
    confirm(profile, constant + rising * a**k + falling / a**k, domain)
    depth = 2 * sqrt(rising * falling)
    site = log(falling / rising) / (2 * log(a))
    half_width = call("acosh", (constant - z_c) / depth) / call("abs", log(a))
    return _Peak(site, constant - depth, half_width, [relation(rising, "<"), relation(falling, "<")])


def _has_peak(model: Source) -> list[Relation]:
    return _peak(model).exists


def _has_segment(model: Source) -> list[Relation]:
    return [*_has_peak(model), relation(_peak(model).height, ">=", z_c)]


def _segment_end(side: int) -> Callable[[Source], Expr]:
    return lambda model: model.value("k_max") + (_peak(model).half_width if side > 0 else -_peak(model).half_width)


#: These need only J_plus, J_minus, tau_k and z_bar_k, so they hold for site-dependent rates too.
OF_A_SITE = [
    Quantity("lambda_", "value of -epsilon_0 at which site k becomes critical", _headroom),
    Quantity("s_up", "tilt above which site k is supercritical", _critical_tilt(+1), ("k",), requires=_subcritical),
    Quantity("s_down", "tilt below which site k is supercritical", _critical_tilt(-1), ("k",), requires=_subcritical),
]

QUANTITIES = [
    Quantity("z_bar_", "fugacity of the unconditioned process", _unconditioned),
    Quantity("tau_", "response of the fugacity: z_k = z_bar_k - epsilon_0 tau_k", _sojourn),
    *OF_A_SITE,
    Quantity("k_c", "site that condenses first, where lambda_k is least", _first_site, requires=_first_site_is),
    Quantity(
        "s_minus", "lower end of the subcritical interval of s", _at_first_site("s_down"), requires=_first_site_is
    ),
    Quantity("s_plus", "upper end of the subcritical interval of s", _at_first_site("s_up"), requires=_first_site_is),
    Quantity("k_max", "real position of the maximum of z_k", lambda m: _peak(m).site, requires=_has_peak),
    Quantity("z_max", "maximum of z_k over real k", lambda m: _peak(m).height, requires=_has_peak),
    Quantity("k_left", "real position where the supercritical segment starts", _segment_end(-1), requires=_has_segment),
    Quantity("k_right", "real position where the supercritical segment ends", _segment_end(+1), requires=_has_segment),
    Quantity("s_x", "tilt below which x_k < z_c", _right_bound, ("k",), requires=_right_bound_exists),
    Quantity("s_y", "tilt above which y_k z_init < z_c", _left_bound, ("k", "z_init"), requires=_left_bound_exists),
]
