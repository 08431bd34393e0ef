"""Section 4.4: the cost of a current, and the ensemble in which s is given."""

from zrpsym import Derivation

section = Derivation("4.4", "From the current to the tilt", case="mft")

section.say(
    r"""To compare with the exact solution, fix the tilt $s$ and not the current. The generating function is then
    dominated by the value of $j$ that maximises $sj - F(j)$. The claims below show that $F$ is strictly convex and that
    its slope is $s$ at the current $j(s)$, so that this is the one maximum."""
)
section.definition(
    "generating-function", r"\rme^{T G(s)} \equiv \bigl\langle \rme^{s T j} \bigr \rangle", equation=114, introduces="G"
)
section.assumed(
    "laplace-integral",
    r"\bigl\langle \rme^{s T j} \bigr \rangle \sim \int dj\, \rme^{T[sj-F(j)]}",
    equation=114,
    note="The large-deviation form (97) under the average, for long times.",
    introduces="G",
)
section.identity(
    "legendre-transform",
    r"G(s) = \max_j [sj-F(j)]",
    equation=115,
    means=r"G(s) = s j - F(j) \qquad F'(j) = s \qquad F''(J) > 0",
    case="mft-s",
    symbols="J",
)
section.identity("tilt-of-current", r"s(j) = F'(j)", equation=116, case="mft-s")

section.say(r"The cost (107) needs three integrals. The current may have either sign, which matters in the second.")
section.identity(
    "integral-of-profile",
    r"""\int_0^1 z^*(x) dx = \frac{z_0}{\nu \sinh \nu}\Bigl[Q(\nu \coth \nu - 1)
    +\cosh(\Delta \mu/2)\Bigl(\cosh \nu - \frac{\nu}{\sinh \nu}\Bigr)\Bigr]""",
    equation=117,
)
INVERSE = r"\int_0^1 \frac{dx}{z^*(x)} = \frac{1}{|j|}\log[Q + \sqrt{Q^2 -1}]"
section.identity(
    "integral-of-inverse",
    r"\int_0^1 \frac{dz}{z^*(x)} = \frac{1}{j}\log[Q + \sqrt{Q^2 -1}]",
    equation=118,
    means=r"\int_0^1 \frac{dx}{z^*(x)} = \frac{1}{j}\log[Q + \sqrt{Q^2 -1}]",
    correction=INVERSE,
    note="The integral is positive, so $j$ must be $|j|$; as printed it holds for $j > 0$ only.",
    affects=r"No later result is affected: in Eq. (121) this term has $\sqrt{Q^2-1}$, which is proportional to $|j|$.",
)
section.identity(
    "integral-of-inverse-variable",
    r"\int_0^1 \frac{dz}{z^*(x)} = \frac{1}{j}\log[Q + \sqrt{Q^2 -1}]",
    equation=118,
    assume="j > 0",
    correction=r"\int_0^1 \frac{dx}{z^*(x)} = \frac{1}{j}\log[Q + \sqrt{Q^2 -1}]",
    slip=True,
    note="The variable of integration is $x$, where $dz$ is printed.",
    affects="No later result is affected.",
)
section.say(r"""The third depends on the reservoirs alone.""")
section.identity(
    "boundary-integral",
    r"""\int_{z_l}^{z_r} \frac{j-\nu \sigma(z')}{2z'} dz' = \int_{z_l}^{z_r}
    \frac{jdz'}{2z'} + \frac{\nu (z_l-z_r)}{2}""",
    equation=119,
    define="sigma(z) := z",
)
section.identity(
    "boundary-integral-value",
    r"""\int_{z_l}^{z_r} \frac{jdz'}{2z'} + \frac{\nu (z_l-z_r)}{2} = \frac{\nu(z_l-z_r)}{2}
    - \frac{j}{2}\log\Bigl(\frac{z_l}{z_r}\Bigr) = z_0 \nu \sinh
    \Bigl(\frac{\Delta \mu}{2}\Bigr) - j \frac{\Delta \mu}{2}""",
    equation=120,
)
section.say(
    r"""Put the three integrals and the constant (111) into (107). The result is the rate function of the current, which
    must vanish at the typical current and be positive at any other."""
)
section.identity(
    "macroscopic-rate-function",
    r"""F(j) = \frac{z_0 \nu}{\sinh \nu} \Bigl[\cosh\Bigl(\frac{\Delta \mu}{2} + \nu \Bigr)
    - Q - \sqrt{Q^2-1}\log\bigl(\sqrt{Q^2-1}+Q\bigr)\Bigr]""",
    equation=121,
    correction=r"""F(j) = \frac{z_0 \nu}{\sinh \nu} \Bigl[\cosh\Bigl(\frac{\Delta \mu}{2} + \nu \Bigr)
    - Q + \sqrt{Q^2-1}\log\bigl(\sqrt{Q^2-1}+Q\bigr)\Bigr] - j\Bigl(\frac{\Delta \mu}{2} + \nu \Bigr)""",
    note="The logarithm needs the opposite sign and a term linear in $j$ is missing, so that $F$ does not vanish at "
    "the typical current.",
    affects="Eqs. (122)-(124) are right: they are those that follow from the corrected form.",
    introduces="F",
)

section.say(r"Inverting $s = F'(j)$ gives the current, and with it the weight $Q$ that shapes the profile.")
section.declare(case="mft-s")
section.identity(
    "current-of-tilt",
    r"j(s) = \frac{z_0 \nu}{\sinh \nu}\sinh\Bigl(s +\frac{\Delta \mu}{2} + \nu\Bigr)",
    equation=122,
    introduces="j",
)
section.identity("weight-of-tilt", r"Q = \cosh\Bigl(s +\frac{\Delta \mu}{2} + \nu\Bigr)", equation=123)
section.identity("typical-current-is-free", "F(j) = 0", define="s := 0")
section.identity(
    "macroscopic-generating-function",
    r"""G(s) = \frac{z_0 \nu}{\sinh \nu}\Bigl[\cosh\Bigl(s +\frac{\Delta \mu}{2} + \nu\Bigr)
    - \cosh\Bigl(\frac{\Delta \mu}{2} + \nu\Bigr)\Bigr]""",
    note="The paper stops short of this form.",
)
section.identity(
    "tilted-profile-without-field",
    r"""z^*_{\nu = 0}(x) = z_0 \bigl[\rme^{\frac{\Delta \mu}{2}} (1-x)^2 + \rme^{-\frac{\Delta \mu}{2}} x^2
    + 2 \cosh\Bigl(s + \frac{\Delta \mu}{2}\Bigr) x (1-x) \bigr]""",
    equation=124,
    alias={r"z^*_{\nu = 0}": "z_star"},
    limit="nu -> 0",
)
