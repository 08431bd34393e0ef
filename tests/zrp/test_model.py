"""The derived forms against a linear solve, and the way in which they follow from the rules."""

from fractions import Fraction

import pytest
from floating import mp, value
from lattice_reference import GENERAL, agrees, lattice

from zrpsym import ZrpsymError, check
from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.syntax.setting import Setting
from zrpsym.zrp.model import ACTION, RULES, model
from zrpsym.zrp.quantities import Undefined

CASES = {
    "general": {},
    "symmetric": {"q": "1"},
    "totally-asymmetric": {"q": "0", "gamma": "0", "delta": "0"},
    "barrier-free": {"z_l": "3", "z_r": "2/5", "alpha": "3", "beta": "1", "gamma": "1/2", "delta": "1/5"},
    "symmetric-barrier-free": {
        "q": "1",
        "z_l": "3",
        "z_r": "2/5",
        "alpha": "3",
        "beta": "1",
        "gamma": "1",
        "delta": "2/5",
    },
}


def at(expr, **values):
    point = {name: mp.mpf(Fraction(v).numerator) / Fraction(v).denominator for name, v in values.items()}
    return value(expr, point, {})


@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize("length", [1, 2, 5])
def test_closed_forms_match_a_linear_solve(case, length):
    values = {**GENERAL, **CASES[case], "L": length}
    expected = lattice(values)
    for name in ("epsilon_0", "j_star"):
        assert agrees(at(model(case).value(name), **values), expected[name])
    for name in "xyz":
        for k in range(1, length + 1):
            assert agrees(at(model(case).value(name + "_"), k=k, **values), expected[name][k - 1])


@pytest.mark.parametrize("zero", ["q", "p", "gamma", "beta", "alpha"])
@pytest.mark.parametrize("length", [1, 2, 4])
def test_a_vanishing_rate_is_solved_afresh(zero, length):
    from zrpsym.terms.expr import ZERO

    values = {**GENERAL, zero: "0", "L": length}
    special = model().specialised({zero: ZERO})
    for k in range(1, length + 1):
        assert agrees(at(special.value("z_"), k=k, **values), lattice(values)["z"][k - 1])


@pytest.mark.parametrize("j", ["-3/2", "1/4"])
@pytest.mark.parametrize("nu", ["-1", "2"])
def test_the_cost_is_the_integral_of_the_action(j, nu):
    values = {"z_l": "3", "z_r": "1/2", "nu": nu, "j": j}
    point = {name: at(model("mft").value(name), **values) for name in values}

    def profile(x):
        return value(model("mft").value("z_star"), {**point, "x": x}, {})

    def action(x):
        return (point["j"] + mp.diff(profile, x) / 2 - point["nu"] * profile(x)) ** 2 / (2 * profile(x))

    with mp.workdps(30):
        assert agrees(at(model("mft").value("F"), **values), mp.quad(action, [0, 1], method="gauss-legendre"), 20)


def test_uses_are_traced():
    assert {"x_", "y_", RULES} <= model().uses("z_")
    assert "x_" not in model().uses("epsilon_0")
    assert RULES not in model().uses("a")
    assert ACTION in model("mft").uses("Q")


@pytest.mark.parametrize(
    ("case", "name"), [("symmetric", "A"), ("totally-asymmetric", "a"), ("totally-asymmetric", "E_")]
)
def test_a_quantity_without_a_value_says_so(case, name):
    with pytest.raises(Undefined, match=case):
        model(case).value(name)


def test_an_unknown_case_suggests_a_known_one():
    with pytest.raises(ZrpsymError, match="did you mean barrier-free"):
        check("p = p", case="barrierfree")


@pytest.mark.parametrize(
    ("recursion", "right", "wrong", "assume"),
    [
        ("w_k = 2 w_{k-1} + 1; w_0 = 0", "w_k = 2^k - 1", "w_k = 2^k", ()),
        ("T_k = 1 + (T_{k+1} + T_{k-1})/2; T_0 = 0; T_N = 0", "T_k = k (N - k)", "T_k = k N", ("N integer; N >= 1",)),
        ("f_k = f_{k-1} + f_{k-2}; f_0 = 0; f_1 = 1", "f_{10} = 55", "f_{10} = 56", ()),
        (
            "(p + q) P_k = p P_{k+1} + q P_{k-1}; P_0 = 0; P_N = 1",
            "P_k = (1 - (q/p)^k)/(1 - (q/p)^N)",
            "P_k = (1 - (p/q)^k)/(1 - (p/q)^N)",
            ("p > 0; q > 0; p != q; N integer; N >= 1",),
        ),
    ],
)
def test_a_users_recursion_is_solved(recursion, right, wrong, assume):
    setting = Setting("algebra", assume=assume, recursion=(recursion,))
    assert [judge(Claim("c", text, setting, repair=False))[0].verdict for text in (right, wrong)] == [
        "proved",
        "refuted",
    ]


@pytest.mark.parametrize(
    ("recursion", "cause"),
    [
        ("w_k = w_{k-1}^2; w_0 = 2", "not linear"),
        ("w_k = k w_{k-1}; w_0 = 1", "constant coefficients"),
        ("w_k = w_{k-1} + w_{k-2}; w_0 = 1", "needs 2 boundary conditions"),
        ("w_k = w_{k-1}; w_0 = w_1", "no unique solution"),
        ("x = 1", "is written like"),
    ],
)
def test_a_recursion_out_of_reach_is_refused(recursion, cause):
    with pytest.raises(ZrpsymError, match=cause):
        judge(Claim("c", "w_k = 1", Setting("algebra", recursion=(recursion,))))
