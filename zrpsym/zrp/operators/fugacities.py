"""The scalar side of the algebra: short names for y_k and x_k, and proofs about coefficients that hold them.

Most coefficients cancel for any positive sequences, and the rest are far smaller once their denominators are cleared.
So a sequence that is proved positive stands in the algebra as an arbitrary positive one, until its value is needed.
"""

from __future__ import annotations

from functools import lru_cache

from zrpsym.algebra.field import Field, in_field
from zrpsym.algebra.generators import Layout
from zrpsym.algebra.signals import Contradiction, Stuck
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.operators import has_operators
from zrpsym.terms.domain import Domain, relation
from zrpsym.terms.expr import ZERO, Applied, Binder, Expr, Sum, add, apply
from zrpsym.terms.trees import fresh, substitute, transform
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.operators.sites import Site
from zrpsym.zrp.operators.terms import EACH, at
from zrpsym.zrp.rules import L, s
from zrpsym.zrp.theory import model_of

#: The stand-ins, which take a site and a value of s.
STAND_INS = frozenset(["y_#", "x_#"])
_holds = lru_cache(maxsize=2048)(holds_throughout)


class Fugacities:
    def __init__(self, scope: Scope, domain: Domain) -> None:
        self.scope, self.domain, self.tilt = scope, domain, scope.bind(s)
        of_case = (fact.map(scope.bind) for fact in model_of(scope).generic_domain.facts)
        self._standing = [fact for fact in of_case if fact in domain.facts]

    def value(self, stem: str, index: Expr, tilt: Expr) -> Expr:
        """y, x or z on a site, at a value of s that is already bound."""
        if tilt is not self.tilt and (self.tilt is not s or self.scope.hides(stem) or self._rates_follow_tilt()):
            raise Stuck(f"this setting does not say what {stem}k is at s = {{}}", tilt)
        if self._is_product(stem):
            return self.value("x_", index, tilt) * self.value("y_", index, tilt)
        stand_in = apply(stem + "#", index, tilt)
        return stand_in if self._can_stand_in(stem) else self._written_out(stand_in)

    def bind(self, expr: Expr) -> Expr:
        """As the scope binds it, but with stand-ins."""
        return self.scope.bind(self._hidden(expr))

    def revealed(self, expr: Expr, fixed: dict[str, Site]) -> Expr:
        """The expression with closed forms for the stand-ins, and with some indices fixed."""
        return at(transform(expr, lambda node: self._written_out(node) if _is_stand_in(node) else node), fixed)

    def prove(self, expr: Expr, op: str, domain: Domain, fixed: dict[str, Site]) -> tuple[Expr, ...] | None:
        """The divisors under which `expr op 0` is proved, or None. The domain has the indices fixed already."""
        expr = at(expr, fixed)
        numerator, divisors = _cleared(expr, self._case(expr))
        if divisors is None or any(_holds(relation(d, "!="), self._case(d)) != () for d in divisors):
            if expr.has(Sum) and _holds(relation(expr, op), domain) == ():
                return ()  # it telescopes for any sequences
            return _holds(relation(self.revealed(expr, fixed), op), domain)
        # The expression is defined, and so is each closed form. It vanishes just where its numerator does.
        numerator = self.revealed(numerator, fixed)
        if op == "=" and _cleared(numerator, self._case(numerator))[0] is ZERO:
            return ()
        return _holds(relation(numerator, op), domain)

    def _case(self, expr: Expr) -> Domain:
        """What the case itself says of the symbols in the expression. Proofs on it serve many statements."""
        facts = tuple(fact for fact in self._standing if fact.symbols <= expr.symbols)
        return Domain(facts, self.domain.positive_functions)

    def _hidden(self, node: Expr) -> Expr:
        if isinstance(node, Binder):
            if not has_operators(node):
                return node  # a derivative or a limit needs the value
            body, variable, *ends = node.args
            if variable.value in self.scope.theory.parameters:  # or a sum over s would capture the tilt
                renamed = fresh(variable.value, node.symbols | body.symbols)
                node = node.with_args([substitute(body, {variable.value: renamed}), renamed, *ends])
        stem = node.value[0] if isinstance(node, Applied) and len(node.args) == 1 and not node.order else ""
        if self._is_product(stem):
            return self._hidden(apply("x_", *node.args) * apply("y_", *node.args))
        if self._can_stand_in(stem):
            return apply(stem + "#", node.args[0], s)
        return node.with_args(map(self._hidden, node.args))

    def _rates_follow_tilt(self) -> bool:
        return any(s.value in self.scope.bind(hop.rate).symbols for hop in model_of(self.scope).rules.hops)

    def _closed(self, stem: str) -> Expr:
        return self.scope.bind(apply(stem, EACH.expr))

    def _is_product(self, stem: str) -> bool:
        return stem == "z_" and self._closed(stem) is self._closed("x_") * self._closed("y_")

    def _written_out(self, stand_in: Expr) -> Expr:
        index, tilt = stand_in.args
        values = {EACH.name: index} | ({s.value: tilt} if self.tilt is s else {})
        return substitute(self._closed(stand_in.value[0].rstrip("#")), values)

    def _can_stand_in(self, stem: str) -> bool:
        """Whether the sequence is proved positive on all its sites, for every s."""
        if stem + "#" not in STAND_INS or self.scope.hides(stem):
            return False
        closed, sites = self._closed(stem), self.scope.ranges(apply(stem, EACH.expr))
        return _holds(relation(closed, ">"), self._case(add([closed, self.scope.bind(L)])).given(*sites)) == ()


def _is_stand_in(node: Expr) -> bool:
    return isinstance(node, Applied) and node.name in STAND_INS


@lru_cache(maxsize=2048)
def _cleared(expr: Expr, domain: Domain) -> tuple[Expr, tuple[Expr, ...] | None]:
    """The numerator of the kernel's normal form, and the divisors that this form needs; None if it has none."""

    def work(field: Field) -> tuple[Expr, tuple[Expr, ...]]:
        value = field.convert(expr)
        return ZERO if value.is_zero() else field.ring.polynomial(value.num), tuple(field.divisors)

    try:
        return in_field(domain, Layout(), work)
    except (Stuck, Contradiction):
        return expr, None
