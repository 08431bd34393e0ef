"""Explicit matrices, from the text to the verdict."""

from random import Random

import pytest
import sympy
from syntax.lines import results, table, verdict

import zrpsym
from zrpsym.errors import LimitError
from zrpsym.syntax import writer
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.vocabulary import Vocabulary

STATEMENTS = r"""
    proved     \begin{pmatrix} -a & b \\ a & -b \end{pmatrix} \begin{bmatrix} b \\ a \\ \end{bmatrix} = 0
    proved     \left[\begin{array}{c|c} a & b \\ b & a \end{array}\right] [[1], [\pm 1]] = (a \pm b) [[1], [\pm 1]]
    refuted    [[a, b], [b, a]] [[1], [±1]] = (a ∓ b) [[1], [±1]]
    refused    [[1], [-1]] = ±[[1], [1]]
    proved     \begin{vmatrix} 1 & x & x^2 \\ 1 & y & y^2 \\ 1 & z & z^2 \end{vmatrix} = (y - x)(z - x)(z - y)
    proved     \left|\begin{array}{cc} a & b \\ c & d \end{array}\right| = ad - bc
    refused    \left|\begin{pmatrix} a & b \\ c & d \end{pmatrix}\right| = ad - bc
    proved     M^2 - tr(M) M + det(M) I = 0;  M := [[a, b], [c, d]]
    refuted    M^2 - tr(M) M - det(M) I = 0;  M := [[a, b], [c, d]]
    proved     \det(M - \lambda \mathbb{1}) = \det(\lambda - M);  M := [[a, b], [c, d]]
    refuted    A B = B A;  A := [[0, 1], [0, 0]];  B := [[0, 0], [1, 0]]
    proved     (A B)^T = B^\top A^{\mathsf T};  A := [[a, b], [c, d]];  B := [[0, x], [1, 0]]
    proved     \operatorname{Tr}(M^\dagger M) = 2 + M_{12} M_{2,1} - 1;  M := [[0, -i], [i, 0]]
    proved     [[1, 2]] [[3], [4]] = 11
    proved     diff(R(t), t) = [[0, -1], [1, 0]] R(t);  R(t) := [[cos(t), -sin(t)], [sin(t), cos(t)]]
    proved     det([[p, q], [q, p]]) = (p - q)(p + q);  case general
    proved     exp([[0, -t], [t, 0]]) = [[cos(t), -sin(t)], [sin(t), cos(t)]]
    refuted    exp([[1, 1], [0, 1]]) = [[e, e], [1, e]]
    proved     exp(t W) = 1 + (1 - exp(-(u + v) t)) W/(u + v);  W := [[-u, v], [u, -v]];  u, v, t > 0
    proved     tr(T^N) = (2 cosh(K))^N + (2 sinh(K))^N;  T := [[e^K, e^(-K)], [e^(-K), e^K]];  N >= 1;  K > 0
    proved     [[1, 1], [0, 1]]^n = [[1, n], [0, 1]]
    refuted    [[1, 1], [1, 1]]^n = 2^(n - 1) [[1, 1], [1, 1]];  n >= 0
    undecided  exp([[0, 1, 0], [0, 0, 1], [0, 0, 0]]) = eye(3)
    undecided  [[1, 2], [2, 4]]^-1 = [[1, 2], [2, 4]]^-1
    undecided  tr([[1, 1/0], [0, 1]]) = 2
    undecided  M v = 0;  M := [[1, 3], [0, 2]]
    undecided  \begin{pmatrix} n \\ k \end{pmatrix} = \begin{pmatrix} n \\ n - k \end{pmatrix}
    refused    I [[1, 0], [0, 2]] = [[I, 0], [0, 2 I]]
    refused    [[1, T], [0, 1]]^T = [[1, 0], [T, 1]]
    refused    M' = M;  M := [[1, 3], [0, 2]]
    refused    W = [[1, 0], [0, 1]]
    refused    det(A) = 1
    refused    [[1, 2]] [[1, 2]] = 5
    refused    [[1, 2], [3]] = 0
    refused    [[1], [2]] + 1 = [[2], [3]]
    refused    [[1], [2]] < [[2], [3]]
    refused    sin([[1, 0], [0, 1]]) = 0
"""


@pytest.mark.parametrize(("expected", "line"), table(STATEMENTS))
def test_verdict(expected, line):
    assert verdict(line) == expected


@pytest.mark.parametrize("seed", range(6))
def test_arithmetic_agrees_with_sympy(seed):
    random, size = Random(seed), 2 + seed % 3
    a, b = (sympy.Matrix(size, size, lambda i, j: random.randint(-3, 3) + 13 * (i == j)) for _ in range(2))
    value = a**-1 * b.T**3 - (a * b).trace() * b + b.det() * sympy.eye(size)
    line = "A^-1 (B^T)^3 - tr(A B) B + det(B) = {};  " + f"A := {a.tolist()};  B := {b.tolist()}"
    assert verdict(line.format(value.tolist())) == "proved"
    value[size - 1, 0] += 1
    (result,) = results(line.format(value.tolist()))
    assert result.counterexample.compared == f"the entries in row {size} and column 1"


@pytest.mark.parametrize("rows", [[[1, 2], [3, -1]], [[1, -2], [3, 1]], [[-1, 1], [-1, -3]]])
def test_a_symbolic_power_is_the_repeated_product(rows):
    """The eigenvalues are real, complex and equal in turn."""
    for n in (-1, 0, 3):
        (result,) = results(f"{rows}^n = {(sympy.Matrix(rows) ** n + sympy.eye(2) / 1000).tolist()};  n = {n}")
        assert float(result.counterexample.lhs) == pytest.approx(float((sympy.Matrix(rows) ** n)[0]), abs=1e-6)


def test_a_proof_lists_what_it_took_for_granted():
    (result,) = results("M M^-1 = I;  M := [[a, b], [c, d]]")
    assert list(map(str, result.conditions)) == ["a*d - b*c != 0", "I is the identity matrix"]
    assert result.second_opinion == "agrees"
    (result,) = results("A X = X A;  A := [[0, 1], [0, 0]]")
    assert list(map(str, result.conditions)) == ["X is a number"]


def test_written_matrices_read_back():
    term = read_expression(
        "det([[a, -1], [[x + 1] b, 0]])^2 tr(transpose([[a], [b]]) [[1, 2], [3, 4]])", Vocabulary(open=True)
    )
    assert read_expression(writer.plain(term), Vocabulary(open=True)) is term
    assert writer.plain(read_expression(writer.latex(term), Vocabulary(open=True))) == writer.plain(term)


def test_a_determinant_has_digits():
    assert float(zrpsym.evaluate("det([[1, 2], [3, 4]]^-1)")) == -0.5


def test_size_is_limited():
    with pytest.raises(LimitError, match="matrix size"):
        read_expression("eye(9)", Vocabulary(open=True))
