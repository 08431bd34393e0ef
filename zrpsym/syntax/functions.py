"""The functions that have a record, and how far their arguments reach."""

from __future__ import annotations

from collections.abc import Sequence

from zrpsym.syntax import census, custom
from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, ELEMENTARY, FENCES, SPECIAL, UNSUPPORTED, words
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.expr import ONE, Add, Applied, Expr, Number, Symbol, diff, mul, number
from zrpsym.terms.functions import Binomial, Factorial, Max, Min, Polylog, log, spelled
from zrpsym.terms.trees import fresh, substitute

#: Without a bracket after them, these are ordinary names.
_ALSO_NAMES = words("re im rf harmonic Beta Li")


def read(parser: Grammar) -> Expr | None:
    """The call that comes next, if one does."""
    token = parser.peek()
    if parser.accept(r"\binom"):
        return Binomial(parser.group(), parser.group())
    if token.kind != "name" or token.text in parser.vocabulary.names or token.text in parser.bound:
        return None
    _refuse_unsupported(parser, token)
    if not _starts_call(parser, token):
        return None
    parser.take()
    index = parser.group() if token.text in ("log", "Li") and parser.accept("_") else None
    primes = 0
    while parser.accept("'"):
        primes += 1
    power = _power(parser, token)
    with parser.nested():
        arguments = _arguments(parser, token)
    if token.text == "Li":
        if index is None or len(arguments) > 1 or primes:
            raise parser.error(r"write polylog(s, z) or \operatorname{Li}_s(z)", token)
        return Polylog(index, *arguments) ** power
    value = called(parser, token, arguments, primes)
    return (value if index is None else value / log(index)) ** power


def lettered(parser: Grammar, token: Token, primes: int) -> Expr | None:
    """The call of Gamma, zeta or beta, whose name has been read, if its bracket fits."""
    inside = census.bracket_ahead(parser)
    if inside is None or parser.bar_in(inside) or ";" in parser.outermost(inside):
        return None
    if all(record.arity != len(parser.parts(inside, ",")) for record in spelled(token.text)):
        return None
    start, power = parser.at, _power(parser, token)
    if parser.next_bracket() is None:
        parser.at = start
        return None
    return called(parser, token, parser.arguments(), primes) ** power


def called(parser: Grammar, token: Token, arguments: Sequence[Expr], primes: int = 0) -> Expr:
    records = spelled(token.text)
    if records[0] in (Max, Min) and len(arguments) > 2:
        return records[0](called(parser, token, arguments[:-1]), arguments[-1])
    record = next((record for record in records if record.arity == len(arguments)), None)
    if record is None or (primes and len(arguments) > 1):
        cause = f"write {token.text}({', '.join(_ARGUMENTS.get(records[0].label, 'xyzw'[: records[0].arity]))})"
        raise parser.error(f"wrong number of arguments: {cause}", token)
    if not primes:
        return record(*arguments)
    variable = fresh("t", arguments[0].symbols)
    value: Expr = record(variable)
    for _ in range(primes):
        value = diff(value, variable)
    return substitute(value, {variable.value: arguments[0]})


_ARGUMENTS = {"binomial": "nk", "pochhammer": "ak", "polylog": "sz", "polygamma": "mx", "atan2": "yx", "hyp2f1": "abcz"}
_ARGUMENTS |= dict.fromkeys(["besseli", "besselj"], "nx")


def exclaimed(parser: Grammar, atom: Expr, first: Token) -> Expr:
    """The atom that began with `first`, or its factorial if a ! follows."""
    if parser.peek().text != "!":
        return atom
    if first.text not in BRACKETS and first.text not in FENCES:
        is_name = isinstance(atom, Symbol) or (isinstance(atom, Applied) and atom.name.endswith("_"))
        is_spelt = first.text in ACCENTS or (first.kind == "name" and first.text not in ELEMENTARY)
        if first.kind != "number" and not (is_name and is_spelt):
            raise parser.unexpected()
    if parser.peek(1).text == "!":
        raise parser.error("double factorials are not supported: write a product")
    parser.take()
    return Factorial(atom)


def _starts_call(parser: Grammar, token: Token) -> bool:
    if token.text == "Beta" and parser.peek(1).text in ("(", "_"):  # with more arguments, it is the distribution
        parser.at += 1
        inside = parser.next_bracket()
        parser.at -= 1
        return inside is not None and len(parser.parts(inside, ",", ";")) < 3
    if token.text in _ALSO_NAMES and token.style != "upright":
        return parser.peek(1).text in ("(", "_" if token.text == "Li" else "(")
    return token.text in ELEMENTARY or token.text in SPECIAL


def _refuse_unsupported(parser: Grammar, token: Token) -> None:
    is_bare = is_operator_name(parser, token) and parser.peek(1).text not in (*BRACKETS, "_", "^", "'")
    is_foreign = is_operator_name(parser, token) and not parser.vocabulary.open
    if token.text in UNSUPPORTED or ((is_bare or is_foreign) and not _starts_call(parser, token)):
        raise parser.error(f"the function '{token.text.removesuffix('_rm')}' is not supported")


def is_word(parser: Grammar) -> bool:
    """Whether the name that comes next acts on what follows, and has no meaning of the user's."""
    token = parser.peek()
    is_free = token.text not in parser.vocabulary.names and token.text not in parser.bound
    return is_free and (parser.peek(1).text == "(" or (token.style == "upright" and parser.peek(1).kind != "end"))


def is_operator_name(parser: Grammar, token: Token) -> bool:
    """Such a word is a function, whether or not it is known."""
    return token.style == "upright" and len(token.text) > 1 and parser.text.startswith(r"\operatorname", token.start)


def _power(parser: Grammar, token: Token) -> Expr:
    power = parser.exponent() if parser.peek().text in ("^", "**") else ONE
    if power is number(-1):
        raise parser.error(f"{token.text}^-1 may be the inverse or the reciprocal: write the one that is meant", token)
    return power


def _arguments(parser: Grammar, function: Token) -> list[Expr]:
    inside = parser.next_bracket()
    if inside and function.text not in ELEMENTARY and census.is_list(parser, inside):
        if parser.bar_in(inside):
            raise parser.error(f"'{function.text}' takes no bar among its arguments", function)
        return parser.arguments()
    return [argument(parser, function)]


def argument(parser: Grammar, function: Token) -> Expr:
    token, start = parser.peek(), parser.at
    if token.text == "{" and parser.latex:
        is_bracketed = parser.next_bracket() is not None
        value = parser.group()
        if isinstance(value, Add) and not is_bracketed:
            cause = f"braces are not printed, so '{function.text}' appears to take the first term alone: use brackets"
            raise parser.error(cause, token)
        if parser.peek().text not in ("^", "_", "'", "!"):
            return value
        parser.at = start
        if parser.peek(1).text in BRACKETS:
            raise parser.error(f"it is not clear whether the power is inside '{function.text}': add brackets", token)
    elif token.text in BRACKETS or token.text in FENCES:
        value = parser.bracket()
        grouping = token.text == "|" or (parser.latex and not isinstance(value, (Symbol, Number, Applied)))
        if function.text in ("log", "ln", "Re", "Im", "arg") and grouping and parser.peek().text == "^":
            raise parser.error(rf"it is not clear whether the power is inside '{function.text}': add brackets")
        return value
    if not parser.at_factor():
        raise parser.error(f"'{function.text}' needs an argument in brackets")
    factors = [parser.factor()]
    if isinstance(factors[0], Number) and function.text != "sqrt" and _at_letter(parser):
        factors.append(parser.factor())
    factors = custom.phase(parser, function.text, factors)
    divided = parser.peek().text == "/" and not _is_function(parser.peek(1))
    is_differential = parser.at in parser.differentials or parser.peek()[1::3] == ("d", "upright")
    if divided or (parser.at_factor() and not _is_function(parser.peek()) and not is_differential):
        raise parser.error(f"it is not clear where the argument of '{function.text}' ends: put it in brackets")
    return mul(factors)


def _is_function(token: Token) -> bool:
    return token.text in ELEMENTARY or (token.text in SPECIAL and token.style == "upright")


def _at_letter(parser: Grammar) -> bool:
    r"""Whether a name follows a number closely, as in \sinh 2x but not in \log 2\, x."""
    token = parser.peek()
    if parser.text[parser.peek(-1).end : token.start].strip() or parser.at in parser.differentials:
        return False
    return token.text in ACCENTS or (token.kind == "name" and not _is_function(token) and token.text != "e")
