"""The table of named quantities. An entry says how to derive its value, and never holds a closed form."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, Protocol

from zrpsym.algebra.derivative import derivative
from zrpsym.process.eigenvectors import Vector
from zrpsym.process.hops import Process
from zrpsym.process.hops import Undefined as Undefined
from zrpsym.terms.domain import Domain, Relation, relation
from zrpsym.terms.expr import ONE, ZERO, Expr, add, apply, symbol, when
from zrpsym.terms.functions import call, log, sqrt
from zrpsym.terms.trees import substitute
from zrpsym.zrp import eigenvectors
from zrpsym.zrp.cases import Case
from zrpsym.zrp.eigenvectors import Side, at, jumps
from zrpsym.zrp.rules import Bond, L, Rules, k

z, n = symbol("z"), symbol("n")


class Source(Protocol):
    """What a quantity may draw on: one case of the model. `zrp.model.Model` says what each of these is."""

    case: Case
    parameters: tuple[str, ...]
    rules: Rules

    @property
    def process(self) -> Process: ...
    @property
    def quantities(self) -> Mapping[str, Quantity]: ...
    @property
    def domain(self) -> Domain: ...
    @property
    def generic_domain(self) -> Domain: ...
    def value(self, name: str) -> Expr: ...
    def call(self, name: str, *arguments: Expr) -> Expr: ...
    def sequence(self, name: str) -> Callable[[Expr], Expr]: ...
    def arguments(self, name: str) -> tuple[str, ...]: ...
    def defines(self, name: str) -> bool: ...
    def sites(self, name: str) -> tuple[Expr, Expr]: ...
    def solution(self, side: Side) -> Vector: ...
    def component(self, side: Side) -> Expr: ...
    def eigenvalue(self) -> Expr: ...
    def positivity(self) -> tuple[Relation, ...]: ...
    def optimum(self) -> Any: ...
    def other_case(self, name: str) -> Source: ...
    def barrier_free(self) -> Source: ...
    def tidy(self, expr: Expr, whole_powers: bool = True) -> Expr: ...


class Quantity(NamedTuple):
    """`name` ends in an underscore for a sequence, whose value is written in k.

    A function's value is written in its `arguments`, which are also their defaults. A sequence exists where the sites
    k + reach[0] to k + reach[1] are on the lattice. `opaque` marks a name that only numbers can give a value to.
    `requires` gives the conditions under which the quantity exists, written like its value.
    `at` gives the value at one argument, for a function that may have no closed form in a symbolic one.
    """

    name: str
    meaning: str
    derive: Callable[[Source], Expr]
    arguments: tuple[str, ...] = ()
    reach: tuple[int, int] = (0, 0)
    opaque: bool = False
    requires: Callable[[Source], list[Relation]] | None = None
    at: Callable[..., Expr | None] | None = None

    @property
    def label(self) -> str:
        """The name as a user writes it."""
        return self.name + "k" if self.name.endswith("_") else self.name


def _amplitude(side: Side, mode: int) -> Callable[[Source], Expr]:
    def derive(model: Source) -> Expr:
        value = eigenvectors.amplitude(model.solution(side), mode)
        if value is None:
            raise Undefined
        return model.tidy(value)

    return derive


def _current(model: Source) -> Expr:
    """The net flow across bond 0. A product measure gives u(n) the mean z = x y, and the rates carry y_to / y_from."""
    x, y = model.sequence("x_"), model.sequence("y_")
    crossing = jumps(model.rules, "left", ZERO, ONE)
    flows = ((jump.hop.direction, jump.tilted_rate * at(x, jump.source) * at(y, jump.target)) for jump in crossing)
    return model.tidy(add(flow if direction > 0 else -flow for direction, flow in flows))


def _bond_constant(model: Source) -> Expr:
    """The flow of x, which is the same across every bond: the flux as seen at the right reservoir with y = 1."""
    x = model.sequence("x_")
    crossing = jumps(model.rules, "right", L, L + 1)
    return model.tidy(add(jump.hop.direction * jump.hop.rate * at(x, jump.source) for jump in crossing))


def _effective_rate(direction: int) -> Callable[[Source], Expr]:
    def derive(model: Source) -> Expr:
        y = model.sequence("y_")
        return model.rules.hop("bulk", direction).rate * y(k + direction) / y(k)

    return derive


def _asymmetry(model: Source) -> Expr:
    return model.rules.hop("bulk", +1).rate / model.rules.hop("bulk", -1).rate


def _reservoir_fugacity(bond: Bond, side: int) -> Callable[[Source], Expr]:
    """Eqs. (55) and (56), solved for the fugacity; with no hops to the left, the parametrisation of section 3.4.4."""

    def derive(model: Source) -> Expr:
        hop = model.rules.hop
        if hop("bulk", -1).rate is ZERO:
            return hop(bond, +1).rate / hop("bulk", +1).rate
        inward, outward = hop(bond, side).rate, hop(bond, -side).rate
        return inward * hop("bulk", -side).rate / (outward * hop("bulk", side).rate)

    return derive


def _cross_weight(model: Source) -> Expr:
    """The weight of the cross term in Eq. (69), read off at the middle of the barrier-free profile."""
    left, right = model.value("z_l"), model.value("z_r")
    if "z_l" not in model.parameters:
        return substitute(model.barrier_free().value("Q_tilde"), {"z_l": left, "z_r": right})
    rise = 1 / (2 * call("cosh", model.value("nu_tilde") / 2))  # sinh(nu r)/sinh(nu) at r = 1/2
    cross = model.call("z_", (L + 1) / 2) / rise**2 - left - right
    return model.tidy(cross / (2 * model.value("z_0")), whole_powers=False)


def _at_site(function: str) -> Callable[[Source], Expr]:
    return lambda model: model.call(function, model.value("z_"))


def _itself(name: str, *arguments: str) -> Callable[[Source], Expr]:
    return lambda model: apply(name, *map(symbol, arguments)) if arguments else symbol(name)


RESERVOIRS = [
    Quantity("mu_l", "chemical potential of the left reservoir", lambda m: log(m.value("z_l"))),
    Quantity("mu_r", "chemical potential of the right reservoir", lambda m: log(m.value("z_r"))),
    Quantity("Delta_mu", "difference of the chemical potentials", lambda m: log(m.value("z_l") / m.value("z_r"))),
    Quantity("mu_bar", "mean chemical potential", lambda m: (m.value("mu_l") + m.value("mu_r")) / 2),
    Quantity("z_0", "geometric mean of the reservoir fugacities", lambda m: sqrt(m.value("z_l") * m.value("z_r"))),
]

OCCUPATION = [
    Quantity("u", "hopping rate out of a site that holds n particles", lambda m: when(n, apply("u", n), 0), ("n",)),
    Quantity("Z", "partition function of one site", _itself("Z", "z"), ("z",), requires=lambda m: [relation(z, ">=")]),
    Quantity("rho", "density at fugacity z", lambda m: z * derivative(log(m.value("Z")), "z"), ("z",)),
    Quantity("variance", "variance of n at fugacity z", lambda m: z * derivative(m.value("rho"), "z"), ("z",)),
    Quantity("z_of_rho", "fugacity at a given density", _itself("z_of_rho", "density"), ("density",), opaque=True),
    Quantity("z_c", "radius of convergence of Z", _itself("z_c")),
    Quantity("rho_c", "critical density", _itself("rho_c"), opaque=True),
]

MICROSCOPIC = [
    Quantity("a", "hopping asymmetry", _asymmetry),
    Quantity("r_", "relative position of site k", lambda m: k / (L + 1), reach=(1, -1)),
    Quantity("z_l", "fugacity of the left reservoir", _reservoir_fugacity("left", +1)),
    Quantity("z_r", "fugacity of the right reservoir", _reservoir_fugacity("right", -1)),
    Quantity("nu_tilde", "asymmetry across the whole lattice", lambda m: (L + 1) / 2 * log(m.value("a"))),
    Quantity("Q_tilde", "weight of the cross term in z_k", _cross_weight),
    Quantity("A", "constant part of y_k", _amplitude("y_", 0)),
    Quantity("B", "amplitude of a^(L+1-k) in y_k", _amplitude("y_", 1)),
    Quantity("C", "constant part of x_k", _amplitude("x_", 0)),
    Quantity("D", "amplitude of a^k in x_k", _amplitude("x_", 1)),
    Quantity("b", "flow of x_k, the same across every bond", _bond_constant),
    Quantity(
        "Omega_y", "determinant of the boundary system for y_k", lambda m: m.solution("y_").generic.solved.determinant
    ),
    Quantity(
        "Omega_x", "determinant of the boundary system for x_k", lambda m: m.solution("x_").generic.solved.determinant
    ),
    Quantity("y_", "left eigenvector", lambda m: m.component("y_")),
    Quantity("x_", "right eigenvector", lambda m: m.component("x_")),
    Quantity("z_", "fugacity of the conditioned process", lambda m: m.value("x_") * m.value("y_")),
    Quantity(
        "epsilon_0",
        "lowest eigenvalue of the tilted generator",
        lambda m: m.tidy(m.eigenvalue()),
        ("s",),
    ),
    Quantity("j_star", "current of the conditioned process", _current, ("s",)),
    Quantity("p_", "effective rate from site k to the right", _effective_rate(+1), reach=(0, 1)),
    Quantity("q_", "effective rate from site k to the left", _effective_rate(-1), reach=(-1, 0)),
    Quantity("E_", "effective field on bond k", lambda m: log(m.value("p_") / m.call("q_", k + 1)), reach=(0, 1)),
    Quantity("Z_", "partition function of site k", _at_site("Z")),
    Quantity("rho_", "density of site k", _at_site("rho")),
    Quantity("variance_", "variance of the occupation of site k", _at_site("variance")),
]
