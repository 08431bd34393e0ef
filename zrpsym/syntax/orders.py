r"""Order terms: O(h), \mathcal{O}(h) and o(h)."""

from __future__ import annotations

from zrpsym.errors import NotationError
from zrpsym.syntax import census, names
from zrpsym.syntax.alphabet import CLOSERS, RELATIONS
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.rows import GAP
from zrpsym.syntax.writer import Construct, Writer
from zrpsym.terms.expr import Expr, Limit, Part
from zrpsym.terms.trees import transform

NAMES = ("O", "o", "O_cal")


class Order(Construct):
    """`value` says that it is the little o. If the text says where the variable goes, that limit of it comes last."""

    label = "order"
    value: bool
    scale = Part(0)

    @property
    def approach(self) -> Limit | None:
        return self.args[1] if len(self.args) > 1 and isinstance(self.args[1], Limit) else None

    def written(self, writer: Writer) -> str:
        return "Oo"[self.value] + writer.bracketed(writer.text(self.scale), round=True)


def read(parser: Grammar) -> Expr | None:
    """The order term that comes next, if one does. An O that is declared, or stands alone, is a name."""
    start = parser.at
    if {"O", "o"}.isdisjoint(parser.peek(ahead).text for ahead in range(4)) or not _is_order(parser):
        parser.at = start
        return None
    is_little = "o" in (token.text for token in parser.tokens[start : parser.at])
    with parser.nested():
        return Order(*parser.arguments(), value=is_little)


def _is_order(parser: Grammar) -> bool:
    try:
        name = names.key(parser, names.written(parser))
    except NotationError:
        return False
    inside = parser.next_bracket()
    is_free = name in NAMES and name not in (*parser.vocabulary.names, *parser.bound, *parser.census.alone)
    return is_free and inside is not None and not census.is_list(parser, inside)


def dots(parser: Grammar, last: Expr) -> Expr | None:
    """The + ... that ends a series stands for what is smaller than its last term."""
    after = parser.peek(2)
    is_end = after.kind in ("end", "keyword") or after.text in (*CLOSERS, *RELATIONS, ",", ";", GAP)
    if parser.peek(1).text != r"\ldots" or not is_end or not last.symbols or last.has(Order):
        return None
    parser.at += 2
    parser.remarks.unrefutable = (
        "the dots were read as smaller terms, and may be meant otherwise: write O(...) or a sum"
    )
    return Order(last, value=True)


def approaching(side: Expr, approach: Expr) -> Expr:
    return transform(
        side, lambda node: Order(node.scale, approach, value=node.value) if isinstance(node, Order) else node
    )
