"""The statistics of what a process counts: cumulants, and the affinities of the Gallavotti-Cohen symmetry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from flint import fmpq, fmpq_mat

from zrpsym.algebra.signals import Stuck
from zrpsym.process.algebra import differentiated, shortest, tidied, vanishes
from zrpsym.process.arrangements import Arrangement
from zrpsym.process.eigenvectors import Vector
from zrpsym.process.exact import CONSTANT, solve_linear
from zrpsym.process.hops import RESERVOIR, Hop, Jump, NoClosedForm, Undefined, affine, k, shortened, value_of
from zrpsym.process.modes import Helper, Lucas, closed, reduced
from zrpsym.terms.expr import ZERO, Expr, add, mul
from zrpsym.terms.functions import log
from zrpsym.terms.trees import substitute, transform


def _derivative(expr: Expr, field: str) -> Expr:
    try:
        return differentiated(expr, field)
    except Stuck:
        raise NoClosedForm(f"the eigenvalue could not be differentiated in {field}") from None


def slope(left: Vector, field: str) -> Expr:
    """The derivative of -epsilon_0 in one field."""
    return closed(left.joined(lambda branch: shortest(_derivative(-branch.eigenvalue, field), branch.algebra)))


def cumulant(left: Vector, field: str, order: int) -> Expr:
    """A higher one, where all the fields are 0."""
    origin, domain = dict.fromkeys(left.lattices[0].process.fields, ZERO), left.generic.algebra

    def moving(node: Expr) -> Lucas | None:
        lucas = node.value[2] if isinstance(node, Helper) else None
        return lucas if isinstance(lucas, Lucas) and (lucas.total + lucas.product).symbols & origin.keys() else None

    def smooth(node: Expr) -> Expr:
        if (lucas := moving(node)) and vanishes(substitute(lucas.discriminant, origin), domain):
            return substitute(lucas.series(order), {k.value: node.args[0]})
        return node

    def at_origin(node: Expr) -> Expr:
        return lucas.at(origin, node.args[0]) if (lucas := moving(node)) else node

    def of(eigenvalue: Expr) -> Expr:
        found = transform(-reduced(eigenvalue), smooth)
        for _ in range(order):
            found = _derivative(found, field)
        return shortest(substitute(transform(found, at_origin), origin), domain)

    return closed(left.joined(lambda branch: of(branch.eigenvalue)))


class Cycle(NamedTuple):
    """How much of each field it counts, and the ratio of the rates round it to those the other way."""

    counts: list[Expr]
    ratio: Expr


def affinities(lattice: Arrangement) -> dict[str, Expr]:
    """For each field, the logarithm of that ratio for each unit counted, on the shortest independent cycles."""
    fields, chosen = lattice.process.fields, list[Cycle]()
    for cycle in _cycles(lattice):
        rows = [[value_of(count, lattice.places) for count in known.counts] for known in (*chosen, cycle)]
        if fmpq_mat([[fmpq(c.numerator, c.denominator) for c in row] for row in rows]).rank() > len(chosen):
            chosen.append(cycle)
        if len(chosen) == len(fields):
            weights = [
                solve_linear(
                    [{**dict(enumerate(c.counts)), CONSTANT: -ZERO - (c is cycle)} for c in chosen], lattice.domain
                )
                for cycle in chosen
            ]
            terms = ([(w.values[n], c.ratio) for w, c in zip(weights, chosen, strict=True)] for n in range(len(fields)))
            return dict(zip(fields, (add(w * log(r) for w, r in row if w is not ZERO) for row in terms), strict=True))
    raise Undefined(
        "there is no affinity: that needs a counted cycle of hops that can each be reversed, with the opposite tilt"
    )


def _bonds(lattice: Arrangement) -> Iterator[tuple[Jump, Jump]]:
    """The jumps that undo each other, in pairs."""
    waiting: dict[tuple[int, int], list[Jump]] = {}
    for jump in lattice.jumps:
        others = waiting.get((jump.target, jump.source), [])
        reverse = next((other for other in others if _cancel(other.hop.tilt, jump.hop.tilt)), None)
        if reverse:
            others.remove(reverse)
            yield reverse, jump
        else:
            waiting.setdefault((jump.source, jump.target), []).append(jump)


def _cancel(first: Expr, second: Expr) -> bool:
    return affine(first + second) == {} and affine(first) is not None


def _cycles(lattice: Arrangement) -> Iterator[Cycle]:
    """One for each bond that closes a loop in a breadth-first forest, the shortest first."""
    bonds, links = list(_bonds(lattice)), dict[int, list[tuple[int, int, int]]]()
    for n, (jump, _) in enumerate(bonds):
        links.setdefault(jump.source, []).append((jump.target, n, 1))
        links.setdefault(jump.target, []).append((jump.source, n, -1))
    paths: dict[int, Counter[int]] = {}
    for root in sorted(links):
        queue = [] if root in paths else [root]
        paths.setdefault(root, Counter())
        for site in queue:
            for there, n, side in links[site]:
                if there not in paths:
                    paths[there] = Counter({**paths[site], n: side})
                    queue.append(there)
    loops = []
    for n, (jump, _) in enumerate(bonds):
        loop = Counter({n: 1})
        loop.update(paths[jump.source])
        loop.subtract(paths[jump.target])
        loops.append({bond: side for bond, side in loop.items() if side})
    return (_cycle([(*bonds[n], side) for n, side in loop.items()], lattice) for loop in sorted(loops, key=len) if loop)


def _cycle(steps: list[tuple[Jump, Jump, int]], lattice: Arrangement) -> Cycle:
    """A bond in the middle of a long gap is passed as often as the gap is long, give or take a fixed number."""
    times: dict[tuple[Hop, Hop], Expr] = {}
    for jump, reverse, side in steps:
        if k.value in jump.hop.weight.symbols | reverse.hop.weight.symbols:
            raise NoClosedForm("the rates round a counted cycle vary from site to site")
        count = times.get((jump.hop, reverse.hop), ZERO) + side
        for left, right in lattice.long_gaps() if RESERVOIR not in jump[:2] and jump.hop.is_repeated else ():
            if min(jump[:2]) <= (left + right) // 2 < max(jump[:2]):
                count += (
                    side
                    * (lattice.place(right) - lattice.place(left) - (right - left))
                    / abs(jump.target - jump.source)
                )
        times[jump.hop, reverse.hop] = shortened(count)
    counts = [
        shortened(add((affine(hop.tilt) or {}).get(field, 0) * count for (hop, _), count in times.items()))
        for field in lattice.process.fields
    ]
    ratio = mul((hop.rate / reverse.rate) ** count for (hop, reverse), count in times.items())
    return Cycle(counts, tidied(ratio, lattice.domain))
