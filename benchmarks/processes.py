"""Whole `zrpsym` processes, timed by the wall clock beside `python -c "import sympy"`. Linux only."""

import compileall
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

import zrpsym
from zrpsym.process.file import examples

ZRPSYM = [sys.executable, "-m", "zrpsym"]
BASELINE = "import sympy"
EQ_64 = r"y_k = 1 - (1 - e^{-s}) \frac{a^{L+1-k} - 1}{a^{L+1} - 1}"
EQUATIONS = 124
#: The most that each may take, as a multiple of the baseline.
TARGETS = {"verify": 8, "verify --jobs 1": 14, "check": 1.5, "check --case algebra": 0.7, "--help": 0.5}
TARGETS |= {"audit": 15, "report": 30}
DERIVED = ["C", "diff(z_k, s)", "x_{k+1}/x_k", "cumulant(2)/cumulant(1)", "sum(z_k, k, 1, L)"]
DERIVED += ["limit(j_star, L, infinity)", "series(z_k, s, 0, 3)"]
TARGETS |= {f"derive '{expression}'": 5 for expression in DERIVED}
EXAMPLES = {f"derive epsilon_0 --process {name}": name for name in examples()}
GRAPH = "eval on a graph of 1,000 sites"
TARGETS |= dict.fromkeys(EXAMPLES, 10) | {GRAPH: 20}
_SHAPES = [
    r"(X + N y)^3 = X^3 + 3 \cdot N X^2 y + 3 \cdot N^2 X y^2 + N^3 y^3",
    r"\sinh(X + N y) = \sinh X \cosh(N y) + \cosh X \sinh(N y)",
    r"\frac{1}{X + N} - \frac{1}{X + N + y} = \frac{y}{(X + N)(X + N + y)}",
    r"\int_0^1 e^{N t + X} dt = \frac{e^{X} (e^{N} - 1)}{N}",
]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def manuscript(folder, count):
    """A file of that many true equations. No two share the symbol X, and the later ones are no harder."""
    shapes = (_SHAPES[n % len(_SHAPES)] for n in range(count))
    equations = (shape.replace("N", str(2 + n % 7)).replace("X", f"x_{{{n}}}") for n, shape in enumerate(shapes))
    body = "".join(f"\\begin{{equation}} {equation} \\end{{equation}}\n" for equation in equations)
    path = Path(folder, f"equations-{count}.tex")
    path.write_text(
        f"\\documentclass{{article}}\n\\begin{{document}}\n% zrpsym: case algebra\n{body}\\end{{document}}\n"
    )
    return path


def graph(folder, size):
    """A random tree with hops both ways, twice as many one-way hops at random, and a reservoir at every 50th site."""
    random, sites = Random(size), [f"n{n}" for n in range(size)]
    tree = [(site, random.choice(sites[:n])) for n, site in enumerate(sites) if n]
    hops = [(*ends, 0) for ends in (*tree, *(e[::-1] for e in tree), *(random.sample(sites, 2) for _ in sites * 2))]
    for n, site in enumerate(sites[::50]):
        hops += [("reservoir", site, "s" if n % 2 else 0), (site, "reservoir", "-s" if n % 2 else 0)]
    lines = (f'{{ from = "{a}", to = "{b}", rate = "{random.randint(1, 30)}/7", tilt = "{t}" }},' for a, b, t in hops)
    path = Path(folder, f"graph-{size}.toml")
    path.write_text("\n".join(["version = 1", f"sites = {sites}", "hops = [", *lines, "]"]))
    return path


def seconds(command):
    start = time.perf_counter()
    status = subprocess.run(command, stdout=subprocess.DEVNULL).returncode
    if status != (os.environ.get("ZRPSYM_PAPER") in command):  # the paper's audit finds its errata
        raise RuntimeError(f"{command} exited with {status}")
    return time.perf_counter() - start


def megabytes(command):
    """The peak resident sizes of the process and its workers, added up, so that shared pages count twice."""
    process, peaks = subprocess.Popen(command, stdout=subprocess.DEVNULL), {}
    while process.poll() is None:
        with suppress(OSError, IndexError):
            for pid in [process.pid, *Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()]:
                peaks[pid] = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0])
        time.sleep(0.005)
    return sum(peaks.values()) / 1024


def measure(rounds=5):
    """The median cost of each command. They take turns, so that a slow spell of the machine falls on all of them."""
    compileall.compile_dir(Path(zrpsym.__file__).parent, quiet=1)  # as pip leaves an installed package
    with tempfile.TemporaryDirectory() as folder:
        commands = {
            BASELINE: [sys.executable, "-c", BASELINE],
            "verify": [*ZRPSYM, "verify"],
            "verify --jobs 1": [*ZRPSYM, "verify", "--jobs", "1"],
            "check": [*ZRPSYM, "check", EQ_64, "--case", "barrier-free"],
            **{f"derive '{expression}'": [*ZRPSYM, "derive", expression] for expression in DERIVED},
            **{row: [*ZRPSYM, *row.split()] for row in EXAMPLES},
            GRAPH: [*ZRPSYM, "eval", "epsilon_0", "s=1/2", "--digits", "30", "--process", graph(folder, 1000)],
            "report": [*ZRPSYM, "report", "--out", Path(folder, "report")],
            "check --case algebra": [*ZRPSYM, "check", "(x + y)^2 = x^2 + 2 x y + y^2", "--case", "algebra"],
            "--help": [*ZRPSYM, "--help"],
            "audit, short": [*ZRPSYM, "audit", manuscript(folder, EQUATIONS)],
            "audit, long": [*ZRPSYM, "audit", manuscript(folder, 10 * EQUATIONS)],
        }
        if paper := os.environ.get("ZRPSYM_PAPER"):
            commands["audit"] = [*ZRPSYM, "audit", paper]
        times = [[seconds(command) for command in commands.values()] for _ in range(rounds)]
        return {
            name: Cost(median(taken), megabytes(command))
            for (name, command), taken in zip(commands.items(), zip(*times, strict=True), strict=True)
        }
