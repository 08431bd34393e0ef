"""A link that is no identity by itself may follow from what the manuscript has said about its symbols.

What the running text says, such as $x > 0$ or $q = 1 - p$, may serve as a listed condition of a proof. A display that
nothing establishes serves only to hold back a refutation, and to word the advice.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.definitions import Definition
from zrpsym.manuscript.doubts import Question, comment, judged, judged_where_real, unchecked, with_whole_ends
from zrpsym.manuscript.notation_file import squeezed
from zrpsym.manuscript.tex.document import Maths
from zrpsym.syntax.setting import Setting
from zrpsym.verdict.record import Result

_MOST_GIVEN, _REMEMBERED = 6, 20
_SUPPOSES = re.compile(r"\b(for|at|when|if|with|where|case|setting|taking|putting)( and)?$", re.IGNORECASE)
_CONTRASTS = re.compile(r"\b(general\w*|otherwise|but|while|whereas|arbitrary|any|all)\b", re.IGNORECASE)
_NEARBY = 2  # sentences, and gaps between them, for which a value is remembered


@dataclass(frozen=True)
class Given:
    """A relation that the manuscript states."""

    name: str
    text: str
    names: frozenset[str]  # those with no definition
    definition: Definition | None  # the one that it would make
    setting: Setting
    kind: str  # "value", as p = 0, which is seldom meant for long; "equation"; or "range"
    section: str | None
    inline: bool
    sentence: int
    lead: str

    def is_premise_of(self, maths: Maths) -> bool:
        is_supposed = self.kind == "value" and self.inline and _SUPPOSES.search(self.lead)
        return bool(is_supposed) and self.sentence == maths.sentence.number and not _CONTRASTS.search(maths.lead)

    def added_to(self, setting: Setting) -> Setting:
        lacking = {
            key: [text for text in getattr(self.setting, key) if text not in getattr(setting, key)]
            for key in ("define", "functions", "symbols")
        }
        setting = setting.extended(**lacking)
        return self.definition.added_to(setting) if self.definition else setting.extended(assume=self.text)


class Statements:
    """The latest few relations about each name."""

    def __init__(self) -> None:
        self._about: dict[str, dict[object, Given]] = defaultdict(dict)

    def add(self, given: Given) -> None:
        key = (given.kind, given.inline, None if given.definition else given.names)
        for name in [given.definition.name] if given.definition else given.names:
            known = self._about[name]
            is_restated = given.definition and given.kind == "equation" and key in known
            if not (is_restated and not given.inline and known[key].section == given.section):
                known.pop(key, None)
                known[key] = given
            if len(known) > _REMEMBERED:
                del known[next(iter(known))]

    def bearing_on(self, names: frozenset[str], called: frozenset[str], maths: Maths) -> list[Given]:
        """A value that the formula's own sentence gives, as in "For p = q, ...", counts as a range."""
        found: dict[str, Given] = {}  # one definition of each name
        waiting, written = sorted(names), names
        while waiting and len(found) < _MOST_GIVEN:
            for given in reversed(self._about.get(waiting.pop(), {}).values()):
                key = given.definition.name if given.definition else given.text
                is_stale = given.kind == "value" and maths.sentence.number > given.sentence + _NEARBY
                if given.definition and given.definition.arguments and key in written and key not in called:
                    continue  # x(t) says nothing of a plain x
                is_related = given.definition or given.kind == "range" or given.names <= names
                if key not in found and is_related and not is_stale:
                    found[key] = replace(given, kind="range", definition=None) if given.is_premise_of(maths) else given
                    waiting += sorted(given.names - names)
                    names |= given.names
        return list(found.values())


def reconsider(job: tuple[Question, Result, list[Given]]) -> Iterator[Result]:
    question, result, earlier = job
    yield from (_with_names_moving if result.verdict == "proved" else _with_premises)(question, result, earlier)


def _with_names_moving(question: Question, result: Result, ties: list[Given]) -> Iterator[Result]:
    """After y = 2x, a proof of d(xy)/dx = y that holds y fixed is not about what the author wrote."""
    cause = f"it holds if its other names are constants, but {_named(ties)} may tie them to the variable"
    yield unchecked(result, f"{cause}: if so, {_advice(ties)}; if not, {comment('check')}")
    again = _under(question, ties)
    if again and again.verdict == "proved":
        yield result


def _with_premises(question: Question, result: Result, earlier: list[Given]) -> Iterator[Result]:
    doubtful = result
    if result.verdict == "refuted":
        doubtful = unchecked(result, f"it may rest on {_named(earlier)}: if so, {_advice(earlier)}")
    yield doubtful
    said = [given for given in earlier if given.inline and given.kind != "value"]
    said = [given for given in said if given.definition or given.section == question.claim.section]
    again = _under(question, said) if said else None
    if again and again.verdict == "proved" and not any(_restates(question, given) for given in said):
        yield replace(again, note=again.note or f"The proof takes {_named(said)} as given.")
        return
    again = again if len(said) == len(earlier) else _under(question, earlier)
    if again and again.verdict == "proved":
        unsure = [given for given in earlier if given not in said] or earlier
        reason = f"it follows from {_named(unsure)}: if that can be relied on, {_advice(unsure)}"
        yield replace(doubtful, verdict="unchecked", reason=reason)
    elif again and again.verdict == "refuted" == result.verdict:
        yield (
            result
            if any(given.definition for given in earlier)
            else replace(result, counterexample=again.counterexample)
        )
    elif again and again.verdict == "refuted" and _may_be_meant(question, earlier):
        advice = f"to have it judged, {_advice(earlier)}, and `% zrpsym: check` before this one"
        yield unchecked(replace(again, conditions=()), f"it does not follow from {_named(earlier)}: {advice}")


def _may_be_meant(question: Question, earlier: list[Given]) -> bool:
    return any(given.definition and given.section == question.claim.section for given in earlier)


def _restates(question: Question, given: Given) -> bool:
    """To prove a formula from itself would say nothing."""
    claim = question.claim
    if squeezed(claim.text) == squeezed(given.text):
        return True
    with suppress(ZrpsymError):
        setting = replace(given, definition=None, text=claim.text).added_to(claim.setting)
        return judged(replace(claim, text=given.text, setting=setting, repair=False)).verdict == "proved"
    return False


def _under(question: Question, earlier: list[Given]) -> Result | None:
    setting = question.claim.setting
    for given in earlier:
        setting = given.added_to(setting)
    with suppress(ZrpsymError):
        return judged_where_real(with_whole_ends(replace(question.claim, setting=setting, repair=False)))
    return None


def _named(earlier: list[Given]) -> str:
    *others, last = dict.fromkeys(given.name for given in earlier)
    return ", ".join(others) + " and " * bool(others) + last


def _advice(earlier: list[Given]) -> str:
    defining = [given for given in earlier if given.definition and not given.inline]
    assuming = [given for given in earlier if not given.definition and not given.inline]
    parts = [f"`% zrpsym: {key}` before {_named(of)}" for key, of in (("define", defining), ("assume", assuming)) if of]
    parts += [
        f"`% zrpsym: {'define' if given.definition else 'assume'} {given.text}` above"
        for given in earlier
        if given.inline
    ]
    return "put " + ", ".join(parts)
