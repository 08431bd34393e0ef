"""How much of each manuscript `audit` judges with no help, and how long that takes. Its arguments are main files."""

import json
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from zrpsym.manuscript.tex.document import Maths, read_manuscript

#: Multiples of `import sympy`, for each hundred displays begun.
TARGET = 15


def timed(*arguments):
    start = time.perf_counter()
    output = subprocess.run([sys.executable, *arguments], capture_output=True).stdout
    return time.perf_counter() - start, output


def audited(path):
    seconds, output = timed("-m", "zrpsym", "audit", path, "--json")
    return seconds, json.loads(output)["claims"]


def row(path):
    baseline = median(timed("-c", "import sympy")[0] for _ in range(3))
    seconds, claims = audited(path)
    displays = sum(isinstance(item, Maths) and not item.inline for item in read_manuscript(path).items)
    numbered = {claim["number"] for claim in claims} - {None}
    judged = {claim["number"] for claim in claims if claim["verdict"] in ("proved", "refuted")} - {None}
    refuted = sum(claim["verdict"] == "refuted" for claim in claims)
    ratio = seconds / baseline / max(1, -(-displays // 100))
    return f"| {Path(path).name} | {len(judged)} of {len(numbered)} | {refuted} | {displays} | {ratio:.0f}x |"


def chain(length):
    """Definitions, each through the one before, and one claim about the last."""
    names = ["x", *(rf"u_{{\mathrm{{n{n}}}}}" for n in range(length))]
    formulas = [f"{after} = {before} + x" for before, after in zip(names, names[1:], strict=False)]
    displays = (rf"\[ {formula} \]" for formula in [*formulas, f"2 {names[-1]} = {2 * length + 2} x"])
    with TemporaryDirectory() as folder:
        (path := Path(folder, "chain.tex")).write_text("\n".join([r"\begin{document}", *displays, r"\end{document}"]))
        seconds, claims = audited(path)
    return f"a chain of {length} definitions: {claims[-1]['verdict']} in {seconds:.2f} s"


if __name__ == "__main__":
    print(f"| manuscript | numbered equations judged | links refuted | displays | time (target {TARGET}x) |")
    print("| --- " * 5 + "|")
    for path in sys.argv[1:]:
        print(row(path), flush=True)
    print(*map(chain, (250, 500, 1000)), sep="\n")
