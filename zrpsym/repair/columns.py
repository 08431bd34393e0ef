"""A number for each operator, so that the sieve can test a formula that holds operators.

The number is a weighted sum of one column of the operator's matrix. It is linear, and 1 for the identity.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import combinations
from math import prod

from flint import fmpq

from zrpsym.algebra.balls import NoValue, Value
from zrpsym.algebra.sampling import Sample
from zrpsym.syntax.operators import has_operators, operators_in
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import ONE, ZERO, Add, Div, Expr, Mul, Neg, Sum, Symbol, add, apply, mul, number
from zrpsym.terms.trees import substitute
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.operators.collect import Collector
from zrpsym.zrp.operators.decide import is_unconditioned
from zrpsym.zrp.operators.elements import Element, entries
from zrpsym.zrp.operators.evaluate import Evaluator, site
from zrpsym.zrp.operators.fugacities import Fugacities
from zrpsym.zrp.operators.generators import Generators
from zrpsym.zrp.operators.sites import ALWAYS
from zrpsym.zrp.operators.terms import Algebra, Terms
from zrpsym.zrp.rules import L, s
from zrpsym.zrp.theory import model_of

_LONGEST = 8


class Column:
    """On the lattice of one sample point."""

    def __init__(self, scope: Scope, domain: Domain, statement: Relation, sample: Sample) -> None:
        self.scope, self.sample, self.point = scope, sample, sample.point()
        length = self._whole(scope.bind(L))
        if length > _LONGEST:
            raise NoValue
        self.before = tuple(2 + i % 2 for i in range(length))
        named = operators_in(statement.lhs, statement.rhs)
        sites = {L.value}.union(*(index.symbols for each in named for index in (each.site, each.upper) if index))
        self.indices = {name: number(self._whole(Symbol(value=name))) for name in sites & sample.values.keys()}
        algebra, self.fugacities = Algebra(site(number(length)), ALWAYS), Fugacities(scope, domain)
        generators, collector = Generators(algebra, self.fugacities), Collector(algebra, self.fugacities, [])
        self.evaluator = Evaluator(generators, collector, ZERO if is_unconditioned(named) else scope.bind(s))

    @staticmethod
    def ingredients(scope: Scope) -> list[Expr]:
        """What needs a value, whether or not the formula names it."""
        return [L, s, *(hop.rate for hop in model_of(scope).rules.hops), apply("y_", ONE)]

    def value(self, expr: Expr, value: Callable[[Expr], Value]) -> Value:
        """Multiplies out, so that candidates share their products of operators. `value` evaluates the parts."""
        factors = expr.args if isinstance(expr, Mul) else (expr,)
        acting = [factor for factor in factors if has_operators(factor)]
        if len(acting) < len(factors):
            return value(mul(factor for factor in factors if not has_operators(factor))) * value(mul(acting))
        for n, factor in enumerate(factors):
            if (terms := self._terms(factor)) is not None:
                return value(add(mul([*factors[:n], *term, *factors[n + 1 :]]) for term in terms))
        terms_of_product = self.evaluator.value(self.fugacities.bind(substitute(expr, self.indices))).terms
        return sum(self._weighted_entries(terms_of_product), fmpq(0))

    def _terms(self, factor: Expr) -> list[tuple[Expr, ...]] | None:
        """The factor as a sum of products, if it is made of simpler ones."""
        args = factor.args
        match factor:
            case Add():
                return [(term,) for term in args]
            case Mul():
                return [args]
            case Neg():
                return [(-ONE, *args)]
            case Div() if not has_operators(args[1]):
                return [(1 / args[1], args[0])]
            case Sum():
                first, last = (self._whole(self.scope.bind(end)) for end in args[2:])
                sites = range(first, min(last, first + _LONGEST) + 1)
                return [(substitute(args[0], {args[1].value: number(i)}),) for i in sites]
        return None

    def _weighted_entries(self, terms: Terms) -> Iterator[Value]:
        for shifts in dict.fromkeys(tuple(word.shift for _, word in term.words if word.shift) for term in terms):
            for sites in combinations(range(len(self.before)), len(shifts)):
                moved = dict(zip(sites, shifts, strict=True))
                after = tuple(n + moved.get(i, 0) for i, n in enumerate(self.before))
                found = entries(terms, [], Element({}, self.before, after), self._rate)
                if found is None:
                    raise NoValue
                weight = prod(fmpq(2 * i + 5, 11 + i**2) ** shift for i, shift in moved.items())
                yield weight * self.point.value(self.sample.concrete(self.fugacities.revealed(found.lhs, {})))

    def _rate(self, n: int) -> Expr:
        return self.scope.bind(apply("u", number(n)))

    def _whole(self, expr: Expr) -> int:
        value = self.point.value(expr)
        if not isinstance(value, fmpq) or value.q != 1:
            raise NoValue
        return int(value.p)
