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

from zrpsym.algebra.signals import Stuck
from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import stages
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.resemblance import has_both_orders, is_multiplied_out, shared_terms, unknowns
from zrpsym.manuscript.tex.clauses import DEMANDED, EXACT
from zrpsym.prove.decide import simplified
from zrpsym.syntax.links import read_links
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.reader import read_facts
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import ONE, Add, Applied, Binder, Infinity, Number, Product, Sum, Symbol, symbol
from zrpsym.terms.trees import walk
from zrpsym.theories import scope_of
from zrpsym.verdict.record import Result

_INEXACT = r"approximat\w+|(first|second|leading|lowest|linear|next) order|small|large|limit|neglect\w*|modulo|matri\w+"
_CONSTRAINS = re.compile(
    r"\b(constrain\w*|conditions?|solv\w+|roots?|requir\w+|impos\w+|demand\w*|assum\w+|suppos\w+|setting|set|choos\w+"
    rf"|equating|if|iff|when|whenever|provided|unless|such that|determined|fixed by|intersect\w*|{_INEXACT})\b",
    re.IGNORECASE,
)
_SINGLES_OUT = re.compile(r"\b(if|when|provided|conditions?|equilibrium|special|requir\w+|choos\w+)\b", re.IGNORECASE)
_NARROWER = "it holds on a narrower domain"
_SETTLE = "put `% zrpsym: assume` before a constraint, or `% zrpsym: check` before an identity"


def comment(text: str) -> str:
    return f"put `% zrpsym: {text}` before it"


@dataclass(frozen=True)
class Question:
    claim: Claim
    is_meant: bool  # a comment says that it is an identity
    relation: str
    continues: bool  # it is a later link of a chain
    lead: str
    unread: tuple[str, ...]  # conditions that had to be left out


def examine(question: Question) -> Iterator[Result]:
    """Better and better records of a link. None of them refutes on a guess."""
    claim = with_whole_ends(question.claim)
    if question.is_meant:
        yield from (results[0] for results in stages(claim))
        return
    doubt = _Doubt(replace(question, claim=claim))
    if doubt.cannot_hold():
        yield claim.result("unchecked", reason=doubt.at_sight())
        return
    reason = doubt.at_sight()
    for (result,) in stages(replace(claim, repair=not reason)):
        is_doubted = result.verdict == "refuted" or (result.verdict == "undecided" and reason)
        yield unchecked(result, reason or "it may be no identity") if is_doubted else result
    if result.verdict == "undecided" and (found := _where_real(claim)):
        yield found
        return
    if result.verdict == "undecided" and (names := doubt.symbols()):  # physicists take positive symbols for granted
        result = judged(claim := replace(_where_positive(doubt.question.claim, names), repair=not reason))
        if result.verdict == "proved":
            yield from _needing_signs(doubt.question.claim, names)
    if result.verdict != "refuted":
        return
    if not reason:
        yield unchecked(result, reason) if (reason := doubt.in_light_of(result)) else result
    elif doubt.is_off_by_a_constant():
        yield result
        yield judged(claim)


def _where_real(claim: Claim) -> Result | None:
    """A formula that no point refutes is claimed where its roots and logarithms are real; the verdict lists that."""
    from zrpsym.repair.domains import where_real

    scope = scope_of(claim.setting)
    facts = where_real(read_links(claim.text, scope.vocabulary)[0].relation, scope) if scope.vocabulary.open else ()
    with suppress(ZrpsymError):
        narrower = replace(claim, setting=claim.setting.extended(assume=list(map(plain, facts))), repair=False)
        if facts and (result := judged(narrower)).verdict == "proved":
            return result
    return None


def judged_where_real(claim: Claim) -> Result:
    result = judged(claim)
    return (result.verdict == "undecided" and _where_real(claim)) or result


def _where_positive(claim: Claim, names: list[str]) -> Claim:
    return replace(claim, setting=claim.setting.extended(assume=f"{', '.join(names)} > 0"), repair=False)


def _needing_signs(claim: Claim, names: list[str]) -> Iterator[Result]:
    """The claim holds where all these are positive. Say so, for fewer and fewer of them."""
    for name in ["", *names]:
        fewer = [other for other in names if other != name]
        if fewer and (result := judged(_where_positive(claim, fewer))).verdict == "proved":
            names = fewer
            yield unchecked(replace(result, conditions=()), _holds_for(f"{', '.join(names)} > 0"))


def judged(claim: Claim) -> Result:
    return deque(stages(claim), maxlen=1)[0][0]


def unchecked(result: Result, reason: str) -> Result:
    found = None if reason.startswith("it may define") else result.counterexample
    failure = f". It fails{'' if found.point else ':'} {found}" if found else ""
    reason = (reason if "% zrpsym" in reason else f"{reason}: {_SETTLE}") + failure
    return replace(result, verdict="unchecked", reason=reason, counterexample=None, correction=None, repair="")


def _holds_for(condition: str) -> str:
    return f"it holds for {condition}: if that is meant, {comment('assume ' + condition)}"


def with_whole_ends(claim: Claim) -> Claim:
    """Whoever writes a sum from 1 to n means that n is a whole number, and at least 1 unless more is said."""
    if not re.search("sum|prod|binom|factorial|!(?!=)", " ".join([claim.text, *claim.setting.define])):
        return claim
    scope = scope_of(claim.setting)
    if not scope.vocabulary.open:
        return claim
    statement = read_links(claim.text, scope.vocabulary)[0].relation.map(scope.bind)
    facts = [fact for text in claim.setting.assume for fact in read_facts(text, scope.vocabulary)]
    bounded = set[str]().union(*(fact.symbols for fact in facts if fact.op not in ("integer", "!=")))
    implied = []
    for node in walk(statement.lhs, statement.rhs):
        if isinstance(node, (Sum, Product)) and (ends := node.args[2] - node.args[3]).symbols <= statement.symbols:
            implied += [f"{plain(end)} integer" for end in map(symbol, sorted(ends.symbols))]
            if ends.symbols - bounded and not ends.has(Infinity):
                implied.append(f"{plain(node.args[3])} >= {plain(node.args[2])}")
    return replace(claim, setting=claim.setting.extended(assume=list(dict.fromkeys(implied))))


def _is_slip(result: Result) -> bool:
    """Whether a change so small mends the formula that it is unlikely to be chance."""
    kind, _, part = result.repair.partition(": ")
    if kind == "a missing factor":
        return len(re.findall(r"[A-Za-z]\w*", part)) <= 1 + (" " in part and "/" not in part and "*" not in part)
    return kind not in ("", "the derived form", "a missing term", "two signs")


class _Doubt:
    def __init__(self, question: Question) -> None:
        self.question, self.scope = question, scope_of(question.claim.setting)
        self.relation = read_links(question.claim.text, self.scope.vocabulary)[0].relation
        self.written = (self.relation.lhs, self.relation.rhs)
        self.has_operators = any(map(has_operators, self.written))
        self.bound = self.written if self.has_operators else tuple(map(self.scope.bind, self.written))
        self.of_model = self.has_operators or not self.scope.used.isdisjoint(self.scope.theory.quantities)
        self.left, self.right = map(unknowns, self.bound)

    def _is_name(self, side: int) -> bool:
        return isinstance(self.written[side], (Symbol, Applied))

    def _is_unknown(self, side: int) -> bool:
        return self._is_name(side) and self.written[side] is self.bound[side]

    def _may_define(self) -> bool:
        lhs = self.written[0]
        recurs = any(type(node) is type(lhs) and node.value == lhs.value for node in self.right)
        is_given = isinstance(lhs, Symbol) and lhs.value in self.scope.theory.vocabulary.names
        is_head = self._is_unknown(0) and all(isinstance(argument, (Symbol, Number)) for argument in lhs.args)
        is_head = is_head and not (isinstance(lhs, Applied) and lhs.order)
        return self.relation.op == "=" and is_head and not recurs and not is_given

    def cannot_hold(self) -> bool:
        """Where one side is an unknown that nothing ties to the other, there is nothing to try."""
        is_tied = any(self.written[0].symbols & fact.map(self.scope.bind).symbols for fact in self.scope.assumed)
        return self._may_define() and isinstance(self.written[0], Symbol) and not is_tied and not self.scope.approach

    def at_sight(self) -> str:
        """Why it may be no identity, as far as its form and its surroundings tell."""
        question, left, right = self.question, self.left, self.right
        if self._may_define():
            return f"it may define {plain(self.written[0])}: if so, {comment('define')}"
        if question.unread:
            return f"its condition {question.unread[0]} cannot be read: {comment('assume CONDITION; check')}"
        if question.relation == DEMANDED:
            return "its sign marks it as a demand"
        if self.of_model:
            return self._within_model()
        if symbol("i") in left | right:
            return f"i may be the imaginary unit, and only real formulas are judged: if it is real, {comment('check')}"
        if has_both_orders(*self.written):
            return f"its factors may not commute: if they are numbers, {comment('check')}"
        if self.relation.op != "=" and (left or right):
            return "an inequality may only say where the symbols lie"
        if cue := _CONSTRAINS.search(question.lead):
            return f"it follows the word {cue.group()!r}, so it may hold only in some cases"
        is_tied = self.written != self.bound or (ONE in self.written and len(left | right) == 1)
        may_cancel = is_tied and set(map(type, self.written)) == {Add, Number}  # as in cos^2 + sin^2 = 1
        if (left or right) and not (left and right and (left <= right or right <= left)) and not may_cancel:
            return "it may be a constraint, since its sides are not in the same symbols"
        if (left or right) and (self._is_unknown(0) or self._is_unknown(1) or (self._is_name(0) and self._is_name(1))):
            return "it may be an equation to solve"
        return ""

    def _within_model(self) -> str:
        if EXACT[self.question.relation] in (":=", "=:"):
            return f"the model has another meaning for this name: to replace it, {comment('define')}"
        if cue := re.search(rf"\b({_INEXACT})\b", self.question.lead, re.IGNORECASE):
            return f"its sentence speaks of {cue.group()!r}: {comment('limit L -> infinity')} or the like, or `check`"
        is_simple = all(isinstance(side, (Symbol, Applied, Number)) for side in self.written)
        return "it may single out a special case" if is_simple or self.relation.op != "=" else ""

    def symbols(self) -> list[str]:
        nodes = self.left | self.right if self.scope.vocabulary.open else ()
        return sorted(plain(node) for node in nodes if isinstance(node, Symbol))

    def is_off_by_a_constant(self) -> bool:
        """Whether the gap is constant on some region, even if zero there. Then there is nothing to solve for."""
        question = self.question
        if re.search(r"[0-9]\.[0-9]|^\$e =|= e\$", question.claim.text):  # decimals are rounded, and e may be a charge
            return False
        if has_both_orders(*self.written) and self.left:
            return False
        if question.unread or self.has_operators or re.search(rf"\b({_INEXACT})\b", question.lead, re.IGNORECASE):
            return False
        with suppress(Stuck, ZrpsymError):
            statement, domain, *_ = self.scope.obligation(self.relation)
            gap = statement.lhs - statement.rhs
            return not unknowns(gap) or not unknowns(simplified(gap, domain))
        return False

    def in_light_of(self, result: Result) -> str:
        """Why a link that looks like an identity, and fails, may still be none."""
        if result.repair == _NARROWER and result.correction:
            return _holds_for(result.correction.plain.rpartition(" for ")[2])
        if self.of_model:
            cue = None if _is_slip(result) else _SINGLES_OUT.search(self.question.lead)
            return f"it follows the word {cue.group()!r}, so it may hold only in some cases" if cue else ""
        if self.is_off_by_a_constant():
            return ""
        if not (self.left or self.right) or re.search(r"[0-9]\.[0-9]{2}", self.question.claim.text):
            return f"its numbers may be rounded: if they are exact, {comment('check')}"
        return "" if self._looks_like_identity(result) else "it may be an equation to solve"

    def _looks_like_identity(self, result: Result) -> bool:
        if not (self.left and self.right):
            return result.repair.startswith("a sign")
        short, long = sorted(side.size for side in self.bound)
        is_unfolded, is_alike = self.written != self.bound, self.left == self.right
        if is_alike and (self.question.continues or any(side.has(Binder) for side in self.written)):
            return True
        if all(map(is_multiplied_out, self.written)) and not is_unfolded:
            return False
        if _is_slip(result) and long > 3 and short + long > 6 and short > (1 if is_alike or is_unfolded else 3):
            return True
        if sum(side.size for side in self.written) <= 4:  # as in u = 2w
            return False
        return shared_terms(*self.bound) > 1 or (is_alike and is_unfolded and len(self.left) > 1)
