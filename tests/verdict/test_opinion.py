"""The second opinion: it takes wrong verdicts away, leaves right ones alone, and gives none of its own."""

import json
import re
from collections import Counter

import pytest

from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge
from zrpsym.syntax.links import read_links
from zrpsym.syntax.setting import Setting
from zrpsym.terms.domain import Counterexample
from zrpsym.terms.expr import number, symbol
from zrpsym.theories import case_of, scope_of
from zrpsym.verdict import judging
from zrpsym.verdict.gate import Decision
from zrpsym.verdict.opinion.answer import opinion
from zrpsym.verdict.record import Grounds

ALGEBRA = {"case": "algebra"}


def judged(formula, **setting):
    (result,) = judge(Claim("claim", formula, Setting().extended(**setting), repair=False))
    return result


def opinion_on(verdict, formula, grounds=Grounds(), **setting):  # noqa: B008
    scope = scope_of(Setting().extended(**setting))
    (link,) = read_links(formula, scope.vocabulary)
    return opinion(link, scope.declared, scope.theory.by_numbers(), verdict, grounds)


def at(**values):
    return Counterexample(tuple((symbol(name), number(value)) for name, value in values.items()), "1", "2")


@pytest.mark.parametrize(
    ("lhs", "right", "wrong", "setting"),
    [
        ("sqrt(x^2)", "abs(x)", "x", ALGEBRA),
        ("(1 + x/10^40)^2 - 1", "2 x/10^40 + x^2/10^80", "2 x/10^40", ALGEBRA),
        ("diff(w x, x)", "3 x^2", "w", {**ALGEBRA, "define": "w := x^2"}),
        ("integrate(abs(t - x), t, 0, 1)", "x^2 - x + 1/2", "1/2 - x", {**ALGEBRA, "assume": "0 < x < 1"}),
        ("sum(1/m^2, m, 1, infinity)", "pi^2/6", "1.6449", ALGEBRA),
        ("limit((1 + x/t)^t, t, infinity)", "exp(x)", "1", ALGEBRA),
        ("exp(i pi x)^2", "cos(2 pi x) + i sin(2 pi x)", "cos(2 pi x)", ALGEBRA),
        ("Gamma(x) Gamma(1 - x)", "pi/sin(pi x)", "pi/cos(pi x)", {**ALGEBRA, "assume": "0 < x < 1/2"}),
        ("series(1/sin(x), x, 0, 2)", "1/x + x/6", "1/x + x/7", {**ALGEBRA, "assume": "x > 0"}),
        ("det([[x, 1], [2, y]]^2)", "(x y - 2)^2", "x^2 y^2 - 4", ALGEBRA),
        ("x", "±abs(x)", "±x^2", ALGEBRA),
        ("j_star", "-diff(epsilon_0, s)", "diff(epsilon_0, s)", {}),
        ("rho(z)", "z/(2 - z)", "z/(1 - z)", {"define": "u(n) := 2", "assume": "z < 1"}),
        ("L r_1", "1", "0", {"limit": "L -> infinity"}),
        ("[n_hat_1, a_plus_1]", "a_plus_1", "-a_plus_1", {}),
        ("<Y| H_hat(s)", "epsilon_0*<Y|", "-epsilon_0*<Y|", {}),
        ("F'(j)", "s", "-s", {"case": "mft"}),
    ],
)
def test_it_tells_a_right_proof_from_a_wrong_one(lhs, right, wrong, setting):
    answers = [opinion_on("proved", f"{lhs} = {rhs}", **setting).answer for rhs in (right, wrong)]
    assert answers == ["agrees", "disagrees"]


def test_a_proof_is_wrong_where_a_side_has_no_value():
    assert opinion_on("proved", "x/x = 1", **ALGEBRA) == ("disagrees", "a side has no value at x = 0")


@pytest.mark.parametrize(
    ("formula", "x", "answer"),
    [("x^2 = 2 x", 1, "agrees"), ("x^2 = 2 x", 2, "disagrees"), ("1/x = 2", 0, "disagrees"), ("x > 1", 1, "agrees")],
)
def test_a_refutation_is_tried_at_its_counterexample(formula, x, answer):
    assert opinion_on("refuted", formula, Grounds(counterexample=at(x=x)), **ALGEBRA).answer == answer


@pytest.mark.parametrize(
    "formula",
    [
        "limit(1/log(log(t)), t, infinity) = 0",
        "integrate(10^9 exp(-10^18 (t - 1/3)^2), t, 0, 1) = sqrt(pi)",
        "sum(when(m > 10^6, 2^(10^6 - m), 0) + 2^(-m), m, 1, infinity) = 2",
        "floor(sqrt(2)^2) = 2",
        "exp(10^3) + 1 - exp(10^3) = 1",
    ],
)
def test_it_does_not_oppose_a_truth_that_numbers_cannot_reach(formula):
    assert opinion_on("proved", formula, **ALGEBRA).answer != "disagrees"


@pytest.mark.parametrize(
    ("formula", "decision", "was"),
    [("(x + 1)^2 = x^2 + 1", Decision("proved"), "proved"), ("x = x", Decision("refuted", (), at(x=3)), "refuted")],
)
def test_a_wrong_verdict_is_taken_away(formula, decision, was, monkeypatch, disagreements):
    monkeypatch.setattr(judging, "verdict", lambda *_: decision)
    result = judged(formula, **ALGEBRA)
    assert (result.verdict, result.second_opinion, result.counterexample) == ("undecided", "disagrees", None)
    assert f"was {was}" in result.reason
    assert "report this as a bug" in result.reason
    assert disagreements.pop() == result.reason


@pytest.mark.parametrize(
    ("formula", "remark"),
    [
        ("sin(2 x) = 2 sin(x) cos(x)", r"the sides agree to \d\d digits at 8 points"),
        ("(x + 1)^2 = x^2 + 2 x + 1", "the sides agree exactly at 8 points"),
        ("cosh(x) >= 1", "the statement holds at 8 points"),
        ("sin(2 x) = 2 sin(x)", r"the statement fails at x = -?\d+/\d+"),
    ],
)
def test_an_undecided_formula_says_what_the_numbers_show_and_is_no_pass(formula, remark, monkeypatch):
    monkeypatch.setattr(judging, "verdict", lambda *_: Decision("undecided", reason="no rule applies"))
    result = judged(formula, **ALGEBRA)
    assert (result.verdict, result.second_opinion, result.status()) == ("undecided", "none", 3)
    assert re.fullmatch("no rule applies; numerically, " + remark, result.reason)


@pytest.mark.parametrize("odd", ["sin(x)", "x/(1 + x^2)"])
def test_it_does_not_support_an_integral_whose_halves_diverge(odd):
    assert opinion_on("undecided", f"integrate({odd}, x, -infinity, infinity) = 0", **ALGEBRA) == ("none", "")


def test_a_rate_that_is_defined_through_the_tilt_keeps_its_value_in_an_untilted_name():
    result = judged("limit(z_1, s, 0) = z_bar_1", case=case_of(None, "conveyor"), define="alpha := s + 1")
    assert (result.verdict, result.second_opinion) == ("refuted", "agrees")


def test_the_json_holds_the_opinion(run):
    (claim,) = json.loads(run("check", "x + x = 2 x", "--case", "algebra", "--json").stdout)["claims"]
    assert claim["second_opinion"] == "agrees"


def test_it_bears_out_nearly_all_of_the_paper(verified):
    found = Counter((claim.verdict, claim.second_opinion) for claim in verified.claims)
    assert found["proved", "agrees"] >= 0.95 * verified.counts()["proved"]
    assert found["refuted", "agrees"] == verified.counts()["refuted"]
    for mark in (r"\hat", r"\lim"):
        assert any(mark in claim.latex and claim.second_opinion == "agrees" for claim in verified.claims)
