"""Sums, products, limits, integrals and cases, in LaTeX and as plain calls."""

from __future__ import annotations

from typing import TypeAlias

from zrpsym import limits
from zrpsym.syntax import derivatives, names
from zrpsym.syntax.alphabet import BRACKETS, CALCULUS, CLOSERS, ELEMENTARY, RELATIONS
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.endless import EndlessIntegral, EndlessSum, endless, indices
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.expr import (
    INFINITY,
    ONE,
    ZERO,
    Add,
    Div,
    Expr,
    Integral,
    Mul,
    Neg,
    Product,
    Sum,
    Symbol,
    diff,
    integral,
    limit,
    mul,
    series,
    symbol,
    when,
)
from zrpsym.terms.functions import Abs


class _Differential(Expr):
    """Holds the place of the dx in an integrand."""

    label = "differential"


DIFFERENTIAL = _Differential()
#: A term, and whether the test is that it is positive or that it is not.
_Test: TypeAlias = tuple[Expr, bool]
_RANGED = {"sum": Sum, "product": Product, "integrate": Integral}
_ENDLESS = {"sum": EndlessSum, "integrate": EndlessIntegral}
_WHOLE_RANGES = {r"\mathbbZ": -INFINITY, r"\mathbbN_0": ZERO}
_USAGE = {
    "diff": "diff(f, x) or diff(f, x, order)",
    "limit": "limit(f, x, a), with a+ or a- for one side",
    "integrate": "integrate(f, x, a, b)",
    "sum": "sum(f, n, first, last)",
    "product": "product(f, n, first, last)",
    "series": "series(f, x, a, order)",
    "when": "when(x > 0, value, otherwise)",
}


def read(parser: Grammar) -> Expr | None:
    """The construct that comes next, if one does."""
    token = parser.peek()
    called = token.text in CALCULUS and token.text not in parser.vocabulary.names and parser.peek(1).text == "("
    reader = _call if called else _READERS.get(token.text)
    if reader is None:
        return None
    with parser.nested():
        return reader(parser, parser.take())


def _series(parser: Grammar, token: Token) -> Expr:
    sub, sup = parser.scripts()
    found = sub and _range(parser, sub, sup)
    if not found:
        return _without_ends(parser, None if sup else sub, token)
    variables, first, last = found
    if token.text == r"\sum":
        body = parser.operand(*variables)
        for name in reversed(variables):
            body = Sum(body, symbol(name), first, last)
        return body
    if len(variables) > 1:
        raise parser.error("a product sign takes one index: write one sign for each", token)
    body, outside = _factors(parser, variables[0], token)
    return Product(body, symbol(variables[0]), first, last) * outside


def _range(parser: Grammar, sub: Span, sup: Span | None) -> tuple[list[str], Expr, Expr] | None:
    r"""The indices and the two ends, from i, j = 1 with an upper end, from 1 <= k <= L, k >= 0 or k \in \mathbb{Z}."""
    signs = [text for text in parser.outermost(sub) if text in RELATIONS]
    start = _WHOLE_RANGES.get(_bare(parser, sub).partition(r"\in")[2])
    if sup is None and signs not in (["<=", "<="], [">="]) and not start:
        return None
    with parser.inside(sub):
        first = parser.expression() if len(signs) == 2 and not sup and not start else start
        parser.accept("<=")
        variables = [names.spelling(parser)]
        while parser.accept(","):
            variables.append(names.spelling(parser))
            limits.NESTING.check(len(variables))
        parser.expect("=" if sup else r"\in" if start else signs[-1])
        end = INFINITY if start else parser.expression()
        parser.at = sub.end if start else parser.at
    return (variables, first, end) if first else (variables, end, parser.read(sup) if sup else INFINITY)


def _bare(parser: Grammar, span: Span) -> str:
    return "".join(text for text in parser.texts(span) if text not in "{}")


def _without_ends(parser: Grammar, script: Span | None, token: Token) -> Expr:
    variables, region = indices(parser, script, token)
    body = parser.operand(*variables)
    for name in reversed(variables):
        body = endless(parser, EndlessSum, body, name, region)
    return body


def _factors(parser: Grammar, name: str, token: Token) -> tuple[Expr, Expr]:
    """What a product sign acts on, and any further sum or product that stands beside it."""
    with parser.binding(name):
        first = parser.factor()
        body = parser.term(first)
    parser.expired.append(name)
    if body is first or not isinstance(body, (Mul, Div)) or name in body.args[-1].symbols:
        return body, ONE
    if isinstance(body, Mul) and isinstance(body.args[-1], (Sum, Product)) and name in body.args[-2].symbols:
        return mul(body.args[:-1]), body.args[-1]
    raise parser.error("it is not clear where this product ends: add brackets", token)


def approach(parser: Grammar) -> tuple[str, Expr, int]:
    """Reads `x -> 0+`, up to the end of the text."""
    name = names.spelling(parser)
    arrows = {"->": 0, r"\downarrow": 1, r"\searrow": 1, r"\uparrow": -1, r"\nearrow": -1}
    arrow = parser.accept(*arrows) or parser.expect("->")
    point, side = _point(parser, Span(parser.at, parser.end))
    parser.at = parser.end
    return parser.vocabulary.meant(name), point, side or arrows[arrow.text]


def _point(parser: Grammar, span: Span) -> tuple[Expr, int]:
    texts = parser.texts(span)
    for sign, side in (("+", 1), ("-", -1)):
        for ending in (["^", "{", sign, "}"], ["^", sign], [sign]):
            if texts[-len(ending) :] == ending and texts[-2:-1] != ["_"]:
                return parser.read(Span(span.start, span.end - len(ending))), side
    return parser.read(span), 0


def _limit(parser: Grammar, token: Token) -> Expr:
    if not parser.accept("_"):
        raise parser.error(r"\lim needs a variable and a point, as in \lim_{x \to 0}", token)
    with parser.inside(parser.argument()):
        name, point, side = approach(parser)
    return limit(parser.operand(name), symbol(name), point, side)


def _integral(parser: Grammar, token: Token) -> Expr:
    sub, sup = parser.scripts()
    if (sub is None) if sup else not parser.vocabulary.open:
        raise parser.error(r"an integral needs both its ends, as in \int_0^1", token)
    start = parser.at
    d, last = _differential(parser, token)
    parser.at = d + 1
    name = names.spelling(parser)
    end, parser.at = parser.at, start
    if last and d > start and parser.token(end).text != "/":
        with parser.binding(name):
            body = parser.read(Span(start, d))
        parser.at = end
    else:
        parser.differentials[d] = end
        body = _integrand(parser, parser.operand(name), parser.tokens[d])
    if body.has(_Differential):
        raise parser.error("a differential must be a factor of its own integrand", token)
    parser.integrated.append(name)
    if sub and not sup and _bare(parser, sub) == r"\mathbbR":
        return integral(body, symbol(name), -INFINITY, INFINITY)
    if sub is None or sup is None:
        return endless(parser, EndlessIntegral, body, name, sub)
    return integral(body, symbol(name), parser.read(sub), parser.read(sup))


def _differential(parser: Grammar, token: Token) -> tuple[int, bool]:
    """Where the d of this integral stands, and whether that is outside all braces."""
    found: list[tuple[int, bool]] = []
    inner: list[int] = []
    at, brackets, braces = parser.at, 0, 0
    while at < parser.end and min(brackets, braces) >= 0:
        text = parser.tokens[at].text
        if braces == 0 and (text in RELATIONS or text == r"\quad"):
            break
        braces += (text in ("{", r"\begin{cases}")) - (text in ("}", r"\end{cases}"))
        brackets += (text in BRACKETS and text != "{") - (text in CLOSERS and text != "}")
        if at in parser.differentials:
            at = parser.differentials[at] - 1
        elif (quotient := derivatives.quotient_at(parser, at)) and parser.tokens[quotient.above.start].text != "delta":
            at = quotient.end - 1
        elif text == r"\int" and brackets == 0:
            inner.append(at)
        elif brackets == 0 and _is_differential(parser, at):
            found.append((at, braces == 0))
        at += 1
    if len(found) > len(inner) + 1:
        found = [place for place in found if parser.tokens[place[0]].style == "upright"] or found
    if len(found) > len(inner) + 1:
        raise parser.error(r"this integral has more than one differential: write \mathrm{d} for the right one", token)
    for count, place in enumerate(found):
        if sum(start < place[0] for start in inner) == count:
            return place
    raise parser.error("this integral has no differential, such as dx", token)


def _is_differential(parser: Grammar, at: int) -> bool:
    after = parser.token(at + 1)
    named = names.starts_name(after) or (after.text == "{" and parser.token(at + 3).text == "}")
    return parser.tokens[at].text == "d" and named and after.text not in (*ELEMENTARY, "d")


def _integrand(parser: Grammar, body: Expr, d: Token) -> Expr:
    """The body without its differential."""
    if body is DIFFERENTIAL:
        return ONE
    for at, part in enumerate(
        body.args if isinstance(body, Mul) else body.args[:1] if isinstance(body, (Div, Neg)) else ()
    ):
        if part.has(_Differential):
            parts = [*body.args[:at], _integrand(parser, part, d), *body.args[at + 1 :]]
            return mul(parts) if isinstance(body, Mul) else body.with_args(parts)
    raise parser.error("a differential must be a factor of its own integrand", d)


def _cases(parser: Grammar, token: Token) -> Expr:
    """The rows are tried in order. The last is for all other cases, or for the exact opposite of the only test."""
    rows: list[tuple[Expr, list[_Test]]] = []
    while not parser.accept(r"\end{cases}"):
        limits.NESTING.check(len(rows))
        value = parser.expression()
        parser.accept(",")
        parser.expect("&")
        parser.accept("if", "for", "when")
        rows.append((value, [] if parser.accept("otherwise", "else") else _tests(parser)))
        parser.accept(",", ".", ";")
        if parser.peek().text != r"\end{cases}":
            parser.expect(r"\\")
    tests = [test for _, test in rows]
    opposite = len(rows) == 2 and len(tests[0]) == 1 and tests[1] == [(tests[0][0][0], not tests[0][0][1])]
    if not rows or [] in tests[:-1] or (tests[-1] and not opposite):
        raise parser.error(r"the last of the cases, and only the last, must be \text{otherwise}", token)
    result = rows[-1][0]
    for value, test in reversed(rows[:-1]):
        result = _choice(test, value, result)
        limits.FORMULA_LENGTH.check(result.size)
    return result


def _tests(parser: Grammar) -> list[_Test]:
    """One for each link of a chain such as 0 < x <= 1."""
    left, found = parser.expression(), []
    while sign := parser.accept("<", "<=", ">", ">=", "=", "!="):
        right = parser.expression()
        gap = right - left if sign.text in ("<", ">=") else left - right
        found.append((Abs(gap) if sign.text in ("=", "!=") else gap, sign.text in ("<", ">", "!=")))
        left = right
        limits.NESTING.check(len(found))
    if not found:
        raise parser.unexpected("a comparison such as '> 0'")
    return found


def _choice(tests: list[_Test], value: Expr, otherwise: Expr) -> Expr:
    for gap, is_positive in reversed(tests):
        value = when(gap, value, otherwise) if is_positive else when(gap, otherwise, value)
    return value


def _call(parser: Grammar, token: Token) -> Expr:
    parts = parser.parts(parser.enclosed(), ",")
    is_endless = len(parts) == 2 and token.text in _ENDLESS and parser.vocabulary.open
    if not is_endless and len(parts) not in {"diff": (2, 3), "limit": (3,), "when": (3,)}.get(token.text, (4,)):
        raise parser.error(f"wrong number of arguments: write {_USAGE[token.text]}", token)
    if token.text == "when":
        with parser.inside(parts[0]):
            test = _tests(parser)
        return _choice(test, parser.read(parts[1]), parser.read(parts[2]))
    if token.text == "diff":
        return _diff(parser, parts, token)
    if token.text == "series" and {"/", "-"} & set(parser.texts(parts[1])):
        return _in_small_quantity(parser, parts, token)
    with parser.inside(parts[1]):
        name = parser.vocabulary.meant(names.spelling(parser))
    with parser.binding(name):
        body = parser.read(parts[0])
    if is_endless:
        return endless(parser, _ENDLESS[token.text], body, name, None)
    if token.text == "series":
        return series(body, symbol(name), *map(parser.read, parts[2:]))
    if token.text == "limit":
        return limit(body, symbol(name), *_point(parser, parts[2]))
    return _RANGED[token.text](body, symbol(name), *map(parser.read, parts[2:]))


def _in_small_quantity(parser: Grammar, parts: list[Span], token: Token) -> Expr:
    """series(f, 1/L, 0, n) is one in L at infinity, and series(f, p - q, 0, n) one in p about q."""
    small, centre = parser.read(parts[1]), parser.read(parts[2])
    variable = next((node for node in small.args if isinstance(node, Symbol)), small)
    point = INFINITY if small is 1 / variable else -small.args[-1] if isinstance(small, Add) else None
    fits = point is INFINITY or (
        point is not None and small is variable - point and not variable.symbols & point.symbols
    )
    if point is None or not fits or centre is not ZERO or not isinstance(variable, Symbol):
        raise parser.error("a series is in a name, or about 0 in 1/x or in x - a", token)
    with parser.binding(variable.value):
        return series(parser.read(parts[0]), variable, point, parser.read(parts[3]))


def _diff(parser: Grammar, parts: list[Span], token: Token) -> Expr:
    """diff(f, x), diff(f, x, 2), or diff(f, x = a) for the value at a point."""
    if "=" in parser.texts(parts[1]) and len(parts) == 2:
        with parser.inside(parts[1]):
            name, _, point = names.spelling(parser), parser.expect("="), parser.expression()
        with parser.binding(name):
            return diff(parser.read(parts[0]), symbol(name), point)
    if len(parts) > 2 and (times := parser.read(parts[2])).symbols:
        return derivatives.repeated(parser, parser.read(parts[0]), parser.read(parts[1]), times, token)
    order = derivatives.order_of(parser, parts[2]) if len(parts) > 2 else 1
    body, variable = parser.read(parts[0]), parser.read(parts[1])
    if isinstance(variable, Symbol) and not isinstance(body, Symbol):
        for _ in range(order):
            body = diff(body, variable)
        return body
    return derivatives.derivative(parser, body, [variable] * order, token, partial=True)


_READERS = {r"\sum": _series, r"\prod": _series, r"\lim": _limit, r"\int": _integral, r"\begin{cases}": _cases}
