"""Proposes entries of the table of integrals, each with a substitution that may make it a part of the integrand."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Ratio
from zrpsym.algebra.signals import NeedSign, Stuck
from zrpsym.search.certificates import Use
from zrpsym.search.gosper import summands
from zrpsym.search.workspace import Workspace
from zrpsym.terms.domain import NEGATIVE, POSITIVE
from zrpsym.terms.expr import ONE, PI, ZERO, Add, Expr, Infinity, Integral, Operand, number
from zrpsym.terms.functions import Abs, Cos, Cosh, Exp, Log, Sin, Sinh, exp, log, sqrt
from zrpsym.terms.trees import substitute, walk


def uses(node: Integral, space: Workspace) -> list[Use]:
    reader, found = _Reader(space, node), list[Use]()
    for family in (reader.gammas, reader.betas, reader.boses, reader.waves, reader.circles):
        try:
            found += family()
        except NeedSign as request:
            if not space.varies(request.pivot):
                raise
        except Stuck:
            continue
    return list(dict.fromkeys(found))


class _Reader:
    def __init__(self, space: Workspace, node: Integral) -> None:
        self.space, self.x, self.ends, self.value = space, space.x, node.places, space.value(node.body)
        self.nodes = [part for part in walk(node.body) if space.varies(part)]
        self.generators = [space.ring.generators[slot] for slot in space.slots(self.value)]
        self.finite = [end for end in self.ends if not end.has(Infinity)]
        written = [rational * kernel for rational, kernel in summands(space, node.body)]
        self.pieces = list(dict.fromkeys(map(self.space.tidy, [*written, *self._monomials(self.value)])))

    def _slope(self, expr: Expr) -> Expr:
        return derivative(expr, self.x.value)

    def _use(self, family: str, path: Expr, *parameters: Operand) -> Use:
        return Use(ONE, family, tuple(self.space.tidy(number(parameter)) for parameter in parameters), path)

    def _monomials(self, value: Ratio, without: Sequence[str] = ()) -> list[Expr]:
        """The terms of the normal form, less the generators of some kinds."""
        space, generators = self.space, self.space.ring.generators
        slots = [slot for slot in space.slots(value) if generators[slot].kind not in without]
        terms = (space.monomial(slots, powers) for powers in space.collected(value.num, slots))
        return [space.write(term * space.ring.whole(value.den).inverse()) for term in terms]

    def _exponents(self, piece: Expr, path: Expr, *bases: Expr) -> list[Expr]:
        """Those with which the piece is a product of powers of the bases, times the slope of the path."""
        space = self.space
        with suppress(Stuck):
            target, *columns = (space.value(self._slope(f) / f) for f in (piece / self._slope(path), *bases))
            return list(map(space.write, space.combination(target, columns) or []))
        return []

    def _positive(self, expr: Expr) -> list[Expr]:
        """It or its negative."""
        sign = self.space.field.sign(expr)
        return [expr] if sign == POSITIVE else [self.space.tidy(-expr)] if sign == NEGATIVE else []

    def _distances(self) -> list[Expr]:
        """Terms that may run from 0 to infinity."""
        found = [self.x - end for end in self.finite]
        found += [node for node in self.nodes if isinstance(node, Log)]
        found += [self.space.write(g.inner) for g in self.generators if g.kind == "exp" and g.inner]
        found += [node.argument for node in self.nodes if isinstance(node, Exp)]
        return [path for each in dict.fromkeys(map(self.space.tidy, found)) for path in self._positive(each)]

    def gammas(self) -> Iterator[Use]:
        has_logarithm = any(g.kind == "log" for g in self.generators)
        for family, pieces in (
            ("gamma", self.pieces),
            ("digamma", self._monomials(self.value, ["log"]) * has_logarithm),
        ):
            for path, piece in ((path, piece) for path in self._distances() for piece in pieces):
                if (found := self._exponents(piece, path, path, exp(-path))) and found[1] is not ZERO:
                    for s in (found[0] + 1, found[0] + 2):
                        yield from (self._use(each, found[1] * path, s) for each in dict.fromkeys([family, "gamma"]))

    def _binomials(self) -> Iterator[Expr]:
        """Each m for which 1 - m is a multiple of a sum in the integrand, with m a monomial."""
        space = self.space
        sums = [space.value(node).num for node in self.nodes if isinstance(node, (Add, Sinh, Cosh))]
        for poly in [*sums, *(factor for factor, _ in space.factors(self.value.den))]:
            slots = space.slots(space.ring.whole(poly))
            terms = [space.monomial(slots, m) * space.ring.whole(c) for m, c in space.collected(poly, slots).items()]
            if len(terms) == 2:
                yield from (space.write(-a * b.inverse()) for a, b in (terms, terms[::-1]))

    def betas(self) -> Iterator[Use]:
        paths = [(self.x - self.ends[0]) / (self.ends[1] - self.ends[0])] if len(self.finite) == 2 else []
        paths += [m if self.space.field.sign(m) == POSITIVE else m / (m - 1) for m in dict.fromkeys(self._binomials())]
        angles = (node.args[0] for node in self.nodes if node.label in ("sin", "cos", "tan", "cot"))
        paths += [Sin(angle / n) ** 2 for angle in dict.fromkeys(angles) for n in (1, 2)]
        for path, piece in ((path, piece) for path in paths for piece in self.pieces):
            if found := self._exponents(piece, path, path, 1 - path):
                yield from (
                    self._use("beta", path, found[0] + 1 + m, found[1] + 1 + n) for m, n in ((0, 0), (1, 0), (0, 1))
                )

    def boses(self) -> Iterator[Use]:
        for m in dict.fromkeys(self._binomials()):
            for distance in self._distances():
                for rate in self._exponents(m * self._slope(distance), distance, exp(-distance)):
                    if self.space.field.sign(rate) == POSITIVE:
                        yield from self._boses(m, rate * distance)

    def _boses(self, m: Expr, path: Expr) -> Iterator[Use]:
        z = self.space.tidy(m * exp(path))
        for piece in self.pieces:
            for power in self._exponents(piece, path, path, exp(path), 1 - m, log(Abs(1 - m)))[:1]:
                yield from (self._use("bose", path, power + n, z) for n in (1, 0, -1, 2))

    def _frequencies(self) -> list[Expr]:
        """Those of the waves whose angle is linear in x, with their sums and differences."""
        slopes = (self.space.tidy(self._slope(node.argument)) for node in self.nodes if isinstance(node, (Sin, Cos)))
        own = [slope for slope in dict.fromkeys(slopes) if not self.space.varies(slope)]
        mixed = [a + sign * b for n, a in enumerate(own) for b in own[n:] for sign in (1, -1)]
        return [each for each in dict.fromkeys(map(self.space.tidy, [*own, *mixed])) if each is not ZERO]

    def waves(self) -> Iterator[Use]:
        if len(self.finite) == 2:
            return
        envelopes = self._monomials(self.value, ["sin", "cos"])
        angles = [node.argument for node in self.nodes if isinstance(node, (Sin, Cos))]
        for envelope in envelopes:
            yield from self._damped(envelope)
            yield from self._of_quadratics(envelope)
            for angle in dict.fromkeys([*angles, *(b * self.x for b in self._frequencies())]):
                for power in self._exponents(envelope, angle, angle):
                    path = self.space.tidy(Abs(angle))
                    for n in range(1, 5):
                        yield from (self._use(family, path, power + n) for family in ("sine", "cosine"))

    def _damped(self, envelope: Expr) -> Iterator[Use]:
        if (found := self._exponents(envelope, self.x, exp(-self.x), self.x)) and found[1].value in range(-4, 0):
            for b in (ZERO, *self._frequencies()):
                yield from (self._use(family, self.x, found[0], b) for family in ("frullani", "damped sine"))

    def _of_quadratics(self, envelope: Expr) -> Iterator[Use]:
        space = self.space
        quadratics = [("lorentzian", space.ring.whole(p)) for p, _ in space.factors(self.value.den)]
        quadratics += [("gaussian", -space.value(space.exponent(space.value(envelope))))]
        for family, quadratic in quadratics:
            if len(parts := space.polynomial(quadratic)) == 3 and (frequencies := self._frequencies()):
                c, b, a = map(space.write, parts)
                width = 1 / sqrt(a) if family == "gaussian" else sqrt(c / a - (b / (2 * a)) ** 2)
                path, names = (
                    self.space.tidy((self.x + b / (2 * a)) / width),
                    [family, *["dispersive"] * (family != "gaussian")],
                )
                for k in frequencies:
                    yield from (
                        self._use(f"{n} {wave}", path, Abs(k) * width) for n in names for wave in ("cosine", "sine")
                    )

    def circles(self) -> Iterator[Use]:
        x, orders = self.x, [ZERO, ONE, *self._frequencies()]
        for node in self.nodes if len(self.finite) == 2 else ():
            if isinstance(node, (Exp, Cos, Sin)) and node.argument.has(Sin, Cos):
                family, place = ("besseli", PI / 2) if isinstance(node, Exp) else ("besselj", ZERO)
                z = substitute(self._slope(node.argument), {x.value: place})
                n = ZERO if family == "besseli" else substitute(self._slope(node.argument), {x.value: PI / 2})
                yield from (self._use(family, x, order, n - z) for order in ([n] if n is not ZERO else orders))
            elif isinstance(node, Log) and node.has(Sin, Cos) or node.label in ("cot", "tan", "sin"):
                yield from (self._use("log sine", path) for path in (x, PI / 2 - x, x / 2, PI * x))
