"""The table of the chain's names: each derived value with the guards that say where it exists."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cache
from typing import Self

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.calls import inlined
from zrpsym.meaning.resolver import Resolver
from zrpsym.meaning.table import Derived
from zrpsym.syntax.declarations import Declarations, Definition
from zrpsym.syntax.operators import FLAT, ONE_SITE, Operator, OperatorTerm
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, Applied, Expr, Symbol, apply, symbol
from zrpsym.terms.guards import bare, guarded
from zrpsym.terms.trees import name_of
from zrpsym.verdict.opinion.names import Physics
from zrpsym.verdict.scope import Scope
from zrpsym.verdict.theory import Theory
from zrpsym.zrp.lattice import tightest
from zrpsym.zrp.model import ACTION, CONVERGENCE, RULES, Model, model
from zrpsym.zrp.occupation import EXAMPLES, OF_RATES, Occupation, n, occupation
from zrpsym.zrp.one_site import walk_of, z_c, z_init
from zrpsym.zrp.opinion.physics import chain_physics
from zrpsym.zrp.opinion.process import process_physics
from zrpsym.zrp.rules import ZRP, L, Rules, s
from zrpsym.zrp.true_statistics import TRUE_STATISTICS


class ChainTheory(Theory):
    def __init__(self, solved: Model, rates: Occupation | None = None, pinned: frozenset[str] = frozenset()) -> None:
        self.model, self.rates, self.pinned = solved, rates or Occupation(), pinned.union(solved.case.tied)
        self.vocabulary, self.parameters, self.domain = solved.vocabulary, solved.parameters, solved.domain
        self.quantities, self.stand_ins = solved.quantities, self.rates.stand_ins
        self.indices = ("k",) if solved.case.microscopic else ()
        self._entries: dict[str, Derived] = {}

    @staticmethod
    @cache
    def of(case: str, rules: Rules | None = None) -> ChainTheory:
        return ChainTheory(model(case) if rules in (None, ZRP) else model(case, rules))

    def under(self, declared: Declarations) -> tuple[Self, Mapping[str, Definition]]:
        definitions = dict(declared.definitions)
        solved, pinned = _specialised(self.model, definitions, declared.assumed)
        theory = self if solved is self.model else type(self)(solved, pinned=pinned)
        own = {*definitions, *declared.arbitrary} & {"u", *OF_RATES}
        if not own:
            return theory, definitions
        resolver = Resolver(theory, definitions, declared.arbitrary)
        if "u" in definitions and (own_names := resolver.resolve(apply("u", symbol("#n"))).symbols & {"n", "z"}):
            raise ZrpsymError(f"the rates u cannot have a parameter {min(own_names)}, which Z needs for itself")
        heads = {name: apply(name, *map(symbol, solved.arguments(name))) for name in ("u", "Z")}
        given = {name: resolver.resolve(head) for name, head in heads.items() if name in definitions}
        assumed = (fact.map(lambda side: bare(resolver.resolve(side))) for fact in declared.assumed)
        theory = theory._with(occupation(frozenset(own), given, solved.domain.given(*assumed)))
        if "scgf" in solved.quantities and "u" in given and n.value not in given["u"].symbols and own == {"u"}:
            theory._solve_one_site(bare(resolver.resolve(L)))
        return theory, definitions

    def _solve_one_site(self, length: Expr) -> None:
        """With a constant rate, its generating function is known at every tilt."""
        if length is ONE and "z_c" in self.rates.constants and (walk := walk_of(self.model.process)):
            facts = [fact for fact in self.domain.facts if fact.symbols <= {*self.parameters, z_init.value}]
            facts = [*facts, relation(z_init, "<", z_c)]
            value = guarded(walk.chosen(walk.phases(), True), facts, "scgf exists only under a condition")
            uses = frozenset(["scgf", RULES])
            self._entries["scgf"] = Derived(self.model.arguments("scgf"), self.rates.with_constants(value), uses)

    def _with(self, rates: Occupation) -> Self:
        other = copy(self)
        other.rates, other.stand_ins, other._entries = rates, rates.stand_ins, {}
        return other

    def examples(self, stand_ins: frozenset[str]) -> Iterator[tuple[Self, tuple[Expr, Expr]]]:
        for rates in EXAMPLES if self.rates.is_free and "Z" in stand_ins else ():
            yield self._with(Occupation.example(rates)), (apply("u", n), rates)

    def by_numbers(self) -> Physics:
        if self.model.case.process:
            return process_physics(self.model.case.name)
        return chain_physics(self.model.case.name, self.model.given_rules)

    # Names

    def lookup(self, name: str) -> Derived | None:
        if name in self.model.case.tied:
            return Derived((), self.model.value(name))
        if name in self.quantities and name not in self._entries:
            self._entries[name] = self._entry(name, self.model.value(name), self.model.uses(name))
        return self._entries.get(name)

    def lookup_at(self, name: str, arguments: Sequence[Expr]) -> Derived | None:
        value = self.model.value_at(name, arguments)
        return self.lookup(name) if value is None else self._entry(name, value, frozenset([name, "y_", RULES]))

    def _entry(self, name: str, value: Expr, uses: frozenset[str]) -> Derived:
        return Derived(self.model.arguments(name), self._guarded(name, value), uses)

    def _guarded(self, name: str, value: Expr) -> Expr:
        """A closed form is written for the parameters' own domain, and some exist on only a part of that."""
        quantity = self.model.quantities[name]
        facts = quantity.requires(self.model) if quantity.requires else []
        if name in TRUE_STATISTICS and self.rates.constants.get("z_c") is INFINITY:
            facts = [fact for fact in facts if "z_c" not in fact.symbols]
        value = guarded(value, facts, f"{quantity.label} exists only under a condition")
        if value.has(Applied):
            value = inlined(value, self.rates.functions)
        value = self.rates.with_constants(value)
        for fact in reversed(self.domain.facts):
            if fact.symbols <= value.symbols and fact.symbols <= set(self.parameters):
                value = guarded(value, [fact], f"{quantity.label} needs {plain(fact)}")
        return value

    def defines(self, name: str) -> bool:
        return self.model.defines(name)

    def sites(self, name: str) -> tuple[Expr, Expr] | None:
        return self.model.sites(name) if name.endswith("_") and name in self.quantities else None

    def hidden_inputs(self, node: Expr) -> Iterable[Expr]:
        rates = [symbol(name) for name in self.parameters if name != s.value]
        if isinstance(node, OperatorTerm):
            name, _, upper, tilt = Operator.of(node)
            is_tilted = tilt is None and name != "h" and not (name == "H" and upper is None)
            is_plain = name in (*ONE_SITE, *FLAT)
            return [*self.rates.inputs, *([] if is_plain else rates), *[s] * (is_tilted and not is_plain)]
        if isinstance(node, Symbol) and node.value == "k_c" and "k_c" in self.quantities:
            return [*rates, symbol("z_c")]
        if name_of(node) in ("u", *OF_RATES):
            return [*self.rates.inputs, *[symbol("z_c")] * (name_of(node) != "z_c")]
        return ()

    def traded_for(self, name: str) -> Expr | None:
        other = {"j": "s", "s": "j"}.get(name)
        return symbol(other) if other and name in self.quantities else None

    def shaped_by(self, name: str, drawn: Collection[str]) -> bool:
        """So it is with a name that others are derived from, and with one that only abbreviates the parameters."""
        if name in drawn or name in self.model.case.tied:
            return name not in OF_RATES
        if self.model.case.process:
            return False
        if name not in self.quantities or self.model.arguments(name) or name in OF_RATES or not self.defines(name):
            return False
        is_solved = not self.model.uses(name).isdisjoint([RULES, ACTION])
        return not is_solved and any(other not in ("u", "rho", "variance", *OF_RATES) for other in drawn)

    def remark(self, drawn: Collection[str]) -> str:
        is_bounded = "z_c" in drawn if self.rates.is_free else self.rates.constants.get("z_c") is not INFINITY
        if is_bounded and ("I" in drawn or "s_star" in drawn) and "rate_function" not in drawn:
            return "I(j) is that of the product solution; with bounded rates, the true one is rate_function(j)"
        if CONVERGENCE in drawn and self.rates.is_free:
            return "The sum over configurations needs z_k < z_c at every site."
        return ""

    # Conditions

    def generic(self, drawn: Collection[str] | None = None) -> list[Relation]:
        starts = self.model.generic.items()
        return [fact for start, facts in starts if drawn is None or start in drawn for fact in facts]

    def tidy(self, needs: list[Relation]) -> list[Relation] | None:
        if "L" not in self.parameters:
            return needs
        return tightest(needs)


def model_of(scope: Scope) -> Model:
    assert isinstance(scope.theory, ChainTheory)
    return scope.theory.model


def _specialised(
    solved: Model, definitions: dict[str, Definition], assumed: list[Relation]
) -> tuple[Model, frozenset[str]]:
    """The model solved afresh where a rate is set to zero or to another, which the general forms may not cover.

    A definition that is absorbed in this way is taken out. The names are those that an assumption has pinned.
    """
    ties = [relation(symbol(name), "=", entry.body) for name, entry in definitions.items()]
    if "p" in definitions and definitions["p"] == definitions.get("q"):
        ties.append(relation(symbol("q"), "=", symbol("p")))
    for tie in ties + [fact for fact in assumed if fact.op == "="]:
        ends = [solved.case.tied.get(e.value, e) if isinstance(e, Symbol) else e for e in (tie.lhs, tie.rhs)]
        for unknown, value in (ends,) if tie in ties else (ends, ends[::-1]):
            is_free = unknown.value in solved.parameters and (tie in ties or unknown.value not in definitions)
            if is_free and solved.is_special(unknown.value, value):
                definitions.pop(unknown.value, None)
                final, pinned = _specialised(solved.specialised({unknown.value: value}), definitions, assumed)
                return final, pinned if tie in ties else pinned | value.symbols
    return solved, frozenset()
