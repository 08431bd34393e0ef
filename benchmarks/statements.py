"""A hunt for wrong verdicts: seeded random statements, each judged and then given its second opinion.

Each seed gives one statement, so a run can be cut into ranges of seeds, and one statement can be had again.
"""

import argparse
import re
import shlex
import sys
from collections import Counter
from random import Random
from typing import NamedTuple

import patterns

from zrpsym.algebra import deadline
from zrpsym.algebra.signals import Stuck
from zrpsym.claims.claim import Claim
from zrpsym.claims.judge import judge, stages
from zrpsym.claims.run import records
from zrpsym.syntax.setting import Setting
from zrpsym.theories import case_of
from zrpsym.verdict.budget import Budget, run_all

SECONDS = 0.5
FRACTIONS = ["0", "1", "2", "3", "(1/2)", "(1/3)", "(3/2)", "(-1)", "(-2)", "(-1/2)"]
SHAPES = ["#+#", "#-#", "#*#", "#/#", "#^2", "#^3", "1/#", "-#", "exp(#)", "log(#)", "sqrt(#)", "abs(#)", "#^(1/3)"]
RARE_SHAPES = ["sin(#)", "cos(#)", "tanh(#)", "cosh(#)", "atan(#)", "#^#", "when(# > 0, #, #)", "max(#, #)"]
CONTEXTS = [
    *("diff(#, x)", "limit(#, x, 0)", "limit(#, x, 0+)", "limit(#, x, -1)", "limit(#, x, infinity)", "limit(#, y, x)"),
    *("integrate(#, x, 0, 1)", "integrate(#, x, -1, 2)", "sum(#, x, -1, 2)", "exp(#)", "sqrt(#)", "1/#", "#^2", "±#"),
]
SLIPS = [("+", "-"), (" - ", " + "), ("2", "3"), ("1", "0"), ("x", "y"), ("x", "(-x)"), ("*", "/"), ("exp", "cosh")]
LOOSER = [(" > ", " >= "), (" < ", " <= "), (" > ", " < "), ("0", "-1"), ("3", "0"), ("1", "0")]
SITES = ["k", "k", "k", "1", "2", "L", "(k + 1)", "(k - 1)", "(L - 1)"]
OPERATORS = ["a_plus_#", "a_minus_#", "n_hat_#", "d_hat_#", "h_hat_#", "h_hat_0(s)", "N_hat", "N_hat_#", "D_hat"]


class Model(NamedTuple):
    names: str
    parameters: str
    patterns: list


_ANY = "epsilon_0 j_star y_k x_k z_k y_1 x_L b J_plus z_bar_k tau_k cumulant(2) rho_k alpha"
_CHAIN = f"{_ANY} z_l p_k E_k r_k nu_tilde k_c s_plus", patterns.LATTICE + patterns.UNIFORM + patterns.ONE_SITE
_MFT = "z_star(x) z_star(1/2) Q K_tilde F(j) G(s) j s z_0 Delta_mu"
_OF_PROCESS = "epsilon_0 j_star y_k x_k z_k y_1 z_L z_bar_k mean cumulant(2)"
PROCESSES = {"conveyor": "s L p alpha kappa", "evaporation": "s L p alpha kappa", "slow-site": "s L m g p z_l"}
MODELS = {
    "general": Model(_CHAIN[0] + " A D a", "s L p q alpha delta", _CHAIN[1]),
    "barrier-free": Model(_CHAIN[0] + " B C Q_tilde", "s L p q z_l z_r", _CHAIN[1]),
    "symmetric": Model(_CHAIN[0], "s L p beta gamma", _CHAIN[1]),
    "symmetric-barrier-free": Model(_CHAIN[0] + " z_max k_max", "s L p z_l z_r", _CHAIN[1]),
    "totally-asymmetric": Model(_ANY + " I(j)", "s L p alpha beta", _CHAIN[1]),
    "disordered": Model(_ANY + " W_k R_k p_k", "s L", patterns.LATTICE),
    **{name: Model(_OF_PROCESS, parameters, patterns.PROCESS) for name, parameters in PROCESSES.items()},
    "mft": Model(_MFT, "j nu z_l z_r", patterns.CONTINUUM),
    "mft-s": Model(_MFT, "s nu z_l z_r", patterns.CONTINUUM),
}


def _case(name):
    return case_of(None, name) if name in PROCESSES else name


class Writer:
    """Fills the holes of one statement."""

    def __init__(self, seed):
        self.random, self.filled, self.model = Random(seed), {}, None
        self.choice = self.random.choice

    def sometimes(self, share):
        return self.random.random() < share

    def term(self, leaves, depth):
        if not depth or self.sometimes(0.3):
            return self.choice(leaves if self.sometimes(0.8) else FRACTIONS)
        shape = self.choice(RARE_SHAPES if self.sometimes(0.15) else SHAPES)
        return "(" + re.sub("#", lambda _: self.term(leaves, depth - 1), shape) + ")"

    def filling(self, hole):
        if hole in "abcfg":
            return self.term(["x", "x", "y"] if hole in "abc" else ["t", "t", "t", "t", "y"], self.choice([1, 1, 2]))
        if hole in "qwv":
            return self.choice((self.model.parameters if hole == "v" else self.model.names).split())
        if hole in "ABC":
            return self.choice(OPERATORS).replace("#", self.choice(SITES))
        if hole == "p":
            return f"({self.choice(FRACTIONS)}*t^2 + {self.choice(FRACTIONS)}*t + y)"
        if hole == "l" and self.sometimes(0.6):
            return self.fill("@k")
        integers = ["0", "0", "1", "2", "(-1)", "(-2)"] if hole in "ij" else ["1", "2", "3"]
        return self.choice(SITES if hole in "kl" else FRACTIONS if hole in "rs" else integers)

    def fill(self, text):
        def hole(match):
            if match[1] not in self.filled:
                self.filled[match[1]] = self.filling(match[1])
            return re.sub(r"\bt\b", f"({match[2]})", self.filled[match[1]]) if match[2] else self.filled[match[1]]

        while "@" in text:
            text = re.sub(r"@(\w)(?:\[([^@\[\]]*)\]|(?!\[))", hole, text)
        return text

    def changed(self, text, changes):
        old, new = self.choice([change for change in changes if change[0] in text] or [("", "")])
        start = self.choice([match.start() for match in re.finditer(re.escape(old), text)])
        return text[:start] + new + text[start + len(old) :]

    def statement(self, pattern, case, contexts=()):
        """The pattern, perhaps with a slip, inside another term, or under weaker assumptions."""
        formula, *rest = self.fill(pattern).split("; ")
        lhs, equals, rhs = re.split(r"( = )(?![^(]*\)(?:$| [-+*=]))|$", formula, maxsplit=1)
        if equals and self.sometimes(0.15):
            rhs = self.changed(rhs, SLIPS)
        if equals and contexts and self.sometimes(0.3):
            context = self.choice(contexts)
            lhs, rhs = context.replace("#", f"({lhs})"), context.replace("#", f"({rhs})")
        assume = [fact for fact in rest if ":=" not in fact and self.sometimes(0.9 if fact[-1].isalpha() else 0.75)]
        assume = [self.changed(fact, LOOSER) if self.sometimes(0.2) else fact for fact in assume]
        return lhs + (equals or "") + rhs, Setting(case, tuple(assume), tuple(part for part in rest if ":=" in part))

    def of_mathematics(self):
        family = self.choice([patterns.ALGEBRA, patterns.CALCULUS, patterns.SPECIAL] * 4 + [patterns.WHOLE])
        formula, setting = self.statement(self.choice(family), "algebra", CONTEXTS * (family is not patterns.WHOLE))
        if family is patterns.ALGEBRA and self.sometimes(0.1):
            setting = setting.extended(limit=self.choice(["x -> 0", "x -> 1", "x -> infinity", "y -> 0+"]))
        return formula, setting

    def of_physics(self):
        case = self.choice(list(MODELS))
        self.model = MODELS[case]
        has_operators = self.model.patterns is _CHAIN[1]
        family = self.choice([patterns.NAMES, self.model.patterns, *[patterns.OPERATORS] * has_operators])
        formula, setting = self.statement(self.choice(family), _case(case))
        first, second = self.random.sample(self.model.parameters.split(), 2)
        value = self.choice(["1", "2", "0", second, f"exp({second})", f"{second} + 1"])
        changes = [
            *({"define": f"{first} := {value}"}, {"assume": f"{first} {self.choice('=<>')} {value}"}),
            {"limit": f"{first} -> {self.choice(['0', '1', 'infinity', second])}"},
            {"define": "u(n) := " + self.choice(["n", "1", "2^n", "n^2"])},
        ]
        return formula, setting.extended(**self.choice(changes)) if self.sometimes(0.4) else setting


def claim(seed):
    writer = Writer(seed)
    formula, setting = writer.of_physics() if writer.sometimes(0.3) else writer.of_mathematics()
    return Claim(str(seed), formula, setting, repair=False)


def command(claim):
    setting = claim.setting
    process = next((name for name in PROCESSES if _case(name) == setting.case), None)
    flags = [
        ("--process", process) if process else ("--case", setting.case),
        *(("--assume", fact) for fact in setting.assume),
    ]
    flags += [*(("--define", text) for text in setting.define), *[("--limit", setting.limit)] * bool(setting.limit)]
    return shlex.join(["zrpsym", "check", claim.text, *(word for flag in flags for word in flag)])


def hurried(task):
    """The proof gives up by itself when its time is over, which spares the worker and what it has derived."""
    claim, seconds = task
    with deadline.allowing(seconds):
        try:
            yield from stages(claim)
        except Stuck:
            if not deadline.is_spent():  # otherwise a model was being solved afresh
                raise


def judged(seeds, seconds=SECONDS):
    """Each claim with its record. SymPy and the models come first, so that no worker spends its time on them."""
    for formula in ("sum(x^m/m!, m, 0, infinity) = exp(x)", "integrate(t exp(-t), t, 0, x) < 2"):
        judge(Claim("start", formula, Setting("algebra", ("x > 0",)), repair=False))
    for case in sorted({claim(seed).setting.case for seed in seeds[:1000]} - {"algebra"}):
        judge(Claim(case, "G(0) = F(0) + Q" if "mft" in case else "j_star = z_1", Setting(case), repair=False))
    claims = list(map(claim, seeds))
    for position, outcome in run_all(hurried, [(each, seconds) for each in claims], Budget(seconds + 1)):
        yield claims[position], records(claims[position], outcome)[0]


def is_fault(result):
    return result.second_opinion == "disagrees" or "please report" in result.reason


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=20_000)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="of processor time for each statement")
    options, counts = parser.parse_args(), Counter()
    for each, result in judged(range(options.first, options.first + options.count), options.seconds):
        counts["statements"] += 1
        counts[result.verdict] += 1
        counts["borne out"] += result.second_opinion == "agrees"
        counts["faults"] += is_fault(result)
        if is_fault(result):
            print(f"{each.id}: {command(each)}\n    {result.reason}", flush=True)
        if counts["statements"] % 500 == 0 or counts["statements"] == options.count:
            print(", ".join(f"{count} {what}" for what, count in sorted(counts.items())), flush=True)
    return int(counts["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
