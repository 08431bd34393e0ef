"""Names with their accents, marks and subscripts."""

from __future__ import annotations

from dataclasses import dataclass, field

from zrpsym.syntax.alphabet import ACCENTS, BRACKETS, BUILT_IN, ELEMENTARY, GREEK, MARKS, SPECIAL
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token

_LABEL_SIGNS = {**MARKS, "=": "eq", r"\pm": "pm", r"\mp": "mp"}
_LABEL_SIGNS |= {"\\" + name: name for name in ("parallel", "perp", "uparrow", "downarrow")}
_TRANSPOSES = (["T"], [r"\top"], [r"\intercal"], [r"\mathsf", "T"], [r"\mathsf", "{", "T", "}"])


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
    marked = after[0].text == "^" and (script.text in ("*", r"\prime", r"\dagger") or is_text(script))
    return marked or after[0].text in ("_", "'") or (end == parser.at + 2 and parser.peek(1).text not in ELEMENTARY)


def is_text(token: Token) -> bool:
    return token.kind != "number" and token.style == "upright" and token.text not in (*BUILT_IN, "e", "i", r"\sqrt")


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
    label = label_of(parser, span)
    subscripts = [label_of(parser, part) or "" for part in name.subscripts]
    applied = first.text in SPECIAL and len(texts) > 1
    signed = texts in (["+"], ["-"], [r"\pm"], [r"\mp"]) and (token.text == "{" or _is_bare_label(parser, name))
    worded = (is_text(first) and not applied and not is_transposition(parser, span)) or signed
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
        _numbered(parser, name, first, texts[1])
    elif parser.peek().text == "_" and name.power is None:
        name.power = span
    else:
        parser.at = start
        return False
    return True


def is_transposition(parser: Grammar, span: Span) -> bool:
    """Whether a superscript can be nothing else, which an italic T can."""
    return parser.texts(span) in _TRANSPOSES and parser.token(span.start)[1::3] != ("T", "")


def _is_bare_label(parser: Grammar, name: Name) -> bool:
    """Whether the sign just read, without braces, is a label. TeX prints k^-r so, but a^-n may mean a power."""
    after = parser.peek()
    if after.kind == "number" or name.head == ["e"] or not parser.vocabulary.open:
        return False
    if parser.touching() and (starts_name(after) or after.text in BRACKETS):
        parser.remarks.unrefutable = "LaTeX raises only the sign after ^, which was read as a label: add braces"
    return True


def _numbered(parser: Grammar, name: Name, bracket: Token, number: str) -> None:
    """The (2) of f^{(2)} counts the derivatives of a declared function. Any other name with it is a name of its own."""
    doubt = "a superscript in brackets may be a label or a power: drop them for a power"
    is_short = number.isdigit() and len(number) < 3
    if is_short and name.spelt([]) in parser.vocabulary.functions:
        name.primes += int(number)
    elif is_short and parser.vocabulary.open:
        name.labels.append(f"sup{number}")
        parser.remarks.unrefutable = doubt
    else:
        raise parser.error(doubt, bracket)


def label_of(parser: Grammar, span: Span) -> str | None:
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
    labels = [label_of(parser, span) for span in name.subscripts]
    if None in labels or name.power:
        raise parser.error("expected a plain name", name.token)
    return name.spelt([label for label in labels if label])


def is_index(parser: Grammar, name: Name) -> bool:
    """Whether the last subscript of an undeclared name is an index, as in x_{k+1}, and not a label, as in x_{max}."""
    span = name.subscripts[-1]
    tokens = parser.tokens[span.start : span.end]
    if label_of(parser, span) is None:
        return True
    if name.head == ["Delta"] and tokens[0].text in GREEK:
        return False
    if [(token.text, token.style) for token in tokens] == [("i", "upright")]:
        return False
    if any(is_text(token) or token.text in _LABEL_SIGNS or token.kind == "keyword" for token in tokens):
        return False
    letters = "".join("," if token.text == "," else "x" if token.text in GREEK else token.text for token in tokens)
    return all(sum(map(str.isalpha, part)) < 2 for part in letters.split(","))


def key(parser: Grammar, name: Name) -> str:
    """The same for all spellings of one name, even if it has a computed index."""
    return name.spelt([label_of(parser, span) or "".join(parser.texts(span)) for span in name.subscripts])


def starts_name(token: Token) -> bool:
    return token.kind == "name" or token.text in ACCENTS
