"""Sines, cosines and arctangents as generators."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from math import gcd

from zrpsym.algebra import deadline
from zrpsym.algebra.generators import Generator
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Poly, Ratio, total, variables
from zrpsym.terms.domain import ANY, NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import PI, Expr
from zrpsym.terms.functions import Atan, call, sqrt

Turn = tuple[Ratio, Ratio]  # (cos, sin) of an angle
_MAX_MULTIPLE, _MOST_SUMMANDS = 64, 8


class _Angle(Expr):
    """Names an angle among the roots of a layout."""

    label = "angle"


class Angles:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring

    def turn(self, angle: Ratio) -> Turn:
        """The cosine and sine, by the addition theorems over the monomials of the angle."""
        result, summands = (self.ring.one, self.ring.zero), self.ring.summands(angle)
        for c, unit in summands if len(summands) <= _MOST_SUMMANDS else [(Fraction(1), angle)]:
            result = self._turned(result, *self._elementary(unit, c))
        return result

    def _turned(self, turn: Turn, step: Turn, n: int) -> Turn:
        (a, b), cos, sin = turn, step[0], step[1] if n > 0 else -step[1]
        for _ in range(abs(n)):
            deadline.check()
            a, b = self.ring.reduced(a * cos - b * sin), self.ring.reduced(a * sin + b * cos)
        return a, b

    def _elementary(self, unit: Ratio, c: Fraction) -> tuple[Turn, int]:
        """A turn, and how many times it makes up c * unit."""
        convert, angle = self.field.convert, self.ring.written(unit)
        if angle is PI and (12 * c).denominator == 1:
            cos, sin = (convert((sqrt(6) + sign * sqrt(2)) / 4) for sign in (1, -1))
            return (cos, sin), int(12 * c) % 24
        if isinstance(angle, Atan) and c.denominator == 1 and abs(c) <= _MAX_MULTIPLE:
            cos = convert(1 / sqrt(1 + angle.args[0] ** 2))
            return (cos, cos * convert(angle.args[0])), int(c)
        if isinstance(angle, Atan) and c.denominator == 2 and abs(c) <= _MAX_MULTIPLE:
            hypotenuse = sqrt(1 + angle.argument**2)
            cos = convert(sqrt((1 + 1 / hypotenuse) / 2))
            return (cos, cos * convert(angle.argument / (1 + hypotenuse))), int(2 * c)
        if PI in angle.args and c.denominator == 1:
            turns = unit * convert(PI).inverse()
            if turns.den.is_one() and self.field.is_integer(turns.num):
                return (self.field.powers.alternating(turns.num), self.ring.zero), int(c) % 2
        parts = self.ring.root_for(_Angle(angle), c, _MAX_MULTIPLE)
        share = Fraction(1, parts) if parts else abs(c)
        cosine, sine = (call(name, share.numerator * angle / share.denominator) for name in ("cos", "sin"))
        cos = self.ring.adjoin(cosine, Generator("cos", cosine, inner=unit.scaled(share)))
        sin = self.ring.adjoin(sine, Generator("sin", sine, inner=unit.scaled(share)), (2, 1 - cos.num**2))
        return (cos, sin), int(c / share)

    def half_turns(self, angle: Ratio) -> Iterator[tuple[int, Ratio, Ratio]]:
        """The n, if any, for which the angle stays from n pi to (n + 1) pi, and how far it is from each of those."""
        pi, sign = self.field.convert(PI), self.field.signs.of_ratio
        for n in self.field.probes.floors(angle * pi.inverse()):
            after, before = angle - pi.scaled(n), pi.scaled(n + 1) - angle
            if not (sign(after) | sign(before)) & NEGATIVE:
                yield n, after, before

    def as_square(self, factor: Poly) -> tuple[Poly, Poly] | None:
        """1 + cos is |sin|^2/(1 - cos). These two, if the factor is that and the sine has one sign."""
        cosine = self.ring.single(factor - 1)
        if not cosine or cosine.kind != "cos" or not cosine.inner:
            return None
        sine, sign = self.ring.find(call("sin", *cosine.meaning.args)), self.sign(cosine.inner, False)
        return (
            ((sine if sign == POSITIVE else -sine).num, 2 - factor) if sine and sign in (POSITIVE, NEGATIVE) else None
        )

    def sign(self, angle: Ratio, of_cosine: bool) -> int:
        """That of the sine, or of the cosine."""
        angle += self.field.convert(PI).scaled(Fraction(of_cosine, 2))
        for n, *distances in self.half_turns(angle):
            return (NEGATIVE if n % 2 else POSITIVE) | (NULL if any(map(self.field.possibly_zero, distances)) else 0)
        return ANY

    def atan(self, value: Ratio) -> Ratio:
        if value.is_zero():
            return value
        if value.num.leading_coefficient() < 0:
            return -self.atan(-value)
        meaning = call("atan", self.ring.written(value))
        return self.ring.adjoin(meaning, Generator("atan", meaning, inner=value))

    def is_zero(self, poly: Poly) -> bool:
        """Whether a combination of arctangents vanishes: it is a whole number of turns, and less than one in size."""
        slopes = {s: poly.derivative(s) for s in variables(poly) if self.ring.generators[s].kind == "atan"}
        if not slopes or not all(slope.is_constant() for slope in slopes.values()):
            return False
        scale = gcd(*(int(slope.leading_coefficient().p) for slope in slopes.values()))
        multiples = {slot: int(slope.leading_coefficient().p) // scale for slot, slope in slopes.items()}
        angle = self.ring.whole(poly / scale)
        rest = angle - total([self.ring.variable(slot).scaled(n) for slot, n in multiples.items()])
        if "atan" in self.ring.kinds(rest.num) or max(map(abs, multiples.values())) > _MAX_MULTIPLE:
            return False
        across, up = self.turn(rest)
        for slot, n in multiples.items():  # (1, u) points along atan(u), and lengths do not matter
            across, up = self._turned((across, up), (self.ring.one, self._tangent(slot)), n)
        if not self.field.is_zero(up, angles=False):
            return False
        sign, pi = self.field.signs.of_ratio, self.field.convert(PI)
        reach = pi.scaled(2) if sign(across) == POSITIVE else pi
        for side in (1, -1):
            ends = [self._most(slot, side * n) for slot, n in multiples.items()]
            room = sign(reach - rest.scaled(side) - pi.scaled(sum(end for end, _ in ends)))
            is_inside = room == POSITIVE or (not room & NEGATIVE and any(strict for _, strict in ends))
            if not is_inside and sign(reach - angle.scaled(side)) != POSITIVE:
                return False
        return True

    def _tangent(self, slot: int) -> Ratio:
        inner = self.ring.generators[slot].inner
        assert inner
        return inner

    def _most(self, slot: int, n: int) -> tuple[Fraction, bool]:
        """A multiple of pi that n times an arctangent does not pass, and whether it never reaches it either."""
        tangent = self._tangent(slot).scaled(1 if n > 0 else -1)
        for step in (-1, 0, 1):
            room = self.field.signs.of_ratio(self.ring.constant(step) - tangent)
            if not room & NEGATIVE:
                return Fraction(step * abs(n), 4), room == POSITIVE
        return Fraction(abs(n), 2), True
