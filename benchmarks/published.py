"""Verdicts and times on a table of published identities, beside the verdicts that it records for SymPy and Maxima.

The table is tab-separated, with the columns `truth`, `assumptions`, `formula`, `sympy` and `maxima`.
"""

import csv
import sys
import time
from statistics import median

import processes

import zrpsym

#: The median identity, as a multiple of `import sympy`.
TARGET = 0.1


def judged(row):
    start = time.perf_counter()
    try:
        verdicts = {claim.verdict for claim in zrpsym.check(row["formula"], "algebra", row["assumptions"] or ()).claims}
    except zrpsym.ZrpsymError:
        verdicts = {"unread"}
    verdict = "refuted" if "refuted" in verdicts else "proved" if verdicts == {"proved"} else "undecided"
    return {**row, "zrpsym": verdict, "seconds": time.perf_counter() - start}


def main(table):
    with open(table, newline="") as file:
        rows = [judged(row) for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]
    true, false = ([row for row in rows if row["truth"] == truth] for truth in ("true", "false"))
    print(f"| | proved, of {len(true)} true | refuted, of {len(false)} false | wrong |\n" + "| --- " * 4 + "|")
    for tool in ("zrpsym", "sympy", "maxima"):
        on_true, on_false = ([row[tool] for row in part] for part in (true, false))
        wrong = on_true.count("refuted") + on_false.count("proved")
        print(f"| {tool} | {on_true.count('proved')} | {on_false.count('refuted')} | {wrong} |")
    baseline = median(processes.seconds([sys.executable, "-c", processes.BASELINE]) for _ in range(5))
    typical = median(row["seconds"] for row in rows)
    print(f"The median identity takes {typical:.3f} s, {typical / baseline:.3f} times `import sympy`; target {TARGET}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
