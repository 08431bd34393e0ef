"""Judges the kernel's answers with Arb's balls, through none of the kernel's own evaluation."""

import operator
from fractions import Fraction
from functools import reduce

from flint import arb, ctx, fmpq

from zrpsym.terms.expr import Neg, Number, Pi, Pow, Symbol
from zrpsym.terms.functions import Abs

NAN = arb("nan")
PLAIN = [Fraction(n, d) for n in range(-7, 8) for d in (1, 2, 3)]
EXTREME = [sign * Fraction(10) ** power for sign in (1, -1) for power in (-30, -6, -2, 2, 4)]
_FOLDS = {"add": operator.add, "mul": operator.mul, "div": operator.truediv}


def _power(base, exponent):
    if isinstance(exponent, fmpq) and exponent.q == 1 and abs(exponent) < 50:
        return base ** int(exponent.p) if arb(base).is_finite() else NAN
    if isinstance(exponent, fmpq) and exponent.q == 1:
        return arb(base) ** exponent.p
    return fmpq(0) if base == 0 and exponent > 0 else arb(base) ** arb(exponent) if base > 0 else NAN


def value(expr, point):
    """A rational while the arithmetic is rational, and then a ball, which is not finite where there is no value."""
    if isinstance(expr, (Number, Symbol)):
        number = expr.value if isinstance(expr, Number) else point[expr.value]
        return number if isinstance(number, arb) else fmpq(number.numerator, number.denominator)
    if isinstance(expr, Pi):
        return arb.pi()
    parts = [value(arg, point) for arg in expr.args]
    if not all(arb(part).is_finite() for part in parts):
        return NAN
    try:
        if expr.label in _FOLDS:
            return reduce(_FOLDS[expr.label], parts)
        if isinstance(expr, Pow):
            return _power(*parts)
    except ZeroDivisionError:
        return NAN
    if isinstance(expr, (Neg, Abs)):
        return getattr(operator, expr.label)(parts[0])
    return getattr(arb(parts[0]), expr.label)()


def truth(statement, point):
    """True or False where balls show it, and None where they do not or a side has no value."""
    with ctx.workprec(600):
        lhs = value(statement.lhs, point)
        if statement.op == "integer":
            return isinstance(lhs, fmpq) and lhs.q == 1
        gap = lhs - value(statement.rhs, point)
        sign = ">" if gap > 0 else "<" if gap < 0 else "=" if gap == 0 else None
    return None if sign is None else sign != "=" if statement.op == "!=" else sign in statement.op


def points_of(domain, names, random, count=60):
    """Points that are shown to lie in the domain: negative, zero, tiny and huge values among them."""
    for n in range(count):
        point = {name: random.choice(EXTREME if n % 3 == 0 and random.random() < 0.6 else PLAIN) for name in names}
        if all(truth(fact, point) for fact in domain.facts):
            yield point


def confirm(statement, domain, decision, random):
    """Fail if a proof is contradicted at a random point, or a counterexample is none."""
    names = sorted(statement.symbols | domain.symbols)
    if decision.verdict == "proved":
        for point in points_of(domain, names, random):
            if all(truth(condition, point) for condition in decision.conditions):
                assert truth(statement, point) is not False, (statement, domain, point)
    if decision.verdict == "refuted":
        point = {name.value: number for name, number in decision.counterexample.point}
        if all(isinstance(number, Number) for number in point.values()):
            point = {name: number.value for name, number in point.items()}
            assert all(truth(fact, point) is not False for fact in domain.facts), (statement, domain, point)
            assert truth(statement, point) is not True, (statement, domain, point)
