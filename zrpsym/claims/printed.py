"""What the derivations print for a quantity. These forms are proposals: most hold only in another case."""

from __future__ import annotations

from contextlib import suppress
from functools import cache

from zrpsym.claims.derivation import load
from zrpsym.deriving.names import head
from zrpsym.errors import ZrpsymError
from zrpsym.syntax.operators import has_operators
from zrpsym.syntax.reader import read_formulas
from zrpsym.syntax.setting import Setting
from zrpsym.terms.expr import Applied, Derivative, Expr, Integral, Limit, Product, Sum
from zrpsym.terms.trees import name_of, walk
from zrpsym.zrp.model import Model
from zrpsym.zrp.process_quantities import proposed_forms


@cache
def printed_forms(model: Model, name: str) -> dict[Expr, bool]:
    """Each closed form that is equated to the name, and whether that is for the whole of this very case."""
    if model.case.process:
        return dict.fromkeys(proposed_forms(model, name), False)
    left = head(model, name)
    known = {*model.parameters, *model.quantities, *model.case.tied, *left.symbols}
    calculus = [kind for kind in (Derivative, Limit, Integral, Sum, Product) if not model.value(name).has(kind)]
    found: dict[Expr, bool] = {}
    for sides, for_this_case in _chains(model):
        for side in sides if left in sides else ():
            unsolved = any(name_of(node) == name or (isinstance(node, Applied) and node.order) for node in walk(side))
            if side.symbols <= known and not side.has(*calculus) and not unsolved:
                found[side] = found.get(side) or for_this_case
    return found


@cache
def _chains(model: Model) -> list[tuple[tuple[Expr, ...], bool]]:
    found = []
    for claim in (claim for section in load() for claim in section.claims if not claim.worked):
        text = claim.correction or claim.means or claim.text
        with suppress(ZrpsymError):
            for formula in [] if "hat" in text else read_formulas(text, model.vocabulary):
                if set(formula.ops) <= {"=", ":=", "=:"} and not any(map(has_operators, formula.sides)):
                    found.append(
                        (formula.sides, claim.setting == Setting(case=model.case.name) and not formula.conditions)
                    )
    return found
