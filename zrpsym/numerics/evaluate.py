"""Any expression of the notation to guaranteed digits, at one point or over a sweep."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from os import PathLike
from typing import Any, NamedTuple

from flint import fmpq

from zrpsym.errors import ZrpsymError
from zrpsym.numerics.digits import DEFAULT_DIGITS, Number, Status, Undefined, bits_for, missing
from zrpsym.numerics.inputs import as_expr, merged
from zrpsym.numerics.line import Line
from zrpsym.numerics.place import Place
from zrpsym.numerics.problem import Problem
from zrpsym.numerics.validity import Validity
from zrpsym.terms.expr import Expr
from zrpsym.theories import case_of
from zrpsym.threads import EXCLUSIVE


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

    @property
    def valid(self) -> bool | None:
        """Whether the product solution describes the real process here. None if unknown, as it is without rates."""
        return self.number.valid

    @property
    def phase(self) -> str | None:
        """What dominates `scgf` or `rate_function` here, if the expression has them."""
        return self.number.phase


class Sweep:
    """Rows that are computed as they are read. `warnings` fills up meanwhile."""

    def __init__(self, expression: str, problem: Problem, digits: int) -> None:
        self.expression, self.problem, self.digits, self._bits = expression, problem, digits, bits_for(digits)
        self.axes = list(problem.inputs.axes)
        self.warnings: list[str] = []
        self._expr = problem.read(expression)
        self._validity = Validity(problem, self._expr) if problem.u else None
        self.has_phases = bool(self._validity and self._validity.has_phases)
        self._size = problem.inputs.size()
        for _, values in islice(problem.inputs.points(self.axes, ends_only=True), 500):
            with suppress(Undefined):  # bad input is refused before the first row
                problem.checked(self._expr, problem.place(values))

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[Row]:
        rows = self._rows()
        while True:
            with EXCLUSIVE:  # but not while the caller has a row
                row = next(rows, None)
            if row is None:
                return
            yield row

    def _rows(self) -> Iterator[Row]:
        if not self.axes:
            yield Row(self.problem.inputs.texts, self._careful(self.problem.inputs.fixed))
            return
        for texts, values in self.problem.inputs.points(self.axes[:-1]):
            yield from self._along(self.axes[-1], texts, values)

    def _along(self, name: str, texts: dict[str, str], values: dict[str, Expr]) -> Iterator[Row]:
        line = self._line(name, values)
        valid = self._validity.along(name, line.place) if line and self._validity else None
        for text, x in self.problem.inputs.entries(name, values):
            number = line.quick_number(x, self.digits, self._bits) if line and isinstance(x, fmpq) else None
            if number and line and valid:
                quick = valid(x)
                is_told = not self.has_phases and (quick or (quick is False and self.warnings))
                number = number._replace(valid=quick) if is_told else self._judged(number, line.at(x))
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
        place = self.problem.place(values)
        try:
            number = self.problem.number(self._expr, place, self.digits)
        except Undefined as cause:
            number = missing(cause)
        return self._judged(number, place)

    def _judged(self, number: Number, place: Place) -> Number:
        if self._validity is None:
            return number
        valid, warning = self._validity.at(place)
        if warning and not self.warnings:
            self.warnings.append(warning)
        if number.status == "supercritical":
            valid = False
        if number.status == "undefined":
            return number._replace(valid=None if valid else valid)
        return number._replace(valid=valid, phase=self._validity.phase(place))


def sweep(
    expression: str,
    values: Mapping[str, Any] | None = None,
    *,
    case: str = "general",
    process: str | PathLike[str] | None = None,
    rates: str | None = None,
    digits: int = DEFAULT_DIGITS,
    **more: Any,
) -> Sweep:
    """The expression over a grid. A value may be "1..L", "-2..2:101", a range or a list; the last varies fastest.

    >>> [row.text for row in sweep("r_k", L=3, k="1..L", digits=3)]
    ['0.250', '0.500', '0.750']
    """
    return Sweep(expression, Problem(merged(values, more), case_of(case, process), rates), digits)


def evaluate(
    expression: str,
    values: Mapping[str, Any] | None = None,
    *,
    case: str = "general",
    process: str | PathLike[str] | None = None,
    rates: str | None = None,
    digits: int = DEFAULT_DIGITS,
    **more: Any,
) -> Any:
    """The value as an mpmath number with at least `digits` correct digits, whatever mpmath's own precision.

    Raises Supercritical or Undefined where there is no number, and gives a NumericsWarning for an estimate.

    >>> evaluate("rho_c", rates="1 + 4/n")
    mpf('0.5')
    """
    problem = Problem(merged(values, more), case_of(case, process), rates)
    if problem.inputs.axes:
        raise ZrpsymError(f"{next(iter(problem.inputs.axes))} has several values; use `sweep` for that")
    bits_for(digits)
    place = problem.place(problem.inputs.fixed)
    expr = problem.read(expression)
    number = problem.number(expr, place, digits)
    estimate = f"the value is an estimate: {number.note}" if number.status == "estimate" else None
    for message in filter(None, (estimate, problem.u and Validity(problem, expr).at(place)[1])):
        warnings.warn(str(message), NumericsWarning, stacklevel=3)
    return number.value
