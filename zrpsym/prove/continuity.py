"""When an equation that holds off some isolated values of a symbol holds at those values too."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.algebra.derivative import derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.terms.domain import ALLOWED, NEGATIVE, NULL, Domain, Relation, relation
from zrpsym.terms.expr import (
    POLYNOMIAL,
    Applied,
    Binder,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Mul,
    Number,
    Pi,
    Pow,
    Sum,
    When,
)
from zrpsym.terms.functions import Binomial, Call, Cos, Exp, Im, Knowledge, Pochhammer, Re, ReciprocalGamma, Sin
from zrpsym.terms.trees import walk


class Continuity(NamedTuple):
    """Let a term have values arbitrarily near to a point, as one symbol varies. Then it has a value there too, and is
    continuous, if no divisor is zero there and all the premises hold. Where a divisor is zero it has no value.
    """

    divisors: list[Expr]
    premises: list[Relation]


def continuity(expr: Expr, name: str, known: Knowledge | None = None) -> Continuity | None:
    """None if the term may jump."""
    found = Continuity([], [])
    for node in (node for node in walk(expr) if name in node.symbols):
        match node:
            case Div():
                found.divisors.append(node.denominator)
            case Pow(exponent=Number(value=n)) if n.denominator == 1 or not node.has(ImaginaryUnit):
                found.divisors.extend([node.base] * (n < 0))
            case Pow() if not node.base.has(ImaginaryUnit):
                if name in node.exponent.symbols or not known or known.signs(node.exponent) & NEGATIVE:
                    found.premises.append(relation(node.base, "!="))
            case Pochhammer() | Binomial() if name not in node.argument.symbols:
                is_polynomial = known and known.is_integer(node.argument) and not known.signs(node.argument) & NEGATIVE
                found.divisors.extend([] if is_polynomial else [_poles(node)])
            case Pochhammer() | Binomial():
                return None
            case Call() if _is_continuous(node):
                open_ends = (fact for fact in node.real_where() if not ALLOWED.get(fact.op, NULL) & NULL)
                found.divisors.extend([*node.divisors(), *(fact.lhs - fact.rhs for fact in open_ends)])
            case Sum() if not any(name in end.symbols or end.has(Infinity) for end in node.places):
                pass
            case Applied() if len(node.args) == 1 and not node.name.endswith("_"):
                pass
            case _ if not isinstance(node, POLYNOMIAL):
                return None
    return found


def _poles(node: Pochhammer | Binomial) -> Expr:
    top, count = node.args
    return ReciprocalGamma(top + (count if isinstance(node, Pochhammer) else 1))


def _is_continuous(call: Call) -> bool:
    crosses_cut = call.has(ImaginaryUnit) and call.has_cuts()
    return not (call.jumps or crosses_cut or any(fact.has(When) for fact in call.real_where()))


def free_directions(divisor: Expr, domain: Domain) -> Iterator[str]:
    """The symbols along which each point of the domain can be approached, through points where the divisor is not 0."""
    factors = divisor.args if isinstance(divisor, Mul) else [divisor]
    arguments = [factor.argument if isinstance(factor, ReciprocalGamma | Sin) else factor for factor in factors]
    for name in sorted(divisor.symbols):
        facts = [fact for fact in domain.facts if name in fact.symbols]
        closed = [fact for fact in facts if not _is_open(fact)]
        is_half_line = len(closed) == 1 and closed[0].op in (">=", "<=") and _moves(closed[0].lhs - closed[0].rhs, name)
        if (not closed or is_half_line) and all(_moves(argument, name) for argument in arguments):
            yield name


def _is_open(fact: Relation) -> bool:
    """Whether it holds near each point at which it holds."""
    nodes = walk(fact.lhs, fact.rhs)
    entire = (*POLYNOMIAL, Pi, ImaginaryUnit, Div, Re, Im, Exp, Sin, Cos, ReciprocalGamma)
    return fact.op in ("<", ">", "!=") and all(isinstance(node, entire) or _is_whole_power(node) for node in nodes)


def _is_whole_power(node: Expr) -> bool:
    return isinstance(node, Pow) and isinstance(node.exponent, Number) and node.exponent.value.denominator == 1


def _moves(expr: Expr, name: str) -> bool:
    """Whether it is linear in the symbol, with a slope that is a constant other than 0."""
    with suppress(Stuck, NoValue), precision(64):
        slope = derivative(expr, name)
        return expr.is_made_of(*POLYNOMIAL, Pi, ImaginaryUnit, Div) and bool(abs(Point({}).value(slope)) > 0)
    return False


def written_divisors(expr: Expr) -> Iterator[Expr]:
    """Where one of these is zero, the term has no value."""
    if isinstance(expr, Div):
        yield expr.denominator
    elif isinstance(expr, Call):
        yield from expr.divisors()
    if not isinstance(expr, Binder | When):
        for argument in expr.args:
            yield from written_divisors(argument)
