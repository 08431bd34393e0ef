"""Reading and writing operators, bras and kets."""

import pytest

from zrpsym.errors import NotationError
from zrpsym.syntax import writer
from zrpsym.syntax.operators import Operator, transpose
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.vocabulary import PLUS_MINUS, Vocabulary
from zrpsym.terms.expr import ONE, ZERO, mul, symbol
from zrpsym.terms.functions import call, exp

VOCABULARY = Vocabulary(symbols=frozenset("kLpqs"), operators=True)
k, p, q, s = map(symbol, "kpqs")


def node(name, site=None, upper=None, tilt=None):
    return Operator(name, site, upper, tilt).node()


READINGS = [
    (node("a", k + 1, ONE), [r"\hat{a}^+_{k+1}", r"\hat a_{k+1}^{+}", r"{\hat a}^+_{k+1}", "a_plus_{k+1}"]),
    (node("a", upper=-ONE), [r"\hat a^-", "a_minus"]),
    (node("a", k, PLUS_MINUS), [r"\hat{a}^\pm_k", "a_pm_k"]),
    (node("a", k, -PLUS_MINUS), [r"\hat{a}^\mp_k"]),
    (node("d", k) * node("n", ONE) ** 2, [r"\hat{d}_k\hat{n}_1^2", "d_hat_k*n_hat_1^2"]),
    (node("h", ZERO, tilt=s), [r"\hat{h}_0(s)", "h_hat_0(s)"]),
    (node("h", k, tilt=ZERO), [r"\hat{h}_k(0)"]),
    (transpose(node("h", k)), [r"h^T_k \,", r"\hat h_k^\top", "h_hat_k^T"]),
    (node("H", upper=k, tilt=s), [r"\hat{H}^{(k)}(s)", "H_hat_k(s)"]),
    (transpose(node("H", tilt=s)), [r"\hat{H}^T(s)", r"\hat{H}(s)^T", r"[\hat{H}(s)]^{T}"]),
    (node("H", tilt=1 - s), [r"\hat{H}(1 - s)"]),
    (node("H") * (p - q), [r"\hat{H} (p - q)", "H_hat*(p - q)"]),
    (node("H") * (node("d") + 1), [r"\hat{H}(\hat d + 1)"]),
    (node("G*", upper=ZERO, tilt=s), [r"\hat{G}^{(0)\ast}(s)", "G_hat_star_0(s)"]),
    (node("D", k) ** -1, [r"\hat{D}_k^{-1}", "D_hat_k^-1"]),
    (node("Gamma", tilt=s) ** -1, [r"\hat{\Gamma}^{-1}(s)", r"\hat\Gamma (s)^{-1}", "Gamma_hat(s)^-1"]),
    (node("P*") ** -1, [r"(\hat{P}^\ast)^{-1}"]),
    (transpose(node("a", k, ONE)), [r"(\hat{a}^+_k)^T", r"\left(\hat{a}^+_k\right)^T"]),
    (exp(s * node("N", k)), [r"\rme^{s \hat{N}_k}", "exp(s*N_hat_k)"]),
    (node("N") * node("H") - node("H") * node("N"), [r"[\hat N, \hat H]", "[N_hat, H_hat]"]),
    (node("(s|") * node("d"), [r"(s| \hat d", "(s|*d_hat"]),
    (node("<Y|", k), [r"\bra{Y_k}", r"\mbox{$\langle \, {Y_k}\, |$}", "<Y_k|", "⟨Y_k|"]),
    (node("<S|"), [r"\bra{\bfS}", r"\langle \mathbf{S} |", r"\mbox{$\langle \, {\mathbf{S}}\, |$}"]),
    (node("<0|"), [r"\bra{0}"]),
    (node("|P*>", tilt=s), [r"\ket{P^*(s)}", r"\mbox{$| \, {P^\ast(s)}\, \rangle$}", "|P_star(s)>"]),
    (node("<Y|") * node("|X>"), [r"\inprod{Y}{X}", r"\langle Y | X \rangle", "<Y|X>", r"\bra{Y} \ket{X}"]),
    (mul([node("<S|"), node("H"), node("|X>")]), [r"\langle S | \hat H | X \rangle", "<S|H_hat|X>"]),
    (s * call("abs", p - q), ["(s|p - q|)"]),
]


@pytest.mark.parametrize(("text", "value"), [(text, value) for value, texts in READINGS for text in texts])
def test_reading(text, value):
    assert read_expression(text, VOCABULARY) is value


@pytest.mark.parametrize("write", [writer.plain, writer.latex])
@pytest.mark.parametrize("value", [value for value, _ in READINGS], ids=writer.plain)
def test_what_is_written_reads_back(value, write):
    assert read_expression(write(value), VOCABULARY) is value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\hat a_k", "needs a sign"),
        (r"\hat a^{+2}", "needs brackets"),
        (r"\hat h", "number of its bond"),
        (r"\hat H_k", "no subscript"),
        (r"\hat d^*", "not known"),
        (r"\ket{P(t)}", "not known"),
        (r"\hat d_{\hat n}", "cannot be an operator"),
        (r"[\hat N, \hat H, \hat D]", "commutator"),
        (r"\bra{", "never closed"),
    ],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(NotationError, match=cause):
        read_expression(text, VOCABULARY)


def test_a_hat_is_an_accent_where_there_are_no_operators():
    assert read_expression(r"\hat H", Vocabulary(open=True)) is symbol("H_hat")
