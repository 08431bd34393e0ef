"""Averages, and sums and integrals without ends: only what follows from linearity is proved, and nothing is refuted."""

from fractions import Fraction
from random import Random

import pytest
from syntax.lines import results, table, verdict

from zrpsym.meaning.averages import Moments
from zrpsym.syntax import writer
from zrpsym.syntax.averages import Average, average
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.expr import Add, Div, Mul, Neg, Number, Pow, Symbol, number, symbol

OPEN = Vocabulary(open=True)
STATEMENTS = r"""
    proved     \langle (x - \langle x \rangle)^2 \rangle = \left\langle x^2 \right\rangle - \langle x \rangle^2
    proved     \operatorname{Var}(X) = \mathbb{E}[X^2] - \mathbb{E}[X]^2
    proved     \overline{(x - \bar x)^2} = \overline{x^2} - \bar x^2
    proved     avg((x + a)^2) = avg(x^2) + a^2;  avg(x) = 0
    proved     diff(avg(E)^2, b) = 2 avg(E) diff(avg(E), b)
    proved     avg(sum(x_k, k, 1, N)) = sum(avg(x_k), k, 1, N);  N integer;  N >= 1
    proved     avg(m (m - 1)) = r^2;  avg(m) := r;  \langle m^2 \rangle := r + r^2
    refuted    avg(m (m - 1)) = r;  avg(m) := r;  avg(m^2) := r + r^2
    undecided  avg(x) = x
    undecided  \sum_n (n - \langle n \rangle)^2 p_n = 0
    undecided  integrate(avg(x^2), x, 0, 1) = 1/3
    refused    \mathbb{E}(X - 1)^2 = \mathbb{E}[X - 1]^2
    undecided  avg(x y) = avg(x) avg(y)
    undecided  avg(1/x) = 1/avg(x)
    undecided  avg(x^2) < 0
    undecided  \langle x \rangle_a = \langle x \rangle_b
    undecided  \langle \langle x \rangle_a^2 \rangle_b = \langle x \rangle_a^2
    undecided  diff(avg(b E), b) = avg(E)
    undecided  U(1) = U(2);  U(b) := avg(E)
    undecided  conj(avg(exp(i x))) = avg(exp(i x))
    undecided  y < 1;  y = avg(sin(x))/2
    refused    \langle\langle x^2 \rangle\rangle = \langle x^2 \rangle
    refused    \langle (x + 1)^2 \rangle_c = 1
    refused    \langle a | b \rangle = \langle b | a \rangle
    proved     \overline{z w} = \bar z w^*;  z, w complex
    proved     \sum_k w_k (c u_k + g) = c \sum_j w_j u_j + g \sum_k w_k
    proved     \sum_{i,j} a_i b_j = \sum_i a_i \sum_j b_j
    proved     \sum_j w_{i \to j} p_i = p_i \sum_k w_{i \to k}
    proved     -\partial_\beta \ln Z = \frac{1}{Z} \sum_n E_n e^{-\beta E_n};  Z := \sum_n e^{-\beta E_n}
    proved     \int dx\, (a x + e^x) = a \int y \, dy + \int e^t dt
    undecided  \sum_k (a_k + g) = \sum_k a_k + g
    undecided  \sum_k a_k b_k = \sum_k a_k \sum_k b_k
    undecided  \sum_k a_{k+1} = \sum_k a_k
    undecided  \sum_s s^2 = \sum_s |s| s
    undecided  \sum_i \sum_{j \neq i} a_i b_j = \sum_i a_i \sum_j b_j
    undecided  \sum_s s H^2 \sum_s s = \left(\sum_s s H\right)^2
    undecided  \int_A x \, dx = \int_B x \, dx
    undecided  F(1) = F(2);  F(x) := integrate(x^2, x)
    proved     \int x \, dx = \frac{x^2}{2} + C
    refuted    integrate(x, x) = x^2/3
    proved     sum(m (p_{m+1} - p_m), m, 0, infinity) = -sum(p_m, m, 1, infinity)
    proved     sum(z^m (m + 1) p_{m+1}, m, 0, infinity) = F'(z);  F(z) := sum(z^m p_m, m, 0, infinity);  z > 0
    undecided  sum(p_m, m, 0, infinity) = sum(p_{m+1}, m, 0, infinity)
    refused    \sum_{i < j} a_i = 1
"""


@pytest.mark.parametrize(("expected", "line"), table(STATEMENTS))
def test_verdict(expected, line):
    assert verdict(line) == expected


def test_a_name_that_leaves_an_average_is_listed():
    (result,) = results("Var(a X + 1) = a^2 Var(X)")
    assert (result.verdict, list(map(str, result.conditions))) == ("proved", ["a does not fluctuate"])


@pytest.mark.parametrize("text", ["avg_eq(x^2)*avg_E(y)/Var(x)", "avg_bar(x*y)^2", "sum(a_k, k)*integrate(x, x)"])
def test_they_read_back(text):
    term = read_expression(text, OPEN)
    assert read_expression(writer.plain(term), OPEN) is read_expression(writer.latex(term), OPEN) is term


OUTCOMES = [
    (Fraction(1, 6), {"x": 2, "y": -3}),
    (Fraction(1, 2), {"x": 5, "y": 7}),
    (Fraction(1, 3), {"x": -1, "y": 4}),
]


def value(node, outcome):
    """Under one distribution with three outcomes."""
    if isinstance(node, Average):
        return sum(weight * value(node.body, each) for weight, each in OUTCOMES)
    if isinstance(node, Symbol) and "(" in node.value:
        return value(read_expression(node.value, OPEN), outcome)
    parts = [value(part, outcome) for part in node.args]
    rules = {
        Number: lambda: node.value,
        Symbol: lambda: Fraction({**outcome, "c": 11}[node.value]),
        Add: lambda: sum(parts),
        Mul: lambda: parts[0] * (value(Mul(*node.args[1:]), outcome) if parts[1:] else 1),
        Neg: lambda: -parts[0],
        Div: lambda: parts[0] / parts[1],
        Pow: lambda: parts[0] ** int(parts[1]),
    }
    return rules[type(node)]()


def grown(random, depth):
    if not depth:
        return random.choice([*map(symbol, "xxyc"), number(2)])
    a, b = grown(random, depth - 1), grown(random, random.randrange(depth))
    return random.choice([a + b, a - b, a * b, a**2, a / (b * b + 1), average("", a + symbol("x")) * b])


@pytest.mark.parametrize("seed", range(40))
def test_expanding_keeps_the_value(seed):
    term = symbol("c") * average("", grown(Random(seed), 3) + symbol("y"))
    expanded = Moments(term).linear(term)
    assert not expanded.has(Average) and value(expanded, {}) == value(term, {})
