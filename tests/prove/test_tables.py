"""What the rules of calculus take on trust, against mpmath."""

import mpmath
import pytest
import sympy
from mpmath import mpf

from tests.prove.shorthand import tree
from zrpsym.algebra.known_integrals import INTEGRALS, T
from zrpsym.algebra.known_sums import PRODUCTS, SUMS
from zrpsym.search.bridge import to_sympy
from zrpsym.terms.domain import Domain, Relation
from zrpsym.terms.expr import symbol
from zrpsym.terms.functions import Cos, Sin
from zrpsym.verdict.gate import decide

K = symbol("k")
#: Parameters within the range of each entry, and after the bar some at which its sum or integral has no finite value.
SERIES = {
    "exp": "-3/2 |",
    "atan": "1/2; -1 | 11/10",
    "atanh": "-1/2 | 1; -1",
    "asin": "-3/5 | 11/10",
    "asinh": "3/5 | 11/10",
    "erf": "3/2 |",
    "erfi": "-3/2 |",
    "besseli": "1/3, 2; -5/2, 1 |",
    "besselj": "-1/2, 3; 2, -1 |",
    "lambertw": "-1/10 | 2/5",
    "binomial": "5/2, -1/2; -3, 1; 1/2, -1 | 1/2, 1; 1, -1; 2, 2",
    "hyp2f1": "1/2, 2, 7/3, 1/2; 1, 1, 4, 1; 1, 1, 2, -1 | 1, 1, 2, 1; 1, 2, 2, -1; 1, 1, -2, 1/2",
    "polylog": "3/2, 1/2; 2, 1; 1/2, -1 | 1, 1; 0, -1; 2, -2",
    "central binomial": "1/2; -1 | -2",
    "asin squared": "1/2; -1/2 | -2",
    "asin over root": "1/2; -1/2 | 1; -1",
    "half exp": "2; -2 |",
    "digamma": "3/2, -1/2 | 1, 1; 1, -1",
    "even digamma": "2, 1 | 1, 1; 1, -1",
    "loggamma": "3/2, 1/2; 1, -1 | 1, 1",
    "even loggamma": "2, 1 | 1, 1; 1, -1",
    "coth": "1/2 | 0",
    "csch": "-3/2 | 0",
    "tanh": "1/2 |",
    "fourier": "1, pi/2; 2, 2*pi; 3, 3*pi/2; 4, pi/2 |",
    "odd fourier": "1, pi/2; 2, pi |",
    "odd polylog": "2, -1; 1/2, 1/2 | 1, -1",
    "log cosine": "-1/2, 1; 1, pi/2 | 1, 0; 2, 1",
    "log sine": "1/2, 2; -1, pi/2 | 2, 1",
    "exp cosine": "-2, 1 |",
    "exp sine": "2, 1 |",
}
RANGES = {
    "gamma": "0, 5/2; 2, 3/2 | 0, 0",
    "beta": "0, 0, 3/2, 5/2; 1, 2, 2, 3/2 | 0, 0, 0, 1; 0, 0, 1, 0",
    "bose": "3, 1; 3/2, -2 | 1, 1; 0, 1/2; 2, 2",
    "hurwitz": "3, 1/2 | 1, 1; 2, 0",
    "digamma": "3/2 | 0",
    "inverse gaussian": "1/2 |",
    "erfc": "2 | -1",
    "sech cosine": "1/2 |",
    "damped besseli": "1/2, 3 | 0, 1; -1 - 1/2, 2",
    "damped besselj": "1, 2 | 0, -1",
    "sine": "0; 1/2 | 1; -1",
    "cosine": "1/2 | 1; 0",
    "gaussian cosine": "-2 |",
    "gaussian sine": "2 |",
    "lorentzian cosine": "1 |",
    "lorentzian sine": "1 |",
    "dispersive cosine": "1 | 0",
    "dispersive sine": "1 |",
    "frullani": "2, 1 | 0, 0; -1, 1",
    "damped sine": "2, -1 | -1, 1",
    "besseli": "2, -3/2 |",
    "besselj": "1, 2 |",
    "log sine": "|",
}
OSCILLATING = ("sine", "cosine", "lorentzian cosine", "lorentzian sine", "dispersive cosine", "dispersive sine")


def parameters(text):
    return [[tree(part) for part in each.split(",") if part.strip()] for each in text.split(";")]


def function(expr, variable=K):
    modules = [{"RisingFactorial": mpmath.rf, "LambertW": lambda x: mpmath.lambertw(x).real}, "mpmath"]
    v = sympy.Symbol("v")
    return sympy.lambdify(v, to_sympy(expr).subs(to_sympy(variable), v), modules)


def is_claimed(facts, value):
    statements = [*facts, (value, "=", value)]
    return all(decide(Relation(*each), Domain(), search=False).verdict == "proved" for each in statements)


def assert_close(found, value):
    assert abs(found - function(value)(0)) < 1e-7


def test_every_entry_is_tried():
    assert (set(SERIES), set(RANGES), len(PRODUCTS)) == (set(SUMS), set(INTEGRALS), 1)


@pytest.mark.parametrize("family", SERIES)
def test_series(family):
    inside, _, outside = SERIES[family].partition("|")
    for entry in (SUMS[family](K, *each) for each in parameters(inside)):
        term, block = function(entry.body), 4 if entry.body.has(Sin, Cos) else 1  # a whole period of each wave
        assert is_claimed(entry.facts, entry.value)
        assert_close(
            mpmath.nsum(lambda k, t=term, n=block: sum(t(n * k + j) for j in range(n)), [0, mpmath.inf]), entry.value
        )
    for entry in (SUMS[family](K, *each) for each in parameters(outside) if each):
        assert not is_claimed(entry.facts, entry.value)


def test_product():
    (entry,) = (family(K, tree("1/3"), tree("2")) for family in PRODUCTS.values())
    assert_close(mpmath.nprod(function(entry.body), [0, mpmath.inf], method="richardson"), entry.value)


def integrated(body, lower, upper, oscillates):
    if lower == -mpmath.inf and oscillates:
        return integrated(lambda t: body(t) + body(-t), 0, upper, True)
    if oscillates:
        return mpmath.quad(body, [0, 1]) + mpmath.quadosc(body, [1, upper], omega=1)
    return mpmath.quad(body, [max(lower, -60) or 1e-10, *[0] * (lower < 0), *[1, 8] * (upper > 8), min(upper, 80)])


@pytest.mark.parametrize("family", RANGES)
def test_integrals(family):
    inside, _, outside = RANGES[family].partition("|")
    for entry in (INTEGRALS[family](*each) for each in parameters(inside)):
        for ends, value in entry.values.items():
            assert is_claimed(entry.facts, value)
            lower, upper = (mpf(float(to_sympy(end))) for end in ends)
            body = mpmath.extraprec(60)(function(entry.body, T))
            assert_close(integrated(body, lower, upper, family in OSCILLATING), value)
    for entry in (INTEGRALS[family](*each) for each in parameters(outside) if each):
        assert not any(is_claimed(entry.facts, value) for value in entry.values.values())
