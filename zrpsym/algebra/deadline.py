"""A backstop on the processor time of one question. Searches count steps, so ordinary answers never depend on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from time import thread_time

_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))


class OutOfTime(Exception):
    """Not a Stuck, so that nothing on the way mistakes it for an answer and remembers it."""


@contextmanager
def allowing(seconds: float) -> Iterator[None]:
    token = _deadline.set(min(_deadline.get(), thread_time() + seconds))
    try:
        yield
    finally:
        _deadline.reset(token)


def proving() -> AbstractContextManager[None]:
    return allowing(12.0)


def searching() -> AbstractContextManager[None]:
    """For points, after a proof has succeeded or failed."""
    return allowing(3.0)


def is_spent() -> bool:
    return thread_time() > _deadline.get()


def check() -> None:
    if is_spent():
        raise OutOfTime
