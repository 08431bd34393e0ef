"""What the vocabulary makes of a name."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence

from zrpsym.errors import NotationError
from zrpsym.syntax import calls, census, events, functions, names
from zrpsym.syntax.alphabet import ELEMENTARY, INFINITE
from zrpsym.syntax.cursor import Span
from zrpsym.syntax.grammar import Grammar
from zrpsym.syntax.lexer import Token
from zrpsym.syntax.names import Name
from zrpsym.syntax.spelling import FunctionName
from zrpsym.terms.expr import IMAGINARY_UNIT, INFINITY, ONE, PI, Expr, Infinity, apply, symbol
from zrpsym.terms.functions import exp

#: Whether a free i is the imaginary unit is settled once the whole text has been read.
_CONSTANTS = {"e": exp(ONE), "pi": PI, "i": symbol("i"), **dict.fromkeys(INFINITE, INFINITY)}
_MULTIPLE, _NO_PRODUCT = re.compile("[2-9][a-zA-Z]"), re.compile("[01][a-zA-Z]|[a-zA-Z][0-9]")
_TWO_INDICES = re.compile(r"_\{([0-9]{2}|[ijkl][0-9ijkl]|1[ijkl])\}")
_WORDS = ("in", "min", "lim", "lin", "kin", "ini", "link", "nl")


def read(parser: Grammar) -> Expr:
    """The name that comes next, with its index or its arguments."""
    name = names.written(parser)
    value = events.read(parser, name) or _meaning(parser, name)
    return value if name.power is None else parser.raised(value, parser.read(name.power), name.token.text == "e")


def _meaning(parser: Grammar, name: Name) -> Expr:
    vocabulary = parser.vocabulary
    labels = [names.label_of(parser, span) or "?" for span in name.subscripts]
    whole = name.spelt(labels)
    if whole in ("e", "i") and name.token.style == "upright":
        return exp(ONE) if whole == "e" else IMAGINARY_UNIT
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
    if indexed and (value := _indexed_function(parser, name, labels, stem)) is not None:
        return value
    if indexed and vocabulary.open and name.head == ["delta"] and stem not in vocabulary.sequences:
        _note_kronecker(parser, name.subscripts[-1])
    if indexed and (_is_indexed(parser, name) if vocabulary.open else stem in vocabulary.sequences):
        indices = _indices(parser, name.subscripts[-1])
        stem += "to_" * ("->" in parser.outermost(name.subscripts[-1]))
        call = None if stem in vocabulary.sequences else calls.undeclared(parser, name, stem, indices)
        return call or _unmarked(parser, apply(stem, *indices), stem)
    if not labels and stem in vocabulary.sequences and not vocabulary.open:
        if parser.peek().text != "[":
            raise parser.error(f"'{whole}' needs an index, as in {whole}_k", name.token)
        return _unmarked(parser, apply(stem, *_indices(parser, parser.enclosed())), stem)
    is_letter = name.spelt(labels, primes=False) == name.token.text and name.token.text not in vocabulary.names
    if (
        is_letter
        and not calls.is_factor(parser, name)
        and (value := functions.lettered(parser, name.token, name.primes))
    ):
        return value
    if whole in _CONSTANTS:
        return (_is_used_as_function(parser) and calls.undeclared(parser, name, whole)) or _CONSTANTS[whole]
    if not vocabulary.open or "?" in labels:
        raise unknown(parser, whole, name.token)
    for span in name.subscripts:
        if any(_hides_variable(parser, token) for token in parser.tokens[slice(*span)]):
            raise parser.error("this subscript may be a label or indices: put commas between indices", name.token)
    whole = vocabulary.meant(whole)
    return calls.undeclared(parser, name, whole) or _unmarked(parser, symbol(whole), whole)


def _is_used_as_function(parser: Grammar) -> bool:
    """Whether what follows the name of a constant is like the (x) of a distribution pi(x), and unlike a factor."""
    inside = parser.next_bracket() if parser.vocabulary.open else None
    return inside is not None and (inside.end - inside.start == 1 or census.is_list(parser, inside))


def _declared(parser: Grammar, name: Name, labels: list[str]) -> Expr | None:
    vocabulary, bar = parser.vocabulary, calls.given(parser)
    whole, unprimed = (
        FunctionName(vocabulary.meant(name.spelt(labels, primes)), given=bar).spelt for primes in (True, False)
    )
    if whole in vocabulary.functions and (whole not in vocabulary.symbols or parser.peek().text in ("(", "[")):
        return calls.declared(parser, name, whole, 0)
    if whole in vocabulary.symbols:
        _refuse_index_or_argument(parser, name, whole)
        return _unmarked(parser, symbol(whole), whole)
    if unprimed in vocabulary.functions and name.spelt(labels, False) not in parser.bound:
        return calls.declared(parser, name, unprimed, name.primes)
    return None


def _refuse_index_or_argument(parser: Grammar, name: Name, whole: str) -> None:
    """A bracket after a declared symbol is a factor, unless it looks like an index or a defined name's argument."""
    vocabulary = parser.vocabulary
    if whole + "_" in vocabulary.sequences and not parser.latex and parser.peek().text == "[" and parser.touching():
        inner = parser.tokens[parser.at : parser.closing(parser.at)]
        if all(token.kind != "name" or token.text in ("k", "L", *parser.bound) for token in inner):
            raise parser.error(f"{whole}[...] is ambiguous: write {whole}_{{...}} or {whole}*(...)")
    if whole in vocabulary.derived and whole not in vocabulary.marked and parser.touching():
        inside = parser.next_bracket()
        if inside and inside.end - inside.start == 1 and names.key(parser, name) not in parser.census.alone:
            raise parser.error(f"'{whole}' is defined without an argument; for a product, write * before the bracket")


def _indexed_function(parser: Grammar, name: Name, labels: list[str], stem: str) -> Expr | None:
    """The call of a declared family of functions, such as g_{n+1}(z)."""
    count = 1 + parser.outermost(name.subscripts[-1]).count(",")
    function = FunctionName(name.spelt(labels[:-1], primes=False) + "_", count, calls.given(parser)).spelt
    if function not in parser.vocabulary.functions or not names.is_index(parser, name):
        return None
    if stem in parser.vocabulary.sequences and not census.bracket_ahead(parser):
        return None
    return calls.declared(parser, name, function, name.primes, _indices(parser, name.subscripts[-1]))


def _indices(parser: Grammar, span: Span) -> list[Expr]:
    """Those of a_{i,j}, a_{(i,j)}, a_{ij} and a_{i -> j}."""
    if _is_run_of_indices(parser, span):
        parser.remarks.unrefutable = "letters in a subscript were read as indices: put commas between them"
        return [parser.read(Span(at, at + 1)) for at in range(*span)]
    if parser.outermost(span) == ["("] and parser.vocabulary.open:
        span = Span(span.start + 1, span.end - 1)
    with parser.inside(span):
        indices = [parser.expression()]
        while parser.vocabulary.open and parser.accept(",", "->"):
            indices.append(parser.expression())
    if any(index.has(Infinity) for index in indices[1:]):
        raise parser.error("a limit in a subscript needs a name of its own", parser.token(span.start))
    return indices


def _is_indexed(parser: Grammar, name: Name) -> bool:
    span = name.subscripts[-1]
    if _is_run_of_indices(parser, span):
        return True
    signs = "".join(parser.texts(span)) if span.end - span.start == 2 else ""
    if _MULTIPLE.fullmatch(signs) and _TWO_INDICES.search(parser.text):
        parser.remarks.unrefutable = f"the subscript {signs} may be a product or two indices: put * or a comma in it"
    return names.is_index(parser, name) and not _NO_PRODUCT.fullmatch(signs)


def _is_run_of_indices(parser: Grammar, span: Span) -> bool:
    """Whether a subscript is like that of a_{ij} or a_{1j} under a sum over j, and unlike a word or a product."""
    signs = parser.texts(span)
    is_run = len(signs) > 1 and (_are_counters(parser, signs) or bool(_NO_PRODUCT.fullmatch("".join(signs))))
    is_bound = not set(signs).isdisjoint(parser.bound) and parser.token(span.start).style != "upright"
    return parser.vocabulary.open and is_run and is_bound


def _are_counters(parser: Grammar, letters: Sequence[str]) -> bool:
    return all(letter in (*"ijklmn", *parser.bound) for letter in letters) and "".join(letters) not in _WORDS


def _hides_variable(parser: Grammar, token: Token) -> bool:
    is_run = _are_counters(parser, token.text) and not set(token.text).isdisjoint(parser.bound)
    return token.style != "upright" and (token.text in parser.bound or is_run)


def _note_kronecker(parser: Grammar, span: Span) -> None:
    texts = parser.texts(span)
    if "," in texts or (len(texts) == 2 and all(map(str.isalnum, texts))):
        parser.remarks.unrefutable = "a delta with two indices may be Kronecker's, which is not known here: define it"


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


def unknown(parser: Grammar, name: str, token: Token) -> NotationError:
    if "?" in name:
        name = name.partition("_")[0]
        return parser.error(f"'{name}' takes no index here", token)
    if token.style not in ("", "upright", "command"):
        name = token.style + name[1:]
    known = sorted({FunctionName.of(known).shown for known in parser.vocabulary.names} | ELEMENTARY)
    nearest = [other for other in known if other.lower().replace("_", "") == name.lower().replace("_", "")]
    nearest += difflib.get_close_matches(name[:40], known, n=3, cutoff=0.5)
    nearest = list(dict.fromkeys(nearest))[:3]
    return parser.error(f"unknown name '{name[:40]}'" + (f"; nearest: {', '.join(nearest)}" if nearest else ""), token)
