"""Reading a manuscript: numbers, macros, files, and the cutting of displays into links."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.manuscript.tex.document import Heading, Maths, read_manuscript
from zrpsym.manuscript.tex.tokens import Unread

SAMPLES = sorted((Path(__file__).parent / "numbering").glob("*.tex"))


def numbers(path):
    manuscript = read_manuscript(path)
    labelled = [*manuscript.rows, *(item for item in manuscript.items if isinstance(item, Heading))]
    return {label: item.number.replace(" ", "") for item in labelled for label in item.labels}


def chains(path):
    items = read_manuscript(path).items
    return [chain for item in items if isinstance(item, Maths) and not item.inline for chain in item.chains]


def formulas(path):
    """Each chain without its spaces, with its conditions after a bar."""
    texts = (
        "|".join([c.links[0].lhs + "".join(link.relation + link.rhs for link in c.links), *c.conditions])
        for c in chains(path)
    )
    return [text.replace(" ", "") for text in texts]


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_numbers_are_those_in_the_labels(path):
    expected = {label: label[2:] for label in re.findall(r"\{([es]=[^}]*)\}", path.read_text())}
    assert numbers(path) == expected


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_numbers_are_those_of_pdflatex(path, tmp_path):
    style = re.search(r"documentclass.*?\{(.*?)\}", path.read_text())[1]
    if not shutil.which("pdflatex") or subprocess.run(["kpsewhich", f"{style}.cls"], capture_output=True).returncode:
        pytest.skip(f"pdflatex with {style}.cls is not installed")
    subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", path], cwd=tmp_path, capture_output=True, check=True)
    found = re.findall(r"\\newlabel\{([es]=.*?)\}\{\{(.*?)\}\{[0-9]", (tmp_path / f"{path.stem}.aux").read_text())
    assert numbers(path) == {label: re.sub(r"\\tmspace.*?em\}|\\,|[{} ]", "", number) for label, number in found}


def test_the_paper_is_numbered_as_in_print(paper):
    assert [row.number for row in read_manuscript(paper).rows] == [str(n) for n in range(1, 125)]
    if (table := paper.with_name("labels.tsv")).exists():
        printed = dict(list(csv.reader(table.read_text().splitlines(), delimiter="\t"))[1:])
        assert printed.items() <= numbers(paper).items()


@pytest.mark.parametrize(
    ("preamble", "formula", "expected"),
    [
        (r"\newcommand{\f}[2][2]{#2^#1}", r"\f{x} = \f[3]y", "x^2=y^3"),
        (r"\def\pair(#1,#2){#1+#2}", r"\pair(a,{b,c}) = 1", "a+{b,c}=1"),
        (r"\def\a{x}\let\b=\a\def\a{y}", r"\a = \b", "y=x"),
        (r"\newcommand\a{x}\providecommand\a{y}\providecommand\b{z}", r"\a = \b", "x=z"),
        (r"\newcommand\a{x}\renewcommand*{\a}{y}", r"\a = 1", "y=1"),
        (r"\def\a{x}{\def\a{y}\gdef\b{z}}", r"\a = \b", "x=z"),
        (r"\def\a{x}\edef\b{\a\a}\def\a{y}", r"\a = \b", "y=xx"),
        (r"\def\make#1{\def\f##1{#1##1}}\make{2}", r"\f{x} = 1", "2x=1"),
        (r"\DeclareMathOperator*{\ash}{arsinh}", r"\ash x = 1", r"\operatorname{arsinh}x=1"),
        (r"\DeclarePairedDelimiter\abs{|}{|}", r"\abs*{x} = \abs[\big]{y}", r"\left|x\right|=\left|y\right|"),
        (r"\NewDocumentCommand\f{s O{2} m}{\IfBooleanT{#1}{-}#3^#2}", r"\f*{x} = \f[3]{y}", "-x^2=y^3"),
        (r"\newcommand\half{\ensuremath{\frac12}\xspace}", r"\half = 1", r"\frac12=1"),
        (r"\newcommand\ket[1]{\mbox{$|#1\rangle$}}", r"\ket{0} = 1", r"|0\rangle=1"),
        (r"\makeatletter\def\my@x{x}\def\a{\my@x}\makeatother", r"\a = 1", "x=1"),
        (r"\usepackage{physics}", r"\dv[2]{f}{x} = \pdv{x} g", r"\frac{d^{2}f}{dx^{2}}=\frac{\partial}{\partialx}g"),
        ("", "a = b % + c\n + d", "a=b+d"),
    ],
)
def test_macros(tex, preamble, formula, expected):
    assert formulas(tex(rf"\[ {formula} \]", preamble)) == [expected]


def test_a_macro_does_not_run_into_the_next_letter(tex):
    assert chains(tex(r"\[ \f{x} = 1 \]", r"\def\f#1{\alpha#1}"))[0].links[0].lhs == r"\alpha x"


@pytest.mark.parametrize(
    ("environment", "body", "expected"),
    [
        ("align", r"a &= b \\ &= c", ["a=b=c"]),
        ("align", r"a &= b \\ &\quad + c \\ &= d.", ["a=b+c=d"]),
        ("align", r"a &= b - \\ &\quad c = d", ["a=b-c=d"]),
        ("align", r"a &= b \\ &\quad - c = d", ["a=b-c=d"]),
        ("align", r"a &= b \\ -c &= d", ["a=b", "-c=d"]),
        ("align", r"a &= b & c &= d \\ e &= f & -g &= h", ["a=b", "c=d", "e=f", "-g=h"]),
        ("align", r"a &= b && \text{by (3)} \\ &= c && (x > 0)", [r"a=b=c|\text{by(3)}|x>0"]),
        ("align", r"a &= b, \quad x > 0 \\ &= c", ["a=b=c|x>0"]),
        ("align", r"& a + b \\ & \quad = c", ["a+b=c"]),
        ("align", r"a ={}& b \\ &{} + c", ["a=b+c"]),
        ("align", r"a &= \left( b \right. \\ & \left. + c \right)", [r"a=\left(b+c\right)"]),
        ("align", r"a &= b \\ [c]^2 &= d", ["a=b", "[c]^2=d"]),
        ("eqnarray", r"a &=& b = \\ &=& c", ["a=b=c"]),
        ("eqnarray", r"a &=& b \\ && \times c", [r"a=b\timesc"]),
        ("gather", r"a = b \\ c = d", ["a=b", "c=d"]),
        ("gather", r"a = b \\ 0 < c", ["a=b", "0<c"]),
        ("multline", r"a = b \\ - c = d", ["a=b-c=d"]),
        ("equation", r"\begin{aligned}[b] a &= b \\ c &= d \end{aligned}", ["a=b", "c=d"]),
        ("equation", r"\left\{\begin{array}{rl} a &= b \\ c &= d \end{array}\right.", ["a=b", "c=d"]),
        ("equation", r"a = b, \qquad c = d \quad\text{and}\quad e = f", ["a=b", "c=d", "e=f"]),
        ("equation", r"a = b \quad \Rightarrow \quad c = d", ["a=b", "c=d"]),
        ("equation", r"a = b \quad \text{for } p > 0, p + q = 1", ["a=b|p>0|p+q=1"]),
        ("equation", r"a = b \text{ if } p = 0 \text{ and } q = 1", ["a=b|p=0|q=1"]),
        ("equation", r"a = b \text{ if } p = 0, c = d \text{ if } q = 1", ["a=b|p=0", "c=d|q=1"]),
        ("equation", r"a = b \text{ if } p = 0, \quad c = d", ["a=b|p=0", "c=d"]),
        ("equation", r"a = b, \ c = d \quad \text{for $x, y > 0$}", ["a=b|x,y>0", "c=d|x,y>0"]),
        ("equation", r"a = b, \quad k = 1, 2, \dots, L", [r"a=b|k=1,2,\dots,L"]),
        ("equation", r"a = b \quad \text{if } k = 0", ["a=b|k=0"]),
        ("equation", r"a = b \quad \forall x \in \mathbb{R}", [r"a=b|x\in\mathbb{R}"]),
        ("equation", r"P(X = 1, Y = 2) = 0.5.", ["P(X=1,Y=2)=0.5"]),
        ("equation", r"a \stackrel{\text{def}}{=} b \overset{(3)}{=} c", ["a:=b=c"]),
        ("equation", r"a_\text{if} = \text{const}", [r"a_\text{if}=\text{const}"]),
        (
            "equation",
            r"|x| = \begin{cases} x, & \text{if } x > 0, \\ -x & \text{otherwise}. \end{cases}",
            ["|x|=x|x>0", "|x|=-x|x<=0"],
        ),
    ],
)
def test_rows_join_into_formulas(tex, environment, body, expected):
    assert formulas(tex(rf"\begin{{{environment}}} {body} \end{{{environment}}}")) == expected


def test_each_link_keeps_its_number_and_line(tex):
    rows = [r"a &= b \nonumber \\", r"&= c \\", r"&= d \nonumber \\", r"&\quad + e \\", r"&= f \nonumber \\", "g &= h"]
    path = tex("\n".join([r"\begin{align}", *rows, r"\end{align}"]))
    links = [(link.rhs, link.row.number, link.place.line) for chain in chains(path) for link in chain.links]
    assert links == [("b", "1", 3), ("c", "1", 4), ("d + e", "2", 5), ("f", "2", 7), ("h", "3", 8)]


def test_included_files_keep_their_own_places(tex, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/one.tex").write_text("\n\\[ \\x = 1 \\]\\input parts/two \n\\endinput\n\\[ z = 0 \\]")
    (tmp_path / "parts/two.tex").write_text(r"\[ b = 2 \]")
    (tmp_path / "mine.sty").write_text(r"\ProvidesPackage{mine}\iffoo\newcommand\x{a}\renewcommand\section{}")
    path = tex("\\include{parts/one}\n\\[ c = 3 \\]", r"\usepackage{amsmath, mine}")
    places = [(c.links[0].lhs, Path(c.links[0].place.file).name, c.links[0].place.line) for c in chains(path)]
    assert places == [("a", "one.tex", 2), ("b", "two.tex", 1), ("c", "main.tex", 3)]


@pytest.mark.parametrize("name", ["../outside", "{root}/outside.tex", "link", "door/outside", "absent"])
def test_nothing_outside_the_folder_is_read(tex, tmp_path, name):
    (tmp_path / "outside.tex").write_text(r"\[ secret = 1 \]")
    (tmp_path / "paper").mkdir()
    (tmp_path / "paper/link.tex").symlink_to(tmp_path / "outside.tex")
    (tmp_path / "paper/door").symlink_to(tmp_path)
    path = tex(rf"\input{{{name.format(root=tmp_path)}}} \[ a = 1 \]", name="paper/main.tex")
    assert formulas(path) == ["a=1"]
    (unread,) = [item for item in read_manuscript(path).items if isinstance(item, Unread)]
    assert ("no file" if name == "absent" else "outside the manuscript's folder") in unread.reason


def test_a_cycle_of_files_is_refused(tex, tmp_path):
    (tmp_path / "other.tex").write_text(r"\input{main}")
    with pytest.raises(ZrpsymError, match=r"other.tex:1: .*main.tex includes itself"):
        read_manuscript(tex(r"\input{other}"))


@pytest.mark.parametrize(("copies", "depth", "limit"), [(1, 30, "include depth"), (9, 9, "included files")])
def test_limits_on_files(tex, tmp_path, copies, depth, limit):
    for level in range(depth):
        (tmp_path / f"f{level}.tex").write_text(rf"\input{{f{level + 1}}}" * copies * (level < depth - 1))
    with pytest.raises(LimitError, match=limit):
        read_manuscript(tex(r"\input{f0}"))


@pytest.mark.parametrize(
    "preamble",
    [
        r"\def\a{\a}",
        r"\def\a{x\a\a}",
        r"\def\b#1{\b{#1#1}}\def\a{\b x}",
        r"\def\a{\edef\x{\x\x}\a}\def\x{xx}",
        r"\def\a{\begin{\a}}",
    ],
)
def test_endless_macros_are_refused(tex, preamble):
    with pytest.raises(LimitError, match="main.tex:2: .*past the limit"):
        read_manuscript(tex(r"\[ \a \]", preamble))


@pytest.mark.parametrize(
    "body", [r"\begin{equation} a = 1", r"\[ a = 1", r"\iffalse", r"\begin{comment}", r"\newcommand{\a}{b"]
)
def test_what_is_never_closed_is_named_with_its_place(tex, body):
    with pytest.raises(ZrpsymError, match="main.tex:2: "):
        read_manuscript(tex(body))


def test_the_title_is_read_without_markup(tex):
    assert read_manuscript(tex(r"\title[Short]{A \emph{long}\\ \name}", r"\def\name{walk}")).title == "A long walk"
