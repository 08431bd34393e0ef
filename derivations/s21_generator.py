"""Section 2.1: the generator of the open zero-range process, and its stationary state."""

from zrpsym import Derivation

section = Derivation("2.1", "The generator")

section.say(
    r"""Particles hop on a chain of $L$ sites, and a site may hold any number of them. From a site with $n$ particles,
    one jumps to the right at the rate $p\,u(n)$ and to the left at the rate $q\,u(n)$; the name zero-range says that
    the target site has no say. At the left end particles enter at the rate $\alpha$ and leave at the rate
    $\gamma\,u(n)$. At the right end the two rates are $\delta$ and $\beta\,u(n)$. All that we ask of the function $u$
    is $u(0) = 0$, and $u(n) > 0$ otherwise."""
)
section.say(
    r"A configuration lists the occupations $n_1, \ldots, n_L$ of the $L$ sites. Give each configuration a basis "
    r"vector. A probability distribution is then a ket, the bra whose components are all 1 adds up its entries, and "
    r"the master equation is linear. Round brackets, as in $|n)$, mark the vectors of a single site."
)
section.definition(
    "summation-vector", r"\bra{\mathbf{S}} = \sum_{\mathbf{n}} \bra{\mathbf{n}}", equation=1, introduces=["<S|"]
)
section.definition("master-equation", r"\frac{\mathrm{d}}{\mathrm{d}t} \ket{P(t)} = -\hat{H} \ket{P(t)}", equation=2)

section.say(
    r"The entry of $-\hat{H}$ from one configuration to another is the rate of that jump, and the diagonal makes each "
    r"column add up to zero. We build $\hat{H}$ in just this way from the six hopping rules, bond by bond, and compare "
    r"it with the printed form. There $\hat{a}^+$ adds a particle with weight 1, $\hat{a}^-$ removes one of $n$ with "
    r"weight $u(n)$, and $\hat{d}$ multiplies by $u(n)$."
)
section.identity(
    "generator",
    r"\hat{H} = \hat{h}_0 + \sum_{k=1}^{L-1} \hat{h}_k + \hat{h}_L"
    r" = -\biggl\{ \sum_{k=1}^{L-1} \left[ p (\hat{a}_k^- \hat{a}^+_{k+1} - \hat{d}_k)"
    r" + q (\hat{a}_k^+ \hat{a}_{k+1}^- - \hat{d}_{k+1}) \right]"
    r" + \alpha (\hat{a}_1^+ - 1) + \gamma (\hat{a}_1^- - \hat{d}_1)"
    r" + \delta (\hat{a}_L^+ - 1) + \beta (\hat{a}^-_L - \hat{d}_L) \biggr\}",
    equation=3,
    introduces=["H_hat", "h_hat"],
)
section.definition(
    "creation-and-annihilation",
    r"\hat{a}^+ = \left( \begin{array}{ccccc} 0 & 0 & 0 & 0 & \ldots \\ 1 & 0 & 0 & 0 & \ldots \\"
    r" 0 & 1 & 0 & 0 & \ldots \\ 0 & 0 & 1 & 0 & \ldots \\ \ldots & \ldots & \ldots & \ldots & \ldots"
    r" \end{array} \right), \qquad"
    r" \hat{a}^- = \left( \begin{array}{ccccc} 0 & u(1) & 0 & 0 & \ldots \\ 0 & 0 & u(2) & 0 & \ldots \\"
    r" 0 & 0 & 0 & u(3) & \ldots \\ 0 & 0 & 0 & 0 & \ldots \\ \ldots & \ldots & \ldots & \ldots & \ldots"
    r" \end{array} \right)",
    equation=4,
    introduces=["a_hat"],
)
section.definition("departure-rate", r"\hat{d} = \sum u(r) |r)(r|", introduces=["d_hat"])
section.definition("occupation", r"\hat{n} = \sum r |r)(r|", introduces=["n_hat"])

section.say(
    r"One small identity does most of the later work. If a state with $n$ particles is given the weight $y^n$, an "
    r"operator that changes $n$ by one picks up one power of $y$. Both sides are rational in $y$, so the proof for "
    r"real $y$ covers complex $y$ too."
)
section.identity(
    "particle-transformation",
    r"y^{\hat{n}} \hat{a}^\pm y^{-\hat{n}} = y^{\pm 1} \hat{a}^\pm",
    equation=5,
    symbols=["y"],
    assume=[r"y \neq 0"],
)

section.say("A jump in the bulk removes one particle and adds one, so it leaves their total number alone.")
section.definition("particle-number", r"\hat{N} = \sum_{k=1}^L \hat{n}_k", introduces=["N_hat"])
section.identity("bulk-conserves-particles", r"\left[ \hat{N}, \sum_{k=1}^{L-1} \hat{h}_k \right] = 0")

section.say(
    r"The master equation is solved by an exponential that acts on the initial state. To test that formula, start from "
    r"an eigenvector of $\hat{H}$ with eigenvalue $\lambda$. Its amplitude $P(t)$ obeys $P'(t) = -\lambda P(t)$, and "
    r"the formula becomes one between numbers."
)
section.identity(
    "time-evolution",
    r"\ket{P(t)} = \exp{(-\hat{H}t)} \ket{P(t)}",
    equation=6,
    means=r"P(t) = \exp(-\lambda t) P(t)",
    symbols=["lambda", "t", "c"],
    define=[r"P(t) := c e^{-\lambda t}"],
    correction=r"P(t) = \exp(-\lambda t) P(0)",
    note="The exponential acts on the initial state, so the last ket is that of time 0.",
    affects="No later result is affected.",
    slip=True,
)

section.say(
    r"Adding up the entries of a column forgets where a jump lands and keeps only its rate. Under the summation "
    r"vector, written $(s|$ for a single site, each jump therefore cancels its own diagonal term, and the total "
    r"probability stays constant, whatever the state."
)
section.identity("sum-after-creation", r"(s| \hat{a}^+ = (s|")
section.identity("sum-after-annihilation", r"(s| \hat{a}^- = (s| \hat{d}")
section.identity(
    "conservation-of-probability",
    r"0 = d/(dt) \inprod{\mathbf{S}}{P(t)} = -\bra{\mathbf{S}} \hat{H} \ket{P(t)}",
    means=r"\bra{\mathbf{S}} \hat{H} = 0",
)

section.say(
    r"In the stationary state the sites are independent. Each has the same kind of distribution, with a fugacity $z_k$ "
    r"of its own: one more particle, the $n$th, costs a factor $z_k / u(n)$. That recursion fixes the distribution up "
    r"to the constant $Z_k$, and we take it that the series for $Z_k$ converges. The fugacities are those that the "
    r"model derives, at $s = 0$."
)
section.identity(
    "stationary-product",
    r"|P^*\rangle = |P^*_1) \otimes |P^*_2) \otimes \ldots \otimes |P^*_L)",
    equation=7,
    means=r"\hat{H} \ket{P^*} = 0",
    introduces=["|P_star>"],
)
section.identity(
    "stationary-marginal",
    r"P^*_k := \mathrm{Prob}\left[ n_k = n \right] = \frac{z_k^n}{Z_k} \prod_{i=1}^n u(i)^{-1}",
    equation=8,
    means=r"\hat{H} \ket{P^*} = 0, \quad \hat{a}^-_k \ket{P^*} = z_k \ket{P^*}",
    define=["s := 0"],
)
section.definition(
    "partition-function",
    r"Z_k \equiv Z(z_k) = \sum_{n=0}^{\infty} z_k^n \prod_{i=1}^{n} u(i)^{-1}",
    equation=9,
    introduces=["Z", "Z_k"],
)
