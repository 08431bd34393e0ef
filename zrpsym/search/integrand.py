"""What can be read off an integrand, for a search of the table."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.ratio import Poly
from zrpsym.algebra.signals import Stuck
from zrpsym.search.certificates import Use
from zrpsym.search.gosper import summands
from zrpsym.search.workspace import Workspace
from zrpsym.terms.domain import NEGATIVE, NULL, POSITIVE
from zrpsym.terms.expr import ONE, Add, Expr, Infinity, Integral, Operand, number
from zrpsym.terms.functions import Call, Cos, Cosh, Exp, Log, Sin, Sinh, sqrt
from zrpsym.terms.trees import walk


class Square(NamedTuple):
    """The path is (x - centre)/width."""

    path: Expr
    width: Expr


class Integrand:
    def __init__(self, space: Workspace, node: Integral) -> None:
        self.space, self.x, self.body, self.value = space, space.x, node.body, space.value(node.body)
        self.nodes = [part for part in walk(node.body) if space.varies(part)]
        self.finite = [end for end in node.places if not end.has(Infinity)]

    def slope(self, expr: Expr) -> Expr:
        return derivative(expr, self.x.value)

    def use(self, family: str, path: Expr, *parameters: Operand) -> Use:
        return Use(ONE, family, tuple(self.space.tidy(number(parameter)) for parameter in parameters), path)

    def arguments(self, *functions: type[Call]) -> list[Expr]:
        return list(dict.fromkeys(node.args[-1] for node in self.nodes if isinstance(node, functions)))

    def monomials(self, *without: str) -> list[Expr]:
        """The terms of the normal form, less their constants and the generators of some kinds."""
        space, value = self.space, self.value
        slots = [slot for slot in space.slots(value) if space.ring.generators[slot].kind not in without]
        terms = (space.monomial(slots, powers) for powers in space.collected(value.num, slots))
        return [space.write(term * space.ring.whole(value.den).inverse()) for term in terms]

    def with_logarithms(self) -> list[tuple[Expr, int]]:
        """Its terms, as written and in normal form, each with how many logarithms may stand beside it."""
        space, generators = self.space, self.space.ring.generators
        written = (space.tidy(rational * kernel) for rational, kernel in summands(space, self.body))
        slots = [slot for slot in space.slots(self.value) if generators[slot].kind == "log"]
        count = max(map(sum, space.collected(self.value.num, slots)), default=0)
        pieces = [(piece, 0) for piece in (*written, *self.monomials())]
        return list(dict.fromkeys(pieces + [(piece, count) for piece in self.monomials("log")]))

    def exponents(self, piece: Expr, path: Expr, *bases: Expr) -> list[Expr]:
        """Those with which the piece is a product of powers of the bases, times the slope of the path."""
        with suppress(Stuck):
            target, *columns = (self.space.value(self.slope(f) / f) for f in (piece / self.slope(path), *bases))
            return list(map(self.space.write, self.space.combination(target, columns) or []))
        return []

    def distances(self) -> list[Expr]:
        """Positive terms that may run from 0 to infinity."""
        space, generators = self.space, (self.space.ring.generators[slot] for slot in self.space.slots(self.value))
        found = [*(self.x - end for end in self.finite), *(node for node in self.nodes if isinstance(node, Log))]
        found += [*(space.write(g.inner) for g in generators if g.kind == "exp" and g.inner), *self.arguments(Exp)]
        signs = {each: space.field.sign(each) for each in map(space.tidy, found)}
        return [space.tidy(each if s == POSITIVE else -each) for each, s in signs.items() if s in (POSITIVE, NEGATIVE)]

    def terms(self, expr: Expr) -> list[Expr]:
        value = self.space.value(expr)
        return [term / self.space.ring.polynomial(value.den) for term in self._terms(value.num)]

    def _terms(self, poly: Poly) -> list[Expr]:
        space, slots = self.space, self.space.slots(self.space.ring.whole(poly))
        return [
            space.write(space.monomial(slots, m) * space.ring.whole(c)) for m, c in space.collected(poly, slots).items()
        ]

    def binomials(self) -> list[Expr]:
        """Each monomial m for which 1 - m is a multiple of a sum in the integrand."""
        sums = [self.space.value(node).num for node in self.nodes if isinstance(node, (Add, Sinh, Cosh))]
        polys = [*sums, *(factor for factor, _ in self.space.factors(self.value.den))]
        pairs = [terms for terms in map(self._terms, polys) if len(terms) == 2]
        return list(dict.fromkeys(self.space.tidy(-a / b) for pair in pairs for a, b in (pair, pair[::-1])))

    def frequencies(self) -> list[Expr]:
        """Those of the waves whose angle is linear in x, with their sums and differences."""
        slopes = dict.fromkeys(self.space.tidy(self.slope(angle)) for angle in self.arguments(Sin, Cos))
        own = [slope for slope in slopes if not self.space.varies(slope)]
        mixed = [a + sign * b for n, a in enumerate(own) for b in own[n:] for sign in (1, -1)]
        found = dict.fromkeys(map(self.space.tidy, [*own, *mixed]))
        return [each for each in found if self.space.field.exact_sign(self.space.value(each)) != NULL]

    def completed(self, quadratic: Expr, to_one: bool = False) -> Square | None:
        """As the square of a path plus a constant, or as a multiple of one more than that square."""
        parts = self.space.polynomial(self.space.value(quadratic))
        if len(parts) != 3:
            return None
        c, b, a = map(self.space.write, parts)
        width = sqrt(c / a - (b / (2 * a)) ** 2) if to_one else 1 / sqrt(a)
        return Square(self.space.tidy((self.x + b / (2 * a)) / width), width)
