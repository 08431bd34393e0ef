"""The generators and product vectors of the ZRP, built from the hopping rules."""

from __future__ import annotations

from collections.abc import Iterator

from zrpsym.terms.expr import ZERO, Expr
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.fugacities import Fugacities
from zrpsym.zrp.operators.sites import FIRST, ORIGIN, Guards, Site, ordered, same
from zrpsym.zrp.operators.terms import EACH, Algebra, Factor, Gauge, Term, Terms, column_sums, negated, scaled
from zrpsym.zrp.operators.words import ANNIHILATE, CREATE
from zrpsym.zrp.rules import Bond, Hop, s
from zrpsym.zrp.theory import model_of

LEFT_BOND = Site(ORIGIN)


class Generators:
    """A `tilt` is a value of s, already bound."""

    def __init__(self, algebra: Algebra, fugacities: Fugacities) -> None:
        self.algebra, self.fugacities, self.scope = algebra, fugacities, fugacities.scope

    def bond(self, bond: Site, tilt: Expr = ZERO) -> Terms:
        """h_k(s): the rate of leaving a configuration by that bond, less the weighted jumps."""
        return column_sums(self._jumps(bond, ZERO)) + negated(self._jumps(bond, tilt))

    def weighted(self, counted: Site, tilt: Expr) -> Terms:
        """H^(k)(s), in which the jumps across one bond are weighted."""
        return column_sums(self._all_jumps(counted, ZERO)) + negated(self._all_jumps(counted, tilt))

    def effective(self, counted: Site, tilt: Expr) -> Terms:
        """G^(k)(s): the Markov generator whose rates are the weighted ones, times D(after) / D(before)."""
        jumps = self._conjugated(self.left(counted, tilt), self._all_jumps(counted, tilt))
        return column_sums(jumps) + negated(jumps)

    def reversed_in_time(self, generator: Terms, tilt: Expr) -> Terms:
        return self._conjugated(self.stationary(tilt), self.algebra.transposed(generator))

    def left(self, counted: Site, tilt: Expr) -> Gauge:
        """D_k: a particle on site i weighs y_i, and e^s more if it has yet to cross the counted bond."""
        behind = () if counted == LEFT_BOND else (Factor(exp(tilt), ordered(EACH, counted)),)
        return Gauge((self._fugacity("y_", tilt), *behind))

    def right(self, tilt: Expr) -> Gauge:
        """The components of |X>, which is not normalised."""
        return Gauge((self._fugacity("x_", tilt),), weight=1)

    def stationary(self, tilt: Expr) -> Gauge:
        return Gauge((self._fugacity("z_", tilt),), weight=1).times(normalisation(tilt))

    def _fugacity(self, stem: str, tilt: Expr) -> Factor:
        return Factor(self.fugacities.value(stem, EACH.expr, tilt))

    def _conjugated(self, gauge: Gauge, terms: Terms) -> Terms:
        return self.algebra.product([Term(gauge=gauge)], terms, [Term(gauge=gauge.inverse())])

    def _all_jumps(self, counted: Site, tilt: Expr) -> Terms:
        variable, last = self.algebra.variable(), self.algebra.last
        terms: Terms = []
        bonds: dict[Bond, Site] = {"left": LEFT_BOND, "bulk": variable, "right": last}
        for kind, bond in bonds.items():
            jumps: Terms = []
            inside = self.algebra.known | self._range(kind, bond)
            for case, weighted in sites.split(inside, same(bond, counted)) if tilt is not ZERO else [(inside, False)]:
                jumps += self.algebra.where(self._jumps_of(kind, bond, tilt if weighted else ZERO), case)
            terms += self.algebra.total(jumps, variable, FIRST, last.plus(-1)) if kind == "bulk" else jumps
        return terms

    def _jumps(self, bond: Site, tilt: Expr) -> Terms:
        kinds: tuple[Bond, ...] = ("left", "bulk", "right")
        parts = (self.algebra.where(self._jumps_of(kind, bond, tilt), self._range(kind, bond)) for kind in kinds)
        return [term for part in parts for term in part]

    def _range(self, kind: Bond, bond: Site) -> Guards:
        last = self.algebra.last
        return (
            ordered(FIRST, bond, last.plus(-1)) if kind == "bulk" else same(bond, LEFT_BOND if kind == "left" else last)
        )

    def _jumps_of(self, kind: Bond, bond: Site, tilt: Expr) -> Terms:
        terms: Terms = []
        for hop in model_of(self.scope).rules.on(kind):
            rate = self.scope.bind(hop.rate)
            weight = rate if tilt is ZERO else rate * substitute(hop.tilt(), {s.value: tilt})
            terms += scaled(self.algebra.product(*_steps(hop, bond)), weight)
        return terms


def _steps(hop: Hop, bond: Site) -> Iterator[Terms]:
    for end, word in zip(hop.ends(bond.expr), (ANNIHILATE, CREATE), strict=True):
        if site := end and sites.site_of(end):
            yield [Term(words=((site, word),))]


def normalisation(tilt: Expr) -> Gauge:
    """1 / (Z_1 ... Z_L)."""
    return Gauge(norms=frozenset({(tilt, -1)}))
