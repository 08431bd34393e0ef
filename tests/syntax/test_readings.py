"""Notation that could be meant in two ways, and the typography of real manuscripts."""

import pytest
from syntax.lines import table, verdict

from zrpsym.syntax import writer
from zrpsym.syntax.reader import read_expression, read_name
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.expr import symbol
from zrpsym.terms.functions import FUNCTIONS

OPEN = Vocabulary(open=True)
STATEMENTS = r"""
    proved     c(x - y) = c x - c y
    undecided  g(2 x) = 2 g(x)
    proved     g(x) + g(x) = 2 g(x)
    undecided  x(0) + x = x
    refuted    g(x; a) = g(a; x)
    proved     p(x, t = 0) = x;  p(x, t) := x + t
    refused    p(t = 0, x) = x;  p(x, t) := x + t
    proved     Gamma(x + 2) = (x + 1) Gamma(x + 1);  x > 0
    proved     Gamma(x + 2) = Gamma x + 2 Gamma
    undecided  \operatorname{Ai}(x + y) = \operatorname{Ai}(x)
    undecided  \operatorname{Gamma}(2) = 1
    proved     \operatorname{Exp}(0; r) \Gamma(3) = 2r;  \operatorname{Exp}(x; r) := r e^{-rx}
    proved     \operatorname{Beta}(x; 1, 2) = 2x;  \operatorname{Beta}(x; a, b) := x a b
    proved     j^* [p - q] = j^* p - j^* q;  case general
    proved     (1 + i)^2 = 2 i
    proved     product(i, i, 1, 4) = 24
    proved     (e^{ix})^* = e^{-ix}
    proved     z \overline{z} = z z^\dagger = |z|^2;  z complex
    refused    diff(re(z), z = 1) = 1;  z complex
    proved     \frac{k^+}{k^+ + k^-} = 1 - \frac{k^-}{k^{+} + k^{-}}
    undecided  \alpha^-n \alpha^n = 1
    undecided  x^{(2)} = x^2
    undecided  \sum_{j=1}^2 \delta_{1,j} a_j = a_1
    undecided  \sum_{k=1}^2 a_{1k} = a_{11} + a_{12}
    undecided  \sum_{k=1}^2 a_{2k} = a_{21} + a_{22}
    proved     \sum_{k=1}^2 a_{2k} = a_2 + a_4
    undecided  $a_{2k} = a_{k2}$
    refused    sum(x_{ik}, k, 1, 2) = 2 x_{ik}
    proved     \left. x^2 + y \right|_{x=2} = 4 + y
    undecided  \left. E \right|_{T=0} = E
    proved     \left(\frac{\partial P}{\partial T}\right)_V = \frac{P}{T};  P := N T/V
    undecided  \left(\frac{\partial P}{\partial T}\right)_S = \frac{P}{T};  P := N T/V
    proved     \frac{d}{dt} f(x(t), t) = 3t^2;  f(a, b) := a b;  x(t) := t^2
    refused    \frac{\partial}{\partial t} f(x(t), t) = 3t^2;  f(a, b) := a b;  x(t) := t^2
    proved     |x| = \left\{ \begin{array}{rl} -x, & \text{for } x < 0 \\ x, & \text{for } x \ge 0 \end{array} \right.
    proved     \begin{cases} x & 0 < x < 1 \\ 2 & x = 1 \\ 0 & \text{else} \end{cases} \ge 0
    refuted    \begin{cases} x & x \neq 1 \\ 2 & x = 1 \end{cases} = x
    refused    a \underbrace{b + c}_{d} = ab + ac
    refused    x = x \text{ (by symmetry)}
    proved     \sum_{i,j=1}^2 i j = 9
    proved     \sum_{n \in \mathbb{N}_0} 2^{-n} = \int_{\mathbb{R}} e^{-|x|} dx
    proved     \left. \frac{d}{dx} e^{2x} \right|_0 = 2
    refused    \left. \frac{\partial}{\partial x} x y \right|_y = y
    proved     \mathbb{P}(X = 2k \mid Y > 0) = \mathbb{P}(X = k + k \mid Y > 0)
    undecided  \Pr(X < k) = \Pr(X \le k)
    undecided  P(X = 1 | Y = 0) = P(X = 1, Y = 0)
    undecided  \sum_{i=1}^2 P_i(X = 1) = 2 P_i(X = 1)
    proved     x_k + c_1 = c_1 + x_k for c_1 real;  case general
    refused    x_k + c_1 = c_1 + x_k;  case general
"""


@pytest.mark.parametrize(("expected", "line"), table(STATEMENTS))
def test_verdict(expected, line):
    assert verdict(line) == expected


@pytest.mark.parametrize(
    ("printed", "plain"),
    [
        (r"\overbrace{u (1 - x)}^{\text{gain, {\em in}}} - \underbrace{u x}_\text{loss}", "u*(1 - x) - u*x"),
        (r"\mathopen{}\mathclose\bgroup\left( 1 + x \aftergroup\egroup\right)^2", "(1 + x)^2"),
        (r"{d \over dt} t^2 + \frac{d{}}{dt} t^3", "diff(t^2, t) + diff(t^3, t)"),
        (r"\frac{\partial{^2}}{\partial z{^2}} z^3", "diff(z^3, z, 2)"),
        (r"{\frac{d}{2}}^2", "(d/2)^2"),
        (r"{n \choose 2}", "binomial(n, 2)"),
        (r"{_2F_1}(a, b; c; z) + {}_{2}F_{1}(1, 1; 2; z)", "hyp2f1(a, b, c, z) + hyp2f1(1, 1, 2, z)"),
        (r"\bar\jmath + N_\uparrow + \textbf{M}", "j_bar + N_uparrow + M_bf"),
        (r"\frac{\text{fold-change}}{\text{mean rate}}", "fold_change/mean_rate"),
        (r"\lfloor x \rfloor \operatorname{sgn} x", "floor(x)*sign(x)"),
        (r"\mathrm{Li}_2(x) + \min\{x, y, 1\}", "polylog(2, x) + min(min(x, y), 1)"),
    ],
)
def test_typography(printed, plain):
    assert writer.plain(read_expression(printed, OPEN)) == writer.plain(read_expression(plain, OPEN))


@pytest.mark.parametrize("text", [r"C^{(1)}", r"E_0^{(2)}", r"N_\downarrow", r"\underline{x}", r"\operatorname{Exp}"])
def test_names_are_written_as_they_are_read(text):
    assert read_name(writer.latex(symbol(read_name(text)))) == read_name(text)


@pytest.mark.parametrize("label", FUNCTIONS)
def test_every_function_reads_back(label):
    term = FUNCTIONS[label](*(symbol(name) + 1 for name in "abcz"[: FUNCTIONS[label].arity]))
    assert read_expression(writer.plain(term), OPEN) is read_expression(f"${writer.latex(term)}$", OPEN) is term
