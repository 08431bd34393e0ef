"""Small changes to a formula, of the kinds that people make by mistake. Repairs and mutation runs draw on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from zrpsym.kernel.domain import Relation
from zrpsym.kernel.expr import BINDERS, ONE, ZERO, Expr, add, mul, number, symbol, walk
from zrpsym.notation.vocabulary import PLUS_MINUS

_TWINS = {"sinh": "cosh", "sin": "cos", "tanh": "coth", "asinh": "acosh"}
_TWINS |= {second: first for first, second in _TWINS.items()}
#: Changes one node, whose parent is given, in zero or more ways.
Change = Callable[[Expr, Expr | None], Iterator[Expr]]


class Edit(NamedTuple):
    kind: str
    before: Expr
    after: Expr
    relation: Relation


def edits(statement: Relation, kind: str, change: Change) -> Iterator[Edit]:
    """Every way to make one such change at one place, on the right side first."""
    for side in ("rhs", "lhs"):
        for before, after, whole in _everywhere(getattr(statement, side), None, change):
            yield Edit(kind, before, after, statement._replace(**{side: whole}))


def _everywhere(node: Expr, parent: Expr | None, change: Change) -> Iterator[tuple[Expr, Expr, Expr]]:
    yield from ((node, new, new) for new in change(node, parent) if new is not node)
    for position, child in enumerate(node.args):
        if not (node.op in BINDERS and position == 1) and "infinity" not in (child.op, *(a.op for a in child.args)):
            for before, after, new in _everywhere(child, node, change):
                yield before, after, -new if node.op == "neg" else _with(node, position, new)


def _with(node: Expr, position: int, new: Expr) -> Expr:
    parts = [*node.args[:position], new, *node.args[position + 1 :]]
    if node.op == "pow" and position == 1:
        return parts[0] ** new
    return add(parts) if node.op == "add" else mul(parts) if node.op == "mul" else node.with_args(parts)


def sign(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if parent is None or parent.op in ("add", "exp") or (parent.op == "pow" and node is parent.args[1]):
        yield -node


def index(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if parent and parent.op == "apply" and parent.value[0].endswith("_"):
        yield from (_shifted(node, step) for step in (1, -1))


def exponent(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op == "pow":
        yield from (node.args[0] ** _shifted(node.args[1], step) for step in (1, -1))
    elif node.op in ("sym", "sinh", "cosh", "sin", "cos") and parent and parent.op in ("add", "mul", "div"):
        yield node**2


def _shifted(node: Expr, step: int) -> Expr:
    *rest, last = node.args if node.op == "add" else (node,)
    return add([*rest, number(last.value + step)]) if last.op == "num" else add([*rest, last, number(step)])


def constant(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op == "num":
        yield from map(number, dict.fromkeys([node.value + 1, node.value - 1, node.value * 2, node.value / 2]))


def dropped(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    """Without one factor, divisor or term."""
    if node.op in ("add", "mul"):
        yield from (_with(node, n, ZERO if node.op == "add" else ONE) for n in range(len(node.args)))
    elif node.op in ("div", "sqrt"):
        yield node.args[0]


def function(node: Expr, parent: Expr | None) -> Iterator[Expr]:
    if node.op in _TWINS:
        yield Expr(_TWINS[node.op], node.args)
    elif node.op == "div":
        yield node.args[1] / node.args[0]


def swapped(symbols: Sequence[Expr], sequences: Sequence[str] = ()) -> Change:
    def change(node: Expr, parent: Expr | None) -> Iterator[Expr]:
        if node.op == "sym" and node is not PLUS_MINUS:
            yield from symbols
        elif node.op == "apply" and node.value[0] in sequences:
            yield from (Expr("apply", node.args, (name, 0)) for name in sequences)

    return change


def names_in(statement: Relation) -> tuple[list[Expr], list[str]]:
    """The symbols and the sequences that a formula mentions."""
    applied = (node.value[0] for node in walk(statement.lhs, statement.rhs) if node.op == "apply")
    sequences = sorted({name for name in applied if name.endswith("_")})
    return [symbol(name) for name in sorted(statement.symbols - PLUS_MINUS.symbols)], sequences
