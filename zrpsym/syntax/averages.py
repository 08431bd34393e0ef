r"""Averages: \langle x^2 \rangle, \mathbb{E}[x^2], \overline{x^2} and \operatorname{Var}(x); avg(x^2) in plain text."""

from __future__ import annotations

from zrpsym.errors import NotationError
from zrpsym.syntax import functions, names
from zrpsym.syntax.arithmetic import ATOM
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.spelling import averaged
from zrpsym.syntax.writer import Construct, Writer, plain
from zrpsym.terms.expr import Expr, Part, Symbol
from zrpsym.terms.functions import Conj

#: The kinds of average besides the one in angles, whose kind is its subscript.
OVERLINE, VARIANCE = "bar", "Var"


class Average(Construct):
    """`value` is its kind, and the variables that were bound around it. Their values follow the body.

    It counts its own name among its symbols, since a formula may be given for it as for any name.
    """

    label, level = "average", ATOM
    value: tuple[str, tuple[str, ...]]
    body = Part(0)

    @property
    def kind(self) -> str:
        return self.value[0]

    @property
    def name(self) -> str:
        if self.kind == OVERLINE and isinstance(self.body, Symbol) and self.body.value.isalpha():
            return f"{self.body.value}_bar"
        return plain(self)

    def _free(self, in_args: frozenset[str]) -> frozenset[str]:
        return in_args | {self.name}

    def written(self, writer: Writer) -> str:
        if writer.latex:
            return averaged(self.kind, writer.text(self.body))
        head = VARIANCE if self.kind == VARIANCE else f"avg_{self.kind}".rstrip("_")
        return f"{head}({writer.text(self.body)})"


def average(kind: str, body: Expr, bound: dict[str, Expr] | None = None) -> Average:
    return Average(body, *(bound or {}).values(), value=(kind, tuple(bound or ())))


def read(parser: Grammar) -> Expr | None:
    """The average that comes next, if one does."""
    token, start = parser.peek(), parser.at
    reader = _READERS.get(token.text) if parser.vocabulary.open else None
    if reader is None:
        return None
    with parser.nested():
        found = reader(parser)
    parser.at = parser.at if found else start
    return found


def _body(parser: Grammar, inside: Span) -> Expr:
    if parser.bar_in(inside) or "," in parser.outermost(inside):
        cause = "an inner product or a conditional average is not known: give it a name"
        raise parser.error(cause, parser.token(inside.start - 1))
    return parser.read(inside)


def _in_angles(parser: Grammar) -> Expr:
    opener, inside = parser.peek(), parser.enclosed()
    body = _body(parser, inside)
    kind = _subscript(parser)
    if kind in ("c", "conn") or (isinstance(body, Average) and body.kind == kind):
        raise parser.error("a cumulant is not linear as an average is: write it through moments", opener)
    return average(kind, body)


def _subscript(parser: Grammar) -> str:
    if not parser.accept("_"):
        return ""
    token = parser.peek()
    if not (label := names.label_of(parser, parser.argument())):
        raise parser.error("an average takes a plain label", token)
    return label


def _overlined(parser: Grammar) -> Expr | None:
    """A bar over one name makes another name."""
    start = parser.at
    try:
        names.written(parser)
    except NotationError:
        parser.at = start + 1
        body = _body(parser, parser.argument())
        return Conj(body) if body.symbols & parser.vocabulary.complex else average(OVERLINE, body)
    return None


def _by_name(parser: Grammar) -> Expr | None:
    token, is_word = parser.peek(), functions.is_word(parser)
    try:
        name = names.written(parser)
    except NotationError:
        return None
    labels, inside = [names.label_of(parser, span) or "?" for span in name.subscripts], parser.next_bracket()
    if inside is None or name.primes or name.labels or name.power or "?" in labels:
        return None
    opener = parser.token(inside.start - 1).text
    if name.head == ["E", "bb"] or (name.head == ["E"] and token.style == "upright" and opener == "["):
        kind = "_".join(["E", *labels])
    elif name.head == ["avg"] and "avg" not in parser.vocabulary.names:
        kind = "_".join(labels)
    elif token.text in ("Var", "var") and is_word and not labels:
        kind = VARIANCE
    else:
        return None
    parser.enclosed()
    if name.head[0] == "E" and opener == "(" and parser.peek().text == "^":
        raise parser.error("it is not clear whether the power is inside the average: use square brackets")
    return average(kind, _body(parser, inside))


_READERS = {r"\langle": _in_angles, r"\overline": _overlined, r"\bar": _overlined}
_READERS |= dict.fromkeys([r"\mathbb", "E", "avg", "Var", "var"], _by_name)
