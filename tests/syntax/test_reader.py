"""What the reader makes of a text. The expected trees are built directly, or the kernel compares two spellings."""

from fractions import Fraction

import pytest

from zrpsym.errors import LimitError, NotationError
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.reader import read_approach, read_expression, read_facts, read_formula, read_formulas, read_name
from zrpsym.syntax.vocabulary import PLUS_MINUS, Vocabulary
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import INFINITY, Div, apply, diff, integral, limit, mul, number, summation, symbol, when
from zrpsym.terms.functions import call, exp, log, sqrt
from zrpsym.verdict.gate import decide

OPEN = Vocabulary(open=True)
MODEL = Vocabulary(
    symbols=words("L k p q a s x j nu alpha beta delta z_0 z_l Delta_mu nu_tilde epsilon_0 j_star s_plus C"),
    sequences=frozenset(["y_", "x_", "z_", "p_", "E_"]),
    functions={"F": ("j",), "u": (), "z": ("x",), "W": ("z",), "z_star": ("x",)},
    marked=frozenset(["epsilon_0", "j_star", "E_", "C"]),
    aliases={"z_star_nu_eq_0": "z_star", "lambda": "s"},
)
a, b, c, d, j, k, n, p, q, s, x, y, L = map(symbol, "abcdjknpqsxyL")
z = apply("z", x)


def verdict(formula, assume=""):
    read = read_formula(formula, OPEN)
    domain = Domain(tuple(read_facts(assume, OPEN)) + read.conditions)
    return decide(Relation(read.sides[0], read.ops[0], read.sides[1]), domain).verdict


@pytest.mark.parametrize(
    "formula",
    [
        "E*I*O*N*S + lambda*zeta = zeta*lambda + S*N*O*I*E",
        "3^2 + 2**3 = 17",
        "2^3^2 = 512",
        "-2^2 = -4",
        "2^-1*4 = 2",
        "12/3/2 = 2",
        "0.1 + .2 = 3/10",
        "1e-60 = 10^(-60)",
        "2.5E+3 = 2500",
        "q(x + 2) = q x + 2q",
        "2e = e + e",
        r"\beta(2) = 2\beta",
        r"3\bigl[x - 1\bigr] = \left\{3x - 3\right\}",
        r"\cosh^{2}x - \sinh(x)^2 = 1",
        r"\sinh 2x = 2\sinh x \cosh x",
        r"\tanh x = \sinh x / \cosh x",
        r"\operatorname{sech} x \cosh x = 1",
        r"\rme^s {\rm e}^{s} = \exp(2s)",
        r"\ln e^3 = \log_2 8",
        r"a_{2n} + a_{i,j+1} = a_{n+n} + a_{i,1+j}",
        r"{p}_{k} - {p}^{2}_k = p_k(1 - p_k)",
        r"\tfrac13 + \frac x2 = {2 + 3x \over 6}",
        r"\sqrt4 x^2y = 2yx^{2}",
        r"\sqrt[3]{8} = 2",
        r"\sqrt{x^2} = \left|x\right|",
        "||x| - 1|^2 = x^2 - 2|x| + 1",
        r"$$ 2 \cdot 3 \times x = 6\,x. $$",
        "√(x²) × ½ = |x| ÷ 2",
        "ν̃ + x₁ + e⁻ˢ = nu_tilde + x_1 + exp(-s)",
        "Δμ = Delta_mu",
        r"\varepsilon_0 + j^\ast + s_+ = epsilon_0 + j^{\star} + s_{+}",
        r"a &= b + \\ &+ a - \nonumber \\ & - b \label{eq:x}",
        r"a b = a \times \\ \times b",
        r"\frac{d}{dx}\bigl[x^3\bigr] = 3x^2",
        r"\frac{\partial^2}{\partial x \partial y} x^2 y = 2x",
        r"\left.\frac{\rmd}{\rmd x}\sinh x\right|_{x=0} = 1",
        "d/dx (x^2) = diff(x^3, x, 2)/3",
        r"\int_0^1 x^2 + 1 \, dx = \int_0^1 dy\, 4y^2",
        r"\int_0^1\int_0^y 2x \,dx\,dy = \frac13",
        r"\int_1^2 \frac{dx}{x} = \log 2",
        r"\sum_{k=1}^{3} k^2 + 1 = 15",
        r"\prod_{i=1}^3 i \prod_{j=1}^2 j = 12",
        r"\lim_{x \to 0} \frac{\sinh x}{x} = 1",
        "limit(abs(x)/x, x, 0-) = -1",
        r"|x| = \begin{cases} x, & x \geq 0 \\ -x, & x < 0 \end{cases}",
        "when(x <= 0, -x, x) = abs(x)",
        "sqrt(x^2) = x for x > 0",
        r"\color{red} x \overset{\text{?}}{=} \textcolor{blue}{x} \eqno(3)",
        r"1 \not= 2",
        r"\bel{eq:x} \nutilde \rk{k+1} = r_{k+1} \tilde\nu \ee",
        r"\bea 2 x &=& x + \nonumber \\ & & x . \eea",
        r"\sum_{n \ge 1} 2^{-n} = \sum_{1 \le n \le 1} n",
        r"\log(x)^2 + \hat p (1 - \hat p) = \log^2 x + \hat p - \hat p^2 \quad \text{for all } x > 0",
        "x^2/2 + x^2y + a[x + 1] = x^2 (y + 1/2) + a x + a",
        r"\sqrt{x^2} = -x \quad (x \leq 0)",
    ],
)
def test_true_spellings_are_proved(formula):
    assert verdict(formula) == "proved"


@pytest.mark.parametrize(
    "formula",
    ["P = p", r"x' = x", r"\bar\mu = \mu", r"j^* = j", "x_1 = x_2", "xy = x y", r"z_\mathrm{eff} = z", "3^(-90) = 0",
     r"\frac{\Delta x}{\Delta t} = \frac{x}{t}", r"\mathcal{Z} = Z", r"y_{k+1} = y_k + 1"],
)  # fmt: skip
def test_different_things_stay_different(formula):
    assert verdict(formula) == "refuted"


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        (r"\sqrt{pq}\,\frac{a}{L}", sqrt(p * q) * (a / L)),
        ("px_k - qx_{k+1}", p * apply("x_", k) - q * apply("x_", k + 1)),
        (r"\alpha y_ky_L", mul([symbol("alpha"), apply("y_", k), apply("y_", L)])),
        ("y_(k+1) - y[k+1]", apply("y_", k + 1) - apply("y_", k + 1)),
        ("z_0 + z_1", symbol("z_0") + apply("z_", number(1))),
        ("p p_k", p * apply("p_", k)),
        (r"\log{y_{k+1}/y_k}", log(apply("y_", k + 1) / apply("y_", k))),
        (r"j^\ast (s) E_k(s)", symbol("j_star") * apply("E_", k)),
        ("C (p - q)", symbol("C") * (p - q)),
        (r"z^*_{\nu = 0}(x)", apply("z_star", x)),
        (r"\lambda", s),
        ("F + F'(j)", apply("F", j) + apply("F", j, order=1)),
        ("u(k)^2", apply("u", k) ** 2),
        ("W(z)", apply("W", z)),
        ("dz/dx", apply("z", x, order=1)),
        (r"\frac{d^2 z}{dx^2}", apply("z", x, order=2)),
        (r"\frac{dW}{dz}", apply("W", z, order=1)),
        (
            r"\frac{d\log W}{d\log z}",
            diff(log(apply("W", symbol("z"))), symbol("z"), z) / diff(log(symbol("z")), symbol("z"), z),
        ),
        (r"\frac{d\epsilon_0}{ds}", diff(symbol("epsilon_0"), s)),
        (r"\int_0^1 \frac{dz}{z^*(x)}", integral(1 / apply("z_star", x), symbol("z"), 0, 1)),
        (r"\int_p^q \frac{jdz'}{2z'}", integral(j / (2 * symbol("z'")), symbol("z'"), p, q)),
        (r"\sum_{l=1}^L z_l", summation(apply("z_", symbol("l")), symbol("l"), 1, L)),
        (r"\lim_{L\to\infty} a^{-L}", limit(a**-L, L, INFINITY)),
        (r"\mp \rme^{\pm s}", -mul([PLUS_MINUS, exp(PLUS_MINUS * s)])),
        (r"\mathrm{arccosh}(a)", call("acosh", a)),
        ("when(p > q, 1, 0)", when(p - q, 1, 0)),
        ("0.125", number(Fraction(1, 8))),
    ],
)
def test_trees_in_a_model(text, tree):
    assert read_expression(text, MODEL) is tree


def test_nothing_is_evaluated():
    assert read_expression("(x - x)/(x - x)", OPEN) is Div(x - x, x - x)


@pytest.mark.parametrize(
    ("text", "cause", "place"),
    [
        ("a/b c = 1", "ambiguous", "/b c"),
        (r"\nu/2q = 1", "ambiguous", "/2q"),
        (r"\sinh\nu x = 1", "where the argument", "x ="),
        (r"\sinh x/2 = 1", "where the argument", "/2"),
        (r"\sinh^{-1} x = 1", "inverse", r"\sinh"),
        (r"\alpha^23 = 1", "first digit", "23"),
        (r"\alpha = 2e-3", "ambiguous", "2e"),
        (r"\alpha = e^nu", "first letter", "nu"),
        (r"\alpha^-1 = 1", "only the sign", "-1"),
        (r"x^{a}^{b} = 1", "double superscript", "^{b}"),
        (r"x^{(n)} = 1", "label or a power", "(n)"),
        (r"\alpha{x + 1} = 1", "braces are not printed", "{x"),
        (r"{\alpha b}^2 = 1", "braces are not printed", "{"),
        ("x = 1 000", "two numbers", "000"),
        (r"x = 2\frac{1}{2}", "fraction of numbers", r"\frac"),
        ("x = 0,5", "decimal comma", ",5"),
        (r"\exp(0{,}5) = x", "decimal comma", "{,}"),
        ("besselk(0, x) = 1", "not supported", "besselk"),
        ("besseli(x) = 1", "besseli(n, x)", "besseli"),
        (r"\exp{a + b} = 1", "braces are not printed", "{a"),
        (r"\pi = re(x)", "for the product", "re("),
        ("f(x + y) = f(x) + f(y)", "a call or a product", "f(x +"),
        (r"\operatorname{Ai} x = 1", "not supported", r"\op"),
        (r"\max_{j \in \mathbb{Z}} [sj] = 1", "over an interval", r"\max"),
        ("x = y for x > 0, x + y = 1", "a condition or another formula", "x + y"),
        ("5!! = 15", "double factorial", "!"),
        (r"n!=\prod_{i=1}^n i", "may be a factorial", "!="),
        ("3!=7", "may be a factorial", "!="),
        ("n!=n*(n-1)!", "may be a factorial", "!="),
        ("2^n! = 1", "where this exponent ends", "n!"),
        (r"\ln(n + 1)! = 1", "factorial of", "!"),
        ("binomial(4) = 1", "binomial(n, k)", "binomial"),
        ("[a*x^2]_0^1 = a", "which variable", "["),
        ("[F]_0^1 = 1", "which variable", "["),
        (r"\int_0^1 2x dx = [u^2]_0^1", "which variable", "[u"),
        ("[x*y]_{x=0}^{y=1} = 1", "different variables", "_"),
        (r"1 + x^2\big|_0^1 = 2", "where this bar starts", "|"),
        (r"x \approx 1", "nothing exact", r"\approx"),
        (r"\frac{dz}{dx} = 0", "depends on x", r"\frac"),
        (r"\frac{d s_+}{d \lambda} > 0", "depends on lambda", r"\frac"),
        ("dy/dx = 0", "depends on x", "dy"),
        (r"\frac{\delta F}{\delta z} = F/z", "functional derivative", r"\frac"),
        (r"\frac{d}{dx}(x + 1)(x + 2) = 1", "acts on this too", "(x + 2)"),
        (r"\sum_{k=1}^3 k + k^2 = 1", "range of k", "k^2"),
        (r"\prod_{k=1}^3 k\, x^{2} = 1", "where this product ends", r"\prod"),
        (r"\sum_{i=1}^2 a_{ix} = 1", "label or indices", "a_"),
        (r"\int_0^1 x = 1", "no differential", r"\int"),
        (r"\int^1 x dx = 1", "both its ends", r"\int"),
        (r"\int_0^1 d y\, dx = 1", "more than one differential", r"\int"),
        (r"a = b \\ -c = d", "continues the formula", "-c"),
        ("2 (x + 1 = 3", "never closed", "(x"),
        ("x + 1) = 3", "expected a relation", ")"),
        ("x = (1]", "expected ')'", "]"),
        ("x = 1 ✓", "check mark", "✓"),
        (r"x = \input{file}", "cannot be read", r"\input"),
        ("exec('1') = 1", "unexpected", "'1'"),
        ("x = 1; y = 2", "second formula", "y"),
        (r"\be x = x", "cannot be read", r"\be"),
        ("a = 0\nb = 0", "start a new formula", "b"),
        ("x ~= x", "not equal", "~"),
        ("x^1/2 = x/2", "where this exponent ends", "^1"),
        ("e^2x = 1", "where this exponent ends", "^2"),
        ("10^-3x = 1", "where this exponent ends", "^-"),
        ("(a +- b)^2 = 1", "may be ±", "+-"),
        ("x[1] = x", "index or a factor", "[1]"),
        ("x_-1 = 1", "where this subscript ends", "_-"),
        ("ln2 = 1", "write ln(2)", "ln2"),
        ("1 = sinhx", "write sinh(x)", "sinhx"),
        ("LOG(x) = 1", "the function is log", "LOG"),
        ("Sinh[x] = 1", "the function is sinh", "Sinh"),
        ("x = y    (1)", "number of the equation", "(1)"),
        ("x = 1,000", "thousands", ",0"),
        ("ϕ = φ", "one letter", "ϕ"),
        (r"\ln(1 + x)^2 = 1", "power is inside", "^2"),
        ("ln|x|^2 = 1", "power is inside", "^2"),
        (r"\vec a \times \vec b = \vec b \times \vec a", "vectors or operators", r"\vec a"),
        (r"1 = \hat{a} (\hat{b} + 1)", "vectors or operators", r"\hat{a}"),
        (r"x = \mathrm{const.}", "constant", r"\mathrm"),
        (r"x = y \text{ at equilibrium}", "the word 'at'", r"\text"),
    ],
)
def test_what_is_ambiguous_or_left_over_is_refused_at_its_place(text, cause, place):
    with pytest.raises(NotationError) as raised:
        read_formula(text, OPEN)
    assert cause in raised.value.cause
    assert text[raised.value.position :].startswith(place)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("alpah", "nearest: alpha"),
        ("z0", "nearest: z_0"),
        (r"\gamma", "unknown name 'gamma'"),
        ("y", "needs an index"),
        ("q_k", "unknown name 'q_k'"),
        ("p[k+1]", "ambiguous"),
        ("e^pq", "where this exponent ends"),
        ("epsilon_0(-s)", "no argument but s"),
        ("E_k(2s)", "no argument but s"),
        ("j*(s)", "j_star"),
        ("p(k)", "write p_k"),
        ("F (p - q)", "argument of F or a factor"),
        ("u + 1", "needs its argument"),
        ("F(j, s)", "number of arguments"),
        (r"\frac{dp}{dx}", "depends on x"),
        (r"\frac{d}{dz}[x z]", "function of z alone"),
    ],
)
def test_refusals_in_a_model(text, cause):
    with pytest.raises(NotationError, match=cause):
        read_expression(text, MODEL)


def test_a_chain_keeps_its_links_and_their_text():
    text = r"\fl a \equiv \left( b \right) = \\ = c \leq d, \quad 1 \leq k \leq L-1."
    formula = read_formula(text, OPEN)
    assert (formula.sides, formula.ops) == ((a, b, c, d), (":=", "=", "<="))
    assert [text[start:end] for start, end in formula.spans] == ["a", r"\left( b \right)", "c", "d"]
    assert formula.conditions == (relation(1, "<=", k), relation(k, "<=", L - 1))


@pytest.mark.parametrize(
    "text",
    [r"a = b, \quad c = d", r"a = b \qquad {\mbox{and}} \qquad c = d", "a = b; c = d", r"a &=& b \\ c &=& d,",
     r"a = b & & c = d", "a = b and c = d",
     "\\begin{equation} a = b \\end{equation}\n% note\n\\[ c = d \\]"],
)  # fmt: skip
def test_two_formulas_are_never_multiplied(text):
    assert [formula.sides for formula in read_formulas(text, OPEN)] == [(a, b), (c, d)]


def test_an_aligned_row_may_start_with_a_sign():
    assert [f.sides for f in read_formulas(r"a &=& b \\ -c &=& d \\ & & - x = y", OPEN)] == [(a, b), (-c, d - x, y)]


def test_a_claim_after_a_comma_is_not_taken_for_a_condition():
    assert len(read_formulas(r"a = b, \quad x^2 + 1 < 0", OPEN)) == 2


@pytest.mark.parametrize(
    ("text", "facts"),
    [
        ("0 < x < 1; n integer", [(0, "<", x), (x, "<", 1), (n, "integer")]),
        ("x, y > 0", [(x, ">"), (y, ">")]),
        ("x > 0, y > 0", [(x, ">"), (y, ">")]),
        ("0 < x, y < 1", [(0, "<", x), (0, "<", y), (x, "<", 1), (y, "<", 1)]),
        (r"n \in \mathbb{Z}", [(n, "integer")]),
        ("n positive integer and x != 1", [(n, ">"), (n, "integer"), (x, "!=", 1)]),
        (r"x \in (0, \infty)", [(0, "<", x)]),
        (r"k = 1, \ldots, L", [(k, "integer"), (1, "<=", k), (k, "<=", L)]),
        ("", []),
    ],
)
def test_facts(text, facts):
    assert read_facts(text, OPEN) == [relation(*fact) for fact in facts]


@pytest.mark.parametrize(
    ("text", "name"),
    [(r"\tilde\nu", "nu_tilde"), (r"\bar{\mu}", "mu_bar"), (r"\Delta \mu", "Delta_mu"), ("j^*", "j_star"),
     (r"z_l^{\mathrm{eff}}", "z_l_eff"), ("s_-", "s_minus"), (r"\nu^\prime", "nu'"), ("y_", "y_"),
     (r"j_\text{typical}", "j_typical"), (r"z^*_{\nu = 0}", "z_star_nu_eq_0"), ("z_star_nu_eq_0", "z_star_nu_eq_0")],
)  # fmt: skip
def test_names(text, name):
    assert read_name(text) == name


def test_approaches():
    assert read_approach("L -> infinity", MODEL) == (L, INFINITY, 0)
    assert read_approach(r"q \to p^-", MODEL) == (q, p, -1)
    assert read_approach("x -> 0+", MODEL) == (x, number(0), 1)


@pytest.mark.parametrize(
    ("text", "limit_name"),
    [
        ("x + " * 6000 + "x", "formula length"),
        ("(" * 500 + "x" + ")" * 500, "nesting"),
        ("x^" * 500 + "x", "nesting"),
        ("x" + "/x" * 5000, "nesting"),
        (r"\sqrt" * 2000 + " x", "nesting"),
        (r"\sinh" * 2000 + " x", "nesting"),
        (r"\tilde" * 2000 + " x", "nesting"),
        (r"\sum_{k=1}^2" * 1000 + " k", "nesting"),
        (r"\frac{d^{999}}{dx^{999}} x", "nesting"),
        ("1e999999999999", "exponent size"),
        ("1e999999 + " * 1000 + "1", "exponent size"),
    ],
    ids=lambda value: value[:16],
)
def test_limits_are_named(text, limit_name):
    with pytest.raises(LimitError, match=limit_name):
        read_expression(text, OPEN)


def test_large_input_within_the_limits_is_read():
    assert read_expression("9" * 9000, OPEN) is number(10**9000 - 1)
    assert read_expression(r"\frac{" * 55 + "x" + "}{2}" * 55, OPEN).depth == 56
    assert len(read_expression("x+" * 9000 + "x", OPEN).args) == 9001


@pytest.mark.parametrize(
    ("text", "counts"),
    [
        ("a = b for x > 0, x - y > 0", [2]),
        ("a = b if x > 0 and x*y != 1, 2*x < 3*y", [3]),
        ("a = b for p > 0 and p + q = 1", [2]),
        ("a = b for x > 0, c + d = b for x < 0", [1, 1]),
        (r"a = b \quad \text{for } x > 0, \qquad x - y > 0", [1, 0]),
        ("sum(r^i, i, 0, 1) = (1 - r^2)/(1 - r) for r!=1", [1]),
        ("a = b for x > 0; x - y > 0", [1, 0]),
    ],
)
def test_a_list_of_conditions_goes_on_after_its_word(text, counts):
    assert [len(formula.conditions) for formula in read_formulas(text, OPEN)] == counts
