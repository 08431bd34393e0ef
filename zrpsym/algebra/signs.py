"""Which signs a polynomial in the generators can take on the domain.

Every rule returns a set that contains all signs really taken, so rules combine by intersection, and
giving up means returning ANY.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cache, reduce
from math import gcd

from zrpsym.algebra import deadline
from zrpsym.algebra.constants import sign_of_constant
from zrpsym.algebra.generators import Generator
from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.intervals import Bound, Interval, Intervals, sign_between_roots, weights
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Contradiction
from zrpsym.terms.domain import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, NONZERO, NULL, POSITIVE, one_sided, settled

#: After this many steps on one question, more points are looked at.
_SUSPICIOUS = 20
_MAX_DEGREE, _MAX_DEPTH, _MAX_TERMS = 60, 25, 1500
_ELIMINATION_ORDER = {"root": -1, "function": 0, "exp": 1, "log": 2, "atan": 2, "sin": 2, "symbol": 4, "pi": 5}
_SIGNS = {NEGATIVE: -1, NULL: 0, POSITIVE: 1}


def of_number(value: Fraction | int) -> int:
    return POSITIVE if value > 0 else NEGATIVE if value < 0 else NULL


@cache
def times(a: int, b: int) -> int:
    return sum({of_number(m * n) for x, m in _SIGNS.items() if a & x for y, n in _SIGNS.items() if b & y})


def plus(a: int, b: int) -> int:
    if NULL in (a, b):
        return a if b == NULL else b
    either = (a | b) & NONZERO
    return ANY if either == NONZERO else either | (a & b & NULL)


def power(a: int, n: int) -> int:
    return POSITIVE if n == 0 else a if n % 2 else (POSITIVE if a & NONZERO else 0) | (a & NULL)


class Signs:
    def __init__(self, field: Whole) -> None:
        self.field, self.ring = field, field.ring
        self._known: dict[str, int] = {}
        self._facts: list[tuple[Poly, int]] = []
        self._intervals = Intervals(field)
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
        # A search for the sign of a lone factor could only show that the domain is empty.
        lone = sum(not settled(self.by_terms(f)) for f, _ in above + below) == 1 and self._probes.exist()
        for factor, n in above + below:
            sign = power(self.by_terms(factor) if lone else self.of(factor), n)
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
        if self.field.is_integer(poly):
            poly, strict = _tightened(poly - strict), False
        self._facts.append((poly, POSITIVE if strict else NONNEGATIVE))
        for slot in variables(poly):
            if poly.degrees()[slot] == 1:
                rest, slope = coefficients(poly, slot)
                side = {POSITIVE: self._intervals.lower, NEGATIVE: self._intervals.upper}.get(self.of(slope))
                if side is not None:
                    side[slot] = [Bound(Ratio.cancelled(-rest, slope), strict), *side.get(slot, [])]

    # Questions

    def of_ratio(self, value: Ratio, fixed: frozenset[int] = frozenset()) -> int:
        sign = self.of(value.num, fixed)
        return sign if value.den.is_one() else times(sign, self.of(value.den, fixed) & NONZERO or NONZERO)

    def of(self, poly: Poly, fixed: frozenset[int] = frozenset()) -> int:
        """The possible signs. No bound that mentions a generator in `fixed` is used, which ends the search."""
        poly = self.ring.reduce(poly)
        sign = self.by_terms(poly)
        if settled(sign):
            return sign
        if self.field.facts.vanishing and self.field.vanishes(self.ring.whole(poly)):
            return NULL
        if not self._depth:
            self.field.facts.load()
            deadline.check()
            self._effort = self.ring.layout.effort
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

    def by_terms(self, poly: Poly) -> int:
        terms = [POSITIVE if coefficient > 0 else NEGATIVE for coefficient in poly.coeffs()]
        if poly.is_constant():
            return terms[0] if terms else NULL
        unsure = [(slot, sign) for slot in variables(poly) if (sign := self._of_generator(slot)) != POSITIVE]
        for n, powers in enumerate(poly.monoms() if unsure else ()):
            for slot, sign in unsure:
                if powers[slot]:
                    terms[n] = times(terms[n], power(sign, int(powers[slot])))
        return _total(terms)

    def _of_generator(self, slot: int) -> int:
        sign = self.ring.generators[slot].sign
        return sign if sign == POSITIVE else sign & self._known.get(f"g{slot}", ANY)

    def _of_factor(self, factor: Poly, fixed: frozenset[int]) -> int:
        key = str(factor)
        sign = self._known.get(key, ANY) & self.by_terms(factor)
        if sign & NULL and self.field.is_integer(factor) and _tightened(factor) != -_tightened(-factor):
            sign &= NONZERO  # as 2 n - 1 is
        if settled(sign) or (key, fixed) in self._tried:
            return sign & self._tried.get((key, fixed), ANY)
        self._tried[key, fixed] = ANY  # a question that leads back to itself learns nothing
        seen, wide = self._probes.signs(factor), self._probes.is_wide
        for found in self._rules(factor, fixed) if one_sided(seen) else self._equivalents(factor, fixed):
            sign &= found
            self._effort -= 1 + len(factor) // 20
            deadline.check()
            enough = one_sided(sign) and (seen & NULL or (fixed and factor.total_degree() > 1))
            if settled(sign) or enough or self._effort < 0:
                break
            if not wide and self._effort < self.ring.layout.effort - _SUSPICIOUS:
                self._probes.widen()
                seen, wide = self._probes.signs(factor), True
                if not one_sided(seen):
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
        if self._depth <= _MAX_DEPTH and (equivalent := self.simpler_form(poly)) is not None:
            yield self.of_ratio(equivalent, fixed)

    def _rules(self, poly: Poly, fixed: frozenset[int]) -> Iterator[int]:
        if self._effort < 0 or self._depth > _MAX_DEPTH or len(poly) > _MAX_TERMS:
            return
        generators, present = self.ring.generators, variables(poly)
        if all(not generators[slot].meaning.symbols for slot in present):
            yield sign_of_constant(self.ring.polynomial(poly))
        yield from self._equivalents(poly, fixed)
        slots = sorted(present, key=lambda slot: _turn(generators[slot]))
        slots = [slot for slot in slots if poly.degrees()[slot] <= _MAX_DEGREE]
        for slot in slots:
            parts = coefficients(poly, slot)
            generator, inner = generators[slot], fixed | {slot}
            if generator.kind == "root" and generator.root == 2 and generator.inner:
                yield self._with_square_root(parts, generator.inner.num, self._of_generator(slot), inner)
            for interval in self._intervals.around(slot, inner, present):
                yield self._on_interval(parts, interval, inner)
                if len(present) == 1 and len(parts) > 2:
                    yield sign_between_roots(parts, interval)
            if len(present) == 1 and len(parts) > 3:
                yield sign_between_roots(parts, (None, None))
            if len(parts) == 3:
                yield self._of_quadratic(parts, inner)
            if not one_sided(self._of_generator(slot)) and all(part.is_zero() for part in parts[1::2]):
                even = (power(self._of_generator(slot), n) for n in range(len(parts)))
                yield _total(times(w, self.of(part, inner)) for w, part in zip(even, parts, strict=True))
        if not fixed:
            yield from self._by_facts(poly)
        if (exponential := self.exponential_form(poly)) is not None:
            yield self.of_ratio(exponential, fixed)

    def exponential_form(self, poly: Poly) -> Ratio | None:
        """exp(poly) - 1, which has the same sign, if that is free of the logarithms in poly."""
        logs = [slot for slot in variables(poly) if self.ring.generators[slot].kind == "log"]
        if not logs or len(poly) == 1 or not all(poly.derivative(slot).is_constant() for slot in logs):
            return None
        if any(c.height_bits() > 5 for c in poly.coeffs()):
            return None
        return self.field.powers.exp(self.ring.whole(poly)) - self.ring.one

    def simpler_form(self, poly: Poly) -> Ratio | None:
        """Something simpler with the same sign: f/g - 1 for log f - log g, and u - v for exp(u) - exp(v)."""
        generator = self.ring.single(poly)
        if generator and generator.kind == "log" and generator.inner:
            return generator.inner - self.ring.one
        if generator and generator.kind in ("atan", "function"):
            return generator.inner
        kinds = self.ring.kinds(poly)
        if kinds == {"log"} and poly.total_degree() == 1 and len(poly) == len(variables(poly)):
            return self.exponential_form(poly)
        if len(poly) == 2 and "exp" in kinds and all(self._of_generator(n) == POSITIVE for n in variables(poly)):
            (c, u), (d, v) = sorted(self.ring.terms(poly), key=lambda term: -term[0])
            if c > 0 > d:
                return self.field.powers.log_of_positive(Ratio.cancelled(u, v).scaled(-c / d))
        return None

    def _with_square_root(self, parts: list[Poly], radicand: Poly, root: int, fixed: frozenset[int]) -> int:
        """a + b sqrt(f) has the sign of whichever term has the larger square."""
        a, b = self.of(parts[0], fixed), times(self.of(parts[1], fixed), root)
        if one_sided(plus(a, b)) or max(map(len, parts)) > _MAX_TERMS / 5:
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
        values = weights([self.ring.whole(part) for part in parts], interval)
        seen = 0
        for value in values:
            deadline.check()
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


def _tightened(poly: Poly) -> Poly:
    """Among integers, 2 n - 1 >= 0 says that n - 1 >= 0."""
    constant = poly(*[0] * poly.context().nvars())
    content = gcd(*(int(c.p) for c in (poly - constant).coeffs()))
    return (poly - constant) / content + (constant / content).floor() if content > 1 else poly


def _turn(generator: Generator) -> tuple[int, int]:
    """A generator goes before those that its bounds are likely to mention."""
    return _ELIMINATION_ORDER.get(generator.kind, 3), -len(generator.meaning.symbols) * (generator.kind == "exp")


def _total(signs: Iterable[int]) -> int:
    total = NULL
    for sign in signs:
        total = plus(total, sign)
        if total == ANY:
            break
    return total
