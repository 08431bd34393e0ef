"""The tilts at which the sites of any process reach z_c.

x_k and y_k are sums, over paths from and to the reservoirs, of positive weights times e^(count * tilt). So they and
z_k are convex in the tilt, and each bound on them holds on one interval, whose ends are found as roots.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import groupby
from typing import TypeVar

from flint import arb, fmpq

from zrpsym.algebra.balls import NoValue, Value, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import Number, Supercritical, Undefined, bits_for, infinite, missing, rounded
from zrpsym.numerics.lattice import Lattice, PastPole
from zrpsym.numerics.problem import Problem
from zrpsym.numerics.roots import crossing
from zrpsym.process.hops import RESERVOIR, k
from zrpsym.terms.expr import INFINITY, ZERO, number, symbol
from zrpsym.terms.trees import substitute
from zrpsym.zrp.process_quantities import main_field

T = TypeVar("T")
_EXTRA_BITS = (64, 256, 1024, 4096)
_DOUBLINGS = 40
_FAILURES = {
    "z_": "is supercritical",
    "x_": "has x_k >= z_c",
    "y_": "has y_k z_init >= z_c",
}


class Thresholds:
    """Along the one counting field that has no value, or else along s."""

    def __init__(self, problem: Problem, digits: int) -> None:
        self.problem, self.digits, self.process = problem, digits, problem.model.process
        unknown = [name for name in self.process.fields if name not in problem.known]
        field = unknown[0] if len(unknown) == 1 else main_field(self.process)
        if not self.process.fields:
            raise ZrpsymError("the process counts nothing, so it has no threshold; `eval z_k` gives its fugacities")
        if field is None:
            raise ZrpsymError("give a value to every counting field but one")
        if any(field in derivative(hop.tilt, field).symbols for hop in self.process.hops):
            raise ZrpsymError(f"the thresholds need tilts that are linear in {field}")
        problem.demand(frozenset(self.process.inputs) - {field})
        self.field, self.place = field, problem.place(problem.inputs.fixed)
        self._radius = problem.checked(symbol("z_c"), self.place)

    def _lattice(self, tilt: Value) -> Lattice:
        others = (name for name in self.process.inputs if name != self.field)
        values = {name: self.place.ball(self.problem.value(name)) for name in others}
        return Lattice(self.process, {**values, self.field: tilt})

    def _loads(self, names: Sequence[str], tilt: Value) -> list[Value]:
        """For each site, the greatest of these sequences, over z_c."""
        lattice, start = self._lattice(tilt), self.problem.value("z_init")
        scale = 0 if self._radius is INFINITY else 1 / self.place.ball(self._radius)
        rows = [[scale * (self.place.ball(start) if n == "y_" else 1) * v for v in lattice.profile(n)] for n in names]
        return [site[0] if len(site) == 1 else arb(site[0]).max(site[1]) for site in zip(*rows, strict=True)]

    def _refined(self, work: Callable[[], T]) -> T:
        for extra in _EXTRA_BITS:
            with precision(bits_for(self.digits) + extra), suppress(NoValue):
                return work()
        raise Undefined("it could not be resolved at any precision within reach")

    # Bounds on the tilt

    def end(self, names: Sequence[str], side: int) -> Number:
        """Of the interval round 0 in which those sequences stay below z_c at every site."""
        try:
            return self._refined(lambda: self._end(names, side))
        except Undefined as cause:
            return missing(cause)

    def _end(self, names: Sequence[str], side: int) -> Number:
        for name in names:
            if over := _reaching(self._loads([name], fmpq(0))):
                raise Supercritical(
                    f"site {self.process.label(over[0])} {_FAILURES[name]} already at {self.field} = 0, "
                    "so there is no such interval around it"
                )
        if not self._grows(names, side):
            return infinite(side)

        def excess(size: arb) -> arb:
            """Bounded, and so continuous up to a pole and past it."""
            try:
                highest = arb(0)
                for load in self._loads(names, side * size):
                    highest = highest.max(load)
            except PastPole:
                return arb(1)
            except NoValue:
                return arb.nan()
            return 1 - 2 / (1 + highest)

        far = next((size for size in (arb(2) ** n for n in range(_DOUBLINGS)) if excess(size) > 0), None)
        if far is None:
            raise NoValue
        ball = side * crossing(excess, arb(0), far)
        if (text := rounded(ball, self.digits)) is None:
            raise NoValue
        is_pole = not abs(excess(abs(ball).upper())) < 0.5
        return Number(text, ball, note="a pole, past which there is no product solution" * is_pole)

    def _grows(self, names: Sequence[str], side: int) -> bool:
        """Whether a path or a cycle counts more than nothing that way. Bellman and Ford's method finds the most."""
        lattice, steps = self._lattice(fmpq(0)), []
        for jump in lattice.jumps:
            count = derivative(jump.hop.tilt, self.field)
            at = self.place.moved({k.value: number(jump.at)}) if k.value in count.symbols else self.place
            steps.append(
                (*jump[:2], fmpq(0) if count is ZERO else side * at.ball(substitute(count, self.problem.derived)))
            )
        outward = _most([(b, a, count) for a, b, count in steps if a], lattice.size)
        inward = _most([(a, b, count) for a, b, count in steps if b], lattice.size)
        if outward is None or inward is None:
            return True
        counts = {"x_": inward, "y_": outward, "z_": {site: most + outward[site] for site, most in inward.items()}}
        return self._radius is not INFINITY and any(most > 0 for name in names for most in counts[name].values())

    # Sites

    def first_site(self, end: Number) -> int | None:
        """Where z_k is highest at that end of the interval; of several alike, the first."""
        if not end.ball.is_finite() or end.note:
            return None
        with precision(bits_for(self.digits) + _EXTRA_BITS[2]):
            loads = [arb(load) for load in self._loads(["z_"], end.ball.mid())]
            highest = max(load.lower() for load in loads)
            return next(site for site, load in enumerate(loads, 1) if not load < highest)

    def segments(self) -> list[tuple[int, int]]:
        """The runs of supercritical sites, at the tilt that was given."""
        sites = self._refined(lambda: _reaching(self._loads(["z_"], self.place.ball(self.problem.value(self.field)))))
        runs = ([site for _, site in run] for _, run in groupby(enumerate(sites), lambda pair: pair[1] - pair[0]))
        return [(run[0], run[-1]) for run in runs]

    def shading(self, tilts: Sequence[float]) -> list[list[int]]:
        """For a figure, at each tilt and site: 0 if it is subcritical, 1 if not, and 2 past a pole."""
        rows = []
        with precision(128):
            size = self._lattice(fmpq(0)).size
            for tilt in tilts:
                try:
                    rows.append([int(not load < 1) for load in self._loads(["z_"], arb(tilt))])
                except (PastPole, NoValue):
                    rows.append([2] * size)
        return rows


def _reaching(loads: list[Value]) -> list[int]:
    if not all(load < 1 or load >= 1 for load in loads):
        raise NoValue
    return [site for site, load in enumerate(loads, 1) if load >= 1]


def _most(steps: list[tuple[int, int, Value]], size: int) -> dict[int, Value] | None:
    """The greatest count on a path from the reservoir to each site that has one. None if a cycle makes it endless."""
    best = {RESERVOIR: fmpq(0)}
    for _ in range(size + 1):
        before = dict(best)
        for here, there, count in (*steps, *reversed(steps)):
            if here in best and (there not in best or best[here] + count > best[there]):
                best[there] = best[here] + count
        if all(before.get(site) is most for site, most in best.items()):
            return best
    return None
