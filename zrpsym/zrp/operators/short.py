"""A statement written out on short lattices, where one that the algebra cannot take in general may still be refuted."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Expr, Product, Sum, add, mul, number, symbol
from zrpsym.terms.trees import substitute, transform
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.operators import sites

_LONGEST, _MOST_TERMS = 5, 12


def instances(statement: Relation, scope: Scope) -> Iterator[tuple[Relation, list[Relation]]]:
    """The statement with a number for L and for each integer symbol, and the equations that say which."""
    names = [name for name in sorted(statement.symbols & scope.theory.domain.integers - {"L"}) if not scope.hides(name)]
    for length in range(1, _LONGEST + 1):
        for indices in product(range(length + 1), repeat=len(names)):
            values = dict(zip(["L", *names], map(number, [length, *indices]), strict=True))
            written = statement.substitute(values).map(lambda side: transform(side, _written_out))
            yield written, [relation(symbol(name), "=", value) for name, value in values.items()]


def _written_out(node: Expr) -> Expr:
    if not isinstance(node, (Sum, Product)):
        return node
    body, variable, *ends = node.args
    first, last = map(sites.integer, ends)
    if first is None or last is None or not -1 <= last - first < _MOST_TERMS:
        return node
    terms = (substitute(body, {variable.value: number(i)}) for i in range(first, last + 1))
    return add(terms) if isinstance(node, Sum) else mul(terms)
