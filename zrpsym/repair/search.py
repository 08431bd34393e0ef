"""Candidates for a repair, likeliest first. Nothing is offered that has not been proved as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice, permutations
from typing import NamedTuple

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import precision
from zrpsym.algebra.signals import Stuck
from zrpsym.deriving.forms import Proposals, forms, no_proposals
from zrpsym.deriving.nesting import tidy
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import simplified
from zrpsym.repair import edits
from zrpsym.repair.domains import restrictions, where_real
from zrpsym.repair.edits import Edit, Spot
from zrpsym.repair.missing import Missing, missing_parts
from zrpsym.repair.sieve import BITS, Sieve
from zrpsym.search.points import refute
from zrpsym.search.recurrence import HiddenPowers
from zrpsym.syntax.extrema import Extremum
from zrpsym.syntax.links import Link, Math, math, read_links
from zrpsym.syntax.operators import OperatorTerm
from zrpsym.syntax.writer import Construct, plain
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import (
    ONE,
    PI,
    ZERO,
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Integral,
    Limit,
    Mul,
    Neg,
    Number,
    Symbol,
    mul,
    symbol,
)
from zrpsym.terms.functions import Call, exp
from zrpsym.terms.trees import name_of, substitute
from zrpsym.verdict.judging import is_operator, prove
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.model import RATES
from zrpsym.zrp.theory import model_of

#: How many candidates are tried at points, and how many of those that pass go to the kernel.
_CANDIDATES, _PROOFS, _DOMAINS = 4000, 16, 5
_SECONDS = 10  # a backstop; the search ends by counting steps
_SMALL, _READABLE = 16, 36  # nodes in a missing factor or term, and in a derived form
_MOST_NAMES = 24
_ARITHMETIC = (Number, Add, Neg, Mul, Div)
_TURNED = {"<": ["<=", ">", ">="], ">": [">=", "<", "<="], "<=": [">="], ">=": ["<="], "!=": ["="], "=": []}
NARROWER, DERIVED, SWAPPED = "it holds on a narrower domain", "the derived form", "one symbol for another"


class Repair(NamedTuple):
    formula: Math
    change: str


class _Candidate(NamedTuple):
    relation: Relation
    change: str | Edit
    narrower: tuple[Relation, ...] = ()

    def described(self) -> str:
        if isinstance(self.change, str):
            text = self.change
        else:
            kind, before, after, _ = self.change
            text = kind + (
                f": {plain(after)} for {plain(before)}"
                if before.size + after.size < 24 and not isinstance(after, Binder)
                else ""
            )
        return text + ", and a narrower domain" * (bool(self.narrower) and text != NARROWER)


def repair(link: Link, scope: Scope, printed: Proposals = no_proposals) -> Repair | None:
    if link.relation.map(scope.resolver.unfold).has(Construct, Extremum):
        return None
    with precision(BITS), deadline.allowing(_SECONDS):
        search = _Search(link, scope, printed)
        for candidates in (islice(search.sifted(), _PROOFS), search.derived()):
            for candidate in candidates:
                if formula := search.proved(candidate):
                    return Repair(formula, candidate.described())
    return None


def _leads_a_sum(place: Spot) -> bool:
    return place.parent is not None and isinstance(place.parent, Add) and not place.position


class _Search:
    def __init__(self, link: Link, scope: Scope, printed: Proposals) -> None:
        self.printed = printed
        self.link, self.statement, self.scope = link, link.relation, scope
        self.symbols, self.sequences = edits.names_in(link.relation)
        self.places = list(edits.places(link.relation))
        theory = scope.theory
        tied = [name for name in RATES if name not in theory.parameters and theory.lookup(name)]
        usual = [*theory.parameters, *tied, "a", "z_0", "z_l", "z_r", "nu_tilde", "Delta_mu"]
        others = [name for name in usual if name in scope.vocabulary.symbols and theory.defines(name)]
        others += sorted(scope.bind(link.relation.lhs - link.relation.rhs).symbols & scope.vocabulary.symbols)
        self.others = [name for name in map(symbol, dict.fromkeys(others)) if name not in self.symbols]
        self.sieve = Sieve(link, scope, self.others)

    def proved(self, candidate: _Candidate) -> Math | None:
        """The candidate as text, if that text reads back and is proved."""
        try:
            formula = math(candidate.relation, (*self.link.conditions, *candidate.narrower))
            (link,) = read_links(formula.plain, self.scope.vocabulary)
            return formula if prove(link, self.scope.afresh(), search=False).verdict == "proved" else None
        except (ZrpsymError, ValueError):
            return None

    def sifted(self) -> Iterator[_Candidate]:
        """The candidates that hold at every point that is tried; all of them, if the formula has no value at any."""
        unchanged = _Candidate(self.statement, NARROWER)
        outcomes = list(islice(self.sieve.outcomes(self.statement), 12))
        yield from filter(self._passes, self._turned())
        if sum(outcomes) > 1 or (any(outcomes) and len(outcomes) < 12):
            yield from self._narrowed(unchanged)
        seen, partly = {self.statement}, []
        for candidate in islice(self._near(), _CANDIDATES):
            if deadline.is_spent():
                return
            if candidate.relation not in seen and self._says_something(candidate.relation):
                seen.add(candidate.relation)
                agreed, fails = self.sieve.agreements(candidate.relation)
                if not fails and (agreed or not outcomes) and self._survives(candidate):
                    yield candidate
                    yield from self._where_real(candidate)
                if fails and agreed > 2 and candidate.relation.op == "=":
                    partly.append(candidate)
        for candidate in partly[:2]:
            yield from self._narrowed(candidate)
        yield from (candidate for candidate in self._from_difference() if self._says_something(candidate.relation))

    def _turned(self) -> Iterator[_Candidate]:
        written = self.statement.op
        return (_Candidate(self.statement._replace(op=op), f"{op} for {written}") for op in _TURNED[written])

    def _passes(self, candidate: _Candidate) -> bool:
        return not self.sieve.agreements(candidate.relation)[1] and self._survives(candidate)

    def _where_real(self, candidate: _Candidate) -> Iterator[_Candidate]:
        with suppress(ZrpsymError):
            if self.scope.vocabulary.open and (facts := where_real(candidate.relation, self.scope)):
                yield candidate._replace(narrower=facts)

    def _survives(self, candidate: _Candidate) -> bool:
        """An inequality can hold at a few points by chance, and its proof is slow to fail. So it meets more points."""
        if candidate.relation.op == "=" or is_operator(candidate.relation):
            return True
        try:
            obligation = self.scope.obligation(candidate.relation, (*self.link.conditions, *candidate.narrower))
        except ZrpsymError:
            return False
        return refute(obligation.statement, obligation.domain, attempts=60) is None

    def _says_something(self, candidate: Relation) -> bool:
        sides = (candidate.lhs, candidate.rhs)
        return sides[0] is not sides[1] and (ZERO not in sides or ZERO in self.statement)

    def _near(self) -> Iterator[_Candidate]:
        statement, names = self.statement, self.symbols + self.others
        yield from self._edited("the variable of integration", edits.variable, self.places)
        cheap = [place for place in self.places if not place.is_dear and (place.above or statement.op == "=")]
        bound = statement.map(self.scope.bind)
        if statement.op != "=" and bound.has(Call):
            return  # the kernel is slow to give up on these
        for sides in [("lhs", "rhs")] if is_operator(statement) else [("rhs",), ("lhs",)]:
            yield from self._slips([place for place in cheap if place.side in sides])
        if statement.op != "=":  # almost any larger change can make an inequality true
            return
        values = [place for place in cheap if not place.is_index]
        is_arithmetic = not self.symbols and statement.is_made_of(*_ARITHMETIC)
        found = [] if is_arithmetic else missing_parts(self.sieve, self._factors())
        yield from self._completed(part for part in found if part.cost < 2)
        sequences = [*self.sequences, *(n for n in ("x_", "y_", "z_") if n in self.scope.vocabulary.sequences)]
        yield from self._edited(SWAPPED, edits.swapped(self.others, sequences), values)
        yield from self._throughout(names)
        yield from self._completed(found)
        yield from self._two_signs(values)
        yield from self._slips([place for place in self.places if place.is_dear])

    def _slips(self, places: list[Spot]) -> Iterator[_Candidate]:
        """One wrong stroke of the pen."""
        indices, values = ([place for place in places if place.is_index == wanted] for wanted in (True, False))
        yield from self._edited("a sign", edits.sign, sorted(values, key=_leads_a_sum))
        yield from self._edited("an operator", edits.operator, values)
        yield from self._edited("an index off by one", edits.index, places)
        yield from self._edited("an exponent", edits.exponent, values)
        yield from self._edited("a number", edits.constant, values)
        if self.statement.op == "=":
            counters = [n for n in self.symbols + self.others if n.value == "L" or any(n is p.node for p in indices)]
            yield from self._edited(SWAPPED, edits.swapped(self.symbols, self.sequences), values)
            yield from self._edited(SWAPPED, edits.swapped(counters), indices)
            yield from self._edited("a factor or term too many", edits.dropped, values)
            yield from self._edited("a function", edits.function, values)

    def _edited(self, kind: str, change: edits.Change, where: list[Spot]) -> Iterator[_Candidate]:
        return (_Candidate(edit.relation, edit) for edit in edits.edits(self.statement, kind, change, where))

    def _factors(self) -> list[Expr]:
        """What a missing factor or term may be made of."""
        found = [*self.symbols, *self.others, PI]
        if "p" in self.scope.theory.parameters:
            found += [symbol("p") - symbol("q"), symbol("L") + 1, exp(symbol("s"))]
        parts = (p.node for p in self.places if not isinstance(p.node, (Number, Mul, Neg, Div)) and not p.is_index)
        small = (node for node in parts if node.size < 8 and not node.has(OperatorTerm, Binder))
        return [node for node in dict.fromkeys([*found, *small]) if not self._is_side(node)][:_MOST_NAMES]

    def _is_side(self, node: Expr) -> bool:
        """To multiply by the whole of one side would only restate it."""
        return node in (self.statement.lhs, self.statement.rhs, -self.statement.lhs, -self.statement.rhs)

    def _completed(self, found: Iterable[Missing]) -> Iterator[_Candidate]:
        for missing in found:
            kind, place, part = missing
            whole = place.put(new := missing.mended(), self.statement)
            change = f"a missing {kind}: {plain(part.times(ONE))}"
            yield _Candidate(whole, Edit("a number", place.node, new, whole) if kind == "number" else change)

    def _throughout(self, names: list[Expr]) -> Iterator[_Candidate]:
        """One symbol for another all through the right side, or two exchanged."""
        lhs, op, rhs = self.statement
        for old, new in permutations([name for name in names if name.value in rhs.symbols][:6], 2):
            for values in ({old.value: new}, {old.value: new, new.value: old})[: 1 + (old.value < new.value)]:
                said = ", ".join(f"{plain(meant)} for {written}" for written, meant in values.items())
                yield _Candidate(Relation(lhs, op, substitute(rhs, values)), f"{SWAPPED}: {said}")

    def _two_signs(self, where: list[Spot]) -> Iterator[_Candidate]:
        for first in islice(edits.edits(self.statement, "", edits.sign, where), 12):
            for second in islice(edits.edits(first.relation, "", edits.sign), 12):
                yield _Candidate(second.relation, "two signs")

    def _narrowed(self, candidate: _Candidate) -> Iterator[_Candidate]:
        """The candidate on the few widest domains where it holds at every point."""
        found = {}
        for facts in restrictions(self.statement, self.symbols, self.others):
            agreed, fails = self.sieve.agreements(candidate.relation, facts)
            has_room = self.sieve.within(tuple(fact._replace(op=fact.op[0]) for fact in facts))  # unlike L <= 1
            if agreed and not fails and has_room:
                found[facts] = -agreed, len(self.sieve.within(facts))  # the fewer points without a value, the better
        widest = (candidate._replace(narrower=facts) for facts in sorted(found, key=found.__getitem__))
        return islice(filter(self._survives, islice(widest, 2 * _DOMAINS)), _DOMAINS)

    def _from_difference(self) -> Iterator[_Candidate]:
        """The quotient or the difference of the two sides, where it is short."""
        lhs, op, rhs = self.statement
        if op == "=" and (self.scope.vocabulary.open or not self.statement.has(Integral)):
            factor, term = self._normal(lhs / rhs), self._normal(lhs - rhs)
            restates = isinstance(rhs, Number)  # the factor would be the whole left side
            found = [(factor, mul([factor, rhs]), "factor")] if factor and factor is not ZERO and not restates else []
            found += [(term, rhs + term, "term")] if term and rhs is not ZERO else []
            for part, side, kind in sorted(found, key=lambda entry: entry[0].size):
                if part.symbols and part.size <= min(_SMALL, max(lhs.size, rhs.size)):
                    yield _Candidate(Relation(lhs, op, side), f"a missing {kind}: {plain(part)}")

    def derived(self) -> Iterator[_Candidate]:
        lhs, op, rhs = self.statement
        is_name = isinstance(rhs, (Symbol, Applied)) and self.scope.bind(rhs) is not rhs and lhs.size > rhs.size
        subject = rhs if isinstance(lhs, Number) or is_name else lhs
        if op == "=" and not is_operator(self.statement):
            for form in self._forms(subject):
                if form is not subject and not (isinstance(form, (Add, Mul)) and set(form.args) == set(subject.args)):
                    yield _Candidate(Relation(subject, op, form), DERIVED)

    def _forms(self, subject: Expr) -> Iterator[Expr]:
        """The shortest normal form; or if that is long, a quantity as `zrpsym latex` writes it."""
        name, found = name_of(subject), [self._normal(subject)]
        if not self.scope.approach and not subject.has(Limit):
            found += [self.scope.bind(subject), self._normal(subject, whole_powers=True)]
        normal = sorted(dict.fromkeys(filter(None, found)), key=lambda form: form.size)
        is_long = not normal or normal[0].size > _READABLE
        if is_long and name in self.scope.theory.quantities and not self.scope.hides(name) and not self.scope.approach:
            with suppress(ZrpsymError):
                model = model_of(self.scope)
                form = forms(model.case.name, self.printed).shortest(name)
                placed = substitute(form, dict(zip(model.arguments(name), subject.args, strict=False)))
                yield form if placed is form else tidy(placed, with_a=False)
        yield from normal

    def _normal(self, expr: Expr, whole_powers: bool = False) -> Expr | None:
        if is_operator(self.statement):
            return None
        try:
            obligation, powers = self.scope.obligation(Relation(expr, "="), self.link.conditions), HiddenPowers()
            value = obligation.statement.lhs
            return powers.reveal(simplified(powers.hide(value) if whole_powers else value, obligation.domain))
        except (Stuck, ZrpsymError):
            return None
