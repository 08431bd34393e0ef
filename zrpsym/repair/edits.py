"""Small changes to a formula, of the kinds that people make by mistake. Repairs and mutation runs draw on them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from zrpsym.syntax.operators import Operator, has_operators, transpose
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import BINDERS, ONE, ZERO, Expr, add, mul, number, symbol, walk

_TWINS = {"sinh": "cosh", "sin": "cos", "tanh": "coth", "asinh": "acosh"}
_TWINS |= {second: first for first, second in _TWINS.items()}
_COUNTERPARTS = {"G": "H", "H": "G", "G*": "H*", "H*": "G*", "n": "d", "d": "n", "D": "Gamma", "Gamma": "D"}
#: Changes one node, whose parent is given, in zero or more ways.
Change = Callable[[Expr, Expr | None], Iterator[Expr]]


class Place(NamedTuple):
    """A part of a formula: a whole side, or the argument at `position` of the part `above`."""

    node: Expr
    side: str
    above: Place | None = None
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
        is_inside = whole is not None and (whole.op == "integral" or (whole.op == "sum" and "infinity" in whole.ops))
        return self.above is not None and (is_inside or self.above.is_dear)

    def parts(self) -> Iterator[Place]:
        for position, child in enumerate(self.node.args):
            is_infinite = "infinity" in (child.op, *(part.op for part in child.args))
            is_sign = self.node.op == "operator" and self.node.value[0] == "a" and position == len(self.node.args) - 1
            if not (is_infinite or is_sign or (self.node.op in BINDERS and position == 1)):
                yield Place(child, self.side, self, position)

    def put(self, new: Expr, statement: Relation) -> Relation:
        """The statement with `new` in this place."""
        place = self
        while above := place.above:
            place, new = above, -new if above.node.op == "neg" else _with(above.node, place.position, new)
        lhs, op, rhs = statement
        return Relation(new, op, rhs) if self.side == "lhs" else Relation(lhs, op, new)


class Edit(NamedTuple):
    kind: str
    before: Expr
    after: Expr
    relation: Relation


def places(statement: Relation) -> Iterator[Place]:
    """Every part that can be changed, on the right side first, and wholes before their parts."""
    waiting = [Place(statement.lhs, "lhs"), Place(statement.rhs, "rhs")]
    while waiting:
        yield (place := waiting.pop())
        waiting += reversed(list(place.parts()))


def edits(statement: Relation, kind: str, change: Change, where: Iterable[Place] | None = None) -> Iterator[Edit]:
    """Every way to make one such change at one place."""
    for place in places(statement) if where is None else where:
        for new in change(place.node, place.parent):
            if new is not place.node:
                yield Edit(kind, place.node, new, place.put(new, statement))


def _is_indexed(node: Expr) -> bool:
    return node.op == "operator" or (node.op == "apply" and node.value[0].endswith("_"))


def _with(node: Expr, position: int, new: Expr) -> Expr:
    parts = [*node.args[:position], new, *node.args[position + 1 :]]
    if node.op == "pow" and position == 1:
        return parts[0] ** new
    return add(parts) if node.op == "add" else mul(parts) if node.op == "mul" else node.with_args(parts)


def sign(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if parent is None or parent.op in ("add", "exp", "sqrt", "log") or (parent.op == "pow" and node is parent.args[1]):
        is_difference = node.op == "add" and len(node.args) == 2 and node.args[1].op == "neg"
        yield -node.args[1] - node.args[0] if is_difference and node.args[0].op != "neg" else -node


def index(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    is_end = parent and parent.op in ("sum", "product") and node in parent.args[2:]
    if parent and (is_end or _is_indexed(parent)):
        yield from (_shifted(node, step) for step in (1, -1))


def exponent(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op == "pow":
        yield from (node.args[0] ** _shifted(node.args[1], step) for step in (1, -1))
    elif node.op in ("sym", "apply", "sinh", "cosh", "sin", "cos") and parent and parent.op in ("add", "mul", "div"):
        yield node**2
        if parent.op == "mul":
            yield node**-1


def _shifted(node: Expr, step: int) -> Expr:
    *rest, last = node.args if node.op == "add" else (node,)
    return add([*rest, number(last.value + step)]) if last.op == "num" else add([*rest, last, number(step)])


def constant(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op == "num":
        yield from map(number, dict.fromkeys([node.value + 1, node.value - 1 or 2, node.value * 2, node.value / 2]))


def dropped(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """Without one factor, divisor or term."""
    if node.op in ("add", "mul"):
        yield from (_with(node, n, ZERO if node.op == "add" else ONE) for n in range(len(node.args)))
    elif node.op in ("div", "sqrt", "pow"):
        yield node.args[0]


def function(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op in _TWINS:
        yield Expr(_TWINS[node.op], node.args)
    elif node.op == "div":
        yield node.args[1] / node.args[0]
    elif node.op == "apply" and len(node.args) == 1 and not _is_indexed(node):
        yield node.with_args([ZERO])
    elif node.op in ("add", "mul") and len(node.args) == 2 and parent and parent.op in ("exp", "log", "pow"):
        yield Expr("add" if node.op == "mul" else "mul", node.args)


def variable(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """Another variable for an integral whose own is not in the integrand."""
    if node.op == "integral" and node.args[1].value not in node.args[0].symbols:
        yield from (_with(node, 1, symbol(name)) for name in sorted(node.args[0].symbols))


def operator(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """One operator for its counterpart, or two in the other order."""
    if node.op == "mul":
        acting = [n for n, factor in enumerate(node.args) if has_operators(factor)]
        for first, second in pairwise(acting):
            yield _with(_with(node, first, node.args[second]), second, node.args[first])
    elif node.op == "operator":
        named = Operator.of(node)
        if named.name == "a" and named.upper:
            yield named._replace(upper=-named.upper).node()
        elif named.name in _COUNTERPARTS:
            yield named._replace(name=_COUNTERPARTS[named.name]).node()
        if named.name in ("h", "H", "G"):
            yield from (transpose(node), named._replace(tilt=None if named.tilt else symbol("s")).node())


def swapped(symbols: Sequence[Expr], sequences: Sequence[str] = ()) -> Change:
    def change(node: Expr, parent: Expr | None) -> Iterator[Expr]:
        if node.op == "sym" and node is not PLUS_MINUS:
            yield from symbols
        elif node.op == "apply" and node.value[0] in sequences:
            yield from (Expr("apply", node.args, (name, 0)) for name in sequences)
            yield from (other for other in symbols if other.value.startswith(node.value[0]))

    return change


def names_in(statement: Relation) -> tuple[list[Expr], list[str]]:
    """The symbols and the sequences that a formula mentions."""
    applied = (node.value[0] for node in walk(statement.lhs, statement.rhs) if node.op == "apply")
    sequences = sorted({name for name in applied if name.endswith("_")})
    return [symbol(name) for name in sorted(statement.symbols - PLUS_MINUS.symbols)], sequences
