"""The names of a model as numbers need them: for given hopping rates, and up to the edges of where they exist."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

from zrpsym.errors import ZrpsymError
from zrpsym.meaning.resolver import Resolver
from zrpsym.meaning.table import Derived
from zrpsym.numerics.calculus import differentiated
from zrpsym.numerics.digits import Supercritical
from zrpsym.numerics.lowering import Draw, drawn
from zrpsym.numerics.place import only_where, refusal
from zrpsym.numerics.profile import first_site
from zrpsym.numerics.rates import MOMENTS, Rates
from zrpsym.numerics.statistics import PHASE, TILT, Statistics
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import INFINITY, ONE, ZERO, Applied, Expr, apply, symbol, when
from zrpsym.terms.guards import bare, guarded
from zrpsym.terms.trees import substitute, transform
from zrpsym.zrp.model import Model
from zrpsym.zrp.one_site import walk_of
from zrpsym.zrp.quantities import OCCUPATION, RESERVOIRS
from zrpsym.zrp.rules import L, k
from zrpsym.zrp.theory import ChainTheory
from zrpsym.zrp.true_statistics import TRUE_STATISTICS

_z_c = symbol("z_c")
_THRESHOLDS = {"s_plus": "s_up", "s_minus": "s_down", "k_c": ""}
_OF_RATES = ("u", "z_of_rho", *MOMENTS)
_DISCRETE = frozenset(["k", "L", "n", "z_init"])
#: These do not come from the solution.
_UNSOLVED = {entry.name for entry in (*OCCUPATION, *RESERVOIRS)} | {"a", "r_", "z_l", "z_r", "nu_tilde"}
#: These speak of the conditioned process even where their formulas do not show the tilt.
_CONDITIONED = ("y_", "x_", "z_", "p_", "q_", "E_", "A", "B", "C", "D", "b", "epsilon_0", "j_star", "scgf")


class NumericalTheory(ChainTheory):
    """`of_rates` are the symbols that had to have values before the `hopping` rates could be made.

    `length` is that of the lattice if it is short, and `with_start` says whether z_init describes the initial state.
    """

    def __init__(
        self, solved: Model, hopping: Rates | None, of_rates: frozenset[str], length: int | None, with_start: bool
    ) -> None:
        super().__init__(solved)
        self.hopping, self.of_rates = hopping, of_rates
        self.length, self.with_start = length, with_start

    def lookup(self, name: str) -> Derived | None:
        if name in (PHASE, TILT):
            return Derived((), self._statistics.phase() if name == PHASE else self._statistics.true("tilt"))
        if name in self.quantities and name not in self._entries:
            self._entries[name] = self._entry(name, self.form(name), frozenset([name]))
        return super().lookup(name)

    def _guarded(self, name: str, value: Expr) -> Expr:
        label = self.model.quantities[name].label
        for fact in reversed(self._requirements(name)):
            if not _is_of_inputs(fact) and fact.symbols != {"j"}:  # I(j) is infinite where j is out of reach
                value = only_where(fact, value, refusal(f"{label} has no value at this point"))
        value = drawn(name, self.model.arguments(name), value)
        for fact in reversed(self._of_inputs(name)):
            wanted = f"a whole {plain(fact.lhs)}" if fact.op == "integer" else plain(fact)
            value = guarded(value, [fact], f"{label} needs {wanted}, but {plain(fact.lhs)} = {{}}")
        if name.endswith("_"):
            first, last = self.model.sites(name)
            why = "site {written}{} is off the lattice: " + f"{label} has whole k from {plain(first)} to {plain(last)}"
            value = guarded(value, [relation(k, "integer"), relation(k, ">=", first), relation(k, "<=", last)], why)
        return value

    def sites(self, name: str) -> None:
        """`lookup` guards the index, in words that give its value."""

    def named(self, expr: Expr) -> Expr:
        """A formula of our own in the model's names, which stays where they exist."""
        return bare(Resolver(self).resolve(expr))

    # Formulas

    def form(self, name: str) -> Expr:
        """The value, written in the quantity's own arguments."""
        model, stem = self.model, name.rstrip("_")
        if stem in MOMENTS:
            return apply(stem, symbol("z") if name == stem else self.named(apply("z_", k)))
        if name in TRUE_STATISTICS:
            return self._statistics.scgf() if name == "scgf" else self._statistics.rate_function()
        if name in ("I", "s_star") and model.case.process:
            return Statistics(model, self.named, False, False, None).of_product("cost" if name == "I" else "tilt")
        return self._threshold(name) if name in _THRESHOLDS else model.value(name)

    @cached_property
    def _statistics(self) -> Statistics:
        rates, process = self.given_rates(), self.model.process
        is_solvable = rates.is_constant and (self.length == 1 or process.length is ONE)
        walk = walk_of(process) if is_solvable else None
        return Statistics(self.model, self.named, rates.radius is not INFINITY, self.with_start, walk)

    def _requirements(self, name: str) -> list[Relation]:
        requires = self.model.quantities[name].requires
        has_own = name in (*_THRESHOLDS, *MOMENTS, *TRUE_STATISTICS, *["I", "s_star"] * bool(self.model.case.process))
        return requires(self.model) if requires and not has_own else []

    def _of_inputs(self, name: str) -> list[Relation]:
        """The conditions whose failure is a mistake in the question, and not a point without a value."""
        if name in (*_OF_RATES, "z_star"):
            (x,) = map(symbol, self.model.arguments(name))
            more = {"u": [relation(x, "integer")], "z_star": [relation(x, "<=", 1)]}
            return [relation(x, ">="), *more.get(name, [])]
        return list(filter(_is_of_inputs, self._requirements(name)))

    def _threshold(self, name: str) -> Expr:
        model, endless = self.model, self.given_rates().radius is INFINITY
        if endless or model.value("J_plus") is model.value("J_minus") is ZERO:
            value = {"s_plus": INFINITY, "s_minus": -INFINITY, "k_c": refusal("no site ever condenses")}[name]
        else:
            site = first_site(self.named(apply("lambda_", k)), model.rules)
            value = substitute(k if name == "k_c" else self.named(apply(_THRESHOLDS[name], k)), {k.value: site})
        for end in () if endless else (L, ONE):  # the unconditioned profile is monotone
            reason = f"site {plain(end)} is supercritical already at s = 0, so no interval around it is subcritical"
            value = when(_z_c - self.named(apply("z_bar_", end)), value, refusal(reason, Supercritical))
        return value

    # What a formula draws on

    def draws(self, name: str, inputs: Mapping[str, Expr]) -> tuple[Draw, ...]:
        model, is_conditioned = self.model, name in _CONDITIONED
        if self.hopping is None or name in _UNSOLVED:
            return ()
        fields = model.process.fields if model.case.process else ("s",)
        given = {key: inputs[key] for key in (*fields, "j") if key in inputs}
        if name in ("I", "s_star", "rate_function"):
            given = {"j": given["j"]}
        elif "j" not in given or (model.case.process and "j" in model.parameters):
            is_conditioned |= bool(given)
            given = {field: given.get(field, symbol(field) if is_conditioned else ZERO) for field in fields}
        return (Draw(name, tuple(given.items()), name not in TRUE_STATISTICS or not self._statistics.walk),)

    def require_free(self, variable: Expr, body: Expr) -> None:
        name = variable.value
        of_rates = body.has(Applied) or not body.symbols.isdisjoint({"z_c", "rho_c"} - {name})
        if of_rates and self.quantities and name in (*self.of_rates, "z_c", "rho_c"):
            raise ZrpsymError(f"the hopping rates depend on {name}, and have no closed form that could vary with it")

    # The hopping rates

    def given_rates(self) -> Rates:
        if self.hopping is None:
            raise ZrpsymError(
                "this depends on the hopping rates u(n), which are missing; give them as in --rates '1+3/n'"
            )
        return self.hopping

    def with_rates(self, expr: Expr) -> Expr:
        def rule(node: Expr) -> Expr:
            is_of_rates = isinstance(node, Applied) and node.name in _OF_RATES
            return self._applied(node.value[0], node.value[1], node.args[0]) if is_of_rates else node

        if not self.quantities:
            return expr
        expr = transform(expr, rule) if expr.has(Applied) else expr
        constants = {"z_c": self.given_rates().radius} if "z_c" in expr.symbols else {}
        constants |= {"rho_c": self.given_rates().node("rho_c")} if "rho_c" in expr.symbols else {}
        return substitute(expr, constants)

    def _applied(self, name: str, order: int, argument: Expr) -> Expr:
        rates = self.given_rates()
        if name == "Z" or (name != "u" and not order):
            return rates.function(name, argument, order)
        (variable,) = map(symbol, self.model.arguments(name))
        value = rates.u if name == "u" else self.model.value(name)
        if name == "z_of_rho":
            value, order = value / apply("variance", value), order - 1
        for _ in range(order):
            value = differentiated(value, variable)
        return substitute(self.with_rates(value), {variable.value: argument})


def _is_of_inputs(fact: Relation) -> bool:
    return fact.op == "integer" or fact.symbols <= _DISCRETE
