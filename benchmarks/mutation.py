"""Evidence that the checks can fail: change each proved equation of the paper in several ways, and judge the mutants.

Whether a mutant differs in value is settled apart from the kernel, by mpmath at random points of its domain.
Usage: python benchmarks/mutation.py [mutants of each kind for each equation] [seed]
"""

import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import NamedTuple

from floating import differs

from zrpsym.algebra.signals import Stuck
from zrpsym.claims.claim import Claim
from zrpsym.claims.derivation import load
from zrpsym.errors import ZrpsymError
from zrpsym.repair import edits
from zrpsym.syntax.links import Link, read_links
from zrpsym.syntax.writer import plain
from zrpsym.theories import scope_of
from zrpsym.verdict.budget import Budget, run_all
from zrpsym.verdict.judging import is_operator, prove
from zrpsym.zrp.operators import short
from zrpsym.zrp.operators.domain import lattice_of


class Mutant(NamedTuple):
    claim: Claim
    link: Link
    kind: str


def mutants(each, seed):
    """Of every equation that is proved, and of the corrections of those that are not."""
    random = Random(seed)
    claims = [claim for section in load() for claim in section.claims if claim.kind == "identity"]
    for claim in claims:
        for link in read_links(claim.correction or claim.means or claim.text, scope_of(claim.setting).vocabulary):
            if link.relation.op != "=":
                continue
            changes = {
                "sign": edits.sign,
                "index": edits.index,
                "exponent": edits.exponent,
                "dropped factor or term": edits.dropped,
                "swapped symbol": edits.swapped(*edits.names_in(link.relation)),
            }
            for kind, change in changes.items():
                found = list(dict.fromkeys(edit.relation for edit in edits.edits(link.relation, kind, change)))
                for relation in random.sample(found, min(each, len(found))):
                    yield Mutant(replace(claim, repair=False), link._replace(relation=relation), kind)


def judged(mutant):
    """What became of a mutant. It yields as it goes, since the budget may end it."""
    yield "undecided"
    try:
        scope = scope_of(mutant.claim.setting)
        finding = prove(mutant.link, scope)
    except ZrpsymError:
        yield "not a formula of the model"  # an index off the lattice, say
        return
    if finding.verdict == "refuted":
        yield "refuted"
    elif is_operator(mutant.link.relation):
        unsettled = "undecided" if fits_a_lattice(mutant.link, scope) else "undecided, defined nowhere"
        yield "proved, operators" if finding.verdict == "proved" else unsettled
    else:
        outcomes = {True: "WRONGLY PROVED", False: "proved, same value", None: "proved, no value in mpmath"}
        if finding.verdict != "proved":
            outcomes = {True: "undecided", False: "undecided, same value", None: "undecided, defined nowhere"}
        yield outcomes[differs(mutant.link, scope)]


def fits_a_lattice(link, scope):
    """Whether some short lattice has every site that an operator formula names."""
    for instance, values in short.instances(link.relation, scope):
        with suppress(Stuck, ZrpsymError):
            return bool(lattice_of(instance, scope, (*link.conditions, *values)))
    return False


def run(chosen, jobs=1):
    """The mutants under each outcome."""
    found = {}
    for position, outcome in run_all(judged, chosen, Budget(seconds=60), jobs):
        found.setdefault(outcome.value, []).append(chosen[position])
    return found


def refuted_share(found):
    """Of the mutants that differ in value, or may."""
    counts = Counter({outcome: len(members) for outcome, members in found.items()})
    return counts["refuted"] / (counts["refuted"] + counts["undecided"] + counts["WRONGLY PROVED"])


def main(each=2, seed=0):
    chosen = list(mutants(int(each), int(seed)))
    found = run(chosen, jobs=2)
    for outcome, members in sorted(found.items()):
        if outcome not in ("refuted", "proved, same value", "not a formula of the model"):
            for mutant in members:
                print(f"{outcome}: {mutant.claim.id}, {mutant.kind}: {plain(mutant.link.relation)}")
    print(f"\n{len(chosen)} mutants")
    for outcome, members in sorted(found.items(), key=lambda entry: -len(entry[1])):
        print(f"{len(members):6} {outcome}")
    print(f"{refuted_share(found):.2%} of those that differ in value are refuted")
    return int("WRONGLY PROVED" in found or refuted_share(found) < 0.99)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
