"""Every speed target, measured side by side in one run. Prints the table of docs/benchmarks.md."""

import argparse

import identities
import processes
import sweep


def row(work, ours, against, theirs, ratio, target, is_met):
    times = f"{ours:.3g} s | {against}, {theirs:.3g} s"
    print(f"| {work} | {times} | {ratio} | {target} | {'met' if is_met else '**missed**'} |", flush=True)


def faster(work, ours, against, theirs, target):
    row(work, ours, against, theirs, f"{theirs / ours:,.1f}x faster", f"{target}x faster", theirs / ours >= target)


def at_most(work, cost, against, other, target):
    ratio = cost.seconds / other.seconds
    row(
        f"{work} ({cost.megabytes:.0f} MB)",
        cost.seconds,
        against,
        other.seconds,
        f"{ratio:.2f}x",
        f"{target}x",
        ratio <= target,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out sympy.simplify, and run each process once")
    quick = parser.parse_args().quick
    print("| work | zrpsym | against | ratio | target | |\n" + "| --- " * 6 + "|")

    timings = identities.measure(simplify=not quick)
    peers = {"maxima": ("Maxima", identities.MAXIMA_TARGET), "simplify": ("`simplify`", identities.SIMPLIFY_TARGET)}
    for peer, (name, target) in peers.items():
        count, ours, theirs = identities.totals(timings, peer)
        if count:
            faster(f"the {count} of {len(timings)} identities that {name} finishes", ours, name, theirs, target)

    costs = processes.measure(rounds=1 if quick else 5)
    for name, target in processes.TARGETS.items():
        if name in costs:
            at_most(f"`zrpsym {name}`", costs[name], f"`{processes.BASELINE}`", costs[processes.BASELINE], target)
    short, long = costs["audit, short"], costs["audit, long"]
    against = f"{processes.EQUATIONS} equations ({short.megabytes:.0f} MB)"
    at_most(f"`zrpsym audit` of {10 * processes.EQUATIONS:,} equations", long, against, short, 11)

    timing = sweep.measure("j_star", stride=10)
    faster("a sweep of 10,000 points at 50 digits", timing.ours, "`evalf`", timing.evalf, sweep.TARGET)


if __name__ == "__main__":
    main()
