"""The links of a chain as they were written, and formulas as they are shown."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from zrpsym.errors import NotationError
from zrpsym.syntax import calls, imaginary, reader, writer
from zrpsym.syntax.number_systems import Settled, in_each_number_system
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.vocabulary import Formula, Vocabulary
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
    #: The other readings, where a name that `relation` takes for a factor may be a function, or i may be real.
    rivals: tuple[Link, ...] = ()
    #: How to write each reading. A verdict needs them to agree.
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
    if constants := reader.newly_real([text], vocabulary):
        vocabulary = replace(vocabulary, symbols=vocabulary.symbols.union(constants))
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
    return [_with_rival(link, other, doubt.cause) for link, other in pairs]


def _with_rival(link: Link, other: Link, doubt: str) -> Link:
    if link[:2] == other[:2]:
        return link
    return link._replace(rivals=(*link.rivals, other._replace(rivals=()), *other.rivals), doubt=doubt)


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
        first, *others = in_each_number_system(parser, formula.links, formula.conditions)
        for n in range(len(formula.ops)):
            link = _link(parser, formula, n, first)
            links.append(_with_rival(link, _link(parser, formula, n, others[0]), imaginary.DOUBT) if others else link)
    return links


def _link(parser: Parser, formula: Formula, n: int, reading: Settled) -> Link:
    source, op, (lhs, sign, rhs) = formula.text, formula.ops[n], reading.statements[n]
    after = source[formula.spans[-1][1] :].rstrip(" .,;$") if formula.conditions else ""
    written = " ".join((source[formula.spans[n][0] : formula.spans[n + 1][1]] + after).split())
    relation = Relation(rhs, sign, lhs) if op == "=:" else Relation(lhs, sign, rhs)
    return Link(relation, tuple(reading.facts), written, ":" in op, unrefutable=parser.remarks.unrefutable)


def math(formula: Expr | Relation, conditions: tuple[Relation, ...] = ()) -> Math:
    plain, latex = writer.plain(formula), writer.latex(formula)
    if conditions:
        plain += " for " + ", ".join(map(writer.plain, conditions))
        latex += r", \quad " + r",\ ".join(map(writer.latex, conditions))
    return Math(plain, latex)
