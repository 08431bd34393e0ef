"""A sequence that is given by a linear recursion, from the linear system for all the terms that it takes."""

from __future__ import annotations

from zrpsym.terms.domain import Relation
from zrpsym.verdict.opinion.arithmetic import NOUGHT, UNIT, Unsure, Value
from zrpsym.verdict.opinion.names import Surroundings
from zrpsym.verdict.opinion.solvers import solve

_MOST_TERMS = 100


def solution(name: str, index: Value, place: Surroundings) -> Value:
    variable, bulk, boundaries = place.names.recursions[name]
    wanted, rows = place.numbers.whole(index), [_row(name, fact, place) for fact in boundaries]
    named = [wanted, *(key for row in rows for key in row if key is not None)]
    shifts = [key for key in _row(name, bulk, place.given({variable.value: NOUGHT})) if key is not None]
    if max(named) - min(named) > _MOST_TERMS:
        raise Unsure
    for n in range(min(named) - min(shifts), max(named) - max(shifts) + 1):
        rows.append(_row(name, bulk, place.given({variable.value: NOUGHT + n})))
    if (found := solve(rows, place.numbers).get(wanted)) is None:
        raise Unsure
    return place.numbers.solved(found)


def _row(name: str, equation: Relation, place: Surroundings) -> dict[int | None, Value]:
    """The coefficient of each term of the sequence, read off by setting it to 1 and all others to 0."""
    met: dict[int, None] = {}

    def gap(chosen: int | None) -> Value:
        def term(index: Value) -> Value:
            met[place.numbers.whole(index)] = None
            return UNIT if index == chosen else NOUGHT

        return place.given({name: term}).value(equation.lhs - equation.rhs)

    constant = gap(None)
    return {None: constant} | {index: place.numbers.total([gap(index), -constant]) for index in list(met)}
