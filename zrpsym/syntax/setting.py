"""What a formula's symbols mean. One record serves `check`, derivation files and manuscripts."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

from zrpsym.errors import ZrpsymError


@dataclass(frozen=True)
class Setting:
    """Every entry is text in the notation; docs/derivations.md has examples of each."""

    case: str = "general"
    assume: tuple[str, ...] = ()  # "x > 0", "n integer"
    define: tuple[str, ...] = ()  # "f(x) := x^2"; a parameter of the model is replaced throughout
    limit: str = ""  # "L -> infinity", taken of both sides
    scale: str = ""  # both sides are multiplied by this before the limit
    alias: Mapping[str, str] = field(default_factory=dict)  # name as written -> name meant
    symbols: tuple[str, ...] = ()  # new real symbols
    functions: tuple[str, ...] = ()  # arbitrary smooth functions or sequences: "sigma(z) > 0", "w_k"
    free: tuple[str, ...] = ()  # names of the model that are left arbitrary
    signs: Literal["same", "either"] = "same"  # whether a ± is one sign throughout, or chosen afresh on each side
    recursion: tuple[str, ...] = ()  # a linear recurrence and then its boundary conditions, separated by ";"
    unknown: tuple[str, ...] = ()  # names whose meaning was not read, and which may depend on anything

    def __hash__(self) -> int:
        return hash(tuple(frozenset(v.items()) if isinstance(v, Mapping) else v for v in vars(self).values()))

    def extended(self, **changes: Any) -> Setting:
        """A copy in which lists and aliases are added to, and everything else is replaced. Types are checked."""
        merged = {}
        for name, value in changes.items():
            if name not in FIELDS:
                raise ZrpsymError(f"unknown setting {name!r}; the settings are {', '.join(FIELDS)}")
            merged[name] = _merged(name, getattr(self, name), value)
        return replace(self, **merged)


FIELDS = tuple(entry.name for entry in fields(Setting))


def _merged(name: str, old: Any, new: Any) -> Any:
    if isinstance(old, tuple):
        items = (new,) if isinstance(new, str) else new
        if isinstance(items, list | tuple) and all(isinstance(item, str) for item in items):
            return (*old, *items)
        raise ZrpsymError(f"{name} takes text, or a list of texts")
    if isinstance(old, Mapping):
        if isinstance(new, Mapping) and all(isinstance(text, str) for pair in new.items() for text in pair):
            return {**old, **new}
        raise ZrpsymError(f"{name} takes a table from names to names")
    if not isinstance(new, str) or (name == "signs" and new not in ("same", "either")):
        raise ZrpsymError(f"{name} takes " + ('"same" or "either"' if name == "signs" else "text"))
    return new
