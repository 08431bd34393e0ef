"""The symbolic algebra against truncated matrices, which share no code with it."""

import re
from fractions import Fraction
from functools import cache
from itertools import product
from random import Random

import numpy as np
import pytest
from operator_matrices import Matrices, U

from zrpsym.claims.derivation import load, paper_folder
from zrpsym.claims.judge import Claim, judge

#: Each operator in the notation, and as a matrix for a site k.
OPERATORS = {
    r"\hat a^+_k": lambda m, k: m.up(k),
    r"\hat a^-_k": lambda m, k: m.down(k),
    r"\hat a^+_L": lambda m, k: m.up(m.L),
    r"\hat a^-_1": lambda m, k: m.down(1),
    r"(\hat a^+_k)^T": lambda m, k: m.up(k).T,
    r"(\hat a^-_L)^T": lambda m, k: m.down(m.L).T,
    r"\hat d_k": lambda m, k: m.d(k),
    r"\hat n_1": lambda m, k: m.n(1),
    r"\hat N": lambda m, k: m.N(m.L),
    r"\hat N_{k-1}": lambda m, k: m.N(k - 1),
    r"\mathrm{e}^{s \hat N_{k-1}}": lambda m, k: np.diag(np.exp(m.s * np.diag(m.N(k - 1)))),
    r"\hat h_k(s)": lambda m, k: m.h(k, m.s),
    r"\hat h^T_{k-1}": lambda m, k: m.h(k - 1).T,
    r"\hat H^{(k)}(s)": lambda m, k: m.H(m.s, k),
    r"\hat D": lambda m, k: m.D(),
    r"(\hat\Gamma \hat a^+_k \hat\Gamma^{-1})": lambda m, k: m.Gamma() @ m.up(k) @ m.Gamma(-1),
    r"\hat G": lambda m, k: m.G(),
    r"\hat G^*": lambda m, k: m.reversed_G(),
}
#: Each kind of comparison: its text, and its two sides from two matrices.
STATEMENTS = {
    "{0} {1} = {1} {0}": lambda m, a, b: (a @ b, b @ a),
    r"\bra{{S}} {0} {1} = \bra{{S}} {1}": lambda m, a, b: ((a @ b).sum(axis=0), b.sum(axis=0)),
    r"{0} {1} \ket{{X}} = {1} {0} \ket{{X}}": lambda m, a, b: (a @ b @ np.diag(m.Gamma()), b @ a @ np.diag(m.Gamma())),
    r"({0} {1})^T = ({1})^T ({0})^T": lambda m, a, b: ((a @ b).T, b.T @ a.T),
}
SAMPLE = Random(0).sample(list(product(STATEMENTS, OPERATORS, OPERATORS)), 48)
lattice = cache(Matrices)


def sides(m, k, form, *operators):
    return STATEMENTS[form](m, *(OPERATORS[operator](m, k) for operator in operators))


def at_counterexample(counterexample):
    """The matrices at its point, the site k, and the place of the element that it names."""
    values = {name.plain: float(Fraction(value.plain)) for name, value in counterexample.point}
    u = [values.pop(f"u({n})", rate) for n, rate in enumerate(U)]
    length, k = int(values.pop("L")), int(values.pop("k", 1))
    m = Matrices(length, u, **values)
    named = re.findall(r"\(([0-9, ]+)\)", counterexample.compared)
    return m, k, tuple(m.configurations.index(tuple(map(int, text.split(",")))) for text in reversed(named))


@pytest.mark.parametrize(("form", "first", "second"), SAMPLE)
def test_verdicts_and_counterexamples_agree_with_matrices(form, first, second):
    (result,) = judge(Claim("claim", form.format(first, second), repair=False))
    if result.verdict == "refuted":
        m, k, element = at_counterexample(result.counterexample)
        reported = float(result.counterexample.lhs), float(result.counterexample.rhs)
        assert reported == pytest.approx([side[element] for side in sides(m, k, form, first, second)], 1e-6, 1e-9)
        assert reported[0] != reported[1]
    else:
        assert result.verdict == "proved"
        for length, k in [(1, 1), (2, 1), (2, 2), (3, 1), (3, 2), (3, 3)]:
            assert lattice(length).agree(*sides(lattice(length), k, form, first, second))


def test_only_a_single_site_is_reversible_at_any_current():
    assert [m.agree(m.G(), m.reversed_G()) for m in map(lattice, (1, 2, 3))] == [True, False, False]


#: Changes that alter the value of any of the formulas below, wherever they are made.
CHANGES = [
    (r"\^\+", "^-"),
    (r"\^-(?!\d)", "^+"),
    (r"\\hat\{d\}", r"\hat{n}"),
    (r"\{k\+1\}", "{k}"),
    (r" \+ ", " - "),
    (r"\\alpha", r"\delta"),
    (r"\\beta", r"\gamma"),
    (r"\^\{L-1\}", "^{L-2}"),
    (r"\{-s\}", "{s}"),
]
MUTATED = {"left-action-by-bond", "weighted-bulk-bond", "reversed-effective-generator", "imbalance-of-generators"}


@cache
def mutants():
    files = [
        paper_folder() / f"{name}.py" for name in ("s23_local_conditioning", "s31a_left_action", "s37_time_reversal")
    ]
    claims = [claim for section in load(files) for claim in section.claims if claim.id in MUTATED]
    assert len(claims) == len(MUTATED)
    found = [
        Claim(claim.id, claim.text[: match.start()] + new + claim.text[match.end() :], claim.setting, repair=False)
        for claim, (old, new) in product(claims, CHANGES)
        for match in re.finditer(old, claim.text)
    ]
    return Random(0).sample(found, 30)


@pytest.mark.parametrize("number", range(30))
def test_mutants_of_true_statements_are_refuted(number):
    mutant = mutants()[number]
    assert [result.verdict for result in judge(mutant)] == ["refuted"], mutant.text
