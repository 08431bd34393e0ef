"""Products of powers: how they are found in an expression, how they are written, and how much ink that takes."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from zrpsym.terms.expr import (
    ONE,
    ZERO,
    Add,
    Applied,
    Div,
    Expr,
    Infinity,
    Mul,
    Neg,
    Number,
    Pi,
    Pow,
    Symbol,
    When,
    add,
    mul,
    number,
    symbol,
)
from zrpsym.terms.functions import Exp, Sqrt, exp, sqrt
from zrpsym.terms.trees import walk

E = exp(1)
#: The order in which symbols are written. Others follow alphabetically.
_ORDER = re.findall(r"\w+", "j n L k s Delta_mu nu nu_tilde x p q alpha beta gamma delta z_0 z_l z_r A B C D")
_ASYMMETRY, _P, _Q, _L = map(symbol, "apqL")
_DOUBLE_TILT = exp(2 * symbol("s"))  # people balance e^s against e^(-s)


class Power(NamedTuple):
    """base^exponent, where the exponent is 1 or a product of symbols."""

    base: Expr
    exponent: Expr = ONE


Monomial = frozenset[tuple[Power, Fraction]]


def times(first: Monomial, second: Monomial, power: Fraction | int = 1) -> Monomial:
    """first * second^power"""
    powers = defaultdict(Fraction, first)
    for generator, exponent in second:
        powers[generator] += exponent * power
    return frozenset(item for item in powers.items() if item[1])


@lru_cache(maxsize=50_000)
def rank(node: Expr) -> tuple[int, str]:
    if isinstance(node, Symbol):
        return (_ORDER.index(node.value), "") if node.value in _ORDER else (len(_ORDER), node.value)
    return len(_ORDER) + 1 + (not isinstance(node, Applied)) + (node is ONE), repr(node)


@lru_cache(maxsize=50_000)
def ink(node: Expr) -> float:
    """About how many signs a reader has to take in."""
    inner = sum(map(ink, node.args)) + 20 * (
        not isinstance(node, When) and any(isinstance(arg, When) for arg in node.args)
    )
    match node:
        case Number():
            return float(len(str(node.value)))
        case Add():
            backwards = (_Q in node.args and -_P in node.args) + 0.3 * (-_L in node.args)
            backwards += 1.7 * any(_DOUBLE_TILT in factors(-term if is_negative(term) else term) for term in node.args)
            shared = set.intersection(*({*factors(-term if is_negative(term) else term)} for term in node.args))
            inner += 2 * any(isinstance(factor, Symbol) for factor in shared)  # people take a common factor out
            return inner + sum(0.25 if is_negative(term) else 1 for term in node.args[1:]) + 1.5 * backwards
        case Mul():
            bases = {factor.args[0] if isinstance(factor, Pow) else factor for factor in node.args}
            mixed = _ASYMMETRY in bases and not bases.isdisjoint([_P, _Q])
            brackets = sum(isinstance(factor, Add) or is_negative(factor) for factor in node.args)
            loose = any(isinstance(factor, Div) for factor in node.args[:-1]) or len(bases) < len(node.args)
            return inner + 1.5 * brackets + 2 * (mixed + loose + weighs_a_site(bases))
        case Div():
            stacked = any(
                isinstance(part, Div) and not isinstance(part.args[1], Number)
                for arg in node.args
                for part in walk(arg)
            )
            return inner + 1 + 20 * stacked + 3 * any(isinstance(part, Exp) for part in factors(node.args[1]))
        case Neg():
            return inner + 1 + 1.5 * (isinstance(node.args[0], Add))
        case Pow():
            return inner + 1.5 * (isinstance(node.args[0], (Add, Mul, Div, Neg)))
        case Exp() | Sqrt() | Symbol() | Pi() | Infinity():
            return inner + 1
    return inner + (2 if isinstance(node, Applied) else 8 if isinstance(node, When) else 3)


def weighs_a_site(bases: Collection[Expr]) -> bool:
    """Whether L, k or r_k is multiplied out, as in L gamma - gamma. People keep L - 1 together."""
    sites = [base for base in bases if base.value in ("L", "k", ("r_", 0))]
    return bool(sites) and any(isinstance(base, (Symbol, Exp)) and base not in sites for base in bases)


def is_negative(node: Expr) -> bool:
    return isinstance(node, Neg) or (isinstance(node, Number) and node.value < 0)


def expanded(node: Expr) -> dict[Expr, Fraction]:
    """An exponent as a sum of products, each with its coefficient."""
    total: dict[Expr, Fraction] = defaultdict(Fraction)
    if isinstance(node, Number):
        total[ONE] = node.value
    elif isinstance(node, (Add, Neg)):
        for part, weight in (item for term in node.args for item in expanded(term).items()):
            total[part] += -weight if isinstance(node, Neg) else weight
    elif isinstance(node, Div) and isinstance(node.args[1], Number) and node.args[1].value:
        return expanded(number(1 / node.args[1].value) * node.args[0])
    elif isinstance(node, Mul):
        rest = expanded(mul(node.args[1:]))
        for first, weight in expanded(node.args[0]).items():
            for second, other in rest.items():
                total[mul(sorted([*factors(first), *factors(second)], key=rank))] += weight * other
    else:
        total[node] = Fraction(1)
    return {part: weight for part, weight in total.items() if weight}


def factors(node: Expr) -> tuple[Expr, ...]:
    return node.args if isinstance(node, Mul) else (node,)


def signed(weight: Fraction, above: Iterable[Expr], below: Iterable[Expr] = ()) -> Expr:
    quotient = mul([number(abs(weight.numerator)), *above]) / mul([number(weight.denominator), *below])
    return quotient if weight > 0 else -quotient


def positive_first(terms: Iterable[Expr]) -> Expr:
    """The sum, as p - q and never as -q + p; with no minus sign in it, as A + B a^k and as L + 1."""
    terms = list(terms)
    if not any(map(is_negative, terms)):
        return add(sorted(terms, key=lambda term: (isinstance(term, Number), isinstance(term, (Mul, Div)))))
    first = next((term for term in terms if not is_negative(term)), None)
    if first:
        terms.remove(first)
        terms.insert(0, first)
    return add(terms)


def linear(weights: dict[Expr, Fraction]) -> Expr:
    parts = sorted(weights, key=lambda part: (weights[part] < 0, rank(part)))
    return add(signed(weights[part], factors(part)) for part in parts if weights[part])


@lru_cache(maxsize=50_000)
def written(monomial: Monomial, with_a: bool) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    """The factors above and below the bar. With `with_a`, p/q joins the power of a where that is shorter."""
    powers = defaultdict(Fraction, monomial)
    ratio = frozenset([(Power(_P), Fraction(-1)), (Power(_Q), Fraction(1)), (Power(_ASYMMETRY), Fraction(1))])
    shifts = [Fraction(0), *([powers[Power(_P)], -powers[Power(_Q)]] if with_a else [])]
    forms = [_written(times(monomial, ratio, shift)) for shift in shifts]
    return min(forms, key=lambda form: ink(mul(form[0]) / mul(form[1])))


def _written(monomial: Monomial) -> tuple[tuple[Expr, ...], tuple[Expr, ...]]:
    exponents: dict[Expr, dict[Expr, Fraction]] = defaultdict(dict)
    for (base, exponent), weight in monomial:
        exponents[base][exponent] = weight
    above: list[Expr] = []
    below: list[Expr] = []
    for base in sorted(exponents, key=lambda base: (base is _ASYMMETRY, rank(base))):
        weight = exponents[base].get(ONE, Fraction(0))
        if base is E or set(exponents[base]) != {ONE} or base is _ASYMMETRY:
            power = linear(exponents[base])
            above.append(exp(power) if base is E else base**power if power is not ZERO else ONE)
        else:
            side = above if weight > 0 else below
            side.append(sqrt(base) if abs(weight) == Fraction(1, 2) else base ** abs(weight))
    return tuple(above), tuple(below)
