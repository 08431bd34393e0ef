"""Points at which a formula is most likely to fail although plain values pass: far out, and next to its roots."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from math import floor

from flint import acb, arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.sampling import Sample, samples
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import Expr

BITS = 512
_STARTS, _NEWTON_STEPS = 3, 150
_FAR = [sign * fmpq(10) ** (side * n) for n in (3, 4, 6, 9, 12, 20, 50, 100) for side in (1, -1) for sign in (1, -1)]


def near_edges(exprs: list[Expr], turning: list[Expr], domain: Domain) -> Iterator[Sample]:
    """Points of the domain with one symbol moved, so they may have left it. The roots are those of `turning`."""
    for sample in islice(samples(exprs, domain, {}, 24), _STARTS):
        for name in sorted(sample.values):
            own = [expr for expr in turning if name in expr.symbols]
            roots = (root for expr in own if (root := _root(expr, name, sample)) is not None)
            for values in (_FAR, *map(_roundings, roots)):
                for value in values:
                    if deadline.is_spent():
                        return
                    yield sample._replace(values={**sample.values, name: value})


def _root(expr: Expr, name: str, sample: Sample) -> fmpq | None:
    """By Newton's method, which need not converge: each point is judged on its own."""

    def at(value: arb) -> arb:
        return acb(Point({**sample.values, name: value}, sample.table).value(expr)).real

    with precision(BITS):
        place, step = arb(sample.values[name]).mid(), arb(0)
        for _ in range(_NEWTON_STEPS):
            with suppress(NoValue):
                trial = (place - step).mid()
                nudge = (abs(trial) or arb(1)) * arb(2) ** (-BITS // 2)
                value = at(trial)
                place, step = trial, 2 * value * nudge / (at(trial + nudge) - value)
            step = (step / 2).mid() if step.is_finite() else arb(0)  # halved again if it left the real values
            if abs(step) <= abs(place) * 1e-60 or not 1e-300 < abs(place - step) < 1e300:
                break
        return place.fmpq()


def _roundings(root: fmpq) -> Iterator[fmpq]:
    """Decimals on either side of the root, the shortest first."""
    magnitude = floor((root.p.bit_length() - root.q.bit_length()) * 0.30103)
    for digits in range(50):
        unit = fmpq(10) ** (magnitude - digits)
        yield from (((root / unit).floor() + side) * unit for side in (0, 1, -1))
