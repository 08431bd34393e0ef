"""What the searches for closed forms propose. Each is worth nothing until `prove.calculus` has checked it."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.terms.expr import ZERO, Expr, mul
from zrpsym.terms.functions import Pochhammer


class Use(NamedTuple):
    """An entry of a table, with its weight. That of a product is its exponent."""

    weight: Expr
    family: str
    parameters: tuple[Expr, ...]
    substitution: Expr = ZERO  # for an integral: the variable of the entry, as a function of ours


class Telescope(NamedTuple):
    """But for the first few, each term is after - before plus the known terms, and `after` is the next `before`."""

    after: Expr
    before: Expr | None = None  # if it is not written as `after` one step earlier
    known: tuple[Use, ...] = ()
    skipped: int = 0


class Recurrence(NamedTuple):
    """The terms at m, m + 1, ..., with these weights and a last weight of 1, add up to after - before."""

    weights: tuple[Expr, ...]
    before: Expr
    after: Expr
    stride: int  # how many more terms each sum has than the last
    closed: Expr
    delay: int = 0  # how many of the first values it does not hold for


class PartialProduct(NamedTuple):
    """The product up to k is `value` times that of the factors (k + a)^n, and of the known ones."""

    value: Expr
    lines: tuple[tuple[Expr, int], ...] = ()  # a and n
    known: tuple[Use, ...] = ()

    def up_to(self, k: Expr, lower: Expr) -> Expr:
        """Without the known factors."""
        rising = [(Pochhammer(a + lower, k + 1 - lower) ** abs(n), n) for a, n in self.lines]
        return self.value * mul(f for f, n in rising if n > 0) / mul(f for f, n in rising if n < 0)


class Primitive(NamedTuple):
    """The integrand is the derivative of `function` plus the known integrands."""

    function: Expr
    known: tuple[Use, ...] = ()
