"""Proof that an operator vanishes: each pattern of words has the coefficient zero, wherever it stands."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ZERO, Expr, Neg, Sum, add, mul, summation, symbol
from zrpsym.terms.trees import substitute
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.fugacities import Fugacities
from zrpsym.zrp.operators.sites import Guards, Site, before, ordered, same
from zrpsym.zrp.operators.terms import EACH, Algebra, Gauge, Term, Terms, Words, at
from zrpsym.zrp.operators.words import Word

_SUMMED = symbol("l#joined")


class Remainder(NamedTuple):
    """Words whose coefficient was not proved to vanish, where the guards hold."""

    words: Words
    guards: Guards


class Collector:
    """`indices` are the free integer symbols. `conditions` gathers the divisors that the kernel takes as non-zero."""

    def __init__(self, algebra: Algebra, fugacities: Fugacities, indices: list[str]) -> None:
        self.algebra, self.fugacities, self.indices = algebra, fugacities, indices
        self.conditions: dict[Expr, None] = {}

    def remainders(self, terms: Terms) -> Iterator[Remainder]:
        """What is left after like terms are collected. If nothing is, the terms add up to zero."""
        for alike in self._by_gauge(terms):
            for pattern, members in _by_pattern(alike).items():
                yield from self._collect(pattern, members)

    def vanishes(self, terms: Terms) -> bool:
        return next(self.remainders(terms), None) is None

    def is_nonzero(self, terms: Terms, u: Callable[[int], Expr]) -> bool:
        """Whether one entry in the column of the empty lattice is proved non-zero, for every L."""
        if len({term.gauge.norms for term in terms}) > 1:
            return False
        column = [_on_empty_lattice(term, u) for term in terms if not any(word.floor for _, word in term.words)]
        for members in _by_pattern(column).values():
            for words in dict.fromkeys(term.words for term in members if not term.summed):
                coefficients = self._coefficients(members, [site for site, _ in words])
                if all(self._proves(total, "!=", case, []) for case, total in coefficients):
                    return True
        return False

    def divisors(self) -> tuple[Relation, ...]:
        return tuple(relation(condition, "!=") for condition in self.conditions)

    def same_gauge(self, a: Gauge, b: Gauge) -> bool:
        if (a.weight, a.norms) != (b.weight, b.norms):
            return False
        anywhere = self.algebra.known | self.algebra.on_lattice(EACH)
        pairs = ((part, x, y) for case, x in a.on(EACH, anywhere) for part, y in b.on(EACH, case))
        return all(self._proves(x - y, "=", case, [EACH.name]) for case, x, y in pairs)

    def _by_gauge(self, terms: Terms) -> list[Terms]:
        """Terms with equal gauges. Each gauge is compared at least with itself, so it is known to be defined."""
        classes: dict[Gauge, Terms] = {}
        for gauge in dict.fromkeys(term.gauge for term in terms):
            equal = next((other for other in (*classes, gauge) if self.same_gauge(gauge, other)), None)
            if equal is None:
                raise Stuck("an exponential of number operators is not defined on every site")
            classes.setdefault(equal, []).extend(term for term in terms if term.gauge == gauge)
        return list(classes.values())

    def _collect(self, pattern: tuple[Word, ...], terms: Terms) -> Iterator[Remainder]:
        places = [Site(f"i#{j}") for j in range(len(pattern))]
        for case, total in self._coefficients(terms, places):
            if total is not ZERO and not self._proves(total, "=", case, [place.name for place in places]):
                yield Remainder(tuple(zip(places, pattern, strict=True)), case)

    def _coefficients(self, terms: Terms, places: list[Site]) -> Iterator[tuple[Guards, Expr]]:
        """The total coefficient of terms with one pattern, whose words stand at the places, case by case."""
        placed = [part for term in terms for part in _summed_out(_placed(term, places), self.algebra.known)]
        for case, present in sites.cases(self.algebra.known, [term.guards for term in placed]):
            yield case, _added([term.coefficient for term, here in zip(placed, present, strict=True) if here])

    def _proves(self, expr: Expr, op: str, case: Guards, places: list[str]) -> bool:
        fixed = sites.pinned(case, [*self.indices, *places])
        facts = [relation(symbol(name), "integer") for name in places if name not in fixed]
        facts += [gap.relation for gap in sorted(sites.moved(case, fixed))]
        domain = restricted(self.fugacities.domain, fixed).given(*facts)
        divisors = self.fugacities.prove(expr, op, domain, fixed)
        for divisor in divisors or ():
            if not divisor.symbols.isdisjoint(places):
                raise Stuck("a denominator depends on the site, and may vanish on one")
            self.conditions[divisor] = None
        return divisors is not None


def restricted(domain: Domain, places: dict[str, Site]) -> Domain:
    """The part of the domain where some indices have given values."""
    facts = (fact.map(lambda side: at(side, places)) for fact in domain.facts)
    return Domain(tuple(facts), domain.positive_functions)


def _by_pattern(terms: Terms) -> dict[tuple[Word, ...], Terms]:
    patterns: dict[tuple[Word, ...], Terms] = {}
    for term in terms:
        patterns.setdefault(tuple(word for _, word in term.words), []).append(term)
    return patterns


def _on_empty_lattice(term: Term, u: Callable[[int], Expr]) -> Term:
    coefficient = mul([term.coefficient, *(word.value(0, u) for _, word in term.words)])
    shifts = tuple((site, Word(word.shift)) for site, word in term.words if word.shift)
    return Term(coefficient, shifts, term.guards, term.summed)


def _placed(term: Term, places: list[Site]) -> Term:
    """The part of the term whose words stand at the places."""
    for j, place in enumerate(places):
        site = term.words[j][0]
        if site.name in term.summed:
            term = term.moved({site.name: place.plus(-site.offset)})
        else:
            term = term._replace(guards=term.guards | same(site, place))
    return term


def _summed_out(term: Term, known: Guards) -> Iterator[Term]:
    """The term, with the sums that no word depends on moved into its coefficient."""
    if not sites.possible(known | term.guards):
        return
    if not term.summed:
        yield term
        return
    name = min(term.summed)
    others = frozenset(gap for gap in term.guards if name not in gap[:2])
    lowers = sorted(Site(gap.x, -gap.most) for gap in term.guards if gap.y == name != gap.x)
    uppers = sorted(Site(gap.y, gap.most) for gap in term.guards if gap.x == name != gap.y)
    for lower, upper in product(lowers, uppers):  # the tightest ends; of equal ones, the first
        guards = others.union(
            ordered(lower, upper),
            *((before if other < lower else ordered)(other, lower) for other in lowers),
            *((before if other < upper else ordered)(upper, other) for other in uppers),
        )
        if sites.implies(known | guards, same(lower, upper)):
            total = at(term.coefficient, {name: lower})
        elif name in term.coefficient.symbols:
            total = summation(term.coefficient, symbol(name), lower.expr, upper.expr)
        else:
            total = term.coefficient * (upper.expr - lower.expr + 1)
        yield from _summed_out(term._replace(coefficient=total, guards=guards, summed=term.summed - {name}), known)


def _added(coefficients: list[Expr]) -> Expr:
    """The total, in which sums over one range are joined so that they can telescope."""
    bodies: dict[tuple[Expr, ...], list[Expr]] = {}
    others = []
    for part in coefficients:
        inner = part.args[0] if isinstance(part, Neg) else part
        if isinstance(inner, Sum):
            body, variable, *ends = inner.args
            body = substitute(body, {variable.value: _SUMMED})
            bodies.setdefault(tuple(ends), []).append(body if inner is part else -body)
        else:
            others.append(part)
    return add([*others, *(summation(add(parts), _SUMMED, *ends) for ends, parts in bodies.items())])
