"""Section 3.3: the field, the fugacities and the current of the effective process."""

from zrpsym import Derivation

section = Derivation("3.3", "The field, the density, and other forms of the current")

section.say(
    r"""Write $p_k$ and $q_k$ for the effective rates out of site $k$, and $E_k = \log(p_k/q_{k+1})$ for the field on
    bond $k$. The field depends on the site through the left eigenvector alone."""
)
section.identity("driving-field", r"E_k(s) = \log{a} + 2 \log{ y_{k+1}(s)/y_k(s)}")

section.say(
    r"""The stationary weight of a configuration is the product of its components in the two eigenvectors, so the
    fugacities multiply. In a product measure the mean of $u(n_k)$ is $z_k$, and the second claim confirms that these
    fugacities carry one and the same current across every bond of the effective process."""
)
section.identity("fugacity", r"z_k = x_k y_k", equation=50, introduces="z_k")
section.identity("fugacity-is-stationary", r"p_k z_k - q_{k+1} z_{k+1} = j^\ast(s)")
section.say(
    r"""The density follows from the fugacity through Eq. (11), and only here does the choice of $u(n)$ matter. For
    independent particles, $u(n) = n$, the two are equal."""
)
section.identity(
    "free-particles-series",
    r"\frac{d}{dz} \frac{z^{n+1}}{\prod_{i=1}^{n+1} u(i)} = \frac{z^n}{\prod_{i=1}^n u(i)}",
    case="algebra",
    functions="u(i) > 0",
    assume=["z > 0; n integer; n >= 0", "u(n+1) = n + 1"],
    note="For $u(n) = n$ each term of $Z$ is the derivative of the next, so $Z$ is the exponential.",
    introduces="Z",
)
section.identity("free-particles-density", r"\rho_k = z_k", define="Z(z) := exp(z)")
section.say(
    r"""The effective process carries a steady current $j^*(s)$, the atypical one that the tilt $s$ selects. It
    can be read off any bond. In the bulk, the terms that depend on $k$ cancel and leave a combination of the four
    amplitudes."""
)
section.identity(
    "current-across-each-bond",
    r"""j^\ast(s) = p x_k y_{k+1} - q y_k x_{k+1} = \alpha y_1 \rme^{s} - \gamma x_1 \rme^{-s}
    = \beta x_L - \delta y_L = (p-q) (AC-BDa^{L+1})""",
    equation=51,
)
section.identity(
    "current",
    r"""j^\ast (s) = (p-q) \frac{\alpha\beta\rme^s a^{L-1} - \gamma\delta\rme^{-s}}
    {\beta(p-q+\gamma) a^{L-1} + \gamma(p-q-\beta)}""",
    equation=52,
    introduces="j_star",
)
section.say(r"As it should be, this current is the slope of the cumulant generating function $-\epsilon_0(s)$.")
section.identity("current-from-eigenvalue", r"j^\ast(s) = -\frac{d}{ds}\epsilon_0(s)")
