r"""Sums and integrals without ends, such as \sum_k, \sum_{j \neq i} and \int dx; sum(f, k) and integrate(f, x)."""

from __future__ import annotations

from typing import ClassVar

from zrpsym.syntax import names
from zrpsym.syntax.arithmetic import OPEN, QUOTIENT
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.spelling import latex_name
from zrpsym.syntax.writer import Construct, Writer
from zrpsym.terms.expr import Binder, Expr, symbol

_RESTRICTIONS = {"!=": "ne", r"\in": "in", r"\notin": "notin", r"\not": "notin"}


class Endless(Construct, Binder):
    """`value` names the region, if one is given, and the places are the names that the region is given by."""

    level = OPEN
    value: str
    word: ClassVar[str]

    def _region(self, writer: Writer) -> str:
        listed = ", ".join(map(writer.text, self.places))
        return f"{latex_name(self.value) if writer.latex else self.value}({listed})" if self.value else ""

    def _plain(self, writer: Writer) -> str:
        parts = [writer.text(self.body), writer.text(self.variable), self._region(writer)]
        return f"{self.word}({', '.join(filter(None, parts))})"


class EndlessSum(Endless):
    label, word = "endless sum", "sum"

    def written(self, writer: Writer) -> str:
        script = writer.text(self.variable) + rf" \in {self._region(writer)}" * bool(self.value)
        return rf"\sum_{{{script}}} {writer.at_least(self.body, OPEN)}" if writer.latex else self._plain(writer)


class EndlessIntegral(Endless):
    label, word = "endless integral", "integrate"

    def written(self, writer: Writer) -> str:
        sign, body = r"\int" + f"_{{{self._region(writer)}}}" * bool(self.value), writer.at_least(self.body, QUOTIENT)
        return rf"{sign} {body} \,\mathrm{{d}}{writer.text(self.variable)}" if writer.latex else self._plain(writer)


def indices(parser: Grammar, script: Span | None, token: Token) -> tuple[list[str], Span | None]:
    """The indices under a sum sign that has no ends, and what restricts them."""
    texts = parser.outermost(script) if script else []
    is_restricted = not _RESTRICTIONS.keys().isdisjoint(texts)
    is_plain = is_restricted or {"=", "<", "<=", ">", ">=", r"\{"}.isdisjoint(texts)
    if not (script and is_plain and token.text == r"\sum" and parser.vocabulary.open):
        raise parser.error(rf"{token.text} needs both its ends, as in {token.text}_{{k=1}}^{{L}}", token)
    with parser.inside(script):
        found = [names.spelling(parser)]
        while not is_restricted and (parser.accept(",") or names.starts_name(parser.peek())):
            found.append(names.spelling(parser))
        rest = Span(parser.at, script.end) if parser.peek().text in _RESTRICTIONS else None
        parser.at = script.end if rest else parser.at
    return found, rest


def endless(parser: Grammar, kind: type[Endless], body: Expr, name: str, region: Span | None) -> Expr:
    """Nothing is known of a region, except that it may depend on each name in it."""
    tokens = parser.tokens[slice(*region)] if region else []
    words = [token.text if token.kind != "sign" else f"s{token.text.encode().hex()}" for token in tokens]
    given = dict.fromkeys(token.text for token in tokens if token.kind == "name" and token.text != name)
    label = "_".join(["R", *(_RESTRICTIONS.get(t.text, word) for t, word in zip(tokens, words, strict=True))])
    return kind(body, symbol(name), *map(symbol, given), value=label if tokens else "")
