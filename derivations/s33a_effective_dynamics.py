"""Section 3.3: Doob's transform bond by bond, and the stationary state of the effective process."""

from zrpsym import Derivation

section = Derivation("3.3", "The same, bond by bond")

section.say(
    r"Conjugating with $\hat{D}$ multiplies a jump from site $k$ to site $l$ by $y_l / y_k$, and does nothing to the "
    r"diagonal. To see a Markov generator in the result, give each new rate its own diagonal term, and keep the "
    r"difference aside. Since $y_k - A$ is a geometric sequence, that difference takes a simple form."
)
_BULK = (
    r"-\hat{D} \hat{h}_k \hat{D}^{-1} = p \left( \frac{y_{k+1}}{y_k} \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k \right)"
    r" + q \left( \frac{y_k}{y_{k+1}} \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1} \right)"
    r" = p \frac{y_{k+1}}{y_k} \left( \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k \right)"
    r" + q \frac{y_k}{y_{k+1}} \left( \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1} \right)"
    r" + (p-q) \left( 1 - \frac{A}{y_{k+1}} \right) \hat{d}_{k+1}"
)
_UNAFFECTED = "No later result is affected: the effective generator in (47) is right."
section.identity(
    "transformed-bulk-bond",
    _BULK + r" - (p-q) \left( 1 - \frac{A}{y_{k+1}} \right) \hat{d}_k",
    equation=44,
    correction=_BULK + r" - (p-q) \left( 1 - \frac{A}{y_k} \right) \hat{d}_k",
    note="The last term belongs to site $k$, so its denominator is $y_k$; the sum over bonds then telescopes.",
    affects=_UNAFFECTED,
)

section.say("At a reservoir, the same step leaves a constant as well.")
_LEFT_JUMPS = r"\alpha (y_1 \mathrm{e}^{s} \hat{a}_1^+ - 1) + \gamma (y_1^{-1} \mathrm{e}^{-s} \hat{a}_1^- - \hat{d}_1)"
section.identity(
    "transformed-left-bond",
    r"-\hat{D} \hat{h}_0 \hat{D}^{-1} = " + _LEFT_JUMPS,
    equation=45,
    means=r"-\hat{D} \hat{h}_0(s) \hat{D}^{-1} = " + _LEFT_JUMPS,
    note="Bond 0 is the weighted one; section 2.2 of the paper announces that the argument $s$ may be left out.",
)
section.identity(
    "transformed-left-rates",
    _LEFT_JUMPS + r" = \alpha y_1 \mathrm{e}^{s} (\hat{a}_1^+ - 1)"
    r" + \gamma y_1^{-1} \mathrm{e}^{-s} (\hat{a}_1^- - \hat{d}_1)"
    r" + \alpha (y_1 \mathrm{e}^{s} - 1) + (p-q) y_1^{-1} (y_1 - A) \hat{d}_1",
    equation=45,
)
_RIGHT = (
    r"-\hat{D} \hat{h}_L \hat{D}^{-1} = \delta (y_L \hat{a}_L^+ - 1) + \beta (y_L^{-1} \hat{a}^-_L - \hat{d}_L)"
    r" = \delta y_L (\hat{a}_L^+ - 1) + \beta y_L^{-1} (\hat{a}^-_L - \hat{d}_L) + \delta (y_L - 1)"
)
section.identity(
    "transformed-right-bond",
    _RIGHT + r" + (p-q) y_L^{-1} (y_L - A) \hat{d}_L",
    equation=46,
    correction=_RIGHT + r" - (p-q) y_L^{-1} (y_L - A) \hat{d}_L",
    note=r"The last term needs the opposite sign, which lets it cancel the term in $\hat{d}_L$ from bond $L - 1$.",
    affects=_UNAFFECTED,
)

section.say(
    r"Add up the bonds. The terms that were kept aside cancel in pairs, and the two constants make up $\epsilon_0$. "
    r"What remains is again a zero-range process with the same $u(n)$, but with rates that vary from bond to bond."
)
_EFFECTIVE = (
    r" \hat{D}^{-1} - \epsilon_0"
    r" = -\sum_{k=1}^{L-1} \left[ p \frac{y_{k+1}}{y_k} \left( \hat{a}_k^- \hat{a}_{k+1}^+ - \hat{d}_k \right)"
    r" + q \frac{y_k}{y_{k+1}} \left( \hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1} \right) \right]"
    r" - \left[ \alpha y_1 \mathrm{e}^{s} (\hat{a}_1^+ - 1)"
    r" + \gamma y_1^{-1} \mathrm{e}^{-s} (\hat{a}_1^- - \hat{d}_1) \right]"
    r" - \left[ \delta y_L (\hat{a}_L^+ - 1) + \beta y_L^{-1} (\hat{a}^-_L - \hat{d}_L) \right]"
)
section.identity(
    "effective-generator",
    r"\hat{G}^{(0)}(s) = \hat{D} \hat{G}^{(0)}" + _EFFECTIVE,
    equation=47,
    correction=r"\hat{G}^{(0)}(s) = \hat{D} \hat{H}^{(0)}(s)" + _EFFECTIVE,
    note=r"The middle expression should transform the weighted generator $\hat{H}^{(0)}(s)$, as in (14).",
    affects="No later result is affected: the first and the last expression are equal.",
    slip=True,
)
section.identity(
    "effective-generator-conserves-probability",
    r"\bra{\mathbf{S}} \left( \hat{D} \hat{H}^{(0)}(s) \hat{D}^{-1} - \epsilon_0 \right) = 0",
)

section = Derivation("3.3", "The stationary state of the effective process")
section.say(
    r"Multiplying the two eigenvectors component by component gives a product measure with the fugacities "
    r"$z_k = x_k y_k$. It is stationary, and one more particle, the $n$th on site $k$, costs a factor $z_k / u(n)$."
)
section.identity(
    "effective-stationary-product",
    r"\ket{P^*(s)} = |P^*_1(s)) \otimes |P^*_2(s)) \otimes \ldots \otimes |P^*_L(s))",
    equation=48,
    means=r"\hat{G}^{(0)}(s) \ket{P^*(s)} = 0",
)
section.identity(
    "effective-stationary-marginal",
    r"(P^*_k(s))_n = \frac{z_k^n}{Z_k} \prod_{i=1}^n u(i)^{-1}",
    equation=49,
    means=r"\hat{a}^-_k \hat{D} \ket{X} = z_k \hat{D} \ket{X}",
)

section.say(
    r"In this measure the mean of $u(n_k)$ is $z_k$, provided that the series for $Z_k$ converges. The current across "
    r"a bond is the mean rate of jumps to the right less that of jumps to the left. It comes out the same for the left"
    r" reservoir, for each bond of the bulk and for the right reservoir; Eq. (52) gives its closed form."
)
section.identity("mean-departure-rate", r"\bra{\mathbf{S}} \hat{d}_k \ket{P^*(s)} = z_k")
section.identity(
    "mean-current-at-left",
    r"\bra{\mathbf{S}} \left( \alpha y_1 \mathrm{e}^{s} \hat{a}_1^+"
    r" - \gamma y_1^{-1} \mathrm{e}^{-s} \hat{a}_1^- \right) \ket{P^*(s)} = j^\ast(s)",
)
section.identity(
    "mean-current-in-bulk",
    r"\bra{\mathbf{S}} \left( p \frac{y_{k+1}}{y_k} \hat{a}_k^- \hat{a}_{k+1}^+"
    r" - q \frac{y_k}{y_{k+1}} \hat{a}_k^+ \hat{a}_{k+1}^- \right) \ket{P^*(s)} = j^\ast(s)",
)
section.identity(
    "mean-current-at-right",
    r"\bra{\mathbf{S}} \left( \beta y_L^{-1} \hat{a}_L^- - \delta y_L \hat{a}_L^+ \right) \ket{P^*(s)} = j^\ast(s)",
)
