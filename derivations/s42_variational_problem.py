"""Section 4.2: the action of a steady atypical current, and its first integral."""

from zrpsym import Derivation

section = Derivation("4.2", "Large deviations of the current", case="algebra")

section.say(
    r"""A mean current $j$ over a long time is exponentially unlikely. By the additivity principle it is realised by a
    profile that does not change in time, so its cost is the least noise that sustains such a profile."""
)
section.assumed(
    "large-deviation-form",
    r"P(j) \sim \rme^{-T F(j)}",
    equation=97,
    note="A large-deviation principle: over a long time $T$, the mean current $j$ has the cost $F(j)$. With time in "
    "units of $L^2$ the exponent has a further factor $L$, which is left implicit here and in (114).",
    introduces="MFT action",
)
section.assumed(
    "additivity",
    r"F(j) = \min_{\rho(x)} \int_0^1\frac{[j +D(\rho) \frac{d\rho}{dx} - \nu \sigma(\rho)]^2}{2 \sigma(\rho)}\, dx",
    equation=98,
    note="The additivity principle.",
    introduces="MFT action",
)
section.definition(
    "reservoir-densities",
    r"\rho(0) = \rho_l \equiv \rho(z_l) \qquad \rho(1) = \rho_r \equiv \rho(z_r)",
    equation=99,
)

section.say(
    r"""The coefficients (95) and (96) obey the fluctuation-dissipation relation. For any model that does, it removes
    $D$ from the action when the fugacity replaces the density."""
)
section.identity(
    "fluctuation-dissipation",
    r"D(\rho) = \frac{1}{2}\frac{d\log z}{d\rho}\, \sigma(\rho)",
    equation=100,
    functions="z(rho) > 0",
    define=["D(rho) := z'(rho)/2", "sigma(rho) := z(rho)"],
)
section.identity(
    "action-in-fugacity",
    r"F(j) = \min_{z(x)} \tilde{F}[z(x),j]",
    equation=101,
    means=r"""\frac{[j + D(\rho) \frac{d\rho}{dx} - \nu \sigma(\rho)]^2}{2 \sigma(\rho)}
    = \frac{[j + \frac{\sigma(\rho)}{2 z(\rho)} \frac{d}{dx} z(\rho) - \nu \sigma(\rho)]^2}{2 \sigma(\rho)}""",
    functions=["rho(x)", "z(rho) > 0", "sigma(rho) > 0"],
    define="D(rho) := z'(rho)*sigma(rho)/(2*z(rho))",
    note="The integrands of Eqs. (98) and (101) agree for every profile, so their minima do.",
)
section.definition(
    "functional",
    r"""\tilde{F}[z(x),j] \equiv \int_0^1
    \frac{[j +\frac{\sigma(z)}{2z} \frac{dz}{dx} - \nu \sigma(z)]^2}{2 \sigma(z)} dx""",
    equation=101,
    introduces=["F_tilde", "f"],
)

section.say(
    r"""Expanding the square leaves a potential $W$, a kinetic term, and a total derivative that depends on the
    reservoirs alone. This holds for every smooth positive profile and every mobility $\sigma(z)$. Below, $f(z, v)$ is
    the integrand at fugacity $z$ and slope $v$."""
)
FUNCTIONAL = [
    "f(z, v) := (j + sigma(z)*v/(2*z) - nu*sigma(z))^2/(2*sigma(z))",
    "V(z) := sigma(z)/(8*z^2)",
    "W(z) := j^2/(2*sigma(z)) + nu^2*sigma(z)/2",
]
ANY_MOBILITY = {"functions": ["z(x) > 0", "sigma(z) > 0"], "define": [*FUNCTIONAL, "z_l := z(0)", "z_r := z(1)"]}
section.declare(**ANY_MOBILITY)
section.identity(
    "functional-expanded",
    r"""\tilde{F}[z(x),j] = \int_0^1 \Bigl[W(z) + V(z) \Bigl(\frac{dz}{dx}\Bigr)^2\Bigr] dx +
    \int_{z_l}^{z_r} \frac{j-\nu \sigma(z')}{2z'} dz' - j\nu""",
    equation=102,
    define="F_tilde(profile, j) := integrate(f(z(x), z'(x)), x, 0, 1)",
)
section.definition(
    "kinetic-and-potential",
    r"""V(z) = \frac{\sigma(z)}{8z^2}, \qquad \mbox{and} \qquad
    W(z) = \frac{j^2}{2\sigma(z)} + \frac{\nu^2 \sigma(z)}{2}""",
    equation=103,
    introduces=["V", "W"],
)

section.say(
    r"""The functional derivative is the Euler-Lagrange expression of $f$. Since $f$ does not depend on $x$, it has a
    first integral, like the energy in mechanics: $W - V z'^2$ is a constant, $-\tilde{K}$, which we trade for $K$.
    The steps are proved for any mobility first."""
)
VARIATION = [
    "f_z(z, v) := diff(f(z, v), z)",
    "f_v(z, v) := diff(f(z, v), v)",
    "delta_F_tilde_delta_z := f_z(z(x), z'(x)) - diff(f_v(z(x), z'(x)), x)",
]
EULER_LAGRANGE = r"""\frac{\delta \tilde{F}}{\delta{z}} = \frac{dW}{dz} - \frac{dV}{dz}\Bigl(\frac{dz}{dx}\Bigr)^2
    - 2 V(z)\frac{d^2 z}{dx^2}"""
ENERGY = r"\frac{d}{dx}\Bigl[W(z) - V(z)\Bigl(\frac{dz}{dx}\Bigr)^2\Bigr]"
section.identity("functional-derivative", EULER_LAGRANGE, equation=104, define=VARIATION)
section.identity(
    "first-integral-step",
    ENERGY + r" = \frac{dz}{dx} \frac{\delta \tilde{F}}{\delta{z}}",
    define=VARIATION,
)
section.definition("integration-constants", r"\tilde{K} = j^2 K /2 + j\nu", introduces="K_tilde")
section.identity(
    "slope-for-any-mobility",
    r"""\pm \sqrt{\frac{W(z)+\tilde{K}}{V(z)}} =
    \pm \frac{2jz}{\sigma(z)}\sqrt{\Bigl(1+\frac{\nu \sigma(z)}{j}\Bigr)^2+K\sigma(z)}""",
    equation=106,
    define="K_tilde := j^2*K/2 + j*nu",
    assume="W(z) + K_tilde >= 0",
    signs="either",
    note="The two signs are the same for $j > 0$, and opposite for $j < 0$.",
)
section.identity(
    "cost-density-for-any-mobility",
    r"W(z) + V(z) v^2 - j\nu = 2 W(z) + \frac{j^2 K}{2}",
    assume=r"V(z) v^2 = W(z) + j^2 K/2 + j\nu",
    note="Where the slope $v$ obeys Eq. (106), this turns Eq. (102) into Eq. (107).",
)

optimum = Derivation(
    "4.2",
    "The same steps at the optimum",
    case="mft",
    define=["z(x) := z_star(x)", "sigma(z) := z", *FUNCTIONAL],
)
optimum.say(r"The remaining equalities hold on the optimal profile, here the one derived for $\sigma(z) = z$.")
optimum.identity("stationary-action", r"0 = \frac{\delta \tilde{F}}{\delta{z}}", equation=104, define=VARIATION)
optimum.identity("first-integral", ENERGY + " = 0", equation=105)
optimum.identity("slope", r"\frac{dz}{dx} = \pm \sqrt{\frac{W(z)+\tilde{K}}{V(z)}}", equation=106)
optimum.identity(
    "cost-at-optimum",
    r"F(j) = 2\int_0^1 W(z^*) dx + \int_{z_l}^{z_r} \frac{j-\nu \sigma(z')}{2z'} dz' +\frac{j^2 K}{2}",
    equation=107,
)
