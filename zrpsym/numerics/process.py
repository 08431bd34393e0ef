"""A process with numbers in place of closed forms: its names are nodes, which solve the lattice when evaluated."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cache, cached_property, partial, reduce
from typing import Literal, NamedTuple

from flint import arb, ctx, fmpq

from zrpsym import limits
from zrpsym.algebra.balls import Value
from zrpsym.algebra.derivative import Smooth, derivative
from zrpsym.algebra.signals import Stuck
from zrpsym.errors import ZrpsymError
from zrpsym.numerics.degenerate import Tie
from zrpsym.numerics.digits import Undefined
from zrpsym.numerics.lattice import Lattice, Orders
from zrpsym.numerics.place import Place, Rule
from zrpsym.numerics.rewrite import Numerical
from zrpsym.process.arrangements import Side
from zrpsym.process.hops import Process, k
from zrpsym.terms.domain import Relation
from zrpsym.terms.expr import ONE, ZERO, Expr, number, symbol
from zrpsym.terms.trees import substitute
from zrpsym.zrp.model import Model, ProcessModel
from zrpsym.zrp.process_quantities import field_names, variable
from zrpsym.zrp.quantities import Quantity

_Part = Literal["y_", "x_", "eigenvalue", "weight", "imbalance", "highest"]
_PROFILES = ("z_", "x_", "y_")
_REMEMBERED = 8  # lattices


class _Lattices:
    """Those of one process. The last few are kept, since a formula asks for many sites of each."""

    def __init__(self, process: Process) -> None:
        self.process, self._known = process, dict[Hashable, Lattice]()

    def at(self, values: list[Value]) -> Lattice:
        key = (ctx.prec, *(v if isinstance(v, fmpq) else (v.mid().man_exp(), v.rad().man_exp()) for v in values))
        if key not in self._known:
            if len(self._known) >= _REMEMBERED:
                del self._known[next(iter(self._known))]
            self._known[key] = Lattice(self.process, dict(zip(self.process.inputs, values, strict=True)))
        return self._known[key]


class _Question(NamedTuple):
    lattices: _Lattices
    part: _Part
    orders: Orders
    field: int = 0  # the eigenvalue is differentiated in this input as often as the node's first argument says
    step: int = 0  # a weight is of the hops of this length alone


class Solved(Numerical, Smooth):
    """Its arguments are two whole numbers, which are mostly sites, and then the process's inputs."""

    label = "lattice"
    value: _Question

    def slope(self, position: int) -> Expr:
        question, position = self.value, position - 2
        if position < len(question.lattices.process.integers) or question.part in ("imbalance", "highest"):
            raise Stuck("{} cannot be differentiated", self)
        return Solved(*self.args, value=question._replace(orders=_raised(question.orders, position, 1)))


def _raised(orders: Orders, position: int, more: int) -> Orders:
    return tuple(order + more * (n == position) for n, order in enumerate(orders))


def _value(place: Place, node: Expr) -> Value:
    (lattices, part, orders, field, step), values = node.value, [place.ball(argument) for argument in node.args]
    if not all(isinstance(v, fmpq) and v.q == 1 for v in values[: 2 + len(lattices.process.integers)]):
        raise Undefined("the process is solved on whole sites only")
    lattice, (first, second) = lattices.at(values[2:]), (int(value.p) for value in values[:2])
    if part == "eigenvalue":
        limits.CUMULANT_ORDER.check(first)
        return lattice.eigenvalue(_raised(orders, field, first))
    if part == "highest":
        return reduce(_greater, lattice.profile(_PROFILES[first]))
    if not (0 <= first <= lattice.size and 0 <= second <= lattice.size):
        raise Undefined("a site is off the lattice")
    if part == "weight":
        return lattice.weight(first, second, orders, step)
    return lattice.imbalance(first) if part == "imbalance" else lattice.vector(part, orders)[first]


def _greater(first: Value, second: Value) -> Value:
    return first if first >= second else second if second >= first else arb(first).max(second)


RULE = Rule(_value)


def highest(name: str) -> Expr:
    """Stands for the greatest value of z_k, x_k or y_k. It is no name that a user can write."""
    return symbol(f"#highest {name}k")


def solved_for(written: Model, ties: tuple[Tie, ...], in_closed_form: bool) -> Model:
    """The model that gives the numbers. It has closed forms if they are wanted, and there are any."""
    if sequences := sorted(written.process.sequences):
        raise ZrpsymError(f"the rate {sequences[0]}k is arbitrary, so it has no number; write it as a formula in k")
    closed = written.specialised(dict(ties)) if ties else written
    assert isinstance(closed, ProcessModel)
    return closed if in_closed_form and closed.is_solved else _by_lattice(written)


def is_by_lattice(solved: Model) -> bool:
    return isinstance(solved, _LatticeModel)


@cache
def _by_lattice(written: Model) -> Model:
    return _LatticeModel(written.case)


class _LatticeModel(ProcessModel):
    @cached_property
    def _lattices(self) -> _Lattices:
        return _Lattices(self.process)

    def _node(self, part: _Part, first: Expr = ZERO, second: Expr = ZERO, field: str = "", step: int = 0) -> Expr:
        self.draw_on_rules()
        inputs = self.process.inputs
        question = _Question(self._lattices, part, (0,) * len(inputs), inputs.index(field) if field else 0, step)
        return Solved(first, second, *map(symbol, inputs), value=question)

    def component(self, side: Side) -> Expr:
        return self._node(side, k)

    def eigenvalue(self) -> Expr:
        return self._node("eigenvalue")

    def positivity(self) -> tuple[Relation, ...]:
        """A node has no value where the eigenvectors are not positive."""
        return ()

    @cached_property
    def quantities(self) -> dict[str, Quantity]:
        source, target = map(symbol, super().quantities["flow"].arguments)
        ways: dict[str, Callable[[], Expr]] = {
            "effective_rate": partial(self._effective_rate, source, target),
            "p_": partial(self._effective_rate, k, k + 1, 1),
            "q_": partial(self._effective_rate, k, k - 1, -1),
            "flow": lambda: self._one_way(source, target) - self._one_way(target, source),
            "imbalance_": partial(self._node, "imbalance", k),
        }
        for field, name in field_names(self.process):
            ways[name["j"]] = partial(lambda field: -derivative(self.eigenvalue(), field), field)
            ways[name["mean"]] = partial(self._cumulant, field, ONE)
            ways[name["cumulant"]] = partial(self._cumulant, field, variable("n", self.process))
        tops = (
            Quantity(highest(name).value, "", partial(lambda n, _: self._node("highest", number(n)), n))
            for n, name in enumerate(_PROFILES)
        )
        return {entry.name: entry for entry in tops} | {
            name: entry._replace(derive=partial(lambda way, _: way(), ways[name]), at=None) if name in ways else entry
            for name, entry in super().quantities.items()
        }

    def _effective_rate(self, source: Expr, target: Expr, step: int = 0) -> Expr:
        return self._node("weight", source, target, step=step) * self._node("y_", target) / self._node("y_", source)

    def _one_way(self, source: Expr, target: Expr) -> Expr:
        return self._node("weight", source, target) * self._node("x_", source) * self._node("y_", target)

    def _cumulant(self, field: str, order: Expr) -> Expr:
        return -substitute(self._node("eigenvalue", order, field=field), dict.fromkeys(self.process.fields, ZERO))
