"""Exact linear algebra on terms. What it returns is a proposal, until `holds` has proved it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from zrpsym.algebra import deadline
from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import Ratio, product
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import LimitError
from zrpsym.process.hops import L, NoClosedForm
from zrpsym.prove.decide import holds_throughout, simplified
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Div, Expr, Mul, Neg, Number, Pow, mul, symbol
from zrpsym.terms.trees import transform, walk

_SECONDS, _TERMS, _EVIDENT = 10.0, 4_000, 120
#: The key of the term of an equation that holds no unknown.
CONSTANT = -1


class Solved(NamedTuple):
    values: tuple[Expr, ...]
    determinant: Expr
    pivots: tuple[Expr, ...]


@lru_cache(maxsize=4096)
def holds(fact: Relation, domain: Domain) -> bool:
    """Whether the kernel proves it wherever both sides exist."""
    return holds_throughout(fact, domain) is not None


def normal(expr: Expr, domain: Domain) -> Expr:
    """The factored form, or the expression itself if it has none."""
    try:
        return simplified(expr, domain)
    except Stuck:
        return expr


def factors(expr: Expr, power: int = 1) -> Iterator[tuple[Expr, int]]:
    """Those of a factored form, each with its exponent."""
    if isinstance(expr, Mul):
        yield from (found for part in expr.args for found in factors(part, power))
    elif isinstance(expr, Div):
        yield from (*factors(expr.numerator, power), *factors(expr.denominator, -power))
    elif isinstance(expr, Neg):
        yield from ((-ONE, power), *factors(expr.operand, power))
    elif isinstance(expr, Pow) and isinstance(expr.exponent, Number) and expr.exponent.value.denominator == 1:
        yield from factors(expr.base, power * int(expr.exponent.value))
    else:
        yield expr, power


def is_evident(fact: Relation, domain: Domain) -> bool:
    """The same for a fact that we can do without: a long one is not tried, since to fail would take long too."""
    return fact.lhs.size + fact.rhs.size <= _EVIDENT and holds(fact, domain)


def sign(expr: Expr, domain: Domain) -> int:
    """1 or -1 if that is proved, and otherwise 0."""
    if expr.size > _EVIDENT:
        return 0
    expr, domain = _with_powers_bounded(expr, domain)
    return 1 if holds(relation(expr, ">"), domain) else -1 if holds(relation(expr, "<"), domain) else 0


def _with_powers_bounded(expr: Expr, domain: Domain) -> tuple[Expr, Domain]:
    """A power r^L, with L >= 1, lies at r or beyond it as seen from 1. Nothing else is kept of it."""
    bounded: dict[Expr, Expr] = {}
    for node in walk(expr):
        if isinstance(node, Pow) and node.exponent is L and sign(node.base, domain) > 0:
            side, more = sign(node.base - 1, domain), symbol(f"#beyond{len(bounded)}")
            if side:
                bounded[node], domain = node.base * (1 + more) ** side, domain.given(relation(more, ">="))
    return transform(expr, lambda node: bounded.get(node, node)), domain


def positive(expr: Expr, domain: Domain) -> list[Relation]:
    """expr > 0, without the factors whose sign is known."""
    side, unknown = 1, []
    for factor, power in factors(expr):
        known = sign(factor, domain)
        side *= known if known and power % 2 else 1
        unknown += [] if known else [factor if power % 2 else factor**2]
    return [relation(mul(unknown), ">" if side > 0 else "<")] if unknown or side < 0 else []


def solve_linear(equations: Sequence[Mapping[int, Expr]], domain: Domain) -> Solved:
    """Each equation has the coefficients of the unknowns 0, 1, ... and a CONSTANT, and says that their sum is 0."""
    try:
        with deadline.allowing(_SECONDS):
            return in_field(domain, Layout(), lambda field: _eliminate(equations, field))
    except (deadline.OutOfTime, LimitError):
        raise NoClosedForm("the solution is too large to write out") from None
    except Stuck:
        raise NoClosedForm("the equations could not be solved exactly") from None


def _eliminate(equations: Sequence[Mapping[int, Expr]], field: Field) -> Solved:
    """Gauss and Jordan's method, with the pivots on the diagonal wherever they can be."""
    rows = [{key: field.convert(entry) for key, entry in equation.items()} for equation in equations]
    zero, pivots, orientation = field.convert(ZERO), [], field.convert(ONE)
    for column in range(len(rows)):
        found = next((n for n in range(column, len(rows)) if not rows[n].get(column, zero).is_zero()), None)
        if found is None:
            raise Undetermined("the equations do not fix the solution")
        if found != column:
            rows[column], rows[found], orientation = rows[found], rows[column], -orientation
        pivots.append(rows[column].pop(column))
        lead = rows[column] = {key: entry * pivots[-1].inverse() for key, entry in rows[column].items()}
        for row in rows:
            weight = row.pop(column, zero)
            row.update({} if weight.is_zero() else {key: _less(row.get(key, zero), weight, lead[key]) for key in lead})
    write = field.ring.expression
    values = tuple(write(-row.get(CONSTANT, zero)) for row in rows)
    return Solved(values, write(product([orientation, *pivots])), tuple(map(write, pivots)))


def _less(entry: Ratio, weight: Ratio, other: Ratio) -> Ratio:
    deadline.check()
    entry -= weight * other
    if len(entry.num) + len(entry.den) > _TERMS:
        raise LimitError
    return entry


class Undetermined(NoClosedForm):
    """A linear system is singular."""
