"""What an export holds: the shortest proved form of a quantity, or a proved claim as it is printed or corrected."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple

from zrpsym.claims.claim import Claim
from zrpsym.claims.derivation import Derivation
from zrpsym.claims.printed import printed_forms
from zrpsym.claims.run import judge_all
from zrpsym.claims.verify import select
from zrpsym.deriving.documents import Exported
from zrpsym.deriving.forms import forms
from zrpsym.deriving.names import head
from zrpsym.deriving.record import Working
from zrpsym.deriving.showing import shown
from zrpsym.errors import ZrpsymError
from zrpsym.syntax import writer
from zrpsym.syntax.lexer import is_latex
from zrpsym.syntax.reader import read_expression, read_formulas, read_name
from zrpsym.syntax.vocabulary import Formula
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr, symbol
from zrpsym.terms.trees import name_of
from zrpsym.theories import scope_of
from zrpsym.verdict.budget import Budget, run_all
from zrpsym.zrp.cases import CASES
from zrpsym.zrp.model import Model, model


def quantity_entry(case: str, *trees: tuple[Expr, Expr]) -> Exported:
    """The entry of the quantity that the last of these pairs defines."""
    left, form = trees[-1]
    where, name = model(case), name_of(left)
    label = where.quantities[name].label if left is head(where, name) else writer.plain(left)
    return Exported(label, case, writer.latex(left), "=", writer.latex(form), trees=trees)


class Request(NamedTuple):
    case: str
    name: str
    explicit: bool = False
    with_definitions: bool = False
    at: str = ""  # the quantity as it was asked for, if that is at other arguments than its usual ones


def find_quantity(key: str, case: str | None) -> Request | None:
    """A quantity, such as `y_k`, `y_1` or `F(0)`. With no case given, it is in the first case that has it."""
    models = [model(name) for name in ([case] if case else CASES)]
    with suppress(ZrpsymError):
        label = read_name(key)
        for where in models:
            for entry in where.quantities.values():
                if label in (entry.label, entry.name):
                    return Request(where.case.name, entry.name)
    for where in models:
        with suppress(ZrpsymError):
            if (name := name_of(left := _read(key, where))) in where.quantities:
                return Request(where.case.name, name, at="" if left is head(where, name) else key)
    return None


def _read(key: str, where: Model) -> Expr:
    """With the names of the usual arguments, as in cumulant(n), beside those of the model."""
    usual = {argument for entry in where.quantities.values() for argument in entry.arguments}
    return read_expression(key, replace(where.vocabulary, symbols=where.vocabulary.symbols | usual))


def of_quantities(requests: Sequence[Request], budget: Budget, jobs: int) -> list[Exported | ZrpsymError]:
    found: dict[int, Exported | ZrpsymError] = {}
    for position, outcome in run_all(_derive, requests, budget, jobs):
        label = model(requests[position].case).quantities[requests[position].name].label
        found[position] = outcome.value or outcome.error or ZrpsymError(f"{label} was not exported: {outcome.stopped}")
    return [found[position] for position in range(len(requests))]


def _derive(request: Request) -> Iterator[Exported]:
    known = forms(request.case, printed_forms)
    trees: dict[str, tuple[Expr, Expr]] = {}

    def define(left: Expr) -> None:
        name, explicit = name_of(left), request.explicit
        form = known.shortest(name, explicit) if left is head(known.model, name) else known.placed(left, explicit)
        for other in known.names_in(form) if request.with_definitions else ():
            if other not in trees:
                define(head(known.model, other))
        trees[name] = left, form

    define(_read(request.at, known.model) if request.at else head(known.model, request.name))
    yield quantity_entry(request.case, *trees.values())


def of_working(working: Working, name: str, request: Request, as_code: bool) -> Exported:
    """The entry of a worked expression. As code, it is a function called `name`."""
    left, _, form = working.proved.equation
    used = [(equation.lhs, equation.rhs) for equation in working.where if request.with_definitions]
    trees = (*used, (symbol(name) if as_code else left, form))
    key = name if as_code else shown(left).plain
    remarks = [f"For {', '.join(working.conditions)}."] * bool(working.conditions)
    return Exported(key, working.case, shown(left).latex, "=", writer.latex(form), tuple(remarks), trees)


def of_claims(key: str, sections: list[Derivation], budget: Budget, case: str) -> list[Exported] | None:
    """The formulas of a claim, an equation or a section, each judged afresh. None if the key is an expression."""
    claims = [claim for section in sections for claim in section.claims]
    try:
        chosen = select(claims, key)
    except ZrpsymError:
        if _is_expression(key, case):
            return None
        raise unknown(key, claims) from None
    entries = []
    for claim, results in zip(chosen, judge_all(chosen, budget=budget), strict=True):
        if failed := next((result for result in results if result.status() or result.verdict == "unchecked"), None):
            raise ZrpsymError(
                f"{failed.id} is {failed.verdict}, so it is not exported; `zrpsym show {claim.id}` says why"
            )
        found = list(_entries(replace(claim, text=results[0].statement) if claim.worked else claim))
        entries += [replace(e, key=f"{e.key}-{n}") if len(found) > 1 else e for n, e in enumerate(found, 1)]
    return entries


def _is_expression(key: str, case: str) -> bool:
    """What could be a misspelt id or number is an expression only if it reads as more than a name or a number."""
    if not re.fullmatch(r"[\w.-]*|\(\w+\)", key.strip()):
        return True
    try:
        return bool((expression := _read(key, model(case))).args and expression.symbols)
    except ZrpsymError:
        return False


def unknown(key: str, claims: list[Claim]) -> ZrpsymError:
    """Why a key that is no claim, and no quantity of the case, finds nothing."""
    if elsewhere := find_quantity(key, None):
        return ZrpsymError(f"{key} is not a derived quantity of this case; try --case {elsewhere.case}")
    with suppress(ZrpsymError):
        if any(read_name(key) in model(case).vocabulary.symbols for case in CASES):
            return ZrpsymError(f"{key} is a free parameter or a variable, so it has no formula")
    labels = [entry.label for case in CASES for entry in model(case).quantities.values()]
    near = get_close_matches(key, dict.fromkeys([*labels, *(claim.id for claim in claims)]), 3)
    hint = f"did you mean {', '.join(near)}?" if near else "`zrpsym list` shows them"
    return ZrpsymError(f"no quantity, claim or equation is called {key!r}; {hint}")


def no_such_quantity(key: str, case: str) -> ZrpsymError:
    near = get_close_matches(key, [entry.label for entry in model(case).quantities.values()], 3)
    hint = f"did you mean {', '.join(near)}?" if near else "`zrpsym list --process` shows them"
    return ZrpsymError(f"{model(case).case.label} has no quantity called {key!r}; {hint}")


def _entries(claim: Claim) -> Iterator[Exported]:
    entry = Exported(claim.id, claim.setting.case, "", "", "", tuple(_remarks(claim)))
    if claim.kind != "identity":
        if not (whole := writer.typeset(claim.text)):
            raise ZrpsymError(f"{claim.id} cannot be typeset")
        yield replace(entry, rhs=whole)
        return
    scope = scope_of(claim.setting, claim.rules)
    for formula in read_formulas(claim.correction or claim.means or claim.text, scope.vocabulary):
        signs = [writer.LATEX_RELATIONS.get(op, op) for op in formula.ops]
        lhs, first, *others = (_side(formula, place) for place in range(len(formula.sides)))
        rhs = " ".join([first, *(f"{sign} {side}" for sign, side in zip(signs[1:], others, strict=True))])
        if facts := list(dict.fromkeys([*formula.conditions, *scope.assumed])):
            rhs += r" \quad \text{for } " + _chained(facts)
        yield replace(entry, lhs=lhs, relation=signs[0], rhs=rhs)
        entry = replace(entry, remarks=())


def _chained(facts: list[Relation]) -> str:
    """The facts, with 1 <= k and k <= L as one chain."""
    text = writer.latex(facts[0])
    for before, fact in pairwise(facts):
        linked = before.rhs is fact.lhs and before.op[0] == fact.op[0] == "<"
        text += writer.latex(fact).removeprefix(writer.latex(fact.lhs)) if linked else r",\ " + writer.latex(fact)
    return text


def _side(formula: Formula, place: int) -> str:
    as_printed = is_latex(formula.text) and writer.typeset(formula.text[slice(*formula.spans[place])])
    return as_printed or writer.latex(formula.sides[place])


def _remarks(claim: Claim) -> Iterator[str]:
    name = claim.id if claim.equation is None else f"Eq. ({claim.equation})"
    if claim.correction:
        yield f"Erratum: this is the correction of {name}, which is refuted as printed."
    if claim.kind != "identity":
        status = "a definition" if claim.kind == "definition" else "assumed"
        yield f"{name} is {status}: it is given as printed, not proved."
    setting = claim.setting
    given = [*setting.define, *setting.recursion, *filter(None, [setting.limit])]
    given += [f"both sides times {setting.scale}"] * bool(setting.scale)
    if given and claim.kind == "identity":
        yield f"{name} holds with " + "; ".join(given)
