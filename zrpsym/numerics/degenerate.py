"""The model solved afresh where rates vanish or coincide, so that the general closed forms would divide by zero."""

from __future__ import annotations

from functools import cache

from zrpsym.algebra.derivative import derivative
from zrpsym.errors import ZrpsymError
from zrpsym.search.recurrence import Mode, Solution, replace_sequence
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import ONE, ZERO, Expr, symbol, when
from zrpsym.terms.trees import substitute
from zrpsym.zrp.eigenvectors import Side, balance
from zrpsym.zrp.model import Model
from zrpsym.zrp.quantities import Undefined
from zrpsym.zrp.rules import L, k
from zrpsym.zrp.tilt_dependence import factored

#: A parameter, and the special value that it has: ("q", p) or ("gamma", 0).
Tie = tuple[str, Expr]
_FIRST, _LAST = symbol("#first"), symbol("#last")


@cache
def degenerate(model: Model, ties: tuple[Tie, ...], length: int | None) -> Model:
    """`length` is L if the lattice has no bulk site, and otherwise None."""
    return _Degenerate(model, ties, length) if ties else model


class _Degenerate(Model):
    def __init__(self, general: Model, ties: tuple[Tie, ...], length: int | None) -> None:
        self._general, self._ties, self._length = general, dict(ties), length
        self._solved = general.specialised(self._ties)
        super().__init__(self._solved.case)
        if length == 2:
            self.domain = self.domain.given(relation(L, ">=", 2))

    def sites(self, name: str) -> tuple[Expr, Expr]:
        return self._general.sites(name)

    def solution(self, side: Side) -> Solution:
        """Rates that trap particles on a long lattice may not do so on one of one or two sites."""
        try:
            solution: Solution | None = self._solved.solution(side)
        except ZrpsymError:
            solution = self._without_bulk(side) if self._length else None
        if solution is None:
            zeros = " = ".join(name for name, value in self._ties.items() if value is ZERO)
            raise Undefined(f"the solution is not unique: with {zeros} = 0, particles cannot leave from every site")
        if "z_l" in self._general.parameters and any(mode.root is None for mode in solution.modes):
            return solution._replace(formula=self._with_reservoirs(side, solution.formula))
        return solution

    def _description(self) -> str:
        return "where " + " and ".join(f"{name} = {plain(value)}" for name, value in self._ties.items())

    def _with_reservoirs(self, side: Side, formula: Expr) -> Expr:
        """Where the bulk hops one way, the closed form no longer runs on into both barrier-free reservoirs."""
        general = self._general
        left, right = (general.tidy(general.call(side, site), whole_powers=False) for site in (ZERO, L + 1))
        return when(k, when(L + 1 - k, formula, substitute(right, self._ties)), substitute(left, self._ties))

    def _without_bulk(self, side: Side) -> Solution | None:
        """Cramer's rule for the values at the two ends."""
        if self._length == 1:
            rows = [balance(self.rules, side, ONE, "left", "right"), _LAST - _FIRST]
        else:
            rows = [balance(self.rules, side, ONE, before="left"), balance(self.rules, side, ONE + 1, after="right")]
        rows = [replace_sequence(row, side, lambda site: _FIRST + (_LAST - _FIRST) * (site - 1)) for row in rows]
        (a, b), (c, d) = ([derivative(row, unknown.value) for unknown in (_FIRST, _LAST)] for row in rows)
        u, v = (-substitute(row, {_FIRST.value: ZERO, _LAST.value: ZERO}) for row in rows)
        determinant = factored(a * d - b * c, self.generic_domain)
        if determinant is ZERO:
            return None
        first, last = (factored(top / determinant, self.generic_domain) for top in (u * d - b * v, a * v - u * c))
        formula = first if self._length == 1 else when(k - 1, last, first)
        return Solution(formula, (Mode(None), Mode(None)), (first, last), determinant, leading=ZERO)
