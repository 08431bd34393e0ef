"""Numbers for processes, against mpmath and against the generator as a matrix."""

from fractions import Fraction
from random import Random

import mpmath
import pytest
from hop_lists import BULK, ENDS, RING, jumps, solve, write

from zrpsym import ZrpsymError, condensation, evaluate, sweep
from zrpsym.numerics import elimination
from zrpsym.numerics.truncated import Move, lowest

RING_VALUES = {"L": 3, "p": 1, "q": Fraction(1, 2), "c": Fraction(1, 5), "kappa": 2}
CHAIN = {"L": 5, "p": 1, "q": "1/2", "alpha": "1/10", "beta": 1, "gamma": "1/2", "delta": "1/10"}


def graph(seed, size):
    """A path to the reservoir from every site, and hops at random, some of them counted."""
    random = Random(seed)
    ends = [(site, random.randrange(site) or "R") for site in range(1, size + 1)]
    ends += [random.sample(["R", *range(1, size + 1)], 2) for _ in range(2 * size)] + [("R", size)]
    return "; ".join(f"{a} {b} {random.randint(1, 9)} {random.choice(['0', '0', 's', '-s', 't'])}" for a, b in ends)


@pytest.mark.parametrize(("seed", "size", "dense"), [(0, 2, 150), (1, 7, 150), (2, 16, 150), (3, 16, 4), (4, 9, 0)])
def test_random_graphs_agree_with_a_linear_solve_to_40_digits(seed, size, dense, tmp_path, monkeypatch):
    monkeypatch.setattr(elimination, "_DENSE", dense)  # so that small graphs reach the blocks
    text = f"{graph(seed, size)}; 1 R 1 s+t"
    process, tilts = write(tmp_path, text, sites=f'"1..{size}"'), {"s": Fraction(1, 70), "t": Fraction(-1, 3)}
    with mpmath.workdps(60):
        eigenvalue, y, x = solve(text, {"L": size, **tilts})
        slope = mpmath.diff(lambda t: -solve(text, {"L": size, **tilts, "t": t})[0], mpmath.mpf(-1) / 3)
        for name, expected in {"epsilon_0": eigenvalue, "y_2": y[1], "z_1": x[0] * y[0], "j_t": slope}.items():
            assert mpmath.almosteq(evaluate(name, tilts, process=process, digits=41), expected, 1e-40)


@pytest.mark.parametrize("seed", range(3))
def test_small_graphs_agree_with_the_truncated_generator(seed, tmp_path):
    text, tilts = f"{graph(seed, 3)}; 1 R 1 s+t", {"s": 0.05, "t": -0.3}
    process = write(tmp_path, text, sites='"1..3"')
    moves = [Move(a, b, float(rate), float(tilt)) for a, b, rate, tilt in jumps(text, {"L": 3, **tilts})]
    found = lowest(moves, 3, lambda n: 50 * n**2 + 7, 7)
    exact = [float(evaluate(name, tilts, process=process)) for name in ("epsilon_0", "y_2", "x_3")]
    assert exact == pytest.approx([found.eigenvalue, found.y[1], found.x[2]], rel=1e-8)


def test_there_is_no_number_past_the_pole(tmp_path):
    """On the ring the pole is where p (e^s - 1) + q (e^-s - 1) reaches kappa."""
    process, pole = write(tmp_path, RING, "L >= 2"), mpmath.log((3.5 + mpmath.sqrt(3.5**2 - 2)) / 2)
    rows = sweep("epsilon_0", RING_VALUES, s=[float(pole) - 1e-9, float(pole) + 1e-9], process=process)
    assert [row.status for row in rows] == ["guaranteed", "undefined"]
    found = condensation(RING_VALUES, rates="n", process=process).s_plus
    assert mpmath.almosteq(found.value, pole, 1e-14) and "pole" in found.note


def test_thresholds_agree_with_the_closed_forms_of_the_chain():
    values = {**CHAIN, "z_init": "1/2", "s": "2.52"}
    ours, theirs = (condensation(values, rates="1 + 3/n", **how) for how in ({"process": "paper"}, {}))
    for name in ("s_minus", "s_plus", "s_left", "s_right"):
        assert getattr(ours, name).text == getattr(theirs, name).text
    assert (ours.first_site, ours.segments) == (theirs.first_site, theirs.segments) and ours.segments


@pytest.mark.parametrize("name", ["rho_3", "p_2", "cumulant(3)", "diff(z_2, q)", "sum(z_k, k, 1, L)"])
def test_numbers_agree_with_the_closed_forms_of_the_chain(name):
    ours, theirs = (sweep(name, CHAIN, s=[0, 1, 2.4], rates="1", **how) for how in ({"process": "paper"}, {}))
    assert [(row.text, row.number.valid) for row in ours] == [(row.text, row.number.valid) for row in theirs]


def test_a_very_long_lattice_is_solved_afresh_where_the_rates_are_equal(tmp_path):
    values = dict.fromkeys(["p", "q", "alpha", "beta", "gamma"], 1) | {"delta": 0, "L": 10**12 - 1}
    assert evaluate("10^12*mean", values, process=write(tmp_path, f"{ENDS}; {BULK}")) == 1  # Ohm's law


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"m": 9}, "the process needs m <= L - 1"),
        ({"m": "5/2"}, "m must be a whole number"),
        ({"g": -1}, "g must not be negative"),
        ({"g": 0}, "no particle can leave site 2"),
        ({"alpha": 1}, "the process slow-site takes"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(ZrpsymError, match=message):
        evaluate("z_1", {"L": 4, "m": 2, "p": 1, "g": 1, "z_l": 1, "z_r": 1, "s": 1, **values}, process="slow-site")
