"""The closed forms in L, against a linear solve on lattices of every short length and a longer one."""

from fractions import Fraction
from itertools import product
from random import Random

import mpmath
import pytest
from hop_lists import BULK, ENDS, PLAIN_ENDS, RING, solve, write

from zrpsym.numerics.calculus import RULES
from zrpsym.numerics.place import Place
from zrpsym.process.hops import at_site, satisfies
from zrpsym.terms.expr import number
from zrpsym.zrp.cases import case_of
from zrpsym.zrp.model import model

MODELS = {
    "ring": (RING, "L >= 2"),
    "ring with one door": (f"{BULK}; L 1 p s; 1 L q -s; R 1 alpha; 1 R gamma", "L >= 3"),
    "ring with one counted bond": (f"{BULK}; L 1 p s; 1 L q -s; R k c; k R kappa", "L >= 2"),
    "deposition and evaporation": (f"{ENDS}; {BULK}; R k c; k R kappa", ""),
    "activity": ("R 1 alpha s; 1 R q s; L R p s; R L delta s; k k+1 p s; k+1 k q s", ""),
    "activity in the bulk": (f"{PLAIN_ENDS}; k k+1 p s; k+1 k q s", ""),
    "one way, two fields": ("R 1 alpha; k k+1 p; L R beta s; k R kappa t", ""),
    "slow bond": (f"{ENDS}; k k+1 p | k != m; k+1 k p | k != m; m m+1 g*p; m+1 m g*p", "1 <= m <= L - 1"),
    "leak": (f"R 1 alpha; 1 R q; L R p; {BULK}; m R kappa s", "1 <= m <= L"),
    "longer hops": (f"{ENDS}; k k+1 p; k+1 k p; k k+2 r; k+2 k r", ""),
    "rates that grow": (f"{ENDS}; k k+1 p*k; k+1 k q*k", ""),
}


def holds(facts, place):
    return all(fact.op == "integer" or satisfies(place.sign(fact.lhs - fact.rhs), fact.op) for fact in facts)


def points(process, tilts):
    random = Random(0)
    for length, tilt in product((1, 2, 3, 4, 7), tilts):
        values = {name: Fraction(random.randint(20, 200), 89 + n) for n, name in enumerate(process.parameters)}
        values |= {name: Fraction(tilt) / n for n, name in enumerate(process.fields, 1)}
        values |= {"L": length, "m": random.randint(1, length)}
        place = Place({name: number(value) for name, value in values.items()}, RULES)
        if holds(process.assumed, place):
            yield values, place


def agrees(form, place, expected, digits=12):
    return abs(float(place.accurate(form, 60)) - expected) <= 10**-digits * max(1, abs(expected))


@pytest.mark.parametrize("name", MODELS)
def test_the_vectors_and_where_they_are_positive(name, tmp_path):
    solved, compared = model(case_of(None, write(tmp_path, *MODELS[name]))), 0
    for values, place in points(solved.process, ("-1/2", "1/20", "1/2", 2)):
        with mpmath.workdps(30):
            eigenvalue, y, x = solve(MODELS[name][0], values)
        assert holds(solved.positivity(), place) == (min(y) > 0), values
        if min(y) > 0:
            forms = [at_site(solved.value(side), site + 1) for side in ("y_", "x_") for site in range(len(y))]
            pairs = zip([solved.value("epsilon_0"), *forms], [eigenvalue, *y, *x], strict=True)
            assert all(agrees(form, place, expected) for form, expected in pairs), values
            compared += 1
    assert compared >= 4


@pytest.mark.parametrize("name", ["ring", "deposition and evaporation", "activity", "leak"])
def test_the_mean_and_the_cumulants_are_derivatives(name, tmp_path):
    solved = model(case_of(None, write(tmp_path, *MODELS[name])))
    for values, place in list(points(solved.process, ["1/50"]))[1:3]:

        def generating(s, values=values):
            return -solve(MODELS[name][0], {**values, "s": s})[0]

        with mpmath.workdps(25):
            assert agrees(solved.value("j_star"), place, mpmath.diff(generating, mpmath.mpf(1) / 50))
            for n in (1, 2):
                assert agrees(solved.value_at("cumulant", [number(n)]), place, mpmath.diff(generating, 0, n))
