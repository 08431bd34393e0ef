"""Which figures the paper's report has: their parameters, captions and places."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from zrpsym.report import figures
from zrpsym.report.document import Picture
from zrpsym.report.pictures import picture

STRONG = {"L": 40, "p": 1, "q": "1/2", "z_l": 1, "z_r": "0.4"}
WEAK = {"L": 40, "p": "1/2 + 2/L", "q": "1/2", "z_l": 1, "z_r": "0.4"}
SYMMETRIC = {"L": 40, "p": "1/2", "q": "1/2", "z_l": 1, "z_r": "0.2"}
RESERVOIRS = {"z_l": 1, "z_r": "0.4"}
ONE_SITE = {"L": 1, "p": 1, "q": "1/2", "alpha": 0.1, "beta": 0.2, "gamma": 0.1, "delta": 0.1}
CONDENSING_RATES = "1 + 4/n"
CONDENSING = {
    "symmetric": {"L": 40, "p": "1/2", "q": "1/2", "z_l": "1/2", "z_r": "1/5"},
    "weakly asymmetric": {"L": 40, "p": "1/2 + 2/L", "q": "1/2", "z_l": "1/2", "z_r": "1/5"},
}


class Plate(NamedTuple):
    """A figure, which goes in the given section. `draw` takes a Matplotlib figure and the `arguments`."""

    name: str
    section: str
    height: float
    draw: Callable[..., None]
    arguments: dict[str, Any]
    caption: str
    after: int = -1  # the index of the paragraph or claim that it follows

    def picture(self) -> Picture:
        return picture(self.name, self.height, partial(self.draw, **self.arguments))


PLATES = (
    Plate(
        "model",
        "2.1",
        1.5,
        figures.draw_model,
        {"occupations": [2, 0, 1, 3, 2, 0, 2]},
        "The open zero-range process. A particle leaves a site at a rate that depends only on how many share that "
        r"site, and the reservoirs supply particles at the constant rates $\alpha$ and $\delta$.",
        after=0,
    ),
    Plate(
        "strong-asymmetry",
        "3.4.2",
        2.7,
        figures.draw_profiles,
        {"lattice": STRONG, "tilts": [-1, -0.5, 0, 0.5, 1]},
        "Strong asymmetry, at the parameters of the paper’s Figure 2: $p = 1$, $q = 1/2$, $z_l = 1$, $z_r = 0.4$ and "
        "$L = 40$. The tilt sets the height of a plateau, and changes the field only near the left reservoir. "
        "Sites $0$ and $L+1$ are the reservoirs.",
    ),
    Plate(
        "weak-asymmetry",
        "3.4.2",
        2.7,
        figures.draw_profiles,
        {"lattice": WEAK, "tilts": [-3, -1, 0, 0.5, 1], "nu": 2},
        "Weak asymmetry, at the parameters of the paper’s Figure 3: $p = 1/2 + 2/L$, $q = 1/2$, $z_l = 1$, $z_r = 0.4$ "
        r"and $L = 40$. Symbols are exact. Lines are the macroscopic theory at $\nu = 2$ and $x = k/(L+1)$: the "
        r"optimal profile $z^*$, and the field $(2j + \partial_x z^*)/[(L+1)z^*]$ that makes it stationary.",
    ),
    Plate(
        "symmetric",
        "3.4.3",
        2.7,
        figures.draw_profiles,
        {"lattice": SYMMETRIC, "tilts": ["-Delta_mu", "-Delta_mu/2", 0, 1, 2], "nu": 0},
        "Symmetric hopping, at the parameters of the paper’s Figure 4: $p = q = 1/2$, $z_l = 1$, $z_r = 0.2$ and "
        r"$L = 40$. Symbols are exact, and lines are the macroscopic theory. The profiles at $s = 0$ and "
        r"$s = -\Delta\mu \approx -1.61$ coincide, although in the second a field drives the current the other way.",
    ),
    Plate(
        "phase-diagram",
        "3.5",
        2.8,
        figures.draw_condensation,
        {"lattices": CONDENSING, "rates": CONDENSING_RATES},
        "The condensation phase diagram for $u(n) = 1 + 4/n$, with $z_l = 1/2$, $z_r = 1/5$, $L = 40$ and $q = 1/2$; "
        "$p = 1/2$ on the left, and $p = 1/2 + 2/L$ on the right. Every site is subcritical for $s_- < s < s_+$. "
        "Beyond either end, the supercritical sites form one segment, which grows from the same site.",
    ),
    Plate(
        "rate-function",
        "4.5",
        2.7,
        figures.draw_rate_function,
        {"reservoirs": RESERVOIRS, "nu": 2, "sizes": [2, 5, 20, 80]},
        r"The exact rate function $I$ on $L$ sites, derived in the next part, against the macroscopic $F(j)$, for "
        r"$\nu = 2$, $p = 1/2 + \nu/L$, $q = 1/2$, $z_l = 1$ and $z_r = 0.4$. On the right, the difference is "
        "multiplied by $L$ and tends to the derived correction $F_1(j)$, so it falls as $1/L$.",
    ),
    Plate(
        "one-site",
        "B.7",
        2.8,
        figures.draw_one_site,
        {"site": ONE_SITE, "z_init": 0.6},
        r"One site with $u(n) = 1$, $\alpha = \gamma = \delta = 0.1$ and $\beta = 0.2$. On the left, the four phases "
        "of the generating function. On the right, the Gallavotti-Cohen symmetry would make each curve the straight "
        "line of the product solution. It holds for small currents only, and past them the start is never forgotten.",
    ),
)
