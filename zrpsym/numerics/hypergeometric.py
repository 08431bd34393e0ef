"""Z(z) and its derivatives in closed form, where the rate is a rational function of n."""

from __future__ import annotations

from functools import reduce
from itertools import combinations
from typing import NamedTuple

from flint import acb, arb, ctx, fmpq, fmpq_poly

from zrpsym.algebra.balls import NoValue, Value
from zrpsym.numerics.digits import to_fraction
from zrpsym.numerics.place import Place
from zrpsym.terms.expr import Add, Div, Expr, Mul, Neg, Pow, Symbol
from zrpsym.terms.functions import log

_MOST_DEGREE = 60
_Quotient = tuple[fmpq_poly, fmpq_poly]


class Rational(NamedTuple):
    """u(n) = scale * top(n) / bottom(n), with monic polynomials that have no common factor."""

    scale: fmpq
    top: fmpq_poly
    bottom: fmpq_poly

    @property
    def growth(self) -> int:
        return int(self.top.degree() - self.bottom.degree())

    def at(self, count: int) -> fmpq:
        return self.scale * self.top(count) / self.bottom(count)

    def derivative(self, z: Value, order: int, near_radius: bool) -> arb | None:
        """Z = pFq(1, 1 - roots of bottom; 1 - roots of top; z / scale). None where Arb cannot evaluate that well."""
        x, factor = arb(z / self.scale), arb(1)
        for m in range(1, order + 1):
            factor *= m / self.at(m)
        upper = [fmpq(order + 1), *(order + 1 - root for root in _roots(self.bottom))]
        lower = [order + 1 - root for root in _roots(self.top)]
        for common in [a for a in upper if isinstance(a, fmpq)]:
            if any(isinstance(b, fmpq) and b == common for b in lower):
                upper.remove(common)
                lower.remove(common)
        exact = all(isinstance(parameter, fmpq) for parameter in upper + lower)
        if exact and (len(upper), len(lower)) == (2, 1):
            return factor * gauss(upper[0], upper[1], lower[0], x)
        if (len(upper), len(lower)) == (1, 0):
            return factor * (1 - x) ** -arb(acb(upper[0]).real)
        if near_radius:
            return None
        value = factor * acb(x).hypgeom([acb(a) for a in upper], [acb(b) for b in lower]).real
        return value if len(lower) < 2 or value.rel_accuracy_bits() > ctx.prec // 2 else None

    def elementary_logarithm(self, z: Expr) -> Expr | None:
        """log Z, where Z is 0F0, an exponential, or 1F0, a binomial."""
        x, n = z / to_fraction(self.scale), fmpq_poly([0, 1])
        if self.top == n and self.bottom == 1:
            return x
        if self.growth or self.top not in (n, 1):
            return None
        return -to_fraction(self.bottom(1)) * log(1 - x)

    def elementary_fugacity(self, density: Expr) -> Expr:
        """The inverse of the density, in the same two cases."""
        return to_fraction(self.scale) * (density if self.growth else density / (density + to_fraction(self.bottom(1))))

    def mean_at_radius(self) -> fmpq | None:
        """Given that it is finite. For degree one, Gauss's theorem sums Z and Z', and the gamma functions cancel."""
        if self.top.degree() != 1:
            return None
        return self.bottom(1) / (self.top[0] - self.bottom[0] - 2)


def gauss(a: Value, b: Value, c: Value, x: arb) -> arb:
    """2F1, given that its terms are positive, so that it rises with x.

    Near x = 1, Arb needs an exact argument, and has to be told which differences of parameters are integers.
    """
    differences = [*(first - second for first, second in combinations((a, b, c), 2)), a + b - c]
    flags = [isinstance(difference, fmpq) and difference.q == 1 for difference in differences]
    if not (x < 1 or x == 1):
        raise NoValue
    ends = [x] if x.is_exact() or x < 0.9 else [x.lower(), x.upper()]
    return reduce(arb.union, (acb(end).hypgeom_2f1(acb(a), acb(b), acb(c), False, *flags).real for end in ends))


def _roots(poly: fmpq_poly) -> list[Value]:
    roots: list[Value] = []
    for factor, power in poly.factor()[1]:
        linear = factor.degree() == 1
        roots += power * ([-factor[0] / factor[1]] if linear else [root for root, _ in factor.complex_roots()])
    return roots


def as_rational(u: Expr) -> Rational | None:
    try:
        top, bottom = _quotient(u)
    except NoValue:
        return None
    above, below = top.leading_coefficient(), bottom.leading_coefficient()
    return Rational(above / below, top / above, bottom / below)


def _quotient(expr: Expr) -> _Quotient:
    one = fmpq_poly(1)
    if not expr.symbols:
        return fmpq_poly([_rational_constant(expr)]), one
    match expr:
        case Symbol():
            return fmpq_poly([0, 1]), one
        case Neg():
            top, bottom = _quotient(expr.args[0])
            return -top, bottom
        case Add():
            return reduce(lambda a, b: _lowest(a[0] * b[1] + b[0] * a[1], a[1] * b[1]), map(_quotient, expr.args))
        case Mul():
            return reduce(lambda a, b: _lowest(a[0] * b[0], a[1] * b[1]), map(_quotient, expr.args))
        case Div():
            a, b = map(_quotient, expr.args)
            return _lowest(a[0] * b[1], a[1] * b[0])
        case Pow() if not expr.args[1].symbols:
            power = _rational_constant(expr.args[1])
            if power.q == 1 and abs(power) <= _MOST_DEGREE:
                top, bottom = (part ** abs(int(power.p)) for part in _quotient(expr.args[0]))
                return _lowest(top, bottom) if power > 0 else _lowest(bottom, top)
    raise NoValue


def _rational_constant(expr: Expr) -> fmpq:
    value = Place({}).accurate(expr, 1)
    if not isinstance(value, fmpq):
        raise NoValue
    return value


def _lowest(top: fmpq_poly, bottom: fmpq_poly) -> _Quotient:
    if max(top.degree(), bottom.degree()) > _MOST_DEGREE:
        raise NoValue
    common = top.gcd(bottom)
    return top // common, bottom // common
