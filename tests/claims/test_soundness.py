"""Settings that could let a false formula be proved, or a true one be refuted."""

import pytest

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.setting import Setting

LONG = "L -> infinity"


def judged(formula, **setting):
    (result,) = judge(Claim("claim", formula, Setting().extended(**setting), repair=False))
    return result


@pytest.mark.parametrize(
    ("formula", "setting", "message"),
    [
        ("r_k = 0", {"assume": "k = L", "limit": LONG}, "stays true"),
        ("r_k = 0", {"assume": "2 k >= L", "limit": LONG}, "stays true"),
        ("1/L = 0", {"assume": "L <= 3", "limit": LONG}, "stays true"),
        ("L (p - q) = 1", {"assume": "p - q = 1/L", "limit": LONG}, "needs a definition"),
        ("abs(x + y) = y", {"case": "algebra", "assume": "y > x", "limit": "x -> 0"}, "stays true"),
        ("limit(y, x, 0) = y", {"case": "algebra", "assume": "y = 2 x"}, "y = 2.x ties y to x"),
        ("limit(y, x, 0) = y", {"case": "algebra", "assume": "x = y"}, "ties y to x"),
        ("limit(r_k, L, infinity) = 0", {"assume": "k = L"}, "ties k to L"),
        ("limit(p - q, L, infinity) = p - q", {"assume": "p - q = 1/L"}, "ties p to L"),
        ("diff(x y, x) = y for y = 2 x", {"case": "algebra"}, "ties y to x"),
        ("diff(x y, x) = y", {"case": "algebra", "assume": "y = 2 t; t = x"}, "ties y to x"),
        ("diff(x^2 + y^2, x) = 2 x", {"case": "algebra", "assume": "x^2 + y^2 = 1"}, "ties y to x"),
        ("f'(x) = y", {"case": "algebra", "assume": "y = 2 x", "define": "f(x) := x y"}, "ties y to x"),
        ("integrate(y, x, 0, 1) = y", {"case": "algebra", "assume": "y = 2 x"}, "ties y to x"),
        ("sum(y, n, 1, 3) = 3 y", {"case": "algebra", "assume": "y = n^2"}, "ties y to n"),
        ("diff(p - q, q) = 0", {"assume": "p = q"}, "not a free parameter"),
        ("J(1) = J(2)", {"assume": "q = 0", "define": "J(q) := j_star"}, "not a free parameter"),
        ("diff(c, alpha) = 0", {"case": "barrier-free", "define": "c := j_star"}, "not a free parameter"),
        ("integrate(j_star, alpha, 0, 1) = j_star", {"case": "barrier-free"}, "not a free parameter"),
        ("diff(z_l*mu_l, mu_l) = z_l", {"case": "barrier-free"}, "not a free parameter"),
        ("diff(epsilon_0, w) = 0", {"define": "w := exp(s)"}, "defined through s"),
        ("sum(y_s, s, 1, 2) = y_1 + y_2", {}, "another index"),
        ("sum(sum(y_{i+n}, i, 0, 0), n, 0, L) > 0", {}, "off the lattice"),
        ("r^2 = 1", {"case": "algebra", "define": "r := ±1"}, "not in a definition"),
        ("x^2 = 1 for x = ±1", {"case": "algebra"}, "or a condition"),
    ],
)
def test_a_setting_that_cannot_mean_what_it_says_is_refused(formula, setting, message):
    with pytest.raises(ZrpsymError, match=message):
        judged(formula, **setting)


@pytest.mark.parametrize(
    ("formula", "setting", "verdict"),
    [
        ("r_k = 0", {"assume": "k <= L - 3", "limit": LONG}, "proved"),
        ("abs(x)/x = 1", {"case": "algebra", "assume": "x > 0", "limit": "x -> 0"}, "proved"),
        ("abs(x)/x = 1", {"case": "algebra", "assume": "x < 0", "limit": "x -> 0"}, "refuted"),
        ("diff(a x^2 + b x, x) = 0", {"case": "algebra", "assume": "x = -b/(2 a)"}, "proved"),
        ("diff(x^2, x) = y", {"case": "algebra", "assume": "y = 2 x"}, "proved"),
        ("diff(x y, x) = 2", {"case": "algebra", "assume": "x^2 = 1; y = 2"}, "proved"),
        ("diff(x y, x) = y", {"case": "algebra", "define": "y := 2 x"}, "refuted"),
        ("2/L = ±1/L", {"limit": LONG, "scale": "L"}, "refuted"),
        ("-1/L = ±1/L", {"limit": LONG, "scale": "L"}, "proved"),
        ("x = ± x sqrt(4)", {"case": "algebra", "limit": "x -> 0"}, "proved"),
        ("p = 1/2", {"assume": "q = p", "define": "q := 1/2"}, "proved"),
        ("y_{k+1} + y_{k-1} = 2 y_k", {"define": ["p := 1/2", "q := 1/2"]}, "proved"),
        ("when(k < L, y_{k+1}, -1) > 0", {}, "refuted"),
        ("when(k < L, y_{k+1}, y_L) > 0", {}, "proved"),
        (r"\sum_{k=1}^L c \hat d_k = c \sum_{k=1}^L \hat d_k", {"define": "c := y_k"}, "refuted"),
        ("rho_k = z_k", {"define": "u(n) := n"}, "proved"),
        ("rho_k = 2 z_k", {"define": "u(n) := n"}, "refuted"),
        ("rho(z) = z/(1 - z)", {"define": "u(n) := 1"}, "proved"),
        ("z_c = 1", {"define": "u(n) := 1"}, "proved"),
        ("u(2) = 2", {"define": "Z(z) := exp(z)"}, "undecided"),
        ("rho(z) > 0", {"define": "Z(z) := 1/(1 - z) for z < 1"}, "proved"),
        ("w_k = 1", {"case": "algebra", "recursion": "w_k = w_{k-1}; w_{1/2} = 1"}, "undecided"),
    ],
)
def test_verdict(formula, setting, verdict):
    assert judged(formula, **setting).verdict == verdict


@pytest.mark.parametrize(
    ("formula", "setting", "condition"),
    [
        ("w_k = 1", {"case": "algebra", "recursion": "c w_k = c w_{k-1}; w_0 = 1"}, "c != 0"),
        (
            "w_k > 0",
            {"case": "algebra", "recursion": "w_k = w_{k-1}; w_0 = f(c)", "define": "f(x) := x for x > 0"},
            "c > 0",
        ),
        ("s > -1", {"define": "p := 1 + s"}, "1 + s > 0"),
        ("s > 0", {"define": "z := s"}, "s > 0"),
    ],
)
def test_what_a_proof_needs_is_listed(formula, setting, condition):
    result = judged(formula, **setting)
    assert result.verdict == "proved"
    assert condition in [fact.plain for fact in result.conditions]


@pytest.mark.parametrize(("formula", "scale"), [("1 > 2", "-1"), ("1 = 2", "0"), ("1 > 2", "s")])
def test_a_scale_cannot_make_a_falsehood_true(formula, scale):
    with pytest.raises(ZrpsymError, match="scale"):
        judge(Claim("scaled", formula, Setting(scale=scale)))


@pytest.mark.parametrize(
    ("assume", "verdicts"),
    [
        ("x > 0", ["proved", "refuted"]),
        ("x < 0", ["refuted", "proved"]),
        ("x > -1", ["refuted"] * 2),
        ("x > 1", ["refuted"] * 2),
    ],
)
def test_a_written_limit_comes_from_the_side_that_is_assumed(assume, verdicts):
    formulas = (f"limit(abs(x)/x, x, 0) = {value}" for value in (1, -1))
    assert [judged(formula, case="algebra", assume=assume).verdict for formula in formulas] == verdicts
