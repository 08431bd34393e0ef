"""Explicit matrices, by mpmath's linear algebra."""

from __future__ import annotations

from collections.abc import Sequence

from zrpsym.verdict.opinion.arithmetic import Arithmetic, Unsure, Value

_HIGHEST_POWER = 200


class Array:
    """Beside one, a number is that multiple of the identity."""

    def __init__(self, entries: Value, numbers: Arithmetic) -> None:
        self.entries, self.numbers = entries, numbers

    @staticmethod
    def of(rows: Sequence[Sequence[Value]], numbers: Arithmetic) -> Array:
        return Array(numbers.mp.matrix([[*map(numbers.inexact, row)] for row in rows]), numbers)

    def _with(self, entries: Value) -> Array:
        return Array(entries, self.numbers)

    def __add__(self, other: Value) -> Array:
        if isinstance(other, Array):
            return self._with(self.entries + other.entries)
        return self._with(self.entries + self.numbers.mp.eye(self.entries.rows) * other) if other else self

    def __mul__(self, other: Value) -> Value:
        if not isinstance(other, Array):
            return self._with(self.entries * other)
        product = self.entries * other.entries
        return self._number(product[0, 0]) if product.rows == product.cols == 1 else self._with(product)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> Array:
        return self._with(-self.entries)

    def __truediv__(self, number: Value) -> Array:
        return self._with(self.entries / number)

    def __rtruediv__(self, number: Value) -> Value:
        return self**-1 * number

    def __pow__(self, times: int) -> Array:
        if abs(times) > _HIGHEST_POWER or (times < 0 and self.numbers.is_tiny(self.determinant())):
            raise Unsure
        return self._with(self.entries**times)

    def transposed(self) -> Array:
        return self._with(self.entries.T)

    def under(self, function: str) -> Array:
        if function not in ("exp", "conj") or self.numbers.mp.mnorm(self.entries, 1) > 50:
            raise Unsure
        return self._with(self.numbers.mp.expm(self.entries) if function == "exp" else self.entries.conjugate())

    def entry(self, row: int, column: int) -> Value:
        return self._number(self.entries[row, column])

    def determinant(self) -> Value:
        return self._number(self.numbers.mp.det(self.entries), self.entries.rows)

    def trace(self) -> Value:
        return self._number(sum(self.entries[n, n] for n in range(self.entries.rows)))

    def _number(self, value: Value, degree: int = 1) -> Value:
        """It may be what is left of large entries that cancelled."""
        mp = self.numbers.mp
        size = (1 + mp.mnorm(self.entries, 1)) ** degree
        return self.numbers.blurred(mp.convert(value), size * mp.ldexp(1, 24 - self.numbers.bits))
