"""The names of a link that may move with the variable of one of its derivatives, limits, integrals or sums."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from zrpsym.manuscript.calls import uses
from zrpsym.manuscript.formulas import Basis, names_in
from zrpsym.manuscript.reading import Context
from zrpsym.manuscript.sources import Source
from zrpsym.syntax.averages import Average
from zrpsym.terms.expr import Applied, Binder, Derivative, Expr, Limit
from zrpsym.terms.trees import walk

#: The names that the manuscript has tied to the variable of a binder.
Ties = Callable[[Binder], dict[str, Source]]
_PARTIAL = re.compile(r"(?:\\partial|∂)\s*_?\s*\{?\s*(\\?[a-zA-Z]+)")


class Motion:
    """A name moves if a formula or an equation ties it to the variable, or if it is differentiated all by itself."""

    def __init__(self, terms: Sequence[Expr], full: Basis, ties: Ties, context: Context) -> None:
        self.full, self._ties = full, ties
        self.variables: dict[str, list[str]] = {}  # of each name that moves
        self.sources: dict[str, Source] = {}  # what ties it, unless that is the link itself
        nodes = list(walk(*terms, *full.terms))
        self.called = {node.name for node in nodes if isinstance(node, Applied)} | full.calls.keys()
        for binder in (node for node in nodes if isinstance(node, Binder)):
            self._note(binder, context)

    def _note(self, binder: Binder, context: Context) -> None:
        full, variable, settled = self.full, binder.variable.value, context.settled
        inside, ties = full.reach(names_in(binder.body), variable), self._ties(binder)
        ties = {name: source for name, source in ties.items() if name not in settled and name not in self.called}
        functions = [name for name, arguments in full.calls.items() if variable in arguments]
        moving = {name for name in inside if not full.reach([name]).isdisjoint([variable, *ties, *functions])}
        is_bare = isinstance(binder, Derivative) and not moving and not binder.body.has(Average)
        if is_bare and inside.isdisjoint(settled - context.declared.arbitrary):
            moving = inside
        for name in sorted(name for name in moving - settled - {variable} if "(" not in name):
            self.variables[name] = list(dict.fromkeys([*self.variables.get(name, ()), variable]))
            if source := full.formulas[name].source if name in full.formulas else ties.get(name):
                self.sources[name] = source

    def applied_to(self, basis: Basis) -> Basis | None:
        """With each moving name that has no formula as an arbitrary function. None if that would not be enough."""
        moving = [name for name in self.variables if name in basis.free]
        if any(self._has_more(name, basis) for name in moving if name in self.called and name in self.full.formulas):
            return None
        bare = [name for name in moving if name not in basis.formulas and not name.endswith("_")]
        calls = {name: tuple(self.variables[name]) for name in bare if name not in self.called}
        return replace(basis, calls=self.full.calls | basis.calls | calls)

    def _has_more(self, name: str, basis: Basis) -> bool:
        """Whether a function depends on a variable apart from its arguments, and this basis would not show it."""
        behind = self.full.reach([name]) - {name}
        return not behind.isdisjoint([*self.variables[name], *self.variables]) and name not in basis.formulas


def partials(text: str) -> frozenset[str]:
    """The names that follow a ∂."""
    return frozenset(use.name for sign in _PARTIAL.findall(text) for use in uses(sign)[:1])


def presumed_continuous(*terms: Expr) -> Iterator[str]:
    """The arbitrary functions under a limit, but for those that are differentiated too."""
    nodes = list(walk(*terms))
    smooth = {node.name for node in nodes if isinstance(node, Applied) and node.order}
    smooth.update(*(names_in(node.body) for node in nodes if isinstance(node, Derivative)))
    for limit in (node for node in nodes if isinstance(node, Limit)):
        calls = (
            node for node in walk(limit.body) if isinstance(node, Applied) and limit.variable.value in node.symbols
        )
        yield from (node.name for node in calls if node.name not in smooth)
