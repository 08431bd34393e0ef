"""The figures, from the derived formulas.

The notebooks show these functions as they stand here, so each uses only its arguments, NumPy and the public API.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from zrpsym.numerics.condensation import condensation
from zrpsym.numerics.evaluate import evaluate
from zrpsym.numerics.plots import draw_phase_diagram
from zrpsym.numerics.vectorize import vectorize


def draw_model(figure: Any, occupations: list[int]) -> None:
    """The lattice between its reservoirs, with the six kinds of jump."""
    axes, last = figure.subplots(), len(occupations)
    middle = (last + 1) // 2
    axes.set(xlim=(-0.75, last + 1.75), ylim=(-0.45, 1.75), aspect="equal")
    axes.axis("off")
    for site, count in enumerate(occupations, 1):
        axes.plot(site + np.array([-0.3, -0.3, 0.3, 0.3]), [0.12, 0, 0, 0.12], color="black")
        axes.plot([site] * count, 0.16 + 0.27 * np.arange(count), "o", color="C0", markersize=10)
    for site, name in {1: "1", middle - 1: "k-1", middle: "k", middle + 1: "k+1", last: "L"}.items():
        axes.text(site, -0.3, f"${name}$", ha="center")
    for centre, side in ((-0.2, "left"), (last + 1.2, "right")):
        axes.fill_between([centre - 0.52, centre + 0.52], 0, 1.05, color="0.9", linewidth=0)
        axes.text(centre, 0.5, f"{side}\nreservoir", ha="center", va="center", fontsize=9)

    for start, end, height, rate in (
        (0.1, 1.0, 1.1, r"\alpha"),
        (1.0, 0.35, 0.65, r"\gamma\,u(n_1)"),
        (middle + 0.05, middle + 1, 0.9, r"p\,u(n_k)"),
        (middle - 0.05, middle - 1, 0.9, r"q\,u(n_k)"),
        (last + 0.9, last, 1.1, r"\delta"),
        (last, last + 0.65, 0.65, r"\beta\,u(n_L)"),
    ):
        arrow = {"arrowstyle": "-|>", "color": "C3", "connectionstyle": f"arc3,rad={0.5 * np.sign(start - end)}"}
        axes.annotate("", (end, height), (start, height), arrowprops=arrow)
        place = (
            (start + 0.42 * np.sign(start - end), height + 0.05) if height < 0.8 else ((start + end) / 2, height + 0.31)
        )
        axes.text(*place, f"${rate}$", ha="center")


def draw_profiles(figure: Any, lattice: dict[str, Any], tilts: list[Any], nu: Any = None) -> None:
    """Fugacity and field between barrier-free reservoirs, with the MFT's curves if the field `nu` is given."""
    left, right = figure.subplots(1, 2)
    span = lattice["L"] + 1
    sites, bonds, x = np.arange(span + 1), np.arange(span), np.linspace(0, 1, 201)
    fugacity, field = (vectorize(name, lattice, case="barrier-free") for name in ("z_k", "E_k"))
    for n, tilt in enumerate(tilts):
        s, colour = float(evaluate(str(tilt), lattice, case="barrier-free")), f"C{n}"
        dots = {"marker": "sv.^o"[n % 5], "markersize": 3, "markeredgewidth": 0.5, "fillstyle": "none"}
        dots |= {"color": colour, "linewidth": 0.5, "linestyle": ":" if nu is None else "none"}
        left.plot(sites, fugacity(k=sites, s=s), label=f"$s = {s:.3g}$", **dots)
        right.plot(bonds + 0.5, field(k=bonds, s=s), **dots)
        if nu is not None:
            continuum = {"z_l": lattice["z_l"], "z_r": lattice["z_r"], "nu": nu}
            profile = vectorize("z_star(x)", continuum, case="mft-s")
            drive = vectorize("(2 j + diff(z_star(x), x))/z_star(x)", continuum, case="mft-s")
            left.plot(x * span, profile(x=x, s=s), color=colour, linewidth=0.7)
            right.plot(x * span, drive(x=x, s=s) / span, color=colour, linewidth=0.7)
    left.set(xlabel="site $k$", ylabel="fugacity $z_k$", xlim=(0, span))
    right.set(xlabel="bond $(k, k+1)$", ylabel="effective field $E_k$", xlim=(0, span))
    figure.legend(loc="outside upper center", ncols=len(tilts), columnspacing=1.2, handletextpad=0.3)


def draw_rate_function(figure: Any, reservoirs: dict[str, Any], nu: Any, sizes: list[int]) -> None:
    """The exact rate function under weak asymmetry, scaled as the MFT's, and its distance from that."""
    left, right = figure.subplots(1, 2)
    j = np.linspace(-2, 6, 161)
    macroscopic = vectorize("F(j)", reservoirs, nu=nu, case="mft")(j=j)
    for size in sizes:
        lattice = {**reservoirs, "L": size, "p": f"1/2 + ({nu})/L", "q": "1/2"}
        exact = vectorize("L I(j/L)", lattice, case="barrier-free")(j=j)
        left.plot(j, exact, label=f"$L = {size}$")
        right.plot(j, size * (exact - macroscopic))
    left.plot(j, macroscopic, "k--", label="MFT, $F(j)$")
    right.plot(j, vectorize("F_1(j)", reservoirs, nu=nu, case="mft")(j=j), "k:", label="$F_1(j)$")
    left.set(xlabel="current $j$", ylabel=r"$L\,I(j/L)$", xlim=(j[0], j[-1]))
    right.set(xlabel="current $j$", ylabel=r"$L\,[L\,I(j/L) - F(j)]$", xlim=(j[0], j[-1]))
    figure.legend(loc="outside upper center", ncols=len(sizes) + 2)


def draw_condensation(figure: Any, lattices: dict[str, dict[str, Any]], rates: str) -> None:
    """The supercritical sites against the tilt, with a panel for each lattice between barrier-free reservoirs."""
    for axes, (title, lattice) in zip(
        figure.subplots(1, len(lattices), squeeze=False)[0], lattices.items(), strict=True
    ):
        draw_phase_diagram(axes, condensation(lattice, rates=rates, case="barrier-free"))
        axes.set_title(title, fontsize=10)


def draw_one_site(figure: Any, site: dict[str, Any], z_init: Any) -> None:
    """The phases of one site with u(n) = 1, and what they do to the Gallavotti-Cohen symmetry."""
    left, right = figure.subplots(1, 2)
    s, start = np.meshgrid(np.linspace(-3, 2, 401), np.linspace(0.002, 0.998, 250))
    up, down = vectorize("alpha exp(s) + delta", site)(s=s), vectorize("gamma exp(-s) + beta", site)(s=s)
    edge, wall = np.sqrt(down / up), vectorize("y_1", site)(s=s)
    poles = np.array([np.minimum(wall, edge), np.maximum(1, edge), edge, np.minimum(1 / start, edge)])
    phase = np.argmax(up * poles + down / poles + 1e-9 * (np.arange(4) == 2)[:, None, None], axis=0)
    for index, name in enumerate(("isolated\neigenvalue", "pile-up", "band\nedge", "initial\nstate")):
        left.contourf(s, start, phase == index, [0.5, 1.5], colors=f"C{index}", alpha=0.3)
        left.text(s[phase == index].mean(), start[phase == index].mean(), name, ha="center", va="center", fontsize=8)
    left.set(xlabel="tilt $s$", ylabel=r"initial fugacity $z_{\mathrm{init}}$", ylim=(0, 1))
    j = np.linspace(0, 0.4, 33)
    right.plot(j, vectorize("I(-j) - I(j)", site)(j=j), "k--", label="product solution")
    for label, given in (("empty start", {}), (rf"$z_{{\mathrm{{init}}}} = {z_init}$", {"z_init": z_init})):
        cost = vectorize("rate_function(j)", site | given, rates="1")
        right.plot(j, cost(j=-j) - cost(j=j), label=label)
    right.set(xlabel="current $j$", ylabel="cost of $-j$, less that of $j$", xlim=(0, j[-1]))
    right.legend(fontsize="small")
