"""Chooses by what to split the domain when a sign is open. Any choice is sound."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Poly, Ratio, factored, variables
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.terms.domain import NONZERO, one_sided, settled


def split_for(field: Whole, value: Ratio, enough: Callable[[int], bool]) -> Stuck:
    """A request to split the domain by the sign of something that the sign of `value` hinges on."""
    for poly in (value.num, value.den):
        for factor, n in factored(poly)[1]:
            sign = field.signs.of(factor)
            if not enough(sign) and (n % 2 or enough is settled) and field.ring.symbols(factor):
                pivot = _pivot(field, _plainest(field, factor, enough))
                return NeedSign(field.ring.polynomial(pivot), field.signs.of(pivot), enough is settled)
    return Stuck("the sign of {} could not be settled", field.ring.expression(value))


def _plainest(field: Whole, factor: Poly, enough: Callable[[int], bool]) -> Poly:
    """For exp(x) - 1 this is x, and for log(x) it is x - 1."""
    for _ in range(3):
        simpler = field.signs.simpler_form(factor)
        parts = [part for part, _ in factored(simpler.num)[1] if not enough(field.signs.of(part))] if simpler else []
        if not parts:
            break
        factor = parts[0]
    return factor


def _pivot(field: Whole, factor: Poly) -> Poly:
    """Something within the factor on whose sign its own seems to depend, or else the factor."""
    if factor.total_degree() == 1 and field.ring.kinds(factor) == {"symbol"}:
        return factor
    enough = settled if one_sided(field.signs.of(factor)) else one_sided
    candidates = [part for part in _inner_parts(field, factor) if not enough(field.signs.of(part))]
    candidates.sort(key=lambda part: field.signs.of(part) != NONZERO)
    best = next((part for part in candidates if field.probes.explains(part, factor)), None)
    return factor if best is None else _plainest(field, best, enough)


def _inner_parts(field: Whole, factor: Poly) -> Iterator[Poly]:
    generators = [(slot, field.ring.generators[slot]) for slot in variables(factor)]
    for _, generator in generators:
        if generator.kind in ("exp", "sin", "atan") and generator.inner:
            yield from (part for part, _ in factored(generator.inner.num)[1] if field.ring.symbols(part))
    yield from (field.ring.variable(slot).num for slot, generator in generators if generator.kind == "symbol")
