"""Any text gives a result or the project's own error, and writing then reading keeps the value."""

import cmath
import contextlib
import math
import shutil
import subprocess
from fractions import Fraction
from random import Random

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from zrpsym.errors import ZrpsymError
from zrpsym.syntax import layout, reader, writer
from zrpsym.syntax.alphabet import words
from zrpsym.syntax.vocabulary import PLUS_MINUS, Vocabulary
from zrpsym.terms.expr import (
    PI,
    Add,
    Derivative,
    Div,
    Integral,
    Limit,
    Mul,
    Neg,
    Pow,
    Product,
    Sum,
    When,
    apply,
    number,
    symbol,
)
from zrpsym.terms.functions import FUNCTIONS

NAMES = [
    "x",
    "y",
    "d",
    "k",
    "s",
    "Delta",
    "delta",
    "nu_tilde",
    "Delta_mu",
    "z_l",
    "z_l_eff",
    "j_star",
    "nu'",
    "epsilon_0",
    "s_plus",
    "rate",
    "T_bar_max",
]
DECLARED = Vocabulary(frozenset(NAMES), frozenset(["w_", "P_star_"]), {"F": ()}, marked=frozenset(["epsilon_0"]))
VOCABULARIES = [
    Vocabulary(open=True),
    DECLARED,
    Vocabulary(frozenset("xsk"), frozenset(["y_"]), {"z": ("x",), "F": ("z",)}, operators=True),
]
FRAGMENTS = [
    r"x",
    r"y",
    r"z",
    r"k",
    r"s",
    r"d",
    r"dx",
    r"e",
    r"F",
    r"1",
    r"0",
    r"23",
    r"0.5",
    r"1e5",
    r"+",
    r"-",
    r"*",
    r"/",
    r"^",
    r"_",
    r"'",
    r"(",
    r")",
    r"[",
    r"]",
    r"{",
    r"}",
    r"{",
    r"}",
    r"|",
    r",",
    r";",
    r".",
    r"=",
    r"<",
    r":=",
    r"&",
    r"\\",
    r"\quad",
    r"\,",
    r"$",
    r"\frac",
    r"\sqrt",
    r"\sinh",
    r"\log",
    r"\left(",
    r"\right)",
    r"\left.",
    r"\right|",
    r"\int_0^1",
    r"\int",
    r"\sum_{k=1}^L",
    r"\sum",
    r"\prod_{k=1}^2",
    r"\lim_{x\to0}",
    r"\to",
    r"\infty",
    r"\partial",
    r"\delta",
    r"\Delta",
    r"\tilde",
    r"\hat",
    r"\mathrm",
    r"\mbox{and}",
    r"\over",
    r"\pm",
    r"\rme",
    r"\rmd",
    r"\begin{cases}",
    r"\end{cases}",
    r"\text{otherwise}",
    r"\ldots",
    r"\in",
    r"for",
    r"integer",
    r"diff(",
    r"limit(",
    r"sum(",
    r"when(",
    r"sinh",
    r"\bra",
    r"\ket",
    r"\langle",
    r"\rangle",
    r"^*",
    r"^{",
    r"_{",
    r"²",
    r"ν̃",
    r"√",
    r"\rm",
    r"\mbox{$",
    r"\begin{array}{cc}",
    r"\end{array}",
    r"\Bigl",
]
FRAGMENTS += sorted(
    words(
        r"[[ ]] ],[ \begin{pmatrix} \end{pmatrix} \det tr( eye( ^T ^\top \mathbb{1} \mathbb{E} avg( \overline O( o( "
        r"\max_s \inf_{x>0} sup( \sum_k \sum_{j\neq \underbrace \choose {}_2F_1 \operatorname{A} \text{ab-cd} ^+ "
        r"^{(1)} _{x=0} series( \cdots as ->"
    )
)
LEAVES = [*map(symbol, NAMES), PI, PLUS_MINUS, *map(number, [0, 1, 2, 12, -1, Fraction(1, 2), Fraction(-2, 3), 10**12])]
ARITHMETIC = {Add: 3, Mul: 3, Div: 2, Pow: 2, Neg: 1}
CALCULUS = {Sum: 2, Product: 2, Integral: 2, Limit: 1, Derivative: 1}


def soup(random):
    return random.choice(["", "x = "]) + "".join(random.choices([*FRAGMENTS, *" " * 20], k=random.randrange(12)))


def grown(random, depth=4):
    op = random.choice([*ARITHMETIC] * 4 + [*CALCULUS, "when", "apply", *["function"] * 5])
    if random.randrange(depth + 1) == 0:
        return random.choice(LEAVES)
    parts = [grown(random, depth - 1) for _ in range(3)]
    if op in ARITHMETIC:
        return op(*parts[: min(ARITHMETIC[op], random.choice([2, 3]))])
    if op in CALCULUS:
        variable = symbol(random.choice("xk"))
        body = parts[0] + variable if op is Derivative else parts[0]
        return op(body, variable, *parts[1 : 1 + CALCULUS[op]], value=random.randint(-1, 1) if op is Limit else None)
    if op == "apply":
        return apply(random.choice(["w_", "P_star_", "F"]), parts[0])
    function = FUNCTIONS[random.choice([*sorted(FUNCTIONS), *["exp", "log", "sqrt", "abs", "sinh"] * 6])]
    return When(*tuple(parts)) if op == "when" else function(*[*parts, parts[0]][: function.arity])


randoms = st.integers(0, 2**32).map(Random)
texts = st.one_of(*[randoms.map(soup)] * 2, st.text(max_size=20))
trees = randoms.map(grown)


def above_the_cut(z):
    """Rounding must not choose the branch of a power of a negative number."""
    return complex(z.real, 0) if abs(z.imag) <= 1e-9 * abs(z) else z


def value(node, point):
    """A value that tells trees apart. A binder is a made-up function of its ends and of its body at one point."""
    if isinstance(node, (Sum, Product, Integral, Limit, Derivative)):
        body = value(node.args[0], {**point, node.args[1].value: 0.83})
        ends = sum(value(end, point) * weight for end, weight in zip(node.args[2:], (0.3, 0.7), strict=False))
        return cmath.atan(body) + cmath.atan(ends) / 2 + len(node.label) / 7 + (node.value or 0)
    parts = [value(arg, point) for arg in node.args]
    rules = {
        "num": lambda: complex(node.value),
        "sym": lambda: point[node.value],
        "pi": lambda: cmath.pi,
        "add": lambda: sum(parts),
        "mul": lambda: math.prod(parts),
        "neg": lambda: -parts[0],
        "div": lambda: parts[0] / parts[1],
        "pow": lambda: above_the_cut(parts[0]) ** parts[1],
        "when": lambda: parts[0] + 2 * parts[1] + 3 * parts[2],
        "sqrt": lambda: cmath.sqrt(above_the_cut(parts[0])),
        "exp": lambda: cmath.exp(parts[0]),
    }
    made_up = sum(map(ord, str(node.value or node.label))) / 500
    return rules.get(node.label, lambda: cmath.atan(sum(p.real / n for n, p in enumerate(parts, 1)) + made_up))()


def assert_same_value(text, tree):
    point = {name: 0.4 + place / 13 for place, name in enumerate([*NAMES, "±"])} | {"±": -1}
    read = reader.read_expression(text, DECLARED)
    try:
        expected = value(tree, point)
    except (ArithmeticError, ValueError):
        assume(False)
    assume(abs(expected) < 1e30)
    assert cmath.isclose(value(read, point), expected, rel_tol=1e-3, abs_tol=1e-3), text


@settings(max_examples=600)
@given(texts, st.sampled_from(VOCABULARIES))
def test_any_text_is_read_or_refused(text, vocabulary):
    for read in (reader.read_formulas, reader.read_expression, reader.read_facts, reader.read_approach):
        try:
            read(text, vocabulary)
        except ZrpsymError as error:
            assert str(error)
    with contextlib.suppress(ZrpsymError):
        assert reader.read_name(text)
    assert "".join(layout.broken(writer.typeset(text) or "x", 8))


@settings(max_examples=400)
@given(trees)
def test_writing_then_reading_keeps_the_value(tree):
    assert_same_value(writer.plain(tree), tree)
    assert_same_value(writer.latex(tree), tree)


@settings(max_examples=200)
@given(trees, st.integers(10, 30))
def test_broken_lines_read_back(tree, width):
    assert_same_value(r" \\ &\quad ".join(layout.broken(writer.latex(tree), width)), tree)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_whatever_is_written_or_typeset_compiles(tmp_path):
    formulas = []

    @settings(max_examples=200)
    @given(trees, texts)
    def collect(tree, text):
        name = writer.latex(symbol(text) ** 2 * apply(text + "_", tree) ** 2)
        formulas.extend([name, *layout.broken(writer.latex(tree), 20), writer.typeset(text) or "x"])

    collect()
    for accented in (r"\hat{\bar{x'}}^2", r"\vec{\mathbf{\bar{x^2}}}'", r"\hat{\bar{\dot{x_1}}}_2"):
        formulas.append(writer.typeset(accented))
    wide = " + ".join("abcdefghijklmn")
    for script in ("'", " ^2"):
        formulas += layout.broken(rf"\frac{{{wide}}}{{{wide}}}{script} + \sqrt{{{wide}}}{script}", 20)
    body = "\n\n".join(f"${formula}$" for formula in formulas)
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-600:]
