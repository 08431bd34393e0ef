"""Section 2.3: the effective dynamics is the same whichever bond is conditioned on."""

from zrpsym import Derivation

section = Derivation("2.3", "Local conditioning")

section.say(
    r"Any of the bonds $k = 0, \ldots, L$ can be the counted one. We weight the hopping rules of that bond alone, and "
    r"compare the generator that results with the printed one. Everything in this section is proved for all these $k$, "
    r"the two bonds to the reservoirs included."
)
section.identity(
    "weighted-generator",
    r"\hat{H}^{(k)}(s) = \sum_{l=0}^{k-1} \hat{h}_l + \hat{h}_k(s) + \sum_{l=k+1}^{L} \hat{h}_l",
    equation=15,
)
section.identity(
    "weighted-left-bond",
    r"\hat{h}_0(s) = -\left[ \alpha (\mathrm{e}^{s} \hat{a}_1^+ - 1)"
    r" + \gamma (\mathrm{e}^{-s} \hat{a}_1^- - \hat{d}_1) \right]",
    equation=16,
)
section.identity(
    "weighted-bulk-bond",
    r"\hat{h}_k(s) = -\left[ p (\mathrm{e}^{s} \hat{a}_k^- \hat{a}^+_{k+1} - \hat{d}_k)"
    r" + q (\mathrm{e}^{-s} \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1}) \right], \quad 1 \leq k \leq L-1",
    equation=16,
)
section.identity(
    "weighted-right-bond",
    r"\hat{h}_L(s) = -\left[ \delta (\mathrm{e}^{-s} \hat{a}_L^+ - 1)"
    r" + \beta (\mathrm{e}^{s} \hat{a}^-_L - \hat{d}_L) \right]",
    equation=16,
)
section.identity("unweighted-bond", r"\hat{h}_k(0) = \hat{h}_k")

section.say(
    r"The counts at bond 0 and at bond $k$ differ by the change in $\hat{N}_k$, the number of particles between the "
    r"two. Conjugating with $e^{s \hat{N}_k}$ affects only the jumps that change this number: it cancels the weights "
    r"on bond 0 and puts them on bond $k$. So all the weighted generators are similar, and share their eigenvalues."
)
section.definition("partial-number", r"\hat{N}_k = \sum_{i=1}^k \hat{n}_i")
section.identity(
    "moving-the-counted-bond",
    r"\hat{H}^{(k)}(s) = \mathrm{e}^{-s \hat{N}_k} \hat{H}^{(0)}(s) \mathrm{e}^{s \hat{N}_k}",
)

section.say(
    r"The left eigenvector moves along. For bond $k$, a particle on one of the first $k$ sites has yet to be counted, "
    r"and weighs $e^s$ more than it does for bond 0."
)
section.definition("eigenvector-of-bond", r"\bra{Y_k} = \bra{\mathbf{S}} \hat{D}_k")
section.definition("eigenvector-of-left-bond", r"\bra{Y_0} = \bra{Y} = \bra{\mathbf{S}} \hat{D}")
section.identity("eigenvalue-of-any-bond", r"\bra{Y_k} \hat{H}^{(k)}(s) = \bra{Y_k} \epsilon_0", equation=17)
section.identity(
    "eigenvector-of-any-bond",
    r"\bra{Y_k} = \bra{Y} \mathrm{e}^{s \hat{N}_k} = \bra{\mathbf{S}} \hat{D}_k",
    equation=18,
)
section.identity("diagonal-of-any-bond", r"\hat{D}_k = \hat{D} \mathrm{e}^{s \hat{N}_k}")

section.say(
    r"In Doob's transform the two factors $e^{\pm s \hat{N}_k}$ cancel. The effective process does not know which bond "
    r"was counted, and from here on it is bond 0."
)
section.identity(
    "effective-dynamics-of-any-bond",
    r"\hat{G}^{(k)}(s) = \hat{D}_k \hat{H}^{(k)}(s) \hat{D}_k^{-1} - \epsilon_0"
    r" = \hat{D} \hat{H}^{(0)}(s) \hat{D}^{-1} - \epsilon_0 = \hat{G}^{(0)}(s)",
    equation=19,
)
