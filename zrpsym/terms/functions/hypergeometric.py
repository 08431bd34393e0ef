"""Gauss's hypergeometric function, which its contiguous relations often bring down to an elementary one."""

from __future__ import annotations

from fractions import Fraction

from zrpsym.terms.domain import POSITIVE, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, add, number, when
from zrpsym.terms.functions.exponential import Asinh, Atanh, Log, Sqrt
from zrpsym.terms.functions.gamma import HALF, Factorial, Gamma, Pochhammer, ReciprocalGamma
from zrpsym.terms.functions.piecewise import Abs, Im
from zrpsym.terms.functions.record import Call, Knowledge, PowerSeries
from zrpsym.terms.functions.trigonometric import Asin, Atan

#: A recurrence is run for at most this many steps.
_FARTHEST = 24


class Hyp2F1(Call):
    """The sum of (a)_n (b)_n z^n/((c)_n n!) over n >= 0, continued in z."""

    label, arity, sympy, disputed_cut = "hyp2f1", 4, "hyper", True
    enclose = staticmethod(lambda a, b, c, z: z.hypgeom_2f1(a, b, c) + 0 * c.gamma())
    cuts = staticmethod(lambda a, b, c, z: [1 - z])

    def real_where(self) -> tuple[Relation, ...]:
        a, b, c, z = self.args
        return relation(z, "<=", 1), relation(when(1 - z, 1, c - a - b), ">")

    def divisors(self) -> tuple[Expr, ...]:
        return (ReciprocalGamma(self.args[2]),)

    def slope(self, position: int = 0) -> Expr | None:
        a, b, c, z = self.args
        return a * b / c * Hyp2F1(a + 1, b + 1, c + 1, z) + 0 / (1 - z) if position == 3 else None

    def series(self, n: Expr) -> PowerSeries:
        a, b, c, z = self.args
        term = Pochhammer(a, n) * Pochhammer(b, n) * z**n / (Pochhammer(c, n) * Factorial(n))
        return PowerSeries(term, (relation(z, ">", -1), relation(z, "<", 1)))

    def rewritten(self, known: Knowledge) -> Expr | None:
        a, b, c, z = self.args
        if known.rational(z) == 0:
            return ONE
        for top, other in ((a, b), (b, a)):
            degree = known.rational(-top)
            if degree is not None and degree in range(_FARTHEST):
                return add(self.series(number(n)).term for n in range(int(degree) + 1))
            if known.rational(other - c) == 0:
                return (1 - z) ** -top
        if known.rational(z) == 1 and known.signs(c - a - b) == POSITIVE:
            return Gamma(c) * Gamma(c - a - b) * ReciprocalGamma(c - a) * ReciprocalGamma(c - b)
        if known.is_negated(b - a):
            return Hyp2F1(b, a, c, z)
        return self._elementary(known) or self._transformed(known) if known.rational(Im(z)) == 0 else None

    def _elementary(self, known: Knowledge) -> Expr | None:
        """At multiples of 1/2, unless it is an elliptic integral."""
        *parameters, z = self.args
        values = [value for value in map(known.rational, parameters) if value is not None]
        if len(values) < 3 or any(value % HALF or abs(value) > _FARTHEST / 3 for value in values):
            return None
        a, b, c = values
        if a % 1 and b % 1 and not c % 1:
            return None
        if not known.is_positive(Abs(z)):
            return _at(a, b, c, ZERO)
        return _lowered(a, b, c, z) if known.is_positive(1 - z) else _at(a, b, c, ONE)

    def _transformed(self, known: Knowledge) -> Expr | None:
        """By Euler's or Pfaff's transformation, if what that leads to has been met."""
        a, b, c, z = self.args
        forms = [(c - a - b, c - a, c - b, z), (-a, a, c - b, z / (z - 1)), (-b, c - a, b, z / (z - 1))]
        for power, first, second, place in forms if known.signs(1 - z) == POSITIVE else ():
            for other in (Hyp2F1(first, second, c, place), Hyp2F1(second, first, c, place)):
                if known.has_met(other):
                    return (1 - z) ** power * other
        return None


def _at(a: Fraction | int, b: Fraction, c: Fraction, z: Expr) -> Expr:
    return Hyp2F1(number(a), number(b), number(c), z)


def _lowered(a: Fraction, b: Fraction, c: Fraction, z: Expr) -> Expr:
    """One step towards a = 1, for z < 1 other than 0. Neither a nor b is an integer <= 0."""
    if 1 in (a, b):
        return _with_unit(a + b - 1, c, z)
    if a % 1 and b % 1:
        return (1 - z) ** (c - a - b) * _at(c - a, c - b, c, z)
    a, b = (b - 1, a) if a % 1 else (a - 1, b)
    return ((c - a) * _at(a - 1, b, c, z) + (2 * a - c + (b - a) * z) * _at(a, b, c, z)) / (a * (1 - z))


def _with_unit(b: Fraction, c: Fraction, z: Expr) -> Expr:
    """With a = 1, each relation has only two terms. They lead to c = 1, or to one of three closed forms."""
    base_b, base_c = b % 1 or 1, 1 + HALF if c % 1 else 1 if b % 1 else 2
    if c < base_c:
        return 1 + b / c * z * _at(1, b + 1, c + 1, z)
    if c > base_c and b != 1:
        return (c - 1) / (b - 1) * (_at(1, b - 1, c - 1, z) - 1) / z
    if c > base_c or b < base_b:
        return (c - 1 - b * (1 - z) * _at(1, b + 1, c, z)) / (c - b - 1)
    if b > base_b:
        return (c - 1 - (c - b) * _at(1, b - 1, c, z)) / ((b - 1) * (1 - z))
    if c == 2:
        return -Log(1 - z) / z
    root = Sqrt(Abs(z))
    return (when(z, Asin(root), Asinh(root)) / Sqrt(1 - z) if b == 1 else when(z, Atanh(root), Atan(root))) / root
