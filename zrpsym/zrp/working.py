"""The steps by which the chain's quantities follow from its eigenvectors, or from the optimal profile."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from functools import partial

from zrpsym.process.working import Step
from zrpsym.terms.domain import Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Applied, Expr, add, apply, diff, symbol
from zrpsym.terms.functions import exp
from zrpsym.zrp.model import Model
from zrpsym.zrp.process_quantities import field_names, neighbours, to_neighbour
from zrpsym.zrp.rules import Bond, L, k, s

#: A step, or the name of a quantity whose formula is needed at that point.
Item = Step | str
_j, _n = symbol("j"), symbol("n")
_FORWARD, _BACKWARD, _EIGENVALUE = symbol("J_plus"), symbol("J_minus"), apply("epsilon_0", s)
#: Why a quantity is made of others in the way that it is.
REASONS = {
    "z_": "A configuration's weight is the product of its components in the two eigenvectors, so fugacities multiply.",
    "p_": "Doob's transform multiplies a rate by $y$ of the site of arrival, over $y$ of the site of departure.",
    "q_": "Doob's transform multiplies a rate by $y$ of the site of arrival, over $y$ of the site of departure.",
    "E_": "The field on a bond is the logarithm of the ratio of its two effective rates.",
    "cumulant": r"Differentiate $-\epsilon_0$ $n$ times at $s = 0$. Each time, the backward term changes its sign.",
    "affinity": "The affinity compares the rates of crossing in the two directions.",
}


def of_name(model: Model, name: str) -> list[Item]:
    if model.case.process:
        return list(model.working(name)) or list(_of_process(model, name))
    if model.case.disordered or name not in _STEPS:
        return list(model.working(name))
    return _STEPS[name](model)


def _of_process(model: Model, name: str) -> Iterator[Item]:
    """For the effective rates of a process, and for what it counts."""
    fields = list(map(symbol, model.process.fields))
    if step := neighbours(model.process).get(name):
        yield Step(REASONS[name], relation(apply(name, k), "=", to_neighbour(step, model, partial(apply, "y_"))))
    for field, names in field_names(model.process):
        current, variable = apply(names["j"], *fields), symbol(field)
        if name == names["j"]:
            sentence = r"The generating function is $-\epsilon_0$, and its slope is the mean of the count."
            slope = -diff(apply("epsilon_0", *fields), variable)
            yield from ("epsilon_0", Step(sentence, relation(current, "=", slope)))
        elif name == names["mean"]:
            untilted = relation(symbol(name), "=", apply(names["j"], *[ZERO] * len(fields)))
            yield from ("epsilon_0", Step(r"The mean is the slope of $-\epsilon_0$ where nothing is tilted.", untilted))


def recursions(model: Model, used: Collection[str]) -> list[tuple[Relation, ...]]:
    """For each eigenvector that was used, its recursion and then its two boundary conditions."""
    sides = (side for side, names in _AMPLITUDES.items() if not {side, *names}.isdisjoint(used))
    equations = ((step.equation for step in of_name(model, side) if isinstance(step, Step)) for side in sides)
    groups = (tuple(row for row in rows if row.rhs is ZERO and row.lhs.has(Applied)) for rows in equations)
    return [group for group in groups if group]


def _flow(model: Model, bond: Bond, place: Expr, weighted: bool) -> Expr:
    """The net flow across a bond: of x alone, or with the weights that Doob's transform gives to the hops."""
    terms = []
    for hop in model.rules.on(bond):
        source, target = hop.ends(place)
        flow = hop.rate * (ONE if source is None else apply("x_", source))
        if weighted:
            flow *= (hop.tilt() if bond == "left" else ONE) * (ONE if target is None else apply("y_", target))
        terms += [] if hop.rate is ZERO else [flow if hop.direction > 0 else -flow]
    return add(terms)


def _current(model: Model) -> list[Item]:
    current = apply("j_star", s)
    return [
        "y_",
        "x_",
        Step(
            "In the conditioned process the mean of $u(n_k)$ is $z_k = x_k y_k$, and a hop from site $k$ to site $l$ "
            "has the factor $y_l/y_k$ in its rate. So across a bond of the bulk, the mean current is",
            relation(current, "=", _flow(model, "bulk", k, True)),
        ),
        Step(
            "It is the same across every bond. The shortest count is at the left reservoir, where $x = y = 1$.",
            relation(current, "=", _flow(model, "left", ZERO, True)),
        ),
    ]


def _bond_constant(model: Model) -> list[Item]:
    sentence = "The flow of $x$ is the same across every bond, so read it off at the right reservoir."
    return ["x_", Step(sentence, relation(symbol("b"), "=", _flow(model, "right", L, False)))]


def _crossings(model: Model) -> list[Item]:
    sentence = (
        r"In powers of $\mathrm{e}^s$, the generating function $-\epsilon_0$ is that of two Poisson streams, one in "
        "each direction. Their rates are its coefficients."
    )
    streams = _FORWARD * (exp(s) - 1) + _BACKWARD * (exp(-s) - 1)
    return ["epsilon_0", Step(sentence, relation(-_EIGENVALUE, "=", streams))]


def _cumulant(model: Model) -> list[Item]:
    return [*_crossings(model), "J_plus", "J_minus"]


def _typical_tilt(model: Model) -> list[Item]:
    tilt = apply("s_star", _j)
    sentence = r"The current $j$ is typical where the slope of $-\epsilon_0$ is $j$: a quadratic in $\mathrm{e}^{s^*}$."
    return [*_cumulant(model), Step(sentence, relation(_FORWARD * exp(tilt) - _BACKWARD * exp(-tilt), "=", _j))]


def _rate_function(model: Model) -> list[Item]:
    tilt = apply("s_star", _j)
    legendre = relation(apply("I", _j), "=", _j * tilt + apply("epsilon_0", tilt))
    return [*_typical_tilt(model), "s_star", Step("The rate function is the Legendre transform.", legendre)]


def _profile(model: Model) -> list[Item]:
    return ["z_0", *model.optimum().profile_steps()]


def _up_to(name: str) -> Callable[[Model], list[Item]]:
    """The steps for the profile, as far as the one that fixes this constant."""

    def steps(model: Model) -> list[Item]:
        found = _profile(model)
        last = next(n for n, item in enumerate(found) if isinstance(item, Step) and item.equation.lhs is symbol(name))
        return found[: last + 1]

    return steps


def _cost(model: Model) -> list[Item]:
    return ["z_star", *model.optimum().cost_steps()]


def _generating_function(model: Model) -> list[Item]:
    typical = relation(apply("G", s), "=", s * _j - apply("F", _j))
    return [
        "j",
        Step("The generating function is the Legendre transform of $F$, taken at the typical current.", typical),
    ]


_AMPLITUDES = {"y_": ("A", "B", "Omega_y"), "x_": ("C", "D", "Omega_x")}
_STEPS: dict[str, Callable[[Model], list[Item]]] = {
    "j_star": _current,
    "b": _bond_constant,
    "J_plus": _crossings,
    "J_minus": _crossings,
    "cumulant": _cumulant,
    "affinity": _cumulant,
    "s_star": _typical_tilt,
    "I": _rate_function,
    "z_star": _profile,
    "Q": _up_to("Q"),
    "K_tilde": _up_to("K_tilde"),
    "F": _cost,
    "G": _generating_function,
}
