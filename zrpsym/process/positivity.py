"""Where the product solution is the lowest eigenvector: where y_k is positive at every site.

The equations for y_k have no positive entry off the diagonal, and every site leads to a reservoir. So all y_k > 0
exactly when their matrix is an M-matrix, and then the solution is unique and no x_k is negative.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache

from zrpsym.process.algebra import tidied, vanishes
from zrpsym.process.arrangements import Arrangement
from zrpsym.process.eigenvectors import Vector, distance
from zrpsym.process.exact import is_evident, positive, sign
from zrpsym.process.hops import RESERVOIR, Jump, L, NoClosedForm, k, shortened
from zrpsym.process.modes import Helper, Lucas, closed
from zrpsym.process.proposal import Proposal, Stretch
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import PI, ZERO, Expr, Neg, add, when
from zrpsym.terms.functions import call
from zrpsym.terms.trees import substitute


@lru_cache(maxsize=32)
def positivity(left: Vector) -> tuple[Relation, ...]:
    """Conditions that are necessary and sufficient together."""
    if all(_is_gauge(lattice.jumps) for lattice in left.lattices):
        return ()
    domain, facts = left.lattices[0].process.domain, []
    for branch in left.branches:
        later = [other.lattice for other in left.branches[left.branches.index(branch) + 1 :]]
        for fact in _of_branch(branch, [lattice for lattice in left.lattices if left.branch(lattice) is branch]):
            if len(left.branches) > 1:
                margin = fact.lhs - fact.rhs if fact.op == ">" else fact.rhs - fact.lhs
                for lattice in later:
                    margin = when(distance(lattice, left.lattices), margin, 1)
                own = branch is left.generic
                fact = relation(margin if own else when(distance(branch.lattice, left.lattices), 1, margin), ">")
            facts.append(fact.map(closed))
    return tuple(fact for fact in dict.fromkeys(facts) if not is_evident(fact, domain))


def _is_gauge(jumps: Iterable[Jump]) -> bool:
    """Whether each tilt on a cycle of sites is a difference of potentials, so that rescaling y_k removes them all."""
    inner = [jump for jump in jumps if jump.source and jump.target]
    if all(jump.hop.tilt is ZERO for jump in inner):
        return True
    links: dict[int, list[tuple[int, Counter[Expr]]]] = {}
    for jump in _on_cycles(inner):
        for here, there, side in ((jump.source, jump.target, 1), (jump.target, jump.source, -1)):
            links.setdefault(here, []).append((there, _counted(jump, side)))
    potential: dict[int, Counter[Expr]] = {}
    for start in links:
        waiting = [] if start in potential else [(start, Counter[Expr]())]
        while waiting:
            site, value = waiting.pop()
            if site not in potential:
                potential[site] = value
                waiting += [(there, _plus(value, step)) for there, step in links[site]]
            elif potential[site] != value:
                return False
    return True


def _on_cycles(jumps: list[Jump]) -> list[Jump]:
    """Those from whose target a path leads back to their source."""
    targets: dict[int, set[int]] = {site: set() for jump in jumps for site in jump[:2]}
    for jump in jumps:
        targets[jump.source].add(jump.target)

    @cache
    def reached(start: int) -> set[int]:
        found, new = set[int](), {start}
        while new:
            found |= new
            new = set[int]().union(*(targets[site] for site in new)) - found
        return found

    return [jump for jump in jumps if jump.source in targets[jump.target] or jump.source in reached(jump.target)]


def _counted(jump: Jump, side: int) -> Counter[Expr]:
    tilt = jump.tilt
    return Counter() if tilt is ZERO else Counter({tilt.operand: -side} if isinstance(tilt, Neg) else {tilt: side})


def _plus(first: Counter[Expr], second: Counter[Expr]) -> Counter[Expr]:
    total = first.copy()
    total.update(second)
    return total


def _of_branch(branch: Proposal, lattices: list[Arrangement]) -> Iterator[Relation]:
    """The pivots of an M-matrix are positive. Along a stretch that has one, y_k is positive if it is so all around."""
    if branch.flat or not branch.stretches:
        values = branch.forms if branch.flat else [-pivot for pivot in branch.solved.pivots]
        yield from (fact for value in values for fact in positive(tidied(value, branch.algebra), branch.domain))
        return
    if (lucas := _lucas(branch, branch.stretches[0])) and lucas.polar and _is_uniform(branch, lattices):
        yield relation(lucas.polar[1], ">", call("cos", PI / (L + 1)))
        return
    for site in branch.irregular:
        if all(_breaks_every_cycle(branch.lattice.place(site), lattice) for lattice in lattices):
            yield from _of_site(branch, site, lattices)
            return
    if not all(branch.has_stretches_of(lattice) for lattice in lattices):
        raise NoClosedForm("it was not decided where the eigenvectors are positive on short lattices")
    for stretch in branch.stretches:
        yield from _of_stretch(branch, stretch)
    for site in branch.irregular:
        yield from _of_site(branch, site, lattices)


def _breaks_every_cycle(place: Expr, lattice: Arrangement) -> bool:
    """Then the other sites have an M-matrix at any tilt, and the last pivot has the sign of y at this one."""
    return _is_gauge(jump for jump in lattice.jumps if lattice.site(place) not in jump[:2])


def _of_site(branch: Proposal, site: int, lattices: list[Arrangement]) -> list[Relation]:
    place, piece = branch.lattice.place(site), branch.piece(site, branch.lattice)
    spots = [(lattice.site(place), lattice) for lattice in lattices]
    if all(1 <= at <= lattice.size and branch.piece(at, lattice) == piece for at, lattice in spots):
        return positive(tidied(branch.at(site, branch.lattice), branch.algebra), branch.domain)
    value = substitute(branch.formula, {k.value: place})
    return [relation(when(place, when(shortened(place - branch.lattice.place(branch.lattice.size)), 1, value), 1), ">")]


def _lucas(branch: Proposal, stretch: Stretch) -> Lucas | None:
    (piece,) = (piece for piece in branch.pieces if piece.stretch is stretch)
    helpers = (mode.form.value[2] for mode in piece.modes if isinstance(mode.form, Helper))
    return next((helper for helper in helpers if isinstance(helper, Lucas)), None)


def _of_stretch(branch: Proposal, stretch: Stretch) -> Iterator[Relation]:
    """A positive solution of the recursion shows an M-matrix. With complex roots there is one for half a period."""
    (piece,) = (piece for piece in branch.pieces if piece.stretch is stretch)
    shifts, lucas = stretch.stencil.weights.keys(), _lucas(branch, stretch)
    if len(branch.stretches) > 1 and not shifts <= {-1, 0, 1}:
        raise NoClosedForm("it was not decided where the eigenvectors are positive")
    if (
        stretch.stencil.varies
        or len(shifts) == 1
        or any(m.root and sign(m.root, branch.algebra) > 0 for m in piece.modes)
    ):
        return
    if lucas and lucas.is_real and (sign(lucas.total, lucas.domain) > 0 or sign(lucas.product, lucas.domain) < 0):
        return
    if not (lucas and lucas.polar and shifts == {-1, 0, 1}):
        raise NoClosedForm("it was not decided where the eigenvectors are positive")
    span, cosine = (
        shortened(branch.lattice.place(stretch.last + 1) - branch.lattice.place(stretch.first - 1)),
        lucas.polar[1],
    )
    yield relation(span * when(1 - cosine, call("acos", cosine), 0), "<", PI)


def _is_uniform(branch: Proposal, lattices: list[Arrangement]) -> bool:
    """Whether the matrix is tridiagonal, with the same three entries in every row."""
    weights = branch.stretches[0].stencil.weights
    if len(branch.lattice.anchors) > 2 or weights.keys() != {-1, 0, 1}:
        return False
    for lattice in lattices:
        for site in branch.special(lattice):
            gaps = {
                site + j: [-substitute(w, lattice.ties)] for j, w in weights.items() if 1 <= site + j <= lattice.size
            }
            for term in lattice.rows("y_")[site]:
                gaps.setdefault(term.site, []).append(lattice.written(term.coefficient, term.at))
            if not all(vanishes(add(parts), lattice.domain) for there, parts in gaps.items() if there != RESERVOIR):
                return False
    return True
