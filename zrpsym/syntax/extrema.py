r"""The greatest or least value: \max_s, \sup_{s > 0}, \inf_{x \in [a, b]}; sup(f, s), inf(f, x, a, b)."""

from __future__ import annotations

from zrpsym.syntax import names
from zrpsym.syntax.arithmetic import OPEN
from zrpsym.syntax.conditions import read_fact
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.writer import Notated, Writer
from zrpsym.terms.expr import INFINITY, Binder, Expr, Part, Symbol, symbol

_DIRECTIONS = {"max": 1, "sup": 1, "min": -1, "inf": -1, r"\inf": -1}
_COUNTERS = "iklmnN"


class Extremum(Notated, Binder):
    """The least upper bound over a real interval if `value` is 1, and the greatest lower bound if it is -1."""

    label, level = "extremum", OPEN
    value: int
    lower, upper = Part(2), Part(3)

    @property
    def may_count(self) -> bool:
        """Whether its variable has the name of an integer."""
        return self.variable.value in _COUNTERS

    def written(self, writer: Writer) -> str:
        word, (body, name, *ends) = "sup" if self.value > 0 else "inf", map(writer.text, self.args)
        is_whole = self.places == (-INFINITY, INFINITY)
        if not writer.latex:
            return f"{word}({', '.join([body, name] if is_whole else [body, name, *ends])})"
        script = name if is_whole else rf"{name} \in ({', '.join(ends)})"
        return rf"\{word}_{{{script}}} {writer.at_least(self.body, OPEN)}"


def read(parser: Grammar) -> Expr | None:
    """The extremum that comes next, if one does."""
    token, after = parser.peek(), parser.peek(1).text
    is_called = after == "(" and token.text in ("sup", "inf")
    if token.text not in _DIRECTIONS or token.text in parser.vocabulary.names or not (after == "_" or is_called):
        return None
    parser.take()
    with parser.nested():
        body, name, ends = (_called if is_called else _scripted)(parser, token)
    if name in parser.vocabulary.complex:
        raise parser.error(f"an extremum is taken along the real line, and {name} is complex", token)
    found = Extremum(body, symbol(name), *ends, value=_DIRECTIONS[token.text])
    if found.may_count and name not in parser.remarks.real:
        parser.remarks.unrefutable = f"{name} was taken to run over the reals, and may count: rename it if it is real"
    return found


def _called(parser: Grammar, token: Token) -> tuple[Expr, str, list[Expr]]:
    parts = parser.parts(parser.enclosed(), ",")
    if len(parts) not in (2, 4):
        raise parser.error(f"wrong number of arguments: write {token.text}(f, x) or {token.text}(f, x, a, b)", token)
    with parser.inside(parts[1]):
        name = parser.vocabulary.meant(names.spelling(parser))
    with parser.binding(name):
        body = parser.read(parts[0])
    return body, name, [*map(parser.read, parts[2:])] or [-INFINITY, INFINITY]


def _scripted(parser: Grammar, token: Token) -> tuple[Expr, str, list[Expr]]:
    parser.take()
    script = parser.argument()
    signs = [at for at in parser.places(script) if parser.token(at).text in ("<", "<=", ">", ">=", r"\in")]
    start = signs[0] + 1 if len(signs) == 2 or (signs and parser.token(script.start).kind == "number") else script.start
    with parser.inside(Span(start, next((at for at in signs if at > start), script.end))):
        name = parser.vocabulary.meant(names.spelling(parser))
    ends = _ends(parser, script, name, token) if signs else [-INFINITY, INFINITY]
    return parser.operand(name), name, ends


def _ends(parser: Grammar, script: Span, name: str, token: Token) -> list[Expr]:
    ends = [-INFINITY, INFINITY]
    with parser.inside(script), parser.binding(name):
        for lhs, op, rhs in read_fact(parser):
            low, high = (lhs, rhs) if op[0] == "<" else (rhs, lhs)
            is_upper = isinstance(low, Symbol) and low.value == name
            bounded, end = (low, high) if is_upper else (high, low)
            is_second = ends[is_upper] not in (-INFINITY, INFINITY)
            if op[0] not in "<>" or bounded is not symbol(name) or name in end.symbols or is_second:
                raise parser.error("an extremum is taken over an interval of the real line", token)
            ends[is_upper] = end
    return ends
