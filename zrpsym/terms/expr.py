"""Terms that keep exactly what was written, with a class for each kind of node.

SymPy's constructors evaluate, and can turn 0/0 into 1. These do not: the only things that they drop are
an added 0 and a factor 1. Equal terms are one object, so shared subterms are worked on once.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, lru_cache
from threading import RLock
from typing import Any, ClassVar, Self, TypeAlias, cast
from weakref import WeakValueDictionary

Operand: TypeAlias = "Expr | int | Fraction"
Kind: TypeAlias = "type[Expr]"

_NODES: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()
_INTERNING = RLock()


class Expr:
    """A node. `args` are its subterms, and `value` is whatever else tells it from others of its kind."""

    label: ClassVar[str]  # the kind in a word, for messages and for ordering
    args: tuple[Expr, ...]
    value: Any
    symbols: frozenset[str]  # the free ones
    kinds: frozenset[Kind]  # of every node in the term
    size: int
    depth: int

    def __new__(cls, *args: Expr, value: Any = None) -> Self:
        key = (cls, args, value)
        node: Self | None = _NODES.get(key)
        if node is None:
            node = object.__new__(cls)
            symbols, size, depth = frozenset[str](), 1, 0
            kinds: frozenset[Kind] = frozenset([cls])
            for arg in args:  # most sets are shared with a child
                symbols = arg.symbols if symbols <= arg.symbols else symbols | arg.symbols
                kinds = arg.kinds if kinds <= arg.kinds else kinds | arg.kinds
                size, depth = size + arg.size, depth if depth > arg.depth else arg.depth
            node.args, node.value, node.kinds, node.size, node.depth = args, value, kinds, size, depth + 1
            node.symbols = node._free(symbols)
            with _INTERNING:  # another thread may have made the same term meanwhile
                node = cast(Self, _NODES.setdefault(key, node))
        return node

    def _free(self, in_args: frozenset[str]) -> frozenset[str]:
        return in_args

    def has(self, *kinds: type) -> bool:
        """Whether any node of the term is of one of these kinds."""
        return _among(self.kinds, kinds) > 0

    def is_made_of(self, *kinds: type) -> bool:
        """Whether every node of the term is of one of these kinds."""
        return _among(self.kinds, kinds) == len(self.kinds)

    def with_args(self, args: Iterable[Expr]) -> Self:
        args = tuple(args)
        return self if args == self.args else type(self)(*args, value=self.value)

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (type(self), self.args, self.value)

    def __repr__(self) -> str:
        head = self.label if self.value is None else str(self.value)
        return f"{head}({', '.join(map(repr, self.args))})" if self.args else head

    def __add__(self, other: Operand) -> Expr:
        return add([self, number(other)])

    def __radd__(self, other: Operand) -> Expr:
        return add([number(other), self])

    def __sub__(self, other: Operand) -> Expr:
        return add([self, -number(other)])

    def __rsub__(self, other: Operand) -> Expr:
        return add([number(other), -self])

    def __mul__(self, other: Operand) -> Expr:
        return mul([self, number(other)])

    def __rmul__(self, other: Operand) -> Expr:
        return mul([number(other), self])

    def __truediv__(self, other: Operand) -> Expr:
        return self if number(other) is ONE else Div(self, number(other))

    def __rtruediv__(self, other: Operand) -> Expr:
        return number(other) / self

    def __pow__(self, other: Operand) -> Expr:
        return self if number(other) is ONE else Pow(self, number(other))

    def __neg__(self) -> Expr:
        return Neg(self)


@cache
def _among(present: frozenset[Kind], kinds: tuple[type, ...]) -> int:
    return sum(issubclass(kind, kinds) for kind in present)


def _rebuilt(kind: Kind, args: tuple[Expr, ...], value: Any) -> Expr:
    return kind(*args, value=value)


class Part:
    """Names one subterm of a node."""

    def __init__(self, position: int) -> None:
        self.position = position

    def __get__(self, node: Expr, owner: type) -> Expr:
        return node.args[self.position]


# Atoms and arithmetic


class Number(Expr):
    label = "num"
    value: Fraction

    def __neg__(self) -> Expr:
        return number(-self.value)


class Symbol(Expr):
    label = "sym"
    value: str

    def _free(self, in_args: frozenset[str]) -> frozenset[str]:
        return frozenset([self.value])


class Pi(Expr):
    label = "pi"


class ImaginaryUnit(Expr):
    label = "i"


class Infinity(Expr):
    label = "infinity"


class Add(Expr):
    label = "add"


class Mul(Expr):
    label = "mul"


class Neg(Expr):
    label = "neg"
    operand = Part(0)

    def __neg__(self) -> Expr:
        return self.operand


class Div(Expr):
    label = "div"
    numerator, denominator = Part(0), Part(1)


class Pow(Expr):
    label = "pow"
    base, exponent = Part(0), Part(1)


class When(Expr):
    """`positive` where test > 0, and `otherwise` elsewhere. The branch not taken need not be defined."""

    label = "when"
    test, positive, otherwise = Part(0), Part(1), Part(2)


class Applied(Expr):
    """An arbitrary smooth function or sequence, such as sigma(z) or y_k, or a derivative of one."""

    label = "apply"
    value: tuple[str, int]

    @property
    def name(self) -> str:
        """That of a sequence ends in an underscore."""
        return self.value[0]

    @property
    def order(self) -> int:
        return self.value[1]


# Binders


class Binder(Expr):
    """A node in whose body, and nowhere else, a variable is bound."""

    body, variable = Part(0), Part(1)

    @property
    def places(self) -> tuple[Expr, ...]:
        """The point, or the two ends."""
        return self.args[2:]

    def _free(self, in_args: frozenset[str]) -> frozenset[str]:
        return (self.body.symbols - self.variable.symbols).union(*(place.symbols for place in self.places))


class Derivative(Binder):
    label = "diff"
    point = Part(2)


class Repeated(Expr):
    """A derivative that is taken `order` times in place of once."""

    label = "repeated"
    derivative, order = Part(0), Part(1)


class Limit(Binder):
    label = "limit"
    value: int
    point = Part(2)

    @property
    def side(self) -> int:
        """1 from above, -1 from below, 0 from both sides."""
        return self.value


class Series(Binder):
    """The terms of the expansion about `point` that outgrow the distance to the power `order`, taken at `at`."""

    label = "series"
    point, order, at = Part(2), Part(3), Part(4)


class Ranged(Binder):
    lower, upper = Part(2), Part(3)


class Integral(Ranged):
    label = "integral"


class Sum(Ranged):
    label = "sum"


class Product(Ranged):
    label = "product"


# What only proofs make


class Opaque(Expr):
    """A sum, product or integral that is kept whole, as an unknown number. `value` is what is known of its sign."""

    label = "opaque"
    inner = Part(0)


class Removable(Expr):
    """1/divisor, in the form of a function that may have a value where the divisor is zero."""

    label = "removable"
    divisor = Part(0)


class Diverges(Expr):
    """An infinite limit. On each side, it has the sign of one of its arguments."""

    label = "diverges"


#: The kinds of node in a polynomial.
POLYNOMIAL: tuple[Kind, ...] = (Number, Symbol, Add, Mul, Neg)


def number(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else _number(value.numerator, value.denominator)


@lru_cache(maxsize=512)
def _number(numerator: int, denominator: int) -> Expr:
    return Number(value=Fraction(numerator, denominator))


@lru_cache(maxsize=1024)
def symbol(name: str) -> Expr:
    return Symbol(value=name)


ZERO, ONE = number(0), number(1)
PI: Expr = Pi()
IMAGINARY_UNIT: Expr = ImaginaryUnit()
INFINITY: Expr = Infinity()


def add(terms: Iterable[Expr]) -> Expr:
    kept = tuple(term for term in terms if term is not ZERO)
    return Add(*kept) if len(kept) > 1 else kept[0] if kept else ZERO


def mul(factors: Iterable[Expr]) -> Expr:
    kept = tuple(factor for factor in factors if factor is not ONE)
    return Mul(*kept) if len(kept) > 1 else kept[0] if kept else ONE


def apply(name: str, *arguments: Expr, order: int = 0) -> Expr:
    return Applied(*arguments, value=(name, order))


def when(test: Operand, positive: Operand, otherwise: Operand) -> Expr:
    return When(number(test), number(positive), number(otherwise))


def diff(body: Expr, variable: Expr, at: Expr | None = None) -> Expr:
    return Derivative(body, variable, variable if at is None else at)


def limit(body: Expr, variable: Expr, point: Operand, side: int = 0) -> Expr:
    """The point may be ±INFINITY."""
    return Limit(body, variable, number(point), value=side)


def series(body: Expr, variable: Expr, point: Operand, order: Operand) -> Expr:
    return Series(body, variable, number(point), number(order), variable)


def integral(body: Expr, variable: Expr, lower: Operand, upper: Operand) -> Expr:
    return Integral(body, variable, number(lower), number(upper))


def summation(body: Expr, variable: Expr, lower: Operand, upper: Operand) -> Expr:
    return Sum(body, variable, number(lower), number(upper))
