"""Sections 4 and 4.1: weak asymmetry, and the fluctuating hydrodynamics that the macroscopic theory starts from."""

from zrpsym import Derivation

scaling = Derivation("4", "Macroscopic fluctuation theory")
scaling.say(
    r"""Macroscopic fluctuation theory (MFT) reaches the same questions by another road. It forgets the single particles
    and gives each history of a coarse-grained density a cost. That works for diffusive systems, so the bias must vanish
    as the lattice grows. We take $q = 1/2$, measure position as $x = k/L$ and time in units of $L^2$, and call $\nu$
    the field."""
)
scaling.definition("weak-asymmetry", r"p - q = \nu / L", equation=92)

section = Derivation("4.1", "Fluctuating hydrodynamics", case="algebra")
section.say(
    r"""On large scales the density is taken to obey a conservation law, with a current made of diffusion, drift and
    Gaussian noise. This is physics that we take as given, and it rests on local equilibrium."""
)
section.assumed(
    "continuity", r"\dot{\rho}(x,t) = -\frac{\partial j(x,t)}{\partial x}", equation=93, introduces="MFT action"
)
section.assumed(
    "fluctuating-current",
    r"""j(x,t) = -D(\rho) \frac{\partial \rho}{\partial x} + \nu \sigma(\rho)
    + \sqrt{\sigma(\rho)} \xi(x,t)""",
    equation=94,
    note=r"Fluctuating hydrodynamics: $D$ is the diffusivity, $\sigma$ the mobility, and $\xi$ a weak white noise.",
    introduces="MFT action",
)
section.assumed(
    "local-equilibrium",
    r"\langle u(n_k) \rangle = z(\rho(k/L))",
    note="Local equilibrium: each site has the stationary distribution that belongs to its density.",
    introduces=["J", "MFT action"],
)

section.say(
    r"""Given that, the two coefficients follow. A bond carries the mean current $p z_k - q z_{k+1}$. Where the
    density has the gradient $g$, let $J(\rho, g, \nu)$ be the limit of $L$ times that current. Then $D$ is its response
    to the gradient, and $\sigma$ its response to the field."""
)
section.declare(
    functions="z(rho) > 0",
    define=[
        "J(rho, g, nu) := limit(L*((1/2 + nu/L)*z(rho) - z(rho + g/L)/2), L, infinity)",
        "D(rho) := -J(rho, 1, 0)",
        "sigma(rho) := J(rho, 0, 1)",
    ],
)
section.identity("mean-current", r"J(\rho, g, \nu) = -D(\rho) g + \nu \sigma(\rho)")
section.identity(
    "diffusivity", r"D(\rho) = \frac{1}{2}\frac{\partial z(\rho)}{\partial \rho}", equation=95, introduces="D"
)
section.identity("mobility", r"\sigma(\rho) = z(\rho)", equation=96, introduces="sigma")
