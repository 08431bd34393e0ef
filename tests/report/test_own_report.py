"""`zrpsym report` on a user's derivation: the command, the folder, and staleness."""

import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import zrpsym
from zrpsym.report import pictures
from zrpsym.report.folder import Folder, Output


def report(project, **options):
    return zrpsym.write_report(project / "reports", project / "mine", **options)


def edit(file, old, new):
    content = file.read_text("utf-8")
    assert old in content
    file.write_text(content.replace(old, new), "utf-8")


def stale(project, **options):
    return [line.replace(f"{project / 'reports'}{os.sep}", "") for line in report(project, check=True, **options).stale]


def test_the_bytes_do_not_depend_on_hash_seed_locale_date_jobs_or_place(project, run, snapshot):
    elsewhere = {
        "PYTHONHASHSEED": "7",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
        "TZ": "Asia/Tokyo",
    }
    done = run("report", "mine", "--out", "again", "-j", 2, env=os.environ | elsewhere | {"SOURCE_DATE_EPOCH": "86400"})
    assert done.returncode == 0, done.stderr
    assert snapshot(project / "again") == snapshot(project / "reports")


def test_check_fails_on_a_changed_derivation_and_writes_nothing(project, run, snapshot):
    assert stale(project) == []
    before = snapshot(project / "reports")
    edit(project / "mine/walk.py", "A walker hops", "A drunkard hops")
    done = run("report", "mine", "--check")
    assert done.returncode == 1 and "report.html is out of date" in done.stdout
    assert snapshot(project / "reports") == before
    report(project)
    assert stale(project) == []


def test_check_names_edited_and_missing_files(project):
    edit(project / "reports/report.html", ">refuted<", ">proved<")
    (project / "reports/errata.tex").unlink()
    (project / "reports/figures/dependencies.png").write_bytes(b"")
    assert stale(project) == [
        "errata.tex is missing",
        "figures/dependencies.png has been edited",
        "report.html has been edited",
    ]
    shutil.rmtree(project / "reports")
    assert stale(project) == ["manifest.json is missing or cannot be read"]
    assert not (project / "reports").exists()


def test_check_passes_when_only_the_drawing_or_the_line_ends_differ(project, monkeypatch, snapshot):
    before = snapshot(project / "reports")
    (project / "reports/report.tex").write_bytes(before["report.tex"].replace(b"\n", b"\r\n"))
    monkeypatch.setitem(pictures.STYLE, "text.color", "navy")
    assert stale(project) == []
    report(project)
    assert (project / "reports/report.html").read_bytes() != before["report.html"]


@pytest.mark.parametrize(("formula", "status", "said"), [("x^2 = 2 x", 1, "refuted"), ("x^2 = (", 2, "unchecked")])
def test_a_failing_claim_is_reported_and_sets_the_status(project, run, formula, status, said):
    with open(project / "mine/walk.py", "a") as file:
        file.write(f"section.identity('news', {formula!r})\n")
    done = run("report", "mine")
    assert done.returncode == status and f"[news] {said}" in done.stdout
    assert "Needs attention" in (project / "reports/report.html").read_text("utf-8")


def test_a_broken_derivation_leaves_the_report_whole(project, snapshot):
    before = snapshot(project / "reports")
    edit(project / "mine/walk.py", "section.say(", "section.say((")
    with pytest.raises(zrpsym.ZrpsymError, match=r"walk.py:\d+"):
        report(project)
    assert snapshot(project / "reports") == before


@pytest.mark.parametrize(("method", "fails_at"), [("write_bytes", 2), ("replace", 1), ("replace", 2), ("replace", 7)])
def test_a_full_disk_leaves_the_report_whole(project, snapshot, monkeypatch, method, fails_at):
    before, calls, original = snapshot(project / "reports"), [], getattr(Path, method)

    def failing(*arguments):
        calls.append(arguments)
        if len(calls) == fails_at:
            raise OSError(28, "No space left on device")
        return original(*arguments)

    edit(project / "mine/walk.py", "A biased walk", "A skewed walk")
    monkeypatch.setattr(Path, method, failing)
    with pytest.raises(zrpsym.ZrpsymError, match="No space left"):
        report(project)
    assert snapshot(project / "reports") == before


INTERRUPTED = """
import os, pathlib, sys
from zrpsym.report.folder import Folder, Output

moves, move = [], pathlib.Path.replace
def interrupted(*arguments):
    moves.append(arguments)
    if len(moves) == 3:
        os.kill(os.getpid(), int(sys.argv[2]))
    return move(*arguments)
pathlib.Path.replace = interrupted
Folder(pathlib.Path(sys.argv[1])).write({name: Output(b"new", "") for name in "abc"})
"""


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGKILL"])
def test_a_signal_while_files_are_moved_leaves_no_mixture_and_no_scratch_folder(tmp_path, snapshot, name):
    number = getattr(signal, name)
    Folder(tmp_path).write({name: Output(b"old", "") for name in "abc"})
    assert subprocess.run([sys.executable, "-c", INTERRUPTED, tmp_path, str(int(number))]).returncode == -number
    if name == "SIGKILL":  # which cannot be held back, so the next run tidies up
        Folder(tmp_path).write({name: Output(b"new", "") for name in "abc"})
    assert sorted(os.listdir(tmp_path)) == ["a", "b", "c", "manifest.json"]
    assert [snapshot(tmp_path)[name] for name in "abc"] == [b"new"] * 3


@pytest.mark.skipif(os.name != "posix", reason="it sends signals")
def test_a_signal_while_pdflatex_runs_leaves_no_scratch_folder(tmp_path):
    scratch, program = tmp_path / "scratch", tmp_path / "pdflatex"
    scratch.mkdir()
    program.write_text("#!/bin/sh\nkill -TERM $PPID\nexec sleep 600\n")
    program.chmod(0o755)
    script = "from zrpsym.report.pdf import compiled; compiled('a.tex', {'a.tex': b''})"
    places = {"TMPDIR": str(scratch), "PATH": f"{tmp_path}{os.pathsep}{os.environ['PATH']}"}
    assert subprocess.run([sys.executable, "-c", script], env=os.environ | places).returncode == -signal.SIGTERM
    assert os.listdir(scratch) == []


def test_a_derived_result_shows_its_steps_and_tidy_conditions(project, typeset):
    with open(project / "mine/walk.py", "a") as file:
        file.write("section.derive('moment', 'sum(n^2 + p n, n, 1, N)')\n")
        file.write("section.identity('ratio', '(w^2 - 1)/(2 w - w - 1) = w + 1', assume='q > w')\n")
    assert report(project).results.status() == 0
    pages = " ".join(typeset(project / "reports", "report.tex").split())
    assert "Sum term by term." in pages and pages.count("2w") == 1
    assert "Sum term by term." in (project / "reports/notebooks/derivation.ipynb").read_text("utf-8")


def test_only_files_of_ours_are_removed(project):
    for name in ("notes.txt", "figures/mine.png"):
        (project / "reports" / name).write_text("mine")
    (project / "reports/figures/dependencies.pdf").write_text("redrawn by hand")
    manifest = json.loads((project / "reports/manifest.json").read_text())
    manifest["files"]["../copy.png"] = manifest["files"]["figures/dependencies.png"]
    (project / "reports/manifest.json").write_text(json.dumps(manifest))
    shutil.copy(project / "reports/figures/dependencies.png", project / "copy.png")
    edit(project / "mine/walk.py", ', introduces="P_k"', "")  # which leaves no graph to draw
    assert len(report(project).remarks) == 2
    assert sorted(file.name for file in project.glob("reports/figures/*")) == ["dependencies.pdf", "mine.png"]
    assert (project / "reports/notes.txt").exists() and (project / "copy.png").exists()


@pytest.mark.parametrize("name", ["README.md", "manifest.json", "notebooks/derivation.ipynb", "figures"])
def test_a_file_of_someone_else_is_not_replaced(project, snapshot, name):
    (project / "theirs/notebooks").mkdir(parents=True)
    (project / "theirs" / name).write_text("theirs")
    with pytest.raises(zrpsym.ZrpsymError, match=name):
        zrpsym.write_report(project / "theirs", project / "mine")
    assert snapshot(project / "theirs") == {name: b"theirs"}


@pytest.mark.parametrize("out", ["mine/walk.py", "mine/walk.py/below", ""])
def test_a_bad_folder_is_bad_input(project, run, out):
    done = run("report", "--out", out)
    assert done.returncode == 2 and "folder" in done.stderr and "Traceback" not in done.stderr


def test_tex_is_needed_only_for_a_pdf(project, monkeypatch):
    monkeypatch.setenv("PATH", str(project))
    assert len(report(project).files) == 8
    with pytest.raises(zrpsym.ZrpsymError, match="apt-get install texlive-latex-base"):
        report(project, pdf=True)
    assert stale(project, pdf=True) == ["errata.pdf is missing", "report.pdf is missing"]


def test_a_pdf_stays_until_its_source_changes(project, typeset):
    pages = " ".join(typeset(project / "reports", "report.tex").split())
    assert "A biased walk" in pages and "The walker leaves a site" in pages and "zero-range" not in pages
    report(project, pdf=True)
    first = (project / "reports/report.pdf").read_bytes()
    edit(project / "reports/manifest.json", '"files"', "<<<<<<< a merge conflict")  # each file is still known as ours
    report(project, pdf=True)
    report(project)
    assert first.startswith(b"%PDF") and (project / "reports/report.pdf").read_bytes() == first
    edit(project / "mine/walk.py", "A walker hops", "A drunkard hops")
    assert "report.pdf is out of date" in stale(project)
    report(project)
    assert [file.name for file in project.glob("reports/*.pdf")] == ["errata.pdf"]


def test_the_notebook_follows_the_derivation(project, rerun):
    edit(project / "mine/walk.py", '"P_k = k/N"', '"P_k = k/(N + 1)"')
    stored, fresh = (
        "".join(str(cell.outputs) for cell in cells) for cells in rerun(project / "reports/notebooks/derivation.ipynb")
    )
    assert "fair: proved" in stored and "fair: refuted" in fresh and "escape: proved" in fresh
