"""Guesses at antiderivatives. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, partial

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.known_integrals import INTEGRALS, T
from zrpsym.search import known_integrands
from zrpsym.search.certificates import Primitive, Use
from zrpsym.search.partial_fractions import rational_antiderivative
from zrpsym.search.substitutions import substitutions
from zrpsym.search.trials import trials
from zrpsym.search.workspace import Workspace, guess, real_parts
from zrpsym.terms import functions as f
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import INFINITY, ZERO, Add, Div, Expr, Infinity, Integral, Mul, Neg, Symbol, When, add
from zrpsym.terms.trees import substitute, walk

_IN_PIECES = (When, f.Abs, f.Sign, f.Floor, f.Ceiling, f.Max, f.Min)


def plain_antiderivative(node: Integral, domain: Domain) -> Expr | None:
    """One for a smooth integrand, whatever the ends are."""
    if any(isinstance(part, _IN_PIECES) and node.variable.value in part.symbols for part in walk(node.body)):
        return None
    return _termwise(node, domain)


def primitives(node: Integral, domain: Domain, fits: Callable[[Use], bool]) -> Iterator[Primitive]:
    """Cheap guesses first. The domain holds x between the ends, and `fits` says which entries serve there."""
    parts = real_parts(node.body, node.variable, domain)
    if plain := _termwise(node, domain):
        yield Primitive(plain)
    found = [(unit, _with_table(node.with_args([part, *node.args[1:]]), domain, fits)) for unit, part in parts]
    if all(each for _, each in found):
        known = (use._replace(weight=unit * use.weight) for unit, each in found if each for use in each.known)
        yield Primitive(add(unit * each.function for unit, each in found if each), tuple(known))
    for change in substitutions(node, domain):
        if inner := _termwise(change.integral, change.domain):
            yield Primitive(substitute(inner, {change.integral.variable.value: change.variable}))


def claimed_primitive(node: Integral, x: Expr, claimed: Expr | None) -> Primitive | None:
    """What the formula itself says, if one end is a symbol that stands nowhere else in the integral."""
    for end, other, sign in ((node.upper, node.lower, 1), (node.lower, node.upper, -1)):
        if (
            claimed
            and isinstance(end, Symbol)
            and end.value not in (node.body.symbols - node.variable.symbols) | other.symbols
        ):
            return Primitive(sign * substitute(claimed, {end.value: x}))
    return None


def symmetrised(node: Integral, domain: Domain) -> Expr | None:
    """The mean of the integrand and its mirror image, if that is the shorter."""
    body, x, lower, upper = node.args

    def work(space: Workspace) -> Expr | None:
        angles = (space.value(part.argument) for part in walk(body) if isinstance(part, (f.Sin, f.Cos, f.Tan)))
        if space.tidy(lower + upper) is not ZERO and any(len(space.polynomial(angle)) > 2 for angle in angles):
            return None  # the addition theorems would make it huge
        mean = space.tidy((body + substitute(body, {x.value: lower + upper - x})) / 2)
        return mean if _occurrences(mean, x) < _occurrences(space.tidy(body), x) else None

    return None if node.has(Infinity) else guess(domain, x, work)


def _occurrences(expr: Expr, x: Expr) -> int:
    return int(expr is x) + sum(_occurrences(arg, x) for arg in expr.args if x.value in arg.symbols)


def last_resort(node: Integral, domain: Domain) -> Primitive | None:
    from zrpsym.search.propose import antiderivative

    body = guess(domain, node.variable, lambda space: space.tidy(node.body))
    found = antiderivative(body if body and node.body.has(*_IN_PIECES) else node.body, node.variable)
    return Primitive(found) if found else None


def centre(node: Integral) -> Expr | None:
    """Where to cut a range whose halves may be in the table."""
    lower, upper = node.places
    if lower is -INFINITY and upper is INFINITY:
        return ZERO
    return None if node.has(Infinity) or not node.body.has(f.Sin, f.Cos) else (lower + upper) / 2


def _termwise(node: Integral, domain: Domain) -> Expr | None:
    body, x, lower, upper = node.args

    def of(part: Expr) -> Expr | None:
        varying = [arg for arg in part.args if x.value in arg.symbols]
        if x.value not in part.symbols:
            return part * x
        if isinstance(part, Neg) or (isinstance(part, (Mul, Div)) and varying in _factors_above(part)):
            inner = of(varying[0])
            return inner and part.with_args(inner if arg is varying[0] else arg for arg in part.args)
        terms = [term for arg in part.args if (term := of(arg))] if isinstance(part, Add) else []
        if terms and len(terms) == len(part.args):
            return add(terms)
        return rational_antiderivative(part, x, lower, upper, domain) or _by_trials(part, x, domain)

    return rational_antiderivative(body, x, lower, upper, domain) or of(body)


def _factors_above(node: Expr) -> list[list[Expr]]:
    return [[arg] for arg in (node.args[:1] if isinstance(node, Div) else node.args)]


@lru_cache(maxsize=256)
def _by_trials(body: Expr, x: Expr, domain: Domain) -> Expr | None:
    found = [(unit, _combination(part, x, domain, [])) for unit, part in real_parts(body, x, domain)]
    return add(unit * each.function for unit, each in found if each) if all(each for _, each in found) else None


def _with_table(node: Integral, domain: Domain, fits: Callable[[Use], bool]) -> Primitive | None:
    offered = guess(domain, node.variable, partial(known_integrands.uses, node)) or []
    usable = [use for use in offered if fits(use)]
    return _combination(node.body, node.variable, domain, usable) if usable or node.body is ZERO else None


def _combination(body: Expr, x: Expr, domain: Domain, uses: Sequence[Use]) -> Primitive | None:
    def integrand(use: Use) -> Expr:
        entry = INTEGRALS[use.family](*use.parameters)
        return substitute(entry.body, {T.value: use.substitution}) * derivative(use.substitution, x.value)

    def solve(functions: list[Expr], space: Workspace) -> Primitive | None:
        columns = [*map(integrand, uses), *(derivative(function, x.value) for function in functions)]
        weights = space.combination(space.value(body), list(map(space.value, columns)))
        if weights is None:
            return None
        known = (use._replace(weight=space.write(w)) for use, w in zip(uses, weights, strict=False) if not w.is_zero())
        return Primitive(space.combined(weights[len(uses) :], functions), tuple(known))

    if found := guess(domain, x, partial(solve, [])):
        return found
    for whole in (False, True):
        functions = guess(domain, x, partial(trials, body=body, whole_denominator=whole))
        if functions and (found := guess(domain, x, partial(solve, functions))):
            return found
    return None
