"""A process with a number for each of its symbols, for the figures and the cross-check of its report."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import cycle, islice, product
from random import Random
from typing import Any

from zrpsym.algebra.balls import NoValue, precision
from zrpsym.errors import ZrpsymError
from zrpsym.meaning.calls import inlined
from zrpsym.numerics.digits import Undefined
from zrpsym.numerics.inputs import exact
from zrpsym.numerics.lattice import Lattice
from zrpsym.numerics.place import Place
from zrpsym.numerics.truncated import Move
from zrpsym.process.hops import L, Process, k, satisfies
from zrpsym.syntax.declarations import Definition
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ZERO, Expr, number

_RATES = [Fraction(n, 10) for n in (9, 7, 12, 4, 15, 6, 11, 8, 13, 5, 14, 3)]
_TRIES, _BITS = 200, 256


class Specimen:
    """Raises Undefined if there is no product solution at these values."""

    def __init__(self, written: Process, values: Mapping[str, Expr]) -> None:
        self.written, self.values, self.place = written, values, Place(values)
        #: An arbitrary rate is given this formula in k.
        self.sequences = {name: 1 + 1 / (k + n + 2) for n, name in enumerate(sorted(written.sequences))}
        self.process = replace(written, hops=tuple(hop._replace(rate=self.filled(hop.rate)) for hop in written.hops))
        if not all(map(self._holds, written.assumed)):
            raise Undefined("the values do not satisfy what the process assumes")
        with precision(_BITS):
            lattice = Lattice(self.process, {name: self.place.ball(values[name]) for name in self.process.inputs})
            self.size, self.jumps, self.eigenvalue = (
                lattice.size,
                lattice.jumps,
                float(lattice.eigenvalue(lattice.flat)),
            )
            self.profiles = {name: list(map(float, lattice.profile(name))) for name in ("y_", "x_", "z_")}

    def filled(self, expr: Expr) -> Expr:
        return inlined(expr, {name: Definition((k.value,), body) for name, body in self.sequences.items()})

    def _holds(self, fact: Relation) -> bool:
        gap = fact.lhs - fact.rhs
        return fact.op == "integer" or satisfies(self.place.sign(gap), fact.op)

    def number(self, expr: Expr) -> float:
        return float(self.place.accurate(self.filled(expr), 50))

    def moves(self) -> list[Move]:
        return [Move(j.source, j.target, self.number(j.rate), self.number(j.tilt)) for j in self.jumps]

    def scaled(self, factor: int) -> Specimen | None:
        """With the fields multiplied, if there is a solution then."""
        fields = {name: factor * self.values[name] if factor else ZERO for name in self.written.fields}
        with suppress(Undefined, NoValue):
            return Specimen(self.written, {**self.values, **fields})
        return None


def specimen(process: Process, length: int, given: Mapping[str, Any]) -> Specimen:
    """What is not `given` is chosen: a lattice near that length, rates near 1, and a tilt short of a pole."""
    if unknown := sorted(given.keys() - set(process.inputs)):
        raise ZrpsymError(f"the process has no parameter {unknown[0]}; it takes {', '.join(process.inputs)}")
    fixed = {name: exact(name, value) for name, value in given.items()}
    for name, value in fixed.items():
        if value.symbols or (name in process.integers and not _is_whole(value)):
            raise ZrpsymError(f"{name} takes a {'whole ' * (name in process.integers)}number")
    cause: Exception = Undefined("no lattice satisfies what the process assumes")
    for values in _candidates(process, length, fixed):
        try:
            return Specimen(process, values)
        except (Undefined, NoValue) as error:
            cause = error
    raise ZrpsymError(f"no values were found for the figures: {cause}; choose some with --at")


def _is_whole(value: Expr) -> bool:
    return isinstance(value.value, Fraction) and value.value.denominator == 1


def _candidates(process: Process, length: int, fixed: Mapping[str, Expr]) -> Iterator[dict[str, Expr]]:
    random, rates = Random(0), list(_RATES)
    for integers in islice(_lattices(process, length, fixed), 3):
        for attempt in range(_TRIES if process.assumed else 12):
            values = dict(zip(process.parameters, map(number, cycle(rates)), strict=False))
            tilts = (number(Fraction(1, (n + 2) * 2 ** (attempt % 12))) for n in range(len(process.fields)))
            yield {**integers, **values, **dict(zip(process.fields, tilts, strict=True)), **fixed}
            if process.assumed:
                random.shuffle(rates)


def _lattices(process: Process, length: int, fixed: Mapping[str, Expr]) -> Iterator[dict[str, Expr]]:
    """From that length upwards, with the named places spread along it where they may be."""
    places = [name for name in process.integers if name != L.value]
    for size in range(length, length + 30) if process.length is L else [process.size({})]:
        size = int(fixed[L.value].value) if L.value in fixed else size
        wanted = (size * (n + 1) / (len(places) + 1) for n in range(len(places)))
        options = [[site for _, site in sorted((abs(site - w), site) for site in range(size + 2))] for w in wanted]
        for sites in islice(product(*options), 5000):
            values = {L.value: number(size), **dict(zip(places, map(number, sites), strict=True))}
            values = {name: fixed.get(name, values[name]) for name in process.integers}
            facts = (fact for fact in process.assumed if fact.symbols <= values.keys() and fact.op != "integer")
            if all(satisfies(Place(values).sign(fact.lhs - fact.rhs), fact.op) for fact in facts):
                yield values
                break
