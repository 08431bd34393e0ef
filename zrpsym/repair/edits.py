"""Small changes to a formula, of the kinds that people make by mistake. Repairs and mutation runs draw on them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from zrpsym.syntax.operators import Operator, OperatorTerm, has_operators, transpose
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Infinity,
    Integral,
    Kind,
    Mul,
    Neg,
    Number,
    Pow,
    Product,
    Sum,
    Symbol,
    add,
    mul,
    number,
    symbol,
)
from zrpsym.terms.functions import Acosh, Asinh, Cos, Cosh, Coth, Exp, Log, Sin, Sinh, Sqrt, Tanh
from zrpsym.terms.trees import walk

_TWINS: dict[Kind, Kind] = {Sinh: Cosh, Sin: Cos, Tanh: Coth, Asinh: Acosh}
_TWINS |= {second: first for first, second in _TWINS.items()}
_COUNTERPARTS = {"G": "H", "H": "G", "G*": "H*", "H*": "G*", "n": "d", "d": "n", "D": "Gamma", "Gamma": "D"}
#: Changes one node, whose parent is given, in zero or more ways.
Change = Callable[[Expr, Expr | None], Iterator[Expr]]


class Spot(NamedTuple):
    """A part of a formula: a whole side, or the argument at `position` of the part `above`."""

    node: Expr
    side: str
    above: Spot | None = None
    position: int = 0

    @property
    def parent(self) -> Expr | None:
        return self.above and self.above.node

    @property
    def is_index(self) -> bool:
        """Whether it is in the subscript of a sequence or an operator."""
        return self.above is not None and (_is_indexed(self.above.node) or self.above.is_index)

    @property
    def is_dear(self) -> bool:
        """Whether it is inside an integral or an infinite sum, so that a change there is slow to evaluate."""
        whole = self.parent
        is_inside = whole is not None and (
            isinstance(whole, Integral) or (isinstance(whole, Sum) and whole.has(Infinity))
        )
        return self.above is not None and (is_inside or self.above.is_dear)

    def parts(self) -> Iterator[Spot]:
        for position, child in enumerate(self.node.args):
            is_infinite = INFINITY in (child, *child.args)
            is_sign = (
                isinstance(self.node, OperatorTerm)
                and self.node.value[0] == "a"
                and position == len(self.node.args) - 1
            )
            if not (is_infinite or is_sign or (isinstance(self.node, Binder) and position == 1)):
                yield Spot(child, self.side, self, position)

    def put(self, new: Expr, statement: Relation) -> Relation:
        """The statement with `new` in this place."""
        place = self
        while above := place.above:
            place, new = above, -new if isinstance(above.node, Neg) else _with(above.node, place.position, new)
        lhs, op, rhs = statement
        return Relation(new, op, rhs) if self.side == "lhs" else Relation(lhs, op, new)


class Edit(NamedTuple):
    kind: str
    before: Expr
    after: Expr
    relation: Relation


def places(statement: Relation) -> Iterator[Spot]:
    """Every part that can be changed, on the right side first, and wholes before their parts."""
    waiting = [Spot(statement.lhs, "lhs"), Spot(statement.rhs, "rhs")]
    while waiting:
        yield (place := waiting.pop())
        waiting += reversed(list(place.parts()))


def edits(statement: Relation, kind: str, change: Change, where: Iterable[Spot] | None = None) -> Iterator[Edit]:
    """Every way to make one such change at one place."""
    for place in places(statement) if where is None else where:
        for new in change(place.node, place.parent):
            if new is not place.node:
                yield Edit(kind, place.node, new, place.put(new, statement))


def _is_indexed(node: Expr) -> bool:
    return isinstance(node, OperatorTerm) or (isinstance(node, Applied) and node.name.endswith("_"))


def _with(node: Expr, position: int, new: Expr) -> Expr:
    parts = [*node.args[:position], new, *node.args[position + 1 :]]
    if isinstance(node, Pow) and position == 1:
        return parts[0] ** new
    return add(parts) if isinstance(node, Add) else mul(parts) if isinstance(node, Mul) else node.with_args(parts)


def sign(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if (
        parent is None
        or isinstance(parent, (Add, Exp, Sqrt, Log))
        or (isinstance(parent, Pow) and node is parent.args[1])
    ):
        is_difference = isinstance(node, Add) and len(node.args) == 2 and isinstance(node.args[1], Neg)
        yield -node.args[1] - node.args[0] if is_difference and not isinstance(node.args[0], Neg) else -node


def index(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    is_end = parent and isinstance(parent, (Sum, Product)) and node in parent.args[2:]
    if parent and (is_end or _is_indexed(parent)):
        yield from (_shifted(node, step) for step in (1, -1))


def exponent(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if isinstance(node, Pow):
        yield from (node.args[0] ** _shifted(node.args[1], step) for step in (1, -1))
    elif isinstance(node, (Symbol, Applied, Sinh, Cosh, Sin, Cos)) and parent and isinstance(parent, (Add, Mul, Div)):
        yield node**2
        if isinstance(parent, Mul):
            yield node**-1


def _shifted(node: Expr, step: int) -> Expr:
    *rest, last = node.args if isinstance(node, Add) else (node,)
    return add([*rest, number(last.value + step)]) if isinstance(last, Number) else add([*rest, last, number(step)])


def constant(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if isinstance(node, Number):
        yield from map(number, dict.fromkeys([node.value + 1, node.value - 1 or 2, node.value * 2, node.value / 2]))


def dropped(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """Without one factor, divisor or term."""
    if isinstance(node, (Add, Mul)):
        yield from (_with(node, n, ZERO if isinstance(node, Add) else ONE) for n in range(len(node.args)))
    elif isinstance(node, (Div, Sqrt, Pow)):
        yield node.args[0]


def function(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if type(node) in _TWINS:
        yield _TWINS[type(node)](*node.args)
    elif isinstance(node, Div):
        yield node.args[1] / node.args[0]
    elif isinstance(node, Applied) and len(node.args) == 1 and not _is_indexed(node):
        yield node.with_args([ZERO])
    elif isinstance(node, (Add, Mul)) and len(node.args) == 2 and parent and isinstance(parent, (Exp, Log, Pow)):
        yield (Add if isinstance(node, Mul) else Mul)(*node.args)


def variable(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """Another variable for an integral whose own is not in the integrand."""
    if isinstance(node, Integral) and node.args[1].value not in node.args[0].symbols:
        yield from (_with(node, 1, symbol(name)) for name in sorted(node.args[0].symbols))


def operator(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """One operator for its counterpart, or two in the other order."""
    if isinstance(node, Mul):
        acting = [n for n, factor in enumerate(node.args) if has_operators(factor)]
        for first, second in pairwise(acting):
            yield _with(_with(node, first, node.args[second]), second, node.args[first])
    elif isinstance(node, OperatorTerm):
        named = Operator.of(node)
        if named.name == "a" and named.upper:
            yield named._replace(upper=-named.upper).node()
        elif named.name in _COUNTERPARTS:
            yield named._replace(name=_COUNTERPARTS[named.name]).node()
        if named.name in ("h", "H", "G"):
            yield from (transpose(node), named._replace(tilt=None if named.tilt else symbol("s")).node())


def swapped(symbols: Sequence[Expr], sequences: Sequence[str] = ()) -> Change:
    def change(node: Expr, parent: Expr | None) -> Iterator[Expr]:
        if isinstance(node, Symbol) and node is not PLUS_MINUS:
            yield from symbols
        elif isinstance(node, Applied) and node.name in sequences:
            yield from (Applied(*node.args, value=(name, 0)) for name in sequences)
            yield from (other for other in symbols if other.value.startswith(node.value[0]))

    return change


def names_in(statement: Relation) -> tuple[list[Expr], list[str]]:
    """The symbols and the sequences that a formula mentions."""
    applied = (node.value[0] for node in walk(statement.lhs, statement.rhs) if isinstance(node, Applied))
    sequences = sorted({name for name in applied if name.endswith("_")})
    return [symbol(name) for name in sorted(statement.symbols - PLUS_MINUS.symbols)], sequences
