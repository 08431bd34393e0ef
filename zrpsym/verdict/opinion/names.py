"""What the names of a statement are: defined by its setting, given by the physics, or free."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol, TypeVar

from zrpsym.syntax.declarations import Declarations
from zrpsym.syntax.matrices import Matrix
from zrpsym.syntax.operators import OperatorTerm
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ZERO, Applied, Binder, Expr, Number, Symbol, symbol
from zrpsym.verdict.opinion.arithmetic import Arithmetic, Unsure, Value

_Work = TypeVar("_Work")
_OPERATOR = "#operator"
#: The site of an operator that is written without one.
ANY_SITE = "#site"


class Surroundings(Protocol):
    """What may be asked of the place at which a term is evaluated; see `place.Place`."""

    numbers: Arithmetic
    names: Names
    bound: dict[str, Value]

    def value(self, node: Expr) -> Value: ...
    def given(self, values: dict[str, Value], watchful: bool = False) -> Surroundings: ...
    def afresh(self) -> Surroundings: ...
    def holds(self, fact: Relation) -> bool: ...
    def symbol(self, name: str) -> Value: ...
    def call(self, name: str, *arguments: Value) -> Value: ...
    def free(self, name: str) -> Value: ...
    def hides(self, name: str) -> bool: ...
    def is_chosen(self, name: str) -> bool: ...
    def has_table(self, name: str) -> bool: ...
    def kept(self, key: object, work: Callable[[], _Work]) -> _Work: ...


class Physics:
    """The names of a model, by numbers. This one has none."""

    derived: frozenset[str] = frozenset()  # the names that `value` knows
    ingredients: frozenset[str] = frozenset()  # the parameters and functions that they may draw on
    open: frozenset[str] = frozenset()  # the positive functions among those, which a counterexample may choose
    large: frozenset[str] = frozenset()  # the parameters that are mostly drawn far above the others
    facts: tuple[Relation, ...] = ()  # what goes without saying

    def value(self, name: str, arguments: Sequence[Value], place: Surroundings) -> Value:
        raise Unsure

    def operator(self, node: Expr, place: Surroundings) -> Value:
        raise Unsure


class Names:
    """`written` are the sides of the statement, and `facts` are all that is known of its symbols."""

    def __init__(
        self, written: Relation, declarations: Declarations, physics: Physics, facts: Iterable[Relation]
    ) -> None:
        self.written, self.declarations, self.physics = written, declarations, physics
        self.definitions, self.recursions = declarations.definitions, declarations.recursions
        self.facts = list(dict.fromkeys([*declarations.assumed, *facts]))
        bounded = {fact.lhs for fact in declarations.assumed if fact.op[0] == ">" and isinstance(fact.rhs, Number)}
        bounded -= set(map(symbol, physics.ingredients))  # the user's lower bound on n or z takes the place of ours
        bounded |= {symbol(name) for name, entry in self.definitions.items() if entry.body is ZERO}  # a hop is off
        bounded |= {fact.lhs for fact in declarations.assumed if fact.op == "=" and fact.rhs is ZERO}
        kept = (fact for fact in physics.facts if not (fact.op[0] == ">" and fact.lhs in bounded))
        self.standing = [fact for fact in kept if fact.symbols.isdisjoint(declarations.arbitrary)]
        self._reach: dict[Expr, frozenset[str]] = {}
        self._spelt: dict[Expr, frozenset[str]] = {}
        self._closures: dict[str, frozenset[str]] = {}
        self.has_matrices = written.has(Matrix) or any(entry.body.has(Matrix) for entry in self.definitions.values())
        self.of_physics = self._closure(_OPERATOR)

    def is_defined(self, name: str) -> bool:
        """Whether the setting gives the symbol a formula."""
        return name in self.definitions and not self.definitions[name].arguments

    def is_derived(self, name: str) -> bool:
        return name in self.physics.derived and name not in self.declarations.arbitrary

    def is_integer(self, name: str) -> bool:
        fact = Relation(symbol(name), "integer")
        return fact in self.facts or fact in self.standing

    def is_free(self, node: Expr) -> bool:
        if not isinstance(node, Symbol) or self.is_defined(node.value):
            return False
        return not self.is_derived(node.value) or node.value in self.physics.ingredients

    def reach(self, node: Expr) -> frozenset[str]:
        """Every name that the value of the node may depend on."""
        if node not in self._reach:
            self._reach[node] = frozenset[str]().union(*map(self._closure, self.spelt(node)))
        return self._reach[node]

    def bears_on(self, fact: Relation, name: str) -> bool:
        return name in self.reach(fact.lhs) or name in self.reach(fact.rhs)

    def spelt(self, node: Expr) -> frozenset[str]:
        """The free symbols of the node, and the names of its functions."""
        if not node.has(Applied, OperatorTerm):
            return node.symbols
        if node not in self._spelt:
            own = [node.name] if isinstance(node, Applied) else [_OPERATOR] * isinstance(node, OperatorTerm)
            parts = [node.body, *node.places] if isinstance(node, Binder) else node.args
            self._spelt[node] = frozenset(own).union(*map(self.spelt, parts))
        return self._spelt[node]

    def _closure(self, name: str) -> frozenset[str]:
        if name not in self._closures:
            found, pending = {name}, [name]
            while pending:
                new = self._draws_on(pending.pop()) - found
                found |= new
                pending += new
            self._closures[name] = frozenset(found)
        return self._closures[name]

    def _draws_on(self, name: str) -> frozenset[str]:
        found = self.physics.ingredients if name == _OPERATOR or self.is_derived(name) else frozenset()
        if entry := self.definitions.get(name):
            parts = [entry.body, *(side for fact in entry.requires for side in (fact.lhs, fact.rhs))]
            return found.union(*map(self.spelt, parts))
        if recursion := self.recursions.get(name):
            return found.union(*(self.spelt(fact.lhs - fact.rhs) for fact in (recursion.bulk, *recursion.boundaries)))
        return found
