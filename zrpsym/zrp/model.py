"""One case of the model. It derives each quantity when first asked, and remembers what that used."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any, TypeVar

from zrpsym.process.algebra import tidied, vanishes
from zrpsym.process.arrangements import Side
from zrpsym.process.eigenvectors import Vector, eigenvector
from zrpsym.process.exact import normal
from zrpsym.process.file import example
from zrpsym.process.hops import NoClosedForm, Process, collapsed, shortened
from zrpsym.process.modes import closed
from zrpsym.process.narration import Names, Narration, helpers_of
from zrpsym.process.positivity import positivity
from zrpsym.process.working import Step
from zrpsym.prove.decide import holds_throughout
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ZERO, Div, Expr, Number, Symbol, add, number, symbol
from zrpsym.terms.functions import Log
from zrpsym.terms.trees import substitute, walk
from zrpsym.zrp import beyond, disorder, mft, process_quantities
from zrpsym.zrp.cases import Case, find_case
from zrpsym.zrp.quantities import MICROSCOPIC, OCCUPATION, RESERVOIRS, Quantity, Undefined
from zrpsym.zrp.rules import ZRP, L, Rules, k

T = TypeVar("T")
#: What the two theories start from. `Model.uses` lists them beside the quantities.
RULES, ACTION = "hopping rules", "MFT action"
CONVERGENCE = "convergence of Z"  # the premise of an inner product
RATES = ("p", "q", "alpha", "beta", "gamma", "delta")
_POSITIVE = (*RATES, "z_l", "z_r")
_optimum = cache(mft.Optimum)  # for cases that share their action
AMPLITUDES: dict[Side, str] = {"y_": "AB", "x_": "CD"}


@cache
def model(case: str = "general", rules: Rules = ZRP) -> Model:
    found = find_case(case)
    return (ProcessModel if found.process else Model)(found, rules)


class Model:
    def __init__(self, case: Case, rules: Rules = ZRP) -> None:
        self.case, self.parameters, self.given_rules = case, case.parameters, rules
        self.rules: Rules = rules.substitute(case.tied)
        self._known: dict[str, tuple[Any, frozenset[str]]] = {}
        self._open: list[set[str]] = []
        self._special: dict[frozenset[tuple[str, Expr]], Model] = {}

    def specialised(self, values: Mapping[str, Expr]) -> Model:
        """The model solved afresh with some parameters fixed, such as q = 0 or q = p, where closed forms break down."""
        key = frozenset(values.items())
        if key not in self._special:
            tied = {name: collapsed(substitute(value, values)) for name, value in self.case.tied.items()}
            parameters = tuple(name for name in self.parameters if name not in values)
            case = self.case._replace(parameters=parameters, tied={**tied, **values})
            self._special[key] = type(self)(case, self.given_rules)
        return self._special[key]

    def is_special(self, name: str, value: Expr) -> bool:
        """Whether the closed forms may break down where a parameter has that value."""
        return name in (*RATES, "nu") and (value is ZERO or {name, value.value} == {"p", "q"})

    def other_case(self, name: str) -> Model:
        return model(name, self.given_rules)

    def barrier_free(self) -> Model:
        """The same bulk between barrier-free reservoirs."""
        bulk = {name: value for name, value in self.case.tied.items() if name in ("p", "q")}
        return self.other_case("barrier-free").specialised(bulk)

    # Names

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        """Every derived name, some of which may have no value in this case; see `defines`."""
        table: list[Quantity] = []
        if self.case.microscopic:
            table += disorder.QUANTITIES if self.case.disordered else MICROSCOPIC + beyond.QUANTITIES
        if self.case.macroscopic:
            table += mft.MACROSCOPIC + beyond.MACROSCOPIC
        if table:
            table = OCCUPATION + table + ([] if self.case.disordered else RESERVOIRS)
        return {entry.name: entry for entry in table if entry.name not in (*self.parameters, *self.case.tied)}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        entries = self.quantities.values()
        sequences = frozenset(entry.name for entry in entries if entry.name.endswith("_"))
        functions = {entry.name: entry.arguments for entry in entries if entry.arguments}
        derived = self.quantities.keys() - sequences - functions.keys()
        symbols = {*self.parameters, *self.case.tied, *derived, *(a for names in functions.values() for a in names)}
        if self.case.microscopic:
            symbols |= {k.value, "z_init"}
        conjugates = {"j", "s"} if self.case.macroscopic else set()  # each is written as a function of the other
        return Vocabulary(
            symbols=frozenset(symbols),
            sequences=sequences,
            functions=functions,
            marked=sequences | (derived & {"A", "B", "C", "D", "b", "Q", "Q_tilde", "K"}) | conjugates,
            marks=frozenset({"s", *conjugates}),
            derived=frozenset(derived | self.case.tied.keys()),
            open=not self.quantities,
            customary={"u": "b"},  # the rates 1 + b/n
            operators=self.case.microscopic and not self.case.disordered,
        )

    def sites(self, name: str) -> tuple[Expr, Expr]:
        """The first and last index of a sequence."""
        before, after = self.quantities[name].reach
        both_ways = all(hop.rate is not ZERO for hop in self.rules.on("bulk"))
        if "z_l" in find_case(self.case.name).parameters and both_ways:  # barrier-free reservoirs are sites
            before, after = min(before, 0) + 1, max(after, 0) - 1
        return number(1 - before), L - after

    # Domains

    @cached_property
    def domain(self) -> Domain:
        """Where the parameters lie."""
        facts = [relation(symbol(name), ">") for name in self.parameters if name in _POSITIVE]
        if self.quantities:
            facts += [relation(symbol(name), ">") for name in ("z", "z_c", "z_init")]
        if "L" in self.parameters:
            facts += [relation(L, "integer"), relation(L, ">=", 1)]
        if self.case.microscopic:
            facts += [relation(k, "integer"), relation(symbol("n"), "integer"), relation(symbol("n"), ">=", 1)]
        if self.case.macroscopic:
            facts += [relation(mft.x, ">="), relation(mft.x, "<=", 1)]
        positive = ["Z", "u", *(["p_", "q_"] if self.case.disordered else [])] if self.quantities else []
        return Domain(tuple(facts), frozenset(positive))

    @cached_property
    def generic(self) -> dict[str, tuple[Relation, ...]]:
        """For each starting point, the conditions under which the closed forms that follow from it are written."""
        right, left = (self.rules.hop("bulk", direction).rate for direction in (1, -1))
        distinct = (right - left).symbols and right is not left and ZERO not in (right, left)
        field = self.case.tied.get("nu", mft.nu)
        return {
            RULES: (relation(right, "!=", left),) if "p" in self.parameters and distinct else (),
            ACTION: (relation(field, "!="),) if self.case.macroscopic and field.symbols else (),
        }

    @cached_property
    def generic_domain(self) -> Domain:
        return self.domain.given(*self.generic[RULES], *self.generic[ACTION])

    # Values

    def value(self, name: str) -> Expr:
        """The closed form, in the parameters. Raises Undefined if there is none in this case."""
        if name not in self.quantities:
            return self.case.tied.get(name, symbol(name))
        return self._once(name, lambda: self._derive(self.quantities[name]))

    def value_at(self, name: str, arguments: Sequence[Expr]) -> Expr | None:
        """The closed form at these arguments, if the quantity has one of its own there."""
        entry = self.quantities.get(name)
        if entry is None or entry.at is None or len(arguments) != len(self.arguments(name)):
            return None
        return entry.at(self, *arguments)

    def call(self, name: str, *arguments: Expr) -> Expr:
        return substitute(self.value(name), dict(zip(self.arguments(name), arguments, strict=True)))

    def sequence(self, name: str) -> Callable[[Expr], Expr]:
        return lambda index: self.call(name, index)

    def arguments(self, name: str) -> tuple[str, ...]:
        return (k.value,) if name.endswith("_") else self.quantities[name].arguments

    def defines(self, name: str) -> bool:
        try:
            self.value(name)
        except Undefined:
            return False
        return True

    def uses(self, name: str) -> frozenset[str]:
        """The quantities and starting points that the derivation of a quantity drew on, itself included."""
        self.value(name)
        return self._known[name][1]

    @cached_property
    def process(self) -> Process:
        return example("disordered") if self.case.disordered else self.rules.process()

    def draw_on_rules(self) -> None:
        """Note that what is being derived rests on the hops."""
        for uses in self._open[-1:]:
            uses.add(RULES)

    def positivity(self) -> tuple[Relation, ...]:
        """Where the eigenvectors are positive."""
        return positivity(self.solution("y_"))

    def solution(self, side: Side) -> Vector:
        def solve() -> Vector:
            self.draw_on_rules()
            return eigenvector(self.process, side)

        return self._once(f"#{side}", solve)

    def component(self, side: Side) -> Expr:
        """y_k or x_k."""
        return self.solution(side).formula

    def eigenvalue(self) -> Expr:
        self.value("y_")
        return self.solution("y_").eigenvalue

    @cached_property
    def amplitudes(self) -> tuple[str, ...]:
        return tuple("".join(AMPLITUDES.values()))

    def in_names(self, expr: Expr) -> Expr:
        """With the sequences that the modes are written in for their closed forms."""
        return expr

    def names(self, side: Side) -> Names:
        """What this case calls the parts of a solution."""
        vector, pair = self.solution(side), AMPLITUDES[side]
        is_usual = len(vector.generic.pieces) == 1 and all(n in self.quantities and self.defines(n) for n in pair)
        return Names(
            list(pair) if is_usual else [], f"Omega_{side[0]}", {key: key[0] for key in helpers_of(vector.generic)}
        )

    def working(self, name: str) -> tuple[Step, ...]:
        """The steps that the solver took to an eigenvector, one of its amplitudes, or the eigenvalue."""
        if not self.case.microscopic or name not in self.quantities or not self.defines(name):
            return ()
        if name == "epsilon_0":
            return tuple(Narration(self.solution("y_"), self.names("y_")).eigenvalue())
        for side in AMPLITUDES:
            if name == side or (name[0] in AMPLITUDES[side] and name in self.names(side).amplitudes):
                return tuple(Narration(self.solution(side), self.names(side)).steps(None if name == side else name))
        return ()

    def optimum(self) -> mft.Optimum:
        def start() -> mft.Optimum:
            self._open[-1].add(ACTION)
            action = substitute(mft.ACTION, {"nu": self.value("nu")})
            ends = self.value("z_l"), self.value("z_r")
            return _optimum(action, *ends, self.generic_domain.near(add([action, *ends, mft.x])))

        return self._once("#optimum", start)

    def tidy(self, expr: Expr, whole_powers: bool = True) -> Expr:
        """The factored form of an expression, if the kernel proves it equal on the whole domain."""
        form = (tidied if whole_powers else normal)(expr, self.generic_domain)
        return expr if holds_throughout(relation(expr, "=", form), self.generic_domain) is None else form

    def _derive(self, quantity: Quantity) -> Expr:
        try:
            value = quantity.derive(self)
            if ZERO in self.case.tied.values() and self._nowhere_defined(value):
                raise Undefined
        except Undefined as error:
            raise Undefined(str(error) or f"{quantity.label} has no value {self._description()}") from None
        return value

    def _nowhere_defined(self, value: Expr) -> bool:
        """Whether a rate that is zero stands where it cannot: in a divisor, or under a logarithm."""
        places = (node.args[-1] for node in walk(value) if isinstance(node, (Div, Log)))
        return any(collapsed(place) is ZERO for place in places)

    def _description(self) -> str:
        extra = self.case.tied.keys() - find_case(self.case.name).tied.keys()
        return f"with these values of {', '.join(sorted(extra))}" if extra else f"in {self.case.label}"

    def _once(self, key: str, work: Callable[[], T]) -> T:
        if key not in self._known:
            self._open.append(set() if key.startswith("#") else {key})
            try:
                self._known[key] = work(), frozenset(self._open[-1])
            finally:
                self._open.pop()
        value: T = self._known[key][0]
        if self._open:
            self._open[-1] |= self._known[key][1]
        return value


class ProcessModel(Model):
    """A user's own process."""

    @cached_property
    def process(self) -> Process:
        assert self.case.process
        return self.case.process.substitute(self.case.tied)

    def is_special(self, name: str, value: Expr) -> bool:
        """A rate that is zero or equal to another; and a place, if the lattice has no closed form without it."""
        if name in self.process.integers:
            return isinstance(value, Number) and value.value.denominator == 1 and not self.is_solved
        is_other_rate = value.value in self.process.parameters and value.value != name and isinstance(value, Symbol)
        return name in self.process.parameters and (value is ZERO or is_other_rate)

    @cached_property
    def is_solved(self) -> bool:
        """Whether there are closed forms, for both vectors and for where they are positive."""
        try:
            self.solution("x_")
            self.positivity()
        except NoClosedForm:
            return False
        return True

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        assert self.case.process
        table = process_quantities.table(self.case.process, self.process)
        return {entry.name: entry for entry in table if entry.name not in (*self.parameters, *self.case.tied)}

    @cached_property
    def vocabulary(self) -> Vocabulary:
        known, fields = super().vocabulary, frozenset(self.process.fields)
        return replace(known, marks=fields, marked=known.sequences)

    def sites(self, name: str) -> tuple[Expr, Expr]:
        before, after = self.quantities[name].reach
        return number(1 - before), shortened(self.process.length - after)

    @cached_property
    def domain(self) -> Domain:
        assert self.case.process
        own, n = self.process.domain, symbol("n")
        rates = (relation(symbol(name), ">") for name in self.case.process.parameters if name in self.parameters)
        facts = [fact for fact in dict.fromkeys([*own.facts, *rates]) if fact.symbols]
        usual = [
            *(relation(symbol(name), ">") for name in ("z", "z_c", "z_init")),
            relation(n, "integer"),
            relation(n, ">=", 1),
        ]
        facts += [fact for fact in usual if fact.symbols.isdisjoint(self.parameters)]
        return Domain(tuple(facts), own.positive_functions | {"Z", "u"})

    @cached_property
    def generic(self) -> dict[str, tuple[Relation, ...]]:
        return {RULES: process_quantities.distinct_roots(self.process), ACTION: ()}

    def _derive(self, quantity: Quantity) -> Expr:
        try:
            return quantity.derive(self)
        except NoClosedForm as error:
            if "closed form" in str(error):
                raise
            fixed = ", and a definition such as L := 4 gives formulas" if self.process.length is L else ""
            raise NoClosedForm(
                f"there is no closed form for {self.case.label}: {error}; `zrpsym eval` gives guaranteed digits{fixed}"
            ) from None

    def names(self, side: Side) -> Names:
        return process_quantities.names(self.process, side)

    @cached_property
    def amplitudes(self) -> tuple[str, ...]:
        return tuple(name for side in AMPLITUDES for name in self.names(side).amplitudes)

    def in_names(self, expr: Expr) -> Expr:
        return process_quantities.in_names(self.process, expr)

    def tidy(self, expr: Expr, whole_powers: bool = True) -> Expr:
        general = process_quantities.with_helpers(self.process, expr)
        form = tidied(general, self.process.plain_domain)
        return closed(form) if form.size < general.size and vanishes(general - form, self.domain) else expr
