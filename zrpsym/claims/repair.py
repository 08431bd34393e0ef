"""The search for the nearest true formula to a refuted one. Nothing is offered that has not been proved as written."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

from zrpsym.claims import edits
from zrpsym.claims.claim import Link, math, read_links
from zrpsym.claims.edits import Edit
from zrpsym.claims.prove import is_operator, prove
from zrpsym.claims.record import Math
from zrpsym.claims.sieve import Sieve
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.decide import simplified
from zrpsym.kernel.domain import Relation, relation
from zrpsym.kernel.expr import ONE, ZERO, Expr, exp, mul, number, symbol, walk
from zrpsym.kernel.signals import Stuck
from zrpsym.model.recurrence import HiddenPowers
from zrpsym.model.scope import Scope
from zrpsym.notation.writer import plain

#: How many candidates are tried at points, and how many of those that pass go to the kernel.
_CANDIDATES, _PROOFS = 6000, 60
_SMALL = 16  # nodes in a missing factor or term


class Repair(NamedTuple):
    formula: Math
    change: str


class _Candidate(NamedTuple):
    relation: Relation
    change: str | Edit
    narrower: tuple[Relation, ...] = ()


def repair(link: Link, scope: Scope) -> Repair | None:
    search = _Search(link, scope)
    near = (c for c in islice(search.near(), _CANDIDATES) if search.sieve.passes(c.relation, c.narrower))
    for candidates in (islice(near, _PROOFS), search.derived()):
        for candidate in candidates:
            if formula := search.proved(candidate):
                return Repair(formula, _described(candidate.change))
    return None


def _described(change: str | Edit) -> str:
    if isinstance(change, str):
        return change
    small = change.before.size + change.after.size < 24
    return change.kind + (f": {plain(change.after)} for {plain(change.before)}" if small else "")


class _Search:
    def __init__(self, link: Link, scope: Scope) -> None:
        self.link, self.statement, self.scope = link, link.relation, scope
        self.symbols, self.sequences = edits.names_in(link.relation)
        model = scope.model
        usual = [*model.parameters, *model.case.tied, "a", "z_0", "z_l", "z_r", "nu_tilde", "Delta_mu"]
        others = [symbol(name) for name in usual if name in scope.vocabulary.symbols and model.defines(name)]
        self.others = [name for name in dict.fromkeys(others) if name not in self.symbols]
        self.sieve = Sieve(link, scope, self.others)

    def proved(self, candidate: _Candidate) -> Math | None:
        """The candidate as text, if that text reads back and is proved."""
        if candidate.relation.lhs is candidate.relation.rhs:
            return None
        formula = math(candidate.relation, (*self.link.conditions, *candidate.narrower))
        try:
            (link,) = read_links(formula.plain, self.scope.vocabulary)
            return formula if prove(link, self.scope.afresh(), search=False).verdict == "proved" else None
        except (ZrpsymError, ValueError):
            return None

    def near(self) -> Iterator[_Candidate]:
        statement = self.statement
        if statement.op != "=":
            turned = {"<": ["<=", ">", ">="], ">": [">=", "<", "<="], "<=": [">="], ">=": ["<="], "!=": ["="]}
            yield from (
                _Candidate(statement._replace(op=op), f"{op} for {statement.op}") for op in turned[statement.op]
            )
        if self.sieve.holds_somewhere():
            yield from self._narrower()
        yield from self._edited(("a sign", edits.sign), ("an index off by one", edits.index))
        yield from self._edited(("an exponent", edits.exponent), ("a number", edits.constant))
        yield from self._edited(("one symbol for another", edits.swapped(self.symbols, self.sequences)))
        yield from self._edited(("a factor or term too many", edits.dropped), ("a function", edits.function))
        yield from self._edited(("a missing factor", self._factor(outer=True)))
        yield from self._from_difference()
        sequences = [*self.sequences, *(n for n in ("x_", "y_", "z_") if n in self.scope.vocabulary.sequences)]
        yield from self._edited(("one symbol for another", edits.swapped(self.others, sequences)))
        yield from self._edited(("a missing factor", self._factor(outer=False)), ("a missing term", self._term))
        if not self.sieve.is_sharp:
            yield from self._narrower()

    def _edited(self, *changes: tuple[str, edits.Change]) -> Iterator[_Candidate]:
        for kind, change in changes:
            for edit in edits.edits(self.statement, kind, change):
                if ZERO not in (edit.relation.lhs, edit.relation.rhs) or ZERO in self.statement:
                    yield _Candidate(edit.relation, edit)

    def _narrower(self) -> Iterator[_Candidate]:
        nodes = list(walk(self.statement.lhs, self.statement.rhs))
        inner = [node.args[0] for node in nodes if node.op in ("sqrt", "log", "abs", "pow") and node.args[0].symbols]
        names = self.symbols + self.others
        options = [(relation(e, op),) for e in dict.fromkeys(names + inner) for op in (">=", ">", "<=", "<")]
        options += [(relation(name, op, edge),) for name in names for op in (">=", "<=") for edge in (1, 2)]
        options += [(relation(a, op, b),) for a, b in combinations(names, 2) for op in (">=", "<=", ">", "<")]
        options += [tuple(relation(name, op) for name in pair) for pair in combinations(names, 2) for op in (">=", ">")]
        options.append(tuple(relation(name, ">") for name in self.symbols))
        for facts in options:
            if self.sieve.is_wide(facts):
                yield _Candidate(self.statement, "it holds on a narrower domain", facts)

    def _factor(self, outer: bool) -> edits.Change:
        factors = [number(2), *self.symbols, *self.others]
        if "p" in self.scope.model.parameters:
            factors += [symbol("p") - symbol("q"), symbol("L") + 1, exp(symbol("s"))]

        def change(node: Expr, parent: Expr | None) -> Iterator[Expr]:
            if parent is None if outer else parent is not None and parent.op not in ("mul", "neg", "apply"):
                for factor in factors:
                    yield from (_times(factor, node), node / factor)

        return change

    def _term(self, node: Expr, parent: Expr | None) -> Iterator[Expr]:
        if parent is None or node.op in ("add", "sym"):
            terms = node.args if node.op == "add" else (node,)
            for term in (ONE, *self.symbols, *self.others):
                yield from (Expr("add", (*terms, signed)) for signed in (term, -term))

    def _from_difference(self) -> Iterator[_Candidate]:
        """The quotient or the difference of the two sides, where it is short."""
        lhs, op, rhs = self.statement
        if op == "=":
            factor, term = self._closed(lhs / rhs), self._closed(lhs - rhs)
            found = [(factor, _times(factor, rhs), "factor")] if factor and factor is not ZERO else []
            found += [(term, rhs + term, "term")] if term and rhs is not ZERO else []
            for part, side, kind in sorted(found, key=lambda entry: entry[0].size):
                if part.size <= min(_SMALL, max(lhs.size, rhs.size)) and (
                    part.symbols or kind == "factor" or lhs.symbols or rhs.symbols
                ):
                    yield _Candidate(Relation(lhs, op, side), f"a missing {kind}: {plain(part)}")

    def derived(self) -> Iterator[_Candidate]:
        lhs, op, rhs = self.statement
        subject = (
            rhs
            if lhs.op == "num"
            or (rhs.op in ("sym", "apply") and self.scope.bind(rhs) is not rhs and lhs.size > rhs.size)
            else lhs
        )
        if op == "=" and (form := self._closed(subject)):
            yield _Candidate(Relation(subject, op, form), "the derived form")

    def _closed(self, expr: Expr) -> Expr | None:
        if is_operator(self.statement):
            return None
        try:
            obligation = self.scope.obligation(Relation(expr, "="), self.link.conditions)
            value, powers = obligation.statement.lhs, HiddenPowers()
            forms = [simplified(value, obligation.domain)]
            if "limit" not in value.ops:
                forms += [value, powers.reveal(simplified(powers.hide(value), obligation.domain))]
            forms = [form for form in forms if form is not expr]
            return min(forms, key=lambda form: form.size) if forms else None
        except (Stuck, ZrpsymError):
            return None


def _times(factor: Expr, node: Expr) -> Expr:
    return (
        -_times(factor, node.args[0])
        if node.op == "neg"
        else mul([factor, *(node.args if node.op == "mul" else [node])])
    )
