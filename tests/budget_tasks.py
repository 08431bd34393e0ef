"""Tasks that misbehave, for a worker to import."""

import os
import signal
import time

from flint import fmpz

from zrpsym.algebra import deadline


def task(name):
    yield "started"
    if name == "native loop":
        fmpz((2**521 - 1) * (2**607 - 1)).factor()
    elif name == "native allocation":
        fmpz(3) ** (10**10)
    elif name == "allocation":
        bytearray(10**10)
    elif name == "fault":
        raise KeyError(name)
    elif name == "waiting":
        time.sleep(600)
    elif name == "signal":
        os.kill(os.getpid(), signal.SIGTERM)
    elif name == "exit":
        os._exit(7)
    yield "finished"


def busy(marker):
    with open(marker, "w") as file:
        file.write(f"{os.getpid()}\n")
    yield from task("native loop")


def hoarding(megabytes):
    import resource

    resource.setrlimit(resource.RLIMIT_AS, (-1, -1))  # as on a system that has no such limit
    hoard = b"x" * (megabytes * 2**20)
    time.sleep(600)
    yield hoard


def allowance(_):
    with deadline.allowing(0.01):
        start = time.thread_time()
        while not deadline.is_spent():
            pass
    yield time.thread_time() - start


def folder(_):
    yield os.getcwd()
