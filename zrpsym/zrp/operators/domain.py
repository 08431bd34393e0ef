"""Where an operator statement is claimed: its free indices are integers that put every operator on the lattice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from zrpsym.algebra.signals import Stuck
from zrpsym.syntax.operators import Operator, OperatorTerm, has_operators, operators_in
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Binder, Expr, add, apply, symbol
from zrpsym.terms.guards import guarded
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.operators import sites
from zrpsym.zrp.operators.evaluate import reach, site
from zrpsym.zrp.operators.fugacities import STAND_INS
from zrpsym.zrp.operators.sites import ALWAYS, ORIGIN, Guards, Site
from zrpsym.zrp.rules import L, s
from zrpsym.zrp.theory import model_of

#: The sequences of the model that each operator is made of.
_MADE_OF = {
    **dict.fromkeys(["D", "<Y|", "<0|", "G"], ("y_",)),
    **dict.fromkeys(["Gamma", "|X>"], ("x_",)),
    **dict.fromkeys(["P*", "|P*>", "H*"], ("z_",)),
    "G*": ("y_", "z_"),
}


class Lattice(NamedTuple):
    """`indices` are the free integer symbols, L first. `stated` is what narrows the domain of the case."""

    last: Site
    indices: list[str]
    known: Guards
    domain: Domain
    stated: tuple[Relation, ...]


def lattice_of(statement: Relation, scope: Scope, conditions: Iterable[Relation]) -> Lattice:
    both, last = statement.lhs - statement.rhs, site(scope.bind(L))
    _, domain, stated = scope.obligation(relation(add([both, *_ingredients(both, scope)]), "="), conditions)
    free = list(_site_bearing(scope.bind(both), frozenset()))
    ranges = ALWAYS.union(*(reach(Operator.of(node), last) for node in free if isinstance(node, OperatorTerm)))
    names = sites.names_in(ranges).union(*(node.symbols for node in free if not isinstance(node, OperatorTerm)))
    indices = [name for name in dict.fromkeys([last.name, *sorted(names)]) if name != ORIGIN]
    given = ALWAYS.union(*(sites.guards_of(fact, frozenset(indices)) for fact in domain.facts))
    known = given | ranges | sites.ordered(sites.FIRST, last)
    if not sites.possible(known):
        raise Stuck("no lattice has room for all the sites that the formula names")
    added = [relation(symbol(name), "integer") for name in indices if name not in domain.integers]
    added += [gap.relation for gap in sites.essential(ranges, given)]
    domain = replace(domain, positive_functions=domain.positive_functions | {"u"} | STAND_INS).given(*added)
    return Lattice(last, indices, known, domain, (*stated, *added))


def _ingredients(expr: Expr, scope: Scope) -> Iterator[Expr]:
    """The scalars that come into the statement when its operators are written out."""
    signs = (fact for fact in scope.theory.domain.facts if fact.symbols <= set(scope.theory.parameters))
    yield guarded(ONE, signs, "the operators need positive rates")
    yield from (L, s, *(hop.rate for hop in model_of(scope).rules.hops))
    for operator in operators_in(expr):
        yield from (apply(stem, ONE) for stem in _MADE_OF.get(operator.name, ()))


def _site_bearing(expr: Expr, bound: frozenset[str]) -> Iterator[Expr]:
    """The operators whose site is not summed over, and the free symbols in the ends of sums."""
    if isinstance(expr, OperatorTerm):
        _, index, upper, _ = Operator.of(expr)
        if bound.isdisjoint((index or upper or ZERO).symbols):
            yield expr
    elif has_operators(expr):
        if isinstance(expr, Binder):
            yield from (symbol(name) for end in expr.args[2:] for name in sorted(end.symbols - bound))
            bound |= expr.args[1].symbols
        for part in expr.args:
            yield from _site_bearing(part, bound)
