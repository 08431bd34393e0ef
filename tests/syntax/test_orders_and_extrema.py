"""Order terms, series and extrema, from the text to the verdict."""

import math

import pytest
from syntax.lines import results, table, verdict

import zrpsym
from zrpsym.syntax import writer
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.vocabulary import Vocabulary

STATEMENTS = r"""
    proved     exp(x) = 1 + x + O(x^2)
    refuted    exp(x) = 1 + x + O(x^3)
    refuted    exp(x) = 1 + x + o(x^2)
    proved     exp(x) = 1 + x + o(x) as x -> 0
    refuted    exp(x) = 1 + x + O(x^2), x -> infinity
    proved     \sqrt{n^2 + n} = n + \frac12 + \mathcal{O}(1/n) \quad (n \to \infty)
    proved     n^2 + 3 n = n^2 + O(n)
    refuted    exp(a x) = 1 + x + O(x^2)
    proved     log(x) = x - 1 + O((x - 1)^2)
    proved     sqrt(x + x^2) = sqrt(x)*(1 + O(x)) = sqrt(x) + O(x)
    refuted    1 + O(x) = 1 + O(x^2)
    refuted    1 + O(x) = 1 + o(x)
    proved     epsilon_0 = O(s);  limit s -> 0;  case totally-asymmetric
    undecided  exp(x) - 1 = O(x)
    undecided  x = exp(O(x)) as x -> 0
    refused    1 + O(x) = 1
    refused    x = x as x -> 0
    proved     O(x + 1) = O x + O
    proved     \frac{1}{1 - x} = 1 + x + x^2 + \cdots
    undecided  \sin x = x + x^3 + \cdots
    refused    1/(1 - x) = 1 + x + ... + x^n
    proved     series(exp(x), x, 0, 3) = 1 + x + x^2/2
    proved     \max_s [s j - c (e^s - 1)] = j \ln\frac{j}{c} - j + c;  c, j > 0
    refuted    \sup_{s \in \mathbb{R}} (s j - s^2) = j^2/2
    proved     \max_p [-p \ln p - (1 - p) \ln(1 - p)] = \ln 2
    proved     \inf_{x > 0} (x + 1/x) = 2
    refuted    \max_{0 \le x \le 1} x (a - x) = a^2/4
    proved     sup(x (a - x), x, 0, 1) = a - 1;  a > 2
    proved     diff(F(j), j) = j/2;  F(j) := sup(s j - s^2, s)
    undecided  sup(a s^2 - s^4, s) = 0
    undecided  sup(s^2, s) = 0
    undecided  inf(x^3, x) = 0
    undecided  sup(-1/x^2 - x^2 + 1/x^4, x) = -1
    undecided  \max_n n (3 - n) = 2
    refused    \max_s s j - s^2 = j^2/4
"""


@pytest.mark.parametrize(("expected", "line"), table(STATEMENTS))
def test_verdict(expected, line):
    assert verdict(line) == expected


@pytest.mark.parametrize(
    ("line", "conditions"),
    [("n/(n + 1) = 1 + O(1/n)", ["as n -> infinity"]), ("sup(s j - D s^2, s) = j^2/(4 D)", ["2*D > 0"])],
)
def test_what_was_inferred_is_listed(line, conditions):
    (result,) = results(line)
    assert (result.verdict, list(map(str, result.conditions))) == ("proved", conditions)


def test_an_extremum_has_digits():
    value = zrpsym.evaluate("sup(3 x - exp(x), x)")
    assert float(value) == pytest.approx(3 * math.log(3) - 3)


@pytest.mark.parametrize("text", ["1 + x*O(x^2) + o(x)", "2*sup(s - s^2, s)", "inf(x, x, 0, a)", "series(x, x, 0, 2)"])
def test_they_read_back(text):
    term = read_expression(text, Vocabulary(open=True))
    assert {read_expression(write(term), Vocabulary(open=True)) for write in (writer.plain, writer.latex)} == {term}
