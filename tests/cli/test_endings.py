"""Exit statuses 0 and 1 are verdicts, and no accident may end with them."""

import os
import subprocess
import sys

import pytest

PROGRAM = f"{sys.executable} -m zrpsym"
posix = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a shell and a full device")


def shell(line):
    return subprocess.run(line, shell=True, capture_output=True, text=True)


def after(patch, *arguments):
    script = f"{patch}\nfrom zrpsym.cli.app import main\nmain()"
    return subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)


@posix
@pytest.mark.parametrize("arguments", ["--version", "--help", "check x=2x --case algebra --json"])
def test_a_full_disk_is_named(arguments):
    done = shell(f"{PROGRAM} {arguments} >/dev/full")
    assert (done.returncode, done.stderr) == (2, "zrpsym: cannot write the output: No space left on device\n")


@posix
def test_bad_input_is_status_2_even_if_that_cannot_be_said():
    assert shell(f"{PROGRAM} check 'x = (' --case algebra 2>/dev/full").returncode == 2


@posix
@pytest.mark.parametrize("closed", ["<&- 2>&-", "<&- >&- 2>&-"])
def test_closed_streams_change_no_verdict(closed):
    assert shell(f"{PROGRAM} check x=x --case algebra {closed}").returncode == 0


@pytest.mark.parametrize("error", ["KeyError", "EOFError", "MemoryError"])
def test_a_fault_has_a_status_of_its_own(error):
    patch = f"import zrpsym.claims.check as module\ndef check(*_, **__): raise {error}\nmodule.check = check"
    done = after(patch, "check", "x = x")
    assert done.returncode == 4 and "zrpsym: " in done.stderr and "Traceback" not in done.stderr


def test_ctrl_c_during_start_up_is_quiet():
    patch = """
import sys
class Interrupting:
    def find_spec(self, name, *_):
        if name == "click":
            raise KeyboardInterrupt
sys.meta_path.insert(0, Interrupting())
"""
    done = after(patch, "--version")
    assert (done.returncode, done.stderr) == (130, "")
