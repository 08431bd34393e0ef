"""What holds for the partial sums of series of arbitrary terms, cut off anywhere, holds for the series."""

from __future__ import annotations

from itertools import product

from zrpsym import limits
from zrpsym.syntax.links import Link
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, Add, Applied, Div, Expr, Mul, Neg, Number, Sum, When, add, symbol
from zrpsym.terms.functions import Call
from zrpsym.terms.trees import substitute, transform, walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, given, in_words, without_word

_CUT = symbol("cutoff#")
_MARGIN = 8  # between the first term and the cut
_CONVERGENT = in_words("each part of a series converges absolutely, with its derivatives, and no divisor is 0")


def is_arbitrary_series(node: Expr) -> bool:
    return isinstance(node, Sum) and node.upper is INFINITY and bool(_calls(node.body, node.variable))


def by_partial_sums(link: Link, unfolded: Relation, judge: Judge) -> Finding:
    """Only a proof counts, and only of what is continuous in the series."""
    if any(map(_may_jump, walk(unfolded.lhs, unfolded.rhs))):
        return Finding("undecided")
    series = [*filter(is_arbitrary_series, walk(unfolded.lhs, unfolded.rhs))]
    starts = dict.fromkeys(node.args[2] for node in series if node.args[2].symbols <= unfolded.symbols)
    facts = [relation(_CUT, "integer"), *(relation(_CUT, ">=", start + _MARGIN) for start in starts)]
    statement = unfolded.map(lambda side: transform(side, _cut))
    found = judge(link._replace(relation=statement, conditions=(*link.conditions, *facts)), search=False)
    return given(without_word(found, "cutoff"), _CONVERGENT)


def _may_jump(node: Expr) -> bool:
    steering = node.args[:1] if isinstance(node, When) else node.args if isinstance(node, Call) and node.jumps else ()
    return any(map(is_arbitrary_series, walk(*steering)))


def _calls(term: Expr, index: Expr) -> list[Applied]:
    return [node for node in walk(term) if isinstance(node, Applied) and index.value in node.symbols]


def _cut(node: Expr) -> Expr:
    if not is_arbitrary_series(node):
        return node
    body, index, first, _ = node.args
    return add(_aligned(part, index, first) for part in _parts(body, index))


def _aligned(term: Expr, index: Expr, first: Expr) -> Expr:
    """The partial sum, with an index that is the argument of the term's first function. A known term is summed."""
    if not _calls(term, index):
        return Sum(term, index, first, INFINITY)
    shift = _shift(term, index)
    return Sum(substitute(term, {index.value: index - shift}), index, first + shift, _CUT)


def _shift(term: Expr, index: Expr) -> int:
    sums = (part for call in _calls(term, index)[:1] for part in call.args if isinstance(part, Add))
    return sum(int(n.value) for each in sums if index in each.args for n in each.args if isinstance(n, Number))


def _parts(term: Expr, index: Expr) -> list[Expr]:
    """Terms that add up to it, with the brackets around its arbitrary functions multiplied out."""
    if not _calls(term, index) or not isinstance(term, Add | Neg | Mul | Div):
        return [term]
    if isinstance(term, Add):
        return [part for each in term.args for part in _parts(each, index)]
    choices, count = [_parts(each, index) for each in term.args], 1
    choices[1:] = [[term.denominator]] if isinstance(term, Div) else choices[1:]
    for parts in choices:
        limits.UNROLLED_TERMS.check(count := count * len(parts))
    return [term.with_args(each) for each in product(*choices)]
