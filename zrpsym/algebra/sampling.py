"""Points that are proved to lie in a domain, by balls, and by algebra where a fact holds with equality."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from flint import fmpq

from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.drawing import BITS as BITS
from zrpsym.algebra.drawing import Sample as Sample
from zrpsym.algebra.drawing import T as T
from zrpsym.algebra.drawing import drawn, holds, is_idle
from zrpsym.algebra.field import in_field, is_zero_constant
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.errors import LimitError
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import Expr, number
from zrpsym.terms.trees import substitute


def samples(
    exprs: list[Expr], domain: Domain, solved: Mapping[Expr, Expr], attempts: int, generic: bool = False
) -> Iterator[Sample]:
    """Either generic ones, or in order of readability."""
    return drawn(exprs, domain, solved, attempts, "generic" if generic else "readable", is_exactly_zero)


def lies_in(sample: Sample, domain: Domain, bits: int) -> bool:
    with precision(bits), suppress(NoValue, Stuck):
        facts = (fact.map(sample.concrete) for fact in domain.facts if not is_idle(fact))
        return all(holds(fact, sample, domain, is_exactly_zero) for fact in facts)
    return False


def is_exactly_zero(expr: Expr, sample: Sample, domain: Domain) -> bool:
    """Balls cannot confirm that an irrational expression is zero at the point, but algebra can."""
    there = substitute(expr, {name: number(fraction(value)) for name, value in sample.values.items()})
    anywhere = Domain((), domain.positive_functions)
    with suppress(Stuck, Contradiction, LimitError):
        return in_field(anywhere, Layout(), lambda field: field.is_zero(field.convert(there)))
    return False


class Exact(Point):
    """Asks algebra whether a constant is zero, so that sin(pi) does not keep an expansion from its leading term."""

    def is_zero(self, expr: Expr) -> bool:
        exact = {name: number(fraction(value)) for name, value in self.values.items() if isinstance(value, fmpq)}
        return super().is_zero(expr) or is_zero_constant(substitute(expr, exact))
