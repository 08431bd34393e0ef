"""What there is to ask about: the quantities, the cases and the claims."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

from zrpsym.claims.claim import Claim, math
from zrpsym.claims.derivation import load
from zrpsym.claims.record import Results
from zrpsym.claims.verify import judge_sections
from zrpsym.errors import ZrpsymError
from zrpsym.kernel.domain import Relation
from zrpsym.kernel.expr import apply, symbol
from zrpsym.model.cases import CASES
from zrpsym.model.model import model
from zrpsym.notation.reader import read_name


@dataclass(frozen=True)
class Derived:
    """A quantity in one case, with the names that its derivation used and the claims that introduce it."""

    name: str
    meaning: str
    case: str
    formula: str
    uses: tuple[str, ...]
    claims: tuple[str, ...]


@dataclass(frozen=True)
class Description:
    """Either judged claims, with `labels` for the ids that they rest on, or a quantity."""

    results: Results = field(default_factory=lambda: Results(()))
    labels: dict[str, str] = field(default_factory=dict)
    quantity: Derived | None = None

    def to_json(self) -> dict[str, Any]:
        return {**self.results.to_json(), "quantity": self.quantity and asdict(self.quantity)}


def catalogue() -> dict[str, list[dict[str, Any]]]:
    """Tables of the quantities, the cases and the paper's claims. Nothing is derived or judged."""
    quantities: dict[str, dict[str, Any]] = {}
    for case in CASES.values():
        kind = "disordered" if case.disordered else "lattice" if case.microscopic else "mft"
        for entry in model(case.name).quantities.values():
            name = entry.label + (f"({', '.join(entry.arguments)})" if entry.arguments else "")
            row = quantities.setdefault(name, {"name": name, "meaning": entry.meaning, "cases": kind})
            row["cases"] = ", ".join(dict.fromkeys([*row["cases"].split(", "), kind]))
    return {
        "quantities": list(quantities.values()),
        "cases": [{"name": c.name, "parameters": " ".join(c.parameters), "meaning": c.meaning} for c in CASES.values()],
        "claims": [
            {
                "id": claim.id,
                "equation": claim.equation,
                "section": claim.section,
                "kind": claim.kind,
                "case": claim.setting.case,
            }
            for section in load()
            for claim in section.claims
        ],
    }


def describe(key: str | int, case: str | None = None, paths: Sequence[str | PathLike[str]] = ()) -> Description:
    """A claim, an equation or a section, judged afresh; or a quantity, derived afresh."""
    sections = load(paths)
    claims = [claim for section in sections for claim in section.claims]
    if all(claim.id != key for claim in claims) and (quantity := _quantity(str(key), case, claims)):
        return Description(quantity=quantity)
    labels = {c.id: c.id if c.equation is None else f"Eq. ({c.equation}) [{c.id}]" for c in claims}
    return Description(judge_sections(sections, [str(key)]), labels)


def _quantity(key: str, case: str | None, claims: list[Claim]) -> Derived | None:
    try:
        name = read_name(key.partition("(")[0])
    except ZrpsymError:
        return None
    for where in map(model, [case] if case else CASES):
        for entry in where.quantities.values():
            if entry.label == name:
                arguments = [symbol(argument) for argument in where.arguments(entry.name)]
                head = apply(entry.name, *arguments) if arguments else symbol(entry.name)
                formula = math(Relation(head, "=", where.value(entry.name))).plain
                uses = sorted(where.quantities[n].label if n in where.quantities else n for n in where.uses(entry.name))
                introducing = tuple(claim.id for claim in claims if name in claim.introduces)
                return Derived(
                    name, entry.meaning, where.case.name, formula, tuple(n for n in uses if n != name), introducing
                )
    return None
