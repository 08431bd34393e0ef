"""Exported code is run, and compared with numbers that come from no closed form."""

import ctypes
import inspect
import re
import shutil
import subprocess

import mpmath
import pytest
from lattice_reference import lattice
from sympy.parsing.mathematica import parse_mathematica

import zrpsym

POINT = {"L": 5, "k": 2, "n": 3, "p": 1.25, "q": 0.5, "alpha": 0.25, "beta": 1.125, "gamma": 0.375, "delta": 0.125}
POINT |= {"s": 0.5, "z_l": 0.75, "z_r": 0.25, "z_c": 4.0, "z_init": 0.5, "j": 0.625, "nu": 1.5, "x": 0.25, "k_c": 1}
BARRIER_FREE = {"alpha": 0.75 * 1.25, "beta": 1.25}
#: The rates of the general lattice that each case stands for at POINT.
RATES = {
    "general": {},
    "barrier-free": {**BARRIER_FREE, "gamma": 0.5, "delta": 0.25 * 0.5},
    "symmetric": {"q": 1.25},
    "symmetric-barrier-free": {**BARRIER_FREE, "q": 1.25, "gamma": 1.25, "delta": 0.25 * 1.25},
    "totally-asymmetric": {"q": 0, "gamma": 0, "delta": 0},
}


def functions(source):
    names = {}
    exec(source, names)
    return {name: value for name, value in names.items() if inspect.isfunction(value)}


def arguments(function, **changes):
    return [(POINT | changes)[name] for name in inspect.signature(function).parameters]


@pytest.fixture
def python(everything):
    def value(case, name, **changes):
        function = functions(everything(case, format="python"))[name]
        return function(*arguments(function, **changes))

    return value


def solved(case, s=0.5):
    return lattice({**POINT, **RATES[case], "s": mpmath.mpf(s)})


@pytest.mark.parametrize("where", RATES)
def test_python_agrees_with_a_linear_solve(where, python):
    expected = solved(where)
    for name in ("epsilon_0", "j_star"):
        assert python(where, name) == pytest.approx(float(expected[name]))
    for name in "xyz":
        found = [python(where, f"{name}_k", k=k) for k in range(1, 6)]
        assert found == pytest.approx([float(value) for value in expected[name]])
    assert python(where, "p_k") == pytest.approx(float(1.25 * expected["y"][2] / expected["y"][1]))
    tilt = python(where, "s_star")
    at_tilt = solved(where, tilt)
    assert float(at_tilt["j_star"]) == pytest.approx(POINT["j"])
    assert python(where, "I") == pytest.approx(float(tilt * POINT["j"] + at_tilt["epsilon_0"]))


@pytest.mark.parametrize("where", [name for name in RATES if name != "totally-asymmetric"])
def test_thresholds_are_where_the_solved_profile_is_critical(where, python):
    for name, site in [("s_up", 1), ("s_down", 1), ("s_plus", 0), ("s_minus", 0)]:
        assert float(solved(where, python(where, name))["z"][site]) == pytest.approx(POINT["z_c"])
    peak = python(where, "k_max", s=4)
    before, height, after = (python(where, "z_k", s=4, k=peak + step) for step in (-0.01, 0, 0.01))
    assert max(before, after) < height == pytest.approx(python(where, "z_max", s=4))
    for end in ("k_left", "k_right"):
        assert python(where, "z_k", s=4, k=python(where, end, s=4)) == pytest.approx(POINT["z_c"])


@pytest.mark.parametrize("where", ["mft", "mft-s"])
def test_python_agrees_with_the_integral_of_the_action(where, python):
    j = POINT["j"] if where == "mft" else python(where, "j")
    s = POINT["s"] if where == "mft-s" else python(where, "s")

    def action(x):
        z, before, after = (python(where, "z_star", x=float(x) + step) for step in (0, -1e-5, 1e-5))
        return (j + (after - before) / 4e-5 - POINT["nu"] * z) ** 2 / (2 * z)

    cost = float(mpmath.quad(action, [0, 1], method="gauss-legendre", maxdegree=3))
    assert python(where, "F") == pytest.approx(cost)
    assert python(where, "G") == pytest.approx(s * j - cost)


@pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")
@pytest.mark.parametrize("where", [*RATES, "mft", "mft-s"])
def test_c_compiles_without_a_warning_and_agrees_with_python(where, everything, tmp_path):
    (tmp_path / "zrp.c").write_text(everything(where, format="c"))
    command = "gcc -std=c99 -Wall -Wextra -Werror -shared -fPIC zrp.c -o zrp.so -lm"
    subprocess.run(command.split(), cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "zrp.so"))
    for name, function in functions(everything(where, format="python")).items():
        values = arguments(function, s=4 if re.match("k_|z_max", name) else 0.5)
        library_function = library[name]
        library_function.restype = ctypes.c_double
        assert library_function(*map(ctypes.c_double, values)) == pytest.approx(function(*values)), name


@pytest.mark.parametrize("name", ["x_k", "j_star"])
def test_mathematica_parses_to_the_same_number(name):
    head, *steps, result, _ = zrpsym.export(name, format="mathematica").splitlines()
    assert re.fullmatch(r"[a-zA-Z]+\[([a-zA-Z]+_(, )?)+\] := Module\[\{[a-zA-Z, ]+\},", head)
    known = dict(POINT)
    for step in steps:
        local, _, formula = step.strip(" ;").partition(" = ")
        assert local not in ("C", "D")
        known[local] = parsed(formula, known)
    expected = solved("general")
    assert parsed(result, known) == pytest.approx(float(expected["x"][1] if name == "x_k" else expected[name]))


def parsed(formula, known):
    """Values go in as text, since SymPy's parser takes beta and gamma for its own functions."""
    numbers = re.sub("[a-zA-Z]+", lambda word: f"({known[word[0]]:.15f})" if word[0] in known else word[0], formula)
    return float(parse_mathematica(numbers))
