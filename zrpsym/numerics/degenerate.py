"""The model solved afresh where rates vanish or coincide, so that the general closed forms would divide by zero."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from zrpsym.process.arrangements import Side
from zrpsym.process.eigenvectors import Vector, eigenvector
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import ZERO, Expr, number, when
from zrpsym.terms.trees import substitute
from zrpsym.zrp.model import Model
from zrpsym.zrp.quantities import Undefined
from zrpsym.zrp.rules import L, k

#: A parameter, and the special value that it has: ("q", p) or ("gamma", 0).
Tie = tuple[str, Expr]


@cache
def degenerate(model: Model, ties: tuple[Tie, ...], length: int | None) -> Model:
    """`length` is L if the lattice has no bulk site, and otherwise None."""
    return _Degenerate(model, ties, length) if ties else model


class _Degenerate(Model):
    def __init__(self, general: Model, ties: tuple[Tie, ...], length: int | None) -> None:
        self._general, self._ties, self._length = general, dict(ties), length
        super().__init__(general.specialised(self._ties).case)
        if length == 2:
            self.domain = self.domain.given(relation(L, ">=", 2))

    def sites(self, name: str) -> tuple[Expr, Expr]:
        return self._general.sites(name)

    def solution(self, side: Side) -> Vector:
        """Rates that trap particles on a long lattice may not do so on one of one or two sites."""
        lattices = [self.process, *([self.process.substitute({L.value: number(self._length)})] if self._length else [])]
        for process in lattices:
            with suppress(Undefined):
                return eigenvector(process, side)
        zeros = " = ".join(name for name, value in self._ties.items() if value is ZERO)
        raise Undefined(f"the solution is not unique: with {zeros} = 0, particles cannot leave from every site")

    def component(self, side: Side) -> Expr:
        vector = self.solution(side)
        is_one_way = any(hop.rate is ZERO for hop in self.rules.on("bulk")) or not vector.generic.stretches
        is_cut_off = is_one_way and "z_l" in self._general.parameters
        return self._with_reservoirs(side, vector.formula) if is_cut_off else vector.formula

    def _description(self) -> str:
        return "where " + " and ".join(f"{name} = {plain(value)}" for name, value in self._ties.items())

    def _with_reservoirs(self, side: Side, formula: Expr) -> Expr:
        """Where the bulk hops one way, the closed form no longer runs on into both barrier-free reservoirs."""
        general = self._general
        left, right = (general.tidy(general.call(side, site), whole_powers=False) for site in (ZERO, L + 1))
        return when(k, when(L + 1 - k, formula, substitute(right, self._ties)), substitute(left, self._ties))
