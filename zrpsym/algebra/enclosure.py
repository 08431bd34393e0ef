"""Numbers with a rigorous bound on their error: exact rationals, and Arb's real and complex balls."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeAlias

from flint import acb, ctx

from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE
from zrpsym.threads import EXCLUSIVE

Value: TypeAlias = Any  # fmpq, arb or acb


class NoValue(Exception):
    """The expression is undefined at the point, or the working precision cannot show that it is defined."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    with EXCLUSIVE, ctx.workprec(bits):
        yield


def sign_of(value: Value) -> int:
    """The sign of a value, or ANY if its ball does not show that it is real and has one."""
    if isinstance(value, acb):
        return sign_of(value.real) if value.imag.is_zero() else ANY
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NULL if value == 0 else ANY
