"""Follows a manuscript link by link: each is a definition, a premise, something to pass over, or a claim to judge."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from zrpsym.claims.claim import Claim
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues, defining
from zrpsym.manuscript.asking import Memory
from zrpsym.manuscript.calls import Calls
from zrpsym.manuscript.deduction import is_deduced
from zrpsym.manuscript.defining import Head
from zrpsym.manuscript.examine import closed_form_of, verdicts
from zrpsym.manuscript.expansions import APPROXIMATE, ARROWS
from zrpsym.manuscript.formulas import Formula
from zrpsym.manuscript.premises import Premise
from zrpsym.manuscript.question import Approach, Question, comment
from zrpsym.manuscript.reading import Reader, Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.tex.chains import Link
from zrpsym.manuscript.tex.clauses import DEMANDED, EQUALS
from zrpsym.manuscript.tex.document import Manuscript
from zrpsym.manuscript.wording import Wording
from zrpsym.syntax import writer
from zrpsym.syntax.orders import Order, approaching
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Symbol, limit
from zrpsym.terms.trees import name_of
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Result, Verdict

SKIPPED = "skipped on request"
_SHARE = 0.2  # of the budget, for a link that nothing marks as an identity


@dataclass
class Step:
    """One link. If a comment calls it an identity, nothing later hangs on its verdict, and its question may wait."""

    entry: Entry
    result: Result | None = None
    question: Question | None = None


@dataclass
class _Chain:
    """What the links before have left, while only = has come since."""

    head: Head | None = None  # the name that it began with
    last_read: str = ""  # the last side that could be read
    is_refuted: bool = False


class Argument:
    def __init__(self, manuscript: Manuscript, entries: Sequence[Entry], budget: Budget) -> None:
        self.entries, self.budget = entries, budget
        self.memory = Memory(Wording(manuscript), Calls(manuscript))
        self.formulas, self.premises = self.memory.formulas, self.memory.premises
        self.reader = Reader(self.memory.calls, self.formulas)
        self._chain = _Chain()
        self._early: dict[int, Head] = {}  # the entries whose formulas were taken before their turn

    def steps(self) -> Iterator[Step]:
        for entry in filter(defining.names_a_family, self.entries):
            self._take_early(entry, closed=True)
        paragraphs = [list(run) for _, run in groupby(self.entries, lambda entry: entry.maths.sentence.paragraph)]
        for at, paragraph in enumerate(paragraphs):
            ahead = (entry for later in paragraphs[at + 1 : at + 4] for entry in later if entry.is_marked_in_file)
            later = defaultdict(list)
            for user, entry in defining.explaining([*paragraph, *ahead]):
                later[id(user)].append(entry)
            for entry in paragraph:
                for other in later[id(entry)]:
                    self._take_early(other, replacing=other.maths.sentence is entry.maths.sentence)
                if (step := self._step(entry)) and entry.is_claimed:
                    yield step

    def _take_early(self, entry: Entry, replacing: bool = False, closed: bool = False) -> None:
        """Keep a formula before its turn, if its name is new or `replacing`. A `closed` one has only its arguments."""
        with suppress(ZrpsymError):
            if id(entry) not in self._early:
                head, formula = self._formula(*self.reader.reading_of(entry))
                if not (head and formula and formula.body) or (closed and formula.names):
                    return
                is_aside = formula.is_value and entry.maths.inline and not cues.EXPLAINS.search(entry.maths.lead)
                if not is_aside and (not self._latest(formula) or (replacing and defining.is_explanation(entry))):
                    self.formulas.add(formula)
                    self._early[id(entry)] = head

    def _step(self, entry: Entry) -> Step | None:
        treatment = entry.meaning.treatment
        if not entry.position or entry.link.op not in EQUALS:
            self._chain = _Chain()
        if treatment in ("skip", "postulate"):
            self._chain = _Chain()
            return (
                self._settled(entry, "assumed")
                if treatment == "postulate"
                else self._settled(entry, "unchecked", SKIPPED)
            )
        if id(entry) in self._early:
            self._chain = _Chain(self._early[id(entry)], entry.link.rhs)
            return self._settled(entry, "definition")
        if not entry.is_claimed and treatment and not defining.may_define(entry):
            return None
        if entry.is_claimed:
            self.reader.context_of(entry)  # a fault in a comment is not the formula's, and stops the run
        try:
            return self._read(entry)
        except ZrpsymError as error:
            return self._settled(entry, "unchecked", str(error))

    def _read(self, printed: Entry) -> Step | None:
        link = printed.link
        if not printed.is_claimed and (link.op not in EQUALS or ("dots" in link.rhs and "," in link.rhs)):
            if not printed.position and (link.op or link.relation == r"\in"):
                self._range(printed)
            return None
        entry, reading = self.reader.reading_of(printed)
        if entry.meaning.treatment == "introduce" and (reading.vocabulary.open or r"\infty" in str(entry.link)):
            return self._settled(printed, "definition")
        head, formula = self._formula(entry, reading)
        if not entry.position:
            self._chain.head = head if formula and head and head.body == entry.link.rhs else None
        if formula and not self._is_claim(formula, entry):
            self._keep(formula, entry, reading)
            if formula.body:
                self._chain.last_read = entry.link.rhs
                return self._settled(printed, "definition")
        if entry.doubt:
            raise ZrpsymError(entry.doubt)
        if formula and formula.body is None and entry.is_repeated and not entry.chain.cases:
            raise ZrpsymError("a definition in several parts is not carried forward; write it with `cases`")
        if defining.is_marked(entry) and not formula:
            raise ZrpsymError("a definition has a name, f(x) or w_k on one side, and does not refer to itself")
        result = None
        try:
            step = self._stated(printed, entry, reading, formula if formula and formula.body else None)
            result = step.result
            return step
        finally:
            self._continue_chain(entry, reading, result)

    # Formulas

    def _latest(self, formula: Formula) -> Formula | None:
        return self.formulas.latest(formula.name, formula.source)

    def _formula(self, entry: Entry, reading: Reading) -> tuple[Head | None, Formula | None]:
        head = defining.head_in(entry, reading, self.formulas) if defining.may_define(entry) else None
        formula = head and defining.formula_for(head, entry, reading)
        return head, None if formula and self.formulas.is_circular(formula) else formula

    def _restated(self, formula: Formula) -> Formula | None:
        """The earlier formula with which this one should agree."""
        earlier = self._latest(formula)
        if (
            not earlier
            or not earlier.body
            or earlier.is_passing
            or earlier.source.display == formula.source.display
            and earlier.body is formula.body
        ):
            return None
        is_alike = len(earlier.arguments) == len(formula.arguments) or not (earlier.arguments and formula.arguments)
        return earlier if is_alike else None

    def _is_claim(self, formula: Formula, entry: Entry) -> bool:
        """Whether something that was said before may settle it."""
        if formula.is_explicit or not formula.body or not entry.is_claimed or entry.chain.cases:
            return False
        return bool(
            formula.is_average
            or self._restated(formula)
            or self.premises.about([formula.name], formula.source, entry.maths.sentence.cited)
        )

    def _keep(self, formula: Formula, entry: Entry, reading: Reading, first: bool = True) -> None:
        earlier = self._latest(formula)
        if earlier and (earlier.body, earlier.arguments) == (formula.body, formula.arguments) and formula.source.inline:
            return
        self.formulas.add(formula, first)
        if formula.body and not formula.arguments and (head := reading.head(entry.link.lhs)) and head.args:
            self.premises.add(Premise(Relation(head, "=", formula.body), formula.source))  # as w_0 = 1
        if self.formulas.is_deep(formula.name) and formula.body and not formula.arguments:
            question = self.memory.about_a_name(self._claim(entry, ""), formula, reading)
            if form := closed_form_of(question, self.budget):
                self.formulas.shorten(formula.name, form, question.bases[-1])

    def _continue_chain(self, entry: Entry, reading: Reading, result: Result | None) -> None:
        """In m = A = B, B is a formula for m too. It comes first if it is the one to work with."""
        chain, here = self._chain, entry.source
        chain.is_refuted |= result is not None and result.verdict == "refuted"
        if not (entry.position and chain.head and entry.link.op in EQUALS):
            return
        formula = defining.formula_for(chain.head._replace(body=entry.link.rhs), entry, reading)
        earlier = self.formulas.latest(chain.head.name, here)
        if formula and formula.body and earlier and not self.formulas.is_circular(formula):
            was_plain = earlier.body is not None and not earlier.body.has(Binder, Applied)
            is_proved = result is not None and result.verdict == "proved"
            is_better = not was_plain or (is_proved and not formula.body.has(Binder, Applied))
            is_better = is_better and (earlier.body is None or not formula.body.has(Applied) or not is_proved)
            made = replace(formula, is_explicit=earlier.is_explicit and is_proved, is_refuted=chain.is_refuted)
            if not earlier.overrides and not entry.is_meant:
                self.formulas.add(made, is_better)

    # Claims and premises

    def _stated(self, printed: Entry, entry: Entry, reading: Reading, formula: Formula | None) -> Step:
        before, chain = entry.link.lhs, self._chain
        try:
            reading.expression(before)
            is_unread = chain.head and not entry.position and not formula
            chain.last_read = before if entry.link.op in EQUALS and not is_unread else ""
        except ZrpsymError:
            if not chain.last_read:
                raise
            printed = replace(
                printed, link=replace(printed.link, lhs=chain.last_read)
            )  # over the side that is not read
            entry, reading = self.reader.reading_of(printed)
        relation = self._relation(entry, reading)
        if (
            relation.has(Order)
            and not entry.meaning.setting.limit
            and len(ways := self._approaches(relation, entry)) == 1 == len(ways[0])
        ):
            relation = relation.map(lambda side: approaching(side, limit(ways[0][0].variable, *ways[0][0])))
        if entry.meaning.treatment == "assume":
            self.reader.assume(relation, entry, reading)
            return self._settled(printed, "assumed")
        if not entry.is_claimed:
            self._remember(relation, entry)
            return Step(printed)
        claim = self._claim(
            entry, f"${entry.link.lhs} {entry.link.op if relation.op != '=' else '='} {entry.link.rhs}$"
        )
        question = self.memory.question(claim, relation, entry, reading, formula)
        if formula:
            question = self.memory.restating(question, self._restated(formula))
        if (
            entry.link.op is None
            and entry.link.relation != DEMANDED
            and not (entry.meaning.setting.limit or relation.has(Order))
        ):
            question = self._as_expansion(question, entry)
        if question.is_meant:
            return Step(printed, question=question)
        share = 1 if reading.context.model_names else _SHARE  # a model has to be derived first
        ((_, result),) = verdicts([question], self.budget._replace(seconds=self.budget.seconds * share))
        return Step(printed, self._concluded(question, result, entry, reading), question)

    def _relation(self, entry: Entry, reading: Reading) -> Relation:
        link = entry.link
        if not link.relation:
            raise ZrpsymError("it states no relation")
        if not link.op and link.relation not in (DEMANDED, *APPROXIMATE, *ARROWS):
            raise ZrpsymError(f"{link.relation} is not an exact relation")
        lhs, rhs = reading.expression(link.lhs), reading.expression(link.rhs)
        reading.require_numbers(lhs, rhs)
        return Relation(lhs, link.op if link.op and link.op not in EQUALS else "=", rhs)

    def _approaches(self, relation: Relation, entry: Entry) -> list[list[Approach]]:
        def read(link: Link) -> Reading:
            return self.reader.reading((link.lhs, link.rhs), self.reader.context_of(entry))

        return self.memory.wording.approaches(entry, (relation.lhs, relation.rhs), read)

    def _as_expansion(self, question: Question, entry: Entry) -> Question:
        found = self._approaches(question.relation, entry)
        if not found:
            self.premises.tie(question.relation.symbols, question.here)
            cause = f"{entry.link.relation} is not an exact relation, and its sentence names nothing as small or large"
            raise ZrpsymError(f"{cause}: {comment('limit x -> 0')} or the like")
        caveat = question.caveat or "several things are small or large" * (len(found) > 1)
        return replace(question, approaches=[way for ways in found for way in ways], caveat=caveat, is_meant=False)

    def _concluded(self, question: Question, result: Result, entry: Entry, reading: Reading) -> Result:
        """Keep what later links may draw on."""
        if formula := question.defines:
            earlier = question.restates.body if question.restates else None
            is_rival = earlier is not None and not earlier.has(Binder) and result.verdict != "proved"
            self._keep(replace(formula, is_refuted=result.verdict == "refuted", is_rival=is_rival), entry, reading)
        elif not question.approaches and (result.verdict in ("unchecked", "undecided") or is_deduced(result)):
            premise = self._remember(question.relation, entry)
            is_posed = not entry.position and cues.POSES.search(question.lead) and result.verdict != "proved"
            if is_posed and (premise.is_law or premise.is_boundary) and not question.bases[-1].formulas:
                return self._settled(entry, "assumed").result or result
        return result

    def _remember(self, relation: Relation, entry: Entry) -> Premise:
        maths, here = entry.maths, entry.source
        is_supposed = maths.inline and cues.SUPPOSES.search(maths.lead) is not None
        labels = (*entry.link.row.labels, *maths.labels)
        premise = Premise(relation, here, labels, bool(entry.chain.conditions), is_supposed)
        lhs, rhs = relation.lhs, relation.rhs
        is_mark = lhs is rhs or (isinstance(lhs, Symbol) and name_of(lhs) == name_of(rhs))  # as in a = a(r)
        if relation.op == "=" and not is_mark:
            self.premises.add(premise)
        return premise

    def _range(self, entry: Entry) -> None:
        """As 0 < x < 1, or k = 1, 2, ..."""
        if not entry.position:
            links, reading = entry.chain.links, self.reader.reading_of(entry)[1]
            facts = reading.facts(" ".join([links[0].lhs, *(f"{link.relation} {link.rhs}" for link in links)]))
            self.premises.add_ranges(facts, entry.source)

    # Records

    def _claim(self, entry: Entry, text: str) -> Claim:
        number, place = entry.link.row.number, entry.link.place
        return Claim(
            entry.source.id,
            text,
            entry.meaning.setting,
            equation=int(number) if number and re.fullmatch("[0-9]{1,9}", number) else None,
            section=entry.section,
            note=entry.meaning.note,
            file=place.file,
            line=place.line,
        )

    def _settled(self, entry: Entry, verdict: Verdict, reason: str = "") -> Step:
        if not entry.is_claimed:
            return Step(entry)
        claim = self._claim(entry, str(entry.link))
        return Step(entry, claim.result(verdict, reason=reason, latex=writer.typeset(claim.text) or ""))
