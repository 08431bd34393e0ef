import warnings

import pytest
from lattice_reference import GENERAL, agrees, lattice, mp

from zrpsym import condensation, evaluate, sweep
from zrpsym.numerics.evaluate import NumericsWarning
from zrpsym.numerics.plots import subcritical_window

RATES = {name: value for name, value in GENERAL.items() if name != "s"}
VALLEY = {"L": 12, "p": 2, "q": 1, "alpha": 3, "beta": "0.3", "gamma": 5, "delta": 2, "s": -4}
CHANGES = [
    {},
    {"q": "1"},
    {"q": "3", "gamma": 4},
    {"L": 1},
    {"L": 2},
    {"q": 0},
    {"p": 0, "alpha": "0.1"},
    {"q": 0, "beta": "0.4"},
]


def sites(segments):
    return [site for first, last in segments for site in range(first, last + 1)]


@pytest.mark.parametrize("changes", CHANGES, ids=str)
def test_thresholds_are_where_the_highest_site_is_critical(changes):
    values = {**RATES, **changes}
    result = condensation(values, rates="2 + 6/n", digits=40)
    assert result.s_minus.value < 0 < result.s_plus.value
    for end in (result.s_minus, result.s_plus):
        finite = mp.isfinite(end.value)
        profile = lattice({**values, "s": mp.mpf(end.value if finite else 300 * mp.sign(end.value))})["z"]
        assert (agrees(max(profile), 2) and agrees(profile[result.first_site - 1], 2)) if finite else max(profile) < 2
    if mp.isfinite(result.s_right.value):
        assert agrees(max(lattice({**values, "s": mp.mpf(result.s_right.value)})["x"]), 2)


@pytest.mark.parametrize("changes", CHANGES, ids=str)
def test_segments_are_the_supercritical_sites(changes):
    for s in ("-9", "0", "0.8", "1.1", "3"):
        values = {**RATES, "L": 11, **changes, "s": s}
        expected = [site for site, z in enumerate(lattice(values)["z"], 1) if z >= 1]
        assert sites(condensation(values, rates="1").segments) == expected


def test_both_ends_can_be_supercritical():
    result = condensation(VALLEY, rates="0.3")
    assert len(result.segments) == 2
    assert sites(result.segments) == [site for site, z in enumerate(lattice(VALLEY)["z"], 1) if z >= 0.3]
    assert result.s_plus.status == "supercritical"


def test_a_long_symmetric_lattice():
    """The profile is z_0 (1 + 4 r (1 - r) sinh^2(s/2)), Eq. (79)."""
    result = condensation(L="10^12", p=1, z_l="1/4", z_r="1/4", s=3, rates="1", case="symmetric-barrier-free")
    assert agrees(result.s_plus.value, 2 * mp.acosh(2), 20) and agrees(result.s_minus.value, -2 * mp.acosh(2), 20)
    first = int(mp.ceil((10**12 + 1) * (1 - mp.sqrt(1 - 3 / mp.sinh(1.5) ** 2)) / 2))
    assert result.segments == [(first, 10**12 + 1 - first)]


def test_a_long_asymmetric_lattice():
    long, short = (evaluate("s_plus", {**RATES, "L": length}, rates="1", digits=30) for length in ("10^12", 300))
    assert agrees(long, short)


def test_nothing_condenses_where_the_radius_is_infinite():
    result = condensation(GENERAL, rates="sqrt(n)")
    assert (result.s_minus.text, result.s_plus.text, result.segments, result.first_site) == ("-inf", "inf", [], None)


def test_the_phase_diagram_shades_each_site_beyond_its_own_window():
    for s in subcritical_window(condensation(RATES, rates="1"), 2):
        assert agrees(lattice({**RATES, "s": mp.mpf(s)})["z"][1], 1, 8)


@pytest.mark.parametrize(
    ("changes", "message"),
    [({"s": "1"}, "z_k >= z_c"), ({"s": "0.76"}, r"\(x_k >= z_c"), ({"s": "-3", "z_init": "1/2"}, r"\(y_k z_init")],
)
def test_eval_warns_outside_the_normalisable_range(changes, message):
    with pytest.warns(NumericsWarning, match=message):
        evaluate("epsilon_0", {**RATES, **changes}, rates="1")


def test_it_warns_only_there():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        evaluate("epsilon_0", GENERAL, rates="1")
        evaluate("epsilon_0", RATES, s=9)
    for name, values, warned in [("s", "-1..0.5:4", 0), ("s", "-1..2:4", 1), ("j", "0.1..0.3:3", 0), ("j", "0..2", 1)]:
        table = sweep("epsilon_0" if name == "s" else "I", {**RATES, name: values}, rates="1")
        assert len(list(table)) == len(table) and len(table.warnings) == warned
