"""The names that a user's own process has. An entry says how to derive its value from the hops."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from itertools import combinations

from zrpsym.errors import ZrpsymError
from zrpsym.process import counting
from zrpsym.process.algebra import recognised, shortest, tidied, vanishes
from zrpsym.process.arrangements import Side, arrangements
from zrpsym.process.bonds import Bonds, Component
from zrpsym.process.eigenvectors import Vector
from zrpsym.process.exact import factors, holds, is_evident, normal, sign
from zrpsym.process.hops import L, NoClosedForm, Process, Undefined, at_site, k
from zrpsym.process.modes import Helper, Lucas, Network, closed, named
from zrpsym.process.narration import Names, helpers_of
from zrpsym.process.positivity import positivity
from zrpsym.process.proposal import Proposal
from zrpsym.search.points import refute
from zrpsym.syntax.writer import plain
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ZERO, Add, Expr, Neg, Number, When, apply, number, symbol
from zrpsym.terms.functions import FUNCTIONS, exp, log
from zrpsym.terms.trees import fresh, substitute, transform
from zrpsym.zrp import beyond, true_statistics
from zrpsym.zrp.quantities import OCCUPATION, Quantity, Source

_SIDES: dict[Side, str] = {"y_": "left", "x_": "right"}
_SOLVED_FROM: dict[str, Side] = {"y_": "y_", "x_": "x_", "p_": "y_", "q_": "y_"}
_MOST_CUMULANTS = 12
HELPER_LETTERS = "UVTSPQGH"
_PLAIN_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]*")


def table(written: Process, process: Process) -> list[Quantity]:
    """`process` is the one that was `written`, with some of its parameters fixed."""
    own = [
        Quantity(name, "rate, as given", partial(_itself, name), reach=(1, -1)) for name in sorted(written.sequences)
    ]
    derived = [
        *_of_sites(written),
        *_of_bonds(process),
        *_of_fields(written),
        *_of_modes(process),
        *_abbreviations(written, process),
    ]
    entries = [*OCCUPATION, *(entry for entry in derived if entry.name not in written.sequences), *own]
    taken = {entry.name for entry in entries} | {*FUNCTIONS, "k", "L", "n", "z", "pi"}
    return entries + [entry for entry in _by_name(written) if entry.name not in taken]


def variable(name: str, process: Process) -> Expr:
    """For an argument of a function, which must not be taken for a parameter of the same name."""
    return fresh(name, process.inputs) if name in process.inputs else symbol(name)


def _itself(name: str, model: Source) -> Expr:
    return apply(name, k)


# Where the solution exists


def exists(model: Source) -> list[Relation]:
    """What the file assumes, and that the eigenvectors are positive."""
    return [*(fact for fact in model.process.assumed if fact.symbols), *model.positivity()]


def _exists_at_sites(model: Source) -> list[Relation]:
    """A formula in pieces says outright that it needs its determinant, since its branches hide that."""
    vectors = (model.solution(side) for side in _SIDES) if model.value("z_").has(When) else ()
    determinants = (v.generic.solved.determinant for v in vectors if len(v.branches) == 1 and v.generic.stretches)
    parts = (part for determinant in determinants for part, power in factors(determinant) if power > 0)
    facts = (relation(part, "!=") for part in _distinct(parts, model.process.plain_domain) if not part.has(Helper))
    return [*exists(model), *(fact for fact in facts if not is_evident(fact, model.generic_domain))]


def _origin(model: Source) -> dict[str, Expr]:
    return dict.fromkeys(model.process.fields, ZERO)


def _exists_untilted(model: Source) -> list[Relation]:
    origin, process = _origin(model), model.process
    tilts = {hop.tilt for hop in process.hops}
    if all(holds(relation(substitute(tilt, origin), "="), process.plain_domain) for tilt in tilts):
        return [fact for fact in process.assumed if fact.symbols and fact.symbols.isdisjoint(origin)]
    return _untilted(model, exists(model))


def _untilted(model: Source, facts: list[Relation]) -> list[Relation]:
    return [fact.substitute(_origin(model)) for fact in facts]


def _solved(name: str, meaning: str, derive: Callable[[Source], Expr], *arguments: str) -> Quantity:
    return Quantity(name, meaning, derive, arguments, requires=exists if arguments else _exists_at_sites)


# Sites


def _of_sites(process: Process) -> list[Quantity]:
    def of_fugacity(function: str) -> Callable[[Source], Expr]:
        return lambda model: model.call(function, model.value("z_"))

    return [
        _solved("y_", "left eigenvector", lambda m: m.component("y_")),
        _solved("x_", "right eigenvector", lambda m: m.component("x_")),
        _solved("z_", "fugacity of the conditioned process", lambda m: m.value("x_") * m.value("y_")),
        _solved("epsilon_0", "lowest eigenvalue of the tilted generator", lambda m: m.eigenvalue(), *process.fields),
        Quantity(
            "z_bar_",
            "fugacity of the unconditioned process",
            lambda m: substitute(m.value("z_"), _origin(m)),
            requires=lambda m: [*_exists_untilted(m), *_untilted(m, _exists_at_sites(m)[len(exists(m)) :])],
        ),
        _solved("Z_", "partition function of site k", of_fugacity("Z")),
        _solved("rho_", "density of site k", of_fugacity("rho")),
        _solved("variance_", "variance of the occupation of site k", of_fugacity("variance")),
    ]


def _by_name(process: Process) -> Iterator[Quantity]:
    def at(stem: str, site: int, model: Source) -> Expr:
        return at_site(model.value(stem), site)

    for site, name in enumerate(process.names, 1):
        if _PLAIN_NAME.fullmatch(name) and name not in ("k", "L"):
            yield Quantity(name, f"the number of site {name}, which is {site}", partial(_constant, number(site)))
            for stem in ("y_", "x_", "z_", "rho_"):
                yield _solved(stem + name, f"{stem}k at site {name}", partial(at, stem, site))


def _constant(value: Expr, model: Source) -> Expr:
    return value


# Bonds


def _on_lattice(site: Expr, first: int, last: Expr) -> list[Relation]:
    return [relation(site, "integer"), relation(site, ">=", first), relation(site, "<=", last)]


def _bonds(model: Source, facts: list[Relation], step: int = 0) -> Bonds:
    """With a `step`, of the hops to that neighbour alone, which on a ring of two sites are not all between them."""
    hops = tuple(hop for hop in model.process.hops if step in (0, hop.step))
    return Bonds(
        replace(model.process, hops=hops), model.sequence("y_"), model.sequence("x_"), model.domain.given(*facts)
    )


def neighbours(process: Process) -> dict[str, int]:
    """The names of the effective rates along a lattice, each with its direction."""
    return {name: step for name, step in (("p_", 1), ("q_", -1)) if not (process.names or name in process.sequences)}


def to_neighbour(step: int, model: Source, left: Component | None = None) -> Expr:
    """The effective rate from site k, written in `left` if that is given, and else in closed form."""
    bonds = _bonds(model, _on_lattice(k, 1 + (step < 0), model.process.length - (step > 0)), step)
    bonds.left = left or bonds.left
    return bonds.by_cases(bonds.effective_rate(k, k + step))


def _of_bonds(process: Process) -> Iterator[Quantity]:
    source, target = variable("source", process), variable("target", process)
    ends = [*_on_lattice(source, 0, process.length), *_on_lattice(target, 0, process.length)]
    for name, meaning, method in (
        (
            "effective_rate",
            "rate of the conditioned process between two sites; 0 is the reservoir",
            Bonds.effective_rate,
        ),
        ("flow", "net current of the conditioned process between two sites; 0 is the reservoir", Bonds.flow),
    ):
        yield Quantity(
            name,
            meaning,
            partial(lambda method, m: method(_bonds(m, ends), source, target), method),
            (source.value, target.value),
            requires=lambda m: [*ends, *_exists_at_sites(m)],
        )
    yield _solved(
        "imbalance_",
        "sum of the squared net flows at site k: 0 at every site just when there is detailed balance",
        lambda m: _bonds(m, _on_lattice(k, 1, process.length)).imbalance(k),
    )
    for name, step in neighbours(process).items():
        yield Quantity(
            name,
            f"effective rate from site k to the {'right' if step > 0 else 'left'}",
            partial(to_neighbour, step),
            reach=(min(step, 0), max(step, 0)),
            requires=_exists_at_sites,
        )


# What is counted


def main_field(process: Process) -> str | None:
    """The one that the names without a subscript speak of."""
    return "s" if "s" in process.fields else process.fields[0] if len(process.fields) == 1 else None


def field_names(process: Process) -> Iterator[tuple[str, dict[str, str]]]:
    """For each field, the names of its conditioned mean, its mean, its cumulants and its affinity."""
    kinds = ("j", "mean", "cumulant", "affinity")
    if main := main_field(process):
        yield main, {kind: kind for kind in kinds} | {"j": "j_star"}
    for field in process.fields:
        yield field, {kind: f"{kind}_{field.replace('_', '')}" for kind in kinds}


def _of_fields(process: Process) -> Iterator[Quantity]:
    n = variable("n", process)
    whole = [relation(n, "integer"), relation(n, ">=", 1)]
    for field, name in field_names(process):
        what = f"what {field} counts, per unit time"
        current = _solved(name["j"], f"conditioned mean of {what}", partial(_slope, field), *process.fields)
        yield current._replace(at=partial(_untilted_slope, field))
        yield Quantity(name["mean"], f"mean of {what}", partial(_cumulant, field, 1), requires=_exists_untilted)
        yield Quantity(
            name["cumulant"],
            f"n-th cumulant of {what}",
            partial(_every_cumulant, field, name["cumulant"], n),
            (n.value,),
            requires=lambda m: [*whole, *_exists_untilted(m)],
            at=partial(_one_cumulant, field),
        )
        meaning = f"log of the ratio of the rates round a cycle, for each unit that {field} counts"
        yield Quantity(name["affinity"], meaning, partial(_affinity, field))
    for name_, way in (("J_plus", 0), ("J_minus", 1)) if len(process.fields) == 1 else ():
        meaning = f"rate of {('forward', 'backward')[way]} crossings, where the count is the difference of two such"
        yield Quantity(name_, meaning, partial(_one_way, way), requires=_exists_untilted)
    if process.fields:
        yield true_statistics.scgf(process.fields)
    has_current = bool(main_field(process)) and "j" not in process.inputs
    for entry in beyond.STATISTICS[1:] if has_current else ():
        yield entry._replace(derive=partial(_from_crossings, entry), requires=partial(_reached, entry))
    yield from [true_statistics.RATE_FUNCTION] * has_current


def _from_crossings(entry: Quantity, model: Source) -> Expr:
    if "J_plus" not in model.quantities or not model.defines("J_plus"):
        raise NoClosedForm(f"{entry.name}(j) has no closed form for this count; `zrpsym eval` gives its value")
    return entry.derive(model)


def _reached(entry: Quantity, model: Source) -> list[Relation]:
    return [*_exists_untilted(model), *(entry.requires(model) if entry.requires else ())]


def _slope(field: str, model: Source) -> Expr:
    model.value("epsilon_0")
    return counting.slope(model.solution("y_"), field)


def _untilted_slope(field: str, model: Source, *fields: Expr) -> Expr | None:
    """Characteristic roots may meet there, which the general form does not allow for."""
    return _cumulant(field, 1, model) if set(fields) == {ZERO} and sequences(model.process) else None


def _cumulant(field: str, order: int, model: Source) -> Expr:
    return counting.cumulant(model.solution("y_"), field, order)


def _one_cumulant(field: str, model: Source, order: Expr) -> Expr | None:
    if not isinstance(order, Number) or order.value.denominator > 1 or not 1 <= order.value <= _MOST_CUMULANTS:
        return None
    return _cumulant(field, int(order.value), model)


@lru_cache(maxsize=32)
def _crossings(left: Vector, field: str) -> tuple[Expr, Expr] | None:
    """The two rates, if -epsilon_0 in this field alone is that of the difference of two Poisson processes."""
    process, domain, w = left.generic.lattice.process, left.generic.algebra, exp(symbol(field))
    if positivity(left):
        return None
    mean, variance = (with_helpers(process, counting.cumulant(left, field, order)) for order in (1, 2))
    forward, backward = (shortest((variance + side * mean) / 2, domain) for side in (1, -1))
    alone = substitute(left.eigenvalue, {other: ZERO for other in process.fields if other != field})
    excess = with_helpers(process, alone) + forward * (w - 1) + backward * (1 / w - 1)
    is_poisson = not refute(relation(closed(excess), "="), process.domain, 4) and vanishes(excess, process.domain)
    return (closed(forward), closed(backward)) if is_poisson else None


def _one_way(way: int, model: Source) -> Expr:
    rates = _crossings(model.solution("y_"), model.process.fields[0])
    if rates is None:
        raise Undefined("J_plus and J_minus have no value: this count is not the difference of two Poisson processes")
    return rates[way]


def _every_cumulant(field: str, name: str, n: Expr, model: Source) -> Expr:
    rates = _crossings(model.solution("y_"), field)
    if rates is None:
        raise NoClosedForm(f"{name}(n) has no closed form in n here; ask for one order from 1 to {_MOST_CUMULANTS}")
    return rates[0] + (ZERO if rates[1] is ZERO else number(-1) ** n * rates[1])


def _affinity(field: str, model: Source) -> Expr:
    with suppress(NoClosedForm):
        rates = _crossings(model.solution("y_"), field) if len(model.process.fields) == 1 else None
        if rates and ZERO not in rates:
            return log(model.tidy(rates[0] / rates[1]))
    return counting.affinities(arrangements(model.process)[0])[field]


# The parts of the solution on a long lattice


@lru_cache(maxsize=32)
def _ansatz(process: Process) -> dict[Side, Proposal]:
    with suppress(ZrpsymError):
        for lattice in arrangements(process)[:1] if process.length is L else ():
            process.require_open(lattice.jumps, lattice.size)
            return {side: Proposal(lattice, side) for side in _SIDES}
    return {}


@lru_cache(maxsize=64)
def names(process: Process, side: Side) -> Names:
    """The paper's, where the process has two amplitudes and leaves those letters free."""
    found, taken = _ansatz(process), {*process.inputs, *process.sequences}
    count, letters = sum(map(len, found[side].unknowns)) if found else 0, "AB" if side == "y_" else "CD"
    amplitudes = list(letters) if count == 2 else [f"{letters[0]}_{n}" for n in range(1, count + 1)]
    if taken.intersection(amplitudes):
        amplitudes = [f"{letters[0]}_{side[0]}{n}" for n in range(1, count + 1)]
    spare = (f"{letter}_" for letter in HELPER_LETTERS if f"{letter}_" not in taken)
    own = {
        key: key[0] if isinstance(key[1], Network) and key[0] not in taken else next(spare)
        for key in helpers_of(*found.values())
    }
    root = next(name for name in ("lambda", "xi", "zeta", "chi", "root") if name not in taken)
    return Names(amplitudes, f"Omega_{side[0]}", own, root)


def distinct_roots(process: Process) -> tuple[Relation, ...]:
    """The closed forms are written for where the characteristic roots differ, such as p != q."""
    pieces = [piece for proposal in _ansatz(process).values() for piece in proposal.pieces]
    pairs = (pair for piece in pieces for pair in combinations({m.root: 0 for m in piece.modes if m.root}, 2))
    gaps = (normal(first - second, process.plain_domain) for first, second in pairs)
    parts = (part for gap in gaps for part, power in factors(gap) if power > 0 and not sign(part, process.domain))
    return tuple(map(_is_nonzero, _distinct(parts, process.plain_domain)))


def _is_nonzero(part: Expr) -> Relation:
    if isinstance(part, Add) and len(part.args) == 2 and isinstance(part.args[1], Neg):
        first, second = sorted([part.args[0], part.args[1].operand], key=plain)
        return relation(first, "!=", second)
    return relation(part, "!=")


def _distinct(parts: Iterable[Expr], domain: Domain) -> list[Expr]:
    """Up to their signs."""
    found: list[Expr] = []
    for part in parts:
        found += [part] * all(ZERO not in (tidied(part - old, domain), tidied(part + old, domain)) for old in found)
    return found


def _abbreviations(written: Process, process: Process) -> Iterator[Quantity]:
    taken = {*written.inputs, *written.names}
    if {"p", "q"} <= set(process.of_bulk) and "a" not in taken:
        yield Quantity("a", "hopping asymmetry", lambda _: symbol("p") / symbol("q"))
    angles = [lucas.angle for lucas in sequences(process) if lucas.polar and lucas.is_real]
    if angles and "phi" not in taken:
        yield Quantity("phi", "rate at which the modes decay along the lattice", lambda _: angles[0])


def sequences(process: Process) -> dict[Lucas, str]:
    """Those that the modes are written in, with their names."""
    return {key: name for (_, key), name in names(process, "y_").helpers.items() if isinstance(key, Lucas)}


def with_helpers(process: Process, expr: Expr) -> Expr:
    return recognised(expr, sequences(process), (*process.integers, k.value))


def in_names(process: Process, expr: Expr) -> Expr:
    """With U_k and its like for their closed forms."""
    return named(with_helpers(process, expr), names(process, "y_").helpers)


def proposed_forms(model: Source, name: str) -> list[Expr]:
    """The value in the parts that the solver found it from."""
    process, value = model.process, model.value(name)
    if name in sequences(process).values():
        angle = model.value("phi") if "phi" in model.quantities else None
        return [transform(value, lambda node: symbol("phi") if node is angle else node)]
    found, step, side = [in_names(process, value)], neighbours(process).get(name), _SOLVED_FROM.get(name)
    if side is None or (name != side and not step) or not names(process, side).amplitudes:
        return found
    vector, own = model.solution(side), names(process, side)
    if len(vector.branches) > 1 or vector.generic.flat:
        return found
    general = named(vector.generic.in_amplitudes(own.amplitudes), own.helpers)
    return [*found, to_neighbour(step, model, lambda site: substitute(general, {k.value: site})) if step else general]


def _of_modes(process: Process) -> Iterator[Quantity]:
    def part(side: Side, position: int | None, model: Source) -> Expr:
        found = model.solution(side).generic
        if found.flat:
            raise Undefined(f"{side}k is the same at every site, and has no amplitudes")
        return closed(found.solved.determinant if position is None else found.solved.values[position])

    def helper(name: str, sequence: Lucas | Network, model: Source) -> Expr:
        return sequence.closed(name, k)

    for side in _ansatz(process):
        own = names(process, side)
        for position, name in enumerate(own.amplitudes):
            yield Quantity(name, f"amplitude of a mode of {side}k", partial(part, side, position))
        yield Quantity(own.determinant, f"determinant of the boundary system for {side}k", partial(part, side, None))
    for (stem, sequence), name in names(process, "y_").helpers.items():
        meanings = {
            "U_": "solution of the recursion that starts from 0 and 1",
            "W_": "weight in detailed balance",
            "R_": "resistance",
        }
        margin = 2 if isinstance(sequence, Lucas) else sequence.end
        yield Quantity(name, meanings[stem], partial(helper, stem, sequence), reach=(margin, -margin))
