"""Conversion of an elementary expression to a rational function of generators, on one domain.

The invariant: at every point of the domain where all of `divisors` are non-zero, the expression is defined
and equals its Ratio, with each generator taking the value of its meaning.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from typing import TypeVar
from weakref import proxy

from zrpsym.algebra import deadline, signs
from zrpsym.algebra.angles import Angles
from zrpsym.algebra.complexes import Complexes
from zrpsym.algebra.facts import Facts
from zrpsym.algebra.generators import Generator, Layout, Ring
from zrpsym.algebra.knowledge import Known
from zrpsym.algebra.pivots import split_for
from zrpsym.algebra.powers import Powers
from zrpsym.algebra.probes import Probes
from zrpsym.algebra.ratio import Poly, Ratio, factored, product, total, variables
from zrpsym.algebra.signals import Contradiction, Exceptional, Restart, Singular, Stuck
from zrpsym.algebra.signs import Signs
from zrpsym.algebra.special import Special
from zrpsym.errors import LimitError
from zrpsym.terms.domain import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    NULL,
    POSITIVE,
    Domain,
    Relation,
    one_sided,
    settled,
)
from zrpsym.terms.expr import (
    Add,
    Applied,
    Div,
    Diverges,
    Expr,
    ImaginaryUnit,
    Infinity,
    Mul,
    Neg,
    Number,
    Opaque,
    Pi,
    Pow,
    Removable,
    Symbol,
    When,
)
from zrpsym.terms.functions import (
    Abs,
    Atan,
    Call,
    Cos,
    Cosh,
    Cot,
    Csc,
    Exp,
    Floor,
    Log,
    Sec,
    Sin,
    Sinh,
    Tan,
)

T = TypeVar("T")
_DEPENDENT = ("root", "log", "atan", "sin", "cos", "function")
_RESTARTS, _HALF = 200, Fraction(1, 2)


def in_field(domain: Domain, layout: Layout, work: Callable[[Field], T], kind: type[Field] | None = None) -> T:
    """Run `work` in a field for the domain, again and again until the layout stops changing."""
    for _ in range(_RESTARTS):
        deadline.check()
        try:
            return work((kind or Field)(domain, layout))
        except Restart:
            continue
    raise Stuck("the formula needs too many generators")


def is_zero_constant(expr: Expr, domain: Domain | None = None) -> bool:
    """Balls cannot confirm that an irrational constant is zero, but algebra can."""
    with suppress(Stuck, Contradiction, LimitError):
        return in_field(domain or Domain(), Layout(), lambda field: field.is_zero(field.gap(Relation(expr, "="))))
    return False


class Field:
    def __init__(self, domain: Domain, layout: Layout) -> None:
        self.domain, self.layout, self.ring = domain, layout, Ring(layout)
        self.divisors: dict[Expr, Ratio] = {}
        self._values: dict[Expr, Ratio] = {}
        whole = proxy(self)  # without a cycle, a field is freed at once, which saves a tenth of the time
        self.probes, self.facts = Probes(self.ring, domain), Facts(whole)
        self.powers, self.angles, self.signs = Powers(whole), Angles(whole), Signs(whole)
        self.known, self.special, self.complexes = Known(whole), Special(whole), Complexes(whole)
        self.facts.start()

    def is_integer(self, poly: Poly) -> bool:
        """Whether the polynomial has integer coefficients, and integers for variables."""
        whole = all(self._is_whole(self.ring.generators[slot]) for slot in variables(poly))
        return whole and all(c.q == 1 for c in poly.coeffs())

    def _is_whole(self, generator: Generator) -> bool:
        if isinstance(generator.meaning, Symbol):
            return generator.root == 1 and generator.meaning.value in self.facts.integers
        return generator.kind == "parity" or (generator.kind == "function" and isinstance(generator.meaning, Floor))

    def vanishes(self, value: Ratio) -> bool:
        """A quick test for zero: by the normal form, or as a multiple of what a fact sets to zero."""
        return value.is_zero() or any((value.num % poly).is_zero() for poly in self.facts.vanishing)

    def forget_multiples(self, poly: Poly) -> None:
        """So that a term which was converted before a fact set it to zero is converted again."""
        self._values = {expr: value for expr, value in self._values.items() if value.num % poly}

    def is_zero(self, value: Ratio, angles: bool = True) -> bool:
        rest = value.num
        for poly in self.facts.vanishing:
            rest %= poly
        if rest.is_zero():
            return True
        # Generators can be dependent, as in sqrt(3 + 2 sqrt(2)) = 1 + sqrt(2). The rules for signs see that.
        kinds = self.ring.kinds(value.num)
        if kinds.isdisjoint(_DEPENDENT) or self.probes.signs(value.num) & NONZERO:
            return False
        if angles and "atan" in kinds and any(self.angles.is_zero(factor) for factor, _ in factored(value.num)[1]):
            return True
        return self.signs.of(value.num) == NULL

    # Signs

    def sign(self, expr: Expr) -> int:
        """The possible signs of an expression, from its normal form and from its shape."""
        sign = self.signs.of_ratio(self.convert(expr))
        return sign if settled(sign) else sign & self._sign_by_shape(expr) or sign

    def _sign_by_shape(self, expr: Expr) -> int:
        match expr:
            case _ if expr.has(ImaginaryUnit):
                return NONNEGATIVE if isinstance(expr, Abs) else ANY
            case Add():
                return reduce(signs.plus, map(self.sign, expr.args))
            case Mul():
                return reduce(signs.times, map(self.sign, expr.args))
            case Div():
                return signs.times(self.sign(expr.args[0]), self.sign(expr.args[1]) & NONZERO)
            case Neg():
                return signs.times(NEGATIVE, self.sign(expr.args[0]))
            case Pow(exponent=Number(value=n)) if n % 2 == 0:
                return NONNEGATIVE
            case Sin() | Cos():
                return self.angles.sign(self.convert(expr.argument), isinstance(expr, Cos))
            case Call():
                return self.sign(expr.argument) if expr.keeps_sign and expr.sign == ANY else expr.sign
        return ANY

    def possibly_zero(self, value: Ratio) -> int:
        """The possible signs if 0 is among them, and otherwise none."""
        sign = self.signs.of_ratio(value)
        return sign if sign & NULL else 0

    def side(self, value: Ratio) -> int:
        """The possible signs, which are all >= 0 or all <= 0; or a request to split the domain."""
        return self._demand(value, one_sided)

    def exact_sign(self, value: Ratio) -> int:
        """The one sign of the value on the whole domain; or a request to split the domain."""
        return self._demand(value, settled)

    def is_positive(self, value: Ratio) -> bool:
        """Whether the value is positive everywhere, or else nowhere; or a request to split the domain."""
        return bool(self.side(value) & POSITIVE) and self.exact_sign(value) == POSITIVE

    def _demand(self, value: Ratio, enough: Callable[[int], bool]) -> int:
        sign = self.signs.of_ratio(value)
        if not enough(sign):
            raise split_for(self, value, enough)
        return sign

    # Conversion

    def convert(self, expr: Expr) -> Ratio:
        value = self._values.get(expr)
        if value is None:
            value = self.ring.reduced(self._convert(expr))
            value = self._values[expr] = self.ring.zero if self.facts.vanishing and self.vanishes(value) else value
            if len(value.num) > 50:
                deadline.check()
        return value

    def term(self, value: Ratio) -> Expr:
        """A term that converts back to the value. Its denominator is known to be non-zero, so it is no new divisor."""
        expr = self.ring.written(value)
        self._values.setdefault(expr, value)
        return expr

    def gap(self, statement: Relation) -> Ratio:
        """A real value that compares with 0 as the sides do with each other. Complex ones are only equal or not."""
        if statement.has(ImaginaryUnit) and statement.op in ("=", "!="):
            return self.complexes.size(self.complexes.parts(statement.lhs - statement.rhs))
        return self.convert(statement.lhs) - self.convert(statement.rhs)

    def divisor(self, expr: Expr) -> Ratio:
        """The value of something that has to be non-zero, with that condition noted."""
        value = self.convert(expr)
        if self.vanishes(value):
            raise Singular(expr)
        if not isinstance(expr, Number):
            self.divisors[expr] = value
        return value

    def _convert(self, expr: Expr) -> Ratio:
        if ImaginaryUnit not in expr.kinds:
            return self.of_real_parts(expr)
        real, imaginary = self.complexes.parts(expr)
        if not imaginary.is_zero():
            raise Stuck("{} is not real", expr)
        return real

    def of_real_parts(self, expr: Expr) -> Ratio:
        """The value of one node by the rules for real numbers."""
        args, convert = expr.args, self.convert
        match expr:
            case Add():
                return total([convert(arg) for arg in args])
            case Mul():
                return product([convert(arg) for arg in args])
            case Neg():
                return -convert(args[0])
            case Div():
                return convert(args[0]) * self.divisor(args[1]).inverse()
            case Number():
                return self.ring.constant(expr.value)
            case Symbol():
                return self._symbol(expr)
            case Pow():
                return self._power(expr)
            case Exp():
                return self.powers.exp(convert(args[0]))
            case Log():
                self.divisor(args[0])
                return self.powers.log(self._studied(args[0]), expr)
            case Abs():
                value = self._studied(args[0])
                return -value if self.side(value) & NEGATIVE else value
            case Cos() | Sin():
                return self.angles.turn(convert(args[0]))[isinstance(expr, Sin)]
            case Atan():
                return self.angles.atan(convert(args[0]))
            case When():
                return convert(args[1] if self.is_positive(convert(args[0])) else args[2])
            case Pi():
                return self.ring.adjoin(expr, Generator("pi", expr, POSITIVE))
            case Applied():
                positive = expr.name in self.domain.positive_functions and expr.order == 0
                key = (expr.value, *(convert(arg).key() for arg in args))
                return self.ring.adjoin(key, Generator("opaque", self.layout.put(expr), POSITIVE if positive else ANY))
            case Opaque():
                expr = self.layout.put(expr)
                return self.ring.adjoin(expr, Generator("opaque", expr, expr.value or ANY))
            case Sinh() | Cosh():
                growing = self.powers.exp(convert(args[0]))
                return (growing + (growing.inverse() if isinstance(expr, Cosh) else -growing.inverse())).scaled(_HALF)
            case Call() if meaning := expr.definition():
                return convert(meaning)
            case Call():
                return self.special.value(expr)
            case Removable():
                if sign := self.possibly_zero(convert(expr.divisor)):
                    raise Exceptional(expr.divisor, sign, expr.divisor)
                return convert(expr.divisor).inverse()
            case Diverges() | Infinity():
                raise Stuck("a side is infinite")
        raise Stuck("{} is not an elementary expression", expr)

    def _symbol(self, expr: Expr) -> Ratio:
        if expr in self.layout.solved:
            return self.convert(self.layout.solved[expr])
        unit = self.layout.quotients.get(expr)
        meaning = expr / unit if unit else expr
        root = self.layout.roots.get(meaning, 1)
        # A quotient or a root enters the layout only after the sign that it needs has been proved.
        sign = POSITIVE if unit or expr in self.layout.quotients.values() else self.facts.signs.get(expr, ANY)
        generator = Generator("symbol", meaning, sign & NONNEGATIVE or NULL if root > 1 else sign, root)
        value = self.ring.adjoin(meaning, generator) ** root
        return value * self.convert(unit) if unit else value

    def _studied(self, expr: Expr) -> Ratio:
        """The value, after telling `signs` what the shape shows and the expanded form may hide."""
        value = self.convert(expr)
        if isinstance(expr, Tan | Cot | Sec | Csc) or (isinstance(expr, Mul | Div | Neg) and expr.has(Sin, Cos)):
            for part in (Sin(expr.argument), Cos(expr.argument)) if isinstance(expr, Call) else expr.args:
                if not part.has(ImaginaryUnit):
                    self._studied(part)
        if isinstance(expr, Add | Sin | Cos) and not one_sided(self.signs.of_ratio(value)):
            sign = self._sign_by_shape(expr)
            if one_sided(sign):
                self.signs.assume(value, sign)
        return value

    def _power(self, expr: Expr) -> Ratio:
        base, exponent = self.convert(expr.args[0]), self.convert(expr.args[1])
        rational = exponent.rational()
        if rational is not None:
            if rational < 0:
                self.divisor(expr.args[0])
            return self.powers.root(base if rational.denominator == 1 else self._studied(expr.args[0]), rational, expr)
        sign = self.exact_sign(self._studied(expr.args[0]))
        if sign == NULL:
            direction = self.exact_sign(exponent)
            if direction == NEGATIVE:
                raise Singular(expr.args[0])
            return self.ring.zero if direction == POSITIVE else self.ring.one
        if sign == POSITIVE:
            return self.powers.exp(exponent * self.powers.log(base, expr))
        if not (exponent.den.is_one() and self.is_integer(exponent.num)):
            raise Stuck("the base of {} can be negative; narrow the domain with an assumption", expr)
        return self.powers.alternating(exponent.num) * self.powers.exp(exponent * self.powers.log(-base, expr))
