"""Formulas against the model: lattices, assumptions, definitions, limits and signs."""

from fractions import Fraction

import pytest
from lattice_reference import agrees, lattice

from zrpsym import Budget, ZrpsymError, check, check_file


def verdicts(*arguments, **options):
    return [claim.verdict for claim in check(*arguments, **options).claims]


@pytest.mark.parametrize(
    ("formula", "options", "expected"),
    [
        ("z_k = x_k y_k", {}, ["proved"]),
        ("b = C (p - q) = C", {}, ["proved", "refuted"]),
        ("p != q", {}, ["refuted"]),
        ("y_k = 1", {"assume": "s = 0"}, ["proved"]),
        ("y_k = 1", {"assume": "gamma = 0"}, ["proved"]),
        ("y_{k+1} - y_k = y_k - y_{k-1}", {"assume": "p = q"}, ["proved"]),
        ("y_{k+1} - y_k = y_k - y_{k-1}", {}, ["refuted"]),
        ("y_1 = y_L", {"define": "L := 1"}, ["proved"]),
        ("x_k = alpha e^s/p", {"case": "totally-asymmetric"}, ["refuted"]),
        ("x_1 = alpha e^s/p", {"case": "totally-asymmetric"}, ["refuted"]),
        ("y_0 = e^(-s)", {"case": "barrier-free"}, ["proved"]),
        ("sum(y_{i+1} - y_i, i, 1, L - 1) = y_L - y_1", {}, ["proved"]),
        ("j_star(0) = diff(-epsilon_0, s)", {"define": "s := 0"}, ["proved"]),
        (
            "L j_star = p (z_l e^s - z_r e^(-s))",
            {"case": "symmetric-barrier-free", "limit": "L -> infinity"},
            ["proved"],
        ),
        ("rho_k = z_k", {}, ["refuted"]),
        ("u(0) > 0", {}, ["refuted"]),
        ("rho_c = 1", {}, ["undecided"]),
        ("Q^2 = 1 + (j sinh(nu)/(z_0 nu))^2", {"case": "mft"}, ["proved"]),
        ("j = z_0 nu sqrt(Q^2 - 1)/sinh(nu)", {"case": "mft"}, ["refuted"]),
        (r"(x \pm y)^2 = x^2 \pm 2xy + y^2", {"case": "algebra"}, ["proved"]),
        (r"(x \pm y)^2 = x^2 + 2xy + y^2", {"case": "algebra"}, ["refuted"]),
        (r"x = \pm\sqrt{x^2}", {"case": "algebra"}, ["proved"]),
        (r"x = \pm 2\sqrt{x^2}", {"case": "algebra"}, ["refuted"]),
        ("f(2) = 4", {"case": "algebra", "define": "f(x) := x^2"}, ["proved"]),
        ("f(-1) = -1", {"case": "algebra", "define": "f(x) := x for x > 0"}, ["undecided"]),
        ("x = x", {"case": "algebra", "assume": "x > 1; x < 0"}, ["undecided"]),
    ],
)
def test_verdicts(formula, options, expected):
    assert verdicts(formula, **options) == expected


def test_conditions_name_the_sites_and_the_rates():
    (result,) = check("p y_{k+1} + q y_{k-1} = (p + q) y_k").claims
    assert {str(condition) for condition in result.conditions} == {"p != q", "k >= 2", "k <= L - 1"}


def test_a_counterexample_has_the_true_values():
    (result,) = check("z_k = x_k").claims
    point = {str(name): str(value) for name, value in result.counterexample.point}
    expected = lattice(point)
    assert agrees(result.counterexample.lhs, expected["z"][int(point["k"]) - 1], 7)
    assert agrees(result.counterexample.rhs, expected["x"][int(point["k"]) - 1], 7)


@pytest.mark.parametrize(
    ("formula", "options", "cause"),
    [
        ("y_0 = 1", {}, "off the lattice"),
        ("y_{L+1} = 1", {}, "off the lattice"),
        ("alpah = 1", {}, "alpha"),
        ("diff(y_k, a) = 0", {}, "not a free parameter"),
        ("sum(y_i, i, 0, L) = 0", {}, "lattice"),
        ("f = 1", {"case": "algebra", "define": ["f := g + 1", "g := f"]}, "refers to itself"),
        ("p + q", {}, "relation"),
    ],
)
def test_bad_input_names_its_cause(formula, options, cause):
    with pytest.raises(ZrpsymError, match=cause):
        check(formula, **options)


@pytest.mark.parametrize(
    ("formula", "options", "repaired", "kind"),
    [
        ("(x + y)^2 = x^2 - 2 x y + y^2", {}, "(x + y)^2 = x^2 + 2*x*y + y^2", "a sign"),
        ("(x + 1)^2 = x^2 + 1", {}, "(x + 1)^2 = x^2 + 1 + 2*x", "missing term"),
        ("sqrt(x^2) = x", {}, "sqrt(x^2) = x for x >= 0", "narrower domain"),
        ("sinh(2 x) = 2 sinh(x) cosh(y)", {}, "sinh(2*x) = 2*sinh(x)*cosh(x)", "one symbol for another"),
        ("b = beta x_{L-1} - delta", {"case": "general"}, "b = beta*x_L - delta", "index"),
        ("z_l = e^(Delta_mu/2)", {"case": "barrier-free"}, "z_l = z_0*exp(Delta_mu/2)", "missing factor"),
    ],
)
def test_repairs(formula, options, repaired, kind):
    options = {"case": "algebra", **options}
    (result,) = check(formula, **options).claims
    assert (result.correction.plain, kind in result.repair) == (repaired, True)
    assert verdicts(result.correction.plain, **options) == ["proved"]


def test_failing_a_repair_the_derived_form_is_offered():
    (result,) = check("epsilon_0 = 17 s^3", case="symmetric").claims
    assert result.repair == "the derived form"
    assert verdicts(result.correction.plain, case="symmetric") == ["proved"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
def test_a_bad_line_does_not_lose_the_others(tmp_path, encoding):
    path = tmp_path / "formulas.txt"
    path.write_bytes("# é\r\nx + x\xa0= 2 x\r\n\r\nx = (\r\nx = 0,5\r\nx^2 = x  % wrong\r\n".encode(encoding))
    claims = check_file(path, "algebra").claims
    assert [(c.line, c.verdict) for c in claims] == [(2, "proved"), (4, "unchecked"), (5, "unchecked"), (6, "refuted")]
    assert "decimal comma" in claims[2].reason


def test_a_budget_must_be_positive():
    with pytest.raises(ZrpsymError, match="positive"):
        check("p = p", budget=Budget(seconds=0))


def test_a_counterexample_gives_what_a_calculator_needs():
    found = check("b = C").claims[0].counterexample.to_json()
    p, q = (Fraction(found["point"][name]) for name in "pq")
    b, C = (Fraction(found["values"][name]) for name in "bC")
    assert float(b) == pytest.approx(float((p - q) * C)) == pytest.approx(float(found["lhs"]))
