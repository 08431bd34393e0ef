"""The links of a chain as they were written, and formulas as they are shown."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.syntax import writer
from zrpsym.syntax.reader import read_formulas
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr


class Math(NamedTuple):
    """One formula in both notations. `latex` is safe to typeset: it holds nothing that the reader did not accept."""

    plain: str
    latex: str

    def __str__(self) -> str:
        return self.plain


class Link(NamedTuple):
    """Two neighbouring sides of a chain. `defines` says that they were joined by := or the like."""

    relation: Relation
    conditions: tuple[Relation, ...]
    text: str
    defines: bool = False

    def shown(self) -> Math:
        """The link as it was written, or as it was read if that cannot be typeset."""
        as_read = math(self.relation, self.conditions)
        is_latex = "\\" in self.text or "^{" in self.text
        return Math(as_read.plain, (is_latex and writer.typeset(self.text)) or as_read.latex)


def read_links(text: str, vocabulary: Vocabulary) -> list[Link]:
    links = []
    for formula in read_formulas(text, vocabulary):
        if not formula.ops:
            raise ZrpsymError("there is nothing to check: a formula has two sides, as in 'LHS = RHS'")
        source = formula.text
        after = source[formula.spans[-1][1] :].rstrip(" .,;$") if formula.conditions else ""
        for n, op in enumerate(formula.ops):
            lhs, rhs = formula.sides[n : n + 2][:: -1 if op == "=:" else 1]
            written = " ".join((source[formula.spans[n][0] : formula.spans[n + 1][1]] + after).split())
            defines = op in (":=", "=:")
            links.append(Link(Relation(lhs, "=" if defines else op, rhs), formula.conditions, written, defines))
    return links


def math(formula: Expr | Relation, conditions: tuple[Relation, ...] = ()) -> Math:
    plain, latex = writer.plain(formula), writer.latex(formula)
    if conditions:
        plain += " for " + ", ".join(map(writer.plain, conditions))
        latex += r", \quad " + r",\ ".join(map(writer.latex, conditions))
    return Math(plain, latex)
