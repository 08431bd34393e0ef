import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
from budget_tasks import task
from zrpsym.verdict.budget import Budget, run_all
for _, outcome in run_all(task, ["fine", {name!r}, "fine"], Budget(seconds=1, megabytes=200)):
    print(outcome.value, outcome.stopped)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the memory budget needs Linux")
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("native loop", "time budget"),
        ("native allocation", "memory budget"),
        ("allocation", "memory budget"),
        ("fault", "internal error"),
    ],
)
def test_a_task_past_its_budget_costs_the_others_nothing(name, cause):
    environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(name=name)], capture_output=True, text=True, env=environment
    )
    before, stopped, after = done.stdout.splitlines()
    assert before == after == "finished " and stopped.startswith("started") and cause in stopped
    assert done.stderr == ""
