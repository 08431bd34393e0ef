"""Decides what each link of a manuscript is: a definition, something to pass over, or a claim to judge."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from zrpsym.claims.claim import Claim
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import defining
from zrpsym.manuscript.calls import Calls, uses
from zrpsym.manuscript.definitions import Context, Definition, Definitions, Reading, name_of, names_in
from zrpsym.manuscript.doubts import Question, comment
from zrpsym.manuscript.earlier import Given
from zrpsym.manuscript.phrases import rephrased, time_derivatives
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.tex.chains import Chain, Link
from zrpsym.manuscript.tex.clauses import DEMANDED, EQUALS
from zrpsym.manuscript.tex.document import Heading, Manuscript
from zrpsym.syntax import writer
from zrpsym.syntax.setting import Setting
from zrpsym.terms.expr import Applied, Binder, Expr, Limit, Number, Ranged, Symbol
from zrpsym.terms.trees import bound_names
from zrpsym.verdict.record import Result, Verdict
from zrpsym.zrp.model import model

SKIPPED = "skipped on request"
_ALIAS = r"alias \langle x \rangle = m"
_REGIMES = frozenset([r"\to", r"\rightarrow", r"\ll", r"\gg", r"\approx", r"\simeq"])


@dataclass
class Step:
    """One link: its record if that is plain already, else the question for the kernel."""

    entry: Entry
    result: Result | None = None
    question: Question | None = None
    given: Given | None = None  # what later links may rely on, if this one turns out to be no identity
    names: frozenset[str] = frozenset()  # those with no definition
    called: frozenset[str] = frozenset()  # those of them that are functions or sequences
    parameters: frozenset[str] = frozenset()  # of the model, if it draws on one
    varied: frozenset[str] = frozenset()  # the variables of its total derivatives, limits, integrals and sums


class Planner:
    def __init__(self, manuscript: Manuscript) -> None:
        self.definitions, self.calls = Definitions(), Calls(manuscript)
        self._ids: Counter[str] = Counter()
        self._constraints: dict[int, list[str]] = {}  # by the heading that they stand under
        self._last_read = ""  # the last side of this chain that was read, while only = has come since
        self._early: dict[int, Definition] = {}
        self._regimes: set[int] = set()  # the sentences that say something like L -> infinity or x << 1

    def steps(self, entries: Iterable[Entry]) -> Iterator[Step]:
        paragraphs = [list(run) for _, run in groupby(entries, lambda entry: entry.maths.sentence.paragraph)]
        for at, paragraph in enumerate(paragraphs):
            ahead = (entry for later in paragraphs[at + 1 : at + 4] for entry in later if entry.is_marked_in_file)
            self._early.update(self._defined_early([*paragraph, *ahead]))
            yield from filter(None, map(self._step, paragraph))

    def _defined_early(self, paragraph: list[Entry]) -> Iterator[tuple[int, Definition]]:
        """A new name may be defined just after its use; by a notation file, even a few paragraphs on."""
        earlier: set[str] = set()
        for entry in filter(defining.may_define, paragraph):
            with suppress(ZrpsymError):
                reading = self._reading(rephrasing := self._rephrased(entry))
                head = reading.head(rephrasing.link.rhs if entry.link.op == "=:" else rephrasing.link.lhs)
                if not head or name_of(head) in earlier or name_of(head) in reading.context.defined:
                    continue
                earlier.add(name_of(head))
                is_late = defining.follows_its_use(entry)
                if is_late and (definition := defining.definition_in(rephrasing, reading, self.definitions)):
                    self.definitions.add(definition)
                    yield id(entry), definition

    def _step(self, entry: Entry) -> Step | None:
        treatment = entry.meaning.treatment
        before, self._last_read = self._last_read if entry.position and entry.link.op in EQUALS else "", ""
        if entry.maths.inline and entry.link.relation in _REGIMES:
            self._regimes.add(entry.maths.sentence.number)
        if treatment == "skip":
            return self._settled(entry, "unchecked", SKIPPED)
        if treatment == "postulate":
            return self._settled(entry, "assumed")
        if id(entry) in self._early:
            return self._settled(entry, "definition")
        if not entry.is_claimed and treatment and not defining.may_define(entry):
            return None
        if entry.is_claimed:
            self._context(entry)  # a fault in a comment is not the formula's, and stops the run
        try:
            return self._read(entry, before)
        except ZrpsymError as error:
            hint = f"\nTo give it a name, {comment(_ALIAS)}" * ("langle cannot" in str(error))
            return self._settled(entry, "unchecked", f"{error}{hint}")

    def _read(self, printed: Entry, before: str) -> Step | None:
        entry = self._rephrased(printed)
        if doubt := next((row.doubt for row in entry.maths.rows if row.doubt), ""):
            raise ZrpsymError(doubt)
        if not entry.is_claimed and _is_range(entry.chain):
            return None if entry.position else self._range(entry)
        _require_exact(entry.link)
        reading = self._reading(entry)
        if entry.meaning.treatment == "introduce" and (reading.vocabulary.open or r"\infty" in str(entry.link)):
            return self._settled(printed, "definition")
        if defining.may_define(entry) and (definition := defining.definition_in(entry, reading, self.definitions)):
            self.definitions.add(definition)
            return self._settled(printed, "definition")
        try:
            lhs = reading.expression(entry.link.lhs)
            self._last_read = entry.link.lhs if entry.link.op in EQUALS else ""
        except ZrpsymError as error:
            if not before:
                raise _unreadable(entry, reading, error) from None
            self._last_read, entry = before, replace(entry, link=replace(entry.link, lhs=before))
            printed = replace(printed, link=replace(printed.link, lhs=before))  # step over the side that is not read
            reading = self._reading(entry)
            lhs = reading.expression(before)
        step = self._claimed(entry, reading, lhs, reading.expression(entry.link.rhs))
        return step and replace(step, entry=printed)

    def _claimed(self, entry: Entry, reading: Reading, lhs: Expr, rhs: Expr) -> Step | None:
        link, context, treatment = entry.link, reading.context, entry.meaning.treatment
        conditions, names = reading.conditions(entry.chain.conditions), names_in(lhs, rhs)
        text = f"${link.lhs} {'=' if link.op in EQUALS or link.relation == DEMANDED else link.op} {link.rhs}$"
        if treatment == "assume":
            if conditions.read or conditions.unread:
                raise ZrpsymError("a constraint that has conditions of its own cannot be assumed")
            self._constraints.setdefault(id(entry.headings[-1]) if entry.headings else 0, []).append(text)
            return self._settled(entry, "assumed")
        setting = self.definitions.setting_for(names | conditions.names, reading).extended(assume=conditions.read)
        is_meant = treatment in ("check", "introduce") or entry.meaning.expect
        step = Step(entry, names=self.definitions.undefined(names, context))
        reading.require_numbers(step.names, text)
        if not step.names.isdisjoint(context.model_names):  # what is said of any parameter may bear on a quantity
            step.parameters = frozenset(model(setting.case).parameters)
        step.called = frozenset(name for name in step.names if name in reading.vocabulary.functions or name[-1] == "_")
        step.varied = bound_names(lhs, rhs, binders=(Limit, Ranged) if r"\partial" in text else (Binder,))
        if not is_meant and not entry.chain.cases:
            tentative = defining.tentative_definition(entry, reading, self.definitions)
            is_value = {type(lhs), type(rhs)} <= {Symbol, Applied, Number} or (
                isinstance(lhs, (Symbol, Applied)) and not rhs.symbols
            )
            kind = "range" if link.op not in EQUALS else "value" if is_value else "equation"
            is_evaluation = lhs.has(Binder) or rhs.has(Binder) and not step.called
            if tentative or not (entry.chain.conditions or is_evaluation):
                step.given = _given(entry, text, step.names, tentative, setting, kind)
        if entry.is_claimed:
            claim = self._claim(entry, text, setting)
            lead = entry.maths.lead + " limit" * (entry.maths.sentence.number in self._regimes)
            step.question = Question(claim, is_meant, link.relation, entry.position > 0, lead, conditions.unread)
        return step

    def _range(self, entry: Entry) -> Step | None:
        links, reading = entry.chain.links, self._reading(entry)
        read, _, names = reading.conditions([" ".join([links[0].lhs, *(f"{x.relation} {x.rhs}" for x in links)])])
        free, setting = self.definitions.undefined(names, reading.context), self.definitions.setting_for(names, reading)
        return Step(entry, given=_given(entry, read[0], free, None, setting, "range")) if read else None

    # Settings and records

    def _rephrased(self, entry: Entry) -> Entry:
        link, phrases = entry.link, dict(entry.meaning.phrases)
        if "dot" in link.lhs + link.rhs:
            phrases = time_derivatives(self._context(entry).vocabulary) | phrases
        if not phrases:
            return entry
        return replace(entry, link=replace(link, lhs=rephrased(link.lhs, phrases), rhs=rephrased(link.rhs, phrases)))

    def _context(self, entry: Entry) -> Context:
        headings: list[Heading | None] = [None, *entry.headings]
        assumed = [text for heading in headings for text in self._constraints.get(id(heading) if heading else 0, ())]
        try:
            return self.definitions.context(entry.meaning.setting.extended(assume=assumed))
        except ZrpsymError as error:
            raise ZrpsymError(f"{self._culprit(entry)}: {error}") from None

    def _culprit(self, entry: Entry) -> str:
        """The place of the first directive from which on the setting cannot be read."""
        for count in range(len(entry.directives), 0, -1):
            try:
                self.definitions.context(entry.meaning_of_first(count - 1).setting)
            except ZrpsymError:
                continue
            return entry.directives[count - 1].origin
        return str(entry.link.place)

    def _reading(self, entry: Entry) -> Reading:
        return Reading((entry.link.lhs, entry.link.rhs), self._context(entry), self.calls)

    def _claim(self, entry: Entry, text: str, setting: Setting) -> Claim:
        number, place = entry.link.row.number, entry.link.place
        stem = f"eq-{number}" if number else f"line-{place.line}"
        self._ids[stem] += 1
        return Claim(
            stem + f"/{self._ids[stem]}" * (self._ids[stem] > 1),
            text,
            setting,
            equation=int(number) if number and re.fullmatch("[0-9]{1,9}", number) else None,
            section=entry.section,
            note=entry.meaning.note,
            file=place.file,
            line=place.line,
        )

    def _settled(self, entry: Entry, verdict: Verdict, reason: str = "") -> Step | None:
        if not entry.is_claimed:
            return None
        claim = self._claim(entry, str(entry.link), entry.meaning.setting)
        return Step(entry, claim.result(verdict, reason=reason, latex=writer.typeset(claim.text) or ""))


def _is_range(chain: Chain) -> bool:
    """As in 0 < x < 1, or k = 1, 2, ..."""
    return all(link.op not in EQUALS or "dots" in link.rhs for link in chain.links)


def _require_exact(link: Link) -> None:
    if not link.relation:
        raise ZrpsymError("it states no relation")
    if not link.op and link.relation != DEMANDED:
        raise ZrpsymError(f"{link.relation} is not an exact relation")
    sides = (side for side in (link.lhs, link.rhs) if re.search(r"[Oo]\}*\s*(\\[a-zA-Z]+)?\(", side))
    if any(use.arguments and use.name in ("O", "o", "O_cal") for side in sides for use in uses(side)):
        raise ZrpsymError("it holds only up to an order term")


def _unreadable(entry: Entry, reading: Reading, error: ZrpsymError) -> ZrpsymError:
    if not reading.vocabulary.open and entry.link.op == "=" and (head := reading.head(entry.link.lhs)):
        return ZrpsymError(f"{writer.plain(head)} has no meaning yet; if this defines it, {comment('define')}")
    return error


def _given(
    entry: Entry, text: str, names: frozenset[str], definition: Definition | None, setting: Setting, kind: str
) -> Given:
    number, line, maths = entry.link.row.number, entry.link.place.line, entry.maths
    name = f"Eq. ({number})" if number else f"{text} (line {line})" if maths.inline else f"the display at line {line}"
    return Given(
        name, text, names, definition, setting, kind, entry.section, maths.inline, maths.sentence.number, maths.lead
    )
