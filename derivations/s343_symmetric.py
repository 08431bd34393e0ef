"""Section 3.4.3: symmetric hopping, both solved directly and as the limit of the general solution."""

from typing import Any

from zrpsym import Derivation

section = Derivation("3.4.3", "Profiles and fields at equal rates")


def both_ways(id: str, formula: str, case: str, **details: Any) -> None:
    """A formula for the model solved at p = q, and again for the limit q -> p of the solution for p != q."""
    section.identity(id, formula, case="symmetric" if case == "general" else f"symmetric-{case}", **details)
    section.identity(f"{id}-as-limit", formula, case=case, limit="q -> p", **details)


section.say(
    r"""At $p = q$ the two characteristic roots merge, the amplitudes diverge, and the eigenvectors become linear in
    $k$. Each formula below is proved twice: for the recursions solved at $p = q$, and as the limit $q \to p$ of the
    general solution."""
)
section.identity("amplitudes-diverge", r"1/A = 0 \qquad 1/B = 0", assume="s != 0", limit="q -> p")
both_ways(
    "symmetric-left-eigenvector",
    r"y_k = 1 + \frac{\gamma(\rme^{-s}-1)}{p(\beta+\gamma)+\beta\gamma(L-1)} [p + \beta (L-k)]",
    "general",
    equation=72,
)
both_ways(
    "symmetric-right-eigenvector",
    r"x_k = \frac{\alpha \rme^s [p+\beta(L-k)] + \delta[p+\gamma(k-1)]}{p(\beta+\gamma)+\beta\gamma(L-1)}",
    "general",
    equation=73,
)
both_ways(
    "symmetric-current",
    r"j^\ast (s) = p \frac{\alpha\beta\rme^s - \gamma\delta\rme^{-s}}{p(\beta+\gamma) + \beta \gamma(L-1)}",
    "general",
    equation=74,
)

section = Derivation("3.4.3", "Between barrier-free reservoirs")
section.say("Between barrier-free reservoirs both eigenvectors interpolate linearly, so the profile is a parabola.")
both_ways(
    "linear-eigenvectors",
    r"y_k = \rme^{-s}(1-r_{k}) + r_{k} \qquad \mbox{and} \qquad x_k = z_l \rme^s(1-r_{k}) + z_{r} r_{k}",
    "barrier-free",
    equation=75,
)
both_ways(
    "quadratic-profile",
    r"""z_k = z_0 \Bigl[\rme^{\frac{\Delta \mu}{2}} (1-r_{k})^2 + \rme^{-\frac{\Delta \mu}{2}} r_{k}^2
    + 2 \cosh\Bigl(s + \frac{\Delta \mu}{2}\Bigr) r_{k} (1-r_{k}) \Bigr]""",
    "barrier-free",
    equation=76,
)
both_ways("diffusive-current", r"j^\ast (s) = p \frac{z_l\rme^s - z_r\rme^{-s}}{L+1}", "barrier-free", equation=77)
both_ways(
    "symmetric-field",
    r"""E_k = 2 \log \frac{\rme^{s/2}\, r_{k+1} + \rme^{-s/2}\,(1-r_{k+1})}
    {\rme^{s/2}\, r_{k} + \rme^{-s/2}\,(1-r_{k})}""",
    "barrier-free",
    equation=78,
)

section.say("With equal reservoirs the original process is in equilibrium, but the conditioned one is not.")
both_ways("equilibrium-current", r"j^\ast (s) = 2 p z_0 \sinh(s)/(L+1)", "barrier-free", define="z_r := z_l")
both_ways(
    "equilibrium-profile",
    r"z_k = z_0 \left[1 + 4 r_{k}\left(1-r_{k}\right) \sinh^2\left(\frac{s}{2}\right) \right]",
    "barrier-free",
    equation=79,
    define="z_r := z_l",
)
section.declare(case="symmetric-barrier-free")
section.identity(
    "equilibrium-drift",
    r"E_k = \sinh(s/2)[\rme^{s/2}\,r_{k}+\rme^{-s/2}\,(1-r_{k})]^{-1}",
    correction=r"""E_k = 2\log\Bigl(1 + \frac{2}{L+1}
    \sinh(s/2)[\rme^{s/2}\,r_{k}+\rme^{-s/2}\,(1-r_{k})]^{-1}\Bigr)""",
    note="This is the large-$L$ form of Eq. (78) without its factor $4/L$; the correction holds for every $L$.",
    affects="No later result is affected: Eq. (83) has the factor.",
    define="z_r := z_l",
)

section.say(
    r"""The profile is linear at $s = 0$, and the same again at $s = -\Delta\mu$, where the current is reversed and
    the field is not zero. Figure 4 shows this for $z_l = 1$ and $z_r = 0.2$."""
)
section.identity("figure-4-typical", r"z_k = z_l (1-r_k) + z_r r_k", define="s := 0")
section.identity("figure-4-reversed", r"z_k = z_l (1-r_k) + z_r r_k", define=r"s := -\Delta\mu")
section.identity("figure-4-field", r"E_k \neq 0", define=r"s := -\Delta\mu", assume="z_l > z_r")
section.identity(
    "figure-4-value",
    r"-\Delta \mu \approx -1.61",
    means=r"|-\Delta\mu + 1.61| < 0.005",
    define=["z_l := 1", "z_r := 0.2"],
)
