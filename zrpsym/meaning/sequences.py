"""One term of a sequence that is defined or varied by itself. The rest of the formula would not follow it."""

from __future__ import annotations

import re
from typing import NamedTuple

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.table import Table
from zrpsym.syntax.writer import plain
from zrpsym.terms.expr import Applied, Derivative, Expr, Number, apply, number, symbol
from zrpsym.terms.trees import name_of, walk

_TERM = re.compile(r"(.+_)(\d{1,9}|[A-Za-z])")


class Term(NamedTuple):
    sequence: str
    place: Expr

    def require_absent(self, how: str, *exprs: Expr) -> None:
        """Refuse where the sequence stands at an index that may be this one."""
        for node in walk(*exprs):
            if isinstance(node, Applied) and node.name == self.sequence:
                index = node.args[0]
                if index is self.place or not (isinstance(index, Number) and isinstance(self.place, Number)):
                    raise self.refusal(how, plain(node))

    def refusal(self, how: str, other: str) -> ZrpsymError:
        own = plain(apply(self.sequence, self.place))
        return ZrpsymError(f"{own} is {how} by itself here, and {other} would not follow it; use a name of its own")


def spelt_by(name: str, table: Table) -> Term | None:
    """The term that a symbol such as x_1 or x_k spells, unless the model has that symbol."""
    match = _TERM.fullmatch(name)
    if not match or name in table.parameters or name in table.quantities:
        return None
    return Term(match[1], number(int(match[2])) if match[2].isdecimal() else symbol(match[2]))


def varied_by(binder: Expr, table: Table) -> Term | None:
    """A derivative with respect to x_k is read as one with respect to x, at x_k."""
    name, point = binder.args[1].value, binder.args[-1]
    if isinstance(binder, Derivative) and isinstance(point, Applied) and name_of(point) == name.rstrip("#") + "_":
        return Term(point.name, point.args[0])
    return spelt_by(name, table)
