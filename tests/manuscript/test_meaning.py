"""What a manuscript is taken to claim: with no help, with comments, and with a notation file."""

import pytest

from zrpsym import ZrpsymError, audit

ZRP = "% zrpsym: case barrier-free\n"


def numbered(*formulas):
    return "\n".join(f if f.startswith("%") else rf"\begin{{equation}} {f} \end{{equation}}" for f in formulas)


@pytest.mark.parametrize(
    "formula",
    [
        r"(x+1)^2 = x^2+1",
        r"(a+b)^2 = a^2+b^2",
        r"\sinh 2u = \sinh u\cosh u",
        r"c^3 - d^3 = (c-d)(c^2 - cd + d^2)",
        r"\frac{d}{dt} e^{-\gamma t}\cos t = e^{-\gamma t}(\gamma\cos t - \sin t)",
        r"\int_0^T v^2 dv = \frac{T^3}{2}",
        r"\cosh^2 y + \sinh^2 y = 1",
        r"\tanh\frac{w}{2} = \frac{e^w+1}{e^w-1}",
        r"\operatorname{artanh} m = \ln\frac{1+m}{1-m}, \quad |m|<1",
        r"\sum_{j=1}^{N} (2j-1) = N^2 + 1",
        r"\frac{1}{2} + \frac{1}{3} = \frac{2}{5}",
    ],
)
def test_a_failed_identity_is_refuted_and_repaired(tex, formula):
    (result,) = audit(tex(numbered(formula))).claims
    assert (result.verdict, result.correction is not None) == ("refuted", True)


@pytest.mark.parametrize(
    "formula",
    [
        "a x^2 + b x + c = 0",
        "x^2 + y^2 = 1",
        "3x + 2 = 5x - 4",
        "(x+1)^2 = 2x + 5",
        "x^2 y = x y^2",
        "x(1-x) = r x",
        "XP - PX = 1",
        r"AB \neq BA",
        r"m = \tanh(\beta J m + h)",
        r"\sin\theta = \cos\theta",
        r"\sinh 2K \sinh 2L = 1",
        r"\frac{d}{dw}(w^3 - 3w) = 0",
        r"F_{n+1} = F_n + F_{n-1}",
        r"\pi = 3.14159",
        r"\sqrt{x^2} = x",
        "x < 1",
    ],
)
def test_nothing_is_refuted_on_a_guess(tex, formula):
    (result,) = audit(tex(numbered(formula))).claims
    assert (result.verdict, "% zrpsym:" in result.reason) == ("unchecked", True)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (numbered(r"u \equiv x + 1", "u^2 = x^2 + 2x + 1", "u^2 = x^2 + 3x + 1"), "definition proved refuted"),
        (numbered("u = x + 1", "u^2 = x^2 + 2x + 1"), "definition proved"),
        ("We define $f$ by" + numbered("f(x) = x^3", "f''(x) = 6x", "f'(x) = 2x^2"), "definition proved refuted"),
        (numbered("u := x", "u := 2x", "u + x = 3x"), "definition definition proved"),
        (numbered("c(x) := x", "c := 2", "c (y + 1) = 2y + 2"), "definition definition proved"),
        (numbered("u := a + b, w := a - b", "u + w = 2b", "u = 2w"), "definition definition refuted unchecked"),
        (numbered("f(x) := e^{2x}", "f'(x) + 2 f(x) = 0", "f(x) = 5"), "definition refuted unchecked"),
        (numbered(r"w_k := 2^k", "w_{k+1} = 2 w_k"), "definition proved"),
        (numbered(r"r_\pm := a \pm b", "r_+ r_- = a^2 - b^2"), "definition proved"),
        (numbered(r"b^2 = 4 a^2, \quad \text{where } b \equiv 2a"), "proved definition"),
        (r"Write $r \equiv q/p$. Then" + numbered("p r = q"), "proved"),
        (numbered(r"\gamma \equiv 1/\sqrt{1 - v^2}", r"\gamma^2 - 1 = \gamma^2 v^2"), "definition proved"),
        ("Let $x > 0$. Then" + numbered(r"\sqrt{x^2} = x"), "proved"),
        (r"For $\xi \ll 1$ we have" + numbered(r"(1+\xi)^2 = 1 + 2\xi"), "unchecked"),
        (numbered(r"\sin x \approx x", "e^x = 1 + x + O(x^2)"), "unchecked proved"),
        (numbered(r"\nabla \phi = 0", "x + x = 2x"), "unchecked proved"),
        (ZRP + numbered("z_k = x_k y_k", "z_k = x_k/y_k"), "proved refuted"),
        (ZRP + "For $p = q$ one finds" + numbered("y_{k+1} - y_k = y_k - y_{k-1}"), "proved"),
        ("It vanishes for $s = 0$, but in general" + numbered("(s + 1)^2 = s^2 + 1"), "refuted"),
        (ZRP + numbered("y_{k+1} - y_k = y_k - y_{k-1}") + " For $p = q$ this is plain.", "refuted"),
        (ZRP + "In equilibrium" + numbered("z_l a^{L+1} = z_r"), "unchecked"),
        (ZRP + r"As $L \to \infty$," + numbered("j^* = (p - q) z_l e^s"), "unchecked"),
    ],
)
def test_without_comments(verdicts, body, expected):
    assert verdicts(body) == expected


@pytest.mark.parametrize(
    ("body", "condition"),
    [
        ("Let $x > 0$. Then" + numbered(r"\sqrt{x^2} = x"), "x > 0"),
        ("For $t = 1$," + numbered("(t + c)^2 = t^2 + 2c + c^2"), "t = 1"),
        (numbered(r"e^{\ln x} = x"), "x > 0"),
        (numbered(r"\ln(ab) = \ln a + \ln b"), "a > 0"),
        (numbered(r"\int_0^\infty e^{-k t} dt = 1/k"), "k > 0"),
        (numbered(r"\sum_{k=1}^n 1 = n"), "n integer"),
    ],
)
def test_what_a_proof_takes_for_granted_is_listed(tex, body, condition):
    (result,) = audit(tex(body)).claims
    assert (result.verdict, condition in map(str, result.conditions)) == ("proved", True)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (r"\frac{d}{dx}(x y) = y", "unchecked"),
        (r"\int_0^1 y\,dx = y", "unchecked"),
        (r"\lim_{x\to 0} (x + y) = y", "unchecked"),
        (r"\sum_{x=1}^3 y = 3y", "unchecked"),
        (r"\frac{d}{dx}(x y) = 4x", "proved"),
        (r"\frac{\partial}{\partial x}(x y) = y", "proved"),
        (r"y + \frac{d}{dx} x^2 = y + 2x", "proved"),
        (r"\frac{d}{dy} y^2 = 2y", "proved"),
        (r"\frac{d}{dt}(t y) = y", "proved"),
    ],
)
def test_a_name_that_moves_with_the_variable_is_not_held_fixed(verdicts, formula, expected):
    assert verdicts("Let $y = 2x$. Then\n" + numbered(formula)) == expected


def test_a_formula_is_not_proved_from_itself(verdicts):
    assert verdicts("Since $a + b = 1$, we have" + numbered("b + a = 1")) == "unchecked"


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (["% zrpsym: check", "x^2 = x", "x^2 = x"], "refuted unchecked"),
        (["% zrpsym: skip too rough", "1 = 2", "1 = 2"], "unchecked refuted"),
        (["% zrpsym: define", "u = x + 1", "u - 1 = x"], "definition proved"),
        (["% zrpsym: assume", "p + q = 1", "p^2 - q^2 = p - q"], "assumed proved"),
        (["% zrpsym: postulate", "F = m a"], "assumed"),
        (["% zrpsym: assume x > 0", "|x| = x"], "proved"),
        (["% zrpsym: define f(x) := x^2", "f(2) = 4", "f(3) = 6"], "proved refuted"),
        (["% zrpsym: limit x -> 0", r"\frac{\sin x}{x} = 1", r"\frac{\sin x}{x} = 1"], "proved unchecked"),
        ([ZRP + r"% zrpsym: alias N = L, \zeta = z", r"\zeta_N = x_L y_L"], "proved"),
        ([r"% zrpsym: alias \langle x \rangle = m", r"\left\langle x \right\rangle^2 = m m"], "proved"),
        (["% zrpsym: recursion w_k = 2 w_{k-1}; w_0 = 1", "w_k = 2^k"], "proved"),
    ],
)
def test_comments(verdicts, parts, expected):
    assert verdicts(numbered(*parts)) == expected


def test_a_comment_lasts_to_the_end_of_its_section(verdicts):
    formula = "% zrpsym: check\n" + numbered("|x| = x")
    body = [r"\section{A}", "% zrpsym: assume x > 0", formula, r"\subsection{B}", formula, r"\section{C}", formula]
    assert verdicts("\n".join(body)) == "proved proved refuted"


@pytest.mark.parametrize(
    ("comment", "cause"),
    [
        ("asume x > 0", "did you mean assume"),
        ("case barier-free", "barrier-free"),
        ("assume x >", "column"),
        ("assume x > 0,5", "decimal comma"),
        ("check x = x", "the formula comes from the manuscript"),
        ("alias N", "alias N = L"),
        ("define f(x)", "`define` alone before the equation"),
    ],
)
def test_a_bad_comment_is_named_with_its_line(tex, comment, cause):
    with pytest.raises(ZrpsymError, match=f"(?s)main.tex:2: .*{cause}"):
        audit(tex(numbered(f"% zrpsym: {comment}", "x = x")))


BODY = (
    r"\section{One}\label{one}"
    + numbered(r"|x| = 2 x - x \label{first}", "|y| = 2 y - y")
    + r"\section{Two} So $2 y = y$."
)


@pytest.mark.parametrize(
    ("notation", "expected"),
    [
        (["check = true"], "refuted refuted"),
        (["[section.one]", 'assume = "x > 0"', "check = true"], "proved refuted"),
        (["[section.One]", "skip = true"], "unchecked unchecked"),
        (["[equation.2]", 'assume = "y > 0"'], "unchecked proved"),
        (['[equation."first..first+1"]', 'assume = ["x > 0", "y > 0"]'], "proved proved"),
        (["[labels]", "mine = { at = '1', starts = '|y|' }", "[equation.mine]", "check = true"], "unchecked refuted"),
        (["[labels]", "mine = { at = '1', starts = 'z' }", "[equation.mine]", "check = true"], "refuted unchecked"),
        (["[text.2]", "'2y' = { check = true }"], "unchecked unchecked refuted"),
    ],
)
def test_notation_files(verdicts, notation, expected):
    assert verdicts(BODY, *notation) == expected


@pytest.mark.parametrize(
    ("notation", "cause"),
    [
        (["[equation.third]"], "no equation .* 'third'"),
        (["[section.9]"], "no section"),
        (["[section.1.2]"], "in quotes"),
        (["[equation.1.link.2]"], "has 1 link"),
        (["[equation.1]", 'verdict = "proved"'], "unknown key 'verdict'"),
        (["[labels]", "mine = { at = 1 }"], "starts"),
        ([r'assume = "\gamma > 0"'], "single quotes"),
    ],
)
def test_a_bad_notation_file_is_named(verdicts, notation, cause):
    with pytest.raises(ZrpsymError, match=f"notation.toml: .*{cause}"):
        verdicts(BODY, *notation)
