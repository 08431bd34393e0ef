"""Names with their accents, marks and subscripts, and what the vocabulary makes of them."""

from __future__ import annotations

import difflib
from dataclasses import dataclass, field

from zrpsym.errors import NotationError
from zrpsym.syntax.alphabet import ACCENTS, BUILT_IN, ELEMENTARY, GREEK, INFINITE, MARKS
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.terms.expr import INFINITY, ONE, PI, Add, Expr, apply, number, symbol
from zrpsym.terms.functions import Exp, exp

_LABEL_SIGNS = {**MARKS, "=": "eq", r"\pm": "pm", r"\mp": "mp", r"\parallel": "parallel", r"\perp": "perp"}
_CONSTANTS = {"e": exp(ONE), "pi": PI, **dict.fromkeys(INFINITE, INFINITY)}


@dataclass
class Name:
    """A name as written. Its parts are spelt in the order letter, accents and marks, subscripts, labels, primes."""

    token: Token
    head: list[str]
    subscripts: list[Span] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    primes: int = 0
    power: Span | None = None  # an exponent that stood among the other parts, as in x^2_k

    def spelt(self, subscripts: list[str], primes: bool = True) -> str:
        return "_".join(self.head + subscripts + self.labels) + "'" * self.primes * primes


def is_braced(parser: Grammar) -> bool:
    """Whether a name in braces comes next, with more of the name after them, as in {q}_k."""
    if parser.peek().text != "{" or not (parser.peek(1).kind == "name" or parser.peek(1).text in ACCENTS):
        return False
    end = parser.closing(parser.at)
    after = [parser.token(end + step) for step in (1, 2, 3)]
    script = after[2] if after[1].text == "{" else after[1]
    marked = after[0].text == "^" and (script.text in ("*", r"\prime", r"\dagger") or _is_text(script))
    return marked or after[0].text in ("_", "'") or (end == parser.at + 2 and parser.peek(1).text not in ELEMENTARY)


def _is_text(token: Token) -> bool:
    return token.kind != "number" and token.style == "upright" and token.text not in (*BUILT_IN, "e", r"\sqrt")


def written(parser: Grammar) -> Name:
    """Steps over one name."""
    name = _head(parser)
    while True:
        if parser.accept("'"):
            name.primes += 1
        elif parser.peek().text == "_":
            if name.subscripts and parser.tokens[name.subscripts[-1].start - 1].text == "{" and parser.latex:
                raise parser.error("a double subscript")
            parser.take()
            name.subscripts.append(parser.enclosed() if parser.peek().text == "(" else parser.argument())
        elif parser.peek().text != "^" or not _superscript(parser, name):
            return name


def _head(parser: Grammar) -> Name:
    token = parser.peek()
    if token.text in ACCENTS or token.text == "{":
        accent = parser.accept(*ACCENTS)
        with parser.nested(), parser.inside(parser.argument()):
            name = written(parser)
            if parser.peek().kind != "end":
                raise parser.error("only a single name can take an accent or a subscript", token)
        name.head += [ACCENTS[accent.text]] if accent else []
        name.token = name.token._replace(start=token.start)
        return name
    if token.kind != "name":
        raise parser.unexpected("a name")
    parser.take()
    if token.text == "Delta" and _is_difference(parser, token):
        with parser.nested():
            name = _head(parser)
        name.token, name.head = token, ["Delta", *name.head]
        return name
    return Name(token, [token.text])


def _is_difference(parser: Grammar, delta: Token) -> bool:
    """Whether Δ and the letter after it are one name."""
    after, known = parser.peek(), parser.vocabulary.names
    if after.text == "{" and parser.peek(2).text == "}":
        after = parser.peek(1)
    if after.kind != "name" or after.style == "upright" or parser.at in parser.differentials:
        return False
    return f"Delta_{after.text}" in known or (delta.style == "command" and "Delta" not in known)


def _superscript(parser: Grammar, name: Name) -> bool:
    """Takes the superscript if it is part of the name, or if more of the name follows it."""
    start, token = parser.at, parser.peek(1)
    if not (parser.latex or token.text in ("*", "{", r"\dagger")) or token.text == "(" or token.kind == "end":
        return False
    parser.take()
    span = parser.argument()
    first, texts = parser.token(span.start), parser.texts(span)
    label = _label(parser, span)
    subscripts = [_label(parser, part) or "" for part in name.subscripts]
    worded = _is_text(first) or (texts in (["+"], ["-"]) and token.text == "{")
    declared = len(texts) > 1 and "_".join([*name.head, *subscripts, label or ""]) in parser.vocabulary.names
    if first.text in ("*", r"\dagger", r"\prime"):
        at = span.start
        while at < span.end and (text := parser.tokens[at].text) in ("*", r"\dagger", r"\prime"):
            name.primes += text == r"\prime"
            name.head += [MARKS[text]] if text in MARKS else []
            at += 1
        name.power = Span(at, span.end) if at < span.end else name.power
    elif label and (worded or declared) and name.head != ["e"]:
        name.labels.append(label)
    elif len(texts) == 3 and texts[::2] == ["(", ")"]:
        if not (texts[1].isdigit() and len(texts[1]) < 3 and name.spelt([]) in parser.vocabulary.functions):
            raise parser.error("a superscript in brackets may be a label or a power: drop them for a power", first)
        name.primes += int(texts[1])
    elif parser.peek().text == "_" and name.power is None:
        name.power = span
    else:
        parser.at = start
        return False
    return True


def _label(parser: Grammar, span: Span) -> str | None:
    """The script as part of a name, or None if it is arithmetic."""
    tokens = [token for token in parser.tokens[span.start : span.end] if token.text not in ("{", "}")]
    parts: list[str] = []
    for before, token in zip([None, *tokens], tokens, strict=False):
        if token.kind != "sign" and "." not in token.text:
            glued = before and before.kind != "sign" and before.end == token.start
            glued = glued and "command" not in (token.style, before and before.style)
            parts.append(parts.pop() + token.text if glued else token.text)
        elif token.text in _LABEL_SIGNS and (len(tokens) == 1 or token.text == "="):
            parts.append(_LABEL_SIGNS[token.text])
        elif token.text != ",":
            return None
    return "_".join(parts) or None


def spelling(parser: Grammar) -> str:
    """Steps over one name, and gives its canonical spelling with any subscript as a part of it."""
    name = written(parser)
    labels = [_label(parser, span) for span in name.subscripts]
    if None in labels or name.power:
        raise parser.error("expected a plain name", name.token)
    return name.spelt([label for label in labels if label])


def read(parser: Grammar) -> Expr:
    name = written(parser)
    value = _meaning(parser, name)
    return value if name.power is None else parser.raised(value, parser.read(name.power), name.token.text == "e")


def _meaning(parser: Grammar, name: Name) -> Expr:
    vocabulary = parser.vocabulary
    labels = [_label(parser, span) or "?" for span in name.subscripts]
    whole = name.spelt(labels)
    if whole == "e" and name.token.style == "upright":
        return exp(ONE)
    if whole in parser.bound:
        return symbol(whole)
    if whole in parser.abbreviations:
        return parser.abbreviations[whole]
    stem = vocabulary.meant(name.spelt(labels[:-1]) + "_")
    if stem not in vocabulary.sequences and vocabulary.meant(stem[:-1]) + "_" in vocabulary.sequences:
        stem = vocabulary.meant(stem[:-1]) + "_"
    running = bool(labels) and labels[-1] in parser.bound and stem in vocabulary.sequences
    if not running and (value := _declared(parser, name, labels)) is not None:
        return value
    indexed = labels and "?" not in labels[:-1]
    if indexed and (_is_index(parser, name) if vocabulary.open else stem in vocabulary.sequences):
        return _element(parser, stem, name.subscripts[-1])
    if not labels and stem in vocabulary.sequences and not vocabulary.open:
        if parser.peek().text != "[":
            raise parser.error(f"'{whole}' needs an index, as in {whole}_k", name.token)
        return _element(parser, stem, parser.enclosed())
    if whole in _CONSTANTS:
        return _CONSTANTS[whole]
    if not vocabulary.open or "?" in labels:
        raise unknown(parser, whole, name.token)
    for span in name.subscripts:
        if any(token.text in parser.bound and token.style != "upright" for token in parser.tokens[slice(*span)]):
            raise parser.error("this subscript may be a label or indices: put commas between indices", name.token)
    return _unmarked(parser, symbol(vocabulary.meant(whole)), vocabulary.meant(whole))


def _declared(parser: Grammar, name: Name, labels: list[str]) -> Expr | None:
    vocabulary = parser.vocabulary
    whole, unprimed = (vocabulary.meant(name.spelt(labels, primes)) for primes in (True, False))
    if whole in vocabulary.functions and (whole not in vocabulary.symbols or parser.peek().text in ("(", "[")):
        return _call(parser, name, whole, 0)
    if whole in vocabulary.symbols:
        if whole + "_" in vocabulary.sequences and not parser.latex and parser.peek().text == "[" and parser.touching():
            inner = parser.tokens[parser.at : parser.closing(parser.at)]
            if all(token.kind != "name" or token.text in ("k", "L", *parser.bound) for token in inner):
                raise parser.error(f"{whole}[...] is ambiguous: write {whole}_{{...}} or {whole}*(...)")
        return _unmarked(parser, symbol(whole), whole)
    if unprimed in vocabulary.functions and name.spelt(labels, False) not in parser.bound:
        return _call(parser, name, unprimed, name.primes)
    return None


def _is_index(parser: Grammar, name: Name) -> bool:
    span = name.subscripts[-1]
    tokens = parser.tokens[span.start : span.end]
    if _label(parser, span) is None:
        return True
    if name.head == ["Delta"] and tokens[0].text in GREEK:
        return False
    if any(_is_text(token) or token.text in _LABEL_SIGNS or token.kind == "keyword" for token in tokens):
        return False
    letters = "".join("," if token.text == "," else "x" if token.text in GREEK else token.text for token in tokens)
    return all(sum(map(str.isalpha, part)) < 2 for part in letters.split(","))


def _element(parser: Grammar, stem: str, span: Span) -> Expr:
    with parser.inside(span):
        indices = [parser.expression()]
        while parser.vocabulary.open and parser.accept(","):
            indices.append(parser.expression())
    return _unmarked(parser, apply(stem, *indices), stem)


def _unmarked(parser: Grammar, value: Expr, name: str) -> Expr:
    """Steps over the (s) of E_k(s). Any other bracket is a factor, unless it looks like another value of s."""
    if name not in parser.vocabulary.marked or parser.peek().text != "(":
        return value
    marks, inside = parser.vocabulary.marks, parser.tokens[parser.at + 1 : parser.closing(parser.at)]
    letters = {token.text for token in inside if token.kind == "name"}
    if len(inside) == 1 and letters and letters <= marks:
        parser.at += 3
    elif letters <= marks and (letters or len(inside) == 1) and (parser.touching() or len(inside) < 3):
        takes = " or ".join(sorted(marks))
        raise parser.error(
            f"'{name.rstrip('_')}' takes no argument but {takes}; for a product, write * before the bracket"
        )
    return value


def _call(parser: Grammar, name: Name, function: str, order: int) -> Expr:
    defaults = parser.vocabulary.functions[function]
    power = ONE
    if parser.peek().text == "^":
        power = parser.exponent()
    start = parser.at
    if parser.peek().text in ("(", "["):
        if power is number(-1):
            raise parser.error(f"{function}^-1 may be the inverse or the reciprocal", name.token)
        spaced, arguments = not parser.touching(), parser.arguments()
        if spaced and len(defaults) == 1 and _is_like_a_factor(arguments[0], defaults[0]):
            cause = f"this may be the argument of {function} or a factor: drop the space, or write * before the bracket"
            raise parser.error(cause, parser.token(start))
    elif defaults:
        arguments = [default(parser, argument) for argument in defaults]
    else:
        raise parser.error(f"the function '{function}' needs its argument in brackets", name.token)
    if (defaults or order) and len(arguments) != (1 if order else len(defaults)):
        for at in range(start, parser.at):
            parser.refuse_decimal_comma(at)
        cause = "a prime needs a function of one argument" if order else f"write {function}({', '.join(defaults)})"
        raise parser.error(f"wrong number of arguments: {cause}", name.token)
    return apply(function, *arguments, order=order) ** power


def _is_like_a_factor(bracket: Expr, variable: str) -> bool:
    """As after epsilon_0, in (p - q) and (1 - e^s) but not in (-s - 1)."""
    return isinstance(bracket, Add) and (variable not in bracket.symbols or bracket.has(Exp))


def default(parser: Grammar, name: str, outer: tuple[str, ...] = ()) -> Expr:
    """What a bare name stands for: z is z(x) if z is a function with a default argument, unless z is bound."""
    arguments = parser.vocabulary.functions.get(name)
    if not arguments or name in parser.bound or name in parser.vocabulary.symbols or name in outer:
        return symbol(name)
    return apply(name, *(default(parser, argument, (*outer, name)) for argument in arguments))


def unknown(parser: Grammar, name: str, token: Token) -> NotationError:
    if "?" in name:
        name = name.partition("_")[0]
        return parser.error(f"'{name}' takes no index here", token)
    if token.style not in ("", "upright", "command"):
        name = token.style + name[1:]
    known = sorted({known + "k" * known.endswith("_") for known in parser.vocabulary.names} | set(ELEMENTARY))
    nearest = [other for other in known if other.lower().replace("_", "") == name.lower().replace("_", "")]
    nearest += difflib.get_close_matches(name[:40], known, n=3, cutoff=0.5)
    nearest = list(dict.fromkeys(nearest))[:3]
    return parser.error(f"unknown name '{name[:40]}'" + (f"; nearest: {', '.join(nearest)}" if nearest else ""), token)
