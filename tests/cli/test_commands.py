"""The program: exit statuses, JSON, and quiet endings."""

import json
import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

import pytest

import zrpsym


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["check", "-x = -x", "--case", "algebra"], 0),
        (["check", "x = 2 x", "--case", "algebra"], 1),
        (["check", "x = (", "--case", "algebra"], 2),
        (["check", "9^9^9 = 1", "--case", "algebra"], 2),
        (["check", "(x - x)/(x - x) = 1", "--case", "algebra"], 3),
        (["check"], 2),
        (["check", "--file", "missing.txt"], 2),
        (["verify", "--only", "71"], 0),
        (["verify", "--only", "71", "--strict"], 1),
        (["verify", "--only", "125"], 2),
        (["verify", "missing"], 2),
        (["show", "nothing"], 2),
    ],
)
def test_exit_statuses(run, arguments, status):
    done = run(*arguments)
    assert done.returncode == status and "Traceback" not in done.stderr


def test_json_and_junit_render_the_same_records(run, tmp_path):
    record = json.loads(run("verify", "--only", "64", "71", "--json", "--junit", "out.xml").stdout)
    assert record["schema"] == 1
    assert [(claim["equation"], claim["section"], claim["verdict"]) for claim in record["claims"]] == [
        (64, "3.4.2", "proved"),
        (64, "3.4.2", "proved"),
        (71, "3.4.2", "proved"),
        (71, "3.4.2", "refuted"),
    ]
    assert "z_0" in record["claims"][-1]["correction"] and record["claims"][-1]["counterexample"]["point"]
    names = [case.get("name") for case in ElementTree.parse(tmp_path / "out.xml").iter("testcase")]
    assert names == [claim["id"] for claim in record["claims"]]


def test_show_says_what_a_claim_rests_on(run):
    output = run("show", "109").stdout
    assert "proved" in output and "assumes:" in output and "Eq. (98)" in output


def test_show_derives_a_quantity_that_check_reads_back():
    formula = zrpsym.describe("epsilon_0", "symmetric").quantity.formula
    assert zrpsym.check(formula, "symmetric").claims[0].verdict == "proved"


def test_show_gives_a_short_form_and_the_names_in_it(run):
    lines = run("show", "y_L").stdout.splitlines()
    assert lines[1].strip() == "y_L = A + B*a"
    assert {line.split()[1] for line in lines if line.startswith("  where")} == {"A", "B", "a"}
    assert "no closed form" in run("show", "z_c").stdout


@pytest.mark.parametrize(("key", "hint"), [("j_str", "did you mean j_star"), (r"\nu", "free parameter")])
def test_show_helps_with_a_name_that_it_lacks(key, hint):
    with pytest.raises(zrpsym.ZrpsymError, match=hint):
        zrpsym.describe(key)


def test_list_has_quantities_cases_and_claims(run):
    output = run("list").stdout
    assert all(word in output for word in ("epsilon_0", "totally-asymmetric", "barrier-free-current"))


def test_help_imports_no_algebra():
    script = "import sys, zrpsym.cli.program; print({'sympy', 'flint', 'numpy', 'rich'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_public_names_all_exist():
    assert all(callable(getattr(zrpsym, name)) for name in zrpsym.__all__)


def test_a_closed_pipe_ends_quietly(start):
    with start("list") as process:
        process.stdout.close()
        assert process.stderr.read() == ""


def test_ctrl_c_ends_quietly(start, tmp_path):
    source = "from zrpsym import Derivation\nimport time\nprint('running', flush=True)\nwhile 1: time.sleep(0.1)\n"
    (tmp_path / "slow.py").write_text(source)
    with start("verify", str(tmp_path)) as process:
        process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert (process.stderr.read().strip(), process.wait()) == ("", 130)


def test_completion_is_installed_where_the_shell_looks(run, tmp_path):
    environment = {**os.environ, "HOME": str(tmp_path), "SHELL": "/bin/fish"}
    assert run("--install-completion", env=environment).returncode == 0
    script = (tmp_path / ".config/fish/completions/zrpsym.fish").read_text()
    assert "_ZRPSYM_COMPLETE" in script and script.strip() == run("--show-completion", env=environment).stdout.strip()
