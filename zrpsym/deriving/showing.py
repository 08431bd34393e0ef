"""Steps as text. Their names may depend on a variable without showing it, so diff(C, s) needs no "at s = s"."""

from __future__ import annotations

import re

from zrpsym.syntax.arithmetic import OPEN, POWER, Text
from zrpsym.syntax.links import Math
from zrpsym.syntax.operators import OperatorTerm
from zrpsym.syntax.writer import Writer
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Binder, Derivative, Expr, Pow


class _Writer(Writer):
    def _power(self, node: Pow) -> Text:
        base = self.text(node.base)
        if self.latex and isinstance(node.base, OperatorTerm) and re.fullmatch(r"\\hat\{\w\}", base):
            return Text(f"{base}^{{{self.text(node.exponent)}}}", POWER)
        return super()._power(node)

    def _binder(self, node: Binder) -> Text:
        if not isinstance(node, Derivative) or node.point is not node.variable:
            return super()._binder(node)
        body, name = self.text(node.body), self.text(node.variable)
        if not self.latex:
            return Text(f"diff({body}, {name})")
        return Text(rf"\frac{{\mathrm{{d}}}}{{\mathrm{{d}}{name}}}" + self.bracketed(body), OPEN)


def shown(formula: Expr | Relation, conditions: tuple[Relation, ...] = ()) -> Math:
    plain, latex = ([_Writer(latex).statement(item) for item in (formula, *conditions)] for latex in (False, True))
    return Math(
        plain[0] + " for " * bool(conditions) + ", ".join(plain[1:]),
        latex[0] + r", \quad " * bool(conditions) + r",\ ".join(latex[1:]),
    )
