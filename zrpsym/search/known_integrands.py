"""Proposes entries of the table of integrals, each with a substitution that may make it a part of the integrand."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.search.certificates import Use
from zrpsym.search.integrand import Integrand
from zrpsym.search.workspace import Workspace
from zrpsym.terms.domain import POSITIVE
from zrpsym.terms.expr import ONE, PI, ZERO, Expr, Integral
from zrpsym.terms.functions import Abs, BesselI, BesselJ, Cos, Cosh, Cot, Exp, Log, Sech, Sin, Tan, exp, sqrt
from zrpsym.terms.trees import substitute

_WAVES = ("cosine", "sine")


def uses(node: Integral, space: Workspace) -> list[Use]:
    f, found = Integrand(space, node), list[Use]()
    for family in (_gammas, _betas, _boses, *((_circles,) if len(f.finite) == 2 else _UNBOUNDED)):
        try:
            found += family(f)
        except NeedSign as request:
            if not space.varies(request.pivot):
                raise
        except Stuck:
            continue
    return list(dict.fromkeys(found))


def _gammas(f: Integrand) -> Iterator[Use]:
    for path, (piece, logarithms) in product(f.distances(), f.with_logarithms()):
        if (found := f.exponents(piece, path, path, exp(-path))) and found[1] is not ZERO:
            for step, count in product((1, 2), range(logarithms + 1)):
                yield f.use("gamma", found[1] * path, count, found[0] + step)


def _betas(f: Integrand) -> Iterator[Use]:
    paths = [(f.x - f.finite[0]) / (f.finite[1] - f.finite[0])] if len(f.finite) == 2 else []
    paths += [m if f.space.field.sign(m) == POSITIVE else m / (m - 1) for m in f.binomials()]
    paths += [Sin(angle / n) ** 2 for angle in f.arguments(Sin, Cos, Tan, Cot) for n in (1, 2)]
    for path, (piece, logarithms) in product(paths, f.with_logarithms()):
        if found := f.exponents(piece, path, path, 1 - path):
            counts = [(m, n) for m in range(logarithms + 1) for n in range(logarithms + 1 - m)]
            for (a, b), (m, n) in product(((1, 1), (2, 1), (1, 2)), counts):
                yield f.use("beta", path, m, n, found[0] + a, found[1] + b)


def _boses(f: Integrand) -> Iterator[Use]:
    for m, distance in product(f.binomials(), f.distances()):
        for rate in f.exponents(m * f.slope(distance), distance, exp(-distance)):
            if f.space.field.sign(rate) == POSITIVE:
                yield from _with_fugacity(f, m, rate * distance)


def _with_fugacity(f: Integrand, m: Expr, path: Expr) -> Iterator[Use]:
    z = f.space.tidy(m * exp(path))
    for piece, _ in f.with_logarithms():
        if found := f.exponents(piece, path, path, exp(-path), 1 - m):
            yield from (f.use("bose", path, found[0] + n, z) for n in (1, 0, -1, 2))
            if z is ONE:
                yield from (f.use("hurwitz", path, found[0] + 1, found[1]), f.use("digamma", path, found[1]))
    yield from [f.use("digamma", path, 1)] * (z is ONE)


def _mellin(f: Integrand) -> Iterator[Use]:
    angles = dict.fromkeys([*f.arguments(Sin, Cos), *(b * f.x for b in f.frequencies())])
    for envelope, angle in product(f.monomials("sin", "cos"), angles):
        for power, n, wave in product(f.exponents(envelope, angle, angle), range(1, 5), _WAVES):
            yield f.use(wave, f.space.tidy(Abs(angle)), power + n)


def _damped(f: Integrand) -> Iterator[Use]:
    x = f.space.tidy(Abs(f.x)) if f.finite else f.x
    for envelope in f.monomials("sin", "cos", "function"):
        if found := f.exponents(envelope, x, exp(-x), x):
            for b in (ZERO, *f.frequencies()) if found[1].value in range(-4, 0) else ():
                yield from (f.use(family, x, found[0], b) for family in ("frullani", "damped sine"))
            for node in (node for node in f.nodes if isinstance(node, (BesselI, BesselJ))):
                nu, path = node.args
                yield from (f.use(f"damped {node.label}", path, nu + n, found[0] * x / path) for n in (0, 1, -1))


def _gaussians(f: Integrand) -> Iterator[Use]:
    for envelope in f.monomials("sin", "cos"):
        exponent = f.space.exponent(f.space.value(envelope))
        if square := f.completed(-exponent):
            yield from (f.use(f"gaussian {w}", square.path, k * square.width) for k in f.frequencies() for w in _WAVES)
        elif len(terms := f.terms(exponent)) == 2:
            b = f.space.tidy(sqrt(terms[0] * terms[1]))
            yield from (f.use("inverse gaussian", sqrt(-term), b) for term in terms if not f.space.varies(b))


def _lorentzians(f: Integrand) -> Iterator[Use]:
    for pole, _ in f.space.factors(f.value.den):
        if square := f.completed(f.space.ring.polynomial(pole), to_one=True):
            for k, family, wave in product(f.frequencies(), ("lorentzian", "dispersive"), _WAVES):
                yield f.use(f"{family} {wave}", square.path, Abs(k) * square.width)
            if gaussian := f.completed(-f.space.exponent(f.value)):
                yield f.use("erfc", square.path, (square.width / gaussian.width) ** 2)
    for path, k in product(f.arguments(Cosh, Sech), f.frequencies()):
        yield f.use("sech cosine", path, k / f.slope(path))


def _circles(f: Integrand) -> Iterator[Use]:
    x, orders = f.x, [ZERO, ONE, *f.frequencies()]
    for node in f.nodes:
        if isinstance(node, (Exp, Cos, Sin)) and node.argument.has(Sin, Cos):
            start, middle = (substitute(f.slope(node.argument), {x.value: place}) for place in (ZERO, PI / 2))
            if isinstance(node, Exp):
                yield from (f.use("besseli", x, order, -middle) for order in orders)
            else:
                yield from (f.use("besselj", x, order, middle - start) for order in (middle, *orders))
        elif isinstance(node, (Log, Cot, Tan, Sin)) and node.has(Sin, Cos, Cot, Tan):
            yield from (f.use("log sine", path) for path in (x, PI / 2 - x, x / 2, PI * x))


_UNBOUNDED = (_mellin, _damped, _gaussians, _lorentzians)
