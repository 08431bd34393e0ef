"""What comments and notation files say about a formula. Both use the same keys."""

from __future__ import annotations

from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.manuscript.phrases import split_aliases
from zrpsym.process.file import located
from zrpsym.syntax.setting import FIELDS, Setting
from zrpsym.zrp.cases import case_of, find_case

#: How to treat a formula. Given a text rather than `true`, `define` and `assume` add to the setting instead.
TREATMENTS = ("check", "skip", "define", "assume", "postulate", "introduce")
SWITCHES = ("expect", "inline")
KEYS = tuple(dict.fromkeys([*FIELDS, *TREATMENTS, *SWITCHES, "note", "process"]))
_WITH_REMARK = ("skip", "postulate", "introduce", "expect")


class Directive(NamedTuple):
    key: str
    value: Any
    origin: str  # where it was written

    @property
    def is_treatment(self) -> bool:
        return self.key in TREATMENTS and (isinstance(self.value, bool) or self.key in _WITH_REMARK)


@dataclass(frozen=True)
class Meaning:
    setting: Setting = Setting(case="algebra")
    treatment: str = ""
    expect: bool = False
    inline: bool = False
    note: str = ""
    phrases: tuple[tuple[str, str], ...] = ()  # the aliases that are not from one name to another

    def given(self, directive: Directive) -> Meaning:
        key, value, _ = directive
        if key in _WITH_REMARK and isinstance(value, str):
            return replace(self.given(directive._replace(value=True)), note=value)
        if isinstance(value, bool) and key in TREATMENTS:
            return replace(self, treatment=key if value else "" if self.treatment == key else self.treatment)
        if isinstance(value, bool) and key in SWITCHES:
            return replace(self, expect=value) if key == "expect" else replace(self, inline=value)
        if key == "note" and isinstance(value, str):
            return replace(self, note=value)
        if key not in FIELDS:
            kind = "text" if key == "note" else "true or false" + ", or a remark" * (key in _WITH_REMARK)
            raise ZrpsymError(f"{key} takes {kind}" + "; the formula comes from the manuscript" * (key == "check"))
        setting = self.setting.extended(**{key: value})
        if key != "alias":
            return replace(self, setting=setting)
        names, phrases = split_aliases(setting.alias)
        return replace(self, setting=replace(setting, alias=names), phrases=(*self.phrases, *phrases.items()))


def directive(key: str, value: Any, origin: str, folder: Path = Path()) -> Directive:
    """A directive whose key is known, and whose value is of the right type. A process file is sought in `folder`."""
    made = Directive(key, value, origin)
    try:
        if key not in KEYS:
            raise ZrpsymError(unknown("key", key, KEYS))
        if key == "process":
            made = Directive("case", case_of(None, located(value, folder)), origin)
        find_case(Meaning().given(made).setting.case)
    except ZrpsymError as error:
        raise ZrpsymError(f"{origin}: {error}") from None
    return made


def unknown(kind: str, name: str, known: tuple[str, ...]) -> str:
    hint = "".join(f" (did you mean {near}?)" for near in get_close_matches(name[:60], known, 1))
    return f"unknown {kind} {name[:60]!r}{hint}; the {kind}s are {', '.join(known)}"
