"""The paper, from its source alone. This also checks the transcriptions in derivations/."""

import re
import tomllib
from collections import defaultdict

import pytest

from zrpsym import audit
from zrpsym.claims.derivation import paper_folder
from zrpsym.files import read_text
from zrpsym.manuscript.notation_file import read_notation, squeezed
from zrpsym.manuscript.tex.document import Maths, read_manuscript

NOTATION = paper_folder() / "paper.toml"
#: These give a product measure by its components, which `verify` judges by what they are said to be: stationary.
BY_COMPONENTS = {7, 8, 48, 49}


def by_equation(results):
    found = defaultdict(set)
    for claim in results.claims:
        found[claim.equation].add(claim.verdict)
    found.pop(None)
    return found


def outcome(verdicts):
    return next((verdict for verdict in ("refuted", "proved") if verdict in verdicts), None)


@pytest.fixture(scope="module")
def audited(paper):
    return audit(paper)


def test_audit_agrees_with_verify(audited, verified):
    mine, theirs = by_equation(audited), by_equation(verified)
    assert list(mine) == list(range(1, 125))
    assert {n for n in mine if mine[n] & {"unchecked", "undecided"}} == BY_COMPONENTS
    assert [n for n in mine if n not in BY_COMPONENTS and outcome(mine[n]) != outcome(theirs[n])] == []
    assert sum(outcome(verdicts) is not None for verdicts in mine.values()) >= 100


def test_the_same_number_of_links_fail(audited, verified):
    """Eq. (118) has two faults in one link, which `verify` records apart."""
    mine, theirs = (
        sorted(c.equation for c in results.claims if c.verdict == "refuted" and c.equation not in (None, 118))
        for results in (audited, verified)
    )
    assert mine == theirs


def test_every_refuted_equation_is_repaired(audited):
    repairs = {claim.equation: claim.repair for claim in audited.claims if claim.verdict == "refuted"}
    assert [number for number, repair in repairs.items() if number and not repair] == []
    assert repairs[71] == "a missing factor: z_0"


def test_the_verdicts_follow_the_source(paper, audited, tmp_path):
    """One formula is mended and two are broken. A true equation is also put before each display and section."""
    text = read_text(paper)
    for written, changed in [
        (r"2\\sqrt\{pq\}(?=\s*\\,\s*\\frac\{\\sinh\(\\frac)", r"2 z_0 \\sqrt{pq}"),
        (r"(?<=j\^\\ast=)\(p-q\)", "(p+q)"),
        (r"y\^\{\\pm 1\}", r"y^{\\mp 1}"),
    ]:
        text, count = re.subn(written, changed, text, count=1)
        assert count, written
    head, start, body = text.partition(r"\begin{document}")
    extra = r"\begin{equation}\label{new} 2 = 1 + 1 \end{equation}"
    opening = r"^([^%\n]*?)(?=\\(be|bea|bel)\b|\\begin\{(equation|eqnarray|align)\})"
    body = re.sub(opening, lambda found: f"{found[1]}\n{extra}\n", body, flags=re.MULTILINE)
    (copy := tmp_path / "copy.tex").write_text(head + start + r"\section{Preface}" + body)

    links = [claim for claim in audit(copy).claims if claim.statement != "2 = 1 + 1"]
    assert links[-1].equation > 200
    pairs = zip(audited.claims, links, strict=True)
    changes = {old.equation: new.verdict for old, new in pairs if old.verdict != new.verdict}
    assert changes == {5: "refuted", 12: "refuted", 71: "proved"}


def test_each_entry_of_the_notation_file_has_its_place(paper):
    assert len(read_notation(NOTATION, read_manuscript(paper)).equations) > 50


def test_the_notation_file_holds_no_formula(paper):
    displays = (item for item in read_manuscript(paper).items if isinstance(item, Maths) and not item.inline)
    sides = {squeezed(link.rhs) for item in displays for chain in item.chains for link in chain.links}
    assert [side for side in sides if len(side) > 24 and side in squeezed(NOTATION.read_text())] == []


def test_the_notation_file_holds_no_verdict():
    assert not re.search("prove|refute|expect|erratum", str(tomllib.loads(NOTATION.read_text())))
