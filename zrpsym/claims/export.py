"""Exporting quantities and claims."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from zrpsym.claims.derivation import load
from zrpsym.claims.derive import worked
from zrpsym.claims.exported import Request, find_quantity, of_claims, of_quantities, of_working, quantity_entry
from zrpsym.deriving import documents
from zrpsym.deriving.documents import Exported
from zrpsym.deriving.record import Working
from zrpsym.errors import ZrpsymError
from zrpsym.sympy_input import Written, as_text, is_sympy
from zrpsym.syntax.layout import LINE
from zrpsym.syntax.setting import Setting
from zrpsym.verdict.budget import Budget
from zrpsym.zrp.cases import case_of
from zrpsym.zrp.model import model
from zrpsym.zrp.quantities import Undefined

_LANGUAGES = ("python", "c", "mathematica")
FORMATS = ("latex", "equation", "align", "sty", *_LANGUAGES)
_BUDGET = Budget()


def export(
    names: Written | Iterable[Written] = (),
    case: str | None = None,
    *,
    process: str | PathLike[str] | None = None,
    format: str = "latex",
    everything: bool = False,
    rhs: bool = False,
    label: str | None = None,
    name_denominators: bool = False,
    definitions: bool = False,
    explicit: bool = False,
    steps: bool = False,
    assume: Any = (),
    define: Any = (),
    limit: str = "",
    width: float = LINE,
    paths: Sequence[str | PathLike[str]] = (),
    jobs: int = 1,
    budget: Budget = _BUDGET,
) -> str:
    """Quantities, expressions, claims and equations as text in one of FORMATS. All of it has just been proved.

    `everything` adds each quantity that has a closed form in the case. `rhs` leaves out the left sides.
    `definitions` adds the formulas of the names that are used, and `explicit` uses none but the parameters.
    `steps` gives the working, as an `align`. `assume`, `define` and `limit` are those of `derive`.
    """
    keys = (
        [names] if isinstance(names, str | int) or not isinstance(names, Iterable) or is_sympy(names) else list(names)
    )
    case = case if process is None else case_of(case, process)
    format = "align" if steps and format == "latex" else format
    _check_options(format, rhs, label, name_denominators, width)
    if not keys and not everything:
        raise ZrpsymError("name a quantity, a claim or an equation, or ask for all; `zrpsym list` shows them")
    request = Request(case or "general", "", explicit, definitions or format in _LANGUAGES)
    given = {"assume": assume, "define": define, "limit": limit}
    if steps:
        if format != "align" or everything or name_denominators:
            raise ZrpsymError("the steps are exported as an align, for expressions that are named one by one")
        workings = (_worked(key, case, given, explicit, budget) for key in keys)
        return "\n".join(documents.steps(working, label, width) for working in workings)
    entries: list[Exported] = []
    for key in keys:
        found = (
            None if is_sympy(key) or any(given.values()) else _entries(str(key), case, request, format, paths, budget)
        )
        if found is None:
            name = f"result{len(entries) + 1 if keys[1:] else ''}"
            found = [of_working(_worked(key, case, given, explicit, budget), name, request, format in _LANGUAGES)]
        entries += found
    entries += _everything(request, budget, jobs) if everything else []
    if format in _LANGUAGES:
        from zrpsym.deriving.code import source

        return source(list({entry.key: entry for entry in entries}.values()), format, skip=everything)
    entries = _with_definitions(entries)
    if format == "sty":
        return documents.package(entries, request.case, width)
    entries, where = documents.with_named_denominators(entries) if name_denominators else (entries, [])
    if format == "latex":
        return documents.bare(entries, where, rhs, width)
    return (documents.align if format == "align" else documents.equations)(entries, where, label, width)


def _worked(key: Written, case: str | None, given: dict[str, Any], explicit: bool, budget: Budget) -> Working:
    """With no case given, a quantity is in the first case that has it."""
    quantity = None if case or is_sympy(key) else find_quantity(str(key), None)
    setting = Setting(case=case or (quantity.case if quantity else "general"))
    return worked(*as_text(key if is_sympy(key) else str(key), setting, **given), explicit, budget)


def _check_options(format: str, rhs: bool, label: str | None, name_denominators: bool, width: float) -> None:
    if format not in FORMATS:
        raise ZrpsymError(f"unknown format {format!r}; the formats are {', '.join(FORMATS)}")
    if rhs and (format != "latex" or name_denominators):
        raise ZrpsymError("the right-hand side alone is for bare LaTeX, with no environment and no named denominators")
    if label is not None and format not in ("equation", "align"):
        raise ZrpsymError("a label needs the format equation or align")
    if name_denominators and format not in FORMATS[:3]:
        raise ZrpsymError("denominators are named only in the formats latex, equation and align")
    if not width >= 20:
        raise ZrpsymError("the width must be at least 20 letters")


def _entries(
    key: str, case: str | None, request: Request, format: str, paths: Sequence[str | PathLike[str]], budget: Budget
) -> list[Exported] | None:
    """None for an expression, which has to be worked out."""
    found = find_quantity(key, case)
    if found is None and case and model(case).case.process and not paths:
        return None
    if found is None:
        return of_claims(key, load(paths), budget, case or "general")
    if found.at and format not in FORMATS[:3]:
        return None
    (entry,) = of_quantities([request._replace(case=found.case, name=found.name, at=found.at)], budget, 1)
    if isinstance(entry, ZrpsymError):
        raise entry
    return [entry if entry.case == request.case else replace(entry, remarks=(f"In the case {entry.case}.",))]


def _everything(request: Request, budget: Budget, jobs: int) -> list[Exported]:
    requests = [request._replace(name=name) for name in model(request.case).quantities]
    if not requests:
        raise ZrpsymError(f"the case {request.case} has no quantities")
    entries = []
    for entry in of_quantities(requests, budget, jobs):
        if isinstance(entry, Exported):
            entries.append(entry)
        elif not isinstance(entry, Undefined):
            raise entry
    return entries


def _with_definitions(entries: list[Exported]) -> list[Exported]:
    """The entries, followed by one for each name that they use, and each only once."""
    used = [quantity_entry(entry.case, tree) for entry in entries for tree in reversed(entry.trees[:-1])]
    distinct: dict[tuple[str, str], Exported] = {}
    for entry in entries + used:
        distinct.setdefault((entry.case, entry.key), entry)
    return list(distinct.values())
