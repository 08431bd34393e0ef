"""Equations between the names of a process that follow from the recursions of its modes.

Written out in roots and hyperbolic functions, these are large. With the modes as unknown numbers they are rational.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.process.algebra import differentiated, tidied, vanishes
from zrpsym.process.exact import factors, holds, normal, sign
from zrpsym.process.hops import Process
from zrpsym.process.modes import Helper, Lucas, closed
from zrpsym.prove.evidence import Argument, Discrepancy, Evidence, Inconclusive, Region
from zrpsym.search.points import Search, refute
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import (
    PI,
    ZERO,
    Add,
    Binder,
    Derivative,
    Div,
    Expr,
    Mul,
    Neg,
    Number,
    Sum,
    Symbol,
    When,
    mul,
    symbol,
)
from zrpsym.terms.functions import Acos, Acosh, Cos, Cosh, Exp, Log, exp, log
from zrpsym.terms.trees import bound_names, substitute, transform, walk
from zrpsym.verdict.gate import Route
from zrpsym.zrp.process_quantities import sequences, with_helpers

_ANGLE = symbol("#angle")


def by_recursions(process: Process, statement: Relation, domain: Domain, search: bool = False) -> Evidence:
    """A proof wherever no divisor is zero. Those that are not plainly of one sign are listed."""

    def taken(node: Expr) -> Expr:
        if isinstance(node, Derivative) and isinstance(node.point, Symbol) and not node.body.has(Binder):
            body = with_helpers(process, substitute(node.body, {node.variable.value: node.point}))
            if body.has(Helper) and node.point.value not in node.body.symbols - node.variable.symbols:
                with suppress(Stuck):
                    return differentiated(body, node.point.value) + 0 * body
        return node

    gap = transform(with_helpers(process, transform(statement.lhs - statement.rhs, taken)), _without_logarithms)
    if statement.op != "=" or not gap.has(Helper) or gap.has(Binder):
        return Inconclusive()
    if point := refute(statement, domain, attempts=12):
        return Discrepancy(point) if search else Inconclusive()
    wider = Domain(tuple(f for f in domain.facts if f.is_polynomial and f.lhs.size < 20), domain.positive_functions)
    if not vanishes(gap, wider):
        return Inconclusive()
    below = (tidied(node.denominator, process.plain_domain) for node in walk(gap) if isinstance(node, Div))
    divisors = (part for divisor in below for part, power in factors(divisor) if power > 0)
    doubtful = (part for part in dict.fromkeys(divisors) if not _is_nonzero(part, wider))
    conditions = tuple(relation(closed(part), "!=") for part in doubtful)
    logarithms = (node for node in walk(statement.lhs, statement.rhs) if isinstance(node, Log))
    conditions += tuple(relation(node.args[0], ">") for node in logarithms if not sign(node.args[0], wider) > 0)
    statement = relation(closed(gap), "=") if statement.has(Binder) else statement
    return Argument((Region(Search(statement, domain)),), (), "the recursions of the modes", conditions)


def _without_logarithms(node: Expr) -> Expr:
    """e^(a - log b) as e^a/b, which needs no proof that b is positive."""

    def power(exponent: Expr) -> Expr:
        if isinstance(exponent, Log):
            return exponent.args[0]
        if isinstance(exponent, Add | Neg) and exponent.has(Log):
            return mul(map(power, exponent.args)) if isinstance(exponent, Add) else 1 / power(exponent.operand)
        if isinstance(exponent, Mul) and len(exponent.args) == 2 and exponent.has(Log):
            times, rest = exponent.args
            return power(rest) ** times if isinstance(times, Number) and times.value.denominator == 1 else exp(exponent)
        return exp(exponent)

    return power(node.args[0]) if isinstance(node, Exp) and node.has(Helper) else node


def in_angles(process: Process, statement: Relation, domain: Domain) -> Iterator[Route]:
    """The statement with the angle of the characteristic roots in place of a parameter, on a domain no smaller."""
    gap, algebra = statement.lhs - statement.rhs, process.plain_domain
    if not bound_names(gap).isdisjoint(process.inputs) or not gap.has(Acos, Acosh):
        return
    for lucas in sequences(process):
        if lucas.polar and lucas.is_real and gap.has(Sum):
            yield from _in_decay_rate(statement, domain, lucas.polar[1], algebra)
        elif lucas.polar and not lucas.is_real and not gap.has(Binder):
            fields = sorted(lucas.polar[1].symbols.intersection(process.fields))
            yield from _in_phase(statement, domain, lucas.polar[1], fields[0], algebra) if fields else ()


def _in_decay_rate(statement: Relation, domain: Domain, cosine: Expr, algebra: Domain) -> Iterator[Route]:
    """For real roots, whose hyperbolic cosine is linear in some rate."""
    slopes = ((name, normal(derivative(cosine, name), algebra)) for name in sorted(cosine.symbols))
    for name, slope in [pair for pair in slopes if pair[0] not in pair[1].symbols and sign(pair[1], algebra)][:1]:
        rate = (Cosh(_ANGLE) - substitute(cosine, {name: ZERO})) / slope
        yield _replaced(statement, domain, Acosh(cosine), name, rate, [], algebra)


def _in_phase(statement: Relation, domain: Domain, cosine: Expr, field: str, algebra: Domain) -> Iterator[Route]:
    """For complex roots. Their cosine is a positive multiple of e^(rate * field), so their angle is below pi/2."""

    def rule(node: Expr) -> Expr:
        is_branch = isinstance(node, When) and node.test in (cosine - 1, 1 - cosine)
        return node.args[1 if node.args[0] is 1 - cosine else 2] if is_branch else node

    rate = normal(derivative(cosine, field) / cosine, algebra)
    small = Domain(tuple(fact for fact in domain.facts if not fact.has(Cos, When)))
    if rate is not ZERO and not rate.symbols and holds(relation(cosine, "<", 1), small):
        tilt = log(Cos(_ANGLE) / substitute(cosine, {field: ZERO})) / rate
        facts = [relation(_ANGLE, "<", PI / 2), relation(Cos(_ANGLE), ">")]
        complex_ = statement.map(lambda side: transform(side, rule))
        yield _replaced(complex_, domain, Acos(cosine), field, tilt, facts, algebra)


def _replaced(
    statement: Relation, domain: Domain, angle: Expr, name: str, value: Expr, facts: list[Relation], algebra: Domain
) -> Route:
    def rule(node: Expr) -> Expr:
        return _ANGLE if type(node) is type(angle) and vanishes(node.args[0] - angle.args[0], algebra) else node

    kept = (fact for fact in domain.facts if name not in fact.symbols)
    return Route(
        statement.map(lambda side: transform(side, rule)).substitute({name: value}),
        replace(domain, facts=(*kept, relation(_ANGLE, ">"), *facts)),
        refutes=False,
        back=lambda divisor: substitute(divisor, {_ANGLE.value: angle}),
    )


def _is_nonzero(part: Expr, domain: Domain) -> bool:
    if isinstance(part, Helper):  # with real roots of one sign, U_n is 0 at n = 0 only
        lucas = part.value[2]
        return isinstance(lucas, Lucas) and bool(lucas.polar and lucas.is_real and sign(part.args[0], domain))
    return not part.has(Helper, When) and bool(sign(part, domain))
