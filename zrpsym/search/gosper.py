"""Gosper's algorithm, for terms that are rational multiples of one whose neighbours have a rational quotient."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import NamedTuple

from zrpsym.algebra.ratio import Poly, Ratio, coefficients
from zrpsym.search.workspace import Workspace
from zrpsym.terms.expr import ONE, Add, Div, Expr, Mul, Neg, Number, Pow, Symbol, When
from zrpsym.terms.trees import substitute

_FARTHEST = 40


class Summand(NamedTuple):
    """A rational function of the index, times all else as it was written."""

    rational: Expr
    kernel: Expr

    def times(self, other: Summand) -> Summand:
        return Summand(self.rational * other.rational, self.kernel * other.kernel)


def summands(space: Workspace, term: Expr) -> list[Summand]:
    """The term, multiplied out."""
    match term:
        case _ if _is_rational(space, term):
            return [] if space.value(term).is_zero() else [Summand(term, ONE)]
        case Add():
            return [part for arg in term.args for part in summands(space, arg)]
        case Neg():
            return [Summand(-rational, kernel) for rational, kernel in summands(space, term.operand)]
        case Mul():
            return [reduce(Summand.times, parts) for parts in product(*(summands(space, arg) for arg in term.args))]
        case Div():
            below = summands(space, term.denominator)
            rational, kernel = below[0] if len(below) == 1 else (ONE, term.denominator)
            return [Summand(part.rational / rational, part.kernel / kernel) for part in summands(space, term.numerator)]
        case Pow(exponent=Number(value=n)) if n in range(2, 5):
            return summands(space, Mul(*[term.base] * int(n)))
        case When():
            return summands(space, term.positive if space.field.is_positive(space.value(term.test)) else term.otherwise)
    return [Summand(ONE, term)]


def _is_rational(space: Workspace, term: Expr) -> bool:
    if not space.varies(term):
        return True
    if isinstance(term, Pow):
        return isinstance(term.exponent, Number) and term.exponent.value % 1 == 0 and _is_rational(space, term.base)
    return isinstance(term, (Symbol, Add, Mul, Neg, Div)) and all(_is_rational(space, arg) for arg in term.args)


class Certificate(NamedTuple):
    """In multiples of the kernel: the target is after - before, plus the other terms with these weights."""

    weights: list[Ratio]
    before: Ratio
    after: Ratio


class Shape(NamedTuple):
    """The quotient of neighbours is `rate` times the monic `uppers` over the `lowers`, but for factors that telescope.

    Those that leave a pole in the term are the `poles`.
    """

    rate: Ratio
    uppers: list[Poly]
    lowers: list[Poly]
    poles: list[Poly]


class Shifts:
    """Polynomials in the index k."""

    def __init__(self, space: Workspace) -> None:
        self.space, self.ring = space, space.ring

    def quotient(self, a: Expr, b: Expr) -> Ratio | None:
        """If it is rational."""
        value = self.space.value(a / b)
        return value if self.space.is_rational(value) and not value.is_zero() else None

    def step(self, kernel: Expr) -> Ratio | None:
        k = self.space.x
        return self.quotient(substitute(kernel, {k.value: k + 1}), kernel)

    def shifted(self, poly: Poly, by: int) -> Poly:
        return poly.compose(*(g + by * (slot == self.space.slot) for slot, g in enumerate(self.ring.context.gens())))

    def moved(self, value: Ratio, by: int) -> Ratio:
        return Ratio.cancelled(self.shifted(value.num, by), self.shifted(value.den, by))

    def lead(self, poly: Poly) -> Ratio:
        return self.ring.whole(coefficients(poly, self.space.slot)[-1])

    def offset(self, poly: Poly) -> Ratio:
        """The mean of its roots, negated: a for k + a."""
        *_, below, top = coefficients(poly, self.space.slot)
        return Ratio.cancelled(below, top * self.space.degree(poly))

    def listed(self, poly: Poly) -> list[Poly]:
        return [factor for factor, n in self.space.factors(poly) for _ in range(n)]

    def pairs(self, uppers: list[Poly], lowers: list[Poly], least: int = -_FARTHEST) -> list[tuple[Poly, int]]:
        """Takes out each upper f(k + h) with its lower f(k), nearest first, and gives f and h >= `least`."""
        found, distances = [], []
        for upper, lower in product(uppers, lowers):
            gap = (self.offset(upper) - self.offset(lower)).rational()
            if gap is not None and gap in range(least, _FARTHEST) and self.shifted(lower, int(gap)) == upper:
                distances.append((int(gap), upper, lower))
        for h, upper, lower in sorted(distances, key=lambda pair: abs(pair[0])):
            if upper in uppers and lower in lowers:
                uppers.remove(upper)
                lowers.remove(lower)
                found.append((lower, h))
        return found

    def shape(self, step: Ratio) -> Shape:
        uppers, lowers = self.listed(step.num), self.listed(step.den)
        poles = [self.shifted(lower, h) for lower, h in self.pairs(uppers, lowers) if h < 0]
        return Shape(self.ring.reduced(self.lead(step.num) * self.lead(step.den).inverse()), uppers, lowers, poles)

    def certificate(self, step: Ratio, target: Ratio, others: Sequence[Ratio]) -> Certificate | None:
        """The target and the others are multiples of a kernel with this quotient of neighbours."""
        space, whole = self.space, self.ring.whole
        common = whole(space.denominator([target, *others]))
        step, c = step * common * self.moved(common, 1).inverse(), self.ring.one
        for lower, h in self.pairs(self.listed(step.num), self.listed(step.den), least=1):
            step *= Ratio.cancelled(lower, self.shifted(lower, h))
            c = reduce(Ratio.__mul__, (whole(self.shifted(lower, j)) for j in range(h)), c)
        a, b, scale = step.num, self.shifted(step.den, -1), c * common
        sides = [value * scale for value in (target, *others)]
        k, count = self.ring.context.gen(space.slot), self._degree(a, b, max(space.degree(s.num) for s in sides)) + 1
        ends = [(whole(b * k**n), whole(a * (k + 1) ** n)) for n in range(count)]
        weights = space.combination(sides[0], [*(after - before for before, after in ends), *sides[1:]])
        if weights is None:
            return None
        before, after = (
            sum((weight * pair[end] for weight, pair in zip(weights, ends, strict=False)), self.ring.zero)
            for end in (0, 1)
        )
        return Certificate(weights[count:], before * scale.inverse(), after * scale.inverse())

    def _degree(self, a: Poly, b: Poly, wanted: int) -> int:
        """A bound on that of x in a(k) x(k + 1) - b(k) x(k) = a polynomial of the wanted degree."""
        degree = max(self.space.degree(a), self.space.degree(b))
        bound = max(wanted - degree + 1, -1)
        if degree and self.space.degree(a - b) < degree:
            hidden = (self.offset(b) - self.offset(a)).scaled(degree).rational()
            return max(bound, int(hidden)) if hidden is not None and hidden in range(_FARTHEST) else bound
        return bound
