"""Whether the product solution describes the real process, wherever an expression draws on it."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from flint import fmpq

from zrpsym.errors import ZrpsymError
from zrpsym.numerics import window
from zrpsym.numerics.digits import Infinite
from zrpsym.numerics.line import Line
from zrpsym.numerics.lowering import Draw
from zrpsym.numerics.place import Place, refusal
from zrpsym.numerics.problem import Problem
from zrpsym.numerics.rates import brief
from zrpsym.numerics.window import Margin
from zrpsym.terms.expr import INFINITY, Expr, apply, symbol
from zrpsym.terms.trees import substitute
from zrpsym.zrp import beyond, mft

_MACROSCOPIC = {entry.name for entry in (*mft.MACROSCOPIC, *beyond.MACROSCOPIC)}
_UNKNOWN = Margin("", refusal("it is not known where the solution is drawn on"))


class Validity:
    """That of one expression, for a problem with hopping rates."""

    def __init__(self, problem: Problem, expr: Expr) -> None:
        self.problem, self.expr = problem, expr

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
                if problem.checked(symbol("z_c"), place) is not INFINITY:
                    yield from self._of_draw(draw, place)
            except ZrpsymError:  # the window may need more parameters than the expression does
                yield _UNKNOWN

    def _of_draw(self, draw: Draw, place: Place) -> Iterator[Margin]:
        problem, model = self.problem, self.problem.model
        if draw.conditioning is None:
            yield _UNKNOWN
            return
        given, is_profile = dict(draw.conditioning), draw.name in _MACROSCOPIC and model.case.macroscopic
        wanted = "j" if is_profile and "j" in model.parameters else "s"
        if (other := "s" if wanted == "j" else "j") in given:
            slope = apply({"s": "G", "j": "F"}[other], symbol(other), order=1)
            conjugate = problem.lowered(slope if is_profile else apply("s_star", symbol(other)), place, other).value
            given = {wanted: substitute(conjugate, given)}
        problem.demand(frozenset[str]().union(*(value.symbols for value in given.values())))
        of_sites = window.of_process if model.case.process else window.of_lattice
        for failure, value in window.of_profile() if is_profile else of_sites("z_init" in problem.known):
            yield Margin(failure, window.at_tilts(problem.lowered(value, place, *given).value, given))

    def _warning(self, failures: str, place: Place) -> str:
        problem, known = self.problem, set[str]()
        for draw in problem.lowered(self.expr, place).draws:
            known |= {name for _, value in draw.conditioning or () for name in value.symbols} & {
                "j",
                *problem.model.process.fields,
            }
        names = [*sorted(known), *(name for name in problem.inputs.axes if name not in (*known, "k", "x"))]
        where = ", ".join(f"{name} = {brief(place, problem.value(name))}" for name in names)
        if not problem.model.case.microscopic:
            return f"the optimal profile condenses {where and f'at {where} '}({failures}), so the theory does not hold"
        return (
            f"the product eigenvectors are not normalisable {where and f'at {where} '}({failures}), so -epsilon_0 "
            "need not be the true generating function there; `zrpsym condensation` gives the range of s"
        )


def _is_positive(value: Expr, place: Place) -> bool | None:
    with suppress(ZrpsymError):
        try:
            return place.sign(value) > 0
        except Infinite as cause:
            return cause.sign > 0 if cause.subject is value else None
    return None
