"""A sample of the statements that `benchmarks/statements.py` makes."""

from collections import Counter
from pathlib import Path


def test_the_second_opinion_contradicts_no_verdict(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    import statements

    judged = list(statements.judged(range(60), seconds=0.2))
    assert [statements.command(claim) for claim, result in judged if statements.is_fault(result)] == []
    borne_out = Counter(result.verdict for _, result in judged if result.second_opinion == "agrees")
    assert borne_out["proved"] >= 10
    assert borne_out["refuted"] >= 3
