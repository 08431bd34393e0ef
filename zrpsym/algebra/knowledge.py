"""What a field has proved of a term, for the rules in the records of the functions."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from math import floor

from zrpsym.algebra.families import Argument, Families
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Ratio, total
from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import PI, Expr
from zrpsym.terms.functions import Call, Cos, Sin


class Known:
    """`terms.functions.Knowledge` says what each answer means."""

    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self._families = Families(field.layout.families)

    def _real(self, x: Expr) -> Ratio | None:
        real, imaginary = self.field.complexes.parts(x)
        return real if imaginary.is_zero() else None

    def rational(self, x: Expr) -> Fraction | None:
        value = self._real(x)
        return value.rational() if value else None

    def is_integer(self, x: Expr) -> bool:
        value = self._real(x)
        return value is not None and value.den.is_one() and self.field.is_integer(value.num)

    def is_fractional(self, x: Expr) -> bool:
        if self.offset(x) % 1 and self.is_integer(x - self.offset(x)):
            return True
        return any(fact.has(Sin, Cos) for fact in self.field.domain.facts) and not self.signs(Sin(PI * x)) & NULL

    def signs(self, x: Expr) -> int:
        value = self._real(x)
        return self.field.signs.of_ratio(value) if value else ANY

    def is_positive(self, x: Expr) -> bool:
        return self.field.is_positive(self.field.convert(x))

    def floor(self, x: Expr) -> int | None:
        value = self.field.convert(x)
        if (rational := value.rational()) is not None:
            return floor(rational)
        for n in self.field.probes.floors(value):
            if not self.signs(x - n) & NEGATIVE and self.signs(n + 1 - x) == POSITIVE:
                return n
        return None

    def whole_part(self, x: Expr) -> Expr:
        summands = self.ring.summands(self.field.convert(x))
        whole = [unit.scaled(floor(c)) for c, unit in summands if unit.den.is_one() and self.field.is_integer(unit.num)]
        return self.field.term(total([self.ring.zero, *whole]))

    def tidy(self, x: Expr) -> Expr:
        return self.field.complexes.term(self.field.complexes.parts(x))

    def offset(self, x: Expr) -> Fraction:
        return self._argument(x).offset

    def is_negated(self, x: Expr) -> bool:
        leading = next((part for part in self.field.complexes.parts(x) if not part.is_zero()), None)
        return leading is not None and bool(leading.num.leading_coefficient() < 0)

    def has_met(self, call: Call) -> bool:
        return self.field.special.has_met(call)

    def is_mirrored(self, family: Hashable, x: Expr) -> bool:
        """The imaginary part has no say, since conjugation turns it back."""
        real = self.field.complexes.parts(x).real
        return real.rational() is None and self._families.is_mirrored(
            family, Argument.of(self.ring, real, self.ring.zero)
        )

    def multiple(self, family: Hashable, x: Expr) -> int:
        return self._families.multiple(family, self._argument(x))

    def steps_up(self, family: Hashable, x: Expr) -> int:
        return self._families.steps_up(family, self._argument(x))

    def _argument(self, x: Expr) -> Argument:
        return Argument.of(self.ring, *self.field.complexes.parts(x))
