"""Section 3.2: the product ket is an eigenvector, with the eigenvalue of the product bra."""

from zrpsym import Derivation

section = Derivation("3.2", "The two vectors have one eigenvalue")

section.say(
    r"When the flow of $x$ is the same number $b$ on every bond, the sum over bonds telescopes. Each $\hat{d}_k / x_k$ "
    r"appears once with either sign, and only the constants from the two reservoirs survive."
)
section.identity("right-action-telescopes", r"\hat{H}^{(0)}(s) \ket{X} = b (\mathrm{e}^{-s} - 1) \ket{X}")

section.say(
    r"The $\epsilon_0$ of the next line was derived from the left eigenvector alone. So the two product vectors belong "
    r"to the same eigenvalue, for every $L$ and every $u(n)$."
)
section.identity("right-eigenvector-equation", r"\hat{H}^{(0)}(s) \ket{X} = \epsilon_0 \ket{X}")

section.say(r"The closed forms above are written for $p \neq q$. Solved at $p = q$, both equations hold as well.")
section.identity(
    "symmetric-eigenvector-equations",
    r"\bra{Y} \hat{H}^{(0)}(s) = \epsilon_0 \bra{Y}, \quad \hat{H}^{(0)}(s) \ket{X} = \epsilon_0 \ket{X}",
    case="symmetric",
)
