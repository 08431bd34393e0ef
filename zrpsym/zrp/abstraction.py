"""Proofs that need to know of the lattice only the signs of a few of its quantities.

The rate function and the thresholds of condensation have square roots in J_plus, tau_k and the like, and
written out in the rates those are too large to handle. What holds for any numbers of their signs holds for them.
"""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache
from itertools import chain

from zrpsym.algebra import deadline
from zrpsym.prove.decide import holds_throughout
from zrpsym.prove.evidence import Argument, Evidence, Inconclusive, Region
from zrpsym.search.points import Search, refute
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Binder, Expr, Neg, symbol
from zrpsym.terms.functions import Log, Sqrt, exp
from zrpsym.terms.patterns import argument_of
from zrpsym.terms.trees import bound_names, substitute
from zrpsym.verdict.gate import decide
from zrpsym.zrp.model import Model
from zrpsym.zrp.rules import k, s

#: How each compares with 0. Of those with "=" it matters only that they have a value.
_SIGNS = {"J_plus": ">", "J_minus": ">", "tau_": ">"} | dict.fromkeys(["z_bar_", "A", "B", "C", "D"], "=")
_HEAVY = {"I", "s_star", "s_up", "s_down", "k_max", "z_max"}
_SMALL = 64  # larger facts are left out, which only widens the domain
_TILT = symbol("#tilt")
_lemma = lru_cache(maxsize=256)(holds_throughout)


def from_signs(model: Model, drawn: set[str], statement: Relation, domain: Domain, search: bool = False) -> Evidence:
    """A proof with those quantities as unknown numbers, if there is one. `drawn` are the names that were unfolded."""
    if not (statement.has(Sqrt, Log) and drawn & _HEAVY):
        return Inconclusive()
    unknowns = _Unknowns(model, drawn, statement)
    general = statement.map(unknowns.hidden)
    wider = _light(replace(domain, facts=(*(fact.map(unknowns.as_hidden) for fact in domain.facts), *unknowns.signs)))
    if not unknowns.names or refute(general, wider, attempts=12):
        return Inconclusive()
    with deadline.proving():
        decision = decide(general, wider, search=False)
        lemmas = [_lemma(fact, _light(domain)) for fact in unknowns.lemmas] if decision.verdict == "proved" else [None]
    if None in lemmas:
        return Inconclusive()
    values = {name.value: node for node, name in unknowns.names.items()}
    found = (substitute(fact.lhs, values) for fact in decision.conditions)
    divisors = tuple(dict.fromkeys(chain(found, *filter(None, lemmas))))
    return Argument((Region(Search(statement, domain)),), divisors, decision.method)


def _light(domain: Domain) -> Domain:
    return replace(domain, facts=tuple(fact for fact in domain.facts if fact.lhs.size + fact.rhs.size < _SMALL))


class _Unknowns:
    """Replaces the quantities by new symbols, which have the `signs`. That is valid if the `lemmas` hold."""

    def __init__(self, model: Model, used: set[str], statement: Relation) -> None:
        signs = _SIGNS | ({"tau_": "="} if model.case.disordered else {})  # the kernel cannot order its sums
        self.patterns = [_unsigned(model.value(name), op) for name, op in signs.items() if name in used]
        self.eigenvalue, self.currents = model.value("epsilon_0"), (model.value("J_plus"), model.value("J_minus"))
        self.bound = bound_names(statement.lhs, statement.rhs)
        self.names: dict[Expr, Expr] = {}
        self.signs: list[Relation] = []
        self.lemmas: dict[Relation, None] = {}

    def hidden(self, node: Expr) -> Expr:
        if node in self.names or not node.args:
            return self.names.get(node, node)
        op = next((op for pattern, op in self.patterns if argument_of(node, pattern, k)), None)
        if op and self.bound.isdisjoint(node.symbols):
            name = self.names[node] = symbol(f"#unknown{len(self.names)}")
            self.lemmas[relation(node, op, node if op == "=" else 0)] = None
            self.signs += [] if op == "=" else [relation(name, op)]
            return name
        if tilt := argument_of(node, self.eigenvalue, s):
            lemma = relation(substitute(self.eigenvalue, {s.value: _TILT}), "=", _two_streams(*self.currents, _TILT))
            if self.bound.isdisjoint(lemma.symbols):
                self.lemmas[lemma] = None
                return _two_streams(*map(self.hidden, (*self.currents, tilt)))
        return node.with_args(map(self.hidden, node.args))

    def as_hidden(self, node: Expr) -> Expr:
        """With the same replacements, and no new ones."""
        if isinstance(node, Binder) or not node.args:
            return self.names.get(node, node)
        return self.names.get(node) or node.with_args(map(self.as_hidden, node.args))


def _unsigned(value: Expr, op: str) -> tuple[Expr, str]:
    """A leading minus sign may cancel against another, so the search is for what follows it."""
    return (value.args[0], op.replace(">", "<")) if isinstance(value, Neg) else (value, op)


def _two_streams(forward: Expr, backward: Expr, tilt: Expr) -> Expr:
    return forward * (1 - exp(tilt)) + backward * (1 - exp(-tilt))
