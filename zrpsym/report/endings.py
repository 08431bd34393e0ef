"""Requests to end the program, put off until a scratch folder is gone."""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager


@contextmanager
def signals_held() -> Iterator[list[int]]:
    """The signals that arrive meanwhile. The first takes effect afterwards. Only the main thread can see to that."""
    arrived: list[int] = []

    def pass_on() -> None:
        if arrived:
            signal.raise_signal(arrived[0])

    with ExitStack() as restore:
        restore.callback(pass_on)
        for name in ("SIGTERM", "SIGINT", "SIGHUP") if threading.current_thread() is threading.main_thread() else ():
            ending = getattr(signal, name, None)
            if ending and (handler := signal.getsignal(ending)) not in (None, signal.SIG_IGN):
                restore.callback(signal.signal, ending, handler)
                signal.signal(ending, lambda number, _: arrived.append(number))
        yield arrived
