"""A field in which to try guesses with unknown constant weights. It ignores exceptional points, and proves nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import TypeVar

from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Contradiction, Exceptional, NeedSign, Stuck
from zrpsym.errors import LimitError
from zrpsym.terms.domain import POSITIVE, Domain, Relation
from zrpsym.terms.expr import IMAGINARY_UNIT, ONE, Applied, Expr, ImaginaryUnit, Removable, add
from zrpsym.terms.trees import walk

T = TypeVar("T")
Powers = tuple[int, ...]
Vector = dict[Powers | int, Ratio]
_MOST_CHOICES = 4


class _Generic(Field):
    def of_real_parts(self, expr: Expr) -> Ratio:
        return self.divisor(expr.divisor).inverse() if isinstance(expr, Removable) else super().of_real_parts(expr)


def guess(domain: Domain, x: Expr, work: Callable[[Workspace], T | None], *bound: Expr) -> T | None:
    """None if it is stuck. The sign of a constant is asked for, and one that varies is taken to be positive."""
    names = x.symbols.union(*(other.symbols for other in bound))
    for _ in range(_MOST_CHOICES):
        try:
            return in_field(domain, Layout(), lambda field: work(Workspace(field, x)), _Generic)
        except Exceptional:
            break
        except NeedSign as request:
            if names.isdisjoint(request.pivot.symbols):
                raise
            domain = domain.given(Relation(request.pivot, ">" if request.possible & POSITIVE else "<"))
        except (Stuck, Contradiction, LimitError):
            break
    return None


def real_parts(expr: Expr, x: Expr, domain: Domain) -> list[tuple[Expr, Expr]]:
    """Real terms with their units, 1 or i."""
    if not expr.has(ImaginaryUnit):
        return [(ONE, expr)]
    parts = guess(domain, x, lambda space: list(map(space.write, space.field.complexes.parts(expr))))
    return list(zip((ONE, IMAGINARY_UNIT), parts, strict=True)) if parts else [(ONE, expr)]


def has_arbitrary_function(body: Expr, x: Expr) -> bool:
    return body.has(Applied) and any(isinstance(node, Applied) and x.value in node.symbols for node in walk(body))


class Workspace:
    """Whatever does not depend on x is a constant."""

    def __init__(self, field: Field, x: Expr) -> None:
        self.field, self.ring, self.x = field, field.ring, x
        self.value, self.write = field.convert, field.ring.expression
        (self.slot,) = self.slots(self.value(x)) or [-1]
        if self.slot < 0:
            raise Stuck("the variable has one value")

    def varies(self, expr: Expr) -> bool:
        return self.x.value in expr.symbols

    def tidy(self, expr: Expr) -> Expr:
        return self.write(self.value(expr))

    def exponent(self, value: Ratio) -> Expr:
        """The logarithm of the exponentials that are factors of it and vary."""
        top, bottom = value.num.term_content().degrees(), value.den.term_content().degrees()
        generators = ((self.ring.generators[slot], int(top[slot] - bottom[slot])) for slot in self.slots(value))
        return self.write(
            sum((g.inner.scaled(n) for g, n in generators if g.kind == "exp" and g.inner), self.ring.zero)
        )

    def slots(self, *values: Ratio) -> list[int]:
        """Those of the generators that vary."""
        found = {slot for value in values for poly in (value.num, value.den) for slot in variables(poly)}
        return sorted(slot for slot in found if self.varies(self.ring.generators[slot].meaning))

    def is_rational(self, value: Ratio) -> bool:
        """Whether it is a rational function of x."""
        slots, own = self.slots(value), self.ring.generators[self.slot]
        return not slots or (slots == [self.slot] and own.root == 1 and own.meaning is self.x)

    def factors(self, poly: Poly) -> list[tuple[Poly, int]]:
        """Those that vary."""
        return [(factor, n) for factor, n in factored(poly)[1] if self.slots(self.ring.whole(factor))]

    def degree(self, poly: Poly) -> int:
        return int(poly.degrees()[self.slot])

    def polynomial(self, value: Ratio) -> list[Ratio]:
        """Its coefficients, lowest first; none if it is no polynomial in x."""
        if not self.is_rational(value) or self.degree(value.den):
            return []
        return [Ratio.cancelled(part, value.den) for part in coefficients(value.num, self.slot)]

    def collected(self, poly: Poly, slots: Sequence[int]) -> dict[Powers, Poly]:
        """The coefficient of each monomial in these generators."""
        found: dict[Powers, dict[Powers, object]] = {}
        for powers, c in poly.terms():
            rest = tuple(0 if slot in slots else n for slot, n in enumerate(powers))
            found.setdefault(tuple(int(powers[slot]) for slot in slots), {})[rest] = c
        return {key: self.ring.context.from_dict(terms) for key, terms in found.items()}

    def monomial(self, slots: Iterable[int], powers: Iterable[int]) -> Ratio:
        factors = (self.ring.variable(slot) ** n for slot, n in zip(slots, powers, strict=True))
        return reduce(Ratio.__mul__, factors, self.ring.one)

    def denominator(self, values: Iterable[Ratio]) -> Poly:
        """A common one."""
        return reduce(lambda a, b: a * (b / a.gcd(b)), (value.den for value in values))

    def combination(self, target: Ratio, columns: Sequence[Ratio]) -> list[Ratio] | None:
        """Constant weights with which the columns add up to the target. The earliest columns that suffice are used."""
        slots, common, zero = self.slots(target, *columns), self.denominator([target, *columns]), self.ring.zero

        def vector(value: Ratio) -> Vector:
            parts = self.collected(self.ring.reduce(value.num * (common / value.den)), slots)
            return {key: self.ring.whole(part) for key, part in parts.items()}

        rest, basis = vector(target), list[tuple[Powers, Vector]]()
        for n, column in enumerate(columns):
            if not _monomials(rest):
                break
            deadline.check()
            row = reduce(self._eliminated, basis, vector(column) | {n: -self.ring.one})  # it remembers its weights
            if left := _monomials(row):
                basis.append((max(left), row))
                rest = self._eliminated(rest, basis[-1])
        return None if _monomials(rest) else [rest.get(n, zero) for n in range(len(columns))]

    def _eliminated(self, row: Vector, by: tuple[Powers, Vector]) -> Vector:
        pivot, other = by
        if pivot not in row:
            return row
        factor, zero = row[pivot] * other[pivot].inverse(), self.ring.zero
        changed = {key: self.ring.reduced(row.get(key, zero) - factor * entry) for key, entry in other.items()}
        return {key: entry for key, entry in (row | changed).items() if not self.field.vanishes(entry)}

    def combined(self, weights: Iterable[Ratio], terms: Iterable[Expr]) -> Expr:
        pairs = zip(weights, terms, strict=False)
        return add(self.write(weight) * term for weight, term in pairs if not weight.is_zero())


def _monomials(row: Vector) -> list[Powers]:
    return [key for key in row if isinstance(key, tuple)]
