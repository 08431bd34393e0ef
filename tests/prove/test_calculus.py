"""Sums, products, integrals, limits and series: textbook results, their mutants, and the edges where they fail."""

import pytest
import sympy

import zrpsym
from tests.prove.shorthand import decided, problem, tree
from zrpsym.prove.decide import closed_form, holds_throughout
from zrpsym.search import integration, summation, zeilberger
from zrpsym.search.bridge import to_sympy
from zrpsym.search.certificates import Primitive, Recurrence, Telescope, Use
from zrpsym.terms.domain import Domain
from zrpsym.terms.expr import ONE, ZERO
from zrpsym.verdict.gate import decide

N = "n integer; n >= 0"
TRUE = [
    "sum(1/(k*(k + 2)*(k + 3)), k, 1, oo) = 5/36",
    "sum(1/(2*k + 1)^4, k, 0, oo) = pi^4/96",
    "sum((-1)^k/(k + 1)^s, k, 0, oo) = (1 - 2^(1 - s))*zeta(s) | s > 1",
    "sum(1/(k^2 + a^2), k, -oo, oo) = pi*coth(pi*a)/a | a > 0",
    "sum(k^3*z^k/factorial(k), k, 0, oo) = z*(1 + 3*z + z^2)*exp(z)",
    "sum(z^k/(k*(k + 1)), k, 1, oo) = 1 + (1 - z)*log(1 - z)/z | -1 <= z < 0",
    "sum(binomial(2*k, k)*z^k/(k + 1), k, 0, oo) = 2/(1 + sqrt(1 - 4*z)) | 0 < z <= 1/4",
    "sum(binomial(a, k)*z^k, k, 0, oo) = (1 + z)^a | 0 < z < 1",
    "sum(z^k/(factorial(k)*factorial(k + 1)), k, 0, oo) = besseli(1, 2*sqrt(z))/sqrt(z) | z > 0",
    "sum(cos(k*x)/k^2, k, 1, oo) = pi^2/6 - pi*x/2 + x^2/4 | 0 <= x <= 2*pi",
    "sum(harmonic(k)/2^k, k, 1, oo) = 2*log(2)",
    "sum(zeta(2*k) - 1, k, 1, oo) = 3/4",
    f"sum(k*(k - 1)*binomial(n, k)*p^k*(1 - p)^(n - k), k, 0, n) = n*(n - 1)*p^2 | {N}; 0 < p < 1",
    f"sum(binomial(n, k)^2, k, 0, n) = binomial(2*n, n) | {N}",
    f"sum((-1)^k*binomial(z, k), k, 0, n) = (-1)^n*binomial(z - 1, n) | {N}",
    f"sum(binomial(n, k), k, 0, oo) = 2^n | {N}",
    f"sum(sum(1/j, j, 1, k), k, 1, n) = (n + 1)*harmonic(n) - n | {N}",
    f"sum(abs(k), k, -n, n) = n*(n + 1) | {N}",
    f"product(1 + b/k, k, 1, n) = binomial(n + b, n) | {N}; b > 0",
    "product(1 - 1/(4*k^2), k, 1, oo) = 2/pi",
    "x*product(1 + x^2/(pi*k)^2, k, 1, oo) = sinh(x) | x > 0",
    "product((1 + x/k)*exp(-x/k), k, 1, oo) = exp(digamma(1)*x)/Gamma(1 + x) | x > 0",
    "integral(x*exp(-a*x^2 + b*x), x, -oo, oo) = b/(2*a)*sqrt(pi/a)*exp(b^2/(4*a)) | a > 0",
    "integral(x^(s - 1)*exp(-a*x^3), x, 0, oo) = Gamma(s/3)/(3*a^(s/3)) | a > 0; s > 0",
    "integral(cos(x)^s, x, 0, pi/2) = Beta(1/2, (s + 1)/2)/2 | s > 0",
    "integral(log(x)^2/(1 + x^2), x, 0, oo) = pi^3/8",
    "integral(x^2*exp(x)/(exp(x) - 1)^2, x, 0, oo) = pi^2/3",
    "integral(exp(I*k*x)/(1 + x^2), x, -oo, oo) = pi*exp(-abs(k))",
    "integral((1 - cos(x))/x^2, x, 0, oo) = pi/2",
    "integral(1/(5 + 4*cos(x)), x, 0, 2*pi) = 2*pi/3",
    "integral(abs(sin(x)), x, -pi/2, 2*pi) = 5",
    "integral(x^2*sqrt(1 - x^2), x, -1, 1) = pi/8",
    "integral(integral(min(x, y), x, 0, 1), y, 0, 1) = 1/3",
    "integral(exp(-(x - y)^2/a - y^2/b), y, -oo, oo) = sqrt(pi*a*b/(a + b))*exp(-x^2/(a + b)) | a > 0; b > 0",
    "integral(x*sin(x)/(1 + cos(x)^2), x, 0, pi) = pi^2/4",
    "diff(integral(exp(t^3), t, x, 2*x), x) = 2*exp(8*x^3) - exp(x^3)",
    "product(1 - 1/k^2, k, 1, oo) = 0",
    "sum(sin((2*k + 1)*x)/(2*k + 1), k, 0, oo) = pi/4 | 0 < x < pi",
    "series(sqrt(x + x^2), x, 0, 2) = sqrt(x)*(1 + x/2) | x > 0",
    "limit(x*(log(x + a) - log(x)), x, oo) = a",
    "limit(x^a*log(x)^2*exp(-sqrt(x)), x, oo) = 0",
    "limit(x*(Gamma(x + 1)*exp(x)/(x^x*sqrt(2*pi*x)) - 1), x, oo) = 1/12",
    "limit(sqrt(x)*exp(-x)*besseli(a, x), x, oo) = 1/sqrt(2*pi)",
    "limit((1 + I*a/x)^x, x, oo) = exp(I*a)",
    "diff(x*abs(x), x, 0) = 0",
    "series(log(1 + p*(exp(s) - 1)), s, 0, 3) = p*s + p*(1 - p)*s^2/2",
]


@pytest.mark.parametrize("text", TRUE)
def test_proved_and_its_mutant_is_not(text):
    statement, domain = problem(text)
    decision = decide(statement, domain)
    assert (decision.verdict, decision.conditions) == ("proved", ())
    assert decide(statement._replace(rhs=statement.rhs + ONE / 1000), domain).verdict == "refuted"


@pytest.mark.parametrize(
    "text",
    [
        "sum(z^k/k, k, 1, oo) = -log(abs(1 - z)) | z < 1",
        "sum((-1)^k, k, 0, oo) = 1/2",
        "sum(binomial(-2, k), k, 0, oo) = 1/4",
        "sum(1/k^s, k, 1, oo) = zeta(s) | s > 0; s != 1",
        "sum(1/(k - 3)^2, k, 0, oo) = pi^2/6 + 49/36",
        "sum(sin(k*x)/k, k, 1, oo) = (pi - x)/2 | 0 <= x < pi",
        f"sum((-1)^k*binomial(n, k), k, 0, n) = 0 | {N}",
        f"sum(k*binomial(n, k)*(-1)^k, k, 0, n) = 0 | {N}; n >= 1",
        "integral(1/x^2, x, -1, 1) = -2",
        "integral(x/(1 + x^2), x, -oo, oo) = 0",
        "integral(x^(s - 1)*exp(-x), x, 0, oo) = Gamma(s) | s > -1; s != 0",
        "integral(x^(s - 1)*sin(x), x, 0, oo) = Gamma(s)*sin(pi*s/2) | 0 < s < 2",
        "integral(1/(2 + cos(x)), x, 0, 2*pi) = 0",
        "integral(exp(x^4)/x, x, -1, 1) = 0",
        "diff(integral(exp(t^3)/t, t, -1, x), x) = exp(x^3)/x | x > 0",
        "integral(abs(x)/0, x, 1, 1) = 0",
        "integral(0, x, 0, 1/0) = 0",
        "diff((-x^2)^(3/2), x, 0) = 0",
        "diff(abs(x), x, 0) = 0",
        "limit(x^a*log(x), x, 0, 1) = 0 | a >= 0",
        "limit(x*sin(x), x, oo) = oo",
        "limit(Gamma(x), x, -oo) = 0",
        "series(abs(x), x, 0, 2) = x",
    ],
)
def test_never_proved(text):
    assert decide(*problem(text), search=False).verdict != "proved"


@pytest.mark.parametrize(
    ("text", "point", "order"),
    [
        ("tan(x)/(1 + x)^a", "0", 4),
        ("x/(exp(x) - 1)", "0", 5),
        ("1/Gamma(x)", "1", 3),
        ("digamma(x) - log(x)", "oo", 5),
        ("erfc(x)*exp(x^2)", "oo", 6),
        ("besselj(2, x)", "0", 7),
    ],
)
def test_series_agree_with_sympy(text, point, order):
    found = closed_form(tree(f"series({text}, x, {point}, {order})"), problem("x > 0 | x > 0")[1])
    x = sympy.Symbol("x")
    expected = sympy.series(to_sympy(tree(text)), x, to_sympy(tree(point)), order).removeO()
    assert abs((to_sympy(found) - expected).subs({x: sympy.Rational(3, 2), "a": 3}).evalf()) < 1e-12


def test_a_condition_is_listed_once():
    (condition,) = decided("sum(1/(k^2 + a^2), k, -oo, oo) = pi*coth(pi*a)/a").conditions
    assert condition == problem("a != 0")[0]


def test_roots_of_unity_add_up_to_zero_but_for_one():
    formula = "sum(exp(2 pi i k/n), k, 0, n - 1) = 0"
    found = (zrpsym.check(formula, "algebra", ["n integer", f"n >= {least}"]).claims[0].verdict for least in (1, 2))
    assert tuple(found) == ("refuted", "proved")


def test_a_divergent_sum_is_infinite():
    assert decided("sum(1/sqrt(k), k, 1, oo) = oo").verdict == "proved"
    assert decided("sum(1/k, k, 1, oo) = 1").verdict == "refuted"


def test_wrong_guesses_prove_nothing(monkeypatch):
    two = tree("2")
    geometric = Use(ONE, "binomial", (ONE, two))
    monkeypatch.setattr(summation, "telescopes", lambda *_: [Telescope(ZERO, None, (geometric,)), Telescope(ZERO)])
    monkeypatch.setattr(zeilberger, "recurrences", lambda *_: [Recurrence((-ONE,), ZERO, ZERO, 1, ONE)])
    monkeypatch.setattr(integration, "primitives", lambda node, *_: [Primitive(-1 / node.variable)])
    assert holds_throughout(*problem("sum(2^k, k, 0, oo) = -1")) is None
    assert holds_throughout(*problem(f"sum(binomial(n, k), k, 0, n) = 1 | {N}")) is None
    assert holds_throughout(problem("integral(x^(-2), x, -1, 2) = -3/2")[0], Domain()) is None
