"""The examples in the manual run, and print what it says."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from zrpsym import limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
LOOSE = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def having(*languages):
    return [page for page in PAGES if any(blocks(page, language) for language in languages)]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs", tmp_path / "docs"))
    return tmp_path / "docs"


@pytest.mark.parametrize("page", having("console"), ids=lambda page: page.name)
def test_commands(page, folder, run):
    for block in blocks(page, "console"):
        for entry in re.split(r"^\$ ", re.sub(r"(?<!\\)\\\n", "", block), flags=re.MULTILINE)[1:]:
            command, _, expected = entry.partition("\n")
            program, *arguments = shlex.split(command, comments=True)
            assert program == "zrpsym"
            done = run(*arguments, cwd=folder.parent if page.parent == ROOT else folder)
            if expected:
                outputs = (done.stdout + done.stderr, done.stderr + done.stdout, done.stdout)
                assert any(doctest.OutputChecker().check_output(expected, out, LOOSE) for out in outputs), outputs[0]
            else:
                assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", having("python", "pycon"), ids=lambda page: page.name)
def test_python(page, folder):
    names = {}
    for source in blocks(page, "python"):
        exec(source, names)
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), names, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=LOOSE).run(examples).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text(), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_limit_is_stated():
    text = (ROOT / "docs" / "limits.md").read_text()
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit):
            assert f"| {limit.name} | {limit.most:,} {limit.unit} |" in text


def test_the_readme_quotes_the_report():
    readme, report = ((folder / "README.md").read_text() for folder in (ROOT, ROOT / "reports"))
    assert re.search(r"\d+ claims: .*\w", report)[0] in readme
