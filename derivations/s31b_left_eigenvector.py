"""Section 3.1: the recursion for the left eigenvector, its solution, and the lowest eigenvalue."""

from zrpsym import Derivation

section = Derivation("3.1", "The same steps, as the paper writes them")

section.say(
    r"""Because $u(n)$ is arbitrary, the operators $\hat d_k$ are independent, and the coefficient of each must vanish
    on its own. That gives one equation for each site: a recursion in the bulk and a condition at each end. A lattice
    of one site touches both reservoirs and has a single equation."""
)
section.identity("left-bulk", r"0 = p (y_{k+1}-y_k) + q (y_{k-1}-y_k)", equation=22)
section.identity("left-first-site", r"0 = \gamma(\rme^{-s}-y_1) + p(y_2-y_1)", equation=23)
section.identity("left-last-site", r"0 = q (y_{L-1}-y_L) + \beta (1-y_L)", equation=24)
section.identity("left-single-site", r"0 = \gamma(\rme^{-s}-y_1) + \beta (1-y_1)", define="L := 1")

section.say(
    r"""The characteristic roots of the recursion are $1$ and $q/p$. For $p \neq q$ they differ, so every solution is a
    constant plus a geometric sequence, with two amplitudes $A$ and $B$ to be found."""
)
section.definition("asymmetry", "a = p/q", introduces="a")
section.identity("left-ansatz", r"y_k = A + B a^{L+1-k}", equation=25, introduces="y_k")
section.identity("left-difference", r"y_{k-1}-y_k = B (a-1) a^{L+1-k}")
section.identity(
    "left-ansatz-solves-bulk",
    r"0 = p (y_{k+1}-y_k) + q (y_{k-1}-y_k)",
    free=["A", "B"],
    define="y_k := A + B a^(L+1-k)",
    note="Here $A$ and $B$ are arbitrary.",
)

section.say(
    r"""The two end sites give two linear equations for the amplitudes. Their determinant $\Omega_y$ vanishes for no
    positive rates and no $L$, so the product eigenvector is unique."""
)
section.identity("left-boundary-first", r"\rme^{-s} - A - Ba^{L} + p B a^{L} (a^{-1}-1)/\gamma=0", equation=26)
section.identity("A-from-B", r"A = \rme^{-s} - (p-q+\gamma)\frac{B a^L}{\gamma}", equation=27)
section.identity("left-boundary-last", r"B (p-q) a + \beta(1-A-B a) = 0", equation=28)
section.identity("left-unique", r"\Omega_y \neq 0")
section.identity("left-unique-symmetric", r"\Omega_y \neq 0", case="symmetric")
section.identity(
    "constant-B",
    r"B = \frac{\beta\gamma(\rme^{-s}-1)a^{-1}}{\gamma(p-q-\beta)+\beta(p-q+\gamma)a^{L-1}}",
    equation=29,
    introduces="B",
)
section.identity(
    "constant-A",
    r"""A = \frac{\gamma\rme^{-s}(p-q-\beta)+\beta(p-q+\gamma)a^{L-1}}{\gamma(p-q-\beta)+\beta(p-q+\gamma)a^{L-1}}
    = 1+ \frac{\gamma(\rme^{-s}-1)(p-q-\beta)}{\gamma(p-q-\beta)+\beta(p-q+\gamma)a^{L-1}}""",
    equation=30,
    introduces="A",
)

section.say(
    r"""Every $y_k$ is positive, as the lowest eigenvector of a matrix with non-positive off-diagonal elements must be.
    The terms of the action that hold no $\hat d_k$ are the eigenvalue."""
)
section.identity("left-positive", "y_k > 0")
section.identity(
    "eigenvalue-from-left",
    r"""\epsilon_0 = - ( \alpha (y_1 \rme^s - 1) + \delta (y_L-1))
    = \frac{\alpha}{\gamma} p \rme^s (y_1-y_2) - \frac{\delta}{\beta} q (y_{L-1}-y_L)
    = (p-q)(\frac{\alpha}{\gamma} a^{-1} \rme^s - \frac{\delta}{\beta} a^{-L})Ba^{L+1}""",
    equation=31,
)
section.identity(
    "eigenvalue",
    r"""\epsilon_0 = (p-q)(\rme^{-s} - 1)
    \frac{\alpha\beta a^{L-1} \rme^s - \gamma\delta}{\gamma(p-q-\beta)+\beta(p-q+\gamma)a^{L-1}}""",
    equation=32,
    introduces="epsilon_0",
)
