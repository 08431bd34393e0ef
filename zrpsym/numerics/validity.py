"""Whether the product solution describes the real process, wherever an expression draws on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import fmpq

from zrpsym.algebra.balls import Value
from zrpsym.errors import ZrpsymError
from zrpsym.numerics import window
from zrpsym.numerics.digits import Infinite, to_fraction
from zrpsym.numerics.line import Line
from zrpsym.numerics.lowering import Draw
from zrpsym.numerics.place import Place, refusal
from zrpsym.numerics.problem import Problem
from zrpsym.numerics.rates import brief
from zrpsym.numerics.statistics import PHASE, TILT
from zrpsym.numerics.window import Margin
from zrpsym.terms.expr import INFINITY, ZERO, Expr, apply, number, symbol
from zrpsym.terms.trees import name_of, substitute, walk
from zrpsym.zrp import beyond, mft
from zrpsym.zrp.one_site import PHASES
from zrpsym.zrp.true_statistics import TRUE_STATISTICS

_MACROSCOPIC = {entry.name for entry in (*mft.MACROSCOPIC, *beyond.MACROSCOPIC)}
_UNKNOWN = Margin("", refusal("it is not known where the solution is drawn on"))


class Validity:
    """That of one expression, for a problem with hopping rates."""

    def __init__(self, problem: Problem, expr: Expr) -> None:
        self.problem, self.expr = problem, expr
        self.has_phases = any(name_of(node) in TRUE_STATISTICS for node in walk(expr))

    def at(self, place: Place) -> tuple[bool | None, str]:
        """None if it is not known. Where it is false, the text says why."""
        signs = [(margin.failure, _is_positive(margin.value, place)) for margin in self._margins(place)]
        failures = dict.fromkeys(failure for failure, is_positive in signs if is_positive is False)
        if failures:
            return False, self._warning("; ".join(failures), place)
        return all(is_positive for _, is_positive in signs) or None, ""

    def along(self, name: str, place: Place) -> Callable[[fmpq], bool | None]:
        """The same on a line, but quickly. Where this gives None, `at` may know more."""
        values = dict.fromkeys(margin.value for margin in self._margins(place))
        fixed = {_is_positive(value, place) for value in values if name not in value.symbols}
        lines = [Line(value, name, place, self.problem.ranges(place)) for value in values if name in value.symbols]

        def valid(x: fmpq) -> bool | None:
            signs = fixed.union(line.is_positive(x) for line in lines)
            return False if False in signs else None if None in signs else True

        return valid

    def _margins(self, place: Place) -> Iterator[Margin]:
        problem = self.problem
        for draw in problem.lowered(self.expr, place).draws:
            try:
                if draw.needs_window and problem.checked(symbol("z_c"), place) is not INFINITY:
                    yield from self._of_draw(draw, place)
            except ZrpsymError:  # the window may need more parameters than the expression does
                yield _UNKNOWN

    def _of_draw(self, draw: Draw, place: Place) -> Iterator[Margin]:
        problem, model = self.problem, self.problem.model
        if draw.conditioning is None:
            yield _UNKNOWN
            return
        is_profile = draw.name in _MACROSCOPIC and model.case.macroscopic
        tilts = self._tilts(draw, place, is_profile)
        for failure, value in window.of_profile() if is_profile else window.of_model(model, "z_init" in problem.known):
            yield Margin(failure, window.at_tilts(problem.lowered(value, place, *tilts).value, tilts))

    def _tilts(self, draw: Draw, place: Place, is_profile: bool = False) -> dict[str, Expr]:
        """What conditions the draw, in the variables that the model has as parameters."""
        problem, given = self.problem, dict(draw.conditioning or ())
        fields = problem.model.process.fields if not is_profile else ("j" if "j" in problem.model.parameters else "s",)
        for other in given.keys() - set(fields):
            slope = apply("G" if other == "s" else "F", symbol(other), order=1)
            of_lattice = symbol(TILT) if draw.name == "rate_function" else apply("s_star", symbol(other))
            conjugate = problem.lowered(slope if is_profile else of_lattice, place, other).value
            main = "s" if "s" in fields else fields[0]
            given = {**dict.fromkeys(fields, ZERO), main: substitute(conjugate, given)}
        problem.demand(frozenset[str]().union(*(value.symbols for value in given.values())))
        return given

    def phase(self, place: Place) -> str | None:
        """That of the true statistics, if they are drawn on at one tilt. On the border of two phases, it names both."""
        draws = {draw for draw in self.problem.lowered(self.expr, place).draws if draw.name in TRUE_STATISTICS}
        if len(draws) != 1 or (draw := draws.pop()).conditioning is None:
            return None
        if draw.needs_window:
            return PHASES[0]
        with suppress(ZrpsymError):
            balls = {name: place.accurate(tilt, 64) for name, tilt in self._tilts(draw, place).items()}
            index = self.problem.lowered(symbol(PHASE), place, *balls).value
            sides = (substitute(index, {name: _end(ball, side) for name, ball in balls.items()}) for side in (-1, 1))
            return " and ".join(PHASES[m] for m in sorted({int(place.sharp(side).p) for side in sides}))
        return None

    def _warning(self, failures: str, place: Place) -> str:
        problem, draws = self.problem, self.problem.lowered(self.expr, place).draws
        given = {name for draw in draws for _, value in draw.conditioning or () for name in value.symbols}
        known = given & {"j", *problem.model.process.fields}
        names = [*sorted(known), *(name for name in problem.inputs.axes if name not in (*known, "k", "x"))]
        where = ", ".join(f"{name} = {brief(place, problem.value(name))}" for name in names)
        if not problem.model.case.microscopic:
            return f"the optimal profile condenses {where and f'at {where} '}({failures}), so the theory does not hold"
        return (
            f"the product eigenvectors are not normalisable {where and f'at {where} '}({failures}), so -epsilon_0 "
            "need not be the true generating function there; `zrpsym condensation` gives the range of s"
        )


def _end(ball: Value, side: int) -> Expr:
    return number(to_fraction(ball) + (0 if isinstance(ball, fmpq) else side * to_fraction(ball.rad())))


def _is_positive(value: Expr, place: Place) -> bool | None:
    with suppress(ZrpsymError):
        try:
            return place.sign(value) > 0
        except Infinite as cause:
            return cause.sign > 0 if cause.subject is value else None
    return None
