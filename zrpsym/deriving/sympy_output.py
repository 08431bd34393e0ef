"""Terms as SymPy objects for users, whose symbols have their plain names and what the domain says of them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import (
    Applied,
    Binder,
    Derivative,
    Expr,
    Infinity,
    Integral,
    Limit,
    Ranged,
    Series,
    Sum,
    Symbol,
    symbol,
)

_SIGNS = {">": "positive", "<": "negative", ">=": "nonnegative", "<=": "nonpositive"}


class Symbols(NamedTuple):
    """What SymPy is told of each name. A sequence y_k becomes the function y(k), unless y is a function already."""

    assumptions: Mapping[str, tuple[str, ...]] = {}
    functions: frozenset[str] = frozenset()

    @classmethod
    def on(cls, domain: Domain, vocabulary: Vocabulary) -> Symbols:
        bounded = {name for fact in domain.facts if len(fact.symbols) == 1 for name in fact.symbols}
        return cls({name: _assumed(symbol(name), domain) for name in sorted(bounded)}, frozenset(vocabulary.functions))

    def convert(self, item: Expr | Relation) -> Any:
        import sympy

        if isinstance(item, Expr):
            return self._term(item, {})
        lhs, rhs = self.convert(item.lhs), self.convert(item.rhs)
        if item.op == "integer":
            return sympy.Contains(lhs, sympy.Integers, evaluate=False)
        return sympy.Rel(lhs, rhs, "==" if item.op == "=" else item.op, evaluate=False)

    def _term(self, node: Expr, done: dict[Expr, Any]) -> Any:
        if node not in done:
            done[node] = self._built(node, [self._term(part, done) for part in node.args])
        return done[node]

    def _built(self, node: Expr, parts: list[Any]) -> Any:
        import sympy

        from zrpsym.search.bridge import to_sympy

        match node:
            case Symbol() if node.value.startswith(("re(", "im(")):
                return getattr(sympy, node.value[:2])(sympy.Symbol(node.value[3:-1], complex=True))
            case Symbol():
                return sympy.Symbol(node.value, **dict.fromkeys(("real", *self.assumptions.get(node.value, ())), True))
            case Infinity():
                return sympy.oo
            case Applied():
                stem = node.name.rstrip("_")
                function, blank = sympy.Function(node.name if stem in self.functions else stem), sympy.Dummy()
                return function(blank).diff(blank, node.order).subs(blank, *parts) if node.order else function(*parts)
            case Matrix():
                return sympy.ImmutableMatrix(*node.shape, parts)
            case Binder():
                return _binder(node, *parts)
        blanks = [symbol(f"#{n}") for n in range(len(parts))]
        try:
            return to_sympy(node.with_args(blanks)).xreplace(dict(zip(map(to_sympy, blanks), parts, strict=True)))
        except Stuck:
            raise ZrpsymError(f"{plain(node)[:60]} has no counterpart in SymPy") from None


def _binder(node: Binder, body: Any, variable: Any, *places: Any) -> Any:
    import sympy

    if isinstance(node, Derivative):
        slope = sympy.Derivative(body, variable)
        return slope if node.point is node.variable else sympy.Subs(slope, variable, places[0])
    if isinstance(node, Series):  # SymPy has no such object that stays unevaluated
        return sympy.Function("series")(body, variable, *places[:2])
    if isinstance(node, Limit):
        return sympy.Limit(body, variable, places[0], {1: "+", -1: "-"}.get(node.side, "+-"))
    assert isinstance(node, Ranged)
    kind = sympy.Integral if isinstance(node, Integral) else sympy.Sum if isinstance(node, Sum) else sympy.Product
    return kind(body, (variable, *places))


def _assumed(name: Expr, domain: Domain) -> tuple[str, ...]:
    own = domain.near(name)
    sign = next((word for op, word in _SIGNS.items() if holds_throughout(relation(name, op), own) == ()), None)
    return (*["integer"] * (name.value in own.integers), *([sign] if sign else []))
