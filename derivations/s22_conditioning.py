"""Section 2.2: the weighted generator, and Doob's transform of it."""

from zrpsym import Derivation

section = Derivation("2.2", "Grandcanonical conditioning")

section.say(
    r"To favour histories with an unusual current, count the jumps across one bond and weight a history by $e^{sJ}$, "
    r"where $J$ is the net count. In the generator, this multiplies a counted jump to the right by $e^s$ and one to "
    r"the left by $e^{-s}$, and leaves the diagonal as it is. The columns of the resulting $\hat{H}(s)$ do not add up "
    r"to zero, and at long times its lowest eigenvalue $\epsilon_0$ governs the total weight. Until the next section, "
    r"the counted bond is bond 0."
)
section.assumed(
    "large-deviation-property",
    r"g_k(j,t) \propto \mathrm{e}^{-F_k(j) t}",
    note="The probability of a time-averaged current $j$ is taken to decay exponentially in time.",
)
section.assumed(
    "perron-frobenius",
    r"\epsilon_0(s) = \min \mathrm{spec}\, \hat{H}(s)",
    note="An eigenvector with positive components is taken to belong to the lowest eigenvalue. For a finite matrix "
    "that is the Perron-Frobenius theorem; with unbounded occupations it can fail once a site condenses.",
)

section.say(
    r"Section 3.1 finds a left eigenvector $\langle 0|$ with positive components. Put those on the diagonal of a "
    r"matrix $\hat{D}$, which can then be inverted."
)
section.identity("lowest-left-eigenvector", r"\bra{0} \hat{H}(s) = \epsilon_0(s) \bra{0}")
section.definition(
    "diagonal-of-eigenvector", r"\bra{0} = \bra{\mathbf{S}} \hat{D}(s)", equation=13, introduces=["D_hat"]
)
section.identity("diagonal-inverted", r"\bra{0} \hat{D}^{-1}(s) = \bra{\mathbf{S}}", equation=13)

section.say(
    r"Now multiply the weighted rate of each jump by the ratio of the components of $\langle 0|$ after and before it. "
    r"These positive rates define an ordinary Markov process, the effective one. We build its generator $\hat{G}(s)$ "
    r"from them, with the diagonal that conservation of probability dictates. That this diagonal is the old one less "
    r"$\epsilon_0$, in every configuration, is the content of Doob's formula."
)
section.definition(
    "effective-jump-rates",
    r"\tilde{w}_{\mathbf{n}', \mathbf{n}}(s) = w_{\mathbf{n}', \mathbf{n}} D_{\mathbf{n}'}(s) D^{-1}_{\mathbf{n}}(s)",
    introduces=["G_hat"],
)
section.identity("doob-transform", r"\hat{G}(s) = \hat{D}(s) \hat{H}(s) \hat{D}^{-1}(s) - \epsilon_0(s)", equation=14)
section.identity(
    "doob-transform-conserves-probability",
    r"\bra{\mathbf{S}} \hat{G}(s) = 0",
    means=r"\bra{\mathbf{S}} \left( \hat{D}(s) \hat{H}(s) \hat{D}^{-1}(s) - \epsilon_0(s) \right) = 0",
)

section.say(
    r"The same change of basis takes the right eigenvector of $\hat{H}(s)$, whose components stand on the diagonal of "
    r"$\hat{\Gamma}$, to a vector that $\hat{G}(s)$ annihilates. The stationary probability of a configuration is thus "
    r"its left component times its right component."
)
section.identity(
    "stationary-from-both-eigenvectors",
    r"P^\ast_{\mathbf{n}}(s) = D_{\mathbf{n}}(s) \Gamma_{\mathbf{n}}(s)",
    means=r"\hat{G}(s) \hat{D}(s) \hat{\Gamma}(s) \ket{\mathbf{S}} = 0",
)
