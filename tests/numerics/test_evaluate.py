from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import flint
import mpmath
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lattice_reference import GENERAL, agrees, lattice, mp, real

from zrpsym import ZrpsymError, evaluate, sweep
from zrpsym.numerics.digits import Undefined, rounded
from zrpsym.numerics.evaluate import NumericsWarning

LONG = {**GENERAL, "L": "10^12"}
RESERVOIRS = {"z_l": "1", "z_r": "0.4"}


def text(expression, values=None, **options):
    (row,) = sweep(expression, values, **options)
    return row.text


def changed(**changes):
    return pytest.param({**GENERAL, **changes}, id=",".join(f"{n}={str(v)[:8]}" for n, v in changes.items()))


@pytest.mark.parametrize(
    "values",
    [
        changed(s="-3"),
        changed(q="1"),
        changed(q="0." + "9" * 60),
        changed(q="3"),
        changed(L=1),
        changed(s="1e-50"),
        changed(s=500),
        changed(s=-500),
        *(changed(**{name: 0}) for name in ("p", "q", "alpha", "beta", "gamma", "delta")),
        changed(q=0, gamma=0, delta=0),
        changed(q=0, L=1),
        changed(q="1", beta=0),
        changed(q=0, beta=0, L=1),
        changed(p=0, q=0, L=2),
    ],
)
def test_closed_forms_match_a_tridiagonal_solve(values):
    expected = lattice(values)
    for name in "xyz":
        for row, want in zip(sweep(f"{name}_k", values, k="1..L", digits=80), expected[name], strict=True):
            assert agrees(row.text, want, 80)
    for name in ("epsilon_0", "j_star"):
        assert agrees(evaluate(name, values, digits=80), expected[name], 80)


@pytest.mark.parametrize("zeros", [("beta", "gamma"), ("p", "q"), ("q", "beta")])
def test_a_trap_has_no_unique_solution(zeros):
    with pytest.raises(Undefined, match="not unique"):
        evaluate("x_1", {**GENERAL, **dict.fromkeys(zeros, 0)})


def test_a_long_lattice_has_the_boundary_layers_of_a_short_one():
    short = lattice({**GENERAL, "L": 400})
    assert agrees(evaluate("z_2", LONG, digits=30), short["z"][1])
    assert agrees(evaluate("z_L", LONG, digits=30), short["z"][-1])
    assert agrees(evaluate("z_k", LONG, k="L/2", digits=30), short["z"][200])


def test_an_exponentially_small_difference_keeps_its_digits():
    near = lattice({**GENERAL, "L": 400})["y"][99] - 1  # y_k - 1 halves at each step
    assert agrees(evaluate("y_k - 1", LONG, k="10^11", digits=30), mp.ldexp(near, 100 - 10**11))


def test_ten_thousand_digits_and_untouched_precision():
    before = mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap
    value = evaluate("j_star", case="totally-asymmetric", L=3, p=1, alpha=1, beta=1, s=1, digits=10_000)
    evaluate("rho_c", rates="exp(3/n)")
    with pytest.raises(Undefined):
        evaluate("1/s", s=0)
    assert (mpmath.mp.prec, flint.ctx.prec, flint.ctx.cap) == before
    with mpmath.workdps(10_020):
        assert abs(value - mpmath.e) < mpmath.mpf(10) ** -10_000


@pytest.mark.parametrize(
    ("expression", "values", "case"),
    [
        ("epsilon_0", {**GENERAL, "s": 0}, "general"),
        ("epsilon_0(-affinity)", LONG, "general"),
        ("I(j_star)", {**LONG, "s": 0}, "general"),
        (r"\frac{d}{ds} epsilon_0 + j_star", LONG, "general"),
        ("j_star", {"L": "10^12", "p": 2, "q": 1, "z_l": 1, "z_r": 1, "s": "-log(2) (L+1)/2"}, "barrier-free"),
        ("F", {**RESERVOIRS, "nu": 0, "j": "0.3"}, "mft"),
        ("F(j)", {**RESERVOIRS, "nu": 1, "s": 0}, "mft-s"),
        ("sqrt(2)^2 - 2", {}, "algebra"),
    ],
)
def test_an_exact_zero_is_proved(expression, values, case):
    (row,) = sweep(expression, values, case=case)
    assert (row.text, row.status) == ("0", "guaranteed")


def test_what_cannot_be_told_from_zero_is_an_estimate():
    with pytest.warns(NumericsWarning, match="not proved to be zero"):
        assert evaluate("E_k - log(a)", LONG, k="L/2") == 0


@pytest.mark.parametrize(("nu", "j"), [("1", "1"), ("0", "0"), ("0", "-2"), ("1e-9", "1"), ("-3", "0")])
def test_the_rate_function_is_the_action_of_the_profile(nu, j):
    values = {**RESERVOIRS, "nu": nu, "j": j}
    action = r"\int_0^1 (j + z_star'(x)/2 - nu z_star(x))^2 / (2 z_star(x)) dx"
    assert agrees(evaluate("F", values, case="mft", digits=30), evaluate(action, values, case="mft", digits=30))


@pytest.mark.parametrize("s", ["-40", "1e-50", "2"])
def test_the_rate_function_is_a_legendre_transform(s):
    solved = lattice({**GENERAL, "s": s})
    values = {name: value for name, value in GENERAL.items() if name != "s"}
    found = evaluate("I", values, j=solved["j_star"], digits=30)
    assert agrees(found, real(s) * solved["j_star"] + solved["epsilon_0"])


def test_the_rate_function_is_continuous_at_zero_field():
    near, at = (text("F", {**RESERVOIRS, "nu": nu, "j": 1}, case="mft", digits=50) for nu in ("1e-60", 0))
    assert near == at


def test_a_current_against_the_hops():
    assert text("I(-1)", case="totally-asymmetric", L=4, p=1, alpha=1, beta=2) == "inf"
    growth = evaluate("I(-1)", LONG, digits=30) - mp.mpf(evaluate("I(-1)", {**GENERAL, "L": "10^12 - 1"}, digits=30))
    assert agrees(growth, mp.log(2), 15)  # each further site is one more step against the bias


@pytest.mark.parametrize(("name", "q"), [("p", "1/2"), ("p", "1"), ("q", "0")])
def test_a_derivative_in_a_degenerate_parameter(name, q):
    values, step = {**GENERAL, "q": q}, Fraction(1, 10**60)
    moved = lattice({**values, name: Fraction(values[name]) + step})["j_star"]
    slope = (moved - lattice(values)["j_star"]) / real(step)
    assert agrees(evaluate(rf"\frac{{d}}{{d{name}}} j_star", values, digits=30), slope)


def test_limits_sums_and_integrals():
    assert agrees(evaluate(r"\lim_{q \to p} y_2", GENERAL, digits=30), lattice({**GENERAL, "q": "1"})["y"][1])
    assert agrees(evaluate(r"\sum_{k=1}^L z_k", GENERAL, digits=30), sum(lattice(GENERAL)["z"]))
    assert agrees(evaluate(r"\sum_{n=1}^\infty 1/n^2", case="algebra", digits=30), mp.pi**2 / 6)
    assert agrees(evaluate(r"\int_0^1 4/(1 + x^2) dx", case="algebra", digits=200), mp.pi, 200)
    assert agrees(evaluate(r"\int_0^1 rho(x/2) dx", rates="1 + 1/n", digits=10), 2 * integral_of_density(), 10)
    with pytest.raises(Undefined, match="diverges"):
        evaluate(r"\sum_{n=0}^\infty 2^n", case="algebra")


def test_a_series_is_the_sum_of_its_terms():
    step = Fraction(1, 10**40)
    at, near = (lattice({**GENERAL, "s": real(s)})["z"][1] for s in (0, step))
    assert agrees(evaluate("series(z_2, s, 0, 2)", GENERAL, digits=30), at + (near - at) / real(2 * step))


def test_real_functions_of_complex_values():
    value = mpmath.gamma(mpmath.mpc(0.5, 2))
    for name, expected in (("re", value.real), ("im", value.imag), ("abs", abs(value)), ("arg", mpmath.arg(value))):
        assert agrees(evaluate(f"{name}(Gamma(x + 2 i))", x=0.5, case="algebra"), expected, 14)
    with pytest.raises(Undefined, match="ask for re"):
        evaluate("exp(i)", case="algebra")


def integral_of_density():
    with mpmath.workdps(20):
        return mpmath.quad(lambda z: z / ((z - 1) * mpmath.log1p(-z)) - 1, [0, 0.5])


@pytest.mark.parametrize("q", ["1/2", "1", "0"])
def test_a_long_sum_is_the_sum_of_its_parts(q):
    values = {**GENERAL, "q": q, "L": 20_002}
    parts = r"(\sum_{k=1}^{10000} k z_k) + (\sum_{k=10001}^L k z_k)"
    assert text(r"\sum_{k=1}^L k z_k", values) == text(parts, values)


@pytest.mark.parametrize(
    ("values", "case"),
    [
        ({"q": "1/2", "z_l": 1, "z_r": "0.4"}, "barrier-free"),
        ({"q": "1/2", "alpha": 1, "delta": "0.2", "beta": 1}, "barrier-free"),
        ({"a": 2, "z_0": "sqrt(0.4)", "Delta_mu": "log(2.5)"}, "barrier-free"),
        ({"q": "p/2", "z_l": 1.0, "z_r": Fraction(2, 5), "beta": "p", "gamma": "q"}, "general"),
    ],
)
def test_reservoirs_can_be_given_either_way(values, case):
    expected = lattice({**GENERAL, "alpha": 1, "beta": 1, "gamma": "1/2", "delta": "0.2"})["z"][1]
    assert agrees(evaluate("z_2", values, L=7, p=1, s="1/2", case=case, digits=30), expected)


@pytest.mark.parametrize(
    ("expression", "changes", "message"),
    [
        ("z_1", {"beta": "-1"}, "rate beta must not be negative"),
        ("z_1", {"L": "2.5"}, "L must be a whole number"),
        ("z_k", {"k": 8}, "site k = 8 is off the lattice"),
        ("z_k", {"k": "1/2"}, "off the lattice"),
        ("E_L", {}, "off the lattice"),
        (r"\sum_{k=0}^L z_k", {}, "off the lattice"),
        ("z_k", {}, "missing parameter k"),
        ("z_1", {"alfa": 1}, r"unknown parameter alfa \(did you mean alpha"),
        ("z_1", {r"\alpha": 1}, "alpha is given twice"),
        ("z_1", {"z_l": 7}, "z_l = 7 contradicts"),
        ("z_1", {"s": "0,5"}, "decimal comma"),
        ("z_1", {"rho": 1}, "derived from the parameters.*z_of_rho"),
        ("I", {"j": "j_star"}, "goes in the expression"),
        ("A", {"q": 1}, "A has no value where q = p"),
        ("z_1", {"s": "1/0"}, "value of s"),
        ("z_1", {"s": float("nan")}, "s must be a finite number"),
        ("z_1", {"s": None}, "s must be a number"),
        ("z_1", {"p": "q", "q": "p"}, "depends on itself"),
        ("z_1", {"s": "0..1"}, "s has several values"),
        ("rho_1", {}, "--rates"),
        ("F", {}, "--case mft"),
        ("epsilon_0/s", {"s": 0}, "division by zero"),
        ("log(-p)", {}, "not a real number"),
        ("asin(2 p)", {}, "not a real number"),
        ("polylog(2, 2 p)", {}, "not a real number"),
        ("Gamma(-L)", {}, "at a pole"),
        ("tan(pi q)", {}, "at a pole"),
        ("z_1", {"digits": 0}, "digits"),
        ("z_1", {"digits": 10**6}, "limit on digits"),
    ],
)
def test_bad_input_is_named(expression, changes, message):
    with pytest.raises(ZrpsymError, match=message):
        evaluate(expression, **{**GENERAL, **changes})


@given(st.fractions(max_denominator=10**6), st.integers(-40, 40), st.integers(1, 25))
def test_rounding_agrees_with_decimal(fraction, shift, digits):
    value = fraction * Fraction(10) ** shift
    expected = Context(digits, ROUND_HALF_EVEN).divide(Decimal(value.numerator), Decimal(value.denominator))
    assert Decimal(rounded(flint.fmpq(value.numerator, value.denominator), digits)) == expected
    assert abs(Decimal(text(f"({value}) sqrt(2)^2/2", digits=digits)) - expected) <= abs(expected).scaleb(1 - digits)


@pytest.mark.parametrize(
    ("value", "expected"),
    [("0.9996", "1.00"), ("0.9994", "0.999"), ("999.6", "1.00e+3"), ("-1/8000", "-0.000125"), ("2^-40", "9.09e-13")],
)
def test_layout_of_digits(value, expected):
    assert text(value, digits=3) == expected


@pytest.mark.parametrize("zeros", [("p", "q"), ("p", "gamma"), ("q", "beta")])
def test_one_site_needs_no_bulk(zeros):
    values = {**GENERAL, "L": 1, **dict.fromkeys(zeros, 0)}
    threshold = text("s_minus" if "beta" in zeros else "s_plus", values, rates="3", digits=40)
    assert agrees(lattice({**values, "s": threshold})["z"][0], 3)
    assert agrees(evaluate("cumulant(10^12 + 1)", values, digits=30), lattice({**values, "s": 0})["j_star"])


def test_two_sites_that_are_not_linked_never_condense():
    values = {**GENERAL, "L": 2, "p": 0, "q": 0}
    assert [text(name, values, rates="3") for name in ("s_minus", "s_plus", "I(1)")] == ["-inf", "inf", "inf"]


@pytest.mark.parametrize("name", ["x_k", "y_k", "z_k", "z_bar_k"])
@pytest.mark.parametrize(("zero", "other"), ["pq", "qp"])
def test_barrier_free_reservoirs_are_continuous_at_a_zero_rate(name, zero, other):
    values = {**RESERVOIRS, "L": 2, "s": 1, other: 1, "k": "0..L+1"}
    at, near = (sweep(name, {**values, zero: rate}, case="barrier-free") for rate in (0, "1e-60"))
    assert [row.text for row in at] == [row.text for row in near]
