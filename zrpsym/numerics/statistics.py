"""The statistics of what a process counts: those of the product solution, and the true ones where they are known."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Literal

from zrpsym.algebra.derivative import derivative
from zrpsym.numerics import window
from zrpsym.numerics.legendre import legendre
from zrpsym.numerics.place import refusal
from zrpsym.numerics.process import is_by_lattice
from zrpsym.terms.expr import ZERO, Expr, apply, number, symbol, when
from zrpsym.terms.trees import substitute
from zrpsym.zrp.model import Model
from zrpsym.zrp.one_site import PHASES, Walk, z_c, z_init
from zrpsym.zrp.process_quantities import main_field

#: Names of our own: the index of the phase at given tilts, and the tilt at which `rate_function` is attained.
PHASE, TILT = "#phase", "#tilt"
_j = symbol("j")


@dataclass(frozen=True)
class Statistics:
    """`named` resolves the model's names. `walk` is there for one site with a constant rate."""

    model: Model
    named: Callable[[Expr], Expr]
    is_bounded: bool
    with_start: bool
    walk: Walk | None

    @property
    def fields(self) -> tuple[str, ...]:
        return self.model.process.fields

    def scgf(self) -> Expr:
        if self.walk:
            return self._from_start(self.walk.chosen(self.walk.phases(), self.with_start))
        return self._in_window(self._product(), {})

    def phase(self) -> Expr:
        return self.walk.chosen(list(map(number, range(len(PHASES)))), self.with_start) if self.walk else ZERO

    def rate_function(self) -> Expr:
        if self.walk:
            return self._from_start(self.true("cost"))
        tilts = {**dict.fromkeys(self.fields, ZERO), self._field.value: self.of_product("tilt")}
        return self._in_window(self.of_product("cost"), tilts)

    def true(self, part: Literal["tilt", "cost"]) -> Expr:
        if not self.walk:
            return self.of_product(part)
        values = self.walk.phases()
        slopes = [derivative(value, self._field.value) for value in values]
        return self._transformed(part, *(self.walk.chosen(each, self.with_start) for each in (values, slopes)))

    def of_product(self, part: Literal["tilt", "cost"]) -> Expr:
        if not self.model.case.process:
            return self.model.value("s_star") if part == "tilt" else self.named(apply("I", _j))
        return self._transformed(part, self._product(), self.named(apply("j_star", *map(symbol, self.fields))))

    @property
    def _field(self) -> Expr:
        return symbol(main_field(self.model.process) or "s")

    def _product(self) -> Expr:
        return -self.named(apply("epsilon_0", *map(symbol, self.fields)) if self.fields else symbol("epsilon_0"))

    def _transformed(self, part: Literal["tilt", "cost"], function: Expr, slope: Expr) -> Expr:
        others = dict.fromkeys(set(self.fields) - self._field.symbols, ZERO)
        return legendre(part, substitute(function, others), substitute(slope, others), self._field, _j)

    def _from_start(self, value: Expr) -> Expr:
        unfit = refusal("there is no initial state of fugacity z_init >= z_c")
        return when(z_c - z_init, value, unfit) if self.with_start else value

    def _in_window(self, value: Expr, tilts: Mapping[str, Expr]) -> Expr:
        margins = window.of_model(self.model, self.with_start, is_by_lattice(self.model))
        for failure, margin in reversed(margins) if self.is_bounded else ():
            why = (
                f"the true statistics are not known here: {failure}, so the product solution does not hold, "
                "and past it only one site with a constant rate is solved"
            )
            value = when(window.at_tilts(self.named(margin), tilts), value, refusal(why))
        return value
