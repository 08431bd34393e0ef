"""Section 3.2: the recursion for the right eigenvector and its solution."""

from zrpsym import Derivation

section = Derivation("3.2", "The same steps, as the paper writes them")

section.say(
    r"""Each $\hat d_k$ comes from the two bonds beside site $k$, with opposite signs. The terms cancel if the same
    amount $b$ flows across every bond, as in a stationary state fed at the rate $\alpha\mathrm{e}^s$."""
)
section.identity("right-bulk", r"b = p x_k - q x_{k+1}", equation=37, introduces="b")
section.identity("right-first-site", r"b = \alpha\rme^{s}-\gamma x_1", equation=38)
section.identity("right-last-site", r"b = \beta x_L - \delta", equation=39)

section.say(
    r"""The characteristic roots are now $1$ and $a$. Only the constant part carries a flow, and the boundaries again
    fix both amplitudes, with a determinant $\Omega_x$ that never vanishes."""
)
section.identity("right-ansatz", r"x_k = C + D a^{k}", equation=40, introduces="x_k")
section.identity(
    "right-ansatz-solves-bulk",
    r"p x_k - q x_{k+1} = C (p-q)",
    free=["C", "D"],
    define="x_k := C + D a^k",
    note="Here $C$ and $D$ are arbitrary. The text cites Eq. (22) at this point, where Eq. (37) is the one solved.",
)
section.identity("flow-constant", r"b= C (p-q)")
section.identity("right-unique", r"\Omega_x \neq 0")
section.identity("right-unique-symmetric", r"\Omega_x \neq 0", case="symmetric")
section.identity(
    "constant-C",
    r"C = \frac{\alpha\beta \rme^s a^{L-1} - \gamma\delta}{\beta(p-q+\gamma) a^{L-1} + \gamma(p-q-\beta)}",
    equation=41,
    introduces="C",
)
section.identity(
    "constant-D",
    r"""D = a^{-1} \frac{\alpha \rme^s (p-q-\beta) + \delta (p-q+\gamma)}{\beta(p-q+\gamma) a^{L-1}
    + \gamma(p-q-\beta)}""",
    equation=42,
    introduces="D",
)
section.identity("right-positive", "x_k > 0")

section.say("The eigenvalue can be read from the right vector as well, and must agree with Eq. (32).")
section.identity(
    "eigenvalue-from-right",
    r"\epsilon_0 = -\alpha + \gamma \rme^{-s} x_1 -\delta + \beta x_L = C (1-\rme^{-s})",
    equation=43,
    correction=r"\epsilon_0 = \alpha - \gamma \rme^{-s} x_1 +\delta - \beta x_L = (p-q) C (\rme^{-s}-1)",
    note="Both forms have the opposite sign to Eq. (32), and the last also needs the factor $p - q$ in $b$.",
    affects="No final result is affected, but the factor $p - q$ is missing again in Eqs. (88)-(90).",
)
