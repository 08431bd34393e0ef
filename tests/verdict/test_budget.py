import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import budget_tasks
import psutil
import pytest

import zrpsym
from zrpsym.verdict.budget import Budget, run_all

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="compares a forked worker with a new interpreter")
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
IMPORTS = "import os\nfrom budget_tasks import *\nfrom zrpsym.verdict.budget import Budget, run_all\n"
either_start = pytest.mark.parametrize("start", ["", "del os.fork\n"], ids=["fork", "no fork"])
CAUSES = {
    "native loop": "past the time budget",
    "native allocation": "memory budget",
    "allocation": "past the memory budget",
    "fault": "internal error",
    "signal": "ended by SIGTERM",
    "exit": "exit status 7",
}


def python(script):
    return [sys.executable, "-W", "error", "-c", IMPORTS + script]


def outcome(task, argument, budget):
    ((_, found),) = run_all(task, [argument], budget)
    return found


@either_start
def test_a_task_that_stops_says_why_and_costs_the_others_nothing(start):
    names = [name for bad in CAUSES for name in (bad, "fine")]
    script = f"for _, o in run_all(task, {names}, Budget(0.5, 200)): print(o.value, o.stopped)"
    done = subprocess.run(python(start + script), capture_output=True, text=True, env=ENVIRONMENT)
    lines = done.stdout.splitlines()
    assert lines[1::2] == ["finished "] * len(CAUSES) and done.stderr == ""
    for line, cause in zip(lines[::2], CAUSES.values(), strict=True):
        assert line.startswith("started") and cause in line and ("memory" in line) == ("memory" in cause)


def test_memory_is_watched_where_it_cannot_be_capped():
    assert outcome(budget_tasks.hoarding, 300, Budget(megabytes=150)).stopped == "past the memory budget of 150 MB"


def test_a_worker_that_only_waits_meets_the_wall_clock(monkeypatch):
    monkeypatch.setattr(Budget, "wall_seconds", 0.5)
    assert "wall-clock" in outcome(budget_tasks.task, "waiting", Budget()).stopped


def test_a_larger_budget_raises_the_limits_inside_it():
    assert outcome(budget_tasks.allowance, None, Budget(seconds=600)).value > 0.19


def test_a_kept_worker_follows_the_working_folder(tmp_path, monkeypatch):
    outcome(budget_tasks.folder, None, Budget())
    monkeypatch.chdir(tmp_path)
    assert outcome(budget_tasks.folder, None, Budget()).value == str(tmp_path)


@either_start
def test_a_busy_worker_ends_with_its_owner(start, tmp_path):
    marker = tmp_path / "pid"
    marker.touch()
    owner = subprocess.Popen(python(f"{start}list(run_all(busy, [{str(marker)!r}], Budget(600)))"), env=ENVIRONMENT)
    while not marker.read_text().endswith("\n"):
        assert owner.poll() is None
        time.sleep(0.02)
    worker = psutil.Process(int(marker.read_text()))
    owner.send_signal(signal.SIGKILL)
    owner.wait()
    try:
        for _ in range(1000):
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.02)
        worker.kill()
    except psutil.NoSuchProcess:
        return
    pytest.fail("the worker lives on")


def test_nothing_forks_beside_a_thread_and_an_unguarded_script_runs_once(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        IMPORTS + "import threading, time\nprint('top')\nos.register_at_fork(before=lambda: print('fork'))\n"
        "threading.Thread(target=time.sleep, args=[600], daemon=True).start()\n"
        "print(next(run_all(task, ['fine'], Budget()))[1].value)"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, env=ENVIRONMENT)
    assert done.stdout.split() == ["top", "finished"]


def test_each_thread_gets_its_own_answers():
    formulas = [f"x + {n} x = {n + 1 + n % 2} x" for n in range(2, 14)]
    with ThreadPoolExecutor(3) as pool:
        found = list(pool.map(lambda formula: zrpsym.check(formula, case="algebra").claims[0], formulas))
    assert [result.verdict for result in found] == ["proved", "refuted"] * 6


def test_a_public_function_can_be_sent_to_a_process_pool():
    assert pickle.loads(pickle.dumps(zrpsym.check)) is zrpsym.check
