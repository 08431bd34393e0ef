"""The identities behind 14 of the paper's equations, with L and k symbolic: the kernel, Maxima and SymPy's `simplify`.

All three get the expressions that `verify` builds, with derivatives worked out, and are timed in processor seconds;
Maxima's clock may tick only every 10 ms. The kernel runs in a new process, so its caches are cold. Its time includes
what the others leave out: a proof or a condition for each divisor, and a point of the domain. Starting a process and
importing are not timed for any of them.
"""

import argparse
import re
import shutil
import subprocess
from multiprocessing import get_context
from time import process_time
from typing import NamedTuple

from zrpsym.algebra.derivative import derivative
from zrpsym.claims.derivation import load
from zrpsym.syntax.links import read_links
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.expr import ONE, Derivative, Neg, Number, Symbol
from zrpsym.terms.functions import Sqrt
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.theories import scope_of
from zrpsym.verdict.budget import Budget, run_all
from zrpsym.verdict.gate import decide

MAXIMA_TARGET, SIMPLIFY_TARGET, SECONDS = 6, 50, 30
#: Of a chain, the first side is compared with the last. Of an erratum, the correction is taken.
CLAIMS = {
    22: "left-bulk",
    23: "left-first-site",
    24: "left-last-site",
    32: "eigenvalue",
    38: "right-first-site",
    51: "current-across-each-bond",
    52: "current",
    64: "barrier-free-left-eigenvector",
    65: "effective-rate-right",
    68: "barrier-free-right-eigenvector",
    69: "barrier-free-profile",
    71: "barrier-free-current",
    104: "stationary-action",
    108: "profile-equation",
}


class Timing(NamedTuple):
    """Seconds for one identity. None where a tool was not run, did not reach zero, or took more than SECONDS."""

    ours: float
    maxima: float | None = None
    simplify: float | None = None


def _differentiated(node):
    if not isinstance(node, Derivative):
        return node
    body, variable, place = node.args
    return substitute(derivative(body, variable.value), {variable.value: place})


def _built(claim):
    scope = scope_of(claim.setting, claim.rules)
    links = read_links(claim.correction or claim.means or claim.text, scope.vocabulary)
    written = links[0].relation._replace(rhs=links[-1].relation.rhs)
    if PLUS_MINUS.value in written.symbols:
        root = next(node for node in walk(written.rhs) if isinstance(node, Sqrt))
        rest = transform(written.rhs, lambda node: ONE if node in (root, PLUS_MINUS) else node)
        written = written._replace(lhs=written.lhs**2, rhs=rest**2 * root.args[0])
    obligation = scope.obligation(written, links[-1].conditions)
    statement, domain, *_ = (scope.theory.quantities and scope.in_theta(obligation)) or obligation
    return statement.map(lambda side: transform(side, _differentiated)), domain


def _ours(problems):
    seconds = []
    for statement, domain in problems:
        start = process_time()
        decision = decide(statement, domain)
        seconds.append(process_time() - start)
        if decision.verdict != "proved":
            raise AssertionError(f"{statement} is {decision.verdict}")
    return seconds


def _cold(problems):
    with get_context("spawn").Pool(1) as pool:
        return pool.apply(_ours, (problems,))


def _in_maxima(node):
    parts = [_in_maxima(arg) for arg in node.args]
    if isinstance(node, (Number, Symbol)):
        return (
            f"({node.value})" if isinstance(node, Number) else f"v_{node.value}"
        )  # beta and gamma are functions there
    if sign := {"add": "+", "mul": "*", "div": "/", "pow": "^"}.get(node.label):
        return f"({sign.join(parts)})"
    return f"(-{parts[0]})" if isinstance(node, Neg) else f"{node.label}({parts[0]})"


def _maxima(problems):
    """Maxima's `radcan(exponentialize(...))`, all in one session."""
    script = "display2d: false$\n"
    for statement, _ in problems:
        script += f"gap: '({_in_maxima(statement.lhs - statement.rhs)})$\nstart: elapsed_run_time()$\n"
        script += 'gap: radcan(exponentialize(gap))$\nprint("took", elapsed_run_time() - start, is(gap = 0))$\n'
    answer = subprocess.run(["maxima", "--very-quiet"], input=script, capture_output=True, text=True, check=True)
    found = re.findall(r"^took (\S+) (true|false)", answer.stdout, re.MULTILINE)
    return [float(seconds) if zero == "true" else None for seconds, zero in found]


def _simplify(problem):
    import sympy

    from zrpsym.search.bridge import to_sympy

    statement, domain = problem
    positive = {fact.lhs.value for fact in domain.facts if fact.op == ">" and fact.rhs.value == 0}
    gap = to_sympy(statement.lhs - statement.rhs)
    gap = gap.xreplace(
        {
            x: sympy.Symbol(
                x.name, real=True, positive=x.name in positive or None, integer=x.name in domain.integers or None
            )
            for x in gap.free_symbols
        }
    )
    sympy.core.cache.clear_cache()
    start = process_time()
    zero = sympy.simplify(gap) == 0
    yield process_time() - start if zero else None


def measure(simplify=False, repeats=3):
    """The timings by equation number, each from the quickest of `repeats` cold runs. `simplify` takes minutes."""
    claims = {claim.id: claim for section in load([]) for claim in section.claims}
    problems = [_built(claims[name]) for name in CLAIMS.values()]
    ours = min((_cold(problems) for _ in range(repeats)), key=sum)
    maxima = theirs = [None] * len(problems)
    if shutil.which("maxima"):
        maxima = min((_maxima(problems) for _ in range(repeats)), key=lambda run: sum(filter(None, run)))
    if simplify:
        theirs = [outcome.value for _, outcome in run_all(_simplify, problems, Budget(SECONDS))]
    return {number: Timing(*row) for number, *row in zip(CLAIMS, ours, maxima, theirs, strict=True)}


def totals(timings, peer):
    """How many identities the peer finished, and the seconds that we and it took for those."""
    done = [timing for timing in timings.values() if getattr(timing, peer) is not None]
    return len(done), sum(timing.ours for timing in done), sum(getattr(timing, peer) for timing in done)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--simplify", action="store_true", help="time sympy.simplify too, which takes minutes")
    timings = measure(parser.parse_args().simplify)
    print(f"{'Eq.':>5}", *(f"{name + ', ms':>14}" for name in Timing._fields))
    for number, timing in timings.items():
        print(f"{number:>5}", *(f"{'-':>14}" if seconds is None else f"{1000 * seconds:14.1f}" for seconds in timing))
    for peer, target in (("maxima", MAXIMA_TARGET), ("simplify", SIMPLIFY_TARGET)):
        count, ours, theirs = totals(timings, peer)
        if count:
            print(f"{peer} does {count} in {theirs:.3f} s, we in {ours:.3f} s: {theirs / ours:.1f}x (target {target}x)")


if __name__ == "__main__":
    main()
