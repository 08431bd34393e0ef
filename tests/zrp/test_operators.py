"""Verdicts on operator statements whose truth is known from elementary arguments."""

from fractions import Fraction
from math import exp

import pytest
from operator_matrices import Matrices

from zrpsym import ZrpsymError
from zrpsym.claims.judge import Claim, judge
from zrpsym.syntax.setting import Setting
from zrpsym.zrp.rules import ZRP, Rules

RIGHT_EIGENVECTOR = r"\hat H(s) \ket{X} = \epsilon_0 \ket{X}"


def judged(formula, rules=ZRP, **setting):
    (result,) = judge(Claim("claim", formula, Setting().extended(**setting), rules=rules, repair=False))
    return result


def conditions(result):
    return {condition.plain for condition in result.conditions}


def point(result):
    return {name.plain: value.plain for name, value in result.counterexample.point}


@pytest.mark.parametrize(
    "formula",
    [
        r"\hat H = \sum_{k=0}^L \hat h_k",
        r"[\hat n, \hat a^\pm] = \pm \hat a^\pm",
        r"[\hat N, \hat H] = \gamma \hat a^-_1 + \beta \hat a_L^- - \alpha \hat a^+_1 - \delta \hat a_L^+",
        r"\bra{S} [\hat n_k, \hat H] = \bra{S} ((p + q) \hat d_k - p \hat d_{k-1} - q \hat d_{k+1})",
        r"\bra{S} \hat H^2 = 0",
        r"\hat a^+ (\hat a^+)^T \hat d = u(\hat n)",
        r"\sum_{k=1}^L (k + \hat d_k) = L (L + 1)/2 + \sum_{l=0}^{L-1} \hat d_{l+1}",
        r"\sum_{k=1}^{L-1} (y_{k+1} - y_k + \hat d_k) = y_L - y_1 + \sum_{k=1}^{L-1} \hat d_k",
        r"\sum_{s=1}^L y_s \hat d_s = \sum_{k=1}^L y_k \hat d_k",
        r"\sum_{k=1}^L \sum_{l=1}^k \hat n_l = \sum_{l=1}^L (L + 1 - l) \hat n_l",
        r"\prod_{k=1}^L 2^{\hat n_k} = 2^{\hat N}",
        r"2^{\hat n + 1} = 2 \cdot 2^{\hat n}",
        r"\hat D(0) = 1",
        r"\langle S | P^* \rangle = 1",
        r"\bra{Y} \hat\Gamma \ket{S} = 1",
        r"\bra{S} \hat n_k \hat H \ket{P^*} = 0",
        r"\bra{S} \hat a^-_k \hat a^-_k \ket{P^*} = z_k^2",
        r"\bra{S} \hat d_k \hat d_L \ket{P^*} = z_k z_L, \quad k < L",
        r"\hat H \neq 0",
    ],
)
def test_true_statements_are_proved(formula):
    assert judged(formula).verdict == "proved"


@pytest.mark.parametrize("case", ["barrier-free", "symmetric", "totally-asymmetric"])
def test_every_microscopic_case_has_its_operators(case):
    assert judged(RIGHT_EIGENVECTOR, case=case).verdict == "proved"
    assert judged(r"\hat G^* = \hat G", case=case).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "length"),
    [
        (r"\hat H = \hat h_0 + \hat h_1 + \sum_{k=2}^{L-1} \hat h_k + \hat h_L", 1),
        (r"[\hat a^+_1, \hat a^-_L] = 0", 1),
        (r"[\hat h_0, \hat h_{L-1}] = 0, \quad L \geq 2", 2),
        (r"\hat N = \hat n_1", 2),
        (r"\hat d_7 = \hat d_L", 8),
        (r"\hat d_1 \neq \hat d_L", 1),
    ],
)
def test_the_shortest_lattice_that_fails_is_found(formula, length):
    assert point(judged(formula))["L"] == str(length)


def test_short_lattices_can_be_excluded():
    assert judged(r"[\hat h_0, \hat h_{L-1}] = 0", assume="L >= 3").verdict == "proved"


def test_a_site_that_short_lattices_lack_is_a_condition():
    result = judged(r"[\hat a^+_1, \hat a^-_3] = 0")
    assert (result.verdict, conditions(result)) == ("proved", {"L >= 3"})


def test_a_divisor_is_a_condition():
    assert "s != 0" in conditions(judged(r"\frac{s \hat d}{s} = \hat d"))


def test_a_counterexample_names_its_element():
    result = judged(r"\hat a^- \hat a^+ = \hat d")
    assert (result.counterexample.lhs, result.counterexample.rhs) == (point(result)["u(1)"], "0")
    assert "from the occupations (0) to (0)" in result.counterexample.compared


def test_rates_are_arbitrary_unless_they_are_given():
    commutator = r"[\hat a^-_k, \hat a^+_k] = 1"
    assert judged(commutator).verdict == "refuted"
    assert judged(commutator, define="u(n) := n").verdict == "proved"
    assert judged(commutator, define="u(n) := n^2").verdict == "refuted"


def test_arbitrary_fugacities_are_no_eigenvector():
    assert judged(RIGHT_EIGENVECTOR, free="x_k").verdict == "refuted"


@pytest.mark.parametrize("changed", range(len(ZRP.hops)))
def test_a_changed_hopping_rule_breaks_the_printed_generator(changed):
    printed = (
        r"-\hat H = \sum_{k=1}^{L-1} [p (\hat a_k^- \hat a^+_{k+1} - \hat d_k)"
        r" + q (\hat a_k^+ \hat a_{k+1}^- - \hat d_{k+1})] + \alpha (\hat a_1^+ - 1) + \gamma (\hat a_1^- - \hat d_1)"
        r" + \delta (\hat a_L^+ - 1) + \beta (\hat a^-_L - \hat d_L)"
    )
    hops = (hop._replace(rate=2 * hop.rate) if n == changed else hop for n, hop in enumerate(ZRP.hops))
    assert judged(printed).verdict == "proved"
    assert judged(printed, Rules(tuple(hops))).verdict == "refuted"


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (r"\sum_{k=1}^L \hat d_{k+1} = 0", "off the lattice"),
        (r"\hat d_0 = 0", "no lattice"),
        (r"\hat d_{2k} = \hat d_{k+k}", "index"),
        (r"\hat d = \hat d_1", "mixes"),
        (r"\sum_{k=1}^L \frac{\hat d_k}{k - 2} = \sum_{k=1}^L \frac{\hat d_k}{k - 2}", "denominator"),
        (r"\hat d / 0 = \hat d / 0", "not proved"),
        (r"\hat d^{-1} \hat d = 1", "inverts"),
        (r"\exp(\hat H) = 1", "not linear"),
        (r"\sqrt{\hat d} = 1", "no rule"),
        (r"\ket{X} \hat H = 0", "no product"),
        (r"\hat H > 0", "no order"),
        (r"\hat H^*(s) = 0", "no stationary state"),
        (r"u(1) \hat\Gamma \ket{S} = \ket{X}", "normalised"),
        (r"\bra{S} \hat n_k \ket{P^*} = z_k", "depends on the form of u(n)"),
        (r"\langle S | X \rangle = 1", "not a mean"),
    ],
)
def test_what_the_algebra_cannot_decide_says_why(formula, reason):
    result = judged(formula)
    assert result.verdict == "undecided"
    assert reason in result.reason


def test_a_ket_is_not_compared_with_a_bra():
    with pytest.raises(ZrpsymError, match="different kinds: bra and ket"):
        judged(r"\ket{X} = \bra{Y}")


def test_a_reflected_index_is_refuted_on_a_short_lattice():
    point = judged(r"\hat a^+_k = \hat a^+_{L+1-k}").counterexample.to_json()["point"]
    assert 2 * int(point["k"]) != int(point["L"]) + 1


def test_a_missing_normalisation_is_refuted_with_free_particles():
    found = judged(r"\hat\Gamma \ket{S} = \ket{X}").counterexample
    point = {name.plain: float(Fraction(value.plain)) for name, value in found.point}
    assert point.pop("L") == 1 and "(0)" in found.compared
    site = Matrices(1, **point)
    assert (float(found.lhs), found.rhs) == (pytest.approx(exp(-site.x[0] * site.y[0])), "1")


def test_an_empty_domain_proves_nothing():
    assert judged(r"\hat H = \hat H", assume="p < 0").verdict == "undecided"
