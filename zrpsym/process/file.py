"""Process files: TOML that lists the sites and the hops. Nothing in one is executed."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from functools import lru_cache
from os import PathLike, fspath
from pathlib import Path
from typing import Any

from zrpsym import limits
from zrpsym.errors import ZrpsymError
from zrpsym.files import read_text
from zrpsym.process.hops import Hop, L, Process, Undefined, affine, collapsed, k
from zrpsym.syntax.reader import read_expression, read_facts
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import POLYNOMIAL, ZERO, Applied, Div, Expr, Number, Pi, Pow, Symbol, number, symbol
from zrpsym.terms.functions import Call
from zrpsym.terms.trees import transform, walk

VERSION = 1
EXAMPLES = Path(__file__).with_name("examples")
_KEYS, _HOP_KEYS = ("version", "title", "sites", "assume", "hops"), ("from", "to", "rate", "tilt", "where")
_RESERVED = frozenset(["epsilon_0", "j_star", "z_c", "rho_c", "z_init", "u", "Z", "x_", "y_", "z_", "rho_", "Z_"])
_RANGE = re.compile(r"\s*1\s*\.\.\s*(L|\d{1,12})\s*")
_SKIPPED = r'"""[\s\S]*?"""|' + r"'''[\s\S]*?'''|" + r'"(?:\\.|[^"\\\n])*"|' + r"'[^'\n]*'|#.*"
_HOP_START = re.compile(rf"{_SKIPPED}|(\{{|\[\[\s*hops\s*\]\])")
#: On their own these are names, as for a rate of evaporation; e^x is still the exponential.
_LETTER = re.compile(r"(?<![\w\\])[ei](?!\w|\s*(?:\^|\*\*))")


def examples() -> list[str]:
    """The names of the process files that come with zrpsym."""
    return sorted(path.stem for path in EXAMPLES.glob("*.toml"))


def source_of(process: str | PathLike[str]) -> str:
    """The text of a file, or else of the example with that name."""
    if not isinstance(process, str | PathLike):
        raise ZrpsymError(f"a process is the path of its file, not {type(process).__name__}")
    name = fspath(process)
    if re.fullmatch(r"[\w-]{1,80}", name) and not Path(name).is_file():
        if name not in examples():
            raise ZrpsymError(f"there is no process file {name}; the examples are {', '.join(examples())}")
        return read_text(EXAMPLES / f"{name}.toml")
    return read_text(name)


def located(process: str | PathLike[str], folder: Path) -> str | PathLike[str]:
    """A process as it is named in a file of that folder."""
    if not isinstance(process, str | PathLike) or (process in examples() and not (folder / process).is_file()):
        return process
    return folder / process


def example(name: str) -> Process:
    return parsed(read_text(EXAMPLES / f"{name}.toml"), name, trusted=True)


@lru_cache(maxsize=32)
def parsed(text: str, origin: str, trusted: bool = False) -> Process:
    """Raises ZrpsymError with the line of a mistake. The rates and the paths of a `trusted` text are not examined."""
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        raise ZrpsymError(f"{origin}: not valid TOML: {error}") from None
    reader = _Reader(text, origin, table)
    return reader.process() if trusted else reader.examined(reader.process())


class _Reader:
    def __init__(self, text: str, origin: str, table: Mapping[str, Any]) -> None:
        self.text, self.origin, self.table = text, origin, table
        self.formulas: dict[str, Expr] = {}

    # Places

    @contextmanager
    def at(self, key: str, hop: int | None = None) -> Iterator[None]:
        try:
            yield
        except ZrpsymError as error:
            start = 0
            if hop is not None:
                starts = [match.start() for match in _HOP_START.finditer(self.text) if match[1]]
                start = starts[hop] if hop < len(starts) else 0
            match = re.compile(rf"""(?:^|[{{,])\s*["']?({re.escape(key)})["']?\s*=""", re.M).search(self.text, start)
            line = self.text.count("\n", 0, match.start(1) if match and key else start) + 1
            place = ": ".join(filter(None, [f"{self.origin}:{line}", "" if hop is None else f"hop {hop + 1}", key]))
            raise ZrpsymError(f"{place}: {error}") from None

    def require_keys(
        self, table: Mapping[str, Any], known: tuple[str, ...], needed: tuple[str, ...], hop: int | None
    ) -> None:
        for key in table:
            if key not in known:
                with self.at(key[:60], hop):
                    raise ZrpsymError(f"unknown key{_hint(key, known)}; the keys are {', '.join(known)}")
        for key in needed:
            if key not in table:
                with self.at("", hop):
                    raise ZrpsymError(f"the key {key} is missing")

    # The parts

    def process(self) -> Process:
        table = self.table
        with self.at("version"):
            _require_version(table.get("version"))
        self.require_keys(table, _KEYS, ("sites", "hops"), None)
        with self.at("title"):
            title = " ".join(_text(table.get("title", "")).split())
        with self.at("sites"):
            self.length, names = _sites(table["sites"])
            self.numbers = {name: number(position) for position, name in enumerate(names, 1)}
        with self.at("hops"):
            entries = table["hops"]
            if not (isinstance(entries, list) and entries and all(isinstance(entry, dict) for entry in entries)):
                raise ZrpsymError('it takes a list of hops, such as { from = "k", to = "k+1", rate = "p" }')
            limits.HOPS.check(len(entries))
        self.sequences = self._sequences(entries)
        self.hops = [self._hop(entry, position) for position, entry in enumerate(entries)]
        process = Process(tuple(hop for hop in self.hops if hop.rate is not ZERO), self.length, names, (), title)
        with self.at("assume"):
            return replace(process, assumed=self._assumed(process))

    def examined(self, process: Process) -> Process:
        from zrpsym.process.validity import checked_rate, require_consistent, require_sound, require_value

        with self.at("assume"):
            require_consistent(process)
        seen: dict[Expr, list[Relation]] = {}
        for position, hop in enumerate(self.hops):
            if hop.rate not in seen and hop.rate is not ZERO:
                with self.at("rate", position):
                    require_value(hop.rate, process)
                    seen[hop.rate] = checked_rate(hop, process)
            if hop.tilt.args:
                with self.at("tilt", position):
                    require_value(hop.tilt, process)
        process = replace(process, assumed=(*process.assumed, *(fact for facts in seen.values() for fact in facts)))
        with self.at("hops"):
            idle = require_sound(process)
        if idle:
            with self.at("", self.hops.index(idle)):
                raise Undefined(
                    f"it never happens: the sites are 1 to {plain(self.length)}, and no lattice has this hop"
                )
        return process

    def _hop(self, entry: Mapping[str, Any], position: int) -> Hop:
        self.require_keys(entry, _HOP_KEYS, _HOP_KEYS[:3], position)

        def read(key: str, reader: Callable[[Any], Any], default: Any = None) -> Any:
            with self.at(key, position):
                return reader(entry[key]) if key in entry else default

        ends = read("from", self._site), read("to", self._site)
        hop = Hop(*ends, read("rate", self._formula), read("tilt", self._tilt, ZERO), read("where", self._where, ()))
        with self.at("", position):
            if hop.source is hop.target:
                raise ZrpsymError("a hop needs two different ends, of which at most one is a reservoir")
            named = hop.rate.symbols.union(hop.tilt.symbols, *(fact.symbols for fact in hop.where))
            if k.value in named and not hop.is_repeated:
                raise ZrpsymError("k stands for a site, so it must be in `from` or `to` as well")
        return hop if self.length is L else hop.substitute({L.value: self.length})

    def _site(self, value: Any) -> Expr | None:
        text = _text(value).strip()
        if text == "reservoir" or text in self.numbers:
            return self.numbers.get(text)
        site = None if self.numbers else self._formula(text)
        if site is None or affine(site) is None or any(len(name) > 3 and name.isalpha() for name in site.symbols):
            how = "" if self.numbers else "; a site is written like 1, L, k+1 or m"
            raise ZrpsymError(f"unknown site {text[:60]!r}{_hint(text, ['reservoir', *self.numbers])}{how}")
        return site

    def _tilt(self, value: Any) -> Expr:
        tilt = self._formula(value)
        if tilt.has(Applied):
            raise ZrpsymError("a tilt cannot hold an arbitrary sequence")
        return tilt

    def _where(self, value: Any) -> tuple[Relation, ...]:
        facts = self._facts(value)
        if any(affine(fact.lhs - fact.rhs) is None for fact in facts):
            raise ZrpsymError("it takes conditions that are linear in the sites, such as 'k != m' or 'k/2 integer'")
        return facts

    def _assumed(self, process: Process) -> tuple[Relation, ...]:
        facts = self._facts(self.table.get("assume", []))
        facts = facts if self.length is L else tuple(fact.substitute({L.value: self.length}) for fact in facts)
        known = set(process.inputs)
        if unknown := sorted(name for fact in facts for name in fact.symbols - known):
            raise ZrpsymError(f"{unknown[0]} is not a parameter of any hop")
        bounded = {L.value}.union(*(fact.symbols for fact in facts if fact.op != "integer"))
        loose = (symbol(name) for name in process.integers if name not in bounded)
        return (*facts, *(fact for m in loose for fact in (relation(1, "<=", m), relation(m, "<=", self.length))))

    # Formulas

    def _sequences(self, entries: list[dict[str, Any]]) -> frozenset[str]:
        """A name with k in its subscript, such as p_k, is a sequence throughout; z_l and p_1 are plain names."""
        rates = (entry["rate"] for entry in entries if isinstance(entry.get("rate"), str))
        return frozenset(
            f"{stem}_" for rate in rates for stem in re.findall(r"([A-Za-z]+)_[{(]?\s*k(?![A-Za-z])", rate)
        )

    def _vocabulary(self, text: str) -> Vocabulary:
        return Vocabulary(frozenset(["k", "L", *_LETTER.findall(text)]), self.sequences, open=True)

    def _formula(self, value: Any) -> Expr:
        text = _text(value)
        if re.search(r"(?<![\w\\])u\s*\(", text):
            raise ZrpsymError("every rate out of a site is multiplied by u(n) already; `eval --rates` says what u is")
        if text not in self.formulas:
            self.formulas[text] = collapsed(self._named(read_expression(text, self._vocabulary(text))))
        return self.formulas[text]

    def _facts(self, value: Any) -> tuple[Relation, ...]:
        texts = [text for text in map(_text, value if isinstance(value, list) else [value]) if text.strip()]
        return tuple(fact.map(self._named) for text in texts for fact in read_facts(text, self._vocabulary(text)))

    def _named(self, expr: Expr) -> Expr:
        def rule(node: Expr) -> Expr:
            if not isinstance(node, Applied) or node.name in self.sequences:
                return node
            if not node.name.endswith("_") or not isinstance(node.args[0], Symbol | Number):
                raise ZrpsymError(f"{plain(node)} is not a known function; write a product with *")
            return symbol(node.name + plain(node.args[0]))

        expr = transform(expr, rule)
        if not expr.is_made_of(*POLYNOMIAL, Div, Pow, Call, Pi, Applied):
            raise ZrpsymError("it must be a real formula, with no sum, derivative, limit or infinity")
        names = expr.symbols.union(node.name for node in walk(expr) if isinstance(node, Applied))
        if taken := sorted(names & _RESERVED | {name for name in names if name.startswith("±")}):
            raise ZrpsymError(f"{taken[0].rstrip('_')} has a meaning of its own, so choose another name")
        return expr


def _require_version(version: Any) -> None:
    if version is None:
        raise ZrpsymError(f"it is missing; start the file with version = {VERSION}")
    if type(version) is not int or version != VERSION:
        newer = ", which needs a newer zrpsym" if type(version) is int and version > VERSION else ""
        raise ZrpsymError(f"this zrpsym reads version {VERSION}, not {version!r}{newer}")


def _sites(value: Any) -> tuple[Expr, tuple[str, ...]]:
    if isinstance(value, str) and (match := _RANGE.fullmatch(value)) and match[1].strip("0"):
        limits.SITES.check(0 if match[1] == "L" else int(match[1]))
        return (L if match[1] == "L" else number(int(match[1]))), ()
    if not isinstance(value, list) or not value:
        raise ZrpsymError('it takes "1..L", a range such as "1..5", or a list of names')
    limits.SITES.check(len(value))
    seen = {"reservoir": None}
    for name in (_text(entry).strip() for entry in value):
        if name in seen or not name or not name.isprintable():
            raise ZrpsymError(f"{name[:60]!r} cannot name a site" + " twice" * (name in seen and name != "reservoir"))
        seen[name] = None
    counted = tuple(map(str, range(1, len(value) + 1)))  # sites that are named by their numbers keep them
    return number(len(value)), counted if seen.keys() >= set(counted) else tuple(seen)[1:]


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float) or value != value:
        raise ZrpsymError(f"it takes text in quotes, not {str(value)[:60].lower()}")
    return str(value) if value not in (float("inf"), -float("inf")) else "infinity"


def _hint(word: str, known: Collection[str]) -> str:
    return "".join(f" (did you mean {near}?)" for near in get_close_matches(word[:60], known, 1))
