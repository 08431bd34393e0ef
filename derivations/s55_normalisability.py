"""Beyond the paper: the normalisability conditions of section 3.5, as bounds on the tilt."""

from zrpsym import Derivation

section = Derivation("B.5", "Normalisability as bounds on s", beyond=True)

#: h_k is the probability of leaving by the left. f_k and g_k are the fugacities that each reservoir supplies.
PARTS = [
    r"N := \beta (p-q+\gamma) a^{L-1} + \gamma (p-q-\beta)",
    r"h_k := \gamma (p - q - \beta + \beta a^{L-k}) / N",
    r"f_k := \alpha a^{k-1} h_k / \gamma",
    r"g_k := \delta a^{k-L} (1 - h_k) / \beta",
]

section.say(
    r"The three sums of section 3.5 are products over the sites of the series $Z$. The norm of the right eigenvector "
    r"has the factors $Z(x_k)$, and its overlap with the left one $Z(z_k)$. The overlap of the left one with an "
    r"initial product measure of fugacity $z_{\mathrm{init}}$ has $Z(y_k z_{\mathrm{init}})$. Each converges if its "
    r"argument is below $z_c$, and diverges above. Section B.4 solves $z_k < z_c$; the other two are linear in $e^s$ "
    r"or $e^{-s}$, with coefficients that are positive since $0 < h_k < 1$."
)
section.identity("right-vector-in-s", "x_k = f_k e^s + g_k", define=PARTS)
section.identity("left-vector-in-s", "y_k = h_k e^{-s} + 1 - h_k", define=PARTS)

section.say(
    r"So $x_k < z_c$ exactly for $s < s_x(k)$, and $y_k z_{\mathrm{init}} < z_c$ exactly for "
    r"$s > s_y(k, z_{\mathrm{init}})$. From an empty lattice, or any fixed configuration, the second is no restriction."
)
section.identity(
    "right-bound",
    "z_c - (f e^s + g) = f (e^{s_x} - e^s)",
    case="algebra",
    define=[r"s_x := \log \frac{z_c - g}{f}"],
    assume=["f > 0", "g < z_c"],
)
section.identity(
    "left-bound",
    r"z_c - (h e^{-s} + 1 - h) z_{\mathrm{init}} = h z_{\mathrm{init}} (e^{-s_y} - e^{-s})",
    case="algebra",
    define=[r"s_y := -\log \left[ 1 + \frac{z_c / z_{\mathrm{init}} - 1}{h} \right]"],
    assume=["h > 0", r"z_{\mathrm{init}} > 0", r"(1 - h) z_{\mathrm{init}} < z_c"],
)
section.identity(
    "right-bound-symmetric",
    r"s_x(k) = \log \frac{z_c - z_r r_k}{z_l (1 - r_k)}",
    case="symmetric-barrier-free",
    introduces=["s_x"],
)
section.identity(
    "left-bound-symmetric",
    r"s_y(k, z_{\mathrm{init}}) = -\log \frac{z_c / z_{\mathrm{init}} - r_k}{1 - r_k}",
    case="symmetric-barrier-free",
    introduces=["s_y"],
)

section.say(
    r"The steps of $x_k$ all have one sign, and so do those of $y_k$, so only the end sites matter. For "
    r"$z_{\mathrm{init}} < z_c$ the bound on $y_k$ can fail only at $s < 0$, where $y_1$ is the largest. The product "
    r"eigenvalue is therefore the generating function of the current for "
    r"$\max(s_-, s_y(1, z_{\mathrm{init}})) < s < \min(s_+, s_x(1), s_x(L))$. Outside, it need not be."
)
section.identity("right-vector-monotonic", "x_{k+2} - x_{k+1} = a (x_{k+1} - x_k)")
section.identity("left-vector-monotonic", "y_k - y_{k+1} = (e^{-s} - 1) (h_k - h_{k+1})", define=PARTS)

section.say(
    r"On a long lattice with $p > q$, the first site stops being normalisable when the effective left fugacity of "
    r"section 3.6 reaches $z_c$."
)
section.identity(
    "right-bound-long-lattice",
    r"s_x(1) = \log \frac{z_c (p - q + \gamma)}{\alpha}",
    assume=["p > q"],
    limit=r"L \to \infty",
)
