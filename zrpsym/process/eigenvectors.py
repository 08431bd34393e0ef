"""The lowest eigenvectors of the tilted generator, from its action on product vectors.

On the left vector with components prod y_i^n_i, a hop takes the value (weight * y_to/y_from - rate) * d_from,
where d = u(n). On the right vector with components prod x_i^n_i / (u(1) ... u(n_i)), it takes the value
weight * x_from * d_to / x_to - rate * d_from. A reservoir has x = y = d = 1. As u is arbitrary, a product vector is an
eigenvector exactly when the coefficient of each d_i vanishes. What is left is the eigenvalue.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache

from zrpsym.process.arrangements import Arrangement, Side, arrangements
from zrpsym.process.hops import NoClosedForm, Process, shortened
from zrpsym.process.modes import closed
from zrpsym.process.proposal import Proposal
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Expr, add, when


class Vector:
    """y_k or x_k, proved to balance every site of every lattice.

    The first of `branches` is for long lattices. Each other one is for a short gap at which those before it fail.
    """

    def __init__(self, process: Process, side: Side) -> None:
        self.side, self.lattices = side, arrangements(process)
        self.branches: list[Proposal] = []
        for lattice in self.lattices:
            process.require_open(lattice.jumps, lattice.size, lattice.described())
            known = self.branch(lattice)
            if known is None or not known.holds_on(lattice):
                self.branches.append(Proposal.proved(lattice, side))
        if not self.branches:
            raise NoClosedForm("no lattice satisfies the assumptions")

    def branch(self, lattice: Arrangement) -> Proposal | None:
        return next((branch for branch in reversed(self.branches) if lattice.refines(branch.lattice)), None)

    @property
    def generic(self) -> Proposal:
        return self.branches[0]

    @cached_property
    def formula(self) -> Expr:
        """The component at site k."""
        return closed(self.joined(lambda branch: branch.formula))

    @cached_property
    def eigenvalue(self) -> Expr:
        return closed(self.joined(lambda branch: branch.eigenvalue))

    def joined(self, part: Callable[[Proposal], Expr]) -> Expr:
        """One expression for every lattice, from one for each branch."""
        total = part(self.generic)
        for branch in self.branches[1:]:
            total = when(distance(branch.lattice, self.lattices), total, part(branch))
        return total

    @cached_property
    def apart(self) -> tuple[Relation, ...]:
        """Conditions on the gaps, under which the equations of the sites are those of a long lattice."""
        unlike = (lattice for lattice in self.lattices if not self.generic.has_rows_of(lattice))
        return _excluding(unlike, self.lattices)


@lru_cache(maxsize=64)
def eigenvector(process: Process, side: Side) -> Vector:
    """Raises NoClosedForm, or Undefined if particles are trapped."""
    return Vector(process, side)


def distance(lattice: Arrangement, lattices: Sequence[Arrangement]) -> Expr:
    """Zero where the short gaps are those of this lattice, and positive on every other."""
    terms = []
    for n, gap in enumerate(lattice.gaps):
        if gap is not None:
            excess = shortened(lattice.gap(n) - gap)
            terms.append(excess**2 if any(_is_below(other.gaps[n], gap) for other in lattices) else excess)
    return add(terms)


def _is_below(gap: int | None, bound: int) -> bool:
    return gap is not None and gap < bound


def _excluding(unwanted: Iterable[Arrangement], lattices: Sequence[Arrangement]) -> tuple[Relation, ...]:
    least: dict[int, int] = {}
    for lattice in unwanted:
        if not any(_is_below(lattice.gaps[n], bound) for n, bound in least.items()):
            gap, n = min((gap, n) for n, gap in enumerate(lattice.gaps) if gap is not None)
            least[n] = gap + 1
    anchors = lattices[0].anchors
    return tuple(relation(anchors[n + 1], ">=", shortened(anchors[n] + bound)) for n, bound in sorted(least.items()))
