"""Any expression of the notation to guaranteed digits, at one point or over a sweep."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from flint import fmpq

from zrpsym.errors import ZrpsymError
from zrpsym.numerics.condensation import normalisability_warning
from zrpsym.numerics.digits import DEFAULT_DIGITS, Number, Status, Undefined, bits_for, missing
from zrpsym.numerics.inputs import as_expr, merged
from zrpsym.numerics.line import Line
from zrpsym.numerics.problem import Problem
from zrpsym.terms.expr import Expr


class NumericsWarning(UserWarning):
    """A value is only an estimate, or the product eigenvectors are not normalisable at the point."""


class Row(NamedTuple):
    """One point of a sweep. `inputs` are exact, as text."""

    inputs: dict[str, str]
    number: Number

    @property
    def text(self) -> str:
        return self.number.text

    @property
    def status(self) -> Status:
        return self.number.status

    @property
    def value(self) -> Any:
        """An mpmath number; NaN at a point that is supercritical or undefined."""
        return self.number.value


class Sweep:
    """Rows that are computed as they are read. `warnings` fills up meanwhile."""

    def __init__(self, expression: str, problem: Problem, digits: int) -> None:
        self.expression, self.problem, self.digits, self._bits = expression, problem, digits, bits_for(digits)
        self.axes = list(problem.inputs.axes)
        self.warnings: list[str] = []
        self._expr = problem.read(expression)
        self._size = problem.inputs.size()
        for _, values in islice(problem.inputs.points(self.axes, ends_only=True), 500):
            with suppress(Undefined):  # bad input is refused before the first row
                problem.checked(self._expr, problem.place(values))

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Row]:
        if not self.axes:
            self._watch(self.problem.inputs.fixed)
            yield Row(self.problem.inputs.texts, self._careful(self.problem.inputs.fixed))
            return
        for texts, values in self.problem.inputs.points(self.axes[:-1]):
            yield from self._along(self.axes[-1], texts, values)

    def _along(self, name: str, texts: dict[str, str], values: dict[str, Expr]) -> Iterator[Row]:
        line, watched = self._line(name, values), self._watch_line(name, values)
        for text, x in self.problem.inputs.entries(name, values):
            if not watched:
                self._watch({**values, name: as_expr(x)})
            number = line.quick_number(x, self.digits, self._bits) if line and isinstance(x, fmpq) else None
            yield Row({**texts, name: text}, number or self._careful({**values, name: as_expr(x)}))

    def _line(self, name: str, values: dict[str, Expr]) -> Line | None:
        if self.problem.varies_rates(name):
            return None
        place = self.problem.place(values)
        try:
            value, facts = self.problem.interior(self._expr, place)
        except Undefined:
            return None
        return Line(value, name, place, facts)

    def _careful(self, values: Mapping[str, Expr]) -> Number:
        try:
            return self.problem.number(self._expr, self.problem.place(values), self.digits)
        except Undefined as cause:
            return missing(cause)

    def _watch_line(self, name: str, values: dict[str, Expr]) -> bool:
        """Whether the ends of the line speak for all of it. The conditions hold on an interval of s."""
        problem = self.problem
        if problem.u is None or self.warnings:
            return True
        moved = [other for other in {*problem.model.parameters, "j", "z_init"} if name in problem.value(other).symbols]
        if problem.varies_rates(name) or (moved and (moved != [name] or name not in ("s", "j"))):
            return False
        entries = problem.inputs.entries(name, values, ends_only=not isinstance(problem.inputs.axes[name], list))
        for _, x in entries if moved else [next(entries)]:
            self._watch({**values, name: as_expr(x)})
        return True

    def _watch(self, values: Mapping[str, Expr]) -> None:
        if self.problem.u is not None and not self.warnings:
            warning = normalisability_warning(self.problem, self.problem.place(values))
            self.warnings += [warning] if warning else []


def sweep(
    expression: str,
    values: Mapping[str, Any] | None = None,
    *,
    case: str = "general",
    rates: str | None = None,
    digits: int = DEFAULT_DIGITS,
    **more: Any,
) -> Sweep:
    """The expression over a grid. A value may be "1..L", "-2..2:101", a range or a list; the last varies fastest.

    >>> [row.text for row in sweep("r_k", L=3, k="1..L", digits=3)]
    ['0.250', '0.500', '0.750']
    """
    return Sweep(expression, Problem(merged(values, more), case, rates), digits)


def evaluate(
    expression: str,
    values: Mapping[str, Any] | None = None,
    *,
    case: str = "general",
    rates: str | None = None,
    digits: int = DEFAULT_DIGITS,
    **more: Any,
) -> Any:
    """The value as an mpmath number with at least `digits` correct digits, whatever mpmath's own precision.

    Raises Supercritical or Undefined where there is no number, and gives a NumericsWarning for an estimate.

    >>> evaluate("rho_c", rates="1 + 4/n")
    mpf('0.5')
    """
    problem = Problem(merged(values, more), case, rates)
    if problem.inputs.axes:
        raise ZrpsymError(f"{next(iter(problem.inputs.axes))} has several values; use `sweep` for that")
    bits_for(digits)
    place = problem.place(problem.inputs.fixed)
    number = problem.number(problem.read(expression), place, digits)
    estimate = f"the value is an estimate: {number.note}" if number.status == "estimate" else None
    for message in filter(None, (estimate, normalisability_warning(problem, place))):
        warnings.warn(message, NumericsWarning, stacklevel=2)
    return number.value
