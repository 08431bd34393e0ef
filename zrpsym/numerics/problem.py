"""A question put to the numerics: a case, hopping rates and inputs, and what a formula means at their points."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from zrpsym.errors import NotationError, ZrpsymError
from zrpsym.meaning.resolver import Resolver
from zrpsym.numerics import calculus, legendre, parameters, process, profile
from zrpsym.numerics.degenerate import Tie, degenerate
from zrpsym.numerics.digits import Number, Undefined
from zrpsym.numerics.inputs import Inputs
from zrpsym.numerics.lowering import Lowered, Lowering
from zrpsym.numerics.place import ELEMENTARY, Place, refusal
from zrpsym.numerics.rates import RULE, Rates, rates_for
from zrpsym.numerics.theory import NumericalTheory
from zrpsym.prove.extrema import without_extrema
from zrpsym.sympy_input import spelt
from zrpsym.syntax.reader import read_expression
from zrpsym.syntax.vocabulary import Vocabulary
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ZERO, Derivative, Expr, Integral, Limit, symbol
from zrpsym.terms.trees import bound_names, substitute
from zrpsym.zrp.cases import CASES
from zrpsym.zrp.model import RATES, model
from zrpsym.zrp.quantities import Undefined as NoSuchValue

_RULES = {
    **calculus.RULES,
    "rates": RULE,
    "first_site": profile.RULE,
    "lattice": process.RULE,
    "legendre": legendre.RULE,
}
_LONG = 1000  # sites, past which a process is evaluated from its closed forms
_MAY_VANISH = (*RATES, "z_l", "z_r", "nu")


class Problem:
    def __init__(self, values: Mapping[str, Any], case: str, u: object = None) -> None:
        self.model = model(case)
        if self.model.case.disordered:
            raise ZrpsymError("site-dependent rates are lists, which `zrpsym.disordered_chain` takes from Python")
        self.u = None if u is None else _read_rates(u)
        self._of_rates = self.u.symbols - {"n"} if self.u else frozenset()
        known = parameters.accepted(self.model) | self._of_rates if self.model.quantities else None
        takes = f"; {self.model.case.label} takes {', '.join(self.model.parameters)}"
        self._refuse_derived(values, known or ())
        self.inputs = Inputs(values, known, takes + _other_case(case, values.keys() - self._of_rates))
        given = [name for name in self.inputs.texts if name not in self._of_rates or name in self.model.parameters]
        found, spare = parameters.completed(self.model, given) if self.model.quantities else ({}, [])
        #: Whatever is not itself fixed or swept, in terms of what is.
        self.derived = {name: substitute(value, self.inputs.dependent) for name, value in found.items()}
        self.derived |= self.inputs.dependent
        self.known = {*self.inputs.texts, *found}
        needs = [
            *parameters.ranges(self.model, [*given, *found]),
            *(parameters.agreement(self.model, n) for n in spare),
        ]
        self.needs = tuple(need.substitute(self.derived) for need in needs if need.fact.symbols <= self.known)
        self._lowered: dict[tuple[Any, ...], Lowered] = {}

    def _refuse_derived(self, values: Mapping[str, Any], known: Collection[str]) -> None:
        for name in values:
            if name in self.model.quantities and name not in known and name not in ("s", "j"):
                inverse = "; the fugacity at a given density is z_of_rho(density)" if name == "rho" else ""
                raise ZrpsymError(f"{name} is derived from the parameters, so it cannot be given a value{inverse}")

    def read(self, text: str) -> Expr:
        text = spelt(text, self.model.case.name)
        if not isinstance(text, str):
            raise ZrpsymError(f"the expression must be text, not {type(text).__name__}")
        try:
            return read_expression(text, self.model.vocabulary)
        except NotationError as error:
            for case in () if self.model.case.process else ("mft", "mft-s", "general"):
                if _reads(text, model(case).vocabulary):
                    raise NotationError(f"{error.cause}; --case {case} has this name", text, error.position) from None
            raise

    def place(self, values: Mapping[str, Expr]) -> Place:
        """A point at which every parameter is in its range."""
        place = Place(values, _RULES)
        for name, value in self.derived.items():
            try:
                if value.symbols <= values.keys():
                    place.sharp(value)
            except Undefined as cause:
                source = f"has no value here: {cause}" if name in self.inputs.texts else "is not fixed by these inputs"
                raise ZrpsymError(f"{name} {source}") from None
        for need in self.needs:
            if need.fact.symbols <= values.keys():
                need.check(place)
        return place

    def value(self, name: str) -> Expr:
        return self.derived.get(name, symbol(name))

    def number(self, expr: Expr, place: Place, digits: int) -> Number:
        return place.number(self.checked(expr, place), digits)

    def checked(self, expr: Expr, place: Place) -> Expr:
        """The closed form at a point where all that it names exists."""
        value, needs, _ = self.lowered(expr, place)
        for need in needs:
            need.check(place)
        return value

    def interior(self, expr: Expr, place: Place) -> tuple[Expr, tuple[Relation, ...]]:
        """The closed form in the swept names that `place` lacks, and the facts under which it needs no further care."""
        value, needs, _ = self.lowered(expr, place)
        for need in needs:
            if need.fact.symbols <= place.values.keys():
                need.check(place)
        return value, (*self.ranges(place), *(n.fact for n in needs if not n.fact.symbols <= place.values.keys()))

    def ranges(self, place: Place) -> tuple[Relation, ...]:
        """Those of the swept parameters. They are strict, since a parameter may be degenerate at the end of its own."""
        facts = (need.fact for need in self.needs if not need.fact.symbols <= place.values.keys())
        return tuple(fact._replace(op=">") if fact[1:] == (">=", ZERO) else fact for fact in facts)

    def lowered(self, expr: Expr, place: Place, *free: str) -> Lowered:
        """The closed form, specialised to the degenerate values among those that `place` has. `free` stay symbols."""
        key = (expr, free, tuple(self._ties(place)), self.rates(place), self._length(place))
        if key not in self._lowered:
            if len(self._lowered) > 1000:
                self._lowered.clear()
            found = self._lower(*key)
            self.demand(found.value.symbols.union(*(need.fact.symbols for need in found.needs)).difference(free))
            derived = {name: other for name, other in self.derived.items() if name not in free}
            self._lowered[key] = found.map(lambda part: substitute(part, derived))
        return self._lowered[key]

    def varies_rates(self, name: str) -> bool:
        return any(name in self.value(other).symbols for other in self._of_rates)

    def rates(self, place: Place) -> Rates | None:
        if self.u is None:
            return None
        self.demand(self._of_rates, ", which the rates contain")
        return rates_for(substitute(self.u, {n: place.constant(self.value(n)) for n in self._of_rates}))

    def demand(self, names: frozenset[str], where: str = "") -> None:
        order = [*self.model.parameters, *sorted(names)]
        missing = [name for name in dict.fromkeys(order) if name in names and name not in self.known]
        if missing:
            hint = "" if where else _other_case(self.model.case.name, set(self.inputs.texts), set(missing))
            raise ZrpsymError(f"missing parameter{'s' * (len(missing) > 1)} {', '.join(missing)}{where}{hint}")

    # Degenerate parameters

    def _sign(self, expr: Expr, place: Place) -> int | None:
        """The sign of a formula in the parameters, if the place fixes it."""
        value = substitute(expr, self.derived)
        return place.sign(value) if expr.symbols <= self.known and value.symbols <= place.values.keys() else None

    def _ties(self, place: Place) -> Iterator[Tie]:
        free, p = self.model.parameters, symbol("p")
        if self.model.case.process:
            yield from self._ties_of_process(place)
            return
        yield from ((name, ZERO) for name in free if name in _MAY_VANISH and self._sign(symbol(name), place) == 0)
        if "q" in free and self._sign(p - symbol("q"), place) == 0 and self._sign(p, place):
            yield "q", p

    def _ties_of_process(self, place: Place) -> Iterator[Tie]:
        """The rates that vanish, and those of the bulk that are equal."""
        own, distinct = self.model.process, list[Expr]()
        for rate in map(symbol, own.parameters):
            if self._sign(rate, place) == 0:
                yield rate.value, ZERO
            elif rate.value in own.of_bulk:
                twin = next((other for other in distinct if self._sign(rate - other, place) == 0), None)
                distinct += [] if twin else [rate]
                yield from [(rate.value, twin)] if twin else ()

    def _length(self, place: Place) -> int | None:
        """As much of L as decides how the model is solved."""
        own = self.model.case.process
        if own and "L" in self.known and self._sign(own.length - _LONG, place) == 1:
            return _LONG
        return next((length for length in (1, 2) if self._sign(symbol("L") - length, place) == 0), None)

    def _lower(
        self, expr: Expr, free: tuple[str, ...], ties: tuple[Tie, ...], hopping: Rates | None, length: int | None
    ) -> Lowered:
        """The model is solved afresh at the ties, except where the formula varies a tied parameter."""
        varied = bound_names(expr)
        solved = tuple((name, value) for name, value in ties if varied.isdisjoint((name, *value.symbols)))
        approached = tuple(tie for tie in ties if tie not in solved)
        try:
            short = None if "L" in varied else length
            if not self.model.case.process:
                chosen = degenerate(self.model, solved, short)
            else:
                chosen = process.solved_for(self.model, solved, self._wants_closed_form(expr, length))
                approached = () if process.is_by_lattice(chosen) else approached
            theory = NumericalTheory(chosen, hopping, self._of_rates, short, "z_init" in self.known)
            meaning = without_extrema(Resolver(theory).resolve(expr, frozenset(free)), theory.domain)
            return Lowering(theory, approached).of(meaning).map(theory.with_rates)
        except (NoSuchValue, Undefined) as cause:
            return Lowered(refusal(str(cause)))

    def _wants_closed_form(self, expr: Expr, length: int | None) -> bool:
        """A linear solve is the surer way, but it needs every parameter, and a lattice of a moderate length."""
        own = self.model.process
        is_general = expr.has(Limit, Integral) or not self.known | bound_names(expr) >= {*own.integers, *own.parameters}
        is_general |= expr.has(Derivative) and not bound_names(expr).isdisjoint(own.integers)
        return (is_general or length == _LONG) and not any(name.startswith("#") for name in expr.symbols)


def _read_rates(u: object) -> Expr:
    try:
        expr = read_expression(str(spelt(u)), Vocabulary(symbols=frozenset("n"), open=True))
    except NotationError as error:
        raise NotationError(f"in the rates: {error.cause}", error.text, error.position) from None
    if not expr.is_made_of(*ELEMENTARY):
        raise ZrpsymError("the rates must be a formula in n, written with elementary functions")
    return expr


def _reads(text: str, vocabulary: Vocabulary) -> bool:
    try:
        read_expression(text, vocabulary)
    except ZrpsymError:
        return False
    return True


def _other_case(case: str, given: set[str], missing: set[str] | None = None) -> str:
    """A hint at a case that takes exactly the parameters given."""
    given = given - {"k", "x", "n", "z"}
    for other in CASES.values():
        extra = set(other.parameters) - given
        fits = given <= set(other.parameters) and extra <= {"s", "j"} and not extra & (missing or set())
        if fits and other.name != case and not other.disordered and len(given) > 2 and not model(case).case.process:
            return f"; --case {other.name} takes the parameters that were given"
    return ""
