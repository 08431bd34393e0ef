"""Special functions, complex numbers, inequalities and enclosures. `statement | facts`; see shorthand.py."""

from fractions import Fraction

import mpmath
import pytest
from flint import acb
from prove.shorthand import problem, tree

from zrpsym.algebra import deadline
from zrpsym.algebra.balls import precision
from zrpsym.algebra.sampling import Exact
from zrpsym.claims.judge import Claim, judge
from zrpsym.prove.analysis import attempt
from zrpsym.syntax.setting import Setting
from zrpsym.terms.expr import IMAGINARY_UNIT
from zrpsym.verdict.gate import decide

UNIT = {"I": IMAGINARY_UNIT}
EQUATIONS = [
    "log(r*exp(I*t)) = log(r) + I*t | r > 0; -pi < t <= pi",
    "sqrt(r*exp(I*t)) = sqrt(r)*exp(I*t/2) | r >= 0; -pi < t <= pi",
    "log(-x) - I*pi = log(x) | x > 0",
    "I^I = exp(-pi/2)",
    "asinh(I*x) = I*asin(x) | -1 < x < 1",
    "atan(x) + atan(y) = atan((x + y)/(1 - x*y)) | x*y < 1",
    "abs(Gamma(1/2 + I*y))^2 = pi/cosh(pi*y)",
    "Gamma(1/2 - n)*factorial(2*n) = (-4)^n*factorial(n)*sqrt(pi) | n integer; n >= 0",
    "digamma(1 - x) - digamma(x) = pi*cot(pi*x) | 0 < x < 1",
    "polylog(2, x) + polylog(2, 1 - x) = pi^2/6 - log(x)*log(1 - x) | 0 < x < 1",
    "x*hyp2f1(1/2, 1/2, 3/2, x^2) = asin(x) | 0 < x < 1",
    "hyp2f1(2, 2, 3, 1/2) = 8*(1 - log(2))",
    "floor(x) + floor(x + 1/2) = floor(2*x)",
]
#: Each is tight, or nearly so: it fails once its left side is a thousandth smaller.
INEQUALITIES = [
    "exp(x^2/2) >= cosh(x)",
    "pi*x/(1 + 2*x) >= atan(x) | x >= 0",
    "1 + r*x >= (1 + x)^r | x > -1; 0 <= r <= 1",
    "p*log(p/q) + (1 - p)*log((1 - p)/(1 - q)) + 1 >= 2*(p - q)^2 + 1 | 0 < p < 1; 0 < q < 1",
    "a/(b + c) + b/(a + c) + c/(a + b) >= 3/2 | a > 0; b > 0; c > 0",
    "(1 + x)^n >= 1 + n*x | x > -1; n integer; n >= 0",
    "2*sqrt(n) - 1 >= sum(1/sqrt(k), k, 1, n) | n integer; n >= 1",
    "Gamma(x) > 8856/10000 | x > 0",
]
TRAPS = [
    "tanh(x) >= n | x >= 0; n >= x",  # the slope would vanish at log(0)
    "y >= exp(x) | x >= 0; x <= 0",  # nothing lies beyond the start
    "atan(1/x) > 0 | x != 0",  # a jump on the way
    "atan(x) + atan(1/x) = pi/2 | x != 0",
    "1 - x > tan(x) - x^2 - 3 | 0 <= x <= 3",  # a pole on the way
    "2^n > n^2 | n integer; n >= 2",  # the base holds from 5 on
    "3 - n > 0 | n integer; 1 <= n <= 3",  # the last step
    "exp(-x) < 1 - x/2 | 0 < x <= 15937/10000",  # false on a sliver
]


def judged(formula, **setting):
    return judge(Claim("formula", formula, Setting().extended(**setting), repair=False))[0].verdict


@pytest.mark.parametrize("text", EQUATIONS)
def test_an_equation_is_proved_and_its_mutant_refuted(text):
    statement, domain = problem(text, UNIT)
    proved = decide(statement, domain)
    assert (proved.verdict, proved.conditions) == ("proved", ())
    assert decide(statement._replace(rhs=statement.rhs * Fraction(1001, 1000)), domain).verdict == "refuted"


@pytest.mark.parametrize("text", INEQUALITIES)
def test_an_inequality_is_proved_and_its_mutant_is_not(text):
    statement, domain = problem(text)
    proved = decide(statement, domain)
    assert (proved.verdict, proved.conditions) == ("proved", ())
    assert decide(statement._replace(lhs=statement.lhs * Fraction(999, 1000)), domain).verdict != "proved"


@pytest.mark.parametrize("text", TRAPS)
def test_the_second_attempt_proves_nothing_false_even_without_points_to_steer_it(text, monkeypatch):
    monkeypatch.setattr(attempt, "refute", lambda *_: None)
    monkeypatch.setattr(attempt, "_LEMMAS", 100)
    with deadline.proving():
        assert attempt.by_analysis(*problem(text)) is None


@pytest.mark.parametrize("text", ["x^3 != 2", "x*log(x) > -exp(-1) | x > 0"])
def test_a_strict_statement_is_refuted_at_an_irrational_point(text):
    assert decide(*problem(text)).verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sum(besselj(2*k, 3), k, 1, oo)", lambda: (1 - mpmath.besselj(0, 3)) / 2),
        ("sum(exp(I*k)/k^3, k, 1, oo)", lambda: mpmath.polylog(3, mpmath.exp(1j))),
        ("sum(zeta(1/2 - k)/factorial(k), k, 0, oo)", lambda: mpmath.polylog(0.5, mpmath.e).real),
        ("integral(exp(-x)*besselj(0, x), x, 0, oo)", lambda: mpmath.sqrt(0.5)),
        ("integral(log(Gamma(x)), x, 0, 1)", lambda: mpmath.log(2 * mpmath.pi) / 2),
        ("integral(sqrt(tan(x)), x, 0, pi/2)", lambda: mpmath.pi / mpmath.sqrt(2)),
        ("limit(product(1 + 1/k^2, k, 1, n), n, oo)", lambda: mpmath.sinh(mpmath.pi) / mpmath.pi),
        ("diff(zeta(s), s, 2)", lambda: mpmath.zeta(2, derivative=1)),
    ],
)
def test_an_enclosure_is_narrow_and_holds_the_value(text, expected):
    with precision(128):
        ball = acb(Exact({}).value(tree(text, UNIT)))
        assert ball.rad() < 1e-4
        assert abs(ball.mid() - acb(complex(expected()))) < ball.rad() + 1e-13


@pytest.mark.parametrize(
    ("formula", "assume", "verdict"),
    [
        ("sqrt(z^2) = z", ["z complex", "re(z) > 0"], "proved"),
        ("sqrt(z^2) = z", ["z complex"], "refuted"),
        ("log(1/z) = -log(z)", ["z complex", "z != 0"], "refuted"),
        ("diff(x exp(x), x, n) = (x + n) exp(x)", ["n integer", "n >= 0"], "proved"),
        ("diff(x exp(x), x, n) = (x + 1) exp(x)", ["n integer", "n >= 1"], "refuted"),
        ("diff(exp(x), x, n) = exp(x)", ["n integer"], "undecided"),
        (r"\frac{d^{2n}}{dx^{2n}} \sin(x) = (-1)^n \sin(x)", ["n integer", "n >= 0"], "proved"),
    ],
)
def test_as_users_write_it(formula, assume, verdict):
    assert judged(formula, case="algebra", assume=assume) == verdict


def test_the_cost_of_a_current_is_positive_but_at_the_typical_one():
    typical = "z_0 nu sinh(Delta_mu/2 + nu)/sinh(nu)"
    assert judged("F(j) > 0", case="mft", assume=f"j != {typical}") == "proved"
    assert judged("F(j) = 0", case="mft-s", define="s := 0") == "proved"
    assert judged("F(j) > 0", case="mft-s") == "refuted"
