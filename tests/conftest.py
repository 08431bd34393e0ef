import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def paper():
    """The path of the paper's LaTeX source, which is not part of the project."""
    path = os.environ.get("ZRPSYM_PAPER")
    if not path:
        pytest.skip("ZRPSYM_PAPER is not set")
    return Path(path)


@pytest.fixture
def run(tmp_path):
    """Runs the program in an empty folder."""

    def start(*arguments, **options):
        command = [sys.executable, "-m", "zrpsym", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, **{"cwd": tmp_path, **options})

    return start


@pytest.fixture
def interruptible():
    """Lets Ctrl-C reach the programs that a test starts. In a shell's background job they would inherit ignoring it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(scope="session")
def verified():
    """The results for the whole paper."""
    import zrpsym

    return zrpsym.verify()
