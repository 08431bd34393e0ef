"""Formulas about processes. The true ones were worked out by hand."""

import pytest
from hop_lists import BULK, ENDS, RING, write

from zrpsym import ZrpsymError, check, derive, describe, export
from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.syntax.setting import Setting
from zrpsym.zrp.cases import case_of

ACTIVITY = "R 1 p*c t; 1 R p t; k k+1 p t; k+1 k p t; L R p t"
CUBIC = f"{ENDS}; {BULK}; k k+2 r; k R kappa"


def verdict(formula, process, **setting):
    (result,) = judge(Claim("", formula, Setting(case=case_of(None, process)).extended(**setting), repair=False))
    return result.verdict


@pytest.mark.parametrize(
    ("process", "true", "false", "setting"),
    [
        ("conveyor", "mean = alpha/((1 + kappa/p)^L - 1)", "mean = alpha/(1 + kappa/p)^L", {}),
        ("conveyor", "<Y| H_hat(s) = epsilon_0*<Y|", "<Y| H_hat(s) = -epsilon_0*<Y|", {}),
        ("conveyor", r"\hat H(s) \ket{X} = \epsilon_0 \ket{X}", r"\hat H(s) \ket{X} = 0", {}),
        ("evaporation", "x_k = alpha*sinh((L+1-k)*phi)/(p*sinh((L+1)*phi))", "x_k = alpha*U_k/(p*U_{L+1})", {}),
        ("evaporation", "j_star = -diff(epsilon_0, s)", "j_star = mean", {}),
        ("evaporation", "kappa*sum(z_bar_k, k, 1, L) = mean", "kappa*z_bar_1 = mean", {}),
        ("slow-site", "cumulant(2) = p*(z_l + z_r)/(L + 1)", "cumulant(2) = p*(z_l + z_r)/(L + 1/g)", {}),
        ("slow-site", "z_m = z_l/g", "z_m = z_l", {"define": ["s := 0", "z_r := z_l"]}),
        ("diamond", "flow(west, north) = j_star", "flow(west, south) = j_star", {}),
        ("paper", "epsilon_0 = alpha*(1 - exp(s))", "epsilon_0 = beta*(1 - exp(s))", {"define": ["gamma := 0"]}),
    ],
)
def test_a_formula_and_its_near_miss(process, true, false, setting):
    assert [verdict(formula, process, **setting) for formula in (true, false)] == ["proved", "refuted"]


@pytest.mark.parametrize(
    ("formula", "angle", "side"),
    [("tanh(f)*tanh((L+1)*f/2)", "acosh", "t < 0"), ("-tan(f)*tan((L+1)*f/2)", "acos", "t > 0")],
)
def test_real_and_complex_roots(formula, angle, side, tmp_path):
    setting = {"define": f"f := {angle}(exp(-t))", "assume": side}
    assert verdict(f"epsilon_0 = p*c*{formula}", write(tmp_path, ACTIVITY), **setting) == "proved"


def test_detailed_balance_needs_equal_reservoirs():
    settings = ({"define": ["s := 0", "z_r := z_l"]}, {"define": "s := 0"})
    assert [verdict("G_hat_star = G_hat", "slow-site", **setting) for setting in settings] == ["proved", "refuted"]


def test_a_ring_lists_its_pole_and_has_the_symmetry(tmp_path):
    ring = write(tmp_path, RING, "L >= 2")
    (claim,) = check("p_k = p*exp(s)", process=ring).claims
    assert claim.verdict == "proved" and any("kappa" in str(condition) for condition in claim.conditions)
    assert verdict("affinity = log(p/q)", ring) == verdict("epsilon_0(s) = epsilon_0(-affinity - s)", ring) == "proved"


def test_the_current_at_a_door_has_the_symmetry_despite_evaporation(tmp_path):
    process = write(tmp_path, "R 1 alpha s; 1 R p -s; k k+1 p; k+1 k p; R k c; k R kappa")
    assert verdict("epsilon_0(s) = epsilon_0(-affinity - s)", process) == "proved"


def test_a_parameter_may_share_its_name_with_an_argument(tmp_path):
    process = write(tmp_path, "R 1 n; k k+1 source; L R j s")
    assert [verdict(formula, process) for formula in ("cumulant(2) = n", "flow(1, 0) = -j_star")] == [
        "proved",
        "refuted",
    ]
    assert verdict("effective_rate(1, 2) = source", process) == "proved"


def test_with_no_closed_form_one_lattice_still_has_formulas(tmp_path):
    process = write(tmp_path, CUBIC)
    with pytest.raises(ZrpsymError, match="no closed form.*degree 3"):
        check("y_1 = 1", process=process)
    assert verdict("y_3 = (q*y_2 + beta + kappa)/(q + beta + kappa)", process, define="L := 3") == "proved"


@pytest.mark.parametrize("process", ["conveyor", "evaporation", "slow-site"])
def test_every_step_of_the_working_is_proved(process):
    working = derive("epsilon_0", process=process)
    assert len(working.steps) > 5 and {step.verdict for step in working.steps} == {"proved"}


def test_show_and_latex():
    assert describe("epsilon_0", process="conveyor").quantity.conditions
    assert export("mean", process="slow-site", rhs=True) == r"\frac{p (z_l - z_r)}{L + 1}"
    assert "slow-site" not in export("mean", process="slow-site", format="sty")
