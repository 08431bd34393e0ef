"""The search for a point of a domain where a statement is defined, or one where it fails."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from flint import acb, arb, fmpq

from zrpsym.kernel import budget
from zrpsym.kernel.balls import NoValue, Point, Principal, Value, precision, sign_of
from zrpsym.kernel.domain import ALLOWED, Counterexample, Domain, Relation
from zrpsym.kernel.expr import INFINITY, Expr, apply, number, substitute, symbol
from zrpsym.kernel.ratio import fraction
from zrpsym.kernel.sampling import BITS, Sample, T, samples
from zrpsym.kernel.signals import Stuck


class Witness(NamedTuple):
    sample: Sample
    fails: bool


def witness(statement: Relation, conditions: list[Expr], domain: Domain, solved: Mapping[Expr, Expr]) -> Witness | None:
    """A point of the domain where both sides have values and every condition is non-zero."""
    for n, sample in enumerate(samples([statement.lhs, statement.rhs, *conditions], domain, solved, 200)):
        for bits in (BITS, 4096)[: 2 if n < 8 else 1]:
            with precision(bits):
                if sides := _sides(statement, conditions, sample, Point):
                    return Witness(sample, _fails(sides[0], statement.op, sides[1]))
    return None


def refute(statement: Relation, domain: Domain, attempts: int) -> Counterexample | None:
    """Look for a counterexample at a few points, without trying for a proof."""
    found = samples([statement.lhs, statement.rhs], domain, {}, attempts)
    return next(filter(None, (failure_at(statement, [], sample) for sample in found)), None)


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
        if failure := failure_at(statement, conditions, sample, BITS, kind):
            return failure
    closer = ((sample, bits) for bits, count in ((1024, 12), (40_000, 2)) for sample in found[:count])
    if "integral" in statement.lhs.ops | statement.rhs.ops:
        return None
    return next(
        filter(None, (failure_at(statement, conditions, s, bits, kind) for s, bits in closer if not budget.is_spent())),
        None,
    )


def failure_at(
    statement: Relation, conditions: list[Expr], sample: Sample, bits: int = BITS, kind: type[Point] = Point
) -> Counterexample | None:
    with precision(bits):
        sides = _sides(statement, conditions, sample, kind)
        if not sides or not _fails(sides[0], statement.op, sides[1]):
            return None
        if kind is Principal and not _has_real_side(statement, sample):
            return None
        return Counterexample(_coordinates(sample), *_decimals(*sides))


def _sides(statement: Relation, conditions: list[Expr], sample: Sample, kind: type[Point]) -> list[Value | None]:
    """The values of both sides; nothing unless they exist and every condition is non-zero."""
    point = sample.point(kind)
    try:
        for condition in conditions:
            point.value(1 / sample.concrete(condition))
        return [_side(point, sample.concrete(side)) for side in (statement.lhs, statement.rhs)]
    except (NoValue, Stuck):
        return []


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
    if side.op == "diverges" or side in (INFINITY, -INFINITY):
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
    pairs += [(apply(name, T), curve) for name, curve in sample.curves.items()]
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
