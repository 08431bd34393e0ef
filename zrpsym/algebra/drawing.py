"""Rational points of a domain, the same ones on every run."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from hashlib import blake2s
from itertools import islice
from random import Random
from typing import Literal, NamedTuple

from flint import arb, fmpq

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import NoValue, Point, Value, precision, sign_of
from zrpsym.algebra.derivative import derivative, unrolled
from zrpsym.algebra.ratio import fraction
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.terms.domain import ALLOWED, ANY, NULL, Domain, Relation
from zrpsym.terms.expr import INFINITY, Applied, Derivative, Expr, Integral, Pi, Repeated, symbol
from zrpsym.terms.functions import Exp, Log, Sqrt
from zrpsym.terms.trees import bound_names, substitute, transform, walk

#: Readable values come in order, and later attempts draw from more of them.
_POOLS = {
    "readable": "1 2 3 1/2 -1 4 0 -2 5 1/3 3/2 -1/2 7 -3 1/4 10 2/3 1/10 -7/3 13/5 -10 37 1/100 -100 1000",
    "generic": "1 2 3 4 7 1/2 2/7 7/5 3/4 1/9 9/10 11/2 -1/3 -2 -3 -6/5",
    "spread": "1/20 1/11 1/7 2/7 1 9 20 -1/13 -1/5 -8",
}
Style = Literal["readable", "generic", "spread"]
POOLS = {style: tuple(map(fmpq, values.split())) for style, values in _POOLS.items()}
T = symbol("t")
#: Positive smooth functions, which stand in for an arbitrary one under a derivative or an integral.
_CURVES = [1 + T**2, 2 + T + T**2, 3 + T**4 + T, 2 + T**2 / (1 + T**2), 5 + 2 * T + 3 * T**2]
BITS, _TRIES = 128, 8


class Sample(NamedTuple):
    """Values for the free symbols, for those solved for, and for arbitrary functions."""

    values: dict[str, fmpq]
    solved: Mapping[Expr, Expr]
    curves: dict[str, Expr]
    table: Table

    def concrete(self, expr: Expr) -> Expr:
        """The expression in the free symbols alone, with its functions replaced by curves."""
        if self.solved:
            expr = substitute(expr, {unknown.value: value for unknown, value in self.solved.items()})
        if expr.has(Repeated):
            expr = transform(expr, partial(self._unrolled, bound_names(expr)))
        return transform(expr, self._on_curve) if self.curves or expr.has(Derivative) else expr

    def _unrolled(self, bound: frozenset[str], node: Expr) -> Expr:
        if not isinstance(node, Repeated):
            return node
        order = self.point().value(node.order) if node.order.symbols.isdisjoint(bound) else None
        return unrolled(node, fraction(order) if isinstance(order, fmpq) else None)

    def _on_curve(self, node: Expr) -> Expr:
        if isinstance(node, Derivative):
            body, variable, place = node.args
            with suppress(Stuck):
                return substitute(derivative(body, variable.value) + 0 * body, {variable.value: place})
        if not isinstance(node, Applied) or node.name not in self.curves:
            return node
        curve = self.curves[node.value[0]]
        for _ in range(node.value[1]):
            curve = derivative(curve, T.value)
        return substitute(curve, {T.value: node.args[0]})

    def point(self, kind: type[Point] = Point) -> Point:
        return kind(self.values, self.table)


class Table:
    """The values of arbitrary functions, drawn as they are asked for."""

    def __init__(self, seed: int, pool: Sequence[fmpq], positive: frozenset[str]) -> None:
        self.seed, self.pool, self.positive = seed, pool, positive
        self.entries: dict[tuple[str, tuple[fmpq, ...]], fmpq] = {}

    def __call__(self, name: str, arguments: tuple[fmpq, ...]) -> fmpq:
        if (name, arguments) not in self.entries:
            pool = [value for value in self.pool if value > 0] if name in self.positive else self.pool
            self.entries[name, arguments] = pool[dice(f"{name}{arguments}", self.seed) % len(pool)]
        return self.entries[name, arguments]


#: Says whether a term is zero at a point, where its ball leaves that open.
ZeroTest = Callable[[Expr, Sample, Domain], bool]


def drawn(
    exprs: list[Expr], domain: Domain, solved: Mapping[Expr, Expr], attempts: int, style: Style, is_zero: ZeroTest
) -> Iterator[Sample]:
    every = [*exprs, *(side for fact in domain.facts for side in (fact.lhs, fact.rhs))]
    names = frozenset[str]().union(*(e.symbols for e in every)) - {unknown.value for unknown in solved}
    smooth, tabulated = _smooth_functions(every), any(e.has(Applied) for e in every)
    groups = [domain] if solved else domain.groups()
    seen: set[object] = set()
    for attempt in range(attempts):
        if attempt > 8 and (deadline.is_spent() if style == "readable" else style == "spread" and not seen):
            return
        pool = _pool(attempt, style)
        curves = {name: Random(f"{attempt}{name}").choice(_CURVES) for name in smooth}
        sample = Sample({}, solved, curves, Table(attempt, pool, domain.positive_functions))
        for group in groups:
            plain = not solved and not (tabulated and any(fact.has(Applied) for fact in group.facts))
            found = _plain_point(group, attempt, style) if plain else _point(group, attempt, sample, is_zero)
            if found is None:
                break
            sample.values.update(found)
        else:
            for name in sorted(names - sample.values.keys()):
                sample.values[name] = pool[dice(name, attempt) % len(pool)]
            key = str((sample.values, curves)) if style == "readable" else attempt
            if tabulated or key not in seen:
                seen.add(key)
                yield sample


@lru_cache(maxsize=4096)
def dice(name: str, attempt: int) -> int:
    return int.from_bytes(blake2s(f"{attempt} {name}".encode(), digest_size=4).digest())


@lru_cache(maxsize=4096)
def _plain_point(group: Domain, attempt: int, style: Style) -> dict[str, fmpq] | None:
    """Most domains share most of their groups of facts, so each group is sampled once."""
    return _point(
        group, attempt, Sample({}, {}, {}, Table(attempt, _pool(attempt, style), frozenset())), lambda *_: False
    )


def _pool(attempt: int, style: Style) -> tuple[fmpq, ...]:
    return POOLS[style][: 3 + attempt // 2 if style == "readable" else None]


def _point(group: Domain, attempt: int, sample: Sample, is_zero: ZeroTest) -> dict[str, fmpq] | None:
    names = sorted(group.symbols - {unknown.value for unknown in sample.solved})
    random, integers = Random(dice(" ".join(names), attempt)), group.integers
    try:
        with precision(BITS):
            facts = [fact.map(sample.concrete) for fact in group.facts if not is_idle(fact)]
            for name in random.sample(names, len(names)) if attempt % 4 == 3 else names:
                sample.values[name] = _choose(name, name in integers, facts, sample, sample.table.pool, random)
            return sample.values if all(holds(fact, sample, group, is_zero) for fact in facts) else None
    except (NoValue, Stuck, Contradiction, deadline.OutOfTime):
        return None


def is_idle(fact: Relation) -> bool:
    """Whether the fact is one like x < infinity."""
    low, high = (fact.lhs, fact.rhs) if "<" in fact.op else (fact.rhs, fact.lhs)
    return fact.op in ("<", "<=", ">", ">=") and (low is -INFINITY) != (high is INFINITY) and low is not high


def _smooth_functions(exprs: list[Expr]) -> list[str]:
    """The functions of one argument for which a table of values will not do."""
    found: set[str] = set()
    for node in walk(*(expr for expr in exprs if expr.has(Applied))):
        irrational = isinstance(node, Applied) and (node.order or node.has(Exp, Log, Sqrt, Pi))
        if irrational or isinstance(node, (Derivative, Integral)):
            found.update(part.value[0] for part in walk(node) if isinstance(part, Applied) and len(part.args) == 1)
    return sorted(found)


def holds(fact: Relation, sample: Sample, domain: Domain, is_zero: ZeroTest) -> bool:
    point = sample.point()
    value = point.value(fact.lhs) - point.value(fact.rhs)
    if fact.op == "integer":
        return isinstance(value, fmpq) and value.q == 1
    if ALLOWED[fact.op] & NULL and sign_of(value) == ANY and sample.solved:
        return is_zero(fact.lhs - fact.rhs, sample, domain)
    return not sign_of(value) & ~ALLOWED[fact.op]


def _choose(
    name: str, whole: bool, facts: list[Relation], sample: Sample, pool: Sequence[fmpq], random: Random
) -> fmpq:
    """A value for one symbol that agrees with the facts which it completes."""
    known = {*sample.values, name}
    facts = [fact for fact in facts if fact.op != "integer" and name in (names := fact.symbols) and names <= known]
    light = [fact for fact in facts if fact.is_polynomial]
    heavy = [fact for fact in facts if fact not in light]

    def excess(fact: Relation, value: fmpq) -> Value:
        point = Point({**sample.values, name: value}, sample.table)
        return point.value(fact.lhs) - point.value(fact.rhs)

    def fitting(values: Iterable[fmpq], facts: list[Relation]) -> Iterator[fmpq]:
        for value in values:
            point = Point({**sample.values, name: value}, sample.table)
            if (value.q == 1 or not whole) and all(_may_hold(fact, point) for fact in facts):
                yield value

    def near_edges() -> Iterator[fmpq]:
        edges = []
        for fact in facts:  # where the fact would turn, were it linear
            try:
                at_one, at_two = excess(fact, fmpq(1)), excess(fact, fmpq(2))
            except NoValue:
                continue
            if at_one != at_two:
                edge = 1 + at_one / (at_one - at_two)
                if isinstance(edge, fmpq):
                    edges.append(edge)
                elif isinstance(edge, arb) and abs(edge) < 10**12:
                    edges.append(fmpq((edge * 1000).mid().fmpq().floor(), 1000))
        nearby = [edge + side * step for edge in edges for step in (fmpq(0), random.choice(pool)) for side in (1, -1)]
        nearby += [(a + b) / 2 for a in edges for b in edges if a < b]
        nearby += [fmpq(value.floor()) for value in nearby if whole]
        yield from _shuffled(nearby, random)

    for candidates in (_shuffled(pool, random), near_edges(), POOLS["readable"]):
        for value in fitting(islice(fitting(candidates, light), _TRIES), heavy):
            return value
    raise NoValue


def _may_hold(fact: Relation, point: Point) -> bool:
    try:
        return bool(sign_of(point.value(fact.lhs) - point.value(fact.rhs)) & ALLOWED[fact.op])
    except NoValue:
        return False


def _shuffled(values: Sequence[fmpq], random: Random) -> Iterator[fmpq]:
    rest = list(values)
    while rest:
        yield rest.pop(int(random.random() * len(rest)))
