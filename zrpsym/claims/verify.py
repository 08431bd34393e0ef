"""Judging derivation files: selecting claims, and working out what each rests on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from os import PathLike

from zrpsym.claims.claim import Claim
from zrpsym.claims.derivation import Derivation, load
from zrpsym.claims.run import DEFAULT_BUDGET, Progress, judge_all
from zrpsym.errors import ZrpsymError
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Result, Results, Section

Path = str | PathLike[str]


def verify(
    paths: Path | Sequence[Path] = (),
    only: str | int | Iterable[str | int] = (),
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
) -> Results:
    """Judge the paper, or the derivation files and folders in `paths`, which are Python and are run.

    `only` narrows it to ids, equation numbers (71) and sections ("3.4.2", or "4." for all of section 4).
    """
    sections = load([paths] if isinstance(paths, str | PathLike) else paths)
    keys = [str(key) for key in ([only] if isinstance(only, str | int) else only)]
    return judge_sections(sections, keys, jobs, budget, progress)


def judge_sections(
    sections: list[Derivation],
    only: Sequence[str] = (),
    jobs: int = 1,
    budget: Budget = DEFAULT_BUDGET,
    progress: Progress | None = None,
    readable: bool = False,
) -> Results:
    claims = [replace(claim, readable=readable) for section in sections for claim in section.claims]
    named = {claim.id for key in only for claim in select(claims, key)}
    chosen = [claim for claim in claims if claim.id in named] if only else claims
    origins = _Origins(claims)
    judged = {
        claim.id: [origins.traced(claim, result) for result in results if _is_wanted(claim, result, only)]
        for claim, results in zip(chosen, judge_all(chosen, jobs, budget, progress), strict=True)
    }
    if empty := [id for id, results in judged.items() if not results]:
        raise ZrpsymError(f"{empty[0]} has no link with that number")
    shown = []
    for section in sections:
        items = [
            part for item in section.items for part in ([item] if isinstance(item, str) else judged.get(item.id, []))
        ]
        if not only or any(isinstance(item, Result) for item in items):
            shown.append(Section(section.number, section.title, tuple(items), section.beyond))
    return Results(tuple(result for results in judged.values() for result in results), tuple(shown))


def select(claims: list[Claim], key: str) -> list[Claim]:
    """The claims that an id, an equation number or a section number stands for, tried in that order."""
    if exact := [claim for claim in claims if claim.id == key]:
        return exact
    key = re.sub(r"^\((\w+)\)$", r"\1", key.strip())
    section = key.rstrip(".") + "."
    for found in (
        [claim for claim in claims if claim.id == key],
        [claim for claim in claims if str(claim.equation) == key and claim.equation is not None],
        [claim for claim in claims if f"{claim.section}.".startswith(section)],
        [claim for claim in claims if re.fullmatch(re.escape(claim.id) + r"\.\d+", key)],
    ):
        if found:
            return found
    near = get_close_matches(key, [claim.id for claim in claims], 3)
    hint = f"did you mean {', '.join(near)}?" if near else "`zrpsym list` shows the paper's"
    raise ZrpsymError(f"no claim, equation or section is called {key!r}; {hint}")


def _is_wanted(claim: Claim, result: Result, only: Sequence[str]) -> bool:
    links = [key for key in only if key.startswith(claim.id + ".")]
    return not links or result.id in links or claim.id in only


class _Origins:
    """Which claims introduce each name."""

    def __init__(self, claims: list[Claim]) -> None:
        self._position = {claim.id: n for n, claim in enumerate(claims)}
        self._introducing: dict[str, list[Claim]] = {}
        for claim in claims:
            for name in claim.introduces:
                self._introducing.setdefault(name, []).append(claim)

    def traced(self, claim: Claim, result: Result) -> Result:
        found = (source for name in result.uses for source in self._sources(name, claim, name in result.defined))
        sources = {source.id: source for source in found}
        ids = tuple(sorted(sources.keys() - {claim.id}, key=self._position.__getitem__))
        return replace(result, rests_on=ids, assumptions=tuple(id for id in ids if sources[id].kind == "assumed"))

    def _sources(self, name: str, user: Claim, is_own: bool) -> list[Claim]:
        """Of the claims up to this one that introduce the name in the same sense, every assumption and one other."""
        earlier = [c for c in self._introducing.get(name, []) if self._position[c.id] <= self._position[user.id]]
        if is_own:  # a letter is often defined afresh in another chapter
            earlier = [c for c in earlier if _chapter(c) == _chapter(user) and _case(c) in (_case(user), "algebra")]
        stated = [c for c in earlier if c.kind != "assumed" and (is_own or _case(c) != "algebra")]
        in_this_case = [c for c in stated if is_own or _case(c) == _case(user)]
        return [c for c in earlier if c.kind == "assumed"] + (in_this_case[-1:] or stated[:1])


def _case(claim: Claim) -> str:
    return claim.setting.case


def _chapter(claim: Claim) -> str:
    """Sections 4.1 and 4.2 share one, and so do all that have no dot in their number."""
    return str(claim.section).partition(".")[0] if "." in str(claim.section) else ""
