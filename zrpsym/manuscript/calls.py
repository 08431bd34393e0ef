"""What kind of thing each undeclared name is, going by how the whole manuscript uses it.

f(x + y) may be a function's value or a product, and the B of k_B may be a label or an index.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.tex.chains import Link
from zrpsym.manuscript.tex.document import Heading, Manuscript, Maths
from zrpsym.syntax import census, names
from zrpsym.syntax.alphabet import BUILT_IN, GREEK, OPERATIONS, SIGNS, SPECIAL, UNSUPPORTED, words
from zrpsym.syntax.orders import NAMES
from zrpsym.syntax.parser import Parser
from zrpsym.syntax.vocabulary import Vocabulary

#: The letters that stand for whole numbers by custom.
INDICES = frozenset("ijklmnN")
_USUALLY_FUNCTIONS = words("f g h F G H Gamma Theta delta phi varphi psi zeta")
_SPECIAL = words(
    "Gamma zeta B Beta O o O_cal E_bb"
)  # these have a meaning of their own, unless the manuscript gives them one
_CONSTANTS = words("e pi i")
_NO_NAMES = (BUILT_IN | SPECIAL | UNSUPPORTED | OPERATIONS) - GREEK - {"Beta"}
_DIFFERENTIAL = re.compile(r"(?<![a-zA-Z])(delta|d)\}?\s*(?:\\(?!right|left|cdot)|[a-zA-Z{^])")


class Use(NamedTuple):
    """A name, and what follows it. A product has no need of brackets around one term, so those suggest a call."""

    name: str
    stem: str = ""  # what stands before a subscript that may be an index, with its underscore
    indices: tuple[str, ...] = ()  # the signs of that subscript
    arguments: tuple[str, ...] = ()  # in the bracket, if one follows; "" for each that is more than a name
    is_one_term: bool = False
    is_simple: bool = False  # one name or number, or a list
    is_raised: bool = False  # a power and then a bracket follow, as in b^2 (r - b)

    @property
    def is_computed(self) -> bool:
        return not SIGNS.isdisjoint(self.indices)


@lru_cache(maxsize=8192)
def uses(text: str) -> tuple[Use, ...]:
    try:
        return tuple(use for use in _uses(Parser(f"${text}$", Vocabulary(open=True))) if use.name not in _NO_NAMES)
    except ZrpsymError:
        return ()


def _uses(parser: Parser) -> Iterator[Use]:
    while (token := parser.peek()).kind != "end":
        start, is_script = parser.at, parser.peek(-1).text in ("^", "_")
        if token.text in _NO_NAMES or not (names.starts_name(token) or names.is_braced(parser)):
            parser.take()
        elif is_script and token.kind == "name":
            yield Use(parser.take().text)
        else:
            try:
                yield from _use(parser)
            except ZrpsymError:
                parser.at = max(parser.at, start + 1)


def _use(parser: Parser) -> Iterator[Use]:
    name = names.written(parser)
    use = Use(names.key(parser, name))
    if name.subscripts and names.is_index(parser, name):
        stem = names.key(parser, replace(name, subscripts=name.subscripts[:-1], primes=0))
        use = use._replace(stem=stem + "_", indices=tuple(parser.texts(name.subscripts[-1])))
    inside, raised = parser.next_bracket(), census.bracket_ahead(parser)
    if inside is None and raised and raised.end - raised.start == 1 and parser.token(raised.start).kind == "name":
        inside = raised  # as in r^2(t)
    if inside is None:
        yield use._replace(arguments=("",)) if raised and _is_word(use.name) else use._replace(is_raised=bool(raised))
        return
    parts = [_argument(text) for text in " ".join(parser.texts(inside)).replace(";", ",").split(",")]
    is_list, is_raised = census.is_list(parser, inside), parser.token(inside.end + 1).text in ("^", "!")
    is_round = parser.token(inside.start - 1).text != r"\{"
    is_simple = is_list or (is_round and inside.end - inside.start == 1 and not (is_raised and not parts[0]))
    is_one_term = is_round and not is_raised and SIGNS.isdisjoint(parser.outermost(inside)[1:])
    called = use.name.rstrip("'") if is_simple or is_one_term else use.name
    yield use._replace(name=called, arguments=tuple(parts), is_one_term=is_simple or is_one_term, is_simple=is_simple)


def _argument(text: str) -> str:
    return text.strip() if text.strip().isalpha() else ""


def _links(manuscript: Manuscript) -> Iterator[tuple[int, Link]]:
    """Each with the number of headings before it."""
    headings = 0
    for item in manuscript.items:
        headings += isinstance(item, Heading)
        for chain in item.chains if isinstance(item, Maths) else ():
            yield from ((headings, link) for link in chain.links)


class Calls:
    def __init__(self, manuscript: Manuscript) -> None:
        self.called: dict[str, Use] = {}  # each name with its plainest call
        self.alone: set[str] = set()  # the names that some equation has with no bracket
        self._indexed: set[tuple[str, str]] = set()  # stems, each with a letter that it is known to be indexed by
        self._of: dict[tuple[str, int | None], set[str]] = defaultdict(set)
        for heading, link in _links(manuscript):
            found = [*uses(link.lhs), *uses(link.rhs)]
            bare = {use.name for use in found if not use.arguments}
            self.alone |= bare - set(_DIFFERENTIAL.findall(str(link))) if link.relation else set()
            for use in found:
                self._indexed |= {
                    (use.stem, sign) for sign in use.indices if (sign in bare and _may_count(sign)) or use.is_computed
                }
                for key in product(use.arguments if use.is_simple else (), (heading, None)):
                    self._of[key].add(use.name)
                known = self.called.get(use.name)
                if use.is_simple and (not known or (all(use.arguments) and not all(known.arguments))):
                    self.called[use.name] = use
        self._called_stems = {use.stem for use in self.called.values()}
        self._stems = {stem for stem, _ in self._indexed}

    def functions_of(self, variable: str, heading: int | None = None) -> list[str]:
        """The names that are called with it, as x is in x(t): under that heading, or anywhere."""
        return sorted(self._of.get((variable, heading), ()))

    def vocabulary(
        self, texts: Iterable[str], known: Vocabulary, functions: Collection[str], plain: Collection[str]
    ) -> Vocabulary:
        """What these texts add to an open vocabulary. The manuscript has defined `functions` and `plain` names."""
        found = [use for text in texts for use in uses(text)]
        bare = {use.name for use in found if not use.arguments}
        running = set(filter(_may_count, bare)) | {
            sign for use in found for sign in use.indices if (use.stem, sign) in self._indexed
        }
        own = [use for use in found if use.name not in known.names and use.stem not in known.sequences]
        elements = [use for use in own if self._is_element(use, running)]
        factors = {use.stem for use in elements if use.arguments and not use.is_one_term} - self._called_stems
        own = [use for use in own if use not in elements]
        calls = {use.name: use for use in own if use.arguments and self._is_call(use, {*bare, *plain}, functions)}
        declared = {
            name: self._defaults(use) if name in bare else ()
            for name, use in calls.items()
            if (name not in _SPECIAL | _CONSTANTS and not name.startswith("E_bb")) or name in functions
        }
        numbers = {use.name for use in own if use.name.rstrip("'") not in calls} - _CONSTANTS - (set(NAMES) - bare)
        numbers -= {name for name in numbers if name.rstrip("'") in known.functions}
        numbers |= {"i"} if any("i" in use.indices for use in found) else set()
        symbols = known.symbols | numbers | {name for name in bare if declared.get(name) == ()}
        return replace(
            known,
            symbols=symbols,
            sequences=known.sequences | factors,
            functions={**known.functions, **declared},
            derived=known.derived | symbols,
        )

    def _is_element(self, use: Use, running: set[str]) -> bool:
        """Whether the subscript is an index. That of k_B, T_c or a lone x_1 is a label."""
        is_numbered = use.stem in self._stems and any(sign.isdigit() for sign in use.indices)
        return use.is_computed or is_numbered or any(sign in running and sign.isalpha() for sign in use.indices)

    def _is_call(self, use: Use, bare: set[str], functions: Collection[str]) -> bool:
        if use.is_simple or use.name in bare:
            return use.is_simple
        is_suggested = use.is_one_term or use.name in _USUALLY_FUNCTIONS or _is_word(use.name)
        return use.name in self.called or use.name in functions or (is_suggested and use.name not in self.alone)

    def _defaults(self, use: Use) -> tuple[str, ...]:
        """The arguments that a bare name stands for."""
        arguments = use.arguments if all(use.arguments) else self.called.get(use.name, use).arguments
        return arguments if all(arguments) and len({use.name, *arguments}) > len(arguments) else ()

    def doubtful(self, texts: Iterable[str], vocabulary: Vocabulary) -> list[str]:
        """The names before brackets that were read one way, and are used the other way elsewhere or by custom."""
        found = [use for text in texts for use in uses(text)]
        factors = {use.name for use in found if use.arguments and (use.is_one_term or use.name in _USUALLY_FUNCTIONS)}
        factors = {name for name in factors if name in self.called or name not in self.alone}
        calls = {use.name for use in found if use.arguments and use.name in self.alone} & vocabulary.functions.keys()
        calls -= _USUALLY_FUNCTIONS | {use.name for use in found if use.is_simple}
        return sorted((factors & vocabulary.symbols | calls) - {use.name for use in found if not use.arguments})


def _may_count(name: str) -> bool:
    """The R of p_R is a label, even beside another R."""
    return name in INDICES or name.islower()


def _is_word(name: str) -> bool:
    """As Var and the E of an expectation are."""
    return name.endswith(("_bb", "_cal")) or is_proper_name(name)


def is_proper_name(name: str) -> bool:
    return re.match("[A-Za-z]{2}", name) is not None and name.partition("_")[0].rstrip("'") not in GREEK
