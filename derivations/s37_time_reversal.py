"""Section 3.7: the effective process run backwards, and detailed balance."""

from zrpsym import Derivation

section = Derivation("3.7", "The reversed process, bond by bond")

section.say(
    r"Film a stationary process and play the film backwards. A jump from $\mathbf{n}$ to $\mathbf{n}'$ is now seen as "
    r"often as the opposite jump was before, so the new generator is the transposed one, conjugated with the "
    r"stationary probabilities. We build the reversed effective generator $\hat{G}^\ast$ from this definition."
)
section.definition(
    "time-reversal",
    r"\hat{H}^\ast = \hat{P}^\ast \hat{H}^T (\hat{P}^\ast)^{-1}",
    introduces=["G_hat_star", "H_hat_star"],
)
section.definition("stationary-diagonal", r"\hat{P}^\ast \ket{\mathbf{S}} = \ket{P^\ast}")
section.definition("summation-ket", r"\ket{\mathbf{S}} = (\bra{\mathbf{S}})^T", introduces=["|S>"])
section.definition("detailed-balance", r"\hat{H} = \hat{H}^\ast")

section.say(
    r"The stationary probabilities are products of the left and right components, with the right eigenvector scaled so "
    r"that they add up to 1. In $\hat{G}^\ast$ the left components then cancel, and the right ones take their place."
)
section.identity("stationary-diagonal-factorises", r"\hat{P}^\ast = \hat{D} \hat{\Gamma}")
section.identity(
    "reversed-doob-transform",
    r"\hat{G}^\ast(s) = \hat{\Gamma}(s) \hat{H}^T(s) \hat{\Gamma}^{-1}(s) - \epsilon_0(s)",
    equation=86,
)

section.say(
    r"Transposing turns creation into removal, but leaves the factor $u(n)$ on the wrong one of the two. The factors "
    r"$1 / u(n)$ in $\hat{\Gamma}$ put it back. This step holds for any positive $x_k$."
)
section.identity(
    "reversed-creation",
    r"\hat{\Gamma} (\hat{a}^+_k)^T \hat{\Gamma}^{-1} = x_k^{-1} \hat{a}^-_k",
    equation=87,
    free=["x_k"],
)
section.identity(
    "reversed-annihilation",
    r"\hat{\Gamma} (\hat{a}^-_k)^T \hat{\Gamma}^{-1} = x_k \hat{a}^+_k",
    equation=87,
    free=["x_k"],
)

section.say(
    r"Now go bond by bond, as for the forward process: give each new rate its own diagonal term, and keep the "
    r"difference aside. That difference is proportional to the flow of $x$, which is $b = (p - q) C$ on every bond."
)
_FLOW = "The constant is the flow $b = (p - q) C$ of (37)-(39); the factor $p - q$ is missing, as in (43)."
_UNAFFECTED = "No later result is affected: these terms telescope as the text says, and (91) is right."
_BULK_RATES = (
    r" = q \frac{x_{k+1}}{x_k} \left( \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k \right)"
    r" + p \frac{x_k}{x_{k+1}} \left( \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1} \right)"
)
_DIFFERENCE = r" \left( \frac{\hat{d}_{k+1}}{x_{k+1}} - \frac{\hat{d}_{k}}{x_{k}} \right)"
_BULK = (
    r"-\hat{\Gamma} h^T_k \hat{\Gamma}^{-1}"
    r" = p \left( \frac{x_k}{x_{k+1}} \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_k \right)"
    r" + q \left( \frac{x_{k+1}}{x_k} \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_{k+1} \right)"
    + _BULK_RATES
    + r" + (p x_k - q x_{k+1})"
    + _DIFFERENCE
    + _BULK_RATES
)
section.identity(
    "reversed-bulk-bond",
    _BULK + " + C" + _DIFFERENCE,
    equation=88,
    correction=_BULK + " + (p-q) C" + _DIFFERENCE,
    note=_FLOW,
    affects=_UNAFFECTED,
)

_LEFT_JUMPS = r"\alpha (x_1^{-1} \mathrm{e}^{s} \hat{a}_1^- - 1) + \gamma (x_1 \mathrm{e}^{-s} \hat{a}_1^+ - \hat{d}_1)"
section.identity(
    "reversed-left-bond",
    r"-\hat{\Gamma} h^T_0 \hat{\Gamma}^{-1} = " + _LEFT_JUMPS,
    equation=89,
    means=r"-\hat{\Gamma} \hat{h}^T_0(s) \hat{\Gamma}^{-1} = " + _LEFT_JUMPS,
    note="As in (45), bond 0 is the weighted one, with its argument $s$ left out.",
)
_LEFT = (
    _LEFT_JUMPS + r" = \alpha x_1^{-1} \mathrm{e}^{s} (\hat{a}_1^- - \hat{d}_1)"
    r" + \gamma x_1 \mathrm{e}^{-s} (\hat{a}_1^+ - 1)"
    r" + (\alpha x_1^{-1} \mathrm{e}^{s} - \gamma) \hat{d}_1 + \gamma x_1 \mathrm{e}^{-s} - \alpha"
    r" = \gamma x_1 \mathrm{e}^{-s} (\hat{a}_1^+ - 1) + \alpha x_1^{-1} \mathrm{e}^{s} (\hat{a}_1^- - \hat{d}_1)"
)
section.identity(
    "reversed-left-rates",
    _LEFT + r" + C \left( \frac{\hat{d}_1}{x_1} - \mathrm{e}^{-s} \right)",
    equation=89,
    correction=_LEFT + r" + (p-q) C \left( \frac{\hat{d}_1}{x_1} - \mathrm{e}^{-s} \right)",
    note=_FLOW,
    affects=_UNAFFECTED,
)

_RIGHT_JUMPS = r"\delta (x_L^{-1} \hat{a}_L^- - 1) + \beta (x_L \hat{a}^+_L - \hat{d}_L)"
section.identity(
    "reversed-right-bond",
    r"-\hat{\Gamma} \hat{h}_L \hat{\Gamma}^{-1} = " + _RIGHT_JUMPS,
    equation=90,
    correction=r"-\hat{\Gamma} \hat{h}^T_L \hat{\Gamma}^{-1} = " + _RIGHT_JUMPS,
    note="The bond operator on the left is to be transposed, as it is in (88) and (89).",
    affects="No later result is affected.",
    slip=True,
)
_RIGHT = (
    _RIGHT_JUMPS + r" = \beta x_L (\hat{a}_L^+ - 1) + \delta x_L^{-1} (\hat{a}^-_L - \hat{d}_L)"
    r" + \beta x_L - \delta + (\delta x_L^{-1} - \beta) \hat{d}_L"
    r" = \beta x_L (\hat{a}_L^+ - 1) + \delta x_L^{-1} (\hat{a}^-_L - \hat{d}_L)"
)
section.identity(
    "reversed-right-rates",
    _RIGHT + r" + C \left( 1 - \frac{\hat{d}_L}{x_L} \right)",
    equation=90,
    correction=_RIGHT + r" + (p-q) C \left( 1 - \frac{\hat{d}_L}{x_L} \right)",
    note=_FLOW,
    affects=_UNAFFECTED,
)

section.say(
    r"In the sum over bonds the terms that were kept aside telescope to $-\epsilon_0$. The reversed process is thus "
    r"one more zero-range process, and its field on a bond is the logarithm of the ratio of that bond's two rates."
)
section.identity(
    "reversed-effective-generator",
    r"\hat{G}^{(0)\ast}(s)"
    r" = -\sum_{k=1}^{L-1} \left[ q \frac{x_{k+1}}{x_k} \left( \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k \right)"
    r" + p \frac{x_k}{x_{k+1}} \left( \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1} \right) \right]"
    r" - \left[ \gamma x_1 \mathrm{e}^{-s} (\hat{a}_1^+ - 1)"
    r" + \alpha x_1^{-1} \mathrm{e}^{s} (\hat{a}_1^- - \hat{d}_1) \right]"
    r" - \left[ \beta x_L (\hat{a}_L^+ - 1) + \delta x_L^{-1} (\hat{a}^-_L - \hat{d}_L) \right]",
    equation=91,
)
section.identity(
    "reversed-field",
    r"E_k = -\log{a} + 2 \log{x_{k+1}/x_k}",
    define=[r"E_k := \log \frac{q x_{k+1} / x_k}{p x_k / x_{k+1}}"],
    free=["x_k"],
)

section.say(
    r"Compare the forward rates of (47) with the reversed rates of (91). For each of the six kinds of jump, they "
    r"differ by the current, divided by the fugacity of the site that the particle leaves. So on any one bond, in the "
    r"bulk or at a reservoir, the two sets of rates agree exactly when the current vanishes."
)
section.identity(
    "imbalance-in-bulk",
    r"p \frac{y_{k+1}}{y_k} - q \frac{x_{k+1}}{x_k} = \frac{j^\ast(s)}{z_k}, \quad"
    r" q \frac{y_k}{y_{k+1}} - p \frac{x_k}{x_{k+1}} = -\frac{j^\ast(s)}{z_{k+1}}",
)
section.identity(
    "imbalance-at-left",
    r"\alpha y_1 \mathrm{e}^{s} - \gamma x_1 \mathrm{e}^{-s} = j^\ast(s), \quad"
    r" \gamma y_1^{-1} \mathrm{e}^{-s} - \alpha x_1^{-1} \mathrm{e}^{s} = -\frac{j^\ast(s)}{z_1}",
)
section.identity(
    "imbalance-at-right",
    r"\beta y_L^{-1} - \delta x_L^{-1} = \frac{j^\ast(s)}{z_L}, \quad \delta y_L - \beta x_L = -j^\ast(s)",
)

section.say("For the generators, this says that their difference is the current times a fixed operator.")
section.identity(
    "imbalance-of-generators",
    r"\hat{G}^{(0)\ast}(s) - \hat{G}^{(0)}(s) = j^\ast(s) \left\{"
    r" \hat{a}_1^+ - \hat{a}_L^+ - \frac{\hat{a}_1^- - \hat{d}_1}{z_1} + \frac{\hat{a}_L^- - \hat{d}_L}{z_L}"
    r" + \sum_{k=1}^{L-1} \left[ \frac{\hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k}{z_k}"
    r" - \frac{\hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1}}{z_{k+1}} \right] \right\}",
)

section.say(
    r"The current vanishes at one value $s_0$ of $s$, where the bias just balances the reservoirs and the bulk. There "
    r"the process is in detailed balance."
)
_BALANCE = r"\frac{1}{2} \log \frac{\gamma \delta}{\alpha \beta a^{L-1}}"
section.identity("current-vanishes", r"j^\ast(s_0) = 0", define=["s_0 := " + _BALANCE])
section.identity("current-vanishes-once", r"j^\ast(s) \neq 0", define=["s_0 := " + _BALANCE], assume=[r"s \neq s_0"])
section.identity(
    "no-current-gives-detailed-balance", r"\hat{G}^{(0)\ast}(s_0) = \hat{G}^{(0)}(s_0)", define=["s_0 := " + _BALANCE]
)

section.say(
    r"For the converse, look at the rate at which a particle enters site 1 of the empty lattice. Forwards and "
    r"backwards it differs by the current, as long as only the left reservoir feeds that site. A lattice of one site "
    r"is the exception. Its occupation goes up and down whichever reservoir is responsible, and such a process is "
    r"always reversible, although particles flow through it."
)
section.identity(
    "current-breaks-detailed-balance",
    r"\hat{G}^{(0)\ast}(s) \neq \hat{G}^{(0)}(s)",
    assume=[r"j^\ast(s) \neq 0"],
    correction=r"\hat{G}^{(0)\ast}(s) \neq \hat{G}^{(0)}(s), \quad L \geq 2",
    note="That a current breaks detailed balance needs at least two sites: with one, the generator does not tell the "
    "two reservoirs apart, and it equals its time reversal at any current.",
    affects="No later result is affected, and the statement stands for every longer lattice.",
)
section.identity("one-site-is-reversible", r"\hat{G}^{(0)\ast}(s) = \hat{G}^{(0)}(s)", assume=["L = 1"])
