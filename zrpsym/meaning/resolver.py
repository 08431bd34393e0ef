"""The one pass that gives names their meaning.

Afterwards a term holds only parameters, bound variables, arbitrary functions and names that have no closed form. What
it depends on can be read off it, and where it exists is in its guards.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from functools import cached_property, reduce

from zrpsym import limits
from zrpsym.errors import OutOfReach, ZrpsymError
from zrpsym.meaning.averages import Moments
from zrpsym.meaning.calls import called, inlined
from zrpsym.meaning.matrices import Matrices
from zrpsym.meaning.sequences import Term, spelt_by, varied_by
from zrpsym.meaning.table import Table
from zrpsym.syntax.averages import Average, average
from zrpsym.syntax.declarations import Definition
from zrpsym.syntax.endless import Endless, EndlessIntegral
from zrpsym.syntax.matrices import Entry, Matrix
from zrpsym.syntax.operators import OperatorTerm, Transpose
from zrpsym.syntax.places import At, Holding
from zrpsym.syntax.writer import Construct, plain
from zrpsym.terms.domain import relation
from zrpsym.terms.expr import POLYNOMIAL, Applied, Binder, Expr, Pow, Product, Sum, Symbol, When, symbol
from zrpsym.terms.functions import Conj
from zrpsym.terms.guards import bare, guarded
from zrpsym.terms.trees import free_nodes, fresh, name_of, substitute, walk

Names = frozenset[str]
_T = symbol("T")


class Resolver:
    """`arbitrary` names hide those of the table. `unknown` ones have a meaning that was not read."""

    def __init__(
        self,
        table: Table,
        definitions: Mapping[str, Definition] = {},
        arbitrary: Collection[str] = (),
        unknown: Collection[str] = (),
    ) -> None:
        self.table, self.definitions, self.arbitrary, self.unknown = table, definitions, arbitrary, unknown
        #: The user's definitions that were unfolded, and the table's names and premises that were drawn on.
        self.defined: set[str] = set()
        self.drawn: set[str] = set()
        #: Each name that was unfolded, as written, with its value.
        self.unfolded: list[tuple[Expr, Expr]] = []
        self._done: dict[tuple[Expr, Names], Expr] = {}
        self._open: list[str] = []
        self._terms = [term for name in definitions if name[-1].isdigit() and (term := spelt_by(name, table))]

    def resolve(self, expr: Expr, local: Names = frozenset()) -> Expr:
        """A term of numbers. `local` are the variables of the enclosing binders and definitions."""
        value = self.unfold(expr, local)
        if not value.has(Construct, Transpose):
            return value
        (value,) = Matrices().values(value)
        if isinstance(value, Matrix):
            raise ZrpsymError("a matrix can stand in an equation, but here a number is needed, such as its det or tr")
        value = Moments(value).linear(value) if value.has(Average) else value
        for node in (node for node in walk(value) if isinstance(node, Construct)):
            raise OutOfReach(f"{plain(node)[:60]} has no value of its own: it can stand only in the formula to check")
        return value

    def unfold(self, expr: Expr, local: Names = frozenset()) -> Expr:
        """The term with its names resolved, and with its matrices, averages and the like still in it."""
        if (expr, local) not in self._done:
            self._done[expr, local] = (self._binder if isinstance(expr, Binder) else self._node)(expr, local)
        return self._done[expr, local]

    def _node(self, node: Expr, local: Names) -> Expr:
        if isinstance(node, Average) and node.name in self.definitions:
            return self.unfold(symbol(node.name), local)
        arguments = [self.unfold(argument, local) for argument in node.args]
        name = name_of(node)
        if isinstance(node, Average | Holding):
            return self._in_context(node, arguments, local)
        if isinstance(node, Pow) and node.exponent is _T and arguments[1] is not _T and arguments[0].has(Matrix):
            raise ZrpsymError("T is defined, so ^T may be a power: write transpose(M), or rename T")
        if not name or (isinstance(node, Symbol) and name in local):
            return node.with_args(arguments)
        if name in self.definitions:
            value = self._defined(node, arguments, local)
        else:
            value = None if name in self.arbitrary else self._derived(node, arguments, local)
        for term in self._terms:
            term.require_absent("defined", node, value or node)
        if value is None and self._has_matrices:
            value = self._of_matrix(node, local)
        if value is None:
            return self._on_lattice(node.with_args(arguments), name, arguments, local)
        self.unfolded.append((node, value))
        return self._on_lattice(value, name, arguments, local)

    def _in_context(self, node: Average | Holding, arguments: list[Expr], local: Names) -> Expr:
        if isinstance(node, Average):
            return average(node.kind, arguments[0], {name: symbol(name) for name in sorted(local)})
        for written, fixed in zip(node.args[1:], arguments[1:], strict=True):
            if fixed is not written or fixed.value not in arguments[0].args[0].symbols:
                raise OutOfReach(
                    f"what is differentiated is not written through {plain(written)}, which is to be fixed"
                )
        return arguments[0]

    @cached_property
    def _has_matrices(self) -> bool:
        return any(entry.body.has(Matrix) for entry in self.definitions.values())

    def _of_matrix(self, node: Expr, local: Names) -> Expr | None:
        """M_{12} and the adjoint of a defined matrix M. No other name that is made from M can be a free number."""
        stem, _, mark = name_of(node).rstrip("'").partition("_")
        entry = self.definitions.get(stem)
        if entry is None or entry.arguments or stem in (*local, *self._open) or name_of(node) == stem:
            return None
        whole = self.unfold(symbol(stem), local)
        if not isinstance(Matrices().value(whole), Matrix):
            return None
        digits = mark.replace("_", "") or "".join(map(plain, node.args))
        if len(digits) == 2 and digits.isdigit() and "'" not in name_of(node):
            return Entry(whole, value=(int(digits[0]) - 1, int(digits[1]) - 1))
        if name_of(node) == f"{stem}_dagger":
            return Transpose(Conj(whole))
        raise ZrpsymError(
            f"{stem} is a matrix, so {plain(node)} needs a definition; an entry is written {stem}_{{1,2}}"
        )

    def _on_lattice(self, value: Expr, name: str, arguments: list[Expr], local: Names) -> Expr:
        if not (arguments and (ends := self.table.sites(name))):
            return value
        index, (first, last) = arguments[0], (self.unfold(end, local) for end in ends)
        facts = [relation(index, ">=", first), relation(index, "<=", last), relation(index, "integer")]
        return guarded(
            value, facts, f"{name}k is off the lattice unless k is from {plain(ends[0])} to {plain(ends[1])}"
        )

    # The user's definitions

    def _defined(self, node: Expr, arguments: list[Expr], local: Names) -> Expr | None:
        name = name_of(node)
        if not _is_call(node, self.definitions[name].arguments):
            return None
        variables, body, _ = self._unfolded(name, local)
        value = called(variables, body, node, arguments)
        unused = (a for v, a in zip(variables, arguments, strict=True) if v not in body.symbols or body.has(When))
        # A product with 0 keeps the demand that an argument exists.
        return reduce(lambda total, a: total if a.is_made_of(*POLYNOMIAL) else total + 0 * a, unused, value)

    def _unfolded(self, name: str, local: Names) -> Definition:
        variables, written, requires = self.definitions[name]
        label = name.rstrip("_")
        if name in self._open:
            raise ZrpsymError(f"the definition of {label} refers to itself")
        limits.NESTING.check(len(self._open))
        self._open.append(name)
        self.defined.add(name)
        try:
            inner = local | set(variables)
            facts = [fact.map(lambda side: self.unfold(side, inner)) for fact in requires]
            why = f"{label} is defined only for {', '.join(map(plain, requires))}"
            body = guarded(self.unfold(written, inner), facts, why)
            for variable in variables:
                self._require_free(symbol(variable), written, body, local)
        finally:
            self._open.pop()
        return Definition(variables, body)

    # The names of the model

    def _derived(self, node: Expr, arguments: list[Expr], local: Names) -> Expr | None:
        """The user's definitions of the model's inputs hold within its values too."""
        is_value = isinstance(node, Applied) and not node.order
        entry = self.table.lookup_at(name_of(node), arguments if is_value else ())
        if entry is None or not _is_call(node, entry.arguments):
            return None
        self.drawn |= entry.uses
        for term in self._terms:
            if term.sequence in entry.uses:
                raise term.refusal("defined", plain(node))
        replaced = (entry.value.symbols - set(entry.arguments)) & self.definitions.keys()
        inputs = {name: self.unfold(symbol(name), local) for name in sorted(replaced)}
        value = called(entry.arguments, entry.value, node, arguments, inputs)
        if not (self.definitions and entry.value.has(Applied)):
            return value
        functions = {part.name for part in walk(entry.value) if isinstance(part, Applied)} & self.definitions.keys()
        return inlined(value, {name: self._input(name, local) for name in sorted(functions)})

    def _input(self, name: str, local: Names) -> Definition:
        variables, body, _ = self._unfolded(name, local)
        if self.table.sites(name) and name in self.table.domain.positive_functions:
            body = guarded(body, [relation(body, ">")], f"the model needs {name}k > 0")
        return Definition(variables, body)

    # Variables

    def _binder(self, node: Expr, local: Names) -> Expr:
        written, variable, *places = node.args
        if written.has(OperatorTerm) and variable.value in self.table.parameters and isinstance(node, Sum | Product):
            site = fresh(variable.value, written.symbols)  # it numbers sites, and only shares a parameter's name
            written, variable = substitute(written, {variable.value: site}), site
        body = self.unfold(written, local | variable.symbols)
        if term := varied_by(node, self.table):
            self._require_alone(term, written, body)
        self._require_free(variable, written, body, local, counts=isinstance(node, Sum | Product))
        places = [self.unfold(place, local) for place in places]
        if isinstance(node, At | Endless) and body.symbols and variable.value not in body.symbols:
            raise OutOfReach(f"it is not known how {plain(written)[:60]} depends on {variable.value}")
        if isinstance(node, EndlessIntegral) and variable.value in local:
            raise OutOfReach(f"an integral without ends may or may not depend on its {variable.value}: give its ends")
        if isinstance(node, At):
            return substitute(body, {variable.value: places[0]})
        return node.with_args([body, variable, *places])

    def _require_alone(self, term: Term, written: Expr, body: Expr) -> None:
        term.require_absent("varied", written, body)
        entry = None if term.sequence in {*self.arbitrary, *self.definitions} else self.table.lookup(term.sequence)
        if entry and (tied := (_names_in(bare(entry.value)) - set(entry.arguments)) & _names_in(body)):
            raise term.refusal("varied", min(tied).rstrip("_"))

    def _require_free(self, variable: Expr, written: Expr, body: Expr, local: Names, counts: bool = False) -> None:
        """Refuse a variable whose change would not reach all that depends on it. One that `counts` runs over a sum."""
        name, inner = variable.value, local | variable.symbols
        for part in free_nodes(body, name):
            if name_of(part) in self.unknown:
                raise ZrpsymError(
                    f"the meaning of {plain(part)} was not read, so it cannot stay fixed as {name} varies"
                )
            if name_of(part) not in self.arbitrary and not (isinstance(part, Symbol) and part.value in inner):
                hidden = (self.unfold(other, inner) for other in self.table.hidden_inputs(part))
                if any(name in other.symbols for other in hidden):
                    raise ZrpsymError(
                        f"{plain(part)} depends on {name}, and has no closed form that could vary with it"
                    )
        if name in local:
            return
        is_index = counts and any(_is_indexed_by(part, name) for part in walk(written))
        if name in self.table.pinned and not (is_index or name in self.arbitrary):
            self._require_unpinned(variable, written, local)
        if name in self.table.parameters:
            if is_index and name not in self.table.domain.integers and self._hides(written, variable, local):
                raise ZrpsymError(
                    f"the terms depend on the parameter {name}, so the sum or product needs another index"
                )
        elif not is_index and (tied := self._ties(variable, local) & _names_in(body) - {name}):
            how = "is defined through" if name in self.definitions else "is not a free parameter here: it depends on"
            other = min(tied).rstrip("_")
            raise ZrpsymError(f"{name} {how} {other}, so {other} cannot stay fixed as it varies")

    def _require_unpinned(self, variable: Expr, written: Expr, local: Names) -> None:
        """The model was solved with this variable fixed, so none of its names would follow it."""
        aside = self._aside()
        aside.unfold(written, local | variable.symbols)
        if aside.drawn or self._hides(written, variable, local):
            raise ZrpsymError(f"{variable.value} is not a free parameter here: the case or an assumption fixes it")

    def _aside(self) -> Resolver:
        """For a look at a name that does not count as a use of it."""
        aside = Resolver(self.table, self.definitions, self.arbitrary)
        aside._open = self._open
        return aside

    def _hides(self, written: Expr, variable: Expr, local: Names) -> bool:
        """Whether the names in a term depend on the variable, apart from where it is written."""
        dummy = fresh(variable.value, written.symbols)
        renamed = substitute(written, {variable.value: dummy})
        return variable.value in self.unfold(renamed, local | variable.symbols | dummy.symbols).symbols

    def _ties(self, variable: Expr, local: Names) -> Names:
        """The symbols, functions and sequences that a derived or defined name depends on."""
        name = variable.value
        if name in self.arbitrary or name in self._open:
            return frozenset()
        if name in self.definitions:
            return _names_in(bare(self._aside().unfold(variable, local)))
        if traded := self.table.traded_for(name):
            return traded.symbols
        try:
            entry = self.table.lookup(name)
        except ZrpsymError:  # it has no value in this case
            return frozenset()
        hidden = frozenset[str]().union(*(other.symbols for other in self.table.hidden_inputs(variable)))
        return _names_in(bare(entry.value)) | hidden if entry else frozenset()


def _names_in(expr: Expr) -> Names:
    return expr.symbols.union(node.name for node in walk(expr) if isinstance(node, Applied))


def _is_call(node: Expr, variables: tuple[str, ...]) -> bool:
    """False for a symbol that only shares its name with a function."""
    if isinstance(node, Symbol):
        return not variables
    if len(node.args) != len(variables):
        raise ZrpsymError(f"{name_of(node).rstrip('_')} takes {len(variables)} argument(s), not {len(node.args)}")
    return True


def _is_indexed_by(node: Expr, name: str) -> bool:
    return name in node.symbols and (isinstance(node, OperatorTerm) or name_of(node).endswith("_"))
