"""Section 2.1: the fugacities, densities and current of the unconditioned process."""

from zrpsym import Derivation

section = Derivation("2.1", "The stationary state")

section.say(
    r"""The unconditioned process is the case $s = 0$ of the conditioned one, which section 3 solves from the hopping
    rules. Its fugacities and its current are compared here with that solution."""
)
section.identity(
    "stationary-fugacity",
    r"""z_k=\frac{[(\alpha+\delta)(p-q)-\alpha\beta+\gamma\delta]\left(\frac{p}{q}\right)^{k-1}
    - \gamma\delta + \alpha\beta \left(\frac{p}{q}\right)^{L-1}}
    {\gamma(p-q-\beta) + \beta(p-q+\gamma)\left(\frac{p}{q}\right)^{L-1}}""",
    equation=10,
    define="s := 0",
)
section.say(
    r"""The density is the mean occupation. Applying $z\,\mathrm{d}/\mathrm{d}z$ to the partition function multiplies
    the weight of $n$ particles by $n$, whatever the rates are, and a power series may be differentiated term by term
    inside its radius of convergence."""
)
section.definition("density", r"\rho_k = \langle n_k \rangle", equation=11, introduces=["rho_k", "rho"])
section.identity(
    "density-from-partition-function",
    r"\langle n_k \rangle = \frac{d \log Z_k}{d \log z_k}",
    equation=11,
    means=r"n z^n \prod_{i=1}^n u(i)^{-1} = z \frac{d}{dz}\Bigl[z^n \prod_{i=1}^n u(i)^{-1}\Bigr]",
    case="algebra",
    functions="u(i) > 0",
    assume="z > 0; n integer; n >= 0",
    note="Proved for each term of the series; summing over the terms and dividing by their sum gives the printed form.",
)
section.identity(
    "stationary-current",
    r"""j^\ast=(p-q)\frac{- \gamma\delta + \alpha\beta \left(\frac{p}{q}\right)^{L-1}}
    {\gamma(p-q-\beta) + \beta(p-q+\gamma)\left(\frac{p}{q}\right)^{L-1}}""",
    equation=12,
    define="s := 0",
)
