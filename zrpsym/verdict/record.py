"""The verdict record. The terminal, JSON, JUnit and every report render this and nothing else."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from zrpsym.syntax.links import Math
from zrpsym.terms import domain

Verdict = Literal["proved", "refuted", "undecided", "definition", "assumed", "unchecked"]
VERDICTS: tuple[Verdict, ...] = get_args(Verdict)
SecondOpinion = Literal["agrees", "none", "disagrees"]
SCHEMA = 1


@dataclass(frozen=True)
class Counterexample:
    """A point where the claim fails, as (name, exact value) pairs, and the two sides there in decimal."""

    point: tuple[tuple[Math, Math], ...]
    lhs: str
    rhs: str
    #: What was compared, where that is not simply the two sides: a limit, or a matrix element.
    compared: str = ""
    #: What the formula's derived names come to at the point, in decimal.
    values: tuple[tuple[Math, str], ...] = ()

    def __str__(self) -> str:
        place = ", ".join(f"{name} = {value}" for name, value in self.point)
        place += ", where " * bool(self.values) + ", ".join(f"{name} = {value}" for name, value in self.values)
        sides = f"left side {self.lhs}, right side {self.rhs}"
        return (f"at {place}: " if self.point else "") + sides + (f" ({self.compared})" if self.compared else "")

    def to_json(self) -> dict[str, Any]:
        point = {name.plain: value.plain for name, value in self.point}
        values = {name.plain: value for name, value in self.values}
        return {"point": point, "values": values, "lhs": self.lhs, "rhs": self.rhs, "compared": self.compared or None}


class Grounds(NamedTuple):
    """For the second opinion, as terms: the conditions, the counterexample, and in words what was compared there."""

    conditions: tuple[domain.Relation, ...] = ()
    counterexample: domain.Counterexample | None = None
    compared: str = ""


class Finding(NamedTuple):
    """What was found of one link."""

    verdict: Verdict
    conditions: tuple[Math, ...] = ()
    counterexample: Counterexample | None = None
    method: str = ""
    reason: str = ""
    second_opinion: SecondOpinion = "none"
    grounds: Grounds = Grounds()

    def recorded(self) -> dict[str, Any]:
        """The fields that a `Result` takes."""
        return {name: value for name, value in self._asdict().items() if name != "grounds"}


@dataclass(frozen=True)
class Result:
    """The verdict on one formula as it is printed; each link of a chain has its own."""

    id: str
    verdict: Verdict
    statement: str  # as written
    latex: str = ""  # the statement, fit to typeset; empty if it could not be read
    equation: int | None = None
    number: str | None = None  # the equation's number as printed, such as "3a"
    section: str | None = None
    means: Math | None = None  # the reading that was judged, where the printed form has no direct one
    case: str = "general"
    setting: tuple[Math, ...] = ()  # what the claim itself assumes, defines, or takes the limit of
    conditions: tuple[Math, ...] = ()  # assumptions, ranges of indices, and divisors taken to be non-zero
    counterexample: Counterexample | None = None
    correction: Math | None = None  # only ever one that is proved
    repair: str = ""  # how the correction differs, in words
    method: str = ""  # how it was proved
    reason: str = ""  # why it is undecided or unchecked, or why a recorded erratum does not stand
    note: str = ""  # for an erratum, what went wrong; otherwise a remark
    affects: str = ""  # for an erratum, whether a later result is affected
    erratum: bool = False  # recorded as known to be wrong
    slip: bool = False  # an erratum of notation, not of mathematics
    beyond: bool = False  # not from the paper
    uses: tuple[str, ...] = ()  # the quantities and premises of the model that the proof used
    defined: tuple[str, ...] = ()  # those of `uses` that the claim's own setting defines
    rests_on: tuple[str, ...] = ()  # ids of the claims that introduce those
    assumptions: tuple[str, ...] = ()  # ids of the `assumed` claims that it rests on, directly or not
    file: str | None = None
    line: int | None = None
    #: What a separate numerical evaluation makes of the verdict. If it disagrees, the verdict is undecided.
    second_opinion: SecondOpinion = "none"
    steps: tuple[Result, ...] = ()  # the working of a derived result, each step with its sentence as its note

    @property
    def as_recorded(self) -> bool:
        """Whether this is a recorded erratum that is still refuted, with nothing amiss in its correction."""
        return self.erratum and self.verdict == "refuted" and not self.reason

    def status(self, strict: bool = False) -> int:
        """The exit status that this result alone calls for."""
        if self.verdict == "undecided":
            return 3
        if self.erratum and self.verdict != "unchecked":
            return int(strict or not self.as_recorded)
        return int(self.verdict == "refuted")

    def to_json(self) -> dict[str, Any]:
        record = dict(vars(self))
        for name in ("setting", "conditions", "uses", "defined", "rests_on", "assumptions"):
            record[name] = [str(item) for item in record[name]]
        record["counterexample"] = self.counterexample and self.counterexample.to_json()
        record["correction"] = self.correction and self.correction.plain
        record["means"] = self.means and self.means.plain
        record["steps"] = [step.to_json() for step in self.steps]
        record["correction_latex"] = self.correction and self.correction.latex
        return record

    def _repr_latex_(self) -> str:
        number, formula = rf"({self.equation}) \quad " if self.equation else "", self.latex or r"\ldots"
        rows = [rf"{number}{formula} \qquad \textsf{{{self.verdict}}}"]
        if self.means:
            rows.append(rf"\textsf{{read as}} \quad {self.means.latex}")
        if given := (*self.setting, *self.conditions):
            rows.append(r"\textsf{with} \quad " + r",\ \ ".join(part.latex for part in given))
        if found := self.counterexample:
            point = r",\ ".join(f"{name.latex} = {value.latex}" for name, value in found.point)
            sides = rf"\textsf{{left}}\ \text{{{found.lhs}}},\ \textsf{{right}}\ \text{{{found.rhs}}}"
            rows.append(rf"\textsf{{counterexample}} \quad {point} \quad {sides}")
        if self.correction:
            rows.append(rf"\textsf{{correction}} \quad {self.correction.latex}")
        return r"$$\begin{aligned} & " + r" \\ & \qquad ".join(rows) + r" \end{aligned}$$"


@dataclass(frozen=True)
class Section:
    """A derivation file, judged: its prose and its results in reading order. Prose is text with $...$ for formulas."""

    number: str
    title: str
    items: tuple[str | Result, ...]
    beyond: bool = False


@dataclass(frozen=True)
class Results:
    """What `verify`, `check` and `audit` return."""

    claims: tuple[Result, ...]
    sections: tuple[Section, ...] = ()

    def counts(self) -> dict[Verdict, int]:
        found = Counter(claim.verdict for claim in self.claims)
        return {verdict: found[verdict] for verdict in VERDICTS}

    def status(self, strict: bool = False) -> int:
        """0 if all is well, 1 after a refutation, otherwise 3 if something is undecided."""
        found = {claim.status(strict) for claim in self.claims}
        return 1 if 1 in found else max(found, default=0)

    def to_json(self) -> dict[str, Any]:
        return {"schema": SCHEMA, "claims": [claim.to_json() for claim in self.claims], "counts": self.counts()}

    def __repr__(self) -> str:
        return "\n".join(f"{claim.id}: {claim.verdict}" for claim in self.claims)

    def _repr_latex_(self) -> str:
        return "\n".join(claim._repr_latex_() for claim in self.claims)
