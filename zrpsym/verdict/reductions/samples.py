"""A sum or an integral without ends is a limit of finite sums, so what holds for any finite sample holds for it."""

from __future__ import annotations

from zrpsym.errors import OutOfReach
from zrpsym.meaning.averages import names_outside
from zrpsym.syntax.endless import Endless, EndlessIntegral
from zrpsym.syntax.links import Link
from zrpsym.syntax.vocabulary import PLUS_MINUS
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ONE, Applied, Derivative, Expr, Limit, Series, Sum, apply, diff, symbol
from zrpsym.terms.trees import bound_names, substitute, walk
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, given, in_words, withheld, without_word
from zrpsym.verdict.scope import Scope

_MARK = "sample"
_CONVERGENT = in_words("what has no ends runs over one fixed range, converges, and makes no divisor 0")
_UNKNOWN = "it does not follow from linearity, and nothing else is known of a sum or an integral without ends"


def by_samples(link: Link, unfolded: Relation, scope: Scope, judge: Judge) -> Finding:
    around = [node for node in walk(unfolded.lhs, unfolded.rhs) if node.has(Endless)]
    if scope.approach or any(isinstance(node, Limit | Series) for node in around):
        raise OutOfReach("a limit need not pass through a sum or an integral without ends: give its ends")
    for node in around:
        if isinstance(node, Derivative) and (name := node.variable.value) not in node.body.symbols:
            raise OutOfReach(f"nothing here depends on {name}: declare a function of {name}, or write it out")
    integrals = (node for node in walk(unfolded.lhs, unfolded.rhs) if isinstance(node, EndlessIntegral))
    for name in sorted({node.variable.value for node in integrals} & unfolded.symbols):
        facts = [fact for fact in (*scope.assumed, *link.conditions) if name in fact.symbols]
        if any(fact.op in ("=", "integer") for fact in facts):
            raise OutOfReach(f"an antiderivative holds on an interval, and what is assumed of {name} leaves none")
        inside = (fact._replace(op=fact.op[0]) for fact in facts if fact.op in ("<=", ">="))
        return _as_antiderivative(link._replace(conditions=(*link.conditions, *inside)), unfolded, name, judge)
    if unfolded.op != "=":
        return Finding("undecided", reason=_UNKNOWN)
    sampler = _Sampler(unfolded)
    statement = unfolded.map(sampler.sampled)
    counts = [fact for count in sampler.counts for fact in (relation(count, "integer"), relation(count, ">=", 1))]
    found = withheld(judge(link._replace(relation=statement, conditions=(*link.conditions, *counts)), False), _UNKNOWN)
    return given(without_word(found, _MARK), _CONVERGENT) if found.verdict == "proved" else found


def _as_antiderivative(link: Link, unfolded: Relation, name: str, judge: Judge) -> Finding:
    """The variable of an integral stands outside it too."""
    integral, other = sorted([unfolded.lhs, unfolded.rhs], key=lambda side: not isinstance(side, EndlessIntegral))
    is_plain = isinstance(integral, EndlessIntegral) and not (integral.value or (integral.body - other).has(Endless))
    if not is_plain or unfolded.op != "=":
        raise OutOfReach(f"an integral without ends may or may not depend on its {name}: give its ends")
    found = judge(link._replace(relation=Relation(integral.args[0], "=", diff(other, symbol(name)))))
    found = withheld(found, _UNKNOWN) if unfolded.has(Applied) else found
    return given(found, in_words("up to a constant of integration"))


class _Sampler:
    """A name that stands only inside such sums may hide a dependence on their variable, so it is sampled too."""

    def __init__(self, statement: Relation) -> None:
        sides = statement.lhs, statement.rhs
        outside = {name for side in sides for name in names_outside(side, Endless)}
        self._hiding = statement.symbols - outside - bound_names(*sides) - {PLUS_MINUS.value}
        self.counts: dict[Expr, None] = {}

    def sampled(self, node: Expr, depth: int = 0) -> Expr:
        if not isinstance(node, Endless):
            return node.with_args(self.sampled(part, depth) for part in node.args) if node.has(Endless) else node
        kind = f"{_MARK}{node.word}"
        index, count = symbol(f"{_MARK}{depth}"), symbol(f"{kind}s")
        self.counts[count] = None
        body = self.sampled(node.body, depth + 1)
        points = {name: apply(f"{kind}{name}_", index) for name in self._hiding}
        body = substitute(body, points | {node.variable.value: apply(f"{kind}_", index)})
        is_weighted = node.value or isinstance(node, EndlessIntegral)
        weight = apply(f"{kind}{node.value}", index, *node.places) if is_weighted else ONE
        return Sum(weight * body, index, ONE, count)
