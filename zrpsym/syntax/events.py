"""The probability of an event, such as P(X = k | Y > 0): an arbitrary function of all that is compared in it."""

from __future__ import annotations

from zrpsym.syntax import names
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.names import Name
from zrpsym.terms.expr import Expr, apply

_SIGNS = {"=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_JOINTS = _SIGNS | {",": "with", ";": "with", "|": "given"}
HEADS = words("P p Pr Prob")


def read(parser: Grammar, name: Name) -> Expr | None:
    """The event that follows this name, if one does. The signs in it become a part of the function's name."""
    inside = parser.next_bracket()
    if name.head[0] not in HEADS or inside is None or _SIGNS.keys().isdisjoint(parser.outermost(inside)):
        return None
    if not parser.vocabulary.open or parser.vocabulary.functions.get(names.key(parser, name)):
        return None
    joints = [text for text in _JOINTS if text != "|" or parser.bar_in(inside)]
    signs = [_JOINTS[text] for text in parser.outermost(inside) if text in joints]
    indices = [part for span in name.subscripts for part in parser.parts(span, ",")]
    parser.enclosed()
    parser.remarks.unrefutable = "a probability is no arbitrary function, and nothing is known of it"
    stem = "_".join([name.spelt(["at"] * len(indices), primes=False), *["prime"] * name.primes, *signs])
    with parser.nested():
        return apply(stem, *map(parser.read, [*indices, *parser.parts(inside, *joints)]))
