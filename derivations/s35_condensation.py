"""Section 3.5: where the conditioned profile exceeds the critical fugacity."""

from zrpsym import Derivation

section = Derivation("3.5", "Condensation in the bulk", case="symmetric-barrier-free", define="z_r := z_l")

section.say(
    r"""A site has a stationary distribution only while $z_k$ is below the radius of convergence $z_c$ of the partition
    function. Between equal reservoirs, conditioning on a current of either sign raises the middle of the profile,
    and does so without bound. For odd $L$ the maximum falls on a site."""
)
section.identity("flat-when-unconditioned", "z_k = z_0", define="s := 0")
section.identity("profile-maximum", r"z_{(L+1)/2} = z_0 \cosh^2(s/2)")
section.identity("profile-below-maximum", r"z_k \leq z_0 \cosh^2(s/2)")

section.say(
    r"""The threshold follows by solving $z_0\cosh^2(s/2) < z_c$ for $s$. It is sufficient on every lattice, and
    necessary for odd $L$. For even $L$ the two middle sites fall short of the maximum by a term of order $1/L^2$."""
)
section.identity(
    "maximum-for-even-length",
    r"z_{L/2} = z_0 \cosh^2(s/2) - z_0 \sinh^2(s/2)/(L+1)^2",
)
section.identity(
    "condensation-threshold",
    r"|s| < \sqrt{\mathrm{arccosh}(2 z_c/z_0)}",
    assume=["z_0 < z_c", r"z_0 \cosh^2(s/2) < z_c"],
    correction=r"|s| < 2\,\mathrm{arccosh}\sqrt{z_c/z_0}",
    note="The square root and the factor 2 have changed places. The printed bound rules out subcritical values of $s$ "
    "where $z_c$ is far above $z_0$, and admits supercritical ones where it is close.",
    affects="The value of the threshold changes; the conclusion that the middle condenses first stands.",
)
section.identity(
    "threshold-is-sufficient",
    r"z_0 \cosh^2(s/2) < z_c",
    assume=["z_0 < z_c", r"|s| < 2\,\mathrm{arccosh}\sqrt{z_c/z_0}"],
)
