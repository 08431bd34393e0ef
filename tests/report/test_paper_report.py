"""The report on the paper, in each of its formats."""

import json
import re

import pytest

NOTEBOOKS = ["1-tour", "2-model", "3-exact-solution", "4-macroscopic-theory", "5-beyond-the-paper", "errata"]


def outputs(cell):
    """What a reader sees, with each picture reduced to the fact that there is one."""
    printed = "".join(output.text for output in cell.outputs if output.output_type == "stream")
    data = [output.data for output in cell.outputs if "data" in output]
    return printed, ["a picture" if "image/png" in d else d.get("text/latex", d["text/plain"]) for d in data]


def test_the_report_compiles_and_opens_with_the_results(paper_report, typeset, verified):
    pages = typeset(paper_report, "report.tex")
    first = "".join(pages.split("\f")[0].split())
    assert all(f"{name}=" in first for name in ("A", "B", "C", "D", "(s)", "(x)", "F(j)"))
    assert "Themodel,andconditioning" not in first
    assert f"{verified.counts()['proved']} proved" in " ".join(pages.split("\f")[0].split())
    assert "arXiv:1506.07770" in pages
    agreed = sum(result.verdict == "proved" and result.second_opinion == "agrees" for result in verified.claims)
    assert f"It agrees on {agreed} of the" in " ".join(pages.split())
    assert all(f"Figure {number}:" in pages for number in range(1, 8))
    index = pages.rpartition("Index of equations")[2]
    assert sorted(map(int, re.findall(r"\((\d+)\)", index))) == list(range(1, 125))
    assert "no record" not in index


def section(folder, number):
    source = (
        (folder / "report.tex").read_text("utf-8").partition(rf"\anchor{{section-{number.replace('.', '.2e.')}}}")[2]
    )
    return source.partition(r"\anchor{section-")[0]


@pytest.mark.parametrize(
    ("number", "stages"),
    [
        ("3.1", ["recursion", "polynomial", r"\Omega_y =", "Cramer", r"\epsilon_0(s) ="]),
        ("3.2", ["recursion", "polynomial", r"x_k = C + D a^k", r"\Omega_x =", "Cramer"]),
        ("4.3", ["first integral", "linear equation", "c_1", "quadratic equation", "Put that constant"]),
    ],
)
def test_a_section_works_its_result_out_once(paper_report, number, stages):
    source = section(paper_report, number)
    places = [source.index(stage) for stage in stages]
    assert places == sorted(places)
    assert source.count("where this polynomial vanishes") <= 1
    assert source.count(r"\term{For}") <= 2 and r"\code{" not in source


def test_an_erratum_is_corrected_in_the_argument_with_a_footnote(paper_report):
    entry = section(paper_report, "3.4.2").partition(r"\anchor{eq-71}")[2].partition(r"\end{entry}")[0]
    formula, _, footnote = entry.partition(r"\footnotetext")
    assert "2z_{0}" in formula.replace(" ", "") and "refuted" not in formula
    assert "as printed it is false" in footnote and "erratum-barrier-free-current" in footnote


def test_the_errata_stand_alone(paper_report, typeset, verified, tmp_path):
    (tmp_path / "errata.tex").write_bytes((paper_report / "errata.tex").read_bytes())
    pages = typeset(tmp_path, "errata.tex")
    refuted = [result for result in verified.claims if result.verdict == "refuted"]
    assert all(f"Eq. ({result.equation})" in pages for result in refuted if result.equation)
    assert pages.count("Counterexample:") == len(refuted)
    assert pages.count("\f") <= 6


def test_the_missing_factor_of_71_is_what_is_marked(paper_report):
    erratum = (paper_report / "errata.tex").read_text("utf-8").partition(r"\textbf{Eq.~(71)")[2]
    assert re.findall(r"\\changed\{(.*?\})\}", erratum.partition(r"\end{comparison}")[0]) == ["z_{0}"]


def test_the_readme_has_a_row_for_each_refuted_equation(paper_report, verified):
    readme = (paper_report / "README.md").read_text("utf-8")
    rows = {int(number) for number in re.findall(r"^\| Eq\. \((\d+)\) \|", readme, re.MULTILINE)}
    assert rows == {result.equation for result in verified.claims if result.verdict == "refuted"} - {None}
    targets = re.findall(r"\]\(([^)]+)\)", re.sub(r"```.*?```|`.*?`", "", readme, flags=re.DOTALL))
    assert len(targets) > 10 and all((paper_report / target).is_file() for target in targets)


def test_the_page_in_a_browser(paper_report, browse, verified):
    found = browse(
        paper_report / "report.html",
        """
        const shown = selector => all(selector).filter(element => element.checkVisibility());
        const badges = () => shown(".entry[id] .mark").map(badge => badge.title);
        const result = {
          external: all("[src], [href]").map(e => e.getAttribute("src") ?? e.getAttribute("href"))
            .filter(address => !/^(#|data:)/.test(address)),
          dangling: all("a").map(a => a.hash.slice(1)).filter(id => !page.getElementById(id)),
          ids: all("[id]").map(element => element.id),
          pictures: all("img").map(image => image.naturalWidth > 0),
          unconverted: all("math, .formula code").map(e => e.textContent).filter(text => text.includes("\\\\")),
          overflow: [page.documentElement, ...all(".formula")].filter(e => e.scrollWidth > e.clientWidth + 2).length,
        };
        const [above, below] = [...page.querySelector(".formula mfrac").children].map(e => e.getBoundingClientRect());
        result.stacked = above.bottom <= below.top;
        for (const verdict of ["refuted", "assumed"]) {
          page.getElementById("only-" + verdict).click();
          result[verdict] = shown(".entry[id]").map(entry => entry.id);
        }
        result.prose = shown("main > p").length;
        page.querySelector('.index a[href="#eq-64"]').click();
        const top = page.getElementById("eq-64").getBoundingClientRect().top;
        result.reached = page.getElementById("eq-64").checkVisibility() && top >= 0 && top < 800;
        page.getElementById("everything").click();
        result.everything = [...new Set(badges())].sort();
        return result;
        """,
    )
    assert (found["external"], found["dangling"], found["unconverted"], found["overflow"]) == ([], [], [], 0)
    assert len(found["ids"]) == len(set(found["ids"]))
    assert {f"eq-{number}" for number in range(1, 125)} <= set(found["ids"])
    assert found["pictures"] == [True] * 8
    assert found["stacked"] and found["reached"] and not found["prose"]
    for verdict in ("refuted", "assumed"):
        expected = {"claim-" + result.id.partition(".")[0] for result in verified.claims if result.verdict == verdict}
        assert set(found[verdict]) == expected
    assert found["everything"] == ["assumed", "definition", "proved"]  # what was refuted stands there corrected


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_gives_the_outputs_that_it_holds(paper_report, rerun, name):
    stored, fresh = rerun(paper_report / "notebooks" / f"{name}.ipynb")
    assert [outputs(cell) for cell in fresh] == [outputs(cell) for cell in stored]
    assert any("text/latex" in output.get("data", ()) for cell in fresh for output in cell.outputs)
    assert not any(re.search(r"from zrpsym\.|import zrpsym\.", cell.source) for cell in stored)


def test_a_worksheet_follows_a_changed_line(paper_report, rerun):
    """With a wrong rate in its boundary equation, SymPy's solution is no longer the eigenvector."""
    file = paper_report / "notebooks" / "3-exact-solution.ipynb"

    def edited(source):
        stops = "Limit" in source or "plt.show" in source or "workdps" in source or "derive" in source[:20]
        return "" if stops else source.replace("(q + beta) * x(L)", "(q + 2 * beta) * x(L)")

    stored, fresh = ("".join(outputs(cell)[0] for cell in cells) for cells in rerun(file, edited))
    assert "formula: proved" in stored and "formula: refuted" in fresh


def test_the_notebooks_show_every_erratum_and_figure(paper_report, verified):
    cells = [cell for file in paper_report.glob("notebooks/*") for cell in json.loads(file.read_bytes())["cells"]]
    results = [output["data"] for cell in cells for output in cell.get("outputs", ()) if "data" in output]
    lines = {line.strip() for data in results for line in data["text/plain"]}
    assert {f"{result.id}: refuted" for result in verified.claims if result.verdict == "refuted"} <= lines
    assert sum(data.get("image/png", "").startswith("iVBORw0KGgo") for data in results) >= 10  # the signature of PNG
