"""Numbers: exact fractions for as long as they last, and then mpmath's, in a context of our own."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from random import Random
from typing import Any, TypeAlias

Value: TypeAlias = Any  # a Fraction, an mpf or an mpc; or a matrix, an operator or a vector of them
NOUGHT, UNIT = Fraction(0), Fraction(1)
_LONGEST = 2000  # bits of a fraction that is kept exact
_LARGEST = 2**1200  # argument of an exponential
_MOST_BITS = 6000
_THREAD = threading.local()


class Unsure(Exception):
    """There may be a value, but it cannot be had reliably."""


class Undefined(Unsure):
    """There is certainly no value."""


class NoLimit(Undefined):
    """The limits from the two sides differ, which is enough to refute what is said of the limit."""


class Exhausted(Exception):
    """The work that one statement may take is done."""


#: How an evaluation can fail. mpmath's own errors are among these.
FAILURES = (Unsure, ArithmeticError, ValueError, TypeError, NotImplementedError, RecursionError)


class Effort:
    """Work is counted in steps, so that the answer does not depend on the machine."""

    def __init__(self, most: int) -> None:
        self.most, self.spent = most, 0

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.most:
            raise Exhausted


class Arithmetic:
    """One evaluation. With `shake`, every inexact result is moved at random by about its error, times that factor.

    Whatever is made of rounding errors then differs from one evaluation to the next, even if it was rounded to 0.
    """

    def __init__(self, effort: Effort, bits: int, shake: float = 0) -> None:
        self.effort, self.bits, self.shake = effort, bits, shake
        self.doubtful = False  # whether a guess went in: the result may then support a verdict, but not oppose it
        self.coarsest = 2.0 ** (28 - bits)  # the largest relative error to expect

    @cached_property
    def mp(self) -> Any:
        if not hasattr(_THREAD, "context"):
            import mpmath

            _THREAD.context = mpmath.MPContext()
        _THREAD.context.prec = self.bits
        return _THREAD.context

    @cached_property
    def _noise(self) -> Random:
        return Random(0)

    @contextmanager
    def at(self, bits: int) -> Iterator[None]:
        """Work with that many bits for a while."""
        if bits > _MOST_BITS:
            raise Unsure
        before = self.bits, self.mp.prec
        self.bits = self.mp.prec = bits
        try:
            yield
        finally:
            self.bits, self.mp.prec = before

    def inexact(self, x: Value) -> Value:
        return self.mp.mpf(x.numerator) / x.denominator if type(x) is Fraction else x

    def rounded(self, x: Value) -> Value:
        """The result of one operation, as it is passed on."""
        if type(x) is Fraction:
            if x.numerator.bit_length() + x.denominator.bit_length() < _LONGEST:
                return x
            x = self.inexact(x)
        if not self.shake or not is_number(x) or not self.mp.isfinite(x):
            return x
        return self.blurred(x, abs(x) * self.mp.ldexp(1, 12 - self.bits))

    def blurred(self, x: Value, error: Value) -> Value:
        """The result of a method that may be off by that much."""
        x = self.inexact(x)
        return x + error * (self.shake * self._noise.uniform(1, 2)) if self.shake else x

    def solved(self, x: Value) -> Value:
        """The result of a calculation with numbers of ordinary size, which may have cancelled."""
        if type(x) is Fraction or not self.shake or not self.mp.isfinite(x):
            return x
        return self.blurred(x, (1 + abs(x)) * self.mp.ldexp(1, 12 - self.bits))

    def is_tiny(self, x: Value, beside: Value = 1) -> bool:
        """Whether an inexact number may be nothing but rounding errors."""
        return bool(abs(self.inexact(x)) <= self.mp.ldexp(self.inexact(abs(beside)), -self.bits // 2))

    def real(self, x: Value) -> Value:
        if not is_complex(x):
            return x
        if not self.is_tiny(x.imag, x.real):
            raise Unsure
        return x.real

    def sign(self, x: Value) -> int:
        x = self.real(x)
        if type(x) is not Fraction and (self.is_tiny(x) or self.mp.isnan(x)):
            raise Unsure
        return int(x > 0) - int(x < 0)

    def whole(self, x: Value) -> int:
        """The integer that a number is, but for rounding."""
        if type(x) is Fraction and x.denominator == 1:
            return x.numerator
        if type(x) is Fraction or abs(x) > 1e15 or not self.is_tiny(x - self.mp.nint(x.real)):
            raise Unsure
        self.doubtful = True
        return int(self.mp.nint(x.real))

    def off_cuts(self, x: Value) -> Value:
        """The argument of a function with branch cuts, unless rounding decides which side of an axis it is on."""
        if is_complex(x) and (self.is_tiny(x.imag, x.real) or self.is_tiny(x.real, x.imag)):
            self.doubtful = True
            return x.real if self.is_tiny(x.imag, x.real) else self.mp.mpc(0, x.imag)
        return self.inexact(x)

    def total(self, terms: Iterable[Value]) -> Value:
        others = iter(terms)
        first = next(others, NOUGHT)
        for term in others:
            first, term = self.alike(first, term)
            first = self.rounded(first + term) if self.shake else first + term
        return first

    def product(self, factors: Iterable[Value]) -> Value:
        others = iter(factors)
        first = next(others, UNIT)
        for factor in others:
            first, factor = self.alike(first, factor)
            first = first * factor
        return first

    def quotient(self, top: Value, bottom: Value) -> Value:
        if is_number(bottom) and not bottom:
            raise Undefined if type(bottom) is Fraction else Unsure
        top, bottom = self.alike(top, bottom)
        return top / bottom

    def alike(self, x: Value, y: Value) -> tuple[Value, Value]:
        """Two operands, both exact or both not."""
        return (x, y) if type(x) is type(y) else (self.inexact(x), self.inexact(y))

    def power(self, base: Value, exponent: Value) -> Value:
        """The principal value, and 0^0 = 1."""
        if type(base) is Fraction and not base:
            sign = self.sign(exponent)
            return self.quotient(UNIT, base) if sign < 0 else Fraction(not sign)
        if type(exponent) is Fraction and exponent.denominator == 1:
            n = exponent.numerator
            if type(base) is Fraction and abs(base) == 1:
                return base ** (n % 2)
            if type(base) is Fraction and abs(n) * (abs(base.numerator) * base.denominator).bit_length() < _LONGEST:
                return base**n
            if abs(n) < 2**32:
                return self.inexact(base) ** n
            return (self.sign(base) if n % 2 else 1) * self.power(abs(self.real(base)), self.inexact(exponent))
        if type(base) is type(exponent) is Fraction and (root := _exact_root(base, exponent.denominator)):
            return self.power(root, Fraction(exponent.numerator))
        if not base:
            raise Unsure
        return self.exp(self.inexact(exponent) * self.mp.log(self.off_cuts(base)))

    def exp(self, x: Value) -> Value:
        if abs(x) > _LARGEST:
            raise Unsure
        return self.mp.exp(self.inexact(x))


def is_number(x: Value) -> bool:
    return type(x) is Fraction or hasattr(x, "_mpf_") or hasattr(x, "_mpc_")


def is_complex(x: Value) -> bool:
    return hasattr(x, "_mpc_")


def _exact_root(x: Fraction, degree: int) -> Fraction | None:
    if x < 0 or degree > 64 or max(x.numerator, x.denominator) > 2**50:
        return None
    root = Fraction(*(round(part ** (1 / degree)) for part in (x.numerator, x.denominator)))
    return root if root**degree == x else None
