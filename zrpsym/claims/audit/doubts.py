"""An equation that fails at some point may be a definition or a constraint. It is refuted only if it can be neither.

The evidence that an identity was meant is that the two sides differ by a constant, or that they are written in the
same unknowns and look like two forms of one thing.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from zrpsym.claims.audit.definitions import Definition
from zrpsym.claims.audit.resemblance import shared_terms, unknowns
from zrpsym.claims.claim import Claim, read_links
from zrpsym.claims.judge import stages
from zrpsym.claims.record import Result
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.decide import simplified
from zrpsym.kernel.expr import BINDERS, Expr, symbol
from zrpsym.kernel.signals import Stuck
from zrpsym.model.scope import Scope
from zrpsym.model.setting import Setting
from zrpsym.notation.manuscript.clauses import DEMANDED, EXACT
from zrpsym.notation.operators import has_operators
from zrpsym.notation.writer import plain

_CONSTRAINS = re.compile(
    r"\b(constrain\w*|conditions?|solv\w+|roots?|requir\w+|impos\w+|demand\w*|assum\w+|suppos\w+|setting|set|choos\w+"
    r"|equating|if|iff|when|whenever|provided|unless|such that|determined|fixed by|intersect\w*|approximat\w+"
    r"|(first|second|leading|lowest|linear) order|small|large|limit|vanish\w*|matri\w+|modulo|characteristic)\b",
    re.IGNORECASE,
)
_NO_EVIDENCE = ("the derived form", "a missing term:")
_NARROWER = "it holds on a narrower domain"


def comment(text: str) -> str:
    return f"put `% zrpsym: {text}` before it"


_SETTLE = f"if it is a constraint, {comment('assume')}; if it is an identity, `% zrpsym: check`"


@dataclass(frozen=True)
class Question:
    claim: Claim
    is_meant: bool  # a comment says that it is an identity
    relation: str
    continues: bool  # it is a later link of a chain
    lead: str
    unread: tuple[str, ...]  # conditions that had to be left out


@dataclass(frozen=True)
class Given:
    """A relation that the manuscript states, and that is no identity. Later formulas may rest on it."""

    name: str
    text: str
    names: frozenset[str]
    definition: Definition | None
    setting: Setting
    is_value: bool  # as in p = 0, which is seldom meant for long


def examine(question: Question) -> Iterator[Result]:
    """Better and better records of a link. None of them refutes on a guess."""
    claim = question.claim
    if question.is_meant:
        yield from (results[0] for results in stages(claim))
        return
    doubt = _Doubt(question)
    if reason := doubt.of_definition():
        yield claim.result("unchecked", reason=reason)
        return
    reason = doubt.at_sight()
    for (result,) in stages(replace(claim, repair=not reason)):
        yield result if result.verdict == "proved" else _unchecked(result, reason or "it may be no identity")
    if result.verdict == "refuted" and reason and doubt.is_off_by_a_constant():
        yield result
        yield _last(claim)
    elif result.verdict == "refuted" and not reason:
        yield _unchecked(result, reason) if (reason := doubt.in_light_of(result)) else result
    elif not reason:
        yield result


def _unchecked(result: Result, reason: str) -> Result:
    failure = f"; it fails {result.counterexample}" if result.counterexample else ""
    reason = reason if "% zrpsym" in reason else f"{reason}: {_SETTLE}"
    return replace(
        result, verdict="unchecked", reason=reason + failure, counterexample=None, correction=None, repair=""
    )


def _last(claim: Claim) -> Result:
    return deque(stages(claim), maxlen=1)[0][0]


class _Doubt:
    def __init__(self, question: Question) -> None:
        self.question, self.scope = question, Scope(question.claim.setting)
        (link,) = read_links(question.claim.text, self.scope.vocabulary)
        self.relation, self.written = link.relation, (link.relation.lhs, link.relation.rhs)
        self.has_operators = any(map(has_operators, self.written))
        self.bound = self.written if self.has_operators else tuple(map(self.scope.bind, self.written))
        self.of_model = self.has_operators or bool(self.scope.used)
        self.unknowns = [unknowns(side) for side in self.bound]

    def _is_name(self, side: int) -> bool:
        return self.written[side].op in ("sym", "apply")

    def _is_unknown(self, side: int) -> bool:
        return self._is_name(side) and self.written[side] is self.bound[side]

    def of_definition(self) -> str:
        """Where one side is an unknown that the other lacks, there is nothing to try."""
        setting, lhs = self.question.claim.setting, self.written[0]
        is_bare = not (setting.assume or setting.limit) and self.scope.vocabulary.open
        if (
            is_bare
            and self.relation.op == "="
            and self._is_unknown(0)
            and lhs.op == "sym"
            and lhs not in self.unknowns[1]
        ):
            return self._may_define()
        return ""

    def _may_define(self) -> str:
        return f"it may define {plain(self.written[0])}: if so, {comment('define')}"

    def at_sight(self) -> str:
        """Why it may be no identity, as far as its form and its surroundings tell."""
        question, (left, right) = self.question, self.unknowns
        if question.unread:
            return f"its condition {question.unread[0]} cannot be read: {comment('assume CONDITION; check')}"
        if question.relation == DEMANDED:
            return "its sign marks it as a demand"
        if (
            self.relation.op == "="
            and self._is_unknown(0)
            and not any(
                self.written[0].symbols >= u.symbols
                for u in right
                if u.op == self.written[0].op and u.value == self.written[0].value
            )
        ):
            return self._may_define()
        if self.of_model:
            if EXACT[question.relation] in (":=", "=:"):
                return f"the model has another meaning for this name: to replace it, {comment('define')}"
            is_simple = all(side.op in ("sym", "apply", "num") for side in self.written)
            return "it may single out a special case" if is_simple or self.relation.op != "=" else ""
        if symbol("i") in left | right:
            return "i may be the imaginary unit, and only real formulas are judged"
        if self.relation.op != "=":
            return "an inequality may only say where the symbols lie"
        if cue := _CONSTRAINS.search(question.lead):
            return f"the text before it has {cue.group()!r}, so it may hold only in some cases"
        if not (left and right and (left <= right or right <= left)):
            return "it may be a constraint, since its sides are not in the same symbols"
        if self._is_unknown(1) or self._is_unknown(0) or (self._is_name(0) and self._is_name(1)):
            return "it may be an equation to solve"
        return ""

    def is_off_by_a_constant(self) -> bool:
        """Then no values of the symbols make it true."""
        text = self.question.claim.text
        if self.question.unread or self.has_operators or re.search(r"[0-9]\.[0-9]|^\$e =|= e\$", text):
            return False  # decimals may be rounded, and e may be a charge
        if re.search("approximat|order|limit|modulo", self.question.lead) or self.scope.approach:
            return False
        with suppress(Stuck, ZrpsymError):
            obligation = self.scope.obligation(self.relation)
            gap = obligation.statement.lhs - obligation.statement.rhs
            return not unknowns(gap) or (
                not self.question.claim.setting.assume and not unknowns(simplified(gap, obligation.domain))
            )
        return False

    def in_light_of(self, result: Result) -> str:
        """Why a link that looks like an identity, and fails, may still be none."""
        if result.repair == _NARROWER and result.correction:
            condition = result.correction.plain.rpartition(" for ")[2]
            return f"it holds for {condition}: if that is meant, {comment('assume ' + condition)}"
        (left, right), smallest = self.unknowns, min(side.size for side in self.bound)
        is_repaired = bool(result.repair) and not result.repair.startswith(_NO_EVIDENCE)
        is_close = (is_repaired and smallest > 2 and max(side.size for side in self.bound) > 3) or shared_terms(
            *self.bound
        ) > 1
        is_worked_out = self.question.continues or any(side.ops & BINDERS for side in self.written)
        is_unfolded = self.written != self.bound and len(left) > 1
        if (
            self.of_model
            or is_close
            or (left == right and (is_worked_out or is_unfolded))
            or self.is_off_by_a_constant()
        ):
            return ""
        return "it may be an equation to solve"


def reconsider(job: tuple[Question, Result, list[Given]]) -> Iterator[Result]:
    """A failed link, in the light of earlier relations between its symbols."""
    question, result, earlier = job
    named = " and ".join(given.name for given in earlier)
    settle = ", and ".join(_settling(given) for given in earlier)
    doubtful = _unchecked(result, f"it may rest on {named}: if so, {settle}") if result.verdict == "refuted" else result
    yield doubtful
    setting = question.claim.setting
    for given in earlier:
        setting = _merged(setting, given)
    claim = replace(question.claim, setting=setting, repair=False)
    with suppress(ZrpsymError):
        again = _last(claim)
        if again.verdict == "proved":
            yield replace(doubtful, reason=f"it follows from {named}, which nothing establishes: {settle}")
        elif again.verdict == "refuted" and result.verdict == "refuted":
            yield replace(
                result,
                counterexample=again.counterexample
                if not any(g.definition for g in earlier)
                else result.counterexample,
            )
        elif again.verdict == "refuted" and any(given.definition for given in earlier):
            reason = f"it does not follow from {named}, since it then fails {again.counterexample}"
            yield replace(
                result, reason=f"{reason}; to have it judged, {settle}, and `% zrpsym: check` before this one"
            )


def _settling(given: Given) -> str:
    return f"put `% zrpsym: {'define' if given.definition else 'assume'}` before {given.name}"


def _merged(setting: Setting, given: Given) -> Setting:
    lacking = {
        key: [text for text in getattr(given.setting, key) if text not in getattr(setting, key)]
        for key in ("define", "functions", "symbols")
    }
    setting = setting.extended(**lacking)
    return given.definition.added_to(setting) if given.definition else setting.extended(assume=given.text)
