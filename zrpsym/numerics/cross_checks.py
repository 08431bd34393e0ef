"""The derived closed forms beside the brute-force routes, as the cut-off or the grid grows."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise
from typing import Any

import numpy as np
from flint import fmpq

from zrpsym.algebra.balls import Point, precision
from zrpsym.numerics.brute_force import Chain, Floats, Solution, solve
from zrpsym.numerics.brute_force_mft import Action
from zrpsym.zrp.model import Model, model
from zrpsym.zrp.rules import ZRP, Rules

LATTICE = {"p": "1", "q": "1/2", "alpha": "1/5", "beta": "5/4", "gamma": "3/4", "delta": "1/10", "s": "3/10"}
HOPPING: dict[str, Callable[[int], float]] = {"1": lambda n: 1, "n": lambda n: n, "1 + 3/n": lambda n: 1 + 3 / n}
RESERVOIRS = {"z_l": "1", "z_r": "2/5"}
FIELDS_AND_CURRENTS = (("3/4", "3/2"), ("3/4", "-3/2"), ("-1", "1/2"))
CUTOFFS, GRIDS = (3, 6, 12), (16, 32, 64)
#: Smaller deviations are too close to rounding noise to be the same on every machine.
FLOOR = 1e-9
#: Vectors are compared on the configurations with fewer particles than this on each site.
_WINDOW = 3
#: Enough terms of Z to exhaust a float, at these fugacities.
_TERMS = 100


def _listed(values: Mapping[str, str]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())


DESCRIPTION = (
    f"The tilted generator is built as a matrix from the hopping rules, at {_listed(LATTICE)}, with at most "
    "the cut-off number of particles on a site. Vectors are compared component by component, relative to the closed "
    f"form, on the configurations with up to {_WINDOW - 1} particles on each site; the current is compared on every "
    f"bond. The MFT action, at {_listed(RESERVOIRS)}, is discretised by the midpoint rule and minimised numerically, "
    "and the profile is compared at every grid point. Each entry is the largest relative deviation from the derived "
    "closed form. A row converges if each refinement divides its deviation by 3 or more."
)


@dataclass(frozen=True)
class CrossCheck:
    """One quantity of one system. `measured` holds the relative deviation at each of `sizes`."""

    system: str
    quantity: str
    refined: str
    sizes: tuple[int, ...]
    measured: tuple[float, ...]

    @property
    def deviations(self) -> tuple[str, ...]:
        """As text that does not depend on the machine."""
        return tuple(f"below {FLOOR:.0e}" if value < FLOOR else f"{value:.0e}" for value in self.measured)

    @property
    def converges(self) -> bool:
        return all(finer < max(coarser / 3, FLOOR) for coarser, finer in pairwise(self.measured))


@cache
def cross_checks(rules: Rules = ZRP) -> tuple[CrossCheck, ...]:
    """The brute-force side always has the paper's hopping rules; the closed forms are derived from `rules`."""
    lattice = (row for u in HOPPING for L in (1, 2, 3) for row in _on_lattice(model("general", rules), L, u))
    continuum = (row for nu, j in FIELDS_AND_CURRENTS for row in _in_continuum(model("mft"), nu, j))
    return (*lattice, *continuum)


def _value(theory: Model, name: str, values: Mapping[str, str], **more: int | fmpq) -> float:
    with precision(128):
        return float(Point({key: fmpq(value) for key, value in {**values, **more}.items()}).value(theory.value(name)))


def _deviation(found: Floats | float, expected: Floats | float) -> float:
    return float(np.max(np.abs(np.divide(found, expected) - 1)))


def _rows(system: str, refined: str, sizes: tuple[int, ...], runs: Sequence[dict[str, float]]) -> Iterator[CrossCheck]:
    for quantity in runs[0]:
        yield CrossCheck(system, quantity, refined, sizes, tuple(run[quantity] for run in runs))


def _on_lattice(theory: Model, L: int, u: str) -> Iterator[CrossCheck]:
    rate = {name: float(fmpq(value)) for name, value in LATTICE.items()}
    rightward = [rate["alpha"], *[rate["p"]] * (L - 1), rate["beta"]]
    leftward = [rate["gamma"], *[rate["q"]] * (L - 1), rate["delta"]]
    expected = _product_solution(theory, L, HOPPING[u])
    solutions = (solve(Chain(rightward, leftward, HOPPING[u]), rate["s"], cutoff) for cutoff in CUTOFFS)
    return _rows(f"L = {L}, u = {u}", "cut-off", CUTOFFS, [_compared(found, expected) for found in solutions])


def _product_solution(theory: Model, L: int, u: Callable[[int], float]) -> Solution:
    y, x, z = ([_value(theory, name, LATTICE, L=L, k=k) for k in range(1, L + 1)] for name in ("y_", "x_", "z_"))
    n = np.arange(_TERMS)
    weights = np.cumprod([1.0, *(1 / u(i) for i in range(1, _TERMS))])

    def product(sites: list[Any]) -> Floats:
        return np.asarray(reduce(np.multiply.outer, (site[:_WINDOW] for site in sites)))

    return Solution(
        eigenvalue=_value(theory, "epsilon_0", LATTICE, L=L),
        left=product([y_k**n for y_k in y]),
        right=product([x_k**n * weights for x_k in x]),
        stationary=product([z_k**n * weights / (z_k**n @ weights) for z_k in z]),
        currents=np.full(L + 1, _value(theory, "j_star", LATTICE, L=L)),
    )


def _compared(found: Solution, expected: Solution) -> dict[str, float]:
    window = (slice(_WINDOW),) * found.left.ndim
    return {
        "lowest eigenvalue": _deviation(found.eigenvalue, expected.eigenvalue),
        "left eigenvector": _deviation(found.left[window], expected.left),
        "right eigenvector": _deviation(found.right[window], expected.right),
        "effective stationary state": _deviation(found.stationary[window], expected.stationary),
        "effective current": _deviation(found.currents, expected.currents),
    }


def _in_continuum(theory: Model, nu: str, j: str) -> Iterator[CrossCheck]:
    values = {**RESERVOIRS, "nu": nu, "j": j}
    action = Action(**{name: float(fmpq(value)) for name, value in values.items()})

    def compared(cells: int) -> dict[str, float]:
        found = action.minimum(cells)
        profile = np.array([_value(theory, "z_star", values, x=fmpq(i, cells)) for i in range(cells + 1)])
        return {
            "optimal profile": _deviation(found.profile, profile),
            "F(j)": _deviation(found.action, _value(theory, "F", values)),
        }

    return _rows(f"MFT, nu = {nu}, j = {j}", "grid", GRIDS, [compared(cells) for cells in GRIDS])
