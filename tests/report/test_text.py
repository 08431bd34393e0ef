"""A user's words stay words in every format, and any formula stays on the page."""

import json
import re
from html import unescape

import pytest
from markdown_it import MarkdownIt

import zrpsym
from zrpsym.report.conditions import ranges
from zrpsym.report.difference import marked
from zrpsym.report.mathml import mathml
from zrpsym.syntax.links import Math

MARKUP = (
    r"\input{x} <script>alert(1)</script> 5% a&b x_1 #2 ^~ {{7*7}} <<7*7>> [l](u) *b* a|b --> \(y\) !` \end{document}"
)
LETTERS = "Schütz Łukasz Жуков λόγος 日本語 עברית 🙂 x≤y e\u0301 Việt"
LONG = "W" * 150
POLYNOMIAL = " + ".join(f"{n} x^{n}" for n in range(2, 40))
SOURCE = rf"""
from zrpsym import Derivation

section = Derivation({"1 " + MARKUP!r}, {f"Title {MARKUP} {LETTERS}"!r}, case="algebra")
section.say({f"Prose {MARKUP}"!r})
section.say({f"Letters {LETTERS} {LONG} {'語' * 200}"!r})
section.say(r"Formulas $\input{{x}}$, $a<b$, $\frac{{1}}{{$, `<i>&amp;` and $\href{{u}}{{v}}$ cost \$5.")
section.say("- 1. not a list " + "and on " * 500)
section.say("")
section.say("Wide ${"m" * 110}$ and wider ${"m" * 4000}$.")
section.identity("root", r"\sqrt[\sqrt[2]{{4}}]{{9}} = 2", correction=r"\sqrt[\sqrt[2]{{4}}]{{9}} = 3")
section.definition({f"Id {MARKUP} {LETTERS}"!r}, "w = x + 1", equation=10**12, introduces="w")
section.identity({LONG!r}, "w - 1 = x", define="w := x + 1", note={f"Note {MARKUP}"!r})
section.identity("'''\"\n", "x + x = 3 x", correction="x + x = 2 x", note={MARKUP!r}, affects={LETTERS!r}, equation=-1)
section.identity("unreadable", {MARKUP!r})
section.assumed("premise", {f"{MARKUP} {LETTERS}"!r})
section.identity("wide", {f"{POLYNOMIAL} = {POLYNOMIAL} + 1"!r})
section.identity("digits", "x + {"7" * 400} = {"7" * 400} + x", assume="x < {"7" * 400}")
section.identity("chain", " = ".join(["x"] * 55))
Derivation("", "").say("A section with no number, no title and no claim.")
Derivation("2", {LONG!r}, case="algebra").identity("last\udc80", "1 < 2")
"""


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    project = tmp_path_factory.mktemp("awkward")
    (project / 'it\'s 100% "mine".py').write_text(SOURCE, "utf-8")
    zrpsym.write_report(project / "my reports", list(project.glob("*.py")))
    return project / "my reports"


def squeezed(words):
    return re.sub(r"\s", "", words)


def test_in_latex(awkward, typeset):
    pages = squeezed(typeset(awkward, "report.tex"))
    assert all(squeezed(f"{place} {MARKUP}") in pages for place in ("Title", "Prose", "Id", "Note"))
    assert all(words in pages for words in ("Schütz", "Łukasz", "[U+65E5]", "x≤y", r"$\input{x}$", "cost$5", LONG))
    assert squeezed(MARKUP) in squeezed(typeset(awkward, "errata.tex"))
    assert "Жуков λόγος 日本語" in (awkward / "report.tex").read_text("utf-8")


def test_in_a_browser(awkward, browse):
    found = browse(
        awkward / "report.html",
        """return {
          text: page.body.innerText, title: page.title, active: all("script, i:empty, a:not([href^='#'])").length,
          dangling: all("a").filter(a => !page.getElementById(a.hash.slice(1))).length,
          overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
        }""",
    )
    assert (found["active"], found["dangling"], found["overflow"]) == (0, 0, 0)
    assert all(f"{place} {MARKUP}" in found["text"] for place in ("Title", "Prose", "Id", "Note"))
    assert LETTERS in found["text"] and found["title"] == f"Title {MARKUP} {LETTERS}"


def test_in_markdown(awkward):
    cells = json.loads((awkward / "notebooks/derivation.ipynb").read_bytes())["cells"]
    notebook = "\n\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    for source in (notebook, (awkward / "README.md").read_text("utf-8")):
        page = MarkdownIt().enable("table").render(source)
        assert "<script" not in page and 'href="u"' not in page and r"\(y" not in page and "<li>1" not in page
        assert f"Title {MARKUP} {LETTERS}" in unescape(re.sub("<[^>]*>", "", page))
    assert page.count("<td") == 3 * 3


def test_in_the_code_of_a_notebook(awkward, rerun):
    stored, fresh = rerun(awkward / "notebooks/derivation.ipynb")
    was, now = (json.dumps([cell.outputs for cell in cells], sort_keys=True) for cells in (stored, fresh))
    assert now == was.replace(r"\udc80", r"\ufffd")  # a kernel has its own way with half a character


def test_in_the_graph(awkward):
    for line in (awkward / "dependencies.dot").read_text("utf-8").splitlines()[3:-1]:
        assert re.fullmatch(r'  n\d+ (\[label="([^"\\]|\\["\\])*", fillcolor="#\w+"\]|-> n\d+);', line)


@pytest.mark.parametrize(
    ("printed", "corrected", "old", "new"),
    [
        ("a = -b + c", "a = b - c", ["-", "+"], ["-"]),
        ("c (a - b) + d", "c (b - a) + d", ["a-b"], ["b-a"]),
        (r"\frac{A}{y_{k+1}}", r"\frac{A}{y_k}", ["+1"], []),
        (r"2 \sqrt{pq}", r"2 c \, \sqrt{p q}", [], ["c"]),
        (r"\left( x + 1 \right)^2", r"\bigl( x + 1 \bigr)^3", ["2"], ["3"]),
    ],
)
def test_only_the_difference_is_marked(printed, corrected, old, new):
    sides = (line.replace("{}", "").replace(" ", "") for (line,) in marked([printed], [corrected]))
    assert [re.findall(r"\\changed\{([^{}]*)\}", side) for side in sides] == [old, new]


@pytest.mark.parametrize(
    ("conditions", "expected"),
    [
        ([r"k \geq 1", r"k \leq L"], [r"1 \leq k \leq L"]),
        (["0 < r", "r < 1", "1 < x"], ["0 < r < 1", "1 < x"]),
        (["x > 0", "x > y"], ["x > 0", "x > y"]),
        (["x < 1", "x < y"], ["x < 1", "x < y"]),
    ],
)
def test_bounds_are_joined_only_where_that_says_the_same(conditions, expected):
    assert [condition.latex for condition in ranges([Math(c, c) for c in conditions])] == expected


def test_mathml_keeps_the_symbols():
    shown = unescape(re.sub("<[^>]*>", "", mathml(r"\bigl\langle \mathrm{e}^{-s} \bigr\rangle < \frac{\alpha}{2}")))
    assert shown == "⟨e−s⟩<α2"
