import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _disagreements():
    """Those that are found in this process, and those in the records that workers send to it."""
    from zrpsym.verdict import judging
    from zrpsym.verdict.record import Result

    found, withdrawn = [], judging._withdrawn

    def noted(record):
        found.extend([record.reason] * (record.second_opinion == "disagrees"))
        return record

    def received(result, state):
        vars(result).update(state)
        noted(result)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(judging, "_withdrawn", lambda *arguments: noted(withdrawn(*arguments)))
        patch.setattr(Result, "__setstate__", received, raising=False)
        yield found


@pytest.fixture(autouse=True)
def disagreements(_disagreements):
    """Any disagreement of the second opinion fails the test. One that provokes it on purpose empties this list."""
    yield _disagreements
    found = list(_disagreements)
    _disagreements.clear()
    assert not found


@pytest.fixture(scope="session")
def paper():
    """The path of the paper's LaTeX source, which is not part of the project."""
    path = os.environ.get("ZRPSYM_PAPER")
    if not path:
        pytest.skip("ZRPSYM_PAPER is not set")
    return Path(path)


def command(arguments):
    return [sys.executable, "-m", "zrpsym", *map(str, arguments)]


@pytest.fixture
def run(tmp_path):
    """Runs the program in an empty folder."""

    def finished(*arguments, **options):
        done = subprocess.run(command(arguments), capture_output=True, text=True, **{"cwd": tmp_path, **options})
        assert "but the second opinion finds" not in done.stdout
        return done

    return finished


@pytest.fixture
def start():
    """Starts the program with its output in pipes, and heeding Ctrl-C, which a shell's background job would ignore."""

    def running(*arguments):
        return subprocess.Popen(command(arguments), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield running
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def verified():
    """The results for the whole paper."""
    import zrpsym

    return zrpsym.verify()
