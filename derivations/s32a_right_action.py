"""Section 3.2: how each bond acts on a product ket."""

from zrpsym import Derivation

section = Derivation("3.2", "The generator acting to the right", free=["x_k"])

section.say(
    r"For the right eigenvector, try a product of the same form as the stationary state, with any positive numbers "
    r"$x_k$ in the place of the fugacities."
)
section.definition("product-ket", r"(Q^*_k)_n = x_k^n \prod_{i=1}^n u(i)^{-1}", equation=33, introduces=["|X>"])

section.say(
    r"Neighbouring components are in the ratio $x_k / u(n)$. Removing a particle therefore multiplies this ket by a "
    r"number, and adding one multiplies it by a diagonal matrix."
)
section.identity("annihilation-on-product-ket", r"\hat{a}^-_k \ket{X} = x_k \ket{X}")
section.identity("creation-on-product-ket", r"\hat{a}^+_k \ket{X} = \frac{\hat{d}_k}{x_k} \ket{X}")

section.say(
    r"With these two rules, the four terms of a bond combine into a product: the net flow of $x$ across the bond, "
    r"times the difference of $\hat{d}/x$ between its right end and its left end."
)
_SAME_ROOTS = "No later result is affected: the conditions (37)-(39) are the right ones."
section.identity(
    "right-action-of-bulk-bond",
    r"-\hat{h}_k \ket{X} = (p x_k - q x_{k+1})"
    r" \left( \frac{\hat{d}_k}{x_k} - \frac{\hat{d}_{k+1}}{x_{k+1}} \right) \ket{X}",
    equation=34,
    correction=r"-\hat{h}_k \ket{X} = (p x_k - q x_{k+1})"
    r" \left( \frac{\hat{d}_{k+1}}{x_{k+1}} - \frac{\hat{d}_k}{x_k} \right) \ket{X}",
    note="The two terms of the last bracket are in the opposite order, which changes the overall sign.",
    affects=_SAME_ROOTS,
)
section.identity(
    "right-action-of-left-bond",
    r"-\hat{h}_0(s) \ket{X} = (\alpha \mathrm{e}^s - \gamma x_1)"
    r" \left( \mathrm{e}^{-s} - \frac{\hat{d}_1}{x_1} \right) \ket{X}",
    equation=35,
    correction=r"-\hat{h}_0(s) \ket{X} = (\alpha \mathrm{e}^s - \gamma x_1)"
    r" \left( \frac{\hat{d}_1}{x_1} - \mathrm{e}^{-s} \right) \ket{X}",
    note="As in (34), the two terms of the last bracket are in the opposite order.",
    affects=_SAME_ROOTS,
)
section.identity(
    "right-action-of-right-bond",
    r"-\hat{h}_L \ket{X} = (\beta x_L - \delta) \left( 1 - \frac{\hat{d}_{L}}{x_{L}} \right) \ket{X}",
    equation=36,
)
