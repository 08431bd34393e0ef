"""What the record of a function holds, and what its rules may ask about their arguments."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from fractions import Fraction
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

from zrpsym.terms.domain import ANY, Relation
from zrpsym.terms.expr import Expr, Number, Operand, Part, number

Ball: TypeAlias = Any  # flint.arb or flint.acb

#: Each function under its name.
FUNCTIONS: dict[str, type[Call]] = {}


class Signed(Protocol):
    """What is proved of a term on the whole domain. A term that may not be real is no integer, and has any sign."""

    def rational(self, x: Expr) -> Fraction | None: ...

    def is_integer(self, x: Expr) -> bool: ...

    def signs(self, x: Expr) -> int: ...


class Knowledge(Signed, Protocol):
    """What a normal form adds to that."""

    def is_fractional(self, x: Expr) -> bool:
        """Nowhere an integer."""

    def is_positive(self, x: Expr) -> bool:
        """Positive everywhere, or else nowhere. The domain is split until it is one or the other."""

    def floor(self, x: Expr) -> int | None:
        """The integer n for which n <= x < n + 1 throughout, if one is found."""

    def whole_part(self, x: Expr) -> Expr:
        """Terms of x that add up to an integer."""

    # The rest only choose between equal forms, so no answer to them can be wrong.

    def tidy(self, x: Expr) -> Expr: ...

    def offset(self, x: Expr) -> Fraction:
        """The constant term."""

    def is_negated(self, x: Expr) -> bool:
        """True of one of x and -x."""

    def has_met(self, call: Call) -> bool: ...

    def is_mirrored(self, family: Hashable, x: Expr) -> bool:
        """Whether the family was first met at c - x, or a multiple of it."""

    def multiple(self, family: Hashable, x: Expr) -> int:
        """The n for which the family is also met at x/n + c."""

    def steps_up(self, family: Hashable, x: Expr) -> int:
        """The largest integer n for which the family is also met at x + n."""


class PowerSeries(NamedTuple):
    """The function is the sum of `term` over n >= 0, wherever the facts of `range` hold."""

    term: Expr
    range: tuple[Relation, ...] = ()


class Enclosed(NamedTuple):
    """The function lies between two terms, or beyond one. `strict` says of each that it is never reached."""

    low: Expr | None
    high: Expr | None
    strict: tuple[bool, bool] = (True, True)


class Call(Expr):
    """A known function. Each subclass is the record of one, and its instances are its calls."""

    arity: ClassVar[int] = 1
    spellings: ClassVar[tuple[str, ...]] = ()  # beside the label
    tex: ClassVar[str]  # a head such as \Gamma, or a template such as \binom{#1}{#2}
    sympy: ClassVar[str]  # the name of its twin; "" if the definition stands in
    numpy: ClassVar[str] = ""  # a dotted name, for arrays of floats
    inverse: ClassVar[str] = ""  # the label of the function that undoes it

    sign: ClassVar[int] = ANY  # the signs that it takes
    keeps_sign: ClassVar[bool] = False  # it has the sign of its argument
    jumps: ClassVar[bool] = False  # it is not continuous everywhere that it has a real value
    real_only: ClassVar[bool] = False  # it has no value at a complex argument
    disputed_cut: ClassVar[bool] = False  # authors differ on its value on the branch cut

    #: Its value at balls, which is not finite where it has none. At complex balls it is the principal value.
    enclose: ClassVar[Callable[..., Ball]]
    #: Its value at rational numbers, where that is rational and easily had.
    exactly: ClassVar[Callable[..., Fraction | int | None]] = staticmethod(lambda *_: None)
    #: Values that are real and <= 0 where a complex argument is on a branch cut.
    cuts: ClassVar[Callable[..., Iterable[Ball]]] = staticmethod(lambda *_: ())

    argument = Part(-1)  # the last one

    def __init_subclass__(cls) -> None:
        if "label" in vars(cls):
            FUNCTIONS[cls.label] = cls
            cls.tex = vars(cls).get("tex", rf"\operatorname{{{cls.label}}}")
            cls.sympy = vars(cls).get("sympy", cls.label)

    @classmethod
    def holomorphic(cls, *balls: Ball) -> Ball | None:
        """The continuation of the real function to complex balls, if it is holomorphic on them."""
        is_clear = all(value.real > 0 or not value.imag.contains(0) for value in cls.cuts(*balls))
        return cls.enclose(*balls) if is_clear and not cls.real_only else None

    @classmethod
    def has_cuts(cls) -> bool:
        return cls.cuts is not Call.cuts

    def real_where(self) -> tuple[Relation, ...]:
        """At real arguments, it has a real value where these hold and no divisor is zero."""
        return ()

    def divisors(self) -> tuple[Expr, ...]:
        return ()

    def definition(self) -> Expr | None:
        """The same real function, with the same domain, through more basic ones."""
        return None

    def continued(self) -> Expr | None:
        """The principal value at complex arguments, through more basic functions."""
        return self.definition()

    def slope(self, position: int = 0) -> Expr | None:
        """The derivative in one argument, unless it is that of the definition. It has no value at a jump."""
        return None

    def series(self, n: Expr) -> PowerSeries | None:
        return None

    def rewritten(self, known: Knowledge) -> Expr | None:
        """An equal term that is nearer to the normal form, by a special value or a functional equation.

        It must hold at complex arguments too, and divide only by what is zero at a pole, or else through `Removable`.
        """
        return None

    def vanishing(self) -> Expr | None:
        """A term in this call that is always zero."""
        return None

    def modulus(self, known: Knowledge) -> Expr | None:
        """At a complex argument where it is nowhere zero: a closed form, or else abs of the call itself."""
        return None

    def signs(self, known: Knowledge) -> int:
        return known.signs(self.argument) if self.keeps_sign else self.sign

    def bounds(self, known: Signed) -> Iterable[Enclosed]:
        return ()


def call(function: str, *arguments: Operand) -> Expr:
    return FUNCTIONS[function](*map(number, arguments))


def spelled(name: str) -> list[type[Call]]:
    """The functions that go by this name. No two of them have the same arity."""
    return [function for function in FUNCTIONS.values() if name == function.label or name in function.spellings]


def stepped(order: Expr, step: int) -> Expr:
    """order + step, as a number if the order is one."""
    return number(order.value + step) if isinstance(order, Number) else order + step


def is_whole(ball: Ball) -> bool:
    return bool(ball.is_exact() and ball.imag.is_zero() and ball.real.is_integer())
