"""A link as it goes to a worker, with all that the manuscript has said about it; and one attempt to judge it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import setting_shown
from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.formulas import Basis, Formula
from zrpsym.manuscript.premises import Premise
from zrpsym.manuscript.sources import Source, named
from zrpsym.syntax import writer
from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.links import Link, Math, math
from zrpsym.syntax.writer import Construct
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, symbol
from zrpsym.terms.guards import bare
from zrpsym.terms.trees import bound_names
from zrpsym.theories import scope_of
from zrpsym.verdict.judging import prove
from zrpsym.verdict.record import Result

_SETTLE = "put `% zrpsym: assume` before a constraint, or `% zrpsym: check` before an identity"


class Approach(NamedTuple):
    variable: Expr
    point: Expr
    side: int = 0


@dataclass(frozen=True)
class Question:
    claim: Claim
    relation: Relation
    conditions: tuple[Relation, ...]
    declared: Declarations
    here: Source
    #: The link by itself, then with more and more of its names unfolded. The last is the likeliest reading.
    bases: Sequence[Basis]
    others: Sequence[Basis] = ()  # with earlier formulas for its names
    held: Sequence[Basis] = ()  # with its names as constants, if the manuscript lets some of them move
    moving: Mapping[str, Source] = field(default_factory=dict)  # those names, each with what ties it
    sign: str = "="  # the relation as written
    is_meant: bool = False  # a comment says that it is an identity
    continues: bool = False  # it is a later link of a chain
    lead: str = ""
    #: Why a failure would prove nothing, if something in the writing says so.
    caveat: str = ""
    #: Why its names cannot be unfolded with confidence, if that is so.
    distrust: str = ""
    restates: Formula | None = None  # the earlier formula for the name that it gives alone
    between: str = ""  # the words since then
    defines: Formula | None = None  # the formula that it gives, if it turns out to be no claim
    ranges: Sequence[Premise] = ()
    premises: Sequence[Premise] = ()  # those that it may follow from, or solve
    constraints: Sequence[Premise] = ()  # those that bind its names
    unfolded: Basis = field(default_factory=Basis)  # for the names of those, and of its own
    positive: frozenset[str] = frozenset()  # the names that the text says are positive, or of a kind that is
    partials: frozenset[str] = frozenset()  # the variables of its partial derivatives
    approaches: Sequence[Approach] = ()  # the ways to read what the text says is small or large


class Attempt:
    """A statement with one choice of formulas. Raises ZrpsymError where that gives it no meaning."""

    def __init__(self, question: Question, basis: Basis, statement: Relation | None = None) -> None:
        self.question, self.basis, self.statement = question, basis, statement
        self.relation = basis.aligned(statement or question.relation)
        declared = copy(question.declared)
        made = basis.definitions()
        declared.definitions = made | declared.definitions
        declared.assumed = [basis.aligned(fact) for fact in declared.assumed]
        declared.unknown = declared.unknown | {
            each.name for each in basis.unread if _may_vary(each, self.relation, basis)
        }
        symbols = {name for name, definition in made.items() if not definition.arguments}
        declared.vocabulary = replace(declared.vocabulary, symbols=declared.vocabulary.symbols | symbols)
        self.scope = scope_of(question.claim.setting, declared=declared)

    @cached_property
    def bound(self) -> Relation:
        """With its names resolved. Matrices, averages and the like stay as they are."""
        scope = self.scope.afresh()
        unfolded = self.relation.map(lambda side: bare(scope.resolver.unfold(side)))
        return unfolded if unfolded.has(Construct) else self.relation.map(scope.bind)

    def link(self, facts: Iterable[Relation] = ()) -> Link:
        conditions = tuple(dict.fromkeys(map(self.basis.aligned, (*self.question.conditions, *facts))))
        return Link(self.relation, conditions, self.question.claim.text)

    def judged(self, facts: Iterable[Relation] = (), search: bool = True) -> Result:
        claim, link, scope = self.question.claim, self.link(facts), self.scope.afresh()
        finding = prove(link, scope, search)
        result = claim.result(**finding.recorded(), setting=setting_shown(link, scope))
        latex = writer.typeset(claim.text) or math(self.question.relation).latex
        result = replace(result, latex=latex, uses=scope.uses(), defined=scope.uses(own=True))
        used = [formula for name, formula in self.basis.formulas.items() if name in scope.resolver.defined]
        applies = [f"where {formula.source.name} applies" for formula in used if formula.is_partial]
        supposed = [
            math(Relation(symbol(f.name), "=", f.body)) for f in used if f.is_passing and f.body and not f.arguments
        ]
        result = replace(result, conditions=(*result.conditions, *supposed, *map(in_words, dict.fromkeys(applies))))
        return resting_on(result, (source for formula in used for source in (formula.source, *formula.behind)))

    def holds(self, facts: Iterable[Relation] = ()) -> Result | None:
        try:
            return result if (result := self.judged(facts, search=False)).verdict == "proved" else None
        except ZrpsymError:
            return None

    def repaired(self, result: Result, facts: Iterable[Relation] = ()) -> Result:
        from zrpsym.claims.printed import printed_forms
        from zrpsym.repair.search import repair

        found = repair(self.link(facts), self.scope.afresh(), printed_forms)
        return replace(result, correction=found.formula, repair=found.change) if found else result


def _may_vary(unread: Formula, statement: Relation, basis: Basis) -> bool:
    """A function whose formula was not read is arbitrary in its arguments, unless its text names another variable."""
    return not unread.arguments or not unread.names.isdisjoint(bound_names(statement.lhs, statement.rhs, *basis.terms))


@dataclass(frozen=True)
class Resting(Result):
    """A record with the places that it rests on, until those are put into words."""

    sources: tuple[Source, ...] = ()


def resting_on(result: Result, sources: Iterable[Source]) -> Result:
    sources = (*getattr(result, "sources", ()), *sources)
    return Resting(**{**vars(result), "sources": sources}) if sources else result


def finished(result: Result, here: Source) -> Result:
    fields = dict(vars(result))
    sources = sorted((each for each in fields.pop("sources", ()) if each != here), key=lambda each: each.display)
    if sources and result.verdict in ("proved", "refuted", "undecided"):
        fields["rests_on"] = tuple(dict.fromkeys(source.id for source in sources))
        fields["note"] = f"{result.note} It rests on {named(sources)}.".strip()
    return Result(**fields)


def in_words(text: str) -> Math:
    harmless = "".join(sign if sign.isalnum() or sign in " .,()=+-" else " " for sign in text)
    return Math(text, rf"\text{{{harmless}}}")


def comment(text: str) -> str:
    return f"put `% zrpsym: {text}` before it"


def held_free(names: str) -> str:
    return comment(f"equation: symbols {names}")


def unchecked(result: Result, reason: str) -> Result:
    found = result.counterexample
    failure = f". It fails{'' if found.point else ':'} {found}" if found else ""
    reason = (reason if "% zrpsym" in reason else f"{reason}: {_SETTLE}") + failure
    cleared = replace(result, conditions=(), counterexample=None, correction=None, repair="", method="")
    return replace(cleared, verdict="unchecked", reason=reason)
