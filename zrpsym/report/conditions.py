"""The settings and conditions of a claim, as short as they can be put."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from zrpsym.report.text import Text, inline, joined
from zrpsym.syntax.layout import width
from zrpsym.syntax.links import Math
from zrpsym.verdict.record import Result

_BOUND = re.compile(r"(?P<left>[^<>=,]+?) (?P<sign>[<>]|\\[lg]eq?) (?P<right>[^<>=,]+)")
_TURNED = {">": "<", r"\ge": r"\le", r"\geq": r"\leq"}
#: A longer definition is spelt out only once in a section.
_SHORT = 16


def formulas(members: Iterable[Math]) -> Text:
    return joined(inline(formula.latex, formula.plain) for formula in ranges(list(dict.fromkeys(members))))


def ranges(conditions: Sequence[Math]) -> list[Math]:
    """A lower bound and an upper bound that follow each other become one: 1 <= k <= L."""
    merged: list[Math] = []
    for condition in conditions:
        low, high = (_BOUND.fullmatch(c.latex) for c in (merged[-1], condition)) if merged else (None, None)
        if low and high and high["sign"] not in _TURNED:
            least, sign, middle = low.groups()[:: -1 if low["sign"] in _TURNED else 1]
            if middle == high["left"] and re.search("[a-zA-Z]", middle):
                both = f"{least} {_TURNED.get(sign, sign)} {condition.latex}"
                merged[-1] = Math(f"{merged[-1].plain}, {condition.plain}", both)
                continue
        merged.append(condition)
    return list({condition.latex: condition for condition in merged}.values())


def is_limit(setting: Math) -> bool:
    return re.fullmatch(r"[^=]+ -> [^=]+", setting.plain) is not None


def conditions_of(link: Result) -> list[Math]:
    """Those that the formula does not show by itself."""
    _, quad, shown = (link.means.latex if link.means else link.latex).partition(r"\quad")
    own = {_inequality(part.strip(" ,()")) for part in _links_of(shown)} if quad else set()
    facts = (fact._replace(latex=fact.latex.replace(r"\text{for ", r"\text{")) for fact in link.conditions)
    return ranges([fact for fact in facts if _inequality(fact.latex) not in own])


def _links_of(conditions: str) -> Iterator[str]:
    """Each condition, with a chain of two taken apart."""
    for condition in re.split(r",\\ |, ", conditions):
        yield condition
        parts = re.split(r"(<|\\leq?\b)", condition)
        yield from ("".join(parts[n : n + 3]) for n in range(0, len(parts) - 2, 2))


def _inequality(latex: str) -> tuple[str, ...]:
    """The same for each way of writing it."""
    found = _BOUND.fullmatch(latex)
    parts = found.groups()[:: -1 if found["sign"] in _TURNED else 1] if found else (latex,)
    return tuple(_TURNED.get(part, part).replace(" ", "") for part in parts)


def family(link: Result) -> str:
    """Its case, where it makes no odds whether the current or the tilt is given."""
    return link.case.replace("mft-s", "mft")


class Standing:
    """What a run of the derivation says once for all its formulas, and the long definitions that it has told."""

    def __init__(self, claims: Iterable[Result] = ()) -> None:
        links = [link for claim in claims for link in claim.steps or [claim]]
        once = {link.statement: link for link in reversed(links) if link.verdict in ("proved", "refuted")}
        judged = list(once.values())[::-1]
        case, count = next(iter(Counter(family(link) for link in judged).most_common(1)), ("", 0))
        self.case = case if 2 * count > len(judged) > 1 else ""
        first = judged[0].setting if judged[1:] else ()
        self.setting = [formula for formula in first if not is_limit(formula)]
        self.setting = [f for f in self.setting if all(f in link.setting for link in links if link.method)]
        by_claim: dict[str, dict[str, Math]] = {}
        for link in judged:
            name = link.id if link.note else re.sub(r"\.\d+$", "", link.id)  # a step counts on its own
            by_claim.setdefault(name, {}).update((fact.latex, fact) for fact in conditions_of(link))
        self.conditions = _common([list(facts.values()) for facts in by_claim.values()])
        self._latest: dict[str, str] = {}

    def goes_on(self, before: Standing) -> bool:
        """Whether this says nothing new after the run before it, whose conditions it then takes over."""
        known = {fact.latex for fact in before.conditions}
        if (self.case, self.setting) != (before.case, before.setting) or {f.latex for f in self.conditions} - known:
            return False
        self.conditions = before.conditions
        return True

    def displayed(self, definition: str) -> None:
        self._latest[definition.partition(" = ")[0]] = definition

    def further(self, link: Result) -> list[Math]:
        return [fact for fact in conditions_of(link) if all(fact.latex != known.latex for known in self.conditions)]

    def told(self, setting: Iterable[Math]) -> Text:
        """A long definition is told once, and holds until its name is defined again."""
        new = []
        for formula in (formula for formula in dict.fromkeys(setting) if formula not in self.setting):
            name, equals, _ = formula.latex.partition(" = ")
            is_long = equals and ("(" in name or width(formula.latex) > _SHORT) and " + " not in name
            new += [formula] * (not is_long or self._latest.get(name) != formula.latex)
            self.displayed(formula.latex)
        return formulas(new)


def _common(conditions: list[list[Math]]) -> list[Math]:
    """Those that a third of the formulas share, and of those about one subject only the commonest."""
    counts = Counter(fact.latex for facts in conditions for fact in facts)
    facts = {fact.latex: fact for facts in conditions for fact in facts}
    chosen: list[Math] = []
    for latex, count in counts.most_common():
        rivals = [
            other for other in facts.values() if other.latex != latex and _subject(other) == _subject(facts[latex])
        ]
        if count > 1 and 3 * count >= len(conditions) and not any(other in chosen for other in rivals):
            chosen.append(facts[latex])
    return chosen


def _subject(fact: Math) -> str:
    return next(iter(re.findall(r"[A-Za-z]\w*", fact.plain)), "")
