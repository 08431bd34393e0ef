"""An equation between matrices holds if it does in each entry."""

from __future__ import annotations

from itertools import product

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.matrices import Matrices
from zrpsym.syntax.links import Link, math
from zrpsym.syntax.matrices import Entry, Matrix
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import POLYNOMIAL, Binder, Div, Expr, Pow, symbol
from zrpsym.terms.functions import Call
from zrpsym.terms.trees import walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, comparing, given, in_words, together, withheld

_OF_NUMBERS = (Matrix, Call, Binder, Div, Pow)
_STACKED = "a column of two may be a binomial coefficient: write \\binom for that, or [[a], [b]] for a vector"


def by_entries(link: Link, unfolded: Relation, judge: Judge) -> Finding:
    matrices = Matrices()
    sides = matrices.values(unfolded.lhs, unfolded.rhs)
    model = next((side for side in sides if isinstance(side, Matrix)), None)
    if model is None:
        found = judge(link)
    else:
        _require_comparable(link.relation, sides, model, matrices)
        found = together(_in_entry(link, place, judge) for place in product(*map(range, model.shape)))
        found = found._replace(method=found.method and f"entry by entry: {found.method}")
    loose = sorted(_loose(unfolded) - matrices.taken)
    for name in loose if model and found.verdict == "refuted" else ():
        return withheld(found, f"it fails if {name} is a number, but {name} may be a vector or a matrix: define it")
    if found.verdict == "refuted" and "\\" in link.text and _may_be_binomials(unfolded):
        return withheld(found, _STACKED)
    if found.verdict == "proved":
        found = given(found, *(in_words("is a number", math(symbol(name))) for name in loose))
    identities = (math(symbol(name.rstrip("_"))) for name in sorted(matrices.taken - {"T", "I_bb"}))
    return given(found, *(in_words("is the identity matrix", name) for name in identities))


def _in_entry(link: Link, place: tuple[int, ...], judge: Judge) -> Finding:
    found = judge(link._replace(relation=link.relation.map(lambda side: Entry(side, value=place))))
    return comparing(found, f"the entries in row {place[0] + 1} and column {place[1] + 1}")


def _require_comparable(written: Relation, sides: list[Expr], model: Matrix, matrices: Matrices) -> None:
    if written.op != "=":
        raise ZrpsymError("matrices can only be compared by '='")
    if PLUS_MINUS.value in written.rhs.symbols - written.lhs.symbols:
        raise ZrpsymError("between matrices, a ± needs its partner on the left side")
    for side in sides:
        alone = Matrices()
        alone.like(side, model)
        if not isinstance(side, Matrix) and side.symbols and not alone.taken:
            raise ZrpsymError("one side is a matrix and the other a number: define the matrix, or multiply by eye(2)")
        matrices.like(side, model)
    matrices.values(model)


def _loose(unfolded: Relation) -> frozenset[str]:
    """The symbols that are only added to matrices and multiplied with them."""
    nodes = walk(unfolded.lhs, unfolded.rhs)
    parts = (node.args[-1] if isinstance(node, Div | Pow) else node for node in nodes if isinstance(node, _OF_NUMBERS))
    numeric = (part.symbols for part in parts)
    return unfolded.symbols.difference([PLUS_MINUS.value], *numeric)


def _may_be_binomials(unfolded: Relation) -> bool:
    literal = (node for node in walk(unfolded.lhs, unfolded.rhs) if isinstance(node, Matrix))
    return all(node.shape == (2, 1) and node.is_made_of(Matrix, *POLYNOMIAL) for node in literal)
