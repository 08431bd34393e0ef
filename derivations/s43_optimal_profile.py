"""Section 4.3: the optimal profile at a given current."""

from zrpsym import Derivation

section = Derivation("4.3", "The profile, as the paper writes it", case="mft")

section.say(
    r"""The paper starts from the square root of the equation for the slope, with the constant $K$ of section 4.2. The
    sign in Eq. (108) changes where the profile turns."""
)
section.identity(
    "profile-equation",
    r"\frac{dz}{dx} = \pm 2j \sqrt{\Bigl(1+\frac{\nu z}{j}\Bigr)^2+K z}",
    equation=108,
    define="z(x) := z_star(x)",
)
section.identity("profile-boundaries", r"z^*(0) = z_l \qquad z^*(1) = z_r")
section.identity("profile-positive", r"z^*(x) > 0")
section.identity(
    "optimal-profile",
    r"""z^*(x) = z_0 \frac{\rme^{\frac{\Delta \mu}{2}} \sinh^2[\nu(1-x)] + \rme^{-\frac{\Delta \mu}{2}} \sinh^2[\nu x]
    + 2 Q \sinh[\nu x]\sinh[\nu(1-x)]}{\sinh^2\nu}""",
    equation=109,
    introduces="z_star",
)
section.identity(
    "weight-of-current", r"Q \equiv \sqrt{1+\Bigl( \frac{j \sinh \nu}{z_0 \nu}\Bigr)^2}", equation=110, introduces="Q"
)
section.identity(
    "constant-K",
    r"""K = -\frac{2\nu}{j}\Bigl[1 + \frac{z_0 \nu}{j \sinh \nu}\Bigl(Q \coth \nu -
    \frac{\cosh (\Delta \mu /2)}{\sinh \nu} \Bigr)\Bigr]""",
    equation=111,
    introduces="K",
)

section.say(r"Without a field the hyperbolic sines become straight lines. Each form is also the solution at $\nu = 0$.")
NO_FIELD = {r"z^*_{\nu = 0}": "z_star", r"z^*_{\nu, \Delta \mu = 0}": "z_star"}
PARABOLA = r"""z^*_{\nu = 0}(x) = z_0 \bigl[e^{\frac{\Delta \mu}{2}} (1-x)^2 + \rme^{-\frac{\Delta \mu}{2}} x^2
    + 2 x (1-x) \sqrt{1 + (j/z_0)^2}\bigr]"""
EQUILIBRIUM = r"z^*_{\nu, \Delta \mu = 0}(x) = z_0 \bigl[1 + 2 x (1-x) \bigl(\sqrt{1 + (j/z_0)^2}-1\bigr)\bigr]"
section.declare(alias=NO_FIELD)
section.identity("profile-without-field", PARABOLA, equation=112, limit="nu -> 0")
section.identity("profile-solved-without-field", PARABOLA, equation=112, define="nu := 0")
section.identity("profile-in-equilibrium", EQUILIBRIUM, equation=113, limit="nu -> 0", define="z_r := z_l")
section.say("Between equal reservoirs the profile is symmetric about the middle, even in a field.")
section.identity("profile-is-symmetric", r"z^*(x) = z^*(1-x)", define="z_r := z_l")
