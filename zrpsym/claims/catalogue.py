"""What there is to ask about: the quantities, the cases and the claims."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from os import PathLike
from typing import Any

from zrpsym.claims.claim import Claim
from zrpsym.claims.derivation import load
from zrpsym.claims.exported import Request, find_quantity, no_such_quantity, of_quantities, unknown
from zrpsym.claims.verify import judge_sections, select
from zrpsym.deriving.documents import Exported
from zrpsym.deriving.names import head
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.links import math
from zrpsym.terms.domain import Relation
from zrpsym.verdict.budget import Budget
from zrpsym.verdict.record import Results
from zrpsym.zrp.cases import CASES, case_of
from zrpsym.zrp.model import Model, model
from zrpsym.zrp.quantities import Quantity


@dataclass(frozen=True)
class Derived:
    """A quantity in one case, with the names that its derivation used and the claims that introduce it."""

    name: str
    meaning: str
    case: str
    formula: str  # empty if the model leaves the name open
    definitions: tuple[str, ...]  # of the derived names in the formula
    uses: tuple[str, ...]
    claims: tuple[str, ...]
    conditions: tuple[str, ...] = ()  # under which the quantity of a process exists


@dataclass(frozen=True)
class Description:
    """Either judged claims, with `labels` for the ids that they rest on, or a quantity."""

    results: Results = field(default_factory=lambda: Results(()))
    labels: dict[str, str] = field(default_factory=dict)
    quantity: Derived | None = None

    def to_json(self) -> dict[str, Any]:
        return {**self.results.to_json(), "quantity": self.quantity and asdict(self.quantity)}


def catalogue(process: str | PathLike[str] | None = None) -> dict[str, list[dict[str, Any]]]:
    """Tables of the quantities, the cases and the paper's claims; or of a process's hops and quantities."""
    if process is not None:
        return _of_process(model(case_of(None, process)))
    quantities: dict[str, dict[str, Any]] = {}
    for case in CASES.values():
        kind = "disordered" if case.disordered else "lattice" if case.microscopic else "mft"
        for entry in model(case.name).quantities.values():
            name = _call(entry)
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


def _call(entry: Quantity) -> str:
    return entry.label + (f"({', '.join(entry.arguments)})" if entry.arguments else "")


def _of_process(own: Model) -> dict[str, list[dict[str, Any]]]:
    return {
        "cases": [{"name": own.case.name, "parameters": " ".join(own.parameters), "meaning": own.case.meaning}],
        "hops": [own.process.described(hop) for hop in own.process.hops],
        "quantities": [
            {"name": _call(entry), "meaning": entry.meaning, "cases": "process"} for entry in own.quantities.values()
        ],
    }


def describe(
    key: str | int,
    case: str | None = None,
    paths: Sequence[str | PathLike[str]] = (),
    *,
    process: str | PathLike[str] | None = None,
) -> Description:
    """A claim, an equation or a section, judged afresh; or a quantity, derived afresh."""
    case = case if process is None else case_of(case, process)
    sections = load(paths) if paths or process is None else []
    claims = [claim for section in sections for claim in section.claims]
    if all(claim.id != key for claim in claims) and (request := find_quantity(str(key), case)):
        return Description(quantity=_derived(request, claims))
    if case and not sections:
        raise no_such_quantity(str(key), case)
    try:
        select(claims, str(key))
    except ZrpsymError:
        raise unknown(str(key), claims) from None
    labels = {c.id: c.id if c.equation is None else f"Eq. ({c.equation}) [{c.id}]" for c in claims}
    return Description(judge_sections(sections, [str(key)]), labels)


def _derived(request: Request, claims: list[Claim]) -> Derived:
    """In the form that `export` gives; or where there is none, as the model has it."""
    where, entry = model(request.case), model(request.case).quantities[request.name]
    (short,) = of_quantities([request._replace(with_definitions=True)], Budget(), 1)
    if isinstance(short, ZrpsymError) and request.at:
        raise short
    trees = short.trees if isinstance(short, Exported) else ((head(where, entry.name), where.value(entry.name)),)
    formula, *definitions = (
        "" if left is form else math(Relation(left, "=", form)).plain for left, form in reversed(trees)
    )
    uses = sorted(where.quantities[n].label if n in where.quantities else n for n in where.uses(entry.name))
    uses = [name for name in uses if name != entry.label]
    introducing = tuple(claim.id for claim in claims if entry.label in claim.introduces)
    facts = entry.requires(where) if entry.requires and where.case.process else []
    conditions = tuple(math(fact).plain for fact in facts)
    return Derived(
        entry.label, entry.meaning, request.case, formula, tuple(definitions), tuple(uses), introducing, conditions
    )
