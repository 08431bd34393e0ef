"""The kernel's help at a point: forms free of limits, integrals and sums, and forms in which terms have cancelled.

The kernel is asked about as general a point as will do, so that a^L stays a generator when L is 10^12,
and so that one answer serves a whole sweep.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import lcm
from typing import NamedTuple

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.errors import LimitError
from zrpsym.prove.cases import calculus_in
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import (
    INFINITY,
    ZERO,
    Diverges,
    Expr,
    Infinity,
    Integral,
    Limit,
    Number,
    Opaque,
    Pow,
    Sum,
    limit,
    symbol,
)
from zrpsym.terms.functions import Cosh, Coth, Exp, Sinh, Tanh, exp
from zrpsym.terms.trees import fresh, substitute, transform, walk
from zrpsym.verdict.budget import Budget, run_all

_LARGE = 2000  # past this, an integer is kept out of exponents
_SPLITS = 40
_BUDGET = Budget(seconds=4)


class Numerical(Expr):
    """A node that the kernel takes as an unknown number."""


_COMPARISON = {1: ">", 0: "=", -1: "<"}


class Form(NamedTuple):
    """`expr` equals what it was made from wherever the facts hold."""

    expr: Expr
    facts: tuple[Relation, ...]


def forms(expr: Expr, values: Mapping[str, Expr], sign: Callable[[Expr], int], normal: bool) -> Iterator[Form]:
    """Elementary forms that are valid at the point, the most general first. `sign` gives signs at the point.

    With `normal`, each is a quotient of factored polynomials in the generators, and is 0 if `expr` vanishes.
    """
    values = {name: values[name] for name in sorted(expr.symbols) if name in values}
    expr = transform(expr, lambda node: Opaque(node) if isinstance(node, Numerical) else node) if normal else expr
    seen = set()
    for known in _generalisations(expr, values):
        special = substitute(expr, known)
        if special not in seen:
            seen.add(special)
            whole = [symbol(name) for name in values if name in special.symbols and _is_integer(values[name])]
            integers = tuple(Relation(name, "integer") for name in whole if name.value in ("L", "k"))
            for variant in _variants(special):
                form = _at_point(variant, Domain(integers), sign, normal)
                if form:
                    pinned = (Relation(symbol(name) - value, "=") for name, value in known.items())
                    yield Form(form.expr, (*form.facts, *pinned))
                    break


def _is_integer(value: Expr) -> bool:
    return isinstance(value, Number) and value.value.denominator == 1


def _generalisations(expr: Expr, values: Mapping[str, Expr]) -> Iterator[dict[str, Expr]]:
    yield {name: value for name, value in values.items() if value is ZERO}
    exponents = [node.args[-1] for node in walk(expr) if isinstance(node, (Pow, Exp, Sinh, Cosh, Tanh, Coth))]
    raised = frozenset[str]().union(*(exponent.symbols for exponent in exponents))
    rational = {name: value.value for name, value in values.items() if name in raised and isinstance(value, Number)}
    large = {name: value for name, value in rational.items() if abs(value) > _LARGE}
    fine = {name for name, value in rational.items() if value.denominator > _LARGE}
    known = {name: value for name, value in values.items() if name not in large} | _related(large)
    yield {name: value for name, value in known.items() if name not in fine}
    yield known


def _related(large: Mapping[str, Fraction]) -> dict[str, Expr]:
    """Large numbers that lie next to the largest, or to half of it, in terms of that one."""
    related = {}
    for name, value in large.items():
        top = max(large, key=lambda other: abs(large[other]))
        for share in (Fraction(1), Fraction(1, 2)):
            if name != top and abs(value - share * large[top]) < 10:
                related[name] = share * symbol(top) + (value - share * large[top])
    return related


def _variants(expr: Expr) -> Iterator[Expr]:
    """The expression; and for a one-sided limit, the same along paths that remove roots and logarithms."""
    yield expr
    if not isinstance(expr, Limit) or not (expr.value or expr.args[2].has(Infinity)):
        return
    body, variable, point = expr.args
    m = fresh("m", body.symbols | point.symbols)
    roots = lcm(
        2, *(node.value.denominator for node in walk(body) if isinstance(node, Number) and node.value.denominator < 7)
    )
    for large in (exp(m), m**roots):
        path = large if point is INFINITY else -large if point is -INFINITY else point + expr.value / large
        yield limit(substitute(body, {variable.value: path}), m, INFINITY)


def _at_point(expr: Expr, domain: Domain, sign: Callable[[Expr], int], normal: bool) -> Form | None:
    for _ in range(_SPLITS):
        outcome = _on_domain(expr, domain, normal)
        if not isinstance(outcome, Expr):
            return outcome if outcome and all(sign(f.lhs) for f in outcome.facts if f.op == "!=") else None
        if not outcome.symbols <= expr.symbols:
            return None
        domain = domain.given(Relation(outcome, _COMPARISON[sign(outcome)]))
    return None


@lru_cache(maxsize=1024)
def _on_domain(expr: Expr, domain: Domain, normal: bool) -> Form | Expr | None:
    """A form; or something whose sign is needed first; or nothing. The search for a primitive may be cut short."""
    if not expr.has(Integral, Sum):
        return _asked(expr, domain, normal)
    if expr.has(Opaque):
        return None
    ((_, outcome),) = run_all(_task, [(expr, domain, normal)], _BUDGET)
    return outcome.value


def _task(question: tuple[Expr, Domain, bool]) -> Iterator[Form | Expr | None]:
    yield _asked(*question)


def _asked(expr: Expr, domain: Domain, normal: bool) -> Form | Expr | None:
    def work(field: Field) -> tuple[Expr, list[Expr]]:
        calculus = calculus_in(field)
        result = calculus.resolve(expr)
        if normal:
            result = field.ring.expression(field.convert(result))
        leads = [node.args[0] for node in walk(result) if isinstance(node, Diverges)]
        return result, [*calculus.conditions, *field.divisors, *leads]

    try:
        result, divisors = in_field(domain, Layout(), work)
    except NeedSign as request:
        return request.pivot
    except (Stuck, Contradiction, LimitError):
        return None
    if not all(divisor.symbols <= expr.symbols for divisor in divisors):
        return None
    return Form(result, (*domain.facts, *(Relation(divisor, "!=") for divisor in divisors)))
