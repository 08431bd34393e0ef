"""Conditions on indices, reduced to the few that matter: k + 1 <= L and k <= L become k <= L - 1."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Add, Expr, Mul, Neg, Number, Symbol, add, number, symbol

#: The integer coefficient of each symbol, and under "" the constant term.
Linear = Counter[str]


def linear(expr: Expr) -> Linear | None:
    """The expression as an integer combination of symbols, if it plainly is one."""
    if isinstance(expr, Symbol):
        return Counter({expr.value: 1})
    if isinstance(expr, Number):
        return Counter({"": int(expr.value)}) if expr.value.denominator == 1 else None
    scale, terms = (-1 if isinstance(expr, Neg) else 1), expr.args
    if isinstance(expr, Mul) and len(terms) == 2 and isinstance(terms[0], Number) and terms[0].value.denominator == 1:
        scale, terms = int(terms[0].value), terms[1:]
    elif not isinstance(expr, (Add, Neg)):
        return None
    total: Linear = Counter()
    for form in map(linear, terms):
        if form is None:
            return None
        total.update({name: scale * coefficient for name, coefficient in form.items()})
    return total


def tightest(facts: Iterable[Relation]) -> list[Relation] | None:
    """The same conditions without those that others imply, or that L >= 1 does. None if one of them never holds."""
    others, lowest = [], dict[tuple[tuple[str, int], ...], int]()
    for fact in facts:
        form = (
            linear(fact.lhs - fact.rhs if fact.op == ">=" else fact.rhs - fact.lhs) if fact.op in (">=", "<=") else None
        )
        if form is None:
            others.append(fact)
            continue
        terms = tuple(sorted((name, c) for name, c in form.items() if name and c))
        lowest[terms] = min(form[""], lowest.get(terms, form[""]))
    kept = []
    for terms, constant in lowest.items():
        if {name for name, _ in terms} <= {"L"}:
            slope = sum(c for _, c in terms)
            if slope <= 0 and slope + constant < 0:
                return None
            if slope >= 0 and slope + constant >= 0:
                continue
        kept.append(_solved(dict(terms), constant))
    return sorted(kept, key=lambda fact: fact.op == "<=") + others


def _solved(terms: dict[str, int], constant: int) -> Relation:
    """sum + constant >= 0, with an index alone on the left."""
    subject = max(terms, key=lambda name: (name != "L", name))
    side = 1 if terms[subject] > 0 else -1
    rest = [_times(-side * c, symbol(name)) for name, c in terms.items() if name != subject]
    bound = add([*rest, number(-side * constant)])
    return Relation(_times(abs(terms[subject]), symbol(subject)), ">=" if side > 0 else "<=", bound)


def _times(coefficient: int, term: Expr) -> Expr:
    multiple = abs(coefficient) * term
    return multiple if coefficient > 0 else -multiple
