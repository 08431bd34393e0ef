"""The lattices of a process, sorted into finitely many kinds.

The hops speak of a few anchors: the left end, L, and symbols such as the place m of a defect. A gap between two
neighbouring anchors is either one of a few small numbers, or so long that its length changes nothing near either end.
One numbered lattice stands for each kind, and what is proved of its rows in the anchors holds for the whole kind.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, pairwise, permutations, product
from typing import Literal, NamedTuple

from zrpsym.process.exact import holds
from zrpsym.process.hops import (
    RESERVOIR,
    Hop,
    Jump,
    L,
    NoClosedForm,
    Process,
    affine,
    k,
    satisfies,
    shortened,
    value_of,
)
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ZERO, Expr, symbol
from zrpsym.terms.trees import substitute

Side = Literal["y_", "x_"]  # the left vector, the right vector
_MOST_ANCHORS, _LONGEST_OFFSET = 2, 12
#: The long gaps of a numbered lattice, in units of the shortest long one. No small combination of them is 0.
_STRETCH = (2, 5, 11)


class Term(NamedTuple):
    """A term in the balance of a site: a hop's weight times the vector at `site`, or less its rate times that."""

    hop: Hop
    at: int
    site: int
    is_gain: bool

    @property
    def coefficient(self) -> Expr:
        return self.hop.weight if self.is_gain else -self.hop.rate


class Arrangement:
    """`gaps` has None for each that is long."""

    def __init__(self, process: Process, anchors: Sequence[Expr], gaps: Sequence[int | None], long: int) -> None:
        self.process, self.anchors, self.gaps, self.long = process, tuple(anchors), tuple(gaps), long
        lengths = (long * _STRETCH[n] if gap is None else gap for n, gap in enumerate(gaps))
        self.positions = list(accumulate(lengths, initial=0))
        self.places = {anchor.value: at for anchor, at in zip(anchors[1:], self.positions[1:], strict=True)}
        self.size = process.size(self.places)
        #: The anchors that a short gap ties to an earlier one.
        self.ties: dict[str, Expr] = {}
        for (before, anchor), gap in zip(pairwise(anchors), gaps, strict=True):
            if gap is not None:
                self.ties[anchor.value] = shortened(substitute(before, self.ties) + gap)
        self._rows: dict[Side, dict[int, list[Term]]] = {}

    @cached_property
    def jumps(self) -> list[Jump]:
        return self.process.jumps(self.places)

    @cached_property
    def domain(self) -> Domain:
        """That of the process, which is larger than the kind: so a proof here serves other kinds too."""
        facts = (fact.substitute(self.ties) for fact in self.process.domain.facts)
        kept = (fact for fact in facts if fact.symbols and not (fact.op == "integer" and fact.lhs.args))
        return Domain(tuple(kept), self.process.sequences)

    def is_possible(self) -> bool:
        forms = ((affine(substitute(f.lhs - f.rhs, self.ties)), f.op) for f in self.process.domain.facts)
        return all(form is None or form.keys() - {""} or satisfies(form.get("", 0), op) for form, op in forms)

    def refines(self, other: Arrangement) -> bool:
        return all(theirs in (None, ours) for ours, theirs in zip(self.gaps, other.gaps, strict=True))

    def gap(self, n: int) -> Expr:
        return shortened(self.anchors[n + 1] - self.anchors[n])

    def long_gaps(self) -> list[tuple[int, int]]:
        """The sites of the anchors at the two ends of each."""
        return [ends for ends, gap in zip(pairwise(self.positions), self.gaps, strict=True) if gap is None]

    def _nearest(self, site: int) -> int:
        distances = [abs(position - site) for position in self.positions]
        return distances.index(min(distances))

    def place(self, site: int) -> Expr:
        """A site, counted from the nearest anchor."""
        n = self._nearest(site)
        return shortened(substitute(self.anchors[n], self.ties) + (site - self.positions[n]))

    def moved(self, site: int, other: Arrangement) -> int:
        """The site with the same place on a lattice that refines this one."""
        n = self._nearest(site)
        return other.positions[n] + site - self.positions[n]

    def site(self, place: Expr) -> int:
        return int(value_of(place, self.places))

    def written(self, expr: Expr, at: int) -> Expr:
        """A hop's rate or weight at that value of k."""
        return substitute(expr, {**self.ties, k.value: self.place(at)} if k.value in expr.symbols else self.ties)

    def rows(self, side: Side) -> Mapping[int, list[Term]]:
        """The coefficient of u(n) of each site, when the generator acts on a product vector. It has to vanish."""
        if side not in self._rows:
            rows: dict[int, list[Term]] = {site: [] for site in range(self.size + 1)}
            for source, target, hop, at in self.jumps:
                here, there = (source, target) if side == "y_" else (target, source)
                rows[here].append(Term(hop, at, there, True))
                rows[source].append(Term(hop, at, source, False))
            del rows[RESERVOIR]
            self._rows[side] = rows
        return self._rows[side]

    def described(self) -> str:
        ties = " and ".join(f"{name} = {plain(value)}" for name, value in self.ties.items())
        return f" when {ties}" if ties else ""


@lru_cache(maxsize=8)
def arrangements(process: Process) -> list[Arrangement]:
    """Every kind of lattice that the assumptions allow, those with fewer short gaps first."""
    if process.length is not L:
        if process.integers:
            raise NoClosedForm(f"a lattice of fixed length needs a number for {process.integers[0]}")
        return [Arrangement(process, [ZERO], [], 0)]
    offset = max(abs(found) for found in (1, *_offsets(process)))
    if offset > _LONGEST_OFFSET:
        raise NoClosedForm(f"a hop lies more than {_LONGEST_OFFSET} sites from the ends and the named places")
    reach = max(
        (abs(int(value_of(hop.ends[0] - hop.ends[-1], {}))) for hop in process.hops if hop.is_repeated), default=0
    )
    anchors, long = _anchors(process), 4 * offset + 5 * reach + 1
    choices = product([None, *range(-1, long)], repeat=len(anchors) - 1)
    kinds = (Arrangement(process, anchors, gaps, long) for gaps in choices)
    return sorted((kind for kind in kinds if kind.is_possible()), key=lambda kind: len(kind.ties))


def _anchors(process: Process) -> list[Expr]:
    """In their order along the lattice, which the assumptions have to give."""
    places = frozenset[str]().union(*(e.symbols for hop in process.hops for e in _places(hop))) - {L.value, k.value}
    if len(places) > _MOST_ANCHORS:
        raise NoClosedForm(f"there are more than {_MOST_ANCHORS} symbolic places besides L")
    for order in permutations(sorted(places)):
        anchors = [ZERO, *map(symbol, order), L]
        if not places or all(holds(relation(b - a, ">=", -1), process.domain) for a, b in pairwise(anchors)):
            return anchors
    raise NoClosedForm(f"`assume` does not give the order of 1, {', '.join(sorted(places))} and L")


def _places(hop: Hop) -> list[Expr]:
    return [*hop.ends, *(fact.lhs - fact.rhs for fact in hop.where)]


def _offsets(process: Process) -> Iterator[int]:
    """Each end is k or an anchor, plus a whole number. Each condition compares two of those."""
    for hop in process.hops:
        if hop.is_repeated and any(k.value not in end.symbols for end in hop.ends):
            raise NoClosedForm("a hop joins every site to one site")
        for end in hop.ends:
            yield _offset(end, [[], [1]], end)
        for fact in hop.where:
            yield _offset(fact.lhs - fact.rhs, [] if fact.op == "integer" else [[], [1], [-1], [-1, 1]], fact)


def _offset(expr: Expr, allowed: list[list[int]], shown: Expr | Relation) -> int:
    form = dict(affine(expr) or {})
    offset = form.pop("", 0)
    if sorted(form.values()) not in allowed or offset != int(offset):
        raise NoClosedForm(f"{plain(shown)} is not a matter of a fixed number of sites from k, an end or a named place")
    return int(offset)
