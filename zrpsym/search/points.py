"""The search for a point of a domain where a statement is defined, or one where it fails."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from flint import acb, arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import NoValue, Point, Principal, Value, precision, sign_of
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.sampling import BITS, Exact, Sample, T, is_exactly_zero, lies_in, samples
from zrpsym.algebra.signals import Stuck
from zrpsym.search import edges
from zrpsym.terms.domain import ALLOWED, NEGATIVE, NULL, POSITIVE, Counterexample, Domain, Relation
from zrpsym.terms.expr import INFINITY, Diverges, Expr, Integral, apply, number, symbol
from zrpsym.terms.trees import substitute


class Witness(NamedTuple):
    sample: Sample
    fails: bool


class Failing(NamedTuple):
    """A point at which the statement of a search was seen to fail, and the precision that showed it."""

    search: Search
    sample: Sample
    bits: int


class Search(NamedTuple):
    """A statement, to be tried at points of the domain at which every condition is non-zero."""

    statement: Relation
    domain: Domain
    conditions: Sequence[Expr] = ()
    solved: Mapping[Expr, Expr] = {}
    kind: type[Point] = Exact
    gap: Expr | None = None  # lhs - rhs, in a form in which the large terms have cancelled

    def witness(self) -> Witness | None:
        for n, sample in enumerate(samples(self._exprs, self.domain, self.solved, 200)):
            for bits in (BITS, 4096)[: 2 if n < 8 else 1]:
                with precision(bits), suppress(NoValue, Stuck):
                    return Witness(sample, _fails(*self._values(sample), self.statement.op))
        return None

    def plainly(self, attempts: int) -> Failing | None:
        """A counterexample among the most readable points."""
        return self._first(samples(self._exprs, self.domain, self.solved, attempts), BITS)

    def closely(self) -> Failing | None:
        """A counterexample in which the two sides agree to many digits."""
        found = list(samples(self._exprs, self.domain, self.solved, 24))
        if self.statement.has(Integral):
            return self._first(found[:2], 512)
        return self._first(found[:12], 1024) or self._first(found[:2], 40_000)

    def near_edges(self, whole: Domain) -> Failing | None:
        """A counterexample far out, or next to a root of the statement or of a fact that narrows `whole`."""
        if self.solved or self.statement.has(Integral):
            return None
        turning = [each.lhs - each.rhs for each in (self.statement, *self.domain.facts) if each not in whole.facts]
        found = edges.near_edges(self._exprs, turning, whole)
        return self._first((sample for sample in found if lies_in(sample, self.domain, edges.BITS)), edges.BITS)

    @property
    def _exprs(self) -> list[Expr]:
        return [self.statement.lhs, self.statement.rhs, *self.conditions]

    def _first(self, found: Iterable[Sample], bits: int) -> Failing | None:
        for sample in found:
            if bits > BITS and deadline.is_spent():
                break
            if self.failure_at(sample, bits):
                sharper = bits == BITS and self.statement.has(Integral) and self.failure_at(sample, 3 * bits)
                return Failing(self, sample, 3 * bits if sharper else bits)
        return None

    def failure_at(self, sample: Sample, bits: int) -> Counterexample | None:
        with precision(bits), suppress(NoValue, Stuck):
            values = self._values(sample)
            if _fails(*values, self.statement.op) and (self.kind is not Principal or self._has_real_side(sample)):
                return Counterexample(_coordinates(sample), *_decimals(*values))
        return None

    def _values(self, sample: Sample) -> tuple[Value, Value, Value]:
        """Both sides and their difference. Raises NoValue unless they exist and every condition is non-zero."""
        point = sample.point(self.kind)
        for condition in self.conditions:
            point.value(1 / sample.concrete(condition))
        lhs, rhs = (_side(point, sample.concrete(side)) for side in (self.statement.lhs, self.statement.rhs))
        if isinstance(lhs, str) or isinstance(rhs, str):
            return lhs, rhs, None
        gap = point.value(sample.concrete(self.gap)) if self.gap else lhs - rhs
        close = self.solved and not ALLOWED[self.statement.op] & NULL and isinstance(gap, arb) and gap.contains(0)
        if close and is_exactly_zero(sample.concrete(self.statement.lhs - self.statement.rhs), sample, self.domain):
            return lhs, rhs, fmpq(0)
        return lhs, rhs, gap

    def _has_real_side(self, sample: Sample) -> bool:
        for side in (self.statement.lhs, self.statement.rhs):
            with suppress(NoValue):
                sample.point().value(sample.concrete(side))
                return True
        return False


def refute(statement: Relation, domain: Domain, attempts: int) -> Failing | None:
    """Look for a counterexample at a few points, without trying for a proof."""
    return Search(statement, domain).plainly(attempts)


def _side(point: Point, side: Expr) -> Value:
    """The value of a side, which is a word if it is infinite."""
    if side in (INFINITY, -INFINITY):
        return "infinity" if side is INFINITY else "-infinity"
    if not isinstance(side, Diverges):
        return point.value(side)
    signs = {sign_of(point.value(lead)) for lead in side.args}
    if not signs <= {POSITIVE, NEGATIVE}:
        raise NoValue
    return "infinite, of either sign" if len(signs) > 1 else "infinity" if POSITIVE in signs else "-infinity"


def _fails(lhs: Value, rhs: Value, gap: Value, op: str) -> bool:
    if gap is None:
        return op == "=" and str(lhs) != str(rhs)
    return op == "=" and not gap.contains(0) if isinstance(gap, acb) else not sign_of(gap) & ALLOWED[op]


def _coordinates(sample: Sample) -> tuple[tuple[Expr, Expr], ...]:
    exact = {name: number(fraction(value)) for name, value in sample.values.items()}
    pairs = [(symbol(name), value) for name, value in exact.items()]
    for unknown in sample.solved:
        value = sample.point().value(sample.concrete(unknown))
        formula = substitute(sample.concrete(unknown), exact)
        pairs.append((unknown, number(fraction(value)) if isinstance(value, fmpq) else formula))
    pairs.sort(key=lambda pair: pair[0].value)
    pairs += [(apply(name, T), curve) for name, curve in sample.curves.items()]
    for (name, arguments), value in sorted(sample.table.entries.items()):
        pairs.append((apply(name, *(number(fraction(a)) for a in arguments)), number(fraction(value))))
    return tuple(pairs)


def _decimals(lhs: Value, rhs: Value, gap: Value) -> tuple[str, str]:
    """Both values, with enough digits to tell them apart; or else one as the other plus their difference."""
    if gap is None or gap == 0:
        return _decimal(lhs, 8), _decimal(rhs, 8)
    size = abs(acb(lhs)) + abs(acb(rhs))
    for digits in (8, 16, 32):
        if abs(acb(gap)) > size * arb(10) ** (2 - digits):
            return _decimal(lhs, digits), _decimal(rhs, digits)
    if isinstance(lhs, fmpq) and not (isinstance(rhs, fmpq) and rhs.height_bits() < lhs.height_bits()):
        return _decimal(lhs, 8), f"{_decimal(lhs, 8)} + {_decimal(-gap, 8)}".replace("+ -", "- ")
    return f"{_decimal(rhs, 8)} + {_decimal(gap, 8)}".replace("+ -", "- "), _decimal(rhs, 8)


def _decimal(value: Value, digits: int) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, acb):
        imaginary = "" if value.imag.contains(0) else f" + {_decimal(value.imag, digits)} i".replace("+ -", "- ")
        return _decimal(value.real, digits) + imaginary
    if isinstance(value, fmpq) and value.q == 1 and value.height_bits() < 100:
        return str(value)
    ball = arb(value)
    if ball.contains(0):
        return "0"
    mantissa, e, exponent = str(ball.str(digits, radius=False)).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
