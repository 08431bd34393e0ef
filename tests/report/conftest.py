import html
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import zrpsym
from zrpsym.claims.derivation import load
from zrpsym.report import build, edition, workings
from zrpsym.report.folder import Folder

WALK = Path(__file__).parents[2] / "docs" / "examples" / "walk.py"
FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"""
DRIVER = """<meta charset="utf-8"><pre></pre><iframe width="1100" height="800" src="PAGE"></iframe><script>
const frame = document.querySelector("iframe");
const found = page => { const all = selector => [...page.querySelectorAll(selector)]; SCRIPT };
frame.onload = () => document.querySelector("pre").textContent = JSON.stringify(found(frame.contentDocument));
</script>"""


@pytest.fixture(scope="session")
def paper_report(verified, tmp_path_factory):
    """The folder of the paper's report, made from the results that the other tests share."""
    folder = tmp_path_factory.mktemp("paper")
    results = workings.added(verified, load())
    assert results.claims == verified.claims  # so every step is proved
    build.publish(results, edition.of_paper(results).files(), Folder(folder), pdf=False)
    return folder


@pytest.fixture(scope="session")
def _walk_project(tmp_path_factory):
    project = tmp_path_factory.mktemp("walk")
    (project / "mine").mkdir()
    shutil.copy(WALK, project / "mine")
    zrpsym.write_report(project / "reports", project / "mine")
    return project


@pytest.fixture
def project(_walk_project, tmp_path):
    """A user's derivation in mine/, and its report in reports/."""
    return shutil.copytree(_walk_project, tmp_path, dirs_exist_ok=True)


@pytest.fixture(scope="session")
def snapshot():
    def contents(folder):
        files = (file for file in folder.rglob("*") if file.is_file())
        return {file.relative_to(folder).as_posix(): file.read_bytes() for file in files}

    return contents


@pytest.fixture(scope="session")
def typeset(tmp_path_factory, snapshot):
    """Compiles a file of a report, checks the log, and returns the text of the PDF."""
    if not (shutil.which("pdflatex") and shutil.which("pdftotext")):
        pytest.skip("pdflatex or pdftotext is not installed")
    from zrpsym.report.pdf import compiled

    def pages(folder, name):
        done = compiled(name, snapshot(folder))
        assert re.findall(r".*(?:Overfull|undefined|multiply|Rerun to|Missing character|duplicate).*", done.log) == []
        file = tmp_path_factory.mktemp("pdf") / "out.pdf"
        file.write_bytes(done.pdf)
        return subprocess.run(["pdftotext", "-raw", file, "-"], capture_output=True, check=True).stdout.decode()

    return pages


@pytest.fixture(scope="session")
def browse(tmp_path_factory):
    """Opens a page in a frame of headless Chromium, and returns what a script finds in it as `page`."""
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        pytest.skip("Chromium is not installed")

    def evaluated(file, script):
        folder = tmp_path_factory.mktemp("browser")
        (folder / "driver.html").write_text(DRIVER.replace("PAGE", file.as_uri()).replace("SCRIPT", script), "utf-8")
        flags = FLAGS.split() + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        command = [program, *flags, f"--user-data-dir={folder / 'profile'}", (folder / "driver.html").as_uri()]
        dumped = subprocess.run(command, capture_output=True, check=True, timeout=600).stdout.decode()
        return json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dumped, re.DOTALL)[1]))

    return evaluated


@pytest.fixture(scope="session")
def rerun():
    """Executes a notebook in its folder, and returns its code cells as they were stored and as they are now."""
    import nbclient
    import nbformat

    def executed(file, edit=lambda source: source):
        stored, fresh = (nbformat.read(file, nbformat.NO_CONVERT) for _ in range(2))
        nbformat.validate(stored)
        for cell in fresh.cells:
            cell.source = edit(cell.source)
        nbclient.execute(fresh, cwd=file.parent, timeout=1200, startup_timeout=300)
        return [[cell for cell in notebook.cells if cell.cell_type == "code"] for notebook in (stored, fresh)]

    return executed
