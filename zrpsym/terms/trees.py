"""Walking through terms and rebuilding them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from zlib import crc32

from zrpsym.terms.expr import Add, Applied, Binder, Expr, Kind, Mul, Neg, Number, Symbol, symbol


def fresh(stem: str, taken: Iterable[str]) -> Expr:
    """A symbol that is not among `taken`, with a name that no reader produces."""
    names, name = set(taken), stem + "#"
    while name in names:
        name += "#"
    return symbol(name)


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    """Replace free symbols, all at once, renaming a bound variable that would capture one."""
    return _substituted(expr, values, {})


def _substituted(node: Expr, values: Mapping[str, Expr], done: dict[Expr, Expr]) -> Expr:
    if node.symbols.isdisjoint(values):
        return node
    if isinstance(node, Symbol):
        return values[node.value]
    if node not in done:
        bound = _substitute_bound(node, values) if isinstance(node, Binder) else ()
        done[node] = node.with_args([*bound, *[_substituted(arg, values, done) for arg in node.args[len(bound) :]]])
    return done[node]


def _substitute_bound(binder: Expr, values: Mapping[str, Expr]) -> tuple[Expr, Expr]:
    body, variable = binder.args[:2]
    inner = {name: values[name] for name in body.symbols - variable.symbols if name in values}
    incoming = frozenset[str]().union(*(value.symbols for value in inner.values()))
    if variable.value in incoming:
        inner[variable.value] = variable = fresh(variable.value, incoming | body.symbols)
    return substitute(body, inner), variable


def transform(expr: Expr, rule: Callable[[Expr], Expr]) -> Expr:
    """Rebuild the tree from its leaves up, passing each node through `rule`."""
    return _transformed(expr, rule, {})


def _transformed(node: Expr, rule: Callable[[Expr], Expr], done: dict[Expr, Expr]) -> Expr:
    if node not in done:
        done[node] = rule(node.with_args([_transformed(arg, rule, done) for arg in node.args]) if node.args else node)
    return done[node]


@lru_cache(maxsize=4096)
def ordered(expr: Expr) -> Expr:
    """The same value, with its terms and factors in an order that does not depend on the one they came in."""
    args = list(map(ordered, expr.args))
    return expr.with_args(sorted(args, key=_rank) if isinstance(expr, (Add, Mul)) else args)


@lru_cache(maxsize=4096)
def _rank(expr: Expr) -> int:
    """A hash that is the same on every run, and blind to a minus sign."""
    ranks, value = [_rank(arg) for arg in expr.args], hash(expr.value) if isinstance(expr, Number) else expr.value
    return ranks[0] if isinstance(expr, Neg) else crc32(f"{expr.label}{value}{ranks}".encode())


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


def name_of(node: Expr) -> str:
    """That of a symbol, a function or a sequence. Other nodes have none."""
    return node.value if isinstance(node, Symbol) else node.name if isinstance(node, Applied) else ""


def free_nodes(expr: Expr, *bound: str) -> Iterator[Expr]:
    """Each node of the term, but for the symbols that are bound, in it or by `bound`."""
    free = expr.symbols.difference(bound)
    return (node for node in walk(expr) if not isinstance(node, Symbol) or node.value in free)


def bound_names(*roots: Expr, binders: tuple[Kind, ...] = (Binder,)) -> frozenset[str]:
    """The variables of the derivatives, limits, integrals, sums and products."""
    nodes = walk(*(root for root in roots if root.has(*binders)))
    return frozenset(node.args[1].value for node in nodes if isinstance(node, binders))
