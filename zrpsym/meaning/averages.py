"""An average is linear, and nothing else is known of it. So it is expanded, and each moment becomes a name."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache, reduce
from typing import TypeAlias

from zrpsym import limits
from zrpsym.errors import OutOfReach
from zrpsym.syntax.averages import OVERLINE, VARIANCE, Average, average
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import (
    IMAGINARY_UNIT,
    ONE,
    Add,
    Derivative,
    Div,
    Expr,
    ImaginaryUnit,
    Infinity,
    Mul,
    Neg,
    Number,
    Pow,
    Sum,
    add,
    apply,
    mul,
    symbol,
)
from zrpsym.terms.guards import bare
from zrpsym.terms.trees import bound_names, name_of, ordered, walk

Names: TypeAlias = frozenset[str]
#: A polynomial in what fluctuates: each product of such factors, sorted, with its coefficient.
_Polynomial: TypeAlias = dict[tuple[Expr, ...], Expr]


def names_outside(term: Expr, kind: type[Expr]) -> Iterator[str]:
    """Those of the symbols and functions that no node of this kind encloses."""
    if not term.has(kind):
        yield from filter(None, map(name_of, walk(term)))
    elif not isinstance(term, kind):
        yield from filter(None, [name_of(term)])
        for part in term.args:
            yield from names_outside(part, kind)


class Moments:
    """Those of one statement. A name is steady if it stands outside the averages, and is never averaged alone."""

    def __init__(self, *sides: Expr) -> None:
        averages = [node for node in walk(*sides) if isinstance(node, Average)]
        outside = {name for side in sides for name in names_outside(side, Average)}
        inside = [{*names_outside(node.body, Average)} for node in averages]
        self._bound, self._varying = bound_names(*sides), bound_names(*sides, binders=(Derivative,))
        outside = {name for name in outside if not name.endswith("_bar")}
        self._steady = outside.difference(*(names for names in inside if names <= outside))
        kinds = {node.kind for node in averages} - {VARIANCE}
        self._usual = kinds.pop() if len(kinds) == 1 else ""  # the kind that a variance goes with
        #: The steady names that were taken out of an average, and the names that the moments were given.
        self.fixed: set[str] = set()
        self.names: set[str] = set()
        self.averaged: set[str] = set()  # the symbols within the moments
        self.factors: dict[Expr, None] = {}  # what the moments are products of
        self.linear = cache(self._linear)

    def _linear(self, node: Expr) -> Expr:
        if not isinstance(node, Average):
            return node.with_args(map(self.linear, node.args)) if node.has(Average) else node
        bound = dict(zip(node.value[1], map(self.linear, node.args[1:]), strict=True))
        if node.kind == VARIANCE and node.has(ImaginaryUnit):
            raise OutOfReach("the variance of a complex term may square it or its modulus: write it through averages")
        if node.kind == VARIANCE:
            return self._mean(self._usual, node.body**2, bound) - self._mean(self._usual, node.body, bound) ** 2
        if node.kind == OVERLINE and node.has(ImaginaryUnit):
            raise OutOfReach("a bar over a complex term may average or conjugate it: write avg(...) or conj(...)")
        return self._mean(node.kind, node.body, bound)

    def _mean(self, kind: str, body: Expr, bound: dict[str, Expr], indices: Names = frozenset()) -> Expr:
        """`indices` are those of the sums that were taken out of it."""
        terms = self._expanded(body, kind, indices).items()
        return add(factor * self._moment(kind, factors, bound, indices) for factors, factor in terms)

    def _moment(self, kind: str, factors: tuple[Expr, ...], bound: dict[str, Expr], indices: Names) -> Expr:
        if not factors:
            return ONE
        first = factors[0]
        ends = first.places if isinstance(first, Sum) and len(factors) == 1 else ()
        if ends and not any(end.has(Infinity) or self._fluctuates(end, kind, indices) for end in ends):
            index = first.args[1]
            term = self._mean(kind, first.args[0], {**bound, index.value: index}, indices | index.symbols)
            return first.with_args([term, index, *ends])
        moment = average(kind, mul(factor**times for factor, times in Counter(factors).items()))
        self.factors |= dict.fromkeys(factors)
        self.averaged |= moment.body.symbols
        if moment.has(ImaginaryUnit):
            real, imaginary = (self._named(f"{part}({moment.name})", bound) for part in ("re", "im"))
            return real + IMAGINARY_UNIT * imaginary
        return self._named(moment.name, bound)

    def _named(self, name: str, bound: dict[str, Expr]) -> Expr:
        """The distribution may depend on any variable, so a moment is a function of those that vary."""
        given = {each: symbol(each) for each in self._varying}
        given |= {each: value for each, value in bound.items() if value is not symbol(each) or each in self._bound}
        name += f"[{','.join(sorted(given))}]" * bool(given)
        self.names.add(name)
        return apply(name, *(given[each] for each in sorted(given))) if given else symbol(name)

    def _fluctuates(self, term: Expr, kind: str, indices: Names) -> bool:
        if isinstance(term, Average):
            return (self._usual if term.kind == VARIANCE else term.kind) != kind
        name = name_of(term)
        is_known = name in ("", PLUS_MINUS.value, *indices) or (kind == OVERLINE and name.endswith("_bar"))
        return not (is_known or name in self._steady) or any(
            self._fluctuates(part, kind, indices) for part in term.args
        )

    def _expanded(self, term: Expr, kind: str, indices: Names) -> _Polynomial:
        def expanded(part: Expr) -> _Polynomial:
            return self._expanded(part, kind, indices)

        if not self._fluctuates(term, kind, indices):
            self.fixed |= {*names_outside(term, Average)} & self._steady - indices - {PLUS_MINUS.value}
            return {(): self.linear(term)}
        match term:
            case Add():
                return _collected([pair for part in term.args for pair in expanded(part).items()])
            case Neg():
                return {factors: -factor for factors, factor in expanded(term.operand).items()}
            case Mul():
                return reduce(_product, map(expanded, term.args))
            case Div() if term.numerator is not ONE:
                return _product(expanded(term.numerator), expanded(Div(ONE, term.denominator)))
            case Pow(exponent=Number(value=times)) if times.denominator == 1 and 0 < times <= limits.NESTING.most:
                return reduce(_product, [expanded(term.base)] * times.numerator)
        return {(ordered(bare(term)),): ONE}


def _product(left: _Polynomial, right: _Polynomial) -> _Polynomial:
    limits.UNROLLED_TERMS.check(len(left) * len(right))
    return _collected([(tuple(sorted(x + y, key=plain)), a * b) for x, a in left.items() for y, b in right.items()])


def _collected(terms: list[tuple[tuple[Expr, ...], Expr]]) -> _Polynomial:
    found: _Polynomial = {}
    for factors, factor in terms:
        found[factors] = found[factors] + factor if factors in found else factor
    return found
