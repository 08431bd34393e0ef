"""Conditions that a physicist takes for granted. A proof lists those that it needs, and a refutation meets them all."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from math import inf

from zrpsym.algebra import deadline
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.calls import INDICES
from zrpsym.manuscript.formulas import names_in
from zrpsym.manuscript.question import Attempt, comment, resting_on, unchecked
from zrpsym.prove.decide import simplified
from zrpsym.prove.evidence import EMPTY
from zrpsym.repair.domains import where_real
from zrpsym.search.points import refute
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.averages import Average
from zrpsym.syntax.links import math
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.writer import Construct, plain
from zrpsym.terms.domain import ORDERS, Domain, Relation, relation
from zrpsym.terms.expr import (
    ONE,
    POLYNOMIAL,
    ZERO,
    Add,
    Applied,
    Derivative,
    Div,
    Expr,
    Infinity,
    Integral,
    Limit,
    Mul,
    Neg,
    Number,
    Pow,
    Product,
    Ranged,
    Sum,
    Symbol,
    symbol,
)
from zrpsym.terms.functions import Abs, Binomial, Exp, Factorial
from zrpsym.terms.trees import substitute, walk
from zrpsym.verdict.record import Result

_SECONDS = 1.0  # for each of the many attempts at a link that may be no identity
_MOST_PRUNED = 4
_UNDER = "it only repeats what is known"
#: Letters that may well be negative. Any other name is taken for a positive parameter, where a proof needs that.
_SIGNED = words("x y z u v w s h E theta phi varphi")


def judged(attempt: Attempt) -> Result:
    """Proved with as few conditions as will do, or refuted at a point that meets them all."""
    return proof(attempt) or failure(attempt)


def proof(attempt: Attempt) -> Result | None:
    """It is unchecked if it needs a sign that cannot be granted."""
    granted = Granted(attempt)
    if _is_lopsided(attempt) or granted.fails_at_a_glance():
        return None
    if attempt.bound.has(Infinity) and attempt.bound.has(Integral):  # a second search would cost as much again
        return (result := granted.holds(granted.all)) and resting_on(result, granted.said.values())
    result = granted.holds(granted.whole)
    if result or granted.all == granted.whole:
        return result
    return (result := granted.holds(granted.all)) and granted.pruned(result)


def _is_lopsided(attempt: Attempt) -> bool:
    """Whether a name on one side only spares the search for a sum or an integral, which is slow to fail."""
    if not attempt.bound.has(Ranged, Limit) or not attempt.scope.vocabulary.open or attempt.bound.has(Construct):
        return False
    basis, (lhs, _, rhs) = attempt.basis, attempt.bound
    left, right = names_in(lhs), names_in(rhs)
    left_out = attempt.question.bases[-1].formulas.keys() - basis.formulas.keys()
    called = {node.name for node in walk(lhs, rhs) if isinstance(node, Applied)}
    extra = [
        own - other for side, own, other in ((lhs, left, right), (rhs, right, left)) if not side.has(Ranged, Limit)
    ]
    tied = {name for fact in (*attempt.scope.assumed, *attempt.link().conditions) for name in fact.symbols}
    tied.update(*(each.names for each in attempt.question.ranges))
    is_slow = attempt.bound.has(Integral) and attempt.relation.op == "=" and ZERO not in (lhs, rhs)
    suspects = (left ^ right) & (left_out | called if is_slow else left_out)
    return bool(suspects.union(*extra if attempt.relation.op == "=" else ()) - tied - {"±"})


def failure(attempt: Attempt) -> Result:
    """A counterexample meets all that is granted, and the equations that bind its symbols."""
    granted, constraints = Granted(attempt), attempt.question.constraints
    met = [each.relation for each in constraints if each.is_algebraic and attempt.scope.vocabulary.open]
    with deadline.allowing(3 * _SECONDS):
        result = attempt.judged([*granted.all, *met])
    if result.reason.startswith(EMPTY.reason) and granted.said:  # the text speaks of several cases
        return failure(Attempt(replace(attempt.question, ranges=()), attempt.basis, attempt.statement))
    if result.verdict == "proved":
        return replace(result, verdict="undecided", reason=_UNDER) if met else granted.pruned(result)
    shown = set(map(math, (*granted.signs, *granted.exists))) - set(map(math, granted.said))  # by the point
    return replace(result, conditions=tuple(each for each in result.conditions if each not in shown))


class Granted:
    def __init__(self, attempt: Attempt) -> None:
        self.attempt, question = attempt, attempt.question
        self.said = {each.relation: each.source for each in question.ranges}
        self.whole: list[Relation] = []  # they go with the notation, and are always listed
        self.exists: list[Relation] = []  # without them it has no value
        self.signs: list[Relation] = []
        self._is_improper = False
        if attempt.scope.vocabulary.open and not has_operators(attempt.relation.lhs - attempt.relation.rhs):
            self._find(attempt.bound)
        self.all = list(dict.fromkeys([*self.whole, *self.said, *self.exists, *self.signs]))

    def _find(self, statement: Relation) -> None:
        attempt, nodes = self.attempt, list(walk(statement.lhs, statement.rhs))
        if statement.op == "=" and all(map(_is_rational, nodes)):
            return
        stated = [*attempt.scope.assumed, *attempt.link().conditions, *self.said]
        bounded = {name for fact in stated if fact.op in (*ORDERS, "=") for name in _bounded_by(fact)}
        free = {name for name in statement.symbols - {"±"} if "(" not in name} - {
            name for name in statement.symbols if attempt.scope.approach
        }
        self.whole = [fact for node in nodes for fact in _whole_ends(node, bounded) if fact.symbols <= free]
        self.exists = [
            fact
            for node in nodes
            for fact in (*_converges(node), *_counts(node), *_bases(node))
            if fact.symbols <= free
        ]
        with suppress(ZrpsymError):
            self.exists += where_real(attempt.relation, attempt.scope.afresh())
        self.signs = [relation(symbol(name), ">") for name in sorted(free - bounded)] if statement.op == "=" else []
        self._is_improper = any(isinstance(node, (Limit, Integral, Infinity, Construct)) for node in nodes)

    def fails_at_a_glance(self) -> bool:
        """Whether one of a few points spares the kernel a proof that would take long to fail."""
        attempt = self.attempt
        with suppress(ZrpsymError, deadline.OutOfTime), deadline.allowing(_SECONDS):
            statement, domain, _ = attempt.scope.afresh().obligation(
                attempt.relation, attempt.link(self.all).conditions
            )
            is_plain = (
                attempt.scope.vocabulary.open
                and "±" not in statement.symbols
                and not (statement.has(Integral, Infinity, Limit) or attempt.bound.has(Construct))
            )
            return is_plain and refute(statement, domain, attempts=4) is not None
        return False

    def holds(self, facts: list[Relation]) -> Result | None:
        with deadline.allowing(_SECONDS if self.attempt.scope.vocabulary.open else inf):
            return self.attempt.holds(facts)

    def pruned(self, result: Result) -> Result:
        """The proof with no condition that it can do without, or the reason why one cannot be granted."""
        facts = self.all
        optional = [fact for fact in reversed(facts) if fact not in self.whole]
        with deadline.allowing(_SECONDS):
            signed = [fact for fact in self.signs if fact.symbols <= _SIGNED]
            singly = [[fact] for fact in optional if len(optional) <= _MOST_PRUNED]
            for dropped in (self.signs, signed, list(self.said), *singly):
                fewer = [fact for fact in facts if fact not in dropped]
                if len(self.whole) < len(fewer) < len(facts) and (found := self.holds(fewer)):
                    facts, result = fewer, found
        result = resting_on(result, (self.said[fact] for fact in facts if fact in self.said))
        unsaid = [fact for fact in facts if fact in self.signs and fact not in self.exists and not self._is_usual(fact)]
        if unsaid and not self._is_improper:
            failed = self.attempt.judged(dict.fromkeys([*(f for f in facts if f not in unsaid), *self.exists]))
            if failed.verdict == "refuted":
                condition = ", ".join(plain(fact.lhs) for fact in unsaid) + " > 0"
                return unchecked(replace(failed, setting=result.setting), holds_for(condition))
        return result

    def _is_usual(self, sign: Relation) -> bool:
        is_said = not self.attempt.question.positive.isdisjoint([*sign.symbols, "all"])
        in_bars = any(
            sign.symbols <= node.symbols for node in walk(*self.attempt.relation[::2]) if isinstance(node, Abs)
        )
        return is_said or not (in_bars or sign.symbols <= _SIGNED)


def holds_for(condition: str) -> str:
    return f"it holds for {condition}: if that is meant, {comment('assume ' + condition)}"


def _is_rational(node: Expr) -> bool:
    is_whole_power = (
        isinstance(node, Pow) and isinstance(node.exponent, Number) and node.exponent.value.denominator == 1
    )
    return is_whole_power or isinstance(node, (*POLYNOMIAL, Div, Applied, Derivative, Exp, Average, Matrix))


def _bounded_by(fact: Relation) -> frozenset[str]:
    """The symbols of which a fact says that they may be negative, or gives the sign."""
    is_upper = fact.op in ("<", "<=")
    name, bound = (fact.lhs, fact.rhs) if isinstance(fact.lhs, Symbol) else (fact.rhs, fact.lhs)
    is_capped = (name is fact.lhs) == is_upper and fact.op != "=" and isinstance(bound, Number) and bound.value > 0
    return name.symbols if isinstance(name, Symbol) and not bound.symbols and not is_capped else frozenset()


def _whole_ends(node: Expr, bounded: set[str]) -> Iterator[Relation]:
    """Whoever writes a sum from 1 to n means that n is a whole number, and at least 1 unless more is said."""
    if isinstance(node, (Sum, Product)):
        ends = node.lower - node.upper
        yield from (relation(symbol(name), "integer") for name in sorted(ends.symbols))
        if ends.symbols - bounded and not ends.has(Infinity):
            yield Relation(node.upper, ">=", node.lower)


def _counts(node: Expr) -> Iterator[Relation]:
    """An n under a factorial sign, or in the exponent of -1, is a whole number."""
    is_sign = isinstance(node, Pow) and isinstance(node.base, Number) and node.base.value < 0
    if is_sign or isinstance(node, (Factorial, Binomial)):
        yield from (relation(symbol(name), "integer") for name in sorted(node.symbols & INDICES))


def _bases(node: Expr) -> Iterator[Relation]:
    """What is raised to a real power is positive. A mere symbol is left to the signs."""
    if isinstance(node, Pow) and node.exponent.symbols and node.base.symbols and not isinstance(node.base, Symbol):
        if node.exponent.symbols <= INDICES and node.exponent.is_made_of(*POLYNOMIAL):
            yield from (relation(symbol(name), "integer") for name in sorted(node.exponent.symbols))
        else:
            yield relation(node.base, ">")


def _converges(node: Expr) -> Iterator[Relation]:
    """A series whose terms are those of a geometric one, times a rational function or an arbitrary one."""
    if isinstance(node, Sum) and node.upper.has(Infinity) and not node.body.has(Factorial, Binomial, Applied):
        ratio = _ratio(node.body, node.variable.value)
        if ratio is not None and ratio.symbols:
            yield from (relation(ratio, "<", 1), relation(ratio, ">", -1))[: 2 - isinstance(ratio, (Exp, Abs))]


def _ratio(term: Expr, index: str) -> Expr | None:
    """That of neighbouring terms, as far as the powers with the index in their exponents make it."""
    if isinstance(term, (Pow, Exp)) and index in term.args[-1].symbols:
        exponent = term.args[-1]
        if not exponent.is_made_of(*POLYNOMIAL, Div) or (isinstance(term, Pow) and index in term.base.symbols):
            return None
        step = substitute(exponent, {index: ONE}) - substitute(exponent, {index: ZERO})
        with suppress(Stuck):
            step = simplified(step, Domain())
        is_unit = exponent is symbol(index) or (isinstance(exponent, Add) and symbol(index) in exponent.args)
        return term.args[0] if is_unit and isinstance(term, Pow) else term.with_args([*term.args[:-1], step])
    if not isinstance(term, (Mul, Div, Neg)):
        return None
    found = [_ratio(part, index) for part in term.args]
    if isinstance(term, Div) and found[1] is not None:
        found[1] = 1 / found[1]
    product = None
    for part in filter(None, found):
        product = part if product is None else product * part
    return product
