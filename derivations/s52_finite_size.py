"""Beyond the paper: the microscopic rate function tends to the macroscopic one."""

from typing import Any

from zrpsym import Derivation

section = Derivation("B.2", "From I(j) to F(j), with the first correction", case="barrier-free+mft", beyond=True)

WEAK: dict[str, Any] = {"define": [r"p := 1/2 + \nu/L", "q := 1/2"], "limit": r"L \to \infty"}
FIELD = r"\nu \neq 0"

section.say(
    r"Take barrier-free reservoirs, $q = 1/2$ and $p - q = \nu/L$. Both one-way currents are then of order $1/L$."
)
section.identity("weak-forward-current", r"L J_+ = \frac{\nu z_l e^{\nu}}{2 \sinh \nu}", assume=FIELD, **WEAK)
section.identity("weak-backward-current", r"L J_- = \frac{\nu z_r e^{-\nu}}{2 \sinh \nu}", assume=FIELD, **WEAK)

section.say(
    r"So a macroscopic current $j$ is $j/L$ on the lattice, and it costs $F(j)/L$ per unit of lattice time, for $j$ of "
    r"either sign. This confirms the additivity principle for this model, wherever the eigenvectors are normalisable."
)
section.identity("rate-function-limit", "L I(j/L) = F(j)", **WEAK)

section.say(
    r"The next term is $L I(j/L) = F(j) + F_1(j)/L + o(1/L)$. It comes from $\tilde\nu = \nu + \nu (1 - \nu)/L$ to "
    r"this order, so it vanishes at $\nu = 1$, and also where the tilt $s = F'(j)$ is $0$ or $-\Delta\mu$."
)
section.identity("asymmetry-correction", r"L (\tilde\nu - \nu) = \nu (1 - \nu)", **WEAK)
section.identity("rate-function-correction", "L (L I(j/L) - F(j)) = F_1(j)", introduces=["F_1"], **WEAK)
section.identity(
    "finite-size-coefficient",
    r"F_1(j) = \frac{\nu^2 (1 - \nu)}{2 \sinh^2 \nu} [z_l (e^{F'(j)} - 1) + z_r (e^{-F'(j)} - 1)]",
    case="mft",
)

section.say(r"For symmetric hopping the agreement is exact at every size, if $L + 1$ is taken as the length.")
section.identity(
    "symmetric-rate-function-exact",
    r"(L+1) I(j/(L+1)) = F(j)",
    case="symmetric-barrier-free+mft",
    define=["p := 1/2", r"\nu := 0"],
)
