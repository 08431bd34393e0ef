"""`scgf` and `rate_function`, against the tilted master equation, iterated."""

import math
import random

import numpy as np
import pytest
from lattice_reference import GENERAL, agrees, lattice, real

from zrpsym import ZrpsymError, check, evaluate, export, sweep, vectorize

SITE = {"L": 1, "p": 1, "q": 1, "alpha": 0.15, "beta": 0.3, "gamma": 0.2, "delta": 0.05}
RATES = {name: value for name, value in GENERAL.items() if name != "s"}


def growth(up, down, inflow, outflow, ratio=0.0, steps=1500):
    """The rate at which the total weight grows, from a start with P(n) ~ ratio^n. It is kept as logarithms."""
    step, size = 1 / (inflow + outflow), 2 * steps
    state = np.arange(size) * math.log(ratio) if ratio else np.where(np.arange(size), -np.inf, 0.0)
    stay = np.where(np.arange(size), 0.0, math.log(1 + step * outflow))  # of 2 + step * generator
    totals = []
    for _ in range(steps):
        arriving = np.r_[-np.inf, state[:-1]] + math.log(step * up), np.r_[state[1:], -np.inf] + math.log(step * down)
        state = np.logaddexp(state + stay, np.logaddexp(*arriving))
        totals = [*totals[-1:], state.max() + math.log(np.exp(state - state.max()).sum())]
    return (math.exp(totals[1] - totals[0]) - 2) / step


def of_chain(site, s, rate=1.0, z_init=0.0):
    alpha, beta, gamma, delta = (site[name] for name in ("alpha", "beta", "gamma", "delta"))
    up, down = alpha * math.exp(s) + delta, rate * (gamma * math.exp(-s) + beta)
    return growth(up, down, alpha + delta, rate * (beta + gamma), z_init / rate)


@pytest.mark.parametrize(
    ("s", "z_init", "phase"),
    [
        (0.5, 0, "isolated eigenvalue"),
        (-0.2, 0.5, "isolated eigenvalue"),
        (2, 0, "pile-up"),
        (2, 0.9, "pile-up"),
        (-3.5, 0, "band edge"),
        (-3.5, 0.05, "band edge"),
        (-1, 0.9, "initial state"),
        (-3.5, 0.4, "initial state"),
    ],
)
def test_each_phase_of_one_site(s, z_init, phase):
    (row,) = sweep("scgf", SITE | ({"z_init": z_init} if z_init else {}), s=s, rates="1")
    assert (row.phase, row.valid) == (phase, True)
    assert float(row.value) == pytest.approx(of_chain(SITE, s, z_init=z_init), rel=5e-3)


def test_any_constant_rate_and_any_reservoirs():
    chance = random.Random(11)
    for _ in range(8):
        site = SITE | {name: round(chance.uniform(0.1, 1.5), 2) for name in ("alpha", "beta", "gamma", "delta")}
        s, rate = round(chance.uniform(-3, 2), 2), chance.choice([0.5, 2, 3])
        z_init = round(chance.uniform(0.05, 0.9) * rate, 2)
        found = evaluate("scgf", site, s=s, z_init=z_init, rates=str(rate))
        assert float(found) == pytest.approx(of_chain(site, s, rate, z_init), abs=0.01, rel=5e-3)


@pytest.mark.parametrize("start", [{}, {"z_init": 0.8}])
def test_the_rate_function_is_the_legendre_transform_across_the_kinks(start):
    s, currents = np.linspace(-6, 3, 20_002), np.array([-0.9, -0.1, 0, 0.1, 0.3, 0.4, 1.5])
    curve = vectorize("scgf", SITE | start, rates="1")(s=s)
    expected = (np.outer(currents, s) - curve).max(axis=1)
    assert vectorize("rate_function", SITE | start, rates="1")(j=currents) == pytest.approx(expected, abs=1e-4)


def test_a_current_that_only_the_initial_state_can_carry():
    one_way = SITE | {"delta": 0, "j": -0.3}
    assert evaluate("rate_function", one_way, rates="1") == math.inf
    assert 0 < evaluate("rate_function", one_way, z_init=0.5, rates="1") < 1


@pytest.mark.parametrize(("rates", "s"), [("1 + 3/n", "1/2"), ("1 + 3/n", "-2"), ("n", "3")])
def test_inside_the_window_they_are_those_of_the_product_solution(rates, s):
    solved = lattice({**RATES, "s": s})
    assert agrees(evaluate("scgf", RATES, s=s, rates=rates, digits=30), -solved["epsilon_0"])
    cost = evaluate("rate_function", RATES, j=solved["j_star"], rates=rates, digits=30)
    assert float(cost) == pytest.approx(float(real(s) * solved["j_star"] + solved["epsilon_0"]))


@pytest.mark.parametrize(
    ("expression", "values", "rates", "why"),
    [
        ("scgf(2)", RATES, "1", "z_k >= z_c"),
        ("scgf(-2)", RATES | {"z_init": 0.9}, "1", "y_k z_init >= z_c"),
        ("rate_function(2)", RATES, "1", "not known here"),
        ("scgf(2)", SITE, "1 + 3/n", "only one site with a constant rate"),
        ("scgf(0)", SITE | {"z_init": 1}, "1", "no initial state"),
        ("scgf(0)", SITE, None, "--rates"),
    ],
)
def test_outside_it_there_is_no_number(expression, values, rates, why):
    with pytest.raises(ZrpsymError, match=why):
        evaluate(expression, values, rates=rates)


def test_a_proof_keeps_to_the_window():
    def judged(formula, *define):
        (claim,) = check(formula, define=define).claims
        return claim

    inside = judged("scgf = -epsilon_0")
    assert inside.verdict == "proved" and any("x_k" in str(condition) for condition in inside.conditions)
    assert judged("scgf = -epsilon_0", "L := 1", "u(n) := 1").verdict == "refuted"
    assert "product solution" in judged("I(-j) = I(j) + affinity j", "u(n) := 1").note
    assert not judged("I(-j) = I(j) + affinity j", "u(n) := n").note
    with pytest.raises(ZrpsymError, match="no closed form"):
        export("scgf", format="python")


@pytest.fixture
def activity(tmp_path):
    """A chain that is fed from the left, in which every hop is counted."""
    hops = [("reservoir", "1", "a"), ("1", "reservoir", "1"), ("k", "k+1", "1"), ("k+1", "k", "1")]
    rows = "".join(f'{{ from = "{a}", to = "{b}", rate = "{rate}", tilt = "t" }},\n' for a, b, rate in hops)
    (tmp_path / "activity.toml").write_text(f'version = 1\nsites = "1..L"\nhops = [\n{rows}]\n')
    return {"process": tmp_path / "activity.toml", "a": 0.3}


def test_one_site_of_any_process(activity):
    (row,) = sweep("scgf", L=1, t=1, rates="1", **activity)
    assert row.phase == "band edge"
    assert float(row.value) == pytest.approx(growth(0.3 * math.e, math.e, 0.3, 1), rel=5e-3)


def test_the_rate_function_of_any_process(activity):
    def generating(t):
        w = math.exp(t)
        return 0.3 * (w * np.linalg.solve([[2, -w], [-w, 1]], [w, 0])[0] - 1)

    for t, is_inside in ((0.05, True), (0.3, False)):  # the pole is at log(2)/2
        j = (generating(t + 1e-6) - generating(t - 1e-6)) / 2e-6
        (row,) = sweep("I(j)", L=2, j=j, rates="1", **activity)
        assert (float(row.value), row.valid) == (pytest.approx(t * j - generating(t)), is_inside)
        (true,) = sweep("rate_function(j)", L=2, j=j, rates="1", **activity)
        assert true.text == (row.text if is_inside else "undefined")
