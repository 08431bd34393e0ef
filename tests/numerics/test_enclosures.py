"""Integrals, series and limits against their known values, and refutations that rest on them."""

import mpmath
import pytest
from flint import fmpq
from lattice_reference import agrees

from zrpsym import check, evaluate, sweep
from zrpsym.algebra.balls import NoValue, Point, precision
from zrpsym.numerics.digits import Undefined, to_mpmath
from zrpsym.terms.expr import INFINITY, integral, limit, number, summation, symbol
from zrpsym.terms.functions import call, sqrt

mp = mpmath.mp.clone()
mp.dps = 50
x, a = symbol("x"), symbol("a")


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("integrate(10^12 abs(cos(5 t)), t, 0, pi)", 2 * 10**12),
        ("integrate(abs(t^3 - 2), t, 0, 2)", 3 * mp.cbrt(2)),
        ("integrate(when(t < 1/3, 1, t), t, 0, 1)", mp.mpf(7) / 9),
        ("integrate(exp(-100 (t + 500)^2), t, -infinity, 0)", mp.sqrt(mp.pi) / 10),
        ("integrate(1/(10^-12 + t^2), t, -1, 2)", 10**6 * (mp.atan(10**6) + mp.atan(2 * 10**6))),
        ("integrate(sin(2 t)/t, t, 0, infinity)", mp.pi / 2),
        ("integrate(cos(t^2), t, -infinity, infinity)", mp.sqrt(mp.pi / 2)),
        ("integrate(log(cos(t)), t, 0, pi/2)", -mp.pi * mp.log(2) / 2),
        ("integrate(t^(-0.99) exp(-t), t, 0, infinity)", mp.gamma(mp.mpf(1) / 100)),
        ("integrate(1/sqrt(abs(t - 1/4)), t, 1/2, 0)", -2),
        ("integrate(t/(exp(t) - 1), t, 0, infinity)", mp.zeta(2)),
        ("integrate(integrate(sin(t y), y, 0, 1), t, 0, 1)", mp.euler - mp.ci(1)),
        ("sum(1/n - 3/(3 n + 1), n, 1, infinity)", mp.digamma(mp.mpf(4) / 3) + mp.euler),
        ("sum((-1)^n/sqrt(n), n, 1, infinity)", -mp.altzeta(0.5)),
        ("sum(log(n)/n^2, n, 1, infinity)", -mp.zeta(2, derivative=1)),
        ("sum((-1)^n log(n)/n, n, 1, infinity)", mp.log(2) * (mp.euler - mp.log(2) / 2)),
        ("sum(cos(n)/n, n, 1, infinity)", -mp.log(2 * mp.sin(0.5))),
        ("sum((1 - 10^-6)^n/n, n, 1, infinity)", 6 * mp.log(10)),
        ("sum(1/(n^2 + 1), n, -infinity, infinity)", mp.pi * mp.coth(mp.pi)),
        ("product(1 + 1/n^2, n, 1, infinity)", mp.sinh(mp.pi) / mp.pi),
    ],
)
def test_every_digit_is_right(expression, expected):
    (row,) = sweep(expression, case="algebra", digits=25)
    assert row.status == "guaranteed"
    assert agrees(row.text, expected, 25)


@pytest.mark.parametrize(
    "expression",
    [
        "integrate(1/sin(t)^2, t, 1, 4)",
        "integrate(10^12 cos(t)/t, t, 0, 1)",
        "integrate(1/t, t, -1, 2)",
        "integrate(10^-30/sqrt(t^2 + 1), t, 0, infinity)",
        "sum(1/(n log(n)), n, 2, infinity)",
        "sum((-1)^n n/(n + 1), n, 1, infinity)",
    ],
)
def test_a_divergence_is_proved(expression):
    with pytest.raises(Undefined, match="diverges"):
        evaluate(expression, case="algebra")


@pytest.mark.parametrize(
    "expression",
    ["integrate(cos(t), t, 0, infinity)", "sum(sin(n^2)/n, n, 1, infinity)", "integrate(log(t), t, -1, 1)"],
)
def test_what_is_not_enclosed_has_no_number_and_is_not_said_to_diverge(expression):
    (row,) = sweep(expression, case="algebra")
    assert row.status == "undefined"
    assert "diverges" not in row.number.note


def test_functions_of_the_rates_under_an_integral():
    expected = mp.log(mp.hyp2f1(1, 1, 4, 0.75))
    assert agrees(evaluate("integrate(rho(z)/z, z, 0, 3/4)", rates="1 + 3/n"), expected, 20)
    assert agrees(evaluate("integrate(log(z_of_rho(x)), x, 0, 1)", case="mft", rates="1"), -2 * mp.log(2), 20)
    by_parts = "integrate(z_of_rho(x), x, 0, rho(1/4)) + integrate(rho(z), z, 0, 1/4) - rho(1/4)/4 + 1"
    assert agrees(evaluate(by_parts, case="mft", rates="n + 1", digits=8), 1, 8)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        (summation(a**x / call("factorial", x), x, 0, INFINITY), mp.exp(1.5)),
        (summation(a**x / call("binomial", 2 * x, x), x, 0, INFINITY), mp.hyp2f1(1, 1, 0.5, 0.375)),
        (summation(call("binomial", a, x) / number(2) ** x, x, 0, INFINITY), mp.mpf(1.5) ** 1.5),
        (integral(call("floor", x) / x**3, x, 1, 4), (1 + mp.mpf(1) / 4 + mp.mpf(1) / 9 - mp.mpf(3) / 16) / 2),
        (integral(call("erfc", a * x), x, 0, INFINITY), 1 / (1.5 * mp.sqrt(mp.pi))),
        (limit(call("Gamma", x + a) / call("Gamma", x) / x / sqrt(x), x, INFINITY), 1),
        (limit((1 + a / x) ** x, x, INFINITY), mp.exp(1.5)),
        (limit(call("sin", a * x) / x, x, 0), 1.5),
    ],
)
def test_a_point_encloses_special_functions(expr, expected):
    with precision(256):
        ball = Point({"a": fmpq(3, 2)}).value(expr) + Point({}).value(0 * sqrt(2))
    assert ball.rad() < 1e-9
    assert abs(to_mpmath(ball) - expected) <= float(ball.rad()) + 1e-40


@pytest.mark.parametrize("expr", [limit(call("abs", x) / x, x, 0), limit(call("sin", x), x, INFINITY)])
def test_a_limit_that_does_not_exist_has_no_value(expr):
    with precision(128), pytest.raises(NoValue):
        Point({}).value(expr)


@pytest.mark.parametrize(
    "formula",
    [
        "sum(1/(n^3 + sqrt(n)), n, 1, infinity) = 2/3",
        "integrate(t^t, t, 0, a^2/(1 + a^2)) > 2/3",
    ],
)
def test_refuting_needs_no_closed_form(formula):
    assert check(formula, case="algebra").counts()["refuted"] == 1
