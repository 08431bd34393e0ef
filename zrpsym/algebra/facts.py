"""Brings the facts of a domain into a field. Leaving a fact out only makes the domain larger."""

from __future__ import annotations

from functools import lru_cache, reduce
from operator import mul

from zrpsym.algebra.interfaces import Whole
from zrpsym.algebra.ratio import Poly, Ratio, coefficients, factored, variables
from zrpsym.algebra.signals import Contradiction, Exceptional, NeedSign, NotReal, Restart, Singular, Stuck
from zrpsym.terms.domain import ALLOWED, ANY, NULL, Domain, Relation
from zrpsym.terms.expr import ZERO, Expr, Symbol
from zrpsym.terms.trees import substitute


@lru_cache(maxsize=1024)
def _sorted_out(domain: Domain) -> tuple[frozenset[str], dict[Expr, int], list[Relation]]:
    """The integer symbols, the signs that are stated of symbols, and all comparisons, simplest first."""
    signs: dict[Expr, int] = {}
    facts = [fact for fact in domain.facts if fact.op != "integer"]
    for fact in facts:
        if isinstance(fact.lhs, Symbol) and fact.rhs is ZERO and fact.op != "=":
            signs[fact.lhs] = signs.get(fact.lhs, ANY) & ALLOWED[fact.op]
    facts.sort(key=lambda f: (not f.is_polynomial or f.op == "=", f.op != "=", len(f.symbols), f.lhs.size + f.rhs.size))
    return domain.integers, signs, facts + [fact for fact in facts if fact.op == "="]  # again, once more is known


class Facts:
    """Most identities need no inequality, so those wait until a sign is asked for."""

    def __init__(self, field: Whole) -> None:
        self.field = field
        self.integers, self.signs, self._waiting = _sorted_out(field.domain)
        self.vanishing: list[Poly] = []  # equalities that eliminate no symbol

    def start(self) -> None:
        if not all(self.signs.values()):
            raise Contradiction
        if self._waiting and self._waiting[-1].op == "=":
            self.load()

    def load(self) -> None:
        facts, self._waiting = self._waiting, []
        if facts:
            # A point where a fact is undefined is not in the domain, so its divisors are no conditions.
            divisors, self.field.divisors = self.field.divisors, {}
            try:
                for last in (False, False, True):
                    facts = [fact for fact in facts if not self._assume(fact, last)]
            finally:
                self.field.divisors = divisors

    def _assume(self, fact: Relation, last: bool) -> bool:
        """False if the fact can be used only once more is known."""
        field = self.field
        if fact.lhs in self.signs and fact.rhs is ZERO and fact.op == ">" and fact.lhs not in field.layout.solved:
            return True  # its generator has that sign from the start
        try:
            value = field.gap(fact)
        except (NotReal, Singular):
            raise Contradiction from None
        except NeedSign as request:
            if last and not isinstance(request, Exceptional):
                raise
            return False
        except Stuck:
            return True
        if fact.op == "=" and not value.is_zero():
            self._eliminate(value.num)
        return field.signs.assume(value, ALLOWED[fact.op])

    def _eliminate(self, poly: Poly) -> None:
        """Use poly = 0 to express a symbol through the others, if it is linear in one."""
        ring, signs = self.field.ring, self.field.signs
        factors = [factor for factor, _ in factored(poly)[1] if signs.by_terms(factor) & NULL]
        if len(factors) > 1:
            factors = [factor for factor in factors if signs.of(factor) & NULL]
        if not factors:
            raise Contradiction
        poly = reduce(mul, factors)
        simpler = signs.simpler_form(poly)
        if simpler is not None and ring.kinds(simpler.num) == {"symbol"}:
            self._eliminate(simpler.num)
        self._solve_linear(poly)
        if (simpler := signs.exponential_form(poly)) is not None:
            self._solve_linear(simpler.num)
        if poly not in self.vanishing:
            self.vanishing.append(poly)
            self.field.forget_multiples(poly)

    def _solve_linear(self, poly: Poly) -> None:
        ring, signs = self.field.ring, self.field.signs
        for slot in sorted(variables(poly), key=lambda slot: ring.generators[slot].meaning.value in self.integers):
            generator = ring.generators[slot]
            if generator.kind == "symbol" and poly.degrees()[slot] == 1:
                rest, slope = coefficients(poly, slot)
                if not signs.of(slope) & NULL:
                    value = ring.expression(Ratio.cancelled(-rest, slope) ** generator.root)
                    unknown, *unit = generator.meaning.args or [generator.meaning]  # p, or p/q
                    self._solve(unknown, value * unit[0] if unit else value)

    def _solve(self, unknown: Expr, value: Expr) -> None:
        """Start again without the unknown, unless its value mentions it. No solved symbol occurs in any value."""
        layout = self.field.layout
        if unknown.value not in value.symbols:
            layout.solved = {other: substitute(known, {unknown.value: value}) for other, known in layout.solved.items()}
            layout.solved[unknown] = value
            layout.quotients.clear()
            layout.roots.clear()
            layout.families.clear()
            raise Restart
