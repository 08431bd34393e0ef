"""Tells a divisor of the formula as written from one that only a closed form or a derivative brings in."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from zrpsym import limits
from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, Singular, Stuck
from zrpsym.prove.calculus.totals import indices
from zrpsym.prove.cases import calculus_in
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import ONE, Binder, Derivative, Div, Expr, Pow, Product, Sum, When, number, symbol
from zrpsym.terms.functions import Atanh, Coth, Log, Tan
from zrpsym.terms.trees import substitute

_PARTIAL = (Div, Pow, Log, Coth, Tan, Atanh)


def is_undefined(expr: Expr, domain: Domain) -> bool:
    """Whether it is shown that, at every point of the domain, some part of the expression divides by zero."""
    with suppress(Stuck, Contradiction, deadline.OutOfTime):
        return in_field(domain, Layout(), lambda field: any(_is_pole(part, field) for part in _parts(expr, field)))
    return False


def _parts(expr: Expr, field: Field) -> Iterator[Expr]:
    """The quotients, powers and the like, outermost first. A bound variable is set free under a name of its own."""
    pending, seen = [expr], set()
    for node in pending:
        if node in seen or not node.has(*_PARTIAL):
            continue
        seen.add(node)
        if isinstance(node, Binder):
            body, variable, *places = node.args
            values = _values(node, field) or [symbol(f"#{len(seen)}")]
            pending += [*(substitute(body, {variable.value: value}) for value in values), *places]
        elif isinstance(node, When):
            with suppress(Stuck):
                pending.append(node.args[1] if field.is_positive(field.convert(node.args[0])) else node.args[2])
        else:
            pending += node.args
        if isinstance(node, _PARTIAL):
            yield Div(ONE, node.args[1]) if isinstance(node, Div) else node


def _values(binder: Expr, field: Field) -> list[Expr]:
    """Those of the bound variable, where they can be listed."""
    if isinstance(binder, Derivative):
        return [binder.args[2]]
    with suppress(Stuck):
        if isinstance(binder, (Sum, Product)):
            return list(map(number, (indices(calculus_in(field), binder) or [])[: limits.UNROLLED_TERMS.most]))
    return []


def _is_pole(node: Expr, field: Field) -> bool:
    with suppress(Stuck):
        args = list(map(calculus_in(field).resolve, node.args))
        for arg in args:
            field.convert(arg)
        try:
            field.convert(node.with_args(args))
        except Singular:
            return True
    return False
