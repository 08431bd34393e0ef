"""Formulas from the textbooks, and their subtly false neighbours. `statement | facts`; see shorthand.py."""

from fractions import Fraction
from random import Random

import pytest
from prove.oracle import confirm
from prove.shorthand import decided, problem, relations

from zrpsym.prove.decide import holds_throughout
from zrpsym.terms.expr import Binder, Infinity
from zrpsym.verdict.gate import decide

ROOTS_AND_LOGS = [
    "sqrt(5 + 2*sqrt(6)) = sqrt(2) + sqrt(3)",
    "(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3) = 1",
    "(2^(1/3) - 1)^(1/3) = (1/9)^(1/3) - (2/9)^(1/3) + (4/9)^(1/3)",
    "sqrt(x + 2*sqrt(x - 1)) + sqrt(x - 2*sqrt(x - 1)) = 2 | 1 <= x <= 2",
    "sqrt(x^2 + 2*x + 1) = abs(x + 1)",
    "(x^a)^b = x^(a*b) | x > 0",
    "x^log(y) = y^log(x) | x > 0; y > 0",
    "log(3 + 2*sqrt(2)) = 2*log(1 + sqrt(2))",
    "acosh(cosh(x)) = abs(x)",
    "asinh(x) + asinh(y) = asinh(x*sqrt(1 + y^2) + y*sqrt(1 + x^2))",
    "atanh(x) + atanh(y) = atanh((x + y)/(1 + x*y)) | abs(x) < 1; abs(y) < 1",
    "cos(pi/7) - cos(2*pi/7) + cos(3*pi/7) = 1/2",
    "sin(pi/8) = sqrt(2 - sqrt(2))/2",
    "4*atan(1/5) - atan(1/239) = pi/4",
    "(-1)^(n*(n + 1)) = 1 | n integer",
    "x^0 = 1",
    "x^3 = 2*x + 1 | x^2 = x + 1; x < 0",
]
SIGNS = [
    "abs(abs(x) - abs(y)) <= abs(x - y)",
    "x^3 + y^3 + z^3 >= 3*x*y*z | x > 0; y > 0; z > 0",
    "x^6 - 3*x^5 + 3*x^4 - x + 2 > 0",
    "n^2 >= n | n integer",
    "n*(n + 1) >= 0 | n integer",
    "2^n >= 2 | n integer; n > 0",
    "a*(cosh(b + c) - cosh(x) + (x - b - c)*sinh(x)) >= 0 | a > 0",
    "(x - y)*(log(x) - log(y)) >= 0 | x > 0; y > 0",
    "cosh(x) < y | y > 1; abs(x) < acosh(y)",
    "a*cosh(s/2)^2 < c | 0 < a < c; abs(s) < 2*acosh(sqrt(c/a))",
    "cosh(x) >= 1 + x^2/2",
    "exp(x) > x^2 | x > 0",
    "x*log(x) >= -exp(-1) | x > 0",
    "-p*log(p) - (1 - p)*log(1 - p) <= log(2) | 0 < p < 1",
    "exp(pi) > pi^exp(1)",
    "(2*p/q)^n*q >= 2*p | q > 0; p > 0; 2*p > q; n >= 1",
]
CALCULUS = [
    "diff(x^x, x) = x^x*(1 + log(x)) | x > 0",
    "diff(f(x)^2, x) = 2*f(x)*diff(f(x), x)",
    "limit((1 + a/n)^n, n, oo) = exp(a)",
    "limit((exp(x) - 1 - x)/x^2, x, 0) = 1/2",
    "limit((sin(x) - x + x^3/6)/x^5, x, 0) = 1/120",
    "limit(x*log(x), x, 0, 1) = 0",
    "limit(log(a^n + b^n)/n, n, oo) = log(a) | a > b > 0",
    "limit(a*x, x, oo) = -oo | a < 0",
    "limit(abs(a*x)/abs(x), x, 0) = abs(a)",
    "(a^2 - 2)*integral(exp((a^2 - 2)*x), x, 0, 1) = exp(a^2 - 2) - 1",
    "limit(sum(i, i, 1, n)/n^2, n, oo) = 1/2",
    "integral(1/(1 + x^2), x, -oo, oo) = pi",
    "integral(log(x), x, 0, 1) = -1",
    "integral(1/sqrt(x^2 - 1), x, 1, a) = acosh(a) | a > 1",
    "integral(abs(x) + abs(x - 1), x, -1, 2) = 5",
    "integral(abs(x), x, 0, a) = a*abs(a)/2",
    "integral(exp(-abs(x - a)), x, -oo, oo) = 2",
    "a*integral(exp(a*x), x, 0, 1) = exp(a) - 1",
    "sum(i^3, i, 1, n) = (n*(n + 1)/2)^2 | n integer; n >= 0",
    "(1 - x)*sum(x^i, i, 0, n) = 1 - x^(n + 1) | n integer; n >= 0; x > 0",
    "sum(i*(1 - a/b)*(a/b)^i, i, 0, oo) = a/(b - a) | 0 < a < b",
    "sum(log(1 + 1/i), i, 1, n) = log(n + 1) | n integer; n >= 1",
    "sum(1/(sqrt(i) + sqrt(i + 1)), i, 1, n) = sqrt(n + 1) - 1 | n integer; n >= 1",
    "sum(sum(j, j, 1, i), i, 1, n) = n*(n + 1)*(n + 2)/6 | n integer; n >= 1",
    "product(1 - 1/i^2, i, 2, n) = (n + 1)/(2*n) | n integer; n >= 2",
    "sum(1/i, i, 1, 0) = 0",
]
FALSE = [
    "sqrt(3 - 2*sqrt(2)) = 1 - sqrt(2)",
    "(2 + sqrt(5))^(1/3) - (sqrt(5) - 2)^(1/3) = 1 + 10^(-700)",
    "cos(pi/5) = (1 + sqrt(5 + 10^(-900)))/4",
    "sqrt(x*y) = sqrt(x)*sqrt(y)",
    "(x^a)^b = x^(a*b)",
    "log(x^2) = 2*log(x)",
    "2*asinh(x) = acosh(2*x^2 + 1)",
    "atan(x) + atan(1/x) = pi/2",
    "(-1)^(2*n) = 1",
    "0^x = 0 | x >= 0",
    "exp(x) + exp(-10^5) = exp(x)",
    "tanh(x) = 1 | x > 1000",
    "abs(x - 10^30) = 10^30 - x",
    "log(x) < 100 | x > 0",
    "abs((x^2 - 2)^2 - 10^(-20)) = (x^2 - 2)^2 - 10^(-20)",
    "(x - pi)^2 > 10^(-12)",
    "(x - 17/13)^2 > 0",
    "x^2 != 2",
    "x = sqrt(2) | x^2 = 2",
    "2^n > 2 | n integer; n > 0",
    "n < -1 | n integer; n < 0",
    "x^6 - 3*x^5 + 3*x^4 - x > 0 | x > 1/10",
    "exp(x) >= 1 + x + x^2/2",
    "exp(x*y) > 1 + x*y | y > 0",
    "log(x) < x - 1 | x > 0",
    "sin(x) < x | x >= 0",
    "atan(x) < x | x >= 0",
    "(2*p/q)^n > 1 | p > 0; q > p; n >= 1",
    "exp(x) > 1 + x + x^2/2 + x^3/6",
    "x*log(x) > -1/3 | x > 0",
    "sqrt(2)*sqrt(3) > sqrt(6)",
    "limit(exp(-a*x), x, oo) = 0",
    "limit(abs(x)/x, x, 0) = 1",
    "limit(1/x, x, 0) = oo",
    "limit(x/(a*b - 1 + x), x, 0) = 0",
    "limit(a*x, x, oo) = oo | a != 0",
    "integral(1/(2 + cos(x)), x, 0, 2*pi) = 0",
    "integral(x^2, x, 0, 1) = 1/3 + 10^(-60)",
    "sum(i^2, i, 1, n) = n*(n + 1)*(2*n - 1)/6 | n integer; n >= 1",
    "sum(1/(sqrt(i) + sqrt(i + 1)), i, 1, n) = sqrt(n + 1) | n integer; n >= 1",
    "product(i - 3, i, 1, n) > 0 | n integer; n >= 2",
    "sum(log(2)*(1 + (n - 5)^a), i, 5, n) > 0 | n integer; n >= 4; a > 0",
]
#: Both sides exist everywhere, and differ only where a divisor of the closed form is zero.
FALSE_AT = {
    "limit(x/(a + x), x, 0) = 0": {"a": 0},
    "limit(((a - 2)*x + x^2)/((a - 2)*x + 2*x^2), x, 0) = 1": {"a": 2},
    "limit(tanh(a*x), x, oo) = 1 | a >= 0": {"a": 0},
    "integral(cos(n*x), x, 0, pi) = 0 | n integer": {"n": 0},
}
#: Likewise, but no counterexample is found: it is irrational, or the rules of differentiation do not reach it.
FALSE_SOMEWHERE = [
    "limit(x/(a^3 - 2 + x), x, 0) = 0",
    "limit(x/(cos(a) + x), x, 0) + 0/a = 0",
    "limit(x/(sum(f(i), i, 1, n) + x), x, 0) = 0 | n integer; n >= 1",
    "product((a^2 - 2)^2, i, 1, n) > 0 | n integer; n >= 1",
    "diff(x*abs(x), x) > 0",
    "diff(abs(x)^3, x) != 0",
]
#: Undefined on all or much of the domain, or claimed of no point at all.
MEANINGLESS = [
    "1 = 2 | x > 1; x < 0",
    "x = x | 0 < n < 1; n integer",
    "x = x | x^2 < 0",
    "x/x = 1 | x = 0",
    "n^4 = 4 | n^2 = 2; n integer",
    "x^4 = 4 | x^2 = 2; x^3 = 2",
    "0/(x - sqrt(2)) = 0 | x^2 = 2; x > 0",
    "(cosh(x)^2 - sinh(x)^2 - 1)/(cosh(x)^2 - sinh(x)^2 - 1) = 1",
    "0/(sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2)) = 0",
    "(abs(x) + x)/(abs(x) + x) = 1",
    "log(-1 - x^2) = log(-1 - x^2)",
    "integral(1/x^2, x, -1, 1) = -2",
    "integral(1/x, x, -1, 1) = 0",
    "integral(x/abs(x)^2, x, -1, 1) = 0",
    "integral(1/(x - a), x, 0, 1) = log(abs((1 - a)/a))",
    "integral(exp(-a*x), x, 0, oo) = 1/a",
    "sum(x^i, i, 0, oo) = 1/(1 - x) | x > 0",
    "sum(1, i, 1, n) = n | n integer",
    "sum(i, i, 1, n) = n*(n + 1)/2 | n > 0",
    "sum(1/(i*(i + 1)), i, -n, n) = -1/n - 1/(n + 1) | n integer; n >= 1",
    "0*sum(j*sum(f(i), i, 2, n), j, 1, n) + sum(f(i), i, 2, n) = sum(f(i), i, 2, n) | n integer; n >= 0",
    "limit(sin(x), x, oo) = 0",
    "limit(x^a, x, 0, 1) = 0",
]


def is_elementary(statement):
    return not statement.has(Binder, Infinity)


@pytest.mark.parametrize("text", ROOTS_AND_LOGS + SIGNS + CALCULUS)
def test_proved_without_conditions(text):
    statement, domain = problem(text)
    decision = decide(statement, domain)
    assert (decision.verdict, decision.conditions) == ("proved", ())
    if is_elementary(statement):
        confirm(statement, domain, decision, Random(0))


@pytest.mark.parametrize("text", FALSE)
def test_refuted(text):
    statement, domain = problem(text)
    decision = decide(statement, domain)
    assert decision.verdict == "refuted"
    if is_elementary(statement):
        confirm(statement, domain, decision, Random(0))


@pytest.mark.parametrize("text", FALSE_AT)
def test_no_condition_hides_a_point_where_both_sides_exist(text):
    assert {name.value: value.value for name, value in decided(text).counterexample.point} == FALSE_AT[text]
    assert decide(*problem(text), search=False).verdict == "undecided"


@pytest.mark.parametrize("text", MEANINGLESS + FALSE_SOMEWHERE)
def test_not_proved(text):
    assert decided(text).verdict != "proved"


def test_a_limit_that_differs_at_one_index_refutes_nothing():
    """The term is 1 at i = 0 and 0 after, so the statement is true."""
    assert decided("sum(limit(t/(i + t), t, 0), i, 0, n) = 1 | n integer; n >= 1").verdict != "refuted"


@pytest.mark.parametrize(
    ("text", "conditions"),
    [
        ("(x^2 - 1)/(x - 1) = x + 1", "x - 1 != 0"),
        ("(x^2 - 1)/(x - 1) = x + 1 | x > 1", ""),
        ("log(x^2) = 2*log(abs(x))", "x != 0"),
        ("diff(abs(x), x) = x/abs(x)", "x != 0"),
        ("diff(1/x, x) < 0", "x != 0"),
        ("limit(sin(a*x)/(a*x), x, 0) = 1", "a != 0"),
        ("x^2*sum(x^(-i), i, 1, 2) = 1 + x", "x != 0"),
        ("a/limit(a + x, x, 0) = 1", "a != 0"),
        ("0*integral(x*exp(-abs(exp(1/a) - 2)), x, 0, 1) = 0", "a != 0"),
        ("1/sqrt(1 - x^2)^2 = 1/(1 - x^2) | 1 - x^2 >= 0", "1 - x^2 != 0"),
    ],
)
def test_a_divisor_that_may_vanish_is_a_condition(text, conditions):
    decision = decided(text)
    assert (decision.verdict, list(decision.conditions)) == ("proved", relations(conditions))


def test_what_one_domain_shows_of_a_divisor_is_not_carried_to_another():
    text = "(x - y)/(x - y) = 1"
    assert [len(decided(text + facts).conditions) for facts in ("| x > y", "", "| x > y + z; z > 0", "| x > z")] == [
        0,
        1,
        0,
        1,
    ]


def test_an_empty_domain_is_named():
    statement, domain = problem("1 = 2 | x > 1; x < 0")
    assert "may be empty" in decide(statement, domain).reason
    assert holds_throughout(*problem("x < 0 | x > 1; x^2 < 1")) == ()


@pytest.mark.parametrize(
    ("text", "sides"),
    [
        ("1/3 = 1/2", ("0.33333333", "0.5")),
        ("1 = 1 + 10^(-60)", ("1", "1 + 1e-60")),
        ("1 + 10^(-12) = 1", ("1.000000000001", "1")),
        ("limit(-x, x, oo) = oo", ("-infinity", "infinity")),
    ],
)
def test_the_two_sides_are_shown_apart(text, sides):
    found = decided(text).counterexample
    assert (found.lhs, found.rhs) == sides


def test_a_counterexample_is_as_plain_as_can_be():
    ((_, x),) = decided("asin(sin(x)) = x").counterexample.point
    assert x.value in (2, 3)
    ((_, x),) = decided("(x - pi)^2 >= 10^(-6)").counterexample.point
    assert x.value in (Fraction("3.141"), Fraction("3.142"))
