"""A statement about averages holds if it does for any values of their moments."""

from __future__ import annotations

from zrpsym.meaning.averages import Moments
from zrpsym.syntax.links import Link, math
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import symbol
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, given, in_words, withheld
from zrpsym.verdict.scope import Scope

_UNKNOWN = "it does not follow from the linearity of the average, and nothing else is known of that"


def by_moments(link: Link, unfolded: Relation, scope: Scope, judge: Judge) -> Finding:
    """Moments are not free numbers, so a point refutes only if each has been given a formula."""
    moments = Moments(unfolded.lhs, unfolded.rhs)
    link = link._replace(relation=unfolded.map(moments.linear))
    is_explicit = moments.names <= scope.definitions.keys() and not moments.fixed
    found = judge(link) if is_explicit else withheld(judge(link, search=False), _UNKNOWN)
    fixed = (math(symbol(name.rstrip("_"))) for name in sorted(moments.fixed) if found.verdict == "proved")
    return given(found, *(in_words("does not fluctuate", name) for name in fixed))
