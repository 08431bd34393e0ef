"""A zero-range process as its hops, and the jumps that they stand for on one lattice."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import ceil, floor
from typing import NamedTuple

from zrpsym import limits
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import ALLOWED, NEGATIVE, NULL, POSITIVE, Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Add, Applied, Div, Expr, Mul, Neg, Number, Symbol, When, number, symbol
from zrpsym.terms.functions import exp
from zrpsym.terms.trees import substitute, transform, walk

L, k = symbol("L"), symbol("k")
#: The number that stands for a reservoir among those of the sites.
RESERVOIR = 0
#: The coefficient of each symbol, and under "" the constant term.
Affine = Mapping[str, Fraction]


class Undefined(ZrpsymError):
    """The quantity has no value in this case."""


class NoClosedForm(Undefined):
    """The solution has numbers on every lattice, but no formula that zrpsym can find and prove."""


class Hop(NamedTuple):
    """It happens at `rate` times u(n) of its source, or at `rate` from a reservoir, which is None.

    A hop with k in its ends stands for each k at which both are on the lattice and `where` holds.
    """

    source: Expr | None
    target: Expr | None
    rate: Expr
    tilt: Expr = ZERO
    where: tuple[Relation, ...] = ()

    @property
    def ends(self) -> list[Expr]:
        return [end for end in (self.source, self.target) if end]

    @property
    def is_repeated(self) -> bool:
        return any(k.value in end.symbols for end in self.ends)

    @property
    def step(self) -> Fraction | None:
        """How far it goes, if that is the same on every lattice."""
        form = affine(self.target - self.source) if self.source and self.target else None
        return None if form is None or form.keys() != {""} else form[""]

    @property
    def weight(self) -> Expr:
        """The entry of the tilted generator."""
        return self.rate if self.tilt is ZERO else self.rate * exp(self.tilt)

    def substitute(self, values: Mapping[str, Expr]) -> Hop:
        source, target = (end and substitute(end, values) for end in (self.source, self.target))
        rate, tilt = (collapsed(substitute(part, values)) for part in (self.rate, self.tilt))
        return Hop(source, target, rate, tilt, tuple(f.substitute(values) for f in self.where))


class Jump(NamedTuple):
    """One hop between two numbered sites. `at` is its value of k."""

    source: int
    target: int
    hop: Hop
    at: int = 0

    @property
    def rate(self) -> Expr:
        return substitute(self.hop.rate, {k.value: number(self.at)})

    @property
    def tilt(self) -> Expr:
        return substitute(self.hop.tilt, {k.value: number(self.at)})


@dataclass(frozen=True)
class Process:
    """The sites are 1 to `length`, which is L or a number. Those of a graph have `names` too."""

    hops: tuple[Hop, ...]
    length: Expr = L
    names: tuple[str, ...] = ()
    assumed: tuple[Relation, ...] = ()
    title: str = ""

    @cached_property
    def integers(self) -> tuple[str, ...]:
        """L, and the symbols that name places on the lattice."""
        places = [self.length, *(end for hop in self.hops for end in hop.ends)]
        places += [fact.lhs - fact.rhs for hop in self.hops for fact in hop.where]
        places += [fact.lhs for fact in self.assumed if fact.op == "integer"]
        return _names(places, [k.value])

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The positive symbols in the rates."""
        return _names((hop.rate for hop in self.hops), [k.value, *self.integers])

    @cached_property
    def fields(self) -> tuple[str, ...]:
        """The counting fields: the other symbols in the tilts."""
        return tuple(sorted(_names((hop.tilt for hop in self.hops), [k.value, *self.integers, *self.parameters])))

    @cached_property
    def of_bulk(self) -> tuple[str, ...]:
        """The symbols in the rates of the hops that are repeated along the lattice."""
        return _names((hop.rate for hop in self.hops if hop.is_repeated), ())

    @cached_property
    def inputs(self) -> tuple[str, ...]:
        return (*self.integers, *self.parameters, *self.fields)

    @cached_property
    def sequences(self) -> frozenset[str]:
        """The rates that are arbitrary from site to site, such as "p_"."""
        return frozenset(node.name for node in walk(*(hop.rate for hop in self.hops)) if isinstance(node, Applied))

    @cached_property
    def plain_domain(self) -> Domain:
        """What goes without saying of the symbols."""
        facts = [relation(symbol(name), ">") for name in self.parameters]
        facts += [relation(symbol(name), "integer") for name in (*self.integers, k.value)]
        return Domain((*facts, *[relation(L, ">=", 1)] * (self.length is L)), self.sequences)

    @cached_property
    def domain(self) -> Domain:
        return self.plain_domain.given(*self.assumed)

    def substitute(self, values: Mapping[str, Expr]) -> Process:
        """With some symbols fixed. A hop whose rate is then zero is left out."""
        if values.keys() == {L.value} and self.length is not L:
            return self
        hops = tuple(hop for hop in (hop.substitute(values) for hop in self.hops) if hop.rate is not ZERO)
        assumed = tuple(fact.substitute(values) for fact in self.assumed)
        return replace(self, hops=hops, length=substitute(self.length, values), assumed=assumed)

    def label(self, site: int) -> str:
        return "reservoir" if site == RESERVOIR else self.names[site - 1] if self.names else str(site)

    def described(self, hop: Hop) -> dict[str, str]:
        """A hop under the keys of a process file."""
        source, target = (
            "reservoir" if end is None else self.label(int(end.value)) if self.names else plain(end) for end in hop[:2]
        )
        tilt, where = "" if hop.tilt is ZERO else plain(hop.tilt), "; ".join(map(plain, hop.where))
        return {"from": source, "to": target, "rate": plain(hop.rate), "tilt": tilt, "where": where}

    def size(self, places: Mapping[str, int]) -> int:
        return int(value_of(self.length, places))

    def jumps(self, places: Mapping[str, int] = {}) -> list[Jump]:
        """Every jump, on the lattice with these values of `integers`."""
        size, found = self.size(places), list[Jump]()
        limits.SITES.check(size)
        for hop in self.hops:
            found += _jumps(hop, size, places)
            limits.JUMPS.check(len(found))
        return found

    def require_open(self, jumps: Iterable[Jump], size: int, where: str = "") -> None:
        """A product eigenvector for general u(n) needs a way from every site to a reservoir."""
        if all(hop.source and hop.target for hop in self.hops):
            raise Undefined(
                "the system is closed: with no reservoir the number of particles is conserved, "
                "and the tilted generator has no product eigenvector for general u(n)"
            )
        if stuck := trapped(jumps, size):
            raise Undefined(f"no particle can leave site {self.label(stuck[0])} for a reservoir{where}")


def _names(exprs: Iterable[Expr], but: Iterable[str]) -> tuple[str, ...]:
    taken = set(but)
    return tuple(node.value for node in walk(*exprs) if isinstance(node, Symbol) and node.value not in taken)


def trapped(jumps: Iterable[Jump], size: int) -> list[int]:
    """The sites from which no path leads to a reservoir."""
    feeders: dict[int, list[int]] = {}
    for jump in jumps:
        feeders.setdefault(jump.target, []).append(jump.source)
    drained, waiting = {RESERVOIR}, [RESERVOIR]
    while waiting:
        new = set(feeders.get(waiting.pop(), ())) - drained
        drained |= new
        waiting += new
    return [site for site in range(1, size + 1) if site not in drained]


def _jumps(hop: Hop, size: int, places: Mapping[str, int]) -> Iterator[Jump]:
    ends = [_line(end, places) if end else None for end in (hop.source, hop.target)]
    tests = [(*_line(fact.lhs - fact.rhs, places), fact.op) for fact in hop.where]
    low, high = (-float("inf"), float("inf")) if hop.is_repeated else (0, 0)
    for slope, start in filter(None, ends):
        if start != int(start) or slope != int(slope):
            raise Undefined(f"the hop with the ends {' and '.join(map(plain, hop.ends))} falls between two sites")
        if slope:
            first, last = sorted(Fraction(edge - start) / slope for edge in (1, size))
            low, high = max(low, ceil(first)), min(high, floor(last))
        elif not 1 <= start <= size:
            return
    (a, b), (c, d) = ((int(end[0]), int(end[1])) if end else (0, RESERVOIR) for end in ends)
    for at in range(int(low), int(high) + 1):
        if all(satisfies(slope * at + start, op) for slope, start, op in tests):
            yield Jump(a * at + b, c * at + d, hop, at)


def satisfies(gap: Fraction | int, op: str) -> bool:
    return gap == int(gap) if op == "integer" else bool(ALLOWED[op] & (NULL, POSITIVE, NEGATIVE)[(gap > 0) - (gap < 0)])


def _line(expr: Expr, places: Mapping[str, int]) -> tuple[Fraction | int, Fraction | int]:
    """The slope in k, and the value at k = 0. Whole numbers are much quicker than fractions."""
    parts = (affine(expr) or {}).get(k.value, Fraction()), value_of(expr, {**places, k.value: 0})
    slope, start = (part.numerator if part.denominator == 1 else part for part in parts)
    return slope, start


def value_of(expr: Expr, places: Mapping[str, int]) -> Fraction:
    form = affine(expr)
    assert form is not None
    return sum((c * places[name] if name else c for name, c in form.items()), Fraction())


@lru_cache(maxsize=4096)
def affine(expr: Expr) -> Affine | None:
    """The expression as a rational combination of symbols, if it plainly is one."""
    if isinstance(expr, Symbol | Number):
        return {expr.value: Fraction(1)} if isinstance(expr, Symbol) else {"": expr.value} if expr.value else {}
    parts = [form for form in map(affine, expr.args) if form is not None]
    if len(parts) < len(expr.args) or not isinstance(expr, Add | Neg | Mul | Div):
        return None
    scale = Fraction(-1 if isinstance(expr, Neg) else 1)
    if isinstance(expr, Div):
        if parts[1].keys() != {""}:
            return None
        scale /= parts.pop()[""]
    if isinstance(expr, Mul):
        *constants, last = sorted(parts, key=lambda form: bool(form.keys() - {""}))
        if any(form.keys() - {""} for form in constants):
            return None
        for form in constants:
            scale *= form.get("", 0)
        parts = [last]
    total = {name: scale * sum(form.get(name, 0) for form in parts) for form in parts for name in form}
    return {name: c for name, c in total.items() if c}


def written(form: Affine) -> Expr:
    """With what is added first, and the constant last: L + 1 - k."""
    total = ZERO
    for name, c in sorted(form.items(), key=lambda item: (item[1] < 0, not item[0], item[0])):
        term = abs(c) * (symbol(name) if name else ONE)
        total = (
            Add(*total.args, term if c > 0 else -term) if isinstance(total, Add) else total + (term if c > 0 else -term)
        )
    return total


def shortened(index: Expr) -> Expr:
    """An index with its whole numbers added up."""
    form = affine(index)
    return index if form is None else written(form)


def at_site(formula: Expr, site: int) -> Expr:
    """A formula in k at one site, with the branches that are then decided taken."""

    def rule(node: Expr) -> Expr:
        test = affine(node.args[0]) if isinstance(node, When) else None
        return node if test is None or test.keys() - {""} else node.args[1 if test.get("", 0) > 0 else 2]

    return transform(substitute(formula, {k.value: number(site)}), rule)


def collapsed(rate: Expr) -> Expr:
    """Plainly 0 if one of its factors is."""
    factors = rate.args if isinstance(rate, Mul | Neg) else rate.args[:1] if isinstance(rate, Div) else ()
    return ZERO if any(collapsed(factor) is ZERO for factor in factors) else rate
