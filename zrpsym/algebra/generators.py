"""The polynomial ring whose variables stand for symbols, exponentials, logarithms and roots."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import Literal, NamedTuple, NoReturn

from flint import fmpq, fmpq_mpoly_ctx

from zrpsym.algebra.ratio import Poly, Ratio, factored, fraction, variables
from zrpsym.algebra.signals import Restart, Stuck
from zrpsym.terms.domain import ANY
from zrpsym.terms.expr import ONE, Expr, add, mul, number
from zrpsym.terms.functions import Exp, exp, sqrt
from zrpsym.terms.trees import substitute

Kind = Literal["symbol", "exp", "log", "root", "sin", "cos", "atan", "parity", "pi", "function", "opaque"]
_FINEST_ROOT = 1000


@dataclass
class Layout:
    """Choices that hold for a whole conversion. Changing one restarts it."""

    capacity: int = 20
    #: Steps of search for one sign. Counting steps, not seconds, makes the answer the same on every machine.
    effort: int = 600
    #: n, where the generator for this expression stands for its n-th root.
    roots: dict[Expr, int] = field(default_factory=dict)
    #: p -> q, where both are positive and the generator for p stands for p/q. Here q is a multiple of a symbol.
    quotients: dict[Expr, Expr] = field(default_factory=dict)
    #: The symbols that an equality among the facts has eliminated.
    solved: dict[Expr, Expr] = field(default_factory=dict)
    #: What `Families` has chosen.
    families: dict[Hashable, Fraction] = field(default_factory=dict)

    def put(self, expr: Expr) -> Expr:
        """The expression without the symbols that have been solved for."""
        return (
            substitute(expr, {unknown.value: value for unknown, value in self.solved.items()}) if self.solved else expr
        )

    def copy(self) -> Layout:
        return Layout(
            self.capacity, self.effort, dict(self.roots), dict(self.quotients), dict(self.solved), dict(self.families)
        )


class Generator(NamedTuple):
    """A real function on the domain, `meaning` ** (1/`root`), that the ring treats as a variable.

    `inner` is the exponent of an exp (already divided by `root`), or the argument of another function.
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
        self._rooted: set[Expr] = set()
        self._written: dict[str, Expr] = {}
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

    def root_for(self, meaning: Expr, exponent: Fraction, most: int) -> int:
        """An n for all uses of `meaning`, such that n * exponent is an integer; 0 if either passes `most`."""
        root = self.layout.roots.get(meaning, 1)
        finer = lcm(root, exponent.denominator)
        if finer > min(most, _FINEST_ROOT) or abs(exponent.numerator) * finer > most * exponent.denominator:
            return 0
        if finer != root and meaning in self._rooted:
            self.refine(meaning, finer)
        self.layout.roots[meaning] = finer
        self._rooted.add(meaning)
        return finer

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
        if len(poly) == 1:
            return [(fraction(poly.leading_coefficient()), poly / poly.leading_coefficient())]
        return [(fraction(c), self.context.term(exp_vec=powers)) for powers, c in poly.terms()]

    def summands(self, value: Ratio) -> list[tuple[Fraction, Ratio]]:
        """The value as a combination of monomials, and of monomials over its denominator."""
        if value.den.is_one():
            return [(c, self.whole(monomial)) for c, monomial in self.terms(value.num)]
        parts = self._apart(value) if len(value.den) > 1 else []
        if any(part.den != value.den for part in parts):
            return [summand for part in parts for summand in self.summands(part)]
        whole, rest = divmod(value.num, value.den)
        summands = [(c, self.whole(monomial)) for c, monomial in self.terms(whole)]
        return summands + [(c, Ratio.cancelled(monomial, value.den)) for c, monomial in self.terms(rest)]

    def _apart(self, value: Ratio) -> list[Ratio]:
        """By the powers of the generators that the denominator does not hold, each in its lowest terms."""
        below, groups = variables(value.den), dict[tuple[int, ...], Poly]()
        for powers, c in value.num.terms():
            key = tuple(n for slot, n in enumerate(powers) if slot not in below)
            groups[key] = groups.get(key, 0) + self.context.term(c, powers)
        return [Ratio.cancelled(num, value.den) for num in groups.values()]

    def written(self, value: Ratio) -> Expr:
        """The value as a tree, expanded."""
        return (
            self.polynomial(value.num)
            if value.den.is_one()
            else self.polynomial(value.num) / self.polynomial(value.den)
        )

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
        key = str(poly)
        if key not in self._written:
            terms, slots = [], variables(poly)[::-1]
            for powers, c in sorted(zip(poly.monoms(), poly.coeffs(), strict=True), key=lambda term: term[1] < 0):
                generators = ((self.generators[slot], int(powers[slot])) for slot in slots if powers[slot])
                term = mul([number(fraction(abs(c))), *(_raised(g.meaning, g.root, n) for g, n in generators)])
                terms.append(term if c > 0 else -term)
            self._written[key] = add(terms)
        return self._written[key]

    def _power(self, factor: Poly, n: int) -> Expr:
        generator = self.single(factor)
        return _raised(generator.meaning, generator.root, n) if generator else self.polynomial(factor) ** n


@lru_cache(maxsize=4096)
def _raised(meaning: Expr, root: int, n: int) -> Expr:
    power = Fraction(n, root)
    if isinstance(meaning, Exp):
        exponent = meaning.args[0]
        return exp(number(power) if exponent is ONE else power.numerator * exponent / power.denominator)
    return sqrt(meaning) if power == Fraction(1, 2) else meaning**power
