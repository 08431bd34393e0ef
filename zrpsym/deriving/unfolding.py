"""Writing the names in an expression out, as far as a reader needs it: to the constants that do not vary there."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

from zrpsym.algebra.signals import Contradiction, NeedSign, Stuck
from zrpsym.deriving.forms import ABBREVIATED, Forms, Proposals, forms
from zrpsym.deriving.monomials import ink
from zrpsym.deriving.names import head
from zrpsym.deriving.nesting import nested, tidy
from zrpsym.errors import ZrpsymError
from zrpsym.prove.decide import holds_throughout, normal_form
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import Applied, Binder, Expr, When, diff, symbol
from zrpsym.terms.functions import Abs, Sqrt
from zrpsym.terms.trees import name_of, substitute, transform, walk
from zrpsym.verdict.scope import Scope
from zrpsym.zrp.model import Model, model
from zrpsym.zrp.theory import model_of

_Names = frozenset[str]
_A, _RATIO = symbol("a"), symbol("p") / symbol("q")
_SHORT_ROOT = 30
_HOPELESS = 400  # with more ink than this, a formula is not worth tidying


class Unfolder:
    """Nothing here is trusted: what it writes is proved equal to the expression afterwards."""

    def __init__(self, scope: Scope, printed: Proposals) -> None:
        self.scope, self._printed = scope, printed
        self.model = model("algebra") if scope.setting.case == "algebra" else model_of(scope)
        self._forms: Forms | None = forms(scope.setting.case, printed)
        if self._forms.model.case != self.model.case:  # it was solved afresh, where the usual forms may fail
            self._forms = None
        self._with_a = "a" in self.model.quantities and not any(map(scope.hides, "apq"))
        self._with_a &= {"p", "q"} <= set(self.model.parameters)
        self._defined = frozenset(scope.definitions)
        self._known: dict[str, Expr | None] = {}
        self._domain, self._settled = scope.known, dict[Expr, Expr]()
        self.met: dict[str, None] = {}  # the derived names that unfolding came across

    def tidy(self, expr: Expr) -> Expr:
        expr = self.with_a(transform(expr, self._evaluated))
        return tidy(expr, self._with_a) if ink(expr) < _HOPELESS else expr

    def _evaluated(self, node: Expr) -> Expr:
        """A root, a modulus or a choice that the signs of the parameters settle, as in sqrt(z_l^2)."""
        if not isinstance(node, (Sqrt, Abs, When)):
            return node
        if node not in self._settled:
            self._settled[node] = node
            if ink(node.args[0]) < _SHORT_ROOT and not node.args[0].has(Binder, Applied):
                with suppress(Stuck, NeedSign, Contradiction):
                    self._settled[node] = self._settle(node, self._domain.near(node.args[0]))
        return self._settled[node]

    def _settle(self, node: Expr, domain: Domain) -> Expr:
        if not isinstance(node, When):
            return min(node, normal_form(node, domain), key=ink)
        branches = {">": node.positive, "<=": node.otherwise}.items()
        return next((value for op, value in branches if holds_throughout(relation(node.test, op), domain) == ()), node)

    def nested(self, expr: Expr) -> Expr:
        """As one fraction."""
        return nested(self.with_a(expr), self._with_a)

    def with_a(self, expr: Expr) -> Expr:
        return transform(expr, lambda node: _A if node is _RATIO else node) if self._with_a else expr

    def without_a(self, expr: Expr) -> Expr:
        return substitute(expr, {_A.value: _RATIO}) if self._with_a else expr

    def is_derived(self, name: str) -> bool:
        return name in self.model.quantities and not self.scope.hides(name)

    def form(self, name: str) -> Expr | None:
        """The formula of a derived name, which may use others. None if the model leaves the name open."""
        if name not in self._known:
            self._known[name] = self._form(name) if self.is_derived(name) else None
        return self._known[name]

    def _form(self, name: str) -> Expr | None:
        if self.model.quantities[name].at and not self.model.defines(name):
            return None
        value = self.model.value(name)
        if head(self.model, name) in walk(value):
            return None
        if name == "F" and self.model.case.macroscopic:
            return self.tidy(self.model.optimum().cost_steps()[-1].equation.rhs)  # smooth in j, unlike the printed one
        with suppress(ZrpsymError):
            if self._forms:
                return self._forms.familiar(name)
        return self.tidy(value) if name != _A.value else value

    def outline(self, name: str) -> Expr | None:
        return self._forms.outline(name) if self._forms else None

    def names_in(self, expr: Expr) -> list[str]:
        free = (name_of(node) for node in walk(expr) if isinstance(node, Applied) or name_of(node) in expr.symbols)
        return [name for name in dict.fromkeys(free) if self.form(name) is not None]

    def needed(self, names: Iterable[str]) -> list[str]:
        """These derived names and those that their forms use, each after the ones that it needs."""
        found: list[str] = []
        for name in names:
            if (form := self.form(name)) is not None:
                found += [*self.needed(sorted(self.names_in(form))), name]
        return list(dict.fromkeys(found))

    def equation(self, name: str) -> Relation:
        left = head(self.model, name)
        return Relation(left, "=", self.form(name) or left)

    def printed(self, expr: Expr) -> list[Expr]:
        """The forms that are printed for this name, most of them for other cases."""
        name = name_of(expr)
        return list(self._printed(self.model, name)) if self.is_derived(name) and expr is head(self.model, name) else []

    def unfolded(self, expr: Expr, keep: str = "constants") -> Expr:
        """`keep` is "constants", "abbreviations" or "nothing"."""
        return _Pass(self, keep).visit(expr, self._defined, frozenset())


class _Pass:
    def __init__(self, unfolder: Unfolder, keep: str) -> None:
        self.unfolder, self.keep = unfolder, keep
        self.model: Model = unfolder.model

    def visit(self, node: Expr, moving: _Names, local: _Names) -> Expr:
        """`moving` are the names that vary or are replaced here, and `local` the variables in scope."""
        if isinstance(node, Binder):
            own = node.variable.symbols
            places = (self.visit(place, moving, local) for place in node.places)
            return node.with_args([self.visit(node.body, moving | own, local | own), node.variable, *places])
        node = node.with_args(self.visit(part, moving, local) for part in node.args)
        name = name_of(node)
        if not name or (name in local and not node.args):
            return node
        if own_definition := self.unfolder.scope.definitions.get(name):
            arguments, body = own_definition.arguments, own_definition.body
            return self._applied(node, arguments, body, moving, local) if len(arguments) == len(node.args) else node
        if name in self.model.case.tied and not self.unfolder.scope.hides(name):
            return self.visit(self.model.case.tied[name], moving, local)
        if self.unfolder.is_derived(name) and (value := self.model.value_at(name, node.args)) is not None:
            return self.visit(self.model.in_names(value), moving, local)
        if (form := self.unfolder.form(name)) is None or len(self.model.arguments(name)) != len(node.args):
            return node
        self.unfolder.met[name] = None
        if self._stays(node, moving):
            return node
        return self._applied(node, self.model.arguments(name), form, moving, local)

    def _stays(self, node: Expr, moving: _Names) -> bool:
        name = name_of(node)
        is_wanted = {"constants": not node.args, "abbreviations": False}.get(self.keep)
        if is_wanted is None or not (is_wanted or name in ABBREVIATED):
            return False
        value = self.model.value(name)
        sequences = {part.name for part in walk(value) if isinstance(part, Applied)}
        inputs = {*value.symbols, *self.model.uses(name), *node.symbols, *sequences}
        return moving.isdisjoint(inputs) and (name in ABBREVIATED or not sequences)

    def _applied(self, node: Expr, arguments: tuple[str, ...], body: Expr, moving: _Names, local: _Names) -> Expr:
        order = node.order if isinstance(node, Applied) else 0
        values = dict(zip(arguments, node.args, strict=True))
        moved = {name for name, value in values.items() if order or value is not symbol(name)}
        moved -= {"k"} if self.model.case.process and not order else set()  # its sequences keep their names at any site
        body = self.visit(body, moving | moved, local | set(arguments))
        for _ in range(order):
            body = diff(body, symbol(arguments[0]))
        return substitute(body, values)
