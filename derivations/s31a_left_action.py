"""Section 3.1: how the weighted generator acts on a product bra."""

from zrpsym import Derivation

section = Derivation("3.1", "The generator acting to the left")

section.say(
    r"Try a bra $\langle Y|$ in which each particle on site $k$ contributes a factor $y_k$. For now the $y_k$ are any "
    r"positive numbers. Acting on this bra, a jump from site $k$ to site $l$ turns into its rate times $y_l / y_k$, "
    r"where a reservoir counts as $y = 1$. So the whole generator turns into a diagonal matrix."
)
section.definition(
    "product-bra",
    r"\bra{Y} = (y_1| \otimes (y_2| \otimes \ldots \otimes (y_L| = \bra{\mathbf{S}} \hat{D}",
    introduces=["<Y|"],
)
section.identity(
    "product-diagonal",
    r"\hat{D} = y_1^n \otimes \ldots y_L^n",
    means=r"\hat{D} = \prod_{k=1}^L y_k^{\hat{n}_k}",
    free=["y_k"],
)

_BY_BOND = (
    r"\bra{Y} \left\{ \alpha (y_1 \mathrm{e}^s - 1) + \gamma (\mathrm{e}^{-s} - y_1) \hat{d}_1 y_1^{-1}"
    r" + \sum_{k=1}^{L-1} \left[ p (y_{k+1} - y_k) \hat{d}_k y_k^{-1}"
    r" + q (y_k - y_{k+1}) \hat{d}_{k+1} y_{k+1}^{-1} \right]"
    r" + \delta (y_L - 1) + \beta (1 - y_L) \hat{d}_L y_L^{-1} \right\}"
)
section.identity("left-action-by-bond", r"-\bra{Y} \hat{H}^{(0)}(s) = " + _BY_BOND, equation=20, free=["y_k"])

section.say(
    r"Each site belongs to two bonds. Sort the terms by site instead, so that every $\hat{d}_k$ appears once. This "
    r"form treats sites 1 and $L$ as different, so it needs $L \geq 2$."
)
section.identity(
    "left-action-by-site",
    _BY_BOND + r" = \bra{Y} \left\{ \alpha (y_1 \mathrm{e}^s - 1)"
    r" + \left[ \gamma (\mathrm{e}^{-s} - y_1) + p (y_2 - y_1) \right] \hat{d}_1 y_1^{-1}"
    r" + \sum_{k=2}^{L-1} \left[ p (y_{k+1} - y_k) + q (y_{k-1} - y_k) \right] \hat{d}_k y_k^{-1}"
    r" + \delta (y_L - 1) + \left[ q (y_{L-1} - y_L) + \beta (1 - y_L) \right] \hat{d}_L y_L^{-1} \right\}",
    equation=21,
    free=["y_k"],
)

section.say(
    r"The occupations enter only through the $\hat{d}_k$. If all their coefficients vanish, what is left is a number, "
    r"and $\langle Y|$ is an eigenvector whatever $u(n)$ may be. Those are $L$ linear equations for the $y_k$, which "
    r"are solved below. With that solution, the eigenvector equation holds on every lattice, a single site included."
)
section.identity("left-eigenvector-equation", r"\bra{Y} \hat{H}^{(0)}(s) = \epsilon_0 \bra{Y}")
