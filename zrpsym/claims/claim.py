"""A claim: a formula as printed, what its symbols mean, and what is recorded about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.setting import Setting
from zrpsym.syntax import writer
from zrpsym.syntax.reader import read_formulas
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr
from zrpsym.verdict.record import Math, Result, Verdict
from zrpsym.zrp.rules import ZRP, Rules


@dataclass(frozen=True)
class Claim:
    id: str
    text: str
    setting: Setting = field(default_factory=Setting)
    kind: Literal["identity", "definition", "assumed"] = "identity"
    equation: int | None = None
    section: str | None = None
    correction: str = ""  # the whole formula as it should be; giving one records an erratum
    note: str = ""
    affects: str = ""
    slip: bool = False
    means: str = ""  # what is judged, where the printed text has no direct reading
    introduces: tuple[str, ...] = ()  # the names whose later uses rest on this claim
    beyond: bool = False
    file: str | None = None
    line: int | None = None
    rules: Rules = ZRP
    repair: bool = True  # whether to look for a repair after a refutation

    def result(self, verdict: Verdict, **details: Any) -> Result:
        """A record for this claim as a whole, or with `details` for one link of it."""
        shared = {name: getattr(self, name) for name in ("id", "equation", "section", "beyond", "file", "line")}
        own = {"statement": " ".join(self.text.split()), "note": "" if self.correction else self.note}
        number = None if self.equation is None else str(self.equation)
        return Result(verdict=verdict, case=self.setting.case, number=number, **{**shared, **own, **details})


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
