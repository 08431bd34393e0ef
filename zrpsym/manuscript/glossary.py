"""Enters the formulas that links give for names, in the order in which a reader would take them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import groupby

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript import cues, defining
from zrpsym.manuscript.asking import Memory
from zrpsym.manuscript.defining import Head
from zrpsym.manuscript.examine import closed_form_of
from zrpsym.manuscript.formulas import Formula
from zrpsym.manuscript.premises import Premise
from zrpsym.manuscript.reading import Reader, Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder
from zrpsym.verdict.budget import Budget

_AHEAD = 3  # paragraphs, within which a notation file may mark a definition that follows its use


@dataclass
class Equalities:
    """What the earlier links of a chain have left, while only = has come since."""

    head: Head | None = None  # the name that it began with
    last_read: str = ""  # the last side that could be read
    is_refuted: bool = False


class Glossary:
    def __init__(self, memory: Memory, reader: Reader, budget: Budget) -> None:
        self.memory, self.formulas, self.reader, self.budget = memory, memory.formulas, reader, budget
        self.early: dict[int, Head] = {}  # the entries whose formulas were taken before their turn

    def in_order(self, entries: Sequence[Entry]) -> Iterator[Entry]:
        """Each entry, once the definitions that follow it and explain it have been taken."""
        for entry in filter(defining.names_a_family, entries):
            self._take_early(entry, closed=True)
        paragraphs = [list(run) for _, run in groupby(entries, lambda entry: entry.maths.sentence.paragraph)]
        for at, paragraph in enumerate(paragraphs, 1):
            ahead = (entry for later in paragraphs[at : at + _AHEAD] for entry in later if entry.is_marked_in_file)
            explanations = defaultdict(list)
            for user, entry in defining.explaining([*paragraph, *ahead]):
                explanations[id(user)].append(entry)
            for entry in paragraph:
                for other in explanations[id(entry)]:
                    self._take_early(other, replacing=other.maths.sentence is entry.maths.sentence)
                yield entry

    def _take_early(self, entry: Entry, replacing: bool = False, closed: bool = False) -> None:
        """Keep a formula before its turn, if its name is new or `replacing`. A `closed` one has only its arguments."""
        with suppress(ZrpsymError):
            head, formula = self.given_by(*self.reader.reading_of(entry))
            if id(entry) in self.early or not (head and formula and formula.body) or (closed and formula.names):
                return
            is_aside = formula.is_value and entry.maths.inline and not cues.EXPLAINS.search(entry.maths.lead)
            if not is_aside and (not self._latest(formula) or (replacing and defining.is_explanation(entry))):
                self.formulas.add(formula)
                self.early[id(entry)] = head

    def _latest(self, formula: Formula) -> Formula | None:
        return self.formulas.latest(formula.name, formula.source)

    def given_by(self, entry: Entry, reading: Reading) -> tuple[Head | None, Formula | None]:
        head = defining.head_in(entry, reading, self.formulas) if defining.may_define(entry) else None
        formula = head and defining.formula_for(head, entry, reading)
        if formula and self._singles_out(formula, entry):
            formula = replace(formula, is_supposed=True)
        return head, None if formula and self.formulas.is_circular(formula) else formula

    def _singles_out(self, formula: Formula, entry: Entry) -> bool:
        """As in "... up to r = h/2", for an r that has served as a parameter."""
        is_parameter = self.formulas.is_used(formula.name) and not self._latest(formula)
        return entry.maths.inline and is_parameter and not cues.INTRODUCES.search(entry.maths.lead)

    def restated(self, formula: Formula) -> Formula | None:
        """The earlier formula with which this one should agree."""
        earlier = self._latest(formula)
        if not earlier or not earlier.body or earlier.is_passing:
            return None
        counts = {len(earlier.arguments), len(formula.arguments)} - {0}
        return earlier if len(counts) < 2 else None

    def is_claim(self, formula: Formula, entry: Entry) -> bool:
        """Whether something that was said before may settle it."""
        if formula.is_explicit or not formula.body or not entry.is_claimed or entry.chain.cases:
            return False
        equations = self.memory.premises.about([formula.name], formula.source, entry.maths.sentence.cited)
        return bool(formula.is_average or self.restated(formula) or equations)

    def keep(self, formula: Formula, entry: Entry, reading: Reading) -> None:
        earlier = self._latest(formula)
        if earlier and (earlier.body, earlier.arguments) == (formula.body, formula.arguments) and formula.source.inline:
            return
        self.formulas.add(formula)
        if formula.arguments or not formula.body:
            return
        if (head := reading.head(entry.link.lhs)) and head.args:  # as w_0 = 1, which a recursion starts from
            self.memory.premises.add(Premise(Relation(head, "=", formula.body), formula.source))
        if self.formulas.is_deep(formula.name):
            question = self.memory.about_a_name(entry.claim(""), formula, reading)
            if form := closed_form_of(question, self.budget):
                self.formulas.shorten(formula.name, form, question.bases[-1])

    def continued(self, chain: Equalities, entry: Entry, reading: Reading, is_proved: bool) -> None:
        """In m = A = B, B is a formula for m too. It comes first if it is the one to work with."""
        if not (entry.position and chain.head) or entry.is_meant:
            return
        formula = defining.formula_for(chain.head._replace(body=entry.link.rhs), entry, reading)
        earlier = self.formulas.latest(chain.head.name, entry.source)
        if not (formula and formula.body and earlier) or earlier.overrides or self.formulas.is_circular(formula):
            return
        was_plain = earlier.body is not None and not earlier.body.has(Binder, Applied)
        is_better = not was_plain or (is_proved and not formula.body.has(Binder))
        is_better &= not (earlier.body and is_proved and formula.body.has(Applied))
        made = replace(
            formula, is_explicit=(earlier.is_explicit or formula.is_value) and is_proved, is_refuted=chain.is_refuted
        )
        self.formulas.add(made, is_better)
