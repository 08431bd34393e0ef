"""The values of a formula's derived names at a counterexample, so that it can be checked on a calculator."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

from flint import acb, arb, fmpq

from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.signals import Stuck
from zrpsym.syntax.links import Math, math
from zrpsym.syntax.writer import Construct
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Expr, Number, Symbol
from zrpsym.verdict.scope import Scope

_DIGITS = 8


def named_values(written: Relation, point: tuple[tuple[Expr, Expr], ...], scope: Scope) -> Iterator[tuple[Math, str]]:
    """A name is left out if it has no single value there, or if the point does not fix it."""
    place = Point(
        {
            name.value: Point({}).value(value)
            for name, value in point
            if isinstance(name, Symbol) and isinstance(value, Number)
        }
    )
    for name in dict.fromkeys([*_names(written.lhs), *_names(written.rhs)]):
        if scope.resolver.unfold(name).has(Construct):
            continue
        if (form := scope.bind(name)) is not name and not isinstance(form, Number):
            shown = ""
            with precision(256), suppress(NoValue, Stuck):
                shown = _decimal(place.value(form))
            if shown:
                yield math(name), shown


def _names(expr: Expr) -> Iterator[Expr]:
    if isinstance(expr, (Symbol, Applied)):
        yield expr
    elif not isinstance(expr, Binder):
        for part in expr.args:
            yield from _names(part)


def _decimal(value: fmpq | arb | acb) -> str:
    if isinstance(value, fmpq) and value.height_bits() < 12:
        return str(value)
    is_accurate = not isinstance(value, acb) and arb(value).rel_accuracy_bits() > 4 * _DIGITS
    return arb(value).str(_DIGITS, radius=False) if is_accurate else ""
