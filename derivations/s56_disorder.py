"""Beyond the paper: a chain whose rates depend on the site."""

from zrpsym import Derivation

section = Derivation("B.6", "Site-dependent rates", case="disordered", beyond=True)

section.say(
    r"Let a particle leave site $k$ at rate $p_k u(n_k)$ to the right and $q_k u(n_k)$ to the left, for any positive "
    r"sequences. The reservoirs are sites $0$ and $L+1$: $\alpha = p_0$, $\gamma = q_1$, $\beta = p_L$ and "
    r"$\delta = q_{L+1}$. Two sequences carry all the disorder: the weights $W_k$ that balance every bond, and the "
    r"resistance $R_k$ of the bonds to the left of site $k$."
)
section.identity("disorder-weights", r"W_k = \prod_{m=1}^{k} \frac{p_{m-1}}{q_m}", introduces=["W_k"])
section.identity("disorder-resistance", r"R_k = \sum_{i=0}^{k-1} \frac{1}{p_i W_i}", introduces=["R_k"])

section.say(r"The eigenvectors are again products, and $y_k$ and $x_k/W_k$ are linear in the resistance.")
section.identity("disorder-left-vector", r"y_k = e^{-s} + (1 - e^{-s}) \frac{R_k}{R_{L+1}}")
section.identity("disorder-right-vector", "x_k = W_k (e^s - b R_k)")
section.identity("disorder-flow", r"b = \frac{e^s - 1/W_{L+1}}{R_{L+1}}")

section.say(
    r"On the left vector, bond $k$ contributes $p_k (y_{k+1} - y_k) \hat d_k / y_k$ and "
    r"$q_{k+1} (y_k - y_{k+1}) \hat d_{k+1} / y_{k+1}$ to $-\hat H$. With $c = (1 - e^{-s})/R_{L+1}$, these are "
    r"$c \, \hat d_k / (W_k y_k)$ and minus the same at site $k+1$, so the sum over the bonds telescopes."
)
SLOPE = ["c := (1 - e^{-s}) / R_{L+1}"]
section.identity("disorder-left-bond", "p_k W_k (y_{k+1} - y_k) = q_{k+1} W_{k+1} (y_{k+1} - y_k) = c", define=SLOPE)
section.identity("disorder-left-first-bond", r"\gamma W_1 (y_1 - e^{-s}) = c", define=SLOPE)
section.identity("disorder-left-last-bond", r"\beta W_L (1 - y_L) = c", define=SLOPE)

section.say(
    r"On the right vector, bond $k$ contributes $(p_k x_k - q_{k+1} x_{k+1}) (\hat d_{k+1}/x_{k+1} - \hat d_k/x_k)$. "
    r"The first factor is the same on every bond, so this sum telescopes too."
)
section.identity("disorder-right-bond", "p_k x_k - q_{k+1} x_{k+1} = b")
section.identity("disorder-right-ends", r"\alpha e^s - \gamma x_1 = b, \quad \beta x_L - \delta = b")

section.say(
    r"What is left is the same eigenvalue on both sides. It has the form of section B.1, so the rate function, the "
    r"cumulants and the Gallavotti-Cohen symmetry carry over, and so do the thresholds of each site in section B.4."
)
section.identity(
    "disorder-eigenvalue",
    r"-\epsilon_0 = \alpha (y_1 e^s - 1) + \delta (y_L - 1) = b (1 - e^{-s}) = J_+ (e^s - 1) + J_- (e^{-s} - 1)",
)
section.identity("disorder-one-way-currents", r"J_+ = \frac{1}{R_{L+1}}, \quad J_- = \frac{1}{W_{L+1} R_{L+1}}")
section.identity("disorder-current", "j^* = p_k x_k y_{k+1} - q_{k+1} x_{k+1} y_k = J_+ e^s - J_- e^{-s}")
section.identity("disorder-profile", r"z_k = x_k y_k = \bar z_k - \epsilon_0 \tau_k")
section.identity("disorder-response", r"\tau_k = W_k R_k \left( 1 - \frac{R_k}{R_{L+1}} \right)")

section.say(
    r"For constant rates, the two sequences below start correctly at site 1 and obey the same recursions, so by "
    r"induction they are $W_k$ and $R_k$. One more step, with $\beta$ and $\delta$, gives their values $W$ and $R$ at "
    r"the right reservoir. The formulas above then become those of section 3."
)
UNIFORM = [
    r"W_k := \alpha a^{k-1} / \gamma",
    r"R_k := \frac{1}{\alpha} + \frac{\gamma (1 - a^{1-k})}{\alpha (p - q)}",
    r"W := \beta W_L / \delta",
    r"R := R_L + 1 / (\beta W_L)",
]
for name, formula in {
    "start": r"W_1 = \frac{\alpha}{\gamma}, \quad R_1 = \frac{1}{\alpha}",
    "step": r"q W_{k+1} = p W_k, \quad R_{k+1} = R_k + \frac{1}{p W_k}",
    "left-vector": r"y_k = e^{-s} + (1 - e^{-s}) \frac{R_k}{R}",
    "right-vector": r"x_k = W_k \left[ e^s - (e^s - 1/W) \frac{R_k}{R} \right]",
    "one-way-currents": r"J_+ = \frac{1}{R}, \quad J_- = \frac{1}{W R}",
}.items():
    section.identity(f"uniform-{name}", formula, case="general", define=UNIFORM)
