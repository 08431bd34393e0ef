"""The expansion of a formula for large x, with a bound on its remainder. It also shows that the formula is defined."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from math import factorial
from typing import Protocol

from flint import acb, arb, fmpq

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.enclosure import NoValue, Value
from zrpsym.algebra.expansions import Expansion, Expansions, Taylor, constant, series
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.scales import CONSTANT, UNIT, X, sizes
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import ALLOWED, ANY, NEGATIVE, NULL, POSITIVE, relation
from zrpsym.terms.expr import PI, ZERO, Add, Binder, Div, Expr, Mul, Neg, Opaque, Pow, Symbol, When, add, number
from zrpsym.terms.functions import (
    Abs,
    Atan,
    Binomial,
    Call,
    Ceiling,
    Cos,
    Digamma,
    Erf,
    Erfc,
    Exp,
    Floor,
    Gamma,
    Log,
    LogGamma,
    Pochhammer,
    ReciprocalGamma,
    Sign,
    Sin,
    Zeta,
    exp,
    log,
)
from zrpsym.terms.trees import fresh, substitute, transform

#: How many derivatives of a function are taken as formulas, if FLINT has no series for it.
_SLOPES = 4
_SERIES: dict[type[Expr], Taylor] = {
    Atan: series(lambda s: s.atan()),
    Erf: series(lambda s: s.erf()),
    Erfc: series(lambda s: s.erfc()),
    Gamma: series(lambda s: s.gamma()),
    ReciprocalGamma: series(lambda s: s.rgamma()),
}


class Evaluator(Protocol):
    """Values at one point, as `balls.Point` gives them."""

    def value(self, expr: Expr) -> Value: ...

    def at(self, name: str, value: Value) -> Evaluator:
        """The same point, with a real value for one more symbol."""

    def near(self, name: str, ball: acb) -> Evaluator:
        """The same on a complex ball, where only what is holomorphic in that symbol has a value."""

    def is_zero(self, expr: Expr) -> bool: ...

    def is_complex(self, expr: Expr) -> bool: ...


class Between(Expr):
    """Some number from -1 to 1, which may be another one at each x."""

    label = "between"


SOME = Between()


class Asymptotics(Expansions):
    """Expansions in one variable from `start` on. With a `step`, it only takes whole multiples of that."""

    def __init__(self, point: Evaluator, variable: Expr, start: Value, length: int, step: int = 0) -> None:
        super().__init__(arb(start), length)
        self.point, self.variable, self.step = point, variable, step
        self._done: dict[Expr, Expansion] = {}
        self._waves: dict[Expr, tuple[Expansion, Expansion]] = {}

    def of(self, expr: Expr) -> Expansion:
        if expr not in self._done:
            self._done[expr] = self._cancelled(expr, self._expand(expr))
        return self._done[expr]

    def _is_constant(self, expr: Expr) -> bool:
        return self.variable.value not in expr.symbols and not expr.has(Between)

    def _constant(self, expr: Expr) -> Value:
        value = self.point.value(expr)
        if isinstance(value, acb):
            raise NoValue
        return value

    def _cancelled(self, expr: Expr, f: Expansion) -> Expansion:
        """Without the leading terms whose coefficients, such as sin(pi), are zero although no ball can show it."""
        while f.terms and not next(iter(f.terms.values())) != 0:
            lead = f.dominant()
            if lead is None or lead.growths or lead.logs or not self.lacks(expr, Fraction(-lead.power, UNIT)):
                break
            f = f.without(lead)
        return f

    def lacks(self, expr: Expr, power: Fraction) -> bool:
        """Whether it is analytic in t = 1/x at 0, and is shown to have no term in that power of t."""
        t = fresh("t", expr.symbols)
        slope = transform(expr, lambda n: n.numerator * t if isinstance(n, Div) and n.args[1] is self.variable else n)
        if self.variable.value in slope.symbols or expr.has(Between) or power.denominator > 1 or power > _SLOPES:
            return False
        with suppress(NoValue, Stuck):
            self.point.near(t.value, acb(0)).value(slope)
            for _ in range(int(power)):
                slope = derivative(slope, t.value)
            return power < 0 or self.point.is_zero(substitute(slope, {t.value: ZERO}))
        return False

    def _expand(self, expr: Expr) -> Expansion:
        if self._is_constant(expr):
            return constant(self._constant(expr))
        match expr:
            case Symbol():
                return constant(fmpq(1), X)
            case Between():
                return Expansion({}, {CONSTANT: arb(1)})
            case Add():
                return self.add(*map(self.of, expr.args))
            case Mul():
                return reduce(self.multiply, map(self.of, expr.args))
            case Neg():
                return self.of(expr.operand).scaled(-1)
            case Div():
                return self.multiply(self.of(expr.numerator), self.power(self.of(expr.denominator), fmpq(-1)))
            case Pow():
                return self._power(expr.base, expr.exponent)
            case When():
                return self._branch(expr)
            case Opaque():
                return self.of(expr.inner)
            case Exp():
                return self.exp(self.of(expr.argument))
            case Log():
                return self.log(self.of(expr.argument))
            case Cos() | Sin():
                if expr.argument not in self._waves:
                    self._waves[expr.argument] = self.cos_and_sin(self.of(expr.argument))
                return self._waves[expr.argument][isinstance(expr, Sin)]
            case Abs():
                inner = self.of(expr.argument)
                return inner.scaled(sign) if (sign := self.sign(inner)) else self.no_larger_than(inner)
            case Call() if meaning := self._far_out(expr) or (type(expr) not in _SERIES and expr.definition()):
                return self.of(meaning)
        try:
            return self._function(expr)
        except NoValue:
            return (
                self.of(1 / ReciprocalGamma(expr.argument)) if isinstance(expr, Gamma) else self._between_bounds(expr)
            )

    def _between_bounds(self, node: Expr) -> Expansion:
        """By the narrowest of the bounds in the record of a function."""
        if not isinstance(node, Call):
            raise NoValue
        known, found = _Eventually(self), []
        needs = (*node.real_where(), *(relation(divisor, "!=") for divisor in node.divisors()))
        if any(op == "integer" or known.signs(lhs - rhs) & ~ALLOWED[op] for lhs, op, rhs in needs):
            raise NoValue
        for low, high, _ in node.bounds(known):
            with suppress(NoValue):
                found += [self.of((low + high + SOME * (high - low)) / 2)] if low and high else []
        size = sizes(scale for f in found for scale in f.rest)
        if not found:
            raise NoValue
        return min(found, key=lambda f: max(map(size.__getitem__, f.rest), default=()))

    def _power(self, base: Expr, exponent: Expr) -> Expansion:
        if self._is_constant(exponent):
            return self.power(self.of(base), self._constant(exponent))
        side = self.sign(self.of(base))
        if side == 0 and self.sign(self.of(exponent)) == 1:
            return self.of(base)
        if side != -1:
            return self.of(exp(exponent * log(base)))
        return self.of((-base) ** exponent).scaled(self._parity(self.of(exponent)))

    def _parity(self, exponent: Expansion) -> int:
        """-1 to a power that is always even, or always odd."""
        for scale, value in exponent.terms.items():
            step = 1 if scale == CONSTANT else fmpq(2, self.step or 1)
            is_monomial = scale.power >= 0 and scale.power % UNIT == 0 and not (scale.logs or scale.growths)
            if not (is_monomial and isinstance(value, fmpq) and (value / step).q == 1):
                raise NoValue
        if exponent.rest or not self.step:
            raise NoValue
        return -1 if int(exponent.terms.get(CONSTANT, 0)) % 2 else 1

    def _branch(self, node: When) -> Expansion:
        side = self.sign(self.of(node.test))
        if side is None:
            return self.of((node.positive + node.otherwise + SOME * (node.positive - node.otherwise)) / 2)
        return self.of(node.positive if side > 0 else node.otherwise)

    def _far_out(self, node: Call) -> Expr | None:
        """A formula for a function that jumps, or whose argument has no bound."""
        if isinstance(node, Binomial):
            n, k = node.args
            return Gamma(n + 1) * ReciprocalGamma(k + 1) * ReciprocalGamma(n - k + 1)
        if isinstance(node, Pochhammer):
            return Gamma(add(node.args)) * ReciprocalGamma(node.args[0])
        if len(node.args) != 1:
            return None
        x, f = node.argument, self.of(node.argument)
        side, (low, high) = self.sign(f), self.span(f)
        if isinstance(node, Sign):
            return SOME if side is None else number(side)
        if isinstance(node, Ceiling):
            return -Floor(-x)
        if isinstance(node, Floor):
            guess = number(int(arb(f.terms.get(CONSTANT, 0)).mid().floor().unique_fmpz()))
            steps = (guess + step for step in (0, -1))
            inside = (n for n in steps if self.sign(self.of(x - n)) in (0, 1) and self.sign(self.of(n + 1 - x)) == 1)
            return next(inside, x - (1 + SOME) / 2)
        if (low.is_finite() and high.is_finite()) or not (low > 2 or high < -2):
            return None
        if high < -2:
            mirrored = {Atan: -Atan(-x), Erf: -Erf(-x), Erfc: 2 - Erfc(-x)}
            mirrored[ReciprocalGamma] = Sin(PI * x) * Gamma(1 - x) / PI
            mirrored[Zeta] = 2 * (2 * PI) ** (x - 1) * Sin(PI * x / 2) * Gamma(1 - x) * Zeta(1 - x)
            return mirrored.get(type(node))
        return _for_large(node, x, min(self.length // 2, 30) + 1)

    def _function(self, node: Expr) -> Expansion:
        """Any function with one argument that varies, and is bounded."""
        varying = [arg for arg in node.args if not self._is_constant(arg)]
        if len(varying) != 1 or isinstance(node, Binder):
            raise NoValue
        if type(node) in _SERIES:
            return self.smooth(_SERIES[type(node)], self.of(varying[0]))
        t = fresh("t", node.symbols)
        slopes = [node.with_args(t if arg is varying[0] else arg for arg in node.args)]
        with suppress(Stuck):
            while len(slopes) <= _SLOPES:
                slopes.append(derivative(slopes[-1], t.value))

        def taylor(centre: Value, count: int) -> Sequence[Value]:
            point, found = self.point.near(t.value, acb(centre)), []
            with suppress(NoValue):
                for order, slope in enumerate(slopes[:count]):
                    found.append(acb(point.value(slope)).real / factorial(order))
            if len(found) < (count if count <= self.length else 1):
                raise NoValue
            return found

        return self.smooth(taylor, self.of(varying[0]))


class _Eventually:
    """What expansions show of a term, from their start on. `terms.functions.Signed` says what each answer means."""

    def __init__(self, expansions: Asymptotics) -> None:
        self.expansions = expansions

    def rational(self, x: Expr) -> Fraction | None:
        f = self.expansions.of(x)
        value = f.terms.get(CONSTANT, fmpq(0))
        return fraction(value) if isinstance(value, fmpq) and not any(f.without(CONSTANT)) else None

    def is_integer(self, x: Expr) -> bool:
        return (value := self.rational(x)) is not None and value.denominator == 1

    def signs(self, x: Expr) -> int:
        return {1: POSITIVE, 0: NULL, -1: NEGATIVE, None: ANY}[self.expansions.sign(self.expansions.of(x))]


def _for_large(node: Call, x: Expr, count: int) -> Expr | None:
    """For x > 2. The error of Stirling's series, and of its derivative, is less than the first term left out."""
    weights = {2 * n: fraction(fmpq.bernoulli(2 * n)) * (SOME if n == count else 1) for n in range(1, count + 1)}
    match node:
        case Atan():
            return PI / 2 - Atan(1 / x)
        case Erf():
            return 1 - Erfc(x)
        case Erfc():
            return SOME * exp(-(x**2))
        case Zeta():
            return 1 + 3 * SOME * number(2) ** -x
        case Gamma():
            return exp(LogGamma(x))
        case ReciprocalGamma():
            return exp(-LogGamma(x))
        case LogGamma():
            terms = (weight / (n * (n - 1)) * x ** (1 - n) for n, weight in weights.items())
            return add([(x - Fraction(1, 2)) * log(x), -x, log(2 * PI) / 2, *terms])
        case Digamma():
            return add([log(x), -1 / (2 * x), *(-weight / n * x**-n for n, weight in weights.items())])
    return None
