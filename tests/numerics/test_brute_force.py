"""The brute-force routes on their own, against results that need no theory of the zero-range process."""

import ast
import math
from pathlib import Path

import numpy as np
import pytest

from zrpsym.numerics import brute_force, brute_force_mft
from zrpsym.numerics.brute_force import Chain, solve
from zrpsym.numerics.brute_force_mft import Action

CHAIN = Chain([0.3, 1.0, 0.8], [0.7, 0.4, 0.2], lambda n: 1 + 3 / n)


@pytest.mark.parametrize("module", [brute_force, brute_force_mft])
def test_shares_no_code_with_the_symbolic_side(module):
    nodes = ast.walk(ast.parse(Path(module.__file__).read_text()))
    imports = {ast.unparse(node) for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)}
    assert {line for line in imports if "zrpsym" in line} <= {"from zrpsym.numerics.brute_force import Floats"}


def test_one_site_for_one_particle_is_a_two_by_two_matrix():
    alpha, beta, gamma, delta, s = 0.3, 0.8, 0.7, 0.2, 0.9
    matrix = [[alpha + delta, -gamma * math.exp(-s) - beta], [-alpha * math.exp(s) - delta, beta + gamma]]
    solution = solve(Chain([alpha, beta], [gamma, delta], lambda n: 1), s, cutoff=1)
    assert solution.eigenvalue == pytest.approx(min(np.linalg.eigvals(matrix)), rel=1e-12)
    assert matrix @ solution.right == pytest.approx(solution.eigenvalue * solution.right)
    assert solution.left @ matrix == pytest.approx(solution.eigenvalue * solution.left)


def test_without_a_tilt_probability_is_conserved():
    solution = solve(CHAIN, 0, cutoff=5)
    assert solution.eigenvalue == pytest.approx(0, abs=1e-13)
    assert solution.left == pytest.approx(np.ones((6, 6)))


@pytest.mark.parametrize("bond", [1, 2])
def test_the_effective_process_does_not_depend_on_the_tilted_bond(bond):
    first, other = solve(CHAIN, 0.5, 5), solve(CHAIN, 0.5, 5, bond)
    assert other.eigenvalue == pytest.approx(first.eigenvalue, rel=1e-10)
    assert other.stationary == pytest.approx(first.stationary, rel=1e-9)


def test_the_current_on_each_bond_is_the_slope_of_the_eigenvalue():
    step = 1e-5
    slope = (solve(CHAIN, 0.5 - step, 5).eigenvalue - solve(CHAIN, 0.5 + step, 5).eigenvalue) / (2 * step)
    assert solve(CHAIN, 0.5, 5).currents == pytest.approx([slope] * 3, rel=1e-7)


def test_the_typical_current_costs_nothing():
    minimum = Action(z_l=1, z_r=0.4, nu=0, j=0.3).minimum(20)
    assert minimum.action == pytest.approx(0, abs=1e-20)
    assert minimum.profile == pytest.approx(np.linspace(1, 0.4, 21))


def test_with_no_current_and_no_field_the_root_of_the_profile_is_straight():
    minimum = Action(z_l=4, z_r=1, nu=0, j=0).minimum(64)
    assert np.sqrt(minimum.profile) == pytest.approx(np.linspace(2, 1, 65), rel=1e-4)
    assert minimum.action == pytest.approx(0.5, rel=1e-4)
