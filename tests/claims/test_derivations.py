"""Users' own derivation files."""

import subprocess
import sys
from xml.etree import ElementTree

import pytest

from zrpsym import ZrpsymError, verify
from zrpsym.claims import formats

HEAD = 'from zrpsym import Derivation\nsection = Derivation("1", "Mine", case="algebra")\n'


@pytest.fixture
def derivation(tmp_path):
    def write(body, name="mine.py"):
        (tmp_path / name).write_text(HEAD + body)
        return tmp_path

    return write


def test_an_erratum_passes_only_while_it_is_refuted_and_its_correction_proved(derivation):
    folder = derivation(
        'section.identity("known", "x + x = x", correction="x + x = 2 x")\n'
        'section.identity("mended", "x + x = 2 x", correction="2 x = x + x")\n'
        'section.identity("miscorrected", "x + x = x", correction="x + x = 3 x")\n'
        'section.identity("unreadable-correction", "x + x = x", correction="x + x = (")\n'
    )
    claims = verify(folder).claims
    assert [claim.status() for claim in claims] == [0, 1, 1, 1]
    assert claims[0].status(strict=True) == 1
    assert "3" not in str(claims[2].correction)


def test_own_symbols_and_definitions_beside_the_model(derivation):
    folder = derivation(
        'mine = Derivation("2", "With the model", symbols="c", define="w_k := c y_k", assume="c > 0")\n'
        'mine.assumed("gauge", "w_k = c y_k", introduces="w_k")\n'
        'mine.identity("ratio", "w_{k+1}/w_k = p_k/p")\n'
    )
    ratio = verify(folder).claims[-1]
    assert (ratio.verdict, ratio.assumptions, ratio.line) == ("proved", ("gauge",), 5)


def test_an_unreadable_claim_does_not_lose_the_others(derivation):
    folder = derivation('section.identity("bad", "x = (")\nsection.identity("good", "x = x")\n')
    assert [claim.verdict for claim in verify(folder).claims] == ["unchecked", "proved"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("1/0\n", r"mine.py:3: ZeroDivisionError"),
        ("def (\n", r"mine.py:3: "),
        ("raise SystemExit(0)\n", r"mine.py:3: SystemExit"),
        ('section.identity("a", "x = x", asume="x > 0")\n', "unknown keyword 'asume'"),
        ('section.identity("a", "x = x", assume=3)\n', "assume takes text"),
        ('section.identity("a", "x = x", case="nope")\n', "unknown case"),
        ('section.identity("a", "x = x")\nsection.identity("a", "y = y")\n', r"mine.py:4: the id 'a' is taken"),
        ("", "no claims"),
    ],
)
def test_a_faulty_file_names_the_place(derivation, body, cause):
    with pytest.raises(ZrpsymError, match=cause):
        verify(derivation(body))


def test_other_python_files_in_the_folder_are_not_run(derivation):
    folder = derivation('section.identity("a", "x = x")\n')
    (folder / "setup.py").write_text("raise SystemExit('ran')")
    assert len(verify(folder).claims) == 1


def test_users_text_stays_text_in_junit_and_annotations(derivation):
    results = verify(derivation('section.identity("<a&\\x01>", "x < x", note="]]>\\n::error::")\n'))
    (case,) = ElementTree.fromstring(formats.junit(results)).iter("testcase")
    assert case.get("name") == "<a&\ufffd>" and "]]>" in case.find("failure").text
    assert formats.github(results).count("\n") == 1


def test_the_pytest_plugin_makes_each_claim_a_test(derivation):
    folder = derivation(
        'section.identity("right", "x = x")\nsection.identity("wrong", "x = 2 x")\nsection.definition("d", "y = 1")\n'
    )
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:zrpsym", "-p", "zrpsym.claims.pytest_plugin"]
    output = subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout
    assert "1 failed, 1 passed, 1 skipped" in output and "mine.py::wrong" in output and "counterexample" in output


def test_the_pytest_plugin_neither_runs_nor_fails_on_other_files(derivation):
    folder = derivation('section.identity("right", "x = x")\n')
    bomb = "open('ran', 'w')\n"
    (folder / "comment.py").write_text("# import zrpsym, for its Derivation\n" + bomb)
    (folder / "text.py").write_text('"""\nfrom zrpsym import Derivation\n"""\n' + bomb)
    (folder / "plot.py").write_text("import zrpsym  # see the Derivation\n" + bomb)
    (folder / "old.py").write_text("print 'zrpsym Derivation'\n")
    (folder / "huge.py").write_text("#" * 21_000_000)
    (folder / "binary.py").write_bytes(bytes(range(256)))
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0 and "1 passed" in done.stdout and not (folder / "ran").exists()
