"""Values at one exact point: the working precision rises until a ball shows what was asked."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple, TypeVar

from flint import acb, arb, ctx, fmpq

from zrpsym.algebra.balls import NoValue, Point, Value, precision
from zrpsym.numerics import rewrite
from zrpsym.numerics.digits import Infinite, Number, Undefined, bits_for, infinite, rounded
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import ALLOWED, NEGATIVE, NULL, POSITIVE, Relation
from zrpsym.terms.expr import (
    POLYNOMIAL,
    Add,
    Binder,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Neg,
    Opaque,
    Pi,
    Pow,
    Symbol,
    When,
    add,
    when,
)
from zrpsym.terms.expr import Number as Rational
from zrpsym.terms.functions import Abs, Arg, Call, Floor, Im, Re, Sqrt
from zrpsym.terms.trees import substitute

T = TypeVar("T")

ELEMENTARY = (*POLYNOMIAL, Call, Pi, Div, Pow, When, Opaque)
#: Bits beyond those asked for: before the kernel is asked to cancel terms, and between its three tries.
_EXTRA, _LAST_RESORT = (40, 256, 1024), (4096, 16_384, 65_536, 262_144)
#: What is not an enclosure, or is slow, stops here.
_COSTLY = {"integral": 1024, "legendre": 1024, "rates": 4096, "lattice": 16_384, "sum": 4096, "product": 4096}


class Refusal(Expr):
    """Stands where a formula has no number, and holds the error to raise."""

    label = "refusal"


class Rule(NamedTuple):
    """Gives a value to a kind of node that is not elementary.

    `along` gives it as a function of its last argument, and `continued` at a value of that, which may be complex.
    """

    value: Callable[[Place, Expr], Value]
    along: Callable[[Place, Expr], Callable[[arb], arb]] | None = None
    continued: Callable[[Expr, Value], Value] | None = None


class Unresolved(Undefined):
    """No precision within reach was enough. `ball` is the best enclosure found, if there is one."""

    def __init__(self, expr: Expr, ball: arb | None) -> None:
        trouble = "could not be enclosed" if ball is None else "could not be resolved"
        super().__init__(f"{described(expr)} {trouble} at any precision within reach")
        self.expr, self.ball = expr, ball


def described(expr: Expr) -> str:
    return plain(expr) if expr.size < 40 and expr.is_made_of(*ELEMENTARY) else "a part of the formula"


def refusal(reason: str, kind: type[Undefined] = Undefined) -> Expr:
    """A node that has no value, for that reason."""
    return Refusal(value=(kind, reason))


def only_where(fact: Relation, value: Expr, otherwise: Expr) -> Expr:
    gap, op = fact.as_gap()
    if op in ("=", "!=", "integer"):
        size = (gap - Floor(gap) if op == "integer" else gap) ** 2
        return when(size, value, otherwise) if op == "!=" else when(size, otherwise, value)
    return when(gap, value, otherwise) if op == ">" else when(-gap, otherwise, value)


class Place:
    """A point whose coordinates are constant expressions. `estimates` says why a value is not an enclosure."""

    def __init__(self, values: Mapping[str, Expr], rules: Mapping[str, Rule] | None = None) -> None:
        self.values, self.rules = values, rules or {}
        self.estimates: dict[str, None] = {}
        self._enclosures: dict[int, _Enclosure] = {}
        self.failed: set[Expr] = set()  # integrals and sums of which no tight enclosure was found
        self._signs: dict[Expr, int] = {}
        self._forms: dict[Expr, rewrite.Form | None] = {}

    def moved(self, values: Mapping[str, Expr]) -> Place:
        place = Place({**self.values, **values}, self.rules)
        place.estimates = self.estimates
        return place

    def constant(self, expr: Expr) -> Expr:
        return substitute(expr, self.values)

    def ball(self, expr: Expr) -> Value:
        """A rational or an enclosure, at the working precision. Raises NoValue if that is too low."""
        if ctx.prec not in self._enclosures:
            self._enclosures[ctx.prec] = _Enclosure(self)
        return self._enclosures[ctx.prec].value(expr)

    def sign(self, expr: Expr) -> int:
        if expr not in self._signs:
            self._signs[expr] = self._refined(expr, 24, _shown_sign)
        return self._signs[expr]

    def sharp(self, expr: Expr) -> Value:
        """Exactly zero, or an enclosure that excludes zero."""
        return self.accurate(expr, 24)

    def accurate(self, expr: Expr, bits: int) -> Value:
        """A rational, or an enclosure with that many correct leading bits."""
        return self._refined(expr, bits, lambda value: value if _has_bits(value, bits) else None)

    def number(self, expr: Expr, digits: int) -> Number:
        bits = bits_for(digits)

        def decimal(value: Value) -> Number | None:
            text = rounded(value, digits)
            if text is None and _has_bits(value, bits + 128):  # a tie, as far as anyone can tell: either way is right
                text = rounded(value.mid(), digits)
            return None if text is None else Number(text, arb(value))

        try:
            number = self._refined(expr, bits, decimal)
        except Infinite as cause:
            if cause.subject is not expr:
                raise
            number = infinite(cause.sign)
        except Unresolved as cause:
            if cause.expr is not expr or cause.ball is None:
                raise
            number = _best_guess(cause, digits)
        return number._replace(status="estimate", note="; ".join(self.estimates)) if self.estimates else number

    def form(self, node: Expr) -> rewrite.Form | None:
        """An elementary expression for a limit, integral or sum, proved by the kernel."""
        if node not in self._forms:
            self._forms[node] = next(rewrite.forms(node, self.values, self.sign, normal=False), None)
        return self._forms[node]

    def _refined(self, expr: Expr, bits: int, accept: Callable[[Value], T | None]) -> T:
        best: Value = None

        def lost() -> bool:
            return best is None or bool(best.contains(0))

        for form, extra in self._attempts(expr, lost):
            with precision(bits + extra):
                try:
                    value = self.ball(form)
                except NoValue:
                    continue
                if (result := accept(value)) is not None:
                    return result
            stalled = not lost() and not value.rad() * 2**20 < best.rad()
            if best is None or value.rad() < best.rad():
                best = value
            if stalled and form is expr:  # it is not rounding that keeps the ball wide
                break
        raise Unresolved(expr, best)

    def _attempts(self, expr: Expr, lost: Callable[[], bool]) -> Iterator[tuple[Expr, int]]:
        most = min((_COSTLY[kind.label] for kind in expr.kinds if kind.label in _COSTLY), default=_LAST_RESORT[-1])
        yield from ((expr, extra) for extra in _EXTRA)
        forms = rewrite.forms(self._branch_taken(expr), self.values, self.sign, normal=True)
        for extra in _LAST_RESORT:
            if extra != _LAST_RESORT[1] and lost() and (form := next(forms, None)):
                yield from ((form.expr, more) for more in _EXTRA)
            if extra <= most:
                yield expr, extra

    def _branch_taken(self, expr: Expr) -> Expr:
        """Without the tests that are settled here, which may be far harder for the kernel than the value is."""
        if not expr.has(When) or isinstance(expr, Binder):
            return expr
        if isinstance(expr, When):
            with suppress(Undefined):
                return self._branch_taken(expr.positive if self.sign(expr.test) > 0 else expr.otherwise)
            return expr
        return expr.with_args(map(self._branch_taken, expr.args))


def _shown_sign(value: Value) -> int | None:
    return 1 if value > 0 else -1 if value < 0 else 0 if value == 0 else None


def _has_bits(value: Value, bits: int) -> bool:
    return isinstance(value, fmpq) or value.is_exact() or bool(value.rel_accuracy_bits() >= bits)


def _best_guess(cause: Unresolved, digits: int) -> Number:
    """What a ball that stayed too wide does show."""
    ball: Value = cause.ball
    if ball.contains(0):
        if not ball.rad() < arb(10) ** -digits:
            raise cause
        bound = ball.abs_upper().str(2, radius=False)
        return Number("0", arb(0), "estimate", f"it is below {bound} in size, but was not proved to be zero")
    for shown in range(min(digits, int(ball.rel_accuracy_bits() * 0.302)), 0, -1):
        with precision(bits_for(shown) + 64):
            if text := rounded(ball, shown):
                return Number(text, ball, "estimate", f"only {shown} digits could be found")
    raise cause


class _Enclosure(Point):
    """Settles the signs that decide whether a node is defined, so that only a lack of precision raises NoValue."""

    def __init__(self, place: Place) -> None:
        super().__init__({})
        self.place = place

    def _evaluate(self, expr: Expr) -> Value:
        op, args = expr.label, expr.args
        if isinstance(expr, Symbol):
            return self.value(self.place.values[expr.value])
        if isinstance(expr, Infinity):
            raise Infinite("a quantity in the formula is infinite here", expr)
        if isinstance(expr, Refusal):
            raise expr.value[0](expr.value[1])
        if isinstance(expr, (When, Neg)):
            return self._passed_on(expr)
        if isinstance(expr, ImaginaryUnit):
            raise Undefined("only real values are given; ask for re(...), im(...), abs(...) or arg(...) of this")
        if not isinstance(expr, ELEMENTARY):
            if op not in self.place.rules:
                raise Undefined(f"{plain(expr)} has no numerical value")
            return self.place.rules[op].value(self.place, expr)
        if isinstance(expr, Call):
            return self._called(expr)
        if isinstance(expr, Div) and not self._sign(args[-1]):
            raise Undefined(f"division by zero: {described(args[-1])} is 0")
        if isinstance(expr, Pow):
            self._check_power(expr)
        value = super()._evaluate(expr)
        cancelled = isinstance(expr, Add) and ctx.prec > _EXTRA[-1] and _shown_sign(value) is None
        return self._by_conjugate(expr, value) if cancelled else value

    def _called(self, call: Call) -> Value:
        if isinstance(call, Abs | Re | Im | Arg) and call.has(ImaginaryUnit):
            value = _Complex(self).value(call)
            return value.real if isinstance(value, acb) else value
        for argument in call.args:
            self.value(argument)
        with suppress(NoValue, ZeroDivisionError):
            if isinstance(value := super()._evaluate(call), fmpq) or value.is_finite():
                return value
        return self._at_edge(call)

    def _at_edge(self, call: Call) -> Value:
        """Where a ball reaches out of the function's domain, exact signs say on which side the argument lies."""
        for fact in call.real_where():
            gap, op = fact.as_gap()
            sign = self._sign(gap - Floor(gap) if op == "integer" else gap)
            if not ALLOWED["=" if op == "integer" else op] & (NULL, POSITIVE, NEGATIVE)[sign]:
                raise Undefined(f"{described(call)} is not a real number")
            if not sign and isinstance(fact.rhs, Rational) and op == ">=" and fact.lhs in set(call.args) - {fact.rhs}:
                return self.value(call.with_args(fact.rhs if arg is fact.lhs else arg for arg in call.args))
        if not all(map(self._sign, call.divisors())):
            raise Undefined(f"{described(call)} is at a pole")
        return super()._evaluate(call)

    def _by_conjugate(self, expr: Expr, value: Value) -> Value:
        """Where a square root cancels the other terms, their squares may cancel exactly."""
        for root in expr.args:
            radical = root.args[0] if isinstance(root, Neg) else root
            if isinstance(radical, Sqrt) and expr.args.count(root) == 1:
                rest = add(term for term in expr.args if term is not root)
                if self.value(root) * self.value(rest) < 0:
                    with suppress(Unresolved):
                        return self.place.accurate(radical.args[0] - rest**2, ctx.prec) / self.value(root - rest)
        return value

    def _passed_on(self, expr: Expr) -> Value:
        """A branch or a negation, which hands on an infinite value."""
        inner, sign = (
            (expr.args[0], -1) if isinstance(expr, Neg) else (expr.args[1 + (self._sign(expr.args[0]) <= 0)], 1)
        )
        try:
            return sign * self.value(inner)
        except Infinite as cause:
            if cause.subject is inner:
                raise Infinite(str(cause), expr, sign * cause.sign) from None
            raise

    def _check_power(self, expr: Expr) -> None:
        base, exponent = expr.args
        power = self.value(exponent)
        whole = isinstance(power, fmpq) and power.q == 1
        if whole and power >= 0:
            return
        if self._sign(base) == 0 and self._sign(exponent) < 0:
            raise Undefined(f"division by zero: {described(base)} is 0")
        if self._sign(base) < 0 and not whole:
            raise Undefined(f"{described(expr)} is not a real number")

    def _sign(self, expr: Expr) -> int:
        value = self.value(expr)
        if _shown_sign(value) is None:
            value = self.place.accurate(expr, ctx.prec)
        self._done[expr] = fmpq(0) if value == 0 else value
        return _shown_sign(value) or 0


class _Complex(Point):
    """Inside a real function of a complex value. What has no i in it is real, as everywhere."""

    def __init__(self, real: _Enclosure) -> None:
        super().__init__({name: real.value(value) for name, value in real.place.values.items()})
        self.real = real

    def _evaluate(self, expr: Expr) -> Value:
        return super()._evaluate(expr) if expr.has(ImaginaryUnit) else self.real.value(expr)
