"""Approximate equalities, where the text names the small or large quantity.

The two sides must agree down to the smallest term that is kept: their difference is negligible against each term.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import product

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import granted
from zrpsym.manuscript.formulas import Basis
from zrpsym.manuscript.granted import Granted
from zrpsym.manuscript.question import Approach, Attempt, Question, comment, unchecked
from zrpsym.prove.decide import simplified
from zrpsym.syntax.links import Math, math
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ONE, ZERO, Add, Div, Expr, Infinity, Mul, Neg, Number, Pow, limit, mul
from zrpsym.terms.trees import bound_names
from zrpsym.verdict.record import Result

APPROXIMATE = frozenset([r"\approx", r"\simeq", r"\cong", r"\sim", "≈", "∼", "≃"])
ARROWS = frozenset([r"\to", r"\rightarrow", r"\longrightarrow", "→"])
_MOST_TERMS = 8


def records(question: Question) -> Iterator[Result]:
    """It is proved in any one way of reading the text, and refuted only in all of them."""
    found = []
    for approach in question.approaches:
        result = _Expansion(question, approach).judged()
        if result.verdict == "proved":
            yield result
            return
        found.append(result)
    yield next((result for result in found if result.verdict != "refuted"), found[0])


class _Expansion:
    def __init__(self, question: Question, approach: Approach) -> None:
        full, name = question.bases[-1], approach.variable.value
        self.question, self.approach = question, approach
        self.basis: Basis = replace(full, formulas={key: each for key, each in full.formulas.items() if key != name})
        self.exact, self.approximate = question.relation.lhs, question.relation.rhs

    def _limit(self, body: Expr) -> Expr:
        return limit(body, *self.approach)

    def _attempt(self, statement: Relation) -> Attempt:
        name = self.approach.variable.value
        conditions = tuple(fact for fact in self.question.conditions if name not in fact.symbols)
        ranges = [each for each in self.question.ranges if name not in each.names]
        return Attempt(replace(self.question, conditions=conditions, ranges=ranges), self.basis, statement)

    def _judged(self, statement: Relation) -> Result:
        return replace(granted.judged(self._attempt(statement)), means=math(statement))

    def _bound(self, term: Expr) -> Expr:
        attempt = self._attempt(Relation(term, "=", ZERO))
        return attempt.scope.bind(attempt.relation.lhs)

    def judged(self) -> Result:
        name, exact, approximate = self.approach.variable.value, self._bound(self.exact), self._bound(self.approximate)
        if name not in exact.symbols:
            cause = f"it is not known how its left side depends on {name}"
            return unchecked(self.question.claim.result("unchecked"), f"{cause}: {comment('define NAME := FORMULA')}")
        if name not in approximate.symbols and (approximate is ZERO or approximate.has(Infinity)):
            return self._doubted(self._judged(Relation(self._limit(self.exact), "=", self.approximate)))
        result = self._judged(Relation(self._limit(self.exact / self.approximate), "=", ONE))
        if result.verdict != "proved":
            is_alike = approximate.symbols - {name} <= exact.symbols
            return self._doubted(self._repaired(result), is_alike and self.question.sign not in (r"\sim", "∼"))
        terms = _terms(self.approximate, name)
        gap = self.exact - self.approximate
        for term in terms if 1 < len(terms) <= _MOST_TERMS else ():
            finer = self._judged(Relation(self._limit(gap / term), "=", ZERO))
            if finer.verdict != "proved":
                return self._doubted(finer, all(_is_power(each, name) for each in terms))
            result = replace(finer, conditions=tuple(dict.fromkeys(result.conditions + finer.conditions)))
        return result

    def _doubted(self, result: Result, is_evident: bool = True) -> Result:
        question = self.question
        if result.verdict in ("proved", "unchecked"):
            return result
        is_misread = any(formula.doubt for formula in self.basis.formulas.values())
        is_rounded = re.search(r"[0-9]\.[0-9]", question.claim.text)
        if (
            result.verdict == "refuted"
            and is_evident
            and not (question.caveat or question.distrust or is_rounded or is_misread)
        ):
            return result
        how = "is not shown to hold" if result.verdict == "undecided" else "does not hold term by term"
        variable, point = map(math, self.approach[:2])
        advice = comment(f"limit {variable} -> {point}")
        return unchecked(result, f"it {how} as {variable} -> {point}: to compare the limits of its sides, {advice}")

    def _repaired(self, result: Result) -> Result:
        """With the factor that it is off by, if that is short."""
        ratio = self._limit(self.exact / self.approximate)
        with suppress(Stuck, ZrpsymError):
            attempt = self._attempt(Relation(ratio, "=", ONE))
            statement, domain, _ = attempt.scope.obligation(attempt.relation, Granted(attempt).all)
            factor = simplified(statement.lhs, domain) if result.verdict == "refuted" else ZERO
            if factor is not ZERO and factor.size < 8 and not bound_names(factor) and not factor.has(Infinity):
                mended = factor * self.approximate
                if self._judged(Relation(self._limit(self.exact / mended), "=", ONE)).verdict == "proved":
                    lhs, rhs = math(self.exact), math(mended)
                    correction = Math(f"{lhs} ≃ {rhs}", rf"{lhs.latex} \simeq {rhs.latex}")
                    return replace(result, correction=correction, repair=f"a missing factor: {math(factor)}")
        return result


def _terms(node: Expr, name: str) -> list[Expr]:
    """The terms of a series, also where a common factor stands outside. A bracket such as (x - a) stays whole."""
    if isinstance(node, Neg):
        return _terms(node.operand, name)
    if isinstance(node, Add) and name in node.symbols:
        return list(node.args)
    if isinstance(node, Div):
        return [term / node.denominator for term in _terms(node.numerator, name)]
    sums = [part for part in node.args if isinstance(part, Add) and name in part.symbols]
    if isinstance(node, Mul) and len(sums) == 1:
        return [mul(each) for each in product(*(_terms(part, name) if part in sums else [part] for part in node.args))]
    return [node]


def _is_power(term: Expr, name: str) -> bool:
    """Whether the variable enters only through a power of itself, or of its distance from a point."""
    if name not in term.symbols or not term.args:
        return True
    if isinstance(term, Pow):
        return name not in term.exponent.symbols and (_is_power(term.base, name) or term.base.depth <= 3)
    return isinstance(term, (Mul, Div, Neg, Number)) and all(_is_power(part, name) for part in term.args)
