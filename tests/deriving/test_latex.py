"""Exported LaTeX is judged as a user would judge it: by `check`, and by pdflatex."""

import re
import shutil
import subprocess

import pytest

import zrpsym
from zrpsym import ZrpsymError, export
from zrpsym.claims.derivation import load

needs_tex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
CASES = ["general", "barrier-free", "symmetric", "symmetric-barrier-free", "totally-asymmetric", "disordered", "mft"]


def verdicts(text, case):
    return {claim.verdict for claim in zrpsym.check(text, case).claims}


def compiled(folder, body, packages="amsmath,amssymb"):
    """The log of pdflatex."""
    preamble = rf"\documentclass{{article}}\usepackage{{{packages}}}\allowdisplaybreaks\begin{{document}}"
    (folder / "all.tex").write_text(f"{preamble}\n{body}\n\\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "all.tex"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace").stdout


def test_every_quantity_reads_back_and_is_proved(case, everything):
    lines = everything(case).splitlines()
    assert len(lines) > 10
    assert [line for line in lines if verdicts(line, case) != {"proved"}] == []


@pytest.mark.parametrize(
    "options",
    [{"format": "equation"}, {"format": "align", "label": "eq:mine"}, {"width": 25}, {"explicit": True},
     {"definitions": True}, {"name_denominators": True}, {"name_denominators": True, "format": "align"},
     {"name_denominators": True, "format": "equation", "width": 30}],
    ids=str,
)  # fmt: skip
@pytest.mark.parametrize(
    ("names", "where"), [("A epsilon_0 j_star", "general"), ("x_k z_k", "barrier-free"), ("z_star G", "mft-s")]
)
def test_each_option_reads_back(names, where, options):
    text = export(names.split(), where, **options)
    whole = "format" in options or "where" in text
    results = [claim for part in ([text] if whole else text.splitlines()) for claim in zrpsym.check(part, where).claims]
    assert len(results) >= len(names.split())
    assert {result.verdict for result in results} == {"proved"}


@pytest.mark.parametrize("width", [25, 62])
def test_the_right_side_alone_reads_back(width):
    rhs = export("z_k", "barrier-free", rhs=True, width=width)
    assert "=" not in rhs
    assert verdicts(f"z_k = {rhs}", "barrier-free") == {"proved"}
    assert verdicts(f"x_k = {rhs}", "barrier-free") == {"refuted"}


@pytest.mark.parametrize(
    ("name", "where", "expected"),
    [
        ("y_k", "general", "y_k = A + B a^{L+1-k}"),
        ("z_r", "general", r"z_r = \frac{\delta p}{\beta q}"),
        (r"\tilde\nu", "barrier-free", r"\tilde{\nu} = \frac{L + 1}{2} \log a"),
        ("B", "barrier-free", r"B = \frac{\mathrm{e}^{-s} - 1}{a^{L+1} - 1}"),
        ("z_bar_k", "symmetric-barrier-free", r"\bar{z}_k = z_l + r_k (z_r - z_l)"),
        ("j^*(s)", "totally-asymmetric", r"j^*(s) = \alpha \mathrm{e}^s"),
        ("R_k", "disordered", r"R_k = \sum_{i=0}^{k-1} \frac{1}{p_i W_i}"),
    ],
)
def test_formulas_are_as_a_person_writes_them(name, where, expected):
    assert export(name, where) == expected


def test_no_difference_is_written_backwards(case, everything):
    assert not re.search(r"-q \+ p|q - p|\(-[^()]*\+|-1 \+", everything(case).replace("(-1)^n", ""))


@pytest.mark.parametrize(
    ("name", "where", "left"),
    [("y_1", "general", "y_1"), ("x_{k+1}", "symmetric", "x_{k+1}"), ("F(0)", "mft", "F(0)"),
     ("cumulant(2)", "general", r"\mathrm{cumulant}(2)")],
)  # fmt: skip
def test_a_quantity_at_other_arguments(name, where, left):
    assert export(name, where, width=200).startswith(left + " = ")
    rhs = export(name, where, rhs=True)
    assert verdicts(f"{left} = {rhs}", where) == {"proved"}
    assert not rhs.strip().endswith(" 0")


def test_explicit_uses_only_parameters():
    letters = set(re.findall(r"\\?[a-zA-Z]+", export("y_k", rhs=True, explicit=True, width=500)))
    assert letters - {r"\frac", r"\left", r"\right", r"\mathrm", "e"} == {"L", "k", "p", "q", "s", r"\beta", r"\gamma"}


def test_an_erratum_exports_its_correction_and_says_so():
    remark, formula = export(71).splitlines()
    assert remark.startswith("% Erratum") and "Eq. (71)" in remark
    assert "2 z_{0}" in formula
    assert verdicts(formula, "barrier-free") == {"proved"}
    assert export("barrier-free-current") == export("(71)") == f"{remark}\n{formula}"


def test_claims_that_need_only_a_case_read_back():
    claims = [claim for section in load() for claim in section.claims if section.number in ("3.4.2", "3.4.3", "4.4")]
    plain = [c for c in claims if c.kind == "identity" and c.setting == type(c.setting)(case=c.setting.case)]
    assert len(plain) > 10
    for claim in plain:
        assert verdicts(export(claim.id, format="equation"), claim.setting.case) == {"proved"}, claim.id


def test_a_false_claim_is_not_exported(tmp_path):
    mine = tmp_path / "mine.py"
    mine.write_text(
        'from zrpsym import Derivation\nsection = Derivation("1", "Mine")\n'
        'section.identity("right", "b = (p - q) C")\nsection.identity("wrong", "b = (p + q) C")\n'
    )
    assert export("right", paths=[mine]) == "b = (p - q) C"
    with pytest.raises(ZrpsymError, match="wrong is refuted"):
        export("wrong", paths=[mine])


@needs_tex
def test_every_export_compiles_within_the_margins(tmp_path, everything):
    errata = [claim.id for section in load() for claim in section.claims if claim.correction and section.number < "4"]
    parts = [everything(case, format="equation", label=case) for case in CASES]
    parts += [everything("barrier-free", format="align", label="aligned", name_denominators=True)]
    parts += [export([*errata, "3.4.2", "3.4.3"], format="equation")]
    parts += [rf"\[{line}\]" for line in everything("general").splitlines()]
    log = compiled(tmp_path, "\n".join(parts))
    assert "Output written" not in log and "\n!" not in log, log[-800:]
    assert re.findall(r"Overfull \\hbox.*|multiply defined", log) == []


@needs_tex
def test_a_manuscript_uses_the_package_by_name(tmp_path, everything):
    (tmp_path / "zrp.sty").write_text(export(71, "barrier-free", format="sty", everything=True))
    (tmp_path / "macro.sty").write_text(everything("mft", format="sty"))
    names = re.findall(r"\\zrp@define\{([\w-]+)\}\{(.*)\}", (tmp_path / "zrp.sty").read_text())
    assert {"y_k", "epsilon_0", "barrier-free-current"} <= {name for _, name in names}
    body = "".join(rf"\[\zrp{{{name}}}\] \[\zrprhs[{case}]{{{name}}}\]" for case, name in names)
    log = compiled(tmp_path, body + r"$\zrp[mft]{Q}$", "zrp,macro")
    assert "\n!" not in log and "Overfull" not in log, log[-800:]
    assert "No formula y_j" in compiled(tmp_path, r"$\zrp{y_j}$", "zrp")


@pytest.mark.parametrize(
    ("names", "options", "cause"),
    [
        ([], {}, "name a quantity"),
        ("epsilon0", {}, "did you mean epsilon_0"),
        ("F", {"case": "general"}, "try --case mft"),
        ("A", {"case": "symmetric"}, "no value in the symmetric case"),
        ("z_c", {}, "no closed form"),
        ("y_0", {}, "off the lattice"),
        ("s_minus", {"case": "totally-asymmetric"}, "is -infinity"),
        ("A", {"case": "generall"}, "unknown case"),
        ("A", {"format": "fortran"}, "unknown format"),
        ("A", {"format": "equation", "label": r"x}\input{y"}, "may hold only"),
        ("A", {"format": "align", "rhs": True}, "right-hand side alone"),
        ("A", {"width": 3}, "at least 20"),
        ("rho_k", {"format": "c"}, "arbitrary rates"),
        (64, {"format": "python"}, "only a quantity"),
    ],
)
def test_bad_requests_name_their_cause(names, options, cause):
    with pytest.raises(ZrpsymError, match=cause):
        export(names, **options)


def test_a_file_is_written_whole_or_left_as_it_was(run, tmp_path):
    assert run("latex", "a", "--out", "new/f.py").returncode == 0
    before = (tmp_path / "new/f.py").read_text()
    assert "def a(p, q):" in before
    failed = run("latex", "a", "nothing", "--out", "new/f.py")
    assert (failed.returncode, failed.stdout) == (2, "")
    assert [(path.name, path.read_text()) for path in (tmp_path / "new").iterdir()] == [("f.py", before)]


def test_a_write_that_breaks_off_leaves_the_earlier_file(run, tmp_path):
    resource = pytest.importorskip("resource")
    (tmp_path / "zrp.sty").write_text("earlier")
    done = run("latex", "a", "--out", "zrp.sty", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (99, 99)))
    assert done.returncode == 2 and "cannot write zrp.sty" in done.stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("zrp.sty", "earlier")]
