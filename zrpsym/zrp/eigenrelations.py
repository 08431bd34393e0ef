"""Formulas in the generator of a process and its eigenvectors, as formulas in numbers.

The solver has proved that the coefficient of each u(n_k) vanishes on the two product vectors, and that is the
eigenvector equation for every L and u(n). Each vector is 1 on the empty lattice, so its multiples differ as numbers do.
"""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.errors import OutOfReach
from zrpsym.process.hops import Process, k
from zrpsym.syntax.operators import Operator, OperatorTerm, has_operators
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Add, Expr, Mul, Neg, add, apply, symbol

_VECTORS = {"<Y|": "y_", "<0|": "y_", "|X>": "x_", "<S|": ""}
_REACH = "of the operators of a process, only the eigenvector equations and G_hat_star = G_hat are decided"


class _Multiple(NamedTuple):
    number: Expr
    word: tuple[Operator, ...] = ()


def in_numbers(written: Relation, process: Process) -> Relation:
    """An equivalent statement with no operators. A process is reversible just when no bond has a flow."""
    if written.op == "=" and {written.lhs, written.rhs} == {Operator("G").node(), Operator("G*").node()}:
        return relation(apply("imbalance_", k), "=")
    lhs, rhs = (_Reducer(process).of(side) for side in (written.lhs, written.rhs))
    words = {side.word for side in (lhs, rhs) if side.number is not ZERO}
    is_vector = all(len(word) == 1 and word[0].name in _VECTORS for word in words)
    if written.op not in ("=", "!=") or len(words) > 1 or not is_vector:
        raise OutOfReach(_REACH)
    return Relation(lhs.number, written.op, rhs.number)


class _Reducer(NamedTuple):
    process: Process

    def of(self, node: Expr) -> _Multiple:
        if not has_operators(node):
            return _Multiple(node)
        if isinstance(node, OperatorTerm):
            return self._atom(Operator.of(node))
        if isinstance(node, Neg):
            return self.of(Mul(-ONE, node.operand))
        parts = list(map(self.of, node.args))
        if isinstance(node, Mul):
            return self._product(parts)
        if isinstance(node, Add) and len(words := {part.word for part in parts if part.number is not ZERO}) == 1:
            return _Multiple(add(part.number for part in parts), *words)
        raise OutOfReach(_REACH)

    def _atom(self, operator: Operator) -> _Multiple:
        """A vector carries the conditions of its components. All is taken at the fields themselves."""
        fields = [symbol(field) for field in self.process.fields]
        if operator.site or operator.upper or (operator.tilt and operator.tilt not in fields):
            raise OutOfReach(_REACH)
        if operator.name == "H":
            return _Multiple(ONE, (Operator("H", tilt=fields[0] if operator.tilt else None),))
        if operator.name not in _VECTORS:
            raise OutOfReach(_REACH)
        component = _VECTORS[operator.name]
        exists = 1 + 0 * apply(component, ONE) if component else ONE
        return _Multiple(exists, (Operator(operator.name.replace("0", "Y")),))

    def _product(self, parts: list[_Multiple]) -> _Multiple:
        number, word = ONE, list[Operator]()
        for part in parts:
            number, word = number * part.number, [*word, *part.word]
        while len(word) > 1:
            vector, generator = (0, 1) if word[0].name[0] == "<" else (-1, -2)
            if word[generator].name != "H" or word[vector].name not in (("<Y|", "<S|"), ("|X>",))[vector]:
                raise OutOfReach(_REACH)
            number *= self._eigenvalue(word[vector], word[generator])
            del word[generator]
        return _Multiple(number, tuple(word))

    def _eigenvalue(self, vector: Operator, generator: Operator) -> Expr:
        fields = self.process.fields
        if vector.name == "<S|" and not generator.tilt:
            return 0 * ONE
        if vector.name == "<S|" or (fields and not generator.tilt):
            raise OutOfReach(_REACH)
        return apply("epsilon_0", *map(symbol, fields)) if fields else symbol("epsilon_0")
