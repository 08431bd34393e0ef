"""The verdicts on the paper as a whole."""

from dataclasses import replace
from random import Random

import mutation
import pytest

import zrpsym
from zrpsym.claims.derivation import load
from zrpsym.claims.judge import judge
from zrpsym.claims.run import judge_all
from zrpsym.terms.expr import symbol
from zrpsym.zrp.rules import ZRP, Rules

CLAIMS = {claim.id: claim for section in load() for claim in section.claims}


def test_every_equation_has_a_record_and_nothing_is_left_open(verified):
    assert {claim.equation for claim in verified.claims} == {None, *range(1, 125)}
    assert [claim.id for claim in verified.claims if claim.status() or claim.verdict == "unchecked"] == []


def test_each_erratum_is_complete(verified):
    errata = [claim for claim in verified.claims if claim.verdict == "refuted"]
    assert {43, 71, 84, 118, 121} <= {claim.equation for claim in errata}
    for claim in errata:
        assert claim.counterexample and claim.correction and claim.note and claim.affects, claim.id
    assert verified.status(strict=True) == 1


def test_every_record_can_be_typeset(verified):
    assert [claim.id for claim in verified.claims if not claim.latex] == []


def test_the_scalar_definitions_are_those_of_the_model():
    definitions = [claim for claim in CLAIMS.values() if claim.kind == "definition" and claim.section == "3.4.1"]
    results = [result for claim in definitions for result in judge(replace(claim, kind="identity"))]
    assert {result.equation for result in results if result.verdict == "proved"} == set(range(53, 62))


def test_dependencies_follow_what_the_proof_used(verified):
    by_id = {claim.id: claim for claim in verified.claims}
    assert {"left-ansatz", "right-ansatz"} <= set(by_id["barrier-free-profile"].rests_on)
    assert set(by_id["left-bulk"].uses) == {"hopping rules", "y_k"}
    assert "right-ansatz" not in by_id["eigenvalue"].rests_on
    assert "kinetic-and-potential" in by_id["cost-at-optimum"].rests_on
    for id in ("one-way-fugacities", "kinetic-and-potential"):  # whose letters other sections use otherwise
        assert len({claim.section for claim in verified.claims if id in claim.rests_on}) == 1
    assert "additivity" in by_id["optimal-profile"].assumptions
    assert by_id["current"].assumptions == by_id["effective-reservoirs"].assumptions == ()


@pytest.mark.parametrize("position", range(6))
def test_changing_a_hopping_rule_breaks_what_depends_on_it(position):
    hops = list(ZRP.hops)
    hops[position] = hops[position]._replace(rate=ZRP.hops[position - 2].rate)
    ids = ["generator", "eigenvalue", "current", "constant-C", "particle-transformation", "mobility"]
    judged = judge_all([replace(CLAIMS[id], rules=Rules(tuple(hops)), repair=False) for id in ids])
    assert [results[-1].verdict for results in judged] == ["refuted"] * 4 + ["proved"] * 2


def test_a_rule_that_a_claim_does_not_depend_on_leaves_it_standing():
    rules = ZRP.substitute({"alpha": symbol("delta")})
    assert judge(replace(CLAIMS["constant-B"], rules=rules))[0].verdict == "proved"


def test_a_seeded_sample_of_mutants_is_refuted():
    found = mutation.run(Random(1).sample(list(mutation.mutants(each=1, seed=1)), 150))
    assert "WRONGLY PROVED" not in found
    assert len(found["refuted"]) > 100 and mutation.refuted_share(found) >= 0.99


@pytest.mark.parametrize(
    ("key", "equations"), [(71, {71}), ("(71)", {71}), ("3.4.1", set(range(53, 62))), ("constant-A.2", {30})]
)
def test_only_narrows(key, equations):
    assert {claim.equation for claim in zrpsym.verify(only=key).claims} == equations


def test_jobs_do_not_change_the_output():
    assert zrpsym.verify(only="3.2", jobs=2).to_json() == zrpsym.verify(only="3.2").to_json()
