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
from zrpsym.prove.evidence import Argument, Evidence, Inconclusive, Region
from zrpsym.search.points import Search, refute
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import PI, ZERO, Binder, Derivative, Div, Expr, Symbol, When, symbol
from zrpsym.terms.functions import Acos, Cos, log
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.verdict.gate import Route
from zrpsym.zrp.process_quantities import with_helpers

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

    gap = with_helpers(process, transform(statement.lhs - statement.rhs, taken))
    if statement.op != "=" or not gap.has(Helper) or gap.has(Binder) or refute(statement, domain, attempts=4):
        return Inconclusive()
    wider = Domain(tuple(f for f in domain.facts if f.is_polynomial and f.lhs.size < 20), domain.positive_functions)
    if not vanishes(gap, wider):
        return Inconclusive()
    below = (tidied(node.denominator, process.plain_domain) for node in walk(gap) if isinstance(node, Div))
    divisors = (part for divisor in below for part, power in factors(divisor) if power > 0)
    doubtful = (part for part in dict.fromkeys(divisors) if not _is_nonzero(part, wider))
    conditions = tuple(relation(closed(part), "!=") for part in doubtful)
    statement = relation(closed(gap), "=") if statement.has(Binder) else statement
    return Argument((Region(Search(statement, domain)),), (), "the recursions of the modes", conditions)


def in_angles(process: Process, statement: Relation, domain: Domain) -> Iterator[Route]:
    """Where the roots are complex, the statement with their angle in place of a counting field.

    The cosine of the angle is a positive multiple of e^(rate * field), so each field has one angle below pi/2.
    """
    gap = statement.lhs - statement.rhs
    helpers = (node.value[2] for node in walk(with_helpers(process, gap)) if isinstance(node, Helper))
    for lucas in dict.fromkeys(helpers):
        if not (isinstance(lucas, Lucas) and lucas.polar) or lucas.is_real or gap.has(Binder):
            continue
        cosine, algebra = lucas.polar[1], process.plain_domain
        for field in sorted(cosine.symbols.intersection(process.fields))[:1]:
            rate = normal(derivative(cosine, field) / cosine, algebra)
            small = Domain(tuple(fact for fact in domain.facts if not fact.has(Cos)))
            if rate is not ZERO and not rate.symbols and holds(relation(cosine, "<", 1), small):
                yield _in_angle(statement, domain, cosine, field, rate, algebra)


def _in_angle(statement: Relation, domain: Domain, cosine: Expr, field: str, rate: Expr, algebra: Domain) -> Route:
    def rule(node: Expr) -> Expr:
        if isinstance(node, Acos) and vanishes(node.args[0] - cosine, algebra):
            return _ANGLE
        if isinstance(node, When) and node.test in (cosine - 1, 1 - cosine):
            return node.args[1 if node.test is 1 - cosine else 2]
        return node

    tilt = log(Cos(_ANGLE) / substitute(cosine, {field: ZERO})) / rate
    facts = (
        *(f for f in domain.facts if field not in f.symbols),
        relation(_ANGLE, ">"),
        relation(_ANGLE, "<", PI / 2),
        relation(Cos(_ANGLE), ">"),
    )
    return Route(
        statement.map(lambda side: transform(side, rule)).substitute({field: tilt}),
        replace(domain, facts=facts),
        refutes=False,
        back=lambda divisor: substitute(divisor, {_ANGLE.value: Acos(cosine)}),
    )


def _is_nonzero(part: Expr, domain: Domain) -> bool:
    if isinstance(part, Helper):  # with real roots of one sign, U_n is 0 at n = 0 only
        lucas = part.value[2]
        return isinstance(lucas, Lucas) and bool(lucas.polar and lucas.is_real and sign(part.args[0], domain))
    return not part.has(Helper, When) and bool(sign(part, domain))
