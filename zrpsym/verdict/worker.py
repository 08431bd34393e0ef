"""A process that works for this one, and ends with it.

It is a new interpreter, which unlike those of `multiprocessing` does not import the user's script again. On Linux a
process with a single thread forks in its place, which saves the imports; beside another thread a fork could inherit a
lock that nobody will release.
"""

from __future__ import annotations

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import Context
from multiprocessing import connection
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

from zrpsym.errors import ZrpsymError

if TYPE_CHECKING:
    from subprocess import Popen

_Pipe = connection.Connection
_START = f"import sys; sys.path[:] = sys.argv[3:]; import {__name__} as w; w.serve_inherited(*sys.argv[1:3])"


class Worker:
    def __init__(self) -> None:
        self._interpreter: Popen[bytes] | None = None
        self._ending = ""
        try:
            _fill_closed_streams()
            self.pipe, their_pipe = connection.Pipe()
            self._lifeline, their_lifeline = connection.Pipe()  # never written to: it closes when this process ends
            with their_pipe, their_lifeline:
                self._shared_bytes = _statm()[1] if (forks := _may_fork()) else 0
                self.pid = (self._fork if forks else self._spawn)(their_pipe, their_lifeline)
        except OSError as error:
            raise ZrpsymError(f"cannot start a worker process: {error}") from None

    def _fork(self, pipe: _Pipe, lifeline: _Pipe) -> int:
        if pid := os.fork():
            return pid
        try:
            _leave_parent(sorted([pipe.fileno(), lifeline.fileno()]))
            Context().run(_serve, pipe, lifeline)
        finally:
            os._exit(1)

    def _spawn(self, pipe: _Pipe, lifeline: _Pipe) -> int:
        import subprocess

        handles = [pipe.fileno(), lifeline.fileno()]
        if sys.platform == "win32":
            for handle in handles:
                os.set_handle_inheritable(handle, True)
            passing = {"startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": handles})}
        else:
            passing: dict[str, Any] = {"pass_fds": handles}
        self._interpreter = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, handles), *map(str, sys.path)],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            **passing,
        )
        return self._interpreter.pid

    def ask(self, function: Callable[..., Iterator[Any]], *arguments: Any) -> None:
        """Have the worker call the function, in our working folder, and send all that it yields down `pipe`."""
        folder = None
        with suppress(OSError):
            folder = os.getcwd()
        with suppress(OSError):  # whoever listens learns of a death
            self.pipe.send((folder, function, arguments))

    def has_died(self) -> bool:
        """Of an idle worker, which speaks only by dying."""
        try:
            return self.pipe.poll()
        except OSError:
            return True

    def usage(self) -> tuple[float, float]:
        """Its processor time so far in seconds, and the megabytes that it holds beyond what it shares with us."""
        import psutil

        try:
            process = psutil.Process(self.pid)
            if sys.platform == "win32":  # where a virtual environment's python.exe only launches the interpreter
                process = max([process, *process.children()], key=lambda each: each.memory_info().rss)
            return sum(process.cpu_times()[:2]), (process.memory_info().rss - self._shared_bytes) / 2**20
        except psutil.Error:
            return 0, 0

    def stop(self) -> str:
        """End the worker, and say what ended it, which tells something only if it had died already."""
        if not self._ending:
            self._ending = "an unknown cause"
            with suppress(OSError):
                self._ending = _ending(self._kill())
            self.disown()
        return self._ending

    def _kill(self) -> int:
        if self._interpreter:
            self._interpreter.kill()
            return self._interpreter.wait()
        os.kill(self.pid, signal.SIGKILL)
        return os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])

    def disown(self) -> None:
        """Let go of it, as a forked copy of its owner must."""
        self.pipe.close()
        self._lifeline.close()
        if self._interpreter:
            self._interpreter.poll()


def _ending(status: int) -> str:
    if status >= 0:
        return f"a fault, with exit status {status}"
    return next((each.name for each in signal.Signals if each == -status), f"signal {-status}")


def _may_fork() -> bool:
    """Linux lists every thread, those of native libraries too."""
    with suppress(OSError):
        return sys.platform == "linux" and hasattr(os, "fork") and len(os.listdir("/proc/self/task")) == 1
    return False


def _fill_closed_streams() -> None:
    """So that a pipe does not take the number of a standard stream."""
    while (number := os.open(os.devnull, os.O_RDWR)) <= 2:
        pass
    os.close(number)


def _statm() -> tuple[int, int]:
    """This process's address space and resident memory in bytes, on Linux."""
    with suppress(OSError):
        space, resident = Path("/proc/self/statm").read_bytes().split()[:2]
        return int(space) * os.sysconf("SC_PAGE_SIZE"), int(resident) * os.sysconf("SC_PAGE_SIZE")
    return 0, 0


@contextmanager
def capped_memory(megabytes: int) -> Iterator[None]:
    """On Linux, refuse a huge allocation at once, before the owner would see it."""
    if not (space := _statm()[0]):
        yield
        return
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_AS)
    wanted = space + megabytes * 2**20
    with suppress(ValueError, OverflowError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (wanted if soft < 0 else min(wanted, soft), hard))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, (soft, hard))


def _leave_parent(kept: list[int]) -> None:
    """Drop the files and signal handlers that came with a fork."""
    import faulthandler

    faulthandler.disable()
    signal.set_wakeup_fd(-1)
    for each in signal.valid_signals():
        if callable(signal.getsignal(each)):
            signal.signal(each, signal.SIG_DFL)
    quiet = os.open(os.devnull, os.O_RDWR)
    for stream in (0, 1, 2):  # FLINT prints as it gives up, and a reader of our output must not wait for a worker
        os.dup2(quiet, stream)
    for number in map(int, os.listdir("/proc/self/fd")):
        if number > 2 and number not in kept:
            with suppress(OSError):
                os.close(number)


def serve_inherited(pipe: str, lifeline: str) -> NoReturn:
    end = getattr(connection, "PipeConnection", _Pipe)
    try:
        _serve(end(int(pipe)), end(int(lifeline)))
    finally:
        os._exit(1)


def _serve(pipe: _Pipe, lifeline: _Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the owner's to answer
    _end_with(lifeline)
    gc.freeze()  # objects from before a fork stay on shared pages
    gc.set_threshold(100_000)  # proofs make few cycles, and the default spends a tenth of the time looking for them
    while True:
        folder, function, arguments = pipe.recv()
        with suppress(OSError, TypeError):
            os.chdir(folder)
        for message in function(*arguments):
            pipe.send(message)


def _end_with(lifeline: _Pipe) -> None:
    def watch() -> None:
        with suppress(OSError):
            lifeline.poll(None)
        os._exit(1)

    if sys.platform == "linux":  # a signal ends native code too, which would keep a watching thread waiting
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        fcntl.fcntl(lifeline.fileno(), fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline.fileno(), fcntl.F_SETFL, os.O_ASYNC)
        if lifeline.poll():
            watch()
    else:
        threading.Thread(target=watch, daemon=True).start()
