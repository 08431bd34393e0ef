"""Factorials, binomial coefficients and [F]_a^b, from the text to the verdict."""

import math

import pytest

import zrpsym


def verdicts(formula, case="algebra"):
    return {claim.verdict for claim in zrpsym.check(formula, case).claims}


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0!", 1),
        ("(3 + 4)!", math.factorial(7)),
        ("factorial(20)", math.factorial(20)),
        (r"2 \cdot 3!^2", 72),
        (r"\binom{9}{4}", math.comb(9, 4)),
        (r"\tbinom{9}{0}", 1),
        ("binomial(5, 7)", math.comb(5, 7)),
        (r"\binom{m}{2}", "m*(m - 1)/2"),
        (r"\sum_{i=0}^4 \binom{4}{i} x^i", "(1 + x)^4"),
        (r"\ln 3!", r"\ln(6)"),
        ("[x^2]_a^b", "b^2 - a^2"),
        ("[a*x^2]_{x=1}^{x=3}", "8*a"),
        (r"\left[-e^{-t}\right]_0^\infty", 1),
        (r"\left[\sqrt{t}\right]^0_4", -2),
        (r"2x^2\Big|_1^2 - 1", 5),
        (r"x \left. x^2 + x \right|_1^2", "4x"),
        (r"\left. x\ln(x) - x \right|_0^1", -1),
        (r"\left. \frac{d}{dx} x^3 \right|_{x=1}", 3),
    ],
)
def test_value(text, value):
    assert verdicts(f"{text} = {value}") == {"proved"}
    assert verdicts(f"{text} = 1 + ({value})") == {"refuted"}


def test_an_increment_takes_the_variable_of_the_integral_before_it():
    assert verdicts(r"\int_0^1 e^{ax} dx = \left[\frac{e^{ax}}{a}\right]_0^1 = \frac{e^a - 1}{a}") == {"proved"}


def test_an_increment_reaches_into_derived_names():
    assert verdicts("[A]_{s=0}^{1} = 0", "general") == {"refuted"}
    assert verdicts("[z^*(x)]_0^1 = z_r - z_l", "mft") == {"proved"}


def test_a_manuscript_need_not_say_that_factorials_are_of_whole_numbers(tmp_path):
    formulas = [r"\binom{N}{2} = \frac{N(N-1)}{2}", r"(n+1)! = (n + 1) \, n!", "3!=6"]
    body = "".join(rf"\begin{{equation}} {formula} \end{{equation}}" + "\n" for formula in formulas)
    (tmp_path / "m.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}")
    assert [claim.verdict for claim in zrpsym.audit(tmp_path / "m.tex").claims] == ["proved"] * 3
    assert verdicts(r"(n+1)! = n \, n!") == {"refuted"}
