"""Runs tasks in worker processes, each under a budget of time and memory that holds inside native code too.

The caller watches its workers and ends one that is past its budget. Workers are kept between calls, so that what they
have derived serves later tasks, and a worker serves one thread at a time.
"""

from __future__ import annotations

import atexit
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing.connection import wait
from time import monotonic, process_time
from typing import Any, Generic, NamedTuple, TypeVar

from zrpsym.algebra import deadline
from zrpsym.errors import ZrpsymError
from zrpsym.threads import giving_way
from zrpsym.verdict.worker import Worker, capped_memory

T = TypeVar("T")
_GLANCE = 0.1  # seconds between two looks at what a worker has used


class Budget(NamedTuple):
    seconds: float = deadline.USUAL_BUDGET  # of processor time, so that a busy machine gives the same answers
    megabytes: int = 1500

    @property
    def wall_seconds(self) -> float:
        """For a worker that waits, and so uses no processor time."""
        return 4 * self.seconds + 10


class Outcome(NamedTuple, Generic[T]):
    """The last value that a task yielded, and why it stopped if it did not finish."""

    value: T | None = None
    error: ZrpsymError | None = None  # bad input
    stopped: str = ""


#: A task yields better and better answers; whichever came last stands when the budget runs out.
Task = Callable[..., Iterator[T]]
_idle: list[Worker] = []  # appending and popping are atomic


def run_all(task: Task[T], inputs: Sequence[Any], budget: Budget, jobs: int = 1) -> Iterator[tuple[int, Outcome[T]]]:
    """Each input's position and outcome, as they finish. `task` must be importable by name."""
    lanes = _lanes(len(inputs), jobs)
    free = list(lanes)
    running: list[_Job[T]] = []
    try:
        while any(lanes) or running:
            while any(lanes) and free:
                lane = free.pop()
                position = lane.popleft() if lane else max(lanes, key=len).pop()
                running.append(_Job(_hire(), budget, lane, position))
                running[-1].worker.ask(_work, task, inputs[position], budget)
            with giving_way():
                ready = wait([job.worker.pipe for job in running], _GLANCE)
            for job in list(running):
                if job.listen() if job.worker.pipe in ready else job.watch():
                    running.remove(job)
                    free.append(job.lane)
                    if not job.worker.pipe.closed:
                        _idle.append(job.worker)
                    yield job.position, job.outcome
    finally:
        for job in running:
            job.worker.stop()


def _lanes(count: int, jobs: int) -> list[deque[int]]:
    """A run of neighbouring inputs for each worker, since those draw on the same derivations."""
    return [deque(range(count * n // jobs, count * (n + 1) // jobs)) for n in range(jobs)]


def _hire() -> Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).has_died():
            worker.stop()
        return worker
    return Worker()


@atexit.register
def _dismiss() -> None:
    while _idle:
        _idle.pop().stop()


def _disown() -> None:
    while _idle:
        _idle.pop().disown()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown)


class _Report(NamedTuple):
    """What a worker says when it starts, after each answer, and when it has finished."""

    outcome: Outcome[Any]
    finished: bool
    processor_time: float


@dataclass(eq=False)
class _Job(Generic[T]):
    worker: Worker
    budget: Budget
    lane: deque[int]
    position: int
    outcome: Outcome[T] = Outcome()
    started: float | None = None  # on the worker's processor clock
    waited: float = 0
    watched: float = field(default_factory=monotonic)

    def listen(self) -> bool:
        """Take the worker's next report. True if the job is over."""
        try:
            report: _Report = self.worker.pipe.recv()
        except (EOFError, OSError):
            return self._stop(_cause_of_death(self.worker.stop(), self.budget))
        if self.started is None:
            self.started = report.processor_time
        if report.processor_time - self.started > self.budget.seconds:
            return self._stop(_past_time(self.budget))
        self.outcome = report.outcome
        return report.finished or self.watch()

    def watch(self) -> bool:
        """End the worker if it is past its budget. True if the job is over."""
        if (pause := monotonic() - self.watched) < _GLANCE:
            return False
        self.watched += pause
        self.waited += min(pause, 1)  # a longer pause is the caller's own, as after Ctrl-Z
        seconds, megabytes = self.worker.usage()
        if self.started is not None and seconds - self.started > self.budget.seconds:
            return self._stop(_past_time(self.budget))
        if megabytes > self.budget.megabytes:
            return self._stop(_past_memory(self.budget))
        if self.waited > self.budget.wall_seconds:
            return self._stop(f"no answer within {self.budget.wall_seconds:g} s, the wall-clock time budget")
        return False

    def _stop(self, reason: str) -> bool:
        self.worker.stop()
        self.outcome = self.outcome._replace(stopped=reason)
        return True


def _past_time(budget: Budget) -> str:
    return f"past the time budget of {budget.seconds:g} s"


def _past_memory(budget: Budget) -> str:
    return f"past the memory budget of {budget.megabytes} MB"


def _cause_of_death(ending: str, budget: Budget) -> str:
    aborted = f", as it is when FLINT goes {_past_memory(budget)}" if ending == "SIGABRT" else ""
    return f"the worker process was ended by {ending}{aborted}"


def _work(task: Task[T], argument: Any, budget: Budget) -> Iterator[_Report]:
    """The worker's side of a job."""
    outcome: Outcome[T] = Outcome()
    yield _Report(outcome, False, process_time())
    try:
        with capped_memory(budget.megabytes), deadline.within_budget(budget.seconds):
            for value in task(argument):
                outcome = Outcome(value)
                yield _Report(outcome, False, process_time())
    except ZrpsymError as error:
        outcome = outcome._replace(error=error)
    except MemoryError:
        outcome = outcome._replace(stopped=_past_memory(budget))
    except RecursionError:
        outcome = outcome._replace(stopped="the formula is nested too deeply once its names are unfolded")
    except Exception as error:  # a fault of ours must not cost the other tasks their answers
        outcome = outcome._replace(stopped=f"internal error, please report it: {error!r}")
    yield _Report(outcome, True, process_time())
