"""Says the same in other variables, or in parts: by residues, by orderings, by a ratio, or by whole angles."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, permutations, product
from math import lcm, prod

from zrpsym.algebra.field import in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.prove.analysis.goals import Goal, goal_of
from zrpsym.prove.analysis.reductions import Problem, Prover, Reduction
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import POLYNOMIAL, Binder, Div, Expr, ImaginaryUnit, Neg, Number, Pi, Pow, symbol
from zrpsym.terms.functions import Abs, Call, Ceiling, Cos, Cot, Csc, Floor, Sec, Sin, Sinc, Tan
from zrpsym.terms.trees import fresh, substitute, transform, walk

_MOST_CLASSES, _MOST_ORDERED = 36, 4
Class = tuple[Expr, tuple[Relation, ...]]  # a value of the symbol, and what is known of the symbols in that


def by_residues(statement: Relation, domain: Domain) -> Iterator[Reduction]:
    """For the symbols that a rounding or a fraction of a turn depends on. Each then names its quotient."""
    nodes = list(walk(statement.lhs, statement.rhs))
    classes = {name: found for name in sorted(statement.symbols) if (found := _classes(name, nodes, domain))}
    if not classes or prod(map(len, classes.values())) > _MOST_CLASSES:
        return
    parts = []
    for choice in product(*classes.values()):
        values = {name: value for name, (value, _) in zip(classes, choice, strict=True)}
        facts = tuple(fact.substitute(values) for fact in domain.facts)
        within = replace(domain, facts=facts).given(*(fact for _, own in choice for fact in own))
        parts.append(Problem(statement.substitute(values), within))
    yield Reduction(f"each of {len(parts)} residues in turn", tuple(parts))


def _classes(name: str, nodes: list[Expr], domain: Domain) -> list[Class]:
    x, is_whole = symbol(name), name in domain.integers
    periodic = [node for node in nodes if name in node.symbols and _is_periodic(node, is_whole)]
    if not periodic:
        return []
    parts = list(walk(*(node.args[-1] for node in periodic)))
    numbers = [part.value for part in parts if isinstance(part, Number) and part.value]
    below = [part.denominator.value for part in parts if isinstance(part, Div) and isinstance(part.denominator, Number)]
    period = lcm(*(value.denominator for value in numbers), *(value.numerator for value in below if value))
    if is_whole:
        period = max(period, 2)
        return [(period * x + n, (relation(x, "integer"),)) for n in range(period)] if period <= _MOST_CLASSES else []
    steps, rest = lcm(period, *(value.numerator for value in numbers)), fresh(name, domain.symbols)
    facts = relation(x, "integer"), relation(rest, ">="), relation(rest, "<", Fraction(1, steps))
    count = period * steps
    return [(period * x + Fraction(n, steps) + rest, facts) for n in range(count)] if count <= _MOST_CLASSES else []


def _is_periodic(node: Expr, is_whole: bool) -> bool:
    if isinstance(node, Pow):
        is_turn = isinstance(node.base, Neg) or node.base.has(ImaginaryUnit)
        return (
            is_whole and not node.base.symbols and (is_turn or (isinstance(node.base, Number) and node.base.value < 0))
        )
    is_wave = isinstance(node, Sin | Cos | Tan | Cot | Sec | Csc | Sinc) or node.has(ImaginaryUnit)
    return isinstance(node, Floor | Ceiling) or (is_whole and is_wave and isinstance(node, Call) and node.has(Pi))


def by_orderings(goal: Goal) -> Iterator[Reduction]:
    """A polynomial that is tight where its symbols are equal often has plain signs in their differences."""
    for form in goal.forms:
        if form.is_made_of(*POLYNOMIAL, Pow) and 2 <= len(form.symbols) <= _MOST_ORDERED:
            chains = (pairwise(map(symbol, names)) for names in permutations(sorted(form.symbols)))
            domains = (goal.domain.given(*(Relation(a, ">=", b) for a, b in chain)) for chain in chains)
            parts = tuple(Problem(Relation(form, goal.op), domain) for domain in domains)
            yield Reduction("each order of the symbols in turn", parts)
            return


def by_scaling(goal: Goal, prover: Prover) -> Iterator[Reduction]:
    """Let x stand for x/y, where y is positive and then drops out."""
    form, domain = goal.forms[0], goal.domain
    names = sorted(form.symbols - domain.integers) if len(form.symbols) <= _MOST_ORDERED else []
    for x, y in permutations(map(symbol, names), 2):
        if prover.plainly(relation(y, ">"), domain):
            scaled = {x.value: x * y}
            within = replace(domain, facts=tuple(fact.substitute(scaled) for fact in domain.facts))
            problem = Problem(Relation(substitute(form, scaled), goal.op), within.given(relation(y, ">")))
            if _drops(y, problem):
                yield Reduction("a ratio as the variable", (problem,))
                return


def _drops(y: Expr, problem: Problem) -> bool:
    with suppress(Stuck, Contradiction):
        goal = in_field(problem.domain, Layout(), lambda field: goal_of(problem.statement, field))
        return any(y.value not in form.symbols for form in goal.forms)
    return False


def with_whole_angles(statement: Relation, domain: Domain) -> Iterator[Reduction]:
    """A stronger statement, with a new symbol for each compound angle: addition theorems can hide a sign."""
    angles: dict[Expr, Expr] = {}

    def rule(node: Expr) -> Expr:
        if not isinstance(node, Sin | Cos) or len(node.symbols) < 2 or not node.argument.is_made_of(*POLYNOMIAL):
            return node
        angle = fresh(f"angle{len(angles)}", statement.symbols | domain.symbols)
        return node.with_args([angles.setdefault(node.argument, angle)])

    if not statement.has(Binder) and (whole := statement.map(lambda side: transform(side, rule))) != statement:
        yield Reduction("the signs of coefficients", (Problem(whole, domain),), cost=0)


def by_both_signs(statement: Relation, domain: Domain) -> Iterator[Reduction]:
    """|a| < b says that a < b and -a < b, which spares a split by the sign of a."""
    larger, op, smaller = statement
    if isinstance(smaller, Abs) and not smaller.has(ImaginaryUnit):
        parts = (Problem(Relation(larger, op, side), domain) for side in (smaller.argument, -smaller.argument))
        yield Reduction("each sign of the modulus in turn", tuple(parts), cost=0)
