"""The search for a repair. Each expected formula is a known identity, written down before the error was put in."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from zrpsym import check
from zrpsym.repair import edits, search
from zrpsym.repair.search import repair
from zrpsym.syntax.links import read_links
from zrpsym.syntax.setting import Setting
from zrpsym.syntax.writer import plain
from zrpsym.theories import scope_of

WHOLE, FREE = {"assume": "n integer; n >= 1"}, {"case": "barrier-free"}
LATTICE = {"case": "general"}


def repaired(formula, **options):
    (result,) = check(formula, **{"case": "algebra", **options}).claims
    assert result.verdict == "refuted"
    return result


@pytest.mark.parametrize(
    ("wrong", "options", "right", "kind"),
    [
        ("cosh(x)^2 + sinh(x)^2 = 1", {}, "cosh(x)^2 - sinh(x)^2 = 1", "a sign"),
        ("(a - b)(a^2 + a b + b^2) = b^3 - a^3", {}, "= a^3 - b^3", "a sign"),
        ("cos(x) cos(y) = (-cos(x + y) + cos(x - y))/2 + 0", {}, "(cos(x + y) + cos(x - y))/2", "a sign"),
        ("(x - 1)(x - 2)(x - 3) = x^3 + 6 x^2 + 11 x + 6", {}, "x^3 - 6*x^2 + 11*x - 6", "two signs"),
        ("sum(k^2, k, 1, n) = n (n + 1)(2 n + 1)/5", WHOLE, "n*(n + 1)*(2*n + 1)/6", "a number: 6 for 5"),
        ("(x + 1)^6 - x^6 - 1 = 6 x^5 + 15 x^4 + 12 x^3 + 15 x^2 + 6 x", {}, "20*x^3", "a number"),
        ("sum(2 k + 1, k, 1, n) = (n + 1)^2", WHOLE, "sum(2*k + 1, k, 0, n)", "an index"),
        ("integrate(exp(-a x), x, 0, infinity) = 1/a^2", {"assume": "a > 0"}, "= 1/a", "an exponent"),
        ("sum(k x^k, k, 0, infinity) = 1/(1 - x)^2", {"assume": "0 < x < 1"}, "x/(1 - x)^2", "a missing factor: x"),
        ("integrate(1/(1 + x^2), x, 0, 1) = 1/4", {}, "pi/4", "a missing factor: pi"),
        ("diff(sin(a x)^2, x) = a sin(a x) cos(a x)", {}, "2*a*sin(a*x)*cos(a*x)", "a missing factor: 2"),
        ("exp(a (x + y)) = exp(x + a y)", {}, "exp(a*x + a*y)", "a missing factor: a"),
        ("(x + y)^3 = x^3 + y^3 + 3 x^2 y", {}, "+ 3*x*y^2", "a missing term"),
        ("sin(x + y) = sin(x) cos(y)", {}, "+ cos(x)*sin(y)", "a missing term"),
        ("(x + y)(x - y) = x^2 - y^2 + x y", {}, "= x^2 - y^2", "too many"),
        ("diff(x^2 y, x) = 2 x x", {}, "2*y*x", "one symbol for another"),
        ("diff(cosh(x), x) = cosh(x)", {}, "= sinh(x)", "a function"),
        ("limit((1 - cos(x))/x^2, x, 0) = 1/3", {}, "= 1/2", "a number"),
        (r"(x \pm y)^2 = x^2 \pm 3xy + y^2", {}, "± 2*x*y", "a number"),
        ("log(x y) = log(x) + log(y)", {}, "for x > 0, y > 0", "narrower domain"),
        ("abs(x - y) = x - y", {}, "for x - y >= 0", "narrower domain"),
        ("x^2 + y^2 > 2 x y", {}, "x^2 + y^2 >= 2*x*y", ">= for >"),
        ("b = beta x_{L-1} - delta", LATTICE, "b = beta*x_L - delta", "an index"),
        ("p y_{k+1} + q y_{k-1} = (p + q) x_k", LATTICE, "(p + q)*y_k", "one symbol for another"),
        ("z_l = e^(Delta_mu/2)", FREE, "z_0*exp(Delta_mu/2)", "a missing factor: z_0"),
        (
            "L j_star = z_l e^s - z_r e^(-s)",
            {"case": "symmetric-barrier-free", "limit": "L -> infinity"},
            "p*(z_l*exp(s) - z_r*exp(-s))",
            "a missing factor: p",
        ),
        (r"\hat a^-_k \hat a^+_k = \hat d_k", LATTICE, "a_plus_k*a_minus_k = d_hat_k", "an operator"),
        (r"[\hat n_k, \hat a^-_k] = \hat a^-_k", LATTICE, "= -a_minus_k", "a sign"),
        (r"\hat a^-_k \ket{X} = x_{k+1} \ket{X}", LATTICE, "x_k*|X>", "an index"),
        (r"\hat D \hat a^+_k \hat D^{-1} = y_k \hat a^+_k + p", LATTICE, "= y_k*a_plus_k", "too many"),
        (
            r"\hat h_L = \beta (\hat d_L - \hat a^-_L) + 1 - \hat a^+_L + \delta - 1",
            LATTICE,
            "delta*a_plus_L",
            "factor",
        ),
    ],
)
def test_each_kind_of_slip(wrong, options, right, kind):
    result = repaired(wrong, **options)
    assert right in result.correction.plain
    assert kind in result.repair


@pytest.mark.parametrize("formula", ["y_1 = y_L", "y_{k+1} = y_k"])
def test_failing_those_a_quantity_gets_its_short_derived_form(formula):
    result = repaired(formula, **LATTICE)
    assert result.repair == search.DERIVED
    assert len(result.correction.plain) < 40


@pytest.mark.parametrize(
    ("formula", "case"),
    [("k = 1", "general"), ("x = y", "algebra"), ("j_star > 0", "general"), ("x^2 + y^2 = 1", "algebra")],
)
def test_no_repair_is_better_than_an_empty_one(formula, case):
    assert repaired(formula, case=case).correction is None


def test_a_wrong_fraction_stays_one_fraction():
    assert repaired(r"\sum_{i=1}^3 x/i = \frac{11}{2} x", case="algebra").correction.plain.endswith("= 11/6*x")


def test_what_only_the_sieve_accepts_is_not_offered():
    """Dropping the 1 leaves a formula that is true to 60 digits, and false."""
    result = repaired("(x + 1)^2 = x^2 + 2 x + 1 + x/10^60 + x^3")
    assert result.correction is None or check(result.correction.plain, "algebra").claims[0].verdict == "proved"
    assert result.repair != "a factor or term too many"


def test_few_candidates_reach_the_kernel(monkeypatch):
    asked, prove = [], search.prove
    monkeypatch.setattr(search, "prove", lambda link, *rest, **options: asked.append(link) or prove(link, *rest))
    scope = scope_of(Setting())
    text = r"\hat D \hat h_L \hat D^{-1} = \delta (1 - y_L \hat a^+_L) + \beta (\hat d_L - y_L \hat a^-_L)"
    found = repair(*read_links(text, scope.vocabulary), scope)
    assert "y_L^(-1)*a_minus_L" in found.formula.plain
    assert len(asked) == 1


IDENTITIES = [
    "(a + b)^3 = a^3 + 3 a^2 b + 3 a b^2 + b^3",
    "sinh(x + y) = sinh(x) cosh(y) + cosh(x) sinh(y)",
    "1/(x - a) - 1/(x - b) = (a - b)/((x - a)(x - b))",
    "diff(x^2 exp(-a x), x) = x (2 - a x) exp(-a x)",
]


@settings(max_examples=30)
@given(st.sampled_from(IDENTITIES), st.data())
def test_one_slip_in_an_identity_is_mended(identity, data):
    (link,) = read_links(identity, scope_of(Setting(case="algebra")).vocabulary)
    changes = [edits.sign, edits.constant, edits.swapped(*edits.names_in(link.relation))]
    slips = [edit.relation for change in changes for edit in edits.edits(link.relation, "", change)]
    (result,) = check(plain(data.draw(st.sampled_from(slips))), "algebra").claims
    if result.verdict == "refuted":
        assert result.repair != search.DERIVED
        assert check(result.correction.plain, "algebra").claims[0].verdict == "proved"
