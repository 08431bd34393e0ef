"""A rational function of powers, factored and bracketed so that it takes the least ink."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache, reduce
from itertools import combinations, product
from math import lcm
from typing import Any, NamedTuple

from flint import fmpz_mpoly_ctx

from zrpsym.deriving.monomials import (
    E,
    Monomial,
    Power,
    expanded,
    factors,
    ink,
    is_negative,
    linear,
    positive_first,
    rank,
    signed,
    times,
    weighs_a_site,
    written,
)
from zrpsym.terms.expr import (
    ONE,
    ZERO,
    Add,
    Applied,
    Binder,
    Div,
    Expr,
    Kind,
    Mul,
    Neg,
    Number,
    Pow,
    Symbol,
    When,
    add,
    mul,
    symbol,
    when,
)
from zrpsym.terms.functions import Cosh, Coth, Exp, Log, Sinh, Sqrt, Tanh, call, exp
from zrpsym.terms.trees import transform, walk

_MOST_TERMS = 24  # a longer polynomial never makes a short formula
_MOST_FACTORINGS = 400  # nor does one that takes more work than this
_AT_ZERO: dict[Kind, Expr] = {Exp: ONE, Cosh: ONE, Sinh: ZERO, Tanh: ZERO, Sqrt: ZERO}
_A, _P, _Q = map(symbol, "apq")
Poly = Any


class Summand(NamedTuple):
    """weight * monomial * the product of the sums, each to its power."""

    weight: Fraction
    monomial: Monomial = frozenset()
    sums: tuple[tuple[tuple[Summand, ...], int], ...] = ()


class _TooLong(Exception):
    pass


@lru_cache(maxsize=50_000)
def tidy(expr: Expr, with_a: bool) -> Expr:
    """The shortest of: the expression with tidy parts, its nested form, and 1 plus the nested form of the rest."""
    if not expr.args:
        return expr
    parts = expr.with_args(tidy(arg, with_a) for arg in expr.args)
    if isinstance(parts, Add) and ZERO in parts.args:
        parts = add(term for term in parts.args if term is not ZERO)
    if parts.args == (ZERO,) and type(parts) in _AT_ZERO:
        return _AT_ZERO[type(parts)]
    if parts.args == (ONE,) and isinstance(parts, (Log, Sqrt)):
        return ZERO if isinstance(parts, Log) else ONE
    if not isinstance(parts, (When, Binder)) and (
        choice := next((arg for arg in parts.args if isinstance(arg, When)), None)
    ):
        return _lifted(parts, choice.args[0], with_a)
    if not isinstance(parts, (Add, Mul, Div, Neg, Pow, Exp)):
        return parts
    best = min(factored := nested(parts, with_a), parts, key=ink)
    if isinstance(best, Div) and list(map(type, best.args)) == [Add, Number]:
        best = min(best, positive_first(nested(term / best.args[1], with_a) for term in best.args[0].args), key=ink)
    if isinstance(parts, (Add, Div)) and ink(factored) > 12 and factored is not parts:
        shifted = 1 + nested(parts - 1, with_a)
        return shifted if ink(shifted) < 0.8 * ink(best) else best
    return best


def _lifted(expr: Expr, test: Expr, with_a: bool) -> Expr:
    """The distinction of cases, moved outside the operation."""
    branches = (
        expr.with_args(arg.args[side] if isinstance(arg, When) and arg.args[0] is test else arg for arg in expr.args)
        for side in (1, 2)
    )
    return when(test, *(tidy(branch, with_a) for branch in branches))


def nested(expr: Expr, with_a: bool) -> Expr:
    """An equal expression, or the same one if it is too long to work on. With `with_a`, a stands for p/q."""
    try:
        plain = transform(expr, _in_powers)
        ring = _Ring(plain, with_a)
        above, below = ring.convert(plain)
        if above.is_zero():
            return ZERO
        top, bottom = ring.term(above), ring.term(below)
    except (_TooLong, ZeroDivisionError):
        return expr
    sums = top.sums + tuple((terms, -power) for terms, power in bottom.sums)
    return _shortest(Summand(top.weight / bottom.weight, times(top.monomial, bottom.monomial, -1), sums), with_a)


def _in_powers(node: Expr) -> Expr:
    """Writes coth as a quotient and the root of a product as a product, so that their parts can cancel."""
    if isinstance(node, Coth):
        return call("cosh", *node.args) / call("sinh", *node.args)
    if isinstance(node, Pow) and isinstance(node.base, Sqrt) and node.exponent.value == 2:
        return node.base.argument
    if isinstance(node, Sqrt):
        sides = [factors(side) for side in (node.argument.args if isinstance(node.argument, Div) else node.args)]
        if all(isinstance(part, (Symbol, Exp)) for side in sides for part in side):
            above, *below = (mul(exp(p.args[0] / 2) if p.args else p ** (ONE / 2) for p in side) for side in sides)
            return above / mul(below)
        if isinstance(node.argument, Add):  # in one order, so that equal roots are known as such
            return node.with_args([positive_first(sorted(node.argument.args, key=rank))])
    return node


def powers_in(node: Expr, with_a: bool) -> Monomial | None:
    """The node as a product of generators, or None if it is arithmetic."""
    whole = isinstance(node, Pow) and isinstance(node.args[1], Number) and node.args[1].value.denominator == 1
    if whole or isinstance(node, (Number, Add, Mul, Neg, Div)) or (with_a and node is _A):
        return None
    if not isinstance(node, (Exp, Pow)):
        return frozenset([(Power(node), Fraction(1))])
    found: Monomial = frozenset()
    for part, weight in expanded(node.args[-1]).items():
        base, logs = E if isinstance(node, Exp) else node.args[0], [f for f in factors(part) if isinstance(f, Log)]
        if base is E and len(logs) == 1:
            base, part = logs[0].args[0], mul(factor for factor in factors(part) if factor is not logs[0])
        if with_a and base is _A and part is ONE:
            found = times(found, frozenset([(Power(_P), weight), (Power(_Q), -weight)]))
        else:
            found = times(found, frozenset([(Power(base, part), weight)]))
    return found


class _Ring:
    def __init__(self, expr: Expr, with_a: bool) -> None:
        self.with_a = with_a
        self.steps = {Power(_P): 1, Power(_Q): 1}  # each variable is this root of its generator
        self._factorings = 0
        for node in walk(expr):
            for generator, weight in powers_in(node, with_a) or ():
                self.steps[generator] = lcm(self.steps.get(generator, 1), weight.denominator)
        self.generators = sorted(self.steps, key=lambda g: (g.exponent is ONE, rank(g.base), rank(g.exponent)))
        self.context = fmpz_mpoly_ctx.get(("g", len(self.generators)), "lex")
        self._converted: dict[Expr, tuple[Poly, Poly]] = {}
        self._sums: dict[str, tuple[Summand, ...]] = {}

    def convert(self, node: Expr) -> tuple[Poly, Poly]:
        if node not in self._converted:
            above, below = self._convert(node)
            if below.is_zero():
                raise ZeroDivisionError
            common = above.gcd(below)
            self._converted[node] = above / common, below / common
            if max(map(len, self._converted[node])) > _MOST_TERMS * 6:
                raise _TooLong
        return self._converted[node]

    def _convert(self, node: Expr) -> tuple[Poly, Poly]:
        if (monomial := powers_in(node, self.with_a)) is not None:
            exponents = [int(dict(monomial).get(g, 0) * self.steps[g]) for g in self.generators]
            return tuple(self.context.from_dict({tuple(max(sign * n, 0) for n in exponents): 1}) for sign in (1, -1))
        if isinstance(node, Number):
            return self.context.constant(node.value.numerator), self.context.constant(node.value.denominator)
        if node is _A:
            return self.convert(_P / _Q)
        parts = [self.convert(arg) for arg in node.args]
        (above, below), last = parts[0], parts[-1]
        match node:
            case Add():
                return reduce(lambda x, y: (x[0] * y[1] + y[0] * x[1], x[1] * y[1]), parts)
            case Mul():
                return reduce(lambda x, y: (x[0] * y[0], x[1] * y[1]), parts)
            case Neg():
                return -above, below
            case Div():
                return above * last[1], below * last[0]
        power = int(node.args[1].value)
        if abs(power) > 8:
            raise _TooLong
        return (above**power, below**power) if power > 0 else (below**-power, above**-power)

    def term(self, poly: Poly) -> Summand:
        self._factorings += 1
        if self._factorings > _MOST_FACTORINGS:
            raise _TooLong
        content, parts = poly.factor()
        term = Summand(Fraction(int(content)))
        for part, power in _with_binomials_whole(parts):
            if len(part) == 1:
                term = term._replace(monomial=times(term.monomial, self._monomial(part.monoms()[0]), int(power)))
            else:
                term = term._replace(sums=(*term.sums, (self._sum(part), int(power))))
        return term

    def _monomial(self, exponents: Any) -> Monomial:
        pairs = zip(self.generators, map(int, exponents), strict=True)
        return frozenset((generator, Fraction(n, self.steps[generator])) for generator, n in pairs if n)

    def _spelt_out(self, poly: Poly) -> tuple[Summand, ...]:
        return tuple(Summand(Fraction(int(weight)), self._monomial(exponents)) for exponents, weight in poly.terms())

    def _sum(self, poly: Poly) -> tuple[Summand, ...]:
        """The polynomial, collected by the powers of whichever variable gives the shortest form."""
        key = str(poly)
        if key not in self._sums:
            options = [self._spelt_out(poly)]
            present = [place for place, degree in enumerate(poly.degrees()) if degree > 0]
            tries = 1 if self._factorings > _MOST_FACTORINGS / 2 else 3 if len(poly) > 12 else None
            for place in present[:tries] if 2 < len(poly) <= _MOST_TERMS else ():
                groups: dict[int, dict[Any, Any]] = defaultdict(dict)
                for exponents, weight in poly.terms():
                    groups[int(exponents[place])][exponents] = weight
                options.append(_flattened([self.term(self.context.from_dict(group)) for group in groups.values()]))
            self._sums[key] = min(options, key=_estimate)
        return self._sums[key]


def _with_binomials_whole(parts: list[tuple[Poly, int]]) -> list[tuple[Poly, int]]:
    """x^2 - 1 is shorter than its factors."""
    for first, second in combinations([part for part in parts if len(part[0]) > 1], 2):
        if first[1] == second[1] and len(whole := first[0] * second[0]) == 2:
            return _with_binomials_whole([*(part for part in parts if part not in (first, second)), (whole, first[1])])
    return parts


def _flattened(terms: list[Summand]) -> tuple[Summand, ...]:
    flat: list[Summand] = []
    for term in terms:
        lone = abs(term.weight) == 1 and not term.monomial and [power for _, power in term.sums] == [1]
        flat += [t._replace(weight=t.weight * term.weight) for t in term.sums[0][0]] if lone else [term]
    return tuple(flat)


def _estimate(terms: tuple[Summand, ...]) -> float:
    return sum(
        1
        + (abs(term.weight) != 1 or not (term.monomial or term.sums))
        + sum(1 + (generator.exponent is not ONE) + (weight != 1) for generator, weight in term.monomial)
        + 2 * weighs_a_site([generator.base for generator, _ in term.monomial])
        + sum(_estimate(inner) + 0.5 + (power != 1) for inner, power in term.sums)
        for term in terms
    )


class _Choice(NamedTuple):
    """One way to write a sum: weight * monomial * form."""

    weight: Fraction
    monomial: Monomial
    form: Expr


@lru_cache(maxsize=50_000)
def _shortest(term: Summand, with_a: bool) -> Expr:
    """Tries each way of moving signs and exponentials between the brackets and the outside."""
    keep = min(8, int(600 ** (1 / max(len(term.sums), 1))))
    forms = []
    for choices in product(*(_choices(terms, with_a)[:keep] for terms, _ in term.sums)):
        weight, monomial = term.weight, term.monomial
        brackets: tuple[list[Expr], list[Expr]] = ([], [])
        for choice, (_, power) in zip(choices, term.sums, strict=True):
            weight, monomial = weight * choice.weight**power, times(monomial, choice.monomial, power)
            brackets[power < 0].append(choice.form ** abs(power))
        sides = [
            sorted([*plain, *more], key=_place) for plain, more in zip(written(monomial, with_a), brackets, strict=True)
        ]
        forms.append(signed(weight, *sides))
    return min(forms, key=ink)


def _place(factor: Expr) -> tuple[int, float]:
    """Symbols first, then brackets from short to long, then exponentials and functions."""
    base = factor.args[0] if isinstance(factor, Pow) and isinstance(factor.args[1], Number) else factor
    if isinstance(base, Add):
        return 1, ink(base)
    if isinstance(factor, Pow) and isinstance(factor.args[0], Number):
        return -1, 0
    return 0 if isinstance(base, (Symbol, Applied)) and base is not _A else 2, 0


@lru_cache(maxsize=50_000)
def _choices(terms: tuple[Summand, ...], with_a: bool) -> list[_Choice]:
    gauges = [
        frozenset(),
        *(frozenset(item for item in term.monomial if _moves(item[0], with_a)) for term in terms[:3]),
    ]
    gauges += [frozenset(item for item in gauge if item[0].base is not E) for gauge in gauges]
    if len(terms) == 2:
        mean = times(times(frozenset(), terms[0].monomial, Fraction(1, 2)), terms[1].monomial, Fraction(1, 2))
        tilt = frozenset(item for item in mean if item[0].base is E and item[1].denominator == 1)
        gauges += [times(gauge, tilt) for gauge in gauges if all(item[0].base is not E for item in gauge)]
    found = _hyperbolic(terms)
    for gauge, sign in product(dict.fromkeys(gauges), (1, -1)):
        inside = [Summand(term.weight * sign, times(term.monomial, gauge, -1), term.sums) for term in terms]
        found.append(_Choice(Fraction(sign), gauge, positive_first(_shortest(term, with_a) for term in inside)))
    return (
        sorted((choice for choice in found if not is_negative(choice.form.args[0])), key=lambda c: ink(c.form)) or found
    )


def _moves(generator: Power, with_a: bool) -> bool:
    return generator.exponent is not ONE or (with_a and generator.base in (_P, _Q))


def _hyperbolic(terms: tuple[Summand, ...]) -> list[_Choice]:
    if len(terms) != 2 or terms[0].sums or terms[1].sums or abs(terms[0].weight) != abs(terms[1].weight):
        return []
    half = times(frozenset(), times(terms[0].monomial, terms[1].monomial, -1), Fraction(1, 2))
    if any(generator.base is not E for generator, _ in half):
        return []
    function = "cosh" if terms[0].weight == terms[1].weight else "sinh"
    form = call(function, linear({generator.exponent: weight for generator, weight in half}))
    return [_Choice(2 * terms[0].weight, times(terms[0].monomial, half, -1), form)]
