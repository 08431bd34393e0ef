"""The sign of a constant. A ball shows that it is not zero; for an algebraic number, a tiny ball shows that it is.

Write the number as U/V with algebraic integers U and V, all of whose conjugates are below 2^u and 2^v, in a field of
degree at most D. If U is not zero its norm is at least 1, so the number is at least 2^-(u (D - 1) + v) in size.
"""

from __future__ import annotations

from fractions import Fraction
from math import lcm, prod

from flint import arb

from zrpsym.algebra.balls import NoValue, Point, precision, sign_of
from zrpsym.terms.domain import ANY, NULL
from zrpsym.terms.expr import ONE, PI, Add, Div, Expr, Mul, Neg, Number, Pow
from zrpsym.terms.functions import Cos, Sin, Sqrt

_MOST_BITS = 200_000
Height = tuple[int, int]  # u and v


def sign_of_constant(expr: Expr) -> int:
    gap = _gap(expr)
    for bits in (128, 2048, *([2 * gap + 2048] if gap else [])):
        with precision(bits):
            try:
                value = Point({}).value(expr)
            except NoValue:
                continue
            if sign_of(value) != ANY:
                return sign_of(value)
            if gap and abs(value) < arb(2) ** -gap:
                return NULL
    return ANY


def _gap(expr: Expr) -> int:
    """An n such that the number is zero or at least 2^-n in size; 0 if none is known."""
    degrees: dict[Expr, int] = {}
    try:
        u, v = _height(expr, degrees)
    except NoValue:
        return 0
    bits = u * (prod(degrees.values()) - 1) + v + 1
    return bits if bits < _MOST_BITS else 0


def _height(expr: Expr, degrees: dict[Expr, int]) -> Height:
    """Also notes in `degrees` the degree of the root of each radicand, and under pi that of the angles."""
    if isinstance(expr, Number):
        return expr.value.numerator.bit_length(), expr.value.denominator.bit_length()
    if isinstance(expr, (Sin, Cos)):  # twice either, at pi m/n, is an algebraic integer in the field of cos(pi/(2 n))
        degrees[PI] = lcm(degrees.get(PI, 1), 2 * _parts_of_pi(expr.args[0]))
        return 1, 1
    if isinstance(expr, Sqrt) or (isinstance(expr, Pow) and isinstance(expr.args[1], Number)):
        exponent = Fraction(1, 2) if isinstance(expr, Sqrt) else expr.args[1].value
        (u, v), m, n = _height(expr.args[0], degrees), exponent.numerator, exponent.denominator
        degrees[expr.args[0]] = lcm(degrees.get(expr.args[0], 1), n)
        u = (u + (n - 1) * v + n - 1) // n  # the root is (U V^(n-1))^(1/n) / V
        return (m * u, m * v) if m > 0 else (-m * v, -m * u)
    if not isinstance(expr, (Add, Mul, Neg, Div)):
        raise NoValue
    heights = [_height(arg, degrees) for arg in expr.args]
    if isinstance(expr, Div):
        heights[1] = heights[1][1], heights[1][0]
    below = sum(v for _, v in heights)
    if isinstance(expr, Add):
        return max(u + below - v for u, v in heights) + len(heights).bit_length(), below
    return sum(u for u, _ in heights), below


def _parts_of_pi(angle: Expr) -> int:
    """The n of an angle that is written as m pi/n."""
    top, bottom = angle.args if isinstance(angle, Div) else (angle, ONE)
    multiple, unit = top.args if isinstance(top, Mul) and len(top.args) == 2 else (ONE, top)
    if unit is not PI or not isinstance(multiple, Number) or not isinstance(bottom, Number) or not bottom.value:
        raise NoValue
    return int((multiple.value / bottom.value).denominator)
