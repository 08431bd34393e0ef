"""Changes of variable that rid an integrand of its waves, roots or logarithms. They only lead to guesses."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.search.workspace import Workspace, guess
from zrpsym.terms.domain import POSITIVE, Domain, relation
from zrpsym.terms.expr import INFINITY, Expr, Integral, number, symbol
from zrpsym.terms.functions import Atan, Tan, exp, log, sqrt
from zrpsym.terms.trees import substitute

_U = symbol("#u")


class Change(NamedTuple):
    """The integral in the new variable, the domain of that, and what it is in the old one."""

    integral: Integral
    domain: Domain
    variable: Expr


def substitutions(node: Integral, domain: Domain) -> Iterator[Change]:
    x = node.variable
    for body, new, old, is_positive in guess(domain, x, partial(_offers, node.body)) or []:
        there = domain.given(*[relation(_U, ">")] * is_positive)
        carried = (fact.substitute({x.value: old}) for fact in domain.facts if x.value in fact.symbols)
        there = there.given(*(fact for fact in carried if is_positive))
        changed = substitute(body, {x.value: old}) * derivative(old, _U.value)
        if tidy := guess(there, _U, partial(Workspace.tidy, expr=changed)):
            yield Change(Integral(tidy, _U, -INFINITY, INFINITY), there, new)


def _offers(body: Expr, space: Workspace) -> list[tuple[Expr, Expr, Expr, bool]]:
    """The body without its kinks, u in x, x in u, and whether u is positive."""
    value = space.value(body)
    return [(space.write(value), *change) for change in _changes(space, space.slots(value))]


def _changes(space: Workspace, slots: list[int]) -> Iterator[tuple[Expr, Expr, bool]]:
    x, generators = space.x, [space.ring.generators[slot] for slot in slots]
    roots = [g for g in generators if g.kind in ("root", "symbol") and g.root > 1]
    for generator in generators:
        inner = generator.meaning if generator in roots else space.write(generator.inner or space.ring.zero)
        if not space.varies(inner) or generator.kind == "sin" and any(g.kind == "cos" for g in generators):
            continue
        slope = space.tidy(derivative(inner, x.value))
        start = space.tidy(inner - slope * x)
        if space.varies(slope):
            yield from _euler(space, inner) if generator in roots else ()
        elif generator.kind in ("sin", "cos"):
            yield from ((Tan(inner / n), n * Atan(_U) / slope, False) for n in (1, 2))
        elif generator.kind == "log":
            yield log(inner), (exp(_U) - start) / slope, False
        elif generator.kind == "exp":
            yield exp(inner), log(_U) / slope, True
        elif len(roots) == 1 and generator in roots:
            yield inner ** (number(1) / generator.root), (_U**generator.root - start) / slope, True
    lines = [(space.tidy(derivative(g.meaning, x.value)), g.meaning) for g in roots]
    if len(lines) == 2 and not any(space.varies(slope) for slope, _ in lines):
        (a, b), (c, d) = ((slope, space.tidy(line - slope * x)) for slope, line in lines)
        yield sqrt(lines[0][1]) / sqrt(lines[1][1]), (d * _U**2 - b) / (a - c * _U**2), True


def _euler(space: Workspace, radicand: Expr) -> Iterator[tuple[Expr, Expr, bool]]:
    parts = space.polynomial(space.value(radicand))
    if len(parts) == 3 and space.field.signs.of_ratio(parts[2]) == POSITIVE:
        c, b, a = map(space.write, parts)
        shift = b / (2 * sqrt(a))
        yield sqrt(a) * space.x + shift + sqrt(radicand), ((_U - shift) ** 2 - c) / (2 * sqrt(a) * _U), True
