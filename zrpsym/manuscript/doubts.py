"""An equation that fails at some point may be a definition, a constraint or another case. It is refuted only on
evidence that an identity was meant: its sides differ by a constant, or look like two forms of one thing.
"""

from __future__ import annotations

import re
from contextlib import suppress
from functools import cached_property
from itertools import islice

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import precision
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues
from zrpsym.manuscript.granted import Granted, holds_for
from zrpsym.manuscript.question import Attempt, comment, held_free
from zrpsym.manuscript.resemblance import has_both_orders, is_multiplied_out, shared_terms, unknowns
from zrpsym.manuscript.sources import named
from zrpsym.manuscript.tex.clauses import DEMANDED, EXACT
from zrpsym.prove.decide import simplified
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.orders import Order
from zrpsym.syntax.writer import Construct
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ONE, Add, Applied, Binder, ImaginaryUnit, Number, Symbol, When
from zrpsym.terms.functions import Abs, Exp, Sqrt
from zrpsym.terms.trees import walk
from zrpsym.verdict.record import Result

_LONG = 80  # nodes
_PARTICULAR = words("delta Theta theta")
_NARROWER = "it holds on a narrower domain"


def _is_slip(result: Result) -> bool:
    """Whether a change so small mends the formula that it is unlikely to be chance."""
    kind, _, part = result.repair.partition(": ")
    if kind == "a missing factor":
        return len(re.findall(r"[A-Za-z]\w*", part)) <= 1 + (" " in part and "/" not in part and "*" not in part)
    return kind not in ("", "the derived form", "a missing term", "two signs")


class Doubt:
    """Each method that returns text gives a reason not to refute, or none."""

    def __init__(self, attempt: Attempt) -> None:
        self.attempt, self.question, self.scope = attempt, attempt.question, attempt.scope.afresh()
        self.relation = attempt.relation
        self.written = (self.relation.lhs, self.relation.rhs)
        self.has_operators = any(map(has_operators, self.written))
        self.bound = self.written if self.has_operators else (attempt.bound.lhs, attempt.bound.rhs)
        drawn = self.scope.theory.quantities
        self.of_model = self.has_operators or any(
            name in drawn and not self.scope.hides(name) for name in attempt.basis.names
        )
        self.left, self.right = map(unknowns, self.bound)
        self.is_alike = self.left == self.right
        self.is_unfolded = any(not formula.is_explicit for formula in attempt.basis.formulas.values())

    def facts(self) -> list[Relation]:
        """What a repair may take for granted."""
        granted = Granted(self.attempt)
        return granted.all if any(side.has(Binder) for side in self.bound) else [*granted.whole, *granted.said]

    def _is_name(self, side: int) -> bool:
        return isinstance(self.written[side], (Symbol, Applied))

    def _is_unknown(self, side: int) -> bool:
        return self._is_name(side) and self.written[side] is self.bound[side]

    def unread(self) -> str:
        basis = self.question.bases[-1]
        found = [
            each for each in basis.unread if not (self.is_alike and each.mentions.isdisjoint(basis.names - {each.name}))
        ]
        if not found:
            return ""
        names, where = ", ".join(each.name.rstrip("_") for each in found), named(each.source for each in found)
        return f"the formula for {names} in {where} was not read: if it has no bearing, {held_free(names)}"

    def _in_any_form(self) -> str:
        question = self.question
        if question.caveat or self.unread():
            return question.caveat or self.unread()
        for formula in self.attempt.basis.formulas.values():
            if formula.doubt:
                return f"in {formula.source.name}, {formula.doubt}, or {comment('check')}"
            if formula.is_rival and formula.source.heading != question.here.heading:
                cause = f"{formula.source.name} is one of several formulas for {formula.name}, and may not apply here"
                return f"{cause}: if it does, {comment('check')}"
        if question.sign == DEMANDED:
            return "its sign marks it as a demand"
        if (unmet := [each for each in question.constraints if not each.is_algebraic]) and not self.of_model:
            where = named(each.source for each in unmet)
            return f"it may rest on {where} in a way that was not found: if it does not, {comment('check')}"
        if has_both_orders(*self.written) and not self.of_model:
            return f"its factors may not commute: if they are numbers, {comment('check')}"
        nodes = list(walk(*self.bound))
        if special := sorted(_PARTICULAR.intersection(node.name for node in nodes if isinstance(node, Applied))):
            return f"{special[0]} may be a particular function: {comment(f'define {special[0]}(x) := FORMULA')}"
        if blackboard := sorted(name for name in self.relation.symbols if name.endswith("_bb")):
            return f"{blackboard[0]} may be an expectation or a probability: if it is a number, {comment('check')}"
        is_phase = any(isinstance(node, Exp) and node.has(ImaginaryUnit) for node in nodes)
        if any(isinstance(node, ImaginaryUnit) for node in nodes) and not is_phase and (self.left or self.right):
            return f"its symbols may be complex: if they are real, {comment('check')}"
        return ""

    def at_sight(self) -> str:
        """As far as its form and its surroundings tell."""
        question, left, right = self.question, self.left, self.right
        if reason := self._in_any_form():
            return reason
        if self.of_model:
            return self._within_model()
        if question.restates:
            return self._as_second_formula()
        if self.relation.has(Order) and left and right <= left:
            return question.distrust
        if self.relation.op != "=" and (left or right):
            return "an inequality may only say where the symbols lie"
        if (reason := self._after_a_cue()) and not (question.continues and self.is_alike):
            return reason
        is_tied = self.written != self.bound or (ONE in self.written and len(left | right) == 1)
        may_cancel = is_tied and set(map(type, self.written)) == {Add, Number}  # as in cos^2 + sin^2 = 1
        if (left or right) and not (left and right and (left <= right or right <= left)) and not may_cancel:
            return "it may be a constraint, since its sides are not in the same symbols"
        if (left or right) and (self._is_unknown(0) or self._is_unknown(1) or (self._is_name(0) and self._is_name(1))):
            return "it may be an equation to solve"
        return question.distrust if self.is_unfolded and not self.is_alike else ""

    def _after_a_cue(self) -> str:
        cue = cues.CONSTRAINS.search(self.question.lead)
        return f"it follows the word {cue.group()!r}, so it may hold only in some cases" if cue else ""

    def is_another_case(self) -> bool:
        """Whether a second formula for a name is in other symbols, and the text has moved on since the first."""
        question = self.question
        assert question.restates
        has_moved = question.restates.source.heading != question.here.heading or cues.MOVES_ON.search(question.between)
        is_other = not self.is_alike or self.relation.has(Matrix)
        return bool(has_moved and is_other and not cues.REWRITES.search(question.lead))

    def _differs(self) -> str:
        assert self.question.restates
        cause = f"it does not follow from {self.question.restates.source.name}, and may be for another case"
        return f"{cause}: if so, {comment('define')}; if they should agree, {comment('check')}"

    def _as_second_formula(self) -> str:
        question = self.question
        is_worked_out = self.bound[0].has(Binder) and self.right <= self.left
        is_other_case = cues.MOVES_ON.search(question.lead) or not (self.is_alike or is_worked_out)
        is_announced = cues.REWRITES.search(question.lead)
        is_next = question.restates and question.restates.source.is_beside(question.here)
        is_meant = is_announced or (is_next and not cues.MOVES_ON.search(question.between))
        return self._differs() if is_other_case or not is_meant or not self.left else ""

    def _within_model(self) -> str:
        if EXACT.get(self.question.sign) in (":=", "=:"):
            return f"the model has another meaning for this name: to replace it, {comment('define')}"
        if cue := cues.INEXACT.search(self.question.lead):
            return f"its sentence speaks of {cue.group()!r}: {comment('limit L -> infinity')} or the like, or `check`"
        is_simple = all(isinstance(side, (Symbol, Applied, Number)) for side in self.written)
        return "it may single out a special case" if is_simple or self.relation.op != "=" else ""

    @cached_property
    def is_off_by_a_constant(self) -> bool:
        """Whether the gap is constant on some region, even if zero there. Then there is nothing to solve for."""
        question = self.question
        if re.search(r"[0-9]\.[0-9]|^\$e =|= e\$", question.claim.text):  # decimals are rounded, and e may be a charge
            return False
        if sum(side.size for side in self.bound) > _LONG or self.attempt.bound.has(Applied):
            return False
        if self.relation.op != "=" and (self.left or self.right):
            return False
        if self._in_any_form() or self.has_operators or question.restates or cues.INEXACT.search(question.lead):
            return False
        if self.is_unfolded and (question.distrust or cues.CONSTRAINS.search(question.lead)):
            return False
        with suppress(Stuck, ZrpsymError), deadline.allowing(0.5):
            statement, domain, *_ = self.scope.obligation(self.relation)
            gap = statement.lhs - statement.rhs
            return not unknowns(gap) or not unknowns(simplified(gap, domain))
        return False

    def in_light_of(self, result: Result) -> str:
        """Why a link that looks like an identity, and fails, may still be none."""
        question = self.question
        if result.repair == _NARROWER and result.correction:
            return holds_for(result.correction.plain.rpartition(" for ")[2])
        if self.is_off_by_a_constant or self.relation.has(Order):
            return ""
        if not (self.of_model or _is_slip(result)) and self._holds_in_part():
            return f"it holds for some values, and may be meant for those: {comment('assume CONDITION')}, or `check`"
        if self.of_model:
            cue = None if _is_slip(result) else cues.SINGLES_OUT.search(question.lead)
            return f"it follows the word {cue.group()!r}, so it may hold only in some cases" if cue else ""
        if not (self.left or self.right) or re.search(r"[0-9]\.[0-9]{2}", question.claim.text):
            return f"its numbers may be rounded: if they are exact, {comment('check')}"
        if question.restates:
            is_long = min(side.size for side in self.bound) > 7
            is_meant = (
                cues.REWRITES.search(question.lead) or self.bound[0].has(Binder) or (is_long and _is_slip(result))
            )
            return "" if is_meant else self._differs()
        if (reason := self._after_a_cue()) and not _is_slip(result):
            return reason
        if self.is_unfolded and question.distrust and not _is_slip(result):
            return question.distrust
        return "" if self._looks_like_identity(result) else "it may be an equation to solve"

    def _holds_in_part(self) -> bool:
        """Whether it has branches, and holds at several of a few points."""
        if not self.attempt.bound.has(Abs, Sqrt, When) or self.attempt.bound.has(Binder, Construct):
            return False
        from zrpsym.repair.sieve import BITS, Sieve

        with suppress(Stuck, ZrpsymError), precision(BITS):
            sieve = Sieve(self.attempt.link(self.facts()), self.scope, [])
            return sum(islice(sieve.outcomes(self.relation), 12)) > 2
        return False

    def _looks_like_identity(self, result: Result) -> bool:
        if not (self.left and self.right):
            return result.repair.startswith("a sign")
        short, long = sorted(side.size for side in self.bound)
        is_unfolded, is_alike = self.written != self.bound, self.is_alike
        if is_alike and (self.question.continues or any(side.has(Binder) for side in self.written)):
            return True
        if all(map(is_multiplied_out, self.written)) and not is_unfolded:
            return False
        if _is_slip(result) and long > 3 and short + long > 6 and short > (1 if is_alike or is_unfolded else 3):
            return True
        if sum(side.size for side in self.written) <= 4:  # as in u = 2w
            return False
        return shared_terms(*self.bound) > 1 or (is_alike and is_unfolded and len(self.left) > 1)
