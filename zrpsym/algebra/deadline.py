"""A backstop on the processor time of one question. Searches count steps, so ordinary answers never depend on it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from time import thread_time

USUAL_BUDGET = 30  # seconds for a claim
_deadline: ContextVar[float] = ContextVar("deadline", default=float("inf"))
_stretch: ContextVar[float] = ContextVar("stretch", default=1.0)


class OutOfTime(Exception):
    """Not a Stuck, so that nothing on the way mistakes it for an answer and remembers it."""


@contextmanager
def within_budget(seconds: float) -> Iterator[None]:
    """Under a budget larger than the usual one, every allowance grows in proportion."""
    token = _stretch.set(max(1.0, seconds / USUAL_BUDGET))
    try:
        yield
    finally:
        _stretch.reset(token)


@contextmanager
def allowing(seconds: float) -> Iterator[None]:
    """So many seconds of the usual budget, so that one stage cannot take the time of the next."""
    token = _deadline.set(min(_deadline.get(), thread_time() + seconds * _stretch.get()))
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
