"""Exported code is run, and compared with numbers that come from no closed form."""

import ctypes
import inspect
import math
import random
import re
import shutil
import subprocess
from contextlib import suppress

import mpmath
import pytest
import sympy
from lattice_reference import lattice
from sympy.parsing.mathematica import parse_mathematica

import zrpsym
from zrpsym.deriving.code import source
from zrpsym.deriving.documents import Exported
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import symbol
from zrpsym.terms.functions import FUNCTIONS
from zrpsym.zrp.cases import CASES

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


def functions(text):
    names = {}
    exec(text, names)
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


def ordinary_points():
    """Long lattices, biased either way, at currents of both signs."""
    chance = random.Random(7)
    for L, q, sign in [(70, 0.5, -1), (200, 0.125, 1), (200, 0.125, -1), (200, 3.5, 1), (131, 1.75, -1), (1, 0.75, 1)]:
        rates = ("alpha", "beta", "gamma", "delta", "z_l", "z_r", "x")
        point = {name: round(chance.uniform(0.1, 0.9), 3) for name in rates} | {"p": 1, "q": q, "L": L}
        yield point | {"k": chance.randint(1, L), "j": 0.4 * sign, "s": 2.5 * sign, "nu": 2 * (1 - q), "z_c": 1.5}


@pytest.mark.filterwarnings("ignore:the product eigenvectors")
@pytest.mark.parametrize("where", [*RATES, "mft", "mft-s"])
def test_every_function_keeps_the_digits_of_eval(where, everything):
    for name, function in functions(everything(where, format="python")).items():
        names, compared = list(inspect.signature(function).parameters), 0
        for point in [{"s": 4}, {"s": 4, "L": 200, "q": 0.125, "z_c": 1.5}, *ordinary_points()]:
            values = dict(zip(names, arguments(function, **point), strict=True))
            inputs = {
                key: (POINT | point)[key]
                for key in (*CASES[where].parameters, *names, *["k", "n"] * (where in RATES))
                if key[1:] != "_c"
            }
            asked = {"s_plus": "s_up(1)", "s_minus": "s_down(1)"}.get(name, name) if "k_c" in values else name
            try:
                expected = float(zrpsym.evaluate(asked, inputs, case=where, rates=values.get("z_c")))
            except zrpsym.ZrpsymError:
                continue
            if math.isfinite(expected):
                assert function(**values) == pytest.approx(expected, rel=1e-10, abs=0), (name, values)
                compared += 1
        assert compared, name


@pytest.mark.parametrize("name", ["I", "s_star", "z_k"])
def test_a_form_in_the_parameters_alone_keeps_its_digits_too(name):
    function = functions(zrpsym.export(name, "barrier-free", format="python", explicit=True))[name]
    for L, q in ((70, 0.5), (200, 0.1), (200, 3)):
        point = {"L": L, "p": 1, "q": q, "z_l": 0.9, "z_r": 0.2, "j": -0.4, "s": -0.5, "k": L}
        expected = float(zrpsym.evaluate(name, point, case="barrier-free"))
        assert function(*arguments(function, **point)) == pytest.approx(expected, rel=1e-12)


def test_a_tiny_tilt_keeps_its_digits(python):
    assert python("general", "epsilon_0", s=1e-11) == pytest.approx(float(solved("general", 1e-11)["epsilon_0"]), abs=0)


def calls(language):
    """Each function of the notation as code, with a point and its value there."""
    entries, points = [], {}
    for label, function in FUNCTIONS.items():
        term, name = function(*map(symbol, "abcd"[: function.arity])), f"of_{label}"
        entries.append(Exported(name, "algebra", "", "=", "", trees=((symbol(name), term),)))
        for choice in ([2, 1.5, 2.75, 0.375][-function.arity :], [2, 1.625], [2, 0.375], [1.625]):
            with suppress(zrpsym.ZrpsymError, ValueError):
                values = dict(zip("abcd"[: function.arity], choice, strict=True))
                points[name] = choice, float(zrpsym.evaluate(plain(term), values, case="algebra"))
    assert len(points) == len(FUNCTIONS)
    return source(entries, language, skip=True), points


def test_every_function_of_the_notation_runs_in_python():
    text, points = calls("python")
    for name, (point, expected) in points.items():
        assert functions(text)[name](*point) == pytest.approx(expected, rel=1e-12), name


def test_every_function_of_the_notation_has_its_name_in_mathematica():
    text, points = calls("mathematica")
    lines = dict(zip(points, text.split("\n\n"), strict=True))
    assert lines["of_lambertw"] == "ofLambertw[a_] := ProductLog[a]"
    assert lines["of_hurwitz_zeta"] == "ofHurwitzZeta[a_, b_] := HurwitzZeta[a, b]"


def test_names_that_would_meet_are_refused():
    with pytest.raises(zrpsym.ZrpsymError, match="would both be xA"):
        source(
            [Exported("f", "algebra", "", "=", "", trees=((symbol("f"), symbol("x_a") + symbol("xA")),))], "mathematica"
        )


needs_gcc = pytest.mark.skipif(not shutil.which("gcc"), reason="gcc is not installed")


@needs_gcc
def test_every_function_of_the_notation_runs_in_c(tmp_path):
    text, points = calls("c")
    has_gsl = bool(shutil.which("gsl-config"))
    parts = text.replace("\n#include <gsl", "\n\n#include <gsl").split("\n\n")
    (tmp_path / "all.c").write_text("\n\n".join(part for part in parts if has_gsl or "gsl_sf" not in part))
    flags = ["-std=c99", "-Wall", "-Werror", "-shared", "-fPIC", "-lm", *["-lgsl"] * has_gsl]
    subprocess.run(["gcc", "all.c", "-o", "all.so", *flags], cwd=tmp_path, check=True)
    library = ctypes.CDLL(str(tmp_path / "all.so"))
    found = [name for name in points if hasattr(library, name)]
    assert set(points) - set(found) == {"of_polylog"} if has_gsl else {"of_Gamma", "of_binomial"} < set(found)
    for name in found:
        function, (point, expected) = library[name], points[name]
        function.restype = ctypes.c_double
        assert function(*map(ctypes.c_double, point)) == pytest.approx(expected, rel=1e-12), name


@needs_gcc
def test_a_header_can_be_included_twice_and_after_complex_numbers(everything, python, tmp_path):
    (tmp_path / "zrp.h").write_text(everything("barrier-free", format="c"))
    call = "(0.625, 5, 1.25, 0.5, 0.75, 0.25)"
    (tmp_path / "plain.c").write_text(f'#include "zrp.h"\ndouble plain(void) {{ return I{call}; }}\n')
    (tmp_path / "main.c").write_text(
        '#include <complex.h>\n#include <stdio.h>\n#include "zrp.h"\n#include "zrp.h"\ndouble plain(void);\n'
        f'int main(void) {{ printf("%.17g %.17g", plain(), cimag(I * I_{call})); return 0; }}\n'
    )
    subprocess.run(["gcc", "-Wall", "-Werror", "main.c", "plain.c", "-lm"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "a.out"], capture_output=True, check=True).stdout.split()
    assert list(map(float, printed)) == pytest.approx([python("barrier-free", "I")] * 2)


@needs_gcc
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
        for point in ordinary_points():
            with suppress(ValueError):  # it does not exist there
                values = arguments(function, **point)
                expected = pytest.approx(function(*values), rel=1e-10, abs=0)
                assert library_function(*map(ctypes.c_double, values)) == expected, (name, point)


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


def test_mathematica_has_the_branches():
    text = zrpsym.export("z_k", "totally-asymmetric", format="mathematica").partition(":=")[2]
    for k, expected in enumerate(solved("totally-asymmetric")["z"], 1):
        value = parsed_term(text, POINT | {"k": k})
        chosen = value.replace(sympy.Function("Piecewise"), lambda cases, other: cases[0][0] if cases[0][1] else other)
        assert float(chosen) == pytest.approx(float(expected))


def parsed(formula, known):
    return float(parsed_term(formula, known))


def parsed_term(formula, known):
    """Values go in as text, since SymPy's parser takes beta and gamma for its own functions."""
    numbers = re.sub("[a-zA-Z]+", lambda word: f"({known[word[0]]:.15f})" if word[0] in known else word[0], formula)
    return parse_mathematica(numbers)
