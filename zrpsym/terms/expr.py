"""Expression trees that keep exactly what was written.

SymPy's constructors evaluate, and can turn 0/0 into 1. These do not: the only things that they drop are
an added 0 and a factor 1. Equal trees are one object, so shared subexpressions are worked on once.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias
from weakref import WeakValueDictionary
from zlib import crc32

Operand: TypeAlias = "Expr | int | Fraction"

FUNCTIONS = frozenset(
    ["exp", "log", "sqrt", "abs", "sinh", "cosh", "tanh", "coth", "asinh", "acosh", "atanh", "sin", "cos", "tan"]
) | {"asin", "acos", "atan"}
#: Nodes with arguments (body, variable, *places). The variable is bound in the body alone.
BINDERS = frozenset(["diff", "limit", "integral", "sum", "product"])

_NODES: WeakValueDictionary[tuple[Any, ...], Expr] = WeakValueDictionary()


class Expr:
    """A node: `op` names it, and `value` holds a number, a name, or (name, order of derivative)."""

    __slots__ = ("__weakref__", "args", "depth", "op", "ops", "size", "symbols", "value")
    op: str
    args: tuple[Expr, ...]
    value: Any
    symbols: frozenset[str]  # the free ones
    ops: frozenset[str]  # every kind of node in the tree
    size: int
    depth: int

    def __new__(cls, op: str, args: tuple[Expr, ...] = (), value: Any = None) -> Expr:
        key = (op, args, value)
        node = _NODES.get(key)
        if node is None:
            node = _NODES[key] = object.__new__(cls)
            node.op, node.args, node.value = key
            symbols, ops, size, depth = frozenset([value] if op == "sym" else ()), frozenset([op]), 1, 0
            for arg in args:  # most sets are shared with a child
                symbols = arg.symbols if symbols <= arg.symbols else symbols | arg.symbols
                ops = arg.ops if ops <= arg.ops else ops | arg.ops
                size, depth = size + arg.size, depth if depth > arg.depth else arg.depth
            if op in BINDERS:
                symbols = (args[0].symbols - args[1].symbols).union(*(place.symbols for place in args[2:]))
            node.symbols, node.ops, node.size, node.depth = symbols, ops, size, depth + 1
        return node

    def __reduce__(self) -> tuple[Any, ...]:
        return Expr, (self.op, self.args, self.value)

    def __repr__(self) -> str:
        if not self.args:
            return self.op if self.value is None else str(self.value)
        return f"{self.op if self.value is None else self.value}({', '.join(map(repr, self.args))})"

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
        return self if number(other) is ONE else Expr("div", (self, number(other)))

    def __rtruediv__(self, other: Operand) -> Expr:
        return number(other) / self

    def __pow__(self, other: Operand) -> Expr:
        return self if number(other) is ONE else Expr("pow", (self, number(other)))

    def __neg__(self) -> Expr:
        if self.op == "num":
            return number(-self.value)
        return self.args[0] if self.op == "neg" else Expr("neg", (self,))

    def with_args(self, args: Iterable[Expr]) -> Expr:
        args = tuple(args)
        return self if args == self.args else Expr(self.op, args, self.value)


def number(value: Operand) -> Expr:
    return value if isinstance(value, Expr) else _number(value.numerator, value.denominator)


@lru_cache(maxsize=512)
def _number(numerator: int, denominator: int) -> Expr:
    return Expr("num", (), Fraction(numerator, denominator))


def symbol(name: str) -> Expr:
    return Expr("sym", (), name)


ZERO, ONE, PI, INFINITY = number(0), number(1), Expr("pi"), Expr("infinity")


def add(terms: Iterable[Expr]) -> Expr:
    kept = tuple(term for term in terms if term is not ZERO)
    return Expr("add", kept) if len(kept) > 1 else kept[0] if kept else ZERO


def mul(factors: Iterable[Expr]) -> Expr:
    kept = tuple(factor for factor in factors if factor is not ONE)
    return Expr("mul", kept) if len(kept) > 1 else kept[0] if kept else ONE


def call(function: str, argument: Operand) -> Expr:
    return Expr(function, (number(argument),))


def exp(argument: Operand) -> Expr:
    return call("exp", argument)


def log(argument: Operand) -> Expr:
    return call("log", argument)


def sqrt(argument: Operand) -> Expr:
    return call("sqrt", argument)


def apply(name: str, *arguments: Expr, order: int = 0) -> Expr:
    """An arbitrary smooth function or sequence, such as sigma(z) or y_k, or its derivative of that order."""
    return Expr("apply", arguments, (name, order))


def when(test: Operand, positive: Operand, otherwise: Operand) -> Expr:
    """`positive` where test > 0, and `otherwise` elsewhere. The branch not taken need not be defined."""
    return Expr("when", (number(test), number(positive), number(otherwise)))


def diff(body: Expr, variable: Expr, at: Expr | None = None) -> Expr:
    return Expr("diff", (body, variable, variable if at is None else at))


def limit(body: Expr, variable: Expr, point: Operand, side: int = 0) -> Expr:
    """The limit from above (side 1), from below (-1) or from both sides (0). The point may be ±INFINITY."""
    return Expr("limit", (body, variable, number(point)), side)


def integral(body: Expr, variable: Expr, lower: Operand, upper: Operand) -> Expr:
    return Expr("integral", (body, variable, number(lower), number(upper)))


def summation(body: Expr, variable: Expr, lower: Operand, upper: Operand) -> Expr:
    return Expr("sum", (body, variable, number(lower), number(upper)))


def fresh(stem: str, taken: Iterable[str]) -> Expr:
    """A symbol that is not among `taken`, with a name that no reader produces."""
    names, name = set(taken), stem + "#"
    while name in names:
        name += "#"
    return symbol(name)


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, all at once, renaming a bound variable that would capture one."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node.symbols.isdisjoint(values):
            return node
        if node not in done:
            if node.op == "sym":
                done[node] = values[node.value]
            elif node.op in BINDERS:
                done[node] = node.with_args([*_substitute_bound(node, values), *map(visit, node.args[2:])])
            else:
                done[node] = node.with_args(map(visit, node.args))
        return done[node]

    return visit(expr)


def _substitute_bound(binder: Expr, values: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    body, variable = binder.args[:2]
    inner = {name: values[name] for name in body.symbols - variable.symbols if name in values}
    incoming = frozenset[str]().union(*(value.symbols for value in inner.values()))
    if variable.value in incoming:
        inner[variable.value] = variable = fresh(variable.value, incoming | body.symbols)
    return substitute(body, inner), variable


def transform(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Rebuild the tree from its leaves up, passing each node through `rule`."""
    done: dict[Expr, Expr] = {}

    def visit(node: Expr) -> Expr:
        if node not in done:
            done[node] = rule(node.with_args(map(visit, node.args)) if node.args else node)
        return done[node]

    return visit(expr)


@lru_cache(maxsize=4096)
def ordered(expr: Expr) -> Expr:
    """The same value, with its terms and factors in an order that does not depend on the one they came in."""
    args = list(map(ordered, expr.args))
    return expr.with_args(sorted(args, key=_rank) if expr.op in ("add", "mul") else args)


@lru_cache(maxsize=4096)
def _rank(expr: Expr) -> int:
    """A hash that is the same on every run, and blind to a minus sign."""
    ranks, value = [_rank(arg) for arg in expr.args], hash(expr.value) if expr.op == "num" else expr.value
    return ranks[0] if expr.op == "neg" else crc32(f"{expr.op}{value}{ranks}".encode())


def walk(*roots: Expr) -> Iterator[Expr]:
    """Each distinct node once, parents first and left to right."""
    seen: set[Expr] = set()
    stack = list(reversed(roots))
    while stack:
        node = stack.pop()
        if node not in seen:
            seen.add(node)
            yield node
            stack.extend(reversed(node.args))


def bound_names(*roots: Expr, binders: frozenset[str] = BINDERS) -> frozenset[str]:
    """The variables of the derivatives, limits, integrals, sums and products."""
    nodes = walk(*(root for root in roots if root.ops & binders))
    return frozenset(node.args[1].value for node in nodes if node.op in binders)


#: The functions that are defined through exp, log, powers, sin, cos and atan.
DEFINITIONS: dict[str, Callable[[Expr], Expr]] = {
    "sqrt": lambda x: x ** Fraction(1, 2),
    "sinh": lambda x: (exp(x) - 1 / exp(x)) / 2,
    "cosh": lambda x: (exp(x) + 1 / exp(x)) / 2,
    "tanh": lambda x: call("sinh", x) / call("cosh", x),
    "coth": lambda x: call("cosh", x) / call("sinh", x),
    "asinh": lambda x: log(x + sqrt(x**2 + 1)),
    "acosh": lambda x: log(x + sqrt(x**2 - 1)),
    "atanh": lambda x: log((1 + x) / (1 - x)) / 2,
    "tan": lambda x: call("sin", x) / call("cos", x),
    "asin": lambda x: 2 * call("atan", x / (1 + sqrt(1 - x**2))),
    "acos": lambda x: PI / 2 - call("asin", x),
}
