"""Where the conditioned process condenses, and where its eigenvectors stop being normalisable."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from zrpsym.errors import ZrpsymError
from zrpsym.numerics import profile
from zrpsym.numerics.digits import DEFAULT_DIGITS, Number, Undefined, bits_for, infinite, missing
from zrpsym.numerics.inputs import merged
from zrpsym.numerics.place import Place, Refusal
from zrpsym.numerics.problem import Problem
from zrpsym.numerics.thresholds import Thresholds
from zrpsym.terms.expr import INFINITY, ONE, Expr, apply, symbol
from zrpsym.theories import case_of
from zrpsym.zrp.rules import L, k

_z_c, _z_init = symbol("z_c"), symbol("z_init")


@dataclass(frozen=True)
class Condensation:
    """Every site is subcritical for s_minus < s < s_plus. Each Number has `.text`, and `.value` for mpmath.

    `first_site` condenses first, at both ends of that interval. `segments` are the runs of supercritical sites
    (first, last) at the s that was given, or None without one. The right eigenvector is normalisable for s < s_right,
    and the left one, against an initial state of fugacity z_init, for s > s_left. For a process, both are normalisable
    between these two, and `first_site` condenses at s_plus, or if no site does, at s_minus.
    """

    inputs: Mapping[str, str]
    length: int
    z_c: Number
    rho_c: Number
    s_minus: Number
    s_plus: Number
    first_site: int | None
    segments: list[tuple[int, int]] | None
    s_right: Number
    s_left: Number | None
    problem: Problem = field(repr=False, compare=False)
    tilt: str = "s"  # the counting field that the bounds are on


def condensation(
    values: Mapping[str, Any] | None = None,
    *,
    rates: str,
    case: str = "general",
    process: str | PathLike[str] | None = None,
    digits: int = DEFAULT_DIGITS,
    **more: Any,
) -> Condensation:
    """The thresholds of condensation for these parameters and hopping rates, and the supercritical sites if s is given.

    >>> condensation(L=9, p=1, z_l="1/4", z_r="1/4", s=3, rates="1", case="symmetric-barrier-free").segments
    [(3, 7)]
    """
    bits_for(digits)
    problem = Problem(merged(values, more), case_of(case, process), rates)
    if not problem.model.case.microscopic:
        raise ZrpsymError(f"condensation is a property of a lattice, and the {case} case has none")
    if problem.inputs.axes:
        raise ZrpsymError(f"{next(iter(problem.inputs.axes))} has several values; sweep s_plus or s_minus with `eval`")
    if problem.model.case.process:
        return _of_process(problem, digits)
    problem.demand(frozenset(problem.model.parameters) - {"s"})
    place = problem.place(problem.inputs.fixed)
    _demand_unique(problem, place)

    def number(name: str) -> Number:
        return _number(problem, symbol(name), place, digits)

    site = number("k_c")
    return Condensation(
        inputs=problem.inputs.texts,
        length=profile.size(place, problem.value("L")),
        z_c=number("z_c"),
        rho_c=number("rho_c"),
        s_minus=number("s_minus"),
        s_plus=number("s_plus"),
        first_site=profile.size(place, problem.checked(symbol("k_c"), place)) if site.ball.is_finite() else None,
        segments=_segments(problem, place) if "s" in problem.known else None,
        s_right=_bound(problem, place, digits, +1),
        s_left=_bound(problem, place, digits, -1) if _z_init.value in problem.known else None,
        problem=problem,
    )


def _of_process(problem: Problem, digits: int) -> Condensation:
    """Either eigenvector may stop being normalisable on either side, so `s_left` and `s_right` speak of both."""
    found = Thresholds(problem, digits)
    place, vectors = found.place, ["x_", *["y_"] * (_z_init.value in problem.known)]
    lower, upper, left, right = (found.end(names, side) for names in (["z_"], vectors) for side in (-1, 1))
    if lower.status == upper.status == "undefined":
        raise Undefined(upper.note)
    return Condensation(
        inputs=problem.inputs.texts,
        length=profile.size(place, problem.model.process.length),
        z_c=_number(problem, _z_c, place, digits),
        rho_c=_number(problem, symbol("rho_c"), place, digits),
        s_minus=lower,
        s_plus=upper,
        first_site=found.first_site(upper) or found.first_site(lower),
        segments=found.segments() if found.field in problem.known else None,
        s_right=right,
        s_left=left,
        problem=problem,
        tilt=found.field,
    )


def _demand_unique(problem: Problem, place: Place) -> None:
    """Raises Undefined if the eigenvectors are not unique, or the radius is unknown."""
    for expr in (apply("z_bar_", ONE), _z_c):
        value = problem.checked(expr, place)
        if isinstance(value, Refusal):
            place.ball(value)


def _number(problem: Problem, expr: Expr, place: Place, digits: int) -> Number:
    try:
        return problem.number(expr, place, digits)
    except Undefined as cause:
        return missing(cause)


def _endless(problem: Problem, place: Place) -> bool:
    return problem.checked(_z_c, place) is INFINITY


def _bound(problem: Problem, place: Place, digits: int, side: int) -> Number:
    """The tighter of the bounds at the two end sites, since x_k and y_k are monotone in k."""
    if _endless(problem, place):
        return infinite(side)
    calls = (apply("s_x", end) if side > 0 else apply("s_y", end, _z_init) for end in (ONE, L))
    numbers = [_number(problem, call, place, digits) for call in calls]
    if any(number.status == "undefined" for number in numbers):
        return infinite(-side)  # no s is on the right side of it
    return min(numbers, key=lambda number: side * number.ball.mid())


def _segments(problem: Problem, place: Place) -> list[tuple[int, int]]:
    if _endless(problem, place):
        return []
    excess = problem.lowered(apply("z_", k) - _z_c, place, k.value).value
    return profile.segments(excess, place, profile.size(place, problem.value("L")))


def described(segments: list[tuple[int, int]]) -> str:
    return " and ".join(f"{first}..{last}" if last > first else str(first) for first, last in segments) or "none"
