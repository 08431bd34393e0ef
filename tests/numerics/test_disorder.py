"""Site-dependent rates, against a linear solve, the truncated generator and the derived forms."""

import math
from fractions import Fraction
from random import Random

import flint
import mpmath
import numpy as np
import pytest
from balance import balanced
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from zrpsym import ZrpsymError
from zrpsym.algebra.balls import Point, precision
from zrpsym.numerics.brute_force import Chain, solve
from zrpsym.numerics.disorder import disordered_chain
from zrpsym.zrp.model import model

ENDS = {"alpha": 1, "beta": 2, "gamma": 3, "delta": 4}
RIGHTWARD, LEFTWARD = ["0.2", "1.5", "0.7", "1.1"], ["0.9", "0.3", "1.2", "0.1"]


def chain(rightward, leftward, s, digits=15):
    ends = {"alpha": rightward[0], "beta": rightward[-1], "gamma": leftward[0], "delta": leftward[-1]}
    return disordered_chain(rightward[1:-1], leftward[1:-1], **ends, s=s, digits=digits)


def numbers(solution):
    return [solution.epsilon_0, solution.j_star, *solution.y, *solution.x, *solution.z]


def assert_digits(rightward, leftward, s, digits, working):
    found = chain(rightward, leftward, s, digits)
    with mpmath.workdps(working):
        for value, expected in zip(numbers(found), numbers(balanced(rightward, leftward, s)), strict=True):
            assert abs(value - expected) <= max(abs(expected) / 10**digits, mpmath.mpf(10) ** (20 - working))


RATE = st.sampled_from([0, 0, 1, 2, Fraction(1, 3), Fraction(7, 5), Fraction(1, 1000), 1000])


@given(st.lists(st.tuples(RATE, RATE), min_size=2, max_size=7), st.sampled_from(["0", "1/2", "-3", "1e-50"]))
def test_any_rates_agree_with_a_linear_solve_or_trap_particles(bonds, s):
    rightward, leftward = zip(*bonds, strict=True)
    if any(leftward[a] == 0 == rightward[b] for b in range(len(bonds)) for a in range(b)):
        with pytest.raises(ZrpsymError, match="no particle can leave site"):
            chain(rightward, leftward, s)
    else:
        assert_digits(rightward, leftward, s, 30, 160)


@pytest.mark.parametrize(("s", "digits"), [("500", 40), ("-500", 40), ("0.3", 400)])
def test_large_tilts_and_many_digits(s, digits):
    assert_digits(RIGHTWARD, LEFTWARD, s, digits, 900)


def test_equilibrium_has_exactly_no_current_and_a_tiny_one_next_to_it():
    rates = ["0.1", "0.7", "1/3"]
    still = chain(rates, rates[::-1], 0)
    assert still.j_star == still.epsilon_0 == 0
    assert_digits(rates, rates[::-1], "1e-200", 20, 500)
    assert_digits(rates, ["1/3", "0.7", "0.1" + "0" * 200 + "1"], 0, 20, 500)


def test_the_current_keeps_its_digits_next_to_its_zero():
    with mpmath.workdps(80):
        near = mpmath.nstr(-mpmath.log(1000) / 2, 70)
    assert_digits([1000, 1], [1, 1], near, 20, 200)


def test_the_truncated_generator_has_this_eigenvalue_and_these_vectors():
    found = chain(RIGHTWARD, LEFTWARD, "0.4")
    brute = solve(Chain(list(map(float, RIGHTWARD)), list(map(float, LEFTWARD)), lambda n: 1 + 3 / n), 0.4, cutoff=12)
    single = tuple(np.eye(3, dtype=int))
    assert brute.eigenvalue == pytest.approx(float(found.epsilon_0), rel=1e-5)
    assert brute.currents == pytest.approx(float(found.j_star), rel=1e-5)
    assert brute.left[single] == pytest.approx(list(map(float, found.y)), rel=1e-5)
    assert 4 * brute.right[single] == pytest.approx(list(map(float, found.x)), rel=1e-5)


def test_the_derived_forms_give_the_same_numbers():
    def rate(name, index):
        return fmpq(
            *Fraction(RIGHTWARD[int(index[0])] if name == "p_" else LEFTWARD[int(index[0]) - 1]).as_integer_ratio()
        )

    def derived(name, k=1):
        return float(Point({"L": fmpq(3), "k": fmpq(k), "s": fmpq(2, 5)}, rate).value(model("disordered").value(name)))

    found = chain(RIGHTWARD, LEFTWARD, "0.4")
    with precision(100):
        for name in ("epsilon_0", "j_star", "J_plus", "J_minus"):
            assert derived(name) == pytest.approx(float(getattr(found, name)), rel=1e-14)
        for name in "yxz":
            assert [derived(name + "_", k) for k in (1, 2, 3)] == pytest.approx(list(map(float, getattr(found, name))))


def test_a_long_chain_balances_every_bond():
    random = Random(0)
    rightward, leftward = ([random.uniform(0.5, 2) for _ in range(5001)] for _ in range(2))
    found = chain(rightward, leftward, 1, digits=120)
    with mpmath.workdps(130):
        y, x = found.y, found.x
        for k in range(1, 5000, 499):
            flow = mpmath.mpf(str(rightward[k])) * x[k - 1] * y[k] - mpmath.mpf(str(leftward[k])) * x[k] * y[k - 1]
            assert abs(flow / found.j_star - 1) < 1e-30


def test_arrays_and_generators_are_lists_and_precision_is_left_alone():
    before = mpmath.mp.prec, flint.ctx.prec
    assert disordered_chain(np.array([0.5, 2.0]), iter([1, 1]), **ENDS) == disordered_chain(["1/2", 2], (1, 1), **ENDS)
    assert (mpmath.mp.prec, flint.ctx.prec) == before


@pytest.mark.parametrize(
    ("p", "q", "more", "message"),
    [
        ([1, 2], [1], {}, "have 2 and 1"),
        ([1, -2], [1, 1], {}, r"p\[1\] is negative"),
        ([1], [math.nan], {}, r"q\[0\]"),
        ([1], [None], {}, r"q\[0\]"),
        ([1], ["sqrt(2)"], {}, r"q\[0\] must be a rational"),
        (1, 1, {}, "p must be a list"),
        ("12", [1, 1], {}, "p must be a list"),
        ([], [], {"delta": -1}, "delta is negative"),
        ([], [], {"s": math.inf}, "s"),
        ([], [], {"digits": 0}, "digits"),
        ([], [], {"digits": 10**9}, "limit on digits"),
        ([1, 1, 0], [0, 1, 1], {}, "leave sites 2 to 3"),
    ],
)
def test_bad_input_is_named(p, q, more, message):
    with pytest.raises(ZrpsymError, match=message):
        disordered_chain(p, q, **{**ENDS, **more})
