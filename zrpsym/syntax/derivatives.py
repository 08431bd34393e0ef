r"""Derivatives in Leibniz's notation: \frac{dz}{dx}, \frac{d}{dx}[...], dz/dx and \partial_x."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from zrpsym import limits
from zrpsym.syntax import calls, names
from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, CLOSERS, ELEMENTARY
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.names import starts_name
from zrpsym.terms.expr import (
    POLYNOMIAL,
    Applied,
    Derivative,
    Div,
    Expr,
    Number,
    Pi,
    Pow,
    Repeated,
    Symbol,
    When,
    apply,
    diff,
    symbol,
)
from zrpsym.terms.functions import Call
from zrpsym.terms.trees import fresh, transform, walk

_D = ("d", r"\partial")


class Quotient(NamedTuple):
    """The two halves of a derivative, each starting with its d, and where it ends."""

    above: Span
    below: Span
    end: int


def quotient_at(parser: Grammar, at: int) -> Quotient | None:
    """The derivative that starts at this token, if one does."""
    if parser.token(at).text in _D:
        return _slashed(parser, at)
    if parser.token(at).text != r"\frac":
        return None
    saved, parser.at = parser.at, at + 1
    found = Quotient(parser.argument(), parser.argument(), parser.at)
    parser.at = saved
    above, below = parser.texts(found.above), [*parser.texts(found.below), "", ""]
    if not above or above[0] != below[0] or above[0] not in (*_D, "delta"):
        return None
    after = parser.token(found.below.start + 1)
    if not (starts_name(after) or after.text == "{") or (above[0] == "delta" and len(above) < 2):
        return None
    italic = parser.tokens[found.above.start].style != "upright" and above[0] != r"\partial"
    if italic and (_is_sum(above) or _is_sum(below) or above[1:2] in (["*"], ["_"])):
        return None
    return found


def _is_sum(texts: list[str]) -> bool:
    depth = 0
    for before, text in pairwise(["", *texts]):
        depth += (text in BRACKETS) - (text in CLOSERS)
        if depth == 0 and text in ("+", "-") and before not in ("_", "^"):
            return True
    return False


def _slashed(parser: Grammar, start: int) -> Quotient | None:
    depth, d = 0, parser.tokens[start].text
    for slash in range(start + 1, min(start + 60, parser.end)):
        token = parser.tokens[slash]
        depth += (token.text in BRACKETS) - (token.text in CLOSERS)
        if depth == 0 and token.text == "/":
            break
        mark = token.text in ("^", "_", "'") or parser.tokens[slash - 1].text in ("^", "_")
        inner = mark or token.text in ACCENTS or token.text in CLOSERS or token.kind in ("name", "number")
        if depth < 0 or (depth == 0 and (not inner or token.text == "d")):
            return None
    else:
        return None
    bracketed = parser.token(slash + 1).text == "("
    first = slash + 1 + bracketed
    if parser.token(first).text != d or not starts_name(parser.token(first + 1)):
        return None
    if bracketed:
        below = Span(first, parser.closing(slash + 1))
        return None if _is_sum(parser.texts(below)) else Quotient(Span(start, slash), below, below.end + 1)
    saved, parser.at = parser.at, first + 1
    if parser.peek().text in ELEMENTARY:
        parser.take()
    names.written(parser)
    if parser.accept("^"):
        parser.argument()
    end, parser.at = parser.at, saved
    return Quotient(Span(start, slash), Span(first, end), end)


def read(parser: Grammar) -> Expr | None:
    """The derivative that comes next, if one does."""
    token = parser.peek()
    if token.text == r"\partial" and parser.peek(1).text in ("_", "^") and not quotient_at(parser, parser.at):
        parser.take()
        sub, sup = parser.scripts()
        if sub is None:
            raise parser.error(r"\partial needs a variable", token)
        variables = [parser.read(sub)] * (order_of(parser, sup) if sup else 1)
        return derivative(parser, _operand(parser), variables, token, partial=True)
    found = quotient_at(parser, parser.at)
    if found is None:
        return None
    d = parser.tokens[found.above.start].text
    if d == "delta":
        return _variation(parser, found)
    with parser.inside(found.above):
        parser.take()
        raised = parser.argument() if parser.accept("^") else None
        body = None if parser.peek().kind == "end" else parser.expression()
    if raised and (times := parser.read(raised)).symbols:
        return _of_any_order(parser, found, body, times, token)
    order = order_of(parser, raised) if raised else 1
    variables = _variables(parser, found.below, d)
    if len(variables) != order:
        raise parser.error("the orders above and below this derivative differ", token)
    parser.at = found.end
    body = body or _operand(parser)
    if not _at_bar(parser):
        return derivative(parser, body, variables, token, partial=d != "d")
    return _evaluated(parser, body, variables, token)


def _of_any_order(parser: Grammar, found: Quotient, body: Expr | None, times: Expr, token: Token) -> Expr:
    with parser.inside(found.below):
        _, variable, _ = parser.take(), parser.atom(), parser.expect("^")
        if parser.read(parser.argument()) is not times:
            raise parser.error("the orders above and below this derivative differ", token)
    parser.at = found.end
    return repeated(parser, body or _operand(parser), variable, times, token)


def repeated(parser: Grammar, body: Expr, variable: Expr, times: Expr, token: Token) -> Expr:
    """A derivative whose order is no number."""
    if not isinstance(variable, Symbol) or variable.value not in body.symbols or variable.value in times.symbols:
        raise parser.error("a derivative of any order needs a formula in which its variable is written", token)
    return Repeated(diff(body, variable), times)


def _at_bar(parser: Grammar) -> bool:
    return parser.peek().text == "|" and parser.peek(1).text == "_"


def _evaluated(parser: Grammar, body: Expr, variables: list[Expr], token: Token) -> Expr:
    """A derivative at a point, as in dG/ds|_{s=0}."""
    parser.at += 2
    with parser.inside(parser.argument()):
        variable = parser.expression()
        if variable.symbols or parser.peek().kind != "end":
            _, point = parser.expect("="), parser.expression()
        else:  # a number cannot be what is held fixed
            variable, point = variables[0], variable
    if set(variables) != {variable}:
        raise parser.error("after the bar, give the variable of the derivative and its value", token)
    if isinstance(variable, Symbol) and not isinstance(body, (Symbol, Applied)) and len(variables) == 1:
        return diff(body, variable, point)
    value = derivative(parser, body, variables, token, partial=True)
    if not isinstance(value, (Derivative, Applied)):
        raise parser.error("this derivative cannot be taken at a point", token)
    return value.with_args([*value.args[:-1], point])


def order_of(parser: Grammar, span: Span) -> int:
    order = parser.read(span)
    if not isinstance(order, Number) or order.value.denominator != 1 or order.value < 1:
        raise parser.error("the order of a derivative must be a whole number", parser.token(span.start))
    limits.NESTING.check(int(order.value))
    return int(order.value)


def _variables(parser: Grammar, span: Span, d: str) -> list[Expr]:
    variables: list[Expr] = []
    with parser.nested(), parser.inside(span):
        while parser.accept(d):
            variable = parser.atom()
            variables += [variable] * (order_of(parser, parser.argument()) if parser.accept("^") else 1)
            limits.NESTING.check(len(variables))
    return variables


def _operand(parser: Grammar) -> Expr:
    with parser.nested():
        if parser.peek().text not in ("(", "[", r"\{"):
            return parser.term()
        body = parser.factor()
    if parser.peek().text == "/" or (parser.at_factor() and parser.at not in parser.differentials):
        raise parser.error("it is not clear whether the derivative acts on this too: add brackets")
    return body


def derivative(parser: Grammar, body: Expr, variables: list[Expr], token: Token, partial: bool) -> Expr:
    for variable in variables:
        if isinstance(variable, Call):  # d log Z / d log z
            inner = variable.args[:1]
            body = derivative(parser, body, [*inner], token, partial) / derivative(
                parser, variable, [*inner], token, partial
            )
        elif isinstance(variable, Symbol):
            if partial and token.text != "diff":
                _refuse_hidden_variable(parser, body, variable, token)
            body = differentiated(parser, body, variable, token)
        elif isinstance(variable, Applied):
            body = _along(parser, body, variable, token, partial)
        else:
            raise parser.error("a derivative is taken with respect to a name", token)
    return body


def _refuse_hidden_variable(parser: Grammar, body: Expr, variable: Symbol, token: Token) -> None:
    """In ∂f(x(t), t)/∂t, some hold x fixed and some do not."""
    for call in (node for node in walk(body) if isinstance(node, Applied) and variable in node.args):
        if any(isinstance(part, Applied) and variable.value in part.symbols for part in walk(*call.args)):
            cause = "this partial derivative may or may not follow the inner function: write d for the total one"
            raise parser.error(cause, token)


def differentiated(parser: Grammar, body: Expr, variable: Expr, token: Token) -> Expr:
    """Refuses a body in which nothing can depend on the variable: its author did not mean 0."""
    if isinstance(body, Applied) and body.args == (variable,) and not body.name.endswith("_"):
        return apply(body.name, variable, order=body.order + 1)
    vocabulary = parser.vocabulary
    hidden = body.symbols & (vocabulary.marked | vocabulary.derived) or (body.has(Applied) and not vocabulary.open)
    if body.symbols and variable.value not in body.symbols and not hidden and body.is_made_of(*_SCALAR):
        cause = f"nothing here depends on {variable.value}: declare a function of {variable.value}, or write it out"
        raise parser.error(cause, token)
    return diff(body, variable)


_SCALAR = (*POLYNOMIAL, Call, Pi, Div, Pow, Applied, When)


def _along(parser: Grammar, body: Expr, value: Applied, token: Token, partial: bool) -> Expr:
    """The derivative with respect to a function's value, such as dW/dz at z(x)."""
    stem = value.name.rstrip("_")
    variable = fresh(stem, body.symbols) if stem in body.symbols | value.symbols else symbol(stem)
    outer = transform(body, lambda node: variable if node is value else node)
    mixed = not partial and not value.name.endswith("_") and outer.symbols & value.symbols
    if outer is body or mixed:
        raise parser.error(f"this is not written as a function of {stem} alone, so its derivative is not known", token)
    if isinstance(outer, Applied) and outer.args == (variable,):
        return apply(outer.name, value, order=outer.order + 1)
    return diff(outer, variable, value)


def _variation(parser: Grammar, found: Quotient) -> Expr | None:
    """δF/δz is the name delta_F_delta_z, which a definition has to supply."""
    token, parts = parser.peek(), []
    for span in (found.above, found.below):
        with parser.inside(span):
            parser.take()
            if not (starts_name(parser.peek()) or names.is_braced(parser)):
                parser.at = span.end
                return None
            parts += ["delta", "_".join(names.written(parser).head)]
            rest, parser.at = parser.peek(), span.end
        if rest.text not in ("", "(", "["):
            return None
    name = parser.vocabulary.meant("_".join(parts))
    if name not in parser.vocabulary.names:
        cause = rf"a functional derivative needs a definition of {name}; for a product, write \delta \cdot"
        raise parser.error(cause, token)
    parser.at = found.end
    return calls.default(parser, name)
