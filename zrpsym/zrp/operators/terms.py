"""The normal form of an operator: a list of terms, each a sum of words on distinct sites, times a gauge."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import count
from typing import NamedTuple, TypeAlias

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.expr import ONE, Expr, mul
from zrpsym.terms.trees import substitute
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.sites import ALWAYS, FIRST, Guards, Site, before, ordered, same
from zrpsym.zrp.operators.words import UNIT, Word

#: Any site, in the factors of a gauge. No reader produces a name with "#".
EACH = Site("i#")
_MAX_TERMS = 5000

Words: TypeAlias = tuple[tuple[Site, Word], ...]


def at(expr: Expr, places: Mapping[str, Site]) -> Expr:
    return substitute(expr, {name: site.expr for name, site in places.items()})


class Factor(NamedTuple):
    """base^(power * n_i) on each site i that meets the guards. Base and guards speak of that site as EACH."""

    base: Expr
    guards: Guards = ALWAYS
    power: int = 1


class Gauge(NamedTuple):
    """A diagonal operator that is a product over all sites.

    Besides its factors, each site has (u(1) ... u(n_i))^-weight. `norms` holds pairs (s, e), for the power e of the
    constant that normalises the stationary measure at that s.
    """

    factors: tuple[Factor, ...] = ()
    weight: int = 0
    norms: frozenset[tuple[Expr, int]] = frozenset()

    def times(self, other: Gauge) -> Gauge:
        mine, theirs = dict(self.norms), dict(other.norms)
        powers = ((tilt, mine.get(tilt, 0) + theirs.get(tilt, 0)) for tilt in mine | theirs)
        return Gauge(self.factors + other.factors, self.weight + other.weight, frozenset(p for p in powers if p[1]))

    def inverse(self) -> Gauge:
        factors = tuple(factor._replace(power=-factor.power) for factor in self.factors)
        return Gauge(factors, -self.weight, frozenset((tilt, -e) for tilt, e in self.norms))

    def on(self, site: Site, guards: Guards, particles: int = 1) -> Iterator[tuple[Guards, Expr]]:
        """What the factors give to that many particles on the site, case by case."""
        place = {EACH.name: site}
        for case, present in sites.cases(guards, [sites.moved(factor.guards, place) for factor in self.factors]):
            active = (factor for factor, here in zip(self.factors, present, strict=True) if here)
            yield case, mul(at(factor.base, place) ** (factor.power * particles) for factor in active)


class Term(NamedTuple):
    """The sum, over all values of `summed` that meet the guards, of coefficient * words * gauge.

    Under the guards, the sites of the words are on the lattice and strictly increasing.
    """

    coefficient: Expr = ONE
    words: Words = ()
    guards: Guards = ALWAYS
    summed: frozenset[str] = frozenset()
    gauge: Gauge = Gauge()

    def moved(self, places: Mapping[str, Site]) -> Term:
        """The term with other sites for some of its summation variables, which are then no longer summed."""
        words = tuple((site.moved(places), word) for site, word in self.words)
        guards = sites.moved(self.guards, places)
        return Term(at(self.coefficient, places), words, guards, self.summed - set(places), self.gauge)

    def scaled(self, factor: Expr) -> Term:
        return self._replace(coefficient=factor * self.coefficient)


Terms: TypeAlias = list[Term]


def scaled(terms: Terms, factor: Expr) -> Terms:
    return [term.scaled(factor) for term in terms]


def negated(terms: Terms) -> Terms:
    return [term._replace(coefficient=-term.coefficient) for term in terms]


def column_sums(terms: Terms) -> Terms:
    """The diagonal operator that has the same action on the summation vector to its left."""
    return [term._replace(words=kept((site, word._replace(shift=0)) for site, word in term.words)) for term in terms]


def kept(words: Iterable[tuple[Site, Word]]) -> Words:
    """The words that are not the identity."""
    return tuple((site, word) for site, word in words if word != UNIT)


class Algebra:
    """Products on the lattice 1..last, where `known` holds of the free indices."""

    def __init__(self, last: Site, known: Guards) -> None:
        self.last, self.known = last, known | ordered(FIRST, last)
        self._serial = count()

    def variable(self) -> Site:
        return Site(f"l#{next(self._serial)}")

    def on_lattice(self, site: Site) -> Guards:
        return ordered(FIRST, site, self.last)

    def where(self, terms: Terms, guards: Guards) -> Terms:
        guarded = (term._replace(guards=term.guards | guards) for term in terms)
        return [term for term in guarded if sites.possible(self.known | term.guards)]

    def total(self, terms: Terms, variable: Site, lower: Site, upper: Site) -> Terms:
        """The sum over the variable, which is empty if the upper end is below the lower."""
        for factor in (factor for term in terms for factor in term.gauge.factors):
            if variable.name in factor.base.symbols | sites.names_in(factor.guards):
                raise Stuck("an exponential of number operators depends on the variable of a sum")
        inside = self.where(terms, ordered(lower, variable, upper))
        return [term._replace(summed=term.summed | {variable.name}) for term in inside]

    def product(self, *operators: Terms) -> Terms:
        result = operators[-1]
        for operator in reversed(operators[:-1]):
            pairs = ((left, self._apart(right, left)) for left in operator for right in result)
            terms: Terms = []
            for left, right in pairs:
                terms += self._times(left, right)
                if len(terms) > _MAX_TERMS:
                    raise Stuck(f"a product of operators has more than {_MAX_TERMS} terms")
            result = terms
        return result

    def transposed(self, terms: Terms) -> Terms:
        """(shift * diagonal)^T is diagonal * (the opposite shift)."""
        result: Terms = []
        for term, diagonal in zip(terms, column_sums(terms), strict=True):
            back = kept((site, Word(-word.shift, max(word.shift, 0))) for site, word in term.words)
            result += self._times(diagonal, Term(words=back))
        return result

    def row_sums(self, terms: Terms) -> Terms:
        """The diagonal operator that has the same action on the summation vector to its right."""
        return column_sums(self.transposed(terms))

    def _apart(self, term: Term, other: Term) -> Term:
        """The term with summation variables that the other does not have."""
        places = {name: self.variable() for name in sorted(term.summed & other.summed)}
        renamed = term.moved(places) if places else term
        return renamed._replace(summed=renamed.summed | {site.name for site in places.values()})

    def _times(self, left: Term, right: Term) -> Iterator[Term]:
        passed = tuple((site, word.weighted(left.gauge.weight)) for site, word in right.words)
        gauge, summed = left.gauge.times(right.gauge), left.summed | right.summed
        for case, factor in _pass(left.gauge, right.words, self.known | left.guards | right.guards):
            for guards, multiple, words in _merge(left.words, passed, case):
                yield Term(mul([left.coefficient, right.coefficient, factor]) * multiple, words, guards, summed, gauge)


def _pass(gauge: Gauge, words: Words, guards: Guards) -> list[tuple[Guards, Expr]]:
    """The factor that the gauge picks up as it moves to the right of the words, case by case."""
    found = [(guards, ONE)] if sites.possible(guards) else []
    for site, word in words:
        if word.shift and gauge.factors:
            found = [(part, so_far * new) for case, so_far in found for part, new in gauge.on(site, case, word.shift)]
    return found


def _merge(left: Words, right: Words, guards: Guards) -> Iterator[tuple[Guards, int, Words]]:
    """The product left * right, for each way in which their sites can interleave or coincide."""
    if not sites.possible(guards):
        return
    if not left or not right:
        yield guards, 1, left or right
        return
    (a, outer), (b, inner) = left[0], right[0]
    for case, multiple, rest in _merge(left[1:], right, guards | before(a, b)):
        yield case, multiple, (left[0], *rest)
    for case, multiple, rest in _merge(left, right[1:], guards | before(b, a)):
        yield case, multiple, (right[0], *rest)
    for case, multiple, rest in _merge(left[1:], right[1:], guards | same(a, b)):
        for coefficient, word in outer.after(inner):
            yield case, multiple * coefficient, kept([(a, word), *rest])
