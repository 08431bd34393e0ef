"""Guesses at partial sums. Nothing here is trusted."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache, partial
from itertools import product

from zrpsym.algebra.ratio import Ratio
from zrpsym.search import breakpoints, known_series
from zrpsym.search.certificates import Telescope, Use
from zrpsym.search.gosper import Shifts, Summand, summands
from zrpsym.search.known_series import Known
from zrpsym.search.telescoping import telescoped
from zrpsym.search.workspace import Workspace, guess, real_parts
from zrpsym.terms.domain import Domain, Relation, relation, settled
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Expr, Sum, add, symbol
from zrpsym.terms.functions import BesselI, BesselJ, Binomial, Floor, Pochhammer, Zeta
from zrpsym.terms.trees import substitute, walk

#: How many terms at an end may be set apart.
FEW = 3
_HIGHEST_POLE = 3
#: Shifts of these make large forms, and seldom cancel.
_UNSHIFTED = (Binomial, BesselI, BesselJ, Zeta)


def may_vanish(node: Sum, domain: Domain) -> bool:
    """Whether the terms seem to be zero, but for a few at the ends."""
    term, k, lower, upper = node.args
    inner = [relation(k, ">=", lower + FEW), *([relation(k, "<=", upper - FEW)] * (upper is not INFINITY))]
    return bool(guess(domain.given(*inner), k, lambda space: space.value(term).is_zero()))


def kinks(node: Sum, domain: Domain) -> Iterator[Expr]:
    """Integers at or just below which the term changes from one piece to another."""

    def place(test: Expr, space: Workspace) -> Expr | None:
        line = space.polynomial(space.value(test))
        if len(line) != 2 or settled(space.field.sign(test)):
            return None
        return space.tidy(Floor(space.write(-line[0] * line[1].inverse())))

    tests = breakpoints.kinks(node.body, node.variable)
    return filter(None, (guess(domain, node.variable, partial(place, test)) for test in tests))


def telescopes(node: Sum, domain: Domain, claimed: Expr | None) -> Iterator[Telescope]:
    """Cheap guesses first. `claimed` is what the formula itself says, which makes the proof one by induction."""
    term, k, lower, upper = node.args
    if after := telescoped(term, k, domain):
        yield Telescope(after)
    for name in sorted(upper.symbols - term.symbols - lower.symbols) if claimed else ():
        assert claimed
        totals = (substitute(claimed, {name: end}) for end in _solved(upper, symbol(name), k))
        yield from (Telescope(total, total - term) for total in totals)
    parts = [(unit, _telescope(part, k, upper is INFINITY, domain)) for unit, part in real_parts(term, k, domain)]
    if all(found for _, found in parts):
        total = _total([_scaled(found, unit) for unit, found in parts if found], k)
        yield from (total, total._replace(skipped=total.skipped + 1))[: 1 + (upper is INFINITY)]


def _solved(upper: Expr, n: Expr, k: Expr) -> list[Expr]:
    """The n at which the upper end is k."""

    def work(space: Workspace) -> list[Expr]:
        line = space.polynomial(space.value(upper))
        return [(k - space.write(line[0])) / space.write(line[1])] if len(line) == 2 else []

    return [k] if upper is n else guess(Domain(), n, work) or []


def natural_ends(node: Sum, domain: Domain) -> Iterator[Expr]:
    """Places after which a binomial coefficient or a rising product is zero, if the upper end is of less use."""
    if node.upper is INFINITY or not Relation(node.upper, "=").is_polynomial:
        for part in walk(node.body):
            if isinstance(part, (Binomial, Pochhammer)) and node.variable.value in part.symbols - part.args[0].symbols:
                top = part.args[0] if isinstance(part, Binomial) else -part.args[0]
                yield from [top] * (top.symbols <= domain.integers and Relation(top, "=").is_polynomial)


def _scaled(telescope: Telescope, factor: Expr) -> Telescope:
    after, before, known, skipped = telescope
    uses = tuple(use._replace(weight=factor * use.weight) for use in known)
    return Telescope(factor * after, before and factor * before, uses, skipped)


def _total(parts: list[Telescope], k: Expr) -> Telescope:
    earlier = (part.before or substitute(part.after, {k.value: k - 1}) for part in parts)
    before = add(earlier) if any(part.before for part in parts) else None
    known, skipped = sum((part.known for part in parts), ()), max((part.skipped for part in parts), default=0)
    return Telescope(add(part.after for part in parts), before, known, skipped)


@lru_cache(maxsize=256)
def _telescope(term: Expr, k: Expr, is_infinite: bool, domain: Domain) -> Telescope | None:
    """Similar terms with a rational quotient of neighbours go by Gosper's algorithm, and all others by their shifts."""
    sorted_out = guess(domain, k, lambda space: _similar(space, term))
    if sorted_out is None:
        return None
    groups, rest = sorted_out
    if groups and rest and (found := _by_shifts(groups + rest, k, is_infinite, domain, shifts=False)):
        return found
    parts = [guess(domain, k, partial(_by_gosper, group, is_infinite)) for group in groups]
    if rest:
        whole = [*rest, *(group for group, part in zip(groups, parts, strict=True) if not part)]
        parts = [*filter(None, parts), _by_shifts(whole, k, is_infinite, domain)]
    return _total([part for part in parts if part], k) if all(parts) else None


def _similar(space: Workspace, term: Expr) -> tuple[list[Summand], list[Summand]]:
    shifts, groups, rest = Shifts(space), dict[Expr, Ratio](), []
    for part in summands(space, term):
        if space.value(part.kernel).is_zero():
            continue
        if shifts.step(part.kernel) is None:
            rest.append(part)
            continue
        multiples = ((kernel, shifts.quotient(part.kernel, kernel)) for kernel in groups)
        kernel, multiple = next(((kernel, m) for kernel, m in multiples if m), (part.kernel, space.ring.one))
        groups[kernel] = groups.get(kernel, space.ring.zero) + multiple * space.value(part.rational)
    return [Summand(space.write(value), kernel) for kernel, value in groups.items() if not value.is_zero()], rest


def _by_gosper(term: Summand, is_infinite: bool, space: Workspace) -> Telescope | None:
    shifts, target = Shifts(space), space.value(term.rational)
    step = shifts.step(term.kernel)
    assert step
    found, usable = shifts.certificate(step, target, []), list[tuple[Known, Ratio]]()
    if not found:
        shape = shifts.shape(step * shifts.moved(target, 1) * target.inverse())
        offered = known_series.by_shape(shifts, shape, is_infinite)
        usable = [(known, m) for known in offered if (m := shifts.quotient(known.term, term.kernel))]
        found = shifts.certificate(step, target, [multiple for _, multiple in usable])
    if not found:
        return None
    poles = (shifts.offset(f).rational() for end in found[1:] for f in shifts.listed(end.den) if space.degree(f) == 1)
    skipped = max([0, *(1 - int(a) for a in poles if a is not None and a % 1 == 0)]) * is_infinite
    before, after = (ZERO if end.is_zero() else space.write(end) * term.kernel for end in found[1:])
    rest = _of_known(space, found.weights, [known for known, _ in usable])
    return _total([Telescope(after, before if term.kernel is not ONE else None, (), skipped), rest], space.x)


def _of_known(space: Workspace, weights: list[Ratio], known: list[Known]) -> Telescope:
    used = [(space.write(w), each.source) for w, each in zip(weights, known, strict=True) if not w.is_zero()]
    uses = tuple(source._replace(weight=weight) for weight, source in used if isinstance(source, Use))
    return Telescope(add(weight * source for weight, source in used if isinstance(source, Expr)), None, uses)


def _by_shifts(
    parts: list[Summand], k: Expr, is_infinite: bool, domain: Domain, shifts: bool = True
) -> Telescope | None:
    term = add(rational * kernel for rational, kernel in parts)

    def solve(offered: list[Known], space: Workspace) -> Telescope | None:
        weights = space.combination(space.value(term), [space.value(known.term) for known in offered])
        return None if weights is None else _of_known(space, weights, offered)

    known = guess(domain, k, lambda space: known_series.by_parts(space, term, is_infinite)) or []
    if (found := guess(domain, k, partial(solve, known))) or not shifts or term.has(*_UNSHIFTED):
        return found
    trials = guess(domain, k, partial(_trials, parts)) or []
    differences = [Known(trial - substitute(trial, {k.value: k - 1}), trial) for trial in trials]
    return guess(domain, k, partial(solve, known + differences))


def _trials(parts: list[Summand], space: Workspace) -> list[Expr]:
    """Later terms, and their kernels times powers of k."""
    k, values = space.x, [space.value(rational * kernel) for rational, kernel in parts]
    generators = (space.ring.generators[slot] for slot in space.slots(*values))
    roots = (g for g in generators if g.root > 1 and g.kind in ("root", "symbol"))
    found = [k, *(g.meaning ** Fraction(sign, g.root) for g in roots for sign in (1, -1))]
    for n, (rational, kernel) in product((1, 2, 3, 0), parts):
        value = space.value(rational)
        if space.degree(value.den) <= _HIGHEST_POLE:
            found.append(substitute(rational * kernel, {k.value: k + n}))
        powers = range(space.degree(value.num) - space.degree(value.den) + 2)
        found += [k**power * substitute(kernel, {k.value: k + n}) for power in powers]
    return list(dict.fromkeys(found))
