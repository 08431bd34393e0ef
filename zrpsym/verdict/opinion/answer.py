"""The opinion on a verdict: at a few seeded points of the domain, or at the counterexample."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from math import inf
from typing import NamedTuple

from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.links import Link
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Counterexample, Relation
from zrpsym.terms.expr import ONE, limit
from zrpsym.verdict.opinion.arithmetic import FAILURES, Arithmetic, Effort, Exhausted, NoLimit, Undefined
from zrpsym.verdict.opinion.comparing import BITS, Comparison, Sides
from zrpsym.verdict.opinion.matrices import Occupations
from zrpsym.verdict.opinion.names import ANY_SITE, Names, Physics
from zrpsym.verdict.opinion.place import SIGNS, Place
from zrpsym.verdict.opinion.points import Point
from zrpsym.verdict.record import Grounds, SecondOpinion, Verdict

_OCCUPATIONS = re.compile(r"occupations \((\d+(?:, \d+)*)\)")
_POINTS, _ATTEMPTS = 8, 80
#: The steps of work after which so many points will do, and the steps that are never passed.
_ENOUGH, _MOST = {0: 3_000, 1: 300, 2: 130, 3: 100}, 30_000


class Opinion(NamedTuple):
    answer: SecondOpinion
    remark: str = ""  # what was found, as a clause


def opinion(link: Link, declarations: Declarations, physics: Physics, verdict: Verdict, grounds: Grounds) -> Opinion:
    statement = Statement(link, declarations, physics, grounds.conditions)
    if verdict == "proved":
        return statement.on_proof()
    if grounds.counterexample:
        named = _OCCUPATIONS.findall(grounds.compared)
        return statement.on_refutation(grounds.counterexample, [tuple(map(int, n.split(","))) for n in named])
    return Opinion("none") if declarations.unknown or link.unrefutable else statement.on_undecided()


class Finding(NamedTuple):
    """Whether the statement holds at one point. `holds` is None where that cannot be told."""

    holds: bool | None
    certain: bool = False
    digits: float = inf
    undefined: bool = False


class Statement:
    """A link with its setting. `conditions` are those that the verdict lists."""

    def __init__(
        self, link: Link, declarations: Declarations, physics: Physics, conditions: Iterable[Relation] = ()
    ) -> None:
        self.names = Names(link.relation, declarations, physics, [*link.conditions, *conditions])
        self.op, self.effort = link.relation.op, Effort(_MOST)
        self._readings = _readings(link.relation, declarations)
        names, varying = self.names, declarations.approach[0].value if declarations.approach else ""
        tied = {name for fact in names.facts if fact.op == "=" for name in fact.symbols} | names.definitions.keys()
        narrowed = (fact for fact in names.standing if fact.lhs.args or not tied.isdisjoint(fact.symbols))
        self._facts = [fact for fact in (*names.facts, *narrowed) if not names.bears_on(fact, varying)]
        self._facts.sort(key=lambda fact: len(names.reach(fact.lhs - fact.rhs)))

    # The three opinions

    def on_proof(self) -> Opinion:
        found = []
        for point, finding in self._findings():
            if finding.holds:
                found.append(finding)
            elif finding.certain:
                return Opinion("disagrees", _failure(point, finding))
            elif not finding.undefined:
                return Opinion("none", "it could not confirm the statement")
        return Opinion("agrees", self._support(found)) if found else Opinion("none")

    def on_refutation(self, example: Counterexample, probes: Sequence[Occupations] = ()) -> Opinion:
        claimed = _difference(example)
        with suppress(Exhausted):
            for attempt in range(_ATTEMPTS):
                point = Point(self.names, attempt, example.point)
                inside = self._contains(point)
                if inside:
                    finding = self._at(point, probes, claimed)
                    if finding.undefined and claimed and not point.drawn:
                        return Opinion("disagrees", "a side has no value at the counterexample")
                    if finding.holds and finding.certain and ANY_SITE not in point.drawn:
                        return Opinion("disagrees", "the statement holds at the counterexample")
                    if finding.holds is False and not finding.undefined:
                        return Opinion("agrees", "the statement fails at the counterexample")
                if not point.drawn or self.effort.spent > _ENOUGH[0]:
                    break
        return Opinion("none")

    def on_undecided(self) -> Opinion:
        """There is no verdict to agree with, but what the numbers say is worth knowing."""
        found = []
        for point, finding in self._findings(eagerness=100):
            if finding.holds:
                found.append(finding)
            elif not finding.undefined:
                return Opinion("none", ("" if finding.certain else "perhaps ") + _failure(point, finding))
        return Opinion("none", self._support(found) if found else "")

    # Points

    def _findings(self, eagerness: int = 1) -> Iterator[tuple[Point, Finding]]:
        """At each point of the domain where anything can be told, for as long as that is cheap."""
        told, seen = 0, set()
        with suppress(Exhausted):
            for attempt in range(_ATTEMPTS):
                if told >= _POINTS or self.effort.spent > eagerness * _ENOUGH[min(told, 3)]:
                    return
                point = Point(self.names, attempt)
                if self._contains(point):
                    finding = self._at(point)
                    is_new = (place := frozenset(point.drawn.items())) not in seen or point.has_curves
                    seen.add(place)
                    if is_new and finding.holds is not None:
                        told += 1
                        yield point, finding
                    if not point.drawn and not point.has_curves:
                        return

    def _contains(self, point: Point) -> bool:
        place = Place(point, Arithmetic(self.effort, BITS))
        try:
            return all(map(place.holds, self._facts))
        except FAILURES:
            return False

    def _at(self, point: Point, probes: Sequence[Occupations] | None = None, claimed: float = 0) -> Finding:
        """Every reading of the left side has to hold with one of its readings of the right."""

        def judged(reading: Relation) -> Finding:
            try:
                return self._judged(Sides(reading.lhs, reading.rhs, point, self.effort, probes), claimed)
            except Undefined as why:
                return Finding(False, self._is_surely_undefined(reading, point), undefined=not isinstance(why, NoLimit))
            except FAILURES:
                return Finding(None)

        return _combined((_combined(map(judged, choices), True) for choices in self._readings), False)

    def _judged(self, sides: Sides, claimed: float) -> Finding:
        allowed = SIGNS[self.op]
        found: Comparison | None = sides.quickly() if sides.probes is None else None
        if found is None or not (found.certain or found.sign in allowed):
            found = sides.carefully()
        if found.sign is None and self.op not in ("=", "!="):
            return Finding(None)
        if found.sign == 0 and found.unseen and sides.probes is None and 0 not in allowed:
            return Finding(None)
        is_sharp = found.sign != 0 or not found.unseen or found.unseen < 1e-6 * claimed
        return Finding(found.sign in allowed, found.certain and is_sharp, found.digits)

    def _is_surely_undefined(self, reading: Relation, point: Point) -> bool:
        place = Place(point, Arithmetic(self.effort, 2 * BITS, shake=1))
        try:
            place.value(reading.lhs - reading.rhs)
        except Undefined:
            return not place.numbers.doubtful
        except FAILURES:
            pass
        return False

    def _support(self, found: list[Finding]) -> str:
        varies = any(map(self.names.reach, (self.names.written.lhs, self.names.written.rhs)))
        where = f" at {len(found)} point{'s' * (len(found) > 1)}" if varies else ""
        if self.op != "=":
            return "the statement holds" + where
        digits = min(finding.digits for finding in found)
        return "the sides agree " + ("exactly" if digits == inf else f"to {digits} digits") + where


def _readings(written: Relation, declarations: Declarations) -> list[list[Relation]]:
    """With the scale and the limit put in, and for each sign of ± on the left, the readings of which one must hold."""
    if scale := declarations.scale:
        written = written.map(lambda side: scale * side)
    if approach := declarations.approach:
        written = written.map(lambda side: limit(side, *approach))
    upper, lower = (written.substitute({PLUS_MINUS.value: sign}) for sign in (ONE, -ONE))
    is_either = PLUS_MINUS.value not in written.lhs.symbols or declarations.setting.signs == "either"
    if upper == lower or not is_either or written.op != "=" or has_operators(written.lhs - written.rhs):
        return [[reading] for reading in dict.fromkeys([upper, lower])]
    return [
        [Relation(lhs, "=", upper.rhs), Relation(lhs, "=", lower.rhs)] for lhs in dict.fromkeys([upper.lhs, lower.lhs])
    ]


def _combined(findings: Iterable[Finding], decisive: bool) -> Finding:
    """Their "or" if True is decisive, and their "and" if False is."""
    found = []
    for finding in findings:
        if finding.holds is decisive:
            return finding
        found.append(finding)
    if any(finding.holds is None for finding in found):
        return Finding(None)
    certain, digits = all(each.certain for each in found), min(each.digits for each in found)
    return Finding(not decisive, certain, digits, any(each.undefined for each in found))


def _difference(example: Counterexample) -> float:
    """How far apart the refutation says that the sides are; 0 if it does not say so in plain numbers."""
    try:
        lhs, rhs = (complex(side.replace(" ", "").replace("i", "j")) for side in (example.lhs, example.rhs))
        return abs(lhs - rhs) if abs(lhs - rhs) < inf else 0
    except (ValueError, OverflowError):
        return 0


def _failure(point: Point, finding: Finding) -> str:
    place = ", ".join(f"{name} = {value}" for name, value in sorted(point.drawn.items()) if not point.is_solved(name))
    return ("a side has no value" if finding.undefined else "the statement fails") + (f" at {place}" if place else "")
