"""Programs and files that each release wrote or ran still work. They are never edited."""

import json
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent


@pytest.fixture(params=[found.parent.name for found in HERE.glob("*/surface.txt")])
def release(request, tmp_path):
    return shutil.copytree(HERE / request.param, tmp_path / request.param)


def test_names_arguments_flags_json_and_verdicts_remain(release):
    today = runpy.run_path(str(HERE / "surface.py"))["surface"](release)
    assert set((release / "surface.txt").read_text().splitlines()) - set(today) == set()


def test_a_program_runs(release):
    done = subprocess.run([sys.executable, "program.py"], cwd=release, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")


def test_a_notebook_runs(release):
    folder = release / "report" / "notebooks"
    cells = json.loads((folder / "derivation.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, capture_output=True, text=True)
    assert "zrpsym.verify" in code and (done.returncode, done.stderr) == (0, "")


def test_a_report_folder_is_taken_over_and_the_users_own_files_stay(release, run):
    (release / "report" / "mine.txt").write_text("kept")
    assert run("report", "derivation.py", "--out", "report", cwd=release).returncode == 0
    assert run("report", "derivation.py", "--out", "report", "--check", cwd=release).returncode == 0
    assert (release / "report" / "mine.txt").read_text() == "kept"
