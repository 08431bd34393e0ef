"""Puts a link together with all that the manuscript has said about its names."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from zrpsym.claims.claim import Claim
from zrpsym.manuscript import cues
from zrpsym.manuscript.calls import Calls, is_proper_name
from zrpsym.manuscript.formulas import Basis, Formula, Formulas, names_in
from zrpsym.manuscript.motion import Motion, Ties, partials
from zrpsym.manuscript.premises import Premise, Premises
from zrpsym.manuscript.question import Question, comment
from zrpsym.manuscript.reading import Reading
from zrpsym.manuscript.scopes import Entry
from zrpsym.manuscript.sources import Source, named
from zrpsym.manuscript.wording import Wording
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Applied, Binder, Derivative, Expr, Product, Sum, Symbol, symbol
from zrpsym.terms.trees import name_of, walk

_DEPTHS = (0, 1, 2, 100)  # of the formulas that are unfolded, before all are
_MOST_OTHERS = 4
_DIFFERENTIAL = re.compile(r"\{d\}|^d\s*(\\?[a-zA-Z]+)(_\w)?\s*=")


class Memory:
    """What a manuscript has said so far."""

    def __init__(self, wording: Wording, calls: Calls) -> None:
        self.wording, self.calls, self.formulas, self.premises = wording, calls, Formulas(), Premises()

    def question(
        self, claim: Claim, relation: Relation, entry: Entry, reading: Reading, defines: Formula | None
    ) -> Question:
        context, link, here = reading.context, entry.link, entry.source
        conditions = reading.conditions(entry.chain.conditions)
        terms = [side for fact in (relation, *conditions.facts) for side in (fact.lhs, fact.rhs)]
        lead = " ".join([*entry.maths.remarks, entry.maths.lead]) + " limit" * self.wording.names_a_regime(entry)
        declared = context.with_vocabulary(reading.vocabulary).declared
        if any(earlier.relation == r"\propto" for earlier in entry.chain.links[: entry.position]):
            lead += " proportional"
        asked = Question(claim, relation, conditions.facts, declared, here, [], sign=link.relation, lead=lead)
        is_general = cues.CONTRASTS.search(lead) is not None  # as in "It vanishes at s = 0, but in general ..."
        drawing = _Drawing(self, [*terms, *context.terms], reading, here, is_general)
        motion = Motion(terms, drawing.full, ties := self._ties(here, entry.is_meant), context)
        bases = [moved for basis in drawing.layers() if (moved := motion.applied_to(basis))]
        asked = replace(asked, bases=bases, moving=motion.sources, partials=partials(str(link)))
        asked = replace(asked, held=[drawing.basis(0), drawing.full] if motion.sources else [])
        if entry.is_meant or (context.declared.approach and not link.op):
            return replace(asked, is_meant=True)
        names = drawing.full.names | context.parameters(drawing.full.names)
        premises = self.premises.about(names, here, entry.maths.sentence.cited)
        constraints = self.premises.constraining(names, here)
        if is_general:
            premises, constraints = (
                [each for each in said if not each.is_supposed] for said in (premises, constraints)
            )
        supposed = [each for each in constraints if each.is_supposed]
        sides = [side for each in (*premises, *constraints) for side in (each.relation.lhs, each.relation.rhs)]
        return replace(
            asked,
            defines=defines,
            declared=context.assuming(each.relation for each in supposed).declared if context.model_names else declared,
            others=[
                moved for basis in drawing.others() if (moved := Motion(terms, basis, ties, context).applied_to(basis))
            ],
            continues=entry.position > 0,
            caveat=_caveat(entry, reading, conditions.unread) or _other_notation(entry, relation, drawing.full),
            distrust=self._distrust(drawing.full, here),
            ranges=[*self.premises.ranges(names, here), *supposed],
            premises=premises,
            constraints=[each for each in constraints if each not in supposed],
            unfolded=_Drawing(self, [*drawing.terms, *sides], reading, here, is_general).basis(-1, defines),
            positive=self.wording.positive,
        )

    def remember(self, relation: Relation, entry: Entry) -> Premise:
        """An equation that is no identity. One such as a = a(r) only marks a dependence."""
        maths, (lhs, op, rhs) = entry.maths, relation
        is_supposed = maths.inline and cues.SUPPOSES.search(maths.lead) is not None
        labels = (*entry.link.row.labels, *maths.labels)
        premise = Premise(relation, entry.source, labels, bool(entry.chain.conditions), is_supposed)
        if op == "=" and lhs is not rhs and not (isinstance(lhs, Symbol) and name_of(lhs) == name_of(rhs)):
            self.premises.add(premise)
        return premise

    def restating(self, question: Question, earlier: Formula | None) -> Question:
        between = self.wording.between(earlier.source.sentence, question.here.sentence) if earlier else ""
        return replace(question, restates=earlier, between=between)

    def about_a_name(self, claim: Claim, formula: Formula, reading: Reading) -> Question:
        name = symbol(formula.name)
        basis = _Drawing(self, [name], reading, formula.source).full
        return Question(claim, Relation(name, "="), (), reading.context.declared, formula.source, [basis])

    def _ties(self, here: Source, is_meant: bool) -> Ties:
        """An identity is taken as it stands, so only a formula for the variable ties other names to it."""

        def ties(binder: Binder) -> dict[str, Source]:
            variable = binder.variable.value
            own = self.formulas.latest(variable, here)
            behind = (
                dict.fromkeys(own.names, own.source) if own and not own.is_passing and own.source.reaches(here) else {}
            )
            if is_meant:
                return behind
            heading = None if isinstance(binder, Derivative) else here.heading
            called = () if isinstance(binder, (Sum, Product)) else self.calls.functions_of(variable, heading)
            return dict.fromkeys(called, here) | behind | self.premises.moving_with(variable, here)

        return ties

    def _distrust(self, basis: Basis, here: Source) -> str:
        """A formula from far back, or one of several, may not be the one that is meant."""
        implicit = [each for each in basis.formulas.values() if not each.is_explicit]
        unsure = [
            each for each in implicit if each.is_passing or not (each.source.reaches(here) or is_proper_name(each.name))
        ]
        unsure += [each for each in implicit if each.is_rival]
        if not unsure:
            return ""
        cause = f"it does not follow from {named(each.source for each in unsure)}, which may not apply here"
        return f"{cause}: if that applies, {comment('check')}"


class _Drawing:
    """The ways in which some terms may draw on the formulas."""

    def __init__(
        self, memory: Memory, terms: list[Expr], reading: Reading, here: Source, is_general: bool = False
    ) -> None:
        self.formulas, self.terms, self.here, self.context = memory.formulas, terms, here, reading.context
        self.is_general = is_general
        calls = (node for node in walk(*terms) if isinstance(node, Applied) and len(node.args) > 1)
        self._of_a_family = any(is_proper_name(call.name) for call in calls)  # whose parameters are its own
        self.full = self.basis(-1)

    def basis(self, depth: int, chosen: Formula | None = None, inline: bool = True) -> Basis:
        """A value that is given in passing is only taken at full depth."""

        def admits(formula: Formula) -> bool:
            is_out = (formula.is_passing and depth >= 0) or (formula.is_supposed and self.is_general)
            is_out |= formula.source.inline and not (inline or formula.is_explicit or formula.source.reaches(self.here))
            is_out |= (
                self._of_a_family and formula.source.heading != self.here.heading and not is_proper_name(formula.name)
            )
            return self.context.admits(formula) and not is_out

        return self.formulas.basis(self.terms, self.here, admits, depth, chosen)

    def layers(self) -> list[Basis]:
        """With more and more of the names unfolded."""
        bases = [*(self.basis(depth, inline=False) for depth in _DEPTHS), self.basis(_DEPTHS[-1])]
        found = {frozenset(basis.formulas): basis for basis in bases}
        found.pop(frozenset(self.full.formulas), None)
        return [*found.values(), self.full]

    def others(self) -> Iterator[Basis]:
        """With an earlier formula for one of the names."""
        written = [self.full.formulas[name] for name in sorted(names_in(*self.terms) & self.full.formulas.keys())]
        earlier = [
            other
            for formula in written
            for other in self.formulas.all_for(formula.name, self.here)
            if other.source is not formula.source and other.body and other.arguments == formula.arguments
            if other.is_refuted or not formula.is_explicit
        ]
        return (self.basis(-1, other) for other in earlier[:_MOST_OTHERS])


def _caveat(entry: Entry, reading: Reading, unread: tuple[str, ...]) -> str:
    if unread:
        return f"its condition {unread[0]} was not read: {comment('assume CONDITION')}, with `check`"
    if reading.factor:
        name = reading.factor
        return f"{name}(...) may be a call or a product: {comment(f'functions {name}(x)')}, or `symbols {name}`"
    if reading.unrefutable:
        return f"{reading.unrefutable[0]}, or {comment('check')}"
    if cue := cues.TRAILING_CASE.match(entry.maths.trail):
        return f"the word {cue.group(1)!r} follows it, so it may hold only in some cases"
    return ""


def _other_notation(entry: Entry, relation: Relation, basis: Basis) -> str:
    """A d may be a differential, and a prime may make a new name."""
    if "d" in relation.symbols and _DIFFERENTIAL.search(str(entry.link)):
        return f"d may be a differential: if it is a number, {comment('check')}"
    is_primed = isinstance(relation.lhs, Applied) and relation.lhs.order and not entry.position
    is_same_sentence = any(each.source.sentence == entry.source.sentence for each in basis.formulas.values())
    if is_primed and cues.ANNOUNCES.search(" ".join(entry.maths.sentence.words)) and not is_same_sentence:
        return f"its prime may make a new name: if it is a derivative, {comment('check')}"
    return ""
