"""Follows a manuscript link by link: each is a definition, a premise, something to pass over, or a claim to judge."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues, defining
from zrpsym.manuscript.asking import Memory
from zrpsym.manuscript.calls import Calls
from zrpsym.manuscript.deduction import is_deduced
from zrpsym.manuscript.examine import verdicts
from zrpsym.manuscript.expansions import APPROXIMATE, ARROWS
from zrpsym.manuscript.formulas import Formula
from zrpsym.manuscript.glossary import Equalities, Glossary
from zrpsym.manuscript.question import Question, comment
from zrpsym.manuscript.reading import Reader, Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.tex.clauses import DEMANDED, EQUALS
from zrpsym.manuscript.tex.document import Manuscript
from zrpsym.manuscript.wording import Wording
from zrpsym.syntax import writer
from zrpsym.syntax.orders import Order, approaching
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Binder, Integral, limit
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Result, Verdict

SKIPPED = "skipped on request"
_SHARE = 0.15  # of the budget, for a link that nothing marks as an identity


@dataclass
class Step:
    """One link. If a comment calls it an identity, nothing later hangs on its verdict, and its question may wait."""

    entry: Entry
    result: Result | None = None
    question: Question | None = None


class Argument:
    def __init__(self, manuscript: Manuscript, entries: Sequence[Entry], budget: Budget) -> None:
        self.entries, self.budget = entries, budget
        self.memory = Memory(Wording(manuscript), Calls(manuscript))
        self.reader = Reader(self.memory.calls, self.memory.formulas)
        self.glossary = Glossary(self.memory, self.reader, budget)
        self._chain = Equalities()
        self._in_vain = 0  # by how many the links with integrals that got no verdict outnumber those that did

    def steps(self) -> Iterator[Step]:
        """Those that get a record."""
        steps = map(self._step, self.glossary.in_order(self.entries))
        return (step for step in steps if step.entry.is_claimed)

    def _step(self, entry: Entry) -> Step:
        treatment = entry.meaning.treatment
        if not entry.position or entry.link.op not in EQUALS or treatment in ("skip", "postulate"):
            self._chain = Equalities()
        if treatment == "skip":
            return _settled(entry, "unchecked", SKIPPED)
        if treatment == "postulate":
            return _settled(entry, "assumed")
        if head := self.glossary.early.get(id(entry)):
            self._chain = Equalities(head, entry.link.rhs)
            return _settled(entry, "definition")
        if not entry.is_claimed and treatment and not defining.may_define(entry):
            return Step(entry)
        if entry.is_claimed:
            self.reader.context_of(entry)  # a fault in a comment is not the formula's, and stops the run
        try:
            return self._read(entry) if entry.is_claimed or _is_equation(entry) else self._range(entry)
        except ZrpsymError as error:
            return _settled(entry, "unchecked", str(error))

    def _range(self, entry: Entry) -> Step:
        """As 0 < x < 1, or k = 1, 2, ..., in the running text."""
        if not entry.position and (entry.link.op or entry.link.relation == r"\in"):
            links, reading = entry.chain.links, self.reader.reading_of(entry)[1]
            facts = reading.facts(" ".join([links[0].lhs, *(f"{link.relation} {link.rhs}" for link in links)]))
            self.memory.premises.add_ranges(facts, entry.source)
        return Step(entry)

    def _read(self, printed: Entry) -> Step:
        (entry, reading), chain = self.reader.reading_of(printed), self._chain
        if entry.meaning.treatment == "introduce" and (reading.vocabulary.open or r"\infty" in str(entry.link)):
            return _settled(printed, "definition")
        head, formula = self.glossary.given_by(entry, reading)
        if not entry.position and formula and head and head.body == entry.link.rhs:
            chain.head = head
        if formula and not self.glossary.is_claim(formula, entry):
            self.glossary.keep(formula, entry, reading)
            if formula.body:
                chain.last_read = entry.link.rhs
                return _settled(printed, "definition")
        _require_fit(entry, formula)
        verdict = None
        try:
            step = self._stated(self._bridged(printed, entry, reading), formula if formula and formula.body else None)
            verdict = step.result and step.result.verdict
            return step
        finally:
            chain.is_refuted |= verdict == "refuted"
            self.glossary.continued(chain, entry, reading, verdict == "proved")

    def _bridged(self, printed: Entry, entry: Entry, reading: Reading) -> Entry:
        """The link; or, if its left side cannot be read, one from the last side that can."""
        chain = self._chain
        try:
            reading.expression(entry.link.lhs)
        except ZrpsymError:
            if not chain.last_read:
                raise
            return replace(printed, link=replace(printed.link, lhs=chain.last_read))
        is_head = chain.head and not entry.position
        chain.last_read = entry.link.lhs if entry.link.op in EQUALS and not is_head else ""
        return printed

    def _stated(self, printed: Entry, formula: Formula | None) -> Step:
        entry, reading = self.reader.reading_of(printed)
        relation = _relation(entry, reading)
        if entry.meaning.treatment == "assume":
            self.reader.assume(relation, entry, reading)
            return _settled(printed, "assumed")
        if not entry.is_claimed:
            self.memory.remember(relation, entry)
            return Step(printed)
        question = self._question(relation, entry, reading, formula)
        if question.is_meant:
            return Step(printed, question=question)
        result = self._judged(question, 1 if reading.context.model_names else _SHARE)  # a model is derived first
        return Step(printed, self._concluded(question, result, entry, reading), question)

    def _judged(self, question: Question, share: float) -> Result:
        """The search for an integral is slow to fail, so it ends in a manuscript where it keeps failing."""
        terms = (question.relation.lhs, question.relation.rhs, *question.bases[-1].terms, *question.unfolded.terms)
        is_dear = any(term.has(Integral) for term in terms)
        if is_dear and self._in_vain >= self.budget.seconds / 2:
            if question.defines and not question.restates:
                return question.claim.result("definition")
            cause = "many integrals before it were tried in vain"
            return question.claim.result("unchecked", reason=f"{cause}: raise --timeout, or {comment('check')}")
        ((_, result),) = verdicts([question], self.budget._replace(seconds=self.budget.seconds * share))
        self._in_vain += is_dear * (-1 if result.verdict in ("proved", "refuted") else 1)
        return result

    def _question(self, relation: Relation, entry: Entry, reading: Reading, formula: Formula | None) -> Question:
        link = entry.link
        is_exact = bool(link.op or link.relation == DEMANDED or relation.has(Order))
        is_open = not entry.meaning.setting.limit and (relation.has(Order) or not is_exact)
        found = self.memory.wording.approaches(entry, relation, self.reader) if is_open else []
        ways = [way for each in found for way in each]
        if is_exact and len(ways) == 1:
            relation = relation.map(lambda side: approaching(side, limit(ways[0].variable, *ways[0])))
        claim = entry.claim(f"${link.lhs} {relation.op} {link.rhs}$")
        question = self.memory.question(claim, relation, entry, reading, formula)
        if is_exact or not is_open:
            return self.memory.restating(question, formula and self.glossary.restated(formula))
        if not ways:
            self.memory.premises.tie(relation.symbols, entry.source)
            cause = f"{link.relation} is not an exact relation, and its sentence names nothing as small or large"
            raise ZrpsymError(f"{cause}: {comment('limit x -> 0')} or the like")
        caveat = question.caveat or "several things are small or large" * (len(found) > 1)
        return replace(question, approaches=ways, caveat=caveat, is_meant=False)

    def _concluded(self, question: Question, result: Result, entry: Entry, reading: Reading) -> Result:
        """Keep what later links may draw on. An equation that the text poses as its model is assumed."""
        is_open = result.verdict in ("unchecked", "undecided")
        if formula := question.defines:
            earlier = question.restates.body if question.restates else None
            is_rival = earlier is not None and not earlier.has(Binder) and result.verdict != "proved"
            formula = replace(formula, is_refuted=result.verdict == "refuted", is_rival=is_rival)
            self.glossary.keep(formula, entry, reading)
        elif not question.approaches and (is_open or is_deduced(result)):
            premise = self.memory.remember(question.relation, entry)
            is_posed = is_open and not entry.position and cues.POSES.search(question.lead)
            if is_posed and (premise.is_law or premise.is_boundary) and not premise.called & question.bases[-1].solved:
                return _settled(entry, "assumed").result or result
        return result


def _is_equation(entry: Entry) -> bool:
    return entry.link.op in EQUALS and not ("dots" in entry.link.rhs and "," in entry.link.rhs)


def _require_fit(entry: Entry, formula: Formula | None) -> None:
    if entry.doubt:
        raise ZrpsymError(entry.doubt)
    if formula and formula.body is None and entry.is_repeated and not entry.chain.cases:
        raise ZrpsymError("a definition in several parts is not carried forward; write it with `cases`")
    if defining.is_marked(entry) and not formula:
        raise ZrpsymError("a definition has a name, f(x) or w_k on one side, and does not refer to itself")


def _relation(entry: Entry, reading: Reading) -> Relation:
    link = entry.link
    if not link.relation:
        raise ZrpsymError("it states no relation")
    if not link.op and link.relation not in (DEMANDED, *APPROXIMATE, *ARROWS):
        raise ZrpsymError(f"{link.relation} is not an exact relation")
    lhs, rhs = reading.expression(link.lhs), reading.expression(link.rhs)
    reading.require_numbers(lhs, rhs)
    return Relation(lhs, link.op if link.op and link.op not in EQUALS else "=", rhs)


def _settled(entry: Entry, verdict: Verdict, reason: str = "") -> Step:
    if not entry.is_claimed:
        return Step(entry)
    claim = entry.claim(str(entry.link))
    return Step(entry, claim.result(verdict, reason=reason, latex=writer.typeset(claim.text) or ""))
