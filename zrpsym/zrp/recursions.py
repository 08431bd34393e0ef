"""Equations between the names of a process that follow from the recursions of its modes.

Written out in roots and hyperbolic functions, these are large. With the modes as unknown numbers they are rational.
"""

from __future__ import annotations

from contextlib import suppress

from zrpsym.algebra.signals import Stuck
from zrpsym.process.algebra import differentiated, tidied, vanishes
from zrpsym.process.exact import factors, sign
from zrpsym.process.hops import Process
from zrpsym.process.modes import Helper, Lucas, closed
from zrpsym.prove.evidence import Argument, Evidence, Inconclusive, Region
from zrpsym.search.points import Search, refute
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Binder, Derivative, Div, Expr, Symbol, When
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.zrp.process_quantities import with_helpers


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
    return Argument((Region(Search(statement, domain)),), (), "the recursions of the modes", conditions)


def _is_nonzero(part: Expr, domain: Domain) -> bool:
    if isinstance(part, Helper):  # with real roots of one sign, U_n is 0 at n = 0 only
        lucas = part.value[2]
        return isinstance(lucas, Lucas) and bool(lucas.polar and lucas.is_real and sign(part.args[0], domain))
    return not part.has(Helper, When) and bool(sign(part, domain))
