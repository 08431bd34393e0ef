"""The polynomial ring whose variables stand for symbols, exponentials, logarithms and roots."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from math import lcm
from typing import Literal, NoReturn

from flint import fmpq, fmpq_mpoly_ctx

from zrpsym.kernel.domain import ANY
from zrpsym.kernel.expr import ONE, Expr, add, exp, mul, number, sqrt
from zrpsym.kernel.ratio import Poly, Ratio, factored, fraction, variables
from zrpsym.kernel.signals import Restart, Stuck

Kind = Literal["symbol", "exp", "log", "root", "bounded", "opaque"]


@dataclass
class Layout:
    """Choices that hold for a whole conversion. Changing one restarts it."""

    capacity: int = 12
    #: n, where the generator for this expression stands for its n-th root.
    roots: dict[Expr, int] = field(default_factory=dict)
    #: p -> q, where both are positive and the generator for p stands for p/q.
    quotients: dict[Expr, Expr] = field(default_factory=dict)
    #: The symbols that an equality among the facts has eliminated.
    solved: dict[Expr, Expr] = field(default_factory=dict)

    def copy(self) -> Layout:
        return Layout(self.capacity, dict(self.roots), dict(self.quotients), dict(self.solved))


@dataclass(frozen=True)
class Generator:
    """A real function on the domain, `meaning` ** (1/`root`), that the ring treats as a variable.

    `inner` is the exponent of an exp (already divided by `root`), or the argument of a log or a root.
    """

    kind: Kind
    meaning: Expr
    sign: int = ANY
    root: int = 1
    inner: Ratio | None = None


class Ring:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.context = fmpq_mpoly_ctx.get(("g", layout.capacity), "lex")
        self.generators: dict[int, Generator] = {}
        self._slots: dict[Hashable, int] = {}
        self._relations: list[tuple[int, int, Poly]] = []
        self._unit = self.context.constant(1)
        self.zero, self.one = self.constant(0), self.constant(1)

    def constant(self, value: Fraction | int) -> Ratio:
        return Ratio(self.context.constant(fmpq(value.numerator, value.denominator)), self._unit)

    def whole(self, poly: Poly) -> Ratio:
        return Ratio(poly, self._unit)

    def variable(self, slot: int) -> Ratio:
        return Ratio(self.context.gen(slot), self._unit)

    def find(self, key: Hashable) -> Ratio | None:
        return self.variable(self._slots[key]) if key in self._slots else None

    def adjoin(self, key: Hashable, generator: Generator, power: tuple[int, Poly] | None = None) -> Ratio:
        """The variable for `key`. `power` = (n, f) records that its n-th power is f."""
        if key not in self._slots:
            # Slots fill from the last, so a new generator leads its relation in the lexicographic order.
            slot = self.layout.capacity - 1 - len(self._slots)
            if slot < 0:
                self.layout.capacity *= 2
                raise Restart
            self._slots[key], self.generators[slot] = slot, generator
            if power:
                self._relations.insert(0, (slot, power[0], self.context.gen(slot) ** power[0] - power[1]))
        return self.variable(self._slots[key])

    def refine(self, meaning: Expr, root: int) -> NoReturn:
        """Start again, with a generator that is a finer root of `meaning`."""
        self.layout.roots[meaning] = lcm(self.layout.roots.get(meaning, 1), root)
        raise Restart

    def reduce(self, poly: Poly) -> Poly:
        for slot, degree, relation in self._relations:
            if poly.degrees()[slot] >= degree:
                poly %= relation
        return poly

    def reduced(self, value: Ratio) -> Ratio:
        if not self._relations:
            return value
        num, den = self.reduce(value.num), self.reduce(value.den)
        if den.is_zero():
            raise Stuck("the denominators cannot all be non-zero at once")
        return value if num is value.num and den is value.den else Ratio.cancelled(num, den)

    def single(self, poly: Poly) -> Generator | None:
        """The generator that the polynomial is, if it is one."""
        if len(poly) == 1 and poly.total_degree() == 1 and poly.leading_coefficient() == 1:
            return self.generators[variables(poly)[0]]
        return None

    def kinds(self, poly: Poly) -> set[Kind]:
        return {self.generators[slot].kind for slot in variables(poly)}

    def symbols(self, poly: Poly) -> frozenset[str]:
        return frozenset[str]().union(*(self.generators[slot].meaning.symbols for slot in variables(poly)))

    def terms(self, poly: Poly) -> list[tuple[Fraction, Poly]]:
        return [(fraction(c), self.context.term(exp_vec=powers)) for powers, c in poly.terms()]

    def expression(self, value: Ratio) -> Expr:
        """The value as a tree, factored."""
        if value.is_zero():
            return number(0)
        (top, above), (bottom, below) = factored(value.num), factored(value.den)
        constant = top / bottom
        num = mul([number(abs(constant.numerator)), *(self._power(f, n) for f, n in above)])
        quotient = num / mul([number(constant.denominator), *(self._power(f, n) for f, n in below)])
        return quotient if constant > 0 else -quotient

    def polynomial(self, poly: Poly) -> Expr:
        """The polynomial as a tree, expanded, positive terms first."""
        terms = []
        for powers, c in sorted(poly.terms(), key=lambda term: term[1] < 0):
            factors = [_raised(self.generators[slot], int(n)) for slot, n in enumerate(powers) if n]
            term = mul([number(abs(fraction(c))), *reversed(factors)])
            terms.append(term if c > 0 else -term)
        return add(terms)

    def _power(self, factor: Poly, n: int) -> Expr:
        generator = self.single(factor)
        return _raised(generator, n) if generator else self.polynomial(factor) ** n


def _raised(generator: Generator, n: int) -> Expr:
    power = Fraction(n, generator.root)
    if generator.kind == "exp":
        exponent = generator.meaning.args[0]
        return exp(number(power) if exponent is ONE else power.numerator * exponent / power.denominator)
    return sqrt(generator.meaning) if power == Fraction(1, 2) else generator.meaning**power
