"""Tasks that misbehave, for a worker to import."""

from flint import fmpz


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
    yield "finished"
