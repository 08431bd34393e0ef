"""Reading a manuscript: numbers, macros, files, and the cutting of displays into links."""

import csv
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from zrpsym.errors import LimitError, ZrpsymError
from zrpsym.manuscript.tex.auxiliary import disagreements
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
    (tmp_path / "mine.sty").write_text(r"\ProvidesPackage{mine}\newcommand\x{a}\renewcommand\section{}")
    path = tex("\\include{parts/one}\n\\[ c = 3 \\]", r"\usepackage{amsmath, mine}")
    places = [(c.links[0].lhs, Path(c.links[0].place.file).name, c.links[0].place.line) for c in chains(path)]
    assert places == [("a", "one.tex", 2), ("b", "two.tex", 1), ("c", "main.tex", 3)]


def unread(path, **options):
    return [item for item in read_manuscript(path, **options).items if isinstance(item, Unread)]


@pytest.mark.parametrize(
    "name", ["../../outside", "{root}/outside.tex", "link", "door/outside", "../keys.env", "absent"]
)
def test_nothing_outside_the_project_is_read(tex, tmp_path, name):
    (folder := tmp_path / "project/paper").mkdir(parents=True)
    (tmp_path / "project/.git").mkdir()
    for secret in ("outside.tex", "project/keys.env"):
        (tmp_path / secret).write_text(r"\[ secret = 1 \]")
    (folder / "link.tex").symlink_to(tmp_path / "outside.tex")
    (folder / "door").symlink_to(tmp_path)
    path = tex(rf"\input{{{name.format(root=tmp_path)}}} \[ a = 1 \]", name="project/paper/main.tex")
    assert formulas(path) == ["a=1"]
    (report,) = unread(path)
    assert ("no file" if name == "absent" else "outside the project") in report.reason


def test_files_above_are_read_up_to_the_root(tex, tmp_path):
    (tmp_path / "a/b").mkdir(parents=True)
    (tmp_path / "far.tex").write_text(r"\[ f = 1 \]")
    (tmp_path / "a/near.sty").write_text(r"\def\n{n}")
    path = tex(r"\input{../../far} \[ \n = 2 \]", r"\usepackage{../near}", name="a/b/main.tex")
    assert (len(unread(path)), formulas(path), unread(path, root=tmp_path)) == (1, ["n=2"], [])
    assert len(unread(path, root=tmp_path / "a/b")) == 2
    (tmp_path / ".git").mkdir()
    assert formulas(path) == ["f=1", "n=2"]


def test_a_missing_bibliography_or_figure_is_no_fault(tex):
    assert unread(tex(r"\input{main.bbl} \input{plot.pgf} \begin{figure}\input{sketch}\end{figure}")) == []


def test_parts_are_found_as_their_packages_find_them(tex, tmp_path):
    files = {
        "same.tex": r"\[ a = 1 \]",
        "sub/same.tex": r"\[ b = 2 \]\subimport*{deep/}{same}",
        "sub/deep/same.tex": r"\[ c = 3 \]",
        "sub/body.tex": r"\input{same}",
        "part.tex": "\\documentclass[main]{subfiles}\n\\begin{document}\n\\[ \\p = 4 \\]\n\\end{document}\\[z=0\\]",
    }
    (tmp_path / "sub/deep").mkdir(parents=True)
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    path = tex(r"\import{sub/}{body} \subfile{part} \input{same}", r"\def\p{p}")
    assert formulas(path) == ["b=2", "c=3", "p=4", "a=1"]
    assert formulas(tmp_path / "part.tex") == ["p=4"]


@pytest.mark.parametrize(
    ("style", "expected"),
    [
        (r"\def\k{3}\iffalse\def\k{2}\fi", "3"),
        (r"\newif\if@big\DeclareOption{big}{\@bigtrue}\ProcessOptions\relax\if@big\def\k{9}\else\def\k{1}\fi", "9"),
        (r"\def\k{3}\def\k@set#1{\def\k{#1}}\k@set{5}", "5"),
        (r"\def\k{3}\AtBeginDocument{\def\k{4}}", "4"),
        (r"\def\k{3}\ifdim\textwidth>5cm \def\k{2}\fi", None),
        (r"\def\k{3}\SomeHook{\def\k{2}}", None),
        (r"\def\k{3}\def\loop{\loop}\loop\def\k{2}", None),
    ],
)
def test_the_authors_package_is_run(tex, tmp_path, style, expected):
    (tmp_path / "mine.sty").write_text(style)
    path = tex(r"\begin{equation} x = \k \end{equation}", r"\usepackage[big]{mine}")
    (row,) = read_manuscript(path).rows
    assert formulas(path) == [f"x={expected}"] if expected else "what \\k prints depends on" in row.doubt


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (r"\begin{fancymath} a + b = c \end{fancymath}", "the environment fancymath"),
        (r"\showformula{\frac{a}{b}}", "a command that is not known"),
        (r"\ifdim\textwidth>1cm \[ a = 1 \] \fi", r"\ifdim"),
        (r"\ifCLASSOPTIONdraft \begin{equation} a = 1 \end{equation} \fi", r"\ifCLASSOPTIONdraft"),
        (r"\IfStrEq{a}{b}{$$ a = 1 $$}{}", r"\IfStrEq"),
        (r"\ifthenelse{\lengthtest{\textwidth > 1cm}}{\input{more}}{}", r"\ifthenelse"),
        (r"\ifodd\value{page}\let\open\equation\fi\open", r"\open"),
        (r"\setcounter{equation}{\numexpr 2*3}", "number"),
        (r"\catcode`\*=13", r"\catcode"),
    ],
)
def test_what_cannot_be_followed_is_reported_with_its_line(tex, body, cause):
    report = unread(tex(f"\n{body}"))[-1]
    assert (report.place.line, cause in report.reason) == (3, True)


@pytest.mark.parametrize(
    "body",
    [
        r"\def\k{2}\ifdim\parindent>0pt \def\k{3}\fi \[ x + x = \k x \]",
        r"\def\k{2}\newif\ifodds\ifvmode\oddstrue\fi\ifodds\def\k{3}\fi \[ x + x = \k x \]",
        r"\def\k{2}\patchcmd{\k}{2}{3}{}{} \[ x + x = \k x \]",
        r"\def\k{2}\RenewDocumentCommand\k{e{^}}{3} \[ x + x = \k x \]",
        r"\[ x + x = 2 x \ifinner + 1 \fi \]",
    ],
)
def test_a_formula_that_is_in_doubt_is_unchecked(verdicts, body):
    assert verdicts(body) == "unchecked"


def test_each_row_of_numcases_is_a_formula(tex):
    path = tex(r"\begin{numcases}{|x| =} x & for $x > 0$ \\ -x & for $x < 0$ \end{numcases}")
    assert (formulas(path), len(read_manuscript(path).rows)) == (["|x|=x|x>0", "|x|=-x|x<0"], 2)


def test_a_tag_may_hold_mathematics_and_references(tex):
    tags = [r"\ref{later}$'$", r"$\star$", r"A$^{\prime}$"]
    body = "".join(rf"\begin{{equation}} a = b \tag{{{tag}}} \end{{equation}}" for tag in tags)
    rows = read_manuscript(tex(body + r"\begin{equation} \label{later} a = b \end{equation}")).rows
    assert [row.number for row in rows] == ["1'", "⋆", "A'", "1"]


def test_a_current_aux_file_that_disagrees_is_pointed_out(tex):
    path = tex(r"\begin{equation} \label{a} x = 1 \end{equation} \begin{equation} \label{b} y = 1 \end{equation}")
    (aux := path.with_suffix(".aux")).write_text(r"\newlabel{a}{{1}{1}} \newlabel{b}{{{7}}{1}{}{equation.2}{}}")
    assert list(disagreements(read_manuscript(path))) == [
        f"{path}:2: this equation is numbered (2) here, but (7) in main.aux"
    ]
    os.utime(aux, (0, 0))
    assert list(disagreements(read_manuscript(path))) == []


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
