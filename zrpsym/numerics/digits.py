"""From an enclosure to decimal digits, and the outcomes that are not numbers."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from flint import arb, fmpq, fmpz

from zrpsym import limits
from zrpsym.algebra.balls import Value, precision
from zrpsym.errors import ZrpsymError

Status = Literal["guaranteed", "estimate", "supercritical", "undefined"]
DEFAULT_DIGITS = 20
_HALF = arb(0.5)


class Undefined(ZrpsymError):
    """The expression has no value at this point."""


class Supercritical(Undefined):
    """A fugacity is past the radius of convergence of Z, or a density past the critical one."""


class Infinite(Undefined):
    """A quantity is infinite. That is an answer if the quantity is all that was asked for."""

    def __init__(self, message: str, subject: object, sign: int = 1) -> None:
        super().__init__(message)
        self.subject, self.sign = subject, sign


class Number(NamedTuple):
    """`text` is a decimal string, "inf", "-inf", or the status where there is no number."""

    text: str
    ball: Value
    status: Status = "guaranteed"
    note: str = ""
    valid: bool | None = None  # whether what it was drawn from describes the real process
    phase: str | None = None

    @property
    def value(self) -> Any:
        """An mpmath number that keeps all its digits whatever mpmath's precision; NaN where there is none."""
        return to_mpmath(self.ball)


def infinite(sign: int) -> Number:
    return Number("inf", arb.pos_inf()) if sign > 0 else Number("-inf", arb.neg_inf())


def missing(cause: Undefined) -> Number:
    status: Status = "supercritical" if isinstance(cause, Supercritical) else "undefined"
    return Number(status, arb.nan(), status, str(cause))


def bits_for(digits: int) -> int:
    if isinstance(digits, bool) or not isinstance(digits, int) or digits < 1:
        raise ZrpsymError(f"digits must be a whole number, at least 1, not {digits!r}")
    limits.DIGITS.check(digits)
    return math.ceil(digits * math.log2(10))


def to_mpmath(ball: arb) -> Any:
    import mpmath

    if not ball.is_finite():
        return mpmath.mpf(float(ball))
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mpf((int(mantissa), int(exponent)), prec=mantissa.bit_length() + 1)


def to_fraction(value: Value) -> Fraction:
    """A rational as it is, or the midpoint of a ball."""
    exact = value if isinstance(value, fmpq) else value.mid().fmpq()
    return Fraction(int(exact.p), int(exact.q))


def rounded(value: Value, digits: int) -> str | None:
    """The value to that many significant digits, if every number in its ball rounds to the same."""
    size = abs(value)
    if not size > 0:
        return "0" if value == 0 else None
    exponent, ceiling = _exponent_at_least(arb(size)), _power_of_ten(digits)
    for _ in range(3):
        mantissa = _nearest(size, digits - 1 - exponent)
        if mantissa is None:
            return None
        if mantissa <= ceiling:
            text = str(mantissa)
            return ("-" if value < 0 else "") + _laid_out(text[:digits], exponent + len(text) - digits)
        exponent += 1
    return None


def _exponent_at_least(size: arb) -> int:
    """The decimal exponent, or one less."""
    rough = float(size)
    if 1e-300 < rough < 1e300:
        return math.floor(math.log10(rough) - 1e-9)
    mantissa, shift = size.mid().man_exp()
    with precision(shift.bit_length() + 128):
        return int(((arb(mantissa).log() + shift * arb.const_log2()) / arb.const_log10() - 1e-9).mid().floor().fmpz())


def _nearest(size: Value, shift: int) -> fmpz | None:
    """The integer nearest to size * 10^shift. An exact tie goes to the even one."""
    if isinstance(size, fmpq):
        return (size * fmpq(10) ** shift).round()
    scale = _power_of_ten(shift) if 0 <= shift < 1000 else arb(10) ** fmpz(shift)
    return (size * scale + _HALF).floor().unique_fmpz()


@lru_cache(maxsize=256)
def _power_of_ten(exponent: int) -> fmpz:
    return fmpz(10) ** exponent


def _laid_out(figures: str, exponent: int) -> str:
    if not -5 <= exponent < len(figures):
        return f"{figures[0]}.{figures[1:]}".rstrip(".") + ("e+" if exponent > 0 else "e") + str(fmpz(exponent))
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    return f"{figures[: exponent + 1]}.{figures[exponent + 1 :]}".rstrip(".")
