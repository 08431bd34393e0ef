"""A sweep at 50 guaranteed digits, beside SymPy's `evalf` of the same closed form at the same points."""

import argparse
from decimal import Decimal
from time import process_time
from typing import NamedTuple

import sympy

from zrpsym import sweep
from zrpsym.search.bridge import to_sympy
from zrpsym.zrp.model import model

TARGET = 20
VALUES = {"L": "40", "k": "7", "p": "1", "q": "1/2", "alpha": "1/3", "beta": "7/10", "gamma": "1/5", "delta": "1/10"}


class Timing(NamedTuple):
    """Seconds of processor time for the whole sweep. Neither includes deriving the closed form."""

    ours: float
    evalf: float

    @property
    def speedup(self):
        return self.evalf / self.ours


def measure(quantity="z_k", points=10_000, digits=50, stride=20):
    """The sweep takes every point. evalf takes one in `stride`, and its time is scaled up. The digits must agree."""
    closed_form = to_sympy(model().value(quantity.removesuffix("k")))
    start = process_time()
    rows = [(row.inputs["s"], row.text) for row in sweep(quantity, VALUES, s=f"-2..2:{points}", digits=digits)]
    ours = process_time() - start

    fixed = {sympy.Symbol(name): sympy.Rational(value) for name, value in VALUES.items()}
    sampled = rows[::stride]
    places = [{**fixed, sympy.Symbol("s"): sympy.Rational(s)} for s, _ in sampled]
    start = process_time()
    theirs = [closed_form.evalf(digits, subs=place) for place in places]
    evalf = (process_time() - start) * len(rows) / len(sampled)

    for (s, text), other in zip(sampled, theirs, strict=True):
        if abs(Decimal(text) - Decimal(str(other))) > abs(Decimal(text)).scaleb(2 - digits):
            raise AssertionError(f"at s = {s} the sweep gives {text}, and evalf {other}")
    return Timing(ours, evalf)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stride", type=int, default=20, help="evalf takes one point in this many; 1 takes minutes")
    stride = parser.parse_args().stride
    for name in ("z_k", "j_star"):
        timing = measure(name, stride=stride)
        print(f"{name}: {timing.ours:.2f} s, evalf {timing.evalf:.1f} s: {timing.speedup:.0f}x (target {TARGET}x)")


if __name__ == "__main__":
    main()
