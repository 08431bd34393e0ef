"""A name before a bracket: the call of a function, a product, or possibly either."""

from __future__ import annotations

from collections.abc import Sequence

from zrpsym.errors import NotationError
from zrpsym.syntax import census, functions, names
from zrpsym.syntax.alphabet import GREEK, words
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.names import Name
from zrpsym.syntax.spelling import FunctionName
from zrpsym.terms.expr import ONE, Add, Expr, Symbol, apply, diff, number, symbol
from zrpsym.terms.functions import Exp
from zrpsym.terms.trees import fresh

#: Letters that customarily stand for particular functions. That an arbitrary one fails says nothing of those.
_CUSTOMARY = words("B C E H I J K L O P T U W Y d j o beta gamma delta eta theta zeta pi chi psi Gamma Theta Phi Psi")


def given(parser: Grammar) -> int:
    """How many arguments stand before the bar, if a bracket like that of P(x|y) comes next; else 0."""
    inside = census.bracket_ahead(parser) if parser.vocabulary.open else None
    bar = inside and parser.bar_in(inside)
    return 1 + sum(text in ",;" for text in parser.outermost(Span(inside.start, bar))) if inside and bar else 0


def partial(function: str, arguments: Sequence[Expr], position: int, order: int = 1) -> Expr:
    """A derivative of a function in one of its arguments, with the others fixed."""
    if len(arguments) == 1 or not order:
        return apply(function, *arguments, order=order)
    before, point, after = arguments[:position], arguments[position], arguments[position + 1 :]
    others = frozenset[str]().union(*(other.symbols for other in (*before, *after)))
    variable = point if isinstance(point, Symbol) and point.value not in others else fresh("t", others | point.symbols)
    value = apply(function, *before, variable, *after)
    for _ in range(order - 1):
        value = diff(value, variable)
    return diff(value, variable, point)


# Declared functions


def declared(parser: Grammar, name: Name, function: str, order: int, indices: Sequence[Expr] = ()) -> Expr:
    """The call of a declared function, whose name and indices have been read."""
    defaults = parser.vocabulary.functions[function][len(indices) :]
    power = parser.exponent() if parser.peek().text == "^" else ONE
    start, shown = parser.at, names.key(parser, name).rstrip("'")
    arguments = _arguments(parser, name, defaults)
    if arguments and power is number(-1):
        raise parser.error(f"{shown}^-1 may be the inverse or the reciprocal", name.token)
    arguments = arguments or [default(parser, argument) for argument in defaults]
    if not arguments:
        raise parser.error(f"the function '{shown}' needs its argument in brackets", name.token)
    if order and len(arguments) > 1 and len(arguments) == len(defaults) and _has_parameters(parser, start):
        return partial(function, [*indices, *arguments], len(indices), order) ** power
    if (defaults or order) and len(arguments) != (1 if order else len(defaults)):
        for at in range(start, parser.at):
            parser.refuse_decimal_comma(at)
        cause = "a prime needs a function of one argument" if order else f"write {shown}({', '.join(defaults)})"
        raise parser.error(f"wrong number of arguments: {cause}", name.token)
    return partial(function, [*indices, *arguments], len(indices), order) ** power


def _has_parameters(parser: Grammar, start: int) -> bool:
    """Whether the bracket just read had one argument and then a semicolon, as that of f'(x; a)."""
    separators = [text for text in parser.outermost(Span(start + 1, parser.at - 1)) if text in ",;"]
    return separators[:1] == [";"]


def _arguments(parser: Grammar, name: Name, defaults: tuple[str, ...]) -> list[Expr]:
    """None, if no bracket follows or it is a factor."""
    start, spaced, inside = parser.at, not parser.touching(), parser.next_bracket()
    opener = inside and parser.token(inside.start - 1).text
    if not opener or (opener == r"\{" and defaults):
        return []
    arguments = parser.arguments(defaults)
    if len(defaults) != 1 or not isinstance(bracket := arguments[0], Add):
        return arguments
    is_foreign = bool(bracket.symbols) and defaults[0] not in bracket.symbols  # as p + q is to j^*(s)
    if opener == "[" and is_foreign and len(arguments) == 1:
        is_usually_bare = spaced and defaults[0] in parser.vocabulary.marks
        if is_usually_bare or names.key(parser, name) in parser.census.alone:
            parser.at = start
            return []
    if spaced and (defaults[0] not in bracket.symbols or bracket.has(Exp)):  # (p - q), (1 - e^s); not (-s - 1)
        function = names.key(parser, name)
        cause = f"this may be the argument of {function} or a factor: drop the space, or write * before the bracket"
        raise parser.error(cause, parser.token(start))
    return arguments


def default(parser: Grammar, name: str, outer: tuple[str, ...] = ()) -> Expr:
    """What a bare name stands for: z is z(x) if z is a function with a default argument, unless z is bound."""
    arguments = parser.vocabulary.functions.get(name)
    if not arguments or name in parser.bound or name in parser.vocabulary.symbols or name in outer:
        return symbol(name)
    return apply(name, *(default(parser, argument, (*outer, name)) for argument in arguments))


# Undeclared names


def undeclared(parser: Grammar, name: Name, stem: str, indices: Sequence[Expr] = ()) -> Expr | None:
    """The call of a name that nothing declares, or None if it is a factor. Where it may be either, that is noted."""
    inside = census.bracket_ahead(parser)
    if inside is None or (is_factor(parser, name) and parser.texts(inside) != ["0"]):  # nobody multiplies by (0)
        return None
    key = names.key(parser, name)
    if key not in parser.census.listed and not functions.is_operator_name(parser, name.token):
        parser.remarks.calls.setdefault(key, name.token)
        if not parser.as_call:
            return None
    letter = name.head[0]
    if letter in _CUSTOMARY or (len(letter) > 1 and letter not in GREEK):
        parser.remarks.unrefutable = f"{key} may be a particular function, which is not known here: define it"
    bar = given(parser)
    power = parser.exponent() if parser.peek().text in ("^", "**") else ONE
    if parser.next_bracket() is None:  # the bracket went to the exponent, as in a^f(x)
        return (apply(stem, *indices) if indices else symbol(stem)) ** power
    arguments = parser.arguments()
    order = name.primes * (len(arguments) == 1)
    stem = stem.replace("'", "") if order else stem
    if power is number(-1):
        parser.remarks.unrefutable = f"{key}^-1 may be the inverse or the reciprocal: write the one that is meant"
        stem, power = stem.rstrip("_") + "_inv" + "_" * bool(indices), ONE
    return partial(FunctionName(stem, len(indices), bar).spelt, [*indices, *arguments], len(indices), order) ** power


def is_factor(parser: Grammar, name: Name) -> bool:
    """Whether an undeclared name is shown to be a number: it stands alone in the text, or else in the setting."""
    key = names.key(parser, name)
    return key in parser.census.alone or (key in parser.vocabulary.numbers and key not in parser.census.needless)


def doubt(parser: Grammar, key: str) -> NotationError:
    """The error that says how to write either reading of a name."""
    cause = (
        f"{key}(...) may be a call or a product: write {key}*(...) for a product, "
        f"or define the function; '{key}(x)' with no formula defines an arbitrary one"
    )
    return parser.error(cause, parser.remarks.calls[key])
