"""`zrpsym audit` as CI meets it: its output, its exit status, and files as editors save them."""

import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

from zrpsym import audit

RIGHT = r"\begin{equation} (x + 1)^2 = x^2 + 2x + 1 \end{equation}"
WRONG = RIGHT.replace("+ 2x", "- 2x")
UNCLEAR = r"\[ x^2 + y^2 = 1 \]"
EXPECT = "% zrpsym: expect\n"


def test_it_speaks_like_a_linter(tex, run):
    tex("\n".join([RIGHT, WRONG, UNCLEAR]))
    done = run("audit", "main.tex")
    lines = done.stdout.splitlines()
    assert (done.returncode, done.stderr) == (1, "")
    assert lines[0] == "main.tex:3: Eq. (2): refuted: (x + 1)^2 = x^2 - 2x + 1"
    assert lines[1].startswith("  counterexample: at x = ")
    assert lines[2].startswith("  correction: (x + 1)^2 = x^2 + 2*x + 1 (a sign")
    assert lines[3] == "main.tex:4: unchecked: x^2 + y^2 = 1"
    assert lines[5] == "3 claims: 1 proved, 1 refuted, 0 undecided, 1 unchecked"


def test_output_for_machines(tex, run, tmp_path):
    tex("\n".join([r"\section{A}", RIGHT, WRONG, r"\[ a < b \& c \]"]), name="a,b.tex")
    done = run("audit", "a,b.tex", "--json", "--junit", "out.xml", "--github")
    claims = json.loads(done.stdout)["claims"]
    assert [(c["equation"], c["section"], c["line"], c["verdict"]) for c in claims] == [
        (1, "1", 3, "proved"),
        (2, "1", 4, "refuted"),
        (None, "1", 5, "unchecked"),
    ]
    x = int(claims[1]["counterexample"]["point"]["x"])
    assert [claims[1]["counterexample"][side] for side in ("lhs", "rhs")] == [str((x + 1) ** 2), str((x - 1) ** 2)]
    cases = ElementTree.parse(tmp_path / "out.xml").findall(".//testcase")
    assert [[child.tag for child in case] for case in cases] == [[], ["failure"], ["skipped"]]
    error, notice = done.stderr.splitlines()
    assert error.startswith("::error file=a%2Cb.tex,line=4,title=Eq. (2)%3A refuted::")
    assert notice.startswith("::notice file=a%2Cb.tex,line=5,")


@pytest.mark.parametrize(
    ("body", "status", "strict"),
    [
        (RIGHT, 0, 0),
        (WRONG, 1, 1),
        (RIGHT + UNCLEAR, 0, 3),
        (RIGHT + "\n% zrpsym: skip\n" + UNCLEAR, 0, 0),
        (EXPECT + WRONG, 0, 1),
        (EXPECT + WRONG + WRONG, 1, 1),
        (EXPECT + RIGHT, 1, 1),
        (UNCLEAR, 3, 3),
        ("No formula.", 3, 3),
        (RIGHT + r"\input{absent}", 2, 2),
        ("% zrpsym: case general; check\n\\[ \\rho_c = 1 \\]" + RIGHT, 3, 3),
    ],
)
def test_exit_status(tex, body, status, strict):
    results = audit(tex(body))
    assert (results.status(), results.status(strict=True)) == (status, strict)


def test_a_run_that_checks_nothing_says_so(tex, run):
    done = run("audit", tex(UNCLEAR))
    assert (done.returncode, "nothing was checked" in done.stderr) == (3, True)


def test_the_page_for_a_referee_never_replaces_the_manuscript(tex, run, tmp_path):
    source = (path := tex(WRONG)).read_text()
    assert (run("audit", path, "--html", path).returncode, path.read_text()) == (2, source)
    assert run("audit", path, "--html", "page.html").returncode == 1
    assert 'data-verdict="refuted"' in (tmp_path / "page.html").read_text()


def test_a_missing_file_is_bad_input(run):
    done = run("audit", "absent.tex")
    assert (done.returncode, done.stdout, "Traceback" in done.stderr) == (2, "", False)


def test_jobs_change_nothing(tex):
    path = tex(RIGHT + WRONG + UNCLEAR + RIGHT)
    assert audit(path, jobs=2).claims == audit(path).claims


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_encodings_change_nothing(tex, tmp_path, encoding, end):
    path = tex("\\section{Schütz}\n% zrpsym: assume y\xa0>\xa00\n" + RIGHT + "\n\\[ |x y| =\xa0x y \\]")
    (notation := tmp_path / "n.toml").write_text('version = 1\n\n[section."Schütz"]\nassume\xa0= "x > 0"\n')
    clean = audit(path, notation).claims
    for file in (path, notation):
        file.write_bytes(file.read_text().replace("\n", end).encode(encoding))
    assert audit(path, notation).claims == clean
    assert [(claim.line, claim.verdict) for claim in clean] == [(4, "proved"), (5, "proved")]


def test_the_hooks_are_commands_that_run(tex, run):
    hooks = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text()
    audit_hook, verify_hook = (shlex.split(line)[1:] for line in hooks.splitlines() if "entry:" in line)
    assert audit_hook[0] == verify_hook[0] == "zrpsym"
    assert run(*audit_hook[1:], tex(WRONG)).returncode == 1
    assert run(*verify_hook[1:], Path(__file__).parents[2] / "docs/examples/walk.py").returncode == 0
