"""A statement about averages holds if it does for any values of their moments."""

from __future__ import annotations

from contextlib import suppress

from zrpsym.errors import OutOfReach, ZrpsymError
from zrpsym.meaning.averages import Moments
from zrpsym.prove.extrema import real_needs
from zrpsym.syntax.averages import Average
from zrpsym.syntax.links import Link, math
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import Div, Expr, ImaginaryUnit, Limit, Pow, Series, symbol
from zrpsym.terms.functions import Call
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
    needs = [fact for factor in moments.factors if not factor.has(Average) for fact in real_needs(factor)]
    for factor in moments.factors if found.verdict == "proved" else ():
        _require_value(factor, link._replace(conditions=(*link.conditions, *needs)), judge)
    if found.verdict == "proved" and not moments.names <= scope.definitions.keys():
        found = given(found, *(in_words("does not change the averages", math(symbol(name))) for name in of_setting))
    fixed = (math(symbol(name.rstrip("_"))) for name in sorted(moments.fixed) if found.verdict == "proved")
    return given(found, *(in_words("does not fluctuate", name) for name in fixed))


def _require_value(factor: Expr, link: Link, judge: Judge) -> None:
    """The name of a moment is a real number, which hides that what is averaged may have such a value nowhere."""
    if factor.has(Div, Pow, Call) and not factor.has(Average):
        statement = relation(factor, "=", factor) if factor.has(ImaginaryUnit) else relation(factor**2, ">=")
        with suppress(ZrpsymError):  # no point is left
            if judge(link._replace(relation=statement), search=False).verdict == "proved":
                return
        raise OutOfReach(f"{math(factor)} is averaged, and was not shown to have a value")
