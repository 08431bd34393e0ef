"""Runs tasks in worker processes, each under a budget of time and memory that holds inside native code too.

The operating system enforces both: a timer's signal ends the worker, and its address space is capped. Workers are
forked when first needed and then kept, so what they have derived serves later tasks. Without fork there is no budget.
"""

from __future__ import annotations

import gc
import os
import signal
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any, Generic, NamedTuple, TypeVar

from zrpsym.errors import ZrpsymError

T = TypeVar("T")


class Budget(NamedTuple):
    seconds: float = 30  # of processor time, so that a busy machine gives the same answers
    megabytes: int = 1500


class Outcome(NamedTuple, Generic[T]):
    """The last value that a task yielded, and why it stopped if it did not finish."""

    value: T | None = None
    error: ZrpsymError | None = None  # bad input
    stopped: str = ""


#: A task yields better and better answers; whichever came last stands when the budget runs out.
Task = Callable[..., Iterator[T]]
_idle: list[_Worker] = []
_lock = threading.Lock()


def run_all(task: Task[T], inputs: Sequence[Any], budget: Budget, jobs: int = 1) -> Iterator[tuple[int, Outcome[T]]]:
    """Each input's position and outcome, as they finish. `task` must be importable by name."""
    if not hasattr(os, "fork"):
        for position, argument in enumerate(inputs):
            yield position, deque(_outcomes(task, argument, budget), maxlen=1)[0][1]
        return
    lanes = _lanes(len(inputs), jobs)
    free = list(lanes)
    busy: dict[Connection, tuple[_Worker, deque[int], int, Outcome[T]]] = {}
    try:
        while any(lanes) or busy:
            while any(lanes) and free:
                lane = free.pop()
                position = lane.popleft() if lane else max(lanes, key=len).pop()
                worker = _hire((task, inputs[position], budget))
                busy[worker.pipe] = worker, lane, position, Outcome()
            ready = wait(list(busy))
            for pipe in [pipe for pipe in busy if pipe in ready]:
                worker, lane, position, outcome = busy[pipe]
                try:
                    finished, outcome = pipe.recv()
                except (EOFError, OSError):
                    finished, outcome = True, outcome._replace(stopped=worker.stop(budget))
                busy[pipe] = worker, lane, position, outcome
                if finished:
                    del busy[pipe]
                    free.append(lane)
                    if not pipe.closed:
                        _idle.append(worker)
                    yield position, outcome
    finally:
        for worker, *_ in busy.values():
            worker.stop(budget)


def _lanes(count: int, jobs: int) -> list[deque[int]]:
    """A run of neighbouring inputs for each worker, since those draw on the same derivations."""
    return [deque(range(count * n // jobs, count * (n + 1) // jobs)) for n in range(jobs)]


def _hire(job: tuple[Any, ...]) -> _Worker:
    with _lock:
        while _idle:
            worker = _idle.pop()
            if worker.parent == os.getpid() and not worker.pipe.poll():  # an idle worker speaks only by dying
                break
        else:
            worker = _Worker()
    worker.pipe.send(job)
    return worker


class _Worker:
    def __init__(self) -> None:
        self.parent = os.getpid()
        self.pipe, theirs = Pipe()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about threads, whose locks the worker never takes
            self.pid = os.fork()
        if not self.pid:
            try:
                _serve(theirs)
            finally:
                os._exit(0)
        theirs.close()

    def stop(self, budget: Budget) -> str:
        """End the worker, and say which budget it ran out of if it had ended already."""
        self.pipe.close()
        status = 0
        with suppress(OSError):
            os.kill(self.pid, signal.SIGKILL)
            status = os.waitpid(self.pid, 0)[1]
        if os.WIFSIGNALED(status) and os.WTERMSIG(status) == signal.SIGPROF:
            return f"past the time budget of {budget.seconds:g} s"
        return _memory_reason(budget)


def _memory_reason(budget: Budget) -> str:
    return f"past the memory budget of {budget.megabytes} MB"


def _serve(pipe: Connection) -> None:
    import faulthandler
    import resource

    faulthandler.disable()
    gc.freeze()  # the parent's objects stay on shared pages
    gc.set_threshold(100_000)  # proofs make few cycles, and the default spends a tenth of the time looking for them
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    quiet = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):  # FLINT prints as it gives up, and a reader of our output must not wait for a worker
        os.dup2(quiet, stream)
    os.closerange(3, pipe.fileno())
    os.closerange(pipe.fileno() + 1, 4096)
    start, (cap, hard) = _address_space(), resource.getrlimit(resource.RLIMIT_AS)
    while True:
        task, argument, budget = pipe.recv()
        wanted = start + budget.megabytes * 2**20
        with suppress(ValueError, OSError):
            if start:
                resource.setrlimit(resource.RLIMIT_AS, (wanted if cap < 0 else min(wanted, cap), hard))
        signal.setitimer(signal.ITIMER_PROF, budget.seconds)
        for message in _outcomes(task, argument, budget):
            pipe.send(message)
        signal.setitimer(signal.ITIMER_PROF, 0)


def _address_space() -> int:
    try:
        with open("/proc/self/statm") as sizes:
            return int(sizes.read().split()[0]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def _outcomes(task: Task[T], argument: Any, budget: Budget) -> Iterator[tuple[bool, Outcome[T]]]:
    outcome: Outcome[T] = Outcome()
    try:
        for value in task(argument):
            outcome = Outcome(value)
            yield False, outcome
    except ZrpsymError as error:
        outcome = outcome._replace(error=error)
    except MemoryError:
        outcome = outcome._replace(stopped=_memory_reason(budget))
    except RecursionError:
        outcome = outcome._replace(stopped="the formula is nested too deeply once its names are unfolded")
    except Exception as error:  # a fault of ours must not cost the other tasks their answers
        outcome = outcome._replace(stopped=f"internal error, please report it: {error!r}")
    yield True, outcome
