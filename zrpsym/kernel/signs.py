"""Which signs a polynomial in the generators can take on the domain.

Every rule returns a set that contains all signs really taken, so rules combine by intersection, and
giving up means returning ANY.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, reduce
from math import comb
from typing import TYPE_CHECKING, NamedTuple

from zrpsym.kernel import budget
from zrpsym.kernel.balls import sign_of_constant
from zrpsym.kernel.domain import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE
from zrpsym.kernel.expr import PI
from zrpsym.kernel.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.kernel.signals import Contradiction

if TYPE_CHECKING:
    from zrpsym.kernel.field import Field

#: Steps of search for one question. Counting steps, not seconds, makes the answer the same on every machine.
_EFFORT = 600
_MAX_DEGREE, _MAX_DEPTH = 60, 25
_ELIMINATION_ORDER = {"root": 0, "exp": 1, "log": 2, "atan": 2, "sin": 2, "symbol": 4, "pi": 5}
_SIGNS = {NEGATIVE: -1, NULL: 0, POSITIVE: 1}


def of_number(value: float) -> int:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NULL


@cache
def times(a: int, b: int) -> int:
    return sum({of_number(m * n) for x, m in _SIGNS.items() if a & x for y, n in _SIGNS.items() if b & y})


def plus(a: int, b: int) -> int:
    either = (a | b) & NONZERO
    return ANY if either == NONZERO else either | (a & b & NULL)


def power(a: int, n: int) -> int:
    return POSITIVE if n == 0 else a if n % 2 else (POSITIVE if a & NONZERO else 0) | (a & NULL)


def one_sided(sign: int) -> bool:
    return sign & NONZERO != NONZERO


def settled(sign: int) -> bool:
    return sign in _SIGNS


class Bound(NamedTuple):
    value: Ratio
    strict: bool


#: A generator lies between two bounds, in either order; or above the first alone; or below the second alone.
Interval = tuple[Bound | None, Bound | None]


class Signs:
    def __init__(self, field: Field) -> None:
        self.field, self.ring = field, field.ring
        self._known: dict[str, int] = {}
        self._facts: list[tuple[Poly, int]] = []
        self._lower: dict[int, list[Bound]] = {}
        self._upper: dict[int, list[Bound]] = {}
        self._tried: dict[tuple[str, frozenset[int]], int] = {}
        self._effort = self._depth = 0
        self._probes = field.probes

    # Facts

    def assume(self, value: Ratio, allowed: int) -> bool:
        """Take the sign of `value` to be among `allowed`. False if that can be used only once more is known."""
        if value.is_zero():
            if not allowed & NULL:
                raise Contradiction
            return True
        (top, above), (bottom, below) = factored(value.num), factored(value.den)
        for factor, _ in below if allowed & NULL else above + below:
            self._record(factor, NONZERO)
        rest, open_factors = of_number(top / bottom), []
        for factor, n in above + below:
            sign = power(self.of(factor), n)
            if sign in (POSITIVE, NEGATIVE):
                rest = times(rest, sign)
            else:
                open_factors.append((factor, n, sign))
        allowed = times(allowed, rest)
        if not allowed & reduce(times, (sign for _, _, sign in open_factors), POSITIVE):
            raise Contradiction
        if len(open_factors) == 1 and open_factors[0][1] % 2:
            self._record(open_factors[0][0], allowed)
        return len(open_factors) < 2 or allowed == NONZERO

    def _record(self, factor: Poly, allowed: int) -> None:
        key = str(factor)
        generator = self.ring.single(factor)
        before = self._known.get(key, ANY) & (generator.sign if generator and generator.kind != "symbol" else ANY)
        sign = self._known[key] = before & allowed
        if not sign:
            raise Contradiction
        if sign == before:
            return
        self._tried.clear()
        for side, poly in ((NONNEGATIVE, factor), (NONPOSITIVE, -factor)):
            if sign | side == side:
                self._add_inequality(poly, strict=not sign & NULL)

    def _add_inequality(self, poly: Poly, strict: bool) -> None:
        if strict and self.field.is_integer(poly):
            poly, strict = poly - 1, False
        self._facts.append((poly, POSITIVE if strict else NONNEGATIVE))
        for slot in variables(poly):
            if poly.degrees()[slot] == 1:
                rest, slope = coefficients(poly, slot)
                side = {POSITIVE: self._lower, NEGATIVE: self._upper}.get(self.of(slope))
                if side is not None:
                    side[slot] = [Bound(Ratio.cancelled(-rest, slope), strict), *side.get(slot, [])]

    # Questions

    def of_ratio(self, value: Ratio, fixed: frozenset[int] = frozenset()) -> int:
        sign = self.of(value.num, fixed)
        return sign if value.den.is_one() else times(sign, self.of(value.den, fixed) & NONZERO or NONZERO)

    def of(self, poly: Poly, fixed: frozenset[int] = frozenset()) -> int:
        """The possible signs. No bound that mentions a generator in `fixed` is used, which ends the search."""
        poly = self.ring.reduce(poly)
        sign = self._by_terms(poly)
        if settled(sign):
            return sign
        if not self._depth:
            self.field.facts.load()
            budget.check()
            self._effort = _EFFORT
        self._depth += 1
        try:
            constant, factors = factored(poly)
            product = of_number(constant)
            for factor, n in factors:
                product = times(product, power(self._of_factor(factor, fixed), n))
        finally:
            self._depth -= 1
        if not sign & product:
            raise Contradiction
        return sign & product

    def _by_terms(self, poly: Poly) -> int:
        unsure = [(slot, sign) for slot in variables(poly) if (sign := self._of_generator(slot)) != POSITIVE]
        terms = [POSITIVE if coefficient > 0 else NEGATIVE for coefficient in poly.coeffs()]
        if unsure:
            for n, powers in enumerate(poly.monoms()):
                for slot, sign in unsure:
                    if powers[slot]:
                        terms[n] = times(terms[n], power(sign, int(powers[slot])))
        return _total(terms)

    def _of_generator(self, slot: int) -> int:
        return self.ring.generators[slot].sign & self._known.get(f"g{slot}", ANY)

    def _of_factor(self, factor: Poly, fixed: frozenset[int]) -> int:
        key = str(factor)
        sign = self._known.get(key, ANY) & self._by_terms(factor)
        if settled(sign) or (key, fixed) in self._tried:
            return sign & self._tried.get((key, fixed), ANY)
        self._tried[key, fixed] = ANY  # a question that leads back to itself learns nothing
        seen = self._probes.signs(factor)
        for found in self._rules(factor, fixed) if one_sided(seen) else self._equivalents(factor, fixed):
            sign &= found
            self._effort -= 1 + len(factor) // 20
            budget.check()
            enough = one_sided(sign) and (seen & NULL or (fixed and factor.total_degree() > 1))
            if settled(sign) or enough or self._effort < 0:
                break
        if self._effort < 0:
            del self._tried[key, fixed]
        else:
            self._tried[key, fixed] = sign
        if one_sided(sign):
            self._known[key] = sign
        return sign

    def _equivalents(self, poly: Poly, fixed: frozenset[int]) -> Iterator[int]:
        """The rules that can show a polynomial to be non-zero although it takes both signs."""
        if self._depth <= _MAX_DEPTH and (equivalent := self.logarithmic_form(poly)) is not None:
            yield self.of_ratio(equivalent, fixed)

    def _rules(self, poly: Poly, fixed: frozenset[int]) -> Iterator[int]:
        if self._effort < 0 or self._depth > _MAX_DEPTH:
            return
        generators = self.ring.generators
        if all(not generators[slot].meaning.symbols for slot in variables(poly)):
            yield sign_of_constant(self.ring.polynomial(poly))
        yield from self._equivalents(poly, fixed)
        slots = sorted(variables(poly), key=lambda slot: _ELIMINATION_ORDER.get(generators[slot].kind, 3))
        slots = [slot for slot in slots if poly.degrees()[slot] <= _MAX_DEGREE]
        for slot in slots:
            parts = coefficients(poly, slot)
            generator, inner = generators[slot], fixed | {slot}
            if generator.kind == "root" and generator.root == 2 and generator.inner:
                yield self._with_square_root(parts, generator.inner.num, self._of_generator(slot), inner)
            for interval in self._intervals(slot, inner):
                yield self._on_interval(parts, interval, inner)
            if len(parts) == 3:
                yield self._of_quadratic(parts, inner)
            if not one_sided(self._of_generator(slot)) and all(part.is_zero() for part in parts[1::2]):
                weights = (power(self._of_generator(slot), n) for n in range(len(parts)))
                yield _total(times(w, self.of(part, inner)) for w, part in zip(weights, parts, strict=True))
        if not fixed:
            yield from self._by_facts(poly)
        if (exponential := self.exponential_form(poly)) is not None:
            yield self.of_ratio(exponential, fixed)

    def exponential_form(self, poly: Poly) -> Ratio | None:
        """exp(poly) - 1, which has the same sign, if that is free of the logarithms in poly."""
        logs = [slot for slot in variables(poly) if self.ring.generators[slot].kind == "log"]
        slopes = [poly.derivative(slot) for slot in logs]
        if not logs or len(poly) == 1 or not all(slope.is_constant() for slope in slopes):
            return None
        if any(c.height_bits() > 5 for c in poly.coeffs()):
            return None
        return self.field.powers.exp(self.ring.whole(poly)) - self.ring.one

    def logarithmic_form(self, poly: Poly) -> Ratio | None:
        """Something simpler with the same sign: f - 1 for log f, and log u - log v for monomials u - v."""
        generator = self.ring.single(poly)
        if generator and generator.kind == "log" and generator.inner:
            return generator.inner - self.ring.one
        if generator and generator.kind == "atan":
            return generator.inner
        positive = all(self._of_generator(slot) == POSITIVE for slot in variables(poly))
        if len(poly) == 2 and positive and "exp" in self.ring.kinds(poly):
            (c, u), (d, v) = sorted(self.ring.terms(poly), key=lambda term: -term[0])
            if c > 0 > d:
                return self.field.powers.log_of_positive(Ratio.cancelled(u, v).scaled(-c / d))
        return None

    def _with_square_root(self, parts: list[Poly], radicand: Poly, root: int, fixed: frozenset[int]) -> int:
        """a + b sqrt(f) has the sign of whichever term has the larger square."""
        a, b = self.of(parts[0], fixed), times(self.of(parts[1], fixed), root)
        if one_sided(plus(a, b)):
            return plus(a, b)
        excess = self.of(parts[0] ** 2 - parts[1] ** 2 * radicand, fixed)
        tie = NULL | (a & b if times(a, b) & POSITIVE else 0)
        cases = ((POSITIVE, a & NONZERO), (NEGATIVE, b & NONZERO), (NULL, tie))
        return reduce(int.__or__, (sign for case, sign in cases if excess & case), 0) or ANY

    def _of_quadratic(self, parts: list[Poly], fixed: frozenset[int]) -> int:
        c, b, a = parts
        lead = self.of(a, fixed)
        if lead not in (POSITIVE, NEGATIVE):
            return ANY
        discriminant = self.of(b * b - 4 * a * c, fixed)
        return ANY if discriminant & POSITIVE else lead | (discriminant & NULL)

    def _by_facts(self, poly: Poly) -> Iterator[int]:
        """poly = quotient * fact + remainder, for each fact too tangled to have given a bound."""
        for fact, sign in self._facts:
            if fact.total_degree() > 1:
                quotient, remainder = divmod(poly, fact)
                if not quotient.is_zero():
                    fixed = frozenset([-1])
                    yield plus(times(self.of(quotient, fixed), sign), self.of(remainder, fixed))

    def _on_interval(self, parts: list[Poly], interval: Interval, fixed: frozenset[int]) -> int:
        """Write the polynomial in a basis that is non-negative on the interval, and look at the coefficients."""
        start, end = interval
        origin = start or end
        assert origin
        values = _shifted([self.ring.whole(part) for part in parts], origin.value)
        if start and end:
            values = _bernstein(values, end.value - start.value)
        elif end:
            values = [-value if n % 2 else value for n, value in enumerate(values)]
        seen = 0
        for value in values:
            seen |= self._probes.signs_of_ratio(value) if value.num else 0
            if not one_sided(seen):
                return ANY
        first = self.of_ratio(values[0], fixed)
        if not one_sided(first):
            return ANY
        last = self.of_ratio(values[-1], fixed)
        inside = _total(self.of_ratio(value, fixed) for value in reversed(values))
        at_ends = (0 if origin.strict else first) | (last if start and end and not end.strict else 0)
        return inside | at_ends

    def _intervals(self, slot: int, fixed: frozenset[int]) -> Iterator[Interval]:
        """Intervals that contain the generator, with ends free of the generators in `fixed`."""
        for interval in self._all_intervals(slot):
            ends = [bound.value for bound in interval if bound]
            if all(fixed.isdisjoint(variables(end.num) + variables(end.den)) for end in ends):
                yield interval

    def _stated_intervals(self, slot: int) -> Iterator[Interval]:
        lower, upper = self._lower.get(slot, []), self._upper.get(slot, [])
        sign = self.ring.generators[slot].sign
        if sign in (POSITIVE, NONNEGATIVE):
            lower = [*lower, Bound(self.ring.zero, sign == POSITIVE)]
        yield from ((start, end) for start in lower for end in upper)
        yield from ((start, None) for start in lower)
        yield from ((None, end) for end in upper)

    def _all_intervals(self, slot: int) -> Iterator[Interval]:
        generator, one = self.ring.generators[slot], self.ring.one
        if generator.kind == "exp" and generator.inner:
            yield from self._exponential_intervals(generator.inner)
        yield from self._stated_intervals(slot)
        if generator.kind == "exp" and generator.inner:
            yield Bound(one + generator.inner, not self.of_ratio(generator.inner) & NULL), None
        if generator.kind == "log" and generator.inner:
            strict = not self.of_ratio(generator.inner - one) & NULL
            yield Bound(one - generator.inner.inverse(), strict), Bound(generator.inner - one, strict)
        if generator.kind in ("sin", "cos", "atan") and generator.inner:
            yield from self._angular_intervals(generator.kind, generator.inner)
        if generator.kind in ("sin", "cos", "parity"):
            yield Bound(-one, False), Bound(one, False)
        if generator.kind == "pi":
            yield (
                Bound(self.ring.constant(Fraction(333, 106)), True),
                Bound(self.ring.constant(Fraction(355, 113)), True),
            )

    def _angular_intervals(self, kind: str, x: Ratio) -> Iterator[Interval]:
        zero, one, pi = self.ring.zero, self.ring.one, self.field.convert(PI)
        right, strict, side = pi.scaled(Fraction(1, 2)), not self.of_ratio(x) & NULL, self.of_ratio(x)
        if kind == "atan":
            yield Bound(zero, strict), Bound(x, strict)
            low, high = (
                Bound(end, True) if side & sign else Bound(zero, strict)
                for end, sign in ((-right, NEGATIVE), (right, POSITIVE))
            )
            yield low, high
            return
        reach = pi if kind == "sin" else right
        room = self.of_ratio(reach - x) | self.of_ratio(reach + x)
        if not room & NEGATIVE:
            yield (
                Bound(zero, room == POSITIVE and (strict or kind == "cos")),
                Bound(x if kind == "sin" else one, strict),
            )
        if kind == "sin":
            yield Bound(-x, strict), Bound(x, strict)

    def _exponential_intervals(self, exponent: Ratio) -> Iterator[Interval]:
        """exp(v w) is monotonic in v, so bounds on v give bounds on it."""
        for slot in variables(exponent.num) if exponent.den.is_one() else []:
            rate = exponent * self.ring.variable(slot).inverse()
            if self.ring.generators[slot].kind != "symbol" or slot in variables(rate.num):
                continue
            direction = self.of_ratio(rate)
            for ends in list(self._stated_intervals(slot)):
                start, end = (
                    bound and Bound(self.field.powers.exp(bound.value * rate), bound.strict and not direction & NULL)
                    for bound in ends
                )
                if start and end:
                    yield start, end
                elif one_sided(direction):
                    bound = start or end
                    rising = bool(start) != bool(direction & NEGATIVE)
                    yield (bound, None) if rising else (Bound(self.ring.zero, True), bound)


def _total(signs: Iterable[int]) -> int:
    total = NULL
    for sign in signs:
        total = plus(total, sign)
        if total == ANY:
            break
    return total


def _shifted(parts: list[Ratio], origin: Ratio) -> list[Ratio]:
    """The coefficients of p(origin + t), by Horner's scheme."""
    for low in range(0 if origin.is_zero() else len(parts) - 1):
        for n in range(len(parts) - 2, low - 1, -1):
            parts[n] += parts[n + 1] * origin
    return parts


def _bernstein(parts: list[Ratio], width: Ratio) -> list[Ratio]:
    """Positive multiples of the Bernstein coefficients of p on [0, width]. Each value of p is a mean of those."""
    degree = len(parts) - 1
    scaled = [part * width**n for n, part in enumerate(parts)]
    return [
        reduce(Ratio.__add__, (scaled[n].scaled(comb(degree - n, m - n)) for n in range(m + 1)))
        for m in range(degree + 1)
    ]
