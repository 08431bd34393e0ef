"""A statement about averages holds if it does for any values of their moments."""

from __future__ import annotations

from zrpsym.errors import OutOfReach
from zrpsym.meaning.averages import Moments
from zrpsym.syntax.links import Link, math
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Limit, Series, symbol
from zrpsym.terms.trees import bound_names
from zrpsym.verdict.record import Finding
from zrpsym.verdict.reductions.parts import Judge, given, in_words, withheld
from zrpsym.verdict.scope import Scope

_UNKNOWN = "it does not follow from the linearity of the average, and nothing else is known of that"


def by_moments(link: Link, unfolded: Relation, scope: Scope, judge: Judge) -> Finding:
    """Moments are not free numbers, so a point refutes only if each has been given a formula."""
    moments = Moments(unfolded.lhs, unfolded.rhs)
    link = link._replace(relation=unfolded.map(moments.linear))
    is_explicit = moments.names <= scope.definitions.keys() and not moments.fixed
    if is_explicit:
        return judge(link)
    of_setting = [scope.approach[0].value] if scope.approach else []
    limited = bound_names(unfolded.lhs, unfolded.rhs, binders=(Limit, Series)).union(of_setting)
    for name in sorted(limited & moments.averaged):
        raise OutOfReach(f"an average that holds {name} may jump or grow without bound where {name} has its limit")
    found = withheld(judge(link, search=False), _UNKNOWN)
    if found.verdict == "proved" and not moments.names <= scope.definitions.keys():
        found = given(found, *(in_words("does not change the averages", math(symbol(name))) for name in of_setting))
    fixed = (math(symbol(name.rstrip("_"))) for name in sorted(moments.fixed) if found.verdict == "proved")
    return given(found, *(in_words("does not fluctuate", name) for name in fixed))
