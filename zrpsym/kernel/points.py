"""The search for points of a domain: one where a statement is defined, or one where it fails."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from random import Random
from typing import NamedTuple

from flint import acb, arb, fmpq

from zrpsym.kernel.balls import NoValue, Point, Principal, Value, precision, sign_of
from zrpsym.kernel.derivative import derivative
from zrpsym.kernel.domain import ALLOWED, ANY, Counterexample, Domain, Relation
from zrpsym.kernel.expr import Expr, apply, number, substitute, symbol, transform, walk
from zrpsym.kernel.ratio import fraction
from zrpsym.kernel.signals import Stuck

#: Values in order of readability. Later attempts draw from more of them.
_VALUES = [
    fmpq(*map(int, text.split("/")))
    for text in "1 2 3 1/2 -1 4 0 -2 5 1/3 3/2 -1/2 7 -3 1/4 10 2/3 1/10 -7/3 13/5 -10 37 1/100 -100 1000".split()
]
_T = symbol("t")
#: Positive smooth functions, which stand in for an arbitrary one under a derivative or an integral.
_CURVES = [1 + _T**2, 2 + _T + _T**2, 3 + _T**4 + _T, 2 + _T**2 / (1 + _T**2), 5 + 2 * _T + 3 * _T**2]
_BITS = 128


class Sample(NamedTuple):
    """Values for the free symbols, for those solved for, and for arbitrary functions."""

    values: dict[str, fmpq]
    solved: Mapping[Expr, Expr]
    curves: dict[str, Expr]
    table: Table

    def concrete(self, expr: Expr) -> Expr:
        """The expression in the free symbols alone, with its functions replaced by curves."""
        for unknown, value in self.solved.items():
            expr = substitute(expr, {unknown.value: value})
        return transform(expr, self._on_curve) if self.curves or "diff" in expr.ops else expr

    def _on_curve(self, node: Expr) -> Expr:
        if node.op == "diff":
            body, variable, place = node.args
            return substitute(derivative(body, variable.value) + 0 * body, {variable.value: place})
        if node.op != "apply" or node.value[0] not in self.curves:
            return node
        curve = self.curves[node.value[0]]
        for _ in range(node.value[1]):
            curve = derivative(curve, _T.value)
        return substitute(curve, {_T.value: node.args[0]})

    def point(self, kind: type[Point] = Point) -> Point:
        return kind(self.values, self.table)


class Table:
    """The values of arbitrary functions, drawn as they are asked for."""

    def __init__(self, random: Random, pool: list[fmpq], positive: frozenset[str]) -> None:
        self.random, self.pool, self.positive = random, pool, positive
        self.entries: dict[tuple[str, tuple[fmpq, ...]], fmpq] = {}

    def __call__(self, name: str, arguments: tuple[fmpq, ...]) -> fmpq:
        if (name, arguments) not in self.entries:
            pool = [value for value in self.pool if value > 0 or name not in self.positive]
            self.entries[name, arguments] = self.random.choice(pool)
        return self.entries[name, arguments]


def samples(exprs: list[Expr], domain: Domain, solved: Mapping[Expr, Expr], attempts: int) -> Iterator[Sample]:
    """Points that are proved to lie in the domain, the same ones on every run."""
    random, integers = Random(0), domain.integers
    every = [*exprs, *(side for fact in domain.facts for side in (fact.lhs, fact.rhs))]
    names = sorted(frozenset[str]().union(*(e.symbols for e in every)) - {unknown.value for unknown in solved})
    smooth = _smooth_functions(every)
    seen = set()
    for attempt in range(attempts):
        pool = _VALUES[: 3 + attempt // 2]
        curves = dict(zip(smooth, random.choices(_CURVES, k=len(smooth)), strict=True))
        sample = Sample({}, solved, curves, Table(random, pool, domain.positive_functions))
        try:
            with precision(_BITS):
                facts = [fact.map(sample.concrete) for fact in domain.facts]
                for name in random.sample(names, len(names)) if attempt % 4 == 3 else names:
                    sample.values[name] = _choose(name, name in integers, facts, sample, pool, random)
                inside = all(_holds(fact, sample, domain) for fact in facts)
        except (NoValue, Stuck):
            continue
        key = str((sorted(sample.values.items()), curves))
        if inside and (key not in seen or any("apply" in e.ops for e in every)):
            seen.add(key)
            yield sample


def _smooth_functions(exprs: list[Expr]) -> list[str]:
    """The functions of one argument for which a table of values will not do."""
    found: set[str] = set()
    for node in walk(*(expr for expr in exprs if "apply" in expr.ops)):
        irrational = node.op == "apply" and (node.value[1] or not node.ops.isdisjoint(["exp", "log", "sqrt", "pi"]))
        if irrational or node.op in ("diff", "integral"):
            found.update(part.value[0] for part in walk(node) if part.op == "apply" and len(part.args) == 1)
    return sorted(found)


def _holds(fact: Relation, sample: Sample, domain: Domain) -> bool:
    point = sample.point()
    value = point.value(fact.lhs) - point.value(fact.rhs)
    if fact.op == "integer":
        return isinstance(value, fmpq) and value.q == 1
    if fact.op == "=" and sign_of(value) == ANY and sample.solved:
        return _solved_exactly(fact, domain, sample.solved)
    return not sign_of(value) & ~ALLOWED[fact.op]


def _solved_exactly(fact: Relation, domain: Domain, solved: Mapping[Expr, Expr]) -> bool:
    """Balls cannot confirm an equality between irrationals, but algebra can."""
    from zrpsym.kernel.field import in_field
    from zrpsym.kernel.generators import Layout

    others = Domain(tuple(f for f in domain.facts if f.op != "="), domain.positive_functions)
    return in_field(others, Layout(solved=dict(solved)), lambda field: field.convert(fact.lhs - fact.rhs).is_zero())


def _choose(name: str, whole: bool, facts: list[Relation], sample: Sample, pool: list[fmpq], random: Random) -> fmpq:
    """A value for one symbol that agrees with the facts which it completes."""
    known = {*sample.values, name}
    facts = [fact for fact in facts if fact.op != "integer" and name in fact.symbols and fact.symbols <= known]

    def excess(fact: Relation, value: fmpq) -> Value:
        point = Point({**sample.values, name: value}, sample.table)
        return point.value(fact.lhs) - point.value(fact.rhs)

    def fits(value: fmpq) -> bool:
        try:
            signs = ((sign_of(excess(fact, value)), fact.op) for fact in facts)
            return (value.q == 1 or not whole) and all(sign & ALLOWED[op] for sign, op in signs)
        except NoValue:
            return False

    def near_edges() -> Iterator[fmpq]:
        edges = []
        for fact in facts:  # where the fact would turn, were it linear
            at_one, at_two = excess(fact, fmpq(1)), excess(fact, fmpq(2))
            if at_one != at_two:
                edge = 1 + at_one / (at_one - at_two)
                edges.append(edge if isinstance(edge, fmpq) else fmpq((edge * 1000).mid().floor().unique_fmpz(), 1000))
        nearby = [edge + side * step for edge in edges for step in (fmpq(0), random.choice(pool)) for side in (1, -1)]
        nearby += [(a + b) / 2 for a in edges for b in edges if a < b]
        nearby += [fmpq(value.floor()) for value in nearby if whole]
        yield from random.sample(nearby, len(nearby))

    for candidates in (random.sample(pool, len(pool)), near_edges(), _VALUES):
        for value in candidates:
            if fits(value):
                return value
    raise NoValue


def witness(statement: Relation, conditions: list[Expr], domain: Domain, solved: Mapping[Expr, Expr]) -> Sample | None:
    """A point of the domain where both sides have values and every condition is non-zero."""
    for sample in samples([statement.lhs, statement.rhs, *conditions], domain, solved, 200):
        for bits in (_BITS, 4096):
            with precision(bits):
                try:
                    point = sample.point()
                    for expr in (statement.lhs, statement.rhs, *(1 / condition for condition in conditions)):
                        point.value(sample.concrete(expr))
                except (NoValue, Stuck):
                    continue
                return sample
    return None


def counterexample(
    statement: Relation,
    conditions: list[Expr],
    domain: Domain,
    solved: Mapping[Expr, Expr],
    attempts: int = 120,
    kind: type[Point] = Point,
) -> Counterexample | None:
    """A point of the domain, with every condition non-zero, where balls show that the statement is false."""
    found = []
    for sample in samples([statement.lhs, statement.rhs, *conditions], domain, solved, attempts):
        found.append(sample)
        if failure := failure_at(statement, conditions, sample, _BITS, kind):
            return failure
    closer = ((sample, bits) for bits, count in ((1024, 12), (40_000, 2)) for sample in found[:count])
    if "integral" in statement.lhs.ops | statement.rhs.ops:
        return None
    return next(filter(None, (failure_at(statement, conditions, s, bits, kind) for s, bits in closer)), None)


def failure_at(
    statement: Relation, conditions: list[Expr], sample: Sample, bits: int = _BITS, kind: type[Point] = Point
) -> Counterexample | None:
    with precision(bits):
        try:
            point = sample.point(kind)
            for condition in conditions:
                point.value(1 / sample.concrete(condition))
            lhs, rhs = (_side(point, sample.concrete(side)) for side in (statement.lhs, statement.rhs))
        except (NoValue, Stuck):
            return None
        if not _fails(lhs, statement.op, rhs) or (kind is Principal and not _has_real_side(statement, sample)):
            return None
        return Counterexample(_coordinates(sample), *_decimals(lhs, rhs))


def _has_real_side(statement: Relation, sample: Sample) -> bool:
    for side in (statement.lhs, statement.rhs):
        try:
            sample.point().value(sample.concrete(side))
        except NoValue:
            continue
        return True
    return False


def _side(point: Point, side: Expr) -> Value | None:
    """The value of a side; None for a limit that is infinite."""
    if side.op == "diverges":
        point.value(1 / side.args[0])
        return None
    return point.value(side)


def _fails(lhs: Value | None, op: str, rhs: Value | None) -> bool:
    if lhs is None or rhs is None:
        return op == "=" and lhs is not rhs
    gap = lhs - rhs
    return op == "=" and not gap.contains(0) if isinstance(gap, acb) else not sign_of(gap) & ALLOWED[op]


def _coordinates(sample: Sample) -> tuple[tuple[Expr, Expr], ...]:
    exact = {name: number(fraction(value)) for name, value in sample.values.items()}
    pairs = [(symbol(name), exact[name]) for name in sorted(exact)]
    for unknown in sample.solved:
        value = sample.point().value(sample.concrete(unknown))
        formula = substitute(sample.concrete(unknown), exact)
        pairs.append((unknown, number(fraction(value)) if isinstance(value, fmpq) else formula))
    pairs += [(apply(name, _T), curve) for name, curve in sample.curves.items()]
    for (name, arguments), value in sorted(sample.table.entries.items()):
        pairs.append((apply(name, *(number(fraction(a)) for a in arguments)), number(fraction(value))))
    return tuple(pairs)


def _decimals(lhs: Value | None, rhs: Value | None) -> tuple[str, str]:
    """Both values, with enough digits to tell them apart."""
    for digits in (8, 16, 40, 100, 400):
        texts = _decimal(lhs, digits), _decimal(rhs, digits)
        if texts[0] != texts[1]:
            return texts
    if lhs is None or rhs is None or lhs == rhs:
        return _decimal(lhs, 8), _decimal(rhs, 8)
    return f"{_decimal(rhs, 8)} + ({_decimal(lhs - rhs, 8)})", _decimal(rhs, 8)


def _decimal(value: Value | None, digits: int) -> str:
    if value is None:
        return "infinite"
    if isinstance(value, acb):
        imaginary = "" if value.imag.contains(0) else f" + {_decimal(value.imag, digits)} i".replace("+ -", "- ")
        return _decimal(value.real, digits) + imaginary
    if isinstance(value, fmpq) and value.q == 1 and value.height_bits() < 200:
        return str(value)
    ball = arb(value)
    if ball.contains(0):
        return "0"
    mantissa, e, exponent = ball.str(digits, radius=False).partition("e")
    return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent
