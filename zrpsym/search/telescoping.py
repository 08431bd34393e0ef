"""Guesses the partial sums of powers, geometric terms and terms that cancel their neighbours. It is not trusted."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import Poly, Ratio, variables
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import Expr
from zrpsym.terms.functions import Log
from zrpsym.terms.trees import substitute

_STEPS = 60


@lru_cache(maxsize=256)
def telescoped(term: Expr, n: Expr, domain: Domain) -> Expr | None:
    """A G with G(n) - G(n - 1) = term. Raises NeedSign if a logarithm in the term hinges on the sign of a constant."""
    try:
        return in_field(domain, Layout(), lambda field: _Summand(field, n).partial_sum(term))
    except NeedSign as request:
        if n.value in request.pivot.symbols or not term.has(Log):
            return None
        raise
    except (Stuck, Contradiction):
        return None


class _Summand:
    def __init__(self, field: Field, n: Expr) -> None:
        self.field, self.ring, self.n = field, field.ring, n

    def partial_sum(self, term: Expr) -> Expr | None:
        rest, total = self.field.convert(term), self.ring.zero
        for _ in range(_STEPS):
            if rest.is_zero():
                return self.ring.expression(total)
            pieces = self._pieces(rest)
            guesses = (self._neighbouring(piece, pieces) or self._geometric(piece) for piece in pieces.values())
            step = next(filter(None, guesses), None)
            if step is None:
                break
            total, rest = total + step, self.ring.reduced(rest - step + self._earlier(step))
        return None

    def _earlier(self, value: Ratio) -> Ratio:
        return self.field.convert(substitute(self.ring.expression(value), {self.n.value: self.n - 1}))

    def _varying(self, poly: Poly) -> list[int]:
        return [slot for slot in variables(poly) if self.n.value in self.ring.generators[slot].meaning.symbols]

    def _pieces(self, value: Ratio) -> dict[tuple[tuple[int, int], ...], Ratio]:
        """The terms, gathered by the powers of the generators that vary, highest first."""
        sums: dict[tuple[tuple[int, int], ...], Poly] = {}
        for c, monomial in self.ring.terms(value.num):
            key = tuple((slot, int(monomial.degrees()[slot])) for slot in self._varying(monomial))
            sums[key] = sums.get(key, 0) + self.ring.whole(monomial).scaled(c).num
        order = sorted(sums, key=lambda key: -sum(power for _, power in key))
        return {key: Ratio.cancelled(sums[key], value.den) for key in order}

    def _geometric(self, piece: Ratio) -> Ratio | None:
        """The leading part of the sum of n^k r^n."""
        index = self.field.convert(self.n)
        k = int(piece.num.degrees()[variables(index.num)[0]])
        if not self._kinds(piece) <= {"symbol", "exp", "parity"}:
            return None
        power = piece * index**-k
        ratio = self.ring.reduced(self._earlier(power) * power.inverse())
        if self._varying(ratio.num) or self._varying(ratio.den):
            return None
        gap = self.ring.one - ratio
        return (piece * index).scaled(Fraction(1, k + 1)) if gap.is_zero() else piece * gap.inverse()

    def _neighbouring(self, piece: Ratio, pieces: dict[tuple[tuple[int, int], ...], Ratio]) -> Ratio | None:
        """The piece itself, if a logarithm or a root in it turns into another piece's one or two steps back."""
        others = {slot for key in pieces for slot, _ in key if self.ring.generators[slot].kind in ("log", "root")}
        earlier = piece
        for _ in range(2 if self._kinds(piece) & {"log", "root"} else 0):
            try:
                earlier = self._earlier(earlier)
            except Stuck:
                break
            if not others.isdisjoint(variables(earlier.num)):
                return piece
        return None

    def _kinds(self, value: Ratio) -> set[str]:
        return {self.ring.generators[slot].kind for poly in (value.num, value.den) for slot in self._varying(poly)}
