"""Seeded documents: the displays that pdflatex prints, with their numbers and their macros, are those that are read.

Each row has a label, and writes what its macro stands for to the log as it is typeset.
"""

import re
import shutil
import subprocess
from itertools import count
from random import Random

import pytest

from zrpsym.manuscript.tex.document import Maths, read_manuscript
from zrpsym.manuscript.tex.tokens import Unread, spelled

PREAMBLE = r"""\usepackage{amsmath,ifthen,mine}
\newtheorem{shared}[equation]{Lemma} \newtheorem{apart}{Remark}[section] \newcounter{mode}
\newif\ifdraft \newboolean{long} \newcommand{\val}{0} \let\be\equation \let\ee\endequation
\newenvironment{al}{\align}{\endalign} \newcommand{\eq}[1]{\begin{equation}#1\end{equation}}
\newcommand{\row}[1]{x = \val \label{#1}\typeout{ROW #1 \val.}}
"""
STYLE = r"\newif\if@one \@onetrue \if@one \def\reset{\gdef\val{1}} \else \def\reset{\gdef\val{2}} \fi"
#: Each @ is a row, each ? a digit, and each ! more of the document.
DISPLAYS = [
    r"\begin{equation} @ \end{equation}",
    r"\be @ \ee",
    r"\eq{@}",
    r"\begin{align} @ \\ y \nonumber \\ @ \end{align}",
    r"\begin{al} \def\val{?} @ \\ @ \end{al}",
    r"\begin{eqnarray} @ \\ @ \end{eqnarray}",
    r"\begin{gather} @ \tag{T?} \\ @ \end{gather}",
    r"\begin{multline} y \\ @ \end{multline}",
    r"\begin{subequations} \eq{@} \begin{align} @ \\ @ \end{align} \end{subequations}",
]
STEPS = [
    *[r"\section{S}", r"\section*{S}", r"\stepcounter{equation}", r"\setcounter{mode}{?}", r"\drafttrue"],
    *[r"\global\draftfalse", r"\setboolean{long}{true}", r"\renewcommand{\val}{?}", r"\gdef\val{?}", r"\reset"],
    *[r"$\def\val{?}$", r"\[ \def\val{?} y \]", r"\addtocounter{equation}{?}", r"\numberwithin{equation}{section}"],
]
BRANCHES = [
    r"{ ! }",
    r"\begingroup ! \endgroup",
    r"\begin{shared} A ! \end{shared}",
    r"\begin{apart} A ! \end{apart}",
    r"\ifdraft ! \else ! \fi",
    r"\unless\ifdraft ! \fi",
    r"\ifcase\value{mode} ! \or ! \or ! \else ! \fi",
    r"\ifnum\val>2 ! \else ! \fi",
    r"\ifodd\value{equation} ! \fi",
    r"\ifx\nothing\undefined ! \else ! \fi",
    r"\ifthenelse{\boolean{long} \OR \NOT \equal{\val}{1}}{ ! }{ ! }",
    r"\ifthenelse{\value{mode} < 2 \AND \(\boolean{draft} \OR \isodd{\val}\)}{ ! }{ ! }",
]
BOOK = [r"\frontmatter", r"\chapter{P}", r"\mainmatter \chapter{A}", r"\chapter{B}", r"\appendix \chapter{C}"]


def document(seed, style):
    random, labels = Random(seed), count()

    def part(depth):
        template = random.choice(random.choice([DISPLAYS, STEPS, *[BRANCHES] * (depth < 3)]))
        fill = {
            "@": lambda: rf"\row{{r{next(labels)}}}",
            "?": lambda: str(random.randrange(5)),
            "!": lambda: part(depth + 1) + part(depth + 1),
        }
        return re.sub("[@?!]", lambda found: fill[found[0]](), template) + "\n"

    heads = BOOK if style == "book" else ["", "", "", "", r"\appendix \section{A}"]
    body = "".join(f"{head} Text\n" + "".join(part(0) for _ in range(16)) for head in heads)
    cited = " ".join(rf"\eqref{{r{n}}}" for n in range(next(labels)) if random.random() < 0.5)
    return rf"\documentclass{{{style}}}{PREAMBLE}\begin{{document}}{body}{cited}\end{{document}}"


def installed(file):
    return shutil.which("pdflatex") and not subprocess.run(["kpsewhich", file], capture_output=True).returncode


@pytest.mark.skipif(not installed("amsmath.sty"), reason="pdflatex is not installed")
@pytest.mark.parametrize(("seed", "style"), [*enumerate(["article", "book", "report", "book"])])
def test_displays_and_numbers_are_those_of_pdflatex(tmp_path, seed, style):
    (tmp_path / "mine.sty").write_text(STYLE)
    (path := tmp_path / "main.tex").write_text(document(seed, style))
    command = ["pdflatex", "-halt-on-error", "-draftmode", path.name]
    log = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", check=True).stdout
    values = dict(re.findall(r"ROW (r\d+) (\d)\.", log))
    numbers = re.findall(r"\\newlabel\{(r\d+)\}\{\{\{?(.*?)\}", path.with_suffix(".aux").read_text())

    items = read_manuscript(path).items
    rows = [row for item in items if isinstance(item, Maths) for row in item.rows if row.labels]
    read = [(*row.labels, row.number, re.search(r"x = (\d)", spelled(row.tokens))[1]) for row in rows]
    assert len(numbers) > 20
    assert read == [(label, number, values[label]) for label, number in numbers]
    assert not any(isinstance(item, Unread) for item in items)


@pytest.mark.skipif(not installed("empheq.sty"), reason="pdflatex with mathtools is not installed")
def test_only_what_is_referred_to_has_a_number(tmp_path):
    rows = r"a \label{a} \\ b \label{b} \\ c \\ d \label{d}"
    body = rf"\eqref{{d}} \begin{{align}} {rows} \end{{align}} \begin{{equation}} e \label{{e}} \end{{equation}}"
    preamble = r"\documentclass{article}\usepackage{mathtools}\mathtoolsset{showonlyrefs}"
    (path := tmp_path / "main.tex").write_text(
        rf"{preamble}\begin{{document}}{body} \eqref{{b}} \eqref{{e}}\end{{document}}"
    )
    for _ in range(2):
        subprocess.run(
            ["pdflatex", "-halt-on-error", "-draftmode", path], cwd=tmp_path, capture_output=True, check=True
        )
    printed = dict(re.findall(r"\\newlabel\{([bde])\}\{\{\{?(.*?)\}", path.with_suffix(".aux").read_text()))
    assert {row.labels[0]: row.number for row in read_manuscript(path).rows} == printed
