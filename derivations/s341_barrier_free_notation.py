"""Section 3.4.1: reservoirs that behave like two more sites."""

from zrpsym import Derivation

section = Derivation("3.4.1", "Barrier-free reservoirs", case="barrier-free")

section.say(
    r"""Let particles cross the boundary bonds at the same rates as any other bond. The reservoirs then act as sites $0$
    and $L+1$ whose fugacities are held at $z_l$ and $z_r$."""
)
section.definition("exit-right", r"\beta = p", equation=53)
section.definition("exit-left", r"\gamma = q", equation=54)
section.definition("left-fugacity", r"\alpha = z_l\, \gamma\, p / q", equation=55, introduces="z_l")
section.identity("entry-left", r"z_l\, \gamma\, p / q = z_l\,p", equation=55)
section.definition("right-fugacity", r"\delta = z_r\, \beta\, q / p", equation=56, introduces="z_r")
section.identity("entry-right", r"z_r\, \beta\, q / p = z_r\, q", equation=56)

section.say(
    r"""A few abbreviations follow, with $\mu_l = \log z_l$ and $\mu_r = \log z_r$. They are chosen so that the results
    look like those of the macroscopic theory."""
)
section.definition("total-asymmetry", r"\tilde{\nu} = \frac{L+1}{2} \log a", equation=57, introduces="nu_tilde")
section.definition("potential-difference", r"\Delta \mu \equiv \mu_l - \mu_r", equation=58, introduces="Delta_mu")
section.identity("potential-difference-from-fugacities", r"\mu_l - \mu_r = \log(z_l/z_r)", equation=58)
section.definition("mean-potential", r"\bar{\mu} \equiv (\mu_l + \mu_r)/2", equation=59, introduces="mu_bar")
section.definition("mean-fugacity", r"z_0 \equiv \rme^{\bar{\mu}}", equation=60, introduces="z_0")
section.identity("mean-fugacity-is-geometric", r"\rme^{\bar{\mu}} = \sqrt{z_l z_r}", equation=60)
section.definition("relative-position", r"r_{k} = \frac{k}{L+1}", equation=61, introduces="r_k")
