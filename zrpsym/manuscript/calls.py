"""Tells f(x + y), a function's value, from a(x + y), a product, where nothing has declared f or a."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.document import Manuscript, Maths
from zrpsym.syntax import names
from zrpsym.syntax.alphabet import ACCENTS, BUILT_IN, GREEK
from zrpsym.syntax.parser import SIGNS, Parser
from zrpsym.syntax.vocabulary import Vocabulary

#: The letters that make a subscript an index, whether or not the formula uses them otherwise.
INDICES = frozenset("ijklmnN")
_USUALLY_FUNCTIONS = frozenset(["f", "g", "h", "F", "G", "Gamma", "phi", "varphi", "psi", "zeta"])
_DIFFERENTIATED = re.compile(r"\\frac \{ (d|\\partial)( \^ (\S+|\{ \S+ \}))?$")


class Use(NamedTuple):
    """A name, and what follows it. A product has no need of brackets around one term, so those suggest a call."""

    name: str  # "" if it has a computed index
    arguments: tuple[str, ...] = ()  # in the bracket, if one follows; "" for each that is more than a name
    is_one_term: bool = False
    is_simple: bool = False  # one name or number, or a list
    is_differentiated: bool = False  # with no bracket, as y is in dy/dx


@lru_cache(maxsize=4096)
def uses(text: str) -> tuple[Use, ...]:
    try:
        return tuple(_uses(Parser(f"${text}$", Vocabulary(open=True))))
    except ZrpsymError:
        return ()


def _uses(parser: Parser) -> Iterator[Use]:
    while (token := parser.peek()).kind != "end":
        is_script = parser.peek(-1).text in ("^", "_")
        if is_script or token.text in (*BUILT_IN, "d") or not (token.kind == "name" or token.text in ACCENTS):
            parser.take()
            continue
        start = parser.at
        try:
            name = names.spelling(parser).rstrip("'")
        except ZrpsymError:
            name, parser.at = "", max(parser.at, start + 1)
        if parser.peek().text in ("(", "["):
            yield _call(parser, name)
        else:
            before = " ".join(token.text for token in parser.tokens[max(0, start - 7) : start])
            yield Use(name, is_differentiated=bool(_DIFFERENTIATED.search(before)))


def _call(parser: Parser, name: str) -> Use:
    parts: list[list[str]] = [[]]
    depth = 0
    for token in parser.tokens[parser.at + 1 : parser.closing(parser.at)]:
        depth += (token.text in "([{") - (token.text in ")]}")
        if token.text == "," and not depth:
            parts.append([])
        else:
            parts[-1].append("?" if depth else token.text)
    is_simple = len(parts) > 1 or len(parts[0]) == 1
    arguments = tuple(part[0] if len(part) == 1 and part[0].isalpha() else "" for part in parts)
    return Use(name, arguments, is_simple or SIGNS.isdisjoint(parts[0][1:]), is_simple)


class Calls:
    def __init__(self, manuscript: Manuscript) -> None:
        self._manuscript = manuscript

    @cached_property
    def _anywhere(self) -> dict[str, Use]:
        """The names that are called somewhere in the manuscript, each with its plainest call."""
        found: dict[str, Use] = {}
        for item in self._manuscript.items:
            for chain in item.chains if isinstance(item, Maths) else ():
                sides = {
                    side: None for link in chain.links for side in (link.lhs, link.rhs) if "(" in side or "[" in side
                }
                for use in (use for side in sides for use in uses(side) if use.is_simple):
                    if use.name not in found or (all(use.arguments) and not all(found[use.name].arguments)):
                        found[use.name] = use
        return found

    def functions(self, texts: Iterable[str], vocabulary: Vocabulary) -> dict[str, tuple[str, ...]]:
        """The undeclared names that are functions in these texts, with the arguments that they default to."""
        found = [use for text in texts for use in uses(text)]
        if any(use.is_simple and not use.name for use in found):
            raise ZrpsymError("a function with a computed index, such as P_{n+1}(x), cannot be read")
        bare = {use.name for use in found if not use.arguments}
        functions: dict[str, tuple[str, ...]] = {}
        for use in found:
            if not use.name or use.name in vocabulary.names or f"{use.name.rpartition('_')[0]}_" in vocabulary.names:
                continue
            known = self._anywhere.get(use.name) if use.arguments or use.is_differentiated else None
            is_suggested = known or use.is_one_term or use.name in _USUALLY_FUNCTIONS or _is_word(use.name)
            if use.is_simple or (use.arguments and is_suggested and use.name not in bare):
                functions.setdefault(use.name, _defaults(use if all(use.arguments) or not known else known))
            elif known and not use.arguments and all(known.arguments) and use.name not in known.arguments:
                functions.setdefault(use.name, known.arguments)
        return functions


def _is_word(name: str) -> bool:
    """As Var and the E of an expectation are."""
    return name.endswith(("_bb", "_cal")) or (name.isalpha() and len(name) > 1 and name not in GREEK)


def labelled(texts: Iterable[str], vocabulary: Vocabulary) -> list[str]:
    """The names such as k_B and T_c, whose subscript is a letter that the formula does not use otherwise."""
    texts = list(texts)
    found = {use.name for text in texts for use in uses(text)}
    parts = [name.rpartition("_") for name in sorted(found - vocabulary.names)]
    parts = [part for part in parts if part[0] and len(part[2]) == 1 and part[2].isalpha()]
    computed = "".join(re.findall(r"_\{[^{}]*[-+=][^{}]*\}", " ".join(texts)))
    return [
        f"{stem}_{letter}"
        for stem, _, letter in parts
        if letter not in INDICES | found and letter not in computed and f"{stem}_" not in vocabulary.sequences
    ]


def _defaults(use: Use) -> tuple[str, ...]:
    is_plain = all(use.arguments) and len({use.name, *use.arguments}) > len(use.arguments)
    return use.arguments if is_plain else tuple(f"x_{n + 1}" for n in range(len(use.arguments)))
