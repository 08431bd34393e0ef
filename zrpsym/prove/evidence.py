"""What a route hands to the gate. None of it is a verdict."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from zrpsym.search.points import Failing, Search
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import Expr


class Region(NamedTuple):
    """A part of the domain, and the form that the statement takes there. A `thin` one is cut out by an equation."""

    search: Search
    thin: bool = False


class Argument(NamedTuple):
    """The statement holds in the regions, which cover the domain, wherever all the divisors are non-zero."""

    regions: tuple[Region, ...]
    divisors: tuple[Expr, ...]
    method: str
    narrowed: tuple[Relation, ...] = ()  # what else the route took to hold, such as the range of an index


class Discrepancy(NamedTuple):
    """A point at which the sides seem to differ. `compared` says what was compared, if not the sides themselves."""

    failing: Failing
    compared: str = ""
    fixed: tuple[tuple[Expr, Expr], ...] = ()  # values that were put in before the comparison
    narrowed: tuple[Relation, ...] = ()


class Inconclusive(NamedTuple):
    """Why there is neither. "{}" in the reason stands for the subject."""

    reason: str = ""
    subject: Expr | None = None


Evidence: TypeAlias = Argument | Discrepancy | Inconclusive
EMPTY = Inconclusive("no point was found that satisfies the assumptions, so the domain may be empty")
