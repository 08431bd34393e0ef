"""The links of a chain as they were written, and formulas as they are shown."""

from __future__ import annotations

from typing import NamedTuple

from zrpsym.errors import NotationError
from zrpsym.syntax import calls, reader, writer
from zrpsym.syntax.parser import Parser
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
    #: The other reading, if an undeclared name that `relation` takes for a factor may be a function.
    as_call: Link | None = None
    #: How to write either reading. A verdict needs them to agree.
    doubt: str = ""
    #: If not empty, why a point at which the sides differ does not refute what was written.
    unrefutable: str = ""

    def shown(self) -> Math:
        """The link as it was written, or as it was read if that cannot be typeset."""
        as_read = math(self.relation, self.conditions)
        is_latex = "\\" in self.text or "^{" in self.text
        return Math(as_read.plain, (is_latex and writer.typeset(self.text)) or as_read.latex)


def read_links(text: str, vocabulary: Vocabulary) -> list[Link]:
    """The links of all the formulas in a text, each with its other readings."""
    parser = Parser(text, vocabulary)
    try:
        links = _links(parser)
    except NotationError as error:
        return _only_as_calls(parser, error)
    if not parser.remarks.calls:
        return links
    doubt = calls.doubt(parser, next(iter(parser.remarks.calls)))
    try:
        pairs = list(zip(links, _links(Parser(text, vocabulary, as_call=True)), strict=True))
    except (NotationError, ValueError):
        raise doubt from None
    return [link if link[:2] == other[:2] else link._replace(as_call=other, doubt=doubt.cause) for link, other in pairs]


def _only_as_calls(failed: Parser, error: NotationError) -> list[Link]:
    """The links of a text such as f(x)/g(x) = ..., which cannot be read as products and which nobody writes for one."""
    if not failed.remarks.calls:
        raise error
    parser = Parser(failed.text, failed.vocabulary, as_call=True)
    try:
        links = _links(parser)
    except NotationError as later:
        raise max(error, later, key=lambda each: each.position) from None
    if not parser.remarks.calls or not parser.remarks.calls.keys() <= parser.census.needless:
        raise error
    doubt = calls.doubt(parser, next(iter(parser.remarks.calls)))
    return [link._replace(unrefutable=doubt.cause) for link in links]


def _links(parser: Parser) -> list[Link]:
    links, formulas = [], reader.formulas(parser)
    reader.require_presumed(parser)
    for formula in formulas:
        source = formula.text
        after = source[formula.spans[-1][1] :].rstrip(" .,;$") if formula.conditions else ""
        for n, op in enumerate(formula.ops):
            lhs, rhs = formula.sides[n : n + 2][:: -1 if op == "=:" else 1]
            written = " ".join((source[formula.spans[n][0] : formula.spans[n + 1][1]] + after).split())
            defines = op in (":=", "=:")
            relation = Relation(lhs, "=" if defines else op, rhs)
            links.append(Link(relation, formula.conditions, written, defines, unrefutable=parser.remarks.unrefutable))
    return links


def math(formula: Expr | Relation, conditions: tuple[Relation, ...] = ()) -> Math:
    plain, latex = writer.plain(formula), writer.latex(formula)
    if conditions:
        plain += " for " + ", ".join(map(writer.plain, conditions))
        latex += r", \quad " + r",\ ".join(map(writer.latex, conditions))
    return Math(plain, latex)
