"""A macro: how it takes its arguments, and what it stands for."""

from __future__ import annotations

from typing import Literal, NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.stream import Stream
from zrpsym.manuscript.tex.tokens import Token, spelled

#: What stands for an optional argument that was left out, and for a star that was given.
NO_VALUE, STAR = "-NoValue-", "*"


class Parameter(NamedTuple):
    """The kinds are those of xparse: mandatory, [optional], {optional}, star, up to a delimiter, or body."""

    kind: Literal["m", "o", "g", "s", "u", "b"]
    tokens: tuple[Token, ...] | None = None  # the default of "o", the delimiter of "u", or the name of "b"


class Macro(NamedTuple):
    parameters: tuple[Parameter, ...]
    body: tuple[Token, ...]
    prefix: tuple[Token, ...] = ()  # what must follow the name of a \def

    def expansion(self, call: Token, stream: Stream) -> list[Token]:
        """The body with the arguments put in. The body's own tokens take the place of the call."""
        for token in self.prefix:
            stream.take(token.text)
        arguments = [_argument(parameter, call, stream) for parameter in self.parameters]
        result: list[Token] = []
        tokens = iter(self.body)
        for token in tokens:
            if token.text == "#" and (token := next(tokens, token)).text[:1] in tuple("123456789"[: len(arguments)]):
                argument = arguments[int(token.text[0]) - 1]
                stream.charge(len(argument), call)
                result += argument
                token = token._replace(text=token.text[1:])
            if token.text:
                result.append(Token(token.kind, token.text, call.place))
        return result


def _argument(parameter: Parameter, call: Token, stream: Stream) -> list[Token]:
    absent = [Token("text", NO_VALUE, call.place)]
    if parameter.kind == "m":
        return stream.argument()
    if parameter.kind == "s":
        return [Token("text", STAR, call.place)] if stream.take("*") else absent
    if parameter.kind == "g":
        return stream.until("}") if stream.take("{") else absent
    if parameter.kind == "u":
        return _delimited([token.text for token in parameter.tokens or ()], stream)
    if parameter.kind == "b":
        return _body(spelled(parameter.tokens or ()), stream)
    if (given := stream.optional()) is not None:
        return given
    return absent if parameter.tokens is None else [token._replace(place=call.place) for token in parameter.tokens]


def _delimited(delimiter: list[str], stream: Stream) -> list[Token]:
    tokens, start = list[Token](), stream.place
    while token := stream.single():
        tokens += [token, *stream.until("}"), token._replace(text="}")] if token.text == "{" else [token]
        if [last.text for last in tokens[-len(delimiter) :]] == delimiter:
            return tokens[: -len(delimiter)]
    raise ZrpsymError(f"{start}: the {''.join(delimiter)} that should end an argument here is missing")


def _body(environment: str, stream: Stream) -> list[Token]:
    """All up to the environment's \\end, which is left to be read."""
    tokens = stream.until(r"\end")
    while True:
        name, place = stream.argument(), stream.place
        ending = [Token("command", r"\end", place), Token("mark", "{", place), *name, Token("mark", "}", place)]
        if spelled(name) == environment:
            stream.push(ending)
            return tokens
        tokens += [*ending, *stream.until(r"\end")]


def read_def(stream: Stream) -> Macro:
    """What follows the name in \\def\\name#1,#2{body}."""
    parts: list[list[Token]] = [[]]
    while (token := stream.single()) and token.text != "{":
        if token.text != "#":
            parts[-1].append(token)
        elif (digit := stream.single()) and digit.text == "{":
            break
        else:
            parts.append([])
    parameters = tuple(Parameter("u", tuple(part)) if part else Parameter("m") for part in parts[1:])
    return Macro(parameters, tuple(stream.until("}")), tuple(parts[0]))


def read_counted_parameters(stream: Stream) -> tuple[Parameter, ...]:
    """The [2][default] of \\newcommand."""
    count = "".join(token.text for token in stream.optional() or ()).strip()
    parameters = [Parameter("m")] * (int(count) if count in tuple("123456789") else 0)
    if (default := stream.optional()) is not None:
        parameters[:1] = [Parameter("o", tuple(default))]
    return tuple(parameters)


def read_lettered_parameters(stream: Stream) -> tuple[Parameter, ...] | None:
    """The {s O{default} m} of \\NewDocumentCommand; None if it uses a kind that is not known here."""
    parameters: list[Parameter] = []
    known = stream.take("{")
    while known and (token := stream.single()) and token.text != "}":
        if token.text == "O":
            parameters.append(Parameter("o", tuple(stream.argument())))
        elif token.text in ("m", "o", "g", "s", "b"):
            parameters.append(Parameter(token.text))  # type: ignore[arg-type]
        elif token.text not in (" ", "+", "!"):
            stream.push([token])
            stream.until("}")
            known = False
    return tuple(parameters) if known else None
