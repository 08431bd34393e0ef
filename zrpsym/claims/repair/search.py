"""Candidates for a repair, likeliest first. Nothing is offered that has not been proved as it is written."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, permutations
from typing import NamedTuple

from zrpsym.claims import edits
from zrpsym.claims.claim import Link, math, read_links
from zrpsym.claims.edits import Edit, Place
from zrpsym.claims.prove import is_operator, prove
from zrpsym.claims.record import Math
from zrpsym.claims.repair.missing import Missing, missing_parts
from zrpsym.claims.repair.sieve import BITS, Sieve
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.balls import precision
from zrpsym.kernel.decide import simplified
from zrpsym.kernel.domain import Relation, relation
from zrpsym.kernel.expr import BINDERS, ONE, PI, ZERO, Expr, exp, mul, substitute, symbol, walk
from zrpsym.kernel.signals import Stuck
from zrpsym.model.recurrence import HiddenPowers
from zrpsym.model.scope import Scope
from zrpsym.notation.writer import plain

#: How many candidates are tried at points, and how many of those that pass go to the kernel.
_CANDIDATES, _PROOFS = 4000, 24
_SMALL = 16  # nodes in a missing factor or term
_MOST_NAMES = 24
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
            text = kind + (f": {plain(after)} for {plain(before)}" if before.size + after.size < 24 else "")
        return text + ", and a narrower domain" * (bool(self.narrower) and text != NARROWER)


def repair(link: Link, scope: Scope) -> Repair | None:
    with precision(BITS):
        search = _Search(link, scope)
        for candidates in (islice(search.sifted(), _PROOFS), search.derived()):
            for candidate in candidates:
                if formula := search.proved(candidate):
                    return Repair(formula, candidate.described())
    return None


class _Search:
    def __init__(self, link: Link, scope: Scope) -> None:
        self.link, self.statement, self.scope = link, link.relation, scope
        self.symbols, self.sequences = edits.names_in(link.relation)
        self.places = list(edits.places(link.relation))
        model = scope.model
        usual = [*model.parameters, *model.case.tied, "a", "z_0", "z_l", "z_r", "nu_tilde", "Delta_mu"]
        others = [name for name in usual if name in scope.vocabulary.symbols and model.defines(name)]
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
        if sum(outcomes) > 1:
            yield from self._narrowed(unchanged)
        seen, partly = {self.statement}, []
        for candidate in islice(self._near(), _CANDIDATES):
            if candidate.relation not in seen and self._says_something(candidate.relation):
                seen.add(candidate.relation)
                agreed, fails = self.sieve.agreements(candidate.relation)
                if not fails and (agreed or not outcomes):
                    yield candidate
                if agreed > 2 and candidate.relation.op == "=":
                    partly.append(candidate)
        for candidate in partly[:2]:
            yield from self._narrowed(candidate)
        yield from (c for c in self._from_difference() if not self.sieve.agreements(c.relation)[1])

    def _says_something(self, candidate: Relation) -> bool:
        sides = (candidate.lhs, candidate.rhs)
        return sides[0] is not sides[1] and (ZERO not in sides or ZERO in self.statement)

    def _near(self) -> Iterator[_Candidate]:
        statement, names = self.statement, self.symbols + self.others
        yield from (_Candidate(statement._replace(op=op), f"{op} for {statement.op}") for op in _TURNED[statement.op])
        indices = [place for place in self.places if place.is_index]
        values = [place for place in self.places if not place.is_index]
        yield from self._edited("a sign", edits.sign, values)
        yield from self._edited("an index off by one", edits.index, self.places)
        yield from self._edited("an exponent", edits.exponent, values)
        yield from self._edited("a number", edits.constant, values)
        yield from self._edited(SWAPPED, edits.swapped(self.symbols, self.sequences), values)
        counters = [n for n in names if n.value == "L" or any(n is place.node for place in indices)]
        yield from self._edited(SWAPPED, edits.swapped(counters), indices)
        yield from self._edited("a factor or term too many", edits.dropped, values)
        yield from self._edited("a function", edits.function, values)
        yield from self._edited("an operator", edits.operator, values)
        found = missing_parts(self.sieve, self._factors()) if statement.op == "=" else []
        yield from self._completed(part for part in found if part.part.cost < 2)
        sequences = [*self.sequences, *(n for n in ("x_", "y_", "z_") if n in self.scope.vocabulary.sequences)]
        yield from self._edited(SWAPPED, edits.swapped(self.others, sequences), values)
        yield from self._throughout(names)
        yield from self._completed(found)
        yield from self._two_signs(values)

    def _edited(self, kind: str, change: edits.Change, where: list[Place]) -> Iterator[_Candidate]:
        return (_Candidate(edit.relation, edit) for edit in edits.edits(self.statement, kind, change, where))

    def _factors(self) -> list[Expr]:
        """What a missing factor or term may be made of."""
        found = [*self.symbols, *self.others, PI]
        if "p" in self.scope.model.parameters:
            found += [symbol("p") - symbol("q"), symbol("L") + 1, exp(symbol("s"))]
        parts = (p.node for p in self.places if p.node.op not in ("num", "mul", "neg", "div") and not p.is_index)
        small = (node for node in parts if node.size < 8 and node.ops.isdisjoint(["operator", *BINDERS]))
        return list(dict.fromkeys([*found, *small]))[:_MOST_NAMES]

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

    def _two_signs(self, where: list[Place]) -> Iterator[_Candidate]:
        for first in islice(edits.edits(self.statement, "", edits.sign, where), 12):
            for second in islice(edits.edits(first.relation, "", edits.sign), 12):
                yield _Candidate(second.relation, "two signs")

    def _narrowed(self, candidate: _Candidate) -> Iterator[_Candidate]:
        nodes = walk(self.statement.lhs, self.statement.rhs)
        inner = [node.args[0] for node in nodes if node.op in ("sqrt", "log", "abs", "pow") and node.args[0].symbols]
        names = self.symbols + self.others
        options = [(relation(e, op),) for e in dict.fromkeys(names + inner) for op in (">=", ">", "<=", "<")]
        options += [(relation(name, op, edge),) for name in names for op in (">=", "<=") for edge in (1, 2)]
        options += [(relation(a, op, b),) for a, b in combinations(names, 2) for op in (">=", "<=", ">", "<")]
        options += [tuple(relation(name, op) for name in pair) for pair in combinations(names, 2) for op in (">=", ">")]
        options.append(tuple(relation(name, ">") for name in self.symbols))
        for facts in options:
            agreed, fails = self.sieve.agreements(candidate.relation, facts)
            if agreed and not fails and self.sieve.is_wide(facts):
                yield candidate._replace(narrower=facts)

    def _from_difference(self) -> Iterator[_Candidate]:
        """The quotient or the difference of the two sides, where it is short."""
        lhs, op, rhs = self.statement
        if op == "=":
            factor, term = self._normal(lhs / rhs), self._normal(lhs - rhs)
            found = [(factor, mul([factor, rhs]), "factor")] if factor and factor is not ZERO else []
            found += [(term, rhs + term, "term")] if term and rhs is not ZERO else []
            for part, side, kind in sorted(found, key=lambda entry: entry[0].size):
                if part.symbols and part.size <= min(_SMALL, max(lhs.size, rhs.size)):
                    yield _Candidate(Relation(lhs, op, side), f"a missing {kind}: {plain(part)}")

    def derived(self) -> Iterator[_Candidate]:
        lhs, op, rhs = self.statement
        is_name = rhs.op in ("sym", "apply") and self.scope.bind(rhs) is not rhs and lhs.size > rhs.size
        subject = rhs if lhs.op == "num" or is_name else lhs
        if op == "=" and not is_operator(self.statement):
            forms = [self._normal(subject)]
            if not self.scope.approach and "limit" not in subject.ops:
                forms += [self.scope.bind(subject), self._normal(subject, whole_powers=True)]
            for form in sorted({form: None for form in forms if form and form is not subject}, key=lambda f: f.size):
                yield _Candidate(Relation(subject, op, form), DERIVED)

    def _normal(self, expr: Expr, whole_powers: bool = False) -> Expr | None:
        if is_operator(self.statement):
            return None
        try:
            obligation, powers = self.scope.obligation(Relation(expr, "="), self.link.conditions), HiddenPowers()
            value = obligation.statement.lhs
            return powers.reveal(simplified(powers.hide(value) if whole_powers else value, obligation.domain))
        except (Stuck, ZrpsymError):
            return None
