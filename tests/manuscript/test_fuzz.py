"""Whatever a manuscript or a notation file holds, the answer is a result or zrpsym's own error."""

import json
from contextlib import suppress

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from zrpsym import Budget, ZrpsymError, audit
from zrpsym.manuscript.meaning import KEYS
from zrpsym.syntax.alphabet import words

MATHS = sorted(
    words(r"""x y_k f(x) a_{k+1} r_\pm 1 2 0.5 + - = < \le \equiv := =: \approx \to ^ _ ' { } ( ) [ ] | , ; . & \\
    \quad \frac \sqrt \left( \right) \left. \right. \sum_{k=1}^n \int_0^1 dx \lim_{x\to0} \partial \dot \hat \pm
    \langle \rangle \text{for} \text{where} \text{ \text{otherwise} \nonumber \tag \tag{a} \label{a} \overset \not \dots
    \over \forall \begin{cases} \end{cases} \begin{aligned} \end{aligned} \begin{array} \end{array} é − \m""")
)
TEXT = sorted(
    words(r"""$ $$ \[ \] \( \) \begin{equation} \end{equation} \begin{align} \end{align} \begin{subequations} \begin
    \end \end{subequations} \section \section{A} \subsection* \appendix \def \def\m#1 #1 ## \newcommand \let \edef
    \newcommand{\m}[1] \newenvironment \NewDocumentCommand \DeclareMathOperator \csname \endcsname \expandafter \iffalse
    \ifx \else \fi \newif \input \input{main} \usepackage{physics} \dv \verb \title \setcounter{equation} \roman
    \alph{equation} \numberwithin \begin{comment} \end{document} \ % For define We""")
    | {"\n", "\n\n", "\0"}
)
VALUES = ["", "x > 0", "f(x) := x^2", "x := x", "mft", "general", "x -> 0", "x", "x = y", "w_k", "0,5", "(", "off"]

maths = st.lists(st.sampled_from(MATHS), max_size=14).map(" ".join)
comments = st.builds(
    "\n% zrpsym: {} {}\n".format, st.sampled_from([*KEYS, "section:"]), st.sampled_from(VALUES) | maths
)
displays = st.builds(
    lambda name, *parts: rf"\begin{{{name}}} {' '.join(parts)} \end{{{name}}}",
    st.sampled_from(["equation", "align", "eqnarray*", "multline"]),
    maths,
    st.sampled_from(["=", r"\equiv", "&=&", ""]),
    maths,
)
tidy = st.lists(displays | comments | maths.map("${}$".format), max_size=5).map(" ".join)
wild = st.lists(st.sampled_from(MATHS + TEXT) | displays | st.text(max_size=3), max_size=16).map(" ".join)
many = settings(max_examples=80, suppress_health_check=list(HealthCheck))


def planned(path, notation=None):
    with suppress(ZrpsymError):
        claims = audit(path, notation, budget=Budget(5)).claims
        assert [claim for claim in claims if claim.line < 1 or "internal error" in claim.reason] == []


@many
@given(tidy | wild)
def test_any_manuscript(tex, body):
    planned(tex(body))


@settings(many, max_examples=40)
@given(st.binary(max_size=60))
def test_any_bytes(tex, tmp_path, data):
    (path := tmp_path / "bytes").write_bytes(data)
    planned(path)
    planned(tex("$x$"), path)


values = st.recursive(
    st.sampled_from(VALUES) | st.booleans() | st.integers(0, 3),
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(
            st.sampled_from([*KEYS, "link", "at", "starts", "1", "2", "a", "a+1", "a..1", "1/1", "1,9", "", "x"]),
            inner,
            max_size=3,
        )
    ),
    max_leaves=6,
)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {toml(inner)}' for key, inner in value.items()) + "}"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


@many
@given(st.dictionaries(st.sampled_from(["document", "labels", "section", "equation", "text", "title"]), values))
def test_any_notation_file(tex, tmp_path, table):
    (path := tmp_path / "n.toml").write_text("version = 1\n" + "".join(f"{k} = {toml(v)}\n" for k, v in table.items()))
    planned(tex(r"\section{A} $x = 1$ \begin{equation}\label{a} f(x) = x = y \end{equation}"), path)


sides = st.recursive(
    st.sampled_from(["x", "y", "u", "w_k", "f(x)", "0", "1", "2"]),
    lambda inner: st.builds(
        str.format,
        st.sampled_from(["{} + {}", "{} - ({})", "({})({})", r"\frac{{{}}}{{{}}}", r"\sqrt{{{}}} {}", "({})^2 + {}"]),
        inner,
        inner,
    ),
    max_leaves=3,
)
links = st.builds("{} {} {}".format, sides, st.sampled_from(["=", "=", r"\equiv", ">"]), sides)


@settings(many, max_examples=40)
@given(st.lists(st.builds(str.format, st.sampled_from([r"\[ {} \]", "For ${}$,"]), links), max_size=4))
def test_judging_meets_no_fault_of_its_own(tex, parts):
    claims = audit(tex(" ".join(parts)), budget=Budget(5)).claims
    assert [claim.reason for claim in claims if "internal error" in claim.reason] == []


@pytest.mark.parametrize(
    ("formula", "limit"),
    [("x + " * 6000 + "x", "formula length"), ("(" * 3000 + "x" + ")" * 3000, "nesting"), ("x^{10^{10}}", "exponent")],
    ids=["long", "deep", "high"],
)
def test_a_formula_past_a_limit_does_not_lose_the_others(tex, formula, limit):
    refused, other = audit(tex(rf"\[ {formula} = x + x \] \[ x = x \]")).claims
    assert (limit in refused.reason, other.verdict) == (True, "proved")
