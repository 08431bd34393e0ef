"""One thread at a time computes in this process, since FLINT's precision and the derived models are shared.

Threads still gain from each other's company, because they let go while they wait for their workers.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")
EXCLUSIVE = threading.RLock()


class _Calls(threading.local):
    open = 0


_calls = _Calls()


def in_turn(function: Callable[P, T]) -> Callable[P, T]:
    @wraps(function)
    def call(*arguments: P.args, **keywords: P.kwargs) -> T:
        with EXCLUSIVE:
            _calls.open += 1
            try:
                return function(*arguments, **keywords)
            finally:
                _calls.open -= 1

    return call


@contextmanager
def giving_way() -> Iterator[None]:
    """Let others compute meanwhile, unless the caller holds `EXCLUSIVE` for a reason of its own."""
    if not _calls.open:
        yield
        return
    EXCLUSIVE.release()
    try:
        yield
    finally:
        EXCLUSIVE.acquire()
