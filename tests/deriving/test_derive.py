"""Worked expressions, against a linear solve and against sums done term by term."""

import json
from fractions import Fraction
from functools import cache

import pytest
import sympy
from lattice_reference import GENERAL, agrees, lattice, mp, real

import zrpsym

derive = cache(zrpsym.derive)
SITE = 3


def at(s=GENERAL["s"], **changes):
    return lattice(GENERAL | {"s": s, **changes})


def value(working, **changes):
    point = {name: sympy.Rational(text) for name, text in (GENERAL | {"k": SITE} | changes).items()}
    expression = working.sympy
    return sympy.N(expression.subs({symbol: point[symbol.name] for symbol in expression.free_symbols}), 40)


def slope(function, place, order=1):
    return mp.diff(function, place, order, h=mp.mpf(10) ** -50)


def taylor(function, centre, distance, order):
    """By central differences, with a rational step."""
    h = Fraction(1, 10**40)
    below, middle, above = (function(str(centre + n * h)) for n in (-1, 0, 1))
    slopes = [middle, (above - below) / real(2 * h), (above - 2 * middle + below) / real(2 * h * h)]
    return sum(slopes[n] * real(distance) ** n for n in range(order))


def cumulant(n):
    return -slope(lambda s: at(s)["epsilon_0"], 0, n)


def constant_part():
    x, a = at()["x"], real(GENERAL["p"]) / real(GENERAL["q"])
    return (a * x[0] - x[1]) / (a - 1)


EXAMPLES = {
    "C": constant_part,
    "epsilon_0": lambda: at()["epsilon_0"],
    "diff(z_k, s)": lambda: slope(lambda s: at(s)["z"][SITE - 1], real(GENERAL["s"])),
    "x_{k+1}/x_k": lambda: at()["x"][SITE] / at()["x"][SITE - 1],
    "cumulant(2)/cumulant(1)": lambda: cumulant(2) / cumulant(1),
    "sum(z_k, k, 1, L)": lambda: sum(at()["z"]),
    "limit(j_star, L, infinity)": lambda: at(L=200)["j_star"],
    "series(z_k, s, 0, 3)": lambda: taylor(lambda s: at(s)["z"][SITE - 1], 0, GENERAL["s"], 3),
    "series(j_star, p - q, 0, 2)": lambda: taylor(lambda p: at(p=p)["j_star"], Fraction(1, 2), Fraction(1, 2), 2),
    "limit(y_k, q, p)": lambda: at(q=GENERAL["p"])["y"][SITE - 1],
}


@pytest.mark.parametrize("expression", EXAMPLES)
def test_a_result_agrees_with_a_linear_solve_and_reads_back(expression):
    working = derive(expression)
    assert agrees(str(value(working)), EXAMPLES[expression]())
    assert {step.verdict for step in working.steps} == {"proved"}
    assert zrpsym.check(working.plain).status() == 0


def test_the_working_of_c_has_its_stages_in_order_and_each_reads_back():
    steps = derive("C").steps
    stages = ["x_{k-1}", "z^2", "x_k = C + D*a^k", "x_2", "x_{L-1}", "*C", "Omega_x =", "/Omega_x"]
    places = [next(n for n, step in enumerate(steps) if stage in step.plain) for stage in stages]
    assert places == sorted(set(places))
    assert [step.plain for step in steps if zrpsym.check(step.plain).status()] == []


def test_a_series_in_one_over_l_has_the_error_that_it_says():
    working = derive("series(j_star, 1/L, 0, 3)", "symmetric")
    errors = [real(str(value(working, L=size))) - at(L=size, q=GENERAL["p"])["j_star"] for size in (500, 1000)]
    assert working.error == "O(1/L^3)" and 7.5 < errors[0] / errors[1] < 8.5


def test_the_profile_has_steps_that_read_back_and_meets_its_equation():
    working = derive("z_star", "mft")
    assert zrpsym.check(next(step.plain for step in working.steps if "c_1" in step.plain), "mft").status() == 0
    x, j, nu = (working.symbols[name] for name in ("x", "j", "nu"))
    z = working.sympy.subs({working.symbols["z_l"]: 2, working.symbols["z_r"]: 3})
    euler_lagrange = 2 * z * z.diff(x, 2) - z.diff(x) ** 2 - 4 * nu**2 * z**2 + 4 * j**2
    point = {j: -2, nu: sympy.Rational(3, 2), x: sympy.Rational(1, 3)}
    assert abs(euler_lagrange.evalf(30, subs=point)) < 1e-25 and abs(z.evalf(30, subs=point | {x: 1}) - 3) < 1e-25


def test_a_limit_that_hinges_on_a_sign_has_both_cases():
    assert agrees(str(value(derive("limit(j_star, L, infinity)"), q="2")), at(q="2", L=200)["j_star"])
    assert "when" not in derive("j_star", assume="p > q", limit="L -> infinity").plain


def test_a_step_that_is_false_is_not_passed_off_as_proved(monkeypatch):
    from zrpsym.claims.claim import Claim
    from zrpsym.claims.judge import judge
    from zrpsym.deriving import calculus
    from zrpsym.syntax.setting import Setting

    say = calculus.Calculator._say
    monkeypatch.setattr(calculus.Calculator, "_say", lambda self, words, lhs, rhs: say(self, words, lhs, rhs + 1))
    setting = Setting("algebra", ("n integer; n >= 1",))
    (result,) = judge(Claim("sum", "sum(c k + k^2, k, 1, n)", setting, worked=True))
    assert result.verdict == "undecided" and "the step" in result.reason


def test_the_recursion_can_be_solved_in_sympy():
    working = derive("C")
    (recursion,), ends, names = working.recursions, working.boundary_conditions, working.symbols
    x, k = sympy.Function("x"), names["k"]
    point = {names[name]: sympy.Rational(text) for name, text in GENERAL.items()}
    general = sympy.rsolve(recursion.subs(point), x(k))
    constants = sympy.solve([end.subs(point).replace(x, sympy.Lambda(k, general)) for end in ends])
    assert agrees(str(general.subs(constants).subs(k, SITE).n(40)), at()["x"][SITE - 1])


def test_symbols_have_plain_names_and_their_assumptions():
    names = derive("C").symbols
    assert names["alpha"] == sympy.Symbol("alpha", positive=True) and names["s"] == sympy.Symbol("s", real=True)
    assert names["L"] == sympy.Symbol("L", integer=True, positive=True)


def test_sympy_goes_in_with_its_assumptions():
    x, w, n = sympy.Symbol("x", positive=True), sympy.Symbol("w", real=True), sympy.Symbol("n", integer=True)

    def root_of_square(v):
        return sympy.Eq(sympy.Pow(sympy.Pow(v, 2, evaluate=False), sympy.S.Half, evaluate=False), v, evaluate=False)

    assert [zrpsym.check(root_of_square(v), "algebra").claims[0].verdict for v in (x, w)] == ["proved", "refuted"]
    total = derive(sympy.Sum(n * x, (n, 1, 4)), "algebra")
    assert total.sympy == 10 * x
    assert agrees(zrpsym.evaluate(derive("C").sympy, GENERAL), constant_part())
    assert zrpsym.export(sympy.Derivative(x**3, x), "algebra", rhs=True).splitlines()[-1] == "3 x^2"


X, C, W = sympy.Symbol("x", real=True), sympy.Symbol("c", complex=True), sympy.Symbol("w")


@pytest.mark.parametrize(
    ("lhs", "rhs", "verdict"),
    [
        (sympy.Abs(C) ** 2, C**2, "refuted"),
        (sympy.conjugate(W), W, "refuted"),
        (sympy.sin(X), X + sympy.O(X**3), "proved"),
        (sympy.sin(X), X + sympy.O(X**4), "refuted"),
        (X * sympy.Heaviside(X), sympy.Max(X, 0), "proved"),
        (sympy.ImmutableMatrix([[X * (X + 1), 1]]), sympy.ImmutableMatrix([[X**2 + X, 1]]), "proved"),
    ],
)
def test_a_sympy_relation_keeps_its_meaning(lhs, rhs, verdict):
    assert zrpsym.check(sympy.Eq(lhs, rhs, evaluate=False), "algebra").claims[0].verdict == verdict


def test_a_matrix_is_worked_out_entry_by_entry():
    assert derive("[[x, 1], [0, x]]^3", "algebra").sympy == sympy.ImmutableMatrix([[X, 1], [0, X]]) ** 3


@pytest.mark.parametrize(
    ("thing", "named"),
    [
        (sympy.mathieus(1, 2, sympy.Symbol("x")), "mathieus"),
        (sympy.Symbol("x") + sympy.O(sympy.Symbol("x") ** 2), r"O\(x\*\*2\)"),
        (sympy.Symbol("x", prime=True), "prime"),
        (sympy.Symbol("x", commutative=False), "x"),
        (sympy.Integral(sympy.Symbol("x")), "Integral"),
        (sympy.FiniteSet(1), "FiniteSet"),
    ],
)
def test_a_sympy_object_without_meaning_is_named(thing, named):
    with pytest.raises(zrpsym.ZrpsymError, match=named):
        zrpsym.derive(thing, "algebra")


def test_the_command(run):
    found = json.loads(run("derive", "x_{k+1}/x_k", "--json").stdout)
    assert found["result"].startswith("x_{k+1}/x_k = ") and found["steps"][-1]["equation"] == found["result"]
    none = run("derive", "sum(sqrt(k), k, 1, L)")
    assert none.returncode == 3 and "no closed form" in none.stdout
    bad = run("derive", "C = D")
    assert bad.returncode == 2 and "zrpsym check" in bad.stderr


def test_an_expression_is_exported_as_code_and_as_steps():
    names = {}
    exec(zrpsym.export("x_{k+1}/x_k", format="python"), names)
    point = {name: float(real(text)) for name, text in GENERAL.items()} | {"k": SITE}
    assert float(names["result"](**point)) == pytest.approx(float(EXAMPLES["x_{k+1}/x_k"]()), rel=1e-12)
    steps = zrpsym.export("C", steps=True, label="eq:C")
    assert steps.count(r"\begin{align}") == steps.count(r"\label{eq:C}") == 1 and r"\Omega_x &=" in steps
