"""Conversion of an elementary expression to a rational function of generators, on one domain.

The invariant: at every point of the domain where all of `divisors` are non-zero, the expression is defined
and equals its Ratio, with each generator taking the value of its meaning.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from typing import TypeVar

from zrpsym.kernel import signs
from zrpsym.kernel.domain import ALLOWED, ANY, NEGATIVE, NONNEGATIVE, NONZERO, NULL, POSITIVE, Domain, Relation
from zrpsym.kernel.expr import DEFINITIONS, Expr, substitute
from zrpsym.kernel.generators import Generator, Layout, Ring
from zrpsym.kernel.powers import Powers
from zrpsym.kernel.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.kernel.signals import Contradiction, NeedSign, NotReal, Restart, Singular, Stuck
from zrpsym.kernel.signs import Signs, one_sided, settled

T = TypeVar("T")
_RESTARTS = 200


def in_field(domain: Domain, layout: Layout, work: Callable[[Field], T]) -> T:
    """Run `work` in a field for the domain, again and again until the layout stops changing."""
    for _ in range(_RESTARTS):
        try:
            return work(Field(domain, layout))
        except Restart:
            continue
    raise Stuck("the formula needs too many generators")


class Field:
    def __init__(self, domain: Domain, layout: Layout) -> None:
        self.domain, self.layout, self.ring = domain, layout, Ring(layout)
        self.powers, self.signs = Powers(self), Signs(self)
        self.divisors: dict[Expr, Ratio] = {}
        self.vanishing: list[Poly] = []  # equalities among the facts that eliminate no symbol
        self._integers = domain.integers
        self._values: dict[Expr, Ratio] = {}
        self._load_facts()

    # The domain

    def _load_facts(self) -> None:
        facts = [fact for fact in self.domain.facts if fact.op != "integer"]
        facts.sort(key=lambda fact: (fact.op == "=", len(fact.symbols), fact.lhs.size + fact.rhs.size))
        tangled = [fact for fact in facts if not self._assume(fact)]
        for fact in tangled:
            self._assume(fact)
        self.divisors.clear()  # a point where a fact is undefined is not in the domain

    def _assume(self, fact: Relation) -> bool:
        try:
            value = self.convert(fact.lhs) - self.convert(fact.rhs)
        except (NotReal, Singular):
            raise Contradiction from None
        except NeedSign:
            raise
        except Stuck:
            return True  # without this fact the domain is only larger
        if fact.op == "=" and not value.is_zero():
            self._eliminate(value.num)
        return self.signs.assume(value, ALLOWED[fact.op])

    def _eliminate(self, poly: Poly) -> None:
        """Use poly = 0 to express a symbol through the others, if it is linear in one."""
        factors = [factor for factor, _ in factored(poly)[1] if self.signs.of(factor) & NULL]
        if not factors:
            raise Contradiction
        poly = reduce(lambda a, b: a * b, factors)
        generators = self.ring.generators
        for slot in sorted(variables(poly), key=lambda slot: generators[slot].meaning.value in self._integers):
            unknown = generators[slot].meaning
            if unknown.op == "sym" and generators[slot].root == 1 and poly.degrees()[slot] == 1:
                rest, slope = coefficients(poly, slot)
                if not self.signs.of(slope) & NULL:
                    self._solve(unknown, self.ring.expression(Ratio.cancelled(-rest, slope)))
        self.vanishing.append(poly)

    def _solve(self, unknown: Expr, value: Expr) -> None:
        """Start again without the unknown, unless its value mentions it. No solved symbol occurs in any value."""
        solved = self.layout.solved
        value = self._unsolved(value)
        if unknown.value not in value.symbols:
            solved.update({other: substitute(known, {unknown.value: value}) for other, known in solved.items()})
            solved[unknown] = value
            self.layout.quotients.clear()
            raise Restart

    def _unsolved(self, expr: Expr) -> Expr:
        return substitute(expr, {unknown.value: value for unknown, value in self.layout.solved.items()})

    def is_integer(self, poly: Poly) -> bool:
        """Whether the polynomial has integer coefficients, and integer symbols for variables."""
        generators = (self.ring.generators[slot] for slot in variables(poly))
        whole = all(g.meaning.op == "sym" and g.root == 1 and g.meaning.value in self._integers for g in generators)
        return whole and all(c.q == 1 for c in poly.coeffs())

    # Signs

    def sign(self, expr: Expr) -> int:
        """The possible signs of an expression, from its normal form and from its shape."""
        sign = self.signs.of_ratio(self.convert(expr))
        return sign if settled(sign) else sign & self._sign_by_shape(expr) or sign

    def _sign_by_shape(self, expr: Expr) -> int:
        match expr.op:
            case "add":
                return reduce(signs.plus, map(self.sign, expr.args))
            case "mul":
                return reduce(signs.times, map(self.sign, expr.args))
            case "div":
                return signs.times(self.sign(expr.args[0]), self.sign(expr.args[1]) & NONZERO)
            case "neg":
                return signs.times(NEGATIVE, self.sign(expr.args[0]))
            case "sinh" | "tanh" | "coth" | "asinh" | "atanh":
                return self.sign(expr.args[0])
            case "sqrt" | "abs" | "acosh":
                return NONNEGATIVE
        return ANY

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
            raise self.split_for(value, enough)
        return sign

    def split_for(self, value: Ratio, enough: Callable[[int], bool] = one_sided) -> Stuck:
        """A request to split the domain by the sign of something that the sign of `value` hinges on."""
        for poly in (value.num, value.den):
            for factor, _ in factored(poly)[1]:
                if not enough(self.signs.of(factor)):
                    if (simpler := self.signs.logarithmic_form(factor)) is not None:
                        request = self.split_for(simpler, enough)
                        if isinstance(request, NeedSign):
                            return request
                    pivot = self._pivot(factor)
                    return NeedSign(self.ring.polynomial(pivot), self.signs.of(pivot))
        return Stuck("the sign of {} could not be settled", self.ring.expression(value))

    def _pivot(self, factor: Poly) -> Poly:
        """A factor of some exponent that is known to be non-zero but not on which side, or else `factor`."""
        for slot in variables(factor):
            generator = self.ring.generators[slot]
            for part, _ in factored(generator.inner.num)[1] if generator.kind == "exp" and generator.inner else []:
                if self.signs.of(part) == NONZERO:
                    simpler = self.signs.logarithmic_form(part)
                    unsettled = (
                        [f for f, _ in factored(simpler.num)[1] if not settled(self.signs.of(f))] if simpler else []
                    )
                    return unsettled[0] if unsettled else part
        return factor

    # Conversion

    def convert(self, expr: Expr) -> Ratio:
        value = self._values.get(expr)
        if value is None:
            value = self._values[expr] = self.ring.reduced(self._convert(expr))
        return value

    def divisor(self, expr: Expr) -> Ratio:
        """The value of something that has to be non-zero, with that condition noted."""
        value = self.convert(expr)
        if value.is_zero() or any((value.num % poly).is_zero() for poly in self.vanishing):
            raise Singular(expr)
        if expr.op != "num":
            self.divisors[expr] = value
        return value

    def _convert(self, expr: Expr) -> Ratio:
        args, convert = expr.args, self.convert
        match expr.op:
            case "num":
                return self.ring.constant(expr.value)
            case "sym":
                return self._symbol(expr)
            case "add":
                return reduce(Ratio.__add__, map(convert, args))
            case "mul":
                return reduce(Ratio.__mul__, map(convert, args))
            case "neg":
                return -convert(args[0])
            case "div":
                return convert(args[0]) * self.divisor(args[1]).inverse()
            case "pow":
                return self._power(expr)
            case "exp":
                return self.powers.exp(convert(args[0]))
            case "log":
                self.divisor(args[0])
                return self.powers.log(self._studied(args[0]), expr)
            case "abs":
                value = self._studied(args[0])
                return -value if self.side(value) & NEGATIVE else value
            case "cos" | "sin":
                return self.powers.turn(convert(args[0]))[expr.op == "sin"]
            case "when":
                return convert(args[1] if self.is_positive(convert(args[0])) else args[2])
            case "pi":
                return self.ring.adjoin(expr, Generator("opaque", expr, POSITIVE))
            case "apply":
                positive = expr.value[0] in self.domain.positive_functions and expr.value[1] == 0
                key = (expr.value, *(convert(arg).key() for arg in args))
                return self.ring.adjoin(key, Generator("opaque", self._unsolved(expr), POSITIVE if positive else ANY))
            case "opaque":
                return self.ring.adjoin(expr, Generator("opaque", expr, expr.value or ANY))
            case op if op in DEFINITIONS:
                return convert(DEFINITIONS[op](args[0]))
            case "diverges" | "infinity":
                raise Stuck("a side is infinite")
        raise Stuck("{} is not an elementary expression", expr)

    def _symbol(self, expr: Expr) -> Ratio:
        if expr in self.layout.solved:
            return self.convert(self.layout.solved[expr])
        unit = self.layout.quotients.get(expr)
        meaning = expr / unit if unit else expr
        root = self.layout.roots.get(meaning, 1)
        # A quotient or a root enters the layout only after the sign that it needs has been proved.
        sign = POSITIVE if unit or expr in self.layout.quotients.values() else NONNEGATIVE if root > 1 else ANY
        value = self.ring.adjoin(meaning, Generator("symbol", meaning, sign, root)) ** root
        return value * self.convert(unit) if unit else value

    def _studied(self, expr: Expr) -> Ratio:
        """The value, after telling `signs` what the shape shows and the expanded form may hide."""
        value = self.convert(expr)
        if expr.op == "add" and not one_sided(self.signs.of_ratio(value)):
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
